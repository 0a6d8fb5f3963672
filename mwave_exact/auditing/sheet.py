"""One reading of a table, with the roles, bands and scales that its rows suggest."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Context
from fractions import Fraction

import numpy
from flint import fmpq

from mwave_exact import limits
from mwave_exact.algebra.numbers.number import Algebraic, enclosure
from mwave_exact.auditing import digits, matching, residuals, scales
from mwave_exact.auditing.fitting import FloatRow
from mwave_exact.auditing.identities import PlacedRow
from mwave_exact.auditing.matching import Match
from mwave_exact.auditing.scales import UsualScale
from mwave_exact.errors import LimitError
from mwave_exact.formats.tables.layout import Reading, TableRow

# A row is taken for a scaling filter if its balance is this share of the greatest.
_LOWPASS_SHARE = 0.45
# With less balance than this, a row's sum is too small to take a scale from.
_LEAST_BALANCE = 0.1
# A filter that is not orthogonal at any scale may hold a gross misprint. It has a normalisation
# if its sum or its norm is this near to one, relatively.
_ROUGHLY = 0.1
_MOST_BANDS_OF_A_PAIR = 16
# A filter is orthogonal but for its scale if it overlaps its shifts by less than this.
_LEAST_OVERLAP = 1e-3


def check_not_tiny(reading: Reading) -> None:
    """Refuse a table that is not 0, but whose energy is too small for a float."""
    entries = [cell.value for row in reading.rows for cell in row.cells]
    least = fmpq(1, 10**limits.MAX_AUDITED_EXPONENT)
    if all(abs(enclosure(x, limits.FLOAT_BITS)) < least for x in entries) and any(entries):
        raise LimitError(
            f"the largest entry of a table must be at least 1e-{limits.MAX_AUDITED_EXPONENT}, got "
            f"about {max(map(abs, entries)):.2e}; rescale the table"
        )


class Sheet:
    """Rows go by their position in the table.

    `lowpass` lists those that look like scaling filters. Two of them, in an even number of rows,
    make a biorthogonal pair. `sides` lists the rows of the bank and then any duals, each side
    with its scaling filter first and the rest as the table orders them.
    """

    def __init__(self, reading: Reading, bands: int | None) -> None:
        self.rows = reading.rows
        self.layout = reading.layout
        self.given_bands = bands
        self.float_rows = [FloatRow(row.cells) for row in self.rows]
        balances = [row.balance for row in self.float_rows]
        least = _LOWPASS_SHARE * max(balances)
        self.lowpass = [k for k, balance in enumerate(balances) if balance >= least]
        self.is_pair = len(self.lowpass) == 2 and len(self.rows) % 2 == 0

    def with_rows(self, rows: Sequence[TableRow]) -> Sheet:
        return Sheet(Reading(list(rows), self.layout), self.given_bands)

    @property
    def sides(self) -> list[list[int]]:
        positions = range(len(self.rows))
        if not self.is_pair:
            scaling = self.lowpass[:1]
            return [scaling + [k for k in positions if k not in scaling]]
        scaling_filter, dual_scaling_filter = self.lowpass
        wavelets = [k for k in positions if k not in self.lowpass]
        half = len(wavelets) // 2
        return [[scaling_filter, *wavelets[:half]], [dual_scaling_filter, *wavelets[half:]]]

    def search(self) -> Match | None:
        """The first match, over the rows that may be the scaling filter and the likely bands."""
        # A wrong tap can hide which row is the scaling filter, so the first two are tried as well.
        first_two = range(len(self.rows))[:2]
        for lead in dict.fromkeys([*self.lowpass[:2], *first_two]):
            if not self.float_rows[lead].filled:
                continue
            for bands in self._bands_to_try():
                if bands != 1 and (match := matching.find(self.float_rows, lead, bands)):
                    return match
        return None

    def _bands_to_try(self) -> list[int | None]:
        """The likeliest first. None stands for any number."""
        count = len(self.rows)
        if self.given_bands or count < 3:
            return [self.given_bands]
        if self.is_pair:
            return [count // 2, count, None]
        return [count, count // 2, None]

    def likely_bands(self) -> int:
        """M where no design tells it: as given, or the rows of a side, or from a lone filter.

        A pair is taken for 2 bands unless another M makes it more nearly biorthogonal, and so is
        a lone filter unless another makes it more nearly orthogonal.
        """
        if self.given_bands:
            return self.given_bands
        own_side = self.sides[0]
        if len(own_side) > 1:
            return len(own_side)
        scaling = self.float_rows[own_side[0]]
        if self.is_pair:
            counts = range(3, min(len(scaling.filled), _MOST_BANDS_OF_A_PAIR + 1))
            # Only an M whose sum rule the filter nearly obeys can be meant.
            others = [bands for bands in counts if _obeys_sum_rule(scaling, bands)]
            return max([2, *others], key=self._duality)
        guess = min(max(round(scaling.balance**2), 2), limits.MAX_BANDS)
        if len(scaling.filled) < 2 * guess - 1 and not _obeys_sum_rule(scaling, guess):
            return 2
        return min((guess, 2), key=lambda bands: residuals.overlap(scaling.values, bands))

    def _duality(self, bands: int) -> float:
        own, dual = (self.float_rows[position].values for position in self.lowpass)
        return residuals.best_alignment(own, dual, bands).share

    def scale_of(self, position: int, bands: int) -> tuple[UsualScale | None, Algebraic]:
        """A scaling filter's usual scale, and its ratio to the filter that sums to M.

        If no usual scale is near, the ratio comes from the norm of an orthogonal filter, which
        need not obey the sum rule, and from the sum of any other.
        """
        row = self.float_rows[position]
        total = float(row.values.sum())
        sign = -1 if total < 0 else 1
        by_norm = float(numpy.linalg.norm(row.values)) / math.sqrt(bands) or 1
        by_sum = abs(total) / bands or by_norm
        is_orthogonal = (
            not self.is_pair
            and len(row.filled) > bands
            and residuals.overlap(row.values, bands) < _LEAST_OVERLAP
        )
        for size in [by_norm] if is_orthogonal else [by_sum, by_norm]:
            usual = scales.usual(size, bands, row.doubt)
            if usual and (is_orthogonal or size == by_sum or not usual.doublings):
                return usual, usual.factor(bands) * sign
        if is_orthogonal:
            return None, _norm_ratio(row, bands) * sign
        for size in (by_sum, by_norm):
            name = scales.nearest(size, bands)
            is_roughly = abs(size / scales.size_of(name, bands) - 1) < _ROUGHLY
            if is_roughly and not self._has_reciprocal_scales(bands):
                return UsualScale(name), UsualScale(name).factor(bands) * sign
        if row.balance < _LEAST_BALANCE:
            return None, _norm_ratio(row, bands) * sign
        return None, sum((cell.value for cell in row.cells), Algebraic(0)) / bands

    def _has_reciprocal_scales(self, bands: int) -> bool:
        """Whether one filter of a pair was multiplied by what the other was divided by."""
        product = math.prod(abs(self.float_rows[k].values.sum()) for k in self.lowpass)
        return self.is_pair and abs(product / bands - 1) < _LEAST_OVERLAP

    def blur(self, position: int) -> Fraction:
        """The relative uncertainty of a scale that was fitted to this row."""
        row = self.float_rows[position]
        return 2 * digits.coarse_unit(row.cells) / Fraction(row.peak or 1)

    def placed_as_listed(self, bands: int) -> list[PlacedRow]:
        """The rows of `sides`, placed with no design to go by: each side at one scale."""
        placed = []
        for number, side in enumerate(self.sides):
            usual, scale = self.scale_of(side[0], bands)
            rows, is_reversed = [self.rows[k] for k in side], False
            if number:
                rows, is_reversed = self._aligned_duals(bands)
            # A scale that comes from a sum has the errors of all its terms.
            blur = Fraction(0) if usual else self.blur(side[0]) * len(rows[0].cells)
            placed += [
                PlacedRow(row, 1 / scale, blur, position, is_reversed)
                for row, position in zip(rows, side)
            ]
        return placed

    def _aligned_duals(self, bands: int) -> tuple[list[TableRow], bool]:
        """The duals where they come nearest to being duals, and whether that reverses them."""
        own_side, dual_side = self.sides
        own, dual = (self.float_rows[side[0]].values for side in (own_side, dual_side))
        _, is_reversed, lag = residuals.best_alignment(own, dual, bands)
        duals = [self.rows[position] for position in dual_side]
        if is_reversed:
            duals = [TableRow(-(row.start + len(row.cells)), row.cells[::-1]) for row in duals]
        shift = self.rows[own_side[0]].start - lag - duals[0].start
        return [TableRow(row.start + shift, row.cells) for row in duals], is_reversed


def _obeys_sum_rule(row: FloatRow, bands: int) -> bool:
    """Roughly: its sums over the residue classes modulo M are equal."""
    sums = numpy.bincount(numpy.arange(len(row.values)) % bands, row.values, bands)
    return bool(numpy.ptp(sums) < _ROUGHLY * abs(sums.mean()))


def _norm_ratio(row: FloatRow, bands: int) -> Algebraic:
    """The row's norm over sqrt(M): exactly if the row is exact, else to its working digits."""
    values = [cell.value for cell in row.cells]
    square = sum((value * value for value in values), Algebraic(0)) / bands
    if not square:
        return Algebraic(1)
    if not any(cell.unit for cell in row.cells):
        return square ** Fraction(1, 2)
    precision = digits.working_digits(row.cells)
    (near,) = digits.fractions([square], precision)
    context = Context(precision)
    return Algebraic(Fraction(context.sqrt(context.divide(near.numerator, near.denominator))))
