"""Normal forms: polynomials in a tower of real generators.

A generator is one simple real root of a monic polynomial whose coefficients are integer
polynomials in earlier generators. Unrelated generators stay separate, so their fields may
overlap (sqrt(2) lies in Q(cos(pi/8))). A form that reduces to 0 is zero; for the converse
`is_zero` encloses the value more tightly than any nonzero number of its size could lie to 0.
"""

from __future__ import annotations

import itertools
import math
import weakref
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

from flint import arb, arb_poly, fmpq, fmpq_poly, fmpz, fmpz_poly

from mwave_exact import limits, pickling
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import padic
from mwave_exact.algebra.polynomial import ONE, ZERO
from mwave_exact.algebra.precision import (
    LOCK,
    Locator,
    ball_sign,
    divided_up,
    doubling,
    endpoints,
    magnitude,
    working_precision,
)
from mwave_exact.errors import DivisionByZeroError

Exact: TypeAlias = "fmpq | Element"
Monomial: TypeAlias = "tuple[tuple[Generator, int], ...]"

# Cosines are not merged into 2 cos(pi/n) for a larger n than this.
LARGEST_COMMON_COSINE = 1 << 20
# A new generator, and the slope of its polynomial there, are known to this many bits.
_FIRST_ROOT_BITS = 48
_FIRST_SLOPE_BITS = 16
# A Newton step that gains fewer bits than this has been spoilt by rounding.
_LEAST_GAIN_BITS = 8
# Places in the register for generators of other polynomials with the same hash.
_SPARE_SLOTS = 8

_serials = itertools.count()
_generators: weakref.WeakValueDictionary[object, Generator] = weakref.WeakValueDictionary()


class Generator:
    """One simple real root of a monic `polynomial`, which must be irreducible if it is rational.

    Create through `generator`, which returns one object for one root.

    support      the generators that the coefficients rest on
    depth        how many levels of generators lie below it
    modulus      the polynomial in FLINT's type if it is rational, else None
    order        its place in a tower: a lower one lies further inside
    is_radical   whether it is the positive root of t^degree - c
    cosine       n if it is 2 cos(pi/n), else 0
    magnitude    an e of at least 1 with |root| < 2^e
    """

    def __init__(self, polynomial: tuple[Exact, ...], ball: arb, bits: int) -> None:
        self.polynomial = polynomial
        self.degree = len(polynomial) - 1
        below = support(*polynomial)
        self.support: frozenset[Generator] = below
        self.depth: int = 1 + max((g.depth for g in below), default=-1)
        self.modulus = None if below else fmpq_poly(list[Any](polynomial))
        # The largest field goes innermost, where FLINT does the arithmetic.
        self.order = (self.depth, -self.degree, float(ball), next(_serials))
        self.is_radical = ball > 0 and all(map(poly.is_plain_zero, polynomial[1:-1]))
        self.cosine = _cosine_order(self.modulus, ball)
        self.magnitude = max(magnitude(ball), 1)
        self._ball, self._guard = ball, bits

    def enclosure(self, bits: int) -> arb:
        """A ball around the root with at least `bits` correct bits."""
        with LOCK:
            while self._ball.rel_accuracy_bits() < bits:
                self._refine(bits)
            return self._ball

    def _refine(self, bits: int) -> None:
        """Narrow the ball towards `bits` by one interval Newton step, which doubles its bits."""
        before = self._ball.rel_accuracy_bits()
        if self.cosine:
            with working_precision(bits + 16):
                self._ball = 2 * arb.cos_pi_fmpq(fmpq(1, self.cosine))
            return
        work = min(2 * max(before, 32), bits) + self._guard
        with working_precision(work):
            f = ball_polynomial(self.polynomial, work)
            centre = self._ball.mid()
            image = centre - f(centre) / f.derivative()(self._ball)
            if image.is_finite():
                self._ball = self._ball.intersection(image)
        if self._ball.rel_accuracy_bits() < min(before + _LEAST_GAIN_BITS, bits):
            self._guard *= 2

    def element(self) -> Exact:
        """The root itself, as a normal form."""
        return from_coefficients(self, [ZERO, ONE])

    def __reduce__(self) -> tuple[Any, ...]:
        low, high = endpoints(self.enclosure(2 * self._guard))
        return pickling.call(_restore_generator, self.polynomial, low, high)


