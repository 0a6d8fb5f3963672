"""Fejér and Riesz's factorisation of an even trigonometric polynomial that is nowhere negative.

With x = cos(omega), it is gain (2 - 2x)^a ((1 + x)/2)^b times a product of (x_j - x)/(x_j - 1).
Each of those is F(z) F(1/z) for F = ((1+z) + w (1-z))/2, where w is either square root of
(x_j + 1)/(x_j - 1). So q = sqrt(gain) (1 - z)^a ((1 + z)/2)^b times the product of the F.

A root of multiplicity m takes m square roots. Its excess is how many more of them have Re w > 0
than Re w < 0. On the circle they come in conjugate pairs, so the excess there is 0.
"""

from __future__ import annotations

import itertools
import operator
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import acb, arb, arb_poly, fmpq, fmpq_poly

from mwave_exact import limits
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import field, radicals
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.numbers.sources import Source, Value
from mwave_exact.algebra.polynomial import ONE, ZERO, Scalar
from mwave_exact.algebra.precision import (
    doubling,
    midpoint,
    to_fmpq,
    to_fraction,
    working_precision,
)
from mwave_exact.algebra.solvers import circle, cosine_zeros, signed_roots
from mwave_exact.algebra.solvers.cosine_zeros import Zero, Zeros
from mwave_exact.caching import cached_property
from mwave_exact.errors import InputError

# The angles whose cosines are rational.
_PLAIN_ANGLES = {
    ONE: "0",
    -ONE: "pi",
    ZERO: "pi/2",
    fmpq(1, 2): "pi/3",
    fmpq(-1, 2): "2*pi/3",
}
_LONGEST_VALUE_SHOWN = 40
_SUM, _DIFFERENCE = fmpq_poly([1, 1]), fmpq_poly([1, -1])


def plainest(value: Exact) -> Exact:
    """As a rational if it is one."""
    rational = field.as_rational(value)
    return value if rational is None else rational


def _without_root(coefficients: list[Exact], root: fmpq) -> tuple[list[Exact], int]:
    """The polynomial divided by x - root as often as that leaves no remainder, and how often."""
    for count in itertools.count():
        quotient, (remainder,) = poly.divide(coefficients, [-root, ONE])
        if not field.is_zero(remainder):
            return coefficients, count
        coefficients = quotient
    raise AssertionError("unreachable")


class Part(NamedTuple):
    """A squarefree factor of the polynomial in cos(omega), and its power there."""

    zeros: Zeros
    multiplicity: int


class Density(Source):
    """The polynomial with these lags, the last of them not 0, in factors. It has no entries."""

    size = 0

    def __init__(self, lags: tuple[Exact, ...]) -> None:
        self.lags = lags
        self._in_cosine = circle.in_cosine(lags)
        rest, self.zeros_at_one = _without_root(self._in_cosine, ONE)
        rest, self.zeros_at_minus_one = _without_root(rest, -ONE)
        at_one = poly.evaluate(rest, ONE)
        self.gain = plainest(at_one * fmpq(2**self.zeros_at_minus_one, (-2) ** self.zeros_at_one))
        factors = cosine_zeros.coprime_factors([*map(plainest, poly.made_monic(rest))])
        self.parts = [Part(Zeros.of(monic), count) for monic, count in factors]

    @cached_property
    def off_circle(self) -> dict[Zero, int]:
        """Each real zero or conjugate pair inside the circle, in order, with its multiplicity."""
        counts = {zero: count for zeros, count in self.parts for zero in zeros.off_circle}
        return {zero: counts[zero] for zero in cosine_zeros.in_order(list(counts))}

    @property
    def is_nonnegative(self) -> bool:
        """It is positive next to omega = 0, and changes sign nowhere."""
        crossings = any(zeros.on_circle for zeros, count in self.parts if count % 2)
        return field.sign(self.gain) > 0 and not crossings

    def multiplies_back(self) -> bool:
        """Whether the factors give the lags again, exactly."""
        factors: list[Sequence[Scalar]] = [[2 * ONE, -2 * ONE]] * self.zeros_at_one
        factors += [[ONE / 2, ONE / 2]] * self.zeros_at_minus_one
        for zeros, count in self.parts:
            unit = ONE / poly.evaluate(zeros.monic, ONE)
            factors += [[c * unit for c in zeros.monic]] * count
        product = poly.balanced([[self.gain], *factors], poly.multiply)
        return all(map(field.is_zero, poly.subtract(product, circle.in_cosine(self.lags))))

    def _trial_cosines(self) -> Iterator[fmpq]:
        """The plain ones, and then ever better points between neighbouring zeros."""
        yield from _PLAIN_ANGLES
        zeros = [zero for part in self.parts for zero in part.zeros.on_circle]
        for bits in doubling(2):
            stops = sorted([-ONE, ONE, *(midpoint(z.root(64 + bits).real) for z in zeros)])
            for low, high in itertools.pairwise(stops):
                yield to_fmpq(to_fraction((low + high) / 2).limit_denominator(1 << bits))

    def refusal(self, scale: Exact) -> InputError:
        """Names a place where `scale` times the polynomial is negative. There must be one."""
        for x in self._trial_cosines():
            value = Algebraic(poly.evaluate(self._in_cosine, x) * scale)
            if value < 0:
                break
        with working_precision(64 + x.height_bits()):
            radians = arb(x).acos().str(6, radius=False)
        place = _PLAIN_ANGLES.get(x, f"acos({x}), about {radians},")
        shown = str(value) if len(str(value)) <= _LONGEST_VALUE_SHOWN else f"about {value:.5e}"
        return InputError(
            "an autocorrelation has lags[0] + 2 sum_l lags[l] cos(l omega) >= 0 everywhere, but at "
            f"omega = {place} that is {shown}; check the lags, which start at lag 0, or raise "
            "lags[0]"
        )


