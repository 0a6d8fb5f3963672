"""Real roots of polynomials with `Algebraic` coefficients, themselves exact at any degree."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any

from flint import arb, arb_poly, fmpq, fmpq_poly

from mwave_exact import limits, progress
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import bisection, field, radicals
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.numbers.sources import Source, Value
from mwave_exact.algebra.precision import (
    Locator,
    divided_up,
    doubling,
    endpoints,
    magnitude,
    working_precision,
)
from mwave_exact.algebra.solvers import complex_roots
from mwave_exact.errors import LimitError

_TOO_LARGE_FOR_EUCLID = 16
# A ball isolates a root once it, and the slope over it, have more correct bits than this.
_ISOLATING_BITS = 16


class _PolynomialRoot(Source):
    """A root other than 0 of the polynomial whose coefficients are the inputs."""

    size = 1

    def __init__(self, coefficients: tuple[Value, ...]) -> None:
        self.inputs, self.own_degree = coefficients, len(coefficients) - 1
        self.operations, self.guard = 30 * len(coefficients), 32

    def _solve(self, inputs: list[Exact]) -> Sequence[Exact]:
        monic = poly.squarefree(inputs, field.is_zero)
        return [radicals.root_over_field(monic, lambda bits: self.enclosures(bits)[0])]


class _IsolatedRoot(_PolynomialRoot):
    """The one root between `low` and `high`, where the slope must have no zero."""

    def __init__(self, coefficients: tuple[Value, ...], low: fmpq, high: fmpq, guard: int) -> None:
        super().__init__(coefficients)
        self._ends, self.guard = (low, high), guard

    def _enclose(self, inputs: list[arb], bits: int) -> Sequence[arb]:
        """Interval Newton steps, until one no longer halves the ball."""
        f = arb_poly(inputs)
        slope = f.derivative()
        low, high = self._ends
        ball = arb(low).union(arb(high))
        while True:
            image = ball.mid() - f(ball.mid()) / slope(ball)
            narrowed = ball.intersection(image) if image.is_finite() else ball
            has_halved = narrowed.rad() * 2 < ball.rad()
            if not has_halved:
                return [narrowed]
            ball = narrowed


class _RightmostRoot(_PolynomialRoot):
    """The real root of a monic polynomial that has no complex root to its right."""

    def _enclose(self, inputs: list[arb], bits: int) -> Sequence[arb]:
        """Newton's method from above: f/f' is at most the distance, and at least 1/n of it."""
        f, degree = arb_poly(inputs), self.own_degree
        if not all(c.is_finite() for c in inputs):
            return [arb("nan")]
        slope = f.derivative()
        # Fujiwara's bound: all roots lie within 2 max |c_(n-k)|^(1/k).
        descending = enumerate(reversed(inputs[:-1]), 1)
        exponent = max(divided_up(magnitude(c), k) for k, c in descending)
        above = arb(2) ** (exponent + 1)
        ball = above.union(-above)
        while True:
            step = f(above) / slope(above)
            if not step.is_finite():
                return [ball]
            ball = above.union(above - degree * step.abs_upper())
            nearer = (above - step.lower()).upper()
            if not nearer < above or ball.rel_accuracy_bits() > bits:
                return [ball]
            above = nearer


def rightmost_root(monic: Sequence[Algebraic]) -> Algebraic:
    """The largest real root, which must be positive and have no complex root to its right."""
    return number.entries(_RightmostRoot.of(tuple(number.values_of(monic))))[0]


def real_roots(coefficients: Sequence[Algebraic]) -> list[Algebraic]:
    """Each real root once, in increasing order. The zero polynomial gives none."""
    whole = poly.trimmed(number.settled(coefficients), operator.not_)
    # Without the zeros at the low end too, the polynomial is divided by its power of x.
    rest = poly.trimmed(whole[::-1], operator.not_)[::-1]
    roots = []
    if len(rest) < len(whole):
        roots.append(Algebraic(0))
    degree = len(rest) - 1
    if degree < 1:
        return roots
    progress.announce(f"isolating the roots of a polynomial of degree {degree}")
    return sorted(roots + _nonzero_roots(rest))


def _nonzero_roots(coefficients: list[Algebraic]) -> list[Algebraic]:
    """Each real root once, in any order. Neither end of the coefficients may be 0.

    Enclosures never isolate a repeated root. Removing repeats is cheap over the rationals, but
    costly in a number field, so there it waits until a quick attempt has failed.
    """
    if (rational := as_rational_polynomial(coefficients)) is not None:
        roots = []
        _, factors = rational.numer().factor()
        for factor, _multiplicity in factors:
            locators = bisection.real_root_locators(factor)
            roots += _simple_roots([*map(Algebraic, factor.coeffs())], None, locators) or []
        return roots
    quick_bits = 512 + 8 * len(coefficients)
    found = _simple_roots(coefficients, most_bits=quick_bits)
    if found is None and all(map(number.has_short_form, coefficients)):
        _check_size_of_gcd(coefficients)
        simple = poly.squarefree([number.normal_form(c) for c in coefficients], field.is_zero)
        found = _simple_roots([number.from_exact(c) for c in simple], most_bits=None)
    if found is None:
        found = _simple_roots(coefficients, most_bits=2 * limits.MAX_SEPARATION_BITS)
    if found is None:
        raise LimitError("a polynomial has roots too close to tell apart; ask for a lower order")
    return found


def _check_size_of_gcd(coefficients: list[Algebraic]) -> None:
    """Euclid's remainders grow too long if the polynomial and its field are both large."""
    degree, field_degree = len(coefficients) - 1, number.field_degree(coefficients)
    if min(degree, field_degree) >= _TOO_LARGE_FOR_EUCLID:
        raise LimitError(
            f"a polynomial of degree {degree} over a field of degree {field_degree} has roots that "
            "repeat or are too close to tell apart; ask for a lower order"
        )


