import copy
import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy
import pytest
import sympy
from flint import acb, fmpq, fmpq_poly, fmpz_poly

import mwave_exact as mw
from mwave_exact import Algebraic
from mwave_exact.algebra.fields import padic
from mwave_exact.algebra.precision import working_precision
from mwave_exact.algebra.solvers import complex_roots
from mwave_exact.families.orthogonal import spectral


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("sqrt(2) + sqrt(3)", "sqrt(5 + 2*sqrt(6))"),
        ("cos(pi/8)", "sqrt(2 + sqrt(2))/2"),
        ("cbrt(2 + sqrt(5)) + cbrt(2 - sqrt(5))", "1"),
        ("cos(pi/7) - cos(2pi/7) + cos(3pi/7)", "1/2"),
        ("cos(pi/9)^2 + sin(pi/9)^2", "1"),
        ("4*cos(pi/5)", "1 + sqrt(5)"),
        ("root(2, 4)^2", "sqrt(2)"),
        ("1/(1 + cbrt(2))", "(1 - cbrt(2) + cbrt(4))/3"),
    ],
)
def test_equal_numbers_in_different_fields(left, right):
    a, b = Algebraic(left), Algebraic(right)
    assert a == b and hash(a) == hash(b) and a.minpoly() == b.minpoly()
    assert not a - b and a / b == 1
    assert a < b + Fraction(1, 10**200) and a != b + Fraction(1, 10**2000)


@pytest.mark.parametrize(
    "text",
    ["(3 + sqrt(57))/18", "-sqrt(6)/9", "cbrt(2)", "sqrt(2)*cos(3*pi/8)", "0", "-7/3"],
)
def test_closed_forms_print_as_written(text):
    assert str(Algebraic(text)) == text


def test_three_moments_give_real_nested_radicals():
    assert str(mw.load("db3").scaling.taps[0]) == "(1 + sqrt(10) + sqrt(5 + 2*sqrt(10)))/16"


def test_named_roots_come_with_their_definition():
    assert "where theta is the root of t^8 - 28*t^6" in str(mw.load("db4").scaling.taps[0])


def test_hash_agrees_with_python_numbers():
    assert hash(Algebraic("sqrt(2)") ** 2) == hash(2)
    assert {Fraction(1, 3): "found"}[Algebraic("1/3")] == "found"
    assert hash(sum(mw.load("db6").scaling)) == hash(2)


@pytest.mark.parametrize("name", ["heller:3,2", "db3", "db5", "db30", "heller:3,12"])
def test_pickle_and_copy(name):
    tap = mw.load(name).wavelets[0].taps[1]
    for twin in (pickle.loads(pickle.dumps(tap)), copy.deepcopy(tap)):
        assert twin == tap and hash(twin) == hash(tap)


@pytest.mark.parametrize("name", ["heller:4,2", "db3", "db4"])
def test_sympy_and_mpmath_hold_the_same_number(name):
    tap = mw.load(name).wavelets[0].taps[1]
    assert Algebraic(tap.to_sympy()) == tap
    with mpmath.workdps(60):
        assert abs(mpmath.mpf(sympy.N(tap.to_sympy(), 60)) - tap.to_mpmath(50)) < 1e-49


@pytest.mark.parametrize("moments", [2, 3, 5, 7, 10])
def test_minimal_polynomial_is_irreducible_for_pari(moments, pari):
    tap = mw.heller(2, moments).scaling.taps[1]
    coefficients = tap.minpoly()
    assert len(coefficients) - 1 == 2 ** (moments - 1)
    assert coefficients[-1] > 0 and math.gcd(*coefficients) == 1
    assert moments > 7 or pari.Polrev(coefficients).polisirreducible()
    with mpmath.workdps(4000):
        x, step = tap.to_mpmath(4000), mpmath.mpf(10) ** -3000
        below, above = (mpmath.polyval(coefficients[::-1], x + d) for d in (-step, step))
        assert below * above < 0


def test_the_degree_can_drop():
    assert mw.heller(11, 2).scaling.taps[0].minpoly() == [-5, 11]


def test_equality_is_never_guessed():
    taps = mw.load("db40").scaling.taps
    assert taps[0] != taps[1] and taps[0] + taps[1] == taps[1] + taps[0]
    with pytest.raises(mw.LimitError, match="undecided"):
        bool(sum(taps) == 2)


def test_a_long_chain_of_operations_needs_no_deep_stack():
    taps = mw.load("db700").scaling.taps
    total = sum(x * x for x in taps)
    assert pickle.loads(pickle.dumps(total)).to_decimal(30) == 2


@pytest.mark.parametrize(
    ("value", "digits", "expected"),
    [("1/8", 2, "0.12"), ("3/8", 2, "0.38"), ("-999/1000", 2, "-1.0"), ("0", 5, "0")],
)
def test_decimal_ties_go_to_even(value, digits, expected):
    assert str(Algebraic(value).to_decimal(digits)) == expected


def test_a_disguised_tie_is_settled_exactly():
    assert (sum(mw.load("db6").scaling) / 16).to_decimal(2) == Decimal("0.12")


