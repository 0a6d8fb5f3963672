"""Heller's shortest orthogonal M-band banks. Two bands give Daubechies' wavelets."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

from mwave_exact import limits
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.display import Writer
from mwave_exact.banks import haar as haar_matrices
from mwave_exact.banks.bank import CompletedBank, Facts
from mwave_exact.banks.derivation import Step
from mwave_exact.banks.filter import Filter
from mwave_exact.caching import cached_property
from mwave_exact.errors import InputError, LimitError, nearest, quoted
from mwave_exact.families.family import Alias, Family, Lookalike, Query, integer
from mwave_exact.families.orthogonal import q_spectrum, spectral
from mwave_exact.proofs.factored import WitnessedBank
from mwave_exact.proofs.spectral import SignedCentre, SpectralWitness

_NAMED_PHASES = ("min", "max", "sym")
GIVEN_HAAR = " with a given H0"
_GRID_MARGIN_BITS = 40
# Up to either of these M and N, multiplying out takes a moment.
_QUICK_TO_EXPAND = ((4, 6), (8, 3))
_MOST_TERMS_SHOWN = 9
_LONGEST_EXAMPLE_PATTERN = 20
# With fewer moments there are only the minimum and the maximum phase.
_LEAST_MOMENTS_FOR_MIXED_PHASE = 4


class HellerBank(CompletedBank, WitnessedBank):
    def __init__(
        self, name: str, bands: int, moments: int, pattern: str, haar: haar_matrices.Haar
    ) -> None:
        self.name, self.bands, self.pattern, self.haar = name, bands, pattern, haar
        self.moments = self.overlap = self.block_degree = moments

    @property
    def order(self) -> int:
        """N: the power of 1 + z + ... + z^(M-1) in the scaling filter, and its number of blocks."""
        return self.overlap

    def _scaling(self) -> Filter:
        return Filter(spectral.scaling_taps(self.bands, self.order, self.pattern), 0, self.bands)

    def check_work(self, bits: int) -> None:
        super().check_work(bits)
        spectral.check_work(self.bands, self.order, bits)

    @property
    def facts(self) -> Facts:
        return Facts(orthogonal=True, order=self.order)

    def q_spectrum(self) -> list[number.Algebraic]:
        lags = q_spectrum.by_series(self.bands, self.order)
        return [number.from_exact(lag / self.bands) for lag in lags]

    @property
    def expands_quickly(self) -> bool:
        return any(self.bands <= bands and self.order <= order for bands, order in _QUICK_TO_EXPAND)

    @cached_property
    def _spectrum(self) -> spectral.Spectrum:
        """Held, so that the taps start from the roots that the witness has found."""
        return spectral.Spectrum.of(self.bands, self.order)

    def witness(self) -> SpectralWitness:
        # The roots lie about 1/(MN)^2 apart, and the grid is this much finer.
        bits = _GRID_MARGIN_BITS + 2 * (self.bands * self.order).bit_length()
        spectrum = self._spectrum
        points = zip(spectrum.grid_points(bits), self.pattern, strict=True)
        centres = [SignedCentre(int(x), int(y), sign) for (x, y), sign in points]
        return SpectralWitness(self.bands, spectrum.remainder, centres, bits, self.haar)

    def alternatives(self) -> Iterator[str]:
        for pattern in patterns(self.order):
            yield design(self.bands, self.order, pattern, self.haar).name

    def _scaling_steps(self) -> list[Step]:
        from mwave_exact.families.orthogonal.heller_steps import scaling_steps

        return scaling_steps(self, self.order, self.pattern)

    def definition(self) -> list[str]:
        bands, moments = self.bands, self.order
        box = {2: "1 + z", 3: "1 + z + z^2"}.get(bands, f"1 + z + ... + z^{bands - 1}")
        remainder = Writer().polynomial(
            spectral.remainder(bands, min(moments, _MOST_TERMS_SHOWN)), "u"
        )
        if moments > _MOST_TERMS_SHOWN:
            remainder = (
                f"the first {moments} terms of ((1 - T_{bands}(1-u))/({bands**2}u))^-{moments}"
            )
        wavelets = "the alternating flip of row 0" if bands == 2 else "from H0 and the projectors"
        return [
            f"sum_k a[0,k] z^k = ({box})^{moments} Q(z) / {bands}^{moments - 1}",
            "Q(z) = the product of ((1+z) + w_j (1-z))/2, with w_j = ±sqrt(1 - 2/u_j)",
            f"u_j = the roots of R(u) = {remainder}",
            f"signs, by increasing angle (I is Re w_j > 0): {self.pattern}",
            f"wavelet rows: {wavelets}",
        ]


def check_size(bands: object, moments: object) -> tuple[int, int]:
    """M and N as ints, if the filter is within the limits."""
    bands, moments = limits.check_bands(bands), limits.check_moments(moments)
    if bands * moments > limits.MAX_FILTER_TAPS:
        raise LimitError(
            f"a filter is limited to {limits.MAX_FILTER_TAPS:,} taps, and M = {bands} with "
            f"N = {moments} gives {bands * moments:,}; ask for N up to "
            f"{limits.MAX_FILTER_TAPS // bands} or for fewer bands"
        )
    return bands, moments


def _pattern(phase: object, bands: int, moments: int) -> str:
    """The letters of a phase: one for the real root of R, if any, and one for each pair."""
    letters = moments // 2
    word = phase.strip().lower() if isinstance(phase, str) else None
    if word in ("min", "max"):
        return ("I" if word == "min" else "O") * letters
    if word == "sym":
        from mwave_exact.families.orthogonal.asymmetry import least_asymmetric

        return least_asymmetric(bands, moments)
    if word is not None and len(word) == letters and set(word) <= set("io"):
        return word.upper()
    guess = nearest(word or "", _NAMED_PHASES)
    example = ("IO" * letters)[:letters] if 0 < letters <= _LONGEST_EXAMPLE_PATTERN else "min"
    raise InputError(
        f"for N = {moments} a phase is {', '.join(_NAMED_PHASES)} or a pattern of {letters} "
        f"letters I and O, got {quoted(phase)}; try {guess or example}"
    )


def design(bands: object, moments: object, phase: object = "min", haar: Any = "dct") -> HellerBank:
    """The bank for a user's arguments, checked, under the shortest name that selects it."""
    bands, moments = check_size(bands, moments)
    choice, pattern = haar_matrices.checked(haar, bands), _pattern(phase, bands, moments)
    name = f"heller:{bands},{moments}"
    if "O" in pattern:
        name += f",phase={pattern}" if "I" in pattern else ",phase=max"
    if not isinstance(choice, str):
        name += GIVEN_HAAR
    elif choice != "dct":
        name += f",haar={choice}"
    return HellerBank(name, bands, moments, pattern, choice)


