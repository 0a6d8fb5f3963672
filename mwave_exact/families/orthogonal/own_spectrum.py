"""The spectral factors of a user's own lags, and the banks that complete them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NoReturn

from flint import fmpq

from mwave_exact import limits
from mwave_exact.algebra.fields import field, radicals
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.polynomial import ZERO
from mwave_exact.algebra.solvers import fejer_riesz
from mwave_exact.algebra.solvers.fejer_riesz import Density, FactorTaps
from mwave_exact.analysis.mask import order_of
from mwave_exact.banks import haar
from mwave_exact.banks.bank import COMPLETED_FILTER, CompletedFilter, Facts
from mwave_exact.banks.filter import Filter
from mwave_exact.errors import InputError, LimitError, counted, quoted
from mwave_exact.families.orthogonal import heller, q_spectrum
from mwave_exact.proofs.factored import Witness, WitnessedBank
from mwave_exact.proofs.outcome import REFUTED, UNDECIDED, Outcome

# Up to these degrees of the field, with two bands and with more, the taps are multiplied out.
_EXPANDED_DEGREE_OF_TWO_BANDS, _EXPANDED_DEGREE = 128, 32


def factor(lags: Sequence[Exact], phase: object) -> Sequence[Algebraic]:
    """The taps of that phase, one for each lag. The last lag must not be 0."""
    if (known := _heller_taps(lags, phase)) is not None:
        return known
    word = phase.strip().lower() if isinstance(phase, str) else None
    _check_size(lags)
    density = fejer_riesz.density_of(lags)
    step = math.gcd(*(k for k, lag in enumerate(lags) if lag))
    if step > 1 and word in ("min", "max"):
        # It is a polynomial in z^step. No enclosure would show that the other taps are 0.
        return [*map(Algebraic, Laurent(factor(lags[::step], word)).stretched(step))]
    return fejer_riesz.taps(density, _excesses(density, word, phase), lags[0])


def _check_size(lags: Sequence[Exact]) -> None:
    is_rational = all(isinstance(lag, fmpq) for lag in lags)
    most = limits.MAX_RATIONAL_LAGS if is_rational else limits.MAX_IRRATIONAL_LAGS
    if len(lags) > most:
        raise LimitError(
            f"a spectral factor is limited to {most} {'' if is_rational else 'ir'}rational lags, "
            f"got {len(lags):,}; give fewer"
        )
    # Long numbers can put zeros very close together, and those are slow to tell apart.
    bits = max(map(field.height_bits, lags))
    if bits > limits.MAX_LAG_BITS:
        raise LimitError(
            f"the integers in a lag are limited to {limits.MAX_LAG_BITS:,} bits, got {bits:,}; "
            "give shorter numbers"
        )


def _excesses(density: Density, word: str | None, phase: object) -> list[int]:
    """For each zero off the circle, how many more of its letters are I than O."""
    counts = list(density.off_circle.values())
    size = sum(counts)
    if word == "sym":
        word = _least_asymmetric(density).lower()
    pattern = {"min": "i" * size, "max": "o" * size}.get(word or "", word)
    if pattern is None or len(pattern) != size or not set(pattern) <= set("io"):
        raise InputError(
            f"for these lags a phase is min, max, sym or a pattern of {counted(size, 'letter')} I "
            f"and O, got {quoted(phase)}; try min"
        )
    signs = (1 if letter == "i" else -1 for letter in pattern)
    return [sum(itertools.islice(signs, count)) for count in counts]


def _least_asymmetric(density: Density) -> str:
    """A repeated zero is split evenly, which adds only linear phase. The others are searched."""
    from mwave_exact.families.orthogonal import asymmetry

    free = [zero for zero, count in density.off_circle.items() if count % 2]
    if len(free) > limits.MAX_SYMMETRY_LETTERS:
        raise LimitError(
            f"phase=sym scores every pattern and is limited to {limits.MAX_SYMMETRY_LETTERS} "
            f"letters, got {len(free)}; give a pattern, or fewer lags"
        )
    found = asymmetry.least_pattern(len(free), lambda bits: [zero.slope(bits) for zero in free])
    letters = dict(zip(free, found))
    parts = ("IO" * (n // 2) + letters.get(zero, "") for zero, n in density.off_circle.items())
    return "".join(parts)


def _box_squared(bands: int, order: int) -> Laurent:
    """The squared gain of ((1 + ... + z^(M-1))/M)^order."""
    return Laurent.symmetric((Laurent.box(bands) ** order).lags())


def _heller_taps(lags: Sequence[Exact], phase: object) -> list[Algebraic] | None:
    """If the lags are a positive multiple of a Heller filter's, the same multiple of its taps.

    They then compare equal to that filter's at any order.
    """
    if field.sign(lags[0]) <= 0:
        return None
    for bands in range(2, min(len(lags), limits.MAX_BANDS) + 1):
        moments, rest = divmod(len(lags), bands)
        if rest or any(lags[bands::bands]):
            continue
        q_lags = Laurent.symmetric(q_spectrum.by_series(bands, moments))
        theirs = (q_lags * _box_squared(bands, moments)).between(0, len(lags))
        if all(field.is_zero(mine - lags[0] * lag) for mine, lag in zip(lags, theirs)):
            scale = number.from_exact(radicals.sqrt(lags[0] / bands))
            return [tap * scale for tap in heller.design(bands, moments, phase).scaling]
    return None


@dataclass(frozen=True)
class LagsWitness(Witness):
    """The taps are `scale` times a factor of the density, so their lags are known exactly."""

    density: Density
    scale: Exact
    bands: int
    haar: haar.Haar

    @property
    def lags(self) -> list[Exact]:
        unit = self.scale * self.scale / self.density.gain
        return [fejer_riesz.plainest(lag * unit) for lag in self.density.lags]

    @property
    def moments(self) -> int:
        return order_of(Laurent.symmetric(self.lags), self.bands) // 2

    def failing_identity(self) -> str | None:
        """The first of those of an orthogonal scaling filter that the lags do not meet."""
        total = ZERO if self.density.zeros_at_one else self.scale
        residuals = {}
        for shift, lag in list(enumerate(self.lags))[:: self.bands]:
            wanted = 0 if shift else self.bands
            index = f"k+{shift}" if shift else "k"
            residuals[f"sum_k a[0,k] a[0,{index}] = {wanted}"] = lag - wanted
        residuals[f"sum_k a[0,k] = {self.bands}"] = total - self.bands
        for identity, residual in residuals.items():
            if not field.is_zero(residual):
                return f"{identity} fails by {quoted(Algebraic(residual))}"
        return None

    def fault(self) -> Outcome | None:
        if identity := self.failing_identity():
            return Outcome(REFUTED, identity)
        if not (self.density.multiplies_back() and self.density.is_nonnegative):
            return Outcome(UNDECIDED, "the zeros that were found do not factor the lags")
        if defect := haar.defect(haar.matrix(self.haar, self.bands)):
            return Outcome(REFUTED, f"H0 is not of Haar type: {defect}")
        return None

    def record(self, encoder: Any) -> NoReturn:
        raise LimitError(
            "a file holds a completed spectral factor only by its exact taps, in a field of degree "
            f"up to {_EXPANDED_DEGREE_OF_TWO_BANDS} for two bands and {_EXPANDED_DEGREE} for more; "
            "keep the lags, pickle the bank, or export its digits"
        )


class CompletedFactor(CompletedFilter, WitnessedBank):
    """The completion of a spectral factor, whose lags vouch for it at any order."""

    def __init__(self, scaling: Filter, witness: LagsWitness) -> None:
        super().__init__(COMPLETED_FILTER, scaling, witness.bands, witness.haar)
        self._density, self._scale = witness.density, witness.scale
        self.moments = self._order = witness.moments

    def witness(self) -> LagsWitness:
        return LagsWitness(self._density, self._scale, self.bands, self.haar)

    @property
    def facts(self) -> Facts:
        return Facts(orthogonal=True, order=self._order, padded=True)

    def q_spectrum(self) -> list[Algebraic]:
        whole = Laurent.symmetric(self.witness().lags) / self.bands**2
        rest = whole / _box_squared(self.bands, self._order)
        return [*map(Algebraic, rest.between(0, rest.stop))]

    @property
    def expands_quickly(self) -> bool:
        most = _EXPANDED_DEGREE_OF_TWO_BANDS if self.bands == 2 else _EXPANDED_DEGREE
        taps = self.scaling.taps
        return number.field_degree(taps) <= most and all(map(number.has_normal_form, taps))


def recognised(scaling: Filter, bands: int, choice: haar.Haar) -> CompletedFactor | None:
    """The completion, if the taps are those of one spectral factor, forwards or backwards.

    Raises `InputError` if its lags are not those of an orthogonal scaling filter.
    """
    taps = Laurent(scaling.taps).trimmed(number.is_plain_zero)
    values = number.values_of(taps)
    if not values or not isinstance(source := values[0].source, FactorTaps):
        return None
    scale = values[0].scale
    whole = number.values_of(tap * Algebraic(scale) for tap in number.entries(source))
    if values not in (whole, whole[::-1]):
        return None
    witness = LagsWitness(source.density, scale, bands, choice)
    if identity := witness.failing_identity():
        raise InputError(
            "a filter to be completed must sum to M and be orthogonal to its shifts by M, but "
            f"{identity}; check the lags and the number of bands"
        )
    return CompletedFactor(scaling, witness)
