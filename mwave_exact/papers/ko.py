"""Ko's lecture note. Its masks sum to 2 and begin at index 0, but for the coiflet's."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from flint import fmpq

from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import linear
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.polynomial import ONE, ZERO
from mwave_exact.algebra.solvers import circle
from mwave_exact.analysis import moments, values
from mwave_exact.analysis.mask import Mask
from mwave_exact.papers import interpolation, taps
from mwave_exact.papers.findings import DerivationError, brief, enclosed_equation, equation
from mwave_exact.papers.item import FORMULA, Item, PrintedIdentity, PrintedNumbers, Statement
from mwave_exact.papers.judging import PrintedRows
from mwave_exact.proofs.outcome import PROVED, REFUTED, Outcome

_DAUBECHIES = {"D4": "db2", "D6": "db3"}
_CASCADE_LEVELS = range(5)


def _spline(order: int) -> Mask:
    """The mask of N_order, moved to begin at 0."""
    centred = taps.symbol(taps.spline_name(2, order - 1))
    return taps.mask(Laurent(centred.coefficients), 2)


def _integer_moment(mask: Mask, power: int) -> Algebraic:
    """sum_k k^power phi(k)"""
    phi = values.exact(mask, None, 0, 0)
    return sum((height * x**power for x, height in zip(phi.x, phi.values)), Algebraic(0))


def _amplitudes() -> Iterator[Outcome]:
    """Whether the real A(omega) = sum_k p_k cos((k - centre) omega)/2 keeps its sign."""
    for order in range(1, 5):
        mask = _spline(order)
        if list(mask.taps) != list(reversed(mask.taps)):
            yield Outcome(REFUTED, f"N_{order}: the mask is not symmetric")
            continue
        # In the variable omega/2 the centre is a whole index, even if it lies between two taps.
        halves = (mask.symbol / 2).stretched(2)
        lags = [Algebraic(lag) for lag in halves.between(len(mask.taps) - 1, halves.stop)]
        least, greatest = circle.extremes(lags)
        text = f"N_{order}: the mask's amplitude A runs from {least} to {greatest}, so A >= 0"
        if least >= 0:
            yield Outcome(PROVED, f"{text} holds")
        else:
            yield Outcome(REFUTED, f"{text} fails by {brief(least)}")


def _other_three_tap_masks() -> Iterator[Outcome]:
    """A mask (a, 1, 1 - a) whose phi is continuous should be that of N_2."""
    hat = _spline(2)
    for first in (fmpq(1, 4), fmpq(3, 4)):
        mask = taps.mask(Laurent([first, ONE, 1 - first]), 2)
        factor = interpolation.contraction(mask)
        text = f"({first}, 1, {1 - first}) scales differences by at most {factor}"
        if factor >= 1:
            raise DerivationError(f"{text}, which does not show whether its phi is continuous")
        text += f", so its phi is continuous; yet p_0 = {hat.taps[0]}"
        yield equation(text, mask.taps[0], hat.taps[0])


def _inner_integers(mask: Mask) -> range:
    return range(1, len(mask.taps) - 1)


def _refinement_matrix(mask: Mask) -> list[list[Any]]:
    return values.refinement(list(mask.taps), 0, 2, _inner_integers(mask))[0]


def _values_inside(mask: Mask) -> list[Algebraic]:
    phi = values.exact(mask, None, 0, 0)
    return [phi(k) for k in _inner_integers(mask)]


def _matrix_by_rule_2_23() -> list[list[Any]]:
    mask = _spline(4)
    inside = _inner_integers(mask)
    return [[mask.symbol[2**j - k] for k in inside] for j in inside]


def _fixes_the_values(matrix: PrintedRows) -> Iterator[Outcome]:
    phi = _values_inside(_spline(4))
    for j, (row, value) in enumerate(zip(matrix, phi), 1):
        image = linear.dot([cell.value for cell in row], phi)
        yield equation(f"sum_k matrix[{j},k] phi(k) = phi({j})", image, value)


def _cascade_ends() -> list[Fraction]:
    """Where each iterate returns to 0 for good: at the corner after its last other value."""
    mask = taps.two_band_mask("db2")
    ends = []
    for level in _CASCADE_LEVELS:
        iterate = values.cascade(mask, None, level)
        last = max(x for x, height in zip(iterate.x, iterate.values) if height != 0)
        ends.append(last + Fraction(1, 2**level))
    return ends


def _variances() -> list[Algebraic]:
    found = []
    for name in _DAUBECHIES.values():
        _, first, second = moments.continuous(taps.two_band_mask(name), 3)
        found.append(second - first * first)
    return found


def _one_point_rules() -> Iterator[Outcome]:
    """The rule is exact for 1 and x by its choice of node, so degree two hangs on x^2 and x^3."""
    for label, name in _DAUBECHIES.items():
        _, node, second, third = moments.continuous(taps.two_band_mask(name), 4)
        yield equation(f"{label}: on x^2, M_1^2 = M_2", node**2, second)
        error = node**3 - third
        status = REFUTED if error == 0 else PROVED  # The claim is that the rule fails here.
        yield Outcome(status, f"{label}: on x^3 the error is {brief(error)}")


def _trapezoidal_rules() -> Iterator[Outcome]:
    for label, name in _DAUBECHIES.items():
        mask = taps.two_band_mask(name)
        integrals = moments.continuous(mask, mask.order + 1)
        for power in range(1, mask.order + 1):
            text = f"{label}, with N = {mask.order}: sum_k k^{power} phi(k) = M_{power}"
            yield equation(text, _integer_moment(mask, power), integrals[power])


def _coiflet_properties() -> list[Any]:
    mask = taps.two_band_mask("coif1")
    low, high = mask.support
    return [moments.continuous(mask, 2)[1], _integer_moment(mask, 1), high - low]


def _defects_below(orders: PrintedRows) -> Iterator[Outcome]:
    """The order t needs every power below t to have no defect."""
    for (label, name), printed in zip(_DAUBECHIES.items(), orders[0]):
        for power in range(1, int(printed.value)):
            text = f"sum_k k^{power} phi(M_1 + k) = 0 for {label}"
            centre, radius = interpolation.defect(taps.two_band_mask(name), power)
            if radius == 0:
                yield equation(text, centre, 0)
            else:
                yield enclosed_equation(text, centre, radius)


def _chebyshev_mean(k: int, j: int) -> Any:
    """Of T_k T_j under Chebyshev's weight, which gives x^2n the mean C(2n, n)/4^n."""

    def chebyshev(degree: int) -> list[Any]:
        return circle.in_cosine([*[ZERO] * degree, ONE / 2] if degree else [ONE])

    even_terms = poly.multiply(chebyshev(k), chebyshev(j))[::2]
    means = [fmpq(math.comb(2 * n, n), 4**n) for n in range(len(even_terms))]
    return linear.dot(even_terms, means)


