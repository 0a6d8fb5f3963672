"""Verdicts on the papers as text, as JSON, and as the manual's page."""

from __future__ import annotations

import itertools
import textwrap
from collections import Counter
from collections.abc import Sequence
from typing import Any

from mwave_exact.algebra import number
from mwave_exact.algebra.rounding import decimal_text
from mwave_exact.edges.audit.digits import AGREES
from mwave_exact.edges.papers.catalogue import PAPERS
from mwave_exact.edges.papers.item import MATCHES, MISPRINT, ROUNDING, Entry, Verdict

CAVEAT = (
    "We hold only scanned text, so a lone wrong character may be the scan's and not the author's."
)
_INTRODUCTION = f"""\
# The four papers, recomputed

`mwave papers --markdown` writes this page. Only the printed numbers are stored; every exact value
and every verdict is computed. Where a paper prints a formula, it is evaluated at the sizes named.
{CAVEAT}

| verdict | meaning |
|---|---|
| `matches` | the entries are the exact values, or all of them rounded, or all truncated |
| `rounding` | some differ by noise in the last digits |
| `misprint` | some are wrong; the identity that they violate is named |

## Corrected formulas that the code relies on

| where | as printed | as used |
|---|---|---|
| Rangel, r_n by derivatives | R^(n)(1)/n! | times (−1)ⁿ |
| Rangel, after Theorem 5.1 | M(g − 1) columns | Mg columns |
| Gopinath, 4.51 | a product over j = 0, …, l | j = 0, …, l − 1 |
| Gopinath, continuity | sup Q < M^(K−1) | M^(K−1/2), where Q(1) = √M |
| Gopinath, 4.53 | r(Mi + j − 1) + r(Mi − j + 1) | r(Mi + j) + r(Mi − j) |
| Gopinath, state space | X = I − Y₁Y₁ᵀ | X = I − Y₁ᵀY₁ |
| Gopinath, Type 2 lattices | the cases of even and odd M | exchanged |
| Gopinath, 4.67 | angle sum π/4 + … | (−1)^(k−1) π/4 + …, with k stages |
| Gopinath, 4.70 and 4.71 | h(n) = sin(x/2) | times √(2/M) |
| Smolentsev and Podkur, Theorem 2 | last index (N − 1)n/2 + 1 | (N − 1)(n/2 + 1), for even n |
| Smolentsev and Podkur, Theorem 3 | the alias sums are N | they are 0 |
| Ko, 2.23 | p[2^j − k] | p[2j − k] |
| Ko, after Lemma 3.1 | the trapezoidal rule has degree N | N − 1 |
| Ko, section 3.3.1 | x + r − a_k | x + τ − a_k |
"""


def _exact(entry: Entry) -> str:
    """Digits beside a printed decimal, with the closed form where that is short."""
    cell, short = entry.comparison.cell, number.field_degree([entry.exact]) <= 16
    form = str(entry.exact) if short else ""
    if not cell.unit:
        return form if 0 < len(form) <= 60 else f"{entry.exact:.15g}"
    places = decimal_text(entry.exact.to_decimal(max(cell.digits, 5) + 2))
    return f"{places} = {form}" if 0 < len(form) <= 28 and "sqrt" in form else places


def _part_lines(label: str, entries: Sequence[Entry]) -> list[str]:
    if all(e.comparison.status == AGREES and not e.comparison.cell.unit for e in entries):
        rows = itertools.groupby(entries, lambda e: e.position.rpartition(",")[0])
        listed = "; ".join(" ".join(e.comparison.cell.text for e in row) for _, row in rows)
        return textwrap.wrap(
            f"{label}, exactly as printed: {listed}", 94, subsequent_indent="    ",
            break_long_words=False, break_on_hyphens=False,
        )  # fmt: skip
    cells = [("", "printed", "exact", "")]
    for entry in entries:
        status = entry.comparison.status
        cells.append(
            (entry.position, entry.comparison.cell.text, _exact(entry), status * (status != AGREES))
        )
    widths = [max(map(len, column)) for column in zip(*cells)]
    return [f"{label}:", *("  " + "  ".join(map(str.ljust, c, widths)).rstrip() for c in cells)]


def _findings(verdict: Verdict) -> list[str]:
    entries = [entry for part in verdict.parts.values() for entry in part]
    differing = sum(entry.comparison.status != AGREES for entry in entries)
    lines = [f"{differing} of {len(entries)} entries differ."] * (differing > 0)
    if verdict.verdict == ROUNDING:
        lines += ["Some entries are rounded and others truncated."] * (not differing)
        lines.append(f"All are right to {verdict.correct_decimals} decimals.")
    return [
        *lines,
        *(f"Fault in {text}." for text in verdict.violated),
        *[verdict.remark] * bool(verdict.remark),
    ]


def _body(verdict: Verdict) -> list[str]:
    return [line for label, part in verdict.parts.items() for line in _part_lines(label, part)]


def _tally(verdicts: Sequence[Verdict]) -> str:
    counts = Counter(verdict.verdict for verdict in verdicts)
    return ", ".join(f"{name}: {counts[name]}" for name in (MATCHES, ROUNDING, MISPRINT))


def text(verdicts: Sequence[Verdict]) -> str:
    lines = []
    for verdict in verdicts:
        lines += [f"{verdict.item.id}: {verdict.verdict}", f"  {verdict.item.title}"]
        lines += [*(f"  {line}" for line in _findings(verdict) + _body(verdict)), ""]
    return "\n".join([*lines, _tally(verdicts), CAVEAT])


def markdown(verdicts: Sequence[Verdict]) -> str:
    lines = [_INTRODUCTION]
    for key, group in itertools.groupby(verdicts, lambda v: v.item.id.partition("/")[0]):
        listed = list(group)
        lines += [f"## {PAPERS[key].CITATION}", "", _tally(listed), ""]
        for verdict in listed:
            shown = [verdict.item.title, *_findings(verdict), *_body(verdict)]
            lines += [
                f"### `{verdict.item.id}`: {verdict.verdict}",
                "",
                *(f"    {x}" for x in shown),
                "",
            ]
    return "\n".join(lines).rstrip()


def as_json(verdicts: Sequence[Verdict]) -> dict[str, Any]:
    return {
        "note": CAVEAT,
        "items": [
            {
                "id": v.item.id,
                "verdict": v.verdict,
                "title": v.item.title,
                "citation": PAPERS[v.item.id.partition("/")[0]].CITATION,
                "correct_decimals": v.correct_decimals,
                "violates": v.violated,
                "remark": v.remark,
                "entries": [
                    {
                        "part": label,
                        "position": e.position,
                        "printed": e.comparison.cell.text,
                        "exact": decimal_text(e.exact.to_decimal(20)),
                        "status": e.comparison.status,
                    }
                    for label, part in v.parts.items()
                    for e in part
                ],
            }
            for v in verdicts
        ],
    }
