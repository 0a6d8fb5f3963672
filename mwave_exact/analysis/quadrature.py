"""Rules for the integral of f(x) phi(x), on the nodes k d - tau, after Ko.

Inside, nodes are b_k - u from the mean of phi, where the b_k are centred on 0. The error on the
first power that interpolation misses is a polynomial Gamma(u), and its roots gain a degree.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import fmpq, fmpq_poly

from mwave_exact import limits, pickling
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import linear
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.number import Algebraic, derive
from mwave_exact.algebra.numbers.sources import Cost
from mwave_exact.algebra.polynomial import ZERO, Scalar
from mwave_exact.algebra.precision import to_fmpq
from mwave_exact.algebra.solvers.real_roots import real_roots
from mwave_exact.analysis import moments, values
from mwave_exact.analysis.mask import Mask
from mwave_exact.banks.filter import Filter, normalization_factor, normalization_name
from mwave_exact.errors import InputError, LimitError, counted, quoted, whole_number

if TYPE_CHECKING:
    from numpy.typing import NDArray

_LEAST_SPACING_EXPONENT = -63


class NoRule(InputError):
    """The request is sound, and the answer is that no such rule exists."""


@dataclass(frozen=True)
class Rule(pickling.ByState):
    """sum_k weights[k] f(nodes[k]) is the integral of f(x) phi(x) for polynomials up to `degree`.

    The nodes are k * spacing - shift. The degree is proved. If `degree_is_exact`, it is also
    proved that the next one fails; otherwise the field was too large to tell.

    >>> import mwave_exact as mw
    >>> (rule,) = mw.quadrature(mw.load("db2"), 1)
    >>> rule.nodes, rule.degree
    (((3 - sqrt(3))/2,), 2)
    """

    shift: Algebraic
    nodes: tuple[Algebraic, ...]
    weights: tuple[Algebraic, ...]
    degree: int
    degree_is_exact: bool
    bands: int

    def coefficients(
        self, f: Callable[[float], Any], level: int, indices: Iterable[int], normalize: str = "M"
    ) -> NDArray[Any]:
        """Floats for M^level times the integral of f(x) phi(M^level x - l), for each index l.

        The error is O(M^(-level (degree + 1))) for smooth f. For a biorthogonal bank take a rule
        of its dual. With `normalize` as there, the result is ready for `decompose`.

        >>> import mwave_exact as mw
        >>> mw.quadrature(mw.load("haar"), 1)[0].coefficients(lambda x: x, 2, range(4))
        array([0.125, 0.375, 0.625, 0.875])
        """
        import numpy

        if not callable(f) or not isinstance(indices, Iterable):
            raise InputError(
                f"coefficients need a function and a range of indices, got {quoted(f)} and "
                f"{quoted(indices)}; try coefficients(math.sin, 4, range(16))"
            )
        level = whole_number(level, "the level", -limits.MAX_RULE_LEVEL, limits.MAX_RULE_LEVEL)
        factor = normalization_factor(normalization_name(normalize), self.bands) ** level
        nodes = Filter(self.nodes).to_numpy().tolist()
        weights = Filter(self.weights).to_numpy()
        step = float(self.bands) ** -level
        samples = [[f((x + index) * step) for x in nodes] for index in indices]
        matrix = numpy.array(samples).reshape(-1, len(nodes))  # Even if there are no indices.
        return numpy.asarray(matrix @ weights * float(factor))


def _offsets(count: int, spacing: fmpq) -> list[fmpq]:
    """The b_k: that many points, `spacing` apart and centred on 0."""
    return [(k - fmpq(count - 1, 2)) * spacing for k in range(count)]


def _expected(p: fmpq_poly, central: Sequence[Scalar]) -> list[Scalar]:
    """The integral of p(x - mean + u) phi(x), as a polynomial in u, from phi's central moments."""
    size = p.degree() + 1
    coefficients = []
    for j in range(size):
        # In p(t + u), u^j t^i has the coefficient C(i + j, j) p_(i+j).
        in_powers_of_t = [math.comb(i + j, j) * p[i + j] for i in range(size - j)]
        coefficients.append(linear.dot(in_powers_of_t, central))
    return coefficients


def _node_polynomial(offsets: Sequence[fmpq]) -> fmpq_poly:
    """The product of the x - b_k."""
    return math.prod((fmpq_poly([-b, 1]) for b in offsets), start=fmpq_poly([1]))


def _gamma(central: list[Scalar], spacing: fmpq) -> list[Scalar]:
    """Gamma(u) for r nodes, from r + 1 central moments: the integral of their node polynomial."""
    offsets = _offsets(len(central) - 1, spacing)
    return _expected(_node_polynomial(offsets), central)


def _gamma_in_shift(about_zero: list[Scalar], spacing: fmpq) -> list[Scalar]:
    """Gamma(tau) for r nodes, from r + 1 moments about 0."""
    nodes = [k * spacing for k in range(len(about_zero) - 1)]
    return _expected(_node_polynomial(nodes), about_zero)


def polynomial(mask: Mask, count: int, spacing: Fraction) -> list[Algebraic]:
    """Gamma by powers of the shift tau, as Ko writes it."""
    about_zero = moments.continuous(mask, count + 1)
    cost = Cost(count**2, guard=8 * count)
    found = derive(_gamma_in_shift, about_zero, to_fmpq(spacing), size=count + 1, cost=cost)
    return [*number.settled(found[:-1]), Algebraic(1)]


