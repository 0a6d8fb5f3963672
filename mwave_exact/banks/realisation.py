"""The matrices of Gopinath's state-space description of an orthogonal bank."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from mwave_exact import limits, pickling
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import elimination, field, linear
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.polynomial import ZERO, Scalar
from mwave_exact.banks.filter import Filter, aligned, normalization_factor
from mwave_exact.banks.haar import Rows
from mwave_exact.errors import InputError, whole_number


@pickling.by_fields
class StateSpace(NamedTuple):
    """For rows of unit energy, the blocks of the bank are D, CB, CAB, CA^2 B, ...

    A is the shift, and B holds the scaling filter's blocks after the first. W = A W A^T + B B^T,
    and T is the upper triangular matrix with T W T^T = I and a positive diagonal.
    Y = [[T A T^-1, T B], [C T^-1, D]] is orthogonal.
    """

    A: Rows
    B: Rows
    C: Rows
    D: Rows
    W: Rows
    T: Rows
    Y: Rows


def _scaled(
    matrix: linear.Matrix, of_rows: Sequence[Algebraic], of_columns: Sequence[Algebraic]
) -> Rows:
    return tuple(
        tuple(Algebraic(x) * a * b for x, b in zip(row, of_columns))
        for row, a in zip(matrix, of_rows)
    )


def _orthogonalising(gramian: linear.Matrix) -> list[list[Scalar]]:
    """The upper triangular E with ones on its diagonal for which E W E^T is diagonal."""
    rows = []
    for i, unit in enumerate(linear.identity(len(gramian))):
        later = [row[i + 1 :] for row in gramian[i + 1 :]]
        (weights,) = elimination.solve(later, [gramian[i][i + 1 :]])
        rows.append([*unit[: i + 1], *(-x for x in weights)])
    return rows


def _trimmed_rows(filters: Sequence[Filter]) -> list[list[Scalar]]:
    """Normal forms on one range of whole blocks, of which the first and the last are not 0."""
    bands = len(filters)
    blocks = linear.transposed([linear.chunks(row, bands) for row in aligned(filters, bands)[1]])
    used = [k for k, block in enumerate(blocks) if any(linear.flat(block))]
    rows = linear.transposed(blocks[used[0] : used[-1] + 1])
    return [[*map(number.normal_form, linear.flat(row))] for row in rows]


def check_size(scaling: Filter, bands: int) -> None:
    """Before any wavelet is built."""
    what, remedy = "the order of a state-space matrix", "ask for smaller M or N"
    order = bands + (len(scaling) - 1) // bands
    whole_number(order, what, 2, limits.MAX_STATE_SPACE_ORDER, remedy)
    limits.check_degree(number.field_degree(scaling), limits.MAX_STATE_SPACE_DEGREE, "T")


def state_space(filters: Sequence[Filter]) -> StateSpace:
    """Refuses a bank that needs more states than its scaling filter does."""
    bands, rows = len(filters), _trimmed_rows(filters)
    tails = [row[bands:] for row in rows]
    states = len(tails[0]) // bands
    # Row i is the scaling filter from block i + 1 on: the response to state i.
    responses = [[*tails[0][i * bands :], *[ZERO] * (i * bands)] for i in range(states)]
    unit, one = normalization_factor("sqrtM", bands), Algebraic(1)
    direct = _scaled([row[:bands] for row in rows], [unit] * bands, [one] * bands)
    if not states:
        return StateSpace((), (), ((),) * bands, direct, (), (), direct)

    outputs = _outputs(tails, responses)
    inputs = linear.chunks(tails[0], bands)
    shift = [*linear.identity(states)[1:], [ZERO] * states]
    gramian = [[x / bands for x in row] for row in linear.inner_products(responses, responses)]
    # T is E with each row divided by a root, so only those roots leave the field of the taps.
    triangle = _orthogonalising(gramian)
    inverse = linear.transposed(elimination.solve(triangle, linear.identity(states)))
    squares = (linear.dot(row, column) for row, column in zip(triangle, gramian))
    roots = [Algebraic(square) ** Fraction(1, 2) for square in squares]
    reciprocals, ones, units = [1 / root for root in roots], [one] * len(rows[0]), [unit] * bands

    upper_left = _scaled(
        linear.product(linear.product(triangle, shift), inverse), reciprocals, roots
    )
    upper_right = _scaled(linear.product(triangle, inputs), reciprocals, units)
    lower_left = _scaled(linear.product(outputs, inverse), ones, roots)
    halves = zip([*upper_left, *lower_left], [*upper_right, *direct])
    return StateSpace(
        A=_scaled(shift, ones, ones),
        B=_scaled(inputs, ones, units),
        C=_scaled(outputs, ones, ones),
        D=direct,
        W=_scaled(gramian, ones, ones),
        T=_scaled(triangle, reciprocals, ones),
        Y=tuple((*left, *right) for left, right in halves),
    )


def _outputs(tails: linear.Matrix, responses: linear.Matrix) -> list[list[Scalar]]:
    """C: each row after its first block, as a combination of the responses."""
    last_block = responses[-1]
    if not all(map(field.is_zero, last_block)):
        gramian = linear.inner_products(responses, responses)
        outputs = elimination.solve(gramian, linear.inner_products(tails, responses))
        gaps = map(poly.subtract, tails, linear.product(outputs, responses))
        if all(field.is_zero(x) for gap in gaps for x in gap):
            return outputs
    raise InputError(
        "Gopinath's state space holds the banks with the McMillan degree of their scaling filter, "
        "and this one has a higher degree; use `complete` on its scaling filter"
    )
