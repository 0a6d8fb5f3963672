"""Power series that start with 1, as lists of their first terms, over any scalar."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.polynomial import ONE, ZERO, Scalar


def log_slope(series: Sequence[Scalar], count: int) -> list[Scalar]:
    """The first terms of f'/f."""
    slope = [*poly.derivative(series), *[ZERO] * count]
    found: list[Scalar] = []
    for n in range(count):
        found.append(slope[n] - sum((a * b for a, b in zip(series[1:], found[::-1])), ZERO))
    return found


def from_log_slope(slope: Sequence[Scalar]) -> list[Scalar]:
    """The inverse of `log_slope`, with one term more than it is given."""
    series: list[Scalar] = [ONE]
    for n in range(1, len(slope) + 1):
        series.append(sum((a * b for a, b in zip(slope, series[::-1])), ZERO) / n)
    return series


def root_power_sums(monic: Sequence[Scalar], count: int) -> list[Scalar]:
    """The sums p_0 to p_count of the powers of the roots, by Newton's identities.

    These say that the reversed polynomial has the logarithmic slope -(p_1 + p_2 t + ...).
    """
    return [fmpq(len(monic) - 1), *(-c for c in log_slope(monic[::-1], count))]


def with_power_sums(sums: Sequence[Scalar]) -> list[Scalar]:
    """The monic polynomial of degree n whose roots have the power sums p_1 to p_n."""
    return from_log_slope([-total for total in sums])[::-1]


def raised(series: Sequence[Scalar], exponent: int, count: int) -> list[Scalar]:
    """The first terms of g = f^e, by Miller's recurrence.

    It is k g_k = sum_(j>0) ((1 + e) j - k) f_j g_(k-j), which follows from f g' = e f' g.
    """
    found = [series[0]]
    for k in range(1, count):
        orders = range(1, min(k + 1, len(series)))
        terms = (((1 + exponent) * j - k) * series[j] * found[k - j] for j in orders)
        found.append(sum(terms, ZERO) / k)
    return found
