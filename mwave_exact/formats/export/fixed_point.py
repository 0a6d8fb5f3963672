"""Taps as integers times a power of 2, and the exact error that this causes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpz_mat, fmpz_poly

from mwave_exact import limits
from mwave_exact.algebra.numbers import rounding
from mwave_exact.algebra.numbers.sources import Value
from mwave_exact.algebra.precision import divided_up
from mwave_exact.errors import InputError, LimitError, counted, whole_number

Rows = Sequence[Sequence[int]]
_DIGITS_OF_A_BOUND = 3
# Room for a signed sum of up to 2^31 products of two int32s.
_SLOT_BYTES = 12
_SLOT = 1 << 8 * _SLOT_BYTES


class FixedPoint(NamedTuple):
    """What a file of integer taps says about them."""

    fraction_bits: int
    error: str  # An upper bound, in decimal.
    has_wavelets: bool

    @property
    def error_name(self) -> str:
        return "reconstruction_error" if self.has_wavelets else "orthogonality_error"

    @property
    def error_as_float(self) -> float:
        """Still an upper bound."""
        nearest = float(self.error)
        return nearest if nearest >= Fraction(self.error) else math.nextafter(nearest, math.inf)

    def notes(self) -> list[str]:
        bits = self.fraction_bits
        scale = f"{counted(bits, 'fraction bit')}: each entry is a tap times 2^{bits}"
        if self.has_wavelets:
            return [scale, f"reconstruction error at most {self.error} of the largest input sample"]
        return [
            scale,
            f"orthogonality error at most {self.error}; a reconstruction error needs the wavelets",
        ]


def to_integers(values: Sequence[Value], dtype: str, asked: int | None) -> tuple[list[int], int]:
    """The values times 2^B, correctly rounded, and B: as asked, or the most that fit."""
    limit = limits.MAX_FRACTION_BITS
    if asked is not None:
        whole_number(asked, "the number of fraction bits", -limit, limit, "leave it out")
    most = _most_fraction_bits(values, dtype)
    if asked is not None and asked > most:
        too_large = next(n for n in rounding.to_fixed(values, asked) if not _fits(n, dtype))
        raise InputError(
            f"every tap must fit in {dtype}, and with {counted(asked, 'fraction bit')} one is "
            f"{too_large}; use --fraction-bits {most} or fewer"
        )
    fraction_bits = most if asked is None else asked
    return rounding.to_fixed(values, fraction_bits), fraction_bits


def _fits(integer: int, dtype: str) -> bool:
    half_range = 1 << (rounding.INTEGER_WIDTHS[dtype] - 1)
    return -half_range <= integer < half_range


def _most_fraction_bits(values: Sequence[Value], dtype: str) -> int:
    """Rounding is monotonic, so the least and the greatest value decide."""
    limit = limits.MAX_FRACTION_BITS
    finest = rounding.to_fixed(values, limit)
    ends = min(finest), max(finest)
    extremes = [value for value, integer in zip(values, finest) if integer in ends]
    whole_bits = max(end.bit_length() for end in ends) - limit
    for bits in range(min(rounding.INTEGER_WIDTHS[dtype] - whole_bits, limit), -limit - 1, -1):
        if all(_fits(n, dtype) for n in rounding.to_fixed(extremes, bits)):
            return bits
    raise LimitError(
        f"fixed point is limited to {-limit} fraction bits or more, and a tap of about "
        f"2^{whole_bits} needs fewer in {dtype}; ask for floats or digits"
    )


def described(filters: Rows, duals: Rows, bands: int, normalize: str, bits: int) -> FixedPoint:
    """For integer rows on one range of indices: all M of each side, or row 0 alone."""
    gain = {"M": Fraction(bands), "sqrtM": Fraction(1), "1": Fraction(1, bands)}[normalize]
    one = gain * Fraction(4) ** bits  # What a row times its dual would be without rounding.
    synthesis, analysis = _polyphase(filters, bands, -1), _polyphase(duals, bands, 1)
    has_wavelets = len(filters) == bands
    if has_wavelets:
        response = synthesis.transpose() * analysis
    else:
        response = analysis * synthesis.transpose()
    blocks = divided_up(len(filters[0]), bands)
    error = _distance_from_identity(response, blocks - 1, one)
    bound = rounding.rounded_up(error, _DIGITS_OF_A_BOUND)
    return FixedPoint(bits, rounding.decimal_text(bound), has_wavelets)


def _polyphase(rows: Rows, bands: int, direction: int) -> fmpz_mat:
    """Entry [s, j] holds phase j of row s, forwards or backwards, as the digits of one integer.

    A product of such integers is a convolution, so FLINT does all of them in one matrix product.
    """
    whole_blocks = [[*row, *[0] * (-len(row) % bands)] for row in rows]
    return fmpz_mat(
        [
            [fmpz_poly(row[j::bands][::direction])(_SLOT) for j in range(bands)]
            for row in whole_blocks
        ]
    )


def _distance_from_identity(response: fmpz_mat, longest_lag: int, one: Fraction) -> Fraction:
    """The largest sum, over a row and all lags, of the entries' distances from the identity's."""
    slots = 2 * longest_lag + 1
    half = _SLOT // 2
    halves = half * (_SLOT**slots - 1) // (_SLOT - 1)  # Added, they make every digit positive.

    def lags(packed: int) -> list[int]:
        data = (packed + halves).to_bytes(slots * _SLOT_BYTES, "little")
        starts = range(0, len(data), _SLOT_BYTES)
        return [int.from_bytes(data[k : k + _SLOT_BYTES], "little") - half for k in starts]

    distances = []
    for phase, row in enumerate(response.tolist()):
        entries = [lags(int(packed)) for packed in row]
        diagonal = entries[phase].pop(longest_lag)
        distances.append(abs(diagonal - one) + sum(sum(map(abs, entry)) for entry in entries))
    return max(distances) / one
