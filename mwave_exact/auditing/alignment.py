"""Whether four filters work as they are listed: right taps can still be shifted or negated."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum

from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields.linear import Matrix
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.polynomial import ZERO
from mwave_exact.auditing import trust
from mwave_exact.auditing.identities import IdentityJudge, PlacedRow
from mwave_exact.auditing.report import Audit, Check, with_remarks
from mwave_exact.auditing.sheet import Sheet
from mwave_exact.formats.tables.layout import TableRow
from mwave_exact.proofs.identities import Identity
from mwave_exact.proofs.outcome import REFUTED, Outcome

NOT_CHECKED = "how the rows are aligned and signed, as listed, was not checked"
_CHECK = "alignment and signs in PyWavelets"
_FILTERS = 4
# The taps are judged elsewhere. A wrong shift or sign shows in their first digits.
_DIGITS = 4


class Purpose(Enum):
    """What tells that four filters are dec_lo, dec_hi, rec_lo and rec_hi."""

    NAMED = "their names"
    LISTED = "their order in one table"
    GUESSED = "their order among other arrays"


def checked(audit: Audit, sheet: Sheet, purpose: Purpose) -> Audit:
    """The audit of a table of several rows, with a check of their alignment or a remark.

    Failing in PyWavelets is a fault in filters named for it. In one table it is so only if the
    rows do not work as a bank and its duals either, at any gain.
    """
    is_for_pywavelets = (
        len(sheet.rows) == _FILTERS
        and sheet.lowpass == [0, 2]
        and audit.bands == 2
        and (purpose is Purpose.NAMED or len({(r.start, len(r.cells)) for r in sheet.rows}) == 1)
    )
    if (audit.match is None and not audit) or audit.wrong_taps or not is_for_pywavelets:
        # Without a design, only the duals are moved before the identities are checked.
        were_moved = audit.match is not None or sheet.is_pair
        return with_remarks(audit, NOT_CHECKED) if were_moved else audit

    rows = trust.limited(sheet.rows, _DIGITS)
    outcome = _round_trip(rows, any_gain=False)
    if outcome.status == REFUTED and purpose is not Purpose.NAMED:
        if _are_duals(rows):
            return with_remarks(
                audit,
                "the rows are aligned as a bank and its duals, not as PyWavelets' filter_bank",
            )
        if _round_trip(rows, any_gain=True).status != REFUTED:
            return with_remarks(
                audit,
                "the rows are aligned as PyWavelets' filter_bank, but its round trip would "
                "multiply a signal by a constant other than 1",
            )
        if purpose is Purpose.GUESSED:
            return with_remarks(
                audit, "in this order, the rows would not reconstruct in PyWavelets"
            )
    audit = replace(audit, checks=(*audit.checks, Check(_CHECK, outcome.status, outcome.detail)))
    if outcome.status != REFUTED:
        return audit
    fault = "as dec_lo, dec_hi, rec_lo and rec_hi they do not reconstruct in PyWavelets"
    return replace(audit, _is_sound=False, _title=f"{audit._title}; but {fault}")


def _judge(rows: Sequence[TableRow]) -> IdentityJudge:
    """Of the rows as arrays, from index 0. Like PyWavelets, it pads an odd length at its end."""
    return IdentityJudge([PlacedRow(TableRow(0, row.cells), Algebraic(1)) for row in rows], 2)


def _responses(rows: Matrix, delay: int, any_gain: bool) -> Iterator[Identity]:
    """The round trip of an impulse at an even and at an odd place is that impulse, delayed."""
    dec_lo, dec_hi, rec_lo, rec_hi = rows
    gain = None
    for parity in (0, 1):
        low, high = (
            poly.multiply([x if k % 2 == parity else ZERO for k, x in enumerate(dec)], rec)
            for dec, rec in ((dec_lo, rec_lo), (dec_hi, rec_hi))
        )
        response = poly.add(low, high)
        if gain is None:
            gain = response[delay] if any_gain else 1
        for k, sample in enumerate(response):
            wanted = gain if k == delay else 0
            yield Identity(
                sample - wanted, "the round trip of an impulse, at offset {},", (k - delay,)
            )


def _round_trip(rows: Sequence[TableRow], any_gain: bool) -> Outcome:
    if len({len(row.cells) for row in rows}) > 1:
        return Outcome(REFUTED, "the four filters must have the same length")
    judge = _judge(rows)
    return judge.check(lambda taps: _responses(taps, judge.width - 1, any_gain))


def _are_duals(rows: Sequence[TableRow]) -> bool:
    """Whether the first two rows, reversed, and the last two reconstruct at some gain."""
    judge = _judge(rows)

    def equations(taps: Matrix) -> Iterator[Identity]:
        return _responses([taps[0][::-1], taps[1][::-1], *taps[2:]], judge.width - 1, True)

    return judge.check(equations).status != REFUTED
