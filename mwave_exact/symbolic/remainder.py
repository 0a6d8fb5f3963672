"""R_N with coefficients in Q[M], and the identity that makes it the right polynomial for every M.

With u = 1 - cos(omega), H(u) = (1 - T_M(1 - u))/(M^2 u), and R_N is the first N terms of H^-N.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from math import comb, factorial
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_poly

from mwave_exact import limits
from mwave_exact.algebra import power_series
from mwave_exact.algebra.numbers import sympy_output
from mwave_exact.errors import MWaveError, whole_number
from mwave_exact.families.orthogonal import heller, spectral
from mwave_exact.symbolic.detection import holds_symbols

if TYPE_CHECKING:
    from mwave_exact.symbolic.ring import Expression

_M = fmpq_poly([0, 1])


def haar_spectrum(count: int) -> list[fmpq_poly]:
    """The first coefficients of H in u."""
    return [fmpq_poly(c) for c in spectral.haar_series(_M, count)]


def series(moments: int) -> list[fmpq_poly]:
    """The coefficients of R_N."""
    return power_series.raised(haar_spectrum(moments), -moments, moments)


def _block_ends(r: Sequence[fmpq_poly], i: int) -> fmpq_poly:
    """The coefficient of z^(Mi) in z^N R(u)/(1 - z)^2N, for i >= 1, where u = -(1 - z)^2/2z.

    Term m of R gives (-1/2)^m r_m z^(N-m)/(1 - z)^2(N-m). With d = N - m, the coefficient of z^n
    in z^d/(1 - z)^2d is C(n + d - 1, 2d - 1) = n (n^2 - 1) ... (n^2 - (d-1)^2)/(2d - 1)!.
    """
    n = _M * i
    total, falling = fmpq_poly(), n
    for d in range(1, len(r) + 1):
        m = len(r) - d
        total += r[m] * falling * (fmpq(-1, 2) ** m / factorial(2 * d - 1))
        falling *= n * n - d * d
    return total


def is_orthogonal_for_all_bands(r: Sequence[fmpq_poly]) -> bool:
    """Whether the coefficient of z^(Ml) in M H^N R is 1 at l = 0 and else 0, as an identity in M.

    M^2N H^N R is z^(-MN) (1 - z^M)^2N times the series of `_block_ends`. So that coefficient is a
    sum over the terms of (1 - z^M)^2N, and which of them count does not depend on M. It is
    symmetric in l, and 0 from l = N on.
    """
    moments = len(r)
    ends = {i: _block_ends(r, i) for i in range(1, moments + 1)}
    for lag in range(1 - moments, 1):
        count = moments + lag
        terms = ((-1) ** j * comb(2 * moments, j) * ends[count - j] for j in range(count))
        wanted = _M ** (2 * moments - 1) if lag == 0 else fmpq_poly()
        if sum(terms, fmpq_poly()) != wanted:
            return False
    return True


@lru_cache(maxsize=8)
def proved(moments: int) -> list[fmpq_poly]:
    """`series`, once its identity has been checked."""
    r = series(moments)
    if not is_orthogonal_for_all_bands(r):
        raise MWaveError(f"R_{moments} fails its identity; report this as a fault in mwave-exact")
    return r


def factored(coefficient: fmpq_poly, bands: Expression) -> Expression:
    """A polynomial in M^2, as a product of irreducible polynomials in M^2."""
    import sympy

    content, factors = fmpq_poly(coefficient.coeffs()[::2]).factor()
    written = [
        sympy.Add(*(int(c) * bands ** (2 * k) for k, c in enumerate(factor.coeffs()))) ** power
        for factor, power in factors
    ]
    return sympy_output.rational(content) * sympy.Mul(*written)


def coefficients(bands: object, moments: object) -> list[Expression]:
    """Those of R_N in SymPy, for a user's M: a formula, or a whole number."""
    import sympy

    if isinstance(bands, sympy.Expr) and holds_symbols(bands):
        most = limits.MAX_ANY_BANDS_REMAINDER
        count = whole_number(moments, "N with a symbol for M", 1, most, "give M as a number")
        return [factored(r, bands) for r in proved(count)]
    rationals = spectral.remainder(*heller.check_size(bands, moments))
    return [sympy_output.rational(r) for r in rationals]