def _cosine_order(modulus: fmpq_poly | None, ball: arb) -> int:
    """n if the root is 2 cos(pi/n) and of degree 3 or more, else 0. The float only proposes n."""
    if modulus is None or modulus.degree() < 3:
        return 0
    # Such an n is at least 7, so the root is above 1.5. Next to 2, n would be past every limit.
    if not 1.5 < float(ball) < 2 - 1e-8:
        return 0
    n = round(math.pi / math.acos(float(ball) / 2))
    if cosine_degree(n) != modulus.degree() or modulus.numer() != fmpz_poly.cos_minpoly(2 * n):
        return 0
    # The other roots of that polynomial are 2 cos(k pi/n) with k at least 3.
    with working_precision(64):
        is_largest_root = ball > 2 * arb.cos_pi_fmpq(fmpq(2, n))
    return n if is_largest_root else 0


def cosine_degree(n: int) -> int:
    """The degree of cos(pi/n) over the rationals."""
    return max(1, int(fmpz(2 * n).euler_phi()) // 2)


def generator(polynomial: Sequence[Exact], locate: Locator) -> Generator:
    """The simple root that `locate(bits)` encloses, ever more tightly as `bits` grows.

    A living generator of the same polynomial is returned if it is the same root. The precision
    rises until one is shown to be, or all are shown not to be.
    """
    coefficients = tuple(polynomial)
    with LOCK:
        # The register is keyed by a hash, so that it keeps no coefficient alive.
        key = hash(coefficients)
        slots = [(key, index) for index in range(len(coefficients) + _SPARE_SLOTS)]
        living = [_generators.get(slot) for slot in slots]
        candidates = [g for g in living if g and g.polynomial == coefficients]
        for bits in doubling():
            with working_precision(bits):
                ball = locate(bits)
                slope = ball_polynomial(coefficients, bits).derivative()
                if ball.rel_accuracy_bits() <= _FIRST_ROOT_BITS:
                    continue
                if slope(ball).rel_accuracy_bits() < _FIRST_SLOPE_BITS:
                    continue
                candidates = [g for g in candidates if g.enclosure(bits).overlaps(ball)]
                if not candidates:
                    break
                for other in candidates:
                    # Rolle: between two different roots the slope would have a zero.
                    both = ball.union(other.enclosure(bits))
                    if not slope(both).contains(0):
                        return other
        with working_precision(bits):
            created = Generator(coefficients, ball, bits)
        free_slot = next(slot for slot in slots if slot not in _generators)
        _generators[free_slot] = created
        return created


def _restore_generator(polynomial: tuple[Exact, ...], low: fmpq, high: fmpq) -> Generator:
    """The generator that was pickled as its polynomial and a narrow interval."""
    with working_precision(2 * max(low.height_bits(), high.height_bits()) + 64):
        ball = arb(low).union(arb(high))
    return generator(polynomial, lambda _: ball)


def ball_polynomial(coefficients: Sequence[Exact], bits: int) -> arb_poly:
    return arb_poly([enclose(c, bits) for c in coefficients])


class Element:
    """A polynomial of positive degree in `generator`, with coefficients from further inside.

    `body` holds the coefficients: in FLINT's type if they and the generator's polynomial are all
    rational, else as a tuple. `support` is every generator that it rests on. `cosine` is the n of
    the outermost 2 cos(pi/n) that it is written in, or 0.

    `==` and `hash` compare forms. Use `is_zero` to compare values.
    """

    __slots__ = ("_ball", "_hash", "body", "cosine", "generator", "support")

    def __init__(self, generator: Generator, body: fmpq_poly | tuple[Exact, ...]) -> None:
        self.generator, self.body = generator, body
        self.cosine: int = generator.cosine
        self.support: frozenset[Generator] = generator.support | {generator}
        self._hash: int | None = None
        self._ball: tuple[int, arb] | None = None
        if isinstance(body, tuple):
            for part in body:
                if isinstance(part, Element):
                    self.support |= part.support
                    self.cosine = self.cosine or part.cosine

    def coefficients(self) -> Sequence[Exact]:
        return self.body if isinstance(self.body, tuple) else self.body.coeffs()

    def __add__(self, other: Exact | int) -> Exact:
        a, b = self._outer_first(other)
        if not isinstance(a, Element):
            return a + b
        if isinstance(b, Element) and b.generator is a.generator:
            if isinstance(a.body, fmpq_poly) and isinstance(b.body, fmpq_poly):
                return from_polynomial(a.generator, a.body + b.body)
            return from_coefficients(a.generator, poly.add(a.coefficients(), b.coefficients()))
        if isinstance(b, fmpq) and isinstance(a.body, fmpq_poly):
            return Element(a.generator, a.body + b) if b else a
        return from_coefficients(a.generator, poly.add(a.coefficients(), [b]))

    def __mul__(self, other: Exact | int) -> Exact:
        a, b = self._outer_first(other)
        if not isinstance(a, Element):
            return a * b
        top = a.generator
        if isinstance(b, Element) and b.generator is top:
            if isinstance(a.body, fmpq_poly) and isinstance(b.body, fmpq_poly):
                return from_polynomial(top, a.body * b.body)
            return from_coefficients(top, poly.multiply(a.coefficients(), b.coefficients()))
        if isinstance(b, fmpq) and isinstance(a.body, fmpq_poly):
            return from_polynomial(top, a.body * b)
        return from_coefficients(top, [c * b if c else ZERO for c in a.coefficients()])

    def _outer_first(self, other: Exact | int) -> tuple[Exact, Exact]:
        """Both operands, over one cosine, with the one whose generator lies further out first.

        The second then has the same generator, or can serve as a coefficient of the first.
        """
        if not isinstance(other, Element):
            return self, fmpq(other)
        a: Exact = self
        b: Exact = other
        if self.cosine != other.cosine and self.cosine and other.cosine:
            a, b = with_common_cosine([a, b])  # Either may turn out rational.
        if not isinstance(b, Element):
            return a, b
        if not isinstance(a, Element) or b.generator.order > a.generator.order:
            return b, a
        return a, b

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Exact:
        return self * -1

    def __sub__(self, other: Exact | int) -> Exact:
        return self + -other

    def __rsub__(self, other: Exact | int) -> Exact:
        return -self + other

    def __truediv__(self, other: Exact | int) -> Exact:
        return self * inverse(other if isinstance(other, Element) else fmpq(other))

    def __rtruediv__(self, other: Exact | int) -> Exact:
        return inverse(self) * other

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Element)
            and self.generator is other.generator
            and type(self.body) is type(other.body)
            and self.body == other.body
        )

    def __hash__(self) -> int:
        if self._hash is None:
            body = self.body
            shape = body if isinstance(body, tuple) else (body.denom(), *body.numer().coeffs())
            self._hash = hash((self.generator, shape))
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return pickling.call(from_terms, list(terms(self).items()))


