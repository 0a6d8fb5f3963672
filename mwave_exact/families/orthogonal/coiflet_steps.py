"""The derivation of a coiflet's scaling filter: its form, its equations, and their solution."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpq_mpoly_ctx

from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import linear
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.polynomial import ZERO, Scalar
from mwave_exact.banks.derivation import (
    Combination,
    Further,
    Numbers,
    Pencil,
    Polynomial,
    Shown,
    Step,
    check,
    of_polynomial,
)
from mwave_exact.banks.filter import Filter
from mwave_exact.proofs.coiflet import Ansatz, lost_bits

_LAST_ORDER_WRITTEN_OUT = 2


def steps(order: int, scaling: Filter, start_of_newton: str) -> list[Step]:
    ansatz = Ansatz.of_order(order)
    with Pencil(scaling.taps, 2 * lost_bits(order)) as pencil:
        taps = pencil.read(scaling.taps)
        f = poly.quotient(poly.subtract(taps, ansatz.base), ansatz.bump)
        check("the scaling filter", ansatz.taps(f), taps)
        check("the equations", ansatz.residuals(f), [ZERO] * (2 * order))
    return [
        _form_step(order, ansatz),
        _equations_step(order, ansatz),
        _solution_step(f, pencil.is_exact, start_of_newton),
        Step(
            "The scaling filter",
            "Put $f$ into $a(z) = B(z) + C(z) f(z)$. The taps are its coefficients.",
            [Numbers("a_{0,#}", scaling.taps, -2 * order)],
        ),
    ]


def _form_step(order: int, ansatz: Ansatz) -> Step:
    return Step(
        "The moments become a form",
        r"Collect the scaling filter in its symbol $a(z) = \sum_k a_{0,k} z^k$. A coiflet asks for "
        f"$N = 2K$, here with $K = {order}$, and also that the moments of the scaling filter of "
        "orders 1 to $N - 1$ vanish, so that samples can serve as coefficients. So $a(z)$ must "
        "vanish to order $N$ at $z = -1$, and $a(z) - 2$ at $z = 1$. Let $c = (2 + z + 1/z)/4$ and "
        "$s = 1 - c$, which have double zeros at those two points, and let $P$ be the first $K$ "
        "terms of the series of $(1 - s)^{-K}$. The form below then meets both demands, whatever "
        "the polynomial $f$ is.",
        [
            r"a(z) = B(z) + C(z) f(z), \quad B = 2 c^K P(s), \quad C = 2 c^K s^K",
            Polynomial("B", Laurent(ansatz.base, -2 * order).trimmed()),
            Polynomial("C", Laurent(ansatz.bump, -2 * order)),
        ],
        "Ko, (3.5) and (3.6); Daubechies",
    )


def _letters(count: int) -> list[str]:
    return [f"f_{{{n}}}" for n in range(count)]


def _equations_step(order: int, ansatz: Ansatz) -> Step:
    """The taps as linear functions of f, and the quadrics that they must satisfy."""
    count = 2 * order

    def written_out() -> list[Shown]:
        unknowns = fmpq_mpoly_ctx.get(("f", count), "deglex").gens()
        taps = ansatz.taps(unknowns)
        shown: list[Shown] = [
            of_polynomial(f"a_{{0,{k}}}", tap, _letters(count))
            for k, tap in enumerate(taps, -count)
        ]
        for shift in range(count, 3 * count, 2):
            label = rf"0 = \sum_k a_{{0,k}} a_{{0,k+{shift}}}"
            shown.append(of_polynomial(label, linear.dot(taps, taps[shift:]), _letters(count)))
        return shown

    is_short = order <= _LAST_ORDER_WRITTEN_OUT
    return Step(
        "Orthogonality becomes quadratic equations",
        rf"Give $f = f_0 + f_1 z + \cdots$ the {count} coefficients that make the filter $6K$ taps "
        f"long. It must be orthogonal to its even shifts from {count} on. The smaller shifts then "
        "follow. For $a(z) a(1/z) + a(-z) a(-1/z) - 4$, whose coefficients are twice the errors of "
        "orthogonality, is then a combination of the powers $z^{2j}$ with $|j| < K$. The form "
        "makes it vanish to order $N$ at $z = 1$, and so short a combination must be 0.",
        written_out() if is_short else [Further(f"These are {count} long equations.", written_out)],
        "Daubechies",
    )


def _solution_step(f: Sequence[Scalar], is_exact: bool, start_of_newton: str) -> Step:
    choice = (
        f"Of the real solutions, the coiflet is the one that Newton's method reaches from "
        f"{start_of_newton}."
    )
    if not is_exact:
        why = f"{choice} Krawczyk's test shows that a small box about it holds exactly one."
        return Step("The solution", why, [Numbers("f_{#}", f)])
    minimal = Algebraic(f[0]).minpoly()
    powers = [(fmpq(c), {0: "", 1: "f_{0}"}.get(k, f"f_{{0}}^{k}")) for k, c in enumerate(minimal)]
    return Step(
        "The solution",
        "Eliminating the other unknowns, by resultants or a Groebner basis, leaves a polynomial in "
        f"$f_0$ alone. {choice} Its $f_0$ is a root of this factor of that polynomial, and the "
        "equations then give the rest.",
        [Combination("0", powers[::-1]), Numbers("f_{#}", f)],
    )
