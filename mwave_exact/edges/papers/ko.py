"""Ko's lecture note. Its masks sum to 2, and its D4 and D6 are db2 and db3."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from mwave_exact.algebra import linear
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.number import Algebraic
from mwave_exact.analysis import moments, quadrature, values
from mwave_exact.analysis.mask import Mask
from mwave_exact.banks import symmetry
from mwave_exact.banks.bank import Facts
from mwave_exact.banks.filter import Filter
from mwave_exact.edges.papers.item import Item, Part
from mwave_exact.families import registry

CITATION = 'K. P. Ko, "A Lecture note on Wavelets", 2003'
_REFINEMENT = "phi(j) = sum_k p[2j - k] phi(k)"


def _mask(name: str) -> Mask:
    return Mask.of(registry.build(name))


def _spline(order: int) -> Mask:
    return Mask((Laurent.box(2) ** order * 2).map(Algebraic), 2, Facts())


def _matrix(mask: Mask) -> list[list[Any]]:
    return values.refinement(list(mask.taps), 0, 2, range(1, len(mask.taps) - 1))[0]


def _printed_matrix() -> str:
    """Equation 2.23 as printed, with 2^j for 2j, on the cubic B-spline."""
    p = Laurent(_spline(4).taps)
    return "; ".join(" ".join(str(p[2**j - k]) for k in (1, 2, 3)) for j in (1, 2, 3))


def _continuous_three_tap_masks() -> list[int]:
    """How many of the masks (a, 1, 1 - a), a = 1/4, 1/2, 3/4, have a continuous phi."""
    masks = (Laurent([*map(Algebraic, (a, 1, 1 - a))]) for a in (Fraction(k, 4) for k in (1, 2, 3)))
    return [sum(not values.exact(Mask(p, 2, Facts()), None, 0, 0).formal for p in masks)]


def _coiflet() -> list[Any]:
    mask = _mask("coif1")
    phi = values.exact(mask, None, 0, 0)
    first = sum((y * x for x, y in zip(phi.x, phi.values)), Algebraic(0))
    return [moments.continuous(mask, 2)[1], first, mask.support[1] - mask.support[0]]


def _chebyshev_products() -> list[Any]:
    """The mean of x^2n under Chebyshev's weight is C(2n, n)/4^n."""
    means = [fmpq(0 if n % 2 else math.comb(n, n // 2), 2**n) for n in range(5)]
    t = [fmpq_poly(fmpz_poly.chebyshev_t(n)) for n in range(3)]
    return [linear.dot((t[k] * t[j]).coeffs(), means) for k, j in ((0, 0), (2, 2), (1, 2))]


def _variance(name: str) -> Algebraic:
    """From the taps alone, without the theorem that makes it 0."""
    plain = Mask(Laurent(_mask(name).taps), 2, Facts())
    return moments.continuous(plain, 3, central=True)[2]


def _one_point(names: Sequence[str]) -> list[int]:
    return [quadrature.admissible(_mask(name), 1, Fraction(1))[0].degree for name in names]


def _single(id: str, title: str, label: str, printed: str, derive: Any, identity: str) -> Item:
    return Item(id, title, [Part(label, printed, derive, identity)])


ITEMS = (
    _single(
        "bspline-linear-phase",
        "section 2.5: which of N_1 to N_4 have strict linear phase",
        "yes (1) or no (0)",
        "1 1 1 1",
        lambda: [int(symmetry.symmetry(Filter(_spline(m).taps)).linear_phase) for m in range(1, 5)],
        "the amplitude must not change sign",
    ),
    _single(
        "bspline-two-scale",
        "the masks of N_1, N_2 and N_3",
        "p",
        "1 1; 1/2 1 1/2; 1/4 3/4 3/4 1/4",
        lambda: [_spline(m).taps for m in (1, 2, 3)],
        "p(z) = 2 ((1 + z)/2)^m",
    ),
    _single(
        "three-tap-uniqueness",
        "before (2.17): continuous phi among the masks (a, 1, 1 - a), a = 1/4, 1/2, 3/4",
        "count",
        "1",
        _continuous_three_tap_masks,
        "a mask whose differences contract has a continuous phi",
    ),
    Item(
        "d4-mask",
        "the mask of D4 and its factor S",
        [
            Part(
                "p",
                "(1+sqrt(3))/4 (3+sqrt(3))/4 (3-sqrt(3))/4 (1-sqrt(3))/4",
                lambda: _mask("db2").taps,
                "p must be orthogonal with two moments",
            ),
            Part(
                "S",
                "(1+sqrt(3))/2 (1-sqrt(3))/2",
                lambda: [x / 2 for x in _mask("db2").reduced(2).taps],
                "P = ((1 + z)/2)^2 S",
            ),
        ],
    ),
    Item(
        "d4-integer-values",
        "D4 at the integers",
        [
            Part(
                "matrix",
                "(3+sqrt(3))/4 (1+sqrt(3))/4; (1-sqrt(3))/4 (3-sqrt(3))/4",
                lambda: _matrix(_mask("db2")),
                _REFINEMENT,
            ),
            Part(
                "phi(1), phi(2)",
                "(1+sqrt(3))/2 (1-sqrt(3))/2",
                lambda: values.exact(_mask("db2"), None, 0, 0).values[1:3],
                _REFINEMENT,
            ),
        ],
    ),
    _single(
        "integer-matrix-index",
        "the index rule (2.23), on N_4",
        "matrix",
        _printed_matrix(),
        lambda: _matrix(_spline(4)),
        _REFINEMENT,
    ),
    _single(
        "cascade-support",
        "where iterates 0 to 4 of the cascade of D4 end",
        "ends",
        " ".join(f"(2+(2^{n}-1)*3)/2^{n}" for n in range(5)),
        lambda: [values.cascade(_mask("db2"), None, n).support[1] for n in range(5)],
        "phi_n(x) = sum_k p_k phi_(n-1)(2x - k)",
    ),
    _single(
        "haar-wavelet",
        "Haar's wavelet mask, from (2.138)",
        "q",
        "1 -1",
        lambda: registry.build("haar").filters[1],
        "q_n = (-1)^n p_(1-n)",
    ),
    Item(
        "m2-equals-m1-squared",
        "Theorem 3.1, on D4 and D6",
        [
            Part(
                "M_2 - M_1^2",
                "0 0",
                lambda: [_variance(name) for name in ("db2", "db3")],
                "the moments' recursion",
            ),
            Part(
                "degree of the one-point rule",
                "2 2",
                lambda: _one_point(["db2", "db3"]),
                "a rule is exact up to its degree",
            ),
        ],
    ),
    _single(
        "trapezoid-degree",
        "after Lemma 3.1: the degree of the trapezoidal rule, for D4 and D6",
        "degree",
        "2 3",
        lambda: [quadrature.trapezoid(_mask(name)).degree for name in ("db2", "db3")],
        "sum_k k^n phi(k) = M_n must hold up to the degree",
    ),
    _single(
        "coiflet-properties",
        "(3.5) and (3.6), on the coiflet with six taps",
        "M_1, sum_k k phi(k), width",
        "0 0 5",
        _coiflet,
        "the first moment of a coiflet is 0",
    ),
    _single(
        "quasi-interpolation-order",
        "section 3.2.4: the order for orthogonal wavelets, on D4 and D6",
        "t",
        "3 3",
        lambda: [
            min(_mask(name).order, d + 1)
            for name, d in zip(("db2", "db3"), _one_point(["db2", "db3"]))
        ],
        "order t needs the translates to reproduce polynomials below degree t",
    ),
    _single(
        "chebyshev-norms",
        "the mean of T_k T_l for k = l = 0, k = l > 0 and k != l",
        "values",
        "1/2 1 0",
        _chebyshev_products,
        "the weight has mean 1, and cos^2 has mean 1/2",
    ),
)
