"""The polyphase matrix of any finite rows: its determinant, and the duals that invert it."""

from __future__ import annotations

import math
from collections.abc import Sequence

from flint import fmpq_poly, fmpz, fmpz_poly

from mwave_exact import limits, progress
from mwave_exact.algebra import circle, elimination, field, linear, number
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.polynomial import ONE, ZERO
from mwave_exact.banks.filter import Filter, filter_of, span, symbol_of
from mwave_exact.banks.infinite import RationalFilter
from mwave_exact.errors import InputError, LimitError

_MAX_DETERMINANT_DEGREE = 400


def phases(symbol: Laurent, bands: int) -> list[Laurent]:
    return [symbol.phase(residue, bands) for residue in range(bands)]


def inverted(rows: Sequence[Filter]) -> tuple[Laurent, list[list[Laurent]]]:
    """The determinant and the adjugate of A(w)[s,j] = sum_l a[s,Ml+j] w^l."""
    bands, degree = len(rows), number.field_degree(linear.flat([row.taps for row in rows]))
    limits.check_degree(degree, limits.MAX_DIVISION_DEGREE, "inverting these rows")
    blocks = len(span(rows)) // bands + 2
    each = 2e-5 + (1e-6 if degree == 1 else 2e-6 * blocks * degree) * blocks * bands
    limits.check_work(bands**4 * each * (1 + blocks / 200), "give fewer bands or shorter rows")
    progress.announce("inverting the polyphase matrix")
    matrix = [phases(symbol_of(row), bands) for row in rows]
    determinant, adjugate = elimination.determinant_and_adjugate(matrix)
    return determinant.trimmed(field.is_zero), adjugate


def duals(rows: Sequence[Filter]) -> list[Filter]:
    """Finite if the determinant is a monomial, else rational."""
    bands, (determinant, adjugate) = len(rows), inverted(rows)
    if not determinant.coefficients:
        raise InputError("rows with duals are independent, and these are not; check the taps")
    size = len(determinant.coefficients)
    # Times the determinant's mirror image, or a power of w, the denominator is symmetric.
    cofactor = Laurent([ONE], -determinant.start - size // 2)
    mirrored = zip(determinant, determinant.coefficients[::-1])
    if size % 2 == 0 or not all(field.is_zero(a - b) for a, b in mirrored):
        cofactor = determinant.reflected()
    if not field.is_zero(at_one := determinant.total() * cofactor.total()):
        cofactor /= at_one
    denominator, scale = determinant * cofactor, cofactor * bands
    tops = [
        filter_of(Laurent.interleaved([(scale * x).reflected() for x in column]), bands)
        for column in linear.transposed(adjugate)
    ]
    if size == 1:
        return tops
    if denominator.stop > _MAX_DETERMINANT_DEGREE:
        raise LimitError(
            f"rational duals are limited to a denominator of degree {_MAX_DETERMINANT_DEGREE}, "
            f"and this one has {denominator.stop - 1}; give shorter rows"
        )
    lags = [number.from_exact(c) for c in denominator.between(0, denominator.stop)]
    least, greatest = circle.sign_range(lags)
    if least <= 0 <= greatest:
        raise InputError(
            "stable duals need a polyphase determinant with no zero on the unit circle, and this "
            "one has a zero there; change the wavelet rows"
        )
    return [RationalFilter(top, lags) for top in tops]


def _symmetric_zeros(symbol: Laurent, bands: int) -> list[poly.Scalar]:
    """The greatest C for which C(z^M) divides the symbol."""
    common: list[poly.Scalar] = []
    for part in phases(symbol, bands):
        if coefficients := part.trimmed(field.is_zero).coefficients:
            common = poly.extended_gcd(common, poly.made_monic(coefficients), field.is_zero)[0]
    return common


def _cycle(symbol: Laurent, bands: int) -> list[poly.Scalar]:
    """A cyclotomic C for which C(z^M)/C(z) divides the symbol, or else 1."""
    room = (len(symbol.coefficients) - 1) // (bands - 1)
    for order in range(2, 6 * room):
        if math.gcd(order, bands) == 1 and fmpz(order).euler_phi() <= room:
            factor = Laurent(fmpq_poly(fmpz_poly.cyclotomic(order)).coeffs())
            divisor = (factor.stretched(bands) / factor).coefficients
            if all(map(field.is_zero, poly.divide(symbol.coefficients, divisor)[1])):
                return factor.coefficients
    return [ONE]


def minimal_support(symbol: Laurent, bands: int) -> tuple[Laurent, Laurent]:
    """The shortest mask with the same span of translates, and C with phi = sum C_k phi_min(x-k)."""
    total = Laurent([ONE])
    while True:
        common = _symmetric_zeros(symbol, bands)
        if len(common) == 1 and len(common := _cycle(symbol, bands)) == 1:
            return symbol, total
        factor = Laurent(common) / sum(common, ZERO)
        symbol, total = symbol * factor / factor.stretched(bands), total * factor