def from_polynomial(top: Generator, body: fmpq_poly) -> Exact:
    """body(top), for a generator with a rational polynomial."""
    if body.degree() >= top.degree and top.modulus is not None:
        body = body % top.modulus
    return Element(top, body) if body.degree() > 0 else body[0]


def from_coefficients(top: Generator, coefficients: Sequence[Exact]) -> Exact:
    """The sum of coefficients[k] * top^k. The coefficients must lie inside `top`."""
    if top.modulus is None or any(isinstance(c, Element) for c in coefficients):
        if len(coefficients) > top.degree:
            coefficients = poly.divide(coefficients, top.polynomial)[1]
        coefficients = poly.trimmed(coefficients, poly.is_plain_zero)
        if len(coefficients) < 2:
            return coefficients[0] if coefficients else ZERO
        # Reducing may have left only rationals, and those must go into FLINT's type.
        if top.modulus is None or any(isinstance(c, Element) for c in coefficients):
            return Element(top, tuple(coefficients))
    return from_polynomial(top, fmpq_poly(list[Any](coefficients)))


def terms(value: Exact) -> dict[Monomial, fmpq]:
    """The form multiplied out. Each monomial lists its generators from the inside."""
    if not isinstance(value, Element):
        return {(): value} if value else {}
    found: dict[Monomial, fmpq] = {}
    for k, part in enumerate(value.coefficients()):
        for monomial, coefficient in terms(part).items():
            if k:
                monomial = (*monomial, (value.generator, k))
            found[monomial] = coefficient
    return found


