"""Transforms, functions without compact support, and the wavelets' Riesz bounds."""

import json
import math
import pickle
import subprocess
import sys
from fractions import Fraction

import mpmath
import numpy
import pytest
import pywt
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import BSpline

import mwave_exact as mw
from mwave_exact.api.filter_bank import core_of


def transform(bank, omega, row=0):
    return complex(*map(float, mw.fourier(bank, omega, row)))


def assert_digits(found, expected, digits):
    for part, wanted in zip(found, (expected.real, expected.imag)):
        error = abs(mpmath.mpf(str(part.to_decimal(digits))) - wanted)
        assert error <= abs(wanted) * mpmath.mpf(10) ** (1 - digits) / 2


@pytest.mark.parametrize(
    "omega", [1, Fraction(-7, 3), 0.1, "sqrt(2)", "pi/7", sympy.pi / 5, 10**30, "1/10^40"]
)
@pytest.mark.parametrize(("name", "order"), [("haar", 1), ("chui-wang:4", 4), ("heller:5,1", 1)])
def test_splines_have_powers_of_sinc(name, order, omega):
    with mpmath.workdps(420):
        exact = sympy.Rational(omega) if isinstance(omega, float) else sympy.sympify(omega)
        w = mpmath.mpf(exact.evalf(420))
        expected = (mpmath.expj(-w / 2) * mpmath.sinc(w / 2)) ** order
        assert_digits(mw.fourier(mw.load(name), omega), expected, 300)


@pytest.mark.parametrize("name", ["db2", "db20", "heller:3,2", "coif4", "cosine:4,1", "bior4.4"])
def test_the_plain_product_agrees(name):
    bank = mw.load(name).dual
    with mpmath.workdps(70):
        rows = [(f.start, [tap.to_mpmath(70) for tap in f][::-1]) for f in bank.filters]

        def response(row, t):
            start, taps = rows[row]
            return mpmath.polyval(taps, mpmath.expj(-t)) * mpmath.expj(-t * start) / bank.bands

        t = mpmath.mpf(5) / bank.bands
        rest = mpmath.fprod(response(0, t / bank.bands**j) for j in range(1, 200))
        for row in range(bank.bands):
            found = [mpmath.mpf(str(x.to_decimal(55))) for x in mw.fourier(bank, 5, row)]
            assert abs(mpmath.mpc(*found) - response(row, t) * rest) < 1e-50


def test_it_is_the_integral_of_pywavelets_functions():
    phi, psi, x = pywt.Wavelet("db6").wavefun(12)
    for row, function in enumerate([phi, psi]):
        integral = numpy.sum(function * numpy.exp(-4j * x)) * x[1]
        assert transform(mw.load("db6"), 4, row) == pytest.approx(integral, abs=5e-3)


@pytest.mark.parametrize("name", ["db2", "db40", "coif5", "heller:3,12", "bior4.4", "chui-wang:3"])
def test_zeros_at_whole_turns_are_exact(name):
    for bank in (mw.load(name), mw.load(name).dual):
        assert mw.fourier(bank, 0) == (1, 0) and mw.fourier(bank, 0.0, 1) == (0, 0)
        for k in (1, -2, 3, 6, 2**20):
            assert [x.exact for x in mw.fourier(bank, f"{2 * k}*pi")] == [0, 0]
        assert [x.exact for x in mw.fourier(bank, f"{2 * bank.bands}*pi", 1)] == [0, 0]
        assert any(part.to_decimal(5) for part in mw.fourier(bank, 2 * math.pi))


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    st.sampled_from(
        ["haar", "heller:3,1,haar=helmert", "bior2.2", "bior4.4", "chui-wang:3", "db3"]
    ),
    st.booleans(),
    st.integers(0, 1),
    st.fractions(-8, 8, max_denominator=6),
    st.booleans(),
)
def test_a_part_is_zero_just_where_a_nearby_value_is_tiny(name, is_dual, row, ratio, is_turn):
    bank = mw.load(name).dual if is_dual else mw.load(name)
    omega = f"({ratio})*pi" if is_turn else ratio
    with mpmath.workdps(80):
        near = Fraction(str(mpmath.pi if is_turn else 1)) * ratio + Fraction(1, 10**60)
    for part, neighbour in zip(mw.fourier(bank, omega, row), mw.fourier(bank, near, row)):
        assert (part.exact == 0) == (Fraction(-1, 10**50) < neighbour < Fraction(1, 10**50))
        assert float(part) == pytest.approx(float(neighbour), abs=1e-50)


