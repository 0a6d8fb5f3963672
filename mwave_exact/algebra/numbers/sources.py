"""Vectors of exact numbers with two views, each computed on demand and kept.

A source gives enclosures at any precision, and normal forms while its field is small enough.
Sources with the same definition are the same object, so identity settles many equalities.
"""

from __future__ import annotations

import math
import weakref
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

from flint import arb, fmpq, fmpz_poly

from mwave_exact import limits, pickling
from mwave_exact.algebra.fields import field
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.polynomial import ONE, ZERO, Scalar
from mwave_exact.algebra.precision import LOCK, working_precision

S = TypeVar("S", bound="Source")
_living: weakref.WeakValueDictionary[object, Any] = weakref.WeakValueDictionary()


@pickling.by_fields
class Value(NamedTuple):
    """offset + scale * source[position], or just the offset where there is no source."""

    offset: Exact
    scale: Exact = ZERO
    source: Source | None = None
    position: int = 0

    def enclosure(self, bits: int) -> arb:
        """A ball around the value, worked at about `bits` bits. Cancellation may leave fewer."""
        if self.source is None:
            return field.enclose(self.offset, bits)
        ball = self.source.enclosures(bits)[self.position]
        if self.scale is ONE and self.offset is ZERO:
            return ball
        with working_precision(bits + 8):
            ball = ball * field.enclose(self.scale, bits + 8)
            return ball + field.enclose(self.offset, bits + 8) if self.offset else ball

    def normal_form(self) -> Exact:
        """The exact form. Raises LimitError if the source's field is too large."""
        if self.source is None:
            return self.offset
        return self.offset + self.scale * self.source.normal_forms()[self.position]


def fields_of(values: Iterable[Value]) -> dict[Hashable, int]:
    """The separate fields that the values draw on, each with a bound on its degree."""
    values = list(values)
    known = field.support(*(v.offset for v in values), *(v.scale for v in values))
    found: dict[Hashable, int] = {g: g.degree for g in known}
    for source in {v.source for v in values if v.source}:
        found |= source.fields
    return found


def degree_of(fields: dict[Hashable, int]) -> int:
    """A bound on the degree of the joint field. Cosines merge into a single generator."""
    cosines = {g for g in fields if isinstance(g, field.Generator) and g.cosine}
    degree = math.prod(d for key, d in fields.items() if key not in cosines)
    merged = math.lcm(*(g.cosine for g in cosines))
    separate = math.prod(g.degree for g in cosines)
    if merged >= field.LARGEST_COMMON_COSINE:
        return degree * separate
    return degree * min(field.cosine_degree(merged), separate)


class _Key:
    """A definition with its hash. Hashing an fmpq is slow, and fails while Python shuts down."""

    __slots__ = ("_hash", "_parts")

    def __init__(self, *parts: object) -> None:
        self._parts, self._hash = parts, hash(parts)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Key) and self._parts == other._parts


class _Enclosures(NamedTuple):
    """The best balls so far, and the precision that was asked of them."""

    bits: int
    balls: Sequence[arb]


