"""The derivation of a cosine-modulated bank: the modulation, the lattices and the prototype."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from flint import fmpq

from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import field, radicals
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.numbers.number import from_exact
from mwave_exact.algebra.polynomial import ONE, ZERO, is_plain_zero
from mwave_exact.banks.bank import Bank
from mwave_exact.banks.derivation import (
    Combination,
    Numbers,
    Pencil,
    Remark,
    Shown,
    Step,
    check,
    first_few,
    value,
)
from mwave_exact.banks.filter import Filter
from mwave_exact.families.modulated import cosine_regular, lattice
from mwave_exact.families.modulated.modulation import Layout
from mwave_exact.families.modulated.witness import ModulatedWitness

_LATTICES_SHOWN = 3
_EQUATIONS_SHOWN = 8


class _Lattice(NamedTuple):
    residue: int
    angle: int  # T, in units of pi/4M.
    u: list[Exact]
    v: list[Exact]


def _lattices(witness: ModulatedWitness) -> list[_Lattice]:
    """Lattice l is the rotation by T of (u, v), which are the x of its taps."""
    bands, found = witness.layout.bands, []
    for residue in range(witness.layout.lattices):
        taps = list(witness.taps[residue::bands])
        while len(taps) > 2 and all(is_plain_zero(x) for tap in taps[-2:] for x in tap[:2]):
            del taps[-2:]
        xs = [tap.x for tap in taps] + [ZERO] * (len(taps) % 2)
        found.append(_Lattice(residue, taps[0].angle, xs[0::2], xs[1::2]))
    return found


def steps(bank: Bank, witness: ModulatedWitness, prototype: Filter, solutions: int) -> list[Step]:
    layout, lattices = witness.layout, _lattices(witness)
    with Pencil(in_balls=True) as pencil:  # The prototype's field is larger than the taps'.
        unit = fmpq(1, 4 * layout.bands)
        waves = [radicals.cosine((2 * n - layout.alpha) * unit) for n in range(len(prototype))]
        products = [
            p * w for p, w in zip(pencil.read(prototype), pencil.read(map(from_exact, waves)))
        ]
        check("the scaling filter", products, pencil.read(bank.scaling))
    found = [_modulation_step(layout), _lattices_step(layout, lattices)]
    if any(len(one.u) > 1 for one in lattices):
        is_solved = bank.moments is not None and bank.moments > 1
        found.append(
            _solved_step(witness, lattices, solutions) if is_solved else _given_step(lattices)
        )
    return [*found, _prototype_step(layout, prototype)]


def _modulation_step(layout: Layout) -> Step:
    return Step(
        "One prototype for all rows",
        "Each row is one lowpass filter $p$, the prototype, times a cosine that moves it to the "
        rf"row's own band of frequencies. For Gopinath's Type {layout.kind}, $\alpha = M - "
        f"{layout.kind} = {layout.alpha}$.",
        [r"a_{s,k} = p_k \cos(\pi (2s + 1)(k - \alpha/2)/(2M))"],
        "Gopinath, section 4.5.1",
    )


def _lattices_step(layout: Layout, lattices: Sequence[_Lattice]) -> Step:
    """How the lattices and their angles give the prototype's taps."""

    def angle(one: _Lattice) -> list[Shown]:
        return [value(rf"T_{{{one.residue}}}/\pi", fmpq(one.angle, 4 * layout.bands))]

    shown: list[Shown] = [
        r"p_{l+2Mj} = \sqrt{2} (u_j \cos(T_l) - v_j \sin(T_l))",
        r"p_{l+M+2Mj} = \sqrt{2} (u_j \sin(T_l) + v_j \cos(T_l))",
        r"T_l = (-1)^{J-1} \pi/4 + \pi (\alpha/2 - l)/(2M)",
        *first_few([partial(angle, one) for one in lattices], 2 * _LATTICES_SHOWN, "angles"),
    ]
    if all(len(one.u) == 1 for one in lattices):
        shown.append(Remark("The shortest prototype has J = 1, and then u = (1) and v = (0)."))
    return Step(
        "Orthogonality falls apart into pairs",
        "Summed over the rows, the cosines of two taps cancel unless their indices differ by a "
        r"multiple of $2M$, or add up to $\alpha$ and such a multiple. So for each $l < \alpha/2$ "
        r"the taps at $l$ modulo $M$ meet only those at $\alpha - l$, which we make their mirror "
        "image. Write them as below, as a rotation by $T_l$ of two lists $u$ and $v$ of $J$ "
        r"numbers: a lattice. The rows are orthogonal if $\sum_j (u_j u_{j+m} + v_j v_{j+m})$ is 1 "
        "for $m = 0$ and otherwise 0. Row 0 sums to 1 over each residue, which gives the first "
        r"vanishing moment, if $\sum_j (-1)^j u_j = 1$ and $\sum_j (-1)^j v_j = 0$, and $T_l$ is "
        "this angle.",
        shown,
        "Gopinath, Theorem 32 and (4.67), whose sign is corrected",
    )


