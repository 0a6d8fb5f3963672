"""Designs of kind orthogonal, and the bound for two bands."""

import json
from fractions import Fraction

import numpy as np
import pytest
import pywt
from flint import fmpq
from scipy.linalg import toeplitz
from scipy.optimize import approx_fprime, linprog
from scipy.signal import freqz

import mwave_exact as mw
from mwave_exact.optimization import kinds
from mwave_exact.optimization.general import power_spectra, programme, projectors, scaling, search


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    monkeypatch.setattr(search, "_MOST_STARTS", 6)
    monkeypatch.setattr(search, "_FINALISTS", 2)


def gain(rows, rho=0.95):
    variances = np.diag(rows @ toeplitz(rho ** np.arange(rows.shape[1])) @ rows.T)
    return -10 * np.log10(variances / (rows**2).sum(1)).mean()


def attenuation(taps, edge):
    _, response = freqz(taps, worN=np.linspace(edge * np.pi, np.pi, 20_000))
    return 20 * np.log10(taps.sum() / abs(response).max())


def request(bands, length, moments, objective="gain", edge=None):
    return kinds.read_request("orthogonal", bands, length, moments, objective, edge, 0.95)


@pytest.mark.parametrize(
    ("bands", "length", "moments", "reached"),
    [(3, 6, 2, 7.29), (4, 16, 4, 8.28), (3, 9, 1, 7.5), (4, 12, 2, 8.3), (3, 12, 3, 7.55)],
)
def test_a_design_beats_hellers_bank_and_is_saved(bands, length, moments, reached, tmp_path):
    bank = mw.design("orthogonal", bands, length, moments=moments)
    rows = bank.to_numpy()
    assert rows.shape == (bands, length)
    assert gain(rows) > reached > gain(mw.heller(bands, length // bands).to_numpy())
    bank.save(tmp_path / "bank.json")
    proof = mw.load(tmp_path / "bank.json").prove()
    assert proof and proof.orthogonal and proof.vanishing_moments >= moments


def test_the_shortest_design_has_hellers_filter():
    assert mw.design("orthogonal", 2, 8, moments=4) == mw.load("db4")
    assert mw.design("orthogonal", 5, 10, moments=2).scaling == mw.heller(5, 2).scaling


@pytest.mark.parametrize(("moments", "degree"), [(1, 1), (2, 2)])
@pytest.mark.parametrize("objective", ["gain", "stopband"])
def test_a_lattice_is_rational_but_for_one_square_root(moments, degree, objective):
    bank = mw.design("orthogonal", 4, 12, moments=moments, objective=objective)
    assert max(len(tap.minpoly()) - 1 for row in bank.filters for tap in row) == degree


@pytest.mark.parametrize(("length", "moments", "reached"), [(16, 2, 27.75), (16, 3, 19.25)])
def test_a_stopband_of_more_bands(length, moments, reached):
    bank = mw.design("orthogonal", 4, length, moments=moments, objective="stopband")
    assert attenuation(bank.scaling.to_numpy(), 0.375) > reached


@pytest.mark.parametrize(
    ("length", "moments", "objective"),
    [
        (4, 1, "gain"),
        (8, 4, "gain"),
        (32, 4, "gain"),
        (8, 4, "stopband"),
        (12, 2, "stopband"),
        (32, 1, "stopband"),  # Its power spectrum spans 13 orders of magnitude.
    ],
)
def test_two_bands_reach_their_proved_bound(mwave, tmp_path, length, moments, objective):
    size = ["--bands", 2, "--length", length, "--moments", moments, "--objective", objective]
    record = json.loads(mwave("design", "orthogonal", *size, "-o", tmp_path / "b", "--json").out)
    rows, bound = mw.load(tmp_path / "b").to_numpy(), float(record["bound"])
    measured = gain(rows) if objective == "gain" else attenuation(rows[0], 0.75)
    assert bound - 0.001 < measured <= bound


def test_a_stopband_beyond_the_reach_of_floats_meets_its_bound():
    figures = kinds.figures(kinds.designed(request(2, 32, 1, "stopband", 0.95)))
    assert 0 <= float(figures["bound"]) - float(figures["stopband"]) < 0.001
    assert figures["stopband"] > 358


@pytest.mark.parametrize(("name", "moments"), [("db8", 6), ("coif2", 4), ("sym6", 1)])
def test_no_wavelet_of_pywavelets_passes_the_bound(name, moments):
    wavelet = pywt.Wavelet(name)
    rows = np.array([wavelet.rec_lo, wavelet.rec_hi])
    assert gain(rows) < float(scaling.bound(request(2, rows.shape[1], moments)))
    stopband = scaling.bound(request(2, rows.shape[1], moments, "stopband"))
    assert attenuation(rows[0], 0.75) < float(stopband)


@pytest.mark.parametrize("objective", ["gain", "stopband"])
@pytest.mark.parametrize(
    "spoil",
    [lambda w: [w[0] + fmpq(1, 10**60), *w[1:]], lambda w: [-x for x in w], lambda w: w[1:]],
)
def test_spoilt_multipliers_give_no_bound(objective, spoil, monkeypatch):
    design = kinds.designed(request(2, 10, 2, objective))
    assert "bound" in kinds.figures(design)
    sound = power_spectra.multipliers
    monkeypatch.setattr(power_spectra, "multipliers", lambda *given: spoil(sound(*given)))
    assert "bound" not in kinds.figures(design)


def test_a_negative_multiplier_proves_nothing_even_if_the_slopes_cancel():
    cost, above_two, below_five = ([fmpq(a), fmpq(b)] for a, b in [(0, 1), (-2, 1), (5, -1)])
    assert power_spectra.proved_floor(cost, [above_two], [fmpq(1)]) == 2
    assert power_spectra.multipliers(cost, [below_five]) == [-1]
    assert power_spectra.proved_floor(cost, [below_five], [fmpq(-1)]) is None


@pytest.mark.parametrize(("bands", "length", "moments"), [(2, 12, 2), (3, 12, 1), (4, 20, 3)])
def test_the_spectra_are_all_those_of_orthogonal_filters(bands, length, moments):
    family = power_spectra.PowerSpectra(bands, length, moments)
    # R has this many coefficients, and each shift by M puts one condition on them.
    assert len(family.terms) - 1 == length - moments * (bands - 1) - length // bands
    for index, term in enumerate(family.terms):
        powers = [Fraction(int(c.p), int(c.q)) for c in (family.weight * term).coeffs()]
        cosines = np.polynomial.chebyshev.poly2cheb(np.array(powers, float))
        assert len(cosines) <= length
        assert cosines[0] == pytest.approx((index == 0) / bands, abs=1e-9)
        assert cosines[bands::bands] == pytest.approx(0, abs=1e-9)


def test_the_gradient_of_the_gain():
    bases = np.random.default_rng(0).normal(size=(3, 5, 2))
    haar, covariance = projectors.any_haar(5), toeplitz(0.9 ** np.arange(20))

    def loss(entries):
        rows = projectors.Lattice(haar, entries.reshape(bases.shape)).rows
        return projectors.gain_loss(rows, covariance)

    gradient = projectors.Lattice(haar, bases).by_bases(loss(bases).by_taps[None]).ravel()
    assert gradient == pytest.approx(
        approx_fprime(bases.ravel(), lambda x: loss(x).value), abs=1e-5
    )


def narrow_design(bands, length, edge):
    return kinds.designed(request(bands, length, 1, "stopband", edge))


def test_a_very_narrow_stopband_reaches_its_proved_bound():
    figures = kinds.figures(narrow_design(2, 16, "0.99"))
    assert 0 <= float(figures["bound"]) - float(figures["stopband"]) < 0.001
    assert float(figures["stopband"]) > 291


@pytest.mark.parametrize(
    ("bands", "length", "edge", "highest"),
    [(2, 8, "0.99999999999", "0.999"), (4, 64, "0.99", "0.955"), (2, 128, "0.9", "0.897")],
)
def test_too_high_an_edge_is_refused_before_the_search(bands, length, edge, highest):
    with pytest.raises(mw.LimitError, match=f"ask for the edge {highest}$"):
        request(bands, length, 1, "stopband", edge)
    request(bands, length, 1, "stopband", highest)


def test_the_highest_edge_gives_a_design():
    assert narrow_design(2, 8, "0.999").proof


def test_a_programme_that_fails_with_presolve_is_solved_without(monkeypatch):
    def failing_with_presolve(*arguments, options, **keywords):
        result = linprog(*arguments, options=options, **keywords)
        result.success = result.success and not options["presolve"]
        return result

    monkeypatch.setattr(programme, "linprog", failing_with_presolve)
    assert narrow_design(2, 10, "0.71").proof
