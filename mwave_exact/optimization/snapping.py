"""From floats to small rationals that keep a structure exactly."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np
from flint import fmpq, fmpq_mat
from numpy.typing import NDArray

from mwave_exact import limits
from mwave_exact.algebra.fields import field

Floats: TypeAlias = NDArray[Any]
Snapped = TypeVar("Snapped")

# What a snap may cost, in dB.
ALLOWED_LOSS = {"gain": 0.0005, "stopband": 0.03}
_FEWEST_BITS, _MOST_BITS = 3, 40
# A pair of signs is flipped only for a gain that rounding errors cannot explain.
_LARGEST_CAYLEY_ENTRY = 1.001


def with_fewest_bits(
    snap: Callable[[int], Snapped], figure: Callable[[Snapped], float], wanted: float
) -> Snapped:
    """The coarsest `snap(bits)` whose figure reaches the one wanted, or else the finest."""
    for bits in range(_FEWEST_BITS, _MOST_BITS):
        snapped = snap(bits)
        if figure(snapped) >= wanted:
            return snapped
    return snap(_MOST_BITS)


def dyadic(value: float, bits: int) -> fmpq:
    """The nearest multiple of 2^-bits."""
    return fmpq(round(float(value) * 2**bits), 2**bits)


def floats(exact: Any) -> Floats:
    """Of a rational matrix, or of an array or nested lists of normal forms."""

    def rounded(number: field.Exact) -> float:
        # The terms of a form may be far larger than their sum.
        return float(field.enclose(number, limits.FLOAT_BITS + field.height_bits(number)))

    entries = exact.tolist() if isinstance(exact, fmpq_mat) else exact
    return np.asarray(np.vectorize(rounded, otypes=[float])(np.array(entries, object)))


def decorrelating(
    eigenvectors: Floats, covariance: Floats, bands: int, allowed_loss: float
) -> fmpq_mat:
    """The coarsest rational orthogonal matrix that mixes some of M bands nearly as well.

    The bands have that covariance, the rows of `eigenvectors` decorrelate them, and the loss is
    of coding gain.
    """

    def gain(mix: Floats) -> float:
        """These bands' part of it."""
        variances = np.diag(mix @ covariance @ mix.T)
        return float(-10 * np.log10(variances).sum() / bands)

    return with_fewest_bits(
        lambda bits: orthogonal(eigenvectors, bits),
        lambda exact: gain(floats(exact)),
        gain(eigenvectors) - allowed_loss,
    )


def orthogonal(matrix: Floats, bits: int) -> fmpq_mat:
    """A rational, exactly orthogonal matrix within about 2^-bits of an orthogonal one of floats.

    With row signs D, the Cayley transform S = (I + DQ)^-1 (I - DQ) is skew. Any skew S gives back
    an orthogonal Q = D (I - S)(I + S)^-1, so it is S that is rounded.
    """
    order = len(matrix)
    signs = _cayley_signs(matrix)
    skew = _cayley(signs[:, None] * matrix)
    rounded, identity, flips = (fmpq_mat(order, order) for _ in range(3))
    for i in range(order):
        identity[i, i], flips[i, i] = 1, int(signs[i])
        for j in range(i):
            rounded[i, j] = dyadic(skew[i, j], bits)
            rounded[j, i] = -rounded[i, j]
    return flips * (identity - rounded) * (identity + rounded).inv()


def _cayley(rotation: Floats) -> Floats:
    identity = np.eye(len(rotation))
    return np.linalg.solve(identity + rotation, identity - rotation)


def _cayley_signs(matrix: Floats) -> Floats:
    """Row signs D for which no entry of the Cayley transform of DQ is much above 1."""
    # Elimination on D + Q, with each sign chosen to keep its pivot at least 1, makes it regular.
    rest, signs = np.array(matrix, float), np.ones(len(matrix))
    for k in range(len(matrix)):
        signs[k] = 1 if rest[k, k] >= 0 else -1
        rest[k + 1 :] -= np.outer(rest[k + 1 :, k], rest[k]) / (rest[k, k] + signs[k])
    # Flipping signs i and j multiplies det(I + DQ) by S[i,j]^2, so this ends.
    while (sizes := abs(_cayley(signs[:, None] * matrix))).max() > _LARGEST_CAYLEY_ENTRY:
        signs[list(np.unravel_index(sizes.argmax(), sizes.shape))] *= -1
    return signs
