"""Duals, symmetry and minimal support, for a user's own filters."""

from __future__ import annotations

from typing import Any

from mwave_exact import limits
from mwave_exact.algebra.fields import field
from mwave_exact.api.filter_bank import FilterBank, core_of
from mwave_exact.banks import given, polyphase
from mwave_exact.banks import symmetry as symmetries
from mwave_exact.banks.bank import ListedBank, require_finite
from mwave_exact.banks.filter import Filter, filter_of, symbol_of
from mwave_exact.banks.lone import require_wavelets
from mwave_exact.errors import InputError

_SECONDS_PER_STEP = 1e-6  # Of the greatest common divisors in `minimal_support`.


def polyphase_determinant(bank: FilterBank) -> Filter:
    """The coefficients of det A(w), where A(w)[s,j] = sum_l a[s,Ml+j] w^l.

    The duals are finite exactly when it has one term.

    >>> import mwave_exact as mw
    >>> polyphase_determinant(mw.load("db2"))
    <Filter from index 1: -2>
    """
    core = core_of(bank)
    require_finite([core], "have a polyphase determinant")
    require_wavelets(core, "have a polyphase determinant")
    return filter_of(polyphase.inverted(core.filters)[0], core.bands)


def with_duals(bank: FilterBank) -> FilterBank:
    """The same rows with the duals that reconstruct perfectly: finite, or else rational.

    Raises `InputError` if the determinant has a zero on the unit circle.

    >>> import mwave_exact as mw
    >>> with_duals(mw.from_taps([[1, 1], [1, -3]], 2)).dual.filters
    (<Filter from index 0: 3/2, 1/2>, <Filter from index 0: 1/2, -1/2>)
    """
    core = core_of(bank)
    require_finite([core], "be inverted")
    require_wavelets(core, "be inverted")
    rows = list(core.filters)
    duals = polyphase.duals(rows)
    return FilterBank(ListedBank(core.name, rows, None if duals == rows else duals))


def symmetrized_dual(scaling: Any, dual: Any, bands: int) -> Filter:
    """The mean of a dual scaling filter and its mirror image, which is a dual too.

    The scaling filter must be symmetric. Pass a `Filter` where taps do not start at index 0.

    >>> symmetrized_dual(["1/2", 1, "1/2"], Filter(["-1/2", 1, "3/2"], start=-1), 2)
    <Filter from index -1: -1/4, 1/2, 3/2, 1/2, -1/4>
    """
    bands = limits.check_bands(bands)
    own, other = (given.read_scaling(f, bands) for f in (scaling, dual))
    return filter_of(symmetries.symmetrized_dual(own, other, bands), bands)


def symmetry(taps: Any) -> symmetries.Symmetry:
    """`kind` ("symmetric", "antisymmetric" or "none"), `centre` and strict `linear_phase`.

    Both kinds of symmetry give generalised linear phase. It is strict if the amplitude never
    changes sign.

    >>> symmetry([1, 3, 3, 1])
    Symmetry(kind='symmetric', centre=Fraction(3, 2), linear_phase=False)
    """
    return symmetries.symmetry(given.read_filter(taps, 2))


def minimal_support(taps: Any, bands: int) -> tuple[Filter, Filter]:
    """The shortest scaling filter for the same space, and C with phi = sum_k C_k phi_min(x - k).

    It removes symmetric zeros, and every cycle of roots of unity under z -> z^M.

    >>> minimal_support(["1/2"] * 4, 2)
    (<Filter from index 0: 1/2, 1, 1/2>, <Filter from index 0: 1/2, 1/2>)
    """
    bands = limits.check_bands(bands)
    symbol = symbol_of(given.read_filter(taps, bands))
    if field.is_zero(symbol.total()):
        raise InputError("a scaling filter must not sum to 0, and this one does; check its taps")
    seconds = _SECONDS_PER_STEP * len(symbol.coefficients) ** 3
    limits.check_work(seconds, "give a shorter filter")
    shortest, combination = polyphase.minimal_support(symbol, bands)
    return filter_of(shortest, bands), filter_of(combination, bands)
