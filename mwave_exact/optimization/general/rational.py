"""A lattice of projectors made exact: rational, but for one square root with a second moment."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from mwave_exact import progress
from mwave_exact.algebra.numbers.number import normal_form
from mwave_exact.banks.bank import Bank, ListedBank
from mwave_exact.banks.filter import Filter
from mwave_exact.banks.haar import Rows
from mwave_exact.errors import LimitError
from mwave_exact.optimization import exact_lattice, snapping
from mwave_exact.optimization.exact_lattice import ExactMatrix
from mwave_exact.optimization.general import projectors
from mwave_exact.optimization.request import DesignRequest
from mwave_exact.optimization.snapping import Floats


def snapped(
    request: DesignRequest, bases: Floats, figure: Callable[[Floats], float]
) -> list[ExactMatrix]:
    """Exact projectors near those on orthonormal bases. They nearly keep a figure of the rows."""
    progress.announce("snapping the lattice to rationals")
    haar, rank = projectors.any_haar(request.bands), bases.shape[2]

    def snap(bits: int) -> list[ExactMatrix] | None:
        if request.moments == 1:
            return exact_lattice.rounded(list(bases), bits)
        return exact_lattice.with_second_moment(list(bases), _best_to_solve_for(bases), bits)

    def snapped_figure(exact: list[ExactMatrix] | None) -> float:
        if exact is None:
            return -math.inf
        eigenvectors = np.linalg.eigh(snapping.floats(exact))[1]
        return figure(projectors.Lattice(haar, eigenvectors[..., -rank:]).rows)

    wanted = figure(projectors.Lattice(haar, bases).rows) - snapping.ALLOWED_LOSS[request.objective]
    found = snapping.with_fewest_bits(snap, snapped_figure, wanted)
    if found is None:
        raise LimitError(
            f"a second moment must vanish exactly, and the search for length {request.length} "
            "ended where it cannot; ask for another length"
        )
    return found


def _best_to_solve_for(bases: Floats) -> int:
    """The stage at which `with_second_moment` is best conditioned: w and the root are not small."""
    images = np.einsum("kij,kj->ki", bases, bases.sum(1))
    return int(np.argmax(images.std(1) * abs(images.mean(1) - 0.5)))


def bank(name: str, stages: Sequence[ExactMatrix], haar: Rows) -> Bank:
    """H0 times the product of the I - P + zP."""
    progress.announce("multiplying the lattice out")
    rows = exact_lattice.multiplied_out([[*map(normal_form, row)] for row in haar], stages)
    return ListedBank(name, [Filter(row, 0, len(haar)) for row in rows])
