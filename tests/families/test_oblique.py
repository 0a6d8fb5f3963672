"""`complete` for filters that are not orthogonal, and for dual pairs."""

import pickle
from fractions import Fraction

import numpy
import pytest
import pywt
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import mwave_exact as mw

HAT = mw.Filter(["1/2", 1, "1/2"], start=-1)
HAT_DUAL = mw.Filter(["-1/4", "1/2", "3/2", "1/2", "-1/4"], start=-2)


def oblique(taps, bands, **options):
    return mw.complete(taps, bands, method="oblique", **options)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(2, 4), st.lists(st.integers(-3, 3), min_size=1, max_size=14), st.integers(-5, 5))
def test_a_filter_is_completed_just_when_sympy_finds_its_phases_coprime(bands, whole, start):
    assume(sum(whole))
    row = mw.Filter([Fraction(bands * tap, sum(whole)) for tap in whole], start, bands)
    w = sympy.Symbol("w")
    phases = [sympy.Poly(whole[j::bands][::-1] or [0], w).as_expr() for j in range(bands)]
    if not sympy.Poly(sympy.gcd_list(phases), w).is_monomial:
        with pytest.raises(mw.InputError, match="share no zero"):
            oblique(row, bands)
        return
    bank = oblique(row, bands)
    assert bank.scaling == row and bank.prove()
    assert all(sum(wavelet) == 0 for wavelet in bank.wavelets)
    assert mw.complete(row, bands, dual=bank.dual.scaling).prove()


def test_independent_blocks_give_the_papers_bank():
    paper = mw.spline(3, 2, a0=[list(row) for row in mw.heller(3, 1, haar="helmert").filters])
    assert oblique(paper.scaling, 3, haar="helmert") == paper


@pytest.mark.parametrize("name", ["bior2.2", "bior3.5", "bior4.4", "db3"])
def test_a_dual_pair_gives_pywavelets_wavelets_up_to_sign(name):
    known, theirs = mw.load(name), pywt.Wavelet(name)
    bank = mw.complete(known.scaling, 2, dual=known.dual.scaling)
    for side, taps in ((bank, theirs.rec_hi), (bank.dual, theirs.dec_hi[::-1])):
        ours, expected = side.wavelets[0].to_numpy(normalize="sqrtM"), numpy.trim_zeros(taps)
        assert numpy.allclose(ours * numpy.sign(ours[0] * expected[0]), expected, atol=1e-10)


@pytest.mark.parametrize("name", ["spline:3,2", "spline:4,3,moments=2", "heller:3,2"])
def test_a_dual_pair_of_more_bands_keeps_both_filters_and_their_moments(name):
    known = mw.load(name)
    bank = mw.complete(known.scaling, known.bands, dual=known.dual.scaling)
    assert (bank.scaling, bank.dual.scaling) == (known.scaling, known.dual.scaling)
    assert bank.prove()
    assert mw.analyze(bank).vanishing_moments == mw.analyze(known).vanishing_moments


BANKS = {
    "oblique projections": lambda: oblique(mw.spline(3, 2).scaling, 3),
    "Euclid's algorithm": lambda: oblique(mw.spline(3, 4).scaling, 3, haar="helmert"),
    "alternating flip": lambda: mw.complete(HAT, 2, dual=HAT_DUAL),
    "given dual": lambda: mw.complete(
        mw.spline(3, 1).scaling, 3, dual=mw.spline(3, 1).dual.scaling
    ),
    "The wavelets do not have zero mean": lambda: mw.complete(HAT, 2, dual=[2]),
    "dual wavelets do not have zero mean": lambda: oblique(["1/2", "sqrt(2)", "3/2 - sqrt(2)"], 2),
}


@pytest.mark.parametrize("words", BANKS)
def test_the_bank_is_saved_verified_pickled_and_explained(words, mwave, tmp_path):
    bank, path = BANKS[words](), tmp_path / "bank.json"
    bank.save(path)
    assert mwave("prove", path, "--certificate", tmp_path / "proof.json").status == 0
    assert mwave("verify", tmp_path / "proof.json").status == 0
    for copy in (bank, mw.load(path), pickle.loads(pickle.dumps(bank))):
        assert copy == bank and copy.prove() and words in str(copy.explain())


@pytest.mark.parametrize("taps", [[0, "-1/3"], [2, 1], [1, 3, 1]])
def test_a_multiplier_is_kos_k(taps):
    z = sympy.Symbol("z")
    bank = mw.complete(HAT, 2, dual=HAT_DUAL, multiplier=taps)
    kos = -(z**2) * mw.Filter(taps).symbol(z**2)
    assert sympy.expand(bank.wavelets[0].symbol(z) - HAT_DUAL.symbol(-1 / z) * kos / z) == 0
    assert bank.prove() and "The multiplier" in str(pickle.loads(pickle.dumps(bank)).explain())
    assert isinstance(bank.dual.wavelets[0], mw.InfiniteFilter) == all(taps)


@pytest.mark.parametrize(
    ("taps", "options", "words"),
    [
        (HAT, {}, 'method="oblique"'),
        (["1/2"] * 4, {"method": "oblique"}, r"share the factor .*\[1, 1\]"),
        ([3, 4], {"method": "oblique"}, "sums to 7"),
        ([0, 0], {"method": "oblique"}, "sums to 0"),
        (HAT, {"dual": list(HAT_DUAL)}, "check its taps and its first index"),
        (HAT, {"dual": [0.5, 1.5]}, "tap 0 of the dual"),
        (HAT, {"dual": HAT_DUAL, "multiplier": [1, 1]}, "zero on the unit circle"),
        (HAT, {"dual": HAT_DUAL, "multiplier": [0]}, "zero on the unit circle"),
        (HAT, {"dual": HAT_DUAL, "method": "state-space"}, "takes no dual"),
        ([1, 1], {"multiplier": [2]}, "takes no dual or multiplier"),
        ([1, sympy.Symbol("t")], {"method": "oblique"}, "takes numbers"),
    ],
)
def test_refusals(taps, options, words):
    with pytest.raises(mw.InputError, match=words):
        mw.complete(taps, 2, **options)


@pytest.mark.parametrize(
    ("taps", "bands"), [([1] * 17, 17), ([1, 1] + [0] * 200, 2), ([2**3000, 2 - 2**3000], 2)]
)
def test_limits(taps, bands):
    with pytest.raises(mw.LimitError):
        oblique(taps, bands)


def test_a_filter_far_from_zero_gets_wavelets_beside_it_or_is_refused():
    taps = ["1/2", 1, 1, "1/2"]
    assert min(row.start for row in oblique(mw.Filter(taps, 240), 3).filters) >= 240
    with pytest.raises(mw.LimitError, match="nearer to 0"):
        oblique(mw.Filter(taps, 900_000), 3)


@pytest.mark.parametrize("gap", [[], [0]])
def test_a_multiplier_with_a_zero_next_to_the_circle_has_digits(gap):
    # The lags of 1/(2 + e + 2 cos(omega)) start at 1/sqrt(4e + e^2) in size.
    multiplier = [1, *gap, 2 + Fraction(1, 10**120), *gap, 1]
    dual = oblique([1, 1], 2, multiplier=multiplier).dual
    assert max(map(abs, dual.filters[1].to_decimal(10, length=8))) == 5 * 10**59
