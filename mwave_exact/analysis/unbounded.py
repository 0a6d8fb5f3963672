"""Values on a window, where there is no compact support: Shannon's, and semi-orthogonal duals."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction

from flint import arb, fmpq

from mwave_exact.algebra.fields import field
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers.certified import Certified, enclosed
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.analysis import values
from mwave_exact.analysis.mask import Mask
from mwave_exact.analysis.report import checked_row
from mwave_exact.analysis.values import Values
from mwave_exact.banks.bank import Bank
from mwave_exact.banks.filter import Filter, filter_of, symbol_of
from mwave_exact.banks.infinite import IdealFilter, RationalFilter
from mwave_exact.banks.symmetry import kind_and_centre
from mwave_exact.errors import InputError

_SHANNON_REACH = 8
_WINDOW = "It has no compact support: these values cover the window [{}, {}]."


def window(bank: Bank) -> tuple[Fraction, Fraction]:
    """Where the values of all its functions are given.

    For a dual, it reaches beyond the support of the other side's phi by twice its width.
    """
    if isinstance(bank.scaling, IdealFilter):
        return Fraction(-_SHANNON_REACH), Fraction(_SHANNON_REACH)
    low, high = Mask.of(bank.dual).support
    return low - 2 * (high - low), high + 2 * (high - low)


def sampled(bank: Bank, row: object, level: object, derivative: object) -> Values:
    """A derivative of that row's function at the multiples of M^-level in the `window`."""
    index = checked_row(bank, row)
    level = values.check_level(level)
    order = values.check_derivative(derivative)
    if isinstance(bank.scaling, IdealFilter):
        return _shannon(bank, index, level, order)
    return _semi_orthogonal_dual(bank, index, level, order)


def _sinc_differences(_: list[arb], row: int, grid: int, count: int) -> list[arb]:
    """(sin((row + 1) pi x) - sin(row pi x))/(pi x) at x = 1/grid, 2/grid, ..."""
    pi, sine = arb.pi(), arb.sin_pi_fmpq
    points = (fmpq(k, grid) for k in range(1, count + 1))
    return [(sine((row + 1) * x) - sine(row * x)) / (pi * x) for x in points]


def _shannon(bank: Bank, row: int, level: int, order: int) -> Values:
    if order:
        raise InputError(
            f"the functions of {bank.name} are given without derivatives, got order {order}; "
            "differentiate (sin((s+1) pi x) - sin(s pi x))/(pi x) instead"
        )
    grid, ends = bank.bands**level, window(bank)
    points = values.grid_points(ends, bank.bands, level)
    count = points[-1]
    right = []
    for k, value in enumerate(enclosed(_sinc_differences, [], row, grid, count, size=count), 1):
        # The numerator is 2 sin(pi x/2) cos((2 row + 1) pi x/2).
        is_zero = k % (2 * grid) == 0 or (2 * row + 1) * k % (2 * grid) == grid
        right.append(Algebraic(0) if is_zero else value)
    formula = f"a value of row {row} of {bank.name}"
    found = tuple(Certified(value, formula) for value in [*right[::-1], Algebraic(1), *right])
    x = tuple(Fraction(k, grid) for k in points)
    note = _WINDOW.format(*ends)
    return Values(x, found, ends, False, approximate=False, note=note, _grid=grid, windowed=True)


def _in_finer_translates(bank: Bank, row: int) -> RationalFilter:
    """The r with which the dual's function is sum_k r_k phi(2x - k), for the other side's phi.

    If d_0(z) = p(z) E(z)/E(z^2), the dual of phi has the transform of phi over E. So
    r(z) = d(z)/E(z), and E(z) E(-z) is a polynomial in z^2.
    """
    scaling, chosen, other = bank.scaling, bank.filters[row], bank.dual
    if isinstance(scaling, RationalFilter) and isinstance(chosen, RationalFilter):
        e, p = scaling.denominator, symbol_of(other.scaling)
        if bank.bands == 2 and all(map(field.is_zero, symbol_of(scaling.numerator) - p * e)):
            if not row:
                return RationalFilter(other.scaling, scaling.lags)
            below = e * (e * e.alternated()).phase(0, 2)
            above = filter_of(symbol_of(chosen.numerator) * e.alternated(), 2)
            return RationalFilter(above, [*map(Algebraic, below.between(0, below.stop))])
    raise InputError(
        "of infinite duals, only those of a semi-orthogonal bank of two bands have values, and "
        f"{bank.name} is not one; ask for its Fourier transform, or for the other side"
    )


def _semi_orthogonal_dual(bank: Bank, row: int, level: int, order: int) -> Values:
    """Only finitely many translates reach into the window, so nothing is cut off there."""
    weights, mask = _in_finer_translates(bank, row), Mask.of(bank.dual)
    (low, high), (first, last) = (ends := window(bank)), mask.support
    points = values.grid_points(ends, 2, level)
    reaching = range(math.floor(2 * low - last), math.ceil(2 * high - first) + 1)
    whole = values.exact(mask, Laurent(weights._between(reaching), reaching.start), level, order)
    skipped = points.start - int(whole.x[0] * 2**level)
    inside = slice(skipped, skipped + len(points))
    x, found = whole.x[inside], whole.values[inside]
    is_continuous = not whole.note
    if is_continuous and (centre := _centre_if_odd(weights, mask, order)) is not None:
        found = tuple(Algebraic(0) if p == centre else value for p, value in zip(x, found))
    note = f"{_WINDOW.format(*ends)} {whole.note}".strip()
    return replace(whole, x=x, values=found, support=ends, note=note, windowed=True)


def _centre_if_odd(weights: RationalFilter, mask: Mask, order: int) -> Fraction | None:
    """The point about which that derivative is odd, and so is 0, if there is one."""
    kind, centre = kind_and_centre(weights.numerator)
    mask_kind, mask_centre = kind_and_centre(Filter(mask.taps, mask.start))
    if mask_kind != "symmetric" or centre is None or mask_centre is None:
        return None
    is_odd = (kind == "antisymmetric") != (order % 2 == 1)
    return (centre + mask_centre) / 2 if is_odd else None
