"""Chui and Wang's semi-orthogonal spline wavelets: finite filters with infinite duals."""

from __future__ import annotations

from math import comb, factorial

from flint import fmpq

from mwave_exact import limits
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers.number import from_exact, normal_form
from mwave_exact.algebra.solvers.real_roots import real_roots
from mwave_exact.analysis import stability
from mwave_exact.analysis.mask import Mask
from mwave_exact.banks import polyphase
from mwave_exact.banks.bank import Facts, ListedBank
from mwave_exact.banks.derivation import Numbers, Pencil, Polynomial, Shown, Step, check
from mwave_exact.banks.filter import filter_of, symbol_of
from mwave_exact.banks.infinite import RationalFilter
from mwave_exact.errors import whole_number
from mwave_exact.families.biorthogonal import flipped
from mwave_exact.families.family import Family, integer

_LAST_ORDER_WITH_ROOTS = 6


class ChuiWangBank(ListedBank):
    """q(z) = -z E(-z) p(-1/z), where E is the autocorrelation of the B-spline with mask p."""

    def __init__(self, order: object) -> None:
        self.order = whole_number(order, "the order of a spline", 1, limits.MAX_CHUI_WANG_ORDER)
        p = Laurent.box(2) ** self.order * 2
        lags = stability.autocorrelation(Mask(p.map(from_exact), 2, Facts()))
        self.euler_frobenius = Laurent.symmetric([*map(normal_form, lags)])
        q = flipped(self.euler_frobenius * p)
        rows = [filter_of(p, 2), filter_of(q, 2)]
        duals = polyphase.duals(rows)
        name, moments = f"chui-wang:{self.order}", (self.order, self.order)
        super().__init__(name, rows, None if duals == rows else duals, moments=moments)

    def steps(self) -> list[Step]:
        """The spline, its overlaps, the wavelet, and the duals."""
        p, q = map(symbol_of, self.filters)
        spline = Step(
            "The spline",
            f"The scaling function is the B-spline of order $m = {self.order}$: the convolution of "
            "$m$ boxes of width 1. A box is the sum of two of half the width, so the symbol "
            r"$a(z) = \sum_k a_{0,k} z^k$ of the scaling filter is a power of $1 + z$.",
            ["a(z) = 2 ((1 + z)/2)^m", Polynomial("a(z)", p)],
            "Ko, section 2.6",
        )
        wavelet = Step(
            "The wavelet",
            "We want a wavelet that is orthogonal to every translate of the spline, though not to "
            "its own. For its symbol $b(z)$, that asks $b(z) E(z) a(1/z)$ to have only odd powers. "
            "With the choice below it is $z$ times a function that does not change with the sign "
            "of $z$.",
            ["b(z) = -z E(-z) a(-1/z)", Polynomial("b(z)", q)],
            "Ko, Theorem 2.15",
        )
        product = q * self.euler_frobenius * p.reflected()
        check("the wavelet", product.phase(0, 2), Laurent([]))
        steps = [spline, self._overlaps_step(), wavelet]
        return steps if self.dual is self else [*steps, self._duals_step(p), self._series_step()]

    def _overlaps_step(self) -> Step:
        """The overlaps of the B-spline's translates, checked to be the coefficients of E."""
        order = 2 * self.order

        def spline_value(x: int) -> fmpq:
            terms = ((-1) ** j * comb(order, j) * (x - j) ** (order - 1) for j in range(x))
            return fmpq(sum(terms), factorial(order - 1))

        overlaps = [spline_value(self.order + k) for k in range(self.order)]
        check("E", Laurent.symmetric(overlaps), self.euler_frobenius)
        return Step(
            "Its overlaps",
            "Let $e_k = e_{-k}$ be the integral of the spline times its translate by $k$. That is "
            "a convolution, so it is the value at $m + k$ of the B-spline of order $2m$. The sum "
            r"below gives it, over $0 \le j < m + k$, with $C$ for the binomial coefficient. The "
            "$e_k$ make up the Euler-Frobenius polynomial $E$.",
            [
                r"e_k = \sum_j (-1)^j C(2m, j) (m + k - j)^{2m-1}/(2m - 1)!",
                Numbers("e_{#}", overlaps),
                Polynomial("E(z)", self.euler_frobenius),
            ],
            "Ko, Theorem 2.2",
        )

    def _duals_step(self, p: Laurent) -> Step:
        """The infinite duals as quotients by E(z^2), checked against the bank's."""
        e, two_scale = self.euler_frobenius, self.euler_frobenius.stretched(2)
        spread = e * p * p.reflected()
        check("the duals", spread + spread.alternated(), two_scale * 4)
        for dual, top in zip(self.dual.filters, (e * p, p.reflected().shifted(1).alternated())):
            assert isinstance(dual, RationalFilter)
            ours = symbol_of(dual.numerator) * two_scale
            check("the duals", ours, top * dual.denominator.stretched(2))
        return Step(
            "The duals",
            "Refining both splines in $e_k$ gives the identity below. Divided by $E(z^2)$, it says "
            "that the symbols $d(z)$ and $c(z)$ of the dual scaling filter and the dual wavelet "
            "undo $a$ and $b$. $E$ has no zero on the unit circle, so there they have series in "
            "all powers of $z$, whose coefficients decay geometrically. Those are the dual taps.",
            [
                "E(z) a(z) a(1/z) + E(-z) a(-z) a(-1/z) = 4 E(z^2)",
                r"d(z) = E(z) a(z)/E(z^2), \quad c(z) = -z a(-1/z)/E(z^2)",
            ],
            "Ko, (2.134) to (2.137)",
        )

    def _series_step(self) -> Step:
        """1/E by residues. For a low order, its first terms are computed and multiplied by E."""
        shown: list[Shown] = [
            r"1/E(z) = \sum_k g_k z^k, \quad g_k = \sum_j r_j^{|k|}/(r_j E'(r_j))"
        ]
        if self.order <= _LAST_ORDER_WITH_ROOTS:
            e = self.euler_frobenius
            roots = [r for r in real_roots([*map(from_exact, e)]) if r > -1]
            slope = [k * c for k, c in e.items()]  # Of z E'(z), which starts at the same power.
            with Pencil(roots) as pencil:
                terms = [
                    (r, poly.power(r, -e.start) / poly.evaluate(slope, r))
                    for r in pencil.read(roots)
                ]
                g = [sum(poly.power(r, k) * w for r, w in terms) for k in range(self.order + 1)]
                check("the series", (Laurent.symmetric(g) * e).between(0, 2), [fmpq(1), fmpq(0)])
            shown += [Numbers("r_{#}", roots, 1), Numbers("g_{#}", g)]
        return Step(
            "The series",
            "Let $r_j$ be the roots of $E$ inside the unit circle, and $E'$ its derivative. "
            "Partial fractions give the series of $1/E$. Put $z^2$ for $z$ in it, and multiply by "
            "the numerators above: the coefficient of $z^k$ in $d(z)$ is $d_{0,k}$, and in $c(z)$ "
            "it is $d_{1,k}$.",
            shown,
        )


NAMES = (
    Family(
        "chui-wang",
        ("ORDER",),
        {},
        "the semi-orthogonal spline wavelet, whose duals are infinite",
        ("chui-wang:2", "chui-wang:4"),
        lambda order: ChuiWangBank(integer(order, "ORDER")),
    ),
)
