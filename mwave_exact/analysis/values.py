"""phi, the wavelets and their derivatives at M-adic points, and connection coefficients."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from mwave_exact import limits, pickling, progress
from mwave_exact.algebra.laurent import Laurent, packed, unpacked
from mwave_exact.algebra.numbers import certified, number, rounding
from mwave_exact.algebra.numbers.number import Algebraic, derive
from mwave_exact.algebra.numbers.sources import Cost
from mwave_exact.algebra.polynomial import ONE, Scalar
from mwave_exact.analysis import smoothness
from mwave_exact.analysis.eigenvector import NoFixedVector, check_size, fixed_vector
from mwave_exact.analysis.mask import Mask
from mwave_exact.banks.filter import Filter
from mwave_exact.errors import InputError, LimitError, quoted, whole_number

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

_FORMAL = "These values solve the refinement equation, but {} is not known to {}: they are formal."
_STEPS = "It is a step function, and is given its value to the right of each jump."
_MEANS = "Where an impulse meets a jump, the mean of its two sides is taken."
_CASCADE = "This is cascade iterate {}, a piecewise linear approximation that need not converge."


@dataclass(frozen=True, repr=False)
class Values(pickling.ByState):
    """Exact `values` of a function at the points `x`, which cover its closed `support`.

    `formal` is true unless the function is known to exist, and `approximate` is true for a
    cascade iterate; `note` then says so in words. Calling it gives the value at one grid point.

    If `windowed`, the function has no compact support, and `support` is the window that the points
    cover. Shannon's values are not algebraic, so they are `Certified`.

    >>> import mwave_exact as mw
    >>> phi = mw.values(mw.load("db2"), level=1)
    >>> phi("1/2"), phi(1.5), phi.formal, phi.to_decimal(5)[2]
    ((2 + sqrt(3))/4, 0, False, Decimal('1.3660'))
    """

    x: tuple[Fraction, ...]
    values: tuple[Any, ...]
    support: tuple[Fraction, Fraction]
    formal: bool
    approximate: bool
    note: str
    _grid: int
    windowed: bool = False

    def __call__(self, x: object) -> Any:
        point = Algebraic(Fraction(x) if isinstance(x, float) and math.isfinite(x) else x)
        place = (point.to_fraction() - self.x[0]) * self._grid
        if place.denominator != 1:
            raise InputError(
                f"the values are at multiples of 1/{self._grid}, got {quoted(x)}; raise the level"
            )
        if 0 <= place < len(self.x):
            return self.values[int(place)]
        if self.windowed:
            low, high = self.support
            raise InputError(
                f"the values cover the window [{low}, {high}], got {quoted(x)}; stay inside it"
            )
        return Algebraic(0)

    def to_decimal(self, digits: int) -> list[Decimal]:
        """Each value correctly rounded to that many significant digits."""
        return rounding.to_decimals(number.values_of(certified.plain(self.values)), digits)

    def to_numpy(self, dtype: DTypeLike = "float64") -> NDArray[Any]:
        """Each value correctly rounded to float16, float32 or float64."""
        return Filter(certified.plain(self.values)).to_numpy(dtype)

    def __repr__(self) -> str:
        kind = "formal values" if self.formal else "values"
        if self.approximate:
            kind = f"approximate {kind}"
        low, high = self.support
        return f"<{len(self.x)} {kind} on [{low}, {high}]>"


def refinement(
    taps: list[Scalar], start: int, bands: int, inside: range
) -> tuple[list[list[Scalar]], list[Scalar]]:
    """The matrix of phi(j) = sum_k a_(Mj-k) phi(k) on these integers, and the row that sums phi."""
    mask = Laurent(taps, start)
    matrix = [[mask[bands * j - k] for k in inside] for j in inside]
    return matrix, [ONE] * len(inside)


def _is_step(mask: Mask) -> bool:
    """For a mask of order at least 1: whether it is M ones, so that phi is a box of width 1."""
    return len(mask.taps) == mask.bands


def _at_integers(mask: Mask) -> Laurent:
    """sum_k phi(k) z^k, with values that sum to 1. Raises `NoFixedVector` if they are ambiguous."""
    low, high = mask.support
    if _is_step(mask):
        return Laurent([Algebraic(1)], math.ceil(low))
    inside = _integers_inside(low, high)
    for end, tap in ((low, mask.taps[0]), (high, mask.taps[-1])):
        if end.denominator == 1 and tap == 1:
            raise NoFixedVector(
                f"an end tap must not be 1, for then phi jumps at x = {end} and its values are "
                "ambiguous; ask for the cascade iterates instead"
            )
    found = fixed_vector(refinement, mask.taps, mask.start, mask.bands, inside, size=len(inside))
    return Laurent(found, inside.start)


def _refined(
    data: list[Scalar], shapes: tuple[range, ...], bands: int, level: int, order: int, wanted: range
) -> list[Scalar]:
    """Derivative d = `order` at the points k/M^level, for each k in `wanted`.

    The data are three polynomials, each on its range of indices in `shapes`: a seed, the mask a,
    and the row asked for. V_0 is (1 - z)^d times the seed, and V_(j+1)(z) = M^d a(z^(M^j)) V_j(z).
    The last step takes the row in place of a.
    """
    seed, mask, row = unpacked(data, shapes)
    values = seed * Laurent([ONE, -ONE]) ** order
    for j in range(level):
        progress.announce(f"refining to level {j + 1}")
        taps = row if j == level - 1 else mask
        values *= (taps * bands**order).stretched(bands**j)
    return values.between(wanted.start, wanted.stop)[:: wanted.step]


def grid_points(ends: tuple[Fraction, Fraction], bands: int, level: int) -> range:
    """Each k with k/M^level between the ends. There must be some, and not too many."""
    low, high = ends
    points = range(math.ceil(low * bands**level), math.floor(high * bands**level) + 1)
    count = points.stop - points.start  # `len` overflows.
    if count > limits.MAX_VALUE_POINTS:
        raise LimitError(
            f"values are limited to {limits.MAX_VALUE_POINTS:,} points, and level {level} has "
            f"{count:,}; ask for a lower level"
        )
    if not points:
        raise InputError(f"the support holds no point of level {level}; ask for a higher level")
    return points


def _sampled(
    seed: Laurent,
    mask: Mask,
    row: Laurent | None,
    level: int,
    order: int,
    support: tuple[Fraction, Fraction],
) -> tuple[tuple[Fraction, ...], tuple[Algebraic, ...]]:
    """The multiples of M^-level in the support, and the derivative of that order at each.

    The function is phi, or the wavelet of `row`. The `order`-th differences of `seed` are that
    derivative of phi at the integers.
    """
    grid, points = mask.bands**level, grid_points(support, mask.bands, level)
    steps, wanted = level, points
    if row is not None and level == 0:
        # A wavelet at the integers is every M-th value of the next level.
        steps = 1
        wanted = range(points.start * mask.bands, points.stop * mask.bands, mask.bands)
    data, shapes = packed([seed, mask.symbol, mask.symbol if row is None else row])
    cost = Cost(2 * len(points) * len(mask.taps), guard=24 + 4 * level + 2 * order)
    found = derive(
        _refined, data, shapes, mask.bands, steps, order, wanted, size=len(points), cost=cost
    )
    return tuple(Fraction(k, grid) for k in points), found


def _support(
    mask: Mask, row: Laurent | None, inner: tuple[Fraction, Fraction]
) -> tuple[Fraction, Fraction]:
    """Of sum_k a_k f(Mx - k), where f has the support `inner` and a is the row or the mask."""
    taps = mask.symbol if row is None else row
    low, high = inner
    return (low + taps.start) / mask.bands, (high + taps.stop - 1) / mask.bands


def _check_order(derivative: object, bound: int, what: str) -> int:
    """The order of a derivative, which must be below the bound that `what` names."""
    order = check_derivative(derivative)
    if not bound:
        raise NoFixedVector(
            "exact values need a scaling filter whose M phases each sum to 1, and this one's do "
            "not; ask for the cascade iterates instead"
        )
    if order >= bound:
        raise InputError(
            f"the order of a derivative must be below {bound}, {what}, got {order}; ask for "
            "a lower one, or use a bank with more vanishing moments"
        )
    return order


def _integers_inside(low: Fraction, high: Fraction) -> range:
    return range(math.floor(low) + 1, math.ceil(high))


def check_level(level: object) -> int:
    return whole_number(level, "the level", 0, limits.MAX_VALUE_LEVEL)


def check_derivative(derivative: object) -> int:
    return whole_number(derivative, "the order of a derivative", 0, limits.MAX_DERIVATIVE)


def check_output(ends: tuple[Fraction, Fraction], bands: int, level: int, digits: int) -> None:
    """Refuse a level whose values would have too many digits in all.

    A level or a number of points that is itself out of range is left to its own refusal.
    """
    low, high = ends
    level = min(max(level, 0), limits.MAX_VALUE_LEVEL)
    points = min(int((high - low) * bands**level), limits.MAX_VALUE_POINTS)
    limits.check_output(points, rounding.digits_to_bits(digits))


def exact(mask: Mask, row: Laurent | None, level: object, derivative: object) -> Values:
    """A derivative of phi, or of the wavelet with that row, at the multiples of M^-level."""
    level = check_level(level)
    order = _check_order(derivative, mask.expected_order, "the filter's order")
    low, high = mask.support
    check_size(math.floor(high) - math.ceil(low) + 1 - order)
    mask.check_promises()
    reduced = mask.reduced(order)
    support = _support(mask, row, mask.support)
    x, found = _sampled(_at_integers(reduced), mask, row, level, order, support)
    formal, note = _standing(reduced, order)
    return Values(x, found, support, formal, approximate=False, note=note, _grid=mask.bands**level)


def _standing(reduced: Mask, order: int) -> tuple[bool, str]:
    """Whether the values of that derivative are only formal, and the note that goes with them."""
    if _is_step(reduced):
        if order:
            return True, f"{_STEPS} There the derivative is formal."
        return False, _STEPS
    if smoothness.is_known_continuous(reduced):
        return False, ""
    name = f"derivative {order}" if order else "the function"
    return True, _FORMAL.format(name, "exist and be continuous")


def cascade(mask: Mask, row: Laurent | None, level: object) -> Values:
    """The iterate of that number from the hat function on [0, 2], at its corners."""
    level = check_level(level)
    if row is not None and not level:
        raise InputError("a wavelet's cascade begins at level 1, got 0; ask for 1 or more")
    hat_at_integers = Laurent([Algebraic(1)], 1)
    support = (Fraction(0), Fraction(2))
    for j in range(level):
        support = _support(mask, row if j == level - 1 else None, support)
    x, found = _sampled(hat_at_integers, mask, row, level, order=0, support=support)
    note = _CASCADE.format(level)
    grid = mask.bands**level
    return Values(x, found, support, formal=False, approximate=True, note=note, _grid=grid)


def connection(mask: Mask, derivative: object) -> Values:
    """The integrals of phi(x - l) phi^(d)(x): the autocorrelation's derivative at the integers."""
    order = _check_order(derivative, 2 * mask.expected_order, "twice the filter's order")
    low, high = mask.support
    check_size(len(_integers_inside(low - high, high - low)) - order)
    autocorrelation = mask.autocorrelation()
    support = autocorrelation.support
    reduced = autocorrelation.reduced(order)
    try:
        seed = _at_integers(reduced)
    except NoFixedVector:
        raise NoFixedVector(
            f"connection coefficients need a simple eigenvalue, and derivative {order} gives none; "
            "ask for a lower one, or use a smoother bank"
        ) from None
    if _is_step(reduced):
        # The derivative jumps at each integer. Only the mean of its two sides is odd, as the
        # derivative is, and it is the limit of the integrals for a smoothed phi.
        seed = (seed + seed.shifted(1)) / 2
    x, found = _sampled(seed, autocorrelation, row=None, level=0, order=order, support=support)
    if order % 2:  # An odd derivative of an even function is 0 at 0.
        found = tuple(Algebraic(0) if not point else value for point, value in zip(x, found))
    try:
        formal = not smoothness.exceeds(mask, order)
    except LimitError:
        formal = not smoothness.is_known_continuous(reduced)
    note = _FORMAL.format("the integral", "converge") if formal else ""
    if _is_step(reduced):
        note += " " + _MEANS
    found = tuple(number.settled(found))
    return Values(x, found, support, formal, approximate=False, note=note, _grid=1)
