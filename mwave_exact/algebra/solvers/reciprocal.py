"""The Fourier coefficients of 1/E, for an even trigonometric polynomial with no real zero."""

from __future__ import annotations

import math
from collections.abc import Sequence

from flint import arb

from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import field, radicals
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.numbers.sources import Source, Value
from mwave_exact.algebra.polynomial import ZERO
from mwave_exact.algebra.precision import magnitude
from mwave_exact.algebra.solvers import circle
from mwave_exact.algebra.solvers.real_roots import real_roots

# Normal forms are offered up to this degree of E, and only if its roots in cos(omega) are real.
_LAST_SOLVED_DEGREE = 2
# A zero 2^-n from the circle takes about n of Graeffe's steps, and cannot be seen with fewer bits.
_SPARE_GRAEFFE_STEPS = 200


class _Reciprocal(Source):
    """The first `size` lags of 1/E, from the lags of E."""

    degree_limit = 64

    def __init__(self, lags: tuple[Value, ...], size: int) -> None:
        self.inputs, self.size = lags, size
        degree = len(lags) - 1
        # The lags of 1/E decay about as fast as those of E, and the last must keep its bits.
        sizes = [magnitude(v.enclosure(64)) for v in lags]
        decay_bits = (max(sizes) - sizes[-1]) // degree + 2
        self.guard = (size + 8) * decay_bits + 8 * degree
        self.operations = 4 * size * len(lags) + 30 * len(lags) ** 2
        # The splitting field of the polynomial in cos(omega), and a square root for each root.
        self.own_degree = 2**degree * math.factorial(degree)
        self._poles: list[Algebraic] = []
        if degree <= _LAST_SOLVED_DEGREE:
            self._polynomial = circle.in_cosine([v.normal_form() for v in lags])
            self._poles = real_roots([*map(number.from_exact, self._polynomial)])
        if len(self._poles) < degree:  # `_solve` would be wrong, so the limit must rule it out.
            self.own_degree = max(self.own_degree, 2 * self.degree_limit)

    def _enclose(self, inputs: list[arb], bits: int) -> Sequence[arb]:
        """By Graeffe's step: 1/E(z) = E(-z)/F(z^2), where F(z^2) = E(z) E(-z).

        F has the squares of the zeros of E, so they leave the unit circle and F soon is nearly
        constant. Its reciprocal is then plain, and the steps are undone in reverse.
        """
        # For each step, its scaled E(-z) and the last lag of 1/E that is needed there.
        steps: list[tuple[Laurent, int]] = []
        e, reach = Laurent.symmetric(inputs), self.size - 1
        while True:
            centre = e[0]
            # On the circle, |E/centre - 1| is at most this.
            ripple = 2 * sum((abs(c) for c in e.between(1, e.stop)), arb(0)) / abs(centre)
            if not ripple.is_finite() or len(steps) > bits + _SPARE_GRAEFFE_STEPS:
                return [arb("nan")] * self.size
            if magnitude(ripple) < -bits:
                break
            flipped = e.alternated() / (centre * centre)
            steps.append((flipped, reach))
            reach = (reach + e.stop) // 2
            e = (e * flipped).phase(0, 2)
        # |centre/E - 1| <= 2 ripple on the circle, and so is each of its Fourier coefficients.
        error = arb(0, (2 * ripple).abs_upper()) / centre
        found = Laurent.symmetric([error + 1 / centre] + [error] * reach)
        for flipped, reach in reversed(steps):
            product = found.stretched(2) * flipped
            found = Laurent.symmetric(product.between(0, reach + 1))
        return [arb(c) for c in found.between(0, self.size)]

    def _solve(self, inputs: list[Exact]) -> Sequence[Exact]:
        """By partial fractions: 1/E is the sum of 1/(E'(c) (cos(omega) - c)) over its roots c.

        1/(cos(omega) - c) has the lags r^|k|/(r - c), where r = c ± sqrt(c^2 - 1) and |r| < 1.
        """
        total: list[Exact] = [ZERO] * self.size
        for c in map(number.normal_form, self._poles):
            r_minus_c = radicals.sqrt(c * c - 1) * -field.sign(c)
            r = c + r_minus_c
            slope = poly.evaluate(poly.derivative(self._polynomial), c)
            term = 1 / (r_minus_c * slope)
            for k in range(self.size):
                total[k] += term
                term *= r
        return total


def reciprocal(lags: Sequence[Algebraic], count: int) -> tuple[Algebraic, ...]:
    """The first lags of 1/E. E must not be constant, and its last lag must not be zero."""
    return number.entries(_Reciprocal.of(tuple(number.values_of(lags)), count))
