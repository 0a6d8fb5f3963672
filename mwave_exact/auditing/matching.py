"""The search for the design that a table is meant to be."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from mwave_exact import limits, progress
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.auditing import digits, fitting, span
from mwave_exact.auditing.fitting import Array, Fit, FloatRow
from mwave_exact.banks.bank import Bank
from mwave_exact.banks.filter import Filter, aligned
from mwave_exact.errors import MWaveError
from mwave_exact.families import registry
from mwave_exact.families.family import Lookalike, Query
from mwave_exact.proofs import promises

# A row of a bank: its side, which is 1 for the duals, and its number on that side.
_Place: TypeAlias = tuple[int, int]
_SCALING_FILTER = (0, 0)

_MOST_LENGTHS = 12
_MOST_UNITS_OF_A_FAINT_TAP = 10**4
_FLAWLESS = 1e-6  # A misfit, or a difference of two, below this is none.
# A fit with so few misses, in under this share of its taps, spares the thorough search.
_MOST_MISSES_IF_CONVINCING = 2
_SHARE_OF_MISSES_IF_CONVINCING = Fraction(1, 4)
_MOST_FREEDOM = 3


class RowMatch(NamedTuple):
    """What one row of the table is in the bank."""

    side: int  # 1 for a dual row.
    row: int | None  # None for a mix of the wavelet rows.
    start: int  # The bank's index of the first printed entry, after any reversal.
    fit: Fit
    scale: Algebraic
    truths: Sequence[Algebraic]  # What each entry should be, in the table's scale and order.
    slack: Fraction  # How far the truths may be off, where they were fitted to the table.
    # How many true taps, large enough to print, lie before and after the printed row.
    lacks: tuple[int, int] = (0, 0)


class Flaws(NamedTuple):
    """What speaks against a match, the gravest first, so that the least tuple is the best."""

    unknown_rows: int
    mixed_rows: int
    misfit: float


class Match(NamedTuple):
    name: str
    bank: Bank
    rows: list[RowMatch | None]  # For each row of the table; None if it is none of the bank's.

    @property
    def flaws(self) -> Flaws:
        known = [found for found in self.rows if found]
        return Flaws(
            unknown_rows=len(self.rows) - len(known),
            mixed_rows=sum(found.row is None for found in known),
            misfit=sum(found.fit.misfit for found in known),
        )


def find(table: Sequence[FloatRow], lead: int, bands: int | None) -> Match | None:
    """The design with the least flaws, if any fits. `lead` is the row taken as scaling filter."""
    match = _best_match(table, lead, bands)
    if match is not None:
        # The table is about to be judged by these taps, and called what their family calls them.
        promises.check(match.bank)
        if match.bank.dual is not match.bank:
            promises.check_biorthogonal_rows(match.bank)
    return match


def orthogonal_banks(scaling: FloatRow, bands: int) -> list[Bank]:
    """Every orthogonal bank among those that are tried for a table with this scaling filter."""
    designs = [design for design in _lookalikes(scaling, [], bands) if design.orthogonal]
    return [registry.build(name) for design in designs for name in design.names]


def _best_match(table: Sequence[FloatRow], lead: int, bands: int | None) -> Match | None:
    """Among the banks whose scaling filter is like row `lead`. A flawless one ends the search."""
    others = [printed for k, printed in enumerate(table) if k != lead]
    best = None
    for design in _lookalikes(table[lead], others, bands):
        for name in design.names:
            with contextlib.suppress(MWaveError):  # A variant may be past a limit.
                match = _match_with(name, table, lead)
                if match and (best is None or match.flaws < best.flaws):
                    best = match
            if best and best.flaws < Flaws(0, 0, _FLAWLESS):
                return best
    return best


def _freedom(length: int, bands: int, orthogonal: bool) -> float:
    """The parameters of an orthogonal filter of this length, up to a cap. Others count none.

    They are its taps, less one condition for each shift by M and one for the sum.
    """
    if not orthogonal:
        return 0
    return min(length - length / bands - 1, _MOST_FREEDOM)


def _queries(printed: FloatRow, others: Sequence[FloatRow], bands: int | None) -> Iterator[Query]:
    """One for each length that the filter may have: as printed, then from the shortest up.

    Zeros at the ends are padding, or taps too small to print if the row fades out. Those that are
    kept are shared evenly between the two ends, as far as the row allows.
    """
    filled, printed_length = printed.filled, len(printed.values)
    other_lengths = frozenset(len(other.filled) for other in others)
    shorter_lengths = range(len(filled), printed_length)[:_MOST_LENGTHS]
    ends = [filled[0], filled[-1]]
    fades_out = (abs(printed.values[ends]) < _MOST_UNITS_OF_A_FAINT_TAP * printed.units[ends]).any()
    lengths = [printed_length, *shorter_lengths]
    if not fades_out:  # A tap that a slip left 0 may still hide among the padding.
        lengths = [n for n in (len(filled), len(filled) + 1) if n <= printed_length]
    for length in lengths:
        if length < 2:
            continue
        centred = filled.start - (length - len(filled)) // 2
        first = min(max(centred, 0), printed_length - length)
        yield Query(printed.values[first : first + length].tolist(), bands, other_lengths)


def _designs(query: Query, thorough: bool) -> Iterable[tuple[Lookalike, Array]]:
    """Each lookalike with its taps in floats."""
    if not thorough:
        return _quick_designs(len(query.taps), query.bands, query.other_lengths)
    return ((design, fitting.floats(design.taps)) for design in registry.lookalikes(query, True))


@lru_cache(maxsize=256)
def _quick_designs(
    length: int, bands: int | None, other_lengths: frozenset[int]
) -> tuple[tuple[Lookalike, Array], ...]:
    """Those that take no search depend on lengths alone, which recur in a file of many tables."""
    designs = registry.lookalikes(Query([0.0] * length, bands, other_lengths), False)
    return tuple((design, fitting.floats(design.taps)) for design in designs)


def _lookalikes(
    printed: FloatRow, others: Sequence[FloatRow], bands: int | None
) -> Iterator[Lookalike]:
    """The scaling filters that fit flawlessly, as they are found, or else those that fit best.

    The designs that take a search are tried only if no quick one is convincing.
    """
    found: list[tuple[Fit, Lookalike]] = []
    for thorough in (False, True):
        for query in _queries(printed, others, bands):
            progress.announce(f"trying the designs with {len(query.taps)} taps")
            for design, taps in _designs(query, thorough):
                freedom = _freedom(len(design.taps), design.bands, design.orthogonal)
                fit = fitting.best_fit(printed, taps, design.bands, freedom)
                if fit is None:
                    continue
                found.append((fit, design))
                if fit.misfit < _FLAWLESS:
                    yield design
            if any(fit.misfit < _FLAWLESS for fit, _ in found):
                return
        if any(_is_convincing(fit, printed) for fit, _ in found):
            break
    least = min((fit.misfit for fit, _ in found), default=0)
    yield from (design for fit, design in found if fit.misfit <= least + _FLAWLESS)


def _is_convincing(fit: Fit, printed: FloatRow) -> bool:
    is_small_share = fit.misses < _SHARE_OF_MISSES_IF_CONVINCING * len(printed.filled)
    return fit.misses <= _MOST_MISSES_IF_CONVINCING and is_small_share


def _match_with(name: str, table: Sequence[FloatRow], lead: int) -> Match | None:
    """The table's rows as rows of the named bank, or None if `lead` is not its scaling filter.

    In the table's order, each row takes the best of the places that are still free.
    """
    bank = registry.build(name)
    scaling = _nearest_row(table[lead], bank, [_SCALING_FILTER])
    if scaling is None:
        return None
    if len(table) > 1:
        bank.check_work(limits.FLOAT_BITS)
    free = [(side, row) for side in range(len(bank.sides)) for row in range(bank.bands)]
    if bank.dual is bank and len(table) != bank.bands:
        free *= 2  # An orthogonal bank may be listed twice, for analysis and for synthesis.
    free.remove(_SCALING_FILTER)

    may_be_mixed = bank.bands > 2 and bank.facts.orthogonal
    rows: list[RowMatch | None] = []
    for k, printed in enumerate(table):
        if k == lead:
            rows.append(scaling)
            continue
        found = _nearest_row(printed, bank, free)
        if may_be_mixed and (found is None or found.fit.misses > 1):
            found = _mixed_row(printed, bank, scaling) or found
        if found is None:
            found = _battered_row(printed, bank, scaling, free)
        if found is not None and found.row is not None:
            free.remove((found.side, found.row))
        rows.append(found)
    return Match(name, bank, rows)


def _row_match(printed: FloatRow, true: Filter, place: _Place, fit: Fit, bands: int) -> RowMatch:
    """A fit made exact: with its scale, and the true value of each printed entry."""
    length = len(printed.cells)
    laid = fit.laid(true.taps, length, Algebraic(0))
    scale = fitting.exact_scale(fit, printed, laid, bands)
    # The printed entries that come before the true row's first tap, in the bank's direction.
    padding = length - fit.offset - len(true) if fit.reversed else fit.offset
    slack = Fraction(0) if fit.usual else digits.coarse_unit(printed.cells)
    side, row = place
    truths = [tap * scale for tap in laid]
    sizes = abs(fit.scale * fitting.floats(true.taps))[:: -1 if fit.reversed else 1]
    visible = [k + fit.offset for k, size in enumerate(sizes) if size > printed.units.max()]
    lacks = max(-min(visible, default=0), 0), max(max(visible, default=0) + 1 - length, 0)
    return RowMatch(side, row, true.start - padding, fit, scale, truths, slack, lacks)


def _nearest_row(printed: FloatRow, bank: Bank, places: Sequence[_Place]) -> RowMatch | None:
    """The bank's row, among those places, that fits best. Of equally good ones, the first."""
    best_fit, best_row = None, None
    for side, row in places:
        # Asking for the scaling filter alone spares deriving the wavelets.
        true = bank.sides[side].scaling if row == 0 else bank.sides[side].filters[row]
        freedom = _freedom(len(true), bank.bands, bank.facts.orthogonal)
        fit = fitting.best_fit(printed, fitting.floats(true.taps), bank.bands, freedom)
        if fit and (best_fit is None or fit.misfit < best_fit.misfit - _FLAWLESS):
            best_fit, best_row = fit, (true, (side, row))
            if fit.misfit == 0:
                break
    if best_fit is None or best_row is None:
        return None
    true, place = best_row
    return _row_match(printed, true, place, best_fit, bank.bands)


