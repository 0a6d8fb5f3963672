"""The derivation of a B-spline bank, by either of its completions."""

from __future__ import annotations

from functools import partial

from flint import fmpq

from mwave_exact.algebra.fields import linear
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.polynomial import ONE
from mwave_exact.banks.derivation import (
    Matrix,
    Numbers,
    Polynomial,
    Remark,
    Shown,
    Step,
    check,
    first_few,
)
from mwave_exact.banks.filter import symbol_of
from mwave_exact.errors import counted, plural
from mwave_exact.families import spline
from mwave_exact.families.spline import Lagrange, Oblique, SplineBank

_PHASES_SHOWN = 3


def steps(bank: SplineBank) -> list[Step]:
    """The derivation of a spline bank, by the completion that it was built with."""
    bands, boxes = bank.bands, bank.degree + 1
    shift = (bands - 1) * (boxes // 2)
    own = symbol_of(bank.scaling)
    check("the scaling filter", (Laurent.box(bands) ** boxes).shifted(-shift) * bands, own)
    first = Step(
        "The spline",
        f"The scaling function is the B-spline of degree {bank.degree}: the convolution of $p = "
        f"{boxes}$ {'box' if boxes == 1 else 'boxes'} of width 1. A box is the sum of $M$ "
        r"narrower ones, so the symbol $a(z) = \sum_k a_{0,k} z^k$ of the scaling filter is a "
        "power of $S$, shifted to be central.",
        [
            rf"S(z) = (1 + z + \cdots + z^{{M-1}})/M, \quad a(z) = M z^{{{-shift}}} S(z)^p",
            Polynomial("a(z)", own),
        ],
        "Smolentsev and Podkur, Theorem 2",
    )
    if isinstance(bank.completion, Oblique):
        return [first, *_oblique_steps(bank.completion)]
    return [first, *_dual_steps(bank, bank.completion), _wavelets_step(bank)]


def _dual_steps(bank: SplineBank, completion: Lagrange) -> list[Step]:
    """An interpolating filter, the dual that it gives, and if asked for a wider one."""
    bands, count = bank.bands, bank.degree + 1 + completion.moments
    own, product = symbol_of(bank.scaling), spline.interpolator(bands, count) * bands
    shortest = spline.dual_symbol(bands, bank.degree, completion.moments, 0) * bands
    check("the dual", own * shortest.reflected(), product * bands)

    def phase(i: int) -> list[Shown]:
        nodes = spline.nodes_around(fmpq(-i, bands), count)
        where = Remark(f"For i = {i} the integers are {nodes[0]} to {nodes[-1]}.")
        return [where, Polynomial(f"L_{{{i}}}(t)", product.phase(i, bands), "t")]

    interpolation = Step(
        "An interpolating filter",
        "A dual $d(z)$ must make $a(z) d(1/z) = M L(z)$, where $L$ has the constant term 1 and no "
        f"other power of $z^M$. For $N = {completion.moments}$ vanishing "
        f"{plural('moment', completion.moments)} $d$ also needs the factor $S^N$, so "
        f"$S^{{{count}}}$ must divide $L$. Filters that interpolate polynomials of degree below "
        f"{count} do both. Let $L_i(t)$ have, at $t^n$, the Lagrange weight of the integer $n$ "
        f"among the {count} around $x = -i/M$: the product of $(x - m)/(n - m)$ over the others, "
        "$m$.",
        [
            r"L(z) = \sum_i z^i L_i(z^M), \quad L_0 = 1",
            *first_few([partial(phase, i) for i in range(1, bands)], _PHASES_SHOWN, "phases"),
            Polynomial("L(z)", product),
        ],
    )
    division = Step(
        "The shortest dual",
        "Divide, which leaves no remainder.",
        ["d(1/z) = M L(z)/a(z)", Polynomial("d(z)", shortest)],
        "Smolentsev and Podkur, Theorem 3",
    )
    return [interpolation, division, *([_wider_step(bank, completion)] if completion.extra else [])]


def _wider_step(bank: SplineBank, completion: Lagrange) -> Step:
    """The linear conditions on a dual with more moments, checked on the bank's dual."""
    bands, box = bank.bands, Laurent.box(bank.bands) ** completion.moments
    known = spline.symbol(bands, bank.degree) * box
    cofactor = symbol_of(bank.dual.scaling).reflected() / box / bands
    conditions, wanted = spline.duality_conditions(
        known, range(cofactor.start, cofactor.stop), bands
    )
    check("the dual", [linear.dot(row, cofactor.coefficients) for row in conditions], wanted)
    return Step(
        "A smoother dual",
        "A short dual has a rough scaling function, so we allow "
        f"{counted(completion.extra, 'more tap')} at each end. Write $d(1/z) = M S(z)^N Q(z)$, "
        f"where $Q$ has the coefficients $q_k$ from $k = {cofactor.start}$ to {cofactor.stop - 1}. "
        "Duality asks that $U(z) Q(z)$ have the constant term "
        "$1/M$ and no other power of $z^M$. These are linear equations $C q = b$, one for each "
        "such power. Of their many solutions we take that of least norm.",
        [
            "U(z) = a(z) S(z)^N/M",
            Polynomial("U(z)", known),
            "q = C^T (C C^T)^{-1} b",
            Numbers("q_{#}", cofactor.coefficients, cofactor.start),
        ],
    )


def _wavelets_step(bank: SplineBank) -> Step:
    """The wavelets as errors of interpolation, and their duals as differences."""
    bands, boxes = bank.bands, bank.degree + 1
    product = symbol_of(bank.scaling) * symbol_of(bank.dual.scaling).reflected() / bands
    difference, centre = Laurent([ONE, -ONE]) ** boxes, boxes // 2
    for i in range(1, bands):
        error = Laurent([ONE], -i) - product.phase(i, bands).stretched(bands)
        check("a wavelet", symbol_of(bank.filters[i]) * difference, error.shifted(centre) * bands)
        dual = difference.reflected().shifted(centre - i)
        check("a dual wavelet", symbol_of(bank.dual.filters[i]), dual)

    def phase(i: int) -> list[Shown]:
        return [Polynomial(f"W_{{{i}}}(t)", product.phase(i, bands), "t")]

    shift = {0: "", 1: "z "}.get(centre, f"z^{{{centre}}} ")
    return Step(
        "The wavelets",
        r"Split $a(z) d(1/z)/M$ into $\sum_i z^i W_i(z^M)$. Then $W_i$ interpolates at $-i/M$, so "
        "its error $z^{-i} - W_i(z^M)$ vanishes at least to order $p$ at $z = 1$. Wavelet $i$ is "
        "that error with $p$ zeros divided out, and its dual takes them, as a difference of order "
        "$p$. So wavelet $i$ at $z$, times dual $j$ at $1/z$, is $M z^j$ times the error. Its only "
        "term in a power of $z^M$ is the constant $M$, and only if $i = j$, as biorthogonality "
        "asks.",
        [
            *first_few([partial(phase, i) for i in range(1, bands)], _PHASES_SHOWN, "phases"),
            rf"\sum_k a_{{i,k}} z^k = M {shift}(z^{{-i}} - W_i(z^M))/(1 - z)^p",
            rf"\sum_k d_{{i,k}} z^k = z^{{{centre}-i}} (1 - 1/z)^p",
        ],
    )


def _oblique_steps(completion: Oblique) -> list[Step]:
    """The completion by an invertible matrix of the scaling filter's blocks."""
    source = "Smolentsev and Podkur, Theorem 5 and (25)"
    return [
        Step(
            "The blocks",
            "Cut the scaling filter into rows of $M$ taps, its blocks. Row $k$ of $B$ is the block "
            "that starts at the index $M e_k$. Unit rows fill $B$ up to an invertible matrix.",
            [Matrix("B", completion.blocks), Matrix("e", [completion.exponents])],
            source,
        ),
        Step(
            "The product",
            "Write a bank's square blocks of taps as the coefficients of its polyphase matrix "
            "$A(z)$. Delaying each row of $B$ by its own power gives one whose determinant is a "
            "monomial, so the duals, which come from $M$ times its inverse, are finite too. $K$ is "
            "any invertible matrix with a first row of ones.",
            [Matrix("K", completion.a0), r"A(z) = K B^{-1} \mathrm{diag}(z^e) B"],
            source,
        ),
    ]
