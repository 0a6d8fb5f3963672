"""An orthogonal bank whose scaling filter is the one solution of its equations within a box."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import arb

from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.numbers.sources import Source
from mwave_exact.algebra.polynomial import ZERO
from mwave_exact.algebra.solvers import krawczyk
from mwave_exact.banks.bank import CompletedBank, Facts
from mwave_exact.banks.derivation import Numbers, Step
from mwave_exact.banks.filter import Filter, aligned
from mwave_exact.banks.haar import Haar
from mwave_exact.caching import cached_property
from mwave_exact.errors import LimitError, counted, plural
from mwave_exact.proofs.boxed import Box, BoxWitness, bump
from mwave_exact.proofs.factored import WitnessedBank

IN_A_BOX = "filter in a box"


class _BoxedTaps(Source):
    degree_limit = 1  # They have enclosures alone.

    def __init__(self, box: Box) -> None:
        self._box, self.size = box, box.length
        self.own_degree = 2 ** len(box.unknowns)  # Bezout's bound.
        self.guard = box.bits
        self.operations = 8 * len(box.unknowns) ** 3

    @cached_property
    def solution(self) -> krawczyk.Solution:
        sides = self._box.balls()
        start: list[Any] = [side.mid() for side in sides]
        solution = krawczyk.Solution(self._box.equations, start, self.guard)
        if not solution.lies_in(sides, self._box.bits):
            raise LimitError("Newton's method leaves the filter's box; give a finer one")
        return solution

    def _enclose(self, inputs: list[arb], bits: int) -> Sequence[arb]:
        q = self._box.q(self.solution.enclosures(bits))
        return poly.multiply(bump(self._box.bands, self._box.moments), q)


class BoxedBank(CompletedBank, WitnessedBank):
    def __init__(self, name: str, box: Box, start: int, haar: Haar) -> None:
        self.name, self.bands, self.moments = name, box.bands, box.moments
        self._box, self._start, self.haar = box, start, haar
        self.overlap = len(range(start - start % box.bands, start + box.length, box.bands))
        if self.overlap == box.moments:  # It is one of Heller's filters.
            self.block_degree = box.moments

    def _scaling(self) -> Filter:
        """A tap that no unknown reaches is given as the rational that it is."""
        box = self._box
        factor = bump(box.bands, box.moments)
        reached = {n + k for n in box.unknowns for k in range(len(factor))}
        fixed_parts = poly.multiply(factor, box.q([ZERO] * len(box.unknowns)))
        solved = number.entries(_BoxedTaps.of(box))
        taps = [solved[k] if k in reached else Algebraic(x) for k, x in enumerate(fixed_parts)]
        start, (padded,) = aligned([Filter(taps, self._start, self.bands)], self.bands)
        return Filter(padded, start, self.bands)

    @property
    def facts(self) -> Facts:
        return Facts(orthogonal=True, order=self._box.moments, padded=True)

    @property
    def expands_quickly(self) -> bool:
        return False

    def witness(self) -> BoxWitness:
        return BoxWitness(self._box, self._start, self.haar)

    def _scaling_steps(self) -> list[Step]:
        """The form of the filter, the equations that the box solves, and the taps."""
        box, count = self._box, len(self._box.unknowns)
        q = [arb(x) for x in box.q(_BoxedTaps.of(box).solution.enclosures(box.bits))]
        return [
            Step(
                "The form of the filter",
                f"Whatever $Q$ is, this filter gives the wavelets $N = {box.moments}$ vanishing "
                f"{plural('moment', box.moments)}. A search in floats proposed the "
                f"{counted(len(q), 'coefficient')} of $Q$.",
                [r"\sum_k a_{0,k} z^k = z^{k_0} (1 + z + \cdots + z^{M-1})^N Q(z)/M^{N-1}"],
            ),
            Step(
                "The equations",
                f"Orthogonality is {counted(count, 'quadratic equation')}, one for each shift. "
                "That many coefficients are left unknown, and the others are fixed as multiples of "
                f"$2^{{-{box.bits}}}$. Krawczyk's test shows that a box of that radius holds "
                "exactly one solution, which defines the filter.",
                [r"\sum_k a_{0,k} a_{0,k+Ml} = M \delta_l", Numbers("q_{#}", q)],
            ),
            Step(
                "The taps",
                "Put $Q$ into the form.",
                [Numbers("a_{0,#}", self.scaling.taps, self.scaling.start)],
            ),
        ]

    def definition(self) -> list[str]:
        box = self._box
        return [
            f"sum_k a[0,k] z^k = z^{self._start} ((1 - z^{self.bands})/(1 - z))^{box.moments} Q(z) "
            f"/ {self.bands}^{box.moments - 1}",
            f"Q = the one polynomial in the saved box, of radius 2^-{box.bits} in "
            f"{len(box.unknowns)} of its coefficients, that makes row 0 orthogonal to its shifts",
        ]