def _mixed_row(printed: FloatRow, bank: Bank, scaling: RowMatch) -> RowMatch | None:
    """A wavelet made with another H0, which lies in the span of ours."""
    length = len(scaling.truths)
    if len(printed.cells) != length:
        return None
    _, (_, *wavelets) = aligned(bank.filters)
    basis = [scaling.fit.laid(wavelet, length, Algebraic(0)) for wavelet in wavelets]
    truths = span.in_span(printed, basis)
    if truths is None:
        return None
    rounding = span.ALLOWED_UNITS * digits.coarse_unit(printed.cells)
    slack = rounding + Fraction(1, 10**digits.EXACT_DECIMALS)
    fit = scaling.fit._replace(misfit=0)
    return RowMatch(0, None, scaling.start, fit, scaling.scale, truths, slack)


def _battered_row(
    printed: FloatRow, bank: Bank, scaling: RowMatch, places: Sequence[_Place]
) -> RowMatch | None:
    """A row with too many wrong taps to be known alone, which the rest of the bank gives away."""
    for side, row in places:
        true = bank.sides[side].filters[row]
        if (true.start, len(true)) != (bank.scaling.start, len(bank.scaling)):
            continue
        if fit := fitting.fit_like(printed, fitting.floats(true.taps), scaling.fit):
            return _row_match(printed, true, (side, row), fit, bank.bands)
    return None
