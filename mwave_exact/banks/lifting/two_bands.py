"""Lifting steps of two bands: a search among the ways to divide, and its replay on exact taps.

The search runs on balls and only proposes a path. The weights are then defined by replaying that
path, which needs no test for zero, and so works in a field of any degree.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from flint import arb, fmpq

from mwave_exact import limits, progress
from mwave_exact.algebra.fields import field
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.numbers.sources import Cost
from mwave_exact.algebra.polynomial import Scalar
from mwave_exact.algebra.precision import divided_up, doubling, working_precision
from mwave_exact.banks.lifting import euclid
from mwave_exact.banks.lifting.euclid import IsZero, size
from mwave_exact.banks.lifting.steps import (
    Add,
    LiftingStep,
    Scale,
    Shift,
    add_from,
    reweighted,
    weights_of,
)
from mwave_exact.errors import LimitError

_WIDEST_BEAM, _NARROWEST_BEAM = 300, 4
_SEARCH_EFFORT = 100_000  # The beam's width times the square of the length.
_BITS_PER_TAP = 8
_MOST_DOUBLINGS = 3
# A divisor's end terms must be known to this many bits.
_PIVOT_BITS = 40
# The search tells no larger weights apart, so that their squares are floats.
_HUGE_WEIGHT = 1e150

# If no plain path keeps its weights below this, one that opens with a step of a few halves may.
_SMALL_WEIGHT = 1.45
_OPENING_HALVES = (1, -1, 2, -2)

# For each step: the column that changes, how many terms a division cancels from its top, and for an
# opening step, which cancels none, its weight in halves.
Move = tuple[int, int, int]
Path = tuple[Move, ...]
Pair = tuple[Laurent, Laurent]
Spans = list[range]  # The powers in each entry of a row.


class _Start(NamedTuple):
    """Where each filter begins, and which of them Euclid's algorithm runs on."""

    starts: tuple[int, int]
    lengths: tuple[int, int]
    leading_row: int


class _Ending(NamedTuple):
    """What is left of the other row: the power of its monomial, and those of its other entry."""

    power: int
    others: tuple[int, int]  # As a range.


def _phases(taps: Sequence[Scalar], start: _Start, is_zero: IsZero | None = None) -> list[Pair]:
    split = start.lengths[0]
    filters = Laurent(taps[:split], start.starts[0]), Laurent(taps[split:], start.starts[1])
    rows = [(row.phase(0, 2), row.phase(1, 2)) for row in filters]
    return [(a.trimmed(is_zero), b.trimmed(is_zero)) for a, b in rows] if is_zero else rows


def _spans(pair: Pair) -> Spans:
    return [range(entry.start, entry.stop) for entry in pair]


def _with(pair: Pair, column: int, entry: Laurent) -> Pair:
    return (entry, pair[1]) if column == 0 else (pair[0], entry)


def _moved(pair: Pair, move: Move) -> euclid.Division:
    column, from_top, halves = move
    own, other = pair[column], pair[1 - column]
    if not halves:
        return euclid.divided(own, other, from_top)
    quotient = Laurent([fmpq(halves, 2)], own.start - other.start)
    return euclid.Division(quotient, own - quotient * other)


def _stages(
    rows: list[Pair], leading_row: int, path: Path, is_zero: IsZero | None = None
) -> Iterator[tuple[list[LiftingStep], list[Pair]]]:
    """The steps so far and the rows that they leave, at first and after each move of the path.

    `is_zero` trims each remainder.
    """
    leading, other = rows[leading_row], rows[1 - leading_row]
    steps: list[LiftingStep] = []
    yield steps, rows
    for move in path:
        column = move[0]
        quotient, remainder = _moved(leading, move)
        steps = [*steps, add_from(1 - column, column, quotient)]
        leading = _with(leading, column, remainder.trimmed(is_zero) if is_zero else remainder)
        other = _with(other, column, other[column] - quotient * other[1 - column])
        yield steps, [leading, other] if leading_row == 0 else [other, leading]


def _ended(rows: list[Pair], leading_row: int, ending: _Ending) -> list[LiftingStep]:
    """The last steps. The terms that the ending leaves out are 0, as `_ending` explains."""
    column = 0 if size(rows[leading_row][0]) else 1
    other = rows[1 - leading_row]
    monomial = Laurent([other[1 - column][ending.power]], ending.power)
    kept = Laurent(other[column].between(*ending.others), ending.others[0])
    triangle = [rows[leading_row], _with((kept, kept), 1 - column, monomial)]
    pivots = [(leading_row, column), (1 - leading_row, 1 - column)]
    return euclid.of_triangle(triangle if leading_row == 0 else triangle[::-1], pivots)


