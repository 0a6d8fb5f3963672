"""Banks with symbols, for people: their formulas as text, LaTeX and JSON, and their derivations."""

from __future__ import annotations

from functools import partial
from typing import Any

import sympy

from mwave_exact.banks import sympy_forms
from mwave_exact.banks.derivation import Equation, Further, Remark, Shown, Step
from mwave_exact.banks.filter import normalization_name
from mwave_exact.errors import comment_safe, counted
from mwave_exact.proofs.claims import Proof
from mwave_exact.symbolic import any_bands, remainder
from mwave_exact.symbolic.any_bands import BANDS, AnyBandsFilter
from mwave_exact.symbolic.parametric import ParametricBank
from mwave_exact.symbolic.ring import Expression
from mwave_exact.views import show
from mwave_exact.views.explanation import Explanation, wanted_step
from mwave_exact.views.typesetting import plain

# A family with more terms than this is shown by its first taps alone.
_MOST_TERMS_SHOWN = 600
_LONGEST_TAP_SHOWN = 40  # In terms.


def _equation(label: str, formula: Expression) -> Equation:
    """In the text form powers have ^, as everywhere in our output."""
    return Equation(label, str(formula).replace("**", "^"), sympy.latex(formula))


def _roots(formulas: AnyBandsFilter) -> list[Equation]:
    return [
        _equation(str(letter), sympy.Pow(radicand, sympy.S.Half, evaluate=False))
        for letter, radicand in formulas.radicands
    ]


def _blocks(formulas: AnyBandsFilter, normalize: str = "M") -> list[Equation]:
    divisor = sympy_forms.divisor(normalize, BANDS)
    return [
        _equation(f"a_{{0,{sympy.latex(BANDS * i + any_bands.COLUMN)}}}", block / divisor)
        for i, block in enumerate(formulas.blocks)
    ]


def _taps(family: ParametricBank) -> list[Shown]:
    """An equation for each tap, as long as they are short enough to read."""
    shown: list[Shown] = []
    room = _MOST_TERMS_SHOWN
    for side, letter in enumerate("ad"[: len(family.sides)]):
        for s, row in enumerate(family.sides[side]):
            for j, tap in enumerate(row):
                room -= len(tap.numerator)
                if room < 0 or len(tap.numerator) > _LONGEST_TAP_SHOWN:
                    return [
                        *shown,
                        Further("The rest is long.", partial(_all_taps, family, len(shown))),
                    ]
                label = f"{letter}_{{{s},{family.about.start + j}}}"
                shown.append(_equation(label, family.expressions[side][s][j]))
    return shown


def _all_taps(family: ParametricBank, skipped: int) -> list[Shown]:
    labelled = [
        (f"{letter}_{{{s},{k}}}", tap)
        for letter, side in zip("ad", family.expressions)
        for s, row in enumerate(side)
        for k, tap in enumerate(row, family.about.start)
    ]
    return [_equation(label, tap) for label, tap in labelled[skipped:]]


def text(formulas: AnyBandsFilter, normalize: str) -> str:
    lines = [
        f"{formulas.name}: any number of bands M, {counted(formulas.moments, 'vanishing moment')}",
        show.normalization_line(normalize),
        "",
        "row 0 (scaling), for k = 0, ..., M - 1",
    ]
    for label, written, _ in (*_roots(formulas), *_blocks(formulas, normalize)):
        lines.append(f"  {plain(label)} = {written}")
    return "\n".join([*lines, "", *formulas.notes])


def as_json(formulas: AnyBandsFilter, normalize: str) -> dict[str, Any]:
    """`blocks` holds tap M i + k for each i, in the letters that `definitions` define."""
    return {
        "name": formulas.name,
        "bands": "M",
        "normalize": normalization_name(normalize),
        "blocks": [block.text for block in _blocks(formulas, normalize)],
        "definitions": [f"{root.label} = {root.text}" for root in _roots(formulas)],
        "notes": list(formulas.notes),
    }


def latex(core: ParametricBank | AnyBandsFilter, normalize: str = "M") -> str:
    """Math-mode LaTeX: a title, then one equation to a line."""
    title = rf"\text{{{comment_safe(core.name).replace('_', ' ')}}}"
    shown: list[Shown]
    if isinstance(core, AnyBandsFilter):
        title += r",\quad 0 \le k < M"
        shown = [*_roots(core), *_blocks(core, normalize)]
    else:
        shown = _taps(core)
    lines = [
        rf"\displaystyle {line.label} = {line.latex}" if isinstance(line, Equation) else r"\vdots"
        for line in shown
    ]
    return show.stacked([title, *lines])


