"""Coding gain, stopband and the warning of ill-conditioning, against floats and mpmath."""

import json
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb, arb_poly, fmpq
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, optimize, signal

import mwave_exact as mw
from mwave_exact.algebra.precision import working_precision
from mwave_exact.algebra.solvers.peak import _without_tail, peak
from mwave_exact.analysis import merit
from mwave_exact.banks.bank import ListedBank


def float_gain(analysis, synthesis, rho=0.95):
    """Of rows whose products with their duals are 1."""
    variances = [row @ linalg.toeplitz(rho ** np.arange(len(row))) @ row for row in analysis]
    return -10 * np.mean(np.log10(variances * np.sum(np.square(synthesis), axis=1)))


def float_peak(taps, edge):
    """SciPy's response on a grid, refined around its largest samples."""
    grid = np.linspace(np.pi * float(edge), np.pi, 40 * len(taps))
    sampled = abs(signal.freqz(taps, worN=grid)[1])
    found = [sampled.max()]
    for k in np.argsort(sampled)[-8:]:
        refined = optimize.minimize_scalar(
            lambda omega: -abs(np.polyval(taps, np.exp(1j * omega))),
            bounds=(grid[max(k - 1, 0)], grid[min(k + 1, len(grid) - 1)]),
            options={"xatol": 1e-12},
        )
        found.append(-refined.fun)
    return max(found)


def decimal(value, digits):
    return mpmath.mpf(str(value.to_decimal(digits)))


def test_the_dct_has_its_published_gain():
    # Egge and Terriberry, draft-egge-netvc-tdlt.
    assert f"{mw.analyze(mw.heller(8, 1)).coding_gain:.4f}" == "8.8259"


@pytest.mark.parametrize("name", ["db7", "sym5", "coif2", "bior4.4", "rbio3.1", "bior2.6"])
def test_the_gain_of_pywavelets_taps(name):
    wavelet = pytest.importorskip("pywt").Wavelet(name)
    expected = float_gain(np.array(wavelet.filter_bank[:2]), wavelet.filter_bank[2:])
    assert float(mw.analyze(mw.load(name)).coding_gain) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("name", ["heller:5,3", "cosine:6,1", "spline:4,3", "spline:8,3"])
def test_both_figures_with_more_bands(name):
    bank = mw.load(name)
    report = mw.analyze(bank, rho="0.8", edge=0.4)
    sides = [side.to_numpy(normalize="sqrtM") for side in (bank.dual, bank)]
    assert float(report.coding_gain) == pytest.approx(float_gain(*sides, rho=0.8), abs=1e-10)
    leak = float_peak(bank.scaling.to_numpy(normalize="1"), 0.4)
    assert float(report.stopband) == pytest.approx(-20 * np.log10(leak), abs=1e-9)


def test_haar_to_two_hundred_digits():
    report = mw.analyze(mw.load("haar"))
    with mpmath.workdps(220):
        gain = -5 * mpmath.log10(1 - mpmath.mpf("0.95") ** 2)
        stopband = -20 * mpmath.log10(mpmath.cospi(mpmath.mpf(3) / 8))
        assert abs(decimal(report.coding_gain, 200) - gain) < 1e-199
        assert abs(decimal(report.stopband, 200) - stopband) < 1e-199


@pytest.mark.parametrize("edge", ["3/4", "1/4"])
def test_a_stopband_far_below_floats_and_one_that_is_nearly_flat(edge):
    # Daubechies' |H|^2 falls all the way, and is an incomplete beta function.
    with mpmath.workdps(80):
        x = mpmath.cospi(mpmath.mpf(edge) / 2) ** 2
        expected = -10 * mpmath.log10(mpmath.betainc(60, 60, 0, x, regularized=True))
        found = decimal(mw.analyze(mw.load("db60"), edge=edge).stopband, 20)
        assert abs(found / expected - 1) < 1e-19


def test_lobes_that_tie_exactly():
    # T_12(2 cos(omega/2)) has five equal lobes past 2 pi/3, and more at both ends.
    previous, current = np.array([Fraction(1)]), np.array([Fraction(1), Fraction(1)])
    for _ in range(11):
        previous, current = current, np.convolve(current, [2, 2]) - np.pad(previous, 1)
    found = merit.attenuation([mw.Algebraic(tap) for tap in current], Fraction(2, 3))
    with mpmath.workdps(60):
        assert abs(decimal(found, 50) - 20 * mpmath.log10(mpmath.chebyt(12, 2))) < 1e-47


@given(
    st.lists(st.integers(-9, 9), min_size=1, max_size=24).filter(any),
    st.fractions(0, Fraction(49, 50), max_denominator=50),
)
def test_the_peak_of_any_taps(taps, edge):
    with working_precision(64):
        ball = peak([arb(tap) for tap in taps], fmpq(edge.numerator, edge.denominator))
    assert ball.rad() < 1e-15
    assert float(ball) == pytest.approx(float_peak(taps, edge), abs=1e-9)


def test_the_peak_holds_for_every_point_of_wide_balls():
    with working_precision(64):
        ball = peak([arb(1, 0.01), arb(-1, 0.01)], fmpq(1, 2))
        assert ball.contains(arb("1.98")) and ball.contains(arb("2.02"))
        assert not peak([arb("nan")], fmpq(1, 2)).is_finite()


