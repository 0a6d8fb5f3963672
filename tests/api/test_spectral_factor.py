"""Spectral factors against NumPy, mpmath and PyWavelets, and the banks that complete them."""

import itertools
import math
import pickle
import random
import re
from fractions import Fraction

import mpmath
import numpy
import pytest
import pywt
from hypothesis import given, settings
from hypothesis import strategies as st

import mwave_exact as mw
from mwave_exact.algebra.numbers.number import normal_form
from mwave_exact.algebra.solvers import fejer_riesz
from mwave_exact.api.filter_bank import core_of

ROOT_TWO = mw.Algebraic("sqrt(2)")


def lags_of(taps):
    taps = list(taps)
    return [sum(a * b for a, b in zip(taps, taps[shift:])) for shift in range(len(taps))]


def product(*factors):
    total = numpy.array([1], object)
    for factor in factors:
        total = numpy.convolve(total, numpy.array(factor, object))
    return list(total)


def daubechies_lags(order):
    """Twice Lagrange's weights for the midpoint."""
    nodes = range(1 - order, order + 1)
    lags = [Fraction(2)] + [0] * (2 * order - 1)
    for k in range(1, order + 1):
        weights = (Fraction(1 - 2 * j, 2 * (k - j)) for j in nodes if j != k)
        lags[2 * k - 1] = 2 * math.prod(weights)
    return lags


def mixed(long, short):
    """The mean of two orthogonal filters' lags, which is that of another."""
    return [(a + b) / Fraction(2) for a, b in itertools.zip_longest(long, short, fillvalue=0)]


