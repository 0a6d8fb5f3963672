"""From a file or an object to its audit: that of its one table, or of each of several."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from mwave_exact import limits, progress
from mwave_exact.api.filter_bank import FilterBank
from mwave_exact.auditing import grouping, one_table, report, residuals, verdicts
from mwave_exact.auditing.fitting import FloatRow
from mwave_exact.auditing.grouping import Group
from mwave_exact.auditing.one_table import Request
from mwave_exact.auditing.report import Audit
from mwave_exact.auditing.sheet import Sheet
from mwave_exact.errors import InputError, LimitError, MWaveError, nearest, quoted, whole_number
from mwave_exact.formats import files, pywavelets
from mwave_exact.formats.saved import reading as saved
from mwave_exact.formats.tables import reading as tables
from mwave_exact.formats.tables.layout import Reading
from mwave_exact.formats.tables.reading import Contents

_PYWAVELETS_PREFIX = "pywt:"
_LONGEST_POSITION = 9
_FEWEST_TAPS_OF_AN_ORTHOGONAL_ROW = 4
# An array that overlaps its shifts by this much, and is this far from symmetric, is like no filter.
_FAR_FROM_A_FILTER = 0.2


def audit(
    table: Any,
    bands: int | None = None,
    *,
    digits: int | None = None,
    select: str | int | None = None,
    prototype: bool = False,
) -> Audit:
    """Judge a scaling filter, a whole bank or a biorthogonal pair, of decimals or exact taps.

    `table` is a path ("-" for standard input), "pywt:NAME", an array, or lists of numbers or
    text. The bands, scale, layout, time direction, signs and padding are inferred. No entry is
    trusted past significant digit `digits` of the largest. Several tables are judged one by one,
    unless `select` gives the label of one, or its position from 1. With `prototype`, a table is
    the window of a cosine-modulated bank.

    >>> found = audit("pywt:sym20")
    >>> found.match, found.correct_decimals, found.wrong_taps
    ('sym20', 10, [])
    >>> audit(["3/5", "4/5", "4/5", "3/5"], prototype=True).orthogonality
    'proved'
    """
    if bands is not None and prototype:
        bands = whole_number(bands, "the number of bands M", 2, limits.MAX_PROTOTYPE_TAPS)
    elif bands is not None:
        bands = limits.check_bands(bands)
    request = Request(bands, None if digits is None else limits.check_digits(digits), prototype)
    contents = _contents(table)
    judge = _Judge(request)
    groups = judge.groups(contents)
    if select is None and len(groups) > 1:
        found = judge.several(groups)
    else:
        found = judge.one(groups[0] if select is None else _selected(groups, select))
    return replace(found, left_out=tuple(contents.left_out))


def single_reading(table: Any, bands: int | None, select: object) -> tuple[Reading, list[str]]:
    """The likeliest reading of an input's one table or of that selected, and what was left out."""
    contents = _contents(table)
    groups = _Judge(Request(bands, None, False)).groups(contents)
    if select is None and len(groups) > 1:
        raise InputError(
            f"one table is needed, and there are {len(groups)}; pick one with --select, such as "
            f"{quoted(groups[0].label)}"
        )
    readings = (groups[0] if select is None else _selected(groups, select)).readings
    # A lone filter may be wrapped over several lines, and a square bank may be transposed.
    return max(readings, key=lambda reading: _looks_orthogonal(reading, bands)), contents.left_out


def _looks_orthogonal(reading: Reading, bands: int | None) -> bool:
    if len(reading.rows) > limits.MAX_AUDITED_ROWS:
        return False
    sheet = Sheet(reading, bands)
    count = sheet.likely_bands()
    scaling = sheet.float_rows[sheet.lowpass[0]]
    is_lowpass = abs(scaling.balance**2 / count - 1) < _FAR_FROM_A_FILTER
    has_its_rows = len(reading.rows) in (1, count, 2 * count)
    return (
        has_its_rows
        and is_lowpass
        and residuals.overlap(scaling.values, count) < _FAR_FROM_A_FILTER
    )


def is_from_pywavelets(table: Any) -> bool:
    return isinstance(table, str) and table.lower().startswith(_PYWAVELETS_PREFIX)


