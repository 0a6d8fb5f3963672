import json
import math
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
import pywt
import sympy
from registry_examples import FINITE

import mwave_exact as mw
from mwave_exact import Algebraic
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.solvers import circle
from mwave_exact.analysis import stability
from mwave_exact.analysis.mask import Mask

load = cache(mw.load)
# Their refinement equations have no normalised solution at the integers.
WITHOUT_VALUES = {"dual of bior2.2", "dual of cdf5/3"}
SIDES = [
    (name, dual)
    for name in FINITE
    for dual in (False, True)[: 1 + (load(name).dual.name != load(name).name)]
]


def mask(*taps):
    return mw.from_taps([taps, [1, -1]], 2)


def vanishes(x):
    """Exactly in a small field. In a large one, to 60 places."""
    if number.field_degree([x]) <= 32:
        return x == 0
    return (x + 1).to_decimal(60) == 1


def test_exact_values():
    phi = mw.values(load("db2"), 1)
    assert [phi(1), phi("1/2"), phi("3/2")] == [Algebraic("(1+√3)/2"), Algebraic("(2+√3)/4"), 0]
    assert mw.values(load("heller:3,2"), 1)("2/3") == Algebraic("(5 + sqrt(57))/12")
    slope = mw.values(load("db3"), derivative=1)
    assert str(slope(1).to_decimal(33)) == "1.63845234088408572501497611363560" and not slope.formal


