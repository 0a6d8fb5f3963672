"""Gopinath's cosine-modulated wavelet tight frames."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator, Sequence
from typing import Any, Self

from flint import fmpq

from mwave_exact import limits
from mwave_exact.algebra.fields import field, linear, radicals
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.numbers.display import Writer
from mwave_exact.algebra.numbers.number import (
    Algebraic,
    derive,
    field_degree,
    from_exact,
    normal_form,
)
from mwave_exact.algebra.numbers.sources import Cost
from mwave_exact.algebra.polynomial import ONE, ZERO, Scalar
from mwave_exact.banks import given
from mwave_exact.banks.bank import Facts
from mwave_exact.banks.completion import Stage
from mwave_exact.banks.derivation import Step
from mwave_exact.banks.filter import Filter, padded
from mwave_exact.banks.haar import Rows
from mwave_exact.caching import cached_property
from mwave_exact.errors import InputError, MWaveError, quoted, whole_number
from mwave_exact.families.family import Family, Lookalike, Query, integer
from mwave_exact.families.modulated import lattice
from mwave_exact.families.modulated.modulation import Layout, PrototypeTap
from mwave_exact.families.modulated.witness import ModulatedWitness
from mwave_exact.proofs.factored import WitnessedBank

GIVEN_ANGLES = " with given angles"
_MOST_SOLUTIONS = 1000
_MOST_GUARDED_ROWS = 32
# Up to this many taps in all, in a field up to this degree, multiplying out takes a moment.
_QUICK_TAPS, _QUICK_DEGREE = 256, 16
_MOST_BANDS_SOUGHT = 64
# How far, beside themselves and beside the largest tap, two mirrored taps may differ in a search.
_RELATIVE_ASYMMETRY, _ABSOLUTE_ASYMMETRY = 0.02, 1e-4


def _row(data: list[Scalar], layout: Layout, index: int, angles: tuple[int, ...]) -> list[Scalar]:
    """One row, from the x of each prototype tap, then each y, then the layout's cosines."""
    size = len(angles)
    xs, ys, cosines = data[:size], data[size : 2 * size], data[2 * size :]
    return layout.row(index, list(map(PrototypeTap, xs, ys, angles)), cosines)


def _block_sums(data: list[Scalar], layout: Layout, angles: tuple[int, ...]) -> list[Scalar]:
    """H0, row after row, from the same data."""
    rows = (_row(data, layout, index, angles) for index in range(layout.bands))
    return [sum(row[j :: layout.bands], ZERO) for row in rows for j in range(layout.bands)]


