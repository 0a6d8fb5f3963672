"""`Explanation`: a bank's own steps, then its rows and its identities, in each format."""

from __future__ import annotations

import itertools
import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from mwave_exact import limits, pickling
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.display import Writer
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.banks import completion_steps
from mwave_exact.banks.bank import Bank
from mwave_exact.banks.derivation import (
    NOTHING_DERIVED,
    Numbers,
    Remark,
    Shown,
    Step,
    Sum,
    first_few,
)
from mwave_exact.banks.infinite import cut
from mwave_exact.banks.lone import LoneFilter
from mwave_exact.errors import InputError, comment_safe, plural, whole_number
from mwave_exact.proofs import promises
from mwave_exact.proofs.prove import prove
from mwave_exact.views.show import wrap
from mwave_exact.views.typesetting import TypesetLine, Typesetter, plain

_ABRIDGED = (
    "This derivation is abridged: dots stand for what is left out. Ask for it in full to see all."
)
_CONVENTION = "Taps are normalised so that the scaling filter sums to $M$."
_LARGEST_FIELD_SUMMED = 16
_MOST_TAPS_FACTORED = 320
_MOST_ROWS = 3
_INFINITE_TAPS = 5
_TEXT_WIDTH = 96
_TERM_ROOM = 12  # Left at the end of a line, for a bracket that cannot break.


def wanted_step(bands: object, moments: object, has_duals: bool) -> Step:
    """What a bank is for, and the conditions that every derivation sets out to meet."""
    partner = "d" if has_duals else "a"
    undone = "Biorthogonality with dual filters $d$" if has_duals else "Orthogonality"
    count = "$N$" if moments is None else f"$N = {moments}$"
    return Step(
        "What is wanted",
        f"A bank splits a signal into $M = {bands}$ bands, each kept at one sample in $M$. Its "
        "filter $s$ has the taps $a_{s,k}$. Filter 0, the scaling filter, carries the averages, "
        f"and the others, the wavelets, carry the details. {undone}, the first condition, lets "
        r"the signal be put together again exactly; in it $\delta$ is 1 if $s = t$ and $l = 0$, "
        f"and otherwise 0. The last gives the wavelets {count} vanishing "
        f"{plural('moment', moments)}: they are orthogonal to every polynomial of degree below "
        "$N$, so that a smooth signal leaves almost no detail.",
        [
            rf"\sum_k a_{{s,k}} {partner}_{{t,k+Ml}} = M \delta",
            r"\sum_k a_{0,k} = M",
            r"\sum_k k^n a_{s,k} = 0, \quad s \ge 1, \quad n < N",
        ],
        "Rangel, (2.1), (2.2) and (2.5)",
    )


def _own_steps(bank: Bank) -> list[Step]:
    """Its family's steps. A small orthogonal bank that has none is shown as a lattice."""
    steps = bank.steps()
    if steps != [NOTHING_DERIVED] or isinstance(bank, LoneFilter) or not bank.has_finite_sides:
        return steps
    taps = [tap for row in bank.filters for tap in row]
    is_small = len(taps) <= _MOST_TAPS_FACTORED and number.field_degree(taps) <= 2
    if is_small and all(map(number.has_normal_form, taps)) and prove(bank).orthogonal:
        return [completion_steps.lattice_step(bank.filters, *bank.factors())]
    return steps


def _rows_step(bank: Bank, earlier: Sequence[Step]) -> Step:
    """The result, row by row, but for the rows that an earlier step has listed."""
    listed = {shown.label for step in earlier for shown in step.shown if isinstance(shown, Numbers)}

    def row_taps(side: Bank, letter: str, s: int) -> list[Shown]:
        row = cut(side.filters[s], _INFINITE_TAPS)

        def written(index: int, writer: Writer) -> str | None:
            return side.written_tap(s, index, Algebraic(1), writer)

        return [Numbers(f"{letter}_{{{s},#}}", row.taps, row.start, written)]

    shown: list[Shown] = []
    for letter, side in zip("ad", bank.sides):
        rows = [s for s in range(len(side.filters)) if f"{letter}_{{{s},#}}" not in listed]
        shown += first_few([partial(row_taps, side, letter, s) for s in rows], _MOST_ROWS, "rows")
    if not bank.has_finite_sides:
        shown.append(Remark("Of an infinite filter, these are the five central taps."))
    why = (
        "It is a scaling filter, given without wavelets."
        if isinstance(bank, LoneFilter)
        else "So the taps are these."
    )
    return Step("The filters", why, shown)


