"""How good a bank is as a set of filters: coding gain and stopband, certified and in dB."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from mwave_exact import limits
from mwave_exact.algebra.fields import linear
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.certified import Certified, enclosed, logarithm
from mwave_exact.algebra.numbers.number import Algebraic, derive
from mwave_exact.algebra.numbers.sources import Cost
from mwave_exact.algebra.polynomial import ZERO, Scalar
from mwave_exact.algebra.precision import to_fmpq
from mwave_exact.algebra.solvers.peak import peak
from mwave_exact.banks.bank import Bank
from mwave_exact.banks.filter import Filter
from mwave_exact.banks.lone import require_wavelets
from mwave_exact.errors import InputError, LimitError, quoted
from mwave_exact.proofs import promises

DEFAULT_RHO = Fraction(19, 20)
_GUARD_BITS = 32


def default_edge(bands: int) -> Fraction:
    """Half a band past the scaling filter's own, in units of pi."""
    return Fraction(3, 2 * bands)


def proper_fraction(value: Any, what: str) -> Fraction:
    """A number strictly between 0 and 1. A float stands for the decimal that it prints as."""
    try:
        text = str(value)
        given = Fraction(text) if "/" in text else Decimal(text)
        is_proper = 0 < given < 1
    except (ValueError, ArithmeticError):
        is_proper = False
    if not is_proper:
        raise InputError(
            f"{what} must lie between 0 and 1, got {quoted(value)}; give one such as 0.9"
        )
    finest = 10**limits.MAX_SETTING_PLACES
    # The size comes first, since Fraction would write out an exponent of any length.
    if given < Fraction(1, finest) or Fraction(given).denominator > finest:
        raise LimitError(
            f"{what} is limited to {limits.MAX_SETTING_PLACES} decimal places, got "
            f"{quoted(value)}; round it"
        )
    return Fraction(given)


def read_settings(rho: object, edge: object) -> tuple[Fraction, Fraction | None]:
    """A user's rho and edge. An edge of None stands for each bank's default."""
    return proper_fraction(rho, "rho"), None if edge is None else proper_fraction(edge, "the edge")


def variance(taps: Sequence[Scalar], rho: fmpq) -> Scalar:
    """sum_jk a_j a_k rho^|j-k|: that of the filter's output, for an AR(1) source of variance 1."""
    total = earlier = ZERO  # At tap k, `earlier` is the sum of a_j rho^(k-j) over j < k.
    for tap in taps:
        total += tap * (tap + 2 * earlier)
        earlier = rho * (earlier + tap)
    return total


def _band_weight(taps: list[Scalar], lengths: tuple[int, int], rho: fmpq) -> list[Scalar]:
    """A band's variance times its synthesis energy.

    The taps start with its analysis row and end with its synthesis row, which have these lengths.
    """
    analysis, synthesis = taps[: lengths[0]], taps[-lengths[1] :]
    return [variance(analysis, rho) * linear.dot(synthesis, synthesis)]


def _weight(analysis: Filter, synthesis: Filter, rho: Fraction) -> Algebraic:
    taps = analysis.taps if analysis is synthesis else analysis.taps + synthesis.taps
    lengths = len(analysis), len(synthesis)
    cost = Cost(operations=3 * len(taps), guard=_GUARD_BITS)
    return derive(_band_weight, taps, lengths, to_fmpq(rho), size=1, cost=cost)[0]


def _normalized_product(weights: list[Scalar]) -> list[Scalar]:
    """Each row of an orthogonal bank has the energy M, and a weight is made of two rows."""
    bands = len(weights)
    return [math.prod(weight / bands**2 for weight in weights)]


def _require_rows(bank: Bank) -> None:
    if not bank.has_finite_sides:
        raise InputError("a coding gain is computed only if the filters and their duals are finite")
    require_wavelets(bank, "have a coding gain")
    bank.check_work(limits.FLOAT_BITS)


def coding_gain(bank: Bank, rho: Fraction = DEFAULT_RHO) -> Certified:
    """-10 log10 of the geometric mean, over the bands, of variance times synthesis energy.

    It is for one level and an AR(1) source with 0 < rho < 1. The dual analyses, as in `decompose`.
    The bank must reconstruct, which `checked_coding_gain` looks into.
    """
    _require_rows(bank)
    weights = [_weight(dual, row, rho) for dual, row in zip(bank.dual.filters, bank.filters)]
    cost = Cost(bank.bands, guard=_GUARD_BITS)
    (product,) = derive(_normalized_product, weights, size=1, cost=cost)
    return Certified(logarithm(product, 10) * Fraction(-10, bank.bands), "coding gain in dB")


def checked_coding_gain(bank: Bank, rho: Fraction) -> Certified:
    """Refuses a bank that enclosures show not to reconstruct: by losing data, it could gain any."""
    _require_rows(bank)
    try:
        promises.check_biorthogonal_rows(bank)
    except promises.BrokenPromise:
        raise InputError(
            "only a bank that reconstructs has a coding gain, and this one does not; give its "
            "duals, or see what `prove` refutes"
        ) from None
    return coding_gain(bank, rho)


def stopband(bank: Bank, edge: Fraction | None = None) -> Certified:
    """The scaling filter's `attenuation`, by default from 1.5 pi/M on."""
    if not bank.is_finite:
        raise InputError("a stopband is computed only for a finite filter")
    return attenuation(bank.scaling.taps, default_edge(bank.bands) if edge is None else edge)


def _total(taps: list[Scalar]) -> list[Scalar]:
    return [sum(taps, ZERO)]


def _attenuation(taps: list[arb], edge: fmpq) -> list[arb]:
    at_dc = abs(sum(taps, arb(0)))
    return [20 * (at_dc / peak(taps, edge)).log() / arb(10).log()]


def _passes_pi_as_dc(taps: Sequence[Algebraic]) -> bool:
    """Whether the taps plainly have one sign and every other one is 0: then both are peaks."""
    places = [k for k, tap in enumerate(taps) if not number.is_plain_zero(tap)]
    return len({k % 2 for k in places}) == 1 and len({taps[k] > 0 for k in places}) == 1


def attenuation(taps: Sequence[Algebraic], edge: Fraction) -> Certified:
    """The least attenuation from edge * pi to pi, relative to DC, for 0 < edge < 1."""
    at_dc = derive(_total, taps, size=1, cost=Cost(len(taps), guard=_GUARD_BITS))[0]
    if not at_dc:
        raise InputError("a stopband is relative to DC, and these taps sum to 0; give a lowpass")
    if _passes_pi_as_dc(taps):
        return Certified(Algebraic(0), "stopband in dB")
    (value,) = enclosed(_attenuation, taps, to_fmpq(edge), operations=len(taps))
    return Certified(value, "stopband in dB")