class Source:
    """A vector of `size` numbers, computed from its `inputs`.

    Subclasses with entries give `_enclose` and `_solve`. All are built through `of`.
    """

    size: int
    inputs: tuple[Value, ...] = ()
    guard = 0  # Bits that one run is expected to lose.
    operations = 1  # Multiplications in one run, roughly.
    own_degree = 1  # The degree that this source adds to the field of its inputs.
    degree_limit = limits.MAX_FIELD_DEGREE
    fields: dict[Hashable, int]  # As `fields_of` gives them, with this source's own.
    parents: tuple[Source, ...]  # The sources of the inputs.
    degree: int  # A bound on the degree of the field of the entries.
    depth: int  # The length of the longest chain of sources that ends here.
    blocker: tuple[int, int] | None  # The degree and the limit that rule out normal forms.
    _definition: tuple[Hashable, ...]
    _enclosed: _Enclosures = _Enclosures(0, ())
    _forms: Sequence[Exact] | None = None

    @classmethod
    def of(cls: type[S], *definition: Hashable) -> S:
        """cls(*definition), or the living source that already has this definition."""
        key = _Key(cls, definition)
        with LOCK:
            source: S | None = _living.get(key)
            if source is None:
                source = cls(*definition)
                source._link(definition)
                _living[key] = source
            return source

    def _link(self, definition: tuple[Hashable, ...]) -> None:
        """Work out, from the inputs, what this source rests on and whether it can be solved."""
        self._definition = definition
        self.parents = tuple(dict.fromkeys(v.source for v in self.inputs if v.source))
        self.depth = 1 + max((p.depth for p in self.parents), default=0)
        self.fields = fields_of(self.inputs)
        if self.own_degree > 1:
            self.fields[object()] = self.own_degree  # A key that no other field has.
        self.degree = degree_of(self.fields)
        self.blocker = next((p.blocker for p in self.parents if p.blocker), None)
        if self.blocker is None and self.degree > self.degree_limit:
            self.blocker = self.degree, self.degree_limit

    def _enclose(self, inputs: list[arb], bits: int) -> Sequence[arb]:
        """Balls around the entries, from balls around the inputs. The precision is `bits`."""
        return ()

    def _solve(self, inputs: list[Exact]) -> Sequence[Exact]:
        """The normal forms of the entries, from those of the inputs."""
        return ()

    def annihilator(self, position: int) -> fmpz_poly | None:
        """A polynomial with that entry among its roots, if one comes cheaper than the form."""
        return None

    def enclosures(self, bits: int) -> Sequence[arb]:
        """Balls around the entries, worked at `bits` plus the guard. Parents are run first."""
        if self._enclosed.bits >= bits:
            return self._enclosed.balls
        # An explicit stack: a user's loop may chain more sources than Python may nest calls.
        stack = [(self, bits)]
        while stack:
            source, wanted = stack[-1]
            work = wanted + source.guard
            waiting = [(p, work) for p in source.parents if p._enclosed.bits < work]
            if waiting and source._enclosed.bits < wanted:
                stack += waiting
                continue
            stack.pop()
            with working_precision(work):
                if source._enclosed.bits < wanted:  # It may have been run while it waited.
                    balls = source._enclose([v.enclosure(work) for v in source.inputs], work)
                    source._enclosed = _Enclosures(wanted, balls)
        return self._enclosed.balls

    def normal_forms(self) -> Sequence[Exact]:
        """The exact entries, with unsolved ancestors solved first. A blocker raises LimitError."""
        if self._forms is None:
            if self.blocker:
                limits.check_degree(*self.blocker, "an exact form")
            for source in ancestry([self], lambda s: s._forms is None):
                source._forms = source._solve([v.normal_form() for v in source.inputs])
        assert self._forms is not None
        return self._forms

    @property
    def is_solved(self) -> bool:
        return self._forms is not None

    def __reduce__(self) -> tuple[Any, ...]:
        definition = pickling.with_stable_names((type(self), *self._definition))
        return pickling.call(restore_source, *definition)


def restore_source(kind: type[Source], *definition: Hashable) -> Source:
    return kind.of(*definition)


def ancestry(
    sources: Iterable[Source], wanted: Callable[[Source], bool] = lambda _: True
) -> list[Source]:
    """The wanted sources and what they rest on, each after its parents."""
    found: dict[Source, None] = {}
    stack = list(sources)
    while stack:
        source = stack.pop()
        if source not in found and wanted(source):
            found[source] = None
            stack += source.parents
    return sorted(found, key=lambda source: source.depth)


def estimated_seconds(values: Iterable[Value], bits: int) -> float:
    """The modelled time to enclose the values, from cold."""
    needed = {v.source: bits for v in values if v.source}
    seconds = 0.0
    # Children first: each adds its guard to the precision that it needs of its parents.
    for source in reversed(ancestry(needed)):
        work = needed[source] + source.guard
        seconds += limits.estimated_seconds(source.operations, work)
        for parent in source.parents:
            needed[parent] = max(needed.get(parent, 0), work)
    return seconds


@pickling.by_fields
class Cost(NamedTuple):
    """What a run of a derived vector is expected to take. It never affects a result."""

    operations: int = 1
    guard: int = 0
    degree_limit: int = limits.MAX_FIELD_DEGREE


class Derived(Source):
    """function(inputs, *parameters), run on balls for one view and on forms for the other."""

    def __init__(
        self,
        function: Callable[..., Sequence[Scalar]],
        inputs: tuple[Value, ...],
        parameters: tuple[Hashable, ...],
        size: int,
        cost: Cost,
    ) -> None:
        self._function, self._parameters = function, parameters
        self.inputs, self.size = inputs, size
        self.operations, self.guard, self.degree_limit = cost

    def _enclose(self, inputs: list[arb], bits: int) -> Sequence[arb]:
        # A parent may hold far more bits, which slow each product. A unary plus rounds them off.
        results = self._function([+x for x in inputs], *self._parameters)
        return [x if type(x) is arb else arb(x) for x in results]

    def _solve(self, inputs: list[Exact]) -> Sequence[Exact]:
        results = self._function(inputs, *self._parameters)
        return [x if isinstance(x, field.Element) else fmpq(x) for x in results]