def test_a_wavelet_without_zero_mean():
    bank = mw.spline(3, 1, a0="unit")
    assert mw.fourier(bank, 0, 1)[0] == sum(bank.wavelets[0]) / 3 != 0


def test_shannons_transforms_are_steps():
    bank = mw.shannon(3)
    omegas = [0, 3, "pi", "-22/7", "2*pi", 7, "3*pi", 10]
    table = [[2 * mw.fourier(bank, w, row)[0].exact for w in omegas] for row in range(3)]
    assert table == [[2, 2, 1, 0, 0, 0, 0, 0], [0, 0, 1, 2, 1, 0, 0, 0], [0, 0, 0, 0, 1, 2, 1, 0]]


@pytest.mark.parametrize("row", [0, 1])
def test_a_semi_orthogonal_dual_is_the_function_over_its_periodisation(row):
    bank = mw.chui_wang(4)
    energy = sum(abs(transform(bank, 2 + 2 * math.pi * k, row)) ** 2 for k in range(-20, 21))
    assert transform(bank.dual, 2, row) == pytest.approx(transform(bank, 2, row) / energy)


@pytest.mark.parametrize(
    ("omega", "row", "error"),
    [
        (math.nan, 0, mw.InputError),
        ("pi^2", 0, mw.InputError),
        ("sqrt(2)*pi", 0, mw.InputError),
        (sympy.Symbol("w"), 0, mw.InputError),
        (1j, 0, mw.InputError),
        (None, 0, mw.InputError),
        (1, 2, mw.InputError),
        (1e300, 0, mw.LimitError),
    ],
)
def test_bad_input(omega, row, error):
    with pytest.raises(error):
        mw.fourier(mw.load("db2"), omega, row)


def test_a_million_digits_are_refused():
    with pytest.raises(mw.LimitError, match="minutes"):
        mw.fourier(mw.load("db2"), 1)[0].to_decimal(10**6)


def test_results_are_pickled():
    parts = mw.fourier(mw.load("db8"), "pi/3", 1)
    assert pickle.loads(pickle.dumps(parts)) == parts
    for bank in (mw.shannon(2), mw.chui_wang(3).dual):
        found = mw.values(bank, 1, row=1)
        assert pickle.loads(pickle.dumps(found)).to_decimal(20) == found.to_decimal(20)


@pytest.mark.parametrize("row", range(3))
def test_shannons_values(row):
    found = mw.values(mw.shannon(3), 1, row=row)
    assert found.windowed and found.support == (-8, 8) and len(found.x) == 49
    with mpmath.workdps(60):
        for point, value in zip(found.x, found.to_decimal(40)):
            x = mpmath.mpf(point.numerator) / point.denominator
            wanted = (row + 1) * mpmath.sincpi((row + 1) * x) - row * mpmath.sincpi(row * x)
            assert abs(mpmath.mpf(str(value)) - wanted) < 1e-39
            assert (value == 0) == (abs(wanted) < 1e-50)
    with pytest.raises(mw.InputError, match="window"):
        found(9)


