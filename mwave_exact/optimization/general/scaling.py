"""The best scaling filter for a stopband, or for the gain of two bands, and a bound on them all."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from flint import acb, acb_poly, fmpq, fmpq_poly

from mwave_exact import progress
from mwave_exact.algebra.numbers.certified import Certified, logarithm
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.polynomial import ONE, ZERO
from mwave_exact.algebra.precision import midpoint, to_fmpq, to_fraction, working_precision
from mwave_exact.errors import LimitError
from mwave_exact.optimization.general import power_spectra
from mwave_exact.optimization.general.power_spectra import Affine, PowerSpectra
from mwave_exact.optimization.general.programme import Constraint, Programme
from mwave_exact.optimization.request import GAIN, DesignRequest

_REFINEMENTS = 3
# R is kept above a part of its size on the grid, so that it stays above 0 between the points.
_MARGINS = [1e-5 * 4**k for k in range(7)]


class _Optimum(NamedTuple):
    remainder: fmpq_poly  # Positive on [-1, 1].
    binding: list[Constraint]  # At the optimum without a margin.


def _spectra(request: DesignRequest) -> PowerSpectra:
    return PowerSpectra(request.bands, request.length, request.moments)


def _negated(function: Affine) -> Affine:
    return [-x for x in function]


@lru_cache(maxsize=2)
def _optimum(request: DesignRequest) -> _Optimum:
    """The linear programme's solution, at the least margin that leaves R no root in [-1, 1]."""
    spectra = _spectra(request)
    is_for_gain = request.objective == GAIN
    goal = _negated(spectra.variance(to_fmpq(request.rho))) if is_for_gain else request.edge
    programme = Programme(spectra, goal)
    programme.settle()
    for _ in range(_REFINEMENTS):
        programme.refine()
        programme.solve()
    binding = programme.binding
    for margin in _MARGINS:
        programme.refine()
        programme.solve(margin)
        remainder = spectra.remainder(programme.coefficients())
        on_axis = [x.real for x in _roots(remainder, 64) if x.imag.contains(0)]
        if all(x < -1 or x > 1 for x in on_axis):
            return _Optimum(remainder, binding)
    raise LimitError(
        "a power spectrum must be positive, and the search found none that is; ask for another "
        "length or edge"
    )


def _roots(remainder: fmpq_poly, bits: int) -> list[acb]:
    progress.announce("factoring the spectrum")
    with working_precision(bits):
        counted: Any = remainder.complex_roots()
    return [x for x, count in counted for _ in range(count)]


def best_taps(request: DesignRequest, bits: int) -> list[Fraction]:
    """Those of the minimum-phase factor of the best spectrum, to about so many bits."""
    bands, bits = request.bands, bits + 4 * request.length
    roots = _roots(_optimum(request).remainder, bits)
    with working_precision(bits):
        # Of the two z with (z + 1/z)/2 = x, this is the one outside the unit circle.
        zeros = [x * (1 + (1 - x**-2).sqrt()) for x in (root.mid() for root in roots)]
        symbol = acb_poly.from_roots(zeros) * acb_poly([1] * bands) ** request.moments
        taps = [to_fraction(midpoint((bands * tap / symbol(1)).real)) for tap in symbol.coeffs()]
    return taps + [Fraction(0)] * (request.length - len(taps))


def bound(request: DesignRequest) -> Certified | None:
    """In dB, what no two-band bank of that length and N exceeds. None unless that is proved."""
    progress.announce("proving a bound")
    spectra, binding = _spectra(request), _optimum(request).binding
    if request.objective == GAIN:
        return _gain_bound(spectra, to_fmpq(request.rho), binding)
    peak = [*[ZERO] * len(spectra.terms), ONE]  # It is one more unknown, after the c_n.
    least_peak = _floor(peak, [_with_peak(spectra, constraint) for constraint in binding])
    return None if least_peak is None or least_peak <= 0 else _decibels(least_peak, -10)


def _with_peak(spectra: PowerSpectra, constraint: Constraint) -> Affine:
    remainder = spectra.remainder_at(constraint.x)
    if not constraint.is_ceiling:
        return [*remainder, ZERO]
    weight = spectra.weight(constraint.x)
    return [*(-weight * term for term in remainder), ONE]


def _gain_bound(spectra: PowerSpectra, rho: fmpq, binding: list[Constraint]) -> Certified | None:
    """The two variances are 1 + d and 1 - d, so the gain is -5 log10(1 - d^2).

    A filter that passes mostly high frequencies has a gain too, so d is bounded on both sides.
    """
    variance = spectra.variance(rho)
    lowest = Programme(spectra, variance)
    lowest.settle()
    least = _floor(variance, [spectra.remainder_at(x) for x, _ in lowest.binding])
    minus_most = _floor(_negated(variance), [spectra.remainder_at(x) for x, _ in binding])
    if least is None or minus_most is None:
        return None
    spread = max(1 - least, -minus_most - 1)
    return _decibels(1 - spread**2, -5) if spread < 1 else None


def _floor(cost: Affine, constraints: list[Affine]) -> fmpq | None:
    weights = power_spectra.multipliers(cost, constraints)
    return None if weights is None else power_spectra.proved_floor(cost, constraints, weights)


def _decibels(value: fmpq, factor: int) -> Certified:
    return Certified(factor * logarithm(Algebraic(to_fraction(value)), 10), "bound in dB")