def patterns(moments: object) -> Iterator[str]:
    letters = limits.check_moments(moments) // 2
    return map("".join, itertools.product("IO", repeat=letters))


def recognised(scaling: Filter, bands: int, haar: Any) -> HellerBank | None:
    """The Heller bank whose very taps these are, so that it keeps its factored proof."""
    values = number.values_of(scaling)
    pattern = spectral.pattern_of(values[0].source) if scaling.start == 0 else None
    moments, rest = divmod(len(values), bands)
    if pattern is None or rest or len(pattern) != moments // 2:
        return None
    for phase in (pattern, spectral.mirrored(pattern)):
        bank = design(bands, moments, phase, haar)
        if number.values_of(bank.scaling) == values:
            return bank
    return None


def _from_name(bands: str, moments: str, phase: str = "min", haar: str = "dct") -> HellerBank:
    return design(integer(bands, "M"), integer(moments, "N"), phase, haar)


def _daubechies(moments: str = "") -> HellerBank:
    bank = design(2, integer(moments or "1", "N"))
    return bank.renamed(f"db{bank.moments}" if moments else "haar")


def _symlet(moments: str) -> HellerBank:
    bank = design(2, integer(moments, "N"), "sym")
    return bank.renamed(f"sym{bank.moments}")


def _lookalike(bands: int, moments: int, phase: str) -> Lookalike:
    """The scaling filter, under one name for each standard H0 that gives other wavelets."""
    bank = design(bands, moments, phase)
    if bands == 2:
        short = {"min": f"db{moments}" if moments > 1 else "haar", "sym": f"sym{moments}"}
        names = [short.get(phase, bank.name)]
    else:
        others = [kind for kind in haar_matrices.kinds_of_order(bands) if kind != "dct"]
        names = [bank.name, *(f"{bank.name},haar={kind}" for kind in others)]
    return Lookalike(bank.scaling.taps, bands, names, orthogonal=True)


def lookalikes(query: Query, thorough: bool) -> Iterator[Lookalike]:
    """For each M N that is the table's length: the extreme phases, or if thorough the others."""
    length = len(query.taps)
    for bands in range(2, length + 1):
        if length % bands or not query.allows(bands):
            continue
        moments = length // bands
        phases = _mixed_phases(bands, moments, query.taps) if thorough else ["min", "max"]
        for phase in phases:
            yield _lookalike(bands, moments, phase)


def _mixed_phases(bands: int, moments: int, taps: Sequence[float]) -> list[str]:
    """The phase nearest to the taps, where a search is affordable, and the symlet's."""
    from mwave_exact.families.orthogonal import asymmetry, phase_search

    if not _LEAST_MOMENTS_FOR_MIXED_PHASE <= moments <= limits.MAX_SYMLET_MOMENTS:
        return []
    if moments > phase_search.MAX_MOMENTS:
        return ["sym"]
    pattern = phase_search.nearest_pattern(bands, moments, taps)
    if asymmetry.least_asymmetric(bands, moments) in (pattern, spectral.mirrored(pattern)):
        return ["sym", pattern]
    return [pattern]


NAMES = (
    Family(
        "heller",
        ("M", "N"),
        {
            "phase": "min (default), max, sym, or one letter I or O per root pair, as IOOI",
            "haar": "dct (default), hadamard or helmert",
        },
        "the shortest orthogonal bank with M bands and N vanishing moments",
        (
            "heller:3,2",
            "heller:4,3,phase=max,haar=hadamard",
            "heller:5,2,haar=helmert",
            "heller:3,12",
        ),
        _from_name,
    ),
    Alias("haar", "haar", "Haar's wavelet, db1", ("haar",), _daubechies),
    Alias("dbN", "db([0-9]+)", "Daubechies' wavelet, heller:2,N", ("db4", "db20"), _daubechies),
    Alias("symN", "sym([0-9]+)", "the symlet, heller:2,N,phase=sym", ("sym4", "sym8"), _symlet),
)
