"""A bank laid out for reading: exact taps where they are short, decimals always."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

from mwave_exact import limits
from mwave_exact.algebra.numbers import number, rounding
from mwave_exact.algebra.numbers.display import LatexWriter, Writer
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.banks.bank import Bank, ListedBank
from mwave_exact.banks.filter import (
    NORMALIZATIONS,
    Filter,
    normalization_factor,
    normalization_name,
    scaled,
)
from mwave_exact.banks.infinite import cut
from mwave_exact.errors import comment_safe, counted
from mwave_exact.formats import columns
from mwave_exact.proofs import expanded, promises
from mwave_exact.proofs.outcome import PROVED, REFUTED

T = TypeVar("T")
DEFAULT_DIGITS = 15
# Past either of these, a row's exact forms are left out.
_LONGEST_FORM = 320
_LARGEST_FIELD = 64
# A bank with more taps is abridged to its first and last rows, and the first and last taps of each.
_MOST_TAPS = 300
_FIRST_ROWS, _LAST_ROWS = 3, 1
_FIRST_TAPS, _LAST_TAPS = 8, 4
_INFINITE_TAPS = 9
_NARROWEST_WRAPPED_TEXT = 30
_NOTEBOOK_DIGITS = 8


class View(NamedTuple):
    normalize: str = "M"
    digits: int = DEFAULT_DIGITS
    full: bool = False  # Every exact form, however long.
    abridge: bool = True


class ShownTap(NamedTuple):
    position: int
    decimal: str
    exact: str | None


class Listing(NamedTuple):
    """The rows of each side by their number. Numbers and positions skip what is abridged."""

    sides: list[dict[int, list[ShownTap]]]
    definitions: list[str]
    abridged: bool

    @property
    def is_exact(self) -> bool:
        """Whether every tap shown has its exact form."""
        rows = [row for side in self.sides for row in side.values()]
        return all(tap.exact for row in rows for tap in row)


def ends(items: Sequence[T], head: int, tail: int) -> list[T]:
    """The first `head` items and the last `tail`, or all if that would leave out at most one."""
    if len(items) <= head + tail + 1:
        return list(items)
    return [*items[:head], *items[-tail:]]


def exact_forms(taps: Sequence[Algebraic], writer: Writer, full: bool = False) -> list[str | None]:
    """All the forms if they are short, else only those of plain rationals."""
    if not full and not are_short(taps):
        return [
            writer.number(number.normal_form(x)) if number.is_plain_rational(x) else None
            for x in taps
        ]
    return [writer.number(number.normal_form(x)) for x in taps]


def are_short(taps: Sequence[Algebraic]) -> bool:
    """Whether every exact form is quick to find and short enough to read."""
    not_yet_expanded = [x for x, value in zip(taps, number.values_of(taps)) if value.source]
    if not all(map(number.has_short_form, not_yet_expanded)):
        return False
    if number.field_degree(not_yet_expanded) > _LARGEST_FIELD:
        return False
    trial = Writer()  # The caller's would keep the definitions of forms that are then left out.
    return all(len(trial.number(number.normal_form(x))) <= _LONGEST_FORM for x in taps)


def tap_forms(
    side: Bank, s: int, row: Filter, places: Sequence[int], view: View, writer: Writer
) -> list[str | None]:
    """Of row s, scaled as the view asks, at these places: as products if the bank has them."""
    factor = normalization_factor(normalization_name(view.normalize), side.bands)
    products = [side.written_tap(s, row.start + k, factor, writer) for k in places]
    if not view.full and any(len(text or "") > _LONGEST_FORM for text in products):
        products = [None] * len(products)
    others = [row.taps[k] for k, text in zip(places, products) if text is None]
    sums = iter(exact_forms(others, writer, view.full))
    return [text or next(sums) for text in products]


def _shown_rows(
    side: Bank, rows: dict[int, Filter], view: View, writer: Writer, abridged: bool
) -> dict[int, list[ShownTap]]:
    places: dict[int, Sequence[int]] = {s: range(len(row)) for s, row in rows.items()}
    if abridged:
        places = {s: ends(every, _FIRST_TAPS, _LAST_TAPS) for s, every in places.items()}
    decimals = {}
    for s in reversed(rows):  # The last row needs the shared numbers at the highest precision.
        taps = [rows[s].taps[k] for k in places[s]]
        decimals[s] = rounding.to_decimals(number.values_of(taps), view.digits)
    shown = {}
    for s, row in rows.items():
        forms = tap_forms(side, s, row, places[s], view, writer)
        shown[s] = [
            ShownTap(row.start + k, rounding.decimal_text(decimal), form)
            for k, decimal, form in zip(places[s], decimals[s], forms)
        ]
    return shown


def listing(bank: Bank, view: View, writer: Writer) -> Listing:
    """The taps that the view shows, each rounded, and exactly in the writer's notation."""
    normalize = normalization_name(view.normalize)
    bank.check_work(rounding.digits_to_bits(limits.check_digits(view.digits)))
    promises.check(bank)
    finite_sides = [[cut(row, _INFINITE_TAPS) for row in side.filters] for side in bank.sides]
    tap_count = sum(len(row) for side in finite_sides for row in side)
    abridged = view.abridge and not view.full and tap_count > _MOST_TAPS
    sides = []
    for whole, side in zip(bank.sides, finite_sides):
        row_numbers: Sequence[int] = range(len(side))
        if abridged:
            row_numbers = ends(row_numbers, _FIRST_ROWS, _LAST_ROWS)
        rows = {s: scaled(side[s], normalize) for s in row_numbers}
        sides.append(_shown_rows(whole, rows, view, writer, abridged))
    return Listing(sides, writer.definitions(), abridged)


