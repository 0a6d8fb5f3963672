"""Families with free parameters: the lattice, and the user's own taps and angles."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy

from mwave_exact import limits
from mwave_exact.algebra.fields import field, linear
from mwave_exact.algebra.numbers.number import normal_form
from mwave_exact.algebra.polynomial import ZERO
from mwave_exact.banks import completion, given
from mwave_exact.banks import haar as haar_matrices
from mwave_exact.banks.bank import COMPLETED_FILTER, GIVEN_TAPS
from mwave_exact.banks.completion import Projector
from mwave_exact.banks.filter import NORMALIZATIONS, normalization_factor
from mwave_exact.banks.haar import Haar
from mwave_exact.errors import InputError, LimitError, whole_number
from mwave_exact.families.modulated import cosine as cosine_family
from mwave_exact.families.modulated import lattice as rotations
from mwave_exact.families.modulated.modulation import Layout
from mwave_exact.symbolic import proving
from mwave_exact.symbolic.detection import holds_symbols
from mwave_exact.symbolic.parametric import Description, ParametricBank, of_expressions
from mwave_exact.symbolic.reading import Reader, as_sympy
from mwave_exact.symbolic.ring import Expression, Formula, Ring


def _haar_forms(haar: Haar, bands: int) -> list[list[field.Exact]]:
    """H0 as normal forms over one cosine."""
    entries = [normal_form(x) for x in linear.flat(haar_matrices.matrix(haar, bands))]
    return linear.chunks(field.with_common_cosine(entries), bands)


def _multiplied_out(ring: Ring, haar: Any, projectors: Sequence[Projector]) -> list[list[Formula]]:
    """The rows of H0 (I - P_0 + z P_0) (I - P_1 + z P_1) ..."""
    rows = []
    for haar_row in haar:
        blocks = [[ring.constant(x) for x in haar_row]]
        for projector in projectors:
            blocks = [[x.cancelled() for x in block] for block in projector.delay(blocks)]
        rows.append(linear.flat(blocks))
    return rows


def lattice(bands: int, overlap: int, haar: Haar) -> ParametricBank:
    """The product of H0 and overlap - 1 factors, each with a projector along (1, t, ...)."""
    whole_number(overlap, "the overlap of a lattice", 2, limits.MAX_LATTICE_OVERLAP)
    _check_lattice_size(bands, overlap)
    count = (overlap - 1) * (bands - 1)
    parameters = sympy.symbols(f"t1:{count + 1}", real=True)
    forms = _haar_forms(haar, bands)
    ring = Ring(parameters, constants=linear.flat(forms))
    projectors = [
        Projector.along([ring.constant(1), *map(ring.atom, own)])
        for own in linear.chunks(parameters, bands - 1)
    ]
    name = f"lattice of {bands} bands and {overlap} blocks"
    about = Description(name, notes=_what_the_chart_misses(bands), haar=haar, is_whole_lattice=True)
    return ParametricBank(about, [_multiplied_out(ring, forms, projectors)])


def _check_lattice_size(bands: int, overlap: int) -> None:
    """Each factor is quadratic in its vector, and so multiplies the terms by up to M(M+1)/2."""

    def fits(blocks: int) -> bool:
        terms_in_a_tap: int = (bands * (bands + 1) // 2) ** (blocks - 1)
        return terms_in_a_tap * bands**2 * blocks <= limits.MAX_LATTICE_TERMS

    if not fits(overlap):
        largest = max((blocks for blocks in range(2, overlap) if fits(blocks)), default=None)
        remedy = f"ask for an overlap up to {largest}" if largest else "ask for fewer bands"
        raise LimitError(
            f"a lattice is limited to {limits.MAX_LATTICE_TERMS:,} terms, and {bands} bands with "
            f"an overlap of {overlap} may have more; {remedy}"
        )


def _what_the_chart_misses(bands: int) -> tuple[str, ...]:
    if bands == 2:
        return (
            "Factor k projects on (1, tk). The chart misses (0, 1), which is the limit as tk "
            "grows. Pollen's angle a is given by tk = -tan(a/2), and the limit is a = pi.",
            "The wavelet is the alternating flip of the scaling filter. Its sign and its shifts "
            "are not in the chart.",
        )
    return (
        f"Each factor projects on a vector of 1 and {bands - 1} parameters. The chart misses the "
        "vectors that start with 0, which are limits of it.",
        "But for those, it has every orthogonal scaling filter of this length. It misses the "
        "wavelets from another H0, and those that need projectors of higher rank.",
    )


def _row(taps: Any, label: str) -> tuple[int, list[Expression]]:
    """The first index of a user's row, and its taps in SymPy's form."""
    start = taps.start if hasattr(taps, "taps") else 0
    if getattr(taps, "is_Matrix", False) and 1 in taps.shape:
        taps = list(taps)
    listed = given.listed(taps, f"the taps of {label}", limits.MAX_SYMBOLIC_TAPS)
    return start, [as_sympy(tap) for tap in listed]


def _check_taps(count: int) -> None:
    whole_number(count, "the number of taps in a bank with symbols", 1, limits.MAX_SYMBOLIC_TAPS)


def _on_one_range(
    rows: Sequence[tuple[int, list[Expression]]], block: int = 1
) -> tuple[int, list[list[Expression]]]:
    """The first index of one range of whole blocks, and the rows padded with zeros to it."""
    start = min(first for first, _ in rows)
    stop = max(first + len(taps) for first, taps in rows)
    start, stop = start - start % block, stop + -stop % block
    _check_taps((stop - start) * len(rows))
    zero = sympy.Integer(0)
    return start, [
        [zero] * (first - start) + taps + [zero] * (stop - first - len(taps))
        for first, taps in rows
    ]


def _normalization(scaling: Sequence[Expression], bands: int) -> str:
    """The one whose sum the filter has for all values, or else whose energy it has, or "M"."""
    units = {name: normal_form(normalization_factor(name, bands)) for name in NORMALIZATIONS}
    reader = Reader(scaling, list(units.values()))
    taps = [reader.read(tap) for tap in scaling]
    for name, unit in units.items():
        if (sum(taps, reader.ring.constant(0)) - unit * bands).is_zero():
            return name
    for name, unit in units.items():
        if (linear.dot(taps, taps) - unit * unit * bands).is_zero():
            return name
    return "M"


def _rescaled(rows: list[list[Expression]], bands: int) -> tuple[list[list[Expression]], list[str]]:
    """One side, scaled so that its row 0 sums to M, and a note if that changed it."""
    name = _normalization(rows[0], bands)
    if name == "M":
        return rows, []
    factor = (1 / normalization_factor(name, bands)).to_sympy()
    note = f"Taps were read as having normalize {name}, and multiplied by {factor}."
    return [[tap * factor for tap in row] for row in rows], [note]


def from_taps(sides: Sequence[Any], bands: int) -> ParametricBank:
    """The family of M given rows, and of M dual rows if there is a second side."""
    rows = []
    for side, label in zip(sides, ("row", "dual row")):
        listed = given.listed_rows(side, bands, label)
        rows += [_row(taps, f"{label} {s}") for s, taps in enumerate(listed)]
    start, padded = _on_one_range(rows)
    rescaled = [_rescaled(side, bands) for side in linear.chunks(padded, bands)]
    notes = tuple(note for _, own_notes in rescaled for note in own_notes)
    return of_expressions(Description(GIVEN_TAPS, start, notes), [side for side, _ in rescaled])


def completed(taps: Any, bands: int, haar: Haar) -> ParametricBank:
    """The orthogonal banks of a scaling filter that is orthogonal for all values."""
    start, padded = _on_one_range([_row(taps, "the filter")], bands)
    (shown,), notes = _rescaled(padded, bands)
    forms = _haar_forms(haar, bands)
    reader = Reader(shown, linear.flat(forms))
    scaling = [reader.read(tap) for tap in shown]
    if fault := proving.scaling_fault(scaling, bands):
        raise InputError(
            "a filter to be completed must sum to M and be orthogonal to its shifts by M for all "
            f"values, but {fault}; check the taps, or find the values that fit with `from_taps` "
            "and `solve`"
        )
    while all(tap.is_zero() for tap in scaling[-bands:]):
        del scaling[-bands:], shown[-bands:]

    if bands == 2:
        signs = [1, -1] if forms[1][0] == 1 else [-1, 1]
        shown_wavelets = [[tap * signs[k % 2] for k, tap in enumerate(reversed(shown))]]
        wavelets = [[tap * signs[k % 2] for k, tap in enumerate(reversed(scaling))]]
    else:
        wavelets = _multiplied_out(reader.ring, forms[1:], completion.peeled(scaling, bands))
        shown_wavelets = [[tap.to_sympy() for tap in row] for row in wavelets]
    about = Description(COMPLETED_FILTER, start, tuple(notes), haar)
    return ParametricBank(about, [[scaling, *wavelets]], [[shown, *shown_wavelets]])


def _direction(item: Any, is_tangent: bool) -> tuple[Any, Any]:
    """A vector along a user's angle, or along the angle of a tangent."""
    if not holds_symbols(item):
        return cosine_family.direction(item, is_tangent)
    item = as_sympy(item)
    if isinstance(item, sympy.atan) and not is_tangent:
        return 1, item.args[0]
    return (1, item) if is_tangent else (sympy.cos(item), sympy.sin(item))


def cosine(layout: Layout, listed: Any, are_tangents: bool, middle: object) -> ParametricBank:
    """The tight frames whose lattices have these free angles, and one more each."""
    lattices = cosine_family.listed_lattices(layout, listed)
    free = [[_direction(item, are_tangents) for item in items] for items in lattices]
    stages = 1 + max(map(len, free))
    block = cosine_family.middle_block(layout, middle, stages)
    _check_taps(2 * layout.bands**2 * stages)

    cosines = field.with_common_cosine(layout.cosines())
    reader = Reader(linear.flat(linear.flat(free)), cosines)
    ring = reader.ring
    pairs = [
        rotations.closed([(reader.read(c), reader.read(s)) for c, s in directions])
        for directions in free
    ]
    prototype = layout.prototype(pairs, stages, block)
    lifted = [ring.constant(value) for value in cosines]
    rows = [
        [(ring.constant(ZERO) + tap).cancelled() for tap in layout.row(index, prototype, lifted)]
        for index in range(layout.bands)
    ]
    return ParametricBank(Description(cosine_family.name_with_angles(layout)), [rows])