def _worked_sums(bank: Bank) -> Iterator[Sum]:
    """A few of the identities, term by term, if the field is small enough to read them."""
    rows = [row for side in bank.sides for row in (side.scaling, side.filters[1])]
    taps = [tap for row in rows for tap in row]
    if number.field_degree(taps) > _LARGEST_FIELD_SUMMED:
        return
    if not all(map(number.has_normal_form, taps)):
        return
    scaling = Laurent(bank.scaling.taps, bank.scaling.start)
    wavelet = Laurent(bank.filters[1].taps, bank.filters[1].start)
    dual = Laurent(bank.dual.scaling.taps, bank.dual.scaling.start)
    dual_letter = "a" if bank.dual is bank else "d"
    # Against the dual of row 0: row 0 gives M; row 0 a block away, and row 1, give 0.
    for s, row, shift in ((0, scaling, 0), (0, scaling, bank.bands), (1, wavelet, 0)):
        terms = [
            tap * dual[k + shift] for k, tap in row.items() if dual.start <= k + shift < dual.stop
        ]
        if terms:
            index = f"k+{shift}" if shift else "k"
            yield Sum(rf"\sum_k a_{{{s},k}} {dual_letter}_{{0,{index}}}", terms)
    moment_labels = (r"\sum_k a_{1,k}", r"\sum_k k a_{1,k}")
    vanishing = bank.moments or 1  # With none promised, the row's sum is still shown.
    for order, label in enumerate(moment_labels[:vanishing]):
        yield Sum(label, [tap * k**order for k, tap in wavelet.items()])


def _identities_step(bank: Bank) -> list[Step]:
    """The step that gives each claim with its status, or no step if nothing can be claimed."""
    try:
        proof = prove(bank)
    except InputError:  # No polynomial identity applies.
        return []
    shown: list[Shown] = []
    if bank.dual.is_finite and not isinstance(bank, LoneFilter):
        shown += _worked_sums(bank)
    why = "Multiplied out exactly, each sum of products is $M$ or 0, and the first moments are 0."
    if proof.claims[0].method == "factored":
        why = "These hold factor by factor, so the data above prove them without multiplying out."
    if not bank.has_finite_sides:
        why = "With their denominators cleared, these are identities of polynomials."
    if not proof:
        why = "Each sum of products should be $M$ or 0. Not every identity is proved here."
    for claim in proof.claims:
        count = "" if claim.value is None else f": exactly {claim.value}"
        shown.append(Remark(f"{claim.status.capitalize()}: {claim.name}{count}."))
    return [Step("The identities", why, [*shown, *map(Remark, bank.notes())])]


@pickling.by_fields
class _Section(NamedTuple):
    title: str
    why: str
    lines: list[TypesetLine]