@pytest.mark.parametrize("order", [2, 3, 4, 5])
@pytest.mark.parametrize("row", [0, 1])
def test_chui_wang_duals_invert_the_gram_matrix_of_scipys_splines(order, row):
    bank = mw.chui_wang(order)
    taps, basis = bank.filters[row], BSpline.basis_element(range(order + 1), extrapolate=False)

    def function(x, derivative=0):
        shifts = enumerate(taps.to_numpy(), taps.start)
        pieces = (a * numpy.nan_to_num(basis(2 * x - k, derivative)) for k, a in shifts)
        return sum(pieces) * 2**derivative

    nodes, weights = numpy.polynomial.legendre.leggauss(order)
    grid = (numpy.arange(-20, 20)[:, None] + (nodes + 1) / 2) / 2
    shifts = numpy.arange(-128, 128)
    lags = [numpy.sum(function(grid) * function(grid + k) * weights) / 4 for k in shifts]
    inverse = numpy.fft.fftshift(numpy.fft.ifft(1 / numpy.fft.fft(numpy.fft.ifftshift(lags)))).real
    for derivative in range(min(order - 1, 2)):
        found = mw.values(bank.dual, 2, row=row, derivative=derivative)
        assert found.windowed and (found.x[0], found.x[-1]) == (-2 * order, 3 * order)
        x = numpy.array(found.x, float)
        expected = inverse @ function(x - shifts[:, None], derivative)
        assert found.to_numpy() == pytest.approx(expected, abs=1e-8)


def test_what_infinite_filters_refuse():
    other = mw.with_duals(mw.from_taps([[1, 1], [4, -3, 0, -1]], 2)).dual
    assert not core_of(other).is_finite and mw.fourier(other, 0) == (1, 0)
    for call in (
        lambda: mw.values(other),
        lambda: mw.values(mw.shannon(2), derivative=1),
        lambda: mw.values(mw.shannon(2), 1, cascade=True),
        lambda: mw.plot(mw.shannon(2), kind="zeros"),
    ):
        with pytest.raises(mw.InputError):
            call()
    with pytest.raises(mw.LimitError, match="points"):
        mw.values(mw.shannon(512), 40)


def test_the_command_states_its_window_without_sympy():
    program = (
        "import sys, mwave_exact as mw; from mwave_exact.cli.main import main;"
        "mw.fourier(mw.complete(mw.spectral_factor([2, 1]), 2), 'pi/3')[0].to_decimal(9);"
        "main(['values', 'shannon:2', '--json']); assert 'sympy' not in sys.modules"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    record = json.loads(run.stdout)
    assert record["support"] is None and record["window"] == ["-8", "8"]
    assert [float(value) for value in record["values"]] == [0] * 8 + [1] + [0] * 8


@pytest.mark.parametrize("name", ["heller:3,2", "shannon:3", "chui-wang:3"])
def test_the_plotted_transforms_are_the_certified_ones(name):
    bank = mw.load(name).dual
    for row, axes in enumerate(mw.plot(bank, kind="fourier").axes):
        for turn, height in axes.lines[0].get_xydata()[7::150]:
            assert height == pytest.approx(abs(transform(bank, turn * math.pi, row)), abs=1e-6)
    if not core_of(bank).is_finite:
        assert len(mw.plot(bank).axes) == bank.bands + 1


@pytest.mark.parametrize(("name", "row"), [("chui-wang:3", 1), ("spline:3,2", 2), ("db3", 1)])
def test_a_wavelets_riesz_bounds_are_the_extremes_of_its_periodisation(name, row):
    bank = mw.load(name)
    found = mw.values(bank, 9 if bank.bands == 2 else 6, row=row)
    samples, step = found.to_numpy(), int(1 / (found.x[1] - found.x[0]))
    lags = numpy.correlate(samples, samples, "full")[len(samples) - 1 :: step] / step
    energy = 2 * numpy.fft.rfft(lags, 4096).real - lags[0]
    bounds = [float(x) for x in mw.analyze(bank).wavelet_riesz_bounds(row)]
    assert bounds == pytest.approx([energy.min(), energy.max()], rel=1e-3)


def test_riesz_bounds_of_spoilt_wavelets():
    assert mw.analyze(mw.from_taps([[1, 1], [1, -1, 1, -1]], 2)).wavelet_riesz_bounds() == (0, 4)
    assert mw.analyze(mw.complete([1, 0, 0, 1], 2)).wavelet_riesz_bounds() is None


def test_a_value_too_small_to_tell_from_0_is_refused_with_a_remedy_that_works():
    with pytest.raises(mw.LimitError, match="farther from the zeros"):
        mw.fourier(mw.load("db20"), "pi/10^70", 1)
    assert all(part.to_decimal(5) for part in mw.fourier(mw.load("db20"), "pi/10^30", 1))
