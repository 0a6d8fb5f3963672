"""The greatest value of |sum_k a_k exp(-ik omega)| on an arc, enclosed in a ball.

The circle is cut into about as many cells as there are coefficients. One Fourier transform per
order gives the Taylor polynomials on all cells at once. Branch and bound then finds their maximum.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence

from flint import acb, arb, arb_poly, fmpq

from mwave_exact import limits
from mwave_exact.algebra.precision import precision, working_precision

# With these, rounding errors stay far below the width that the result is allowed.
_GUARD_BITS = 48
# Newton's method may take this many steps before it starts to double its digits.
_SLOW_NEWTON_STEPS = 6
_BITS_PER_TAYLOR_ORDER = 4  # Roughly, to estimate the work.


def peak(coefficients: Sequence[arb], edge: fmpq) -> arb:
    """The maximum over edge * pi <= omega <= pi, for 0 <= edge < 1, at the working precision."""
    if not all(c.is_finite() for c in coefficients):
        return arb("nan")
    bits = precision()
    cell_count = max(4, 1 << (len(coefficients) - 1).bit_length())
    _check_work(cell_count, bits)
    with working_precision(bits + _GUARD_BITS):
        centres = [c.mid() for c in coefficients]
        size = sum(map(abs, centres), arb(0))
        # Each of three errors is at most this: from the radii, the truncation and the search.
        slack = (size / 2**bits + sum(c.rad() for c in coefficients)).upper()
        orders = _taylor_coefficients(centres, cell_count, slack)
        low, high = _bounds_on_root(_squared_moduli(orders, edge), slack)
        enclosure: arb = (low - 2 * slack).union(high + 2 * slack)
        return enclosure


def _check_work(cell_count: int, bits: int) -> None:
    orders = bits / _BITS_PER_TAYLOR_ORDER
    transforms = 4 * orders * cell_count * cell_count.bit_length()
    seconds = limits.estimated_seconds(transforms + cell_count * orders**2 / 16, bits)
    limits.check_work(seconds, "ask for fewer digits or for a shorter filter")


def _taylor_coefficients(taps: Sequence[arb], cell_count: int, error: arb) -> list[list[acb]]:
    """Entry [n][j] goes with t^n at omega = (2j + t) pi/cell_count, for -1 <= t <= 1.

    The sums have the modulus of the response, to within `error`. Indices are counted from the
    middle tap, which only turns the phase and makes the series converge faster.
    """
    half_width = arb.pi() / cell_count
    rates = [acb(0, half_width * fmpq(len(taps) - 1 - 2 * k, 2)) for k in range(len(taps))]
    fastest = abs(rates[0])
    terms = [acb(tap) for tap in taps]
    padding = [acb(0)] * (cell_count - len(taps))
    # Cut before x^n/n!, the series of exp(ix) is off by at most |x|^n/n!.
    remainder = sum(map(abs, taps), arb(0))
    orders: list[list[acb]] = []
    while not orders or not remainder <= error:
        orders.append(acb.dft(terms + padding))
        terms = [term * rate / len(orders) for term, rate in zip(terms, rates)]
        remainder *= fastest / len(orders)
    return orders


def _squared_moduli(orders: list[list[acb]], edge: fmpq) -> Iterator[arb_poly]:
    """For each cell's part of the arc, the squared modulus as a polynomial on [-1, 1].

    The last cell reaches past pi, where the response mirrors itself.
    """
    cell_count = len(orders[0])
    for cell in range(cell_count // 2 + 1):
        first = edge * cell_count - 2 * cell  # The t of the edge.
        if first >= 1:
            continue
        real = arb_poly([order[cell].real for order in orders])
        imaginary = arb_poly([order[cell].imag for order in orders])
        if first > -1:
            last = fmpq(0 if 2 * cell == cell_count else 1)
            real, imaginary = _between(real, first, last), _between(imaginary, first, last)
        yield real * real + imaginary * imaginary


def _between(p: arb_poly, low: fmpq, high: fmpq) -> arb_poly:
    """The polynomial that takes on [-1, 1] the values of p on [low, high]."""
    stretched: arb_poly = p(arb_poly([arb((low + high) / 2), arb((high - low) / 2)]))
    return stretched


def _bounds_on_root(pieces: Iterable[arb_poly], gap: arb) -> tuple[arb, arb]:
    """Bounds, at most `gap` apart, on the square root of the pieces' maximum over [-1, 1]."""
    reached = arb(0)
    open_pieces: list[tuple[arb, int, arb_poly]] = []  # The highest ceiling comes first.
    arrivals = itertools.count()
    while True:
        for piece in pieces:
            ceiling = piece[0] + _variation(piece)
            if not ceiling < reached:
                value, ceiling = _value_and_ceiling(piece)
                reached = max(reached, value.lower())
            heapq.heappush(open_pieces, (-ceiling.upper(), next(arrivals), piece))
        negated_ceiling, _, highest = heapq.heappop(open_pieces)
        low, high = reached.sqrt(), (-negated_ceiling).sqrt()
        if high - low <= gap:
            return low, high
        highest = _without_tail(highest)
        pieces = [_between(highest, fmpq(-1), fmpq(0)), _between(highest, fmpq(0), fmpq(1))]


def _without_tail(p: arb_poly) -> arb_poly:
    """An enclosure of p on [-1, 1], without the last terms that its rounding errors outweigh.

    A flat maximum takes many bisections, and after each the high terms are far smaller.
    """
    coefficients, tail = p.coeffs(), arb(0)
    while len(coefficients) > 1 and tail + abs(coefficients[-1]) <= p[0].rad():
        tail += abs(coefficients.pop())
    return arb_poly(coefficients) + arb(0, tail.upper())


def _variation(p: arb_poly) -> arb:
    """A bound on |p(t) - p(0)| for -1 <= t <= 1."""
    return sum(map(abs, p.coeffs()[1:]), arb(0))


def _value_and_ceiling(p: arb_poly) -> tuple[arb, arb]:
    """A value that p takes on [-1, 1], and a bound on all its values there.

    They agree to the working precision if p is seen to be monotonic or concave.
    """
    slope = p.derivative()
    if abs(slope[0]) > _variation(slope):
        at_end = p(arb(1 if slope[0] > 0 else -1))
        return at_end, at_end
    curvature = slope.derivative()
    if not curvature[0] + _variation(curvature) < 0:
        return p[0], p[0] + _variation(p)
    t = arb(0)
    for _ in range(_SLOW_NEWTON_STEPS + math.ceil(math.log2(precision()))):
        t = min(max((t - slope(t) / curvature(t)).mid(), arb(-1)), arb(1))
    # A concave function lies below each of its tangents, wherever Newton's method has ended.
    value, rise = p(t), slope(t)
    return value, value + (rise * (1 - t)).max(rise * (-1 - t))