def _lists(one: _Lattice) -> list[Shown]:
    """u and v, which are checked to meet the conditions of the text."""
    check("a lattice", lattice.defects(one.u, one.v), [ZERO] * (len(one.u) - 1))
    check("a lattice", [poly.evaluate(one.u, -1), poly.evaluate(one.v, -1)], [ONE, ZERO])
    return [Numbers(f"{name}_{{{one.residue},#}}", part) for name, part in zip("uv", one[2:])]


def _given_step(lattices: Sequence[_Lattice]) -> Step:
    return Step(
        "The lattices",
        "A chain of $J$ plane rotations, with a delay after each, meets the quadratic conditions "
        "whatever its angles are. All but the last were given, or found by a search, and the last "
        "makes the alternating sums right. The first index is $l$.",
        first_few([partial(_lists, one) for one in lattices], _LATTICES_SHOWN, "lattices"),
        "Gopinath, (4.64) to (4.66)",
    )


def _solved_step(witness: ModulatedWitness, lattices: Sequence[_Lattice], solutions: int) -> Step:
    """The linear and the quadratic equations, and the solution that this bank is."""
    layout, stages = witness.layout, len(lattices[0].u)
    middle = 0
    if layout.has_middle:
        middle_taps = witness.taps[layout.alpha // 2 :: 2 * layout.bands]
        middle = next(j for j, tap in enumerate(middle_taps) if tap.x)
    letters = [
        f"{name}_{{{one.residue},{j}}}" for one in lattices for name in "uv" for j in range(stages)
    ]

    def linear_equation(row: Sequence[Exact], right: Exact) -> list[Shown]:
        return [Combination("0", [*zip(row, letters), (-right, "")])]

    def quadric(one: _Lattice, shift: int) -> list[Shown]:
        index = one.residue
        pairs = [(name, j) for name in "uv" for j in range(stages - shift)]
        return [
            Combination(
                "0", [(ONE, f"{n}_{{{index},{j}}} {n}_{{{index},{j + shift}}}") for n, j in pairs]
            )
        ]

    matrix, right = cosine_regular.linear_system(layout, witness.moments, stages, middle)
    equations = [
        partial(linear_equation, row, b)
        for row, b in zip(matrix, right)
        if not all(map(field.is_zero, row))
    ]
    equations += [partial(quadric, one, shift) for one in lattices for shift in range(1, stages)]
    return Step(
        "The further moments",
        rf"For $N = {witness.moments}$ moments, $\sum_k k^n a_{{0,k}}$ must be the same over each "
        f"residue modulo $M$, for each $n < N$. With $J = {stages}$ that is linear in the $u$ and "
        "$v$, whose first index is now $l$. Below are the alternating sums, those conditions, and "
        "the quadratic ones. A Groebner basis solves them exactly.",
        [
            *first_few(equations, _EQUATIONS_SHOWN, "equations"),
            Remark(f"This bank is one of {solutions} real solutions:"),
            *first_few([partial(_lists, one) for one in lattices], _LATTICES_SHOWN, "lattices"),
        ],
        "Gopinath, section 4.5.4",
    )


def _prototype_step(layout: Layout, prototype: Filter) -> Step:
    why = (
        "Each lattice gives its own taps by the formulas above. Those of its partner follow from "
        r"$p_k = p_{K-k}$, where $K = M (2J - 1) + \alpha$."
    )
    if layout.has_middle:
        why += r" The residue $\alpha/2$ has no partner, and gets one tap of 1 or $-1$, mirrored."
    if layout.kind == 2:
        why += (
            r" Nor has the residue $M - 1$, which needs one tap of size $\sqrt{2}$, at the centre."
        )
    return Step("The prototype", why, [Numbers("p_{#}", prototype.taps)], "Gopinath, Theorem 33")
