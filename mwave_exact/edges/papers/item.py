"""One printed table or example, and the verdict on it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from mwave_exact.algebra import linear
from mwave_exact.algebra.number import Algebraic
from mwave_exact.banks.filter import normalization_factor
from mwave_exact.edges.audit import digits
from mwave_exact.edges.audit.digits import AGREES, WRONG, Comparison
from mwave_exact.edges.audit.identities import Judge, Placed
from mwave_exact.edges.tables.cells import Cell, read_cell, with_precision
from mwave_exact.edges.tables.layout import Row

MATCHES, ROUNDING, MISPRINT = "matches", "rounding", "misprint"
Print: TypeAlias = Mapping[str, list[list[Cell]]]


class Part(NamedTuple):
    """`printed` has spaces between entries and semicolons between rows."""

    label: str
    printed: str
    derive: Callable[[], Iterable[Any]]
    # What a wrong entry violates: in words, or found from the printed parts.
    identity: str | Callable[[Print], str]


class Entry(NamedTuple):
    position: str
    exact: Algebraic
    comparison: Comparison


class Verdict(NamedTuple):
    item: Item
    verdict: str
    parts: dict[str, list[Entry]]
    violated: list[str]
    remark: str

    @property
    def correct_decimals(self) -> int | None:
        found = (e.comparison for part in self.parts.values() for e in part)
        places = (digits.within_half_a_unit(c.error, c.decimals) for c in found if c.cell.unit)
        return min(places, default=None)


def _cells(text: str) -> list[list[Cell]]:
    rows = [[read_cell(word) for word in row.split()] for row in text.split(";")]
    cells = [cell for cell in linear.flat(rows) if cell]
    if len(cells) < sum(map(len, rows)):
        raise ValueError(f"a stored entry is no number: {text}")
    settled = iter(with_precision(cells))
    return [[next(settled) for _ in row] for row in rows]


def _flat(values: Iterable[Any]) -> list[Algebraic]:
    return [x for v in values for x in (_flat(v) if isinstance(v, Iterable) else [Algebraic(v)])]


def _is_uniform(
    places: Sequence[tuple[str, str, Cell, Algebraic]], found: Sequence[Comparison]
) -> bool:
    """Whether all entries are rounded or all are truncated. A mix of the two is noise."""
    rounded = all(2 * c.error <= c.cell.unit for c in found)
    return rounded or all(abs(cell.value) <= abs(exact) for *_, cell, exact in places)


class Item(NamedTuple):
    id: str
    title: str
    parts: Sequence[Part]
    diagnose: Callable[[Print], str] | None = None

    def judged(self) -> Verdict:
        printed = {part.label: _cells(part.printed) for part in self.parts}
        places = [
            (part.label, f"{i},{j}" if len(printed[part.label]) > 1 else str(j), cell, exact)
            for part in self.parts
            for (i, j, cell), exact in zip(
                ((i, j, c) for i, row in enumerate(printed[part.label]) for j, c in enumerate(row)),
                _flat(part.derive()),
                strict=True,
            )
        ]
        comparisons = digits.compare([p[2] for p in places], [p[3] for p in places])
        parts: dict[str, list[Entry]] = {label: [] for label in printed}
        for (label, position, _, exact), comparison in zip(places, comparisons):
            parts[label].append(Entry(position, exact, comparison))
        violated = [
            f"{p.label}: {p.identity if isinstance(p.identity, str) else p.identity(printed)}"
            for p in self.parts
            if any(entry.comparison.status == WRONG for entry in parts[p.label])
        ]
        agrees = all(c.status == AGREES for c in comparisons) and _is_uniform(places, comparisons)
        verdict = MISPRINT if violated else MATCHES if agrees else ROUNDING
        remark = self.diagnose(printed) if violated and self.diagnose else ""
        return Verdict(self, verdict, parts, violated, remark)


def bank_identity(
    labels: Sequence[str], bands: int, moments: int, normalize: str
) -> Callable[[Print], str]:
    """The identity that fails most plainly in the matrix made of those parts, side by side."""

    def worst(printed: Print) -> str:
        rows = [linear.flat(pieces) for pieces in zip(*(printed[label] for label in labels))]
        factor = 1 / normalization_factor(normalize, bands)
        judge = Judge([Placed(Row(0, cells), factor) for cells in rows], bands)
        findings = [judge.orthogonality(len(rows)), judge.total()]
        findings += [judge.moment(order, len(rows)) for order in range(moments)]
        return max(findings, key=lambda f: f.severity).detail or "it is not the derived filter"

    return worst
