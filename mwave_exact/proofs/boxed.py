"""The witness of any orthogonal scaling filter: a box that holds exactly one.

The filter is z^start B(z)^N Q(z)/M^(N-1), with B = 1 + z + ... + z^(M-1), so it has its moments
whatever Q is. Most coefficients of Q are exact dyadic numbers. The rest are unknowns, one for each
multiple of M at which the filter overlaps itself, and the equations are orthogonality itself.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import arb, fmpq, fmpq_poly, fmpz

from mwave_exact import limits, pickling
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields.linear import Matrix
from mwave_exact.algebra.polynomial import Scalar
from mwave_exact.algebra.precision import dyadic, working_precision
from mwave_exact.algebra.solvers import krawczyk
from mwave_exact.banks import haar
from mwave_exact.errors import InputError, whole_number
from mwave_exact.proofs import encoding, identities
from mwave_exact.proofs.factored import Witness
from mwave_exact.proofs.outcome import REFUTED, UNDECIDED, Outcome

_SPARE_BITS = 64


def bump(bands: int, moments: int) -> list[fmpq]:
    """B^N/M^(N-1): the taps are this times Q."""
    return list((fmpq_poly([1] * bands) ** moments / bands ** (moments - 1)).coeffs())


def orthogonality(
    factor: Sequence[fmpq], q: Sequence[Scalar], bands: int
) -> tuple[list[Scalar], list[list[Scalar]]]:
    """The defects of factor * q at the shifts 0, M, 2M, ..., and their slopes along each q[n]."""
    taps = poly.multiply(factor, q)
    defects = poly.multiply(taps, taps[::-1])[len(taps) - 1 :: bands]
    defects[0] -= bands
    shifts = range(0, len(taps), bands)
    return defects, identities.correlation_slopes(taps, factor, len(q), shifts)


@dataclass(frozen=True)
class Box(pickling.ByState):
    """Q is centre 2^-bits, but that its coefficients at the `unknowns` may be 2^-bits off."""

    bands: int
    moments: int
    centre: tuple[fmpz, ...]
    unknowns: tuple[int, ...]
    bits: int

    @property
    def length(self) -> int:
        """Of the filter."""
        return len(self.centre) + self.moments * (self.bands - 1)

    @property
    def working_bits(self) -> int:
        """Enough for Krawczyk's test on this grid."""
        return 2 * max(self.bits, *(n.bit_length() for n in self.centre)) + _SPARE_BITS

    def q(self, unknowns: Sequence[Scalar]) -> list[Scalar]:
        """The coefficients, with these values for the unknowns."""
        coefficients: list[Scalar] = [fmpq(n, fmpz(1) << self.bits) for n in self.centre]
        for place, value in zip(self.unknowns, unknowns):
            coefficients[place] = value
        return coefficients

    def equations(self, unknowns: Sequence[arb]) -> tuple[Sequence[arb], Matrix]:
        factor = bump(self.bands, self.moments)
        defects, slopes = orthogonality(factor, self.q(unknowns), self.bands)
        return defects, [[row[n] for n in self.unknowns] for row in slopes]

    def balls(self, steps: int = 1) -> list[arb]:
        """The range of each unknown, or one of so many grid steps."""
        with working_precision(self.working_bits):
            radius = arb(0, dyadic(steps, -self.bits))
            return [dyadic(self.centre[n], -self.bits) + radius for n in self.unknowns]

    def isolates(self, steps: int = 1) -> bool:
        with working_precision(self.working_bits):
            return krawczyk.isolates(self.equations, self.balls(steps))

    def excludes_a_further_moment(self) -> bool:
        """B divides Q just when the sums of Q over the residues modulo M are all equal."""
        by_residue = [sum(self.centre[r :: self.bands]) for r in range(self.bands)]
        return bool(max(by_residue) - min(by_residue) > len(self.unknowns))

    def fault(self) -> Outcome | None:
        # The equations leave Q(1) = 1 or -1. Over the box it moves by a step for each unknown.
        if sum(self.centre) <= len(self.unknowns):
            return Outcome(REFUTED, f"the filter in the box does not sum to {self.bands}")
        if min(abs(self.centre[0]), abs(self.centre[-1])) <= 1:
            return Outcome(UNDECIDED, "the box does not rule out an end tap of 0")
        if not self.excludes_a_further_moment():
            return Outcome(UNDECIDED, "the box does not rule out a further vanishing moment")
        if not self.isolates():
            return Outcome(UNDECIDED, "Krawczyk's test does not isolate a solution in the box")
        return None


class BoxWitness(Witness):
    """A box, the index of its first tap, and the H0 that completes it."""

    version = 2

    def __init__(self, box: Box, start: int, choice: haar.Haar) -> None:
        self.box, self.start, self.haar = box, start, choice

    @property
    def moments(self) -> int:
        return self.box.moments

    def fault(self) -> Outcome | None:
        if defect := haar.defect(haar.matrix(self.haar, self.box.bands)):
            return Outcome(REFUTED, f"H0 is not of Haar type: {defect}")
        return self.box.fault()

    def record(self, encoder: encoding.Encoder) -> dict[str, Any]:
        box = self.box
        return {
            "kind": "box",
            "start": str(self.start),
            "moments": str(box.moments),
            "centre": [str(n) for n in box.centre],
            "unknowns": [str(n) for n in box.unknowns],
            "bits": str(box.bits),
            "haar": encoding.haar_record(self.haar, box.bands, encoder),
        }

    @classmethod
    def read(cls, record: Any, bands: int, decoder: encoding.Decoder) -> BoxWitness:
        """The inverse of `record`. The data have the right shape, and may yet have a fault."""
        centre = tuple(map(encoding.whole, encoding.member(record, "centre", list)))
        places = encoding.member(record, "unknowns", list)
        unknowns = tuple(
            encoding.integer({"place": n}, "place", 0, len(centre) - 1) for n in places
        )
        moments = encoding.integer(record, "moments", 1, len(unknowns))
        bits = encoding.integer(record, "bits", 0, limits.MAX_BOX_BITS)
        box = Box(bands, moments, centre, unknowns, bits)
        check_size(bands, box.length)
        if not len(set(unknowns)) == len(unknowns) == len(range(0, box.length, bands)):
            raise InputError("a box needs one unknown for each shift of its filter, and none twice")
        if max(n.bit_length() for n in centre) > 2 * limits.MAX_BOX_BITS:
            raise InputError("the centre of the box is far too large for an orthogonal filter")
        start = encoding.integer(record, "start", -limits.MAX_INDEX, limits.MAX_INDEX)
        return cls(box, start, encoding.read_haar(encoding.member(record, "haar"), bands, decoder))


def check_size(bands: int, length: int, remedy: str = "") -> None:
    most = min(limits.MAX_BOX_TAPS, bands * limits.MAX_BOX_UNKNOWNS)
    whole_number(length, f"the length of a filter of {bands} bands in a box", 1, most, remedy)
