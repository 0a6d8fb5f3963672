"""Vectors and matrices, as lists of rows, over any scalar."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias, TypeVar

from flint import arb, arb_mat, fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from mwave_exact.algebra import field
from mwave_exact.algebra.field import Element, Exact, Generator
from mwave_exact.algebra.polynomial import ONE, ZERO, Scalar

Matrix: TypeAlias = Sequence[Sequence[Scalar]]
T = TypeVar("T")


def dot(a: Sequence[Scalar], b: Sequence[Scalar]) -> Scalar:
    return sum((x * y for x, y in zip(a, b)), ZERO)


def chunks(items: Sequence[T], size: int) -> list[list[T]]:
    return [list(items[k : k + size]) for k in range(0, len(items), size)]


def flat(rows: Sequence[Sequence[T]]) -> list[T]:
    return [item for row in rows for item in row]


def transposed(rows: Sequence[Sequence[T]]) -> list[list[T]]:
    return [list(column) for column in zip(*rows)]


def inner_products(left: Matrix, right: Matrix) -> list[list[Scalar]]:
    """left * right^T: every row of one with every row of the other."""
    kinds = {type(x) for rows in (left, right) for row in rows for x in row}
    if arb in kinds or kinds <= {fmpq, int}:
        ring: Any = arb_mat if arb in kinds else fmpq_mat
        product = ring([list(r) for r in left]) * ring([list(r) for r in right]).transpose()
        return chunks(product.entries(), len(right))
    if kinds <= {fmpq, Element}:
        return _packed_products(left, right)
    return [[dot(a, b) for b in right] for a in left]


def _packed_products(left: Matrix, right: Matrix) -> list[list[Exact]]:
    """One product of integer matrices, each polynomial packed into one integer (Kronecker)."""
    width = len(left[0])
    rows = chunks(field.with_common_cosine(flat([*left, *right])), width)
    used = {g for g in field.support(*flat(rows)) if g.modulus is not None and g.degree > 2}
    inner = min(used, key=lambda g: g.order, default=None)
    split: dict[Exact, dict[Exact, fmpq_poly]] = {}
    a = _layers(rows[: len(left)], inner, split)
    b = _layers(rows[len(left) :], inner, split)
    result: list[list[Exact]] = [[ZERO] * len(right) for _ in left]
    if not a or not b:
        return result
    degree = inner.degree if inner else 1
    height = sum(max(p.height_bits() for *_, row in side for p in row) for side in (a, b))
    size = (height + (width * degree).bit_length()) // 8 + 1
    packed_a, packed_b = (
        fmpz_mat([[p(fmpz(1) << 8 * size) for p in row] for *_, row in side]) for side in (a, b)
    )
    product = packed_a * packed_b.transpose()
    slots = 2 * degree - 1
    half = 1 << 8 * size - 1
    bias = int.from_bytes(half.to_bytes(size, "little") * slots, "little")
    modulus = inner.modulus.numer() if inner and inner.modulus else fmpz_poly([0, 1])
    for p, (i, outer_a, scale_a, _) in enumerate(a):
        for q, (j, outer_b, scale_b, _) in enumerate(b):
            if not (packed := product[p, q]):
                continue
            data = (int(packed) + bias).to_bytes(size * slots, "little")
            digits = [data[k : k + size] for k in range(0, len(data), size)]
            body = fmpz_poly([int.from_bytes(d, "little") - half for d in digits]) % modulus
            if body:
                entry = fmpq_poly(body, scale_a * scale_b)
                value = field.from_polynomial(inner, entry) if inner else entry[0]
                result[i][j] += value * outer_a * outer_b
    return result


def _layers(
    rows: Matrix, inner: Generator | None, split: dict[Exact, dict[Exact, fmpq_poly]]
) -> list[tuple[int, Exact, fmpz, list[fmpz_poly]]]:
    """Each row as a sum of (outer monomial / denominator) * a row of integer polynomials."""
    layers = []
    for index, row in enumerate(rows):
        for value in row:
            if value not in split:
                split[value] = _split(value, inner)
        parts = [split[value] for value in row]
        for outer in {monomial: None for part in parts for monomial in part}:
            bodies = [part.get(outer, fmpq_poly([])) for part in parts]
            scale = field.denominator(*(fmpq(1, body.denom()) for body in bodies))
            layers.append((index, outer, scale, [b.numer() * (scale // b.denom()) for b in bodies]))
    return layers


def _split(value: Exact, inner: Generator | None) -> dict[Exact, fmpq_poly]:
    if not isinstance(value, Element):
        return {ONE: fmpq_poly([value])} if value else {}
    if value.generator is inner and isinstance(value.body, fmpq_poly):
        return {ONE: value.body}
    parts = {}
    for k, coefficient in enumerate(value.coefficients()):
        for outer, body in _split(coefficient, inner).items():
            parts[field.from_coefficients(value.generator, [ZERO] * k + [outer])] = body
    return parts
