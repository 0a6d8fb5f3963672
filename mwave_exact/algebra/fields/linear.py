"""Vectors and matrices, as lists of rows, over any scalar."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias, TypeVar

from flint import arb, arb_mat, fmpq, fmpq_mat

from mwave_exact.algebra.fields import kronecker
from mwave_exact.algebra.fields.field import Element
from mwave_exact.algebra.polynomial import ONE, RATIONAL_TYPES, ZERO, Scalar

Matrix: TypeAlias = Sequence[Sequence[Scalar]]
T = TypeVar("T")


def dot(a: Sequence[Scalar], b: Sequence[Scalar]) -> Scalar:
    return sum((x * y for x, y in zip(a, b)), ZERO)


def chunks(items: Sequence[T], size: int) -> list[list[T]]:
    """The items cut into rows of that size. It undoes `flat`."""
    return [list(items[k : k + size]) for k in range(0, len(items), size)]


def flat(rows: Sequence[Sequence[T]]) -> list[T]:
    return [item for row in rows for item in row]


def transposed(rows: Sequence[Sequence[T]]) -> list[list[T]]:
    return [list(column) for column in zip(*rows)]


def entry_types(matrix: Matrix) -> set[type]:
    return {type(x) for row in matrix for x in row}


def inner_products(left: Matrix, right: Matrix) -> list[list[Scalar]]:
    """left * right^T: every row of one with every row of the other."""
    types = entry_types(left) | entry_types(right)
    if arb in types or types <= RATIONAL_TYPES:
        ring: Any = arb_mat if arb in types else fmpq_mat
        a = ring([list(row) for row in left])
        b = ring([list(row) for row in right])
        return chunks((a * b.transpose()).entries(), len(right))
    if types <= {fmpq, Element}:
        return kronecker.inner_products(left, right)
    return [[dot(row, other) for other in right] for row in left]


def product(left: Matrix, right: Matrix) -> list[list[Scalar]]:
    return inner_products(left, transposed(right))


def identity(order: int) -> list[list[Scalar]]:
    return [[ONE if i == j else ZERO for j in range(order)] for i in range(order)]