class CosineBank(WitnessedBank):
    def __init__(
        self,
        name: str,
        layout: Layout,
        taps: Sequence[PrototypeTap],
        cosines: Sequence[Exact] = (),
        moments: int | None = None,
        siblings: Sequence[str] = (),
    ) -> None:
        """`siblings` names every solution of the same equations, if this bank is one of them."""
        self.name, self.bands, self.layout = name, layout.bands, layout
        self.taps, self._cosines, self.moments = taps, cosines, moments
        self.siblings = list(siblings) or [name]

    def renamed(self, name: str) -> Self:
        is_alone = self.siblings == [self.name]
        return self._with(name=name, siblings=[name] if is_alone else self.siblings)

    @cached_property
    def _data(self) -> list[Algebraic]:
        xs, ys, _ = zip(*self.taps)
        forms = field.with_common_cosine([*xs, *ys, *(self._cosines or self.layout.cosines())])
        return [*map(from_exact, forms)]

    @property
    def _angles(self) -> tuple[int, ...]:
        return tuple(tap.angle for tap in self.taps)

    def witness(self) -> ModulatedWitness:
        forms, size = [*map(normal_form, self._data)], len(self.taps)
        taps = list(map(PrototypeTap, forms[:size], forms[size : 2 * size], self._angles))
        return ModulatedWitness(self.layout, taps, forms[2 * size :])

    @property
    def expands_quickly(self) -> bool:
        is_short = self.bands * len(self.taps) <= _QUICK_TAPS
        return is_short and field_degree(self._data) <= _QUICK_DEGREE

    def guarded_rows(self) -> Sequence[Filter]:
        """One formula gives every row, so a spread of them shows if it is evaluated rightly."""
        if self.bands <= _MOST_GUARDED_ROWS:
            return self.filters
        step = self.bands // _MOST_GUARDED_ROWS + 1
        indices = {0, 1, *range(self.bands - 1, 0, -step)}
        return [self._filter(index) for index in sorted(indices)]

    def _filter(self, index: int) -> Filter:
        angles, size = self._angles, len(self.taps)
        row = derive(_row, self._data, self.layout, index, angles, size=size, cost=Cost(size, 16))
        return Filter(row, 0, self.bands)

    def _scaling(self) -> Filter:
        return self._filter(0)

    def _wavelets(self) -> Sequence[Filter]:
        return [self._filter(index) for index in range(1, self.bands)]

    @property
    def facts(self) -> Facts:
        return Facts(orthogonal=True)

    def check_work(self, bits: int) -> None:
        limits.check_taps(self.name, self.bands * len(self.taps))
        limits.check_output(self.bands * len(self.taps), bits)

    def prototype(self) -> Filter:
        """p(n) = sqrt(2) (x cos T + y sin T), from the x, y and T of each tap."""

        def cosine(angle: int) -> Algebraic:
            return from_exact(radicals.sqrt(2) * radicals.cosine(fmpq(angle, 4 * self.bands)))

        taps = [cosine(t) * x + cosine(t - 2 * self.bands) * y for x, y, t in self.taps]
        return Filter(taps, 0, self.bands)

    def stages(self) -> tuple[Rows, list[Stage], int]:
        from mwave_exact.families.modulated import stages

        cost = Cost(self.bands * len(self.taps), 16)
        at_one = derive(
            _block_sums, self._data, self.layout, self._angles, size=self.bands**2, cost=cost
        )
        haar = tuple(map(tuple, linear.chunks(at_one, self.bands)))
        return haar, stages.of_prototype(self.layout, self.taps, self.prototype()), 0

    def alternatives(self) -> Iterator[str]:
        return iter(self.siblings)

    def steps(self) -> list[Step]:
        from mwave_exact.families.modulated import cosine_steps

        return cosine_steps.steps(self, self.witness(), self.prototype(), len(self.siblings))

    def written_tap(self, row: int, index: int, factor: Algebraic, writer: Writer) -> str | None:
        from mwave_exact.families.modulated import products

        tap = self.taps[index]
        return products.written(self.layout, tap, row, index, normal_form(factor), writer)

    def definition(self) -> list[str]:
        return [
            f"a[i,n] = p(n) cos(pi (2i+1)(n - {fmpq(self.layout.alpha, 2)})/{2 * self.bands})",
            "p = the prototype, from power-complementary lattices; see `mwave explain`",
        ]


def layout_of(bands: object, kind: object) -> Layout:
    if type(kind) is not int or kind not in (1, 2):
        raise InputError(f"the type of a cosine bank is 1 or 2, got {quoted(kind)}; use one")
    return Layout(limits.check_bands(bands), kind)


def _name(layout: Layout, moments: int) -> str:
    name = f"cosine:{layout.bands},{moments}"
    return f"{name},type=2" if layout.kind == 2 else name


def design(layout: Layout, moments: object, solution: object, stages: object) -> CosineBank:
    """That solution, counted from 1, of the conditions for so many vanishing moments."""
    moments = limits.check_moments(moments)
    index = whole_number(solution, "the number of a solution", 1, _MOST_SOLUTIONS)
    name = _name(layout, moments)
    if moments == 1:
        if stages not in (None, 1):
            raise InputError(
                f"with K = 1 and stages={quoted(stages)} the solutions form a family; choose "
                "one by its lattice angles"
            )
        _require_solution(name, index, 1)
        taps = layout.prototype([lattice.closed([])] * layout.lattices, 1, 0)
        return CosineBank(name, layout, taps, moments=1)

    from mwave_exact.families.modulated import cosine_regular

    if stages is not None:
        stages = whole_number(stages, "the number of stages", 1, limits.MAX_COSINE_STAGES)
        name += f",stages={stages}"
    found = cosine_regular.designs(layout, moments, stages)
    _require_solution(name, index, len(found))
    names = [f"{name},solution={k + 1}" for k in range(len(found))]
    chosen = found[index - 1]
    return CosineBank(names[index - 1], layout, chosen.prototype, chosen.cosines, moments, names)


def _require_solution(name: str, index: int, count: int) -> None:
    if index > count:
        raise InputError(
            f"{name} has the real solutions 1 to {count}, got solution={index}; ask for one of them"
        )


def middle_block(layout: Layout, middle: object, stages: int) -> int:
    """The block of the unpaired middle tap, as a user chose it or else the central one."""
    if middle is None:
        return stages // 2
    if not layout.has_middle or middle not in range(stages):
        allowed = f"0 to {stages - 1}" if layout.has_middle else "absent, as M - type is odd"
        raise InputError(f"middle must be {allowed}, got {quoted(middle)}; leave it out")
    return whole_number(middle, "middle", 0, stages)


