"""Daubechies' coiflets: 6K taps, and 2K vanishing moments for the wavelet and, but one, for phi.

Of the solutions of their equations, `coifK` is the one that Newton's method reaches from f = 0.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from flint import arb, fmpz

from mwave_exact import limits, progress
from mwave_exact.algebra.fields import field, isolation
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.sources import Source
from mwave_exact.algebra.precision import doubling, dyadic, working_precision
from mwave_exact.algebra.solvers import krawczyk
from mwave_exact.banks.bank import CompletedBank, Facts
from mwave_exact.banks.derivation import Step
from mwave_exact.banks.filter import Filter
from mwave_exact.caching import cached_property
from mwave_exact.errors import LimitError, counted, whole_number
from mwave_exact.families.family import Alias, Lookalike, Query, integer
from mwave_exact.proofs.coiflet import Ansatz, CoifletWitness, grid_bits, lost_bits
from mwave_exact.proofs.factored import WitnessedBank

LAST_SOLVED_ORDER = 3  # Up to here the equations are also solved exactly.
_LAST_QUICK_ORDER = 2
_CONDITION_BITS_PER_ORDER = 3  # Of the Jacobian, on the way from f = 0. Measured: 2.5.


class _CoifletTaps(Source):
    degree_limit = 2**LAST_SOLVED_ORDER

    def __init__(self, order: int, box: CoifletWitness | None = None) -> None:
        """The solution in the box, or without one the solution that `coifK` names."""
        self._order, self._box, self.size = order, box, 6 * order
        self.own_degree = (2 if order <= LAST_SOLVED_ORDER else 4) ** order  # Bezout's bound.
        self.guard = max(lost_bits(order), box.bits if box else 0)
        self.operations = 40 * order**3

    @cached_property
    def solution(self) -> krawczyk.Solution:
        progress.announce(f"solving {2 * self._order} quadratic equations")
        equations = Ansatz.of_order(self._order).equations
        if self._box is None:
            origin, condition = [0] * (2 * self._order), _CONDITION_BITS_PER_ORDER * self._order
            return krawczyk.Solution(equations, origin, self.guard, condition)
        start: list[Any] = [dyadic(n, -self._box.bits) for n in self._box.centre]
        solution = krawczyk.Solution(equations, start, self.guard)
        if not solution.lies_in(self._box.balls(), self._box.bits):
            raise LimitError("Newton's method leaves the coiflet's box; give a finer one")
        return solution

    def grid_point(self, bits: int) -> list[fmpz]:
        """The unknowns, each rounded to the nearest multiple of 2^-bits."""
        for work in doubling(bits + 32, bits + limits.MAX_SEPARATION_BITS):
            with working_precision(work + self.guard):
                found = isolation.grid_point(self.solution.enclosures(work), bits)
            if found is not None:
                return found
        raise LimitError(f"a solution lies midway between multiples of 2^-{bits}")

    def _enclose(self, inputs: list[arb], bits: int) -> Sequence[arb]:
        return Ansatz.of_order(self._order).taps(self.solution.enclosures(bits))

    def _solve(self, inputs: list[Exact]) -> Sequence[Exact]:
        """Of all real solutions of the equations, the one that the enclosures leave."""
        from mwave_exact.algebra.solvers.systems import System

        ansatz, system = Ansatz.of_order(self._order), System(2 * self._order)
        equations = ansatz.residuals(system.unknowns)
        found = system.solve(equations, ansatz.taps(system.unknowns)).real
        for bits in doubling():
            found = [taps for taps in found if self._may_be(taps, bits)]
            if len(found) < 2:
                break
        return found[0]

    def _may_be(self, taps: Sequence[Exact], bits: int) -> bool:
        pairs = zip(taps, self.enclosures(bits))
        return all(field.enclose(tap, bits).overlaps(ball) for tap, ball in pairs)


class CoifletBank(CompletedBank, WitnessedBank):
    bands = 2
    haar = "dct"
    # Where Newton's method starts, for a derivation and for plain text.
    _start_in_math, _start_in_words = "$f = 0$", "0"

    def __init__(self, order: object) -> None:
        self.order = whole_number(order, "the order of a coiflet", 1, limits.MAX_COIFLET_ORDER)
        self.name, self.moments, self.overlap = f"coif{self.order}", 2 * self.order, 3 * self.order

    @cached_property
    def _taps(self) -> _CoifletTaps:
        return _CoifletTaps.of(self.order)

    def _scaling(self) -> Filter:
        return Filter(number.entries(self._taps), -2 * self.order, 2)

    @property
    def facts(self) -> Facts:
        return Facts(orthogonal=True, order=2 * self.order, centred=2 * self.order)

    @property
    def expands_quickly(self) -> bool:
        return self.order <= _LAST_QUICK_ORDER

    def lies_in(self, box: CoifletWitness) -> bool:
        return self._taps.solution.lies_in(box.balls(), box.bits)

    def witness(self) -> CoifletWitness:
        bits = grid_bits(self.order)
        return CoifletWitness(tuple(self._taps.grid_point(bits)), bits)

    def _scaling_steps(self) -> list[Step]:
        from mwave_exact.families.orthogonal import coiflet_steps

        return coiflet_steps.steps(self.order, self.scaling, self._start_in_math)

    def definition(self) -> list[str]:
        k = self.order
        return [
            f"sum_k a[0,k] z^k = 2 c^{k} (P(s) + s^{k} f(z)), c = (2 + z + 1/z)/4, s = 1 - c",
            f"P = the first {counted(k, 'term')} of (1 - s)^-{k}",
            f"f = the polynomial of degree {2 * k - 1} that makes row 0 orthogonal to its shifts, "
            f"reached by Newton's method from {self._start_in_words} "
            "and isolated by Krawczyk's test",
        ]


class BoxedCoiflet(CoifletBank):
    """A solution of the same equations that `coifK` does not name. The box must isolate it."""

    _start_in_math = _start_in_words = "the centre of the saved box"

    def __init__(self, box: CoifletWitness) -> None:
        super().__init__(box.order)
        self.name, self._box = f"another coiflet of order {self.order}", box

    @cached_property
    def _taps(self) -> _CoifletTaps:
        return _CoifletTaps.of(self.order, self._box)

    def witness(self) -> CoifletWitness:
        return self._box


def lookalikes(query: Query, thorough: bool) -> Iterator[Lookalike]:
    """The coiflet of the table's length, if there is one."""
    order, rest = divmod(len(query.taps), 6)
    if not thorough and not rest and order <= limits.MAX_COIFLET_ORDER and query.allows(2):
        bank = CoifletBank(order)
        yield Lookalike(bank.scaling.taps, 2, [bank.name], True)


NAMES = (
    Alias(
        "coifK",
        "coif([0-9]+)",
        "the coiflet with 2K vanishing moments",
        ("coif1", "coif5"),
        lambda order: CoifletBank(integer(order, "K")),
    ),
)