class Explanation(pickling.ByState):
    """The derivation of one bank. It prints as text, and is typeset in a notebook.

    >>> import mwave_exact as mw
    >>> "R = 11/3 - (8/3)*cos(omega)" in str(mw.heller(3, 2).explain())
    True
    """

    def __init__(self, bank: Bank, full: bool = False) -> None:
        self._name = comment_safe(bank.name)
        self._preface = [_CONVENTION]
        if bank.is_dual_side:
            bank = bank.dual
            self._preface.append(
                "This bank is the dual side of the one derived here: its rows are $d$."
            )
        bank.check_work(limits.FLOAT_BITS)
        if full and bank.is_finite:
            what, remedy = "the number of taps in a full derivation", "leave it abridged"
            whole_number(bank.bands * len(bank.scaling), what, 1, limits.MAX_EXPLAINED_TAPS, remedy)
        promises.check(bank)
        steps = [
            wanted_step(bank.bands, bank.moments or None, bank.dual is not bank),
            *_own_steps(bank),
        ]
        self._typeset([*steps, _rows_step(bank, steps), *_identities_step(bank)], full)

    @classmethod
    def _of_steps(cls, name: str, steps: Sequence[Step], full: bool = False) -> Explanation:
        """For a derivation that does not end in a bank of numbers."""
        explanation = cls.__new__(cls)
        explanation._name, explanation._preface = comment_safe(name), [_CONVENTION]
        explanation._typeset(steps, full)
        return explanation

    def _typeset(self, steps: Sequence[Step], full: bool) -> None:
        setter = Typesetter(full)
        self._sections = []
        for step in steps:
            lines = [line for shown in step.shown for line in setter.lines(shown)]
            why = f"{step.why} [{step.source}]" if step.source else step.why
            self._sections.append(_Section(step.title, why, lines))
        if setter.abridged:
            self._preface.append(_ABRIDGED)

    def __repr__(self) -> str:
        preface = plain(" ".join(self._preface))
        lines = [f"Derivation of {self._name}", *textwrap.wrap(preface, _TEXT_WIDTH)]
        for k, (title, why, shown) in enumerate(self._sections, 1):
            lines += ["", f"{k}. {title}"]
            lines += textwrap.wrap(
                plain(why), _TEXT_WIDTH, initial_indent="   ", subsequent_indent="   "
            )
            lines += [textwrap.indent(_wrapped(line.text), "     ") for line in shown]
        return "\n".join(lines)

    def _paragraphs(
        self, heading: Callable[[int, str], str], display: Callable[[Sequence[str]], str]
    ) -> str:
        """The body in a markup, given how that writes a numbered heading and aligned formulas."""
        parts = [" ".join(self._preface)]
        for k, (title, why, shown) in enumerate(self._sections, 1):
            parts += [heading(k, title), why]
            for kind, group in itertools.groupby(shown, _kind):
                lines = [line.latex or line.text for line in group]
                if kind == "remark":
                    parts.append(" ".join(lines))
                elif kind == "equation":
                    parts.append(display(lines))
                else:
                    parts += [display([formula]) for formula in lines]
        return "\n\n".join(parts)

    def markdown(self) -> str:
        """Markdown, with the mathematics between dollar signs."""

        def display(lines: Sequence[str]) -> str:
            return "$$\n\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}\n$$"

        body = self._paragraphs(lambda k, title: f"### {k}. {title}", display)
        return f"## Derivation of `{self._name}`\n\n{body}\n"

    def latex(self) -> str:
        """A whole LaTeX document, which needs only amsmath and geometry."""

        def display(lines: Sequence[str]) -> str:
            return "\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}"

        body = self._paragraphs(lambda k, title: rf"\subsection*{{{k}. {title}}}", display)
        # A blank line before a display would leave a gap on the page.
        body = body.replace("\n\n\\begin{align*}", "\n\\begin{align*}")
        name = self._name.replace("_", r"\_")
        return "\n".join(
            [
                r"\documentclass{article}",
                r"\usepackage{amsmath}",
                r"\usepackage[margin=2cm]{geometry}",
                r"\allowdisplaybreaks",
                r"\sloppy",
                r"\setlength{\parindent}{0pt}",
                r"\begin{document}",
                rf"\section*{{Derivation of \texttt{{{name}}}}}",
                body,
                "\\end{document}\n",
            ]
        )

    def _repr_markdown_(self) -> str:
        return self.markdown()


FORMATS: dict[str, Callable[[Explanation], str]] = {
    "text": repr,
    "markdown": Explanation.markdown,
    "latex": Explanation.latex,
}


def _wrapped(text: str) -> str:
    """A long line of prose broken at its spaces, or an equation before a sign outside brackets."""
    if "[ " in text:  # A matrix has its own lines already.
        return text
    if "=" not in text and "≈" not in text:
        return "\n".join(wrap(text, _TEXT_WIDTH, indent=0))
    lines, depth = [""], 0
    for piece in re.split(r"(?= [-+=] )", text):
        if depth == 0 and lines[-1].strip() and len(lines[-1] + piece) > _TEXT_WIDTH - _TERM_ROOM:
            lines.append("   ")
        lines[-1] += piece
        depth += piece.count("(") - piece.count(")")
    return "\n".join(lines)


def _kind(line: TypesetLine) -> str:
    """Equations and their continuations are aligned together. A formula stands alone."""
    if line.latex is None:
        return "remark"
    has_left_side = not line.latex.startswith("&")
    is_continuation = line.text.startswith((" ", "."))  # More of a sum, or the dots in a list.
    return "equation" if has_left_side or is_continuation else "formula"


def as_json(explanation: Explanation) -> dict[str, Any]:
    return {
        "name": explanation._name,
        "normalize": "M",
        "abridged": any("is abridged" in sentence for sentence in explanation._preface),
        "steps": [
            {"title": title, "why": plain(why), "lines": [line.text for line in lines]}
            for title, why, lines in explanation._sections
        ],
    }
