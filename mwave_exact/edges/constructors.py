"""The functions that give a `FilterBank`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from mwave_exact import limits
from mwave_exact.banks import given
from mwave_exact.banks import haar as haar_matrices
from mwave_exact.banks.bank import CompletedFilter, ListedBank
from mwave_exact.edges import files, names
from mwave_exact.edges.filter_bank import FilterBank
from mwave_exact.families import heller as heller_family
from mwave_exact.proofs.prove import require_scaling_filter


def load(name: files.PathLike) -> FilterBank:
    """The bank with that name, or in that file. Names ignore case and spaces.

    >>> load("DB 2").scaling.taps[0]
    (1 + sqrt(3))/4
    """
    return FilterBank(names.resolve(name))


def heller(bands: int, moments: int, *, phase: str = "min", haar: Any = "dct") -> FilterBank:
    """The shortest orthogonal bank with that many bands and vanishing moments.

    `phase` is "min", "max" or a pattern from `phases`. `haar` is "dct", "hadamard", "helmert"
    or an exact matrix H0 with a first row of ones and H0 H0^T = M I.

    >>> heller(4, 2).scaling.taps[0]
    (1 + sqrt(11))/8
    """
    return FilterBank(heller_family.design(bands, moments, phase, haar))


def phases(moments: int) -> Iterator[str]:
    """Every phase pattern of a Heller bank, for any M, from minimum to maximum phase.

    A letter stands for a real zero or a conjugate pair, by increasing angle. I is inside the
    unit circle and O outside.

    >>> list(phases(4))
    ['II', 'IO', 'OI', 'OO']
    """
    return heller_family.patterns(moments)


def complete(taps: Any, bands: int, haar: Any = "dct") -> FilterBank:
    """The orthogonal bank with this exact scaling filter and this Haar-type matrix.

    The taps may sum to M, sqrt(M) or 1. They are padded with zeros to whole blocks of M.
    Raises `InputError`, naming the identity that fails, if they are not orthogonal.

    >>> complete([1, 0, 0, 1], 2).wavelets[0]
    <Filter from index 0: 1, 0, 0, -1>
    """
    bands = limits.check_bands(bands)
    choice = haar_matrices.checked(haar, bands)
    (scaling,) = given.rescaled([given.read_filter(taps, bands)], bands)
    if known := heller_family.recognised(scaling, bands, choice):
        return FilterBank(known)
    require_scaling_filter(scaling, bands)
    return FilterBank(CompletedFilter("completed filter", scaling, bands, choice))


def from_taps(rows: Any, bands: int, dual: Any = None) -> FilterBank:
    """A bank of exact taps as given, to be proved or refuted. Nothing is assumed of it.

    A tap is an int, a Fraction, an `Algebraic`, a SymPy number or text. A float is refused.
    Rows start at index 0, except that a `Filter` keeps its start. Each side is scaled so that
    its row 0 sums to M, if it was given with the sum sqrt(M) or 1.

    >>> bank = from_taps([["sqrt(2)/2", "sqrt(2)/2"], ["sqrt(2)/2", "-sqrt(2)/2"]], 2)
    >>> bank == load("haar")
    True
    """
    bands = limits.check_bands(bands)
    filters = given.rescaled(given.read_rows(rows, bands), bands)
    duals = None
    if dual is not None:
        duals = given.rescaled(given.read_rows(dual, bands, "dual row"), bands)
    given.check_extent([*filters, *(duals or ())])
    return FilterBank(ListedBank("given taps", filters, duals))
