"""The audit of a sheet that matches no design: what it is, by its identities alone."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from mwave_exact.algebra.fields import linear
from mwave_exact.auditing import (
    digits,
    identities,
    misprints,
    prototype,
    residuals,
    scales,
    soundness,
    trust,
    verdicts,
)
from mwave_exact.auditing.identities import IdentityJudge, PlacedRow
from mwave_exact.auditing.misprints import Misprint
from mwave_exact.auditing.report import Audit, Check
from mwave_exact.auditing.sheet import Sheet
from mwave_exact.auditing.soundness import Soundness
from mwave_exact.errors import InputError, counted
from mwave_exact.formats.tables.layout import TableRow
from mwave_exact.proofs.outcome import REFUTED, Outcome

_NO_MATCH = "no match among the known designs"
# Rows are taken for a frame if they are this near to a tight one, relatively.
_NEARLY_TIGHT = 0.05
_MOST_ROWS_OF_A_FRAME = 32
_WIDEST_FRAME = 256
_LONGEST_RETRIED = 128
_FEWEST_DIGITS_OF_AN_OPTIMISER = 5


def judged(sheet: Sheet) -> Audit:
    """As a tight frame if it is nearly one, and else as an orthogonal or biorthogonal bank."""
    if not any(row.filled for row in sheet.float_rows):
        raise InputError("a table must hold a tap that is not 0, and this one has none")
    sheet = sheet.with_rows([trust.without_end_zeros(row) for row in sheet.rows])
    as_bank = _as_bank(sheet, sheet.likely_bands())
    if as_bank or as_bank.wrong_taps:
        return as_bank
    if decimation := frame_decimation(sheet):
        return _as_frame(sheet, decimation)
    for bands in _other_bands(sheet, as_bank.bands):
        if (other := _as_bank(sheet, bands)).wrong_taps:
            return other
    return as_bank


def _other_bands(sheet: Sheet, likeliest: int) -> list[int]:
    """Those of a lone filter that is so far from orthogonal that a misprint may hide its M."""
    row = sheet.float_rows[0]
    is_far_off = residuals.overlap(row.values, likeliest) > soundness.FAR_OFF
    if (
        sheet.given_bands
        or len(sheet.rows) > 1
        or not is_far_off
        or len(row.cells) > _LONGEST_RETRIED
    ):
        return []
    by_balance = row.balance**2
    counts = {2, *range(math.floor(by_balance), math.ceil(by_balance) + 2)} - {likeliest}
    return sorted(bands for bands in counts if 2 <= bands <= len(row.filled) // 2)


def _duality(sheet: Sheet, bands: int) -> identities.Equations:
    equations = identities.biorthogonality if sheet.is_pair else identities.orthogonality
    return equations(len(sheet.sides[0]), bands)


def _check_duality(sheet: Sheet, bands: int, rows: Sequence[TableRow]) -> Outcome:
    """Of these rows in the sheet's place, at the scales that they themselves suggest."""
    sheet = sheet.with_rows(rows)
    judge = IdentityJudge(sheet.placed_as_listed(bands), bands)
    count = len(sheet.sides[0])
    return judge.biorthogonality(count) if sheet.is_pair else judge.orthogonality(count)


def _moments(sheet: Sheet, bands: int) -> list[Outcome]:
    """Up to the first that is refuted even at double precision."""
    sheet = sheet.with_rows(trust.limited(sheet.rows, trust.DOUBLE_DIGITS))
    judge = IdentityJudge(sheet.placed_as_listed(bands), bands)
    return judge.moments(len(sheet.sides[0]), verdicts.possible_moments(sheet, bands))


def _as_bank(sheet: Sheet, bands: int) -> Audit:
    """By orthogonality, or for a pair biorthogonality. The moments are only reported."""
    own_side = sheet.sides[0]
    usual, scale = sheet.scale_of(own_side[0], bands)
    placed = sheet.placed_as_listed(bands)
    judge = IdentityJudge(placed, bands)
    checks = verdicts.checks_of(
        placed, len(own_side), bands, verdicts.possible_moments(sheet, bands)
    )
    residual = judge.largest_residual(_duality(sheet, bands)) / bands
    found = soundness.of(sheet.rows, partial(_check_duality, sheet, bands), residual)
    statuses = {check.name: check.status for check in checks}
    # Rows of one block overlap no shift of themselves. Unless all M are there, only the sum tells.
    is_one_block = len(own_side) < bands and judge.width == bands
    fails_sum = is_one_block and statuses["sum"] == REFUTED

    misprint = None
    if found.outcome.status == REFUTED:
        misprint = _bank_misprint(sheet, bands, placed, has_usual_scale=usual is not None)

    phrases = [found.phrase("biorthogonal" if sheet.is_pair else "orthogonal")]
    if fails_sum:
        phrases = [f"too short for {bands} bands, unless it were the Haar filter"]
    elif misprint:
        phrases.append("which changing one number mends")
    elif found.is_sound and found.residual < soundness.FAR_OFF:
        phrases.append(_moments_phrase(_moments(sheet, bands)))
    scaling = sheet.rows[own_side[0]].cells
    if all(cell.value == mirror.value for cell, mirror in zip(scaling, reversed(scaling))):
        phrases.insert(0 if misprint else len(phrases), "exactly symmetric")

    scale_digits = max(cell.digits for cell in scaling)
    inferred = [f"{bands} bands; {sheet.layout}", scales.text(usual, scale, scale_digits)]
    inferred.append(_sizes_text(sheet, judge, float(scale), bands))
    inferred += _advice(found, misprint)
    if misprint is None and len(sheet.rows) == 1:
        inferred += prototype.hints(sheet.rows[0], sheet.given_bands)
    return Audit(
        match=None,
        bands=bands,
        normalize=usual.name if usual else None,
        inferred=tuple(inferred),
        checks=checks,
        taps=misprint.taps if misprint else (),
        _title=f"{', '.join(phrases)}; {_NO_MATCH}",
        _unexplained=True,
        _is_sound=found.is_sound and not fails_sum,
    )


