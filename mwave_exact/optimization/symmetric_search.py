"""The search, in floats, for the stages of a `symmetric_lattice`.

There are many local optima. So the lattice grows a stage at a time from the best shorter ones, and
at each length the best so far are disturbed and optimised again. Effort is counted in evaluations.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mwave_exact import progress
from mwave_exact.optimization import quasi_newton, spectra
from mwave_exact.optimization import symmetric_lattice as lattice
from mwave_exact.optimization.request import GAIN, DesignRequest
from mwave_exact.optimization.snapping import Floats
from mwave_exact.optimization.symmetric_lattice import Halves

_SEED = 0
_DECIBELS = spectra.DB_PER_NEPER / 2  # To a unit of the natural logarithm of a power.

# The effort of a whole search, in the units of `_work`, and its shares.
_EFFORT = 7_000_000
_POLISHING_SHARE = 0.2
_SECOND_MOMENT_SHARE = 0.5
_TRIALS_PER_PARAMETER = 12  # Small lattices have few optima, and stop early.
_CERTAIN_SEEDS = 3  # These are tried even if no effort is left.
_KEPT = 4  # So many of the best distinct optima lead on to others.
_DISTINCT_COSTS = 1e-4
_JIGGLE = 0.7  # About how far a disturbance moves each row of a stage.

# Cayley's coordinates stretch far from their centre, so a descent moves the centre every round.
_STEPS_PER_ROUND = 60
_TRIAL_ROUNDS, _POLISHING_ROUNDS = 6, 100
_TRIAL_TOLERANCE, _POLISHING_TOLERANCE = 1e-7, 1e-10

_FREQUENCIES_PER_TAP = 12
# A stopband counts so much less than a gain, which gives both costs about the same scale.
_STOPBAND_SCALE = 0.05
# The stopband leaves the wavelets free, so they are steered by this much of the gain.
_GAIN_BESIDE_STOPBAND = 0.01


class _Strictness(NamedTuple):
    """How closely a smooth cost follows the real aim. A descent takes several in turn."""

    power: int  # The norm of this order stands for the stopband's peak.
    penalty: float  # On first moments that should vanish.


_ONE_MOMENT = (_Strictness(8, 0),)
_TWO_MOMENTS = (_Strictness(8, 1), _Strictness(8, 100))
_POLISHING = (_Strictness(32, 1e2), _Strictness(128, 1e3), _Strictness(1024, 1e5))


class Costs:
    """What the lattices of one length are judged by. Each cost comes with its gradient."""

    def __init__(self, request: DesignRequest, length: int) -> None:
        self._request, self._bands = request, request.bands
        half = request.bands // 2
        self.start = lattice.first_block(np.eye(half))
        self._covariance = spectra.covariance(float(request.rho), length)
        self._mean_first = np.linalg.qr(np.ones((half, 1)), mode="complete")[0].T  # Orthogonal.
        self._ramp = np.arange(length) - (length - 1) / 2
        if request.objective != GAIN:
            band = np.linspace(float(request.edge), 1, _FREQUENCIES_PER_TAP * length)
            self._cosines = np.cos(np.pi * np.outer(band, self._ramp))

    def figure(self, stages: Iterable[Floats]) -> float:
        """The objective in dB, once the wavelets of each parity are mixed at their best."""
        rows = lattice.rows(self.start, stages)
        if self._request.objective == GAIN:
            return -self._lost_gain(rows)[0]
        return -20 * math.log10(abs(self._stopband_response(rows)).max())

    def _lost_gain(self, rows: Halves) -> tuple[float, Halves]:
        """Minus the coding gain.

        The best mix of a set of rows decorrelates them, and the product of their variances is then
        the determinant of their covariance. The scaling filter must stay out of the mix.
        """
        both = np.array([self._mean_first @ rows.even, rows.odd])
        filtered = both @ self._covariance / 2  # The rows have the squared norm 2.
        covariances = filtered @ both.swapaxes(1, 2)
        covariances[0, 0, 1:] = covariances[0, 1:, 0] = 0
        scale = _DECIBELS / self._bands
        by_even, by_odd = 2 * scale * np.linalg.inv(covariances) @ filtered
        value = scale * np.linalg.slogdet(covariances)[1].sum()
        return value, Halves(self._mean_first.T @ by_even, by_odd)

    def _stopband_response(self, rows: Halves) -> Floats:
        return np.asarray(self._cosines @ rows.even.sum(axis=0) / self._bands)

    def _leakage(self, rows: Halves, power: int) -> tuple[float, Floats]:
        """A norm of the stopband response in dB, and its gradient by any even row."""
        response = self._stopband_response(rows)
        peak = abs(response).max()
        relative = response / peak
        slopes = np.sign(relative) * abs(relative) ** (power - 1)
        total = slopes @ relative
        value = 2 * _DECIBELS * (math.log(peak) + math.log(total) / power)
        return value, 2 * _DECIBELS * (slopes @ self._cosines) / (total * peak * self._bands)

    def smooth(self, stages: Floats, strictness: _Strictness) -> tuple[float, Floats]:
        """The cost that a descent lowers, and its gradient by each stage's entries."""
        rows = lattice.rows(self.start, stages)
        value, (by_even, by_odd) = self._lost_gain(rows)
        if self._request.objective != GAIN:
            leakage, by_any_even = self._leakage(rows, strictness.power)
            value = _GAIN_BESIDE_STOPBAND * value + _STOPBAND_SCALE * leakage
            by_even = _GAIN_BESIDE_STOPBAND * by_even + _STOPBAND_SCALE * by_any_even
            by_odd = _GAIN_BESIDE_STOPBAND * by_odd
        if strictness.penalty and self._request.moments > 1:
            # Symmetry annuls the even rows' first moments. A stage adds M to each odd row's.
            moments = rows.odd @ self._ramp
            weight = strictness.penalty / (self._bands**2 * len(moments))
            value += weight * (moments @ moments)
            by_odd = by_odd + 2 * weight * np.outer(moments, self._ramp)
        return value, lattice.stage_gradients(stages, rows, Halves(by_even, by_odd))