@pytest.mark.parametrize(("name", "dual"), SIDES)
def test_functions_refine_and_reproduce_polynomials(name, dual):
    bank = load(name).dual if dual else load(name)
    if bank.name in WITHOUT_VALUES:
        with pytest.raises(mw.InputError, match="Jordan"):
            mw.values(bank)
        return
    bands, report = bank.bands, mw.analyze(bank)
    coarse, fine = mw.values(bank), mw.values(bank, 1)
    assert all(vanishes(fine(x) - y) for x, y in zip(coarse.x, coarse.values))
    for power, moment in enumerate(report.moments(min(report.order, 3))):
        coset = [x**power * y for x, y in zip(fine.x, fine.values) if x % 1 == Fraction(1, bands)]
        assert vanishes(sum(coset) - moment)
    row, psi = bank.filters[-1], mw.values(bank, 2, row=bands - 1)
    x = psi.x[len(psi.x) // 3]
    assert vanishes(psi(x) - sum(a * fine(bands * x - k) for k, a in enumerate(row, row.start)))


def test_values_agree_with_the_cascade_of_pywavelets():
    phi, psi, _ = pywt.Wavelet("db6").wavefun(14)
    for row, theirs in enumerate((phi, psi)):
        np.testing.assert_allclose(
            mw.values(load("db6"), 3, row=row).to_numpy(), theirs[::2048], atol=2e-3
        )


@pytest.mark.parametrize("order", range(3))
def test_spline_derivatives_agree_with_sympy(order):
    x = sympy.Symbol("x")
    spline = sympy.bspline_basis(3, range(-2, 3), 0, x).diff(x, order)
    found = mw.values(load("spline:3,3"), 1, derivative=order)
    assert list(found.values) == [spline.subs(x, sympy.Rational(t)) for t in found.x]
    assert not found.formal


@pytest.mark.parametrize(
    ("taps", "says"),
    [
        (["1/2", 0, 0, 1, 0, 0, "1/2"], "dimension 2"),
        (["-1/4", "1/2", "3/2", "1/2", "-1/4"], "Jordan"),
        ([1, 0, 0, 1], "jumps"),
        (["3/2", "1/2"], "phases"),
        ([1, 2], "sums to 3"),
    ],
)
def test_values_that_are_not_determined_are_refused(taps, says):
    with pytest.raises(mw.InputError, match=says):
        mw.values(mask(*taps))


def test_formal_and_approximate_values_are_labelled(mwave):
    slope = mw.values(load("db2"), derivative=1)
    assert slope.values == (0, 1, -1, 0) and slope.formal
    assert "formal" in mwave("values", "db2", "--derivative", 1).out
    assert mw.values(load("haar"), 1).values == (1, 1, 0)
    assert not mw.values(mask("1/3", 1, "2/3")).formal
    iterate = mw.values(load("db2"), 2, cascade=True)
    assert iterate.approximate and iterate.support == (0, Fraction(11, 4))
    assert iterate("1/4") == Algebraic("(2 + sqrt(3))/8")
    assert mwave("values", "db2", "--derivative", 2).status == 2


def test_moments():
    report = mw.analyze(load("spline:3,1"))
    assert report.moments(5) == [1, 0, Fraction(1, 6), 0, Fraction(1, 15)]
    assert mw.analyze(load("haar")).moments(3, row=1) == [0, Fraction(-1, 4), Fraction(-1, 4)]
    assert mw.analyze(load("coif9")).moments(19)[1:] == [0] * 18
    assert mw.analyze(load("db30")).discrete_moments(31, row=1).count(0) == 30
    assert mw.analyze(load("db2")).chebyshev_moments(3) == [1, Algebraic("-1/√3"), Fraction(-1, 3)]


def test_moments_in_a_large_field_agree_with_the_plain_recursion():
    with mpmath.workdps(80):
        taps = [tap.to_mpmath(80) / 3 for tap in load("heller:3,12").scaling]
        sums, expected = [sum(a * k**n for k, a in enumerate(taps)) for n in range(8)], [1]
        for n in range(1, 8):
            terms = (math.comb(n, i) * sums[i] * expected[n - i] for i in range(1, n + 1))
            expected.append(sum(terms) / (3**n - 1))
        for ours, theirs in zip(mw.analyze(load("heller:3,12")).moments(8), expected):
            assert abs(ours.to_mpmath(60) / theirs - 1) < 1e-50


@pytest.mark.parametrize("bands", [2, 3, 4])
def test_euler_frobenius_polynomial_and_riesz_bounds(bands):
    report = mw.analyze(mw.spline(bands, 3))
    assert [e * 5040 for e in report.autocorrelation] == [1, 120, 1191, 2416, 1191, 120, 1]
    assert report.riesz_bounds == (Fraction(17, 315), 1) and report.sobolev.exact == Fraction(7, 2)


@pytest.mark.parametrize("name", ["db2", "db9", "heller:3,4", "heller:5,3"])
def test_the_shortcuts_for_a_rising_spectrum_agree_with_the_long_ways(name, monkeypatch):
    def answers():
        mask = Mask.of(load(name)._core)
        return stability.passes_lawtons_test(mask), circle.extremes(mask.spectrum)

    assert circle.is_least_at_zero(Mask.of(load(name)._core).spectrum)
    quick = answers()
    monkeypatch.setattr(circle, "_plainly_rises", lambda _: False)
    assert answers() == quick


def test_a_spectrum_with_a_zero_is_not_taken_for_a_basis():
    stretched_box = Mask.of(mw.complete([1, 0, 0, 1], 2)._core)
    stretched_box.known_spectrum = stretched_box.spectrum  # As if a construction had given it.
    assert not circle.is_least_at_zero(stretched_box.known_spectrum)
    assert not stability.passes_lawtons_test(stretched_box)


def test_lawtons_test(mwave, tmp_path):
    mw.complete([1, 0, 0, 1], 2).save(tmp_path / "box.json")
    record = json.loads(mwave("analyze", tmp_path / "box.json", "--json").out)
    assert (record["tight_frame"], record["orthonormal_basis"]) == (True, False)
    assert "no basis" in record["notes"][-1] and record["vanishing_moments"] == 1
    assert all(mw.analyze(load(name)).orthonormal_basis for name in ("cosine:2,1", "coif9", "db40"))
    assert not mw.analyze(load("bior2.2")).tight_frame
    assert mw.analyze(mask("-1/2", "3/2", "3/2", "-1/2")).square_integrable is False


@pytest.mark.parametrize(
    ("name", "exponent"),
    [("db3", "1.415037"), ("heller:3,2", "0.908671"), ("cosine:2,2", "1.268624"),
     ("cosine:2,3,solution=3", "2.125929")],
)  # fmt: skip
def test_sobolev_exponents(name, exponent):
    assert f"{mw.analyze(load(name)).sobolev:.{len(exponent) - 2}f}" == exponent


def test_the_sobolev_exponent_of_db2_is_exactly_1():
    assert mw.analyze(load("db2")).sobolev.exact == 1
    assert mw.analyze(load("db3")).sobolev.exact is None


def test_decay_bounds():
    report = mw.analyze(load("db2"))
    with mpmath.workdps(50):
        expected = mpmath.log((76 + 17 * mpmath.sqrt(34)) / 27, 2) / 4
        assert str(report.decay_exponent(2).to_decimal(40)) == mpmath.nstr(expected, 40)
    assert f"{mw.analyze(load('heller:4,5')).holder_bound(3):.5f}" == "0.41938"


def test_connection_coefficients():
    first = mw.analyze(load("db3")).connection_coefficients(1)
    expected = ["-272/365", "53/365", "-16/1095", "-1/2920"]
    assert [first(k) for k in range(1, 5)] == [Fraction(x) for x in expected] and not first.formal
    second = mw.analyze(load("spline:2,1")).connection_coefficients(2)
    assert second.values == (0, 1, -2, 1, 0) and not second.formal
    assert mw.analyze(load("db3")).connection_coefficients(3).formal


@pytest.mark.parametrize(
    ("name", "derivative", "doubled"),
    [("haar", 1, [1, 0, -1]), ("heller:3,1", 1, [1, 0, -1]), ("bior2.2", 3, [1, -2, 0, 2, -1])],
)
def test_connection_coefficients_at_a_jump_are_means(name, derivative, doubled):
    found = mw.analyze(load(name)).connection_coefficients(derivative)
    assert [2 * x for x in found.values] == doubled and found.formal and "mean" in found.note


@pytest.mark.parametrize("bands", [2, 3, 4])
@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_connection_coefficients_of_splines_agree_with_truncated_powers(bands, order):
    def truncated_power(x, n):
        return (x > 0) * x**n if x or n else Fraction(1, 2)

    report = mw.analyze(mw.spline(bands, order - 1))
    for derivative in range(2 * order):
        n = 2 * order - 1 - derivative
        weights = [(-1) ** k * math.comb(2 * order, k) for k in range(2 * order + 1)]
        expected = [
            Fraction(sum(w * truncated_power(x + order - k, n) for k, w in enumerate(weights)))
            / math.factorial(n)
            for x in range(-order, order + 1)
        ]
        assert list(report.connection_coefficients(derivative).values) == expected


def test_rules_of_the_lecture_note(mwave):
    (rule,) = json.loads(mwave("quadrature", "db2", "--points", 3, "--digits", 10, "--json").out)[
        "rules"
    ]
    assert rule["shift"] == "-0.5651792333" and rule["weights"][0] == "0.8991733566"
    five = [r.shift for r in mw.quadrature(load("db3"), 5)]
    assert f"{five[0]:.10f}" == "-0.6610752988" and len(five[0].minpoly()) == 21
    assert [r.weights for r in mw.quadrature(load("db20"), 2)] == [(1, 0), (0, 1)]
    assert [mw.quadrature(mw.spline(2, d))[0].degree for d in range(1, 5)] == [1, 3, 3, 5]


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["spline:2,3", "--points", 2], "no real root"),
        (["db2", "--points", 3, "--spacing", -1], "none of its real roots"),
        (["db2", "--points", 3, "--spacing", "0.5"], "none of its real roots"),
        (["db2", "--points", 4], "at most 3 points"),
    ],
)
def test_a_missing_rule_says_why(arguments, says, mwave):
    run = mwave("quadrature", *arguments)
    assert run.status == 1 and says in run.out


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("db2", {}),
        ("db3", {}),
        ("db2", {"points": 1}),
        ("db2", {"points": 3}),
        ("db2", {"points": 2, "shift": "-1/2"}),
        ("db2", {"points": 4, "spacing": "1/2"}),
        ("heller:3,2", {"points": 2}),
        ("cdf9/7", {"points": 3}),
    ],
)
def test_each_rule_converges_at_the_order_it_claims(name, options):
    bank = load(name)
    moments = [float(m) for m in mw.analyze(bank).moments(25)]
    for rule in mw.quadrature(bank, **options):
        errors, level = [], 6 if rule.degree < 4 and bank.bands == 2 else 4
        for n in (level, level + 1):
            exact = sum(
                m * bank.bands ** (-n * k) / math.factorial(k) for k, m in enumerate(moments)
            )
            errors.append(rule.coefficients(math.exp, n, [0])[0] - exact)
        order = math.log(errors[0] / errors[1], bank.bands)
        assert rule.degree_is_exact and order == pytest.approx(rule.degree + 1, abs=0.15)


@pytest.mark.parametrize(
    ("kind", "magic"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_plots_are_written(kind, magic, mwave, tmp_path):
    assert mwave("plot", "bior2.2", "--dual", "-o", tmp_path / f"a.{kind}").status == 0
    assert (tmp_path / f"a.{kind}").read_bytes().startswith(magic)


def test_the_plotted_zeros_are_those_of_the_phase():
    (axes,) = mw.plot(mw.heller(2, 4, phase="IO"), kind="zeros").axes
    chosen = next(line for line in axes.lines if line.get_label() == "chosen").get_xydata()
    assert sorted((y == 0, math.hypot(x, y) < 1) for x, y in chosen.round(6)) == [
        (0, 0),
        (0, 0),
        (1, 1),
    ]
