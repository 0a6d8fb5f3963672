"""Ko's general formulas for wavelets, cosine forms and quadrature, tried on particular masks."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import linear
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.polynomial import ONE
from mwave_exact.algebra.solvers import circle
from mwave_exact.analysis import moments, quadrature, values
from mwave_exact.banks.filter import symbol_of
from mwave_exact.papers import taps
from mwave_exact.papers.findings import brief, equation
from mwave_exact.papers.item import Item, PrintedNumbers, Statement
from mwave_exact.proofs.outcome import PROVED, REFUTED, Outcome

_SYMMETRIC_MASKS = ("cdf:3,1", "cdf:2,2,side=dual", "cdf:3,3,side=dual")
_POINTS = 3  # Of the rule on D4.
_CHEBYSHEV_MOMENTS = 5
_ERROR_LEVELS = 4


def _wavelets_by_2_68() -> list[list[Any]]:
    """The masks 2Q(z) and 2H(1/z) of cdf:2,2, for K(z) = -z."""
    own, dual = taps.symbol("cdf:2,2"), symbol_of(taps.dual_filters("cdf:2,2")[0])
    k = Laurent([-ONE], 1).stretched(2)
    q = dual.reflected().alternated().shifted(-1) * k
    h = own.alternated().shifted(1) / k
    return [taps.window(q, -1, 3), taps.window(h.reflected(), -1, 3)]


def _wavelets() -> list[list[Any]]:
    rows = taps.filters("cdf:2,2")[1], taps.dual_filters("cdf:2,2")[1]
    return [symbol_of(row).between(-1, 4) for row in rows]


def _cosine_forms() -> Iterator[Outcome]:
    for name in _SYMMETRIC_MASKS:
        mask = taps.two_band_mask(name)
        m, order = 2 * mask.start + len(mask.taps) - 1, mask.order
        rest = mask.reduced(order).taps
        text = f"{name}: m = {m} and l = {order}"
        if (m - order) % 2 or list(rest) != list(reversed(rest)):
            yield Outcome(REFUTED, f"{text}, and the other factor is no polynomial in cos omega")
            continue
        s = circle.in_cosine([tap / 2 for tap in rest[len(rest) // 2 :]])
        holds = poly.evaluate(s, ONE) == 1 and poly.evaluate(s, -ONE) != 0
        text += f"; S, by powers of cos omega, is {' '.join(map(brief, s))}"
        yield Outcome(PROVED if holds else REFUTED, text)


def _blurred_powers() -> Iterator[Outcome]:
    """The error vanishes with the N-th derivative, so the two sums agree on lower powers."""
    x = Fraction(1, 2)
    for label, name in (("D4", "db2"), ("D6", "db3")):
        mask = taps.two_band_mask(name)
        phi, reach = values.exact(mask, None, 1, 0), range(len(mask.taps) - 1)
        for power in range(1, mask.order):
            sampled = sum((-k) ** power * phi(x + k) for k in reach)
            blurred = sum(phi(k) * (x - k) ** power for k in reach)
            yield equation(
                f"{label}, f = x^{power}, h = 1, x = {x}: the equation", sampled, blurred
            )


def _chebyshev(degree: int) -> fmpq_poly:
    return fmpq_poly(fmpz_poly.chebyshev_t(degree))


def _in_chebyshevs(polynomial: fmpq_poly) -> list[fmpq]:
    """The coefficients of T_0, T_1, ..."""
    found = []
    for degree in range(polynomial.degree(), -1, -1):
        found.append(polynomial[degree] / _chebyshev(degree)[degree])
        polynomial -= _chebyshev(degree) * found[-1]
    return found[::-1]


def _by_recursion_3_10() -> list[list[Any]]:
    mask = taps.two_band_mask("db2")
    width = len(mask.taps) - 1
    found = [Algebraic(1)]
    for p in range(1, _CHEBYSHEV_MOMENTS):
        total = Algebraic(0)
        for k, tap in enumerate(mask.taps):
            argument = fmpq_poly([fmpq(2 * k, width) - 1, 1]) / 2
            w = _in_chebyshevs(_chebyshev(p)(argument) * 2**p)
            total += tap / 2 * linear.dot(w[:p], found)
        found.append(total / (2**p - 1))
    return [found]


def _gamma_star_by_modified_moments() -> list[list[Any]]:
    """By powers of tau*. Each power's factor in Pi is expanded in the T_i(y), which become M*_i."""
    mask = taps.two_band_mask("db2")
    width = len(mask.taps) - 1
    modified = moments.chebyshev(mask, _POINTS + 1)
    product = math.prod(fmpq_poly([1 - fmpq(2 * k, width), 1]) for k in range(_POINTS))
    factor = fmpq_poly(product)
    coefficients = []
    for j in range(_POINTS + 1):  # Taylor's formula for Pi(y + tau*).
        coefficients.append(linear.dot(_in_chebyshevs(factor), modified))
        factor = factor.derivative() / (j + 1)
    return [coefficients]


