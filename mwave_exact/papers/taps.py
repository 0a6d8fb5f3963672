"""The one way from an item to a bank. Only taps pass, and nothing that a construction promises."""

from __future__ import annotations

from typing import Any

from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import field
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.solvers import circle
from mwave_exact.analysis.mask import Mask
from mwave_exact.banks.bank import Facts
from mwave_exact.banks.filter import Filter, symbol_of
from mwave_exact.families import registry
from mwave_exact.papers.findings import DerivationError


def scaling(name: str) -> Filter:
    return registry.build(name).scaling


def filters(name: str) -> tuple[Filter, ...]:
    return registry.build(name).filters


def dual_filters(name: str) -> tuple[Filter, ...]:
    return registry.build(name).dual.filters


def symbol(name: str) -> Laurent:
    """The sum of a[0,k] z^k, which is M at z = 1."""
    return symbol_of(scaling(name))


def spline_name(bands: int, degree: int) -> str:
    """The quickest bank to build whose scaling function is that B-spline."""
    return f"spline:{bands},{degree},moments=1"


def mask(taps: Laurent, bands: int) -> Mask:
    """A mask with no stored facts, so that its order and its moments are computed."""
    total = Algebraic(taps.total())
    if total != bands:
        raise DerivationError(f"a mask must sum to {bands}, and this one sums to {total}")
    return Mask(taps.map(Algebraic), bands, Facts())


def quotient(dividend: Laurent, divisor: Laurent) -> Laurent:
    """The quotient of two polynomials, of which the second must divide the first."""
    leading = divisor.coefficients[-1]
    monic = poly.made_monic(divisor.coefficients)
    whole, remainder = poly.divide(dividend.coefficients, monic)
    if not all(map(field.is_zero, remainder)):
        raise DerivationError("a scaling filter lacks a factor that its vanishing moments need")
    return Laurent([term / leading for term in whole], dividend.start - divisor.start)


def cofactor(name: str, bands: int, moments: int) -> Laurent:
    """The Q with Q(1) = 1 for which the symbol is M ((1 + ... + z^(M-1))/M)^moments Q."""
    return quotient(symbol(name) / bands, Laurent.box(bands) ** moments)


def squared_modulus(polynomial: Laurent) -> list[Any]:
    """On the unit circle, by powers of x = cos(omega)."""
    return circle.in_cosine(polynomial.lags())


def window(polynomial: Laurent, first: int, last: int) -> list[Any]:
    """The coefficients of z^first to z^last, outside which there must be none."""
    for power, coefficient in polynomial.items():
        if not first <= power <= last and Algebraic(coefficient) != 0:
            raise DerivationError(f"a term in z^{power} lies outside z^{first} to z^{last}")
    return polynomial.between(first, last + 1)


def two_band_mask(name: str) -> Mask:
    return mask(symbol(name), 2)


def haar_spectrum(bands: int) -> list[Any]:
    """H(x), the squared modulus of Haar's scaling filter over M^2."""
    return squared_modulus(symbol(f"heller:{bands},1") / bands)
