"""The user's own taps as filters: read exactly, and scaled so that row 0 sums to M."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set
from itertools import islice
from typing import Any

from flint import arb

from mwave_exact import limits
from mwave_exact.algebra.fields import linear
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.precision import working_precision
from mwave_exact.banks.bank import ListedBank
from mwave_exact.banks.filter import NORMALIZATIONS, Filter, normalization_factor, span
from mwave_exact.errors import InputError, LimitError, MWaveError, quoted

# A table with a misprint still shows its normalisation, so the sum only has to be near.
_NEAR_PERCENT = 10


def listed(given: Any, what: str, most: int, least: int = 1) -> list[Any]:
    source = given.tolist() if hasattr(given, "tolist") else given
    if isinstance(source, (str, bytes, Mapping, Set)) or not hasattr(source, "__iter__"):
        raise InputError(f"{what} must be a list, got {quoted(given)}; put the items in [...]")
    items = list(islice(source, most + 1))
    if len(items) < least:
        raise InputError(f"{what} must not be empty; give at least one")
    if len(items) > most:
        raise LimitError(f"{what} are limited to {most:,}, got more; give fewer")
    return items


def read_filter(given: Any, bands: int, label: str = "the filter") -> Filter:
    """A `Filter` keeps its own start."""
    if isinstance(given, Filter):
        return Filter(given.taps, given.start, bands)
    if getattr(given, "is_Matrix", False) and 1 in given.shape:
        given = list(given)
    taps = []
    for k, tap in enumerate(listed(given, f"the taps of {label}", limits.MAX_FILTER_TAPS)):
        try:
            taps.append(Algebraic(tap))
        except MWaveError as error:
            raise type(error)(f"tap {k} of {label}: {error}") from None
    return Filter(taps, 0, bands)


def listed_rows(given: Any, bands: int, label: str) -> list[Any]:
    rows = listed(given, f"the {label}s", limits.MAX_BANDS)
    if len(rows) != bands:
        raise InputError(
            f"a bank of {bands} bands has {bands} {label}s, got {len(rows)}; give them all, "
            "or complete a lone scaling filter with `complete`"
        )
    return rows


def read_rows(given: Any, bands: int, label: str = "row") -> list[Filter]:
    rows = listed_rows(given, bands, label)
    return [read_filter(row, bands, f"{label} {s}") for s, row in enumerate(rows)]


def check_extent(filters: Sequence[Filter]) -> None:
    width = len(span(filters))
    if width > limits.MAX_FILTER_TAPS or width * len(filters) > 2 * limits.MAX_BANK_TAPS:
        raise LimitError(
            f"a bank is limited to {limits.MAX_FILTER_TAPS:,} indices and "
            f"{limits.MAX_BANK_TAPS:,} taps, and these rows span {width:,}; give shorter rows "
            "or closer starts"
        )


def inferred_normalization(scaling: Filter, bands: int) -> str:
    """By the filter's sum, failing that by its energy, failing that "M".

    This picks a unit and decides nothing: the proof then checks the sum exactly.
    """
    with working_precision(128):
        balls = [number.enclosure(tap, 128) for tap in scaling]
        total, energy = abs(sum(balls, arb(0))), linear.dot(balls, balls)
        units = {n: number.enclosure(normalization_factor(n, bands), 128) for n in NORMALIZATIONS}
        for measure, power in ((total, 1), (energy, 2)):
            for name, unit in units.items():
                if abs(measure / (unit**power * bands) - 1) * 100 < _NEAR_PERCENT:
                    return name
    return "M"


def rescaled(filters: Sequence[Filter], bands: int) -> list[Filter]:
    name = inferred_normalization(filters[0], bands)
    if name == "M":
        return list(filters)
    factor = 1 / normalization_factor(name, bands)
    return [Filter([tap * factor for tap in row], row.start, bands) for row in filters]


def read_scaling(given: Any, bands: int, label: str = "the filter") -> Filter:
    """A scaling filter at any usual normalisation, brought to that at which it sums to M."""
    (scaling,) = rescaled([read_filter(given, bands, label)], bands)
    return scaling


def rescaling_remarks(sides: Sequence[Sequence[Filter]], bands: int) -> list[str]:
    """What `rescaled` does to each side, since every verdict is about the taps that it gives."""
    multipliers = {"sqrtM": f"sqrt({bands})", "1": str(bands)}
    remarks = []
    for side, noun in zip(sides, ("taps", "dual taps")):
        name = inferred_normalization(side[0], bands)
        if name != "M":
            remarks.append(
                f"The {noun} were read as having normalize {name}, and multiplied by "
                f"{multipliers[name]}."
            )
    return remarks


def listed_bank(name: str, sides: Sequence[Sequence[Filter]]) -> ListedBank:
    """The bank of M given rows, and of M dual rows if there is a second side."""
    bands = len(sides[0])
    check_extent(linear.flat(sides))
    filters, *duals = (rescaled(side, bands) for side in sides)
    return ListedBank(name, filters, duals[0] if duals else None, rescaling_remarks(sides, bands))
