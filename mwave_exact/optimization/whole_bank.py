"""An exact bank next to all M given rows, with one or two vanishing moments.

Any orthogonal bank of g blocks is H0 times g - 1 factors I - P + zP, where a projector P may have
any rank. That product is orthogonal for any projectors, so they are fitted in floats and then
rounded.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from mwave_exact import progress
from mwave_exact.algebra.fields import linear, radicals
from mwave_exact.algebra.numbers.number import from_exact
from mwave_exact.algebra.polynomial import ONE
from mwave_exact.banks.haar import Rows
from mwave_exact.optimization import exact_lattice, snapping
from mwave_exact.optimization.exact_lattice import ExactMatrix
from mwave_exact.optimization.snapping import Floats

MOST_MOMENTS = 2
_FIT_STEPS = 40
# The fit is skipped if peeling alone comes this near to rows that are orthogonal in floats.
_FLOAT_NOISE, _SHARE_OF_THE_DISTANCE = 1e-13, 0.02


class Factors(NamedTuple):
    """H0 is diag(1, theta) times `_plain_haar`. Each projector is given by orthonormal columns."""

    theta: Floats
    spaces: list[Floats]


def _plain_haar(bands: int, root: Any) -> list[list[Any]]:
    """A Haar-type matrix that needs no number but `root`, which is sqrt(M): a reflection."""
    off_diagonal = (root + 1) / (bands - 1)
    lower = [[root * int(i == j) - off_diagonal for j in range(1, bands)] for i in range(1, bands)]
    return [[ONE] * bands, *([ONE, *row] for row in lower)]


def _plain_haar_in_floats(bands: int) -> Floats:
    return np.array([[float(x) for x in row] for row in _plain_haar(bands, bands**0.5)])


def multiplied_out(factors: Factors) -> Floats:
    bands = len(factors.theta) + 1
    haar = _plain_haar_in_floats(bands)
    blocks = np.vstack([haar[:1], factors.theta @ haar[1:]])[None]
    for space in factors.spaces:
        delayed = blocks @ space @ space.T
        nothing = np.zeros_like(blocks[:1])
        blocks = np.concatenate([blocks - delayed, nothing]) + np.concatenate([nothing, delayed])
    return np.hstack(list(blocks))


def _peeled(rows: Floats) -> Factors:
    """The last projector holds the rows of the last block, and is normal to those of the first."""
    bands = len(rows)
    blocks = np.array(np.hsplit(rows, rows.shape[1] // bands))
    spaces = []
    while len(blocks) > 1:
        values, vectors = np.linalg.eigh(blocks[-1].T @ blocks[-1] - blocks[0].T @ blocks[0])
        is_delayed = values > 0
        space = vectors[:, is_delayed]
        blocks = blocks[:-1] + (blocks[1:] - blocks[:-1]) @ space @ space.T
        spaces.append(space)
    return Factors(_theta_of(blocks[0]), spaces[::-1])


def _theta_of(haar: Floats) -> Floats:
    """The orthogonal matrix that turns `_plain_haar` most nearly into this one."""
    left, _, right = np.linalg.svd(haar[1:] @ _plain_haar_in_floats(len(haar))[1:].T)
    theta: Floats = left @ right
    return theta


def _rounded_haar(theta: Floats, bits: int) -> ExactMatrix:
    bands = len(theta) + 1
    ones, *plain = _plain_haar(bands, radicals.sqrt(bands))
    rounded = linear.chunks(snapping.orthogonal(theta, bits).entries(), bands - 1)
    return [ones, *linear.product(rounded, plain)]


def exact_haar(rows: Floats, bits: int) -> Rows:
    """A Haar-type matrix within about 2^-bits of the sum of the rows' blocks."""
    block_sum = np.sum(np.hsplit(rows, rows.shape[1] // len(rows)), axis=0)
    return tuple(tuple(map(from_exact, row)) for row in _rounded_haar(_theta_of(block_sum), bits))


def fitted(rows: Floats, distance: float) -> Factors:
    """The factors of rows that are orthogonal in floats, and at that distance from the table.

    Where the end blocks are small, peeling magnifies the rounding errors, so it only starts a fit.
    """
    from scipy.linalg import expm, null_space
    from scipy.optimize import least_squares

    start = _peeled(rows)
    error = np.linalg.norm(multiplied_out(start) - rows)
    if error <= max(_FLOAT_NOISE, _SHARE_OF_THE_DISTANCE * distance):
        return start
    progress.announce("fitting the factors")
    order = len(start.theta)
    above = np.triu_indices(order, 1)
    normals = [null_space(space.T) if space.size else np.eye(order + 1) for space in start.spaces]
    sizes = [len(above[0]), *(n.shape[1] * s.shape[1] for n, s in zip(normals, start.spaces))]

    def moved(parameters: Floats) -> Factors:
        angles, *tilts = np.split(parameters, np.cumsum(sizes)[:-1])
        skew = np.zeros((order, order))
        skew[above] = angles
        spaces = [
            np.linalg.qr(space + normal @ tilt.reshape(normal.shape[1], space.shape[1]))[0]
            for space, normal, tilt in zip(start.spaces, normals, tilts)
        ]
        return Factors(expm(skew - skew.T) @ start.theta, spaces)

    found = least_squares(
        lambda parameters: (multiplied_out(moved(parameters)) - rows).ravel(),
        np.zeros(sum(sizes)),
        max_nfev=_FIT_STEPS,
        ftol=None,
        gtol=None,
        xtol=_FLOAT_NOISE,
    )
    return moved(found.x)


def exact_rows(factors: Factors, moments: int, bits: int) -> ExactMatrix | None:
    """The rows of the rounded factors.

    None if no one projector can be moved to give the moments.
    """
    spaces = factors.spaces

    def movement(projectors: list[ExactMatrix]) -> float:
        pairs = zip(projectors, spaces)
        return sum(float(np.linalg.norm(snapping.floats(p) - s @ s.T)) for p, s in pairs)

    if moments == 1:
        projectors = exact_lattice.rounded(spaces, bits)
    else:
        choices = (exact_lattice.with_second_moment(spaces, k, bits) for k in range(len(spaces)))
        projectors = min(filter(None, choices), key=movement, default=None)
    if projectors is None:
        return None
    progress.announce("multiplying out the exact factors")
    return exact_lattice.multiplied_out(_rounded_haar(factors.theta, bits), projectors)
