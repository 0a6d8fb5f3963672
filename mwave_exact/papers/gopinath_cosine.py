"""Gopinath's thesis, section 4.5: banks h_i(n) = h(n) cos(pi (2i + 1)(n - alpha/2)/2M).

Their rows have unit energy, and alpha is M minus the type. Each prototype h is recovered from the
taps of h_0.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from mwave_exact.algebra.fields import elimination, linear, radicals
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.precision import to_fmpq
from mwave_exact.analysis import smoothness
from mwave_exact.papers import taps
from mwave_exact.papers.findings import DerivationError, equation
from mwave_exact.papers.item import Item, PrintedIdentity, PrintedNumbers
from mwave_exact.papers.judging import PrintedRows
from mwave_exact.proofs.outcome import Outcome

_LAWTON_ORDER = 3


def _cos_pi(turn: Fraction) -> Algebraic:
    return Algebraic(radicals.cosine(to_fmpq(turn)))


def _sin_pi(turn: Fraction) -> Algebraic:
    return Algebraic(radicals.sine(to_fmpq(turn)))


def _root(radicand: Fraction | int) -> Algebraic:
    return Algebraic(radicand) ** Fraction(1, 2)


class ModulatedExample(NamedTuple):
    """A bank by its name, with what the thesis says of its shape."""

    name: str
    bands: int
    kind: int = 1
    is_symmetric: bool = True

    def row(self, index: int) -> Sequence[Algebraic]:
        return taps.filters(self.name)[index].normalized("sqrtM")

    def cosine(self, n: int) -> Algebraic:
        """The factor that takes h(n) to h_0(n)."""
        alpha = self.bands - self.kind
        return _cos_pi(Fraction(2 * n - alpha, 4 * self.bands))

    def modulated(self, prototype: Sequence[Algebraic]) -> list[Algebraic]:
        return [tap * self.cosine(n) for n, tap in enumerate(prototype)]

    def prototype(self) -> list[Algebraic]:
        """h. Where the cosine is 0 the taps say nothing: there h is mirrored, or else 0."""
        scaling = self.row(0)
        known = {n: tap / self.cosine(n) for n, tap in enumerate(scaling) if self.cosine(n) != 0}
        prototype = []
        for n in range(len(scaling)):
            if n in known:
                prototype.append(known[n])
            elif self.is_symmetric:
                prototype.append(known[len(scaling) - 1 - n])
            else:
                prototype.append(Algebraic(0))
        return prototype


def _values(printed: PrintedRows) -> list[Algebraic]:
    return [cell.value for cell in linear.flat(printed)]


def _scaling_sum(example: ModulatedExample, prototype: Sequence[Algebraic]) -> Outcome:
    total = sum(example.modulated(prototype), Algebraic(0))
    return equation("once it is modulated, sum_n h_0(n) = sqrt(M)", total, _root(example.bands))


def _in_units(
    label: str,
    unit: str,
    printed: str,
    derive: Callable[[], Sequence[Algebraic]],
    formula: str = "",
) -> PrintedNumbers:
    """A vector that the thesis prints with a common factor in front."""

    def without_factor() -> list[Algebraic]:
        return [tap / Algebraic(unit) for tap in derive()]

    return PrintedNumbers(f"{label}, in units of {unit}", printed, without_factor, formula)


def _free_tap_note(index: int) -> str:
    return f"h({index}) meets only zeros of the cosines, so it is taken from the symmetry of h."


def _autocorrelation(example: ModulatedExample) -> list[Any]:
    return (taps.symbol(example.name) / radicals.sqrt(example.bands)).lags()


def _lawton_matrix(example: ModulatedExample) -> list[list[Any]]:
    return smoothness.transition(_autocorrelation(example), example.bands, _LAWTON_ORDER)


def _explicit(equation_number: str, kind: int) -> Item:
    """The formulas for a bank of one stage, at M = 4."""
    bands = 4
    example = ModulatedExample(f"cosine:{bands},1,type={kind}", bands, kind)
    turns = [Fraction(2 * n + kind, 2 * bands) for n in range(2 * bands + 1 - kind)]  # x/pi

    def printed_tap(i: int, turn: Fraction) -> Algebraic:
        beta = Fraction(2 * i + 1, 4)
        return (_sin_pi((i + 1) * turn - beta) - _sin_pi(i * turn - beta)) / _root(2 * bands)

    def unit_energy(prototype: PrintedRows) -> Iterator[Outcome]:
        scaling = example.modulated(_values(prototype))
        yield equation("once it is modulated, sum_n h_0(n)^2 = 1", linear.dot(scaling, scaling), 1)

    prototype = PrintedNumbers(
        "h",
        lambda: [[_sin_pi(turn / 2) for turn in turns]],
        example.prototype,
        formula=f"sin(x/2), where x = pi (n + {Fraction(kind, 2)})/M",
    )
    rows = PrintedNumbers(
        "h_i",
        lambda: [[printed_tap(i, turn) for turn in turns] for i in range(bands)],
        lambda: [example.row(i) for i in range(bands)],
        formula="(sin((i + 1) x - b) - sin(i x - b))/sqrt(2M), where b = (2i + 1) pi/4",
    )
    return Item(
        f"eq-{equation_number}",
        f"the explicit Type {kind} bank, at M = 4",
        [prototype, rows],
        [PrintedIdentity(("h",), unit_energy)],
        note=_free_tap_note(5) if kind == 2 else "",
    )


def _solutions(moments: int, count: int) -> list[ModulatedExample]:
    names = (f"cosine:2,{moments},solution={index}" for index in range(1, count + 1))
    return [ModulatedExample(name, 2) for name in names]


def _angle_sum(example: ModulatedExample) -> Fraction:
    """Theta/pi, in (-1, 1], of a two-band bank.

    Its lattice is the pair of polynomials with the coefficients h(4n) and h(4n + 2). At z = -1
    they are the cosine and the sine of the sum of its angles.
    """
    prototype = Laurent(example.prototype())
    cosine, sine = (prototype.phase(first, 4).alternated().total() for first in (0, 2))
    for eighths in range(-7, 9):
        turn = Fraction(eighths, 8)
        if cosine == _cos_pi(turn) and sine == _sin_pi(turn):
            return turn
    raise DerivationError(f"the angles of {example.name} add up to no multiple of pi/8")


def _shared_angle_sum(solutions: Sequence[ModulatedExample]) -> list[Fraction]:
    """The different angle sums of the solutions. The thesis prints one for all of them."""
    return sorted({_angle_sum(example) for example in solutions})


def _two_stage_sum(angle_sum: PrintedRows) -> Iterator[Outcome]:
    """The sum of h_0 depends on Theta alone, so we take the prototype (4.72) with theta_1 = 0."""
    (turn,) = (value.to_fraction() for value in _values(angle_sum))
    half = [_cos_pi(turn), -_sin_pi(turn), Algebraic(0), Algebraic(0)]
    finding = _scaling_sum(_EXAMPLE_17[0], [*half, *reversed(half)])
    yield finding._replace(detail=f"for the prototype (4.72), {finding.detail}")


def _second_angles() -> list[tuple[Algebraic, Algebraic]]:
    """The sine and cosine of 2 theta_1 - pi/4 for each solution, the positive cosine first."""
    found = []
    for example in _EXAMPLE_17:
        prototype = example.prototype()
        tangent = prototype[2] / prototype[0]  # By (4.72).
        double_sine = 2 * tangent / (1 + tangent**2)
        double_cosine = (1 - tangent**2) / (1 + tangent**2)
        sine = (double_sine - double_cosine) / _root(2)
        cosine = (double_sine + double_cosine) / _root(2)
        found.append((sine, cosine))
    return sorted(found, key=lambda pair: pair[1], reverse=True)


def _printed_second_angles() -> list[list[Algebraic]]:
    sine = Algebraic("(sqrt(2)+1)/4")
    cosine = (1 - sine**2) ** Fraction(1, 2)
    return [[sine, cosine], [sine, -cosine]]


def _by_formula_4_72(first_angle: Fraction) -> tuple[list[Algebraic], list[Algebraic]]:
    """h and h_0, for theta_0 = first_angle pi and the corrected sum of the angles."""
    c0, s0 = _cos_pi(first_angle), _sin_pi(first_angle)
    c1, s1 = _cos_pi(-Fraction(1, 8) - first_angle), _sin_pi(-Fraction(1, 8) - first_angle)
    near, far = _cos_pi(Fraction(1, 8)), _cos_pi(Fraction(3, 8))
    prototype = [c1 * c0, -c1 * s0, s1 * c0, s1 * s0, s1 * s0, s1 * c0, -c1 * s0, c1 * c0]
    first_half = [c1 * c0 * near, -c1 * s0 * near, s1 * c0 * far, -s1 * s0 * far]
    second_half = [-s1 * s0 * near, -s1 * c0 * near, c1 * s0 * far, c1 * c0 * far]
    return prototype, first_half + second_half


def _in_theta() -> Item:
    """(4.72) at three angles, which are enough to make it an identity in the angle."""
    angles = Fraction(1, 8), Fraction(1, 4), Fraction(5, 8)
    banks = [
        ModulatedExample(f"cosine:2,1,angles={x.numerator}pi/{x.denominator}", 2) for x in angles
    ]
    prototypes = PrintedNumbers(
        "h",
        lambda: [_by_formula_4_72(angle)[0] for angle in angles],
        lambda: [bank.prototype() for bank in banks],
        formula="(c1 c0, -c1 s0, s1 c0, s1 s0) and its mirror image, where c and s are the cosines "
        "and sines of theta_0 and theta_1",
    )
    scaling_filters = PrintedNumbers(
        "h0",
        lambda: [_by_formula_4_72(angle)[1] for angle in angles],
        lambda: [bank.row(0) for bank in banks],
        formula="those entries times +-cos(pi/8) or +-cos(3 pi/8)",
    )
    return Item(
        "eq-4.72",
        "the two-band bank of two stages, in its angles",
        [prototypes, scaling_filters],
        note="The angles sum to -pi/8; see example-17. Each entry is then a + b cos(2 theta_0) + "
        "c sin(2 theta_0), so the three cases theta_0 = pi/8, pi/4, 5 pi/8 settle every angle.",
    )


def _example_12_sum(prototype: PrintedRows) -> Iterator[Outcome]:
    yield _scaling_sum(_EXAMPLE_12, _values(prototype))


def _zero_mean(wavelet: PrintedRows) -> Iterator[Outcome]:
    yield equation("sum_n h_1(n) = 0", sum(_values(wavelet), Algebraic(0)), 0)


_EXAMPLE_12 = ModulatedExample("cosine:2,1", 2)
_EXAMPLE_13 = ModulatedExample("cosine:3,1", 3)
_EXAMPLE_14 = ModulatedExample("cosine:4,1,type=2", 4, kind=2)
_EXAMPLE_15 = ModulatedExample("cosine:5,1,type=2", 5, kind=2)
_EXAMPLE_16 = ModulatedExample("cosine:5,1,angles=_-3pi/10", 5, is_symmetric=False)
_EXAMPLE_17 = _solutions(moments=2, count=2)
_EXAMPLE_18 = _solutions(moments=3, count=4)
_IN_ONE_ANGLE = "the entries in terms of an angle, which it gives as {}"
_IN_TWO_ANGLES = "the entries in terms of two angles, which 4.67 makes 2 pi/5 and 3 pi/10"

ITEMS = (
    Item(
        "example-12/filters",
        "the modulated bank cosine:2,1",
        [
            PrintedNumbers(
                "h", "cos(pi/8) cos(pi/8) cos(3*pi/8) cos(5*pi/8)", _EXAMPLE_12.prototype
            ),
            PrintedNumbers(
                "h0",
                "1/(2*sqrt(2)) (sqrt(2)+1)/(2*sqrt(2)) 1/(2*sqrt(2)) -(sqrt(2)-1)/(2*sqrt(2))",
                lambda: _EXAMPLE_12.row(0),
            ),
            PrintedNumbers(
                "-h1",
                "-(sqrt(2)-1)/(2*sqrt(2)) -1/(2*sqrt(2)) 1/(2*sqrt(2)) -(sqrt(2)+1)/(2*sqrt(2))",
                lambda: [-tap for tap in _EXAMPLE_12.row(1)],
            ),
        ],
        [PrintedIdentity(("h",), _example_12_sum), PrintedIdentity(("-h1",), _zero_mean)],
        note="The printed wavelet has the opposite sign to the modulation's, which is no fault.",
    ),
    Item(
        "example-12/lawton",
        "Lawton's test for cosine:2,1",
        [
            PrintedNumbers(
                "r",
                "(1-sqrt(2))/8 0 (3+sqrt(2))/8 1 (3+sqrt(2))/8 0 (1-sqrt(2))/8",
                lambda: Laurent.symmetric(_autocorrelation(_EXAMPLE_12)),
            ),
            PrintedNumbers(
                "L",
                "1 (3+sqrt(2))/4 0; 0 1/2 1; 0 (1-sqrt(2))/8 0",
                lambda: _lawton_matrix(_EXAMPLE_12),
            ),
            PrintedNumbers(
                "8 det(x - L), in powers of x",
                "1-sqrt(2) 3+sqrt(2) -12 8",
                lambda: Laurent(elimination.characteristic(_lawton_matrix(_EXAMPLE_12))) * 8,
            ),
        ],
    ),
    Item(
        "example-13",
        "the modulated bank cosine:3,1",
        [
            _in_units(
                "h",
                "sqrt(2/3)",
                "cos(5*pi/12) 1/sqrt(2) sin(5*pi/12) sin(5*pi/12) 1/sqrt(2) cos(5*pi/12)",
                _EXAMPLE_13.prototype,
                _IN_ONE_ANGLE.format("5 pi/12"),
            ),
            _in_units(
                "h0",
                "sqrt(2/3)",
                "cos(5*pi/12)*cos(pi/6) 1/sqrt(2) sin(5*pi/12)*cos(pi/6) sin(5*pi/12)*cos(pi/3) 0 "
                "cos(5*pi/12)*cos(2*pi/3)",
                lambda: _EXAMPLE_13.row(0),
                _IN_ONE_ANGLE.format("5 pi/12"),
            ),
        ],
        note=_free_tap_note(4),
    ),
    Item(
        "example-14",
        "the modulated bank cosine:4,1,type=2",
        [
            _in_units(
                "h",
                "sqrt(2/4)",
                "cos(3*pi/8) 1/sqrt(2) sin(3*pi/8) 1 sin(3*pi/8) 1/sqrt(2) cos(3*pi/8)",
                _EXAMPLE_14.prototype,
                _IN_ONE_ANGLE.format("3 pi/8"),
            ),
            PrintedNumbers(
                "h0", "1/4 1/2 (1+sqrt(2))/4 1/2 1/4 0 (1-sqrt(2))/4", lambda: _EXAMPLE_14.row(0)
            ),
        ],
        note=_free_tap_note(5),
    ),
    Item(
        "example-15",
        "the modulated bank cosine:5,1,type=2",
        [
            _in_units(
                "h",
                "sqrt(2/5)",
                "cos(2*pi/5) cos(3*pi/10) sin(3*pi/10) sin(2*pi/5) 1 sin(2*pi/5) sin(3*pi/10) "
                "cos(3*pi/10) cos(2*pi/5)",
                _EXAMPLE_15.prototype,
                _IN_TWO_ANGLES,
            ),
            _in_units(
                "h0",
                "sqrt(2/5)",
                "cos(2*pi/5)*cos(3*pi/20) cos(3*pi/10)*cos(pi/20) sin(3*pi/10)*cos(pi/20) "
                "sin(2*pi/5)*cos(3*pi/20) 1/sqrt(2) sin(2*pi/5)*cos(7*pi/20) "
                "sin(3*pi/10)*cos(9*pi/20) cos(3*pi/10)*cos(11*pi/20) cos(2*pi/5)*cos(13*pi/20)",
                lambda: _EXAMPLE_15.row(0),
                _IN_TWO_ANGLES,
            ),
        ],
    ),
    Item(
        "table-4.2",
        "Example 16: the bank cosine:5,1,angles=_-3pi/10",
        [
            PrintedNumbers(
                "h",
                "0.09893784281542 0.33122992405823 0.00000000000000 0.45589887899278 "
                "0.62466895493456 0.62466895493456 0.16877007594177 -0.00000000000000 "
                "-0.23229208124280 0.09893784281542 0.00000000000000 -0.23229208124280 "
                "-0.44721359549996 0.16877007594177 0.00000000000000 0.00000000000000 "
                "0.45589887899278 0.00000000000000 0.33122992405823",
                _EXAMPLE_16.prototype,
            ),
            PrintedNumbers(
                "h0",
                "0.08004239622447 0.31501837766753 0.00000000000000 0.43358559963774 "
                "0.50536780040049 0.36717119927548 0.05215282160796 -0.00000000000000 "
                "0.07178220076275 -0.05815420490054 0.00000000000000 0.22092289754973 "
                "0.44721359549996 -0.16050988048005 0.00000000000000 0.00000000000000 "
                "-0.14088050132526 0.00000000000000 0.10235567557952",
                lambda: _EXAMPLE_16.row(0),
            ),
        ],
        note="h(7) and h(17) meet only zeros of the cosines, so they are free and taken as 0.",
    ),
    _explicit("4.70", kind=1),
    _explicit("4.71", kind=2),
    _in_theta(),
    Item(
        "example-17",
        "the lattice angles of the two banks cosine:2,2",
        [
            PrintedNumbers("Theta/pi", "3/8", lambda: _shared_angle_sum(_EXAMPLE_17)),
            PrintedNumbers(
                "the sine and cosine of 2 theta_1 - pi/4",
                _printed_second_angles,
                _second_angles,
                formula="theta_1 = (pi/4 + g)/2 or (pi/4 + pi - g)/2, "
                "where g = arcsin((sqrt(2) + 1)/4)",
            ),
        ],
        [PrintedIdentity(("Theta/pi",), _two_stage_sum)],
    ),
    Item(
        "example-18",
        "the lattice angles of the four banks cosine:2,3",
        [PrintedNumbers("Theta/pi", "3/8", lambda: _shared_angle_sum(_EXAMPLE_18))],
        note="Only the sum of the angles is compared: our text ends before the solutions.",
    ),
)
