"""Correct rounding (nearest, ties to even) to decimal digits or to a binary format."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import arb, fmpq, fmpz

from mwave_exact import limits, progress
from mwave_exact.algebra.numbers import decide, sources
from mwave_exact.algebra.numbers.sources import Value
from mwave_exact.algebra.precision import divided_up, doubling, magnitude, working_precision
from mwave_exact.errors import InputError, LimitError, one_of

_SPARE_BITS = 24
# Precisions are multiples of this, so that nearby requests share their enclosures.
_BITS_STEP = 32
_HALF = arb(0.5)
_Rounded = tuple[fmpz, int]  # A significand and an exponent.
_RoundingRule = Callable[[fmpz, fmpz], _Rounded]  # From p and q > 0 to p/q, rounded.


class BinaryFormat(NamedTuple):
    precision: int
    least_exponent: int  # Of the smallest subnormal number.
    overflow_exponent: int


BINARY_FORMATS = {
    "float16": BinaryFormat(11, -24, 16),
    "float32": BinaryFormat(24, -149, 128),
    "float64": BinaryFormat(53, -1074, 1024),
}
INTEGER_WIDTHS = {"int16": 16, "int32": 32}


def dtype_name(dtype: object) -> str:
    """'float16', 'float32' or 'float64', from that name, a NumPy type or `float`."""
    if dtype is float:
        return "float64"
    name = getattr(dtype, "__name__", None) or getattr(dtype, "name", dtype)
    if isinstance(name, str) and name in INTEGER_WIDTHS:
        raise InputError(
            f"dtype must be one of {', '.join(BINARY_FORMATS)}, got {name!r}, which needs a "
            f"scale; use `mwave export NAME --dtype {name} -o FILE.npz`"
        )
    return one_of(name, "dtype", BINARY_FORMATS)


def digits_to_bits(digits: int) -> int:
    """Enough bits for that many decimal digits: log2(10) is just under 3.322."""
    return digits * 3322 // 1000 + 1


def to_decimals(values: Sequence[Value], digits: int) -> list[Decimal]:
    """Each value to that many significant digits."""
    digits = limits.check_digits(digits)
    bits = _prepare(values, digits_to_bits(digits))

    def rule(p: fmpz, q: fmpz) -> _Rounded:
        return _decimal(p, q, digits)

    with working_precision(bits):
        rounded = [
            _plainly_decimal(value.enclosure(bits), digits, bits) or _round(value, bits, rule)
            for value in values
        ]
    return [Decimal(f"{significand}E{exponent}") for significand, exponent in rounded]


@lru_cache(maxsize=256)
def _enclosed_power_of_ten(exponent: int, bits: int) -> arb:
    with working_precision(bits):
        return arb(10) ** exponent


def _plainly_decimal(ball: arb, digits: int, bits: int) -> _Rounded | None:
    """The quick way for a ball that is clear of 0, of ties and of powers of ten. Else None."""
    size = abs(float(ball))
    if not 0 < size < math.inf:
        return None
    exponent = math.floor(math.log10(size)) - digits + 1  # A guess, which the last line checks.
    raised = ball * _enclosed_power_of_ten(-exponent, bits) + _HALF
    significand = None if raised.contains_integer() else raised.floor().unique_fmpz()
    if significand is None:
        return None
    has_the_digits = _power_of_ten(digits - 1) < abs(significand) < _power_of_ten(digits)
    return (significand, exponent) if has_the_digits else None


def to_places(value: Value, places: int) -> Decimal:
    """Rounded to that many places after the point."""
    ball = value.enclosure(64)
    whole_bits = max(magnitude(ball), 0) if ball.is_finite() else 0

    def rule(p: fmpz, q: fmpz) -> _Rounded:
        return _nearest(p * _power_of_ten(places), q), -places

    ((significand, exponent),) = _round_all([value], whole_bits + digits_to_bits(places), rule)
    return Decimal(f"{significand}E{exponent}")


def to_fixed(values: Sequence[Value], fraction_bits: int) -> list[int]:
    """The integer nearest to each value times 2^fraction_bits."""
    up, down = max(fraction_bits, 0), max(-fraction_bits, 0)
    rounded = _round_all(values, up, lambda p, q: (_nearest(p << up, q << down), -fraction_bits))
    return [int(significand) for significand, _ in rounded]


def to_floats(values: Sequence[Value], dtype: str = "float64") -> list[float]:
    """Python floats that hold exactly the nearest numbers of that format."""
    precision, least, overflow = BINARY_FORMATS[dtype]
    floats = []
    for significand, exponent in to_binary(values, precision, least):
        if significand.bit_length() + exponent > overflow:
            raise LimitError(
                f"{dtype} holds numbers below 2^{overflow}, and one here is about "
                f"2^{significand.bit_length() + exponent}; ask for a wider type or for digits"
            )
        floats.append(math.ldexp(int(significand), exponent))
    return floats


def to_binary(values: Sequence[Value], precision: int, least: int | None = None) -> list[_Rounded]:
    """Each value as a significand of `precision` bits and an exponent not below `least`."""
    return _round_all(values, precision, lambda p, q: _binary(p, q, precision, least))


def _round_all(values: Sequence[Value], bits: int, rule: _RoundingRule) -> list[_Rounded]:
    """Each value rounded by a rule that keeps about `bits` bits, if the work is within limits."""
    bits = _prepare(values, bits)
    return [_round(value, bits, rule) for value in values]


def _prepare(values: Sequence[Value], bits: int) -> int:
    """The precision to start from, if that many bits are to be kept. The sources are run at it."""
    limits.check_output(len(values), bits)
    bits = divided_up(bits + _SPARE_BITS, _BITS_STEP) * _BITS_STEP
    limits.check_work(
        sources.estimated_seconds(values, bits), "ask for fewer digits or for a lower order"
    )
    # Deepest first: they need the shared sources at the highest precision.
    for source in sorted({v.source for v in values if v.source}, key=lambda s: -s.depth):
        source.enclosures(bits)
    progress.announce("rounding")
    return bits


def _round(value: Value, first_bits: int, rule: _RoundingRule) -> _Rounded:
    """The value rounded by the rule, from ever tighter enclosures until one settles it."""
    if value.source is None and isinstance(value.offset, fmpq):
        return rule(value.offset.p, value.offset.q)
    # Only a rational can sit on a tie or on zero, where no enclosure ever settles the matter.
    patience = max(limits.MAX_SEPARATION_BITS, 2 * first_bits)
    if value.source and value.source.degree <= 2 and not value.source.blocker:
        patience = first_bits  # Forms in so small a field cost less than such enclosures.
    irrational = False
    for bits in doubling(first_bits):
        if (settled := _round_ball(value.enclosure(bits), rule)) is not None:
            return settled
        if not irrational and (bits >= patience or decide.is_cheap(value)):
            if (rational := _as_rational(value, bits)) is not None:
                return rule(rational.p, rational.q)
            irrational = True
    raise AssertionError("unreachable")


def _as_rational(value: Value, bits: int) -> fmpq | None:
    """For a value whose enclosures, up to that many bits, all held 0 or a tie."""
    try:
        return decide.as_rational(value)
    except LimitError:
        raise LimitError(
            f"undecided: to {bits} bits a number is 0 or midway between two roundings, and its "
            "field is too large to tell whether it is exactly so; compare it with a bound instead"
        ) from None


def _round_ball(ball: arb, rule: _RoundingRule) -> _Rounded | None:
    """What the whole ball rounds to, or None. Rounding is monotonic, so its ends decide."""
    if not ball.is_finite():
        return None
    centre, exponent = ball.mid().man_exp()
    radius, radius_exponent = ball.rad().man_exp()
    # Write both as integers over one power of 2.
    shift = min(int(exponent), int(radius_exponent), 0)
    centre, radius = centre << int(exponent - shift), radius << int(radius_exponent - shift)
    unit = fmpz(1) << -shift
    low = rule(centre - radius, unit)
    return low if low == rule(centre + radius, unit) else None


def _nearest(numerator: fmpz, denominator: fmpz) -> fmpz:
    """The integer nearest to the fraction, and the even one at a tie."""
    quotient, remainder = divmod(numerator, denominator)
    twice = remainder << 1
    if twice > denominator or (twice == denominator and quotient % 2):
        return quotient + 1
    return quotient


@lru_cache(maxsize=8)
def _power_of_ten(exponent: int) -> fmpz:
    return fmpz(10) ** exponent


def _decimal(p: fmpz, q: fmpz, digits: int) -> _Rounded:
    """p/q as significand * 10^exponent, with that many digits in the significand."""
    if not p:
        return fmpz(0), 0
    # Start at or below the true exponent, and go up until the digits fit.
    log2_below = p.bit_length() - q.bit_length() - 1
    log10_below = math.floor(log2_below * math.log10(2) - 1e-6)  # Less the float's own error.
    exponent = log10_below - digits + 1
    while True:
        scale = _power_of_ten(abs(exponent))
        significand = _nearest(p, q * scale) if exponent > 0 else _nearest(p * scale, q)
        if abs(significand) < _power_of_ten(digits):
            return significand, exponent
        exponent += 1


def _binary(p: fmpz, q: fmpz, precision: int, least: int | None) -> _Rounded:
    """p/q as significand * 2^exponent, with the lowest exponent allowed at which it fits."""
    exponent = p.bit_length() - q.bit_length() - precision
    if least is not None:
        exponent = max(exponent, least)
    while True:
        significand = _nearest(p, q << exponent) if exponent > 0 else _nearest(p << -exponent, q)
        if significand.bit_length() <= precision:
            return significand, (exponent if significand else 0)
        exponent += 1


def rounded_up(bound: Fraction, digits: int) -> Decimal:
    """The least decimal of that many digits that is not below the bound, and so is one too."""
    context = Context(digits, ROUND_CEILING, Emin=-(10**9))
    return context.divide(bound.numerator, bound.denominator)


def decimal_text(number: Decimal) -> str:
    """Plain notation for ordinary sizes, 1.5e-7 otherwise, and '0' for zero."""
    if not number:
        return "0"
    # "g" is plain too, unless that would need zeros which are not significant.
    return format(number, "g" if number.adjusted() >= -4 else "e")


def float_text(number: float) -> str:
    """The shortest text that reads back as the float, and '0' for either zero."""
    return repr(number) if number else "0"
