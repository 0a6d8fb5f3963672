"""Cosine modulation: a[i,n] = p(n) cos(pi (2i+1)(n - alpha/2)/2M), with alpha = M - type.

The prototype p is made of lattices. Each of its taps is held as sqrt(2) (x cos T + y sin T), where
T is the lattice's angle sum. Times a modulating cosine, that lies in Q(x, y, cos(pi/2M)), which is
smaller than the field of p.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mwave_exact import pickling
from mwave_exact.algebra.fields import radicals
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.polynomial import ONE, ZERO, Scalar, is_plain_zero
from mwave_exact.families.modulated.lattice import Pair


@pickling.by_fields
class PrototypeTap(NamedTuple):
    """The number sqrt(2) (x cos T + y sin T)."""

    x: Scalar
    y: Scalar
    angle: int  # T, in units of pi/4M.


@pickling.by_fields
class Layout(NamedTuple):
    """Where the lattices lie in the prototype, as in chapter 4 of Gopinath's thesis.

    Lattice l gives the taps at l modulo M, and its mirror image those at alpha - l. The residues
    that pair with no other, alpha/2 and in Type 2 also M - 1, have a single tap that counts.
    """

    bands: int
    kind: int  # Gopinath's Type 1 or 2.

    @property
    def alpha(self) -> int:
        return self.bands - self.kind

    @property
    def lattices(self) -> int:
        """The number of pairs of residues l < alpha - l."""
        return (self.alpha + 1) // 2

    @property
    def has_middle(self) -> bool:
        """Whether the index alpha/2, which pairs with no other, is whole."""
        return self.alpha % 2 == 0

    def angle_sum(self, lattice: int, stages: int) -> int:
        """The T that makes the bank a tight frame, in units of pi/4M.

        It is (-1)^(stages - 1) pi/4 + pi (alpha/2 - l)/2M. Gopinath's (4.67) lacks the sign.
        """
        sign = 1 if stages % 2 else -1
        return sign * self.bands + self.alpha - 2 * lattice

    def _mirrored(self, place: int, stages: int) -> int:
        """The index opposite `place` in a symmetric prototype of that many stages."""
        return self.bands * (2 * stages - 1) + self.alpha - place

    def prototype(
        self, pairs: Sequence[tuple[Pair, Pair]], stages: int, middle: int
    ) -> list[PrototypeTap]:
        """The taps from index 0, given X and Y of each lattice, as `lattice.closed` makes them.

        `stages` is that of the longest lattice. `middle` is the block of 2M taps in which the tap
        at alpha/2 lies, if there is one.
        """
        bands = self.bands
        eighth_turn = bands  # At T = pi/4, a tap with y = 0 is just x.
        taps = {}
        for residue, (x, y) in enumerate(pairs):
            own_stages = len(x[0])
            angle = self.angle_sum(residue, own_stages)
            for half in (0, 1):  # The lattice's a and b take turns, M taps apart.
                for n in range(own_stages):
                    place = bands * (2 * n + half) + residue
                    taps[place] = PrototypeTap(x[half][n], y[half][n], angle)
                    taps[self._mirrored(place, own_stages)] = taps[place]

        # The unpaired taps are signed so that each is positive in row 0.
        if self.has_middle:
            place = 2 * bands * middle + self.alpha // 2
            taps[place] = PrototypeTap(ONE * (-1) ** middle, ZERO, eighth_turn)
            # Its mirror image meets only zeros of the cosines, and is there for symmetry alone.
            if all(len(x[0]) == stages for x, _ in pairs):
                taps[self._mirrored(place, stages)] = taps[place]
        if self.kind == 2:
            sign = ONE if stages % 4 < 2 else -ONE
            taps[bands * stages - 1] = PrototypeTap(sign, ZERO, 0)

        zero = PrototypeTap(ZERO, ZERO, eighth_turn)
        return [taps.get(n, zero) for n in range(max(taps) + 1)]

    def cosines(self) -> list[Exact]:
        """cos(m pi/2M) for m = 0..M."""
        return [radicals.cos_pi(m, 2 * self.bands) for m in range(self.bands + 1)]

    def row(
        self, index: int, prototype: Sequence[PrototypeTap], cosines: Sequence[Scalar]
    ) -> list[Scalar]:
        """Row `index` of the bank."""
        return list(self.taps_in_turn(index, prototype, cosines))

    def phase_moments(self, row: Sequence[Exact], order: int) -> list[Exact]:
        """The row's moment of that order, over each residue modulo M."""
        weighted = [tap * n**order for n, tap in enumerate(row)]
        return [sum(weighted[r :: self.bands], ZERO) for r in range(self.bands)]

    def taps_in_turn(
        self, index: int, prototype: Sequence[PrototypeTap], cosines: Sequence[Scalar]
    ) -> Iterator[Scalar]:
        """Each tap of the prototype times its modulating cosine in row `index`.

        `cosines` are the values of `self.cosines()`, as the same kind of number as the taps. No
        other irrational number is needed. Angles are in units of pi/4M.
        """
        bands = self.bands
        right_angle = 2 * bands
        # cos(m pi/2M) for m = 0..4M-1
        half_turn = [*cosines, *(-cosine for cosine in reversed(cosines[1:-1]))]
        whole_turn = [*half_turn, *(-cosine for cosine in half_turn)]

        known: dict[int, Scalar] = {}

        def root_two_cosine(angle: int) -> Scalar:
            """By sqrt(2) cos(pi/4 + t) = cos t + cos(t + pi/2). Here t is a multiple of pi/2M."""
            m = (angle - bands) // 2 % (4 * bands)
            if m not in known:
                known[m] = whole_turn[m] + whole_turn[(m + bands) % (4 * bands)]
            return known[m]

        def modulated(tap: PrototypeTap, phase: int) -> Scalar:
            """The tap times cos(phase), by 2 cos T cos P = cos(T + P) + cos(T - P)."""
            twice = ZERO
            # sin T is the cosine of T less a right angle.
            for weight, angle in ((tap.x, tap.angle), (tap.y, tap.angle - right_angle)):
                if not is_plain_zero(weight):
                    both = root_two_cosine(angle + phase) + root_two_cosine(angle - phase)
                    twice = twice + weight * both
            return twice / 2

        for n, tap in enumerate(prototype):
            phase = (2 * index + 1) * (2 * n - self.alpha)
            cosine_is_zero = phase % (2 * right_angle) == right_angle
            yield ZERO if cosine_is_zero else modulated(tap, phase)