def test_narrow_floats_are_not_rounded_twice():
    just_above_a_tie = 1 + Fraction(1, 2**24) + Fraction(1, 2**80)
    row = mw.from_taps([[just_above_a_tie, 1], [1, Fraction(3, 2**26)]], 2)
    assert row.to_numpy("float32")[0, 0] == numpy.float32(1 + 2.0**-23)
    assert row.to_numpy("float16")[1, 1] == numpy.float16(2.0**-24)


def test_floor_and_format():
    x = Algebraic("-sqrt(2)")
    assert (math.floor(x), math.ceil(x), int(x), f"{x:.3f}") == (-2, -1, -1, "-1.414")


def test_floats_and_zero_divisors_are_refused():
    with pytest.raises(mw.InputError, match="rounded value"):
        Algebraic("sqrt(2)") + 0.5
    with pytest.raises(ZeroDivisionError):
        1 / Algebraic("cos(pi/8) - sqrt(2 + sqrt(2))/2")


@pytest.mark.parametrize("bits", [20, 700, 1500, 5000])
def test_lifting_stops_at_a_small_inverse_of_a_large_number(bits):
    rng = random.Random(bits)
    modulus = fmpq_poly([rng.randint(-9, 9) for _ in range(17)] + [1])
    small = fmpq_poly([rng.getrandbits(bits) for _ in range(17)], rng.getrandbits(bits) + 1)
    assert padic.invert(small.xgcd(modulus)[1], modulus) == small


def test_bad_seeds_fall_back_on_the_general_finder():
    found = complex_roots.Roots(fmpz_poly([6, 0, 5, 0, 1]), [1.4j, 1.4j], 16)
    assert sorted(round(float(z.imag) ** 2) for z in found.enclosures(200)) == [2, 3]
    assert found.used_fallback


@pytest.mark.parametrize(("start", "is_kept"), [(fmpq(3, 2), True), (fmpq(127, 64), False)])
def test_no_ball_is_kept_that_is_wide_beside_the_gap(start, is_kept):
    # The roots are 1 ± sqrt(2) u. From 1 ± 2u a ball has 50 bits, but a sixth of the gap shown.
    f, u = fmpz_poly([-(2**50), 2**50]) ** 2 - 2, fmpq(1, 2**50)
    with working_precision(200):
        points = [acb(1 - start * u), acb(1 + start * u)]
        assert complex_roots.Roots(f, [], 200)._step(points, 200) == is_kept


def test_a_step_that_lands_on_another_root_is_not_taken():
    found = complex_roots.Roots(fmpz_poly([6, 0, 5, 0, 1]), [1.4j, 1.7j], 16)
    first, second = found.enclosures(100)
    assert not found._step([second.mid(), first.mid()], 190)
    assert found._step([first.mid(), second.mid()], 190)


@pytest.mark.parametrize(("bands", "moments"), [(2, 33), (2, 70), (3, 50), (5, 81)])
def test_cubic_steps_reach_the_roots_that_flint_finds(bands, moments):
    spectrum = spectral.Spectrum(bands, moments)
    ours = spectrum._roots.enclosures(400)
    with working_precision(400):
        theirs = [z for z, _ in fmpq_poly(spectrum.remainder).complex_roots() if z.imag >= 0]
    assert all(sum(z.overlaps(ball) for ball in ours) == 1 for z in theirs)
    assert len(ours) == len(theirs) and not spectrum._roots.used_fallback


@pytest.mark.parametrize("order", [2, 3])
@pytest.mark.parametrize("exponent", [1500, 20_000])
def test_numbers_that_differ_very_little_are_told_apart(order, exponent):
    a = abs(Algebraic("(sin(13*pi/10)-cbrt(4))/(cos(2*pi/5)/sin(29*pi/16))"))
    same, tiny = (a**order) ** Fraction(1, order), Fraction(1, 10**exponent)
    assert same - tiny < a < same + tiny and same == a and same * same == a * a


def test_a_tiny_number_with_short_coefficients_is_not_taken_for_zero():
    # A unit: its powers are as near to 0 as Liouville's inequality allows.
    tiny = (Algebraic("sqrt(3)") - Algebraic("sqrt(2)")) ** 6001
    assert tiny > 0 and tiny.to_decimal(5) == Decimal(
        mpmath.nstr((mpmath.sqrt(3) - mpmath.sqrt(2)) ** 6001, 5)
    )
    hidden_zero = Algebraic("2*cos(pi/8)") ** 2 - 2 - Algebraic("sqrt(2)")
    assert hidden_zero == 0 and hidden_zero - tiny < 0 < hidden_zero + tiny


@pytest.mark.parametrize(
    "kind", [numpy.float16, numpy.float32, numpy.longdouble, mpmath.mpf, sympy.Float]
)
def test_every_kind_of_float_compares_as_the_rational_it_holds(kind):
    assert Algebraic("3/2") == kind(1.5) and Algebraic("-sqrt(2)") > kind(-1.5)
    assert Algebraic("1/10") != kind(0.1) and Algebraic(0) == kind(0)
    if kind is not sympy.Float:
        assert Algebraic(10**400) < kind("inf") and Algebraic(1) != kind("nan")


def test_a_complex_number_is_unequal():
    assert Algebraic("sqrt(2)") != sympy.I and Algebraic(1) != 1j
