"""Cosine-modulated banks, from the lattices that row 0 of a file holds."""

from __future__ import annotations

import contextlib
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from mwave_exact import limits
from mwave_exact.algebra.fields import field, radicals
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.fields.parsing import parse_angle
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.polynomial import ONE, ZERO
from mwave_exact.algebra.precision import divided_up
from mwave_exact.banks import counting
from mwave_exact.banks.bank import Bank
from mwave_exact.errors import InputError, MWaveError
from mwave_exact.families.family import is_quickly_read
from mwave_exact.families.modulated import cosine, cosine_regular, lattice
from mwave_exact.families.modulated.modulation import Layout
from mwave_exact.families.modulated.witness import ModulatedWitness
from mwave_exact.proofs.encoding import Decoder


class _Lattices(NamedTuple):
    pairs: list[lattice.Pair]  # Each up to a factor.
    middle: int | None  # The block of the unpaired tap.

    @property
    def stages(self) -> int:
        return max((len(a) for a, _ in self.pairs), default=1)


def restore(record: Any, bands: int, decoder: Decoder, label: str) -> Bank:
    """The bank of a file's prototype. It has the label's name if that selects this very bank."""
    witness = ModulatedWitness.read(record, bands, decoder)
    if (fault := witness.fault()) is not None:
        raise InputError(fault.detail)
    layout = witness.layout
    name = cosine.name_with_angles(layout)
    bank = cosine.CosineBank(name, layout, witness.taps, witness.cosines)
    if label.startswith("cosine:") and not label.endswith(cosine.GIVEN_ANGLES):
        with contextlib.suppress(MWaveError):
            # The length gives the stages at once, where finding the lattices can take seconds.
            stages = divided_up(len(witness.taps), 2 * bands)
            solved = () if ",angles=" in label else _by_moments(layout, stages, label, bank)
            for named in itertools.chain(solved, candidates(bank, label)):
                # Row 0 and the layout decide the other rows.
                is_same_layout = isinstance(named, cosine.CosineBank) and named.layout == layout
                if is_same_layout and named.scaling == bank.scaling:
                    return named
    return bank


def candidates(saved: Bank, label: str) -> Iterator[Bank]:
    """Banks with the lattices of row 0: as the label spells them, as solved, or by tangents."""
    longest = 2 * saved.bands * (limits.MAX_LATTICE_ANGLES + 1)
    if saved.dual is not saved or saved.scaling.start != 0 or len(saved.scaling) > longest:
        return
    file_degree = number.field_degree(saved.scaling)
    if file_degree > limits.MAX_FIELD_DEGREE:
        return
    row = [number.normal_form(tap) for tap in saved.scaling]
    for kind in (2, 1) if ",type=2" in label else (1, 2):
        layout = Layout(saved.bands, kind)
        found = _lattices_of(layout, row)
        if found is None:
            continue
        with contextlib.suppress(MWaveError):
            if ",angles=" in label:
                yield from _by_listed_angles(layout, found, label, file_degree)
            if not label.endswith(cosine.GIVEN_ANGLES):
                yield from _by_moments(layout, found.stages, label, saved)
        if file_degree > limits.MAX_LATTICE_DEGREE:
            continue
        free = [_free_directions(pair) for pair in found.pairs]
        yield cosine.from_lattices(layout, free, found.middle)


