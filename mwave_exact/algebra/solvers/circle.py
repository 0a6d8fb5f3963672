"""Even trigonometric polynomials e_0 + 2 sum_k e_k cos(k omega), given by their lags e_k."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Sequence

from flint import arb, fmpq, fmpq_poly

from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import field
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.number import Algebraic, derive
from mwave_exact.algebra.numbers.sources import Cost
from mwave_exact.algebra.polynomial import ONE, ZERO, Scalar
from mwave_exact.algebra.precision import working_precision
from mwave_exact.algebra.solvers.real_roots import as_rational_polynomial, real_roots

_SIFTING_BITS = 128


def in_cosine(lags: Sequence[Scalar]) -> list[Scalar]:
    """The coefficients as a polynomial in x = cos(omega), by Clenshaw's recurrence.

    From the last lag down, b_k = e_k + 2 x b_(k+1) - b_(k+2). The sum is e_0 + 2 x b_1 - 2 b_2.
    """
    near: list[Scalar] = []  # b_(k+1)
    far: list[Scalar] = []  # b_(k+2)
    for lag in reversed(lags[1:]):
        near, far = poly.subtract([lag, *_doubled(near)], far), near
    return poly.subtract([lags[0], *_doubled(near)], _doubled(far))


def _doubled(coefficients: list[Scalar]) -> list[Scalar]:
    return [2 * c for c in coefficients]


def _with_slope(lags: list[Scalar]) -> list[Scalar]:
    """The coefficients in cos(omega), followed by those of the derivative."""
    coefficients = in_cosine(lags)
    return [*coefficients, *poly.derivative(coefficients)]


def _at(data: list[Scalar]) -> list[Scalar]:
    """From a point followed by coefficients, the polynomial's value there."""
    point, *coefficients = data
    return [poly.evaluate(coefficients, point)]


def _largest(values: list[Scalar]) -> list[Scalar]:
    """The maximum of balls or of normal forms, as a vector of one entry."""
    if type(values[0]) is arb:
        return [functools.reduce(arb.max, values)]
    largest = values[0]
    for value in values[1:]:
        if field.sign(largest - value) <= 0:
            largest = value
    return [largest]


def _maximum(candidates: Sequence[Algebraic]) -> Algebraic:
    """The greatest candidate.

    Two may be equal in a field too large to tell, so those that enclosures do not rule out are
    not compared. Their maximum is itself a number on demand.
    """
    balls = [number.enclosure(x, _SIFTING_BITS) for x in candidates]
    unbeaten = []
    for candidate, ball in zip(candidates, balls):
        if not any(ball < other for other in balls):
            unbeaten.append(candidate)
    if len(unbeaten) == 1:
        return unbeaten[0]
    return derive(_largest, unbeaten, size=1)[0]


def _without_ends(coefficients: Sequence[Algebraic]) -> Sequence[Algebraic]:
    """Divided by its roots at 1 and -1, which enclosures can neither part nor place at the ends."""
    for end in (ONE, -ONE):
        while len(coefficients) > 1 and all(map(number.has_short_form, coefficients)):
            with working_precision(_SIFTING_BITS):
                balls = [number.enclosure(c, _SIFTING_BITS) for c in coefficients]
                if poly.evaluate(balls, end) != 0:
                    break
            forms = [number.normal_form(c) for c in coefficients]
            quotient, (remainder,) = poly.divide(forms, [-end, ONE])
            if not field.is_zero(remainder):
                break
            coefficients = [number.from_exact(c) for c in quotient]
    return coefficients


def _plainly_rises(coefficients: Sequence[Algebraic]) -> bool:
    """For a polynomial in cos(omega): True shows that it never falls, from omega = 0 to pi.

    That is so if it is rational, with no negative coefficient in powers of 1 - cos(omega).
    """
    if (rational := as_rational_polynomial(coefficients)) is None:
        return False
    in_u = rational(fmpq_poly([1, -1]))
    return all(c >= 0 for c in in_u.coeffs())


def is_least_at_zero(lags: Sequence[Algebraic]) -> bool:
    """True shows that no value is below that at omega = 0. False shows nothing."""
    if not all(map(number.is_plain_rational, lags)):
        return False
    coefficients = in_cosine([number.normal_form(lag) for lag in lags])
    return _plainly_rises([number.from_exact(c) for c in coefficients])


def extremes(lags: Sequence[Algebraic]) -> tuple[Algebraic, Algebraic]:
    """The least and the greatest value. They lie at cos(omega) = ±1 or where the slope is 0."""
    count = len(lags)
    conversion = Cost(operations=count**2, guard=3 * count)
    both = number.settled(derive(_with_slope, lags, size=2 * count - 1, cost=conversion))
    coefficients, slope = both[:count], both[count:]
    turning_points = []
    if not _plainly_rises(coefficients):
        turning_points = [x for x in real_roots(_without_ends(slope)) if -1 < x < 1]
    evaluation = Cost(operations=count, guard=3 * count)
    values = [
        derive(_at, [point, *coefficients], size=1, cost=evaluation)[0]
        for point in (Algebraic(-ONE), Algebraic(ONE), *turning_points)
    ]
    return -_maximum([-x for x in values]), _maximum(values)


def sign_range(lags: Sequence[Algebraic]) -> tuple[int, int]:
    """The signs of the least and the greatest value. The lags must have normal forms.

    The sign is constant between neighbouring zeros, so one rational point in each gap shows it.
    """
    forms = [number.normal_form(lag) for lag in lags]
    coefficients = [number.from_exact(c) for c in in_cosine(forms)]
    zeros = [c for c in real_roots(coefficients) if -1 <= c <= 1]
    stops = [Algebraic(-1), *zeros, Algebraic(1)]
    signs = {0} if zeros else set()
    for low, high in itertools.pairwise(stops):
        if low < high:
            value = poly.evaluate(coefficients, Algebraic(_between(low, high)))
            signs.add(_sign(value))
    return min(signs), max(signs)


def _sign(value: Scalar) -> int:
    if value > 0:
        return 1
    return -1 if value < 0 else 0


def _between(low: Algebraic, high: Algebraic) -> fmpq:
    """A short rational strictly between two numbers of [-1, 1], by bisection."""
    left, right = -ONE, ONE
    middle = ZERO
    while not low < Algebraic(middle) < high:
        if Algebraic(middle) <= low:
            left = middle
        else:
            right = middle
        middle = (left + right) / 2
    return middle
