"""Exact orthogonal banks whose rows are all symmetric or antisymmetric, for any even M.

The stages of a `symmetric_lattice` are searched for and snapped to rationals. Then the rows of each
parity are mixed: by a matrix that gives the scaling filter, and by one that decorrelates the rest.
"""

from __future__ import annotations

import itertools
import math

import numpy as np
from flint import fmpq, fmpq_mat

from mwave_exact import limits, progress
from mwave_exact.algebra.fields import linear, radicals
from mwave_exact.algebra.polynomial import ONE
from mwave_exact.banks.bank import Bank, ListedBank
from mwave_exact.banks.filter import Filter
from mwave_exact.errors import InputError, LimitError
from mwave_exact.optimization import snapping, spectra, symmetric_search
from mwave_exact.optimization import symmetric_lattice as lattice
from mwave_exact.optimization.request import GAIN, DesignRequest, require_length
from mwave_exact.optimization.snapping import Floats

# An array of exact numbers.
Exacts = Floats

_MOST_MOMENTS = 2
_BLOCKS_FOR_TWO_MOMENTS = 3
_FREQUENCIES_PER_TAP = 8


def check(request: DesignRequest) -> None:
    """Refuse what the lattice cannot give, and name the nearest request that it can."""
    bands, moments = request.bands, request.moments
    most_bands = limits.MAX_LINEAR_PHASE_BANDS
    if bands > most_bands:
        raise LimitError(
            f"a design with linear phase is limited to {most_bands} bands, got {bands}; ask for "
            f"M = {most_bands}, or for the kind cosine"
        )
    if bands % 2:
        nearest = [m for m in (bands - 1, bands + 1) if m > 2]
        sizes = " or ".join(f"M = {m} with length {_nearest_length(request, m)}" for m in nearest)
        raise InputError(
            f"a design with linear phase needs an even M, got {bands}; ask for {sizes}, or for "
            "the kind orthogonal"
        )
    if bands == 2 and (request.length, moments) != (2, 1):
        raise InputError(
            "Haar's is the only orthogonal bank of two bands with linear phase, got length "
            f"{request.length} and N = {moments}; ask for length 2 and N = 1, or for M = 4 with "
            f"length {_nearest_length(request, 4)}, or use bior4.4, which is not orthogonal"
        )
    if moments > _MOST_MOMENTS:
        raise LimitError(
            f"a design with linear phase is limited to {_MOST_MOMENTS} vanishing moments, got "
            f"{moments}; ask for N = {_MOST_MOMENTS}, or for the kind orthogonal"
        )
    require_length(request, bands, *_length_range(bands, moments))


