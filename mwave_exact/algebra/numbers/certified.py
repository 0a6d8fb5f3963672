"""Real numbers that need not be algebraic: a formula, with digits on demand."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from decimal import Context, Decimal
from fractions import Fraction

from flint import arb

from mwave_exact import pickling
from mwave_exact.algebra.numbers import formatting, number, rounding
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.numbers.sources import Cost, Derived
from mwave_exact.algebra.precision import endpoints, to_fmpq, to_fraction, working_precision
from mwave_exact.errors import LimitError

# A logarithm is checked for being a fraction with a denominator up to this.
_LARGEST_DENOMINATOR = 64
_GUARD_BITS = 16


def enclosed(
    function: Callable[..., Sequence[arb]],
    inputs: Iterable[Algebraic],
    *parameters: Hashable,
    size: int = 1,
    operations: int = 0,
) -> tuple[Algebraic, ...]:
    """Numbers with enclosures but no normal form. Users only ever see them as `Certified`."""
    values = tuple(number.values_of(inputs))
    # Every field is past a degree limit of 0, so the function is only ever run on balls.
    cost = Cost(operations=max(operations, size), guard=_GUARD_BITS, degree_limit=0)
    return number.entries(Derived.of(function, values, parameters, size, cost))


class Certified(pickling.ByState):
    """A real number given by a formula, such as a logarithm, with any number of correct digits.

    `exact` is the number as a Fraction if it is known to be one, else None.

    >>> import mwave_exact as mw
    >>> x = mw.analyze(mw.load("db3")).sobolev
    >>> x.to_decimal(10), x.exact, x.interval(3)
    (Decimal('1.415037499'), None, (Decimal('1.41'), Decimal('1.43')))
    """

    __slots__ = ("_formula", "_number")

    def __init__(self, value: Algebraic, formula: str) -> None:
        self._number, self._formula = value, formula

    @property
    def exact(self) -> Fraction | None:
        return self._number.to_fraction() if number.is_plain_rational(self._number) else None

    def to_decimal(self, digits: int) -> Decimal:
        """Correctly rounded to that many significant digits."""
        return self._number.to_decimal(digits)

    def interval(self, digits: int) -> tuple[Decimal, Decimal]:
        """Two decimals of that many digits with the number between them."""
        near = self.to_decimal(digits)
        if self.exact == Fraction(near):
            return near, near
        context = Context(digits, Emin=-(10**9), Emax=10**9)
        return context.next_minus(near), context.next_plus(near)

    def __float__(self) -> float:
        return float(self._number)

    def __eq__(self, other: object) -> bool:
        mine = self._number
        return mine == (other._number if isinstance(other, Certified) else other)

    def __hash__(self) -> int:
        return hash(self._number)

    def __lt__(self, other: int | Fraction) -> bool:
        return self._number < other

    def __gt__(self, other: int | Fraction) -> bool:
        return self._number > other

    def __le__(self, other: int | Fraction) -> bool:
        return self._number <= other

    def __ge__(self, other: int | Fraction) -> bool:
        return self._number >= other

    def __format__(self, specification: str) -> str:
        (value,) = number.values_of([self._number])
        return formatting.formatted(value, specification, self.__repr__)

    def __repr__(self) -> str:
        if self.exact is not None:
            return str(self.exact)
        return f"<{self._formula}, about {rounding.decimal_text(self.to_decimal(15))}>"


def plain(items: Iterable[Algebraic | Certified]) -> list[Algebraic]:
    """The numbers, with each `Certified` as the enclosed number that it holds."""
    return [item._number if isinstance(item, Certified) else item for item in items]


def _logarithm(argument: list[arb], base: int) -> list[arb]:
    return [argument[0].log() / arb(base).log()]


def logarithm(argument: Algebraic, base: int) -> Algebraic:
    """The logarithm to that base: a plain rational if it is a short one, else only enclosed.

    Enclosures propose the fraction p/q, and argument^q = base^p proves it.
    """
    (value,) = enclosed(_logarithm, [argument], base)
    for bits in (128, 1024):
        with working_precision(bits):
            ball = number.enclosure(value, bits)
        if not ball.is_finite():
            continue
        low, _ = endpoints(ball)
        guess = to_fraction(low).limit_denominator(_LARGEST_DENOMINATOR)
        with working_precision(bits):
            if not ball.overlaps(arb(to_fmpq(guess))):
                return value
    try:
        if ball.is_finite() and argument**guess.denominator == Fraction(base) ** guess.numerator:
            return Algebraic(guess)
    except LimitError:  # The field is too large to tell, so the value stays enclosed.
        pass
    return value
