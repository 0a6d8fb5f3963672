"""Normal forms of the symmetric functions of square roots with chosen signs.

The y_j are the roots of a polynomial over any field. Each has m square roots in a multiset: w_j
and -w_j, with c_j more of the first. The even power sums of that multiset lie in the field. The odd
ones, p_k = sum c_j w_j^k, are rational in one of them or in a mixture, theta = sum c_j v_j, where
v = w u(y).

Let each c_j run through a set of excesses, and put G(t) = the mean of exp(c t) over that set. The
mean of exp(t theta) over all choices is the product of G(t v_j), and the mean of p_k exp(t theta)
is that times sum_j w_j^k (log G)'(t v_j). Both series need only traces of polynomials in y.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence

from flint import acb, arb, fmpq

from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra import power_series
from mwave_exact.algebra.fields import field, linear, radicals
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.polynomial import ONE, ZERO, Scalar
from mwave_exact.algebra.precision import working_precision

# At a precision, each w_j with its c_j. Those whose c_j is 0 may be left out.
Signed = Callable[[int], Sequence[tuple[acb, int]]]
_TRIAL_BITS = 256


class _Mixture:
    """theta for u = (1 + weight y)^(degree - 1). All but a few weights separate the choices."""

    def __init__(self, monic: Sequence[Exact], excesses: Sequence[int], weight: int) -> None:
        self._degree, self._weight = len(monic) - 1, weight
        self._choices = size = len(excesses) ** self._degree
        self._monic = monic
        mean = [
            fmpq(sum(c**n for c in excesses), len(excesses) * math.factorial(n))
            for n in range(size + 1)
        ]
        self._log_slope = power_series.log_slope(mean, size)
        u = [fmpq(math.comb(self._degree - 1, k) * weight**k) for k in range(self._degree)]
        square = self._reduced([ZERO, *poly.multiply(u, u)])
        # For odd n, v^n/w as a polynomial in y. Even powers meet only zeros of (log G)'.
        self._odd_powers = {1: u}
        for n in range(3, size, 2):
            self._odd_powers[n] = self._reduced(poly.multiply(self._odd_powers[n - 2], square))
        self._exponential = power_series.from_log_slope(self._weighted_traces([ZERO, *u]))
        moments = self._moments(self._exponential)
        self.polynomial = power_series.with_power_sums(moments[1:])

    def _reduced(self, coefficients: Sequence[Scalar]) -> list[Scalar]:
        return poly.divide(coefficients, self._monic)[1]

    def _weighted_traces(self, factor: Sequence[Scalar]) -> list[Scalar]:
        """The series of sum_j (factor(y_j)/w_j) (log G)'(t v_j)."""
        sums = power_series.root_power_sums(self._monic, len(factor) + self._degree)
        traces = [linear.dot(factor, sums[k : k + len(factor)]) for k in range(self._degree)]
        series: list[Scalar] = [ZERO] * self._choices
        for n, power in self._odd_powers.items():
            series[n] = self._log_slope[n] * linear.dot(power, traces[: len(power)])
        return series

    def _moments(self, series: Sequence[Scalar]) -> list[Scalar]:
        """From the mean of x exp(t theta), the sums of x theta^n over all choices."""
        return [c * fmpq(self._choices * math.factorial(n)) for n, c in enumerate(series)]

    def numerator(self, order: int) -> list[Scalar]:
        """The g with p_order = g(theta)/f'(theta), where f is `polynomial` and the order is odd."""
        size = self._choices
        power_of_y = [*[ZERO] * ((order + 1) // 2), ONE]
        series = poly.multiply(self._exponential, self._weighted_traces(power_of_y))[:size]
        # g/f is the sum of p/(t - theta), whose expansion at infinity has these moments.
        return poly.multiply(self.polynomial[::-1], self._moments(series))[:size][::-1]

    def enclosure(self, signed: Signed, bits: int) -> arb:
        with working_precision(bits):
            terms = (
                c * w * (1 + self._weight * w * w) ** (self._degree - 1) for w, c in signed(bits)
            )
            return sum(terms, acb(0)).real

    def is_simple_root(self, signed: Signed, bits: int) -> bool:
        """Whether these bits show theta to be a simple root, and not 0."""
        with working_precision(bits):
            ball = self.enclosure(signed, bits)
            slope = field.ball_polynomial(self.polynomial, bits).derivative()
            return not (ball * slope(ball)).contains(0)


def _odd_power_sums(
    monic: Sequence[Exact], excesses: Sequence[int], signed: Signed, count: int
) -> dict[int, Exact]:
    """p_1, p_3, ... up to that order."""
    for weight in itertools.count():
        mixture = _Mixture(monic, excesses, weight)
        bits = (_TRIAL_BITS + 2 * len(mixture.polynomial)) << weight
        if mixture.is_simple_root(signed, bits):
            break
    theta = radicals.root_over_field(mixture.polynomial, lambda b: mixture.enclosure(signed, b))
    reciprocal = field.inverse(poly.evaluate(poly.derivative(mixture.polynomial), theta))
    return {
        order: poly.evaluate(mixture.numerator(order), theta) * reciprocal
        for order in range(1, count + 1, 2)
    }


def symmetric_functions(
    monic: Sequence[Exact], multiplicity: int, excesses: Sequence[int], signed: Signed
) -> list[Exact]:
    """e_0, e_1, ... of the multiset, which must be closed under conjugation.

    The polynomial must be squarefree and not 0 at 0. `excesses` holds each c_j and its negative.
    """
    count = multiplicity * (len(monic) - 1)
    odd = _odd_power_sums(monic, excesses, signed, count) if any(excesses) else {}
    even = power_series.root_power_sums(monic, count // 2)
    # The logarithm of the product of 1 + w t has the slope p_1 - p_2 t + p_3 t^2 - ...
    slope = [
        odd.get(k, ZERO) if k % 2 else even[k // 2] * -multiplicity for k in range(1, count + 1)
    ]
    return power_series.from_log_slope(slope)
