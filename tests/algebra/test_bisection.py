"""Real roots by bisection, against FLINT's complex ones and on roots that those cannot part."""

import numpy
import pytest
import sympy
from flint import arb, fmpq, fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

import mwave_exact as mw
from mwave_exact.algebra.fields.bisection import real_root_locators
from mwave_exact.algebra.precision import working_precision

COEFFICIENTS = st.integers(-9, 9) | st.integers(-(10**12), 10**12)


@given(st.lists(COEFFICIENTS, min_size=2, max_size=12), st.sampled_from([8, 64, 700]))
def test_the_roots_are_those_that_flint_finds(coefficients, bits):
    for factor, _ in fmpz_poly(coefficients).factor()[1]:
        ours = [locate(bits) for locate in real_root_locators(factor)]
        with working_precision(2 * bits):
            theirs = [z.real for z, _ in factor.complex_roots() if z.imag.is_zero()]
        assert all(a.overlaps(b) for a, b in zip(ours, theirs, strict=True))
        assert all(ball.rel_accuracy_bits() >= bits - 2 for ball in ours)


def test_roots_that_agree_to_a_thousand_digits_are_parted():
    # Mignotte's x^5 - 2 (ax - 1)^2 has two roots about sqrt(2) a^(-7/2) apart.
    a = 10**400
    f = fmpz_poly([0] * 5 + [1]) - 2 * fmpz_poly([-1, a]) ** 2
    first, second, _ = (locate(4000) for locate in real_root_locators(f))
    with working_precision(4000):
        assert abs((second - first) * 10**1400 - arb(2).sqrt()) < fmpq(1, 10**100)


@pytest.mark.parametrize("digits", [3, 120])
def test_an_equation_with_close_roots_is_solved(digits):
    family = mw.lattice(2, overlap=2)
    (t,) = family.scaling.taps[0].free_symbols
    assert len(family.solve(equations=[t**5 - 2 * (10**digits * t - 1) ** 2])) == 3


def test_an_equation_with_close_square_roots_is_solved():
    family = mw.lattice(2, overlap=2)
    (t,) = family.scaling.taps[0].free_symbols
    gap = sympy.sqrt(2 + sympy.Rational(1, 10**20)) - sympy.sqrt(2)
    assert len(family.solve(equations=[t**2 - gap])) == 2


def test_a_decay_bound_of_huge_taps_ends():
    # The factor after (1 + z) is h + (1 - h) z, of size about 2h sin(omega/2).
    h = 10**160
    exponent = mw.analyze(mw.from_taps([[h, 1, 1 - h], [1, -1]], 2)).decay_exponent(3)
    omega = numpy.linspace(0, numpy.pi, 100_001)
    peak = max(abs(numpy.sin(omega / 2) * numpy.sin(omega) * numpy.sin(2 * omega)))
    assert float(exponent) == pytest.approx(numpy.log2(2.0 * h) + numpy.log2(peak) / 3, abs=1e-6)
