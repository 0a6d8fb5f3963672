"""K-regular cosine-modulated designs with a symmetric prototype, solved exactly.

A lattice is written as (a, b) = (u cos T - v sin T, u sin T + v cos T). The tight-frame condition
(u, v)(-1) = (1, 0) and the moments are linear in u and v. What remains is one quadric per lag.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cmp_to_key, lru_cache
from typing import NamedTuple

from mwave_exact import limits
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import elimination, linear
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.numbers.number import from_exact
from mwave_exact.algebra.polynomial import ONE, ZERO, Scalar
from mwave_exact.algebra.solvers.systems import System
from mwave_exact.errors import InputError, LimitError, counted
from mwave_exact.families.modulated import lattice
from mwave_exact.families.modulated.modulation import Layout, PrototypeTap


class Design(NamedTuple):
    """One real solution."""

    prototype: list[PrototypeTap]
    cosines: list[Exact]  # In the field of the solution.
    stages: int


@lru_cache(maxsize=16)
def designs(layout: Layout, moments: int, stages: int | None) -> list[Design]:
    """Every real solution with that many stages, or with the fewest that have any.

    They are sorted by the taps of their scaling filters. If there is none, the request is refused.
    """
    if layout.bands > limits.MAX_REGULAR_COSINE_BANDS or moments > limits.MAX_COSINE_MOMENTS:
        raise LimitError(
            f"cosine designs with K > 1 are limited to M = {limits.MAX_REGULAR_COSINE_BANDS} and K "
            f"= {limits.MAX_COSINE_MOMENTS}, got M = {layout.bands} and K = {moments}; use K = 1, "
            "or heller"
        )

    def compared(first: Design, second: Design) -> int:
        """By the first tap that differs. A tap can be long, so no later one is computed."""
        rows = [layout.taps_in_turn(0, d.prototype, d.cosines) for d in (first, second)]
        for own, other in zip(*rows):
            if from_exact(own) != from_exact(other):
                return -1 if from_exact(own) < from_exact(other) else 1
        return 0

    stage_counts = [stages] if stages else range(1, limits.MAX_COSINE_STAGES + 1)
    for count in stage_counts:
        middles = range(count) if layout.has_middle else [0]
        found = [design for middle in middles for design in _solve(layout, moments, count, middle)]
        if found:
            return sorted(found, key=cmp_to_key(compared))
    tried = stages or f"up to {limits.MAX_COSINE_STAGES}"
    raise InputError(
        f"no real solution exists for cosine:{layout.bands},{moments} of type {layout.kind} with "
        f"{counted(tried, 'stage')}; try another type or number of stages, or heller"
    )


def _solve(layout: Layout, moments: int, stages: int, middle: int) -> list[Design]:
    """Every real solution with that many stages and the middle tap in that block.

    The linear conditions leave an affine space. The quadrics are solved exactly in its coordinates.
    """
    space = elimination.general_solution(*linear_system(layout, moments, stages, middle))
    if space is None:
        return []
    asked = f"cosine:{layout.bands},{moments} of type {layout.kind} with {counted(stages, 'stage')}"
    free = len(space.directions)
    _check_size(asked, layout, stages, free)

    cosines = layout.cosines()
    system = System(free, cosines)
    coefficients = system.general_point(space)  # Of u and v.
    quadrics = [lag for u, v in _pairs(coefficients, stages) for lag in lattice.defects(u, v)]
    wanted = coefficients + [system.lift(cosine) for cosine in cosines]
    dimension, real_solutions = system.solve(quadrics, wanted)
    if dimension > 0:
        freedom = counted(dimension, "free parameter")
        raise InputError(
            f"the solutions of {asked} form a family with {freedom} over the "
            "complex numbers, so they cannot be listed; give lattice angles, or use heller"
        )
    count = len(coefficients)
    return [
        Design(_prototype(layout, values[:count], stages, middle), values[count:], stages)
        for values in real_solutions
    ]


def _check_size(asked: str, layout: Layout, stages: int, unknowns: int) -> None:
    most, most_above_four = limits.MAX_COSINE_UNKNOWNS, limits.MAX_COSINE_UNKNOWNS_ABOVE_FOUR_BANDS
    if unknowns > (most_above_four if layout.bands > 4 else most):
        quadrics = layout.lattices * (stages - 1)
        raise LimitError(
            f"{asked} is past the limit: it has {quadrics} quadrics in {unknowns} unknowns, and "
            f"the limit is {most} unknowns ({most_above_four} above four bands); ask for fewer "
            "moments or bands, or use heller"
        )


def _pairs(coefficients: Sequence[Scalar], stages: int) -> list[lattice.Pair]:
    """(u, v) of each lattice, from the coefficients of u_0, v_0, u_1, v_1, ... in a row."""
    polynomials = linear.chunks(coefficients, stages)
    return list(zip(polynomials[::2], polynomials[1::2]))


def _prototype(
    layout: Layout, coefficients: Sequence[Scalar], stages: int, middle: int
) -> list[PrototypeTap]:
    """Each lattice is X cos T + Y sin T, with X = (u, v) and Y = (-v, u)."""
    lattices = []
    for u, v in _pairs(coefficients, stages):
        minus_v = [-coefficient for coefficient in v]
        lattices.append(((u, v), (minus_v, u)))
    return layout.prototype(lattices, stages, middle)


def _linear_residuals(
    layout: Layout, coefficients: Sequence[Exact], moments: int, stages: int, middle: int
) -> list[Exact]:
    """What must be 0 for a tight frame with that many moments. Each is affine in the coefficients.

    They are u(-1) - 1 and v(-1) of each lattice, and then the sum rules: each moment of the
    scaling filter is the same over every residue class modulo M.
    """
    residuals = []
    for u, v in _pairs(coefficients, stages):
        residuals += [poly.evaluate(u, -1) - 1, poly.evaluate(v, -1)]
    scaling = layout.row(0, _prototype(layout, coefficients, stages, middle), layout.cosines())
    for order in range(1, moments):
        first, *others = layout.phase_moments(scaling, order)
        residuals += [moment - first for moment in others]
    return residuals


def linear_system(
    layout: Layout, moments: int, stages: int, middle: int
) -> tuple[list[list[Exact]], list[Exact]]:
    """A and b such that the residuals are A x - b, from their values at 0 and at unit vectors."""
    count = 2 * stages * layout.lattices
    at_zero = _linear_residuals(layout, [ZERO] * count, moments, stages, middle)
    columns = []
    for k in range(count):
        unit_vector = [ONE if j == k else ZERO for j in range(count)]
        at_unit = _linear_residuals(layout, unit_vector, moments, stages, middle)
        columns.append([value - constant for value, constant in zip(at_unit, at_zero)])
    # With no lattice there is no column, but each condition still has its empty row.
    matrix = [[column[i] for column in columns] for i in range(len(at_zero))]
    return matrix, [-constant for constant in at_zero]