def _lattices_of(layout: Layout, row: Sequence[Exact]) -> _Lattices | None:
    """None unless the row, with its modulation undone, is made of lattices."""
    bands = layout.bands

    def places(residue: int, step: int) -> list[int]:
        return [j for j, tap in enumerate(row[residue::step]) if not field.is_zero(tap)]

    pairs = []
    for index in range(layout.lattices):
        own, partner = places(index, bands), places(layout.alpha - index, bands)
        if not own or not partner:
            return None
        # The partner's taps are the lattice's own, in reverse.
        length = own[0] + partner[-1] + 1
        if length % 2 or own != [length - 1 - j for j in reversed(partner)]:
            return None
        taps = [*row[index::bands], *[ZERO] * length][:length]
        a, b = _demodulated(layout, index, taps)
        if not all(map(field.is_zero, lattice.defects(a, b))):
            return None
        pairs.append((a, b))
    if not layout.has_middle:
        return _Lattices(pairs, None)
    middles = places(layout.alpha // 2, 2 * bands)
    return _Lattices(pairs, middles[0]) if len(middles) == 1 else None


def _demodulated(layout: Layout, index: int, taps: Sequence[Exact]) -> lattice.Pair:
    """A multiple of the lattice whose taps in row 0, M apart, are these.

    They were multiplied by cos t, -sin t, -cos t, sin t, ..., where t = (2 index - alpha) pi/4M.
    The direction (1 + cos 2t, sin 2t) is that of (cos t, sin t), in a smaller field.
    """
    bands, double_angle = layout.bands, 2 * index - layout.alpha
    along_cosine = 1 + radicals.cos_pi(double_angle, 2 * bands)
    along_sine = radicals.cos_pi(double_angle - bands, 2 * bands)
    a = [tap * along_sine * (-1) ** k for k, tap in enumerate(taps[::2])]
    b = [tap * along_cosine * (-1) ** (k + 1) for k, tap in enumerate(taps[1::2])]
    return a, b


def _free_directions(pair: lattice.Pair) -> list[lattice.Direction]:
    """All but the last, which follows from them."""
    if len(pair[0]) == 1:
        return []
    a, b = ([number.from_exact(x) for x in half] for half in pair)
    directions: list[lattice.Direction] = []
    for tangent in lattice.tangents(a, b)[:-1]:
        if tangent is None:
            directions.append((ZERO, ONE))
        else:
            form = number.normal_form(number.Algebraic(tangent))
            rational = field.as_rational(form)
            directions.append((ONE, form if rational is None else rational))
    return directions


def _by_moments(layout: Layout, stages: int, label: str, saved: Bank) -> Iterator[Bank]:
    """The solved designs. They are sought only for moments and stages that the taps do have."""
    if stages == 1:
        yield cosine.design(layout, 1, 1, None)
    count = counting.vanishing_moments(saved) or 0
    stated = re.match(r"cosine:[0-9]+,([2-9])\b", label)
    moments = min(int(stated[1]), count) if stated else count
    if moments < 2 or layout.bands > limits.MAX_REGULAR_COSINE_BANDS:
        return
    named_stages = stages if ",stages=" in label else None
    for index, design in enumerate(cosine_regular.designs(layout, moments, named_stages), 1):
        if design.stages == stages:
            yield cosine.design(layout, moments, index, named_stages)


def _by_listed_angles(
    layout: Layout, found: _Lattices, label: str, file_degree: int
) -> Iterator[Bank]:
    """The bank that the label spells out, unless it is larger than the one in the file."""
    parts = re.fullmatch(r"cosine:[^a]*angles=([^,]*)(?:,middle=([0-9]{1,2}))?", label)
    if parts is None:
        return
    listed = cosine.split_angles(parts[1])
    if [len(angles) + 1 for angles in listed] != [len(a) for a, _ in found.pairs]:
        return
    most_degree = max(file_degree, limits.CHEAP_DEGREE)
    free: list[list[lattice.Direction]] = []
    coordinates: list[number.Algebraic] = []
    for angles in listed:
        free.append([])
        for angle in angles:
            if not _is_cheap_angle(angle, most_degree):
                return
            free[-1].append(cosine.direction_of_angle(angle))
            coordinates += map(number.from_exact, free[-1][-1])
            if number.field_degree(coordinates) > most_degree:
                return
    middle = None if parts[2] is None else int(parts[2])
    yield cosine.from_lattices(layout, free, middle, cosine.angles_name(layout, parts[1], middle))


def _is_cheap_angle(text: str, most_degree: int) -> bool:
    if not is_quickly_read(text):
        return False
    if text.startswith("atan("):
        return True
    # A direction is written with the cosine and sine of twice its angle.
    return field.cosine_degree(int((2 * parse_angle(text)).q)) <= most_degree
