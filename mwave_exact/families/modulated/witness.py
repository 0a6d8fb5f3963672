"""The witness of a cosine-modulated bank: its prototype, on which every claim is checked.

The polyphase matrix is square, so the rows are orthogonal if the columns are. Summed over the rows,
two modulating cosines cancel unless their indices differ by a multiple of 2M, or add up to alpha
and such a multiple. What is left are conditions on the prototype alone.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

from flint import fmpq

from mwave_exact import limits
from mwave_exact.algebra.fields import field, linear, radicals
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.numbers.number import from_exact, normal_form
from mwave_exact.algebra.polynomial import ONE, ZERO, derivative, is_plain_zero
from mwave_exact.caching import cached_property
from mwave_exact.errors import InputError
from mwave_exact.families.modulated.modulation import Layout, PrototypeTap
from mwave_exact.proofs import encoding
from mwave_exact.proofs.expanded import failure
from mwave_exact.proofs.factored import Witness
from mwave_exact.proofs.outcome import REFUTED, Outcome

# A divisor is used only if it makes the numbers this many times as short.
_LEAST_SHORTENING = 2


class ModulatedWitness(Witness):
    """`cosines` are those of `Layout.cosines`, in the field of the taps.

    The checks and the file have every number times `_divisor`, where that makes them shorter.
    """

    version = 2

    def __init__(self, layout: Layout, taps: Sequence[PrototypeTap], cosines: Sequence[Exact]):
        self.layout, self.taps, self.cosines = layout, taps, cosines

    @cached_property
    def _divisor(self) -> Exact:
        return _shortening_factor([part for tap in self.taps for part in (tap.x, tap.y)])

    @cached_property
    def _short_taps(self) -> list[PrototypeTap]:
        """The taps times the divisor."""
        divisor = self._divisor
        return [PrototypeTap(tap.x * divisor, tap.y * divisor, tap.angle) for tap in self.taps]

    @cached_property
    def _short_cosines(self) -> list[Exact]:
        """The cosines times the divisor."""
        return [cosine * self._divisor for cosine in self.cosines]

    @cached_property
    def _angles(self) -> list[int]:
        """T for each residue modulo M. A tap of 0 has any."""
        bands = self.layout.bands
        found = [self.layout.kind] * bands
        for n, tap in enumerate(self.taps):
            if not _is_blank(tap):
                found[n % bands] = tap.angle
        return found

    @cached_property
    def _scaling(self) -> list[Exact]:
        """Row 0, times the square of the divisor."""
        return self.layout.row(0, self._short_taps, self._short_cosines)

    @cached_property
    def moments(self) -> int:
        """An orthogonal bank has as many as row 0 has moments that are alike on all residues."""
        for order in range(1, len(self.taps)):
            first, *others = self.layout.phase_moments(self._scaling, order)
            if not all(field.is_zero(moment - first) for moment in others):
                return order
        return len(self.taps)

    def fault(self) -> Outcome | None:
        bands = self.layout.bands
        for n, tap in enumerate(self.taps):
            partner = (self.layout.alpha - n) % bands
            if (
                not _is_blank(tap)
                and not tap.angle == self._angles[n % bands] == self._angles[partner]
            ):
                return Outcome(REFUTED, f"tap {n} of the prototype lacks the angle of its lattice")
        for residue in range(bands):
            if fault := self._column_fault(residue):
                return fault
        one = self._divisor * self._divisor
        for residue, total in enumerate(self.layout.phase_moments(self._scaling, 0)):
            if not field.is_zero(total - one):
                return failure(f"sum_l a[0,{bands}l+{residue}] = 1", from_exact(total / one - 1))
        return None

    def _kappa(self, m: int) -> int:
        """The sum over i < M of cos((2i+1) m pi/2M), over M."""
        turns, rest = divmod(m, 2 * self.layout.bands)
        return 0 if rest else 1 - 2 * (turns % 2)

    def _cosine(self, m: int) -> Exact:
        """cos(m pi/2M), times the divisor."""
        bands, cosines = self.layout.bands, self._short_cosines
        m = min(m % (4 * bands), -m % (4 * bands))
        return cosines[m] if m <= bands else -cosines[2 * bands - m]

    def _column_fault(self, residue: int) -> Outcome | None:
        """Over n at this residue, sum p(n) p(n+d) (kappa(d) + kappa(2n+d-alpha)) = 2 delta(d)."""
        bands, alpha, length = self.layout.bands, self.layout.alpha, len(self.taps)
        angle, mirror = self._angles[residue], (alpha - 2 * residue) % bands
        taps, divisor = self._short_taps, self._divisor
        one = divisor * divisor * divisor  # A term has two taps and a cosine.
        for distance in sorted({0, *range(0, length, bands), *range(mirror, length, bands)}):
            weights = {
                n: self._kappa(distance) + self._kappa(2 * n + distance - alpha)
                for n in range(residue, length - distance, bands)
            }
            pairs = [(w, taps[n], taps[n + distance]) for n, w in weights.items() if w]
            total: Exact = ZERO
            if pairs:
                own = [[tap.x * w for w, tap, _ in pairs], [tap.y * w for w, tap, _ in pairs]]
                other = [[tap.x for _, _, tap in pairs], [tap.y for _, _, tap in pairs]]
                (xx, xy), (yx, yy) = linear.inner_products(own, other)
                # p(n) p(n') = (xx' + yy') + (xx' - yy') cos 2T + (xy' + yx') sin 2T
                total = (xx + yy) * divisor + (xx - yy) * self._cosine(angle)
                total += (xy + yx) * self._cosine(angle - bands)
            residual = total if distance else total - 2 * one
            if not field.is_zero(residual):
                columns = f"the orthogonality of columns {residue} and {residue + distance}"
                return failure(columns, from_exact(residual / one * fmpq(bands, 2)))
        return None

    def record(self, encoder: encoding.Encoder) -> dict[str, Any]:
        shared = [2 * self._short_cosines[1], self._divisor]
        rows = [shared, *([tap.x, tap.y] for tap in self._short_taps)]
        (cosine, divisor), *pairs = encoder.rows(map(from_exact, row) for row in rows)
        return {
            "kind": "modulated",
            "type": str(self.layout.kind),
            **({} if self._divisor == ONE else {"divisor": divisor}),
            "cosine": cosine,
            "angles": [str(angle) for angle in self._angles],
            "prototype": [{"x": x, "y": y} for x, y in pairs],
        }

    @classmethod
    def read(cls, record: Any, bands: int, decoder: encoding.Decoder) -> ModulatedWitness:
        """The inverse of `record`. The data have the right shape, and may yet have a fault."""
        layout = Layout(bands, encoding.integer(record, "type", 1, 2))
        listed = encoding.member(record, "angles", list)
        angles = [encoding.integer({"angle": x}, "angle", -8 * bands, 8 * bands) for x in listed]
        pairs = encoding.member(record, "prototype", list)
        longest = 2 * bands * (limits.MAX_LATTICE_ANGLES + 1)
        if len(angles) != bands or not bands <= len(pairs) <= longest:
            raise InputError(f"a prototype has {bands} angles, and {bands} to {longest:,} taps")
        if any((angle + layout.kind) % 2 for angle in angles):
            raise InputError("the angles of a prototype must have the parity of its type")
        numbers = [encoding.member(tap, part) for tap in pairs for part in "xy"]
        forms = [normal_form(x) for x in decoder.row([encoding.member(record, "cosine"), *numbers])]
        divisor: Exact = ONE
        if "divisor" in record:
            (divisor,) = map(normal_form, decoder.row([record["divisor"]]))
        _check_cosine(forms[0], divisor, bands)  # First, since dividing is slow.
        if divisor != ONE:
            forms = _divided(forms, divisor)
        twice_cosine, *forms = field.with_common_cosine(forms)
        taps = [
            PrototypeTap(x, y, angle)
            for (x, y), angle in zip(linear.chunks(forms, 2), itertools.cycle(angles))
        ]
        return cls(layout, taps, _cosines_from(twice_cosine, bands))


def _shortening_factor(values: Sequence[Exact]) -> Exact:
    """f'(t), if the values are polynomials in one root t of f, and shorter times that. Or else 1.

    The denominators of a polynomial in t divide the discriminant of f, whose length is that of f
    times its degree. Those of an algebraic integer times f'(t) are 1, by Euler's lemma.
    """
    roots = field.support(*values)
    if len(roots) != 1:
        return ONE
    (root,) = roots
    if root.cosine:  # Its field's integers are polynomials in it, with no denominator.
        return ONE
    slope = field.from_coefficients(root, derivative(root.polynomial))
    nonzero = [value for value in values if not is_plain_zero(value)]
    bits_before = sum(map(field.height_bits, nonzero))
    # A short value grows, to about the length that the longest shrinks to.
    bits_after = len(nonzero) * field.height_bits(max(nonzero, key=field.height_bits) * slope)
    return slope if _LEAST_SHORTENING * bits_after < bits_before else ONE


def _divided(forms: Sequence[Exact], divisor: Exact) -> list[Exact]:
    """A file's numbers over its divisor."""
    if field.is_zero(divisor):
        raise InputError("the divisor of a prototype must not be 0")
    degree = field.dimension(divisor, *forms)
    limits.check_degree(degree, limits.MAX_COMPLEX_SOLUTIONS, "a prototype with a divisor")
    defining = [c for root in field.support(divisor) for c in root.polynomial]
    # The reciprocal is as long as a resultant.
    reciprocal_bits = degree * max(map(field.height_bits, [divisor, *defining]))
    seconds = limits.estimated_seconds(len(forms) * degree**2, reciprocal_bits)
    limits.check_work(seconds, "check the file with `mwave verify`, which does not divide")
    reciprocal = field.inverse(divisor)
    return [form * reciprocal for form in forms]


def _is_blank(tap: PrototypeTap) -> bool:
    return is_plain_zero(tap.x) and is_plain_zero(tap.y)


def _check_cosine(written: Exact, divisor: Exact, bands: int) -> None:
    wanted = from_exact(2 * radicals.cos_pi(1, 2 * bands)) * from_exact(divisor)
    if from_exact(written) != wanted:
        raise InputError(f"the cosine of a prototype must be 2 cos(pi/{2 * bands})")


def _cosines_from(twice_cosine: Exact, bands: int) -> list[Exact]:
    """cos(m pi/2M) for m = 0..M, in the field in which a file gives 2 cos(pi/2M)."""
    cosines: list[Exact] = [fmpq(1), twice_cosine / 2]
    for _ in range(bands - 2):
        cosines.append(twice_cosine * cosines[-1] - cosines[-2])
    return [*cosines, ZERO]
