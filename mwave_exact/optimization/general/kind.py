"""The kind `orthogonal`: its rules, and the choice of a method.

At the shortest length the scaling filter is Heller's, in its best phase. Otherwise it comes from a
linear programme, for two bands or a stopband, or else from a search over lattices of projectors.

With more than two bands and at most two moments the lattice is snapped. Any other filter is
isolated in a box.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from mwave_exact import limits, progress
from mwave_exact.algebra.numbers import rounding
from mwave_exact.algebra.numbers.certified import Certified
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.analysis import merit
from mwave_exact.banks import haar as haar_matrices
from mwave_exact.banks.bank import Bank
from mwave_exact.errors import LimitError
from mwave_exact.families.orthogonal import heller
from mwave_exact.optimization import boxing, spectra
from mwave_exact.optimization.general import mixing, projectors, rational
from mwave_exact.optimization.general.mixing import Completion
from mwave_exact.optimization.request import GAIN, REPORTED_DIGITS, DesignRequest, require_length
from mwave_exact.optimization.snapping import Floats

_MOST_RATIONAL_MOMENTS = 2
_DEEPEST_SNAPPED_STOPBAND = 150  # In dB. Floats cannot judge the snap of a much deeper one.
_MOST_PHASES_TRIED = 32
_MOST_BOXED = 3


def check(request: DesignRequest) -> None:
    bands = request.bands
    if bands > limits.MAX_ORTHOGONAL_BANDS:
        raise LimitError(
            f"a design of kind orthogonal is limited to {limits.MAX_ORTHOGONAL_BANDS} bands, got "
            f"{bands}; ask for M = {limits.MAX_ORTHOGONAL_BANDS}, or for the kind cosine"
        )
    longest = min(limits.MAX_ORTHOGONAL_TAPS, bands * limits.MAX_ORTHOGONAL_BLOCKS)
    has_programme_for_stopband = request.objective != GAIN and not _is_shortest(request)
    if has_programme_for_stopband:
        longest = min(longest, max(limits.MAX_PROGRAMME_TAPS, bands * request.moments))
    require_length(request, bands, bands * request.moments, longest)
    if has_programme_for_stopband and float(request.edge) > (highest := _highest_edge(request)):
        raise LimitError(
            f"the edge of a design of kind orthogonal with M = {bands} and length {request.length} "
            f"is limited to {highest}, got {float(request.edge)}; ask for the edge {highest}"
        )


def _highest_edge(request: DesignRequest) -> float:
    """To three places, that at which the stopband may get as deep as the programme can follow.

    Its n free zeros are taken to give Chebyshev's depth, of n acosh(1/cos(edge pi/2)) nepers.
    """
    zeros = request.length - request.length // request.bands
    nepers_per_zero = limits.MAX_PROGRAMME_DECIBELS / spectra.DB_PER_NEPER / zeros
    edge = math.acos(1 / math.cosh(nepers_per_zero)) * 2 / math.pi
    return min(math.floor(1000 * edge) / 1000, limits.MAX_PROGRAMME_EDGE)


def _is_shortest(request: DesignRequest) -> bool:
    return request.length == request.bands * request.moments


def design(request: DesignRequest) -> Bank:
    if _is_shortest(request):
        completion = _best_heller(request)
    elif request.bands == 2 or request.objective != GAIN:
        completion = _from_programme(request)
    elif request.moments <= _MOST_RATIONAL_MOMENTS:
        completion = _rational_for_gain(request)
    else:
        completion = _best(request, _boxed_for_gain(request))
    if request.bands == 2:
        return completion(haar_matrices.matrix("dct", 2))
    return mixing.with_best_haar(completion, request.bands, float(request.rho))


def _best(request: DesignRequest, completions: Iterator[Completion]) -> Completion:
    """That of the highest gain, among those that can be made exact."""
    haar = mixing.plain_haar(request.bands)

    def gain(completion: Completion) -> float:
        with contextlib.suppress(LimitError):
            return mixing.best_gain(mixing.floats(completion(haar).filters), float(request.rho))
        return -math.inf

    return max(completions, key=gain)


def _best_heller(request: DesignRequest) -> Completion:
    """Of that length. Its phase changes no stopband, and the gain only of more than two bands."""
    bands, blocks = request.bands, request.length // request.bands

    def in_phase(phase: str) -> Completion:
        return lambda haar: heller.design(bands, blocks, phase, haar).renamed(request.name)

    progress.announce("comparing the phases of Heller's filter")
    return in_phase("min") if bands == 2 else _best(request, map(in_phase, _phases(blocks)))


def _phases(moments: int) -> list[str]:
    """All patterns or a seeded sample, without the mirror images, which have the same gain."""
    letters = moments // 2
    if 2**letters <= 2 * _MOST_PHASES_TRIED:
        return [pattern for pattern in heller.patterns(moments) if not pattern.startswith("O")]
    sample = np.random.default_rng(0).choice(["I", "O"], (_MOST_PHASES_TRIED, letters))
    return ["min", *map("".join, sample)]


def _boxed(
    request: DesignRequest, taps: Sequence[float | Fraction], bits: int = boxing.FIRST_GRID_BITS
) -> Completion:
    return partial(boxing.isolated, request.name, taps, request.bands, request.moments, bits=bits)


def _from_programme(request: DesignRequest) -> Completion:
    from mwave_exact.optimization.general import scaling

    bands, edge = request.bands, float(request.edge)
    bits = boxing.FIRST_GRID_BITS
    if request.objective != GAIN:  # The taps must be finer than any stopband of that width is deep.
        bits = max(bits, round(request.length * (2 - math.log2(math.cos(edge * math.pi / 2)))))
    taps = scaling.best_taps(request, bits)
    is_rational = bands > 2 and request.moments <= _MOST_RATIONAL_MOMENTS
    if not is_rational or spectra.stopband(np.array(taps, float), edge) > _DEEPEST_SNAPPED_STOPBAND:
        return _boxed(request, taps, bits)
    bases = _bases(_boxed(request, taps, bits), bands)
    stages = rational.snapped(request, bases, lambda rows: spectra.stopband(rows[0], edge))
    return partial(rational.bank, request.name, stages)


def _bases(completion: Completion, bands: int) -> Floats:
    """The unit vector of each of its projectors."""
    _, found, _ = completion(mixing.plain_haar(bands)).factors()
    vectors = mixing.floats([projector.vector for projector in found])
    return np.asarray((vectors / np.linalg.norm(vectors, axis=1, keepdims=True))[..., None])


def _rational_for_gain(request: DesignRequest) -> Completion:
    """Each stage delays half of the M channels, which reaches further than one channel does."""
    from mwave_exact.optimization.general.search import Search

    search = Search(request, rank=request.bands // 2)
    finalists = search.finalists()
    bases = (search.with_moments(finalists) or finalists)[0]
    stages = rational.snapped(request, bases, partial(mixing.best_gain, rho=float(request.rho)))
    return partial(rational.bank, request.name, stages)


def _boxed_for_gain(request: DesignRequest) -> Iterator[Completion]:
    """Heller's filter of that length, which has moments to spare, and the lattices found.

    A box holds only the scaling filter, whose completion delays one channel at each stage.
    """
    from mwave_exact.optimization.general.search import Search

    bands = request.bands
    shortest = _best_heller(request)
    yield shortest
    search = Search(request, rank=1)
    for bases in search.with_moments([*search.finalists(), _bases(shortest, bands)])[:_MOST_BOXED]:
        yield _boxed(request, projectors.Lattice(np.ones((1, bands)), bases).rows[0].tolist())


def figures(request: DesignRequest, bank: Bank) -> dict[str, Certified]:
    """For two bands, `bound` on the objective of any bank of that length and N, rounded up."""
    if request.bands > 2:
        return {}
    if not _is_shortest(request):
        from mwave_exact.optimization.general import scaling

        bound = scaling.bound(request)
    elif request.objective == GAIN:  # All filters of the shortest length have one power spectrum.
        bound = merit.coding_gain(bank, request.rho)
    else:
        bound = merit.stopband(bank, request.edge)
    if bound is None:
        return {}
    _, above = bound.interval(2 * REPORTED_DIGITS)
    rounded_up = rounding.rounded_up(Fraction(above), REPORTED_DIGITS)
    return {"bound": Certified(Algebraic(Fraction(rounded_up)), "bound in dB")}
