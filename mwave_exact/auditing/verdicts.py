"""The audit of one sheet: against the design that it matches."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.auditing import digits, fitting, scales
from mwave_exact.auditing.identities import IdentityJudge, PlacedRow
from mwave_exact.auditing.matching import Match, RowMatch
from mwave_exact.auditing.report import Audit, AuditedTap, Check
from mwave_exact.auditing.sheet import Sheet
from mwave_exact.banks.bank import Bank
from mwave_exact.errors import counted
from mwave_exact.formats.tables.cells import TableCell
from mwave_exact.formats.tables.layout import TableRow

OBLIQUE_DESIGN = ", which is biorthogonal and not orthogonal"
_MOST_MOMENTS = 100
# A common factor is stated if it moves the largest tap this many times as far as noise does.
_FACTOR_OVER_NOISE = 10


def matched(sheet: Sheet, match: Match) -> Audit:
    """Every entry of a known row against its true value, and the identities of the table.

    If some row is none of the design's, the identities are those of the table as it is listed.
    """
    bank = match.bank
    known = _in_bank_order(match)
    _, lead = known[0]
    strangers = [position for position, found in enumerate(match.rows) if found is None]

    scale_digits = max(cell.digits for row in sheet.rows for cell in row.cells)
    scale_text = scales.text(lead.fit.usual, lead.scale, scale_digits)
    inferred = [f"{bank.bands} bands; {sheet.layout}", scale_text]
    for position, found in known:
        if text := _row_text(sheet, position, found, lead):
            inferred.append(text)
    for position in strangers:
        inferred.append(f"row {position} is no row of this design, so its taps are not compared")

    taps = _compared_taps(sheet, match)
    for position, found in known:
        taps, remarks = _with_common_factor(sheet, position, found, taps)
        inferred += remarks

    if strangers:
        checks = _checks_as_listed(sheet, bank.bands)
    else:
        checks = _checks_as_matched(sheet, known, bank)
    return Audit(
        match=match.name,
        bands=bank.bands,
        normalize=lead.fit.usual.name if lead.fit.usual else None,
        inferred=tuple(inferred),
        checks=checks,
        taps=taps,
        _title=_title(match),
        _unexplained=bool(strangers),
    )


def _in_bank_order(match: Match) -> list[tuple[int, RowMatch]]:
    """The known rows, each after its position in the table. Mixed rows come last on their side."""

    def place(pair: tuple[int, RowMatch]) -> tuple[int, int]:
        _, found = pair
        return found.side, match.bank.bands if found.row is None else found.row

    known = [(position, found) for position, found in enumerate(match.rows) if found]
    return sorted(known, key=place)


def _compared_taps(sheet: Sheet, match: Match) -> tuple[AuditedTap, ...]:
    """The entries of the known rows, in the table's order. They are compared all at once."""
    places: list[tuple[int, int]] = []
    cells: list[TableCell] = []
    truths: list[Algebraic] = []
    slacks: list[Fraction] = []
    for position, (row, found) in enumerate(zip(sheet.rows, match.rows)):
        if found is not None:
            places += [(position, row.start + k) for k in range(len(row.cells))]
            cells += row.cells
            truths += found.truths
            slacks += [found.slack] * len(row.cells)
    taps = []
    for (position, index), tap in zip(places, digits.compare(cells, truths, slacks)):
        is_inside = index - sheet.rows[position].start in sheet.float_rows[position].filled
        # Even a 0 must keep its place within a filter. At its ends it may be left off.
        status = digits.MISSING if tap.cell.is_missing and is_inside else tap.status
        if not (tap.cell.is_missing and status == digits.AGREES):
            printed = digits.shown(tap.cell)
            taps.append(AuditedTap(position, index, printed, tap.correct, tap.decimals, status))
    return tuple(taps)


