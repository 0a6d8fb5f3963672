"""Filters with infinitely many taps: exact as a formula, and cut only when they are rounded."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NoReturn

from flint import arb

from mwave_exact import limits, pickling
from mwave_exact.algebra.fields import field, linear
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers import number, rounding
from mwave_exact.algebra.numbers.certified import Certified
from mwave_exact.algebra.numbers.display import Writer
from mwave_exact.algebra.numbers.number import Algebraic, derive
from mwave_exact.algebra.numbers.sources import Cost
from mwave_exact.algebra.polynomial import Scalar
from mwave_exact.algebra.precision import doubling, endpoints, to_fraction, working_precision
from mwave_exact.banks import fingerprint
from mwave_exact.banks.filter import Filter, normalization_factor, normalization_name, symbol_of
from mwave_exact.errors import InputError, whole_number

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

_HASHED = range(4)
# The energy left outside a window is enclosed to this many bits, or as far as the precision allows.
_TAIL_ACCURACY_BITS = 20
_TAIL_DIGITS = 2
_MOST_TAIL_BITS = 1 << 15
_LONGEST_FORMULA_SHOWN = 300


class InfiniteFilter(Filter, ABC):
    """A row with infinitely many taps. It has a `formula`, and no `taps`, `start` or length.

    Rounding takes a `length`, and gives the taps whose indices are `window(length)`.

    >>> import mwave_exact as mw
    >>> row = mw.chui_wang(2).dual.scaling
    >>> row.tap(1), row.window(3), row.to_decimal(4, length=3)[1], row.truncation_error(41)
    ((1 + sqrt(3))/2, range(0, 3), Decimal('1.366'), Decimal('0.0000019'))
    """

    __slots__ = ()
    _centre = Fraction(0)

    @property
    @abstractmethod
    def formula(self) -> str:
        """Tap k, as text."""

    @abstractmethod
    def _between(self, indices: range) -> Sequence[Algebraic]:
        """The taps with these indices."""
        ...

    @abstractmethod
    def _energy(self) -> Algebraic:
        """The sum of the squares of all taps."""
        ...

    def _refuse(self) -> NoReturn:
        raise InputError(
            "an infinite filter has no first tap and no list of taps; ask for `tap(k)`, or round "
            "it with a length (--length on the command line)"
        )

    @property
    def taps(self) -> NoReturn:
        self._refuse()

    @property
    def start(self) -> NoReturn:
        self._refuse()

    def __bool__(self) -> bool:
        return True

    def tap(self, index: int) -> Algebraic | Certified:
        """The exact tap with that index, scaled so that the scaling filter sums to M."""
        index = whole_number(
            index, "the index of a tap", -limits.MAX_CUT_LENGTH, limits.MAX_CUT_LENGTH
        )
        return self._between(range(index, index + 1))[0]

    def window(self, length: int | None) -> range:
        """The indices of that many taps around the centre."""
        if length is None:
            self._refuse()
        length = whole_number(length, "the length of a cut filter", 1, limits.MAX_CUT_LENGTH)
        start = math.ceil(self._centre - Fraction(length - 1, 2))
        return range(start, start + length)

    def truncation_error(self, length: int | None, normalize: str = "M") -> Decimal:
        """An upper bound on the Euclidean norm of all the taps outside `window(length)`."""
        kept, energy = cut(self, length).taps, self._energy()
        factor = normalization_factor(normalization_name(normalize), self._bands)
        for bits in doubling(128):
            with working_precision(bits):
                balls = [number.enclosure(tap, bits) for tap in kept]
                rest = number.enclosure(energy, bits) - linear.dot(balls, balls)
                is_tight = rest.rel_accuracy_bits() > _TAIL_ACCURACY_BITS
                if rest.is_finite() and (is_tight or bits > _MOST_TAIL_BITS):
                    norm = arb(rest.abs_upper()).sqrt() * number.enclosure(factor, bits)
                    break
        with working_precision(64):
            top = endpoints(+norm)[1]
        return rounding.rounded_up(to_fraction(top), _TAIL_DIGITS)

    def to_decimal(self, digits: int, normalize: str = "M", *, length: Any = None) -> list[Decimal]:
        return cut(self, length).to_decimal(digits, normalize)

    def to_numpy(
        self, dtype: DTypeLike = "float64", normalize: str = "M", *, length: Any = None
    ) -> NDArray[Any]:
        return cut(self, length).to_numpy(dtype, normalize)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, InfiniteFilter) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash((self._bands, fingerprint.of_taps(self._between(_HASHED), _HASHED.start)))

    def __repr__(self) -> str:
        shown = self.formula if len(self.formula) < _LONGEST_FORMULA_SHOWN else "rational"
        return f"<InfiniteFilter: {shown}>"


class IdealFilter(InfiniteFilter):
    """A row s that passes s pi/M <= |omega| <= (s+1) pi/M and nothing else."""

    __slots__ = ()


def cut(row: Filter, length: Any) -> Filter:
    """A finite filter stays whole. The taps of a cut one are for rounding only."""
    if not isinstance(row, InfiniteFilter):
        return row
    indices = row.window(length)
    return Filter(row._between(indices), indices.start, row._bands)


def _product(data: list[Scalar], size: int, start: int, bands: int, indices: range) -> list[Scalar]:
    """Some coefficients of numerator(z)/E(z^M), from `size` taps and then the lags of 1/E."""
    product = Laurent(data[:size], start) * Laurent.symmetric(data[size:]).stretched(bands)
    return product.between(indices.start, indices.stop)


def _expansion(top: Filter, lags: Sequence[Algebraic], indices: range) -> Sequence[Algebraic]:
    """Those coefficients of top(z)/E(z^M) on the unit circle, where E has these lags."""
    from mwave_exact.algebra.solvers.reciprocal import reciprocal

    bands = top._bands
    reach = max(indices.stop - top.start, top.start + len(top) - indices.start) // bands + 1
    # A power of two, so that nearby requests share one source.
    data = [*top, *reciprocal(lags, 1 << reach.bit_length())]
    cost = Cost(len(top) * len(data), 16)
    return derive(_product, data, len(top), top.start, bands, indices, size=len(indices), cost=cost)


class RationalFilter(InfiniteFilter):
    """numerator(z)/E(z^M) on the unit circle, where E is symmetric and given by its lags."""

    __slots__ = ("_centre", "lags", "numerator")

    def __init__(self, numerator: Filter, lags: Sequence[Algebraic]) -> None:
        self.numerator, self.lags, self._bands = numerator, tuple(lags), numerator._bands
        self._centre = numerator.start + Fraction(len(numerator) - 1, 2)

    @property
    def denominator(self) -> Laurent:
        return Laurent.symmetric([*map(number.normal_form, self.lags)])

    @property
    def formula(self) -> str:
        top, bottom = (
            Writer().polynomial(f.coefficients, "z", f.start)
            for f in (symbol_of(self.numerator), self.denominator.stretched(self._bands))
        )
        return f"the coefficient of z^k, on |z| = 1, of ({top}) / ({bottom})"

    def _between(self, indices: range) -> Sequence[Algebraic]:
        return _expansion(self.numerator, self.lags, indices)

    def _energy(self) -> Algebraic:
        """The constant term of numerator(z) numerator(1/z)/E(z^M)^2."""
        top = Laurent.symmetric(symbol_of(self.numerator).lags())
        lags = [*map(number.from_exact, (self.denominator**2).between(0, 2 * len(self.lags) - 1))]
        return _expansion(Filter(top, top.start, self._bands), lags, range(1))[0]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RationalFilter) or other._bands != self._bands:
            return False
        a, b = (
            symbol_of(x.numerator) * y.denominator.stretched(self._bands)
            for x, y in ((self, other), (other, self))
        )
        return all(map(field.is_zero, a - b))

    __hash__ = InfiniteFilter.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        return pickling.call(RationalFilter, self.numerator, self.lags)


def numerators(rows: Sequence[Filter]) -> list[Filter]:
    """A finite row is its own."""
    return [row.numerator if isinstance(row, RationalFilter) else row for row in rows]