def _ending(steps: Sequence[LiftingStep], rows: list[Pair], start: _Start) -> _Ending:
    """From enclosed rows. The determinant is a monomial, so one term of its entry is not 0.

    The other filter is that term times its channel, plus s(z^2) times the leading filter. The end
    taps of the leading filter are not 0, so s can only reach as far as those two do.
    """
    lead = start.leading_row
    column = 0 if size(rows[lead][0]) else 1
    power, _ = max(rows[1 - lead][1 - column].items(), key=lambda term: abs(arb(term[1]).mid()))
    reach = [(0, 0), (1, 1)]  # The first and last sample that each channel holds.
    for step in steps:
        assert isinstance(step, Add)
        first, last = reach[step.terms[0].source]
        own_first, own_last = reach[step.channel]
        first, last = first + 2 * step.terms[0].offset, last + 2 * step.terms[-1].offset
        reach[step.channel] = min(first, own_first), max(last, own_last)

    def ends(row: int) -> tuple[int, int]:
        return start.starts[row], start.starts[row] + start.lengths[row] - 1

    first, last = (sample + 2 * power for sample in reach[1 - column])
    before = min(first, ends(1 - lead)[0]) - ends(lead)[0]
    after = max(last, ends(1 - lead)[1]) - ends(lead)[1]
    lead_power = rows[lead][column].start
    lowest, highest = divided_up(before, 2), after // 2
    return _Ending(power, (lead_power + lowest, lead_power + highest + 1))


def _magnitude(value: Scalar) -> float:
    return min(abs(float(arb(value))), _HUGE_WEIGHT)


class _Node(NamedTuple):
    largest: float  # Of the weights so far.
    path: Path
    pair: Pair

    @property
    def promise(self) -> tuple[float, float]:
        """Lower is better. The row's size will end as a scale, which should be near sqrt(2)."""
        norm = sum(_magnitude(c) ** 2 for entry in self.pair for c in entry) / 2
        imbalance = max(norm, 1 / norm) ** 0.5 if norm else float("inf")
        return max(self.largest, imbalance), imbalance


