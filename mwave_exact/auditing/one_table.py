"""From one table to its audit: the reading that matches a design best, or else the likeliest."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from mwave_exact import limits
from mwave_exact.auditing import alignment, digits, gaps, prototype, trust, uncatalogued, verdicts
from mwave_exact.auditing.alignment import Purpose
from mwave_exact.auditing.fitting import floats
from mwave_exact.auditing.matching import Match
from mwave_exact.auditing.report import Audit, with_remarks
from mwave_exact.auditing.sheet import Sheet, check_not_tiny
from mwave_exact.errors import InputError, LimitError, counted
from mwave_exact.formats.tables.layout import Reading, TableRow

_FEWEST_FIXED_POINT_DIGITS = 3


class Request(NamedTuple):
    """What the user says of the tables."""

    bands: int | None = None
    digits: int | None = None
    is_prototype: bool = False


def judged(readings: Sequence[Reading], request: Request, purpose: Purpose) -> Audit:
    """The audit of one table by the best of its readings, to the digits that are trusted."""
    check_not_tiny(readings[0])
    readings = list(readings)
    if fixed_point := _as_fixed_point(readings[0]):
        readings.append(fixed_point)
    readings = [_trusted(reading, request.digits) for reading in readings]
    if request.is_prototype:
        audit = prototype.judged(readings, request.bands)
        if fixed_point and not audit:
            audit = prototype.judged(readings[::-1], request.bands)
    else:
        sheet, audit = _best_audit(_sheets(readings, request.bands), bool(fixed_point))
        if not audit and (across := _as_four_short_filters(sheet)):
            other_sheet, other = _best_audit([across], has_fixed_point=False)
            if other:
                sheet, audit = other_sheet, other
        if len(sheet.rows) > 1:
            audit = alignment.checked(audit, sheet, purpose)
    if request.digits is None:
        return audit
    extent = counted(request.digits, "significant digit")
    return with_remarks(audit, f"trusted to {extent} of the largest tap")


def _as_four_short_filters(sheet: Sheet) -> Sheet | None:
    """Two filters of 4 taps, read the other way: Haar's filter_bank is taller than it is wide."""
    if [len(row.cells) for row in sheet.rows] != [4, 4] or "per column" not in sheet.layout:
        return None
    rows = [TableRow(0, list(cells)) for cells in zip(*(row.cells for row in sheet.rows))]
    return Sheet(Reading(rows, "one filter per row"), sheet.given_bands)


def _trusted(reading: Reading, significant: int | None) -> Reading:
    rows = trust.limited(trust.without_trailing_zeros(reading.rows), significant)
    return reading._replace(rows=rows)


def _best_audit(sheets: Sequence[Sheet], has_fixed_point: bool) -> tuple[Sheet, Audit]:
    """Against a design if one explains the table, with or without a gap; else by its identities."""
    best = _best_matched(sheets)
    if best and has_fixed_point and _is_mostly_inexact(*best):
        best = _best_matched(sheets[-1:]) or best
    if best is None:
        return _with_gap_matched(sheets[0]) or _unmatched(sheets, has_fixed_point)
    sheet, match = best
    filled = gaps.by_design(sheet, match)
    better = filled.search() if filled else None
    if filled and better and better.flaws.unknown_rows <= match.flaws.unknown_rows:
        sheet, match = filled, better
    compared = verdicts.matched(sheet, match)
    if not all(match.rows) and not compared and uncatalogued.frame_decimation(sheet):
        return sheet, uncatalogued.judged(sheet)  # Frames are often built on a B-spline.
    if 2 * len(compared.wrong_taps) <= len(compared.taps) and all(match.rows):
        return sheet, compared
    if with_gap := _with_gap_matched(sheets[0]):
        return with_gap
    # A table that is only near a design may be another design, sound in its own right.
    is_mostly_wrong = 2 * len(compared.wrong_taps) > len(compared.taps)
    if is_mostly_wrong and (alone := uncatalogued.judged(sheet)) and alone.normalize:
        remark = f"it is near {match.name}, but sound as it stands, so it is not compared"
        return sheet, with_remarks(alone, remark)
    return sheet, compared


def _is_mostly_inexact(sheet: Sheet, match: Match) -> bool:
    """Whether most entries miss their taps, as long integers do that were rounded from them."""
    differing = nonzero = 0
    for printed, found in zip(sheet.float_rows, match.rows):
        if found:
            differing += sum(abs(printed.values - floats(found.truths)) > printed.units)
            nonzero += sum(printed.values != 0)
    return bool(2 * differing > nonzero)


