"""Smolentsev and Podkur's N-band wavelets. Their symbols have H_0(1) = 1."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from mwave_exact.algebra import elimination, linear
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.number import Algebraic, normal_form
from mwave_exact.algebra.polynomial import ONE, ZERO
from mwave_exact.analysis import values
from mwave_exact.analysis.mask import Mask
from mwave_exact.banks import haar, polyphase
from mwave_exact.banks.filter import normalization_factor, symbol_of
from mwave_exact.caching import cached_property
from mwave_exact.edges.papers.item import Item, Part
from mwave_exact.families import heller, shannon, spline

CITATION = (
    'N. K. Smolentsev and P. N. Podkur, "Construction of some types wavelets with coefficient of '
    'scaling N"'
)
_REFINEMENT = "H_0 = ((1 + z + ... + z^(N-1))/N)^(n+1)"
_INVERSE = "A(w) = A0 B^-1 diag(w^e) B"
_CASES = ((2, 3), (3, 2), (3, 5), (4, 3), (4, 2), (2, 2))


def _mask(bands: int, degree: int, normalize: str = "M") -> list[Algebraic]:
    return [
        normalization_factor(normalize, bands) * c * bands for c in spline.symbol(bands, degree)
    ]


def _ends(bands: int, degree: int) -> list[int]:
    taps = spline.symbol(bands, degree)
    return [taps.start, taps.stop - 1]


def _quadratic_pieces() -> list[Any]:
    """Each piece's coefficients, from the exact values at three points of it."""
    phi, found = values.exact(Mask.of(spline.design(3, 2, 1)), None, 1, 0), []
    for left in (-1, 0, 1):
        points = [left + ONE * k / 3 for k in range(3)]
        heights = [normal_form(phi(x)) for x in points]
        found += elimination.solve([[ONE, x, x * x] for x in points], [heights])
    return found


def _shannon(bands: int, band: int) -> list[Any]:
    """pi k times tap k, for k = 1 to 6."""
    return shannon.sine_parts(bands, band, range(1, 7))


class _Example:
    """A three-band oblique completion, in the paper's scaling and order of B's rows."""

    def __init__(self, degree: int, a0: str, order: Sequence[int] = (0, 1, 2)) -> None:
        self._degree, self._order = degree, order
        self._a0 = [row.split() for row in a0.split(";")]

    @cached_property
    def _bank(self) -> spline.SplineBank:
        return spline.design(3, self._degree, a0=self._a0)

    def _completion(self) -> spline.Oblique:
        assert isinstance(self._bank.completion, spline.Oblique)
        return self._bank.completion

    def symbols(self, side: int) -> list[Laurent]:
        return [symbol_of(row) / 3 for row in self._bank.sides[side].filters]

    def b(self) -> list[list[Any]]:
        return [self._completion().blocks[k] for k in self._order]

    def b_inverse(self) -> list[list[Any]]:
        return linear.transposed(elimination.solve(self.b(), linear.identity(3)))

    def a(self, rows: int = 3) -> list[list[Any]]:
        scaled = (row * 3 ** (self._degree + 1) for row in self.symbols(0)[:rows])
        return _by_powers([polyphase.phases(row, 3) for row in scaled])

    def a_inverse(self) -> list[list[Any]]:
        columns = [polyphase.phases(row / 3**self._degree, 3) for row in self.symbols(1)]
        return _by_powers([[x.reflected() for x in row] for row in linear.transposed(columns)])

    def factor(self, exponent: int) -> list[list[Any]]:
        """I - P + w^e P, for the oblique projector on the block with that exponent."""
        k = [self._completion().exponents[j] for j in self._order].index(exponent)
        step = Laurent([ONE], exponent) - ONE
        pairs = zip(self.b_inverse(), linear.identity(3))
        return _by_powers(
            [[step * (row[k] * x) + y for x, y in zip(self.b()[k], unit)] for row, unit in pairs]
        )

    def filters(
        self, side: int, first: int, last: int, rows: slice = slice(None)
    ) -> Callable[[], Any]:
        return lambda: [row.between(first, last + 1) for row in self.symbols(side)[rows]]