def _children(node: _Node, is_symmetric: bool, is_zero: IsZero | None) -> Iterator[_Node]:
    for column in (1, 0):
        dividend, divisor = node.pair[column], node.pair[1 - column]
        count = size(dividend) - size(divisor) + 1
        ends = divisor.coefficients[0], divisor.coefficients[-1]
        if count < 1 or any(arb(end).rel_accuracy_bits() < _PIVOT_BITS for end in ends):
            continue
        # A division by a monomial leaves no choice.
        evenly = size(divisor) == 1 or (is_symmetric and count % 2 == 0)
        for from_top in [count // 2] if evenly else sorted({0, 1, count // 2, count - 1, count}):
            yield _child(node, (column, from_top, 0), is_zero)


def _child(node: _Node, move: Move, is_zero: IsZero | None) -> _Node:
    quotient, remainder = _moved(node.pair, move)
    remainder = remainder.trimmed(is_zero) if is_zero else remainder
    largest = max(node.largest, *map(_magnitude, quotient))
    return _Node(largest, (*node.path, move), _with(node.pair, move[0], remainder))


def _paths(beam: list[_Node], is_symmetric: bool, is_zero: IsZero | None) -> list[Path]:
    """The best ways on from these nodes to one monomial that a beam search finds."""
    length = sum(map(size, beam[0].pair))
    width = max(min(_WIDEST_BEAM, _SEARCH_EFFORT // length**2), _NARROWEST_BEAM)
    finished = []
    while beam:
        finished += [node for node in beam if sorted(map(size, node.pair)) == [0, 1]]
        unfinished = [node for node in beam if all(map(size, node.pair))]
        children = [
            child for node in unfinished for child in _children(node, is_symmetric, is_zero)
        ]
        beam = sorted(children, key=lambda node: node.promise)[:width]
    return [node.path for node in sorted(finished, key=lambda node: node.promise)[:width]]


class _Plan(NamedTuple):
    rank: tuple[float, int]
    path: Path
    spans: Sequence[Spans]  # Of the leading row, at first and after each move.
    ending: _Ending


def _plans(balls: Sequence[arb], start: _Start, is_zero: IsZero | None) -> list[_Plan]:
    """The plain paths, and if their weights are large, those with an opening step too."""
    rows, lead = _phases(balls, start, is_zero), start.leading_row
    low = balls[: start.lengths[0]]
    is_symmetric = all(a.overlaps(b) for a, b in zip(low, reversed(low)))

    def plan(path: Path) -> _Plan:
        stages = list(_stages(rows, lead, path, is_zero))
        spans = [_spans(left[lead]) for _, left in stages]
        steps, left = stages[-1]
        ending = _ending(steps, left, start)
        return _Plan(_rank([*steps, *_ended(left, lead, ending)]), path, spans, ending)

    root = _Node(0, (), rows[lead])
    plans = [*map(plan, _paths([root], is_symmetric and len(low) % 2 == 1, is_zero))]
    may_open = not is_symmetric and size(root.pair[0]) == size(root.pair[1])
    if may_open and all(found.rank[0] > _SMALL_WEIGHT for found in plans):
        moves = [(column, 0, halves) for column in (0, 1) for halves in _OPENING_HALVES]
        plans += map(plan, _paths([_child(root, move, is_zero) for move in moves], False, is_zero))
    return plans


def _first_bits(taps: Sequence[Algebraic]) -> int:
    return 256 + _BITS_PER_TAP * len(taps)


def _may_be_zero(ball: Scalar) -> bool:
    return bool(arb(ball).contains(0))


def _best_plans(taps: Sequence[Algebraic], start: _Start, may_trim: bool) -> Iterator[_Plan]:
    """The best at each precision that gives one, until a `LimitError`.

    With `may_trim`, a ball around 0 is taken for 0, which an exact replay must bear out.
    """
    progress.announce("searching for small lifting weights")
    first_bits = _first_bits(taps)
    most_bits = first_bits << _MOST_DOUBLINGS
    if may_trim:
        most_bits = max(most_bits, limits.MAX_SEPARATION_BITS)
    for bits in doubling(first_bits, most_bits):
        with working_precision(bits):
            balls = [number.enclosure(tap, bits) for tap in taps]
            plans = _plans(balls, start, _may_be_zero if may_trim else None)
        if plans:
            yield min(plans, key=lambda plan: plan.rank)
    raise LimitError(
        "lifting these filters meets a divisor that may be 0, in a field too large to tell; "
        "ask for a lower order"
    )


def _exact_steps(taps: Sequence[Algebraic], start: _Start, plan: _Plan) -> list[LiftingStep] | None:
    """The plan on normal forms, or None if the search took a small number for 0."""
    rows = _phases([number.normal_form(tap) for tap in taps], start, field.is_zero)
    lead = start.leading_row
    # A move is made only once the stage before it is as planned.
    for stage, spans in zip(_stages(rows, lead, plan.path, field.is_zero), plan.spans):
        steps, left = stage
        if _spans(left[lead]) != spans:
            return None
    return steps + _ended(left, lead, plan.ending)


def _rank(steps: Sequence[LiftingStep]) -> tuple[float, int]:
    """The largest weight, with scales at unit energy, and then the number of shifts."""
    scales = [_magnitude(s.weight) / 2**0.5 for s in steps if isinstance(s, Scale)]
    weights = [_magnitude(w) for w in weights_of(s for s in steps if isinstance(s, Add))]
    shifts = sum(isinstance(step, Shift) and step.offset != 0 for step in steps)
    return round(max([*scales, *weights]), 9), shifts


def _replayed(
    taps: Sequence[Scalar], start: _Start, path: Path, ending: _Ending
) -> list[LiftingStep]:
    *_, (steps, rows) = _stages(_phases(taps, start), start.leading_row, path)
    return steps + _ended(rows, start.leading_row, ending)


def _weights(
    taps: list[Scalar], start: tuple[Any, ...], path: Path, ending: tuple[Any, ...]
) -> list[Scalar]:
    """The recipe of the weights as derived numbers."""
    return list(weights_of(_replayed(taps, _Start(*start), path, _Ending(*ending))))


def steps_of(filters: Sequence[Laurent], is_exact: bool) -> list[LiftingStep]:
    """The steps of two filters of `Algebraic`s without zeros at their ends, which must have duals.

    The weights are normal forms if `is_exact`, and otherwise `Algebraic`s that are not worked out.
    """
    low, high = filters
    # Starting from the shorter filter keeps the long step last, where it shares the symmetry.
    leading_row = 0 if size(low) < size(high) or size(low) == size(high) > 2 else 1
    start = _Start((low.start, high.start), (size(low), size(high)), leading_row)
    taps = [*low, *high]
    plans = _best_plans(taps, start, may_trim=is_exact)
    if is_exact:
        return next(filter(None, (_exact_steps(taps, start, plan) for plan in plans)))
    _, path, _, ending = next(plans)
    bits = _first_bits(taps)
    with working_precision(bits):
        shape = _replayed([number.enclosure(tap, bits) for tap in taps], start, path, ending)
    cost = Cost(len(taps) ** 2, _BITS_PER_TAP * len(taps) // 2, limits.MAX_DIVISION_DEGREE)
    count = len(list(weights_of(shape)))
    weights = iter(
        number.derive(_weights, taps, tuple(start), path, tuple(ending), size=count, cost=cost)
    )
    return reweighted(shape, lambda _: next(weights))
