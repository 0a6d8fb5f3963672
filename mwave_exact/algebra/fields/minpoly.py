"""Minimal polynomials of normal forms, from the traces of their powers."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpq_poly, fmpz_poly

from mwave_exact import limits
from mwave_exact.algebra import power_series
from mwave_exact.algebra.fields import field
from mwave_exact.algebra.fields.field import Element, Exact, Generator
from mwave_exact.algebra.polynomial import ONE, ZERO


def annihilator(value: Exact) -> fmpz_poly:
    """A non-zero polynomial with the value among its roots: the characteristic polynomial."""
    size = field.dimension(value)
    limits.check_degree(size, limits.MAX_MINPOLY_DEGREE, "this minimal polynomial")
    means = {g: _mean_powers(g) for g in field.support(value)}
    power_sums: list[fmpq] = []
    power: Exact = ONE
    for _ in range(size):
        power *= value
        power_sums.append(size * _mean(power, means))
    return fmpq_poly(power_series.with_power_sums(power_sums)).numer()


def _mean_powers(top: Generator) -> list[Exact]:
    """For each k below the degree, the mean of the k-th powers of the polynomial's roots."""
    power_sums = power_series.root_power_sums(top.polynomial, top.degree - 1)
    return [total / top.degree for total in power_sums]


def _mean(value: Exact, means: dict[Generator, list[Exact]]) -> fmpq:
    """The mean of the value over all choices of a root for each generator.

    Each round averages the outermost generator away. `means` keeps the results of `_mean_powers`.
    """
    while isinstance(value, Element):
        if value.generator not in means:
            means[value.generator] = _mean_powers(value.generator)
        powers: Sequence[Exact] = means[value.generator]
        value = sum((c * p for c, p in zip(value.coefficients(), powers)), ZERO)
    return value
