"""Lifting steps for people: as equations in text or LaTeX, and as JSON."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from mwave_exact import limits
from mwave_exact.algebra.numbers import number, rounding
from mwave_exact.algebra.numbers.display import LatexWriter, Writer
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.banks.lifting.steps import Add, LiftingStep, Scale, Shift, reweighted, weights_of
from mwave_exact.errors import comment_safe, counted
from mwave_exact.proofs.lifting import Factorisation

DIGITS = 16
_LONGEST_EXACT_FORM = 120
_TINY_BITS = 512


class Weight(NamedTuple):
    decimal: str
    exact: str | None  # Where it is short.
    is_unsettled: bool = False  # Whether it is printed as 0 but only shown to be tiny.


def step_record(step: LiftingStep, written: Callable[[Any], dict[str, Any]]) -> dict[str, Any]:
    """The step as a dict. `written` gives the fields of a weight."""
    if isinstance(step, Add):
        terms = [{"from": t.source, "offset": t.offset, **written(t.weight)} for t in step.terms]
        return {"op": "add", "to": step.channel, "terms": terms}
    if isinstance(step, Shift):
        return {"op": "shift", "channel": step.channel, "offset": step.offset}
    if isinstance(step, Scale):
        return {"op": "scale", "channel": step.channel, **written(step.weight)}
    return {"op": "permute", "order": list(step.order)}


def operations(found: Factorisation) -> dict[str, int]:
    """For each block of M samples.

    Terms of one step whose weights are equal in size share a product.
    """
    additions = multiplications = 0
    for step in found.steps:
        if isinstance(step, (Add, Scale)):
            sizes = [_size_key(weight) for weight in weights_of([step])]
            multiplications += len(set(sizes) - {_size_key(Algebraic(1))})
            additions += len(sizes) if isinstance(step, Add) else 0
    return {"additions": additions, "multiplications": multiplications}


def _size_key(weight: Algebraic) -> object:
    """The same for a weight and its negative, as far as their forms show it."""
    return frozenset(number.values_of([weight, -weight]))


def _written(found: Factorisation, digits: int, writer: Writer) -> list[LiftingStep]:
    """The steps with a `Weight` for each weight."""
    weights = list(weights_of(found.steps))
    bits = rounding.digits_to_bits(limits.check_digits(digits))
    limits.check_output(len(weights), bits)

    def written(weight: Algebraic) -> Weight:
        if weight._value.source is None:
            form = number.normal_form(weight)
            is_short = len(Writer().number(form)) <= _LONGEST_EXACT_FORM
            exact = writer.number(form) if is_short else None
            return Weight(rounding.decimal_text(weight.to_decimal(digits)), exact)
        ball = number.enclosure(weight, 2 * _TINY_BITS)
        if ball.contains(0) and abs(ball) < 2.0**-_TINY_BITS:
            return Weight("0", None, is_unsettled=True)
        return Weight(rounding.decimal_text(weight.to_decimal(digits)), None)

    if not found.is_exact:  # One run at the highest precision then serves every weight.
        for weight in weights:
            number.enclosure(weight, max(2 * _TINY_BITS, bits + 64))
    return reweighted(found.steps, written)


def _check_text(found: Factorisation) -> str:
    if found.is_exact:
        return "proved: multiplied out exactly, the steps give the polyphase matrix"
    return "right by construction; enclosures of the steps' product hold the polyphase matrix"


def _notes(steps: list[LiftingStep]) -> list[str]:
    if any(weight.is_unsettled for weight in weights_of(steps)):
        return [f"A weight printed as 0 is shown only to be below 2^-{_TINY_BITS} in size."]
    return []


def as_json(found: Factorisation, digits: int = DIGITS) -> dict[str, Any]:
    writer = Writer()
    steps = _written(found, digits, writer)
    return {
        "name": found.name,
        "bands": found.bands,
        "normalize": "sqrtM",
        "check": "exact" if found.is_exact else "enclosures",
        **operations(found),
        "steps": [step_record(s, lambda w: {"weight": w.decimal, "exact": w.exact}) for s in steps],
        "definitions": writer.definitions(),
        "notes": _notes(steps),
    }


def _sample(channel: int, offset: int = 0) -> str:
    return f"x_{{{channel}}}[n{offset:+}]" if offset else f"x_{{{channel}}}[n]"


class _Equations:
    """The steps with a letter for each weight, in LaTeX. Weights that are equal share a letter."""

    def __init__(self, found: Factorisation, steps: list[LiftingStep]) -> None:
        self._letters: dict[object, str] = {}
        self.values: dict[str, Weight] = {}
        self._keys = iter(number.values_of(weights_of(found.steps)))
        self.lines = [self._line(step) for step in steps]

    def _letter(self, weight: Weight) -> str:
        letter = self._letters.setdefault(next(self._keys), f"c_{{{len(self._letters) + 1}}}")
        self.values[letter] = weight
        return letter

    def _line(self, step: LiftingStep) -> tuple[str, str]:
        """What changes, and what it becomes."""
        if isinstance(step, Add):
            samples: dict[str, list[str]] = {}
            for term in step.terms:
                samples.setdefault(self._letter(term.weight), []).append(
                    _sample(term.source, term.offset)
                )
            products = [
                f"{letter} ({' + '.join(group)})" if len(group) > 1 else f"{letter} {group[0]}"
                for letter, group in samples.items()
            ]
            return _sample(step.channel), " + ".join([_sample(step.channel), *products])
        if isinstance(step, Shift):
            return _sample(step.channel), _sample(step.channel, step.offset)
        if isinstance(step, Scale):
            return _sample(step.channel), f"{self._letter(step.weight)} {_sample(step.channel)}"
        before, after = (
            ", ".join(f"x_{{{s}}}" for s in order) for order in (sorted(step.order), step.order)
        )
        return f"({before})", f"({after})"


def text(found: Factorisation, digits: int = DIGITS) -> str:
    """The count of operations, how the steps were checked, the equations and their weights."""
    writer, bands, counts = Writer(), found.bands, operations(found)
    steps = _written(found, digits, writer)
    equations = _Equations(found, steps)

    def plain(latex: str) -> str:
        return latex.replace("_{", "").replace("}", "")

    lines = [
        f"{comment_safe(found.name)}: {counted(len(steps), 'lifting step')}, with "
        f"{counted(counts['multiplications'], 'multiplication')} and "
        f"{counted(counts['additions'], 'addition')} for {bands} samples",
        _check_text(found),
        f"Start from xj[n] = x[{bands}n+j]. At the end xs is band s, at normalize sqrtM.",
        "",
        *(f"  {plain(left)} <- {plain(right)}" for left, right in equations.lines),
        "",
    ]
    for letter, weight in equations.values.items():
        exact = f"  {weight.exact}" if weight.exact else ""
        lines.append(f"  {plain(letter)} = {weight.decimal}{exact}")
    return "\n".join([*lines, *(f"  {line}" for line in writer.definitions()), *_notes(steps)])


def latex(found: Factorisation, digits: int = DIGITS) -> str:
    """Math-mode LaTeX: the steps, and then the weights."""
    writer = LatexWriter()
    equations = _Equations(found, _written(found, digits, writer))
    lines = [rf"{left} &\leftarrow {right}" for left, right in equations.lines]
    for letter, weight in equations.values.items():
        decimal = rf"\approx {writer.decimal(weight.decimal)}"
        lines.append(
            f"{letter} &= {weight.exact} {decimal}" if weight.exact else f"{letter} &{decimal}"
        )
    lines += [f"&{definition}" for definition in writer.definitions()]
    return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"
