"""Derivations of what is computed from a bank: its lifting steps, and its quadrature rules."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from math import comb

from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import linear
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.polynomial import ZERO, Scalar
from mwave_exact.analysis import moments, quadrature
from mwave_exact.analysis.mask import Mask
from mwave_exact.banks.bank import Bank
from mwave_exact.banks.derivation import (
    Numbers,
    Pencil,
    Polynomial,
    Remark,
    Shown,
    Step,
    check,
    first_few,
    value,
)
from mwave_exact.banks.filter import normalization_factor
from mwave_exact.banks.lifting.steps import Add, LiftingStep, Scale, Shift, analysis_filters
from mwave_exact.errors import plural
from mwave_exact.proofs.lifting import factorisation

_LIFTING_STEPS_SHOWN = 8
_ROWS_SHOWN = 2


def _sample(channel: int, offset: int = 0) -> str:
    return f"x_{{{channel}}}(n{offset:+})" if offset else f"x_{{{channel}}}(n)"


def _stated(step: LiftingStep) -> list[Shown]:
    if isinstance(step, Add):
        shown: list[Shown] = [Remark(f"Add to channel {step.channel}:")]
        return shown + [
            value(rf"\mathrm{{weight}}({_sample(t.source, t.offset)})", t.weight)
            for t in step.terms
        ]
    if isinstance(step, Shift):
        return [rf"{_sample(step.channel)} \leftarrow {_sample(step.channel, step.offset)}"]
    if isinstance(step, Scale):
        return [value(rf"\mathrm{{scale}}(x_{{{step.channel}}})", step.weight)]
    return [Remark(f"The bands are the channels {', '.join(map(str, step.order))}, in that order.")]


def _entries(matrix: Sequence[Sequence[Laurent]]) -> list[Shown]:
    def row(s: int) -> list[Shown]:
        return [Polynomial(f"E_{{{s},{j}}}", entry) for j, entry in enumerate(matrix[s])]

    return first_few([partial(row, s) for s in range(len(matrix))], _ROWS_SHOWN, "rows")


def lifting_steps(bank: Bank) -> list[Step]:
    """The polyphase matrix, and each step with what it leaves of it, in two exact bands."""
    found, bands = factorisation(bank), bank.bands
    unit = normalization_factor("sqrtM", bands)
    matrix = [
        [(row * unit).phase(j, bands) for j in range(bands)] for row in analysis_filters(bank)
    ]
    wanted = Step(
        "What is wanted",
        f"Deal the signal into $M = {bands}$ channels $x_j(n) = x(Mn + j)$, and let $z$ stand "
        "for a step from $n$ to $n + 1$. The analysis, at unit energy, is then the polyphase "
        "matrix $E(z)$: band $s$ is the sum over $j$ of $E_{s,j}$ applied to $x_j$. We want it as "
        "lifting steps, each of which adds other channels to one channel. Such a step is undone "
        "by subtracting the same, even after rounding.",
        _entries(matrix),
        "Daubechies and Sweldens",
    )
    follows_the_matrix = found.is_exact and bands == 2

    def with_what_is_left(step: LiftingStep) -> list[Shown]:
        shown = _stated(step)
        if not (follows_the_matrix and isinstance(step, Add)):
            return shown
        for source, offset, weight in step.terms:
            for row in matrix:
                taken = row[step.channel].shifted(offset) * weight
                row[source] = (row[source] - taken).trimmed(lambda x: not x)
        column = step.terms[0].source
        return shown + [
            Polynomial(f"E_{{{s},{column}}}", row[column]) for s, row in enumerate(matrix)
        ]

    how = (
        "Adding $q(z) x_j$ to $x_i$ is made up for by taking $q$ times column $i$ of $E$ from "
        "column $j$. As in Euclid's algorithm, choose $q$ to cancel end terms of one row, until "
        "each row and column has one term left. Those are shifts and scales. Of the ways to "
        "cancel, a search found one with small weights."
    )
    if bands > 2 and bank.facts.orthogonal:
        how = (
            "The matrix is a constant orthogonal one times factors $I - P + z P$, where $P$ "
            "projects on a vector. For each factor, two groups of steps bring the part of the "
            "signal along that vector into one channel, which is shifted, and the two are undone. "
            "The constant matrix is then done row by row, each time leaving a smaller orthogonal "
            "one."
        )
    parts = [partial(with_what_is_left, step) for step in found.steps]
    verdict = (
        "exactly, the steps give $E$" if found.is_exact else "in enclosures, the steps hold $E$"
    )
    return [
        wanted,
        Step("The steps", how, first_few(parts, _LIFTING_STEPS_SHOWN, "steps")),
        Step("The check", f"Multiplied out {verdict}."),
    ]


def quadrature_steps(bank: Bank, points: int, spacing: Fraction) -> list[Step]:
    """From the moments of phi, through Gamma, to each admissible rule."""
    mask, bands = Mask.of(bank), bank.bands
    continuous = moments.continuous(mask, points + 1)
    gamma = quadrature.polynomial(mask, points, spacing)
    rules = quadrature.admissible(mask, points, spacing)
    with Pencil(bank.scaling.taps, 16 * points) as pencil:
        taps, mu = pencil.symbol(bank.scaling), pencil.read(continuous)
        discrete = [
            sum((tap * k**n for k, tap in taps.items()), ZERO) / bands for n in range(points + 1)
        ]
        for n in range(1, points + 1):
            terms = (discrete[j] * mu[n - j] * comb(n, j) for j in range(1, n + 1))
            check("the moments", sum(terms, ZERO), mu[n] * (bands**n - 1))

    def rule_lines(rule: quadrature.Rule) -> list[Shown]:
        with Pencil(in_balls=True, lost_bits=16 * points) as balls:
            nodes, weights = balls.read(map(Algebraic, rule.nodes)), balls.read(rule.weights)
            sums: list[Scalar] = [
                linear.dot(weights, [poly.power(x, n) for x in nodes]) for n in range(points + 1)
            ]
            check("a rule", sums, balls.read(continuous))
        return [value(r"\tau", rule.shift), Numbers("w_{#}", rule.weights)]

    return [
        Step(
            "What is wanted",
            r"The scaling function $\varphi$ has the integral 1 and solves $\varphi(x) = \sum_k "
            r"a_{0,k} \varphi(Mx - k)$. A transform starts from integrals of a signal $f$ against "
            f"it, and we have only samples. So we want weights $w_k$ on $r = {points}$ "
            rf"{plural('node', points)} $x_k = k h - \tau$, with $h = {spacing}$, that give the "
            "integral exactly for polynomials of the highest degree possible.",
            [r"\int f(x) \varphi(x) dx = \sum_k w_k f(x_k)"],
            "Ko, section 3.3.1",
        ),
        Step(
            "The moments",
            r"Let $\mu_n$ be the integral of $x^n \varphi(x)$, and $m_n = \sum_k k^n a_{0,k}/M$. "
            r"Putting the equation of $\varphi$ into $\mu_n$ gives it from the earlier ones. The "
            r"sum runs over $1 \le j \le n$, and $C$ is the binomial coefficient.",
            [
                Numbers("m_{#}", discrete),
                r"(M^n - 1) \mu_n = \sum_j C(n, j) m_j \mu_{n-j}",
                Numbers(r"\mu_{#}", continuous),
            ],
            "Ko, section 3.3.2",
        ),
        Step(
            "The shift",
            r"Any $r$ nodes reach the degree $r - 1$. The product of the $x - x_k$ has degree "
            r"$r$ and is 0 at every node, so one more degree needs its integral $\Gamma$ against "
            r"$\varphi$ to be 0. Multiply it out, and replace each $x^n$ by $\mu_n$.",
            [Polynomial(r"\Gamma", Laurent(gamma), r"\tau")],
            "Ko, section 3.3.1",
        ),
        Step(
            "The weights",
            r"Keep each real root $\tau$ whose nodes lie where $\varphi$ lives. The weights then "
            r"solve $\sum_k w_k x_k^n = \mu_n$ for $n < r$.",
            first_few([partial(rule_lines, rule) for rule in rules], _ROWS_SHOWN, "rules"),
        ),
    ]
