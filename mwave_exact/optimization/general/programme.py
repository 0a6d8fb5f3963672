"""The linear programme for the best power spectrum, solved on a grid of frequencies.

A good spectrum spans far more orders of magnitude than a solver in floats can resolve. So the
programme is solved in rounds. Each one is posed in many bits around the last solution, with every
constraint scaled to the size of R there and with unknowns that are orthonormal at that scale.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_mat, fmpq
from scipy.ndimage import maximum_filter1d
from scipy.optimize import linprog

from mwave_exact import progress
from mwave_exact.algebra.precision import endpoints, midpoint, to_fmpq, working_precision
from mwave_exact.errors import LimitError
from mwave_exact.optimization.general.power_spectra import Affine, PowerSpectra
from mwave_exact.optimization.snapping import Floats

_POINTS_PER_LOBE = 8
_GRID_BITS = 44  # Each cos(omega) is a multiple of 2^-this.
_NARROW_STOPBAND = -0.8  # One whose edge has a cosine below this.
_END_OF_THE_RISE = 0.1  # The 1 + x from which the passband's own points are close enough.
_MOST_ROUNDS = 40
_SETTLED = 3  # The scale has settled when no part of it changes by more than this factor.
_DEEPEST_FALL = 1e-4  # Of the peak in one round, well within what the solver resolves.
_SUBDIVISIONS = 4  # Of the intervals beside a constraint that binds.
_GOOD_CONDITION, _WORST_TRUSTED_CONDITION = 1e3, 1e13
_SOLVER_OPTIONS = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}


class Constraint(NamedTuple):
    """R(x) >= 0, or for a ceiling P(x) <= the peak."""

    x: fmpq
    is_ceiling: bool


def _floats(matrix: Any) -> Floats:
    return np.array([*map(float, matrix.entries())]).reshape(matrix.nrows(), matrix.ncols())


class Programme:
    """Lowers an affine cost of the c_n, or else the peak of P from edge * pi to pi."""

    def __init__(self, spectra: PowerSpectra, goal: Affine | Fraction) -> None:
        self._spectra, count = spectra, len(spectra.terms)
        self._cost = None if isinstance(goal, Fraction) else goal
        edge = goal if isinstance(goal, Fraction) else Fraction(0)
        # Powers of x cancel, and the more so the narrower the stopband is.
        self._bits = 128 + spectra.length * (5 - round(2 * math.log2(math.cos(edge * math.pi / 2))))
        with working_precision(self._bits):
            below_edge, _ = endpoints(arb.cos_pi_fmpq(to_fmpq(edge)))
        self._edge_x = math.ldexp(int((below_edge * 2**_GRID_BITS).floor()), -_GRID_BITS)
        self._coarse = _coarse_grid(spectra.length, self._edge_x)
        self._values: dict[float, list[arb]] = {}  # Of H^N and of each term of R, by x.
        self._add(self._coarse)
        # Column 0 is the last solution, as (1, c_1, c_2, ...). The others are the solver's axes.
        self._frame: Any = arb_mat(np.eye(count, dtype=int).tolist())
        self.binding: list[Constraint] = []  # At the last solution, one for each unknown.

    def _add(self, points: Floats) -> None:
        new = [x for x in points.tolist() if x not in self._values]
        length, polynomials = self._spectra.length, [self._spectra.weight, *self._spectra.terms]
        with working_precision(self._bits):
            powers = arb_mat([[arb(x) ** n for n in range(length)] for x in new])
            coefficients = arb_mat([[p[n] for p in polynomials] for n in range(length)])
            self._values.update(zip(new, (powers * coefficients).mid().tolist() if new else []))

    def coefficients(self) -> list[fmpq]:
        """The c_n of the last solution."""
        return [midpoint(self._frame[n, 0]) for n in range(1, self._frame.nrows())]

    def settle(self) -> None:
        """Solve on the coarse grid, until the solution is of the size that it was posed for."""
        scale = self._scale()
        for round_number in range(_MOST_ROUNDS):
            progress.announce(f"solving for the best spectrum, round {round_number + 1}")
            self.solve()
            before, scale = scale, self._scale()
            if abs(np.log(scale / before)).max() < np.log(_SETTLED):
                return

    def refine(self) -> None:
        """Make the grid finer beside each constraint that binds."""
        progress.announce("refining the spectrum")
        grid = np.array(sorted(self._values))
        for constraint in self.binding:
            place = np.searchsorted(grid, float(constraint.x))
            for neighbour in grid[max(place - 1, 0) : place + 2]:
                self._add(_on_grid(np.linspace(grid[place], neighbour, _SUBDIVISIONS + 1)))

    def _terms(self, grid: Floats) -> Any:
        return arb_mat([self._values[x][1:] for x in grid.tolist()])

    def _scale(self) -> Floats:
        """At each point of the coarse grid, the largest |R| within half a lobe."""
        with working_precision(self._bits):
            solution = arb_mat([[x] for x in [fmpq(1), *self.coefficients()]])
            sizes = abs(_floats(self._terms(self._coarse) * solution)[:, 0])
        return np.asarray(maximum_filter1d(sizes, _POINTS_PER_LOBE + 1))

    def _conditioned(self, grid: Floats, scale: Floats) -> Floats:
        """R/scale on the grid for each column of the frame, once its axes are made orthonormal."""
        terms = self._terms(grid)
        for _ in range(_MOST_ROUNDS):
            rows = _floats(terms * self._frame) / scale[:, None]
            _, sizes, axes = np.linalg.svd(rows[:, 1:], full_matrices=False)
            change = np.eye(rows.shape[1])
            trusted_sizes = np.maximum(sizes, sizes[0] / _WORST_TRUSTED_CONDITION)
            change[1:, 1:] = axes.T / trusted_sizes * np.sqrt(len(grid) / len(sizes))
            self._frame = (self._frame * arb_mat(change.tolist())).mid()
            if sizes[0] < _GOOD_CONDITION * sizes[-1]:
                break
        return np.asarray(rows @ change)

    def solve(self, margin: float = 0.0) -> None:
        """One round, in which R must stay above that part of its scale."""
        grid = np.array(sorted(self._values))
        scale = np.exp(np.interp(grid, self._coarse, np.log(self._scale())))
        with working_precision(self._bits):
            rows = self._conditioned(grid, scale)
            # Each row of `constraints` is an affine function that must not be negative.
            constraints = rows - margin * np.eye(1, rows.shape[1])
            if self._cost is None:
                constraints = self._with_ceilings(constraints, rows, grid, scale)
                slope = np.eye(rows.shape[1])[-1]
                least_last = _DEEPEST_FALL
            else:
                slope = _floats(arb_mat([self._cost]) * self._frame)[0, 1:]
                least_last = None
            step, binding = _solved(slope / abs(slope).max(), constraints, least_last)
            change = np.eye(rows.shape[1])
            change[1:, 0] = step[: rows.shape[1] - 1]
            self._frame = (self._frame * arb_mat(change.tolist())).mid()
        self.binding = [
            Constraint(to_fmpq(Fraction(grid[k % len(grid)])), k >= len(grid)) for k in binding
        ]

    def _with_ceilings(self, floors: Floats, rows: Floats, grid: Floats, scale: Floats) -> Floats:
        """The floors, then peak - P at the points of the stopband. The peak is one more unknown."""
        count = np.count_nonzero(grid <= self._edge_x)
        weights = np.array([float(self._values[x][0]) for x in grid[:count].tolist()])
        powers = rows[:count] * (weights * scale[:count])[:, None]
        ceilings = -powers / abs(powers[:, 0]).max()
        return np.block([[floors, np.zeros((len(floors), 1))], [ceilings, np.ones((count, 1))]])


def _on_grid(points: Floats) -> Floats:
    return np.unique(np.ldexp(np.rint(np.ldexp(points, _GRID_BITS)), -_GRID_BITS))


def _coarse_grid(length: int, edge_x: float) -> Floats:
    """Rising x: Chebyshev's points of the stopband and of the rest, which crowd at the edge.

    R rises steeply past a narrow stopband, so a mirror image of the stopband's points covers that.
    Further on it rises like a high power of 1 + x, which takes points in geometric progression.
    """
    count = _POINTS_PER_LOBE * length // 2
    passband_count = 2 + int(count * min(1, np.sqrt((1 - edge_x) / (1 + edge_x))))
    stopband, passband = (
        np.sin(np.linspace(0, np.pi / 2, n)) ** 2 for n in (count, passband_count)
    )
    stopband, passband = stopband * (1 + edge_x) - 1, 1 - passband * (1 - edge_x)
    rise = 2 * edge_x - stopband if edge_x < _NARROW_STOPBAND else []
    mirror_end = 2 * (1 + edge_x)
    further_count = max(int(length * math.log(_END_OF_THE_RISE / mirror_end)), 0)
    further_rise = np.geomspace(mirror_end, _END_OF_THE_RISE, further_count) - 1
    return _on_grid(np.concatenate([stopband, rise, further_rise, passband]))


def _solved(
    slope: Floats, constraints: Floats, least_last: float | None
) -> tuple[Floats, list[int]]:
    """The lowest point, and for each unknown one constraint that holds it there."""
    for presolve in (True, False):  # With presolve, HiGHS gives up on a few sound programmes.
        result = linprog(
            slope,
            A_ub=-constraints[:, 1:],
            b_ub=constraints[:, 0],
            bounds=[(None, None)] * (len(slope) - 1) + [(least_last, None)],
            method="highs-ds",
            options={**_SOLVER_OPTIONS, "presolve": presolve},
        )
        if result.success:
            break
    else:
        raise LimitError(
            "the linear programme for this design is beyond the solver; ask for a shorter filter, "
            "or for an edge nearer to 1/M"
        )
    order = np.lexsort([result.ineqlin.residual, result.ineqlin.marginals])
    return result.x, order[: len(slope)].tolist()