class _Chart:
    """Cayley's coordinates: a skew S for each stage V of the centre gives (I - S)(I + S)^-1 V."""

    def __init__(self, centre: Floats) -> None:
        count, order, _ = centre.shape
        self._centre, self._identity = centre, np.eye(order)
        self._above = (slice(None), *np.triu_indices(order, 1))
        self.origin = np.zeros(count * order * (order - 1) // 2)

    def _resolvents(self, point: Floats) -> Floats:
        """(I + S)^-1"""
        upper = np.zeros_like(self._centre)
        upper[self._above] = point.reshape(len(upper), -1)
        return np.linalg.inv(self._identity + upper - upper.swapaxes(1, 2))

    def stages(self, point: Floats) -> Floats:
        return np.asarray(2 * self._resolvents(point) @ self._centre - self._centre)

    def cost(self, point: Floats, costs: Costs, strictness: _Strictness) -> tuple[float, Floats]:
        resolvents = self._resolvents(point)
        halfway = resolvents @ self._centre
        value, by_stage = costs.smooth(2 * halfway - self._centre, strictness)
        by_skew = -2 * resolvents.swapaxes(1, 2) @ by_stage @ halfway.swapaxes(1, 2)
        return value, (by_skew - by_skew.swapaxes(1, 2))[self._above].ravel()


class _Optimum(NamedTuple):
    cost: float
    stages: Floats


def _work(request: DesignRequest, stage_count: int) -> float:
    """A model of what one evaluation takes, about in microseconds."""
    half, length = request.bands // 2, request.bands * (stage_count + 1)
    overhead = 130 + 55 * stage_count
    lattice_work = stage_count * half * (length * (0.012 + half / 8000) + half / 5)
    filtering = length**2 * (half / 8000 + (0 if request.objective == GAIN else 0.012))
    return overhead + lattice_work + filtering


class _Search:
    """The best lattices so far of one number of stages."""

    def __init__(self, request: DesignRequest, stage_count: int, effort: float) -> None:
        self._costs = Costs(request, request.bands * (stage_count + 1))
        self._evaluations_left = effort / _work(request, stage_count)
        self._order, self._stage_count = request.bands // 2, stage_count
        self._random = np.random.default_rng([_SEED, stage_count])
        self._optima: list[_Optimum] = []

    @property
    def best(self) -> list[Floats]:
        return [optimum.stages for optimum in self._optima]

    def _descend(
        self, stages: Floats, strictness: _Strictness, rounds: int, tolerance: float
    ) -> _Optimum:
        """It takes one round even if no effort is left."""

        def cost(point: Floats) -> tuple[float, Floats]:
            self._evaluations_left -= 1
            return chart.cost(point, self._costs, strictness)

        for _ in range(rounds):
            chart = _Chart(stages)
            end = quasi_newton.descend(cost, chart.origin, _STEPS_PER_ROUND, tolerance)
            stages = chart.stages(end.point)
            if end.has_converged or self._evaluations_left <= 0:
                break
        return _Optimum(end.value, stages)

    def _try(self, stages: Floats, schedule: Sequence[_Strictness]) -> None:
        for strictness in schedule:
            cost, stages = self._descend(stages, strictness, _TRIAL_ROUNDS, _TRIAL_TOLERANCE)
        # Of two ends at one optimum, the better stays.
        ranked = sorted([*self._optima, _Optimum(cost, stages)], key=lambda optimum: optimum.cost)
        gaps = np.diff([optimum.cost for optimum in ranked], prepend=-np.inf)
        self._optima = list(itertools.compress(ranked, gaps > _DISTINCT_COSTS))[:_KEPT]

    def explore(self, seeds: Sequence[Floats], schedule: Sequence[_Strictness]) -> None:
        """Descend from the first few seeds, then from the others and from disturbances in turn."""
        parameter_count = self._stage_count * self._order * (self._order - 1) // 2
        for seed in seeds[:_CERTAIN_SEEDS]:
            self._try(seed, schedule)
        waiting = list(seeds[_CERTAIN_SEEDS:])
        disturbed = self._disturbances()
        for trial in range(len(waiting) + _TRIALS_PER_PARAMETER * (parameter_count + 1)):
            if self._evaluations_left <= 0:
                return
            self._try(waiting.pop(0) if waiting and trial % 3 < 2 else next(disturbed), schedule)

    def polished(self, stages: Floats) -> Floats:
        share = self._evaluations_left / len(_POLISHING)
        for strictness in _POLISHING:
            self._evaluations_left = share
            _, stages = self._descend(stages, strictness, _POLISHING_ROUNDS, _POLISHING_TOLERANCE)
        return stages

    def _jiggled(self, stage: Floats, distance: float) -> Floats:
        """The orthogonal matrix nearest to the stage plus noise."""
        noise = self._random.normal(size=stage.shape) / math.sqrt(self._order)
        left, _, right = np.linalg.svd(stage + distance * noise)
        return np.asarray(left @ right)

    def _random_stage(self) -> Floats:
        return self._jiggled(np.zeros((self._order, self._order)), 1)

    def padded(self, stages: Floats) -> Floats:
        """Two stages more, and just as good: any stage and then -I add a block of 0 at each end."""
        return np.array([*stages, self._random_stage(), -np.eye(self._order)])

    def _disturbances(self) -> Iterator[Floats]:
        """Endless changes to one of the best. Some change the sign of a stage's determinant."""
        for kind in itertools.cycle(["reflect", "jiggle", "redraw", "reflect", "redraw all"]):
            stages = self.best[self._random.integers(len(self._optima))].copy()
            k = self._random.integers(self._stage_count)
            if kind == "reflect":
                normal = self._random.normal(size=self._order)
                stages[k] -= 2 * np.outer(normal, normal @ stages[k]) / (normal @ normal)
            elif kind == "jiggle":
                stages = np.array([self._jiggled(stage, _JIGGLE) for stage in stages])
            elif kind == "redraw":
                stages[k] = self._random_stage()
            else:
                stages = np.array([self._random_stage() for _ in stages])
            yield stages


def _with_one_more_stage(shorter: Sequence[Floats]) -> list[Floats]:
    """Each lattice with I or -I put in at each place, the best lattice first."""
    count, order, _ = shorter[0].shape
    return [
        np.insert(stages, place, sign * np.eye(order), axis=0)
        for stages in shorter
        for place in reversed(range(count + 1))
        for sign in (1, -1)
    ]


def _seeds(search: _Search, found: Sequence[Sequence[Floats]]) -> list[Floats]:
    """Starts for the search, from the best lattices of each smaller number of stages."""
    lengthened = _with_one_more_stage(found[-1])
    if len(found) == 1:
        return lengthened
    # The first makes sure that two more blocks are never worse.
    padded = [search.padded(found[-2][0]) for _ in lengthened[::2]]
    return [*itertools.chain(*zip(padded, lengthened[::2], lengthened[1::2]))]


def best_stages(request: DesignRequest) -> Floats:
    """Orthogonal matrices, one for each block but the first. A second moment nearly vanishes."""
    half, stage_count = request.bands // 2, request.length // request.bands - 1
    found = [[np.zeros((0, half, half))]]  # The best lattices, by their number of stages.
    if not stage_count:
        return found[0][0]
    exploring = _EFFORT * (1 - _POLISHING_SHARE)
    for_second_moment = exploring * _SECOND_MOMENT_SHARE if request.moments > 1 else 0
    # Longer lattices are harder, and get more of the effort.
    shares = np.arange(1, stage_count + 1) ** 2
    for count, share in enumerate(shares / shares.sum(), 1):
        progress.announce(f"searching among lattices of {count + 1} blocks")
        search = _Search(request, count, (exploring - for_second_moment) * share)
        search.explore(_seeds(search, found), _ONE_MOMENT)
        found.append(search.best)
    if for_second_moment:
        progress.announce("searching for a second vanishing moment")
        search = _Search(request, stage_count, for_second_moment)
        search.explore([*found[-1], *_seeds(search, found[:-1])], _TWO_MOMENTS)
    progress.announce("polishing the best lattice")
    return _Search(request, stage_count, _EFFORT * _POLISHING_SHARE).polished(search.best[0])
