"""Verdicts on the papers as text, as an index, and as JSON."""

from __future__ import annotations

import itertools
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from mwave_exact.algebra.numbers.rounding import decimal_text
from mwave_exact.auditing.digits import AGREES
from mwave_exact.errors import counted
from mwave_exact.formats import columns
from mwave_exact.papers.catalogue import PAPERS, Paper, paper_key
from mwave_exact.papers.findings import as_entry, closed_form
from mwave_exact.papers.item import FORMULA
from mwave_exact.papers.judging import (
    MATCHES,
    MISPRINT,
    ROUNDING,
    ComparedEntry,
    ComparedPart,
    Evaluation,
    JudgedItem,
)
from mwave_exact.proofs.outcome import REFUTED

CAVEAT = (
    "We hold only scanned text, so a lone wrong character may be the scan's and not the author's."
)
MEANINGS = {
    MATCHES: "the entries are the exact values, or all rounded, or all truncated",
    ROUNDING: "some entries differ by noise in the last digits",
    MISPRINT: "an entry or a statement is wrong; the equation that fails is evaluated",
}
RESTATES, IN_WORDS = "restates a formula", "a statement in words"
QUALIFIERS = {
    RESTATES: "our side is a formula too, so this is no independent check from taps",
    IN_WORDS: "the paper prints no number here; its claim is tried on the cases shown",
}
_WIDTH = 94
_LONGEST_FORM_BESIDE_DIGITS = 28
_LONGEST_LIST_FROM_A_FORMULA = 200
_JSON_DIGITS = 20


def _qualifier(judged: JudgedItem) -> str:
    """Empty if the item compares printed numbers with values from taps."""
    if judged.item.basis == FORMULA:
        return f" ({RESTATES})"
    return "" if judged.parts else f" ({IN_WORDS})"


def verdict_words(judged: JudgedItem) -> str:
    return judged.verdict + _qualifier(judged)


