"""Rangel Oliveros, "Construction of M wavelet matrices". Its scaling filters sum to M."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq

from mwave_exact.algebra.fields import linear, radicals
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers import rounding
from mwave_exact.algebra.numbers.number import Algebraic, normal_form
from mwave_exact.algebra.numbers.readable import readable_terms
from mwave_exact.algebra.polynomial import ONE
from mwave_exact.auditing import digits
from mwave_exact.banks.completion import Projector
from mwave_exact.papers import taps
from mwave_exact.papers.findings import enclosed_equation
from mwave_exact.papers.item import (
    DEFINED_BY_FORMULA,
    FORMULA,
    Item,
    PrintedIdentity,
    PrintedNumbers,
)
from mwave_exact.papers.judging import PrintedRows
from mwave_exact.proofs.outcome import REFUTED, Outcome

_MOMENTS = 2  # Of every example in the paper.


def _product_form(bands: int) -> PrintedNumbers:
    def multiplied_out() -> list[list[Any]]:
        product = Laurent([fmpq(2 ** (bands - 1), bands**2)])
        if bands % 2 == 0:
            product *= Laurent([ONE, ONE])
        for m in range(1, (bands + 1) // 2):
            product *= Laurent([-radicals.cos_pi(2 * m, bands), ONE]) ** 2
        return [product.coefficients]

    even_factor = "" if bands % 2 else "(x + 1) "
    formula = f"2^(M-1)/M^2 {even_factor}prod_(0<m<M/2) (x - cos(2 pi m/M))^2"
    return PrintedNumbers(
        f"M = {bands}", multiplied_out, lambda: taps.haar_spectrum(bands), formula
    )


def _example_4(
    number: int,
    bands: int,
    *,
    haar_spectrum: tuple[str, str],
    remainder: str,
    quartic: str,
    squares: str,
    cofactor: str,
    upper_signs: str,
    lower_signs: str,
) -> Item:
    """The steps to a scaling filter, each recovered from its taps.

    `haar_spectrum` is the printed formula and its coefficients. Polynomials begin with the
    constant term.
    """
    name = f"heller:{bands},{_MOMENTS}"

    def derived_cofactor() -> Laurent:
        return taps.cofactor(name, bands, _MOMENTS)

    def derived_squares() -> list[Algebraic]:
        coefficients = taps.window(derived_cofactor(), 0, 1)
        return [Algebraic(coefficient) ** 2 for coefficient in coefficients]

    def derived_quartic() -> list[Fraction]:
        """The polynomial with coprime whole coefficients whose roots b have those squares."""
        first, second = derived_squares()
        product, total = (first * second).to_fraction(), (first + second).to_fraction()
        scale = math.lcm(product.denominator, total.denominator)
        return [scale * term for term in (product, Fraction(0), -total, Fraction(0), Fraction(1))]

    formula, coefficients = haar_spectrum
    parts = [
        PrintedNumbers(
            "H, in powers of x", coefficients, lambda: taps.haar_spectrum(bands), formula
        ),
        PrintedNumbers(
            "R, in powers of x", remainder, lambda: taps.squared_modulus(derived_cofactor())
        ),
        PrintedNumbers("the quartic for b", quartic, derived_quartic),
        PrintedNumbers("b^2", squares, derived_squares),
        PrintedNumbers("Q", cofactor, derived_cofactor),
        PrintedNumbers("upper signs", upper_signs, lambda: taps.scaling(name)),
        PrintedNumbers("lower signs", lower_signs, lambda: taps.scaling(f"{name},phase=max")),
    ]
    return Item(f"example-4.{number}", f"the scaling filter for M = {bands}, N = 2", parts)


def _haar(kind: str, bands: int, printed: str) -> Item:
    part = PrintedNumbers("H0", printed, lambda: taps.filters(f"heller:{bands},1,haar={kind}"))
    title = f"the {kind} matrix of order {bands}"
    return Item(f"haar-{kind}{bands}", title, [part], basis=FORMULA, note=DEFINED_BY_FORMULA)


def _wavelet_moments(*blocks: PrintedRows) -> Iterator[Outcome]:
    """The moments of each wavelet row of the blocks side by side, up to the first that fails.

    A printed decimal may be off by a unit in its last place, so only a residual that those units
    cannot account for refutes.
    """
    rows = [linear.flat(pieces) for pieces in zip(*blocks)]
    middle = len(rows[0]) // 2
    for band, row in enumerate(rows[1:], 1):
        for order, weight_text in enumerate(("", f"(k - {middle}) ")):
            weights = [(k - middle) ** order for k in range(len(row))]
            residual = sum((cell.value * w for cell, w in zip(row, weights)), Algebraic(0))
            leeway = sum(cell.unit * abs(w) for cell, w in zip(row, weights))
            text = f"sum_k {weight_text}a[{band},k] = 0"
            finding = enclosed_equation(text, residual, Algebraic(leeway))
            yield finding
            if finding.status == REFUTED:
                break


def _slips(tap: Algebraic) -> Iterator[tuple[int, int, Algebraic]]:
    """For a + b sqrt(n): n, a neighbour of n, and the tap with that neighbour under the root."""
    terms = readable_terms(normal_form(tap))
    if len(terms) != 2:
        return
    (_, rational_part), (root, multiple) = terms
    radicand = int(root.radicand)
    for neighbour in (radicand - 1, radicand + 1):
        slipped = rational_part + multiple * radicals.sqrt(fmpq(neighbour))
        yield radicand, neighbour, Algebraic(slipped)


def _wrong_root(printed: PrintedRows, name: str) -> str:
    """Whether one square root, off by one in one tap, accounts for the printed A1 = H0 P."""
    rows = [row.taps for row in taps.filters(name)]
    bands = len(rows)
    haar_matrix = [[row[k] + row[bands + k] for k in range(bands)] for row in rows]
    block = rows[0][bands:]
    for k, tap in enumerate(block):
        for radicand, neighbour, slipped in _slips(tap):
            projector = Projector.along([*block[:k], slipped, *block[k + 1 :]])
            second_half = linear.inner_products(haar_matrix, projector.matrix())
            comparisons = digits.compare(linear.flat(printed), linear.flat(second_half))
            if all(comparison.status != digits.WRONG for comparison in comparisons):
                error = max(comparison.error for comparison in comparisons)
                bound = rounding.rounded_up(error, 1)
                return (
                    f"Taking sqrt({neighbour}) for sqrt({radicand}) in tap {bands + k} "
                    f"gives the printed A1 to within {float(bound):.0e}."
                )
    return ""


def _example_6(
    number: int, bands: int, kind: str, second_half: str, first_half: str, whole: str
) -> Item:
    """A wavelet matrix A = [A0 A1], which the paper prints by halves and then whole."""
    name = f"heller:{bands},{_MOMENTS},haar={kind}"

    def columns(start: int, stop: int) -> list[Sequence[Algebraic]]:
        return [row.taps[start:stop] for row in taps.filters(name)]

    def diagnose(printed: Mapping[str, PrintedRows]) -> str:
        return _wrong_root(printed["A1"], name)

    return Item(
        f"example-6.{number}",
        f"the wavelet matrix for M = {bands}, N = 2, with the {kind} H0",
        [
            PrintedNumbers("A1", second_half, lambda: columns(bands, 2 * bands)),
            PrintedNumbers("A0", first_half, lambda: columns(0, bands)),
            PrintedNumbers("A", whole, lambda: taps.filters(name)),
        ],
        [
            PrintedIdentity(("A0", "A1"), _wavelet_moments),
            PrintedIdentity(("A",), _wavelet_moments),
        ],
        diagnose=diagnose,
    )


ITEMS = (
    Item(
        "formula-3.11-3.12",
        "the product form of H(x), by powers of x",
        [_product_form(bands) for bands in (2, 3, 4, 5, 6, 8)],
    ),
    _example_4(
        1,
        3,
        haar_spectrum=("((1 + 2x)/3)^2", "1/9 4/9 4/9"),
        remainder="11/3 -8/3",
        quartic="16 0 -33 0 9",
        squares="(11+sqrt(57))/6 (11-sqrt(57))/6",
        cofactor="(1+sqrt(57)/3)/2 (1-sqrt(57)/3)/2",
        upper_signs="(3+sqrt(57))/18 (9+sqrt(57))/18 (15+sqrt(57))/18 "
        "(15-sqrt(57))/18 (9-sqrt(57))/18 (3-sqrt(57))/18",
        lower_signs="(3-sqrt(57))/18 (9-sqrt(57))/18 (15-sqrt(57))/18 "
        "(15+sqrt(57))/18 (9+sqrt(57))/18 (3+sqrt(57))/18",
    ),
    _example_4(
        2,
        4,
        haar_spectrum=("(x^2 + x^3)/2", "0 0 1/2 1/2"),
        remainder="6 -5",
        quartic="25 0 -24 0 4",
        squares="(6+sqrt(11))/2 (6-sqrt(11))/2",
        cofactor="(1+sqrt(11))/2 (1-sqrt(11))/2",
        upper_signs="(1+sqrt(11))/8 (3+sqrt(11))/8 (5+sqrt(11))/8 (7+sqrt(11))/8 "
        "(7-sqrt(11))/8 (5-sqrt(11))/8 (3-sqrt(11))/8 (1-sqrt(11))/8",
        lower_signs="(1-sqrt(11))/8 (3-sqrt(11))/8 (5-sqrt(11))/8 (7-sqrt(11))/8 "
        "(7+sqrt(11))/8 (5+sqrt(11))/8 (3+sqrt(11))/8 (1+sqrt(11))/8",
    ),
    _haar("dct", 3, "1 1 1; sqrt(3)/sqrt(2) 0 -sqrt(3)/sqrt(2); 1/sqrt(2) -sqrt(2) 1/sqrt(2)"),
    _haar(
        "dct",
        4,
        "1 1 1 1; "
        "sqrt(2)*cos(pi/8) sqrt(2)*cos(3*pi/8) -sqrt(2)*cos(3*pi/8) -sqrt(2)*cos(pi/8); "
        "1 -1 -1 1; "
        "sqrt(2)*cos(3*pi/8) -sqrt(2)*cos(pi/8) sqrt(2)*cos(pi/8) -sqrt(2)*cos(3*pi/8)",
    ),
    _haar("hadamard", 2, "1 1; -1 1"),
    _haar("hadamard", 4, "1 1 1 1; -1 1 -1 1; -1 -1 1 1; 1 -1 -1 1"),
    _example_6(
        1,
        3,
        "dct",
        "0.408600 0.0759177 -0.249532; "
        "1.40158 0.260411 -0.855950; "
        "0.00889283 0.00165241 -0.00543108",
        "0.591399 0.924082 1.24953; -0.176838 -0.260411 -0.368794; 0.698213 -1.41586 0.712537",
        "0.591399 0.924082 1.24953 0.408600 0.0759177 -0.249532; "
        "-0.176838 -0.260411 -0.368794 1.40158 0.260411 -0.855950; "
        "0.698213 -1.41586 0.712537 0.00889283 0.00165241 -0.00543108",
    ),
    _example_6(
        2,
        4,
        "dct",
        "0.460421 0.210422 -0.03957 -0.289577; "
        "1.50275 0.686788 -0.129173 -0.945143; "
        "0 0 0 0; "
        "0.106788 0.0488104 -0.00917824 -0.0671682",
        "0.539578 0.789577 1.03957 1.28957; "
        "-0.196190 -0.145592 -0.412018 -0.361420; "
        "1 -1 -1 1; "
        "0.434407 -1.35537 1.31574 -0.474027",
        "0.53957 0.78957 1.0395 1.2895 0.46042 0.21042 -0.0395 -0.28957; "
        "-0.19619 -0.14559 -0.41201 -0.36142 1.5027 0.68678 -0.12917 -0.94514; "
        "1 -1 -1 1 0 0 0 0; "
        "0.43440 -1.3553 1.3157 -0.47402 0.10678 0.04881 -0.00917 -0.06716",
    ),
    _example_6(
        3,
        4,
        "hadamard",
        "0.460421 0.210422 -0.03957 -0.28957; "
        "-0.673746 -0.307915 -0.0579155 0.423746; "
        "-1.34749 -0.615831 0.115831 0.847493; "
        "0 0 0 0",
        "0.539578 0.789577 1.03957 1.28957; "
        "-0.326253 1.30791 -1.05791 0.576253; "
        "0.341493 -0.384168 0.884168 0.152506; "
        "1 -1 -1 1",
        "0.539578 0.789577 1.03957 1.28957 0.460421 0.210422 -0.03957 -0.28957; "
        "-0.326253 1.30791 -1.05791 0.576253 -0.326253 1.30791 -1.05791 0.576253; "
        "0.341493 -0.384168 0.884168 0.152506 -1.34749 -0.615831 0.115831 0.847493; "
        "1 -1 -1 1 0 0 0 0",
    ),
)
