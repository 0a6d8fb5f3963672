"""All real solutions of a small polynomial system over a real number field, exactly.

The field's generators become further unknowns, so the Groebner basis is over Q. A linear form t
that generates the quotient algebra turns the system into one polynomial in t. Each real root of
that is a solution, perhaps for other conjugates of the generators, and those are dropped.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from mwave_exact import progress
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import bisection, elimination, field, linear, radicals
from mwave_exact.algebra.fields.field import Element, Exact, Generator
from mwave_exact.algebra.polynomial import ONE
from mwave_exact.algebra.precision import Locator, doubling, working_precision
from mwave_exact.algebra.solvers.groebner import Budget, Degenerate, Polynomial, QuotientRing

# From a precision to a ball around one real value of t.
# Each generator of the given field as a polynomial in t.
_Images = dict[Generator, fmpq_poly]
# Up to this degree a solution is written over the given field, which reads better.
_LARGEST_TOWER = 8


class Solutions(NamedTuple):
    dimension: int  # Of the complex solutions; -1 if there is none.
    real: list[list[Exact]]  # Listed only where the dimension is 0.


class System:
    """A ring of polynomials in `unknowns`, into which `lift` takes the field of the constants."""

    def __init__(self, count: int, constants: Iterable[Exact] = ()) -> None:
        self._generators = sorted(field.support(*constants), key=lambda g: g.order)
        self._ring = fmpq_mpoly_ctx.get(("x", count + len(self._generators) + 1), "degrevlex")
        *variables, self._spare = self._ring.gens()
        self.unknowns = variables[:count]
        self._symbols = dict(zip(self._generators, variables[count:]))

    def lift(self, value: Exact) -> Polynomial:
        """A number of the constants' field, as a polynomial in the symbols of its generators."""
        total = self._ring.constant(0)
        for monomial, coefficient in field.terms(value).items():
            powers = (self._symbols[g] ** k for g, k in monomial)
            total += math.prod(powers, start=coefficient)
        return total

    def general_point(self, space: elimination.Affine) -> list[Polynomial]:
        """Its coordinates, with an unknown for the step along each direction of the space."""
        return [
            self.lift(origin) + linear.dot(self.unknowns, [self.lift(step) for step in steps])
            for origin, *steps in zip(space.point, *space.directions)
        ]

    def solve(
        self,
        equations: Sequence[Polynomial],
        wanted: Sequence[Polynomial],
        most_work: float = math.inf,
    ) -> Solutions:
        """The values of the wanted polynomials at each real point where all equations are 0."""
        defining = []
        for root, symbol in self._symbols.items():
            defining.append(poly.evaluate([self.lift(c) for c in root.polynomial], symbol))
        progress.announce(f"finding a Groebner basis of {len(defining) + len(equations)} equations")
        # The spare variable, which is 0, keeps the ring from being empty.
        budget = Budget(most_work)
        quotient = QuotientRing(self._ring, [self._spare, *defining, *equations], budget)
        if quotient.dimension != 0:
            return Solutions(quotient.dimension, [])

        symbols = list(self._symbols.values())
        try:
            minimal, forms = quotient.in_one_variable([*symbols, *wanted])
        except Degenerate:
            quotient = QuotientRing(self._ring, quotient.without_multiplicity(), budget)
            minimal, forms = quotient.in_one_variable([*symbols, *wanted])
        _, factors = minimal.numer().factor()
        found = []
        for factor, _multiplicity in factors:
            modulus = fmpq_poly(factor) / factor.leading_coefficient()
            reduced = [form % modulus for form in forms]
            images = dict(zip(self._generators, reduced))
            wanted_forms = reduced[len(symbols) :]
            for locate in bisection.real_root_locators(factor):
                if all(_is_generator(g, image, locate) for g, image in images.items()):
                    found.append(_values(modulus, locate, images, wanted_forms))
        return Solutions(0, found)


def _is_generator(root: Generator, image: fmpq_poly, locate: Locator) -> bool:
    """Whether image(t), a root of the generator's polynomial, is the generator itself.

    It is not if their balls part. It is if the polynomial is monotonic across both balls.
    """
    for bits in doubling():
        with working_precision(bits):
            ours = root.enclosure(bits)
            theirs = image.numer()(locate(bits)) / image.denom()
            if not ours.overlaps(theirs):
                return False
            slope = field.ball_polynomial(root.polynomial, bits).derivative()
            if not slope(ours.union(theirs)).contains(0):
                return True
    raise AssertionError("unreachable")


def _values(
    modulus: fmpq_poly, locate: Locator, images: _Images, forms: Sequence[fmpq_poly]
) -> list[Exact]:
    """Each form at t, the located root of the irreducible modulus, as a normal form."""
    degree = modulus.degree()
    relative_degree = degree // math.prod(g.degree for g in images)
    by_square_roots = relative_degree <= 2
    if by_square_roots or (images and degree <= _LARGEST_TOWER):
        return _values_over_field(modulus, locate, images, forms, relative_degree)
    return _values_over_rationals(modulus, locate, forms)


def _values_over_rationals(
    modulus: fmpq_poly, locate: Locator, forms: Sequence[fmpq_poly]
) -> list[Exact]:
    """Each form at t, written in one new generator theta = scale * t, an algebraic integer."""
    scale = radicals.integral_scale(modulus.coeffs())
    theta = radicals.simple_root(modulus.coeffs(), locate) * fmpq(scale)
    assert isinstance(theta, Element)
    t_from_theta = fmpq_poly([0, 1], scale)
    return [field.from_polynomial(theta.generator, form(t_from_theta)) for form in forms]


def _values_over_field(
    modulus: fmpq_poly,
    locate: Locator,
    images: _Images,
    forms: Sequence[fmpq_poly],
    relative_degree: int,
) -> list[Exact]:
    """Each form at t, written as a polynomial in t over the given field K.

    With b running through a basis of K, and i below the degree of t over K, the products b t^i are
    a basis of Q(t). One linear system writes each form in that basis, and the next power of t too,
    which gives the polynomial of t over K.
    """
    basis, basis_images = _field_basis(images, modulus)

    def coordinates(form: fmpq_poly) -> list[fmpq]:
        return [form[k] for k in range(modulus.degree())]

    def coefficients_in_field(weights: list[fmpq]) -> list[Exact]:
        return [linear.dot(part, basis) for part in linear.chunks(weights, len(basis))]

    products = []
    for i in range(relative_degree):
        products += [coordinates(image.left_shift(i) % modulus) for image in basis_images]
    next_power = fmpq_poly([0, 1]) ** relative_degree % modulus
    targets = [coordinates(form) for form in (next_power, *forms)]
    solved = elimination.solve(linear.transposed(products), targets)
    next_power_over_field, *forms_over_field = map(coefficients_in_field, solved)

    monic = [-c for c in next_power_over_field] + [ONE]
    t = radicals.root_over_field(monic, locate)
    return [poly.evaluate(coefficients, t) for coefficients in forms_over_field]


def _field_basis(images: _Images, modulus: fmpq_poly) -> tuple[list[Exact], list[fmpq_poly]]:
    """The products of powers of the generators, and the same numbers as polynomials in t."""
    basis: list[Exact] = [ONE]
    basis_images = [fmpq_poly([1])]
    for root, image in images.items():
        powers = [poly.power(root.element(), k) for k in range(root.degree)]
        power_images = [image**k for k in range(root.degree)]
        basis = [a * b for a in basis for b in powers]
        basis_images = [a * b % modulus for a in basis_images for b in power_images]
    return basis, basis_images