def as_rational_polynomial(coefficients: Sequence[Algebraic]) -> fmpq_poly | None:
    """The polynomial in FLINT's type, if every coefficient is held as a rational."""
    if not all(map(number.is_plain_rational, coefficients)):
        return None
    rationals: list[Any] = [number.normal_form(c) for c in coefficients]
    return fmpq_poly(rationals)


def _simple_roots(
    coefficients: list[Algebraic],
    most_bits: int | None,
    locators: Sequence[Locator] | None = None,
) -> list[Algebraic] | None:
    """The real roots, or None if `most_bits` bits do not isolate them. Their locators may be known.

    With no such bound the polynomial must be squarefree, or the search never ends.
    """
    degree = len(coefficients) - 1
    if degree == 1:
        return [-coefficients[0] / coefficients[1]]
    values = tuple(number.values_of(coefficients))
    first_bits = 128 + 4 * len(values)
    for bits in doubling(first_bits, most_bits):
        with working_precision(bits):
            f = arb_poly([value.enclosure(bits) for value in values])
            balls = _real_balls(f, bits) if locators is None else [at(bits) for at in locators]
            if balls is None or not all(_is_isolating(f, ball) for ball in balls):
                continue
            roots: list[Algebraic] = []
            for ball in balls:
                low, high = endpoints(ball)
                roots += number.entries(_IsolatedRoot.of(values, low, high, bits))
            # A quadratic's roots are square roots, which are cheap to write out.
            return number.settled(roots) if degree == 2 else roots
    return None


def _is_isolating(f: arb_poly, ball: arb) -> bool:
    """Whether the ball is narrow enough for interval Newton steps to converge from it."""
    slope = f.derivative()(ball)
    return min(ball.rel_accuracy_bits(), slope.rel_accuracy_bits()) > _ISOLATING_BITS


def _real_balls(f: arb_poly, bits: int) -> list[arb] | None:
    """A ball for each real root of f, or None if this precision cannot tell which are real."""
    found = complex_roots.of_enclosed(f, bits // 2)
    return None if found is None else [z.real for z in found if z.imag.is_zero()]
