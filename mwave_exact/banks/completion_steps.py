"""The derivation of the wavelets from an orthogonal scaling filter."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from mwave_exact.algebra.fields import linear
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers.number import Algebraic, normal_form
from mwave_exact.algebra.polynomial import ONE, Scalar
from mwave_exact.banks import completion
from mwave_exact.banks.completion import Projector
from mwave_exact.banks.derivation import (
    Matrix,
    Pencil,
    Remark,
    Shown,
    Step,
    check,
    first_few,
    value,
)
from mwave_exact.banks.filter import Filter
from mwave_exact.banks.haar import Haar, Rows

_PROJECTORS_SHOWN = 2
_LARGEST_PROJECTOR_SHOWN = 4
_HAAR_FORMULAS = {
    "dct": r"We take the DCT, whose row $s \ge 1$ is $\sqrt{2} \cos(\pi s (2j + 1)/(2M))$.",
    "hadamard": "We take Hadamard's, where each doubling turns $H$ into $(H, H)$ over $(-H, H)$.",
    "helmert": r"We take Helmert's: row $s$ is $s$ ones and $-s$, times $\sqrt{M/(s^2 + s)}$.",
}


def flip_step(scaling: Filter, wavelet: Filter, haar: Rows) -> Step:
    """For two bands."""
    mirror = 2 * scaling.start + len(scaling) - 1
    sign = "" if haar[1][0] == 1 else "-"
    with Pencil(scaling.taps) as pencil:
        flipped = pencil.symbol(scaling).reflected().shifted(mirror).alternated()
        check("the wavelet", flipped * (-1 if sign else 1), pencil.symbol(wavelet))
    return Step(
        "The wavelet",
        "With two bands, reverse the scaling filter and change every other sign. In its product "
        "with an even shift of the scaling filter, the terms then cancel in pairs. The zeros of "
        "$a(z)$ at $z = -1$ move to $z = 1$, where they are the vanishing moments.",
        [f"a_{{1,k}} = {sign}(-1)^k a_{{0,{mirror}-k}}"],
        "Ko, Theorem 2.7",
    )


class _Peeling:
    """The blocks as each projector in turn leaves them."""

    def __init__(self, scaling: Filter, bands: int) -> None:
        self._pencil = Pencil(scaling.taps, 2 * completion.lost_bits(len(scaling) // bands))
        with self._pencil:
            self.blocks = linear.chunks(self._pencil.read(scaling.taps), bands)

    def shown_blocks(self) -> list[Shown]:
        parts = [partial(_vector, f"b_{{{n}}}", block) for n, block in enumerate(self.blocks)]
        return first_few(parts, 4, "blocks")

    def next_projector(self) -> list[Shown]:
        index, bands = len(self.blocks) - 2, len(self.blocks[0])
        with self._pencil:
            last = self.blocks[-1]
            check("a projector", linear.dot(self.blocks[0], last), 0 * ONE)
            projector = Projector.along(last)
            shown: list[Shown] = [
                f"v_{{{index}}} = b_{{{index + 1}}}",
                value(f"v_{{{index}}} v_{{{index}}}^T", linear.dot(last, last)),
            ]
            if bands <= _LARGEST_PROJECTOR_SHOWN:
                shown.append(Matrix(f"P_{{{index}}}", projector.matrix()))
            self.blocks = projector.advance(self.blocks)[:-1]
            if len(self.blocks) == 1:
                check("the last block", self.blocks[0], [ONE] * bands)
                self.blocks = [[ONE] * bands]
        return [*shown, Remark("That leaves the new blocks:"), *self.shown_blocks()]


def _vector(label: str, entries: Sequence[Scalar]) -> list[Shown]:
    return [Matrix(label, [entries])]


def steps(filters: Sequence[Filter], choice: Haar, haar: Rows) -> list[Step]:
    """For more than two bands: the projectors, then H0, then their product."""
    bands, count = len(filters), len(filters[0]) // len(filters) - 1
    haar_step = Step(
        "The Haar-type matrix",
        "A Haar-type matrix $H_0$ is an orthogonal bank of one block: its first row is all ones, "
        "and $H_0 H_0^T = M I$. Any one serves, since it only mixes the wavelets. "
        + _HAAR_FORMULAS.get(choice if isinstance(choice, str) else "", "This one was given."),
        [Matrix("H_0", haar)],
        "Rangel, Definition 5.1",
    )
    if not count:
        return [haar_step]
    peeling = _Peeling(filters[0], bands)
    shown = peeling.shown_blocks()
    shown += first_few([peeling.next_projector] * count, _PROJECTORS_SHOWN, "projectors")
    projectors_step = Step(
        "The projectors",
        rf"Cut the scaling filter into rows $b_0, b_1, \ldots$ of {bands} taps, its blocks. The "
        "first is orthogonal to the last, $v$. Let $P = v^T v/(v v^T)$, the projector on $v$. "
        "Replace each block $b_n$ by $b_n + (b_{n+1} - b_n) P$ and drop the last: that is a "
        "shorter orthogonal filter. Repeat until one block is left, which is all ones. The rounds "
        "are numbered downwards, ending with $v_0$ and $P_0$.",
        shown,
        "Rangel, Theorem 5.1",
    )
    return [projectors_step, haar_step, _product_step(filters, haar, count)]


def _product_step(filters: Sequence[Filter], haar: Rows, count: int) -> Step:
    """Row 1 is multiplied out by the rule in the text, and must be the bank's."""
    bands = len(filters)
    with Pencil([*filters[0].taps, *haar[1]], 2 * completion.lost_bits(count + 1)) as pencil:
        blocks = [pencil.read(haar[1])]
        for projector in completion.projectors(filters[0].taps, bands):
            blocks = Projector(*map(pencil.read, projector)).delay(blocks)
        check("the wavelets", linear.flat(blocks), pencil.read(filters[1].taps))
    factors = [f"(I - P_{{{k}}} + z P_{{{k}}})" for k in range(count)]
    if count > 3:
        factors[1:-1] = [r"\cdots"]
    shown: list[Shown] = ["A(z) = H_0 " + " ".join(factors)]
    if count == 1:
        shown.append(r"A_1 = H_0 P_0, \quad A_0 = H_0 - A_1")
    return Step(
        "The product",
        "Now undo those steps on every row of $H_0$. Write a bank's square blocks of taps as $A_0, "
        r"A_1, \ldots$, and call $A(z) = \sum_l A_l z^l$ its polyphase matrix. The bank is "
        "orthogonal when $A(z) A(1/z)^T = M I$. A factor $I - P + z P$ keeps that true, since $P^2 "
        "= P = P^T$. Row $s$ of the blocks, side by side, is filter $s$.",
        shown,
        "Rangel, Lemma 5.2 and (6.2)",
    )


