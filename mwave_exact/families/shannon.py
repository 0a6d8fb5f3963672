"""The Kotelnikov-Shannon bank: row s passes s pi/M <= |omega| <= (s+1) pi/M and nothing else."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import arb, fmpq

from mwave_exact import limits
from mwave_exact.algebra.certified import Certified, enclosed
from mwave_exact.algebra.number import Algebraic
from mwave_exact.banks.bank import Facts, ListedBank
from mwave_exact.banks.infinite import InfiniteFilter
from mwave_exact.families.family import Family, integer


def _taps(_: list[arb], bands: int, band: int, indices: range) -> list[arb]:
    """The difference of sines as a product, whose zeros are exact."""
    return [
        2 * bands * arb.cos_pi_fmpq(fmpq((2 * band + 1) * k, 2 * bands))
        * arb.sin_pi_fmpq(fmpq(k, 2 * bands)) / (arb.pi() * k)
        if k else arb(1)
        for k in indices
    ]  # fmt: skip


class _BandFilter(InfiniteFilter):
    __slots__ = ("_band",)

    def __init__(self, bands: int, band: int) -> None:
        self._bands, self._band = bands, band

    def _expression(self, k: str) -> str:
        sines = [
            f"sin({f'{n}*' * (n > 1)}pi*{k}/{self._bands})" for n in (self._band + 1, self._band)
        ]
        return f"{self._bands}*{f'({sines[0]} - {sines[1]})' if self._band else sines[0]}/(pi*{k})"

    @property
    def formula(self) -> str:
        return f"{self._expression('k')}, and 1 at k = 0"

    def tap(self, index: int) -> Certified:
        value = super().tap(index)
        assert isinstance(value, Algebraic)
        return Certified(value, self._expression(str(abs(index))))

    def _between(self, indices: range) -> Sequence[Algebraic]:
        found = enclosed(_taps, [], self._bands, self._band, indices, size=len(indices))
        return [self._rational(k, tap) for k, tap in zip(indices, found)]

    def _rational(self, k: int, tap: Algebraic) -> Algebraic:
        turn = 2 * self._bands
        if k % turn == 0 or (2 * self._band + 1) * k % turn == self._bands:
            return Algebraic(int(k == 0))
        return tap

    def _energy(self) -> Algebraic:
        return Algebraic(self._bands)

    def __reduce__(self) -> tuple[Any, ...]:
        return _BandFilter, (self._bands, self._band)


class ShannonBank(ListedBank):
    def __init__(self, bands: object) -> None:
        bands = limits.check_bands(bands)
        super().__init__(f"shannon:{bands}", [_BandFilter(bands, s) for s in range(bands)])

    @property
    def facts(self) -> Facts:
        return Facts(orthogonal=True)


NAMES = (
    Family(
        "shannon",
        ("M",),
        {},
        "the ideal band-pass filters, which are infinite",
        ("shannon:3",),
        lambda bands: ShannonBank(integer(bands, "M")),
    ),
)
