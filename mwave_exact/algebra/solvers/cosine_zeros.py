"""The zeros of an even trigonometric polynomial, as the roots x of a polynomial in cos(omega).

A root in (-1, 1) is a pair of zeros on the unit circle. Any other gives w = sqrt((x+1)/(x-1)) with
Re w > 0, the zero (w - 1)/(w + 1) inside the circle, and its mirror image, which belongs to -w.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import acb, arb, fmpq_poly

from mwave_exact import limits, progress
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import field
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.numbers.sources import Source
from mwave_exact.algebra.precision import doubling, working_precision
from mwave_exact.algebra.solvers.complex_roots import Roots, of_enclosed
from mwave_exact.caching import cached_property
from mwave_exact.errors import LimitError

_FIRST_BITS = 64
# In the order of the zeros, angles that these bits do not tell apart count as equal.
_ANGLE_BITS = 512
# From this degree on, starting points from floats save more time than they cost.
_SEEDED_DEGREE = 24
_LEAST_FLOAT_COEFFICIENT = 1e-100


def _isolated(monic: Sequence[Exact], bits: int) -> list[acb] | None:
    """Disjoint balls around all roots, real for a real root. None if more bits are needed."""
    if (rational := poly.as_rational(monic)) is not None:
        with working_precision(bits):
            with_multiplicities: Any = rational.complex_roots()
        return [z for z, _ in with_multiplicities]
    work = 2 * bits + 4 * len(monic)
    with working_precision(work):
        return of_enclosed(field.ball_polynomial(monic, work), bits)


def _seeds(f: fmpq_poly) -> list[complex]:
    """Rough roots in the upper half plane, which only start Newton's method. There may be none.

    They are found in Chebyshev's basis, where floats keep their accuracy next to the circle.
    """
    import numpy

    lags = poly.spread(f, fmpq_poly([1, 0, 1], 2), f.degree()).coeffs()[f.degree() :]
    largest = max(map(abs, lags))
    series = [float(c / largest) for c in (lags[0] / 2, *lags[1:])]
    if abs(series[-1]) < _LEAST_FLOAT_COEFFICIENT:
        return []
    return [complex(x) for x in numpy.polynomial.chebyshev.chebroots(series) if x.imag >= 0]


def coprime_factors(monic: Sequence[Exact]) -> list[tuple[tuple[Exact, ...], int]]:
    """Monic squarefree factors with their multiplicities. Rational ones are irreducible."""
    if len(monic) == 1:
        return []
    if (rational := poly.as_rational(monic)) is not None:
        _, factors = rational.factor()
        return [(tuple(poly.made_monic(f.coeffs())), count) for f, count in factors]
    if any(_isolated(monic, bits) for bits in (_FIRST_BITS, _ANGLE_BITS)):
        return [(tuple(monic), 1)]
    if len(monic) - 1 > limits.MAX_REPEATED_ZEROS_DEGREE:
        raise LimitError(
            f"irrational lags with repeated zeros are limited to {limits.MAX_REPEATED_ZEROS_DEGREE}"
            f" zeros besides z = ±1, got {len(monic) - 1}; factor the repeated part separately"
        )
    # Layer m has, once each, the roots whose multiplicity is at least m.
    layers, rest = [], list(monic)
    while len(rest) > 1:
        layers.append(poly.squarefree(rest, field.is_zero))
        rest, _ = poly.divide(rest, layers[-1])
    found = []
    for count, (layer, deeper) in enumerate(zip(layers, [*layers[1:], [poly.ONE]]), 1):
        factor, _ = poly.divide(layer, deeper)
        if len(factor) > 1:
            found.append((tuple(poly.made_monic(factor)), count))
    return found


class Zero(NamedTuple):
    """One real root or conjugate pair of a `Zeros`."""

    zeros: Zeros
    place: int

    def root(self, bits: int) -> acb:
        return self.zeros.roots(bits)[self.place]

    @property
    def is_real(self) -> bool:
        return self.root(_FIRST_BITS).imag.is_zero()

    @property
    def is_on_circle(self) -> bool:
        # No ball holds ±1, and these comparisons round nothing.
        return self.is_real and -1 < self.root(_FIRST_BITS).real < 1

    def squared_slope(self, bits: int) -> acb:
        """w^2"""
        x = self.root(bits)
        with working_precision(bits):
            return 1 + 2 / (x - 1)

    def slope(self, bits: int) -> acb:
        """The w of the zero inside the circle."""
        with working_precision(bits):
            return self.squared_slope(bits).sqrt()

    def polar(self, bits: int) -> tuple[arb, arb]:
        """The angle, from 0 to pi, and the modulus of the zero inside the circle."""
        with working_precision(bits):
            w = self.slope(bits)
            z = (w - 1) / (w + 1)
            return abs(z.arg()), abs(z)


class Zeros(Source):
    """The roots of a monic squarefree polynomial that is not 0 at ±1. It has no entries."""

    size = 0

    def __init__(self, monic: tuple[Exact, ...]) -> None:
        self.monic = monic
        self._bits = 0
        self._balls: list[acb] = []

    def roots(self, bits: int) -> list[acb]:
        """The real roots and one of each pair, always in the same order."""
        with working_precision(bits):
            if bits > self._bits:
                progress.announce(f"finding {len(self.monic) - 1} roots to {bits} bits")
                self._balls, self._bits = self._narrowed(bits), bits
            return self._balls

    @cached_property
    def _seeded(self) -> Roots | None:
        rational = poly.as_rational(self.monic)
        if rational is None or rational.degree() < _SEEDED_DEGREE:
            return None
        return Roots(rational.numer(), _seeds(rational), guard=3 * rational.degree())

    def _in_upper_half(self, bits: int) -> list[acb] | None:
        if self._seeded is not None:
            balls = self._seeded.enclosures(bits)
            return [x.conjugate(exact=True) if x.imag < 0 else x for x in balls]
        found = _isolated(self.monic, bits)
        return None if found is None else [x for x in found if x.imag >= 0]

    def _narrowed(self, least_bits: int) -> list[acb]:
        """New balls, each put in the place of the one old ball that can hold its root."""
        for bits in doubling(least_bits):
            upper = self._in_upper_half(bits)
            if upper is None or any(x.contains(1) or x.contains(-1) for x in upper):
                continue
            if not self._balls:
                return upper
            matches = [[x for x in upper if x.overlaps(old)] for old in self._balls]
            if all(len(match) == 1 for match in matches):
                return [match[0] for match in matches]
        raise AssertionError("unreachable")

    @cached_property
    def _all(self) -> list[Zero]:
        return [Zero(self, place) for place in range(len(self.roots(_FIRST_BITS)))]

    @cached_property
    def on_circle(self) -> list[Zero]:
        return [zero for zero in self._all if zero.is_on_circle]

    @cached_property
    def off_circle(self) -> list[Zero]:
        return in_order([zero for zero in self._all if not zero.is_on_circle])


def in_order(zeros: Sequence[Zero]) -> list[Zero]:
    """Distinct zeros off the circle by increasing angle, and at one angle by increasing modulus."""
    polar = functools.lru_cache(maxsize=4096)(Zero.polar)

    def compare(a: Zero, b: Zero) -> int:
        for bits in doubling(_FIRST_BITS):
            (angle, modulus), (other_angle, other_modulus) = polar(a, bits), polar(b, bits)
            if not angle.overlaps(other_angle):
                return -1 if angle < other_angle else 1
            is_tie = bits >= _ANGLE_BITS or (a.is_real and b.is_real)
            if is_tie and not modulus.overlaps(other_modulus):
                return -1 if modulus < other_modulus else 1
        raise AssertionError("unreachable")

    return sorted(zeros, key=functools.cmp_to_key(compare))