def lattice_step(
    filters: Sequence[Filter], haar: Rows, projectors: Sequence[Projector], first_block: int
) -> Step:
    """An orthogonal bank as H0 times its factors. Every row is multiplied out and checked."""
    bands = len(filters)
    for row, own in zip(haar, filters):
        blocks = [list(row)]
        for projector in projectors:
            blocks = projector.delay(blocks)
        difference = Laurent(linear.flat(blocks), first_block * bands) - Laurent(
            own.taps, own.start
        )
        forms = [normal_form(Algebraic(x)) for x in difference]
        check("the lattice", forms, [0 * ONE] * len(forms))
    factors = "".join(f" V_{{{k}}}(z)" for k in range(len(projectors)))
    if len(projectors) > 3:
        factors = rf" V_{{0}}(z) \cdots V_{{{len(projectors) - 1}}}(z)"
    delay = f"z^{{{first_block}}} " if first_block else ""
    vectors = [partial(_vector, f"v_{{{k}}}", p.vector) for k, p in enumerate(projectors)]
    return Step(
        "The lattice",
        r"Write the square blocks of taps as $A_0, A_1, \ldots$, and let $A(z) = \sum_l A_l z^l$. "
        "If $H_0 H_0^T = M I$, the product below is an orthogonal bank whatever the rows $v_k$ "
        "are, since $P_k^2 = P_k = P_k^T$. So a search may choose the parameters of such a "
        "product in floats, and round them, and the bank is still exactly orthogonal. These "
        "factors are recovered from the given taps, and multiply back to them.",
        [
            f"A(z) = {delay}H_0{factors}",
            r"V_k(z) = I - P_k + z P_k, \quad P_k = v_k^T v_k/(v_k v_k^T)",
            Matrix("H_0", haar),
            *first_few(vectors, 2 * _PROJECTORS_SHOWN, "vectors"),
        ],
        "Rangel, Lemma 5.2 and Theorem 5.1",
    )