class _Judge:
    """Judges the tables of one input, none of them twice."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self._done: dict[str, Audit] = {}

    def one(self, group: Group) -> Audit:
        if group.label not in self._done:
            found = one_table.judged(group.readings, self.request, group.purpose)
            self._done[group.label] = replace(found, label=group.label)
        return self._done[group.label]

    def _one_of_several(self, group: Group) -> Audit:
        """A table that cannot be judged says why, and stops no other."""
        progress.announce(f"judging {quoted(group.label)}")
        try:
            found = self.one(group)
        except (InputError, LimitError) as error:
            return replace(report.not_judged(str(error).partition(";")[0]), label=group.label)
        if not self.request.is_prototype and _is_no_filter(group, found):
            reason = "it has neither the scale nor the shape of a scaling filter"
            return replace(report.not_judged(reason), label=group.label)
        return found

    def several(self, groups: Sequence[Group]) -> Audit:
        audits = [self._one_of_several(group) for group in groups]
        if not any(found.checks for found in audits):
            raise InputError(
                f"none of these {len(groups)} tables can be judged; {quoted(groups[0].label)} is "
                f"{audits[0]._title}; give a scaling filter, or pick a table with --select"
            )
        return report.of_several(audits)

    def groups(self, contents: Contents) -> list[Group]:
        """The banks in the input: its tables joined where they belong together, or split."""
        if self.request.is_prototype:
            return [group for table in contents.tables for group in grouping.groups([table])]
        joined = grouping.groups(contents.tables)
        return [part for group in joined for part in self._parts(group, len(joined) == 1)]

    def _parts(self, group: Group, is_alone: bool) -> list[Group]:
        """A grid that is not one bank is split, if two or more of its parts stand alone."""
        reading = group.readings[0]
        if len(group.labels) > 1 or len(reading.rows) == 1:
            return [group]
        scaling_filters = len(Sheet(reading, None).lowpass)
        if scaling_filters == 1:
            return [group]
        unlabelled = group._replace(labels=[""]) if is_alone else group
        parts = grouping.groups(grouping.rows_as_tables(unlabelled))
        if len(parts) == 1:
            return [group]
        whole = self._one_of_several(group)
        if whole.checks and (
            not whole._unexplained or whole or (whole.wrong_taps and not whole.match)
        ):
            return [group]
        # Two filters that are not orthogonal are more likely a spoilt pair than two tables.
        may_be_oblique = scaling_filters > 2 or len(parts) < len(reading.rows)
        standing = [part for part in parts if self._stands_alone(part, may_be_oblique)]
        return parts if len(standing) >= 2 else [group]

    def _stands_alone(self, part: Group, may_be_oblique: bool) -> bool:
        found = self._one_of_several(part)
        if not found.checks:
            return False
        if found.match:
            return may_be_oblique or verdicts.OBLIQUE_DESIGN not in found._title
        taps = max(len(row.cells) for row in part.readings[0].rows)
        return taps >= _FEWEST_TAPS_OF_AN_ORTHOGONAL_ROW and bool(found or found.wrong_taps)


def _is_no_filter(group: Group, found: Audit) -> bool:
    """Whether an array that fails every identity gives no sign of being meant as a filter."""
    if found or found.match or found.wrong_taps or found.normalize:
        return False
    for row in group.readings[0].rows:
        printed = FloatRow(row.cells)
        values = printed.values[printed.filled.start : printed.filled.stop]
        bands = found.bands if len(values) >= 2 * found.bands else 2
        flaw = min(residuals.overlap(values, bands), residuals.asymmetry(values))
        if len(values) > 2 and flaw < _FAR_FROM_A_FILTER:
            return False
    return True


def _selected(groups: Sequence[Group], select: object) -> Group:
    """By its label or that of one of its filters, then in any case, then by its position."""
    if isinstance(select, str):
        for spelling in (str, str.casefold):
            for group in groups:
                if spelling(select.strip()) in map(spelling, [group.label, *group.labels]):
                    return group
        if not (select.strip().isdecimal() and len(select) <= _LONGEST_POSITION):
            labels = [label for group in groups for label in group.labels]
            guess = nearest(select, labels) or labels[0]
            raise InputError(
                f"no table has the label {quoted(select)}; try {quoted(guess)}, or a position "
                f"from 1 to {len(groups)}"
            )
        select = int(select)
    position = whole_number(select, "the position of a table", 1, len(groups), "pick one of those")
    return groups[position - 1]


def _contents(table: Any) -> Contents:
    """Of anything that `audit` takes. A bank, or a file that saves one, gives its exact rows."""
    if isinstance(table, FilterBank):
        return tables.contents_of_object(
            [row for side in table._core.sides for row in side.filters]
        )
    if not isinstance(table, (str, os.PathLike)):
        return tables.contents_of_object(table)
    path = files.path_text(table)
    if path.lower().startswith(_PYWAVELETS_PREFIX):
        return tables.contents_of_object(pywavelets.stored_rows(path[len(_PYWAVELETS_PREFIX) :]))
    data = files.read(path, limits.MAX_TABLE_BYTES)
    try:
        if document := saved.parsed(data):
            return _contents(FilterBank(saved.bank_of(document)))
        return tables.contents_of_bytes(data, path)
    except MWaveError as error:
        raise type(error)(f"cannot read {files.shown_path(path)}: {error}") from None
