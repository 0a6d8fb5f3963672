"""The H0 that gives a scaling filter's completion its highest coding gain."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from mwave_exact import limits
from mwave_exact.algebra.fields import linear
from mwave_exact.algebra.numbers.number import Algebraic, enclosure, from_exact
from mwave_exact.algebra.precision import working_precision
from mwave_exact.banks.bank import Bank
from mwave_exact.banks.haar import Rows
from mwave_exact.optimization import snapping, spectra
from mwave_exact.optimization.general import projectors
from mwave_exact.optimization.linear_phase import haar_matrix
from mwave_exact.optimization.request import GAIN
from mwave_exact.optimization.snapping import Floats

# Makes one bank for each H0, all with the same scaling filter and projectors.
Completion = Callable[[Rows], Bank]


def plain_haar(bands: int) -> Rows:
    return tuple(tuple(map(from_exact, row)) for row in haar_matrix(bands))


def floats(rows: Iterable[Iterable[Algebraic]]) -> Floats:
    bits = limits.FLOAT_BITS
    with working_precision(bits):
        return np.array([[float(enclosure(tap, bits)) for tap in row] for row in rows])


def best_gain(rows: Floats, rho: float) -> float:
    """That of these rows with the best H0."""
    return -projectors.gain_loss(rows, spectra.covariance(rho, rows.shape[1])).value


def with_best_haar(completion: Completion, bands: int, rho: float) -> Bank:
    """A rational matrix mixes the wavelets into nearly uncorrelated ones, of falling variance."""
    rows = floats(completion(plain_haar(bands)).filters)
    wavelets = rows[1:]
    between = wavelets @ spectra.covariance(rho, rows.shape[1]) @ wavelets.T
    best = np.linalg.eigh(between)[1].T[::-1]
    # An eigenvector has no sign of its own, so each wavelet's largest tap is made positive.
    best = best * np.sign([row[abs(row).argmax()] for row in best @ wavelets])[:, None]
    mix = snapping.decorrelating(best, between, bands, snapping.ALLOWED_LOSS[GAIN] / 2)
    ones, *others = haar_matrix(bands).tolist()
    mixed = linear.product(mix.tolist(), others)
    return completion(tuple(tuple(map(from_exact, row)) for row in [ones, *mixed]))
