"""Exact numbers from SymPy's expressions, under the same limits as text."""

from __future__ import annotations

from typing import Any

from flint import fmpq, fmpq_poly

from mwave_exact import limits
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import bisection, expressions, field, radicals
from mwave_exact.algebra.fields.expressions import FLOAT_REMEDY, PiMultiple
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.errors import InputError


def from_sympy(expression: Any) -> Exact:
    """The same number as a normal form. Raises InputError or LimitError, quoting it."""
    result: Exact = expressions.reading(expression, lambda: _walk(expression, 0).number())
    return result


def from_sympy_with_pi(expression: Any) -> PiMultiple:
    """As `from_sympy`, but a power of pi may be left over."""
    return expressions.reading(expression, lambda: _walk(expression, 0))


def _walk(node: Any, depth: int) -> PiMultiple:
    """The value of a node that lies `depth` levels down the tree, from those of its arguments."""
    import sympy

    expressions.check_nesting(depth)
    if isinstance(node, sympy.Rational):
        return PiMultiple(fmpq(int(node.p), int(node.q)))
    if node is sympy.pi:
        return expressions.PI
    if isinstance(node, sympy.Float):
        raise InputError(f"a Float may be a rounded value; {FLOAT_REMEDY}")
    if isinstance(node, sympy.CRootOf) and node.is_real:
        return PiMultiple(_indexed_root(node))
    if isinstance(node, sympy.AlgebraicNumber) or node is sympy.GoldenRatio:
        return _walk(node.as_expr().rewrite(sympy.sqrt), depth + 1)
    if not isinstance(node, (sympy.Add, sympy.Mul, sympy.Pow, sympy.cos, sympy.sin, sympy.tan)):
        raise InputError("it must be real and built from rationals, roots, cos, sin and tan")

    arguments = [_walk(argument, depth + 1) for argument in node.args]
    if isinstance(node, sympy.Add):
        return poly.balanced(arguments, expressions.add)
    if isinstance(node, sympy.Mul):
        return poly.balanced(arguments, expressions.multiply)
    if isinstance(node, sympy.Pow):
        base, exponent = arguments[0], arguments[1].rational("an exponent")
        if exponent.q > 1 and field.sign(base.value) < 0:
            raise InputError("SymPy's root of a negative number is complex; use real_root")
        return expressions.power(base, exponent)
    return expressions.call(type(node).__name__, arguments)


def _indexed_root(node: Any) -> Exact:
    """A real `CRootOf`. SymPy lists the real roots first, in increasing order."""
    limits.check_degree(node.poly.degree(), limits.MAX_TEXT_DEGREE, "this root")
    coefficients = [fmpq(int(c.p), int(c.q)) for c in reversed(node.poly.all_coeffs())]
    over_integers = fmpq_poly(coefficients).numer()  # SymPy keeps it irreducible.
    locate = bisection.real_root_locators(over_integers)[node.index]
    return radicals.real_root(over_integers, locate)
