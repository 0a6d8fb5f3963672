"""The functions that give a `FilterBank`."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from mwave_exact import limits
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.precision import to_fraction
from mwave_exact.api import names
from mwave_exact.api.filter_bank import FilterBank, core_of
from mwave_exact.banks import given
from mwave_exact.banks import haar as haar_matrices
from mwave_exact.banks.bank import COMPLETED_FILTER, GIVEN_TAPS, CompletedFilter
from mwave_exact.banks.filter import Filter
from mwave_exact.banks.state_space import StateSpaceBank
from mwave_exact.errors import InputError, one_of
from mwave_exact.families.orthogonal import heller as heller_family
from mwave_exact.families.orthogonal import own_spectrum, q_spectrum
from mwave_exact.formats import files
from mwave_exact.proofs.prove import require_scaling_filter
from mwave_exact.symbolic.detection import holds_symbols

_COMPLETIONS = {"projectors": CompletedFilter, "state-space": StateSpaceBank}


def _symbolic(core: Any) -> Any:
    """A `SymbolicBank`.

    Its type is left open, so that callers with numbers need not test for it.
    """
    from mwave_exact.api.symbolic_bank import SymbolicBank

    return SymbolicBank(core)


def load(name: files.PathLike) -> FilterBank | Any:
    """The bank with that name, or in that file. Names ignore case and spaces.

    "heller:M,2", with the letter M, gives a `SymbolicBank`.

    >>> load("DB 2").scaling.taps[0]
    (1 + sqrt(3))/4
    """
    if (formulas := names.symbolic(name)) is not None:
        return _symbolic(formulas)
    return FilterBank(names.resolve(name))


def heller(bands: Any, moments: int, *, phase: str = "min", haar: Any = "dct") -> FilterBank | Any:
    """The shortest orthogonal bank with that many bands and vanishing moments.

    `phase` is "min", "max", "sym" (least asymmetric) or a pattern from `phases`. `haar` is "dct",
    "hadamard", "helmert" or an exact matrix H0 with a first row of ones and H0 H0^T = M I.
    With a SymPy symbol for M it gives a `SymbolicBank`: the scaling filter for every M.

    >>> heller(4, 2).scaling.taps[0]
    (1 + sqrt(11))/8
    """
    if holds_symbols(bands):
        from mwave_exact.symbolic import any_bands

        return _symbolic(any_bands.heller(bands, moments, phase, haar))
    return FilterBank(heller_family.design(bands, moments, phase, haar))


def phases(moments: int) -> Iterator[str]:
    """Every phase pattern of a Heller bank, for any M, from minimum to maximum phase.

    A letter stands for a real zero or a conjugate pair, by increasing angle. I is inside the
    unit circle and O outside.

    >>> list(phases(4))
    ['II', 'IO', 'OI', 'OO']
    """
    return heller_family.patterns(moments)


def q_autocorrelation(bands: int, moments: int, *, method: str = "series") -> tuple[Fraction, ...]:
    """Lags 0 to N-1 of Q(z) Q(1/z) for the shortest orthogonal filter, with Q(1) = sqrt(M).

    `method` is "series" (Heller's R_N) or "linear-system" (Gopinath's). They agree.

    >>> q_autocorrelation(3, 2, method="linear-system")
    (Fraction(11, 1), Fraction(-4, 1))
    """
    derive = q_spectrum.METHODS[one_of(method, "method", q_spectrum.METHODS)]
    return tuple(map(to_fraction, derive(*heller_family.check_size(bands, moments))))


def cosine(
    bands: int,
    moments: int = 1,
    *,
    type: int = 1,
    solution: int = 1,
    stages: int | None = None,
    angles: Any = None,
    tangents: Any = None,
    middle: int | None = None,
) -> FilterBank | Any:
    """A cosine-modulated wavelet tight frame of Gopinath's Type 1 or 2.

    With more than one moment, `solution` counts the real solutions from 1, by increasing taps,
    and `stages` defaults to the fewest lattice stages that have any.

    Or give, for each lattice, a list of `angles` (such as "3*pi/10") or of exact `tangents` (None
    is a right angle). Each lattice gets one more angle, which makes the bank a tight frame.
    `middle` is the block of the unpaired middle tap, by default half the number of stages.
    Angles or tangents with SymPy symbols give a `SymbolicBank`.

    >>> cosine(2, 2).scaling.normalized("sqrtM")[0].to_decimal(8)
    Decimal('0.028246122')
    >>> bool(cosine(4, tangents=[["1/2"], [3]]).prove())
    True
    """
    from mwave_exact.families.modulated import cosine as cosine_family

    layout = cosine_family.layout_of(bands, type)
    if holds_symbols([angles, tangents]):
        from mwave_exact.symbolic import constructions

        cosine_family.check_lattice_request(moments, angles, tangents, solution, stages)
        listed = tangents if angles is None else angles
        return _symbolic(constructions.cosine(layout, listed, angles is None, middle))
    return FilterBank(
        cosine_family.build(layout, moments, angles, tangents, solution, stages, middle)
    )


def cosine_prototype(bank: FilterBank) -> Filter:
    """The prototype p of a bank from `cosine`: a[i,n] = p(n) cos(pi (2i+1)(n - (M - type)/2)/2M).

    >>> cosine_prototype(cosine(3)).taps[:3]
    ((sqrt(3) - 1)/2, 1, (1 + sqrt(3))/2)
    """
    from mwave_exact.families.modulated import cosine as cosine_family

    core = core_of(bank)
    if not isinstance(core, cosine_family.CosineBank):
        raise InputError(f"only a bank from `cosine` has a prototype, got {core.name}; use one")
    return core.prototype()


def cosine_lattice(prototype: Any, bands: int, *, type: int = 1) -> list[list[Algebraic | None]]:
    """The tangents of the angles of each lattice of an exact prototype. None is a right angle.

    Without its last entry, each list is what `cosine` takes as `tangents`.

    >>> cosine_lattice(cosine_prototype(cosine(2, tangents=[[3]])), 2)[0][0]
    3
    """
    from mwave_exact.families.modulated import cosine as cosine_family

    layout = cosine_family.layout_of(bands, type)
    return cosine_family.lattice_tangents(layout, given.read_filter(prototype, layout.bands))


def spline(
    bands: int, degree: int, *, moments: int | None = None, extra: int | None = None, a0: Any = None
) -> FilterBank:
    """The B-spline bank of that degree, with finite duals.

    By default both sides have at least degree + 1 vanishing moments, and the dual scaling filter
    is widened until its function is certified to be square-integrable. `moments` and `extra`
    choose those two yourself. `a0` chooses the oblique completion instead: "helmert", "unit" or
    an invertible exact matrix with a constant first row. `notes` says what such a bank lacks.

    >>> spline(2, 1).dual.scaling
    <Filter from index -2: -1/4, 1/2, 3/2, 1/2, -1/4>
    >>> spline(3, 1, a0="unit").notes[0]
    'The wavelets do not have zero mean.'
    """
    from mwave_exact.families import spline as spline_family

    return FilterBank(spline_family.design(bands, degree, moments, extra, a0))


def chui_wang(order: int) -> FilterBank:
    """The semi-orthogonal wavelet of the B-spline of that order. Its duals are infinite.

    >>> chui_wang(2).wavelets[0]
    <Filter from index -2: 1/12, -1/2, 5/6, -1/2, 1/12>
    """
    from mwave_exact.families.chui_wang import ChuiWangBank

    return FilterBank(ChuiWangBank(order))


def shannon(bands: int) -> FilterBank:
    """The ideal band-pass bank. Each row is an `InfiniteFilter`.

    >>> shannon(2).scaling.formula
    '2*sin(pi*k/2)/(pi*k), and 1 at k = 0'
    """
    from mwave_exact.families.shannon import ShannonBank

    return FilterBank(ShannonBank(bands))


def complete(
    taps: Any,
    bands: int,
    haar: Any = "dct",
    *,
    method: str = "projectors",
    theta: Any = None,
    dual: Any = None,
    multiplier: Any = None,
) -> FilterBank | Any:
    """The orthogonal bank with this exact scaling filter and this Haar-type matrix.

    The taps may sum to M, sqrt(M) or 1. They are padded with zeros to whole blocks of M.
    Raises `InputError`, naming the identity that fails, if they are not orthogonal.

    `method` is "projectors" (Heller's) or "state-space" (Gopinath's); they give the same bank.
    `theta` is Gopinath's free orthogonal matrix of order M-1, which mixes the wavelet rows.
    Taps with SymPy symbols give a `SymbolicBank`, if they are orthogonal for all values.

    `method="oblique"` takes any filter whose polyphase components share no zero, and gives a
    biorthogonal bank with finite duals. `dual` implies it, and is the dual scaling filter to use.
    `multiplier` is then a filter K with no zero on the unit circle, and multiplies each wavelet by
    K(z^M); with more than one term it makes the duals infinite. `notes` says what a bank lacks.

    >>> complete([1, 0, 0, 1], 2).wavelets[0]
    <Filter from index 0: 1, 0, 0, -1>
    >>> complete(["1/4", "3/4", "3/4", "1/4"], 2, method="oblique").dual.scaling
    <Filter from index 0: -1/2, 3/2, 3/2, -1/2>
    """
    bands = limits.check_bands(bands)
    choice = haar_matrices.checked(haar, bands)
    method = one_of(method, "method", (*_COMPLETIONS, "oblique"))
    if theta is not None:
        choice = haar_matrices.rotated(choice, theta, bands)
    if method == "oblique" or (dual is not None and method == "projectors"):
        return _oblique(taps, bands, choice, dual, multiplier)
    if dual is not None or multiplier is not None:
        raise InputError(
            f'method="{method}" gives an orthogonal bank, and takes no dual or multiplier; use '
            'method="oblique"'
        )
    route = _COMPLETIONS[method]
    if holds_symbols(taps):
        from mwave_exact.symbolic import constructions

        return _symbolic(constructions.completed(taps, bands, choice))
    scaling = given.read_scaling(taps, bands)
    known = heller_family.recognised(scaling, bands, choice) or own_spectrum.recognised(
        scaling, bands, choice
    )
    if known is None:
        require_scaling_filter(scaling, bands)
    elif route is CompletedFilter:
        return FilterBank(known)
    return FilterBank(route(COMPLETED_FILTER, scaling, bands, choice))


def _oblique(
    taps: Any, bands: int, haar: haar_matrices.Haar, dual: Any, multiplier: Any
) -> FilterBank:
    from mwave_exact.families import oblique

    if holds_symbols([taps, dual, multiplier]):
        raise InputError("the oblique completion takes numbers, and got symbols; use `subs` first")

    other = None if dual is None else given.read_scaling(dual, bands, "the dual")
    bank = oblique.ObliqueBank(given.read_scaling(taps, bands, "the filter"), bands, haar, other)
    if multiplier is None:
        return FilterBank(bank)
    factor = given.read_filter(multiplier, bands, "the multiplier")
    return FilterBank(oblique.MultipliedBank(bank, factor))


def from_taps(rows: Any, bands: int, dual: Any = None) -> FilterBank | Any:
    """A bank of exact taps as given, to be proved or refuted. Nothing is assumed of it.

    A tap is an int, a Fraction, an `Algebraic`, a SymPy number or text. A float is refused.
    Rows start at index 0, except that a `Filter` keeps its start. Each side is scaled so that
    its row 0 sums to M, if it was given with the sum sqrt(M) or 1; `notes` then says so.
    Taps that are rational in SymPy symbols, and in their sines and cosines, give a `SymbolicBank`.

    >>> bank = from_taps([["sqrt(2)/2", "sqrt(2)/2"], ["sqrt(2)/2", "-sqrt(2)/2"]], 2)
    >>> bank == load("haar")
    True
    """
    bands = limits.check_bands(bands)
    if holds_symbols([rows, dual]):
        from mwave_exact.symbolic import constructions

        return _symbolic(constructions.from_taps([rows] if dual is None else [rows, dual], bands))
    sides = [given.read_rows(rows, bands)]
    if dual is not None:
        sides.append(given.read_rows(dual, bands, "dual row"))
    return FilterBank(given.listed_bank(GIVEN_TAPS, sides))