def name_with_angles(layout: Layout) -> str:
    return _name(layout, 1) + GIVEN_ANGLES


def from_lattices(
    layout: Layout, free: Sequence[Sequence[lattice.Direction]], middle: object, name: str = ""
) -> CosineBank:
    """The bank whose lattices have these angles, and one more each that makes it a tight frame."""
    stages = 1 + max(map(len, free), default=0)
    block = middle_block(layout, middle, stages)
    if stages > 1:
        numbers = [x for directions in free for pair in directions for x in pair]
        degree = field_degree(map(from_exact, [*numbers, radicals.cos_pi(1, 2 * layout.bands)]))
        limits.check_degree(degree, limits.MAX_LATTICE_DEGREE, "a bank with these angles")
    taps = layout.prototype([lattice.closed(directions) for directions in free], stages, block)
    return CosineBank(name or name_with_angles(layout), layout, taps)


def listed_lattices(layout: Layout, listed: Any) -> list[list[Any]]:
    """A user's angles or tangents, still unread, if there is a list for each lattice."""
    lattices = given.listed(listed, "the lattices", limits.MAX_BANDS, least=0)
    if len(lattices) != layout.lattices:
        raise InputError(
            f"M = {layout.bands} of type {layout.kind} has {layout.lattices} lattices, got angles "
            f"for {len(lattices)}; give one list for each, without its last angle"
        )
    most = limits.MAX_LATTICE_ANGLES
    return [given.listed(items, "a lattice's angles", most, least=0) for items in lattices]


def read_lattices(layout: Layout, listed: Any, are_tangents: bool) -> list[list[lattice.Direction]]:
    """A user's angles or tangents, as the free directions of each lattice."""
    lattices = listed_lattices(layout, listed)
    return [[direction(item, are_tangents) for item in items] for items in lattices]


def direction(item: object, is_tangent: bool) -> lattice.Direction:
    return _of_tangent(item) if is_tangent else direction_of_angle(item)


def _of_tangent(tangent: object) -> lattice.Direction:
    return (ZERO, ONE) if tangent is None else (ONE, normal_form(Algebraic(tangent)))


def direction_of_angle(angle: object) -> lattice.Direction:
    """A vector along an angle such as "3*pi/10" or "atan(1/2)"."""
    from mwave_exact.algebra.fields.parsing import parse_angle

    text = str(angle).strip()
    if text.startswith("atan(") and text.endswith(")"):
        return _of_tangent(text[5:-1])
    turn = parse_angle(text)
    # (1 + cos 2t, sin 2t) points along t, in a smaller field.
    return (ZERO, ONE) if turn.q == 2 else (1 + radicals.cosine(2 * turn), radicals.sine(2 * turn))


def lattice_tangents(layout: Layout, prototype: Filter) -> list[list[Algebraic | None]]:
    """For each lattice of a prototype, the tangents of its angles. None is a right angle."""
    bands, found = layout.bands, []
    (taps,) = padded([prototype], 2 * bands)
    for index in range(layout.lattices):
        own, partner = taps[index::bands], taps[layout.alpha - index :: bands]
        # A lattice may have fewer stages than the longest.
        while len(own) > 2 and not any([*own[-2:], *partner[-2:]]):
            del own[-2:], partner[-2:]
        even, odd = own[::2], own[1::2]
        if own != partner[::-1] or not any(own) or any(lattice.defects(even, odd)):
            raise InputError(
                f"taps {index} mod {bands} of a prototype must be power complementary, and mirror "
                f"taps {layout.alpha - index} mod {bands}, but do not; check M and the type"
            )
        found.append([None if t is None else Algebraic(t) for t in lattice.tangents(even, odd)])
    return found


def split_angles(text: str) -> list[list[str]]:
    """The angles of each lattice, as a name lists them."""
    return [part.split(":") if part else [] for part in text.split("_")]


def angles_name(layout: Layout, angles: str, middle: int | None) -> str:
    name = f"{_name(layout, 1)},angles={angles}"
    return name if middle is None else f"{name},middle={middle}"


def _from_name(bands: str, moments: str, **options: str) -> CosineBank:
    angles = options.pop("angles", None)
    numbers = {key: integer(text, key) for key, text in options.items()}
    layout = layout_of(integer(bands, "M"), numbers.pop("type", 1))
    listed = None if angles is None else split_angles(angles)
    bank = build(layout, integer(moments, "K"), listed, None, **numbers)
    if angles is None:
        return bank
    return bank.renamed(angles_name(layout, angles, numbers.get("middle")))