def _any_bands_steps(formulas: AnyBandsFilter) -> list[Step]:
    """From what is wanted, through R and its factor Q, to the blocks."""
    count, u = formulas.moments, sympy.Symbol("u")
    haar = remainder.haar_spectrum(count)
    haar_terms = sympy.Add(*(remainder.factored(h, BANDS) * u**n for n, h in enumerate(haar)))
    equations = [r"s^2 = Q(-1)^2 = R(2)", r"q_0 + q_1 = 1, \quad q_0 - q_1 = s"]
    other_points = "$z = -1$, where $u = 2$"
    if count == 3:
        other_points += ", and $z = i$, where $u = 1$"
        equations[1] = r"q_0 + q_1 + q_2 = 1, \quad q_0 - q_1 + q_2 = s"
        equations.append(r"w^2 = (q_0 - q_2)^2 = R(1) - q_1^2")
    factor = Step(
        "The factor",
        r"We need a real $Q(z) = q_0 + q_1 z + \cdots$ with $Q(1) = 1$ and $|Q|^2 = R$ on the unit "
        f"circle. Its values at $z = 1$, and at {other_points}, settle it. "
        "Positive roots give the minimum phase, and the same $q$ in reverse the maximum.",
        [
            *equations,
            *_roots(formulas),
            *(_equation(f"q_{m}", c) for m, c in enumerate(formulas.q)),
        ],
    )
    return [
        Step(
            "The moments become a factor",
            "We want the shortest such scaling filter, in one formula for every $M$. Collect it in "
            r"its symbol $a(z) = \sum_k a_{0,k} z^k$. The wavelets have $N$ vanishing moments just "
            "when that has $N$ factors of the box $S$. They leave a polynomial $Q$ of degree "
            "$N - 1$, with $Q(1) = 1$.",
            [r"S(z) = (1 + z + \cdots + z^{M-1})/M, \quad a(z) = M S(z)^N Q(z)"],
            "Rangel, Theorem 2.1",
        ),
        Step(
            "The box on the unit circle",
            r"Put $z = \exp(i\omega)$ and $u = 1 - \cos\omega$. Summing the geometric series "
            r"gives $H = |S|^2$ below. Expand it in $\omega$, and then in $u$. Only its terms $U$ "
            "below the order $u^N$ will count.",
            [r"H = (1 - \cos(M\omega))/(M^2 u)", _equation("U", haar_terms)],
            "Rangel, (3.6)",
        ),
        Step(
            "Orthogonality becomes a series",
            r"Write $R = |Q|^2$, a polynomial in $u$ of degree $N - 1$. The filter is orthogonal "
            r"to its shifts when the values of $H^N R$ at the $M$ angles $\omega + 2\pi j/M$ add "
            r"up to 1. Near $\omega = 0$ all but the first are multiples of $u^N$. So $H^N R$ must "
            "be 1 below that order, which makes $R$ the first $N$ terms of the series of $U^{-N}$.",
            [_equation("R", any_bands.spectrum(count, u))],
            "Rangel, Lemma 3.1 and Theorem 3.1",
        ),
        *([factor] if count > 1 else []),
        Step(
            "The taps",
            "Now $a(z) = (1 - z^M)^N Q(z)/(M^{N-1} (1 - z)^N)$. The coefficient of $z^n$ in "
            r"$1/(1 - z)^N$ is $(n + 1) \cdots (n + N - 1)/(N - 1)!$, by the "
            r"binomial series. Within each block, for $0 \le k < M$, a tap is a polynomial in $k$.",
            _blocks(formulas),
        ),
    ]


def _parametric_steps(family: ParametricBank) -> list[Step]:
    steps = []
    if family.about.haar is not None:
        steps.append(
            Step(
                "The factors",
                "An orthogonal bank's polyphase matrix $A(z)$ is a Haar-type matrix $H_0$ times "
                "one factor for each block after the first (Rangel, Theorem 5.1). Each factor "
                "holds the projector $P$ on a row vector $v$, and keeps the rows orthogonal "
                "whatever $v$ is.",
                [r"A(z) = H_0 \prod_k (I - P_k + z P_k), \quad P = v^T v/(v v^T)"],
            )
        )
    why = "Row 0 is the scaling filter. Each tap is a function of the parameters."
    return [*steps, Step("The taps", why, _taps(family))]


def explanation(core: ParametricBank | AnyBandsFilter, proof: Proof, full: bool) -> Explanation:
    if isinstance(core, AnyBandsFilter):
        steps = _any_bands_steps(core)
        how = "A sum over $k$ of a polynomial in $k$ is a polynomial in $M$. Each identity is "
        how += "multiplied out so, and reduced by the squares of the roots."
    else:
        steps = _parametric_steps(core)
        how = "Each identity is multiplied out over a common denominator. It holds for all values "
        how += "just when the numerator reduces to 0."
    has_duals = isinstance(core, ParametricBank) and len(core.sides) > 1
    verdicts = [Remark(f"{claim.status.capitalize()}: {claim.name}.") for claim in proof.claims]
    steps.append(Step("The identities", how, [*verdicts, *map(Remark, core.notes)]))
    wanted = wanted_step(core.bands, proof.vanishing_moments, has_duals)
    if isinstance(core, AnyBandsFilter):
        wanted = wanted._replace(why=wanted.why.replace(f"$M = {core.bands}$", "$M$"))
    return Explanation._of_steps(core.name, [wanted, *steps], full)
