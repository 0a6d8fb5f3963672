"""New exact numbers from old: roots, cosines, and real roots of polynomials."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from flint import arb, fmpq, fmpq_poly, fmpz, fmpz_poly

from mwave_exact import limits
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import field
from mwave_exact.algebra.fields.field import Element, Exact
from mwave_exact.algebra.polynomial import ONE, ZERO
from mwave_exact.algebra.precision import Locator, divided_up, doubling, working_precision
from mwave_exact.errors import InputError

# Denominators n for which cos(k pi/n) reads better with square roots of integers.
RADICAL_ANGLES = frozenset({1, 2, 3, 4, 5, 6, 12})
# An integer this short is factored fully. A longer one is only divided by the small primes.
_FACTORED_BITS = 100
_SMALL_PRIMES_BELOW = 5000
# From this n on, the degree of cos(pi/n) is past the limit, and factoring n to find it is slow.
_HUGE_DENOMINATOR = 1 << 40


def easy_factors(number: fmpz) -> list[tuple[fmpz, int]]:
    """Coprime factors with exponents. A large one may be composite: factoring is bounded."""
    if number.bit_length() <= _FACTORED_BITS:
        return list(number.factor())
    factors = []
    for prime in _small_primes():
        count = 0
        while number % prime == 0:
            number, count = number // prime, count + 1
        if count:
            factors.append((fmpz(prime), count))
    if number > 1:
        factors.append((number, 1))
    return factors


@lru_cache(maxsize=1)
def _small_primes() -> list[int]:
    return [n for n in range(2, _SMALL_PRIMES_BELOW) if fmpz(n).is_prime()]


def sqrt(value: Exact | int) -> Exact:
    return root(value if isinstance(value, Element) else fmpq(value), 2)


def unsplit_sqrt(value: fmpq) -> Exact:
    """The root of a positive rational in one generator, where `sqrt` takes one for each prime."""
    whole, radicand = fmpq(1, value.q), fmpz(1)
    for factor, count in easy_factors(value.p * value.q):
        if factor.is_square():  # An unfactored rest may be.
            factor, count = factor.isqrt(), 2 * count
        whole *= factor ** (count // 2)
        radicand *= factor ** (count % 2)
    return whole if radicand == 1 else whole * _radical(fmpq(radicand), 2)


def root(value: Exact, order: int) -> Exact:
    """The real root of that order; the non-negative one where there are two."""
    sign = field.sign(value)
    if sign < 0 and order % 2 == 0:
        raise InputError("an even root needs a value of at least 0, got a negative one")
    if sign == 0:
        return ZERO
    if sign < 0:
        return -root(-value, order)
    for prime, count in fmpz(order).factor():
        for _ in range(count):
            value = _prime_root(value, int(prime))
    return value


def _prime_root(value: Exact, order: int) -> Exact:
    """The root of prime order of a positive value, with its rational content taken out."""
    rational = field.as_rational(value)
    if rational is not None:
        return _rational_root(rational, order)
    content = fmpq(0)
    for coefficient in field.terms(value).values():
        content = content.gcd(coefficient)
    value = value / content
    denested = _denested(value) if order == 2 else None
    return _rational_root(content, order) * (denested or _radical(value, order))


def _rational_root(value: fmpq, order: int) -> Exact:
    """The root of prime order n of a positive p/q, as root(p q^(n-1))/q.

    Whole n-th powers are taken out of the radicand, as far as `easy_factors` finds them.
    """
    result: Exact = fmpq(1, value.q)
    radicand = fmpz(1)
    for factor, count in easy_factors(value.p * value.q ** (order - 1)):
        if factor.root(order) ** order == factor:  # An unfactored rest may be a whole power.
            factor, count = factor.root(order), count * order
        result *= fmpq(factor ** (count // order))
        if order > 2:
            radicand *= factor ** (count % order)
        elif count % 2:
            # One generator a prime makes sqrt(6) * sqrt(2) and 2 * sqrt(3) the same form.
            result *= _radical(fmpq(factor), 2)
    if radicand > 1:
        result *= _radical(fmpq(radicand), order)
    return result


@lru_cache(maxsize=256)
def _radical(radicand: Exact, order: int) -> Exact:
    """The positive root of t^order - radicand as a generator, with nothing simplified."""

    def locate(bits: int) -> arb:
        return field.enclose(radicand, bits).root(order)

    middle = [ZERO] * (order - 1)
    return field.generator([-radicand, *middle, ONE], locate).element()


def _denested(value: Exact) -> Exact | None:
    """sqrt(a + b) as a sum of plain square roots, or None. Here a is the rational term.

    If g = sqrt(a^2 - b^2) is rational, the root is sqrt((a + g)/2) + sign(b) sqrt((a - g)/2).
    """
    a = field.terms(value).get((), ZERO)
    b = value - a
    square = b * b
    if not isinstance(square, fmpq) or a <= 0 or a * a < square:
        return None
    gap = sqrt(a * a - square)
    if not isinstance(gap, fmpq):
        return None
    return sqrt((a + gap) / 2) + field.sign(b) * sqrt((a - gap) / 2)


def cos_pi(k: int, n: int) -> Exact:
    """cos(k pi/n), in the field of cos(pi/n) even if the fraction could be reduced."""
    k = min(k % (2 * n), -k % (2 * n))  # The same cosine, with 0 <= k <= n.
    if n in RADICAL_ANGLES:
        return _radical_cosine(k, n)
    degree = field.cosine_degree(n) if n < _HUGE_DENOMINATOR else n
    limits.check_degree(degree, limits.MAX_FIELD_DEGREE, "this cosine")
    if 2 * k > n:  # cos(x) = -cos(pi - x)
        return field.twice_cosine(n - k, n) / -2
    return field.twice_cosine(k, n) / 2


@lru_cache(maxsize=64)
def _radical_cosine(k: int, n: int) -> Exact:
    """cos(k pi/n) for n in `RADICAL_ANGLES`, as Chebyshev's T_k at cos(pi/n)."""
    if n == 12:
        first = (sqrt(6) + sqrt(2)) / 4
    else:
        first = real_root(fmpz_poly.cos_minpoly(2 * n), lambda _: 2 * arb.cos_pi_fmpq(fmpq(1, n)))
        first /= 2
    result: Exact = poly.evaluate(fmpq_poly(fmpz_poly.chebyshev_t(k)).coeffs(), first)
    return result