def build(
    layout: Layout,
    moments: object,
    angles: Any,
    tangents: Any,
    solution: object = 1,
    stages: object = None,
    middle: object = None,
) -> CosineBank:
    """The bank for a user's arguments: from lattices if any are given, else by its moments."""
    if angles is None and tangents is None and middle is None:
        return design(layout, moments, solution, stages)
    check_lattice_request(moments, angles, tangents, solution, stages)
    free = read_lattices(layout, tangents if angles is None else angles, angles is None)
    return from_lattices(layout, free, middle)


def check_lattice_request(
    moments: object, angles: Any, tangents: Any, solution: object, stages: object
) -> None:
    if (angles is None) == (tangents is None) or (moments, solution, stages) != (1, 1, None):
        raise InputError(
            "a bank from lattices takes either angles or tangents, with K = 1 and without "
            "solution or stages, and only such a bank takes middle; leave the others out"
        )


def _has_symmetric_prototype(layout: Layout, taps: Sequence[float]) -> bool:
    """Roughly, and for half the taps. It spares a search the cost of solving for a design."""
    waves = [
        math.cos(math.pi * (2 * n - layout.alpha) / (4 * layout.bands)) for n in range(len(taps))
    ]
    noise = _ABSOLUTE_ASYMMETRY * max(map(abs, taps))
    agreeing = 0
    for tap, mirror, wave, mirror_wave in zip(taps, taps[::-1], waves, waves[::-1]):
        # The prototype is tap/wave. Cross-multiplying avoids the zeros of the waves.
        left, right = tap * mirror_wave, mirror * wave
        if abs(left - right) < _RELATIVE_ASYMMETRY * (abs(left) + abs(right)) + noise:
            agreeing += 1
    return 2 * agreeing >= len(taps)


def lookalikes(query: Query, thorough: bool) -> Iterator[Lookalike]:
    """The banks of the table's length: that of one stage, or if thorough the solved ones."""
    # A bank of J stages has 2MJ taps, or one fewer if it is of Type 2.
    kind = 1 + len(query.taps) % 2
    bands_times_stages = (len(query.taps) + 1) // 2
    if not thorough:
        if query.allows(bands_times_stages) and bands_times_stages <= _MOST_BANDS_SOUGHT:
            yield _lookalike(design(Layout(bands_times_stages, kind), 1, 1, None))
        return
    for bands in range(2, limits.MAX_REGULAR_COSINE_BANDS + 1):
        layout = Layout(bands, kind)
        stages, rest = divmod(bands_times_stages, bands)
        if rest or not query.allows(bands) or not 1 < stages <= limits.MAX_COSINE_STAGES:
            continue
        if any(_has_symmetric_prototype(layout, row) for row in (query.taps, query.taps[::-1])):
            yield from map(_lookalike, _solved_with_stages(layout, stages))


def _solved_with_stages(layout: Layout, stages: int) -> Iterator[CosineBank]:
    """K moments take K stages. With more than two bands they may take one more."""
    from mwave_exact.families.modulated.cosine_regular import designs

    fewest = stages if layout.bands == 2 else max(stages - 1, 2)
    for moments in range(fewest, min(stages, limits.MAX_COSINE_MOMENTS) + 1):
        with contextlib.suppress(MWaveError):
            for index, found in enumerate(designs(layout, moments, None), 1):
                if found.stages == stages:
                    yield design(layout, moments, index, None)


def _lookalike(bank: CosineBank) -> Lookalike:
    return Lookalike(bank.scaling.taps, bank.bands, [bank.name], orthogonal=True)


NAMES = (
    Family(
        "cosine",
        ("M", "K"),
        {
            "type": "1 (default) or 2",
            "solution": "which real solution, from 1 (default), by increasing taps",
            "stages": "lattice stages (default: the fewest that have a solution)",
            "angles": "for K = 1, free lattice angles, as pi/5:atan(1/2)_pi/3:0",
            "middle": "with angles, the block of the unpaired middle tap",
        },
        "a cosine-modulated tight frame with M bands and K vanishing moments",
        (
            "cosine:4,1",
            "cosine:5,1,type=2",
            "cosine:2,2",
            "cosine:2,3,solution=3",
            "cosine:3,2",
            "cosine:5,1,angles=_-3pi/10",
        ),
        _from_name,
    ),
)