def test_exact_zeros_are_exact():
    lazy = ListedBank("lazy", *([mw.Filter([x, 0]), mw.Filter([0, x])] for x in (2, 1)))
    assert (merit.coding_gain(lazy).exact, merit.stopband(lazy).exact) == (0, 0)


def test_a_zero_that_cannot_be_shown_is_undecided():
    # |H| is greatest at both 0 and pi.
    taps = [mw.Algebraic(tap) for tap in (4, 0, 4, 0, 4, 0, "-1/8")]
    with pytest.raises(mw.LimitError, match="undecided"):
        merit.attenuation(taps, Fraction(1, 2)).to_decimal(5)


def test_a_highpass_has_no_stopband():
    with pytest.raises(mw.InputError, match="sum to 0"):
        merit.attenuation([mw.Algebraic(1), mw.Algebraic(-1)], Fraction(1, 2))


@pytest.mark.parametrize("wavelet", [[1, -1], ["1/100", "-1/100"], [0]])
def test_only_a_bank_that_reconstructs_has_a_gain(wavelet):
    gain = mw.analyze(mw.from_taps([[1, 1], wavelet], 2)).coding_gain
    assert (gain is not None) == (wavelet == [1, -1])


def test_the_figures_survive_a_pickle():
    report = mw.analyze(mw.load("db8"), rho=0.5, edge=0.9)
    figures = report.coding_gain, report.stopband
    twin, copies = pickle.loads(pickle.dumps((report, figures)))
    expected = [float(figure) for figure in figures]
    assert [float(twin.coding_gain), float(twin.stopband)] == expected == [*map(float, copies)]


def test_the_report_has_both_figures(mwave):
    record = json.loads(mwave("analyze", "haar", "--rho", "3/5", "--edge", "2/3", "--json").out)
    assert float(record["coding_gain"]) == pytest.approx(-10 * np.log10(0.8))
    assert float(record["stopband"]) == pytest.approx(20 * np.log10(2))
    assert (record["rho"], record["edge"]) == ("3/5", "2/3")


def test_the_report_on_a_huge_bank_points_to_compare(mwave):
    record = json.loads(mwave("analyze", "heller:256,1", "--json").out)
    assert record["coding_gain"] is None and record["stopband"] is not None
    assert any("mwave compare" in note for note in record["notes"])


@pytest.mark.parametrize("flag", ["--rho", "--edge"])
@pytest.mark.parametrize("value", ["0", "1", "nan", "x", "1/0", "1e-999999999", "1e-300"])
def test_bad_settings_are_refused(mwave, flag, value):
    run = mwave("analyze", "haar", flag, value)
    assert run.status == 2 and value in run.err


def warnings_of(bank):
    return [note for note in bank.notes if "ill-conditioned" in note]


@pytest.mark.parametrize("name", ["spline:8,3", "spline:4,3", "spline:2,7"])
def test_the_warning_gives_a_lower_bound_on_the_condition_number(name):
    bank = mw.load(name)
    (warning,) = warnings_of(bank)
    factor = float(warning.split("about ")[1].split()[0])
    blocks = np.pad(bank.to_numpy(), ((0, 0), (0, -len(bank.to_numpy()[0]) % bank.bands)))
    polyphase = np.fft.fft(blocks.reshape(bank.bands, -1, bank.bands), 256, axis=1)
    singular_values = np.linalg.svd(polyphase.swapaxes(0, 1), compute_uv=False)
    assert 2 < factor <= singular_values.max() / singular_values.min()
    assert warnings_of(bank.dual) == [warning]


def test_given_taps_are_warned_of_once_they_are_skewed():
    def skewed(t):
        return mw.from_taps([[1, 1], [1 + t, t - 1]], 2, dual=[[1 - t, 1 + t], [1, -1]])

    assert not warnings_of(skewed(1)) and warnings_of(skewed(2))


@pytest.mark.parametrize("name", ["bior4.4", "rbio3.1", "spline:2,3", "heller:512,4", "shannon:3"])
def test_sound_banks_get_no_warning(name):
    assert not warnings_of(mw.load(name))


def test_a_setting_next_to_1_is_not_rounded_to_it():
    # Haar's two variances are 1 + rho and 1 - rho, so the gain is -5 log10(1 - rho^2).
    report = mw.analyze(mw.load("haar"), rho="0." + "9" * 22)
    assert float(report.coding_gain) == pytest.approx(110 - 5 * np.log10(2))
    with pytest.raises(mw.LimitError, match="30 decimal places"):
        mw.analyze(mw.load("haar"), edge="1e-999999999")


def test_an_edge_in_a_flat_passband():
    # The power of db4 is 1 - 35 sin(omega/2)^8, and terms of a higher order.
    loss = mw.analyze(mw.load("db4"), edge="1e-30").stopband
    assert float(loss) * 1e240 == pytest.approx(350 / np.log(10) * (np.pi / 2) ** 8)


def test_a_dropped_tail_stays_in_the_enclosure():
    with working_precision(64):
        whole = arb_poly([arb(1, 2**-20), 1, arb(2) ** -22, arb(2) ** -22])
        short = _without_tail(whole)
        assert short.degree() == 1
        assert short(arb(1)).contains(2 + arb(2) ** -20 + arb(2) ** -21)
