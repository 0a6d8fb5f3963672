"""Dense polynomials over any scalar with + - * /, as lists with the constant term first."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypeVar

from flint import arb, arb_poly, fmpq, fmpq_poly

# A ball, a rational, a field element or an Algebraic: algorithms are written once for all.
Scalar: TypeAlias = Any
T = TypeVar("T")

ZERO = fmpq(0)
ONE = fmpq(1)
# Lists that hold only these types, or any ball, are handed to FLINT whole.
RATIONAL_TYPES = frozenset({fmpq, int})
# A factor whose terms lie further apart than this is multiplied term by term.
_SPARSE_SPACING = 16


def _types(a: Sequence[Scalar], b: Sequence[Scalar]) -> set[type]:
    return {*map(type, a), *map(type, b)}


def as_rational(coefficients: Sequence[Scalar]) -> fmpq_poly | None:
    """The polynomial in FLINT's type, if its coefficients are held as rationals."""
    is_rational = all(type(c) is fmpq for c in coefficients)
    return fmpq_poly(list(coefficients)) if is_rational else None


def evaluate(coefficients: Sequence[Scalar], point: Scalar) -> Scalar:
    """The value at the point, by Horner's rule."""
    total: Scalar = ZERO
    for coefficient in reversed(coefficients):
        total = total * point + coefficient
    return total


def derivative(coefficients: Sequence[Scalar]) -> list[Scalar]:
    return [k * coefficients[k] for k in range(1, len(coefficients))]


def add(a: Sequence[Scalar], b: Sequence[Scalar]) -> list[Scalar]:
    """The sum, as long as the longer of the two."""
    longer = a if len(a) > len(b) else b
    total = [x + y for x, y in zip(a, b)]
    total.extend(longer[len(total) :])
    return total


def subtract(a: Sequence[Scalar], b: Sequence[Scalar]) -> list[Scalar]:
    return add(a, [-y for y in b])


def is_plain_zero(value: Scalar) -> bool:
    """Whether this is the rational 0. It skips work, and is no test for zero."""
    return type(value) is fmpq and not value


def multiply(a: Sequence[Scalar], b: Sequence[Scalar]) -> list[Scalar]:
    """The product, with len(a) + len(b) - 1 coefficients, or none if a factor has none."""
    if not a or not b:
        return []
    size = len(a) + len(b) - 1
    types = _types(a, b)
    terms_of_b = [(j, y) for j, y in enumerate(b) if not is_plain_zero(y)]
    if arb in types or types <= RATIONAL_TYPES:
        ring: Any = arb_poly if arb in types else fmpq_poly
        whole_a = ring(list(a))
        if len(terms_of_b) * _SPARSE_SPACING < len(b):
            by_flint = sum(((whole_a * y).left_shift(j) for j, y in terms_of_b), ring([]))
        else:
            by_flint = whole_a * ring(list(b))
        coefficients = by_flint.coeffs()
        return [*coefficients, *[by_flint[size]] * (size - len(coefficients))]
    product: list[Scalar] = [ZERO] * size
    for i, x in enumerate(a):
        if not is_plain_zero(x):
            for j, y in terms_of_b:
                product[i + j] += x * y
    return product


def divide(a: Sequence[Scalar], monic: Sequence[Scalar]) -> tuple[list[Scalar], list[Scalar]]:
    """Quotient and remainder. The divisor's leading coefficient is taken to be 1."""
    degree = len(monic) - 1
    work = list(a)
    lower = [(j, c) for j, c in enumerate(monic[:degree]) if not is_plain_zero(c)]
    # Long division in place: work[top] is left as the quotient's coefficient of x^(top - degree).
    for top in range(len(work) - 1, degree - 1, -1):
        if not is_plain_zero(work[top]):
            for j, coefficient in lower:
                work[top - degree + j] -= work[top] * coefficient
    return work[degree:], work[:degree]