def _weights(data: list[Scalar], spacing: fmpq) -> list[Scalar]:
    """The integrals of the nodes' Lagrange polynomials. The data are u, then central moments."""
    u, *central = data
    offsets = _offsets(len(central), spacing)
    node_polynomial = _node_polynomial(offsets)
    weights = []
    for b in offsets:
        other_factors = node_polynomial // fmpq_poly([-b, 1])
        lagrange = other_factors / other_factors(b)
        weights.append(poly.evaluate(_expected(lagrange, central), u))
    return weights


def _power_sum(data: list[Scalar], power: int) -> list[Scalar]:
    """What a rule gives for x^power. The data are its weights, then its nodes."""
    weights, nodes = linear.chunks(data, len(data) // 2)
    return [sum((w * poly.power(x, power) for w, x in zip(weights, nodes)), ZERO)]


def _degree(
    mask: Mask, weights: Sequence[Algebraic], centred: Sequence[Algebraic], least: int
) -> tuple[int, bool]:
    """The degree to which a rule is proved, and whether the next power is proved to fail.

    The construction proves the degree `least`. Each higher power is compared with a central
    moment of phi, so the nodes are given `centred` on its mean.
    """
    last_power_tried = 2 * least + 2 * len(weights) + 3
    for power in range(least + 1, last_power_tried + 1):
        cost = Cost(len(weights) * power, guard=16 + 8 * power)
        (total,) = number.settled(
            derive(_power_sum, [*weights, *centred], power, size=1, cost=cost)
        )
        try:
            if total != moments.continuous(mask, power + 1, central=True)[power]:
                return power - 1, True
        except LimitError:
            break
    return power - 1, False


def _mean(mask: Mask) -> Algebraic:
    return moments.continuous(mask, 2)[1]


def _rule(
    mask: Mask, count: int, spacing: Fraction, u: Algebraic, shift: Algebraic, least: int
) -> Rule:
    """The interpolating rule, known to have degree `least`. u and `shift` place the same nodes."""
    central = moments.continuous(mask, count, central=True)
    step = to_fmpq(spacing)
    cost = Cost(count**3, guard=32 + 8 * count)
    weights = derive(_weights, [u, *central], step, size=count, cost=cost)
    if all(map(number.is_plain_rational, [u, *central])):
        weights = tuple(number.settled(weights))
    centred = [Algebraic(b) - u for b in _offsets(count, step)]
    degree, is_exact = _degree(mask, weights, centred, least)
    nodes = tuple(k * spacing - shift for k in range(count))
    return Rule(shift, nodes, weights, degree, is_exact, mask.bands)


def with_shift(mask: Mask, count: int, spacing: Fraction, shift: Algebraic) -> Rule:
    """The one rule on the nodes k * spacing - shift whose degree is at least count - 1."""
    u = shift + _mean(mask) - (count - 1) * spacing / 2
    return _rule(mask, count, spacing, u, shift, count - 1)


def admissible(mask: Mask, count: int, spacing: Fraction) -> list[Rule]:
    """Every rule with Gamma(tau) = 0 whose nodes lie in the support, by increasing shift."""
    low, high = mask.support
    width = (count - 1) * spacing
    if width >= high - low:
        most = math.ceil((high - low) / spacing)
        raise NoRule(
            f"{count} nodes {spacing} apart span {width}, and must span less than the support "
            f"[{low}, {high}]; ask for at most {counted(most, 'point')}, a "
            "smaller spacing, or give a shift"
        )
    central = moments.continuous(mask, count + 1, central=True)
    cost = Cost(count**2, guard=8 * count)
    roots = real_roots(derive(_gamma, central, to_fmpq(spacing), size=count + 1, cost=cost))
    shifts = [u - _mean(mask) + width / 2 for u in roots]
    rules = [
        _rule(mask, count, spacing, u, shift, count)
        for u, shift in zip(roots, shifts)
        if width - high <= shift <= -low
    ]
    if not rules:
        listed = ", ".join(f"{shift:.6g}" for shift in shifts)
        reason = f"none of its real roots ({listed}) is there" if shifts else "it has no real root"
        raise NoRule(
            f"nodes in the support need a root of Gamma in [{width - high}, {-low}], and {reason}; "
            f"try another number of points or spacing, or give a shift for degree {count - 1}"
        )
    return rules


def trapezoid(mask: Mask) -> Rule:
    """The weights are phi at the integers. They reproduce the powers below the filter's order."""
    phi = values.exact(mask, row=None, level=0, derivative=0)
    weights = Laurent(number.settled(phi.values), int(phi.x[0])).trimmed(operator.not_)
    nodes = tuple(Algebraic(k) for k in range(weights.start, weights.stop))
    mean = _mean(mask)
    centred = [x - mean for x in nodes]
    degree, is_exact = _degree(mask, weights.coefficients, centred, mask.order - 1)
    return Rule(-nodes[0], nodes, tuple(weights), degree, is_exact, mask.bands)


def read_spacing(spacing: object, bands: int) -> Fraction:
    """A distance. Since that is positive, 0 and negative integers can stand for Ko's exponent."""
    exact = Algebraic(spacing)
    if number.is_plain_rational(exact):
        value = exact.to_fraction()
        if value.denominator == 1 and _LEAST_SPACING_EXPONENT <= value <= 0:
            return Fraction(bands) ** int(value)
        is_short = max(value.numerator, value.denominator) <= 10**limits.MAX_SPACING_DIGITS
        if value > 0 and is_short:
            return value
    raise InputError(
        f"a spacing is a positive fraction of up to {limits.MAX_SPACING_DIGITS} digits, got "
        f"{quoted(spacing)}; try 1/2"
    )