def _rescaled_gamma() -> list[Any]:
    """(2/L)^r Gamma(L tau*/2), from the monomial moments."""
    mask = taps.two_band_mask("db2")
    scale = Fraction(2, len(mask.taps) - 1)
    gamma = quadrature.polynomial(mask, _POINTS, Fraction(1))
    return [coefficient * scale ** (_POINTS - j) for j, coefficient in enumerate(gamma)]


def _error_ratios() -> list[Any]:
    """Of the one-point rule on D4, for the integral of f(2^-n (x + l)) phi(x) with l = 2^n."""
    integrals = moments.continuous(taps.two_band_mask("db2"), 4)
    errors = []
    for level in range(_ERROR_LEVELS):
        cube = Laurent([ONE, fmpq(1, 2**level)]) ** 3
        exact = linear.dot(cube.coefficients, integrals)
        errors.append(exact - poly.evaluate(cube.coefficients, integrals[1]))
    return [coarse / fine for coarse, fine in pairwise(errors)]


ITEMS = (
    Item(
        "theorem-2.7",
        "the wavelets of the dual pair of cdf:2,2, with K(z) = -z",
        [
            PrintedNumbers(
                "2Q(z) and 2H(1/z), from z^-1",
                _wavelets_by_2_68,
                _wavelets,
                formula="Q(z) = G(-z) K(z^2)/z and H(z) = z P(-z)/K(z^2)",
            )
        ],
    ),
    Item(
        "cosine-forms",
        "Lemmas 2.5 and 2.6: symmetric masks",
        statements=[
            Statement(
                "a symmetric P is exp(-i m omega/2) cos(omega/2)^l S(cos omega), where m - l is "
                "even, S(1) = 1 and S(-1) is not 0",
                _cosine_forms,
            )
        ],
    ),
    Item(
        "theorem-3.2",
        "samples taken as coefficients",
        statements=[
            Statement(
                "sum_l f(hl) phi(x/h - l) = sum_l phi(l) f(x - hl), but for the terms of f from "
                "degree N on",
                _blurred_powers,
            )
        ],
    ),
    Item(
        "gamma-star",
        "section 3.3.3: the polynomial of the shift, for three points on D4",
        [
            PrintedNumbers(
                "Gamma*, by powers of tau*",
                _gamma_star_by_modified_moments,
                _rescaled_gamma,
                formula="prod_k (y + tau* - a*_k), with each T_i(y) replaced by M*_i",
            )
        ],
        note="The exact values are those of (2/L)^r Gamma(L tau*/2), from the monomial moments.",
    ),
    Item(
        "recursion-3.10",
        "the modified moments of D4",
        [
            PrintedNumbers(
                "M*_0 to M*_4",
                _by_recursion_3_10,
                lambda: moments.chebyshev(taps.two_band_mask("db2"), _CHEBYSHEV_MOMENTS),
                formula="M*_p = sum_(i<p) sum_k h_k w_i(k) M*_i/(2^p - 1), where "
                "2^p T_p((y - 1 + 2k/L)/2) = sum_i w_i(k) T_i(y)",
            )
        ],
        note="The exact values come from the monomial moments, by (3.9).",
    ),
    Item(
        "error-order",
        "(3.12), for the one-point rule on D4 and f = x^3 near 1",
        [
            PrintedNumbers(
                "the error at level n over that at n + 1, for n = 0 to 2",
                "8 8 8",
                _error_ratios,
                formula="a relative error O(2^(-n(q+1))); here q = 2",
            )
        ],
    ),
)