def _length_range(bands: int, moments: int) -> tuple[int, int]:
    """The least and the greatest length."""
    least_blocks, most_taps = 1, limits.MAX_LINEAR_PHASE_TAPS
    if moments > 1:
        least_blocks = _BLOCKS_FOR_TWO_MOMENTS
        most_taps = limits.MAX_LINEAR_PHASE_TAPS_WITH_TWO_MOMENTS
    return bands * least_blocks, bands * min(limits.MAX_LINEAR_PHASE_BLOCKS, most_taps // bands)


def _nearest_length(request: DesignRequest, bands: int) -> int:
    least, most = _length_range(bands, request.moments)
    return min(max(bands * round(request.length / bands), least), most)


def design(request: DesignRequest) -> Bank:
    """Rows in order of frequency, with all taps exact and the vanishing moments asked for."""
    stages = _snapped_stages(request, symmetric_search.best_stages(request))
    progress.announce("multiplying the lattice out")
    half = request.bands // 2
    even, odd = lattice.rows(lattice.first_block(_identity(half)), stages, _times)
    haar = haar_matrix(half)
    covariance = spectra.covariance(float(request.rho), request.length)
    even_mix = _decorrelated(haar[1:], even, covariance)
    odd_mix = _decorrelated(haar, odd, covariance)
    wavelets = [*_times(even_mix, even), *_times(odd_mix, odd)]
    rows = [even.sum(axis=0), *map(_with_positive_peak, sorted(wavelets, key=_mean_frequency))]
    return ListedBank(request.name, [Filter(row, 0, request.bands) for row in rows])


def _identity(order: int) -> Exacts:
    return np.array(linear.identity(order), object)


def _times(left: Exacts, right: Exacts) -> Exacts:
    if not len(left):
        return right[:0]
    return np.array(linear.product(left.tolist(), right.tolist()), object)


def _as_array(matrix: fmpq_mat) -> Exacts:
    return np.array(matrix.tolist(), object)


def _reflected(matrix: Exacts, normal: Exacts) -> Exacts:
    """Each column, mirrored in the hyperplane with that normal, which must not be 0."""
    (weights,) = _times(normal[None], matrix) * (2 / (normal @ normal))
    return np.asarray(matrix - np.outer(normal, weights))


def _turned(matrix: Exacts, source: Exacts, target: Exacts) -> Exacts:
    """Each column, after the least rotation that takes `source` to a `target` of the same norm."""
    return _reflected(_reflected(matrix, source + target), target)


def _as_squares(total: int, count: int) -> tuple[int, ...] | None:
    """So many whole numbers whose squares have that sum, if there are any."""
    candidates = itertools.combinations_with_replacement(range(math.isqrt(total) + 1), count)
    return next((c for c in candidates if sum(x * x for x in c) == total), None)


def _scaled_orthogonal(order: int) -> Exacts:
    """S with S S^T = order * I, from real, complex or quaternion blocks with whole entries.

    Where none of those fits, no rational S exists, and it is sqrt(order) * I.
    """
    for size in (1, 2, 4):
        if order % size == 0 and (squares := _as_squares(order, size)):
            a, b, c, d = (*squares, 0, 0, 0)[:4]
            quaternion = np.array([[a, b, c, d], [-b, a, -d, c], [-c, d, a, -b], [-d, -c, b, a]])
            blocks = np.kron(np.eye(order // size, dtype=int), quaternion[:size, :size])
            return np.array([[fmpq(int(x)) for x in row] for row in blocks], object)
    return np.asarray(_identity(order) * np.array(radicals.unsplit_sqrt(fmpq(order)), object))


def haar_matrix(order: int) -> Exacts:
    """Orthogonal rows of squared norm `order`, the first all ones. Rational wherever possible."""
    scaled, ones = _scaled_orthogonal(order), np.full(order, ONE, object)
    return _turned(scaled.T, scaled[0], ones).T


def _with_second_moment(stages: list[Exacts], bands: int) -> list[Exacts] | None:
    """The stages with the last two turned a little, so that all first moments vanish exactly.

    About the centre, the odd rows' first moments start as 2j - M + 1. A stage V takes them from v
    to Vv - c, where each entry of c is M. So the last stage must be given a vector as long as c,
    and turn it into c. None stands for stages that are too far from doing so.
    """
    *earlier, second_last, last = stages
    half = bands // 2
    step = np.full(half, fmpq(bands), object)
    moments = np.array([fmpq(2 * j - bands + 1) for j in range(half)], object)
    for stage in earlier:
        moments = stage @ moments - step
    reached = second_last @ moments
    # |y - c| = |c| fixes the mean of y, and |y| = |v| then fixes the norm of the rest of y.
    squared_norm = reached @ reached
    mean = squared_norm / bands**2
    rest = reached - reached.sum() / half
    squared_rest = squared_norm - half * mean**2
    if squared_rest <= 0 or not any(rest):
        return None
    wanted = rest * radicals.unsplit_sqrt(squared_rest / (rest @ rest)) + mean
    arriving = last @ (wanted - step)
    if not any(arriving + step):
        return None
    return [*earlier, _turned(second_last, reached, wanted), _turned(last, arriving, step)]


def _snapped_stages(request: DesignRequest, stages: Floats) -> list[Exacts]:
    """The coarsest exact stages that have the moments and lose no more than is allowed."""
    costs = symmetric_search.Costs(request, request.length)

    def snap(bits: int) -> list[Exacts] | None:
        exact = [_as_array(snapping.orthogonal(stage, bits)) for stage in stages]
        return exact if request.moments == 1 else _with_second_moment(exact, request.bands)

    def figure(exact: list[Exacts] | None) -> float:
        return -math.inf if exact is None else costs.figure(map(snapping.floats, exact))

    progress.announce("snapping the lattice to rationals")
    wanted = costs.figure(stages) - snapping.ALLOWED_LOSS[request.objective]
    snapped = snapping.with_fewest_bits(snap, figure, wanted)
    if snapped is None:
        raise LimitError(
            f"a second moment must vanish exactly, and the search for length {request.length} "
            "ended too far from that; ask for another length"
        )
    return snapped


def _decorrelated(mix: Exacts, rows: Exacts, covariance: Floats) -> Exacts:
    """`mix`, turned by a rational matrix so that the rows of mix * rows are nearly uncorrelated."""
    if len(mix) < 2:
        return mix
    mixed = snapping.floats(mix) @ snapping.floats(rows)
    between = mixed @ covariance @ mixed.T
    eigenvectors = np.linalg.eigh(between)[1].T
    bands, allowed_loss = 2 * len(rows), snapping.ALLOWED_LOSS[GAIN] / 4
    turn = snapping.decorrelating(eigenvectors, between, bands, allowed_loss)
    return _times(_as_array(turn), mix)


def _mean_frequency(row: Exacts) -> float:
    """The centroid of the row's power spectrum, in units of pi."""
    power = abs(np.fft.rfft(snapping.floats(row), _FREQUENCIES_PER_TAP * len(row))) ** 2
    return float(np.average(np.linspace(0, 1, len(power)), weights=power))


def _with_positive_peak(row: Exacts) -> Exacts:
    """The row or its negative: the largest tap of its first half is positive."""
    first_half = snapping.floats(row[: len(row) // 2])
    return row if first_half[abs(first_half).argmax()] > 0 else -row
