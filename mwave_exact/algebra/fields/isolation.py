"""A generator named by a cell: the interval (centre ± 1/2) / 2^bits that isolates it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import arb, arb_poly, fmpq, fmpz

from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import field, radicals
from mwave_exact.algebra.fields.field import Exact, Generator
from mwave_exact.algebra.precision import doubling, dyadic, magnitude, working_precision

# Next to another root a step may only halve the interval, so there is also one for each bit.
_SPARE_NEWTON_STEPS = 64
# f' at the root must be known this well before a width is worked out from it.
_SLOPE_BITS = 8
_SPARE_BITS = 48


class GridInterval(NamedTuple):
    """The cell (centre ± 1/2) / 2^bits."""

    centre: fmpz
    bits: int

    def ends(self) -> tuple[fmpq, fmpq]:
        exponent = -self.bits - 1
        return dyadic(2 * self.centre - 1, exponent), dyadic(2 * self.centre + 1, exponent)


def nearest_on_grid(ball: arb, bits: int) -> fmpz | None:
    """The integer nearest to 2^bits times each point of the ball, if they share one."""
    return (ball * (fmpz(1) << bits) + fmpq(1, 2)).floor().unique_fmpz()


def grid_point(box: Sequence[arb], bits: int) -> list[fmpz] | None:
    """`nearest_on_grid` of each side of the box, or None unless each has one."""
    found = [n for side in box if (n := nearest_on_grid(side, bits)) is not None]
    return found if len(found) == len(box) else None


def interval_of(root: Generator) -> GridInterval:
    """A cell around the root, so narrow that plain interval arithmetic shows f' has no zero."""
    bits = 0  # Not yet chosen.
    for work in doubling(128):
        with working_precision(work):
            x = root.enclosure(work)
            f = field.ball_polynomial(root.polynomial, work)
            slope = f.derivative()(x)
            if not bits and slope.rel_accuracy_bits() > _SLOPE_BITS:
                bits = _isolating_bits(f, x, slope)
            if bits and (centre := nearest_on_grid(x, bits)) is not None:
                return GridInterval(centre, bits)
    raise AssertionError("unreachable")


def _isolating_bits(f: arb_poly, x: arb, slope: arb) -> int:
    """The bits of a cell far narrower than |x|, and than |f'(x)|/|f''|, where f' may vanish."""
    without_signs = arb_poly([abs(c) for c in f.coeffs()])
    curvature_bound = without_signs.derivative().derivative()(abs(x) + 1)
    needed = max(magnitude(curvature_bound / slope), -magnitude(x), 0)
    return 2 * needed + _SPARE_BITS


def root_in(polynomial: Sequence[Exact], cell: GridInterval) -> Exact | None:
    """The root of a monic polynomial that the cell isolates, or None if that cannot be shown.

    The polynomial may be reducible, and the cell may be wide or hold 0.
    """
    isolated = _shown_to_isolate(polynomial, cell)
    if isolated is None:
        return None
    low, high, guard = isolated
    if low < 0 < high and field.is_zero(polynomial[0]):
        return fmpq(0)

    def locate(bits: int) -> arb:
        nonlocal low, high
        with working_precision(bits + guard):
            f = field.ball_polynomial(polynomial, bits + guard)
            for _ in range(bits + _SPARE_NEWTON_STEPS):
                if low.union(high).rel_accuracy_bits() >= bits:
                    break
                low, high = _narrowed(f, low, high)
            return low.union(high)

    if (rational := poly.as_rational(polynomial)) is not None:
        whole = rational.numer()
        is_reducible = radicals.vanishing_factor(whole, locate) != whole
        if is_reducible:
            return radicals.real_root(whole, locate)
    return radicals.simple_root(polynomial, locate)


def _shown_to_isolate(
    polynomial: Sequence[Exact], cell: GridInterval
) -> tuple[arb, arb, int] | None:
    """The cell's ends, and a precision that shows f to change sign and be monotonic there."""
    whole_bits = max(cell.centre.bit_length() - cell.bits, 1)
    least_guard = 2 * cell.bits + 64 + len(polynomial) * whole_bits
    # Large coefficients may cancel, and then the first precision does not show a sign.
    cancelling_bits = len(polynomial) * max(map(field.height_bits, polynomial))
    for guard in doubling(least_guard, 2 * (least_guard + cancelling_bits)):
        with working_precision(guard):
            low, high = map(arb, cell.ends())
            f = field.ball_polynomial(polynomial, guard)
            product = f(low) * f(high)
            if product > 0:
                return None
            if product < 0 and _has_one_sign(_bounds(f.derivative(), low, high)):
                return low, high, guard
    return None


def _bounds(f: arb_poly, low: arb, high: arb) -> tuple[arb, arb]:
    """Exact bounds on f between two exact ends, by Horner's rule on intervals.

    A ball would lose too much on a wide interval.
    """
    least = greatest = arb(0)
    for coefficient in reversed(f.coeffs()):
        corners = [y * x + coefficient for y in (least, greatest) for x in (low, high)]
        least, greatest = _hull(corners)
    return least, greatest


def _hull(balls: Sequence[arb]) -> tuple[arb, arb]:
    """The exact ends of an interval that holds all the balls."""
    return min(ball.lower() for ball in balls), max(ball.upper() for ball in balls)


def _has_one_sign(bounds: tuple[arb, arb]) -> bool:
    least, greatest = bounds
    return least > 0 or greatest < 0


def _narrowed(f: arb_poly, low: arb, high: arb) -> tuple[arb, arb]:
    """An interval Newton step: the root is centre - f(centre)/f'(somewhere between the ends)."""
    slopes = _bounds(f.derivative(), low, high)
    if not _has_one_sign(slopes):
        return low, high
    centre = ((low + high) / 2).mid()
    value = f(centre)
    least, greatest = _hull([centre - value / slope for slope in slopes])
    return max(low, least), min(high, greatest)
