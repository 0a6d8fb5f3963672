"""The autocorrelation of phi, its Riesz bounds, and Lawton's test."""

from __future__ import annotations

from collections.abc import Sequence

from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers.number import Algebraic, derive
from mwave_exact.algebra.numbers.sources import Cost
from mwave_exact.algebra.polynomial import ONE, Scalar
from mwave_exact.algebra.solvers import circle
from mwave_exact.analysis.eigenvector import NoFixedVector, check_size, fixed_vector
from mwave_exact.analysis.mask import Mask
from mwave_exact.analysis.smoothness import transition


def _lawton(lags: list[Scalar], bands: int, size: int) -> tuple[list[list[Scalar]], list[Scalar]]:
    """Lawton's matrix on e_0, e_1, ..., and the weights that sum e_k over every k of each sign."""
    weights = [ONE] + [2 * ONE] * (size - 1)
    return transition(lags, bands, size), weights


def _checked_size(mask: Mask) -> int:
    """How many lags k >= 0 lie below the width of phi's support, which is (taps - 1)/(M - 1)."""
    size = (len(mask.taps) - 2) // (mask.bands - 1) + 1
    check_size(size)
    return size


def lawton_matrix(mask: Mask) -> tuple[tuple[Algebraic, ...], ...]:
    size = _checked_size(mask)
    matrix = transition(list(mask.lags), mask.bands, size)
    return tuple(tuple(map(Algebraic, row)) for row in matrix)


def autocorrelation(mask: Mask) -> Sequence[Algebraic]:
    """e_0, e_1, ... with e_k = the integral of phi(x + k) phi(x), if phi is square-integrable."""
    if not mask.expected_order:
        raise NoFixedVector("the scaling filter must vanish at every M-th root of unity but 1")
    size = _checked_size(mask)
    return fixed_vector(_lawton, mask.lags, mask.bands, size, size=size)


def _of_wavelet(data: list[Scalar], count: int, bands: int, size: int) -> list[Scalar]:
    """From `count` taps b and then the lags of E: every M-th lag of b(z) b(1/z) E(z)/M."""
    product = Laurent.symmetric(Laurent(data[:count]).lags()) * Laurent.symmetric(data[count:])
    return (product.phase(0, bands) / bands).between(0, size)


def of_wavelet(row: Laurent, lags: Sequence[Algebraic], bands: int) -> Sequence[Algebraic]:
    """The integrals of psi(x + k) psi(x) for k >= 0, from those of phi."""
    count = len(row.coefficients)
    size = (count + len(lags) - 2) // bands + 1
    cost = Cost(count * (count + len(lags)), guard=16)
    return derive(_of_wavelet, [*row, *lags], count, bands, size, size=size, cost=cost)


def passes_lawtons_test(mask: Mask) -> bool:
    """For an orthogonal filter: whether 1 is a simple eigenvalue, so that the frame is a basis.

    By Cohen's criterion it is, if Q has no zero on the circle. That spares the linear system.
    """
    _checked_size(mask)
    if mask.known_spectrum and circle.is_least_at_zero(mask.known_spectrum):  # There it is 1.
        return True
    try:
        autocorrelation(mask)
    except NoFixedVector:
        return False
    return True