def quotient(a: Sequence[Scalar], b: Sequence[Scalar]) -> list[Scalar]:
    """a/b, for a division that leaves no remainder. The divisor must not end in zero."""
    if _types(a, b) <= RATIONAL_TYPES:
        by_flint = fmpq_poly(list(a)) // fmpq_poly(list(b))
        return [by_flint[k] for k in range(len(a) - len(b) + 1)]
    scale = ONE / b[-1]
    by_monic, _ = divide(a, [c * scale for c in b])
    return [c * scale for c in by_monic]


def made_monic(coefficients: Sequence[Scalar]) -> list[Scalar]:
    """Divided by the last coefficient, which becomes the rational 1 even among balls."""
    scale = ONE / coefficients[-1]
    return [*(c * scale for c in coefficients[:-1]), ONE]


def squarefree(coefficients: Sequence[Scalar], is_zero: Callable[[Scalar], bool]) -> list[Scalar]:
    """The monic polynomial with the same roots, each once: f/gcd(f, f')."""
    monic = made_monic(coefficients)
    if (whole := as_rational(monic)) is not None:
        return list((whole // whole.gcd(whole.derivative())).coeffs())
    simple, _ = divide(monic, gcd(derivative(monic), monic, is_zero))
    return simple


def trimmed(coefficients: Sequence[T], is_zero: Callable[[T], bool]) -> list[T]:
    """Without the zeros at the high end. The zero polynomial becomes the empty list."""
    size = len(coefficients)
    while size and is_zero(coefficients[size - 1]):
        size -= 1
    return list(coefficients[:size])


def gcd(
    a: Sequence[Scalar], monic: Sequence[Scalar], is_zero: Callable[[Scalar], bool]
) -> list[Scalar]:
    """The monic greatest common divisor, by Euclid's algorithm."""
    if _types(a, monic) <= RATIONAL_TYPES:
        return list(fmpq_poly(list(a)).gcd(fmpq_poly(list(monic))).coeffs())
    divisor = list(monic)
    while remainder := trimmed(divide(a, divisor)[1], is_zero):
        if len(remainder) == 1:
            return [ONE]
        a, divisor = divisor, made_monic(remainder)
    return divisor


def extended_gcd(
    a: Sequence[Scalar], monic: Sequence[Scalar], is_zero: Callable[[Scalar], bool]
) -> tuple[list[Scalar], list[Scalar]]:
    """The monic gcd g, and s with s * a = g modulo `monic`, by Euclid's algorithm."""
    previous, current = list(monic), trimmed(a, is_zero)
    previous_factor: list[Scalar] = []
    factor: list[Scalar] = [ONE]
    # Throughout, previous = previous_factor * a and current = factor * a, modulo `monic`.
    while current:
        scale = ONE / current[-1]
        current = [c * scale for c in current[:-1]] + [ONE]
        factor = [c * scale for c in factor]
        whole, remainder = divide(previous, current)
        previous, current = current, trimmed(remainder, is_zero)
        previous_factor, factor = factor, subtract(previous_factor, multiply(whole, factor))
    return previous, previous_factor


def power(base: Scalar, exponent: int) -> Scalar:
    """base^exponent for an exponent of at least 0, by repeated squaring."""
    result: Scalar = ONE
    for bit in f"{exponent:b}":
        result = result * result
        if bit == "1":
            result = result * base
    return result


def balanced(items: Sequence[T], combine: Callable[[T, T], T]) -> T:
    """Combine neighbours in a balanced tree, which keeps operands of like size."""
    level = list(items)
    while len(level) > 1:
        paired = [combine(a, b) for a, b in zip(level[::2], level[1::2])]
        left_over = level[2 * len(paired) :]
        level = paired + left_over
    return level[0]


def spread(body: fmpq_poly, numerator: fmpq_poly, degree: int) -> fmpq_poly:
    """z^degree body(numerator(z)/z), for a degree no lower than the body's.

    With the numerator z^2 + 1, it rewrites a polynomial in z + 1/z as one in z.
    """
    total = fmpq_poly([])
    for k in range(body.degree(), -1, -1):
        total = total * numerator + fmpq_poly([body[k]]).left_shift(degree - k)
    return total
