"""A finite bank whose taps are formulas in free parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import sympy

from mwave_exact import pickling
from mwave_exact.algebra.fields import linear
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.numbers.number import Algebraic, normal_form
from mwave_exact.banks.bank import DUAL_OF, Bank, CompletedFilter, ListedBank
from mwave_exact.banks.filter import Filter
from mwave_exact.banks.haar import Haar
from mwave_exact.caching import cached_property
from mwave_exact.errors import DivisionByZeroError, InputError, MWaveError, quoted
from mwave_exact.proofs.prove import require_scaling_filter
from mwave_exact.symbolic.detection import holds_symbols
from mwave_exact.symbolic.reading import Reader, as_sympy, in_order
from mwave_exact.symbolic.ring import Expression, Formula, check_terms

# For each side, M rows on one range of indices.
Sides: TypeAlias = Sequence[Sequence[Sequence[Any]]]


@pickling.by_fields
class Description(NamedTuple):
    """All of a family but its taps."""

    name: str
    start: int = 0  # The index of the first tap of each row.
    notes: tuple[str, ...] = ()
    # If the wavelet rows complete the scaling filter, the Haar-type matrix that they are made with.
    haar: Haar | None = None
    # Whether every orthogonal scaling filter of this length is in the family, or a limit of it.
    is_whole_lattice: bool = False


class ParametricBank:
    """`sides` holds the taps as normal forms, and `expressions` as they are shown."""

    def __init__(self, about: Description, sides: Sides, expressions: Sides | None = None) -> None:
        self.about = about
        self.sides: list[list[list[Formula]]] = [[list(row) for row in side] for side in sides]
        self.bands = len(sides[0])
        self.ring = self.sides[0][0][0].ring
        self._given = expressions
        check_terms(sum(len(tap.numerator) for tap in self.taps), "a bank with symbols")

    @property
    def name(self) -> str:
        return self.about.name

    @property
    def notes(self) -> tuple[str, ...]:
        return self.about.notes

    @property
    def taps(self) -> list[Formula]:
        """Of every row of every side."""
        return linear.flat(linear.flat(self.sides))

    @cached_property
    def expressions(self) -> Sides:
        if self._given is not None:
            return self._given
        return [[[tap.to_sympy() for tap in row] for row in side] for side in self.sides]

    @cached_property
    def parameters(self) -> tuple[Expression, ...]:
        in_angles = [angle.as_coeff_Mul()[1] for angle in self.ring.angles]
        return tuple(in_order([*self.ring.symbols, *in_angles]))

    @property
    def dual(self) -> ParametricBank:
        if len(self.sides) == 1:
            return self
        about = self.about._replace(name=DUAL_OF + self.name)
        return ParametricBank(about, self.sides[::-1], self.expressions[::-1])

    def substituted(self, values: Mapping[Expression, Any]) -> ParametricBank | Bank:
        """With values or formulas for some of the `parameters`. It is a bank once none is left."""
        settings = ", ".join(f"{symbol} = {quoted(value)}" for symbol, value in values.items())
        name = f"{self.name} at {settings}"
        try:
            if len(values) == len(self.parameters) and not holds_symbols(list(values.values())):
                return self.at(self._point(values), name)
            return self._rewritten(values, name)
        except DivisionByZeroError:
            raise InputError(
                f"a value must keep each denominator from 0, and one is 0 in {name}; choose another"
            ) from None

    def _point(self, values: Mapping[Expression, Any]) -> dict[Expression, Exact]:
        """The value of each atom of the ring."""
        point = {symbol: _exact(symbol, values[symbol]) for symbol in self.ring.symbols}
        for angle in self.ring.angles:
            part, symbol = angle.as_coeff_Mul()
            value = values[symbol]
            for function in (sympy.cos, sympy.sin):
                if isinstance(value, str):  # Our own parser reads it, as in "pi/3".
                    number = f"{function.__name__}(({value})*{part})"
                else:
                    number = function(part * _as_angle(value))
                point[function(angle)] = _exact(symbol, number)
        return point

    def _rewritten(self, values: Mapping[Expression, Any], name: str) -> ParametricBank | Bank:
        replacements = {symbol: _as_angle(value) for symbol, value in values.items()}
        sides = [
            [[tap.subs(replacements, simultaneous=True) for tap in row] for row in side]
            for side in self.expressions
        ]
        if any(tap.has(sympy.zoo, sympy.nan) for tap in linear.flat(linear.flat(sides))):
            raise DivisionByZeroError
        about = self.about._replace(name=name)
        if about.is_whole_lattice:  # The notes on its chart no longer hold.
            about = about._replace(notes=(), is_whole_lattice=False)
        family = of_expressions(about, sides)
        return family if family.parameters else family.at({}, name)

    def at(self, point: Mapping[Expression, Exact], name: str) -> Bank:
        """The bank where the atoms have these values."""

        def filter_at(row: Sequence[Formula]) -> Filter:
            return Filter([tap.at(point) for tap in row], self.about.start, self.bands)

        try:
            filters, *duals = ([filter_at(row) for row in side] for side in self.sides)
            return ListedBank(name, filters, duals[0] if duals else None)
        except DivisionByZeroError:
            if self.about.haar is None:
                raise
        # Where a block of the scaling filter is 0, the projector along it is 0/0. It is not needed.
        scaling = filter_at(self.sides[0][0])
        require_scaling_filter(scaling, self.bands)
        return CompletedFilter(name, scaling, self.bands, self.about.haar)

    def __reduce__(self) -> tuple[Any, ...]:
        return pickling.call(of_expressions, self.about, self.expressions)


def _as_angle(value: Any) -> Expression:
    """A value in SymPy's form. It may be an angle such as pi/3, which is no algebraic number."""
    if isinstance(value, sympy.Expr) and not value.has(sympy.Float):
        return value
    if isinstance(value, str) and "pi" in value and "(" not in value:
        from mwave_exact.algebra.fields.parsing import parse_angle

        return sympy.pi * as_sympy(parse_angle(value))
    return as_sympy(value)


def _exact(symbol: Expression, number: Any) -> Exact:
    try:
        return normal_form(Algebraic(number))
    except MWaveError as error:
        raise type(error)(f"the value of {symbol} must give exact taps: {error}") from None


def of_expressions(about: Description, sides: Sides) -> ParametricBank:
    """The family whose taps are these SymPy expressions."""
    reader = Reader(linear.flat(linear.flat(sides)))
    formulas = [[[reader.read(tap) for tap in row] for row in side] for side in sides]
    return ParametricBank(about, formulas, sides)