def from_terms(items: Iterable[tuple[Monomial, fmpq]]) -> Exact:
    """The inverse of `terms`, for monomials in any order."""
    items = list(items)
    present = {g for monomial, _ in items for g, _ in monomial}
    if not present:
        return sum((coefficient for _, coefficient in items), ZERO)
    top = max(present, key=lambda g: g.order)
    by_power: dict[int, list[tuple[Monomial, fmpq]]] = {}
    for monomial, coefficient in items:
        power = dict(monomial).get(top, 0)
        rest = tuple((g, k) for g, k in monomial if g is not top)
        by_power.setdefault(power, []).append((rest, coefficient))
    parts = [from_terms(by_power.get(k, ())) for k in range(max(by_power) + 1)]
    return from_coefficients(top, parts)


def support(*values: Exact) -> frozenset[Generator]:
    """Every generator that the values rest on."""
    supports = {value.support for value in values if isinstance(value, Element)}
    return frozenset[Generator]().union(*supports)


def dimension(*values: Exact) -> int:
    """An upper bound on the degree of the field that the values generate."""
    return math.prod(g.degree for g in support(*values))


def denominator(*values: Exact) -> fmpz:
    """An integer whose multiple of each value is an algebraic integer."""
    common = fmpz(1)
    for value in values:
        if not isinstance(value, Element):
            common = common.lcm(value.q)
        elif isinstance(value.body, tuple):
            common = common.lcm(denominator(*value.body))
        else:
            common = common.lcm(value.body.denom())
    return common


def height_bits(value: Exact) -> int:
    """The length of the longest integer in the form."""
    if not isinstance(value, Element):
        return value.height_bits()
    if isinstance(value.body, tuple):
        return max(map(height_bits, value.body))
    return max(value.body.numer().height_bits(), value.body.denom().bit_length())


@lru_cache(maxsize=64)
def cosine_generator(n: int) -> Generator:
    """2 cos(pi/n), where that has degree 3 or more."""
    polynomial = fmpq_poly(fmpz_poly.cos_minpoly(2 * n)).coeffs()
    return generator(polynomial, lambda _: 2 * arb.cos_pi_fmpq(fmpq(1, n)))


@lru_cache(maxsize=4096)
def twice_cosine(k: int, n: int) -> Exact:
    """2 cos(k pi/n) as a polynomial in t = 2 cos(pi/n): it is 2 T_k(t/2), after Chebyshev."""
    chebyshev = fmpq_poly(fmpz_poly.chebyshev_t(k))
    half_t = fmpq_poly([0, 1], 2)
    return from_polynomial(cosine_generator(n), chebyshev(half_t) * 2)


