"""Linear systems: `solve` over any scalar, and the rest over exact ones."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import arb, arb_mat, fmpq, fmpq_mat

from mwave_exact.algebra.fields import field, linear
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.fields.linear import Matrix
from mwave_exact.algebra.polynomial import ONE, RATIONAL_TYPES, ZERO, Scalar, is_plain_zero
from mwave_exact.errors import DivisionByZeroError


def solve(matrix: Matrix, columns: Matrix) -> list[list[Scalar]]:
    """For each column b, the x with matrix x = b. The matrix must be square and regular.

    Balls too wide to show that give infinite results, which a higher precision then narrows.
    """
    size, right = len(matrix), linear.transposed(columns)
    if not size:
        return [[] for _ in columns]
    if arb in linear.entry_types(matrix) or arb in linear.entry_types(columns):
        left: Any = arb_mat([list(row) for row in matrix])
        found = left.solve(arb_mat(right), nonstop=True, algorithm="precond")
        return linear.chunks(found.transpose().entries(), size)
    # [matrix | right] reduces to [identity | solutions].
    rows, pivots = row_reduce([[*a, *b] for a, b in zip(matrix, right)])
    if pivots[:size] != list(range(size)):
        raise DivisionByZeroError("a matrix must be invertible, and this one is singular")
    return linear.transposed([row[size:] for row in rows])


def row_reduce(matrix: Matrix) -> tuple[list[list[Exact]], list[int]]:
    """The rows of the reduced echelon form that are not zero, and the column of each pivot."""
    rows = [[fmpq(x) if type(x) is int else x for x in row] for row in matrix]
    if not rows or not rows[0]:
        return [], []
    if linear.entry_types(rows) == {fmpq}:
        return _row_reduce_rationals(rows)
    return _gauss_jordan(rows)


def _row_reduce_rationals(rows: list[list[Any]]) -> tuple[list[list[Exact]], list[int]]:
    reduced, rank = fmpq_mat(rows).rref()
    entries: list[Any] = reduced.entries()
    nonzero_rows = linear.chunks(entries, len(rows[0]))[:rank]
    pivots = [next(j for j, x in enumerate(row) if x) for row in nonzero_rows]
    return nonzero_rows, pivots


def _gauss_jordan(rows: list[list[Exact]]) -> tuple[list[list[Exact]], list[int]]:
    """`row_reduce` over a number field, in place. The shortest pivot keeps the entries short."""
    pivots: list[int] = []
    for column in range(len(rows[0])):
        top = len(pivots)
        usable = [i for i in range(top, len(rows)) if not field.is_zero(rows[i][column])]
        if not usable:
            continue
        shortest = min(usable, key=lambda i: field.height_bits(rows[i][column]))
        rows[top], rows[shortest] = rows[shortest], rows[top]

        scale = ONE / rows[top][column]
        pivot_row: list[Exact] = [ZERO] * column
        pivot_row.append(ONE)
        pivot_row += [x * scale for x in rows[top][column + 1 :]]
        rows[top] = pivot_row

        for i, row in enumerate(rows):
            factor = row[column]
            if i != top and not is_plain_zero(factor):
                rows[i] = _minus_multiple(row, factor, pivot_row)
        pivots.append(column)
    return rows[: len(pivots)], pivots


def _minus_multiple(row: list[Exact], factor: Exact, other: list[Exact]) -> list[Exact]:
    """row - factor * other"""
    return [x if is_plain_zero(y) else x - factor * y for x, y in zip(row, other)]


class Affine(NamedTuple):
    """point + any combination of the directions"""

    point: list[Exact]
    directions: list[list[Exact]]


def general_solution(matrix: Matrix, right: Sequence[Scalar]) -> Affine | None:
    """All x with matrix x = right, or None if there is none.

    An unknown without a pivot is free. All are 0 at the point, and each is 1 in one direction.
    """
    width = len(matrix[0])
    rows, pivots = row_reduce([[*row, b] for row, b in zip(matrix, right)])
    if width in pivots:  # A row says 0 = 1.
        return None
    point: list[Exact] = [ZERO] * width
    for pivot, row in zip(pivots, rows):
        point[pivot] = row[width]
    directions = []
    for free in range(width):
        if free in pivots:
            continue
        direction: list[Exact] = [ZERO] * width
        direction[free] = ONE
        for pivot, row in zip(pivots, rows):
            direction[pivot] = -row[free]
        directions.append(direction)
    return Affine(point, directions)


def characteristic(matrix: Matrix) -> list[Scalar]:
    """The coefficients of det(x I - matrix), constant term first."""
    types = linear.entry_types(matrix)
    if arb in types or types <= RATIONAL_TYPES:
        ring: Any = arb_mat if arb in types else fmpq_mat
        return list(ring([list(row) for row in matrix]).charpoly().coeffs())
    coefficients, _ = _leverrier(matrix)
    return coefficients


def determinant_and_adjugate(matrix: Matrix) -> tuple[Scalar, list[list[Scalar]]]:
    """det(A), and the matrix adj(A) with A adj(A) = det(A) I. A may be singular."""
    coefficients, last = _leverrier(matrix)
    sign = (-1) ** len(matrix)
    return coefficients[0] * sign, [[x * -sign for x in row] for row in last]


def _leverrier(matrix: Matrix) -> tuple[list[Scalar], list[list[Scalar]]]:
    """The coefficients of det(x I - A) from the constant one, and B_n = (-1)^(n-1) adj(A).

    Faddeev and LeVerrier: from B_0 = 0 and c_0 = 1, B_k = A B_(k-1) + c_(k-1) I, and
    c_k = -trace(A B_k)/k is the coefficient of x^(n-k). That divides only by integers, so the
    entries may be polynomials.
    """
    size = len(matrix)
    descending: list[Scalar] = [ONE]
    product: list[list[Scalar]] = [[ZERO] * size for _ in matrix]
    for k in range(1, size + 1):
        b = [list(row) for row in product]
        for i in range(size):
            b[i][i] = b[i][i] + descending[-1]
        product = linear.product(matrix, b)
        trace = sum((product[i][i] for i in range(size)), ZERO)
        descending.append(trace / -k)
    return descending[::-1], b
