"""The witness of a coiflet: a box that holds exactly one solution of its equations.

With c = (2 + z + 1/z)/4 and s = 1 - c, the filter is 2 c^K (P(s) + s^K f(z)), where P is the first
K terms of (1 - s)^-K and f has 2K unknown coefficients. Whatever f is, the orthogonality defect
vanishes to order 2K at z = 1, so once it is 0 at the lags 2K, ..., 6K-2 it is 0 at all.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from flint import arb, fmpq, fmpq_poly, fmpz

from mwave_exact import limits, pickling
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields.linear import Matrix
from mwave_exact.algebra.polynomial import Scalar
from mwave_exact.algebra.precision import dyadic, working_precision
from mwave_exact.algebra.solvers import krawczyk
from mwave_exact.errors import InputError
from mwave_exact.proofs import encoding, identities
from mwave_exact.proofs.factored import Witness
from mwave_exact.proofs.outcome import REFUTED, UNDECIDED, Outcome


class Ansatz(NamedTuple):
    """taps = base + bump * f, from the index -2K."""

    base: list[fmpq]
    bump: list[fmpq]

    @classmethod
    def of_order(cls, order: int) -> Ansatz:
        # These are zc and zs, so each power of them brings a shift.
        c, s = fmpq_poly([1, 2, 1], 4), fmpq_poly([-1, 2, -1], 4)
        p = fmpq_poly([])
        for k in range(order):
            p += math.comb(order - 1 + k, k) * (s**k).left_shift(order - k)
        base, bump = 2 * c**order * p, 2 * (c * s) ** order
        return cls(base.coeffs(), bump.coeffs())

    def taps(self, unknowns: Sequence[Scalar]) -> list[Scalar]:
        return poly.add(self.base, poly.multiply(self.bump, unknowns))

    def residuals(self, unknowns: Sequence[Scalar]) -> list[Scalar]:
        """The autocorrelation of the taps at the lags 2K, 2K+2, ..., 6K-2."""
        taps = self.taps(unknowns)
        lag_zero = len(taps) - 1
        return poly.multiply(taps, taps[::-1])[lag_zero + len(unknowns) :: 2]

    def equations(self, unknowns: Sequence[arb]) -> tuple[Sequence[arb], Matrix]:
        """The residuals and their Jacobian."""
        count = len(unknowns)
        lags = range(count, 3 * count, 2)
        slopes = identities.correlation_slopes(self.taps(unknowns), self.bump, count, lags)
        return self.residuals(unknowns), slopes


def lost_bits(order: int) -> int:
    """What a Newton step costs in accuracy, with some to spare."""
    return 14 * order + 32


def grid_bits(order: int) -> int:
    """Of a grid that is fine enough for Krawczyk's test."""
    return lost_bits(order) + 32


@dataclass(frozen=True)
class CoifletWitness(Witness, pickling.ByState):
    """The box of the unknowns that are within 2^-bits of centre 2^-bits."""

    centre: tuple[fmpz, ...]
    bits: int

    @property
    def order(self) -> int:
        return len(self.centre) // 2

    @property
    def moments(self) -> int:
        return 2 * self.order

    def widened(self, bits: int) -> CoifletWitness:
        """A box on the grid of 2^-bits that holds this one, unless this one is as coarse."""
        if self.bits <= bits:
            return self
        step = fmpz(1) << (self.bits - bits)
        nearest = tuple((2 * n + step) // (2 * step) for n in self.centre)
        return CoifletWitness(nearest, bits)

    def balls(self) -> list[arb]:
        with working_precision(self.bits + max(n.bit_length() for n in self.centre) + 64):
            unit = arb(0, dyadic(1, -self.bits))
            return [dyadic(n, -self.bits) + unit for n in self.centre]

    def fault(self) -> Outcome | None:
        order = self.order
        ansatz = Ansatz.of_order(order)
        base, bump = fmpq_poly(ansatz.base), fmpq_poly(ansatz.bump)
        # Whatever f is, a(z) - 2 must vanish to order 2K at 1, and a(z) to that order at -1.
        base_minus_two = base - fmpq_poly([2]).left_shift(2 * order)
        for polynomial, zero in ((base_minus_two, 1), (base, -1)):
            divisor = fmpq_poly([-zero, 1]) ** (2 * order)
            if polynomial % divisor or bump % divisor:
                return Outcome(REFUTED, f"the ansatz lacks a zero of order {2 * order} at {zero}")
        box = self.balls()
        with working_precision(self.bits + 2 * grid_bits(order)):
            if not krawczyk.isolates(ansatz.equations, box):
                return Outcome(UNDECIDED, "Krawczyk's test does not isolate a solution in the box")
            p_at_one = math.comb(2 * order - 1, order)
            if (p_at_one + poly.evaluate(box, -1)).contains(0):
                return Outcome(UNDECIDED, "the box does not rule out a further vanishing moment")
        return None

    def record(self, encoder: encoding.Encoder) -> dict[str, Any]:
        return {"kind": "coiflet", "centre": [str(n) for n in self.centre], "bits": str(self.bits)}

    @classmethod
    def read(cls, record: Any, bands: int) -> CoifletWitness:
        """The inverse of `record`. The data have the right shape, and may yet have a fault."""
        listed = encoding.member(record, "centre", list)
        if bands != 2 or not listed or len(listed) % 2:
            raise InputError(
                f"a coiflet has 2 bands and 2K unknowns, got {bands} bands and {len(listed)} "
                "unknowns"
            )
        bits = encoding.integer(record, "bits", 0, limits.MAX_GRID_BITS)
        return cls(tuple(map(encoding.whole, listed)), bits)
