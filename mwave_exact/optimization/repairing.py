"""From rows that are nearly orthogonal to a bank next to them that is exactly so.

No result is proved to be the nearest. Its distance is certified, and the bank is then proved.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq

from mwave_exact import limits
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.precision import (
    doubling,
    endpoints,
    to_fmpq,
    to_fraction,
    working_precision,
)
from mwave_exact.banks import haar as haar_matrices
from mwave_exact.banks.bank import Bank, CompletedFilter, ListedBank
from mwave_exact.banks.filter import Filter, aligned
from mwave_exact.errors import InputError, LimitError, counted, whole_number
from mwave_exact.families.orthogonal import heller, phase_search
from mwave_exact.optimization import boxing, nearest, whole_bank
from mwave_exact.optimization.snapping import Floats
from mwave_exact.proofs import boxed, expanded
from mwave_exact.proofs.outcome import PROVED

NAME = "repaired table"
# Beyond this share of the rows' norm, the result is another bank and not theirs.
FARTHEST = 0.25
# With smaller defects than the first, floats cannot improve on the rows. With larger ones than the
# second, Newton's method alone may wander far from them.
_FLOAT_DEFECT, _NEWTON_DEFECT = 1e-13, 1e-6
_BITS_BELOW_THE_NOISE = 10
_FLOAT_BITS = 52
# Moments that were not asked for are given up if they cost this many times the distance.
_DEAREST_MOMENTS = 5


class Rows(NamedTuple):
    """The scaling filter alone or all M rows, of whole blocks, scaled so that row 0 sums to M."""

    bands: int
    start: int
    taps: Sequence[Sequence[Algebraic]]
    rounding: Fraction  # How far printing may have moved a tap.

    def floats(self) -> Floats:
        return np.array([[float(tap) for tap in row] for row in self.taps])

    @property
    def norm(self) -> float:
        """That of so many orthogonal rows."""
        return math.sqrt(self.bands * len(self.taps))

    @property
    def moved_by_printing(self) -> float:
        """How far it may have moved all of them."""
        return float(self.rounding) * math.sqrt(len(self.taps) * len(self.taps[0]))


class Repair(NamedTuple):
    bank: Bank
    distance: fmpq  # An upper bound, close to the truth, at the scale of the `Rows`.
    remarks: tuple[str, ...] = ()

    @property
    def has_name(self) -> bool:
        """Whether a name selects the bank, as it does Heller's with a standard H0."""
        return self.bank.name != NAME and not self.bank.name.endswith(heller.GIVEN_HAAR)


def distance(bank: Bank, rows: Rows) -> fmpq:
    """From the rows to as many of the bank's, over all their taps."""
    given = [Filter(row, rows.start, rows.bands) for row in rows.taps]
    ours = bank.filters if len(given) > 1 else [bank.scaling]
    _, padded = aligned([*given, *ours])
    pairs = [pair for a, b in zip(padded, padded[len(given) :]) for pair in zip(a, b)]
    for bits in doubling(128, limits.MAX_SEPARATION_BITS):
        with working_precision(bits):
            gaps = [number.enclosure(x, bits) - number.enclosure(y, bits) for x, y in pairs]
            square = sum((gap * gap for gap in gaps), arb(0))
            bound = endpoints(square.abs_upper().sqrt())[1] if square.is_finite() else None
            if square.rel_accuracy_bits() > _FLOAT_BITS:
                break
    assert bound is not None
    return bound


def _measured(bank: Bank, rows: Rows) -> Repair:
    return Repair(bank, distance(bank, rows))


def _as_it_stands(rows: Rows, moments: int) -> Bank | None:
    """The rows' own bank, if they are exactly orthogonal, with at least those moments."""
    filters = [Filter(row, rows.start, rows.bands) for row in rows.taps]
    if expanded.scaling_fault(filters[0], rows.bands).status != PROVED:
        return None
    bank: Bank = ListedBank(NAME, filters)
    if len(filters) == 1:
        bank = CompletedFilter(NAME, filters[0], rows.bands, "dct")
    proof = expanded.prove(bank)
    return bank if proof and (proof.vanishing_moments or 0) >= moments else None