def _with_common_factor(
    sheet: Sheet, position: int, found: RowMatch, taps: tuple[AuditedTap, ...]
) -> tuple[tuple[AuditedTap, ...], list[str]]:
    """The taps and a remark, for a row whose entries share a factor slightly off the usual scale.

    A misprinted table that was normalised afterwards has such a factor. It makes noise of every
    tap, which would hide the misprint: the tap that is wrong even with that factor.
    """
    printed, row = sheet.float_rows[position], sheet.rows[position]
    misses = [tap for tap in taps if tap.row == position and tap.status != digits.AGREES]
    if found.fit.usual is None or found.row is None or 2 * len(misses) <= len(printed.filled):
        return taps, []
    relative = found.fit._replace(scale=found.fit.scale / float(found.scale))
    factor = fitting.fitted_scale(relative, printed, found.truths)
    slack = [digits.coarse_unit(row.cells)] * len(row.cells)
    refitted = digits.compare(row.cells, [truth * factor for truth in found.truths], slack)
    errors = sorted(comparison.error for comparison in refitted if comparison.cell.value)
    excess = float(factor - 1)
    median_error = errors[len(errors) // 2]
    if abs(excess) * printed.peak <= _FACTOR_OVER_NOISE * max(median_error, slack[0]):
        return taps, []
    outliers = {row.start + k for k, tap in enumerate(refitted) if tap.status == digits.WRONG}
    if 3 * len(outliers) > len(printed.filled):
        return taps, []
    marked = tuple(
        tap._replace(status=digits.WRONG)
        if tap.row == position and tap.index in outliers and tap.status == digits.NOISE
        else tap
        for tap in taps
    )
    size = f"1 {'-' if excess < 0 else '+'} {abs(excess):.2g}"
    return marked, [f"row {position} is mostly {size} times the correct taps"]


def _checks_as_matched(
    sheet: Sheet, known: Sequence[tuple[int, RowMatch]], bank: Bank
) -> tuple[Check, ...]:
    """The identities of the printed rows, on the design's indices and at its scale.

    A row that is listed twice counts once. The duals count only if they are the duals of just
    the rows listed. Moments are tried up to one beyond the design's.
    """
    placed = []
    taken = set()
    for position, found in known:
        if found.row is not None and (found.side, found.row) in taken:
            continue
        taken.add((found.side, found.row))
        cells = sheet.rows[position].cells
        row = TableRow(found.start, cells[::-1] if found.fit.reversed else cells)
        blur = Fraction(0) if found.fit.usual else sheet.blur(position)
        placed.append(PlacedRow(row, 1 / found.scale, blur))

    dual_rows = [found.row for _, found in known if found.side == 1]
    own_count = len(placed) - len(dual_rows)
    own_rows = [found.row for _, found in known[:own_count]]
    if dual_rows != own_rows:
        placed = placed[:own_count]

    # The moments of a biorthogonal bank's wavelets do not show in its scaling filter.
    shows_moments = own_count > 1 or bank.dual is bank
    moments = min((bank.moments or 0) + 1, _MOST_MOMENTS) if shows_moments else 0
    return checks_of(placed, own_count, bank.bands, moments)


def possible_moments(sheet: Sheet, bands: int) -> int:
    """One more than the sheet can have, since each takes M - 1 taps of the scaling filter."""
    taps = len(sheet.float_rows[sheet.sides[0][0]].filled)
    return min(taps // (bands - 1) + 1, _MOST_MOMENTS)


def _checks_as_listed(sheet: Sheet, bands: int) -> tuple[Check, ...]:
    """The identities, with the roles and scales that the rows themselves suggest."""
    placed = sheet.placed_as_listed(bands)
    return checks_of(placed, len(sheet.sides[0]), bands, possible_moments(sheet, bands))


def checks_of(
    placed: Sequence[PlacedRow], own_count: int, bands: int, moments: int
) -> tuple[Check, ...]:
    """Orthogonality, biorthogonality if duals follow the own rows, the sum, and the moments."""
    judge = IdentityJudge(placed, bands)
    outcomes = {"orthogonality": judge.orthogonality(own_count)}
    if len(placed) > own_count:
        outcomes["biorthogonality"] = judge.biorthogonality(own_count)
    outcomes["sum"] = judge.total()
    for order, outcome in enumerate(judge.moments(own_count, moments)):
        outcomes[f"moment {order}"] = outcome
    return tuple(Check(name, outcome.status, outcome.detail) for name, outcome in outcomes.items())


def _title(match: Match) -> str:
    title = f"match: {match.name}"
    for synonym in match.bank.synonyms():
        title += f" ({synonym})"
    if match.bank.dual is not match.bank:
        title += OBLIQUE_DESIGN
    return title


def _row_text(sheet: Sheet, position: int, found: RowMatch, lead: RowMatch) -> str:
    """What a row is in the design, and how it is laid. Empty for a lone filter laid plainly."""
    if found.row is None:
        return f"row {position} is a mix of the design's wavelets, as another H0 gives"
    remarks = []
    if len(sheet.rows) > 1:
        remarks.append(f"row {position} is {_role(found.side, found.row)}")
    if found.fit.reversed:
        remarks.append("reversed in time")
    if found.scale < 0:
        remarks.append("negated")
    ratio = abs(found.scale / lead.scale)
    if abs(float(ratio) - 1) > 2 * sheet.float_rows[position].doubt:
        remarks.append(f"at {float(ratio):.9g} times the scale of the scaling filter")
    if zeros := _padding(sheet.rows[position].cells, found.truths):
        remarks.append(f"with {counted(zeros, 'zero')} at its ends")
    return ", ".join(remarks)


def _role(side: int, row: int) -> str:
    if side == 1:
        return f"the dual wavelet {row}" if row else "the dual scaling filter"
    return f"wavelet {row}" if row else "the scaling filter"


def _padding(cells: Sequence[TableCell], truths: Sequence[Algebraic]) -> int:
    """How many entries at the two ends are 0, both as printed and in truth."""
    inside = [k for k, (cell, truth) in enumerate(zip(cells, truths)) if truth or cell.value]
    ends = [*cells[: inside[0]], *cells[inside[-1] + 1 :]]
    return sum(not cell.is_missing for cell in ends)
