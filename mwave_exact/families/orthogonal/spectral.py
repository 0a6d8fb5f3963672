"""The shortest orthogonal scaling filter with N vanishing moments, by spectral factorisation.

With u = 1 - cos(omega), |m0|^2 = H(u)^N R(u). Each root u_j of R gives w_j = ±sqrt(1 - 2/u_j), and

    sum_k a_k z^k = (1 + z + ... + z^(M-1))^N Q(z) / M^(N-1),   Q = prod_j ((1+z) + w_j (1-z))/2.

The signs are the phase. They are also the conjugates of the taps over Q.
"""

from __future__ import annotations

import cmath
import itertools
import math
import operator
from collections.abc import Sequence

from flint import acb, acb_poly, arb, arb_poly, fmpq, fmpq_poly, fmpz, fmpz_poly

from mwave_exact import limits, progress
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra import power_series
from mwave_exact.algebra.fields import conjugates, isolation, radicals
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.numbers.number import Algebraic, entries
from mwave_exact.algebra.numbers.sources import Source
from mwave_exact.algebra.polynomial import ONE, Scalar
from mwave_exact.algebra.precision import doubling, working_precision
from mwave_exact.algebra.solvers.complex_roots import Roots, Shortcuts
from mwave_exact.caching import cached_property
from mwave_exact.errors import LimitError

_SEED_ITERATIONS = 4
# Where N is over this many times M, `_shortcuts` cost less than evaluating R'.
_SHORTCUT_RATIO = 16


def haar_series(bands: Scalar, count: int) -> list[Scalar]:
    """The first coefficients of H(u) = (1 - T_M(1-u)) / (M^2 u). M may be a polynomial.

    Their recurrence is the differential equation of T_M.
    """
    h = [ONE]
    for j in range(1, count):
        h.append(h[-1] * (j * j - bands * bands) / ((j + 1) * (2 * j + 1)))
    return h


def haar_spectrum(bands: int, count: int | None = None) -> list[fmpq]:
    """All M coefficients of H, or at most so many."""
    return haar_series(bands, min(bands, count or bands))


def remainder(bands: int, moments: int) -> list[fmpq]:
    """R_N: the first N terms of H^-N."""
    return power_series.raised(haar_spectrum(bands, moments), -moments, moments)