def _proposals(rows: Rows, moments: int) -> Iterator[Sequence[float | Fraction]]:
    """Scaling filters from which Newton's method may reach an exact one."""
    scaling = rows.floats()[:1]
    defect = abs(nearest.defects(scaling, rows.bands)).max()
    shown = nearest.shown_moments(scaling[0], rows.bands, float(rows.rounding))
    is_shown = moments <= shown.within_noise
    if defect < _NEWTON_DEFECT and is_shown:
        bits = 2 * _grid_bits(rows)
        yield [to_fraction(endpoints(number.enclosure(tap, bits))[0]) for tap in rows.taps[0]]
    if defect > _FLOAT_DEFECT or not is_shown:
        yield list(nearest.orthogonal_rows(scaling, rows.bands, moments)[0])


def _grid_bits(rows: Rows) -> int:
    printed_bits = rows.rounding.denominator.bit_length() - rows.rounding.numerator.bit_length()
    wanted = max(printed_bits + _BITS_BELOW_THE_NOISE, boxing.FIRST_GRID_BITS)
    return min(wanted, limits.MAX_BOX_BITS // 2)


def _from_scaling_filter(rows: Rows, moments: int, haar: haar_matrices.Haar) -> Repair:
    """An exact filter next to row 0, completed with that H0."""
    bands, scaling = rows.bands, rows.floats()[0]
    is_shortest = len(scaling) == bands * moments
    if is_shortest and rows.start == 0 and moments <= phase_search.MAX_MOMENTS:
        # Heller's filters are the only ones there are, and they have closed forms.
        phase = (
            "min" if moments == 1 else phase_search.nearest_pattern(bands, moments, list(scaling))
        )
        return _measured(heller.design(bands, moments, phase, haar), rows)
    remedy = "run `mwave audit` on the table, and if that names a bank, use that one"
    boxed.check_size(bands, len(scaling), remedy)
    found = []
    for taps in _proposals(rows, moments):
        with contextlib.suppress(LimitError):
            bank = boxing.isolated(NAME, taps, bands, moments, haar, rows.start, _grid_bits(rows))
            found.append(_measured(bank, rows))
    if not found:
        raise boxing.no_box(moments)
    return min(found, key=lambda repair: repair.distance)


def _of_two_rows(rows: Rows, moments: int) -> Repair:
    """The wavelet is the flip of the scaling filter, with the sign that the table gives it."""
    scaling, wavelet = rows.floats()
    flip = scaling[::-1] * (-1) ** np.arange(len(scaling))
    overlaps = np.correlate(wavelet, flip, "full")[1::2]  # At the even shifts.
    best = int(abs(overlaps).argmax())
    shift = 2 * best + 2 - len(scaling)
    haar = "dct" if overlaps[best] > 0 else "hadamard"
    if shift == 0:
        filled = np.flatnonzero(scaling)
        if filled[0] < 2 and filled[-1] >= len(scaling) - 2:
            return _from_scaling_filter(rows, moments, haar)
    repair = _from_scaling_filter(trimmed(rows._replace(taps=rows.taps[:1])), moments, haar)
    remark = (
        "The table's wavelet stands at a shift from its scaling filter. Here it is the plain flip, "
        "and the distance is that of the scaling filter alone."
    )
    return repair._replace(remarks=(remark,))


def _snapping_bits(moved: float) -> int:
    noise_bits = math.ceil(-math.log2(max(moved, 2.0**-_FLOAT_BITS)))
    return min(max(noise_bits, 0) + _BITS_BELOW_THE_NOISE, _FLOAT_BITS)


def _of_all_rows(rows: Rows, moments: int) -> Repair:
    """For more than two bands, where the scaling filter leaves the wavelets much freedom."""
    bands, given = rows.bands, rows.floats()
    remedy = "repair the scaling filter alone"
    whole_number(given.size, "the number of taps to repair", 1, limits.MAX_REPAIRED_TAPS, remedy)
    near = nearest.orthogonal_rows(given, bands, moments)
    moved = float(np.linalg.norm(near - given))
    bits = _snapping_bits(moved)
    if moments > whole_bank.MOST_MOMENTS:
        return _from_scaling_filter(rows, moments, whole_bank.exact_haar(near, bits))
    exact = whole_bank.exact_rows(whole_bank.fitted(near, moved), moments, bits)
    if exact is None:
        raise boxing.no_box(moments)
    return _measured(ListedBank(NAME, [Filter(row, rows.start, bands) for row in exact]), rows)


def _with_moments(rows: Rows, moments: int) -> Repair:
    if len(rows.taps) == 1:
        repair = _from_scaling_filter(rows, moments, "dct")
    else:
        repair = (_of_two_rows if rows.bands == 2 else _of_all_rows)(rows, moments)
    share = float(repair.distance) / rows.norm
    if share > FARTHEST:
        raise InputError(
            "a repair moves the taps a little, and the orthogonal bank found with "
            f"{counted(moments, 'vanishing moment')} is {share:.0%} of their size away; check the "
            "number of bands, ask for fewer moments, or see what `mwave audit` makes of the table"
        )
    return repair


def _with_shown_moments(rows: Rows) -> Repair:
    """With the moments that the rows show, or with fewer if no bank next to them has those."""
    given = rows.floats()
    shown = nearest.shown_moments(given[0], rows.bands, float(rows.rounding))
    counts = [shown.within_noise, shown.as_printed, 1]
    if len(rows.taps) > 2:
        counts.append(min(shown.within_noise, whole_bank.MOST_MOMENTS))
    # Orthogonality alone should cost about as much as its defects, or as the printing did.
    by_defects = float(np.linalg.norm(nearest.defects(given, rows.bands)))
    expected = to_fmpq(Fraction(max(rows.moved_by_printing, by_defects, _FLOAT_DEFECT)))

    found: dict[int, Repair] = {}
    for moments in sorted(set(counts), reverse=True):
        try:
            found[moments] = _with_moments(rows, moments)
        except (InputError, LimitError):
            if moments == 1 and not found:
                raise
        if moments in found and found[moments].distance <= expected:
            break
    least = min(repair.distance for repair in found.values())
    kept = max(n for n, repair in found.items() if repair.distance <= _DEAREST_MOMENTS * least)
    # A good lowpass filter is within its noise of having every moment that its length allows.
    is_mere_lowpass = shown.within_noise * rows.bands == given.shape[1] and kept >= shown.as_printed
    if kept == shown.within_noise or is_mere_lowpass:
        return found[kept]
    remark = (
        f"The table is near to having {shown.within_noise} vanishing moments, but no orthogonal "
        "bank with so many was found next to it. Others may be asked for."
    )
    return found[kept]._replace(remarks=(*found[kept].remarks, remark))


def trimmed(rows: Rows) -> Rows:
    """Without the zeros at the ends of all rows, but for those that fill whole blocks."""
    bands = rows.bands
    filled = [k for k, column in enumerate(zip(*rows.taps)) if any(column)]
    first, stop = filled[0], filled[-1] + 1
    spare = -(stop - first) % bands
    # The zeros are taken from before the taps if that puts the start at a multiple of M.
    if (rows.start + first) % bands <= spare:
        first -= (rows.start + first) % bands
    stop += -(stop - first) % bands
    zero = Algebraic(0)
    taps = [
        [row[k] if 0 <= k < len(row) else zero for k in range(first, stop)] for row in rows.taps
    ]
    return rows._replace(start=rows.start + first, taps=taps)


def repaired(given: Rows, moments: int | None) -> Repair:
    """An exact bank next to the rows, with at least those moments, or else those that they show."""
    rows = trimmed(given)
    if (own := _as_it_stands(rows, moments or 1)) is not None:
        return Repair(own, fmpq(0))
    if moments is None:
        return _with_shown_moments(rows)
    blocks = len(rows.taps[0]) // rows.bands
    if moments > blocks:
        raise InputError(
            f"{moments} vanishing moments need {moments * rows.bands} taps with {rows.bands} "
            f"bands, and the table has {blocks * rows.bands}; ask for {blocks} or fewer"
        )
    return _with_moments(rows, moments)
