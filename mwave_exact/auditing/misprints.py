"""The one printed number whose change makes a table satisfy its identities.

That number may stand in several places, as in a symmetric pair. A change of size t turns the
residuals r into r + t slope + t^2 curvature. Floats find the best t for each number, rationals
refine it, and the caller's check of the mended table decides.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy

from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.precision import to_fmpq
from mwave_exact.auditing import digits, residuals, trust
from mwave_exact.auditing.fitting import Array
from mwave_exact.auditing.identities import PlacedRow
from mwave_exact.auditing.report import AuditedTap
from mwave_exact.errors import counted
from mwave_exact.formats.tables.layout import TableRow

# From a matrix of placed rows to what should all be 0. It is quadratic in the taps.
Law: TypeAlias = Callable[[Array], Array]
# Of a mended table, trusted to so many digits: None if it fails, and else the more the better.
Merit: TypeAlias = Callable[[Sequence[TableRow], int | None], int | None]
# Entries that change together: the placed row, the place in it, and the sign of the change.
_Suspect: TypeAlias = list[tuple[int, int, int]]

_MOST_WORK = 300_000  # Taps, times the square of the number of rows.
_MOST_PROPOSALS = 6
_LEAST_DROP = 4  # The factor by which a change must lower the largest residual.
# After a drop this steep, the table need not hold to its last digit, which it may never have.
_STEEP_DROP = 1e4
_LEAST_EVIDENCE = 2  # Digits that vanish from residuals other than the one that fixes t.
# A table with a residual above this may be no bank at all, so it takes more.
_GROSS_RESIDUAL = 0.02
_LEAST_EVIDENCE_IF_GROSS = 6
_SLOPE_DIGITS = 3  # Identities whose slopes agree to this many decimals count as one.
_DIGITS_PER_STEP = 12
_LARGEST_DENOMINATOR = 10**6


class Misprint(NamedTuple):
    taps: tuple[AuditedTap, ...]
    remark: str


class _Proposal(NamedTuple):
    drop: float
    suspect: _Suspect
    change: float
    law: Law


def find(
    rows: Sequence[TableRow], placed: Sequence[PlacedRow], laws: Sequence[Law], merit: Merit
) -> Misprint | None:
    """The change of one number that passes `merit` best. None if two do so equally, or none does.

    `placed` are the table's `rows` as the laws take them. A law is tried only if those before it
    find nothing.
    """
    if len(placed) ** 2 * len(trust.cells_of(rows)) > _MOST_WORK:
        return None
    search = _Search(rows, placed)
    for law in laws:
        proposals = sorted(search.proposals(law), key=lambda proposal: -proposal.drop)
        passed = [search.verified(proposal, merit) for proposal in proposals[:_MOST_PROPOSALS]]
        ranked = sorted(filter(None, passed), key=lambda pair: pair[0], reverse=True)
        if len(ranked) > 1 and ranked[0][0] == ranked[1][0]:
            return None
        if ranked:
            return ranked[0][1]
    return None


def _largest(values: Array) -> float:
    return float(abs(values).max())


def _best_change(residual: Array, slope: Array, curvature: Array) -> float:
    """The t with the least sum of squares of residual + t slope + t^2 curvature."""
    derivative = [
        2 * curvature @ curvature,
        3 * slope @ curvature,
        slope @ slope + 2 * residual @ curvature,
        residual @ slope,
    ]
    # The linear estimate is the more accurate where t is tiny.
    linear = -(residual @ slope) / (slope @ slope or 1)
    changes = [linear, *numpy.roots(derivative).real]
    return float(min(changes, key=lambda t: _largest(residual + t * slope + t * t * curvature)))


class _Search:
    def __init__(self, rows: Sequence[TableRow], placed: Sequence[PlacedRow]) -> None:
        self.rows, self.placed = rows, placed
        cells = trust.cells_of(rows)
        self.precision = digits.working_digits(cells)
        self.unit = digits.coarse_unit(cells)
        self.values = [
            digits.fractions([cell.value for cell in each.row.cells], self.precision)
            for each in placed
        ]
        self.factors = digits.fractions([each.factor for each in placed], self.precision)
        starts = [each.row.start for each in placed]
        self.offsets = [start - min(starts) for start in starts]
        scaled = [
            numpy.array([to_fmpq(value * factor) for value in values], dtype=object)
            for values, factor in zip(self.values, self.factors)
        ]
        self.exact = residuals.stacked(scaled, starts)
        self.floats = self.exact.astype(float)

    def _suspects(self) -> list[_Suspect]:
        """Each entry alone, each symmetric pair, and all the entries of one size."""
        by_size: dict[Fraction, _Suspect] = defaultdict(list)
        suspects = []
        for s, values in enumerate(self.values):
            for k, value in enumerate(values):
                entry = (s, k, -1 if value < 0 else 1)
                suspects.append([entry])
                by_size[abs(value)].append(entry)
                mirror = len(values) - 1 - k
                if k < mirror and abs(values[mirror]) == abs(value):
                    suspects.append([entry, (s, mirror, -1 if values[mirror] < 0 else 1)])
        return suspects + [same for same in by_size.values() if same not in suspects]

    def _direction(self, suspect: _Suspect, scaled: Callable[[Fraction], object]) -> Array:
        """What a change of 1, at the table's scale, adds to the matrix."""
        direction = numpy.zeros(self.exact.shape, dtype=float if scaled is float else object)
        for s, k, sign in suspect:
            direction[s, self.offsets[s] + k] = scaled(sign * self.factors[s])
        return direction

    def _expansion(
        self, law: Law, matrix: Array, residual: Array, suspect: _Suspect
    ) -> tuple[Array, Array]:
        """The slope and the curvature of the residuals, at a matrix that has this residual."""
        step = 1 / abs(float(self.factors[0]))  # Of the size of a tap.
        direction = step * self._direction(suspect, float)
        ahead, behind = law(matrix + direction), law(matrix - direction)
        return (ahead - behind) / (2 * step), ((ahead + behind) / 2 - residual) / step**2

    def proposals(self, law: Law) -> Iterator[_Proposal]:
        """The changes that lower more residuals, and by more, than chance would."""
        residual = law(self.exact).astype(float)
        in_floats, before = law(self.floats), _largest(residual)
        rounding = float(self.unit * abs(self.factors[0])) / 2
        needed = _LEAST_EVIDENCE_IF_GROSS if before > _GROSS_RESIDUAL else _LEAST_EVIDENCE
        for suspect in self._suspects() if before else ():
            slope, curvature = self._expansion(law, self.floats, in_floats, suspect)
            if not slope.any():
                continue
            change = _best_change(residual, slope, curvature)
            after = _largest(residual + change * slope + change**2 * curvature)
            drop = before / max(after, rounding, before * numpy.finfo(float).eps)
            slopes = set(numpy.round(abs(slope) / _largest(slope), _SLOPE_DIGITS)) - {0}
            if drop >= _LEAST_DROP and (len(slopes) - 1) * math.log10(drop) >= needed:
                yield _Proposal(drop, suspect, change, law)

    def _refined(self, proposal: _Proposal) -> tuple[Fraction, float]:
        """The change to all the working digits, and the largest residual that it leaves."""
        direction = self._direction(proposal.suspect, to_fmpq)
        change = Fraction(proposal.change)
        for _ in range(self.precision // _DIGITS_PER_STEP):
            matrix = self.exact + direction * to_fmpq(change)
            residual = proposal.law(matrix).astype(float)
            slope, _ = self._expansion(
                proposal.law, matrix.astype(float), residual, proposal.suspect
            )
            change -= Fraction(float(residual @ slope / (slope @ slope or 1)))
        return change, _largest(residual)

    def verified(
        self, proposal: _Proposal, merit: Merit
    ) -> tuple[tuple[int, int], Misprint] | None:
        """The misprint after its rank, if the mended table passes."""
        change, after = self._refined(proposal)
        if abs(change) <= digits.NOISE_UNITS * self.unit:
            return None
        levels: list[int | None] = [None]
        before = _largest(proposal.law(self.exact).astype(float))
        if self.unit and after and before >= _STEEP_DROP * after:
            levels.append(max(math.floor(-math.log10(after)), 1))
        rows, taps = self._mended(proposal.suspect, change)
        for attempt, level in enumerate(levels):
            if (found := merit(rows, level)) is not None:
                places = " and ".join(f"row {tap.row}, index {tap.index}" for tap in taps)
                extent = "" if level is None else f" to {counted(level, 'digit')}"
                remark = f"the identities hold{extent} with {taps[0].correct} at {places}"
                return (-attempt, found), Misprint(taps, remark)
        return None

    def _mended(
        self, suspect: _Suspect, change: Fraction
    ) -> tuple[list[TableRow], tuple[AuditedTap, ...]]:
        """The table with the change made, printed as the table is, and the entries changed."""
        rows = [row._replace(cells=list(row.cells)) for row in self.rows]
        taps = []
        for s, k, sign in suspect:
            position, row = self.placed[s].position, rows[self.placed[s].position]
            place = len(row.cells) - 1 - k if self.placed[s].is_reversed else k
            cell, value = row.cells[place], self.values[s][k] + sign * change
            if cell.unit:
                places = max(-digits.exponent(min(cell.unit, self.unit)), 0)
                correct = digits.printed_like(value, places)
                value = Fraction(correct)
                decimals = max(digits.within_half_a_unit(abs(change), places), 0)
            else:
                value = value.limit_denominator(_LARGEST_DENOMINATOR)
                correct, decimals = str(value), 0
            row.cells[place] = cell._replace(text=correct, value=Algebraic(value), is_missing=False)
            status = digits.MISSING if cell.is_missing else digits.WRONG
            index = row.start + place
            taps.append(AuditedTap(position, index, digits.shown(cell), correct, decimals, status))
        return rows, tuple(sorted(taps))
