"""What the families of finite biorthogonal banks share."""

from __future__ import annotations

from collections.abc import Sequence

from mwave_exact.algebra.fields import elimination, linear
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.analysis import smoothness
from mwave_exact.analysis.mask import Mask, order_of
from mwave_exact.banks.bank import ListedBank
from mwave_exact.banks.filter import filter_of
from mwave_exact.errors import LimitError


def flipped(symbol: Laurent) -> Laurent:
    """The alternating flip: tap k is (-1)^k times tap 1 - k."""
    return symbol.reflected().shifted(1).alternated()


def filled_up(blocks: Sequence[list[Exact]], bands: int) -> list[list[Exact]] | None:
    """The blocks, then the last unit rows that make an invertible matrix. None if no rows do."""
    candidates = [*blocks, *linear.identity(bands)[::-1]]
    _, chosen = elimination.row_reduce(linear.transposed(candidates))
    if chosen[: len(blocks)] != list(range(len(blocks))):
        return None
    return [candidates[k] for k in chosen]


class BiorthogonalBank(ListedBank):
    def __init__(self, name: str, rows: Sequence[Laurent], duals: Sequence[Laurent]) -> None:
        bands = len(rows)
        own, other = ([filter_of(row, bands) for row in side] for side in (rows, duals))
        # The wavelets of one side annul the polynomials that the other side's phi reproduces.
        moments = order_of(duals[0], bands), order_of(rows[0], bands)
        super().__init__(name, own, None if own == other else other, moments=moments)

    def notes(self) -> list[str]:
        """Each side's wavelets should have zero mean, and its phi be square-integrable."""
        found = []
        for side, label in zip(self.sides, ("", "dual ")):
            if not side.moments:
                found.append(f"The {label}wavelets do not have zero mean.")
            try:
                certified = smoothness.exceeds(Mask.of(side), 0)
            except LimitError:
                certified = False
            if not certified:
                found.append(
                    f"The {label}scaling function is not certified to be square-integrable, so "
                    "many levels of the transform may amplify errors."
                )
        return found + self.conditioning_notes()