def _in_z(symmetric: Sequence[Scalar]) -> list[Scalar]:
    """The product of the F, from the elementary symmetric functions of their w."""
    count = len(symmetric) - 1
    total: list[Scalar] = []
    for k, e in enumerate(symmetric):
        weights = _SUM ** (count - k) * _DIFFERENCE**k / 2**count
        total = poly.add(total, [e * weight for weight in weights.coeffs()])
    return total


class _PartFactor(Source):
    """The product of the F of one part, with an excess for each of its zeros off the circle."""

    def __init__(self, zeros: Zeros, multiplicity: int, excesses: tuple[int, ...]) -> None:
        self._zeros, self._multiplicity = zeros, multiplicity
        self._signed = list(zip(self._zeros.off_circle, excesses, strict=True))
        self._excesses = sorted({*excesses, *(-c for c in excesses)})
        if self._zeros.on_circle and 0 not in self._excesses:
            self._excesses.append(0)
        monic = self._zeros.monic
        degree = len(monic) - 1
        self.inputs = tuple(map(Value, monic))
        self.size = degree * self._multiplicity + 1
        self.guard = 2 * self.size + 32
        self.operations = 40 * degree**2 + self.size**2
        is_rational = poly.as_rational(monic) is not None
        self.degree_limit = limits.MAX_SPECTRAL_DEGREE if is_rational else limits.MAX_TOWER_DEGREE
        self.own_degree = 1 if self._rational_half is not None else len(self._excesses) ** degree

    @cached_property
    def _in_squared_slope(self) -> list[Exact]:
        """The monic polynomial of y = w^2, from x = (y + 1)/(y - 1)."""
        total: list[Scalar] = []
        for k, c in enumerate(reversed(self._zeros.monic)):
            power = fmpq_poly([-1, 1]) ** k
            total = poly.add(poly.multiply(total, [ONE, ONE]), [c * p for p in power.coeffs()])
        return poly.made_monic(total)

    @cached_property
    def _rational_half(self) -> fmpq_poly | None:
        """The rational polynomial whose roots are the chosen w, each taken m times, if any is."""
        in_y = poly.as_rational(self._in_squared_slope)
        if in_y is None or self._excesses != [-self._multiplicity, self._multiplicity]:
            return None
        _, factors = in_y(fmpq_poly([0, 0, 1])).factor()
        halves = [half for half, _ in factors if half.degree() == in_y.degree()]
        for bits in doubling():
            if not halves:
                return None
            with working_precision(bits):
                chosen = [w if c > 0 else -w for w, c in self._signed_slopes(bits)]
                # Each w is a root of just one half, so it is enough to rule out the other.
                missed = [[not half.numer()(w).contains(0) for w in chosen] for half in halves]
            for half, misses in zip(reversed(halves), missed):
                if all(misses):
                    return half
            if all(map(any, missed)):
                return None
        raise AssertionError("unreachable")

    def _signed_slopes(self, bits: int) -> list[tuple[acb, int]]:
        """Each w off the circle with its excess, conjugates included."""
        with working_precision(bits):
            found = [(zero.slope(bits), c) for zero, c in self._signed]
            pairs = [(w, c) for (w, c), (zero, _) in zip(found, self._signed) if not zero.is_real]
            return found + [(w.conjugate(), c) for w, c in pairs]

    def _enclose(self, inputs: list[arb], bits: int) -> Sequence[arb]:
        """Multiplies out, taking each conjugate pair of w as one real quadratic factor."""

        def pair(real: arb, norm: arb) -> arb_poly:
            return arb_poly([1 + 2 * real + norm, 2 - 2 * norm, 1 - 2 * real + norm])

        count = self._multiplicity
        factors = []
        for zero in self._zeros.on_circle:
            factors += [pair(arb(0), -zero.squared_slope(bits).real)] * (count // 2)
        for zero, excess in self._signed:
            w = zero.slope(bits)
            for x in [w.real] * ((count + excess) // 2) + [-w.real] * ((count - excess) // 2):
                norm = x * x + w.imag * w.imag
                factors.append(arb_poly([1 + x, 1 - x]) if zero.is_real else pair(x, norm))
        product = poly.balanced(factors, operator.mul)
        return [product[k] / 2 ** (self.size - 1) for k in range(self.size)]

    def _solve(self, inputs: list[Exact]) -> Sequence[Exact]:
        if self._rational_half is not None:
            descending = poly.made_monic((self._rational_half**self._multiplicity).coeffs())[::-1]
            return _in_z([-c if k % 2 else c for k, c in enumerate(descending)])
        return _in_z(
            signed_roots.symmetric_functions(
                self._in_squared_slope, self._multiplicity, self._excesses, self._signed_slopes
            )
        )


class FactorTaps(Source):
    """q/sqrt(gain), with these excesses for the density's zeros off the circle."""

    def __init__(self, density: Density, excesses: tuple[int, ...]) -> None:
        self.density = density
        chosen = dict(zip(density.off_circle, excesses, strict=True))
        factors = [
            _PartFactor.of(*part, tuple(chosen[zero] for zero in part.zeros.off_circle))
            for part in density.parts
        ]
        self._sizes = [factor.size for factor in factors]
        self.inputs = tuple(v for f in factors for v in number.values_of(number.entries(f)))
        self.size = len(density.lags)
        self.guard, self.operations = self.size + 16, self.size**2

    def _product(self, inputs: list[Scalar]) -> list[Scalar]:
        ends = (
            _DIFFERENCE**self.density.zeros_at_one * (_SUM / 2) ** self.density.zeros_at_minus_one
        )
        remaining = iter(inputs)
        factors = [list(itertools.islice(remaining, size)) for size in self._sizes]
        return poly.balanced([ends.coeffs(), *factors], poly.multiply)

    def _enclose(self, inputs: list[arb], bits: int) -> Sequence[arb]:
        return [arb(c) for c in self._product(inputs)]

    def _solve(self, inputs: list[Exact]) -> Sequence[Exact]:
        return self._product(inputs)


def density_of(lags: Sequence[Exact]) -> Density:
    """Of the lags over lags[0], which must be nowhere negative. The last must not be 0."""
    # Lags that differ only in scale share their zeros, and so their taps.
    first = lags[0] * field.sign(lags[0]) if field.sign(lags[0]) else ONE
    unit = field.inverse(first)
    density = Density.of(tuple(plainest(lag * unit) for lag in lags))
    if not density.is_nonnegative:
        raise density.refusal(first)
    return density


def taps(density: Density, excesses: Sequence[int], energy: Exact) -> list[Algebraic]:
    """The factor with that sum of squares. Its sum is positive, or else its first tap is."""
    # Sharing the mirror image's numbers lets `==` see at any order that they are the same.
    is_mirrored = next((c < 0 for c in excesses if c), False)
    source = FactorTaps.of(density, tuple(-c if is_mirrored else c for c in excesses))
    found = number.entries(source)[:: -1 if is_mirrored else 1]
    scale = radicals.sqrt(density.gain * energy)
    if density.zeros_at_one and found[0] < 0:
        scale = -scale
    if source.degree <= limits.CHEAP_DEGREE:
        found = tuple(number.from_exact(number.normal_form(tap)) for tap in found)
    return [tap * number.from_exact(scale) for tap in found]