def _moments_phrase(outcomes: Sequence[Outcome]) -> str:
    if outcomes[-1].status != REFUTED:
        return "too few digits to count its vanishing moments"
    count = len(outcomes) - 1
    return counted(count or "no", "vanishing moment")


def _sizes_text(sheet: Sheet, judge: IdentityJudge, scale: float, bands: int) -> str:
    """The scaling filter's sum and energy, and for 2 bands its response at pi, all as printed."""
    values = sheet.float_rows[sheet.sides[0][0]].values
    text = f"its sum is {values.sum():.9g} and its energy {values @ values:.9g}"
    if bands != 2:
        return text
    signs = [(-1) ** k for k in range(judge.width)]
    at_pi = judge.measure(lambda rows: abs(linear.dot(rows[0], signs)))
    return f"{text}; |H(pi)| is {float(at_pi) * abs(scale):.2g}"


def _advice(found: Soundness, misprint: Misprint | None) -> list[str]:
    if misprint is not None:
        return [misprint.remark]
    if found.outcome.status != REFUTED or found.is_far_off:
        return []
    if found.is_sound:
        return ["its residuals are those of arithmetic in doubles: there is no sign of a misprint"]
    held = found.decimals
    if held < _FEWEST_DIGITS_OF_AN_OPTIMISER or found.places == digits.EXACT_DECIMALS:
        return []
    return [f"no one misprint was found; if it was only computed that far, give --digits {held}"]


def _bank_misprint(
    sheet: Sheet, bands: int, placed: Sequence[PlacedRow], has_usual_scale: bool
) -> Misprint | None:
    """Of two changes that satisfy the identities, that with more vanishing moments is meant."""

    def merit(rows: Sequence[TableRow], significant: int | None) -> int | None:
        rows = trust.limited(rows, significant)
        if _check_duality(sheet, bands, rows).status == REFUTED:
            return None
        return len(_moments(sheet.with_rows(rows), bands))

    law = partial(residuals.duality, count=len(sheet.sides[0]), bands=bands)
    # A gross misprint can mislead about the scale.
    freedoms = (False, True) if has_usual_scale else (True,)
    laws = [partial(law, any_scale=any_scale) for any_scale in freedoms]
    return misprints.find(sheet.rows, placed, laws, merit)


def frame_decimation(sheet: Sheet) -> int | None:
    """The M, less than the number of rows, for which they are nearest to a tight frame, if near."""
    count = len(sheet.rows)
    starts = [row.start for row in sheet.rows]
    matrix = residuals.stacked([row.values for row in sheet.float_rows], starts)
    if count > _MOST_ROWS_OF_A_FRAME or matrix.shape[1] > _WIDEST_FRAME or not matrix.any():
        return None
    energy = float((matrix * matrix).sum())
    flaws = {
        bands: float(abs(residuals.tightness(matrix, bands)).max()) * bands / energy
        for bands in range(2, count + 1)
        if sheet.given_bands in (None, bands)
    }
    # A frame that is tight for M is so for the divisors of M too.
    largest = max((bands for bands, flaw in flaws.items() if flaw < _NEARLY_TIGHT), default=count)
    return largest if largest < count else None  # With as many bands as rows it is a bank.


def _as_frame(sheet: Sheet, bands: int) -> Audit:
    """By tightness at that decimation, with any frame bound."""
    order = [position for side in sheet.sides for position in side]
    usual, scale = sheet.scale_of(order[0], bands)
    equations = identities.tightness(bands)

    def placed(rows: Sequence[TableRow]) -> list[PlacedRow]:
        return [PlacedRow(rows[k], 1 / scale, position=k) for k in order]

    def check(rows: Sequence[TableRow]) -> Outcome:
        return IdentityJudge(placed(rows), bands).check(equations, (0, 0))

    def merit(rows: Sequence[TableRow], significant: int | None) -> int | None:
        return None if check(trust.limited(rows, significant)).status == REFUTED else 0

    judge = IdentityJudge(placed(sheet.rows), bands)
    bound = sum(float(row.values @ row.values) for row in sheet.float_rows) / bands
    residual = judge.largest_residual(equations) * Fraction(float(scale) ** 2 / bound)
    found = soundness.of(sheet.rows, check, residual)
    misprint = None
    if found.outcome.status == REFUTED:
        law = partial(residuals.tightness, bands=bands)
        misprint = misprints.find(sheet.rows, placed(sheet.rows), [law], merit)
    status, detail, _ = judge.orthogonality(len(order))
    return Audit(
        match=None,
        bands=bands,
        normalize=usual.name if usual else None,
        inferred=(
            f"{bands} bands; {sheet.layout}",
            scales.text(usual, scale, 0),
            f"the frame bound is {bound:.9g}; more filters than bands cannot be orthogonal",
            *_advice(found, misprint),
        ),
        checks=(Check("orthogonality", status, detail), found.as_check("tight frame")),
        taps=misprint.taps if misprint else (),
        _title=f"{found.phrase('a tight frame')}: {len(order)} filters, decimation {bands}",
        _unexplained=True,
        _is_sound=found.is_sound,
    )
