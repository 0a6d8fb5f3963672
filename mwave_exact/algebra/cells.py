"""A generator named by a cell: the interval (centre ± 1/2) / 2^bits that isolates it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import arb, arb_poly, fmpq, fmpq_poly, fmpz

from mwave_exact.algebra import field, radicals
from mwave_exact.algebra.field import Exact, Generator
from mwave_exact.algebra.precision import doubling, dyadic, magnitude, working_precision


class Cell(NamedTuple):
    centre: fmpz
    bits: int

    def ends(self) -> tuple[fmpq, fmpq]:
        return dyadic(2 * self.centre - 1, -self.bits - 1), dyadic(
            2 * self.centre + 1, -self.bits - 1
        )


def nearest_on_grid(ball: arb, bits: int) -> fmpz | None:
    """The integer nearest to 2^bits times each point of the ball, if they share one."""
    return (ball * (fmpz(1) << bits) + fmpq(1, 2)).floor().unique_fmpz()


def cell_of(root: Generator) -> Cell:
    """Narrow enough that plain interval arithmetic shows f' has no zero, with bits to spare."""
    bits = 0
    for work in doubling(128):
        with working_precision(work):
            x, f = root.enclosure(work), field.ball_polynomial(root.polynomial, work)
            slope = f.derivative()(x)
            if not bits and slope.rel_accuracy_bits() > 8:
                sizes = arb_poly([abs(c) for c in f.coeffs()]).derivative().derivative()
                bits = 2 * max(magnitude(sizes(abs(x) + 1) / slope), -magnitude(x), 0) + 48
            if bits and (centre := nearest_on_grid(x, bits)) is not None:
                return Cell(centre, bits)
    raise AssertionError("unreachable")


def root_in(polynomial: Sequence[Exact], cell: Cell) -> Exact | None:
    """The root of a monic integral polynomial that the cell isolates, if it does isolate one."""
    guard = 2 * cell.bits + 64 + len(polynomial) * max(cell.centre.bit_length() - cell.bits, 1)
    with working_precision(guard):
        low, high = map(arb, cell.ends())
        f = field.ball_polynomial(polynomial, guard)
        ball = low.union(high)
        if not f(low) * f(high) < 0 or f.derivative()(ball).contains(0) or ball.contains(0):
            return None

    def locate(bits: int) -> arb:
        nonlocal ball
        with working_precision(bits + guard):
            f = field.ball_polynomial(polynomial, bits + guard)
            for _ in range(64):
                if ball.rel_accuracy_bits() < bits:
                    step = ball.mid() - f(ball.mid()) / f.derivative()(ball)
                    ball = ball.intersection(step) if step.is_finite() else ball
        return ball

    rationals = [c for c in polynomial if isinstance(c, fmpq)]
    if len(rationals) == len(polynomial):
        whole = fmpq_poly(rationals).numer()
        if radicals.vanishing_factor(whole, locate) != whole:
            return radicals.real_root(whole, locate)
    return field.generator(polynomial, locate).element()