def _with_gap_matched(sheet: Sheet) -> tuple[Sheet, Audit] | None:
    """The match of the table with a missing entry, if that is its only kind of fault."""
    for guess in gaps.guesses(sheet):
        match = guess.search()
        if match and not all(match.rows) and (filled := gaps.by_design(guess, match)):
            guess, match = filled, filled.search()
        if match and all(match.rows):
            audit = verdicts.matched(guess, match)
            if all(tap.status == digits.MISSING for tap in audit.wrong_taps):
                return guess, audit
    return None


def _unmatched(sheets: Sequence[Sheet], has_fixed_point: bool) -> tuple[Sheet, Audit]:
    """The likeliest reading, unless it is at fault and a gap or another reading explains why."""
    likeliest = sheets[0]
    audit = uncatalogued.judged(likeliest)
    if audit or audit.wrong_taps:
        return likeliest, audit
    # Rounded integers fail as exact ones, and each guess at a gap would be searched for a misprint.
    in_fixed_point = uncatalogued.judged(sheets[-1]) if has_fixed_point else None
    if in_fixed_point:
        return sheets[-1], in_fixed_point
    for guess in gaps.guesses(likeliest):
        other = uncatalogued.judged(guess)
        if other:
            other = replace(other, taps=gaps.missing_zeros(guess))
        if other.wrong_taps and all(tap.status == digits.MISSING for tap in other.wrong_taps):
            return guess, other
    for sheet in sheets[1 : -1 if has_fixed_point else None]:
        is_wrapped_filter = len(sheet.rows) == 1
        if is_wrapped_filter and ((other := uncatalogued.judged(sheet)) or other.wrong_taps):
            return sheet, other
    if in_fixed_point is not None and in_fixed_point.wrong_taps:
        return sheets[-1], in_fixed_point
    return likeliest, audit


def _sheets(readings: Sequence[Reading], bands: int | None) -> list[Sheet]:
    """The readings that are small enough to audit, likeliest first. A lone wavelet is refused."""
    sheets = [Sheet(reading, bands) for reading in readings if _is_small(reading)]
    if not sheets:
        raise LimitError(
            f"an audit is limited to {limits.MAX_AUDITED_ROWS} filters of "
            f"{limits.MAX_AUDITED_TAPS:,} taps; give a smaller table, or --prototype for a window"
        )
    likeliest = sheets[0]
    if len(likeliest.rows) == 1 and likeliest.float_rows[0].sums_to_zero:
        raise InputError(
            "a lone filter must be a scaling filter, and these taps sum to 0, as a wavelet's do; "
            "give the scaling filter, or the whole bank"
        )
    return sheets


def _best_matched(sheets: Sequence[Sheet]) -> tuple[Sheet, Match] | None:
    """The first sheet whose match leaves the fewest rows unknown, and then the fewest mixed."""
    matched = []
    for sheet in sheets:
        match = sheet.search()
        if match is None:
            continue
        matched.append((sheet, match))
        is_square = len(sheet.rows) == len(sheet.rows[0].cells)  # Its transpose may fit better.
        if all(match.rows) and not is_square:
            break

    def unexplained_rows(pair: tuple[Sheet, Match]) -> tuple[int, int]:
        _, match = pair
        return match.flaws.unknown_rows, match.flaws.mixed_rows

    return min(matched, key=unexplained_rows) if matched else None


def _as_fixed_point(reading: Reading) -> Reading | None:
    """A table of large integers, taken as rounded multiples of the taps, as in Q15."""
    cells = trust.cells_of(reading.rows)
    unsigned = [cell.text.lstrip("-") for cell in cells]
    if any(cell.unit for cell in cells) or not all(text.isdigit() for text in unsigned):
        return None
    if max(map(len, unsigned)) < _FEWEST_FIXED_POINT_DIGITS:
        return None
    rows = [
        row._replace(cells=[cell._replace(unit=Fraction(1)) for cell in row.cells])
        for row in reading.rows
    ]
    return Reading(rows, f"{reading.layout}, rounded to integers")


def _is_small(reading: Reading) -> bool:
    start = min(row.start for row in reading.rows)
    stop = max(row.start + len(row.cells) for row in reading.rows)
    return len(reading.rows) <= limits.MAX_AUDITED_ROWS and stop - start <= limits.MAX_AUDITED_TAPS