def _seeds(bands: int, moments: int) -> list[complex]:
    """Where the roots of R_N tend as N grows, one of each pair. They only start Newton's method.

    Root k solves E(u)^N = scale (corner - u) on branch k of the logarithm, where
    E = sin^2(M omega/2) and u = 1 - cos(omega). Iterating that equation converges quickly.
    """
    corner = 1 - math.cos(math.pi / bands)
    scale = bands * math.sqrt(math.pi * moments) / math.sin(math.pi / bands)
    seeds = []
    for k in range(moments // 2, 0, -1):
        level = cmath.exp(2j * math.pi * k / moments)
        for _ in range(_SEED_ITERATIONS):
            u = 2 * cmath.sin(cmath.acos(cmath.sqrt(1 - level)) / bands) ** 2
            level = cmath.exp((cmath.log(scale * (corner - u)) + 2j * math.pi * k) / moments)
        is_real = 2 * k == moments
        seeds.append(complex(u.real, 0 if is_real else abs(u.imag)))
    return seeds


def _shortcuts(f: fmpz_poly, bands: int) -> Shortcuts:
    """R'(u) and a cubic step, from u and R(u) in M operations. Here f is R over the integers.

    g = H^N R is 1 up to order u^N, so g' is (uH)^(N-1) times a polynomial of degree M-2, `rest`.
    """
    h, degree = fmpq_poly(haar_spectrum(bands)).numer(), f.degree()
    weight = h.derivative() * (degree + 1)
    rest = (h * f.derivative() + weight * f) / fmpz_poly([1]).left_shift(degree)
    # g''/g' = rate_top/rate_bottom
    uh = h.left_shift(1)
    rate_top, rate_bottom = degree * uh.derivative() * rest + uh * rest.derivative(), uh * rest

    def slope(u: acb, value: acb) -> acb:
        return (u**degree * rest(u) - weight(u) * value) / h(u)

    def cubic_step(u: acb, value: acb) -> acb:
        """To the zero that g would have if g' were the exponential that it nearly is."""
        newton_step = h(u) * value / (u**degree * rest(u))
        rate = rate_top(u) / rate_bottom(u)
        return -(-rate * newton_step).log1p() / rate

    return Shortcuts(slope, cubic_step)


class Spectrum(Source):
    """R_N with its certified roots, which every phase shares. It has no entries of its own."""

    size = 0

    def __init__(self, bands: int, moments: int) -> None:
        self.bands, self.moments = bands, moments

    @cached_property
    def remainder(self) -> list[fmpq]:
        return remainder(self.bands, self.moments)

    @cached_property
    def _roots(self) -> Roots:
        integral = fmpq_poly(self.remainder).numer()
        is_long = self.moments > _SHORTCUT_RATIO * self.bands
        shortcuts = _shortcuts(integral, self.bands) if is_long else None
        guard_bits = 3 * self.moments // 4 + 16  # Measured: 0.55 to 0.7 bits a moment.
        return Roots(integral, _seeds(self.bands, self.moments), guard_bits, shortcuts)

    @cached_property
    def _order(self) -> list[int]:
        """The roots by increasing angle of their zeros z = (w - 1)/(w + 1)."""
        for bits in doubling(48, limits.MAX_SEPARATION_BITS):
            with working_precision(bits):
                slopes = map(_slope, self._roots.enclosures(bits))
                angles = [abs(((w - 1) / (w + 1)).arg()) for w in slopes]
                order = sorted(range(len(angles)), key=lambda j: float(angles[j]))
                if all(angles[i] < angles[j] for i, j in itertools.pairwise(order)):
                    return order
        raise LimitError("two zeros have the same angle, so a phase pattern cannot name them")

    def roots(self, bits: int) -> list[acb]:
        """The u_j: the real one if N is even, then one of each pair, by increasing angle."""
        with working_precision(bits):
            balls = self._roots.enclosures(bits)
            return [+balls[j] for j in self._order]

    def grid_points(self, bits: int) -> list[tuple[fmpz, fmpz]]:
        """The roots in the upper half plane, rounded to multiples of 2^-bits."""
        for work in doubling(bits + 32, limits.MAX_SEPARATION_BITS):
            with working_precision(work):
                parts = [part for u in self.roots(work) for part in (u.real, abs(u.imag))]
                found = isolation.grid_point(parts, bits)
            if found is not None:
                return list(zip(found[::2], found[1::2]))
        raise LimitError(f"a root lies midway between multiples of 2^-{bits}; use a finer grid")

    def slopes(self, pattern: str, bits: int) -> list[acb]:
        """The w_j of those roots. Re w > 0 puts the zero inside the unit circle."""
        with working_precision(bits):
            found = map(_slope, self.roots(bits))
            return [w if letter == "I" else -w for w, letter in zip(found, pattern)]


def _slope(u: acb) -> acb:
    """The w of a root, with Re w > 0."""
    return (1 - 2 / u).sqrt()


def zeros_at_unity(bands: int, moments: int) -> fmpz_poly:
    """(1 + z + ... + z^(M-1))^N"""
    return fmpz_poly([1] * bands) ** moments


class _SpectralTaps(Source):
    """The taps of one phase, in enclosures or in the field of the w_j."""

    degree_limit = limits.MAX_SPECTRAL_DEGREE

    def __init__(self, bands: int, moments: int, pattern: str) -> None:
        self._bands, self._moments, self.pattern = bands, moments, pattern
        self._spectrum = Spectrum.of(bands, moments)
        self.size = bands * moments
        self.own_degree = 2 ** (moments - 1)
        self.guard = lost_bits(bands, moments)
        self.operations = operations(bands, moments)

    def _enclose(self, inputs: list[arb], bits: int) -> Sequence[arb]:
        """Multiplies out Q, taking each pair of roots as one real quadratic factor."""
        factors = [arb_poly([1])]
        for w in self._spectrum.slopes(self.pattern, bits):
            x, y = w.real, w.imag
            if y.is_zero():
                factors.append(arb_poly([1 + x, 1 - x]))
            else:
                size = x * x + y * y
                factors.append(arb_poly([1 + 2 * x + size, 2 - 2 * size, 1 - 2 * x + size]))
        progress.announce("multiplying out the scaling filter")
        q = poly.balanced(factors, operator.mul) * (1 / arb(self._divisor))
        taps = q * arb_poly(zeros_at_unity(self._bands, self._moments))
        return [taps[k] for k in range(self.size)]

    @property
    def _divisor(self) -> fmpz:
        return fmpz(2 * self._bands) ** (self._moments - 1)

    @cached_property
    def _scale(self) -> fmpz:
        """An integer that makes each w_j an algebraic integer."""
        # 1/u = (1 - w^2)/2 is a root of the reversed R.
        in_w = fmpq_poly(self._spectrum.remainder[::-1])(fmpq_poly([1, 0, -1], 2))
        return radicals.integral_scale((in_w / in_w[in_w.degree()]).coeffs())

    def _all_signs(self, plus: acb_poly, minus: acb_poly, bits: int) -> list[acb_poly]:
        """prod_j (plus + scale * w_j * minus) for every choice of signs, this phase first."""
        products = [acb_poly([1])]
        for w in self._spectrum.slopes(self.pattern, bits):
            for root in [w] if w.imag.is_zero() else [w, w.conjugate()]:
                term = minus * (root * self._scale)
                products = [p * factor for factor in (plus + term, plus - term) for p in products]
        return products

    def _solve(self, inputs: list[Exact]) -> Sequence[Exact]:
        """Q is the sum of e_k (1+z)^(N-1-k) (1-z)^k / 2^(N-1), with e_k symmetric in the w_j.

        The conjugates of e_k are its values for the other signs, and they determine its form.
        """
        progress.announce(f"building the number field of degree {self.own_degree}")
        count = self._moments - 1

        def symmetric_functions(bits: int) -> list[list[acb]]:
            products = self._all_signs(acb_poly([1]), acb_poly([0, 1]), bits)
            return [[product[k + 1] for k in range(count)] for product in products]

        scaled = [ONE, *conjugates.field_elements(symmetric_functions)] if count else [ONE]
        box = zeros_at_unity(self._bands, self._moments)
        taps: list[Exact] = []
        for k, e in enumerate(scaled):
            weights = box * fmpz_poly([1, 1]) ** (count - k) * fmpz_poly([1, -1]) ** k
            unit = e / fmpq(self._scale**k * self._divisor)
            taps = poly.add(taps, [unit * fmpq(weights[j]) for j in range(self.size)])
        return taps

    def annihilator(self, position: int) -> fmpz_poly | None:
        """The product of x - tap over every choice of signs. It needs no inversion in the field."""
        if self._moments > 2:
            limits.check_degree(self.own_degree, limits.MAX_MINPOLY_DEGREE, "this polynomial")
        progress.announce(f"multiplying {self.own_degree} conjugates")
        box = zeros_at_unity(self._bands, self._moments)
        weights = [box[position - k] if k <= position else 0 for k in range(self._moments)]

        def values(bits: int) -> list[acb]:
            plus = acb_poly([self._scale, self._scale])
            factors = self._all_signs(plus, acb_poly([1, -1]), bits)
            return [sum((q[k] * c for k, c in enumerate(weights) if c), acb(0)) for q in factors]

        multiplier = self._scale ** (self._moments - 1) * self._divisor
        return conjugates.vanishing_polynomial(values)(fmpz_poly([0, multiplier]))


def lost_bits(bands: int, moments: int) -> int:
    """What cancellation costs the smallest tap, as measured."""
    return int(moments * (math.log2(bands) + 0.25)) + 24


def operations(bands: int, moments: int) -> int:
    """Multiplications in one run, roughly: the roots, their product, and the box."""
    return moments * moments + 30 * moments + 8 * bands * moments


def mirrored(pattern: str) -> str:
    return pattern.translate(str.maketrans("IO", "OI"))


def scaling_taps(bands: int, moments: int, pattern: str) -> tuple[Algebraic, ...]:
    if pattern.startswith("O"):
        # Sharing the mirror image's numbers lets `==` see at any order that they are the same.
        return scaling_taps(bands, moments, mirrored(pattern))[::-1]
    if moments == 1:
        return (Algebraic(1),) * bands
    return entries(_SpectralTaps.of(bands, moments, pattern))


def pattern_of(source: Source | None) -> str | None:
    """The phase of these taps, if the source is a spectral factor."""
    return source.pattern if isinstance(source, _SpectralTaps) else None


def check_work(bands: int, moments: int, bits: int) -> None:
    seconds = limits.estimated_seconds(operations(bands, moments), bits + lost_bits(bands, moments))
    limits.check_work(seconds, "ask for fewer digits, or for smaller M or N")
