"""What every reader hands back: labelled tables, and an account of the numbers left out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mwave_exact.errors import MWaveError, plural
from mwave_exact.formats.tables.grid import NoNumbersError
from mwave_exact.formats.tables.layout import Reading

_MOST_LISTED_LINES = 5
_MOST_LISTED_SETTINGS = 3
_MOST_LISTED_REMARKS = 8
_LONGEST_LABEL = 60


class FoundTable(NamedTuple):
    label: str  # The variable's name, key or sheet; else "table 2". Unique in the file.
    line: int | None  # Where it begins in a text file.
    readings: list[Reading]  # The likeliest first.


class Contents(NamedTuple):
    tables: list[FoundTable]  # At least one, in the order of the file.
    left_out: list[str]  # Short phrases that account for every number not used.


class Findings:
    """The tables of one input as they are found, and what is passed over on the way."""

    def __init__(self) -> None:
        self.tables: list[FoundTable] = []  # A label may still be empty, or repeated.
        self.refusals: list[MWaveError] = []  # One for each table that cannot be read.
        self.remarks: list[str] = []
        self.settings: list[str] = []
        self.totals: list[str] = []  # Each sums up many numbers, so none is cut from the report.

    def refuse(self, label: str, error: MWaveError) -> None:
        where = f"in {short(label)}, " if label else ""
        self.refusals.append(type(error)(f"{where}{error}"))

    def count(self, what: str, lines: Sequence[int]) -> None:
        """Account for numbers of one kind, given the line of each."""
        if lines:
            noun = plural("number", len(lines))
            self.totals.append(f"{_line_list(lines)}: {len(lines):,} {noun} {what}")

    def contents(self) -> Contents:
        """With no table at all, the first refusal is raised."""
        if not self.tables and self.refusals:
            raise self.refusals[0]
        if not self.tables:
            raise NoNumbersError
        unread = [f"a table that cannot be read: {error}" for error in self.refusals]
        left_out = [
            *_abridged(unread, _MOST_LISTED_REMARKS, "tables that cannot be read"),
            *_abridged(self.remarks, _MOST_LISTED_REMARKS, "such remarks"),
            *_abridged(self.settings, _MOST_LISTED_SETTINGS, "settings"),
            *self.totals,
        ]
        return Contents(_uniquely_labelled(self.tables), [_printable(x) for x in left_out])


def short(text: str) -> str:
    """A user's name or phrase, fit for one line of a report."""
    text = _printable(" ".join(text.split()))
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 3] + "..."


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else "_" for character in text)


def _line_list(lines: Iterable[int]) -> str:
    distinct = sorted(set(lines))
    if len(distinct) == 1:
        return f"line {distinct[0]}"
    if len(distinct) <= _MOST_LISTED_LINES:
        return "lines " + ", ".join(map(str, distinct))
    return f"{len(distinct):,} lines from {distinct[0]} to {distinct[-1]}"


def _abridged(phrases: list[str], most: int, kind: str) -> list[str]:
    if len(phrases) <= most + 1:
        return phrases
    return [*phrases[:most], f"{len(phrases) - most:,} more {kind}"]


def _uniquely_labelled(tables: Sequence[FoundTable]) -> list[FoundTable]:
    """A repeated label gets its table's line, or failing that its position."""
    labels = [short(table.label) or f"table {k}" for k, table in enumerate(tables, 1)]
    repeats = Counter(labels)
    taken: set[str] = set()
    labelled = []
    for position, (label, table) in enumerate(zip(labels, tables), 1):
        if repeats[label] > 1 and table.line is not None:
            label = f"{label} (line {table.line})"
        while label in taken:
            label = f"{label} (table {position})"
        taken.add(label)
        labelled.append(table._replace(label=label))
    return labelled