def _wrapped(line: str, indent: str = "") -> list[str]:
    return textwrap.wrap(
        line,
        _WIDTH,
        initial_indent=indent,
        subsequent_indent=indent + "    ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def _indented_table(rows: Sequence[Sequence[str]]) -> list[str]:
    return [f"  {line}" for line in columns.aligned(rows)]


def _exact_text(entry: ComparedEntry) -> str:
    """Beside a printed decimal, two more digits and any short radical; else the closed form."""
    cell = entry.comparison.cell
    if not cell.unit:
        return as_entry(entry.exact)
    if entry.exact == 0:
        return "0"
    digits = format(entry.exact.to_decimal(max(cell.digits, 5) + 2), "f")
    form = closed_form(entry.exact, _LONGEST_FORM_BESIDE_DIGITS)
    if form and "sqrt" in form:
        return f"{digits} = {form}"
    return digits


def _entry_table(entries: Sequence[ComparedEntry], heading: str) -> list[str]:
    rows = [("", heading, "exact", "")]
    for entry in entries:
        status = entry.comparison.status
        flag = "" if status == AGREES else status
        rows.append((entry.position, entry.printed, _exact_text(entry), flag))
    return _indented_table(rows)


def _part_lines(compared: ComparedPart) -> list[str]:
    """A list if every entry is exact, else a table. A formula's values are never called printed."""
    part, entries = compared
    comparisons = [entry.comparison for entry in entries]
    is_exact = all(found.status == AGREES and not found.cell.unit for found in comparisons)
    rows = itertools.groupby(entries, lambda entry: entry.row)
    listed = "; ".join(" ".join(entry.printed for entry in row) for _, row in rows)

    if not part.formula:
        if is_exact:
            return _wrapped(f"{part.label}, exactly as printed: {listed}")
        return [f"{part.label}:", *_entry_table(entries, "printed")]

    lines = _wrapped(f"{part.label}: the paper prints {part.formula}")
    if not is_exact:
        return lines + _entry_table(entries, "that gives")
    if len(listed) > _LONGEST_LIST_FROM_A_FORMULA:
        return [*lines, f"  That gives all {len(entries)} values exactly."]
    return lines + _wrapped(f"That gives the exact values: {listed}", "  ")


def _summary(judged: JudgedItem) -> list[str]:
    lines = []
    differing = sum(entry.comparison.status != AGREES for entry in judged.entries)
    if differing:
        verb = "differs" if differing == 1 else "differ"
        lines.append(f"{differing} of {len(judged.entries)} entries {verb}.")
    if judged.verdict == ROUNDING:
        if not differing:
            lines.append("Some entries are rounded and others truncated.")
        lines.append(f"All are right to {counted(judged.correct_decimals, 'decimal')}.")
    if judged.parts:  # A lone statement shows its faults among its cases.
        for fault in judged.faults:
            lines += _wrapped(f"Fault in {fault}.")
    if judged.remark:
        lines.append(judged.remark)
    return lines


def _evaluation_lines(heading: str, evaluation: Evaluation) -> list[str]:
    lines = _wrapped(heading)
    for finding in evaluation.findings:
        lines += _wrapped(f"{finding.detail}.", "  ")
    return lines


def details(judged: JudgedItem) -> list[str]:
    """Everything about an item below its id and verdict."""
    lines = [judged.item.title, *_wrapped(judged.item.note), *_summary(judged)]
    for part in judged.parts:
        lines += _part_lines(part)
    for identity in judged.identities:
        if not identity.failures:
            lines += _evaluation_lines(f"Checked on {identity.subject}:", identity)
    for statement in judged.statements:
        lines += _evaluation_lines(f"The paper says in words that {statement.subject}.", statement)
    return lines


def tally(items: Sequence[JudgedItem]) -> str:
    counts = Counter(judged.verdict for judged in items)
    return ", ".join(f"{verdict}: {counts[verdict]}" for verdict in MEANINGS)


def by_paper(items: Sequence[JudgedItem]) -> Iterator[tuple[Paper, list[JudgedItem]]]:
    for key, group in itertools.groupby(items, lambda judged: paper_key(judged.item)):
        yield PAPERS[key], list(group)


def text(items: Sequence[JudgedItem]) -> str:
    lines = []
    for judged in items:
        lines.append(f"{judged.item.id}: {verdict_words(judged)}")
        lines += [f"  {line}" for line in details(judged)]
        lines.append("")
    return "\n".join([*lines, tally(items), CAVEAT])


def index(items: Sequence[JudgedItem]) -> str:
    """One line for each item, under its paper, and then how to read and go on."""
    lines = ["What four papers print, compared with values derived exactly.", ""]
    for paper, own in by_paper(items):
        lines += [*_wrapped(paper.citation), paper.subject]
        rows = [
            (judged.item.id, judged.verdict, judged.item.title + _qualifier(judged))
            for judged in own
        ]
        lines += [*_indented_table(rows), ""]
    lines += [tally(items), *_indented_table([*MEANINGS.items(), *QUALIFIERS.items()]), CAVEAT, ""]
    lines.append("To see the numbers, give an id or its beginning:")
    examples = [
        ("mwave papers rangel/example-6.1", "one item"),
        ("mwave papers gopinath", "one paper"),
        ("mwave papers --markdown", "all four"),
    ]
    return "\n".join(lines + _indented_table(examples))


def _entry_records(compared: ComparedPart) -> list[dict[str, Any]]:
    return [
        {
            "part": compared.part.label,
            "position": entry.position,
            "printed": entry.printed,
            "formula": compared.part.formula or None,
            "exact": decimal_text(entry.exact.to_decimal(_JSON_DIGITS)),
            "status": entry.comparison.status,
        }
        for entry in compared.entries
    ]


def _evaluation_record(evaluation: Evaluation) -> dict[str, Any]:
    findings = [
        {"text": finding.detail, "refuted": finding.status == REFUTED}
        for finding in evaluation.findings
    ]
    return {"subject": evaluation.subject, "findings": findings}


def _item_record(judged: JudgedItem) -> dict[str, Any]:
    return {
        "id": judged.item.id,
        "verdict": judged.verdict,
        "basis": judged.item.basis,
        "title": judged.item.title,
        "citation": PAPERS[paper_key(judged.item)].citation,
        "note": judged.item.note,
        "correct_decimals": judged.correct_decimals,
        "violates": judged.faults,
        "remark": judged.remark,
        "entries": [record for part in judged.parts for record in _entry_records(part)],
        "identities": [_evaluation_record(identity) for identity in judged.identities],
        "statements": [_evaluation_record(statement) for statement in judged.statements],
    }


def as_json(items: Sequence[JudgedItem]) -> dict[str, Any]:
    return {"note": CAVEAT, "items": [_item_record(judged) for judged in items]}