def _by_powers(matrix: Sequence[Sequence[Laurent]]) -> list[list[Any]]:
    """The coefficient matrices of 1/w, 1 and w, side by side."""
    return [[entry[power] for power in (-1, 0, 1) for entry in row] for row in matrix]


def _alias_sums() -> list[Any]:
    """sum_i G_i(1/z) H_i(rho^s z), times N. With T_r the part that the powers r mod 3 of H give,
    it is sum_r rho^(sr) T_r, so the three T_r must be equal constants."""
    h, g = _HELMERT.symbols(0), _HELMERT.symbols(1)
    t = [
        sum(
            (a.phase(r, 3).stretched(3).shifted(r) * b.reflected() for a, b in zip(h, g)),
            Laurent([]),
        )
        for r in range(3)
    ]
    sizes = [sum((abs(c) for c in (x - t[0])), ZERO) for x in t[1:]]
    return [3 * sum(x.total() for x in t), *sizes]


_LINEAR = _Example(1, "3 3 3; 0 1 0; 0 0 1", (1, 0, 2))
_QUADRATIC = _Example(2, "9 9 9; 0 1 0; 0 0 1")
_HELMERT = _Example(2, "9 9 9; 1 -1 0; 1 1 -2")
_DUALITY = "the part of H_i(z) G_j(1/z) in z^N must be delta(i,j)/N"
_POWERS = ", by powers 1/w, 1, w"