def heller_lags(bands, order):
    half = mw.q_autocorrelation(bands, order)
    whole = product([*half[:0:-1], *half], *[[Fraction(1, bands)] * bands] * (2 * order), [bands])
    return whole[len(whole) // 2 :]


def assert_factors(q, lags, digits=60):
    with mpmath.workdps(digits + 10):
        found = lags_of(tap.to_mpmath(digits + 10) for tap in q)
        wanted = [mw.Algebraic(lag).to_mpmath(digits + 10) for lag in lags]
        assert max(abs(a - b) for a, b in zip(found, wanted, strict=True)) < wanted[0] / 10**digits


@pytest.mark.parametrize("order", [1, 2, 5, 30])
@pytest.mark.parametrize("scale", [1, Fraction(1, 2), Fraction(1, 4)])
def test_daubechies_lags_give_daubechies_filter(order, scale):
    q = mw.spectral_factor([lag * scale for lag in daubechies_lags(order)] + [0, 0])
    assert mw.complete(q, 2) == mw.load(f"db{order}")
    assert (q == mw.load(f"db{order}").scaling) == (scale == 1)
    if scale == Fraction(1, 2):
        assert q.to_numpy() == pytest.approx(pywt.Wavelet(f"db{order}").rec_lo, rel=1e-12)


def test_hellers_lags_take_every_phase_and_the_general_route_agrees():
    assert mw.spectral_factor(daubechies_lags(8), "sym") == mw.load("sym8").scaling
    assert mw.spectral_factor(heller_lags(3, 3), bands=3) == mw.heller(3, 3).scaling
    lags = [normal_form(mw.Algebraic(lag)) for lag in daubechies_lags(4)]
    found = fejer_riesz.taps(fejer_riesz.density_of(lags), [1, -1], lags[0])
    assert mw.Filter(found) == mw.heller(2, 4, phase="IO").scaling


@pytest.mark.parametrize(
    ("factors", "phase"),
    [
        ([[3]], "min"),
        ([[1, -1], [1, -1], [1, -1], [3, 1]], "min"),
        ([[1, -1], [1, -3]], "max"),
        ([[1, 1, 1], [1, 1, 1], [1, 0, 1], [1, 1], [2, -1]], "I"),
        ([[2, 1], [2, 1], [1, 2]], "IOI"),
        ([[3, -1], [-1, 2], [1, 0, 4], [9, 0, 4], [5, 1]], "IOOII"),
        ([[2, 5, 2], [1, 2, 7, 2, 1]], "sym"),
        ([[1, ROOT_TWO, 1], [3, ROOT_TWO]], "min"),
        ([[3, ROOT_TWO], [3, ROOT_TWO], [1, 1]], "min"),
        ([[5, ROOT_TWO, 1]], "min"),
        ([[1, -1, -1, -1, 1]], "IO"),
        ([list(range(60, 0, -1))], "min"),
    ],
)
def test_a_filter_comes_back_from_its_lags(factors, phase):
    taps = product(*factors)
    sign = -1 if sum(taps) < 0 else 1
    assert mw.spectral_factor(lags_of(taps), phase) == mw.Filter([sign * tap for tap in taps])


@pytest.mark.parametrize(
    "lags",
    [
        [3, 1],
        [7, 1, 2],
        [9, 1, 2, 1],
        [12, 1, 2, 1, 1],
        [5, ROOT_TWO, 1],
        [7, 1, ROOT_TWO, 1],
        [7, 0, 1, 0, 2],
        lags_of([1, -1, -1, -1, 1]),
    ],
)
def test_every_phase_has_the_lags_exactly_and_its_zeros_where_it_says(lags):
    roots = numpy.roots(mw.spectral_factor(lags).to_numpy())
    letters = sum(z.imag > -1e-6 and abs(z) < 0.999 for z in roots)
    for pattern in map("".join, itertools.product("IO", repeat=letters)):
        q = mw.spectral_factor(lags, pattern)
        assert lags_of(q) == lags and sum(q) > 0
        off = [z for z in numpy.roots(q.to_numpy()) if z.imag > -1e-6 and abs(abs(z) - 1) > 1e-3]
        off.sort(key=lambda z: (round(abs(numpy.angle(z)), 4), round(min(abs(z), 1 / abs(z)), 4)))
        assert sorted(pattern) == sorted("I" if abs(z) < 1 else "O" for z in off)
        if lags != lags_of([1, -1, -1, -1, 1]):  # Its one zero is repeated.
            assert pattern == "".join("I" if abs(z) < 1 else "O" for z in off)


def test_the_least_asymmetric_phase_is_nearest_to_its_chord():
    lags = [30, 5, -2, 3, 1, 2, -1]

    def score(phase):
        angle = numpy.unwrap(
            numpy.angle(numpy.fft.rfft(mw.spectral_factor(lags, phase).to_numpy(), 4096))
        )
        return sum((angle - numpy.linspace(angle[0], angle[-1], len(angle))) ** 2)

    letters = sum(numpy.roots(mw.spectral_factor(lags).to_numpy()).imag >= 0)
    scores = [score("".join(p)) for p in itertools.product("IO", repeat=letters)]
    assert score("sym") == pytest.approx(min(scores))


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(st.integers(-3, 3), min_size=1, max_size=5).filter(lambda t: t[0] and t[-1]))
def test_the_lags_of_any_filter_factor(taps):
    least, most = (mw.spectral_factor(lags_of(taps), phase) for phase in ("min", "max"))
    assert lags_of(least) == lags_of(most) == lags_of(taps)
    assert abs(most.taps[0]) <= abs(taps[0]) <= abs(least.taps[0])


