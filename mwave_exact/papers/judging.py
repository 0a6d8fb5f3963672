"""The verdict on an item: its print against the derived values, and its equations evaluated."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

from mwave_exact.algebra.fields import linear
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.auditing import digits
from mwave_exact.auditing.digits import AGREES, WRONG, Comparison
from mwave_exact.formats.tables.cells import TableCell, read_cell, with_precision
from mwave_exact.papers.findings import DerivationError, as_entry, brief
from mwave_exact.papers.item import Item, PrintedNumbers
from mwave_exact.proofs.outcome import REFUTED, Outcome

MATCHES, ROUNDING, MISPRINT = "matches", "rounding", "misprint"
PrintedRows: TypeAlias = list[list[TableCell]]


class ComparedEntry(NamedTuple):
    row: int
    position: str
    printed: str
    exact: Algebraic
    comparison: Comparison


class ComparedPart(NamedTuple):
    part: PrintedNumbers
    entries: list[ComparedEntry]

    @property
    def wrong(self) -> list[ComparedEntry]:
        return [entry for entry in self.entries if entry.comparison.status == WRONG]


class Evaluation(NamedTuple):
    """The findings on a statement, or on the identity of some parts."""

    subject: str
    findings: list[Outcome]

    @property
    def failures(self) -> list[str]:
        return [finding.detail for finding in self.findings if finding.status == REFUTED]


class JudgedItem(NamedTuple):
    item: Item
    verdict: str
    parts: list[ComparedPart]
    identities: list[Evaluation]
    statements: list[Evaluation]
    faults: list[str]
    remark: str

    @property
    def entries(self) -> list[ComparedEntry]:
        return [entry for part in self.parts for entry in part.entries]

    @property
    def correct_decimals(self) -> int | None:
        """The places to which every printed decimal is right, or None if there is no decimal."""
        decimals = [entry.comparison for entry in self.entries if entry.comparison.cell.unit]
        places = (digits.within_half_a_unit(found.error, found.decimals) for found in decimals)
        return min(places, default=None)


def _stored_cell(word: str) -> TableCell:
    cell = read_cell(word)
    if cell is None:
        raise ValueError(f"a stored entry is no number: {word}")
    return cell


def _evaluated_cell(value: Any) -> TableCell:
    exact = Algebraic(value)
    return TableCell(as_entry(exact), exact)


def _read(part: PrintedNumbers) -> tuple[PrintedRows, list[str]]:
    """The printed rows, and the text of each entry in turn."""
    if not isinstance(part.printed, str):
        rows = [[_evaluated_cell(value) for value in row] for row in part.printed()]
        return rows, [cell.text for cell in linear.flat(rows)]
    lines = [line.split() for line in part.printed.split(";")]
    words = linear.flat(lines)
    cells = iter(with_precision([_stored_cell(word) for word in words]))
    return [[next(cells) for _ in line] for line in lines], words


def _flattened(values: Iterable[Any]) -> list[Algebraic]:
    flat = []
    for value in values:
        if isinstance(value, Iterable):
            flat.extend(_flattened(value))
        else:
            flat.append(Algebraic(value))
    return flat


def derived_values(part: PrintedNumbers) -> list[Algebraic]:
    return _flattened(part.derive())


def _compare(parts: Sequence[PrintedNumbers]) -> tuple[dict[str, PrintedRows], list[ComparedPart]]:
    """The printed rows by label, and each entry beside its derived value.

    All parts are compared at once, since noise is told from error by the item as a whole.
    """
    printed: dict[str, PrintedRows] = {}
    texts: list[str] = []
    exact: list[Algebraic] = []
    for part in parts:
        printed[part.label], own_texts = _read(part)
        derived = derived_values(part)
        if len(derived) != len(own_texts):
            raise DerivationError(
                f"{part.label} has {len(own_texts)} printed entries and {len(derived)} derived ones"
            )
        texts += own_texts
        exact += derived

    cells = [cell for rows in printed.values() for cell in linear.flat(rows)]
    comparisons = digits.compare(cells, exact) if cells else []
    in_turn = zip(texts, exact, comparisons)
    compared = []
    for part in parts:
        rows = printed[part.label]
        entries = []
        for i, row in enumerate(rows):
            for j in range(len(row)):
                position = f"{i},{j}" if len(rows) > 1 else str(j)
                entries.append(ComparedEntry(i, position, *next(in_turn)))
        compared.append(ComparedPart(part, entries))
    return printed, compared


def _all_agree(entries: Sequence[ComparedEntry]) -> bool:
    """Whether all entries are rounded or all are truncated. A mix of the two is noise."""
    if any(entry.comparison.status != AGREES for entry in entries):
        return False
    rounded = all(2 * entry.comparison.error <= entry.comparison.cell.unit for entry in entries)
    return rounded or all(abs(entry.comparison.cell.value) <= abs(entry.exact) for entry in entries)


def _bare_difference(compared: ComparedPart) -> str:
    """The fault in a part that violates no equation that we evaluated."""
    first = compared.wrong[0]
    gap = brief(first.comparison.cell.value - first.exact)
    return f"{compared.part.label}: entry {first.position} is off the derived value by {gap}"


def judge(item: Item) -> JudgedItem:
    """A misprint has a wrong entry or an equation that fails, and each fault has its residual."""
    printed, parts = _compare(item.parts)
    faults = []

    identities = []
    explained: set[str] = set()
    for identity in item.identities:
        findings = identity.evaluate(*(printed[label] for label in identity.labels))
        evaluation = Evaluation(" and ".join(identity.labels), list(findings))
        identities.append(evaluation)
        if evaluation.failures:
            faults.append(f"{evaluation.subject}: {'; '.join(evaluation.failures)}")
            explained.update(identity.labels)
    for compared in parts:
        if compared.wrong and compared.part.label not in explained:
            faults.append(_bare_difference(compared))

    statements = [Evaluation(claim.words, list(claim.cases())) for claim in item.statements]
    for evaluation in statements:
        if evaluation.failures:
            faults.append(f"the statement: {evaluation.failures[0]}")

    if faults:
        verdict = MISPRINT
    elif _all_agree([entry for part in parts for entry in part.entries]):
        verdict = MATCHES
    else:
        verdict = ROUNDING
    remark = item.diagnose(printed) if faults and item.diagnose else ""
    return JudgedItem(item, verdict, parts, identities, statements, faults, remark)