ITEMS = (
    Item(
        "haar-scaling",
        "Haar's scaling filter for N = 2 to 5",
        [
            Part(
                "h",
                "1/sqrt(2) 1/sqrt(2); "
                "1/sqrt(3) 1/sqrt(3) 1/sqrt(3); "
                "1/sqrt(4) 1/sqrt(4) 1/sqrt(4) 1/sqrt(4); "
                "1/sqrt(5) 1/sqrt(5) 1/sqrt(5) 1/sqrt(5) 1/sqrt(5)",
                lambda: [heller.design(n, 1).scaling.normalized("sqrtM") for n in range(2, 6)],
                "h must sum to sqrt(N)",
            )
        ],
    ),
    Item(
        "formula-7",
        "the first and last index of the spline's filter, for "
        "(N, n) = (2, 2), (3, 2), (4, 2), (3, 5)",
        [
            Part(
                "indices",
                "-1 2; -2 3; -3 4; -6 6",
                lambda: [_ends(*case) for case in ((2, 2), (3, 2), (4, 2), (3, 5))],
                "H_0(1) must be 1, which takes every tap",
            )
        ],
    ),
    Item(
        "example-1.3.1",
        "the linear B-spline",
        [
            Part("mask, N = 3", "1/3 2/3 1 2/3 1/3", lambda: _mask(3, 1), _REFINEMENT),
            Part(
                "H_0, by cos(k omega)",
                "3/9 4/9 2/9",
                lambda: [spline.symbol(3, 1)[k] * (2 if k else 1) for k in range(3)],
                _REFINEMENT,
            ),
            Part(
                "masks, N = 2, 4, 5",
                "1/2 2/2 1/2; 1/4 2/4 3/4 4/4 3/4 2/4 1/4; 1/5 2/5 3/5 4/5 5/5 4/5 3/5 2/5 1/5",
                lambda: [_mask(n, 1) for n in (2, 4, 5)],
                _REFINEMENT,
            ),
        ],
    ),
    Item(
        "example-1.3.2",
        "the quadratic B-spline, N = 3",
        [
            Part(
                "h",
                "1/(9*sqrt(3)) 1/(3*sqrt(3)) 2/(3*sqrt(3)) 7/(9*sqrt(3)) 2/(3*sqrt(3)) "
                "1/(3*sqrt(3)) 1/(9*sqrt(3))",
                lambda: _mask(3, 2, "sqrtM"),
                _REFINEMENT,
            ),
            Part("mask", "1/9 1/3 2/3 7/9 2/3 1/3 1/9", lambda: _mask(3, 2), _REFINEMENT),
            Part(
                "pieces, by powers of x",
                "1/2 1 1/2; 1/2 1 -1; 2 -2 1/2",
                _quadratic_pieces,
                "phi must solve the refinement equation",
            ),
        ],
    ),
    Item(
        "example-2.2.1",
        "Haar wavelets, N = 3",
        [
            Part(
                "c",
                "1/sqrt(2) -1/sqrt(2) 0; 1/sqrt(6) 1/sqrt(6) -sqrt(2)/sqrt(3)",
                lambda: [
                    row.normalized("sqrtM")
                    for row in heller.design(3, 1, haar="helmert").filters[1:]
                ],
                "the rows must be orthonormal",
            ),
            Part(
                "masks",
                "sqrt(3)/sqrt(2) -sqrt(3)/sqrt(2) 0; 1/sqrt(2) 1/sqrt(2) -sqrt(2)",
                lambda: haar.matrix("helmert", 3)[1:],
                "H0 H0^T = N I",
            ),
        ],
    ),
    Item(
        "helmert",
        "Helmert's matrix of order 4, with whole rows",
        [
            Part(
                "rows",
                "1 1 1 1; 1 -1 0 0; 1 1 -2 0; 1 1 1 -3",
                lambda: [[x / row[0] for x in row] for row in haar.matrix("helmert", 4)],
                "the rows must be orthogonal",
            )
        ],
    ),
    Item(
        "theorem-1",
        "the Kotelnikov-Shannon scaling filter: pi k h_k / sqrt(N), for k = 1 to 6 and N = 2, 3, 4",
        [
            Part(
                "h",
                "; ".join(" ".join(f"sin(pi*{k}/{n})" for k in range(1, 7)) for n in (2, 3, 4)),
                lambda: [_shannon(n, 0) for n in (2, 3, 4)],
                "the symbol must be 1 on its band and 0 elsewhere",
            )
        ],
    ),
    Item(
        "example-2.2.2",
        "the Kotelnikov-Shannon wavelets: pi x psi_s(x), for x = 1/4 to 6/4 and s = 1, 2, 3",
        [
            Part(
                "psi",
                "; ".join(
                    " ".join(f"sin({s + 1}*pi*{k}/4)-sin({s}*pi*{k}/4)" for k in range(1, 7))
                    for s in (1, 2, 3)
                ),
                lambda: [_shannon(4, s) for s in (1, 2, 3)],
                "the transform must be 1 on its band and 0 elsewhere",
            )
        ],
    ),
    Item(
        "example-4.2.1",
        "the bank of the linear B-spline, N = 3",
        [
            Part("B", "3 2 1; 0 1 2; 0 0 1", _LINEAR.b, "the rows of B are the blocks of H_0"),
            Part("B^-1", "1/3 -2/3 1; 0 1 -2; 0 0 1", _LINEAR.b_inverse, "B B^-1 = I"),
            Part(
                "P_e" + _POWERS,
                "0 -2/3 -4/3 1 2/3 4/3 0 0 0; 0 1 2 0 0 -2 0 0 0; 0 0 0 0 0 1 0 0 0",
                lambda: _LINEAR.factor(-1),
                _INVERSE,
            ),
            Part(
                "A" + _POWERS,
                "0 1 2 3 2 1 0 0 0; 0 1 2 0 0 -2 0 0 0; 0 0 0 0 0 1 0 0 0",
                _LINEAR.a,
                _INVERSE,
            ),
            Part(
                "A^-1" + _POWERS,
                "0 0 0 1/3 -1/3 1/3 0 -2/3 -4/3; 0 0 0 0 0 -2 0 1 2; 0 0 0 0 0 1 0 0 0",
                _LINEAR.a_inverse,
                "A A^-1 = I",
            ),
            Part(
                "H, from z^-2",
                "1/9 2/9 1/3 2/9 1/9; 1/9 2/9 0 0 -2/9; 0 0 0 0 1/9",
                _LINEAR.filters(0, -2, 2),
                _DUALITY,
            ),
            Part(
                "G, from z^-3",
                "0 0 0 1 0 0; -2 3 0 -1 0 0; -4 6 0 1 -6 3",
                _LINEAR.filters(1, -3, 2),
                _DUALITY,
            ),
        ],
    ),
    Item(
        "example-4.2.2",
        "the bank of the quadratic B-spline, N = 3, with unit rows in A0",
        [
            Part(
                "m_0, from z^-2",
                "1 3 6 7 6 4 0",
                lambda: [x * 9 for x in _mask(3, 2)],
                "m_0 must be divisible by 1 + z + z^2",
            ),
            Part("B", "0 1 3; 6 7 6; 3 1 0", _QUADRATIC.b, "the rows of B are the blocks of H_0"),
            Part(
                "B^-1",
                "2/9 -1/9 5/9; -2/3 1/3 -2/3; 5/9 -1/9 2/9",
                _QUADRATIC.b_inverse,
                "B B^-1 = I",
            ),
            Part(
                "first factor" + _POWERS,
                "0 0 0 -2/3 -5/9 0 5/3 5/9 0; 0 0 0 2 5/3 0 -2 -2/3 0; 0 0 0 -2/3 -2/9 1 2/3 2/9 0",
                lambda: _QUADRATIC.factor(1),
                _INVERSE,
            ),
            Part(
                "second factor" + _POWERS,
                "0 2/9 2/3 1 -2/9 -2/3 0 0 0; 0 -2/3 -2 0 5/3 2 0 0 0; 0 5/9 5/3 0 -5/9 -2/3 0 0 0",
                lambda: _QUADRATIC.factor(-1),
                _INVERSE,
            ),
            Part(
                "A" + _POWERS,
                "0 1 3 6 7 6 3 1 0; "
                "0 -2/3 -2 2 7/3 2 -2 -2/3 0; "
                "0 5/9 5/3 -2/3 -7/9 -2/3 2/3 2/9 0",
                _QUADRATIC.a,
                _INVERSE,
            ),
            Part(
                "H, from z^-2",
                "1/27 1/9 2/9 7/27 2/9 1/9 1/27; "
                "-2/81 -2/27 2/27 7/81 2/27 -2/27 -2/81; "
                "5/243 5/81 -2/81 -7/243 -2/81 2/81 2/243",
                _QUADRATIC.filters(0, -2, 4),
                _DUALITY,
            ),
            Part(
                "G, from z^-3",
                "0 0 0 -2/3 2 -2/3 5/3 -2 2/3; 2 -6 5 -1 3 -1 -10 12 -4; 6 -18 15 0 0 0 -15 18 -6",
                _QUADRATIC.filters(1, -3, 5),
                _DUALITY,
            ),
        ],
    ),
    Item(
        "example-4.2.2-orthogonal-A0",
        "the same with Helmert's rows in A0",
        [
            Part(
                "H_1, H_2, from z^-2",
                "8/243 8/81 -8/81 -28/243 -8/81 11/81 11/243; "
                "-14/243 -14/81 8/81 28/243 8/81 -5/81 -5/243",
                _HELMERT.filters(0, -2, 4, slice(1, 3)),
                _DUALITY,
            ),
            Part(
                "G, from z^-3",
                "8/27 -8/9 20/27 -19/27 19/9 -19/27 20/27 -8/9 8/27; "
                "-1 3 -5/2 1/2 -3/2 1/2 5 -6 2; "
                "-5/3 5 -25/6 -1/6 1/2 -1/6 10/3 -4 4/3",
                _HELMERT.filters(1, -3, 5),
                _DUALITY,
            ),
        ],
    ),
    Item(
        "theorem-3",
        "the conditions for perfect reconstruction, on that bank",
        [Part("sums, s = 0, 1, 2", "3 3 3", _alias_sums, "the aliases s >= 1 must cancel")],
    ),
    Item(
        "theorem-4",
        "the sums of the phases of a spline's filter",
        [
            Part(
                "sums",
                "1/2 1/2; 1/3 1/3 1/3; 1/3 1/3 1/3; 1/4 1/4 1/4 1/4; 1/4 1/4 1/4 1/4; 1/2 1/2",
                lambda: [
                    [part.total() for part in polyphase.phases(spline.symbol(*case), case[0])]
                    for case in _CASES
                ],
                _REFINEMENT,
            )
        ],
    ),
)
