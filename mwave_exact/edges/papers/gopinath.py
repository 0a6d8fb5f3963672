"""Gopinath's thesis, sections 4.4.3 to 4.5.4. Its filters have unit energy."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from flint import fmpq

from mwave_exact.algebra import elimination, number
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.number import Algebraic
from mwave_exact.algebra.polynomial import ONE
from mwave_exact.analysis.mask import Mask
from mwave_exact.analysis.smoothness import transition
from mwave_exact.banks.filter import normalization_factor
from mwave_exact.banks.modulation import Layout
from mwave_exact.edges.papers.item import Item, Part, bank_identity
from mwave_exact.families import cosine, gopinath, heller, registry

CITATION = 'R. A. Gopinath, "Wavelets and Filter Banks", PhD thesis, Rice University, 1993'
_MODULATION = "h_i(n) = h(n) cos(pi (2i+1)(n - alpha/2)/2M) must give an orthogonal bank"


def _table_4_1(bands: int, moments: int, printed: str) -> Item:
    def derive() -> Sequence[Algebraic]:
        return heller.design(bands, moments).scaling.normalized("sqrtM")

    part = Part("h0", printed, derive, bank_identity(["h0"], bands, moments, "sqrtM"))
    return Item(
        f"table-4.1/M{bands}-K{moments}",
        f"the shortest {moments}-regular filter, M = {bands}",
        [part],
    )


def _closed_form(bands: int) -> Part:
    def derive() -> list[Algebraic]:
        unit = normalization_factor("sqrtM", bands)
        return [tap * unit for tap in Mask.of(heller.design(bands, 2)).reduced(2).taps]

    printed = " ".join(f"sqrt({bands})/2*(1{sign}sqrt((2*{bands}^2+1)/3))" for sign in "+-")
    return Part(f"Q for M = {bands}", printed, derive, "Q(z) Q(1/z) = A(z)")


def _printed_system(bands: int, moments: int) -> str:
    """Equation 4.53 as printed, with j - 1 for j."""
    r = Laurent.symmetric((Laurent.box(bands) ** moments).lags())
    rows = (
        [r[bands * i], *(r[bands * i + j - 1] + r[bands * i - j + 1] for j in range(1, moments))]
        for i in range(moments)
    )
    return "; ".join(" ".join(map(str, row)) for row in rows)


def _row(name: str, index: int, factor: str = "1") -> Callable[[], list[Algebraic]]:
    return lambda: [
        x / Algebraic(factor) for x in registry.build(name).filters[index].normalized("sqrtM")
    ]


def _prototype(name: str, factor: str = "1") -> Callable[[], list[Algebraic]]:
    def derive() -> list[Algebraic]:
        bank = registry.build(name)
        assert isinstance(bank, cosine.CosineBank)
        return [x / Algebraic(factor) for x in bank.prototype().normalized("sqrtM")]

    return derive


def _example(id: str, name: str, h: str, h0: str, factors: tuple[str, str] = ("1", "1")) -> Item:
    labels = [x if f == "1" else f"{x}, in units of {f}" for x, f in zip(("h", "h0"), factors)]
    parts = [
        Part(labels[0], h, _prototype(name, factors[0]), _MODULATION),
        Part(labels[1], h0, _row(name, 0, factors[1]), _MODULATION),
    ]
    return Item(id, name, parts)


def _lawton() -> list[list[Any]]:
    lags = Mask.of(registry.build("cosine:2,1")).lags
    return transition([*map(number.normal_form, lags)], 2, 3)


def _explicit(id: str, kind: int) -> Item:
    """The printed formulas at M = 4, with x = pi (n + kind/2)/M."""
    name, turns = f"cosine:4,1,type={kind}", [fmpq(2 * n + kind, 8) for n in range(9 - kind)]

    def tap(i: int, x: fmpq) -> str:
        beta = fmpq(2 * i + 1, 4)
        return f"(sin(({(i + 1) * x - beta})*pi)-sin(({i * x - beta})*pi))/sqrt(8)"

    rows = (" ".join(tap(i, x) for x in turns) for i in range(4))
    parts = [
        Part(
            "h",
            " ".join(f"sin(({x / 2})*pi)" for x in turns),
            _prototype(name),
            "each row must have energy 1",
        ),
        Part("h_i", "; ".join(rows), lambda: [_row(name, i)() for i in range(4)], _MODULATION),
    ]
    return Item(id, f"the explicit Type {kind} bank, at M = 4", parts)


def _angle_sum(stages: int) -> Part:
    def derive() -> list[Any]:
        return [fmpq(Layout(2, 1).angle_sum(0, stages), 8)]

    return Part("Theta/pi", "3/8", derive, "h0 must sum to sqrt(M)")


def _second_angles() -> list[Algebraic]:
    """sin(2 theta_1 - pi/4) for each solution."""
    found = []
    for solution in (2, 1):
        bank = cosine.design(Layout(2, 1), 2, solution, None)
        t = cosine.lattice_tangents(bank.layout, bank.prototype())[0][1]
        assert t is not None
        found.append((t * t + 2 * t - 1) / (1 + t * t) / Algebraic("sqrt(2)"))
    return found


ITEMS = (
    _table_4_1(
        3,
        2,
        "0.33838609728386 0.53083618701374 0.72328627674361 0.23896417190576 "
        "0.04651408217589 -0.14593600755399",
    ),
    _table_4_1(
        3,
        3,
        "0.20313514584456 0.42315033910807 0.70731556228155 0.44622537783130 "
        "0.19864508103414 -0.17723527558292 -0.07201025448623 -0.04444515095259 "
        "0.04726998249100",
    ),
    _table_4_1(
        3,
        4,
        "0.12340698195349 0.31789563892953 0.62131686335095 0.56142607070711 "
        "0.36890783202512 -0.08625807908307 -0.12777980080646 -0.13375920464072 "
        "0.05875903404127 0.02029701733548 0.02430600287569 -0.01646754911953",
    ),
    _table_4_1(
        3,
        5,
        "0.07550761756143 0.23086070821719 0.51304535032014 0.59269796491023 "
        "0.50343156427108 0.07274582768779 -0.11559776131042 -0.21804646388388 "
        "0.00692356260197 0.02913316570545 0.07286749987661 -0.02130382202714 "
        "-0.00439071767705 -0.01176303929137 0.00593935060686",
    ),
    _table_4_1(
        3,
        6,
        "0.04641991275121 0.16394657299264 0.40667150052122 0.56561987503637 "
        "0.58223034773984 0.24390438994869 -0.03360979671399 -0.25350741685252 "
        "-0.08274027041541 -0.00156787261030 0.11605073148585 0.00346097586136 "
        "0.00040170813801 -0.03676774192987 0.00823961325941 0.00008644258833 "
        "0.00539777575368 -0.00218593998563",
    ),
    _table_4_1(
        4,
        2,
        "0.26978904939721 0.39478904939721 0.51978904939721 0.64478904939721 "
        "0.23021095060279 0.10521095060279 -0.01978904939721 -0.14478904939721",
    ),
    _table_4_1(
        4,
        3,
        "0.15083145463571 0.28192600003506 0.44427054543441 0.63786509083375 "
        "0.41021527232597 0.27302618152727 0.07333709072858 -0.18885200007012 "
        "-0.06104672696168 -0.05495218156233 -0.01760763616298 0.05098690923636",
    ),
    _table_4_1(
        4,
        4,
        "0.08571412050958 0.19313899295294 0.34917971394336 0.56164878348085 "
        "0.49550221952707 0.41456599638527 0.21903222760227 -0.11453658682193 "
        "-0.09529322382982 -0.13069539487629 -0.08275002028156 0.07198039995437 "
        "0.01407688379317 0.02299040553808 0.01453807873593 -0.01909259661330",
    ),
    _table_4_1(
        4,
        5,
        "0.04916991424487 0.12913015554835 0.26140970524347 0.46212341604513 "
        "0.50348969444395 0.49742757908607 0.35826639102137 0.02935921939015 "
        "-0.06205420421862 -0.17204166252712 -0.16539775306492 0.03112914045751 "
        "0.01081024188105 0.05413053935774 0.05420808584699 -0.02997902951088 "
        "-0.00141564635125 -0.00864661146505 -0.00848642904691 0.00736725361809",
    ),
    Item("k2-closed-form", "the factor Q for K = 2", [*map(_closed_form, (2, 3, 4, 5, 11))]),
    Item(
        "eq-4.53/M3-K3",
        "the linear system for the autocorrelation of Q",
        [
            Part(
                "S",
                _printed_system(3, 3),
                lambda: gopinath.system_matrix(3, 3),
                "S a = (1, 0, 0) must have one solution",
            )
        ],
    ),
    Item(
        "example-12/filters",
        "cosine:2,1",
        [
            Part(
                "h",
                "cos(pi/8) cos(pi/8) cos(3*pi/8) cos(5*pi/8)",
                _prototype("cosine:2,1"),
                _MODULATION,
            ),
            Part(
                "h0",
                "1/(2*sqrt(2)) (sqrt(2)+1)/(2*sqrt(2)) 1/(2*sqrt(2)) -(sqrt(2)-1)/(2*sqrt(2))",
                _row("cosine:2,1", 0),
                _MODULATION,
            ),
            Part(
                "-h1",
                "-(sqrt(2)-1)/(2*sqrt(2)) -1/(2*sqrt(2)) 1/(2*sqrt(2)) -(sqrt(2)+1)/(2*sqrt(2))",
                _row("cosine:2,1", 1, "-1"),
                "a wavelet filter must sum to 0",
            ),
        ],
    ),
    Item(
        "example-12/lawton",
        "Lawton's test for cosine:2,1",
        [
            Part(
                "r",
                "(1-sqrt(2))/8 0 (3+sqrt(2))/8 1 (3+sqrt(2))/8 0 (1-sqrt(2))/8",
                lambda: Laurent.symmetric(Mask.of(registry.build("cosine:2,1")).lags),
                "r is the autocorrelation of h0",
            ),
            Part(
                "L",
                "1 (3+sqrt(2))/4 0; 0 1/2 1; 0 (1-sqrt(2))/8 0",
                _lawton,
                "L[i,j] = r(Mi - j) + r(Mi + j)",
            ),
            Part(
                "8 det(x - L)/(x - 1)",
                "-1+sqrt(2) -4 8",
                lambda: [
                    8 * c for c in poly.quotient(elimination.characteristic(_lawton()), [-ONE, ONE])
                ],
                "it is the characteristic polynomial of L",
            ),
        ],
    ),
    _example(
        "example-13",
        "cosine:3,1",
        "cos(5*pi/12) 1/sqrt(2) sin(5*pi/12) sin(5*pi/12) 1/sqrt(2) cos(5*pi/12)",
        "cos(5*pi/12)*cos(pi/6) 1/sqrt(2) sin(5*pi/12)*cos(pi/6) sin(5*pi/12)*cos(pi/3) 0 "
        "cos(5*pi/12)*cos(2*pi/3)",
        ("sqrt(2/3)", "sqrt(2/3)"),
    ),
    _example(
        "example-14",
        "cosine:4,1,type=2",
        "cos(3*pi/8) 1/sqrt(2) sin(3*pi/8) 1 sin(3*pi/8) 1/sqrt(2) cos(3*pi/8)",
        "1/4 1/2 (1+sqrt(2))/4 1/2 1/4 0 (1-sqrt(2))/4",
        ("sqrt(2/4)", "1"),
    ),
    _example(
        "example-15",
        "cosine:5,1,type=2",
        "cos(2*pi/5) cos(3*pi/10) sin(3*pi/10) sin(2*pi/5) 1 sin(2*pi/5) sin(3*pi/10) "
        "cos(3*pi/10) cos(2*pi/5)",
        "cos(2*pi/5)*cos(3*pi/20) cos(3*pi/10)*cos(pi/20) sin(3*pi/10)*cos(pi/20) "
        "sin(2*pi/5)*cos(3*pi/20) 1/sqrt(2) sin(2*pi/5)*cos(7*pi/20) "
        "sin(3*pi/10)*cos(9*pi/20) cos(3*pi/10)*cos(11*pi/20) cos(2*pi/5)*cos(13*pi/20)",
        ("sqrt(2/5)", "sqrt(2/5)"),
    ),
    _example(
        "table-4.2",
        "cosine:5,1,angles=_-3pi/10",
        "0.09893784281542 0.33122992405823 0.00000000000000 0.45589887899278 "
        "0.62466895493456 0.62466895493456 0.16877007594177 -0.00000000000000 "
        "-0.23229208124280 0.09893784281542 0.00000000000000 -0.23229208124280 "
        "-0.44721359549996 0.16877007594177 0.00000000000000 0.00000000000000 "
        "0.45589887899278 0.00000000000000 0.33122992405823",
        "0.08004239622447 0.31501837766753 0.00000000000000 0.43358559963774 "
        "0.50536780040049 0.36717119927548 0.05215282160796 -0.00000000000000 "
        "0.07178220076275 -0.05815420490054 0.00000000000000 0.22092289754973 "
        "0.44721359549996 -0.16050988048005 0.00000000000000 0.00000000000000 "
        "-0.14088050132526 0.00000000000000 0.10235567557952",
    ),
    _explicit("eq-4.70", 1),
    _explicit("eq-4.71", 2),
    Item(
        "example-17",
        "cosine:2,2",
        [
            _angle_sum(2),
            Part(
                "sin(2 theta_1 - pi/4)",
                "(sqrt(2)+1)/4 (sqrt(2)+1)/4",
                _second_angles,
                "the first moment must vanish",
            ),
        ],
    ),
    Item("example-18", "cosine:2,3", [_angle_sum(3)]),
)