def cosine(angle: fmpq) -> Exact:
    """cos(angle * pi), in the smallest field."""
    return cos_pi(int(angle.p), int(angle.q))


def sine(angle: fmpq) -> Exact:
    """sin(angle * pi), in the smallest field."""
    return cosine(fmpq(1, 2) - angle)


def integral_scale(monic: Sequence[Exact]) -> fmpz:
    """A small integer whose multiple of each root of the polynomial is an algebraic integer.

    s times a root is a root of the sum of c_(n-k) s^k t^(n-k), so s^k must clear c_(n-k).
    """
    scale = fmpz(1)
    for k, coefficient in enumerate(reversed(monic[:-1]), 1):
        missing = field.denominator(coefficient * fmpq(scale**k))
        for factor, count in easy_factors(missing):
            scale *= factor ** divided_up(count, k)
    return scale


def vanishing_factor(polynomial: fmpz_poly, locate: Locator) -> fmpz_poly:
    """The irreducible factor of which the located number, a root of the whole, is a root."""
    factors = [factor for factor, _ in polynomial.factor()[1]]
    for bits in doubling():
        if len(factors) == 1:
            break
        with working_precision(bits):
            ball = locate(bits)
            factors = [factor for factor in factors if factor(ball).contains(0)]
    (found,) = factors
    return found if found.leading_coefficient() > 0 else -found


def real_root(polynomial: fmpz_poly, locate: Locator) -> Exact:
    """The root that `locate` encloses, as square roots where those are short.

    They are for a quadratic, and for a quartic that is even about the mean of its roots. Either
    is a polynomial of half the degree in (t - mean)^2.
    """
    factor = vanishing_factor(polynomial, locate)
    degree = factor.degree()
    monic = (fmpq_poly(factor) / factor.leading_coefficient()).coeffs()
    if degree == 1:
        return -monic[0]
    if degree not in (2, 4):
        return simple_root(monic, locate)
    mean = -monic[-2] / degree
    centred = fmpq_poly(monic)(fmpq_poly([mean, 1]))
    # Centring removes the second highest power, so only a linear term can be odd.
    if centred[1]:
        return simple_root(monic, locate)

    def locate_square(bits: int) -> arb:
        offset = locate(bits) - mean
        return offset * offset

    in_square = fmpq_poly(centred.coeffs()[::2]).numer()
    distance = sqrt(real_root(in_square, locate_square))
    return _on_located_side(mean, distance, locate)


def _on_located_side(centre: Exact, size: Exact, locate: Locator) -> Exact:
    """Of centre + size and centre - size, the one that `locate` encloses."""
    for bits in doubling():
        with working_precision(bits):
            offset = locate(bits) - field.enclose(centre, bits)
            if not offset.contains(0):
                break
    return centre + (size if offset > 0 else -size)


def simple_root(monic: Sequence[Exact], locate: Locator) -> Exact:
    """A simple root other than 0 as a new generator. A rational `monic` must be irreducible.

    A generator is an algebraic integer, so it is a multiple of the root, and is divided again.
    """
    degree, scale = len(monic) - 1, integral_scale(monic)
    integral = [c * fmpq(scale ** (degree - k)) for k, c in enumerate(monic)]
    multiple = field.generator(integral, lambda bits: locate(bits) * scale)
    return multiple.element() / fmpq(scale)


def root_over_field(monic: Sequence[Exact], locate: Locator) -> Exact:
    """The located simple root of a monic polynomial over any field, by radicals up to degree 2."""
    degree = len(monic) - 1
    if degree == 1:
        return -monic[0]
    if (rational := poly.as_rational(monic)) is not None:
        return real_root(rational.numer(), locate)
    if degree > 2:
        return simple_root(monic, locate)
    centre = monic[1] / -2
    return _on_located_side(centre, sqrt(centre * centre - monic[0]), locate)
