"""The derivation of a CDF bank: the product of the two symbols, and how it is shared out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpq_poly

from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import field
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.polynomial import ONE
from mwave_exact.algebra.precision import working_precision
from mwave_exact.banks.bank import Bank
from mwave_exact.banks.derivation import Numbers, Polynomial, Remark, Shown, Step, check, value
from mwave_exact.banks.filter import symbol_of

_Y = Laurent([-ONE / 4, ONE / 2, -ONE / 4], -1)
_ROOT_BITS = 128
_SOURCE = "Cohen, Daubechies and Feauveau"


def steps(
    bank: Bank, orders: tuple[int, int], factors: tuple[Sequence[Exact], Sequence[Exact]]
) -> list[Step]:
    """The two sides have these numbers of zeros at -1, and these factors of P."""
    whole = [field.as_rational(c) for c in poly.multiply(*factors)]
    return [
        _product_step(orders, whole),
        _sharing_step(whole, *factors),
        _symbols_step(bank, orders, factors),
        _wavelets_step(bank),
    ]


def _product_step(orders: tuple[int, int], whole: list[Any]) -> Step:
    count = sum(orders) // 2
    p, y = fmpq_poly(whole), fmpq_poly([0, 1])
    check("P", Laurent(((1 - y) ** count * p + y**count * p(1 - y)).coeffs()), Laurent([ONE]))
    return Step(
        "Duality becomes an equation for one polynomial",
        r"Collect the scaling filters in their symbols $a(z) = \sum_k a_{0,k} z^k$ and $d(z)$. "
        "They are dual when $a(z) d(1/z) + a(-z) d(-1/z) = 4$. Each zero of one at $z = -1$ is a "
        f"vanishing moment of the other side's wavelet, and we ask for {orders[0]} and "
        f"{orders[1]}, which is $2K$ in all with $K = {count}$. Symmetric filters are functions of "
        "$y = (2 - z - 1/z)/4$, and a double zero at $-1$ is a factor $1 - y$. So $a(z) d(1/z) = 4 "
        "(1 - y)^K P(y)$. Changing $z$ to $-z$ changes $y$ to $1 - y$, which gives the equation "
        "below. Its shortest solution is the first $K$ terms of the series of $(1 - y)^{-K}$.",
        ["(1 - y)^K P(y) + y^K P(1 - y) = 1", Polynomial("P", Laurent(whole), "y")],
        _SOURCE,
    )


def _sharing_step(whole: list[Any], taken: Sequence[Exact], left: Sequence[Exact]) -> Step:
    """Which roots of P go to which side."""
    shown: list[Shown] = []
    why = "Any way to write $P = F G$ with $F(0) = G(0) = 1$ gives a dual pair. "
    if len(taken) == 1:
        why += "For the first filter to be a B-spline, it takes nothing."
    else:
        why += (
            "To make the lengths nearly equal, we share out the roots $y_j$ of $P$, keeping "
            "conjugates together. $F$ is the product of the $1 - y/y_j$ over its own, and $G$ is "
            "$P/F$."
        )
        with working_precision(_ROOT_BITS):
            found: list[Any] = fmpq_poly(whole).numer().complex_roots()
            roots = sorted((y for y, _ in found if y.imag >= 0), key=lambda y: float(y.real))
            own = [field.enclose(c, _ROOT_BITS) for c in taken]
            (place,) = (k for k, y in enumerate(roots, 1) if poly.evaluate(own, y).contains(0))
        shown += [Numbers("y_{#}", roots, 1)]
        shown.append(Remark(f"F takes y[{place}], with any conjugate, and G takes the rest."))
        if len(taken) == 2:
            shown.append(Remark(f"The coefficient of y in F is -1/y[{place}], a root of P(-1/t)."))
            shown.append(value(f"y_{{{place}}}", -ONE / taken[1]))
    shown += [Polynomial("F", Laurent(taken), "y"), Polynomial("G", Laurent(left), "y")]
    return Step("Sharing out P", why, shown, _SOURCE)


def _symbols_step(bank: Bank, orders: tuple[int, int], factors: Sequence[Sequence[Exact]]) -> Step:
    shown: list[Shown] = []
    sides = bank, bank.dual
    for side, letter, name, zeros, factor in zip(sides, "ad", "FG", orders, factors):
        spline = (Laurent.box(2) ** zeros).shifted(-(zeros // 2)) * 2
        check("a scaling filter", spline * poly.evaluate(factor, _Y), symbol_of(side.scaling))
        shift = f"z^{{{-(zeros // 2)}}} " if zeros > 1 else ""
        shown.append(f"{letter}(z) = 2 {shift}((1 + z)/2)^{{{zeros}}} {name}(y)")
        shown.append(Numbers(f"{letter}_{{0,#}}", side.scaling.taps, side.scaling.start))
    why = "Give each side its zeros at $-1$ and its factor, put in $y$, and multiply out."
    return Step("The scaling filters", why, shown)


def _wavelets_step(bank: Bank) -> Step:
    def flip(side: Bank) -> Laurent:
        return symbol_of(side.scaling).reflected().shifted(1).alternated()

    wavelet = symbol_of(bank.filters[1])
    sign = 1 if field.is_zero(wavelet[wavelet.start] - flip(bank.dual)[wavelet.start]) else -1
    check("the wavelet", flip(bank.dual) * sign, wavelet)
    check("the dual wavelet", flip(bank) * sign, symbol_of(bank.dual.filters[1]))
    minus = "-" if sign < 0 else ""
    return Step(
        "The wavelets",
        "Each wavelet is the other side's scaling filter, reversed, with every other sign changed. "
        "Its product with an even shift of that filter then cancels in pairs. The common sign is a "
        "convention, and is PyWavelets'.",
        [rf"a_{{1,k}} = {minus}(-1)^k d_{{0,1-k}}, \quad d_{{1,k}} = {minus}(-1)^k a_{{0,1-k}}"],
        "Ko, Theorem 2.7",
    )
