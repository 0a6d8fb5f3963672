"""Every real bank of a family that has the wanted moments."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import sympy

from mwave_exact import limits
from mwave_exact.algebra.fields import elimination, field, linear
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.polynomial import ONE, ZERO
from mwave_exact.algebra.solvers.systems import Solutions, System
from mwave_exact.banks.bank import Bank, CompletedFilter, ListedBank
from mwave_exact.banks.filter import Filter
from mwave_exact.errors import InputError, LimitError, counted, quoted
from mwave_exact.symbolic import proving
from mwave_exact.symbolic.parametric import ParametricBank
from mwave_exact.symbolic.reading import Reader
from mwave_exact.symbolic.ring import Expression, Formula, Polynomial, Ring, over_one_denominator


class Wishes(NamedTuple):
    moments: int  # The wavelets have at least this many.
    scaling_moments: int  # Those of phi vanish from order 1 to this, for some shift of the taps.
    equations: Sequence[Expression]  # Each is to be 0.


def solve(family: ParametricBank, wishes: Wishes) -> list[Bank]:
    """The banks, each once, by decreasing taps.

    If the solutions form a family, that is an error.
    """
    length = len(family.sides[0][0])
    on_taps = family.about.is_whole_lattice and not wishes.equations
    # A centre outside the taps' own range would lie outside the support of phi.
    centres = range(length) if wishes.scaling_moments else [0]
    distinct: list[Bank] = []
    for centre in centres:
        for bank in (_on_taps if on_taps else _on_parameters)(family, wishes, centre):
            if not any(_rows(bank) == _rows(known) for known in distinct):
                distinct.append(bank)
    distinct.sort(key=lambda bank: bank.scaling.taps, reverse=True)
    return [bank.renamed(f"solution {k} of {family.name}") for k, bank in enumerate(distinct, 1)]


def _rows(bank: Bank) -> list[Filter]:
    if isinstance(bank, CompletedFilter):  # Its scaling filter decides the rest.
        return [bank.scaling]
    return [row for side in bank.sides for row in side.filters]


def _sum_rules(length: int, bands: int, moments: int) -> Iterator[list[int]]:
    """Weights that must take an orthogonal bank's scaling filter to 0, for so many moments.

    Each moment of the scaling filter below that order is then the same on every residue modulo M.
    """
    for order in range(min(moments, length)):
        for residue in range(1, bands):
            signs = {0: 1, residue: -1}
            yield [signs.get(k % bands, 0) * k**order for k in range(length)]


def _centred_moments(length: int, count: int, centre: int) -> Iterator[list[int]]:
    """Weights that must take the scaling filter to 0, for moments 1 to `count` of phi to vanish.

    They do so once the tap at that place is given the index 0.
    """
    for order in range(1, min(count, length) + 1):
        yield [(k - centre) ** order for k in range(length)]


def _check_unknowns(count: int, most: int, remedy: str) -> None:
    if count > most:
        raise LimitError(
            f"solving is limited to {most} unknowns of this kind, and {count} are left; {remedy}"
        )


def _real(solutions: Solutions, name: str) -> list[list[Any]]:
    if solutions.dimension > 0:
        freedom = counted(solutions.dimension, "free parameter")
        raise InputError(
            f"the solutions in {name} form a family with {freedom} over the complex numbers, so "
            "they cannot be listed; ask for more moments, add equations, or fix some parameters "
            "with `subs`"
        )
    return solutions.real


def _on_taps(family: ParametricBank, wishes: Wishes, centre: int) -> list[Bank]:
    """For a whole lattice the taps themselves are the unknowns, so nothing escapes its chart.

    The linear conditions leave an affine space, and orthogonality is a set of quadrics on it.
    """
    bands, length = family.bands, len(family.sides[0][0])
    vanishing = [
        *_sum_rules(length, bands, wishes.moments),
        *_centred_moments(length, wishes.scaling_moments, centre),
    ]
    matrix = [[ONE * weight for weight in row] for row in ([1] * length, *vanishing)]
    space = elimination.general_solution(matrix, [ONE * bands] + [ZERO] * len(vanishing))
    if space is None:
        return []
    free = len(space.directions)
    _check_unknowns(free, limits.MAX_TAP_UNKNOWNS, "ask for more moments or a smaller overlap")
    system = System(free)
    taps = system.general_point(space)
    quadrics = [linear.dot(taps, taps) - bands]
    quadrics += [linear.dot(taps, taps[shift:]) for shift in range(bands, length, bands)]
    solutions = system.solve(quadrics, taps, limits.MAX_SOLVING_WORK)
    return [_bank_of(family, found, wishes, centre) for found in _real(solutions, family.name)]


def _with_equations(
    family: ParametricBank, equations: Sequence[Expression]
) -> tuple[ParametricBank, list[Formula]]:
    """The family and the equations in one ring, since those may bring new angles and constants."""
    if not equations:
        return family, []
    reader = Reader([*linear.flat(linear.flat(family.expressions)), *equations])
    sides = [[[reader.read(tap) for tap in row] for row in side] for side in family.expressions]
    widened = ParametricBank(family.about, sides, family.expressions)
    for symbol in set(widened.parameters) - set(family.parameters):
        raise InputError(
            f"an equation must be in the family's parameters, {quoted(family.parameters)}, and "
            f"{quoted(symbol)} is none; take the symbols from `parameters`"
        )
    return widened, [reader.read(equation) for equation in equations]


def _conditions(family: ParametricBank, wishes: Wishes, centre: int) -> list[Formula]:
    """What must be 0 for a sound bank with those moments."""
    bands, rows, duals = family.bands, family.sides[0], family.sides[-1]
    scaling = rows[0]
    weights = list(_centred_moments(len(scaling), wishes.scaling_moments, centre))
    conditions: list[proving.Condition] = []
    if family.about.haar is not None:  # It is orthogonal throughout, so row 0 decides.
        weights += _sum_rules(len(scaling), bands, wishes.moments)
    else:
        conditions += proving.correlations(rows, duals, bands)
        for side in family.sides:
            conditions += proving.sums(side, bands)
        for order in range(1, min(wishes.moments, len(scaling))):
            conditions += proving.moments(rows, family.about.start, order)
    return [proving.weighted(scaling, w) for w in weights] + [c.residual for c in conditions]


class _Unknowns:
    """A `System` with an unknown for each atom of a ring, and one for 1 over the denominators.

    Where an angle stands only in terms of even degree, a half turn changes nothing. Its unknowns
    are then the cosine and sine of twice the angle, so that each bank is found once.
    """

    def __init__(self, ring: Ring, polynomials: Sequence[Polynomial]) -> None:
        self._ring = ring
        self.system = System(len(ring.atoms) + 1, [g.element() for g in ring.generators])
        *self._unknowns, self.reciprocal = self.system.unknowns
        place = ring.atoms.index
        self._pairs = [(place(sympy.cos(angle)), place(sympy.sin(angle))) for angle in ring.angles]
        terms = [exponents for value in polynomials for exponents, _ in ring.terms(value)]
        self._doubled = [
            (c, s) for c, s in self._pairs if all((term[c] + term[s]) % 2 == 0 for term in terms)
        ]

    def circles(self) -> list[Polynomial]:
        return [self._unknowns[c] ** 2 + self._unknowns[s] ** 2 - 1 for c, s in self._pairs]

    def converted(self, value: Polynomial) -> Polynomial:
        """One of the polynomials that were given, in the system's unknowns."""
        total = self.system.lift(ZERO)
        for exponents, coefficient in self._ring.terms(value):
            powers = [unknown**k for unknown, k in zip(self._unknowns, exponents)]
            for c, s in self._doubled:
                # cos^2 t = (1 + cos 2t)/2 and sin t cos t = sin(2t)/2. No sine is squared.
                powers[c] = ((1 + self._unknowns[c]) / 2) ** (exponents[c] // 2)
                powers[s] = (self._unknowns[s] / 2) ** exponents[s]
            total += math.prod(powers, start=self.system.lift(coefficient))
        return total


def _on_parameters(given: ParametricBank, wishes: Wishes, centre: int) -> list[Bank]:
    """The unknowns are the symbols, and the sines and cosines."""
    family, equations = _with_equations(given, wishes.equations)
    ring = family.ring
    _check_algebraic(ring)
    most = limits.MAX_PARAMETER_UNKNOWNS
    _check_unknowns(len(ring.atoms), most, "fix some parameters with `subs`")
    conditions = [f.cancelled().numerator for f in _conditions(family, wishes, centre) + equations]
    # A completion has wavelets wherever it has a scaling filter.
    taps = family.taps if family.about.haar is None else family.sides[0][0]
    numerators, denominator = over_one_denominator(taps)
    divisors = [denominator, *(equation.denominator for equation in equations)]

    unknowns = _Unknowns(ring, [*conditions, *numerators, *divisors])
    all_divisors: Polynomial = math.prod(map(unknowns.converted, divisors))
    _, factors = all_divisors.factor_squarefree()
    no_divisor_is_zero = math.prod((f for f, _ in factors), start=unknowns.reciprocal) - 1
    solutions = unknowns.system.solve(
        [*map(unknowns.converted, conditions), *unknowns.circles(), no_divisor_is_zero],
        [unknowns.converted(value) for value in (denominator, *numerators)],
        limits.MAX_SOLVING_WORK,
    )
    banks = []
    for divisor, *values in _real(solutions, family.name):
        scale = field.inverse(divisor)
        banks.append(_bank_of(family, [value * scale for value in values], wishes, centre))
    return banks


def _bank_of(family: ParametricBank, taps: Sequence[Exact], wishes: Wishes, centre: int) -> Bank:
    """From the scaling filter if the family completes it, and otherwise from all its rows."""
    about, bands, length = family.about, family.bands, len(family.sides[0][0])
    start = -centre if wishes.scaling_moments else about.start
    rows = [Filter(row, start, bands) for row in linear.chunks(taps, length)]
    if about.haar is not None:
        return CompletedFilter(about.name, rows[0], bands, about.haar)
    return ListedBank(about.name, rows[:bands], rows[bands:] or None)


def _check_algebraic(ring: Ring) -> None:
    for angle in ring.angles:
        _, symbol = angle.as_coeff_Mul()
        if symbol in ring.symbols:
            raise InputError(
                f"to be solved for, a symbol stands either in angles or outside them, and {symbol} "
                "does both; give one of the two uses another symbol"
            )