@pytest.mark.parametrize("first", [1, ROOT_TWO])
def test_sixty_lags_agree_with_the_cepstrum(first):
    chance = random.Random(1)
    lags = [700, first, *(chance.randint(1, 5) * chance.choice([-1, 1]) for _ in range(58))]
    q = mw.spectral_factor(lags)
    size = 1 << 14
    power = 2 * numpy.fft.fft([float(x) for x in lags], size).real - 700
    cepstrum = numpy.fft.ifft(numpy.log(power)).real[: size // 2]
    cepstrum[0] /= 2
    expected = numpy.fft.ifft(numpy.exp(numpy.fft.fft(cepstrum, size))).real[:60]
    assert q.to_numpy() == pytest.approx(expected, abs=1e-12)
    assert_factors(q, lags)
    assert pickle.loads(pickle.dumps(q)) == q
    assert mw.spectral_factor(lags, "max").taps == q.taps[::-1]


def test_many_zeros_on_the_circle_among_others():
    chance = random.Random(2)
    half = [chance.randint(1, 9) for _ in range(30)]
    symmetric = [*half, 3, *half[::-1]]
    lags = lags_of(symmetric)
    assert mw.spectral_factor(lags, "sym") == mw.Filter(symmetric)
    q = mw.spectral_factor(lags)
    assert_factors(q, lags)
    assert max(abs(numpy.roots(q.to_numpy()))) == pytest.approx(1, abs=1e-5)
    lags[0] -= Fraction(1, 1000)
    with pytest.raises(mw.InputError, match="omega = acos"):
        mw.spectral_factor(lags)


def test_a_polynomial_in_z_squared_has_exact_zeros():
    lags = [0] * 41
    lags[::2] = [100, *[1, 2] * 10]
    q = mw.spectral_factor(lags)
    assert not any(q.to_decimal(10)[1::2])
    assert_factors(q, lags)


@pytest.mark.parametrize(
    ("lags", "place"),
    [
        ([1, 1], "omega = pi that is -1"),
        ([-2], "omega = 0 that is -2"),
        ([0, 1], "omega = pi that is -2"),
        ([2, 0, ROOT_TWO], "omega = pi/2 that is 2 - 2*sqrt(2)"),
    ],
)
def test_a_negative_spectrum_is_refused_with_its_place(lags, place):
    with pytest.raises(mw.InputError, match=re.escape(place)):
        mw.spectral_factor(lags)


@pytest.mark.parametrize("digits", [16, 19, 90])
@pytest.mark.parametrize("lags", [[2, 1], [2, -1], [86, 49, 6], [494, 282, 68, 64, 46, 15]])
def test_a_dip_at_the_end_of_the_spectrum_is_found(lags, digits):
    assert mw.spectral_factor(lags)
    with pytest.raises(mw.InputError, match=r"omega = (0|pi) "):
        mw.spectral_factor([lags[0] - Fraction(1, 10**digits), *lags[1:]])


@pytest.mark.parametrize("sign", [1, -1])
def test_zeros_on_the_circle_next_to_its_real_points(sign):
    pair = [1, sign * (2 - Fraction(1, 10**16)), 1]
    assert mw.spectral_factor(lags_of(pair)) == mw.Filter(pair)
    rest = [20] + [1] * 9
    two_sided = product(rest[:0:-1] + rest, pair, pair)
    found = mw.spectral_factor(two_sided[len(two_sided) // 2 :]).to_decimal(60)
    wanted = product([*map(Fraction, mw.spectral_factor(rest).to_decimal(60))], pair)
    assert all(
        abs(Fraction(a) - b) < Fraction(1, 10**55) for a, b in zip(found, wanted, strict=True)
    )


def test_the_least_dip_is_found():
    lags = lags_of([7, -4, 7])
    assert mw.spectral_factor(lags) == mw.Filter([7, -4, 7])
    lags[0] -= Fraction(1, 10**80)
    with pytest.raises(mw.InputError, match=r"acos\(2/7\), about 1.28104, that is about -1.0+e-80"):
        mw.spectral_factor(lags)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        (([],), mw.InputError, "empty"),
        (([0, 0],), mw.InputError, "all be 0"),
        (([2, 0.5],), mw.InputError, "lag 1"),
        ((mw.Filter([1, 3, 1], -1),), mw.InputError, "start at lag 0"),
        (([5, 2], "IO"), mw.InputError, "1 letter I"),
        (([2**2000, 1],), mw.LimitError, "1,024 bits"),
        (([5, 2], None), mw.InputError, "phase"),
        (([1000] + [1] * 300,), mw.LimitError, "256"),
    ],
)
def test_bad_input(arguments, error, words):
    with pytest.raises(error, match=words):
        mw.spectral_factor(*arguments)


LARGE = {
    2: mixed(daubechies_lags(12), daubechies_lags(3)),
    3: mixed(heller_lags(3, 5), heller_lags(3, 2)),
}
# The last block of this one is not whole.
UNEVEN = mixed(heller_lags(3, 4), lags_of([1, 0, 1, *[0] * 10, 1]))


@pytest.mark.parametrize(
    ("lags", "bands", "moments"), [(LARGE[2], 2, 3), (LARGE[3], 3, 2), (UNEVEN, 3, 1)]
)
def test_a_factor_in_a_large_field_completes(lags, bands, moments, tmp_path):
    bank = mw.complete(mw.spectral_factor(lags), bands)
    for divisor in (bands, bands**2):
        assert mw.complete(mw.spectral_factor([x / divisor for x in lags]), bands) == bank
    proof = bank.prove()
    assert proof and proof.vanishing_moments == moments and proof.claims[0].method == "factored"
    report = mw.analyze(bank)
    assert report.orthonormal_basis and report.order == moments and report.sobolev > 0
    signal = numpy.sin(numpy.arange(36.0))
    assert mw.reconstruct(mw.decompose(signal, bank, levels=2), bank) == pytest.approx(signal)
    rows = bank.to_numpy()
    assert rows @ rows.T == pytest.approx(bands * numpy.eye(bands))
    assert pickle.loads(pickle.dumps(bank)).prove() and bank.explain()
    with pytest.raises(mw.LimitError, match="keep the lags"):
        bank.save(tmp_path / "bank.json")
    assert not list(tmp_path.iterdir())


def test_a_factor_in_a_small_field_is_saved(tmp_path):
    bank = mw.complete(mw.spectral_factor(mixed(daubechies_lags(4), daubechies_lags(2))), 2)
    assert bank.prove("expanded") and bank.prove("factored")
    bank.save(tmp_path / "bank.json")
    assert mw.load(tmp_path / "bank.json") == bank


def test_lags_that_are_not_orthogonal_do_not_complete():
    lags = list(LARGE[2])
    lags[0] += Fraction(1, 10**100)
    with pytest.raises(mw.InputError, match=r"a\[0,k\] a\[0,k\] = 2 fails"):
        mw.complete(mw.spectral_factor(lags), 2)
    with pytest.raises(mw.InputError, match=r"sum_k a\[0,k\] = 2 fails"):
        mw.complete([-tap for tap in mw.spectral_factor(LARGE[2])], 2)


def test_a_spoilt_factor_is_not_proved(monkeypatch):
    q = mw.spectral_factor(LARGE[2])
    bank = mw.complete(q, 2)
    core_of(bank)._given = (q.taps[1], q.taps[0], *q.taps[2:]), 0
    assert bank.prove().claims[0].status == "refuted"
    bank = mw.complete(q, 2)
    density = core_of(bank)._density
    monkeypatch.setattr(density, "zeros_at_minus_one", 2)
    assert bank.prove().claims[0].status == "undecided"


@pytest.mark.parametrize("digits", [6, 30, 100])
@pytest.mark.parametrize("kind", ["double", "triple", "on the circle", "huge"])
def test_close_or_huge_zeros_of_a_long_filter_are_refined(kind, digits):
    rng, tiny = random.Random(1), Fraction(1, 10**digits)
    extra = {
        "double": [4, 4, 1],
        "triple": [8, 12, 6, 1],
        "on the circle": [1, 1, 1],
        "huge": [1, tiny],
    }
    # The first tap outweighs the rest, so all zeros are on one side of the circle.
    near = product([60, *(rng.randint(-2, 2) for _ in range(25)), 1], extra[kind])
    lags = lags_of(near)
    lags[0] += tiny  # This parts the repeated zeros, and leaves the spectrum irreducible.
    taps = [Fraction(tap) for tap in mw.spectral_factor(lags).to_decimal(300)]
    assert all(abs(a - b) < Fraction(1, 10**290) for a, b in zip(lags_of(taps), lags, strict=True))
    assert all((a - b) ** 2 < 10 * tiny for a, b in zip(taps, near, strict=True))
