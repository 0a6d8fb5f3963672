"""One finite filter."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from flint import fmpq

from mwave_exact import limits, pickling
from mwave_exact.algebra.fields import radicals
from mwave_exact.algebra.fields.field import is_zero
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers import rounding
from mwave_exact.algebra.numbers.number import (
    Algebraic,
    all_to_sympy,
    from_exact,
    normal_form,
    values_of,
)
from mwave_exact.banks import fingerprint
from mwave_exact.errors import InputError, counted, one_of, quoted, whole_number

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

NORMALIZATIONS = {
    "M": "the scaling filter sums to M",
    "sqrtM": "the scaling filter sums to sqrt(M)",
    "1": "the scaling filter sums to 1",
}
_MOST_TAPS_SHOWN = 8
_LONGEST_REPR = 600


def normalization_name(normalize: object) -> str:
    return one_of(normalize, "normalize", NORMALIZATIONS)


@lru_cache(maxsize=64)
def normalization_factor(name: str, bands: int) -> Algebraic:
    """What taps that sum to M are multiplied by."""
    if name == "sqrtM":
        return from_exact(radicals.sqrt(fmpq(1, bands)))
    return from_exact(fmpq(1, bands if name == "1" else 1))


class Filter:
    """One row of a bank: exact `taps`, the first of which has the index `start`. Immutable.

    Iterating gives the taps. They are scaled so that the bank's scaling filter sums to M.
    Build one to give your own taps a first index other than 0.

    >>> import mwave_exact as mw
    >>> row = mw.load("db2").scaling
    >>> row.start, len(row), row.taps[0]
    (0, 4, (1 + sqrt(3))/4)
    """

    __slots__ = ("_bands", "_start", "_taps")

    def __init__(self, taps: Iterable[object], start: int = 0, bands: int = 2) -> None:
        if isinstance(taps, str) or not isinstance(taps, Iterable):
            raise InputError(f"taps must be a list, got {quoted(taps)}; put them in [...]")
        self._taps = tuple(map(Algebraic, taps))
        self._start = whole_number(start, "the first index", -limits.MAX_INDEX, limits.MAX_INDEX)
        self._bands = limits.check_bands(bands)

    @property
    def taps(self) -> tuple[Algebraic, ...]:
        """The exact taps, zeros included."""
        return self._taps

    @property
    def start(self) -> int:
        """The index of the first tap."""
        return self._start

    def __len__(self) -> int:
        return len(self.taps)

    def __iter__(self) -> Iterator[Algebraic]:
        return iter(self.taps)

    def normalized(self, normalize: str) -> tuple[Algebraic, ...]:
        """The exact taps, scaled so that the scaling filter sums to "M", "sqrtM" or "1".

        >>> import mwave_exact as mw
        >>> mw.load("haar").scaling.normalized("sqrtM")
        (sqrt(2)/2, sqrt(2)/2)
        """
        name = normalization_name(normalize)
        factor = normalization_factor(name, self._bands)
        return self.taps if name == "M" else tuple(tap * factor for tap in self.taps)

    def to_decimal(self, digits: int, normalize: str = "M") -> list[Decimal]:
        """Each tap correctly rounded to that many significant digits.

        >>> import mwave_exact as mw
        >>> mw.load("db2").scaling.to_decimal(12, normalize="sqrtM")[0]
        Decimal('0.482962913145')
        """
        return rounding.to_decimals(values_of(self.normalized(normalize)), digits)

    def to_numpy(self, dtype: DTypeLike = "float64", normalize: str = "M") -> NDArray[Any]:
        """Each tap correctly rounded to float16, float32 or float64.

        >>> import mwave_exact as mw
        >>> mw.load("haar").wavelets[0].to_numpy("float32", normalize="1")
        array([ 0.5, -0.5], dtype=float32)
        """
        import numpy

        name = rounding.dtype_name(dtype)
        return numpy.array(rounding.to_floats(values_of(self.normalized(normalize)), name), name)

    def to_sympy(self, normalize: str = "M") -> Any:
        """The exact taps as a SymPy matrix of one row.

        >>> import mwave_exact as mw
        >>> mw.load("haar").scaling.to_sympy("sqrtM")
        Matrix([[sqrt(2)/2, sqrt(2)/2]])
        """
        import sympy

        return sympy.Matrix([all_to_sympy(self.normalized(normalize))])

    def symbol(self, z: Any = None) -> Any:
        """sum_k a[k] z**k in SymPy. `z` may be a symbol, a formula or an exact number.

        >>> import mwave_exact as mw
        >>> mw.load("bior2.2").scaling.symbol()
        z/2 + 1 + 1/(2*z)
        """
        from mwave_exact.banks import sympy_forms

        return sympy_forms.symbol(all_to_sympy(self.taps), self.start, z)

    def __eq__(self, other: object) -> bool:
        """Equal as sequences on the integers, so zeros at the ends do not count."""
        if type(other) is not Filter:
            return NotImplemented
        _, (mine, theirs) = aligned([self, other])
        return self._bands == other._bands and mine == theirs

    def __hash__(self) -> int:
        return hash((self._bands, fingerprint.of_taps(self._taps, self._start)))

    def __reduce__(self) -> tuple[Any, ...]:
        return pickling.call(Filter, self._taps, self._start, self._bands)

    def __repr__(self) -> str:
        shown = [repr(tap) for tap in self._taps[:_MOST_TAPS_SHOWN]]
        if len(self) > _MOST_TAPS_SHOWN or sum(map(len, shown)) > _LONGEST_REPR:
            return f"<Filter of {counted(len(self), 'tap')} from index {self._start}>"
        return f"<Filter from index {self._start}: {', '.join(shown)}>"


def span(filters: Sequence[Filter]) -> range:
    """From the least index of any of the filters to the greatest."""
    return range(min(f.start for f in filters), max(f.start + len(f) for f in filters))


def aligned(filters: Sequence[Filter], block: int = 1) -> tuple[int, list[list[Algebraic]]]:
    """The first index of one range of whole blocks, and the filters padded with zeros to it."""
    indices = span(filters)
    start = indices.start - indices.start % block
    stop = indices.stop + -indices.stop % block
    zero = Algebraic(0)
    rows = []
    for row in filters:
        before, after = row.start - start, stop - row.start - len(row)
        rows.append([zero] * before + list(row.taps) + [zero] * after)
    return start, rows


def padded(filters: Sequence[Filter], block: int) -> list[list[Algebraic]]:
    """On one range from the least index, with zeros at its end to fill whole blocks."""
    return [row + [Algebraic(0)] * (-len(row) % block) for row in aligned(filters)[1]]


def scaled(row: Filter, normalize: str) -> Filter:
    return Filter(row.normalized(normalize), row.start, row._bands)


def symbol_of(row: Filter) -> Laurent:
    """The sum of a[k] z^k over normal forms, without zeros at its ends."""
    return Laurent([normal_form(tap) for tap in row], row.start).trimmed(is_zero)


def filter_of(symbol: Laurent, bands: int) -> Filter:
    """The inverse of `symbol_of`. The zero symbol gives one tap."""
    trimmed = symbol.trimmed(is_zero)
    return Filter(trimmed.coefficients or [0], trimmed.start, bands)