def wrap(line: str, width: int, indent: int) -> list[str]:
    """The line broken at spaces only, with each continuation indented."""
    return textwrap.wrap(
        line,
        max(width, indent + _NARROWEST_WRAPPED_TEXT),
        subsequent_indent=" " * indent,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _duality(bank: Bank) -> str:
    """A family promises that its duals are duals. Of given taps, only a proof can say so."""
    if type(bank) is not ListedBank:
        promises.check_biorthogonal_rows(bank)
        return "biorthogonal"
    words = {PROVED: "biorthogonal", REFUTED: "not biorthogonal to its dual rows"}
    return words.get(expanded.quick_biorthogonality(bank).status, "with dual rows")


def normalization_line(normalize: str) -> str:
    name = normalization_name(normalize)
    return f"normalize {name}: {NORMALIZATIONS[name]}"


def _heading(bank: Bank, view: View) -> list[str]:
    traits = [f"{bank.bands} bands"]
    if bank.moments:
        traits.append(counted(bank.moments, "vanishing moment"))
    if bank.dual is not bank:
        traits.append(_duality(bank))
    return [f"{comment_safe(bank.name)}: {', '.join(traits)}", normalization_line(view.normalize)]


def text(bank: Bank, view: View, width: int = 100) -> str:
    """A heading, a paragraph for each row, and notes, wrapped to that width."""
    found = listing(bank, view, Writer(names_radicals=True))
    lines = _heading(bank, view)
    for definition in found.definitions:
        lines += wrap(definition, width, indent=4)
    for label, side in zip(("row", "dual row"), found.sides):
        for s, taps in side.items():
            if s > 0 and s - 1 not in side:
                lines += ["", "..."]
            role = "wavelet" if s else "scaling"
            lines += ["", f"{label} {s} ({role})", *_row_lines(taps, width)]
    notes = _notes(bank, found)
    if notes:
        lines.append("")
    for note in notes:
        lines += wrap(note, width, indent=4)
    return "\n".join(lines)


def _notes(bank: Bank, found: Listing) -> list[str]:
    """What the listing leaves out, and the bank's own notes."""
    notes = []
    if not bank.has_finite_sides:
        notes.append(
            f"Each infinite filter is shown by its {_INFINITE_TAPS} central taps. Exactly:"
        )
        notes += [f"  {line}" for line in bank.definition()]
    elif not found.is_exact:
        left_out = "Exact forms too long to read are left out."
        definition = bank.definition()
        notes.append(f"{left_out} Exactly:" if definition else left_out)
        notes += [f"  {line}" for line in definition]
    if found.abridged:
        notes.append("This listing is abridged; `mwave export` gives every tap.")
    return notes + bank.notes()


def _row_lines(taps: list[ShownTap], width: int) -> list[str]:
    """Index, decimal and exact form in columns, with dots where taps are skipped."""
    rows = []
    for k, tap in enumerate(taps):
        if k > 0 and tap.position != taps[k - 1].position + 1:
            rows.append(("...", "", ""))
        rows.append((f"  {tap.position}", columns.with_room_for_sign(tap.decimal), tap.exact or ""))
    widest_decimal = max(len(decimal) for _, decimal, _ in rows)
    has_room_to_wrap = widest_decimal <= width // 2
    lines = []
    for line, (_, _, exact) in zip(columns.aligned(rows, flush_right=[0]), rows):
        if exact and has_room_to_wrap:
            exact_column = len(line) - len(exact)
            lines += wrap(line, width, indent=exact_column + 2)
        else:
            lines.append(line)
    return lines


def _row_record(taps: list[ShownTap]) -> dict[str, Any]:
    return {
        "start": taps[0].position,
        "taps": [tap.decimal for tap in taps],
        "exact": [tap.exact for tap in taps],
    }


def as_json(bank: Bank, view: View) -> dict[str, Any]:
    """The listing, never abridged. Where forms are missing, the definitions pin the taps down."""
    found = listing(bank, view._replace(abridge=False), Writer())
    record: dict[str, Any] = {
        "name": bank.name,
        "bands": bank.bands,
        "normalize": normalization_name(view.normalize),
    }
    for side_name, side in zip(("filters", "dual"), found.sides):
        record[side_name] = [_row_record(taps) for taps in side.values()]
    definitions = list(found.definitions)
    if not (found.is_exact and bank.has_finite_sides):
        definitions += bank.definition()
    record["finite"] = bank.has_finite_sides
    record["definitions"] = definitions
    record["notes"] = bank.notes()
    return record


def _latex_title(bank: Bank, view: View, found: Listing) -> str:
    """The bank's name, the sum of its scaling filter, and what the array leaves out."""
    name = comment_safe(bank.name).replace("_", " ")
    totals = {"M": str(bank.bands), "sqrtM": rf"\sqrt{{{bank.bands}}}", "1": "1"}
    total = totals[normalization_name(view.normalize)]
    title = rf"\text{{{name}, with }} \textstyle\sum_k a_{{0,k}} = {total}"
    if not found.is_exact:
        title += r"\text{, decimals rounded}"
    if found.abridged or not bank.has_finite_sides:
        title += r"\text{, abridged}"
    return title


def _latex_array(found: Listing, writer: LatexWriter) -> str:
    """The taps, with a blank where a filter has none, and dots where indices are skipped."""
    headings = ["k"]
    filters: list[dict[int, str]] = []  # The formula of each tap, by its index.
    for letter, side in zip("ad", found.sides):
        for s, taps in side.items():
            headings.append(f"{letter}_{{{s},k}}")
            filters.append({tap.position: tap.exact or writer.decimal(tap.decimal) for tap in taps})
    positions = {k for formulas in filters for k in formulas}
    rows: list[str] = []
    for k in sorted(positions):
        if rows and k - 1 not in positions:
            rows.append(r"\vdots")
        rows.append(" & ".join([str(k), *(formulas.get(k, "") for formulas in filters)]))
    alignment = "r|" + "c" * len(filters)
    return "\n".join(
        [
            rf"\begin{{array}}{{{alignment}}}",
            " & ".join(headings) + r" \\ \hline",
            " \\\\[2pt]\n".join(rows),
            r"\end{array}",
        ]
    )


def latex(bank: Bank, view: View | None = None) -> str:
    """Math-mode LaTeX: one line per index, one column per filter."""
    view = view or View(digits=_NOTEBOOK_DIGITS)
    writer = LatexWriter(names_radicals=True)
    found = listing(bank, view, writer)
    parts = [_latex_title(bank, view, found), *found.definitions, _latex_array(found, writer)]
    return stacked(parts)


def stacked(formulas: Sequence[str]) -> str:
    """Math-mode LaTeX with one formula to a line, flush left."""
    return "\\begin{array}{l}\n" + " \\\\[6pt]\n".join(formulas) + "\n\\end{array}"


def displayed(formula: str) -> str:
    """Math-mode LaTeX as a displayed formula, ready to paste into a document."""
    return f"\\[\n{formula}\n\\]"
