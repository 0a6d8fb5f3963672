"""The lattice H0 (I - P_0 + z P_0) (I - P_1 + z P_1) ... with exact projectors near given ones.

A projector in floats is given by orthonormal columns, its `basis`. An exact one is rational, but
for one square root where it gives a second moment.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from flint import fmpq, fmpq_mat

from mwave_exact.algebra.fields import linear, radicals
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.polynomial import ONE, ZERO
from mwave_exact.optimization import snapping
from mwave_exact.optimization.snapping import Floats

ExactMatrix: TypeAlias = list[list[Exact]]
_HALF = fmpq(1, 2)


def _rounded(basis: Floats, bits: int) -> fmpq_mat:
    bands, rank = basis.shape
    return fmpq_mat(bands, rank, [snapping.dyadic(x, bits) for x in basis.flat])


def _projector(basis: fmpq_mat) -> fmpq_mat:
    """On the span of the columns. Raises ZeroDivisionError if they are dependent."""
    return basis * (basis.transpose() * basis).solve(basis.transpose())


def rounded(bases: Sequence[Floats], bits: int) -> list[ExactMatrix] | None:
    """The projector on each rounded basis. None if rounding makes one dependent."""
    try:
        projectors = [_projector(_rounded(basis, bits)) for basis in bases]
    except ZeroDivisionError:
        return None
    return [[list(row) for row in projector.tolist()] for projector in projectors]


def with_second_moment(bases: Sequence[Floats], chosen: int, bits: int) -> list[ExactMatrix] | None:
    """All projectors but the chosen one are rounded, and that is solved for. None if it cannot be.

    The second moment vanishes when the images P_k 1 sum to (0, -1, ..., 1 - M)/M plus a constant.
    That fixes one image u = w + t, but for its mean t. An image of 1 has |u|^2 = Mt, so
    t = 1/2 +- sqrt(1/4 - |w|^2/M). The rest of the projector is orthogonal to 1 and w: rational.
    """
    basis = bases[chosen]
    bands, rank = basis.shape
    others = rounded([*bases[:chosen], *bases[chosen + 1 :]], bits)
    if others is None or not rank:
        return None

    ones = fmpq_mat([[ONE]] * bands)
    w = fmpq_mat([[fmpq(-n, bands)] for n in range(bands)])
    for projector in others:
        w -= fmpq_mat(linear.inner_products(projector, [[ONE] * bands]))
    w -= _projector(ones) * w
    radicand = _HALF**2 - linear.dot(w.entries(), w.entries()) / bands
    if radicand < 0:
        return None

    across_image = np.linalg.svd(basis.sum(0)[None])[2][1:]
    columns = _rounded(basis @ across_image.T, bits)
    try:
        rest = _projector(columns - _projector(ones) * columns - _projector(w) * columns)
    except ZeroDivisionError:  # Then w is 0, or the columns are dependent.
        return None

    root = radicals.unsplit_sqrt(radicand) if radicand else ZERO
    mean = _HALF + root if (basis @ basis.sum(0)).mean() > 0.5 else _HALF - root
    image, scale = [x + mean for x in w.entries()], ONE / (bands * mean)
    solved = [
        [left * scale * right + entry for right, entry in zip(image, row)]
        for left, row in zip(image, rest.tolist())
    ]
    return [*others[:chosen], solved, *others[chosen:]]


def multiplied_out(haar: ExactMatrix, projectors: Sequence[ExactMatrix]) -> ExactMatrix:
    """The M rows of the product."""
    bands = len(haar)
    # The blocks are stacked, so that each factor is one product of matrices.
    stacked = haar
    no_block: ExactMatrix = [[ZERO] * bands] * bands
    for projector in projectors:
        delayed = linear.inner_products(stacked, projector)
        stacked = [
            [x - now + late for x, now, late in zip(*rows)]
            for rows in zip(stacked + no_block, delayed + no_block, no_block + delayed)
        ]
    return [linear.flat(stacked[s::bands]) for s in range(bands)]
