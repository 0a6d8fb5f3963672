"""Normal forms as SymPy's expressions."""

from __future__ import annotations

from typing import Any

from flint import fmpq

from mwave_exact.algebra.fields import bisection
from mwave_exact.algebra.fields.field import Exact, Generator
from mwave_exact.algebra.numbers import decide
from mwave_exact.algebra.numbers.readable import readable_terms
from mwave_exact.algebra.numbers.sources import Value
from mwave_exact.algebra.precision import doubling


def rational(number: fmpq) -> Any:
    import sympy

    return sympy.Rational(int(number.p), int(number.q))


def to_sympy(value: Exact, known: dict[Generator, Any] | None = None) -> Any:
    """The same number in SymPy, as the sum of its readable terms.

    `known` holds the generators converted so far, and gains those of this value.
    """
    import sympy

    terms = readable_terms(value)
    generators = {g for shape, _ in terms for g, _ in shape.others}
    atoms = {} if known is None else known
    atoms.update({g: _generator(g) for g in generators - atoms.keys()})
    summands = []
    for shape, coefficient in terms:
        square_root = sympy.sqrt(sympy.Integer(int(shape.radicand)))
        cosine = sympy.cos(sympy.pi * rational(shape.angle))
        others = sympy.Mul(*(atoms[g] ** k for g, k in shape.others))
        summands.append(rational(coefficient) * square_root * cosine * others)
    return sympy.Add(*summands)


def _generator(root: Generator) -> Any:
    """The generator as a radical or a cosine if it is one, else as a `CRootOf`."""
    import sympy

    if root.is_radical:
        return to_sympy(-root.polynomial[0]) ** sympy.Rational(1, root.degree)
    if root.cosine:
        return 2 * sympy.cos(sympy.pi / root.cosine)
    coefficients, position = _place_among_real_roots(root)
    return sympy.CRootOf(sympy.Poly(coefficients[::-1], sympy.Symbol("t")), position)


def _place_among_real_roots(root: Generator) -> tuple[list[int], int]:
    """The minimal polynomial, constant term first, and how many of its real roots lie lower."""
    if root.modulus is not None:
        minimal = root.modulus.numer()
    else:
        minimal = decide.minimal_polynomial(Value(root.element()))
    locators = bisection.real_root_locators(minimal)
    for bits in doubling():
        ball = root.enclosure(bits)
        places = [k for k, locate in enumerate(locators) if locate(bits).overlaps(ball)]
        if len(places) == 1:
            break
    return [int(c) for c in minimal.coeffs()], places[0]
