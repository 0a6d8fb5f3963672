"""The checker's balls and its test for zero, against fractions and mpmath."""

import math
import operator
import random
from fractions import Fraction

import mpmath
import pytest
from documents import generator, judge, listed
from hypothesis import given, settings
from hypothesis import strategies as st

from mwave_exact import checker
from mwave_exact.checker import Ball

BITS = 8  # So coarse that a forgotten rounding error shows.
ORACLE_DIGITS = 400


@st.composite
def ball_and_point(draw):
    ball = Ball(draw(st.integers(-5000, 5000)), draw(st.integers(0, 40)), BITS)
    along = draw(st.sampled_from([-1, 1]) | st.fractions(-1, 1))
    return ball, (ball.centre + along * Fraction(ball.radius)) / 2**BITS


@settings(max_examples=300)
@given(ball_and_point(), ball_and_point(), st.integers(1, 50))
def test_a_ball_holds_the_result(left, right, integer):
    (a, x), (b, y) = left, right
    for operation in (operator.add, operator.sub, operator.mul):
        assert operation(a, b).side_of(operation(x, y)) == 0
    assert a.times(-integer).side_of(-integer * x) == 0 == a.over(integer).side_of(x / integer)
    if b.side_of(0) == 0:
        with pytest.raises(checker.TooCoarse):
            a / b
    else:
        assert (a / b).side_of(x / y) == 0
    if x >= 0:
        root = a.sqrt()
        assert root.low**2 <= x * 4**BITS <= root.high**2 or root.low < 0


@pytest.mark.parametrize("bands", [2, 3, 7, 32])
def test_cosines_agree_with_mpmath(bands):
    bits = 200
    with mpmath.workprec(2 * bits):
        for j, ball in enumerate(checker.enclose_cosines(bands, bits, checker.Budget(0))):
            scaled = mpmath.ldexp(mpmath.cospi(mpmath.mpf(j) / (2 * bands)), bits)
            assert ball.low <= scaled <= ball.high and ball.radius < 2**40


class RandomTower:
    """Generators as a certificate lists them, and their values in mpmath."""

    GRID_BITS = 40

    def __init__(self, rng):
        self.rng, self.records, self.values, self.degrees = rng, [], [], []

    def element(self):
        """A small integer polynomial in the generators."""
        record = {"1": self.rng.randint(-4, 4)}
        for _ in range(self.rng.randint(0, 2)):
            powers = [self.rng.randrange(degree) for degree in self.degrees]
            monomial = "*".join(f"t{k}^{n}" for k, n in enumerate(powers) if n) or "1"
            record[monomial] = self.rng.randint(-3, 3)
        return record

    def value(self, record):
        total = mpmath.mpf(0)
        for monomial, coefficient in record.items():
            factors = [] if monomial == "1" else [f.split("^") for f in monomial.split("*")]
            product = math.prod(self.values[int(name[1:])] ** int(n) for name, n in factors)
            coefficient = Fraction(coefficient)
            total += mpmath.mpf(coefficient.numerator) / coefficient.denominator * product
        return total

    def add(self, polynomial, root):
        coefficients = [{m: str(c) for m, c in record.items()} for record in polynomial]
        centre = int(mpmath.nint(mpmath.ldexp(root, self.GRID_BITS)))
        self.records.append(generator(coefficients, centre, self.GRID_BITS))
        self.values.append(root)
        self.degrees.append(len(polynomial) - 1)
        return f"t{len(self.values) - 1}^1"

    def polynomial_with_real_roots(self):
        """A monic polynomial, which may well be reducible, and its real roots, all far apart."""
        while True:
            polynomial = [self.element() for _ in range(self.rng.randint(2, 3))] + [{"1": 1}]
            descending = [self.value(c) for c in reversed(polynomial)]
            try:
                roots = mpmath.polyroots(descending, maxsteps=60, extraprec=200)
            except mpmath.libmp.NoConvergence:
                continue
            gaps = [abs(x - y) for k, x in enumerate(roots) for y in roots[:k]]
            real = [root.real for root in roots if root.imag == 0]
            if real and min(gaps) > 0.01:
                return polynomial, real


def added(record, other, weight=1):
    return record | {m: record.get(m, 0) + weight * c for m, c in other.items()}


def random_certificate(seed):
    """Haar's bank with the tap 1 written as 1 + defect, and the defect's value in mpmath.

    The defect vanishes, if it does, only because generators are related in ways that reduction
    cannot see: a root listed twice, or all the roots of one polynomial.
    """
    rng = random.Random(seed)
    tower = RandomTower(rng)
    for _ in range(rng.randint(0, 1)):
        polynomial, roots = tower.polynomial_with_real_roots()
        tower.add(polynomial, rng.choice(roots))
    polynomial, roots = tower.polynomial_with_real_roots()
    if len(roots) == len(polynomial) - 1 == 2 and rng.random() < 0.5:
        names = [tower.add(polynomial, rng.choice(roots)) for _ in roots]
        defect = added(dict.fromkeys(names, 1), polynomial[-2])  # Zero by Vieta, if they differ.
    else:
        first, second = (tower.add(polynomial, rng.choice(roots)) for _ in range(2))
        defect = {first: 1, second: -1}
    if rng.random() < 0.3:
        defect = added(defect, tower.element(), Fraction(1, 10 ** rng.randint(1, 150)))
    tap = {m: str(c) for m, c in added(defect, {"1": 1}).items()}
    return listed([[tap, 1], [1, -1]], tower.records), tower.value(defect)


def is_verified(document):
    try:
        return bool(judge(document).claims)
    except checker.Rejected as error:
        assert "isolate" not in str(error)
        return False


def test_verdicts_over_random_towers_agree_with_mpmath():
    verdicts = []

    @settings(max_examples=80)
    @given(st.integers(0, 10**9))
    def agree(seed):
        with mpmath.workdps(ORACLE_DIGITS):
            document, defect = random_certificate(seed)
            is_true = abs(defect) < mpmath.mpf(10) ** (50 - ORACLE_DIGITS)
        assert is_verified(document) == is_true
        verdicts.append(is_true)

    agree()
    assert 15 < sum(verdicts) < len(verdicts) - 15


@given(st.integers(1, 70), st.integers(-2, 2), st.data())
def test_packed_rows_have_the_correlation_of_their_layers(bits, lead, data):
    """With the largest coefficients of that length too, where a carry would first show."""
    eighth_root = generator([-2, *[0] * 7, 1], round(2 ** (1 / 8 + 40)), 40)
    tower = checker.Tower([generator([-3, 0, 1], 28, 4), eighth_root], checker.Budget(10**6))
    largest = 2**bits - 1
    anything, extreme = st.integers(-largest, largest).filter(bool), st.just(largest)
    coefficient = data.draw(st.sampled_from([anything, extreme, st.just(-largest)])).map(str)
    powers = ["t1", *(f"t1^{k}" for k in range(2, 8))]
    monomials = ["1", "t0", *powers, *(f"t0*{power}" for power in powers)]
    taps = st.lists(
        st.fixed_dictionaries(dict.fromkeys(monomials, coefficient)), min_size=3, max_size=4
    )
    row, dual = (checker.ListedRow(0, data.draw(taps), tower) for _ in range(2))
    packing = checker.Packing([row, dual], tower)
    packed = checker.correlation(packing.layers_of(row), packing.layers_of(dual), lead)
    assert packing.is_used and len(packed) == 3
    assert packing.unpacked(packed) == checker.correlation(row.layers, dual.layers, lead)
