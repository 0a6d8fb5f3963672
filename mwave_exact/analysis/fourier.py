"""The Fourier transforms of phi and the wavelets, by the infinite product.

With m_s(t) = sum_k a[s,k] exp(-ikt)/M, that of row s is m_s(omega/M) times the product of
m_0(omega/M^j) over j >= 2. No enclosure shows that a number is 0, so zeros are found exactly first.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import acb, acb_poly, arb, fmpq

from mwave_exact import limits
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import linear, radicals
from mwave_exact.algebra.laurent import Laurent, packed, unpacked
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.certified import enclosed
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.precision import doubling, magnitude, precision, working_precision
from mwave_exact.analysis.mask import Mask, trimmed
from mwave_exact.analysis.report import checked_row, wavelet_row
from mwave_exact.banks.bank import Bank, Facts
from mwave_exact.banks.filter import Filter
from mwave_exact.banks.infinite import IdealFilter, RationalFilter
from mwave_exact.banks.symmetry import kind_and_centre
from mwave_exact.errors import InputError, LimitError

_ZERO, _ONE = Algebraic(0), Algebraic(1)
_QUARTER_TURN = fmpq(1, 2)
_TYPICAL_FACTORS = 400


class Frequency(NamedTuple):
    """`value` radians, or if `is_turn` that rational multiple of pi."""

    value: Algebraic
    is_turn: bool

    def over(self, divisor: int) -> Frequency:
        return Frequency(self.value / divisor, self.is_turn)

    @property
    def turn(self) -> fmpq:
        """omega/pi, if `is_turn`."""
        found = number.normal_form(self.value)
        assert isinstance(found, fmpq)
        return found

    def enclosure(self, bits: int) -> arb:
        with working_precision(bits):
            return number.enclosure(self.value, bits) * (arb.pi() if self.is_turn else 1)


class Product(NamedTuple):
    """What a transform is made of. `row` is None for phi.

    The rows of a rational bank are these over E(z^M), where E is the `denominator`.
    """

    mask: Mask
    row: Laurent | None
    denominator: Laurent

    @classmethod
    def of(cls, bank: Bank, row: int) -> Product:
        scaling = bank.scaling
        if not isinstance(scaling, RationalFilter):
            return cls(Mask.of(bank), wavelet_row(bank, row), Laurent([_ONE]))
        chosen = bank.filters[row]
        assert isinstance(chosen, RationalFilter)
        denominator = Laurent.symmetric(scaling.lags)
        unit = 1 / sum(denominator, _ZERO)
        taps = trimmed(scaling.numerator) * unit
        if sum(taps, _ZERO) != bank.bands:
            raise InputError(
                f"a scaling filter must sum to M = {bank.bands} to define a function, and that of "
                f"{bank.name} does not; check the taps that it is dual to"
            )
        wavelet = trimmed(chosen.numerator) * unit if row else None
        return cls(Mask(taps, bank.bands, Facts()), wavelet, denominator * unit)

    @property
    def first(self) -> Laurent:
        """The taps of the first factor."""
        return self.mask.symbol if self.row is None else self.row


def _response(taps: Laurent, t: arb) -> acb:
    """sum_k taps[k] exp(-ikt)"""
    return acb_poly(taps.coefficients)(acb(0, -t).exp()) * acb(0, -t * taps.start).exp()


def _quiet_radius(taps: Laurent, bands: int) -> arb:
    """An r such that |m_0(t) - 1| <= |t|/r for complex |t| <= r.

    With R the largest |k|, |exp(-ikt) - 1| <= 2 R |t| as long as R |t| <= 1.
    """
    reach = max(abs(taps.start), abs(taps.stop - 1), 1)
    return (bands / (2 * reach * sum((abs(tap) for tap in taps), arb(0)))).lower()


def _taylor_series(taps: Laurent, bands: int, count: int) -> list[arb]:
    """The first c_n of the product as a series in -it, from F(Mt) = m_0(t) F(t)."""
    of_mask, terms = [], [tap / bands for tap in taps]
    for n in range(1, count):
        terms = [term * k / n for k, term in enumerate(terms, taps.start)]
        of_mask.append(sum(terms, arb(0)))
    series = [arb(1)]
    for n in range(1, count):
        series.append(linear.dot(of_mask[:n], series[::-1]) / (bands**n - 1))
    return series


def _infinite_product(taps: Laurent, bands: int, t: arb) -> acb:
    """The product of m_0(t/M^j) over j >= 1: factors until t is small, and a series for the rest.

    Within the quiet radius r the product is below exp(1/M + 1/M^2 + ...) < 3. So by Cauchy's
    estimate, the terms from n on add up to less than 6 (|t|/r)^n if |t| <= r/2.
    """
    if not (t.is_finite() and all(tap.is_finite() for tap in taps)):
        return acb(arb("nan"), arb("nan"))
    radius, bits = _quiet_radius(taps, bands), precision()
    bits_per_term = math.isqrt(bits)
    product = acb(1)
    while magnitude(t / radius) > -bits_per_term:
        t /= bands
        product *= _response(taps, t) / bands
    # The imaginary part may begin with a late term, so the error is relative to |t|^2 as well.
    count = bits // bits_per_term + 3
    error = arb(0, (6 * abs(t / radius).upper() ** count).upper())
    series: acb = poly.evaluate(_taylor_series(taps, bands, count), acb(0, -t))
    return product * (series + acb(error, error))


def _transformed(
    data: list[arb], shapes: tuple[range, ...], bands: int, is_turn: bool
) -> list[arb]:
    """From omega, then the first factor, the mask and the denominator on these indices."""
    omega = data[0] * arb.pi() if is_turn else data[0]
    first, mask, lags = unpacked(data[1:], shapes)
    t = omega / bands
    value = _response(first, t) / bands * _infinite_product(mask, bands, t)
    if len(lags.coefficients) > 1:
        value /= _infinite_product(lags * bands, bands, omega * bands).real
    return [value.real, value.imag]


def _folded(
    terms: Sequence[tuple[fmpq, Algebraic]], t: Frequency, is_sine: bool
) -> dict[fmpq, Algebraic]:
    """The sum of b cos(kt), or of b sin(kt), with like terms collected and zero terms dropped.

    For a turn each key is the angle of a cosine, over pi and below 1/2. Otherwise it is |k|.
    """
    weights: dict[fmpq, Algebraic] = defaultdict(Algebraic)
    for k, weight in terms:
        if t.is_turn:
            angle = k * t.turn - (_QUARTER_TURN if is_sine else 0)
            half_turns = (angle + _QUARTER_TURN).floor()
            if (key := abs(angle - half_turns)) != _QUARTER_TURN:
                weights[key] += -weight if half_turns % 2 else weight
        elif k or not is_sine:
            weights[abs(k)] += -weight if is_sine and k < 0 else weight
    return weights


def _is_zero_sum(terms: Sequence[tuple[fmpq, Algebraic]], t: Frequency, is_sine: bool) -> bool:
    """Whether the sum of b cos(kt), or of b sin(kt), over the terms (k, b) is 0. t is not 0."""
    weights = _folded(terms, t, is_sine)
    if not t.is_turn:  # By Lindemann's theorem, these are independent over the algebraic numbers.
        return not any(weights.values())
    for bits in doubling(128, limits.MAX_SEPARATION_BITS):
        with working_precision(bits):
            balls = (number.enclosure(b, bits) * arb.cos_pi_fmpq(x) for x, b in weights.items())
            if not sum(balls, arb(0)).contains(0):
                return False
    cosines = (b * Algebraic(radicals.cosine(x)) for x, b in weights.items() if b)
    try:
        return not sum(cosines, _ZERO)
    except LimitError:
        raise LimitError(
            "at this multiple of pi a factor of the transform is below "
            f"2^-{limits.MAX_SEPARATION_BITS}, in a field too large to tell whether it is 0; ask "
            "at an omega farther from the zeros of the transform"
        ) from None


def _terms(taps: Laurent, shift: fmpq) -> list[tuple[fmpq, Algebraic]]:
    return [(k + shift, tap) for k, tap in taps.items()]


def _factors(product: Product, omega: Frequency) -> Iterator[tuple[Laurent, Frequency]]:
    """The taps and the argument of each factor that is not known to be near 1."""
    mask = product.mask
    t = omega.over(mask.bands)
    yield product.first, t
    with working_precision(64):
        radius = _quiet_radius(mask.symbol.map(lambda x: number.enclosure(x, 64)), mask.bands)
    while not t.enclosure(64).abs_upper() < radius:
        t = t.over(mask.bands)
        yield mask.symbol, t


def _has_zero_factor(product: Product, omega: Frequency) -> bool:
    if not omega.is_turn:  # exp(-it) is transcendental, so it is no root of a filter.
        return not any(product.first)
    mask = product.mask
    factors = list(_factors(product, omega))
    if mask.facts.orthogonal:
        # Row 0 is 0 at each M-th root of unity but 1, and the others are 0 at 1, in any field.
        for taps, t in factors:
            is_root_of_unity, is_one = (t.turn * mask.bands / 2).q == 1, (t.turn / 2).q == 1
            if is_one if taps is product.row else is_root_of_unity and not is_one:
                return True
    return any(
        all(_is_zero_sum(_terms(taps, fmpq(0)), t, is_sine) for is_sine in (False, True))
        for taps, t in factors
    )


def _zero_parts(product: Product, omega: Frequency) -> list[bool]:
    """Whether the real part, and the imaginary part, is found to be 0.

    If phi is symmetric about c, its transform is exp(-ict) times a real number. The first factor
    and that exponential then give the phase.
    """
    if _has_zero_factor(product, omega):
        return [True, True]
    mask = product.mask
    if kind_and_centre(Filter(mask.taps, mask.start))[0] != "symmetric":
        return [False, False]
    centre = fmpq(2 * mask.start + len(mask.taps) - 1, 2 * (mask.bands - 1))
    terms, t = _terms(product.first, centre), omega.over(mask.bands)
    return [_is_zero_sum(terms, t, is_sine) for is_sine in (False, True)]


def _ideal(row: int, omega: Frequency) -> Algebraic:
    """1 between row pi and (row + 1) pi, 0 outside, and the mean of the two at a jump."""
    if not omega.value:
        return _ZERO if row else _ONE
    if omega.is_turn:
        turn = abs(omega.turn)
        return _ONE / 2 if turn in (row, row + 1) else Algebraic(int(row < turn < row + 1))
    for bits in doubling():
        with working_precision(bits):
            band = (abs(omega.enclosure(bits)) / arb.pi()).floor().unique_fmpz()
        if band is not None:
            return Algebraic(int(band == row))
    raise AssertionError("unreachable")


def transform(bank: Bank, omega: Frequency, row: object) -> tuple[Algebraic, Algebraic]:
    """The real and the imaginary part for that row. Only 0 and a few others have normal forms."""
    index = checked_row(bank, row)
    size_bits = magnitude(omega.enclosure(64))
    if size_bits > limits.MAX_FREQUENCY_BITS:
        raise LimitError(
            f"omega is limited to 2^{limits.MAX_FREQUENCY_BITS} in size, and this one is about "
            f"2^{size_bits}; ask for a smaller one"
        )
    if isinstance(bank.scaling, IdealFilter):
        return _ideal(index, omega), _ZERO
    product = Product.of(bank, index)
    mask = product.mask
    mask.check_promises()
    if not omega.value:
        if product.row is None:
            return _ONE, _ZERO
        return _ZERO if mask.facts.orthogonal else sum(product.row, _ZERO) / mask.bands, _ZERO
    taps, shapes = packed([product.first, mask.symbol, product.denominator])
    data = [omega.value, *taps]
    # A factor for each bit of omega, and about this many more at high precision.
    operations = 4 * (max(size_bits, 0) + _TYPICAL_FACTORS) * (len(data) + _TYPICAL_FACTORS)
    real, imaginary = enclosed(
        _transformed, data, shapes, mask.bands, omega.is_turn, size=2, operations=operations
    )
    real_is_zero, imaginary_is_zero = _zero_parts(product, omega)
    return _ZERO if real_is_zero else real, _ZERO if imaginary_is_zero else imaginary
