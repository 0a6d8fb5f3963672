"""Rangel Oliveros, "Construction of M wavelet matrices"."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpq_poly

from mwave_exact.algebra import linear, radicals
from mwave_exact.algebra.display import readable_terms
from mwave_exact.algebra.number import Algebraic, normal_form
from mwave_exact.algebra.polynomial import ONE
from mwave_exact.algebra.real_roots import real_roots
from mwave_exact.analysis.mask import Mask
from mwave_exact.banks import haar
from mwave_exact.banks.completion import Projector
from mwave_exact.edges.audit import digits
from mwave_exact.edges.papers.item import Item, Part, Print, bank_identity
from mwave_exact.families import heller, spectral

CITATION = 'Y. C. Rangel Oliveros, "Construction of M wavelet matrices"'


def _in_x(in_u: Sequence[Any]) -> list[Any]:
    return list(fmpq_poly(list(in_u))(fmpq_poly([1, -1])).coeffs())


def _product_form(bands: int, printed: str) -> Part:
    def derive() -> list[Any]:
        h = _in_x(spectral.haar_spectrum(bands))
        return [h[-1], real_roots([*map(Algebraic, h)])]

    return Part(f"M = {bands}", printed, derive, "H = (1 - T_M(x))/(M^2 (1 - x))")


def _example_4(number: int, bands: int, *printed: str) -> Item:
    def q() -> list[Algebraic]:
        return [tap / bands for tap in Mask.of(heller.design(bands, 2)).reduced(2).taps]

    def quartic() -> list[Any]:
        """b^2 runs over the squares of Q's coefficients, whose sum and product R fixes."""
        a, b = (x * x for x in q())
        monic = fmpq_poly(list[Any]([normal_form(a * b), 0, normal_form(-a - b), 0, 1]))
        return list(monic.numer().coeffs())

    steps = {
        "H, in powers of x": (lambda: _in_x(spectral.haar_spectrum(bands)), "H = |S|^2"),
        "R, in powers of x": (lambda: _in_x(spectral.remainder(bands, 2)), "R = H^-2 mod u^2"),
        "the quartic for b": (quartic, "|Q|^2 = R"),
        "b^2": (lambda: [x * x for x in q()], "|Q|^2 = R"),
        "Q": (q, "|Q|^2 = R"),
    }
    parts = [Part(label, text, *step) for (label, step), text in zip(steps.items(), printed)]
    for label, text, phase in zip(("upper signs", "lower signs"), printed[-2:], ("min", "max")):
        parts.append(_scaling(label, text, bands, phase))
    return Item(f"example-4.{number}", f"the scaling filter for M = {bands}, N = 2", parts)


def _scaling(label: str, text: str, bands: int, phase: str) -> Part:
    identity = bank_identity([label], bands, 2, "M")
    return Part(label, text, lambda: heller.design(bands, 2, phase).scaling, identity)


def _haar(kind: str, bands: int, printed: str) -> Item:
    part = Part(
        "H0", printed, lambda: haar.matrix(kind, bands), bank_identity(["H0"], bands, 1, "M")
    )
    return Item(f"haar-{kind}{bands}", f"the {kind} matrix of order {bands}", [part])


def _example_6(number: int, bands: int, kind: str, a1: str, a0: str, whole: str) -> Item:
    def columns(start: int, stop: int) -> list[Sequence[Algebraic]]:
        return [row.taps[start:stop] for row in heller.design(bands, 2, haar=kind).filters]

    halves = bank_identity(["A0", "A1"], bands, 2, "M")
    parts = [
        Part("A1", a1, lambda: columns(bands, 2 * bands), halves),
        Part("A0", a0, lambda: columns(0, bands), halves),
        Part("A", whole, lambda: columns(0, 2 * bands), bank_identity(["A"], bands, 2, "M")),
    ]
    title = f"the wavelet matrix for M = {bands}, N = 2, with the {kind} H0"
    return Item(f"example-6.{number}", title, parts, lambda found: _wrong_root(found, bands, kind))


def _wrong_root(printed: Print, bands: int, kind: str) -> str:
    """Whether one square root, off by one in one tap, accounts for the printed A1 = H0 P."""
    block, cells = heller.design(bands, 2).scaling.taps[bands:], linear.flat(printed["A1"])
    for k, tap in enumerate(block):
        ((_, middle), (shape, size)) = readable_terms(normal_form(tap))
        for radicand in (shape.radicand - 1, shape.radicand + 1):
            slipped = [
                *block[:k],
                Algebraic(middle + size * radicals.sqrt(ONE * radicand)),
                *block[k + 1 :],
            ]
            a1 = linear.inner_products(haar.matrix(kind, bands), Projector.along(slipped).matrix())
            found = digits.compare(cells, linear.flat(a1))
            if all(comparison.status != digits.WRONG for comparison in found):
                return (
                    f"Taking sqrt({radicand}) for sqrt({shape.radicand}) in tap {bands + k} "
                    f"gives the printed A1 to within {float(max(c.error for c in found)):.0e}."
                )
    return ""


ITEMS = (
    Item(
        "formula-3.11-3.12",
        "the product form of H(x): its leading coefficient, then its roots",
        [
            _product_form(2, "1/2 -1"),
            _product_form(3, "4/9 -1/2"),
            _product_form(4, "1/2 -1 0"),
            _product_form(5, "16/25 -1/4-sqrt(5)/4 sqrt(5)/4-1/4"),
            _product_form(6, "8/9 -1 -1/2 1/2"),
            _product_form(8, "2 -1 -sqrt(2)/2 0 sqrt(2)/2"),
        ],
    ),
    _example_4(
        1,
        3,
        "1/9 4/9 4/9",
        "11/3 -8/3",
        "16 0 -33 0 9",
        "(11+sqrt(57))/6 (11-sqrt(57))/6",
        "(1+sqrt(57)/3)/2 (1-sqrt(57)/3)/2",
        "(3+sqrt(57))/18 (9+sqrt(57))/18 (15+sqrt(57))/18 (15-sqrt(57))/18 (9-sqrt(57))/18 "
        "(3-sqrt(57))/18",
        "(3-sqrt(57))/18 (9-sqrt(57))/18 (15-sqrt(57))/18 (15+sqrt(57))/18 (9+sqrt(57))/18 "
        "(3+sqrt(57))/18",
    ),
    _example_4(
        2,
        4,
        "0 0 1/2 1/2",
        "6 -5",
        "25 0 -24 0 4",
        "(6+sqrt(11))/2 (6-sqrt(11))/2",
        "(1+sqrt(11))/2 (1-sqrt(11))/2",
        "(1+sqrt(11))/8 (3+sqrt(11))/8 (5+sqrt(11))/8 (7+sqrt(11))/8 (7-sqrt(11))/8 "
        "(5-sqrt(11))/8 (3-sqrt(11))/8 (1-sqrt(11))/8",
        "(1-sqrt(11))/8 (3-sqrt(11))/8 (5-sqrt(11))/8 (7-sqrt(11))/8 (7+sqrt(11))/8 "
        "(5+sqrt(11))/8 (3+sqrt(11))/8 (1+sqrt(11))/8",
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