def _double_angle(means: PrintedRows) -> Iterator[Outcome]:
    constant, square, mixed = (cell.value for cell in means[0])
    yield equation("the mean of 2 T_1 T_1 = T_0 T_0 + T_0 T_2", 2 * square, constant + mixed)


ITEMS = (
    Item(
        "bspline-linear-phase",
        "section 2.5: the phase of B-splines",
        statements=[
            Statement("every B-spline N_m has linear phase, in the strict sense", _amplitudes)
        ],
    ),
    Item(
        "bspline-two-scale",
        "the masks of N_1, N_2 and N_3",
        [
            PrintedNumbers(
                "p",
                "1 1; 1/2 1 1/2; 1/4 3/4 3/4 1/4",
                lambda: [_spline(order).taps for order in (1, 2, 3)],
            )
        ],
    ),
    Item(
        "three-tap-uniqueness",
        "before (2.17): masks of three taps",
        statements=[
            Statement(
                "the only mask of three taps with a continuous phi is that of N_2",
                _other_three_tap_masks,
            )
        ],
    ),
    Item(
        "d4-mask",
        "the mask of D4 and its factor S",
        [
            PrintedNumbers(
                "p",
                "(1+sqrt(3))/4 (3+sqrt(3))/4 (3-sqrt(3))/4 (1-sqrt(3))/4",
                lambda: taps.scaling("db2"),
            ),
            PrintedNumbers("S", "(1+sqrt(3))/2 (1-sqrt(3))/2", lambda: taps.cofactor("db2", 2, 2)),
        ],
    ),
    Item(
        "d4-integer-values",
        "D4 at the integers",
        [
            PrintedNumbers(
                "matrix",
                "(3+sqrt(3))/4 (1+sqrt(3))/4; (1-sqrt(3))/4 (3-sqrt(3))/4",
                lambda: _refinement_matrix(taps.two_band_mask("db2")),
            ),
            PrintedNumbers(
                "phi(1), phi(2)",
                "(1+sqrt(3))/2 (1-sqrt(3))/2",
                lambda: _values_inside(taps.two_band_mask("db2")),
            ),
        ],
    ),
    Item(
        "integer-matrix-index",
        "the index rule (2.23), on N_4",
        [
            PrintedNumbers(
                "matrix",
                _matrix_by_rule_2_23,
                lambda: _refinement_matrix(_spline(4)),
                formula="matrix[j,k] = p[2^j - k], for j and k from 1",
            )
        ],
        [PrintedIdentity(("matrix",), _fixes_the_values)],
    ),
    Item(
        "cascade-support",
        "where the cascade iterates of D4 end",
        [
            PrintedNumbers(
                "ends, for n = 0 to 4",
                lambda: [[fmpq(2 + (2**n - 1) * 3, 2**n) for n in _CASCADE_LEVELS]],
                _cascade_ends,
                formula="(2 + (2^n - 1) L)/2^n, where the mask has degree L = 3",
            )
        ],
    ),
    Item(
        "haar-wavelet",
        "the mask of Haar's wavelet",
        [PrintedNumbers("q", "1 -1", lambda: taps.filters("haar")[1])],
    ),
    Item(
        "m2-equals-m1-squared",
        "Theorem 3.1 and the one-point rule, on D4 and D6",
        [PrintedNumbers("M_2 - M_1^2", "0 0", _variances, formula="M_2 = M_1^2")],
        statements=[Statement("the one-point rule f(M_1) has degree two", _one_point_rules)],
    ),
    Item(
        "trapezoid-degree",
        "after Lemma 3.1: the trapezoidal rule",
        statements=[
            Statement(
                "the trapezoidal rule has degree N if the translates of phi reproduce polynomials "
                "below degree N",
                _trapezoidal_rules,
            )
        ],
    ),
    Item(
        "coiflet-properties",
        "(3.5) and (3.6), on the coiflet with six taps",
        [
            PrintedNumbers(
                "M_1, sum_k k phi(k), width",
                "0 0 5",
                _coiflet_properties,
                formula="M_p = 0 and sum_k k^p phi(k) = 0 for 0 < p < N, and the width 3N - 1; "
                "here N = 2",
            )
        ],
    ),
    Item(
        "quasi-interpolation-order",
        "section 3.2.4: how well samples are interpolated",
        [
            PrintedNumbers(
                "t, on D4 and D6",
                "3 3",
                lambda: [
                    interpolation.order(taps.two_band_mask(name)) for name in _DAUBECHIES.values()
                ],
                formula="d_l = v_n(h (M_1 + l)) + O(h^t), with t = 3 for orthogonal wavelets",
            )
        ],
        [PrintedIdentity(("t, on D4 and D6",), _defects_below)],
        note="The exact t is the least power for which sum_k k^t phi(M_1 + k) is not 0.",
    ),
    Item(
        "chebyshev-norms",
        "the norms of Chebyshev's polynomials",
        [
            PrintedNumbers(
                "the mean of T_k T_l",
                "1/2 1 0",
                lambda: [_chebyshev_mean(0, 0), _chebyshev_mean(1, 1), _chebyshev_mean(0, 2)],
            )
        ],
        [PrintedIdentity(("the mean of T_k T_l",), _double_angle)],
        basis=FORMULA,
        note="The cases are k = l = 0, k = l > 0 and k != l. No bank is involved: the exact "
        "values come from the formula for the means of x^2n.",
    ),
)
