"""Smolentsev and Podkur's three-band spline banks, A(w) = A0 B^-1 diag(w^e) B with w = z^3."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from mwave_exact.algebra.fields import elimination, linear, radicals
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.banks import polyphase
from mwave_exact.banks.filter import symbol_of
from mwave_exact.papers import taps
from mwave_exact.papers.findings import equation
from mwave_exact.papers.item import Item, PrintedIdentity, PrintedNumbers
from mwave_exact.papers.judging import PrintedRows
from mwave_exact.proofs.outcome import Outcome

_BANDS = 3


def _inverse(matrix: linear.Matrix) -> list[list[Any]]:
    return linear.transposed(elimination.solve(matrix, linear.identity(_BANDS)))


def _by_powers(matrix: Sequence[Sequence[Laurent]]) -> list[list[Any]]:
    """The coefficient matrices of 1/w, 1 and w, side by side."""
    rows = []
    for row in matrix:
        by_entry = [taps.window(entry, -1, 1) for entry in row]
        rows.append(linear.flat(linear.transposed(by_entry)))
    return rows


def _windows(symbols: Sequence[Laurent], first: int, last: int) -> list[list[Any]]:
    return [taps.window(symbol, first, last) for symbol in symbols]


class ObliqueExample(NamedTuple):
    """A bank by its A0, and the paper's matrices as its taps give them, in the paper's scaling.

    `exponents` are the powers of w whose blocks the paper takes as the first rows of B.
    """

    degree: int
    a0: str
    exponents: tuple[int, ...]

    @property
    def name(self) -> str:
        return f"spline:{_BANDS},{self.degree},a0={self.a0}"

    def symbols(self) -> list[Laurent]:
        """H_i"""
        return [symbol_of(row) / _BANDS for row in taps.filters(self.name)]

    def dual_symbols(self) -> list[Laurent]:
        """G_i"""
        return [symbol_of(row) / _BANDS for row in taps.dual_filters(self.name)]

    def whole_symbols(self) -> list[Laurent]:
        """m_i: the H_i, scaled so that H_0 has whole coefficients."""
        return [symbol * _BANDS ** (self.degree + 1) for symbol in self.symbols()]

    def matrix(self) -> list[list[Laurent]]:
        """A(w)"""
        return [polyphase.phases(symbol, _BANDS) for symbol in self.whole_symbols()]

    def inverse_matrix(self) -> list[list[Laurent]]:
        """A(w)^-1, whose column i holds the phases of G_i in 1/w."""
        columns = []
        for symbol in self.dual_symbols():
            phases = polyphase.phases(symbol / _BANDS**self.degree, _BANDS)
            columns.append([phase.reflected() for phase in phases])
        return linear.transposed(columns)

    def blocks(self) -> list[list[Any]]:
        """B: the blocks of m_0, and then the last rows of the unit matrix."""
        first_row = self.matrix()[0]
        blocks = [[entry[exponent] for entry in first_row] for exponent in self.exponents]
        return blocks + linear.identity(_BANDS)[len(blocks) :]

    def factor(self, exponent: int) -> list[list[Laurent]]:
        """I + (w^e - 1) P, where the projector P is the coefficient of w^e in A(1)^-1 A(w)."""
        matrix = self.matrix()
        at_one = [[entry.total() for entry in row] for row in matrix]
        coefficient = [[entry[exponent] for entry in row] for row in matrix]
        projector = linear.product(_inverse(at_one), coefficient)
        return [
            [Laurent([entry], exponent) - entry + unit for entry, unit in zip(row, unit_row)]
            for row, unit_row in zip(projector, linear.identity(_BANDS))
        ]


_LINEAR = ObliqueExample(1, "3:3:3_0:1:0_0:0:1", exponents=(0, -1))
_QUADRATIC = ObliqueExample(2, "9:9:9_0:1:0_0:0:1", exponents=(-1, 0, 1))
_HELMERT = ObliqueExample(2, "9:9:9_1:-1:0_1:1:-2", exponents=(-1, 0, 1))


def _alias_sum(alias: int) -> Algebraic:
    """N sum_i G_i(1/z) H_i(rho^alias z), where rho = exp(2 pi i/N). It must be a real constant."""
    real, imaginary = Laurent([]), Laurent([])
    for symbol, dual in zip(_HELMERT.symbols(), _HELMERT.dual_symbols()):
        for power, coefficient in symbol.items():
            term = dual.reflected().shifted(power) * (_BANDS * coefficient)
            # The angle of rho^(alias power), and its complement, in units of pi/2N.
            angle = 4 * alias * power
            real += term * radicals.cos_pi(angle, 2 * _BANDS)
            imaginary += term * radicals.cos_pi(_BANDS - angle, 2 * _BANDS)
    taps.window(imaginary, 0, -1)  # An empty window: no term may be left.
    (constant,) = taps.window(real, 0, 0)
    return Algebraic(constant)


def _reconstructs_an_impulse(sums: PrintedRows) -> Iterator[Outcome]:
    """The bank returns sum_s sums[s] X(rho^s z)/N for the signal X."""
    output = sum((cell.value for cell in sums[0]), Algebraic(0)) / _BANDS
    yield equation("for the signal X(z) = 1, output = X(z)", output, 1)


def _equal_phases(coefficients: PrintedRows) -> Iterator[Outcome]:
    """1 + z + z^2 divides m_0 exactly if its three phases have the same sum."""
    symbol = Laurent([cell.value for cell in coefficients[0]], -2)
    for residue, phase in enumerate(polyphase.phases(symbol, _BANDS)):
        text = f"the sum over the powers {residue} mod 3 = m_0(1)/3"
        yield equation(text, phase.total(), symbol.total() / _BANDS)


def _in_w(label: str, printed: str, matrix: Callable[[], list[list[Laurent]]]) -> PrintedNumbers:
    """A matrix of polynomials in w, which `matrix()` derives."""
    return PrintedNumbers(
        f"{label}, by powers 1/w, 1, w",
        printed,
        lambda: _by_powers(matrix()),
        formula="a matrix of polynomials in w",
    )


_IN_Z = "polynomials in z"

ITEMS = (
    Item(
        "example-4.2.1",
        "the bank of the linear B-spline, N = 3",
        [
            PrintedNumbers("B", "3 2 1; 0 1 2; 0 0 1", _LINEAR.blocks),
            PrintedNumbers("B^-1", "1/3 -2/3 1; 0 1 -2; 0 0 1", lambda: _inverse(_LINEAR.blocks())),
            _in_w(
                "P_e",
                "0 -2/3 -4/3 1 2/3 4/3 0 0 0; 0 1 2 0 0 -2 0 0 0; 0 0 0 0 0 1 0 0 0",
                lambda: _LINEAR.factor(-1),
            ),
            _in_w("A", "0 1 2 3 2 1 0 0 0; 0 1 2 0 0 -2 0 0 0; 0 0 0 0 0 1 0 0 0", _LINEAR.matrix),
            _in_w(
                "A^-1",
                "0 0 0 1/3 -1/3 1/3 0 -2/3 -4/3; 0 0 0 0 0 -2 0 1 2; 0 0 0 0 0 1 0 0 0",
                _LINEAR.inverse_matrix,
            ),
            PrintedNumbers(
                "H, from z^-2",
                "1/9 2/9 1/3 2/9 1/9; 1/9 2/9 0 0 -2/9; 0 0 0 0 1/9",
                lambda: _windows(_LINEAR.symbols(), -2, 2),
                _IN_Z,
            ),
            PrintedNumbers(
                "G, from z^-3",
                "0 0 0 1 0 0; -2 3 0 -1 0 0; -4 6 0 1 -6 3",
                lambda: _windows(_LINEAR.dual_symbols(), -3, 2),
                _IN_Z,
            ),
        ],
        note="The last row of B is the paper's free choice, and is not derived.",
    ),
    Item(
        "example-4.2.2",
        "the bank of the quadratic B-spline, N = 3",
        [
            PrintedNumbers(
                "m_0, from z^-2",
                "1 3 6 7 6 4 0",
                lambda: taps.window(_QUADRATIC.whole_symbols()[0], -2, 4),
                formula="z^-2 + 3/z + 6 + 7z + 6z^2 + 3z^3 + z^3",
            ),
            PrintedNumbers("B", "0 1 3; 6 7 6; 3 1 0", _QUADRATIC.blocks),
            PrintedNumbers(
                "B^-1",
                "2/9 -1/9 5/9; -2/3 1/3 -2/3; 5/9 -1/9 2/9",
                lambda: _inverse(_QUADRATIC.blocks()),
            ),
            _in_w(
                "first factor",
                "0 0 0 -2/3 -5/9 0 5/3 5/9 0; 0 0 0 2 5/3 0 -2 -2/3 0; 0 0 0 -2/3 -2/9 1 2/3 2/9 0",
                lambda: _QUADRATIC.factor(1),
            ),
            _in_w(
                "second factor",
                "0 2/9 2/3 1 -2/9 -2/3 0 0 0; 0 -2/3 -2 0 5/3 2 0 0 0; 0 5/9 5/3 0 -5/9 -2/3 0 0 0",
                lambda: _QUADRATIC.factor(-1),
            ),
            _in_w(
                "A",
                "0 1 3 6 7 6 3 1 0; "
                "0 -2/3 -2 2 7/3 2 -2 -2/3 0; "
                "0 5/9 5/3 -2/3 -7/9 -2/3 2/3 2/9 0",
                _QUADRATIC.matrix,
            ),
            PrintedNumbers(
                "H, from z^-2",
                "1/27 1/9 2/9 7/27 2/9 1/9 1/27; "
                "-2/81 -2/27 2/27 7/81 2/27 -2/27 -2/81; "
                "5/243 5/81 -2/81 -7/243 -2/81 2/81 2/243",
                lambda: _windows(_QUADRATIC.symbols(), -2, 4),
                _IN_Z,
            ),
            PrintedNumbers(
                "G, from z^-3",
                "0 0 0 -2/3 2 -2/3 5/3 -2 2/3; 2 -6 5 -1 3 -1 -10 12 -4; 6 -18 15 0 0 0 -15 18 -6",
                lambda: _windows(_QUADRATIC.dual_symbols(), -3, 5),
                _IN_Z,
            ),
        ],
        [PrintedIdentity(("m_0, from z^-2",), _equal_phases)],
    ),
    Item(
        "example-4.2.2-orthogonal-A0",
        "that bank with Helmert's rows in A0",
        [
            PrintedNumbers(
                "H_1, H_2, from z^-2",
                "8/243 8/81 -8/81 -28/243 -8/81 11/81 11/243; "
                "-14/243 -14/81 8/81 28/243 8/81 -5/81 -5/243",
                lambda: _windows(_HELMERT.symbols()[1:], -2, 4),
                _IN_Z,
            ),
            PrintedNumbers(
                "G, from z^-3",
                "8/27 -8/9 20/27 -19/27 19/9 -19/27 20/27 -8/9 8/27; "
                "-1 3 -5/2 1/2 -3/2 1/2 5 -6 2; "
                "-5/3 5 -25/6 -1/6 1/2 -1/6 10/3 -4 4/3",
                lambda: _windows(_HELMERT.dual_symbols(), -3, 5),
                _IN_Z,
            ),
        ],
    ),
    Item(
        "theorem-3",
        "the conditions for perfect reconstruction",
        [
            PrintedNumbers(
                "sums, s = 0, 1, 2",
                "3 3 3",
                lambda: [_alias_sum(alias) for alias in range(_BANDS)],
                formula="sum_i G_i(z) H_i(rho^s z) = N, for s = 0 and for s > 0",
            )
        ],
        [PrintedIdentity(("sums, s = 0, 1, 2",), _reconstructs_an_impulse)],
        note="The exact sums are those of the bank of example-4.2.2-orthogonal-A0.",
    ),
)
