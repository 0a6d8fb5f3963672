"""`repair`: a table as the audit reads it, made into an exactly orthogonal bank."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy

from mwave_exact import limits
from mwave_exact.algebra.numbers import number, rounding
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.precision import endpoints, to_fraction
from mwave_exact.api.filter_bank import FilterBank
from mwave_exact.auditing import digits, judging, named
from mwave_exact.auditing.fitting import FloatRow
from mwave_exact.auditing.sheet import Sheet, check_not_tiny
from mwave_exact.banks.bank import Bank
from mwave_exact.banks.filter import NORMALIZATIONS, Filter, aligned, normalization_factor
from mwave_exact.errors import InputError, MWaveError
from mwave_exact.optimization import repairing
from mwave_exact.optimization.repairing import Repair, Rows
from mwave_exact.proofs.prove import prove

# A table has a usual normalisation if the norm of its scaling filter is this near, relatively.
_NEAR_A_USUAL_SCALE = 0.05
_DISTANCE_DIGITS = 6
# A table is taken for a copy of a named bank that is within this many times its repair's distance.
_DEAREST_NAME = 5


class Repaired(NamedTuple):
    bank: Bank
    distance: str  # Euclidean, at the table's scale, rounded up.
    moments: int
    normalize: str | None  # The table's, if it is a usual one.


def _scale(sheet: Sheet, position: int, bands: int) -> tuple[str | None, Algebraic]:
    """The normalisation of the scaling filter there, and its ratio to the filter that sums to M."""
    values = sheet.float_rows[position].values
    size, sign = numpy.linalg.norm(values) / math.sqrt(bands), -1 if values.sum() < 0 else 1
    for name in NORMALIZATIONS:
        factor = normalization_factor(name, bands)
        if abs(size / float(factor) - 1) < _NEAR_A_USUAL_SCALE:
            return name, factor * sign
    return None, sheet.scale_of(position, bands)[1]


def _positions(sheet: Sheet, bands: int, is_from_pywavelets: bool) -> list[int]:
    """Of the rows to repair, with the scaling filter first."""
    if sheet.is_pair:
        raise InputError(
            "a repair gives an orthogonal bank, and this table has two scaling filters, as a "
            "biorthogonal pair has; give one side alone, or judge the pair with `mwave audit`"
        )
    (positions,) = sheet.sides
    scaling = sheet.float_rows[positions[0]]
    if scaling.sums_to_zero or not scaling.filled:
        raise InputError(
            "a table to repair needs a scaling filter, and its taps sum to 0; give one"
        )
    if len(positions) not in (1, bands):
        raise InputError(
            f"a table to repair is a scaling filter or all {bands} rows, got {len(positions)}; "
            "check the number of bands"
        )
    # PyWavelets stores one filter, and makes the wavelet from it.
    return positions[:1] if is_from_pywavelets else positions


def _rounded_up(value: Fraction) -> str:
    return rounding.decimal_text(rounding.rounded_up(value, _DISTANCE_DIGITS))


def _with_name(
    found: Repair, rows: Rows, scaling: FloatRow, scale: Fraction, may_replace: bool
) -> Repair:
    """The named bank that the table is a noisy copy of, or else the repair, which may point to one.

    `scale` takes a distance from the scale of the rows to that of the table.
    """
    if found.has_name or not found.distance or not (banks := named.banks_like(scaling, rows.bands)):
        return found
    whole = named.nearest(banks, rows)
    noise = max(_DEAREST_NAME * float(found.distance), rows.moved_by_printing)
    is_copy = float(whole.distance) <= min(noise, repairing.FARTHEST * rows.norm)
    if may_replace and is_copy:
        shifted = f"The table's index 0 is taken for this bank's index {whole.shift}."
        return Repair(whole.bank, whole.distance, (shifted,) if whole.shift else ())
    near = named.nearest_to_scaling_filter(banks, rows)
    pointer = (
        f"The table's scaling filter{', reversed in time,' if near.is_reversed else ''} is at a "
        f"distance of {_rounded_up(to_fraction(near.distance) * scale)} from that of "
        f"{near.bank.name}; see `mwave audit`."
    )
    return found._replace(remarks=(*found.remarks, pointer))


def repaired(table: Any, bands: int | None, moments: int | None, select: Any = None) -> Repaired:
    """The proved bank next to a table. Its notes give the distance."""
    bands = None if bands is None else limits.check_bands(bands)
    moments = None if moments is None else limits.check_moments(moments)
    reading, left_out = judging.single_reading(table, bands, select)
    check_not_tiny(reading)
    sheet = Sheet(reading, bands)
    bands = sheet.likely_bands()
    positions = _positions(sheet, bands, judging.is_from_pywavelets(table))
    normalize, scale = _scale(sheet, positions[0], bands)
    rows = [sheet.rows[k] for k in positions]
    filters = [Filter([cell.value / scale for cell in row.cells], row.start, bands) for row in rows]
    start, taps = aligned(filters)
    size_of_scale = to_fraction(endpoints(number.enclosure(abs(scale), 64))[1])
    moved_by_printing = digits.coarse_unit(rows[0].cells) / 2 / size_of_scale

    given = Rows(bands, start, taps, moved_by_printing)
    found = repairing.repaired(given, moments)
    scaling = sheet.float_rows[positions[0]]
    found = _with_name(found, given, scaling, size_of_scale, may_replace=moments is None)
    proof = prove(found.bank)
    if not proof or proof.vanishing_moments is None:
        raise MWaveError("the repaired bank fails its proof; report this as a fault in mwave-exact")
    distance = _rounded_up(to_fraction(found.distance) * size_of_scale)
    remarks = [f"It is at a distance of {distance} from the table, at the table's scale."]
    if scale < 0:
        remarks.append("The table's scaling filter has a negative sum, so every sign was changed.")
    remarks += [*found.remarks, *(f"Left out of the table: {what}." for what in left_out)]
    return Repaired(found.bank.remarked(remarks), distance, proof.vanishing_moments, normalize)


def as_json(found: Repaired) -> dict[str, Any]:
    return {
        "name": found.bank.name,
        "bands": found.bank.bands,
        "length": len(found.bank.scaling),
        "normalize": found.normalize,
        "distance": found.distance,
        "vanishing_moments": found.moments,
        "notes": found.bank.notes()[1:],
    }


def text(found: Repaired) -> str:
    bank, scale = found.bank, f"normalize {found.normalize}" if found.normalize else "its own"
    lines = [
        f"{bank.name}: {bank.bands} bands, {len(bank.scaling)} taps, proved orthogonal",
        f"vanishing moments: exactly {found.moments}",
        f"distance from the table: {found.distance}, Euclidean, at the table's scale ({scale})",
    ]
    return "\n".join([*lines, *bank.notes()[1:]])


def repair(
    table: Any, bands: int | None = None, *, moments: int | None = None, select: Any = None
) -> FilterBank:
    """An exactly orthogonal bank next to a table of decimals, which is read as `audit` reads it.

    The table is a scaling filter, or a whole bank. The result has the vanishing moments that the
    table shows, or at least `moments`. Without `moments`, a noisy copy of a named bank gives that
    bank. The result is proved, but not proved to be the nearest. Its first note gives the
    distance, which is 0 for a table that is exact as it stands.

    >>> bank = repair([0.4829629, 0.8365163, 0.2241439, -0.1294095])
    >>> bank.scaling.taps[0], bank.notes[0]
    ((1 + sqrt(3))/4, "It is at a distance of 4.1...e-8 from the table, at the table's scale.")
    """
    return FilterBank(repaired(table, bands, moments, select).bank)
