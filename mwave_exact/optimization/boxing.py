"""From taps that are nearly orthogonal to an exact bank next to them, isolated in a box."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import arb, arb_mat, fmpq, fmpz

from mwave_exact import limits, progress
from mwave_exact.algebra.fields import linear
from mwave_exact.algebra.polynomial import ZERO
from mwave_exact.algebra.precision import doubling, magnitude, midpoint, to_fmpq, working_precision
from mwave_exact.algebra.solvers import krawczyk
from mwave_exact.banks import haar as haar_matrices
from mwave_exact.banks.bank import Bank
from mwave_exact.errors import LimitError, counted
from mwave_exact.families.orthogonal.boxed import BoxedBank
from mwave_exact.proofs import boxed
from mwave_exact.proofs.boxed import Box

FIRST_GRID_BITS = 96
_MOST_NEWTON_STEPS = 80
# The test must also pass on a box this much wider, since a checker's bounds are cruder than ours.
_MARGIN_STEPS = 1 << 32


def isolated(
    name: str,
    taps: Sequence[float | Fraction],
    bands: int,
    moments: int,
    haar: haar_matrices.Haar = "dct",
    start: int = 0,
    bits: int = FIRST_GRID_BITS,
) -> Bank:
    """The completion with that H0 of an exact scaling filter next to these taps.

    They sum to M, and are nearly orthogonal with nearly that many moments. Zeros at their ends stay
    zeros, and the others are kept to about 2^-bits. Raises `LimitError` if Newton's method finds no
    simple solution from there.
    """
    filled = [k for k, tap in enumerate(taps) if tap]
    target = [to_fmpq(Fraction(tap)) for tap in taps[filled[0] : filled[-1] + 1]]
    boxed.check_size(bands, len(target))
    progress.announce("isolating an exact filter in a box")
    # Taps with a further moment to the last bit cannot be shown to have exactly this many.
    for order in range(moments, len(target) // bands + 1):
        box = _box_near(target, bands, order, bits)
        if box is not None:
            return BoxedBank(name, box, start + filled[0], haar_matrices.checked(haar, bands))
    raise no_box(moments)


def no_box(moments: int) -> LimitError:
    return LimitError(
        f"no exact orthogonal filter with {counted(moments, 'vanishing moment')} could be "
        "isolated next to these taps; ask for fewer moments or a shorter filter"
    )


def _box_near(target: Sequence[fmpq], bands: int, moments: int, first_bits: int) -> Box | None:
    """On the first grid that is fine enough. None if even the finest allows a further moment."""
    allows_more = False
    for bits in doubling(first_bits, limits.MAX_BOX_BITS):
        with working_precision(3 * bits + 8 * moments * bands.bit_length()):
            q = _polished(target, bands, moments, 2 * bits)
            _, slopes = boxed.orthogonality(boxed.bump(bands, moments), q, bands)
            unknowns = tuple(sorted(_pivots(slopes)))
            rough = Box(bands, moments, tuple(_on_grid(x, bits) for x in q), unknowns, bits)
        allows_more = not rough.excludes_a_further_moment()
        box = None if allows_more else _centred(rough, [q[n] for n in unknowns])
        if box is not None and box.fault() is None and box.isolates(_MARGIN_STEPS):
            return box
    if allows_more:
        return None
    raise no_box(moments)


def _solved(matrix: Any, right: Any) -> Any:
    return matrix.solve(right, nonstop=True, algorithm="approx").mid()


def _polished(target: Sequence[fmpq], bands: int, moments: int, bits: int) -> list[arb]:
    """A Q that is orthogonal to so many bits, by the Newton steps that move the taps least."""
    factor = boxed.bump(bands, moments)
    count = len(target) - len(factor) + 1
    # Row n holds the taps that coefficient n of Q brings.
    spread: Any = arb_mat([[ZERO] * n + factor + [ZERO] * (count - 1 - n) for n in range(count)])
    identity = arb_mat(linear.identity(count))
    inverse_metric = _solved(spread * spread.transpose(), identity)
    q = (inverse_metric * (spread * arb_mat([[tap] for tap in target]))).mid()
    for _ in range(_MOST_NEWTON_STEPS):
        defects, slopes = boxed.orthogonality(factor, q.entries(), bands)
        jacobian: Any = arb_mat(slopes).mid()
        directions = inverse_metric * jacobian.transpose()
        step = directions * _solved(jacobian * directions, arb_mat([[x] for x in defects]))
        if not all(x.is_finite() for x in step.entries()):
            break
        q = (q - step).mid()
        if all(magnitude(x.mid()) < -bits // 2 for x in step.entries()):
            return list(q.entries())
    raise no_box(moments)


def _pivots(slopes: Sequence[Sequence[Any]]) -> list[int]:
    """One column for each equation, by elimination along each row's largest entry in turn."""
    rows = [[arb(x).mid() for x in row] for row in slopes]
    chosen: list[int] = []
    while rows:
        row = rows.pop()  # The last shift has the fewest terms, and so the least choice.
        open_columns = (n for n in range(len(row)) if n not in chosen)
        column = max(open_columns, key=lambda n: abs(row[n]))
        chosen.append(column)
        for k, other in enumerate(rows):
            ratio = other[column] / row[column]
            rows[k] = [(x - ratio * y).mid() for x, y in zip(other, row)]
    return chosen


def _on_grid(value: arb, bits: int) -> fmpz:
    """The multiple of 2^-bits that is nearest to the ball's centre, in steps."""
    scaled = midpoint(value) * (fmpz(1) << bits)
    return (scaled + fmpq(1, 2)).floor()


def _centred(rough: Box, start: list[Any]) -> Box | None:
    """The box about the solution for its fixed coefficients, which rounding them has moved."""
    try:
        solution = krawczyk.Solution(rough.equations, start, rough.bits)
    except LimitError:
        return None
    centre = list(rough.centre)
    with working_precision(rough.working_bits):
        for place, ball in zip(rough.unknowns, solution.enclosures(rough.bits + 64)):
            centre[place] = _on_grid(ball, rough.bits)
    return Box(rough.bands, rough.moments, tuple(centre), rough.unknowns, rough.bits)