def with_common_cosine(values: Sequence[Exact]) -> list[Exact]:
    """The same values over a single cosine, so that trigonometric identities reduce to 0.

    They are left as they are if that cosine's field would be past the limit.
    """
    orders = {v.cosine for v in values if isinstance(v, Element)} - {0}
    common = math.lcm(*orders)
    if len(orders) < 2:
        return list(values)
    if common > LARGEST_COMMON_COSINE or cosine_degree(common) > limits.MAX_FIELD_DEGREE:
        return list(values)
    return [_over_cosine(value, common) for value in values]


@lru_cache(maxsize=1024)
def _over_cosine(value: Exact, n: int) -> Exact:
    """The value with each 2 cos(pi/m), where m divides n, written in 2 cos(pi/n)."""
    if not isinstance(value, Element) or value.cosine in (0, n):
        return value
    top = value.generator
    if top.cosine and n % top.cosine == 0:
        point = twice_cosine(n // top.cosine, n)
    else:
        point = top.element()
    parts = [_over_cosine(part, n) for part in value.coefficients()]
    result: Exact = poly.evaluate(parts, point)
    return result


def enclose(value: Exact, bits: int) -> arb:
    """A ball around the value, with about `bits` correct bits unless its terms cancel."""
    if not isinstance(value, Element):
        with working_precision(bits):
            return arb(value)
    if value._ball is not None:
        known_bits, known_ball = value._ball
        if known_bits >= bits:
            return known_ball
    top, body = value.generator, value.body
    work = bits + 16
    if top.degree > 2:  # High powers of the generator are large, and mostly cancel.
        work += 2 * top.degree * top.magnitude
    with working_precision(work):
        point = top.enclosure(work)
        ball: arb
        if isinstance(body, tuple):
            ball = poly.evaluate([enclose(part, work) for part in body], point)
        else:
            ball = body.numer()(point) / body.denom()
    value._ball = bits, ball
    return ball


def is_zero(value: Exact) -> bool:
    """Whether the value, as a real number, is 0."""
    if not isinstance(value, Element):
        return not value
    if isinstance(value.body, fmpq_poly):  # Its degree is below the minimal polynomial's.
        return False
    if any(ball_sign(enclose(value, bits)) for bits in (64, 512, limits.MAX_SEPARATION_BITS)):
        return False
    return _is_generator_minus_itself(value) or _is_zero_by_separation(value)


def _is_generator_minus_itself(value: Element) -> bool:
    """A quick proof that a + b t is 0, as in sqrt(x^2) - x. False leaves the question open.

    It shows that -a/b is a root of t's polynomial, and that no other root lies so near to t.
    """
    top, parts = value.generator, value.coefficients()
    if len(parts) != 2 or dimension(value) > limits.MAX_COMPARED_DEGREE:
        return False
    constant, slope = parts
    bits = limits.MAX_SEPARATION_BITS
    with working_precision(bits):
        both = top.enclosure(bits).union(-enclose(constant, bits) / enclose(slope, bits))
        derivative = ball_polynomial(top.polynomial, bits).derivative()
        if not ball_sign(derivative(both)):
            return False
    # The polynomial at -a/b, times a power of b, since a division may cost far more.
    cleared: Exact = ZERO
    slope_power: Exact = ONE
    for coefficient in reversed(top.polynomial):
        cleared = coefficient * slope_power - cleared * constant
        slope_power = slope_power * slope
    return poly.is_plain_zero(cleared)


def _is_zero_by_separation(value: Element) -> bool:
    """Whether the value is 0, by Liouville's inequality, whose cost is known beforehand.

    With q its denominator, q * value is an algebraic integer. Unless it is 0, the product of its
    conjugates is a nonzero integer. There are at most `dimension` of them, each below 2^size, so
    it is then at least 2^-((dimension - 1) size). An enclosure nearer to 0 than that proves 0.
    """
    degree, scale_bits = dimension(value), denominator(value).bit_length()
    size = max(scale_bits + _conjugate_bits(value), 0)
    gap_bits = scale_bits + (degree - 1) * size
    # A number that is tiny because of a long coefficient shows its sign at about that length.
    quick_bits = 4 * (limits.MAX_SEPARATION_BITS + height_bits(value))
    for bits in doubling(2 * limits.MAX_SEPARATION_BITS):
        if bits > quick_bits:
            limits.check_degree(degree, limits.MAX_COMPARED_DEGREE, "an exact comparison")
            seconds = limits.estimated_seconds(4 * degree, gap_bits)
            limits.check_work(seconds, "compare digits instead, or simpler numbers")
        ball = enclose(value, bits)
        if ball_sign(ball):
            return False
        if ball.is_finite() and magnitude(ball) <= -gap_bits:
            return True
    raise AssertionError("unreachable")


def _conjugate_bits(value: Exact) -> int:
    """An e with |x| < 2^e for every complex conjugate x of the value."""
    if not isinstance(value, Element):
        return value.p.bit_length() - value.q.bit_length() + 1
    parts, root_bits = value.coefficients(), _root_bits(value.generator)
    largest = max(_conjugate_bits(part) + k * root_bits for k, part in enumerate(parts) if part)
    return largest + len(parts).bit_length()


@lru_cache(maxsize=256)
def _root_bits(top: Generator) -> int:
    """An e with |x| < 2^e for every complex conjugate x of the generator.

    By Fujiwara's bound, the roots of a monic c lie within 2 max |c_(n-k)|^(1/k).
    """
    if top.cosine:
        return 1
    descending = enumerate(reversed(top.polynomial[:-1]), 1)
    return 1 + max(divided_up(_conjugate_bits(c), k) for k, c in descending if c)


def sign(value: Exact) -> int:
    """-1, 0 or 1, exactly. Once 0 is ruled out, some enclosure must show the sign."""
    if is_zero(value):
        return 0
    for bits in doubling():
        if found := ball_sign(enclose(value, bits)):
            return found
    raise AssertionError("unreachable")


def as_rational(value: Exact) -> fmpq | None:
    """The value if it is rational, whatever its form, else None."""
    if not isinstance(value, Element):
        return value
    if isinstance(value.body, fmpq_poly):
        return None
    # scale * value is an algebraic integer, and if that is rational it is an integer.
    scale = denominator(value)
    for bits in doubling(64 + scale.bit_length()):
        with working_precision(bits):
            ball = enclose(value, bits) * scale
            if not ball.contains_integer():
                return None
            if (whole := ball.unique_fmpz()) is not None:
                candidate = fmpq(whole, scale)
                return candidate if is_zero(value - candidate) else None
    raise AssertionError("unreachable")


def inverse(value: Exact) -> Exact:
    """1/value, as a normal form in the same generators. Raises DivisionByZeroError for 0."""
    if is_zero(value):
        raise DivisionByZeroError
    if not isinstance(value, Element):
        return 1 / value
    top, body = value.generator, value.body
    if isinstance(body, fmpq_poly):
        assert top.modulus is not None
        return from_polynomial(top, padic.invert(body, top.modulus))
    if top.degree == 2:
        # The other root of t^2 + p t + q is -p - t, and the norm is free of t.
        constant, slope = body
        conjugate = from_coefficients(top, [constant - slope * top.polynomial[1], -slope])
        norm = value * conjugate
        if not is_zero(norm):
            return conjugate * inverse(norm)
    return _inverse_by_euclid(top, body)


def _inverse_by_euclid(top: Generator, body: Sequence[Exact]) -> Exact:
    """1/body(top), which must exist. Over other generators, top's polynomial may be reducible."""
    modulus = list(top.polynomial)
    while True:
        common, factor = poly.extended_gcd(body, modulus, is_zero)
        if len(common) == 1:
            result: Exact = poly.evaluate(factor, top.element())
            return result
        # The value is not zero, so the generator is a root of the other factor.
        modulus, _ = poly.divide(modulus, common)
