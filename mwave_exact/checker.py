"""Check an mwave-exact certificate, and the digits of a table exported from its bank.

    python -I -S checker.py CERTIFICATE [TABLE]

Exit status: 0 verified; 1 rejected; 2 not a file that can be judged, or too costly to judge.

This file needs only Python's standard library and shares no code with the prover. It computes
with integers and fractions, and ignores the names that the files give themselves.

A certificate defines M filters a[s] and their duals d[s], which are the a[s] unless it lists
others. "Verified" means that

    (bi)orthogonality   sum_k a[s,k] d[t,k+Ml] is M if s = t and l = 0, and otherwise 0;
    sums                sum_k a[0,k] = sum_k d[0,k] = M;
    exactly N moments   sum_k k^n a[s,k] = 0 for all s >= 1 and n < N, but not for n = N.

The polyphase matrices are square, so a one-sided inverse is two-sided: biorthogonality is perfect
reconstruction too. The argument follows the order of the file:

    Tools               1 reading        2 the bound on work     3 ball arithmetic
    Exact numbers       4 isolation      5 the test for zero
    Listed taps         6 orthogonality  7 sums and moments
    A spectral factor   8 the identity   9 the roots     10 H0   11 row 0     12 the other rows
    A coiflet           13 its form      14 existence    15 its moments       16 its taps
    Any filter in a box 17 its form and its moments, with steps 14 and 16
    Cosine modulation   18 the cosines   19 orthogonality                     20 sums and moments
    The verdict         21 the claims    22 the digits

Steps 1 and 2 can only refuse a file. The code of steps 11, 12 and 16 runs only when a table is
given, but the comment on step 12 defines the wavelet rows of a spectral factor and of a box.
"""

from __future__ import annotations

import itertools
import json
import math
import operator
import re
import sys
from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

VERSIONS = ("1", "2")


class Rejected(Exception):
    """The files can be judged, and they do not prove what they claim."""


class Unreadable(Exception):
    """A file is not of a kind that this checker knows."""


class UnreadableTable(Unreadable):
    """The table is not what `mwave export --format json` writes for a finite bank."""


class TooCostly(Unreadable):
    """Judging the files would take more time or memory than their size warrants."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


# Step 1. Reading
#
# A file must mean one thing to every reader, so a key given twice or a field that is not known
# is an error. Integers are written as strings, because JSON readers round long numbers.

MAX_BYTES = 200_000_000
MAX_DIGITS = 1_000_100  # Of one number.
MAX_BANDS = 4096
MAX_START = 10**18  # Of the index of a first tap.
MAX_GRID_BITS = 1 << 18
DIGITS_READ_AT_ONCE = 600  # Python's int() refuses much longer strings.


def read_json(data: bytes, unreadable: type[Unreadable]) -> Any:
    """Step 1: the value of a JSON text in which no object repeats a key."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record = {}
        for key, value in pairs:
            if key in record:
                raise unreadable(f"it gives the key {key[:40]!a} twice")
            record[key] = value
        return record

    if len(data) > MAX_BYTES:
        raise TooCostly(f"a file is larger than {MAX_BYTES:,} bytes")
    try:
        return json.loads(data, object_pairs_hook=without_repeats)
    except (ValueError, RecursionError):
        raise unreadable(
            "it is not complete JSON: it has another format, or is cut short"
        ) from None


def read_fields(record: Any, *names: str) -> list[Any]:
    """Step 1: the values of an object that has these fields and no others."""
    has_them = isinstance(record, dict) and set(record) == set(names)
    require(has_them, f"expected an object with the fields {', '.join(names)}")
    return [record[name] for name in names]


def read_list(items: Any, what: str) -> list[Any]:
    """Step 1: a JSON list."""
    require(isinstance(items, list), f"{what} must be a list")
    return list(items)


def read_integer(text: Any) -> int:
    """Step 1: an integer written in decimal, as a string."""
    is_integer = isinstance(text, str) and re.fullmatch("-?[0-9]+", text)
    require(is_integer, "expected an integer written as a string")
    if len(text) > MAX_DIGITS:
        raise TooCostly(f"a number has {len(text):,} digits, and the limit is {MAX_DIGITS:,}")
    if text.startswith("-"):
        return -value_of_digits(text[1:])
    return value_of_digits(text)


def value_of_digits(digits: str) -> int:
    """Step 1: int(digits), at any length."""
    if len(digits) <= DIGITS_READ_AT_ONCE:
        return int(digits)
    half = len(digits) // 2
    weight: int = 10**half
    return value_of_digits(digits[:-half]) * weight + value_of_digits(digits[-half:])


def read_bounded(text: Any, what: str, least: int, most: int) -> int:
    """Step 1: an integer in a stated range."""
    value = read_integer(text)
    require(least <= value <= most, f"{what} must be from {least} to {most}, not {text[:20]}")
    return value


def read_rational(text: Any) -> Fraction:
    """Step 1: a rational written as "p" or "p/q"."""
    if not (isinstance(text, str) and "/" in text):
        return Fraction(read_integer(text))
    numerator, denominator = map(read_integer, text.split("/", 1))
    require(denominator > 0, "a denominator must be positive")
    return Fraction(numerator, denominator)


# Step 2. The bound on work
#
# The size of the files fixes an allowance. Work is paid for before it is done, and the files are
# refused once the total would pass the allowance. Most stages pay at their start, from the sizes in
# the file; long division and the loops that raise a precision pay round by round. Costs come from a
# fixed model and not from a clock, so every machine gives the same answer.

SECOND = 10**9  # Costs are in nanoseconds on an ordinary machine.
BASE_ALLOWANCE = 5 * SECOND
ALLOWANCE_PER_BYTE = SECOND // 1000
MAX_ALLOWANCE = 2 * 3600 * SECOND
MAX_STORED_BITS = 1 << 34  # Two gigabytes, in all tables of numbers together.
WORD_BITS = 30  # Python's integers are made of these.
INTEGER_OVERHEAD = 80  # What an operation on integers costs, however short they are.
OBJECT_OVERHEAD = 2000  # The same for an operation on balls or monomials.
STORED_OVERHEAD_BITS = 64


class Budget:
    """Step 2: the work that files of this size may ask for."""

    def __init__(self, size: int) -> None:
        self.allowance = min(BASE_ALLOWANCE + size * ALLOWANCE_PER_BYTE, MAX_ALLOWANCE)
        self.spent = self.stored_bits = 0

    def spend(self, cost: int) -> None:
        self.spent += cost
        if self.spent > self.allowance:
            raise TooCostly(
                f"it needs more than the {self.allowance // SECOND:,} seconds of work "
                "that are allowed for its size"
            )

    def products(self, count: int, bits: int, other_bits: int) -> None:
        """Pay for products of integers. Long ones cost less than the square, by Karatsuba."""
        short, long = sorted(size // WORD_BITS + 1 for size in (bits, other_bits))
        word_products = long * min(short, 10 * math.isqrt(short))
        self.spend(count * (INTEGER_OVERHEAD + 2 * word_products))

    def ball_products(self, count: int, bits: int) -> None:
        self.spend(count * OBJECT_OVERHEAD)
        self.products(count, bits, bits)

    def quotients(self, count: int, bits: int) -> None:
        """Pay for divisions, square roots or greatest common divisors."""
        words = bits // WORD_BITS + 1
        self.spend(count * (OBJECT_OVERHEAD + 2 * words * words))

    def store(self, count: int, bits: int) -> None:
        """Pay for a table of integers, which must also fit in memory."""
        self.stored_bits += count * (bits + STORED_OVERHEAD_BITS)
        if self.stored_bits > MAX_STORED_BITS:
            raise TooCostly(f"it needs more than {MAX_STORED_BITS >> 33} gigabytes of memory")
        self.products(count, bits, 1)


def common_denominator(rationals: Sequence[Fraction], budget: Budget) -> int:
    """Step 2: the least common denominator, if the rationals are affordable once cleared by it."""
    common = 1
    for denominator in {x.denominator for x in rationals}:
        budget.products(4, common.bit_length(), denominator.bit_length())
        common = math.lcm(common, denominator)
    budget.store(len(rationals), common.bit_length())
    return common


def cleared(x: Fraction, denominator: int) -> int:
    """Step 2: x times a multiple of its denominator."""
    return x.numerator * (denominator // x.denominator)


def longest(integers: Iterable[int]) -> int:
    """Step 2: the bits in the largest of some integers."""
    return max((n.bit_length() for n in integers), default=0)


# Step 3. Ball arithmetic
#
# The result of an operation on balls holds its result on any numbers in them. Every division of
# integers below rounds down by less than 1, and the radius grows by 1 for each.

SPARE_BITS = 64


class TooCoarse(Exception):
    """A ball is too wide to divide by. The caller may try again with more bits."""


class Ball:
    """Step 3: the real numbers within radius / 2^bits of centre / 2^bits.

    The balls in one operation have the same `bits`.
    """

    __slots__ = ("bits", "centre", "radius")

    def __init__(self, centre: int, radius: int, bits: int) -> None:
        self.centre = centre
        self.radius = radius
        self.bits = bits

    @staticmethod
    def exactly(integer: int, bits: int) -> Ball:
        return Ball(integer << bits, 0, bits)

    @staticmethod
    def between(low: int, high: int, bits: int) -> Ball:
        centre = (low + high) // 2
        return Ball(centre, high - centre, bits)

    @property
    def low(self) -> int:
        return self.centre - self.radius

    @property
    def high(self) -> int:
        return self.centre + self.radius

    @property
    def size(self) -> int:
        """No number in the ball is larger in size than this, over 2^bits."""
        return abs(self.centre) + self.radius

    def side_of(self, point: Fraction | int) -> int:
        """1 if the whole ball is above the point, -1 if it is below, and 0 if it holds it."""
        scaled_point = point.numerator << self.bits
        if self.low * point.denominator > scaled_point:
            return 1
        if self.high * point.denominator < scaled_point:
            return -1
        return 0

    def __add__(self, other: Ball) -> Ball:
        return Ball(self.centre + other.centre, self.radius + other.radius, self.bits)

    def __sub__(self, other: Ball) -> Ball:
        return Ball(self.centre - other.centre, self.radius + other.radius, self.bits)

    def __mul__(self, other: Ball) -> Ball:
        # |xy - ab| <= |x| |y - b| + |b| |x - a|
        error = self.size * other.radius + abs(other.centre) * self.radius
        return Ball((self.centre * other.centre) >> self.bits, (error >> self.bits) + 2, self.bits)

    def times(self, integer: int) -> Ball:
        return Ball(self.centre * integer, self.radius * abs(integer), self.bits)

    def over(self, positive: int) -> Ball:
        return Ball(self.centre // positive, self.radius // positive + 2, self.bits)

    def __truediv__(self, other: Ball) -> Ball:
        least_divisor = abs(other.centre) - other.radius
        if least_divisor <= 0:
            raise TooCoarse
        quotient = (self.centre << self.bits) // other.centre
        # |x/y - a/b| <= (|x - a| + |a/b| |y - b|) / |y|
        error = (self.radius << self.bits) + (abs(quotient) + 1) * other.radius
        return Ball(quotient, error // least_divisor + 2, self.bits)

    def sqrt(self) -> Ball:
        """The square roots of the numbers in the ball that are not negative."""
        low = math.isqrt(max(self.low, 0) << self.bits)
        high = math.isqrt(self.high << self.bits) + 1
        return Ball.between(low, high, self.bits)


def ball_dot(left: Sequence[Ball], right: Sequence[Ball]) -> Ball:
    """Step 3: encloses the inner product of two vectors."""
    return sum(map(operator.mul, left, right), Ball.exactly(0, left[0].bits))


def ball_horner(coefficients: Sequence[Ball], point: Ball) -> Ball:
    """Step 3: encloses the values of a polynomial. Coefficients come constant first."""
    value = Ball.exactly(0, point.bits)
    for coefficient in reversed(coefficients):
        value = value * point + coefficient
    return value


def doubling(bits: int) -> Iterator[int]:
    """Step 3: precisions to try. The budget ends any loop over them that nothing else does."""
    while True:
        yield bits
        bits *= 2


def integer_dot(left: Iterable[int], right: Iterable[int]) -> int:
    """Step 3: the inner product of integers, as far as the shorter vector goes."""
    return sum(map(operator.mul, left, right))


def polynomial_product(left: Sequence[int], right: Sequence[int]) -> list[int]:
    """Step 3: the product of integer polynomials. Coefficients come constant first."""
    product = [0] * (len(left) + len(right) - 1)
    for i, x in enumerate(left):
        for j, y in enumerate(right):
            product[i + j] += x * y
    return product


# Steps 4 and 5. Exact numbers
#
# A certificate lists generators t0, t1, ... Each is a real root of a monic polynomial whose
# coefficients are integer polynomials in earlier generators, so each is an algebraic integer.
# Every number is a rational polynomial in them. Nothing assumes that a polynomial is irreducible,
# or that two generators are independent.

MAX_GENERATORS = 256
MAX_TOWER_DEGREE = 1 << 14  # Of one generator over the rationals, as its polynomials bound it.

Monomial = tuple[int, ...]  # The exponent of each generator.
Form = dict[Monomial, int]  # An integer polynomial in the generators.


def monomial_product(left: Monomial, right: Monomial) -> Monomial:
    return tuple(map(operator.add, left, right))


class TowerGenerator(NamedTuple):
    """The root of a polynomial that lies within 1/2 of `centre`, on the grid of 2^-grid_bits."""

    polynomial: list[Form]  # Constant term first.
    centre: int
    grid_bits: int
    ancestors: frozenset[int]  # The generators that its polynomial needs, directly or not.
    size_bits: int  # No conjugate of it is larger than 2^size_bits.

    @property
    def degree(self) -> int:
        return len(self.polynomial) - 1

    def interval(self, bits: int) -> Ball:
        finer = bits - self.grid_bits
        return Ball(self.centre << finer, 1 << (finer - 1), bits)


class Tower:
    """The generators of a certificate, and exact decisions about polynomials in them."""

    def __init__(self, records: Any, budget: Budget) -> None:
        """Step 4: establishes that each record defines one real algebraic integer."""
        records = read_list(records, "generators")
        if len(records) > MAX_GENERATORS:
            raise TooCostly(f"it has {len(records):,} generators; the limit is {MAX_GENERATORS}")
        self.budget = budget
        self.one: Monomial = (0,) * len(records)
        self.monomial_cost = OBJECT_OVERHEAD // 2 + len(records) * INTEGER_OVERHEAD
        self.generators: list[TowerGenerator] = []
        self.known_powers: dict[tuple[int, int], list[Ball]] = {}
        for record in records:
            self.generators.append(self.read_generator(record))
        # Enough to evaluate every polynomial on its interval, whatever the earlier ones lose.
        self.least_bits = SPARE_BITS + sum(
            2 * t.grid_bits + t.degree * t.size_bits for t in self.generators
        )
        for index in range(len(records)):
            require(self.is_isolated(index), f"the interval of t{index} does not isolate a root")

    def read_generator(self, record: Any) -> TowerGenerator:
        """Step 4: establishes that the polynomial is monic and integral, and bounds its roots."""
        name = f"t{len(self.generators)}"
        listed, centre, grid_bits = read_fields(record, "polynomial", "centre", "bits")
        denominator, polynomial = self.read_numbers(listed, f"the polynomial of {name}")
        degree = len(polynomial) - 1
        require(degree >= 2, f"the polynomial of {name} must have degree 2 or more")
        require(denominator == 1, f"the polynomial of {name} must have integer coefficients")
        require(polynomial[-1] == {self.one: 1}, f"the polynomial of {name} must be monic")

        ancestors = self.generators_under(polynomial)
        if degree * self.joint_degree(ancestors) > MAX_TOWER_DEGREE:
            raise TooCostly(f"the degree of {name} may be over the limit of {MAX_TOWER_DEGREE:,}")
        # Fujiwara: no root of x^d + c_1 x^(d-1) + ... + c_d is larger than 2 max |c_k|^(1/k).
        size_bits = 1 + max(
            math.ceil(Fraction(self.size_bits(polynomial[degree - k]), k))
            for k in range(1, degree + 1)
        )
        grid_bits = read_bounded(grid_bits, "bits", 0, MAX_GRID_BITS)
        centre = read_integer(centre)
        is_in_reach = centre.bit_length() <= size_bits + grid_bits + 1
        require(is_in_reach, f"the interval of {name} lies beyond every root")
        return TowerGenerator(polynomial, centre, grid_bits, ancestors, size_bits)

    def read_numbers(self, records: Any, what: str) -> tuple[int, list[Form]]:
        """Step 1: a common denominator of some numbers, and the numbers multiplied by it."""
        numbers = [self.read_number(record) for record in read_list(records, what)]
        coefficients = [c for number in numbers for c in number.values()]
        denominator = common_denominator(coefficients, self.budget)
        forms = [
            {monomial: cleared(c, denominator) for monomial, c in number.items() if c}
            for number in numbers
        ]
        return denominator, forms

    def read_number(self, record: Any) -> dict[Monomial, Fraction]:
        """Step 1: an object such as {"1": "1/6", "t0*t1^2": "1/18"}."""
        require(isinstance(record, dict), "a number must map monomials to rationals")
        number = {self.read_monomial(text): read_rational(c) for text, c in record.items()}
        require(len(number) == len(record), "a number lists one monomial twice")
        return number

    def read_monomial(self, text: str) -> Monomial:
        """Step 1: a product of generators already defined, each to a power below its degree."""
        if text == "1":
            return self.one
        exponents = list(self.one)
        for factor in text.split("*"):
            name, _, power = factor.partition("^")
            is_name = re.fullmatch("t(0|[1-9][0-9]{0,5})", name)
            is_defined = is_name and int(name[1:]) < len(self.generators)
            require(is_defined, f"{name[:20]!a} is not a generator defined before its use")
            index = int(name[1:])
            require(exponents[index] == 0, f"a monomial repeats {name}")
            highest = self.generators[index].degree - 1
            exponents[index] = read_bounded(power or "1", f"a power of {name}", 1, highest)
        return tuple(exponents)

    def generators_under(self, forms: Iterable[Form]) -> frozenset[int]:
        """Step 5: the generators in the forms, with those that define them."""
        monomials = {monomial for form in forms for monomial in form}
        used = {index for monomial in monomials for index, power in enumerate(monomial) if power}
        return frozenset(used).union(*(self.generators[index].ancestors for index in used))

    def joint_degree(self, indices: Iterable[int]) -> int:
        """Step 5: bounds the degree of the field of some generators, their ancestors among them."""
        return math.prod(self.generators[index].degree for index in indices)

    def size_bits(self, form: Form) -> int:
        """Step 5: an n >= 0 such that no conjugate of the form is larger than 2^n."""
        sizes = [t.size_bits for t in self.generators]
        term_bits = [c.bit_length() + integer_dot(powers, sizes) for powers, c in form.items()]
        return max(term_bits, default=0) + len(form).bit_length()

    def polynomial_and_derivative(self, index: int, bits: int) -> tuple[list[Ball], list[Ball]]:
        """Step 4: encloses the coefficients of a generator's polynomial f, and those of f'."""
        f = [self.enclose(c, bits) for c in self.generators[index].polynomial]
        return f, [c.times(k) for k, c in enumerate(f)][1:]

    def is_isolated(self, index: int) -> bool:
        """Step 4: f changes sign across the interval and f' has no zero in it: one root."""
        generator, bits = self.generators[index], self.least_bits
        self.budget.ball_products(3 * generator.degree, 2 * bits)
        f, derivative = self.polynomial_and_derivative(index, bits)
        interval = generator.interval(bits)
        sign_at_low = ball_horner(f, Ball(interval.low, 0, bits)).side_of(0)
        sign_at_high = ball_horner(f, Ball(interval.high, 0, bits)).side_of(0)
        is_monotonic = ball_horner(derivative, interval).side_of(0) != 0
        return sign_at_low * sign_at_high < 0 and is_monotonic

    def enclose_generator(self, index: int, bits: int) -> Ball:
        """Step 4: encloses a generator as tightly as Newton's method can at this precision.

        By the mean value theorem the root is m - f(m)/f'(x), for any m in a ball that holds it
        and some x in that ball. So each step keeps the root.
        """
        generator = self.generators[index]
        f, derivative = self.polynomial_and_derivative(index, bits)
        ball = generator.interval(bits)
        while True:
            self.budget.ball_products(2 * generator.degree, bits)
            self.budget.quotients(1, bits)
            slope = ball_horner(derivative, ball)
            if slope.side_of(0) == 0:
                return ball
            middle = Ball(ball.centre, 0, bits)
            step = middle - ball_horner(f, middle) / slope
            narrower = Ball.between(max(ball.low, step.low), min(ball.high, step.high), bits)
            has_stalled = 4 * narrower.radius >= 3 * ball.radius
            if has_stalled:
                return narrower
            ball = narrower

    def enclose_powers(self, index: int, bits: int) -> list[Ball]:
        """Step 4: encloses the powers of a generator below its degree."""
        if (index, bits) not in self.known_powers:
            degree = self.generators[index].degree
            self.budget.store(degree, bits)
            self.budget.ball_products(degree, bits)
            root = self.enclose_generator(index, bits)
            powers = [Ball.exactly(1, bits)]
            while len(powers) < degree:
                powers.append(powers[-1] * root)
            self.known_powers[index, bits] = powers
        return self.known_powers[index, bits]

    def enclose(self, form: Form, bits: int) -> Ball:
        """Step 4: encloses a reduced form, with `least_bits` or more."""
        self.budget.spend(len(form) * self.monomial_cost)
        total = Ball.exactly(0, bits)
        for monomial, coefficient in form.items():
            factors = [self.enclose_powers(i, bits)[n] for i, n in enumerate(monomial) if n]
            self.budget.ball_products(len(factors[1:]), bits)
            self.budget.products(2, bits, coefficient.bit_length())
            value = factors.pop() if factors else Ball.exactly(1, bits)
            for factor in factors:
                value = value * factor
            total = total + value.times(coefficient)
        return total

    def reduce(self, form: Form) -> Form:
        """Step 5: the same number, with every exponent below its generator's degree.

        The last generator goes first, since its polynomial brings in only earlier ones.
        """
        form = {monomial: c for monomial, c in form.items() if c}
        for index in sorted(self.generators_under([form]), reverse=True):
            form = self.remainder(form, index)
        return form

    def remainder(self, form: Form, index: int) -> Form:
        """Step 5: the remainder of long division by one generator's polynomial."""
        generator = self.generators[index]
        # Modulo f, a term that t^degree divides is minus the sum of its products with these.
        # They are the lower terms of f over t^degree, so their exponent of t is negative.
        lower_terms = [
            ((*monomial[:index], power - generator.degree, *monomial[index + 1 :]), c)
            for power, coefficient in enumerate(generator.polynomial[:-1])
            for monomial, c in coefficient.items()
        ]
        lower_bits = longest(c for _, c in lower_terms)
        top_power = max((monomial[index] for monomial in form), default=0)
        powers_visited = max(top_power, generator.degree)
        self.budget.spend((len(lower_terms) + len(form) + 2 * powers_visited) * self.monomial_cost)

        by_power: dict[int, Form] = defaultdict(lambda: defaultdict(int))
        for monomial, c in form.items():
            by_power[monomial[index]][monomial] = c
        for power in range(top_power, generator.degree - 1, -1):
            leading = {monomial: c for monomial, c in by_power.pop(power, {}).items() if c}
            count = len(leading) * len(lower_terms)
            self.budget.spend(count * self.monomial_cost)
            self.budget.products(count, longest(leading.values()), lower_bits)
            for (monomial, c), (lower, d) in itertools.product(leading.items(), lower_terms):
                product = monomial_product(monomial, lower)
                by_power[product[index]][product] -= c * d
        return {monomial: c for part in by_power.values() for monomial, c in part.items() if c}

    def is_zero(self, form: Form) -> bool:
        """Step 5: decides whether a form is zero at the generators.

        A form that does not reduce to nothing may still be zero, since fields can overlap. It is
        an algebraic integer of some degree at most D, with no conjugate larger than some B >= 1.
        If it is not zero, its norm is at least 1 in size, and so it is at least B^(1 - D).
        """
        form = self.reduce(form)
        if not form:
            return True
        degree = self.joint_degree(self.generators_under([form]))
        gap_bits = (degree - 1) * self.size_bits(form)
        for bits in doubling(self.least_bits):
            ball = self.enclose(form, bits)
            if ball.side_of(0) != 0:
                return False
            if ball.size.bit_length() <= bits - gap_bits:
                break
        return True


def form_product(left: Form, right: Form, tower: Tower) -> Form:
    """Step 5: the product of two forms, not yet reduced."""
    count = len(left) * len(right)
    tower.budget.spend((count + 1) * tower.monomial_cost)
    tower.budget.products(count, longest(left.values()), longest(right.values()))
    product: Form = defaultdict(int)
    for (m, x), (n, y) in itertools.product(left.items(), right.items()):
        product[monomial_product(m, n)] += x * y
    return product


def reduced_product(left: Form, right: Form, tower: Tower) -> Form:
    return tower.reduce(form_product(left, right, tower))


def combination(terms: Iterable[tuple[int, Form]], tower: Tower) -> Form:
    """Step 5: a sum of integers times forms."""
    total: Form = defaultdict(int)
    for weight, form in terms:
        tower.budget.spend((len(form) + 1) * OBJECT_OVERHEAD // 4)
        tower.budget.products(len(form), longest(form.values()), weight.bit_length())
        for monomial, c in form.items():
            total[monomial] += weight * c
    return {monomial: c for monomial, c in total.items() if c}


def has_square(form: Form, denominator: Form, square: Fraction, tower: Tower) -> bool:
    """Step 5: decides whether form / denominator has this square."""
    if square == 0:
        return tower.is_zero(form)
    terms = [
        (square.denominator, form_product(form, form, tower)),
        (-square.numerator, form_product(denominator, denominator, tower)),
    ]
    return tower.is_zero(combination(terms, tower))


# What each form of certificate gives to the verdict


class Support(NamedTuple):
    """The indices of a row."""

    start: int
    length: int


class Place(NamedTuple):
    """Where a tap is: the side (0, or 1 for the dual), the row, and how far along the row."""

    side: int
    row: int
    offset: int


class ProvedBank(ABC):
    """A bank whose constructor has established its orthogonality, its sums and its moments."""

    moments: list[int]  # The exact number, for the filters and then for any duals.
    supports: list[list[Support]]  # By side and row.
    # A guess at what `enclose` loses. It sets the first precision, and the nearness in step 22.
    lost_bits: int

    @abstractmethod
    def enclose(self, bits: int, rows: int) -> list[list[list[Ball]]]:
        """Encloses the taps of the first rows, by side, row and offset. May raise TooCoarse."""

    def has_square(self, place: Place, square: Fraction) -> bool | None:
        """Whether a tap's square is exactly this, or None if the data cannot say."""
        return None


# Steps 6 and 7. Listed taps

Layers = dict[Monomial, list[int]]


class ListedRow:
    """A filter. Its tap of index start + k is taps[k] / denominator."""

    def __init__(self, start: int, records: Any, tower: Tower) -> None:
        """Step 6: also splits the filter into a sum of monomials times integer filters."""
        self.start = start
        self.denominator, self.taps = tower.read_numbers(records, "a row")
        require(self.taps, "a row has no taps")
        monomials = {monomial for tap in self.taps for monomial in tap}
        self.bits = longest(c for tap in self.taps for c in tap.values())
        self.size = len(monomials) * len(self.taps)
        tower.budget.store(self.size, 0)
        self.layers: Layers = {m: [tap.get(m, 0) for tap in self.taps] for m in monomials}

    def enclose(self, tower: Tower, bits: int) -> list[Ball]:
        """Step 4: encloses the taps."""
        tower.budget.store(len(self.taps), bits)
        tower.budget.products(2 * len(self.taps), bits, self.denominator.bit_length())
        return [tower.enclose(tap, bits).over(self.denominator) for tap in self.taps]


LEAST_PACKED_DEGREE = 8
MOST_SLOTS_PER_LAYER = 4  # Emptier integers than this are not worth multiplying.


class Packing:
    """Step 6: 2^width in place of one generator, so that a long product does many short ones.

    That substitution respects sums and products. A coefficient of a correlation is a sum of at
    most `row.size` products, so it is below 2^(width-1) in size, and is a signed digit of the
    result.
    """

    def __init__(self, rows: list[ListedRow], tower: Tower) -> None:
        self.budget = tower.budget
        self.width = 2 * max(row.bits for row in rows) + longest(row.size for row in rows) + 1
        degrees = [generator.degree for generator in tower.generators]
        self.slots = max(degrees, default=0)
        self.index = degrees.index(self.slots) if degrees else 0
        packed_layers = sum(len({self.with_power(m, 0) for m in row.layers}) for row in rows)
        layers = sum(len(row.layers) for row in rows)
        is_dense = packed_layers * self.slots <= MOST_SLOTS_PER_LAYER * layers
        self.is_used = is_dense and self.slots >= LEAST_PACKED_DEGREE
        self.bits = self.slots * self.width if self.is_used else max(row.bits for row in rows)

    def with_power(self, monomial: Monomial, power: int) -> Monomial:
        return (*monomial[: self.index], power, *monomial[self.index + 1 :])

    def layers_of(self, row: ListedRow) -> Layers:
        if not self.is_used:
            return row.layers
        self.budget.products(row.size, self.bits, 1)
        packed: Layers = {}
        for monomial, layer in row.layers.items():
            rest, place = self.with_power(monomial, 0), monomial[self.index] * self.width
            if rest not in packed:
                self.budget.store(len(layer), self.bits)
                packed[rest] = [0] * len(layer)
            packed[rest] = [total + (c << place) for total, c in zip(packed[rest], layer)]
        return packed

    def unpacked(self, packed: Form) -> Form:
        if not self.is_used:
            return packed
        powers = range(2 * self.slots - 1)
        self.budget.ball_products(len(packed) * len(powers), self.width)
        self.budget.products(2 * len(packed) * len(powers), self.bits, 1)
        half, mask = 1 << (self.width - 1), (1 << self.width) - 1
        form: Form = defaultdict(int)
        for monomial, rest in packed.items():
            for power in powers:
                digit = ((rest + half) & mask) - half
                form[self.with_power(monomial, power)] = digit
                rest = (rest - digit) >> self.width
        return form


def correlation(row: Layers, dual: Layers, lead: int) -> Form:
    """Step 6: the sum of the products of two rows' taps, the dual's being `lead` places further."""
    row_layers = [(m, layer[max(-lead, 0) :]) for m, layer in row.items()]
    dual_layers = [(m, layer[max(lead, 0) :]) for m, layer in dual.items()]
    total: Form = defaultdict(int)
    for (left, xs), (right, ys) in itertools.product(row_layers, dual_layers):
        total[monomial_product(left, right)] += integer_dot(xs, ys)
    return total


def shifts_to_check(row: ListedRow, dual: ListedRow, bands: int) -> list[int]:
    """Step 6: 0, and every multiple of M at which the two rows overlap."""
    least = dual.start - (row.start + len(row.taps) - 1)
    most = (dual.start + len(dual.taps) - 1) - row.start
    first_multiple = least + (-least) % bands
    return sorted({0, *range(first_multiple, most + 1, bands)})


def pay_for_orthogonality(rows: list[Layers], duals: list[Layers], bits: int, tower: Tower) -> None:
    """Step 2: the cost of every correlation in step 6, for integers of so many bits."""
    bands = len(rows)
    lengths = [[len(layer) for row in side for layer in row.values()] for side in (rows, duals)]
    products = sum(lengths[0]) * sum(lengths[1]) // bands
    layer_pairs = (len(lengths[0]) + bands) * (len(lengths[1]) + bands)
    shifts = 2 * max(lengths[0] + lengths[1], default=0) // bands + 2
    share = 2 if rows is duals else 1
    tower.budget.products(products // share, bits, bits)
    tower.budget.spend(layer_pairs * shifts // share * tower.monomial_cost)


def check_orthogonality(rows: list[ListedRow], duals: list[ListedRow], tower: Tower) -> None:
    """Step 6: establishes (bi)orthogonality, one exact identity for each pair and shift."""
    bands, packing = len(rows), Packing(rows + duals, tower)
    row_layers = [packing.layers_of(row) for row in rows]
    dual_layers = row_layers if rows is duals else [packing.layers_of(dual) for dual in duals]
    pay_for_orthogonality(row_layers, dual_layers, packing.bits, tower)
    for (s, row), (t, dual) in itertools.product(enumerate(rows), enumerate(duals)):
        if rows is duals and t < s:
            continue  # The pair (t, s) gave the same identities.
        for shift in shifts_to_check(row, dual, bands):
            # The sum over k of row[k] dual[k + shift], times both denominators.
            lead = row.start + shift - dual.start
            defect = packing.unpacked(correlation(row_layers[s], dual_layers[t], lead))
            if s == t and shift == 0:
                defect[tower.one] -= bands * row.denominator * dual.denominator
            require(tower.is_zero(defect), f"rows {s} and {t} fail orthogonality at shift {shift}")


def moment(row: ListedRow, order: int, budget: Budget) -> Form:
    """Step 7: the moment of a row about its first index, times its denominator."""
    weight_bits = order * len(row.taps).bit_length()
    budget.products(2 * len(row.taps), weight_bits, weight_bits)
    budget.products(row.size, row.bits, weight_bits)
    weights = [k**order for k in range(len(row.taps))]
    return {monomial: integer_dot(layer, weights) for monomial, layer in row.layers.items()}


def check_sum(scaling: ListedRow, bands: int, tower: Tower) -> None:
    """Step 7: establishes that the scaling filter sums to M."""
    defect = moment(scaling, 0, tower.budget)
    defect[tower.one] = defect.get(tower.one, 0) - bands * scaling.denominator
    require(tower.is_zero(defect), f"row 0 does not sum to {bands}")


def count_moments(wavelets: list[ListedRow], tower: Tower) -> int:
    """Step 7: the least order at which some wavelet's moment is not zero.

    There is one, since by step 6 no row is zero. It does not depend on where a row starts.
    """
    order = 0
    while all(tower.is_zero(moment(row, order, tower.budget)) for row in wavelets):
        order += 1
    return order


class ProvedTaps(ProvedBank):
    """A certificate that lists every tap as an exact number."""

    def __init__(self, sides: list[Any], bands: int, tower: Tower) -> None:
        """Steps 6 and 7: establishes every claim directly."""
        self.tower = tower
        self.sides = [self.read_side(records, bands) for records in sides]
        check_orthogonality(self.sides[0], self.sides[-1], tower)
        for side in self.sides:
            check_sum(side[0], bands, tower)
        self.moments = [count_moments(side[1:], tower) for side in self.sides]
        self.supports = [[Support(row.start, len(row.taps)) for row in side] for side in self.sides]
        self.lost_bits = tower.least_bits

    def read_side(self, records: Any, bands: int) -> list[ListedRow]:
        """Step 1: M rows."""
        records = read_list(records, "the rows")
        require(len(records) == bands, f"{bands} bands need {bands} rows, not {len(records)}")
        rows = []
        for record in records:
            start, taps = read_fields(record, "start", "taps")
            rows.append(
                ListedRow(read_bounded(start, "start", -MAX_START, MAX_START), taps, self.tower)
            )
        return rows

    def enclose(self, bits: int, rows: int) -> list[list[list[Ball]]]:
        return [[row.enclose(self.tower, bits) for row in side[:rows]] for side in self.sides]

    def has_square(self, place: Place, square: Fraction) -> bool:
        """Step 5: decides it by the test for zero."""
        row = self.sides[place.side][place.row]
        denominator = {self.tower.one: row.denominator}
        return has_square(row.taps[place.offset], denominator, square, self.tower)


# Steps 8 to 12. A spectral factor
#
# The data are a polynomial R of degree N - 1, a sign for each of its roots u_j, and a matrix H0.
# With B(z) = 1 + z + ... + z^(M-1) and w_j = +-sqrt(1 - 2/u_j), they define the scaling filter
#
#     a(z) = sum_k a[0,k] z^k = B(z)^N Q(z) / M^(N-1),    Q(z) = prod_j ((1+z) + w_j (1-z))/2.
#
# Put u = -(1-z)^2/2z, which is 1 - cos(omega) on the unit circle. A factor of Q times its image
# under z -> 1/z is 1 - u/u_j, so Q(z) Q(1/z) = R(u) whatever the signs, because R(0) = 1.

# A centre must be the grid point nearest to what it stands for, so that no number in a certificate
# can be changed. The Newton step from it is then at most half a grid step, and a trifle.
NEAREST = Fraction(1, 2) + Fraction(1, 1 << 20)
NEWTON_MARGIN = 16  # A Newton step doubles the correct bits, but for up to twice this many.
STANDARD_MATRICES = ("dct", "hadamard", "helmert")


def times_box(coefficients: list[int], bands: int, power: int) -> list[int]:
    """Step 8: a polynomial times B(z)^power. As B = (1 - z^M)/(1 - z), running sums do it."""
    for _ in range(power):
        sums = list(itertools.accumulate(coefficients + [0] * (bands - 1)))
        coefficients = list(map(operator.sub, sums, [0] * bands + sums))
    return coefficients


def check_band_identity(r: list[int], denominator: int, bands: int, budget: Budget) -> None:
    """Step 8: establishes that a(z) is orthogonal to its shifts, where R = r / denominator.

    That is so if a(z) a(1/z) has the constant term M and no other power of z^M. Below it is
    multiplied by z^(MN-1) and by `scale`, to be a polynomial with integer coefficients.
    """
    moments = len(r)
    bits = longest(r) + 2 * moments * (bands.bit_length() + 1)
    budget.store(2 * bands * moments, bits)
    budget.products(4 * moments**2 * (bands + 2), bits, 1)

    in_z = [r[-1]]  # Becomes (2z)^(N-1) r(u), by Horner's rule.
    for k, coefficient in enumerate(reversed(r[:-1]), 1):
        padded = [0, 0, *in_z, 0, 0]
        in_z = [2 * b - a - c for a, b, c in zip(padded, padded[1:], padded[2:])]  # By -(1-z)^2.
        in_z[k] += coefficient << k
    autocorrelation = times_box(in_z, bands, 2 * moments)
    scale = denominator * 2 ** (moments - 1) * bands ** (2 * moments - 2)
    at_multiples = autocorrelation[bands * moments - 1 :: bands]  # It is symmetric.
    require(at_multiples == [bands * scale] + [0] * (moments - 1), "R fails the M-band identity")


class GridPoint(NamedTuple):
    """The complex number (x + iy) / 2^bits."""

    x: int
    y: int
    bits: int


def evaluate(polynomial: list[int], point: GridPoint, bits: int) -> tuple[Ball, Ball]:
    """Step 9: encloses the real and imaginary parts of an integer polynomial at a grid point.

    Each step of Horner's rule multiplies the error by |point|, and rounding adds less than 2.
    """
    x, y, grid_bits = point
    size_bits = 16
    size = math.isqrt(((x * x + y * y) << 2 * size_bits) >> 2 * grid_bits) + 1
    real = imaginary = error = 0
    for coefficient in reversed(polynomial):
        real, imaginary = real * x - imaginary * y, real * y + imaginary * x
        real = (real >> grid_bits) + (coefficient << bits)
        imaginary = imaginary >> grid_bits
        error = ((error * size) >> size_bits) + 3
    return Ball(real, error, bits), Ball(imaginary, error, bits)


class SignedRoot(NamedTuple):
    """A real root of R, or a root above the real axis together with its conjugate."""

    centre: GridPoint
    sign: int  # Of the real part of w.


class ProvedSpectralFactor(ProvedBank):
    """A certificate of the kind "spectral"."""

    def __init__(self, record: Any, bands: int, tower: Tower) -> None:
        """Steps 8 to 10: establishes that the data define a real orthogonal bank.

        The identity at z = 1 gives R(0) = 1, since it makes the values of |a|^2 at the M-th roots
        of unity sum to M^2, and B vanishes at all of them but 1. So a(1) = M. R is positive for
        u >= 0, so Q has no zero on the unit circle, and a(z) has exactly N zeros at each of the
        other M-th roots of unity.

        Step 12 completes it to an orthogonal bank. There the matrix a_s(z w^m) / M is unitary on
        the circle, where w = exp(2 pi i/M). Its row 0 and its column 0 share an entry, so
        sum_(s>0) |a_s(z)|^2 = sum_(m>0) |a(z w^m)|^2. The right side vanishes to order exactly
        2N at z = 1, and so the wavelets have exactly N vanishing moments.
        """
        names = "kind", "remainder", "roots", "bits", "haar"
        _, remainder, roots, grid_bits, haar = read_fields(record, *names)
        self.bands, self.tower, self.budget = bands, tower, tower.budget
        rationals = [read_rational(c) for c in read_list(remainder, "remainder")]
        require(rationals and min(rationals) > 0, "R must have positive coefficients")
        denominator = common_denominator(rationals, self.budget)
        self.r = [cleared(c, denominator) for c in rationals]
        self.derivative = [k * c for k, c in enumerate(self.r)][1:]
        self.order = len(self.r)
        self.grid_bits = read_bounded(grid_bits, "bits", 0, MAX_GRID_BITS)
        self.roots = [self.read_root(root) for root in read_list(roots, "roots")]

        self.pay_for_newton_steps(self.grid_bits)
        check_band_identity(self.r, denominator, bands, self.budget)
        self.check_roots()
        self.haar = read_haar(haar, bands, tower)

        self.moments = [self.order]
        self.supports = [[Support(0, bands * self.order)] * bands]
        self.lost_bits = tower.least_bits + 2 * self.order * bands.bit_length()
        if bands > 2:
            self.lost_bits += self.order * (self.order.bit_length() + 2)

    def read_root(self, record: Any) -> SignedRoot:
        """Step 1: a centre in the upper half plane, and a sign. No root of R is far from 0."""
        real, imaginary, letter = read_fields(record, "re", "im", "sign")
        require(letter in ("I", "O"), "a sign must be I or O")
        x, y = read_integer(real), read_integer(imaginary)
        reach = 4 << self.grid_bits
        require(abs(x) <= reach and 0 <= y <= reach, "a centre needs |re| <= 4 and 0 <= im <= 4")
        return SignedRoot(GridPoint(x, y, self.grid_bits), 1 if letter == "I" else -1)

    def pay_for_newton_steps(self, grid_bits: int) -> None:
        """Step 2: the cost of one Newton step at every root."""
        bits = longest(self.r) + grid_bits + 3 * self.order + SPARE_BITS
        self.budget.products(12 * self.order * len(self.roots), bits, grid_bits)
        self.budget.ball_products(6 * len(self.roots), bits)
        self.budget.quotients(2 * len(self.roots), bits)

    def newton_step(self, point: GridPoint) -> tuple[Ball, Ball]:
        """Step 9: encloses both parts of R/R' at a grid point, in steps of that grid."""
        bits = point.bits + self.order + SPARE_BITS
        a, b = evaluate(self.r, point, bits)
        c, d = evaluate(self.derivative, point, bits)
        norm = c * c + d * d
        real, imaginary = (a * c + b * d) / norm, (b * c - a * d) / norm
        return real.times(1 << point.bits), imaginary.times(1 << point.bits)

    def is_next_to_root(self, point: GridPoint) -> bool:
        """Step 9: if so, a root of R is within N - 1 grid steps of the point.

        R'/R is the sum of the N - 1 terms 1/(u - u_j), so some |u - u_j| <= (N - 1) |R/R'|.
        """
        try:
            parts = self.newton_step(point)
        except TooCoarse:
            return False
        return all(part.side_of(-NEAREST) > 0 > part.side_of(NEAREST) for part in parts)

    def check_roots(self) -> None:
        """Step 9: establishes that the discs of N grid steps about the centres isolate the roots.

        Each holds a root, they are disjoint, and they are as many as the roots. A disc about a
        real centre is its own mirror image, so its root is real. No root has u >= 0, so 1 - 2/u
        is neither zero nor negative, and the sign of Re w chooses one square root. A root and its
        conjugate share that sign, so Q is real.
        """
        centres = [(root.centre.x, root.centre.y) for root in self.roots]
        centres += [(x, -y) for x, y in centres if y != 0]
        require(len(centres) == self.order - 1, "the centres are not as many as the roots of R")
        for root in self.roots:
            require(self.is_next_to_root(root.centre), "a centre is not next to a root of R")
        for (x, y), (other_x, other_y) in itertools.combinations(centres, 2):
            distance = max(abs(x - other_x), abs(y - other_y))
            require(distance > 2 * self.order, "the discs about two centres overlap")

    def enclose_roots(self, bits: int) -> list[tuple[Ball, Ball]]:
        """Step 11: encloses the real and imaginary parts of the roots.

        Newton's method proposes a point on the fine grid, and step 9 shows that a root is next to
        it. The ball lies in the disc of the certificate, so that root is the one meant. Its radius
        is N steps: N - 1 for the distance to the root, and 1 for the move to the coarser grid.
        """
        fine_bits = max(bits, 2 * self.grid_bits + SPARE_BITS)
        grids = [fine_bits]
        while grids[0] > self.grid_bits + 2 * NEWTON_MARGIN:
            grids.insert(0, max(grids[0] // 2 + NEWTON_MARGIN, self.grid_bits))
        for grid_bits in [*grids, fine_bits]:
            self.pay_for_newton_steps(grid_bits)

        enclosures = []
        for root in self.roots:
            point = root.centre
            for grid_bits in grids:
                point = self.improved(on_grid(point, grid_bits))
            centre = on_grid(root.centre, fine_bits)
            moved = abs(point.x - centre.x) + abs(point.y - centre.y)
            is_same_root = moved + self.order <= self.order << (fine_bits - self.grid_bits)
            if not (is_same_root and self.is_next_to_root(point)):
                raise TooCoarse
            x, y, _ = on_grid(point, bits)
            enclosures.append((Ball(x, self.order, bits), Ball(y, self.order, bits)))
        return enclosures

    def improved(self, point: GridPoint) -> GridPoint:
        """Step 11: the grid point nearest to the end of a Newton step. It is not trusted."""
        real, imaginary = self.newton_step(point)
        half = 1 << (real.bits - 1)
        x = point.x - ((real.centre + half) >> real.bits)
        y = point.y - ((imaginary.centre + half) >> real.bits)
        return GridPoint(x, y, point.bits)

    def enclose_scaling(self, bits: int) -> list[Ball]:
        """Step 11: encloses the taps of a(z), from its definition."""
        bands, order = self.bands, self.order
        self.budget.quotients(5 * len(self.roots), bits)
        self.budget.ball_products(order**2, 2 * bits)
        self.budget.store(2 * bands * order, bits)
        self.budget.products(2 * order**2 * (bands + 1), 2 * bits, 1)
        self.budget.products(2 * bands * order, bits, order * bands.bit_length())

        q = [Ball.exactly(1, bits)]  # Becomes 2^(N-1) Q.
        for root, (x, y) in zip(self.roots, self.enclose_roots(bits)):
            factor = spectral_factor(root, x, y)
            product = [Ball.exactly(0, bits)] * (len(q) + len(factor) - 1)
            for (i, left), (j, right) in itertools.product(enumerate(q), enumerate(factor)):
                product[i + j] += left * right
            q = product
        # B has no negative coefficient, so it acts on the radii as it does on the centres.
        centres = times_box([c.centre for c in q], bands, order)
        radii = times_box([c.radius for c in q], bands, order)
        divisor = (2 * bands) ** (order - 1)
        return [Ball(centre, radius, bits).over(divisor) for centre, radius in zip(centres, radii)]

    def enclose(self, bits: int, rows: int) -> list[list[list[Ball]]]:
        """Steps 11 and 12."""
        if rows == 1:
            return [[self.enclose_scaling(bits)]]
        pay_for_completion(self.bands, self.order, bits, self.budget)
        haar_rows = enclose_haar(self.haar, self.bands, self.tower, bits)
        return [completed(self.enclose_scaling(bits), haar_rows)]


def on_grid(point: GridPoint, bits: int) -> GridPoint:
    """Step 11: the same point on a finer grid, or one less than a step below it on a coarser."""
    if bits >= point.bits:
        return GridPoint(point.x << (bits - point.bits), point.y << (bits - point.bits), bits)
    return GridPoint(point.x >> (point.bits - bits), point.y >> (point.bits - bits), bits)


def spectral_factor(root: SignedRoot, x: Ball, y: Ball) -> list[Ball]:
    """Step 11: (1+z) + w (1-z) for the root u = x + iy, times its conjugate if u is not real.

    Only |w|^2 = |1 - 2/u| and Re w are needed, and 2 (Re w)^2 = |w|^2 + Re(1 - 2/u).
    """
    one, two = Ball.exactly(1, x.bits), Ball.exactly(2, x.bits)
    norm_of_u = x * x + y * y
    norm_of_w = (((x - two) * (x - two) + y * y) / norm_of_u).sqrt()
    real_of_square = one - x.times(2) / norm_of_u
    real_of_w = (norm_of_w + real_of_square).over(2).sqrt().times(root.sign)
    if root.centre.y == 0:
        return [one + real_of_w, one - real_of_w]
    return [
        one + real_of_w.times(2) + norm_of_w,
        two - norm_of_w.times(2),
        one - real_of_w.times(2) + norm_of_w,
    ]


def read_haar(record: Any, bands: int, tower: Tower) -> str | list[ListedRow]:
    """Step 10: establishes that H0 has a first row of ones, and that H0 H0^T = M I.

    For a listed matrix that is step 6. For the three named in `enclose_haar` it is classical.
    """
    if isinstance(record, str):
        require(record in STANDARD_MATRICES, f"H0 must be one of {', '.join(STANDARD_MATRICES)}")
        is_power_of_two = bands.bit_count() == 1
        require(record != "hadamard" or is_power_of_two, "hadamard needs M to be a power of two")
        return record
    rows = [ListedRow(0, taps, tower) for taps in read_list(record, "H0")]
    require([len(row.taps) for row in rows] == [bands] * bands, f"H0 is not {bands} by {bands}")
    is_all_ones = rows[0].taps == [{tower.one: rows[0].denominator}] * bands
    require(is_all_ones, "the first row of H0 is not all ones")
    check_orthogonality(rows, rows, tower)
    return rows


def enclose_haar(
    haar: str | list[ListedRow], bands: int, tower: Tower, bits: int
) -> list[list[Ball]]:
    """Step 10: encloses the rows s = 1, ..., M-1 of H0. Entry k of a named matrix is

    dct        sqrt(2) cos(pi s (2k+1) / 2M);
    hadamard   -1 to the number of binary digits that are 1 in s and 0 in k;
    helmert    sqrt(M / s(s+1)) times 1 for k < s, -s for k = s, and 0 for k > s.
    """
    if not isinstance(haar, str):
        return [row.enclose(tower, bits) for row in haar[1:]]
    tower.budget.quotients(2 * bands, bits)
    rows, columns = range(1, bands), range(bands)
    if haar == "dct":
        root_two = Ball.exactly(2, bits).sqrt()
        entries = [root_two * cosine for cosine in enclose_cosines(bands, bits, tower.budget)]
        return [[entries[s * (2 * k + 1) % (4 * bands)] for k in columns] for s in rows]
    if haar == "hadamard":
        return [[Ball.exactly((-1) ** (s & ~k).bit_count(), bits) for k in columns] for s in rows]
    matrix = []
    for s in rows:
        unit = Ball.exactly(bands, bits).over(s * (s + 1)).sqrt()
        matrix.append([unit] * s + [unit.times(-s)] + [Ball.exactly(0, bits)] * (bands - s - 1))
    return matrix


def alternating_sum(terms: Iterator[Ball]) -> Ball:
    """Step 10: encloses t_0 - t_1 + t_2 - ..., for positive terms that decrease to 0.

    The terms left out sum to no more than the first of them.
    """
    total = next(terms)
    sign = -1
    while (term := next(terms)).side_of(0) > 0:
        total += term.times(sign)
        sign = -sign
    return total + Ball(0, term.size, term.bits)


def enclose_cosines(bands: int, bits: int, budget: Budget) -> list[Ball]:
    """Step 10: encloses cos(pi j / 2M) for 0 <= j < 4M, by Machin's formula and Taylor's series."""
    budget.products(2 * bits, bits, 1)
    budget.ball_products(bits // 8 + 8 * bands, bits)
    one = Ball.exactly(1, bits)

    def arctangent_terms(reciprocal: int) -> Iterator[Ball]:
        power = one.over(reciprocal)
        for n in itertools.count(1, 2):
            yield power.over(n)
            power = power.over(reciprocal**2)

    def cosine_terms(square: Ball) -> Iterator[Ball]:
        term = one
        for n in itertools.count(1, 2):
            yield term
            term = (term * square).over(n * (n + 1))

    first, second = alternating_sum(arctangent_terms(5)), alternating_sum(arctangent_terms(239))
    pi = first.times(16) - second.times(4)
    angle = pi.over(2 * bands)
    cosines = [one, alternating_sum(cosine_terms(angle * angle))]
    for j in range(2, 4 * bands):
        # cos(a + b) = 2 cos a cos b - cos(a - b)
        a, b = (j + 1) // 2, j // 2
        cosines.append((cosines[a] * cosines[b]).times(2) - cosines[a - b])
    return cosines


# Step 12. Cut a filter into blocks b_0, b_1, ... of M taps, and write b(z) = sum b_n z^n. For the
# projector P onto a line, V(z) = I - P + zP is paraunitary. If an orthogonal b(z) has two or more
# blocks, its first is orthogonal to its last. With P along the last, b(z) V(1/z) is then
# orthogonal and a block shorter. Its last block is b_n + b_(n-1) (I - P), whose two parts are
# orthogonal, so it is not zero either. The last tap of the scaling filter is a multiple of the
# product of the 1 - w_j, and w_j^2 = 1 - 2/u_j is never 1. So the filter peels down to one block.
# As V(1) = I, that block is b(1), which is all ones because B(z) divides a(z) and a(1) = M:
#
#     b(z) = (1, ..., 1) V_1(z) ... V_(N-1)(z).
#
# The bank is H0 V_1(z) ... V_(N-1)(z). It is orthogonal, and its row 0 is the scaling filter.


class BallProjector(NamedTuple):
    """P takes x to (x . dual) vector, where dual = vector / (vector . vector)."""

    vector: list[Ball]
    dual: list[Ball]

    def moved(self, block: list[Ball], amount: Ball) -> list[Ball]:
        return [x + amount * v for x, v in zip(block, self.vector)]


def peel(scaling: list[Ball], bands: int) -> list[BallProjector]:
    """Step 12: encloses the projectors of V_1, ..., V_(N-1). The last is found first."""
    blocks = [scaling[k : k + bands] for k in range(0, len(scaling), bands)]
    projectors: list[BallProjector] = []
    while len(blocks) > 1:
        norm = ball_dot(blocks[-1], blocks[-1])
        projector = BallProjector(blocks[-1], [x / norm for x in blocks[-1]])
        projectors.insert(0, projector)
        # Block n of b(z) V(1/z) is b_n + (b_(n+1) - b_n) P, and b_0 P = 0.
        along = [Ball.exactly(0, norm.bits)] + [ball_dot(b, projector.dual) for b in blocks[1:]]
        blocks = [projector.moved(b, along[n + 1] - along[n]) for n, b in enumerate(blocks[:-1])]
    return projectors


def wavelet_row(haar_row: list[Ball], projectors: list[BallProjector]) -> list[Ball]:
    """Step 12: encloses the taps of a row of H0 times V_1(z) ... V_(N-1)(z)."""
    zero = Ball.exactly(0, haar_row[0].bits)
    blocks = [haar_row]
    for projector in projectors:
        # Block n of b(z) V(z) is b_n + (b_(n-1) - b_n) P. Here along[n + 1] belongs to b_n.
        along = [zero, *(ball_dot(b, projector.dual) for b in blocks), zero]
        blocks.append([zero] * len(haar_row))
        blocks = [projector.moved(b, along[n] - along[n + 1]) for n, b in enumerate(blocks)]
    return [tap for block in blocks for tap in block]


def alternating_flip(scaling: list[Ball], haar_row: list[Ball]) -> list[Ball]:
    """Step 12: for two bands the product is row 0 reversed, with the signs of row 1 of H0.

    Row 0 and the determinant fix row 1 of a 2 by 2 paraunitary matrix, and the product and the
    flip both have the determinant det(H0) z^(N-1).
    """
    return [tap * haar_row[k % 2] for k, tap in enumerate(reversed(scaling))]


def pay_for_completion(bands: int, blocks: int, bits: int, budget: Budget) -> None:
    """Step 2: the cost of step 12. A flip costs no more than the filter did."""
    if bands > 2:
        budget.store(bands**2 * blocks, bits)
        budget.ball_products((bands * blocks) ** 2, bits)
        budget.quotients(bands * blocks, bits)


def completed(scaling: list[Ball], haar_rows: list[list[Ball]]) -> list[list[Ball]]:
    """Step 12: encloses every row, from the scaling filter and the rows s >= 1 of H0."""
    bands = len(haar_rows) + 1
    if bands == 2:
        return [scaling, alternating_flip(scaling, haar_rows[0])]
    projectors = peel(scaling, bands)
    return [scaling, *(wavelet_row(row, projectors) for row in haar_rows)]


# Steps 13 to 16. A coiflet
#
# Step 13. Let c = (1+z)^2/4z and s = 1 - c, and let P be the first K terms of the series of
# (1-s)^-K. For a polynomial f with 2K coefficients, the scaling filter is
#
#     a(z) = sum_k a[0,k] z^k = 2 c^K (P(s) + s^K f(z)),    with -2K <= k < 4K,
#
# and the wavelet is its alternating flip. Whatever f is, a(z) - 2 and a(-z) vanish to order 2K at
# z = 1. So a(1) = 2, and a(z) a(1/z) + a(-z) a(-1/z) - 4 vanishes to order 2K there too. If the
# autocorrelation is zero at the lags 2K, 2K+2, ..., 6K-2, that defect has only 2K - 1 terms left,
# all even powers, and so it is zero: the filter is orthogonal. These are 2K quadratic equations
# F(f) = 0. The data are a point on a grid, and the box of one grid step about it.

CONTRACTION = Fraction(1, 4)


def approximate_inverse(matrix: list[list[int]], bits: int) -> tuple[list[list[int]], int]:
    """Step 14: integers Y and a divisor, with Y / divisor near the inverse. It is not trusted.

    Gauss-Jordan elimination with partial pivoting, on a grid of 2^-bits times the largest entry.
    """
    size, top = len(matrix), longest(x for row in matrix for x in row)
    rows = []
    for i, row in enumerate(matrix):
        unit_row = [1 << bits if j == i else 0 for j in range(size)]
        rows.append([(x << bits) >> top for x in row] + unit_row)
    for j in range(size):
        best = max(range(j, size), key=lambda i: abs(rows[i][0]))
        rows[j], rows[best] = rows[best], rows[j]
        # Each pass drops the column that it clears.
        pivot = rows[j][0] or 1
        pivot_row = [(x << bits) // pivot for x in rows[j][1:]]
        rows = [[x - ((row[0] * y) >> bits) for x, y in zip(row[1:], pivot_row)] for row in rows]
        rows[j] = pivot_row
    return rows, 1 << (bits + top)


class ProvedBox(ProvedBank):
    """A scaling filter (base + bump f) / tap_divisor, whose f solves F(f) = 0 within a box.

    F is the filter's autocorrelation at the `lags`, less M at lag 0. The coefficients of f are
    counted in steps of a grid. Those at the places `unknowns` range over the box, and any others
    are exactly the centre's.
    """

    bands: int
    budget: Budget
    centre: list[int]
    grid_bits: int
    unknowns: Sequence[int]
    lags: Sequence[int]
    base: list[int]
    bump: list[int]
    tap_divisor: int

    def pay_for_box(self, count: int, bump_bits: int) -> None:
        """Step 2: the cost of step 14, for so many unknowns."""
        self.inverse_bits = max(self.grid_bits, longest(self.centre)) + SPARE_BITS
        self.budget.products(2 * count**3, self.inverse_bits, self.inverse_bits + bump_bits)
        self.budget.quotients(2 * count**2, self.inverse_bits)

    def taps_at(self, point: list[int], bits: int) -> list[int]:
        """Step 14: the taps when f = point / 2^bits, multiplied by 2^bits tap_divisor."""
        taps = polynomial_product(self.bump, point)
        for k, coefficient in enumerate(self.base):
            taps[k] += coefficient << bits
        return taps

    def residuals(self, taps: list[int], bits: int) -> list[int]:
        """Step 14: F, at the scale of these taps."""
        energy = self.bands * (self.tap_divisor << bits) ** 2
        return [integer_dot(taps, taps[lag:]) - (0 if lag else energy) for lag in self.lags]

    def jacobian(self, taps: list[int]) -> list[list[int]]:
        """Step 14: the derivative of F. Unknown n adds the bump to the taps, moved by n places."""
        cross: dict[int, int] = defaultdict(int)  # cross[m] is the sum of bump[i] taps[i + m].
        for (i, x), (k, y) in itertools.product(enumerate(self.bump), enumerate(taps)):
            cross[k - i] += x * y
        return [[cross[n + lag] + cross[n - lag] for n in self.unknowns] for lag in self.lags]

    def check_box(self) -> None:
        """Step 14: establishes that F has exactly one zero in the box (Krawczyk's test).

        For a matrix Y, let g(x) = x - Y F(x). If each row of I - Y F'(x) sums in size to less
        than 1/4 all over the box, then Y is invertible and g shrinks distances fourfold. If g also
        moves the centre by less than NEAREST, it maps the box into itself with nearly 1/4 to
        spare, and has one fixed point.
        """
        taps = self.taps_at(self.centre, self.grid_bits)
        residuals, jacobian = self.residuals(taps, self.grid_bits), self.jacobian(taps)
        # In the box no tap changes by more than the bump's 1-norm. An entry of F' is two sums of
        # the bump times taps, so it changes by at most twice the square of that norm.
        drift_of_row = len(self.unknowns) * 2 * sum(map(abs, self.bump)) ** 2
        for residual, row in zip(residuals, jacobian):
            most_change = sum(map(abs, row)) + drift_of_row
            require(abs(residual) <= most_change, "an equation has no solution in the box")

        self.inverse, self.divisor = approximate_inverse(jacobian, self.inverse_bits)
        columns = list(zip(*jacobian))
        for i, row in enumerate(self.inverse):
            off_identity = [integer_dot(row, column) for column in columns]
            off_identity[i] -= self.divisor
            row_sum = sum(map(abs, off_identity)) + drift_of_row * sum(map(abs, row))
            require(row_sum < CONTRACTION * self.divisor, "the box is too wide for Krawczyk's test")
        for row in self.inverse:
            step = abs(integer_dot(row, residuals))
            require(step < NEAREST * self.divisor, "the centre is not next to a solution")

    def enclose_scaling(self, bits: int) -> list[Ball]:
        """Step 16: iterates g on a finer grid, and encloses the taps.

        Rounding to that grid costs less than step 14 has to spare, so the points stay in the box.
        As g shrinks distances fourfold, one that it moves by less than 3 fine steps is within 4 of
        the solution.
        """
        most_step, distance = 3, 4
        finer = bits - self.grid_bits
        point = [x << finer for x in self.centre]
        divisor = self.divisor << finer
        products = (len(self.bump) + len(point)) * (len(point) + 2 * len(self.lags))
        while True:
            self.budget.products(products, bits, bits + self.inverse_bits)
            taps = self.taps_at(point, bits)
            residuals = self.residuals(taps, bits)
            steps = [integer_dot(row, residuals) for row in self.inverse]
            if max(map(abs, steps)) < most_step * divisor:
                break
            for place, step in zip(self.unknowns, steps):
                point[place] -= step // divisor
        radius = distance * sum(map(abs, self.bump))
        return [Ball(tap, radius, bits).over(self.tap_divisor) for tap in taps]


class ProvedCoiflet(ProvedBox):
    """A certificate of the kind "coiflet"."""

    def __init__(self, record: Any, bands: int, tower: Tower) -> None:
        """Steps 13 to 15: establishes that the box holds one orthogonal filter of that form."""
        _, centre, grid_bits = read_fields(record, "kind", "centre", "bits")
        self.bands, self.budget = bands, tower.budget
        self.centre = [read_integer(x) for x in read_list(centre, "centre")]
        self.grid_bits = read_bounded(grid_bits, "bits", 0, MAX_GRID_BITS)
        count = len(self.centre)
        require(bands == 2, "a coiflet has two bands")
        require(count > 0 and count % 2 == 0, "a coiflet has 2K unknowns")
        self.order = count // 2
        self.unknowns = range(count)
        self.lags = range(2 * self.order, 6 * self.order, 2)

        self.pay_for_box(count, bump_bits=4 * count)
        self.base, self.bump = self.fixed_parts()
        self.tap_divisor = 16**self.order // 2
        self.check_box()
        self.check_no_further_moment()

        self.moments = [2 * self.order]
        self.supports = [[Support(-2 * self.order, 6 * self.order)] * 2]
        self.lost_bits = self.grid_bits

    def fixed_parts(self) -> tuple[list[int], list[int]]:
        """Step 13: integer polynomials with (4z)^2K a(z) / 2 = base + bump f."""
        order = self.order
        base, bump = [0] * (2 * order), [1]
        for k in range(order):
            # The term binomial(K-1+k, k) s^k of P, times (4z)^K. Here bump is (4zs)^k.
            weight = math.comb(order - 1 + k, k) * 4 ** (order - k)
            for n, coefficient in enumerate(bump):
                base[order - k + n] += weight * coefficient
            bump = polynomial_product(bump, [-1, 2, -1])
        return times_box(base, 2, 2 * order), times_box(bump, 2, 2 * order)

    def check_no_further_moment(self) -> None:
        """Step 15: establishes that a(z) has exactly 2K zeros at -1, where s = 1.

        That is so if P(1) + f(-1) is not zero. Over the box f(-1) moves by at most 2K grid steps.
        The flip turns those zeros into the wavelet's zeros at 1, which are its vanishing moments.
        """
        p_at_one = math.comb(2 * self.order - 1, self.order)
        f_at_minus_one = sum(self.centre[0::2]) - sum(self.centre[1::2])
        at_centre = (p_at_one << self.grid_bits) + f_at_minus_one
        require(abs(at_centre) > len(self.centre), "the box allows a further vanishing moment")

    def enclose(self, bits: int, rows: int) -> list[list[list[Ball]]]:
        """Step 16: the scaling filter and its flip."""
        signs = [Ball.exactly(1, bits), Ball.exactly(-1, bits)]
        return [completed(self.enclose_scaling(bits), [signs])[:rows]]


# Step 17. Any orthogonal filter in a box
#
# The scaling filter is z^start B(z)^N Q(z) / M^(N-1), with B as in step 8 and N >= 1. Some
# coefficients of Q are given exactly, and the rest are unknowns, one for each multiple of M at
# which the filter overlaps itself. The equations are orthogonality itself; step 14 solves them.


class ProvedBoxedFilter(ProvedBox):
    """A certificate of the kind "box"."""

    def __init__(self, record: Any, bands: int, tower: Tower) -> None:
        """Step 17: establishes that the box holds one orthogonal filter with exactly N moments.

        Step 12 completes it, since its last tap is not 0. The wavelets then have as many vanishing
        moments as the filter has zeros at all other M-th roots of unity, as for a spectral factor.
        """
        names = "kind", "start", "moments", "centre", "unknowns", "bits", "haar"
        _, start, moments, centre, unknowns, grid_bits, haar = read_fields(record, *names)
        self.bands, self.tower, self.budget = bands, tower, tower.budget
        self.start = read_bounded(start, "start", -MAX_START, MAX_START)
        self.centre = [read_integer(x) for x in read_list(centre, "centre")]
        self.grid_bits = read_bounded(grid_bits, "bits", 0, MAX_GRID_BITS)
        places = read_list(unknowns, "unknowns")
        self.unknowns = [read_bounded(n, "an unknown", 0, len(self.centre) - 1) for n in places]
        order = read_bounded(moments, "moments", 1, len(self.unknowns))
        length = len(self.centre) + order * (bands - 1)
        self.lags = range(0, length, bands)
        is_square = len(set(self.unknowns)) == len(self.unknowns) == len(self.lags)
        require(is_square, "a box needs one unknown for each shift, and none twice")

        bump_bits = order * bands.bit_length()
        self.pay_for_box(len(self.unknowns), bump_bits)
        self.budget.store(length, self.inverse_bits + bump_bits)
        self.budget.products(4 * length**2, self.inverse_bits + bump_bits, self.inverse_bits)
        self.base, self.bump = [], times_box([1], bands, order)
        self.tap_divisor = bands ** (order - 1)
        self.check_box()
        self.check_signs()
        self.haar = read_haar(haar, bands, tower)

        self.moments = [order]
        self.zeros_before, self.zeros_after = self.start % bands, -(self.start + length) % bands
        padded_length = self.zeros_before + length + self.zeros_after
        self.supports = [[Support(self.start - self.zeros_before, padded_length)] * bands]
        self.lost_bits = tower.least_bits + self.grid_bits

    def check_signs(self) -> None:
        """Step 17: establishes three facts about Q that hold all over the box.

        The autocorrelation at the multiples of M sums to M Q(1)^2, so Q(1) is 1 or -1: it must be
        positive. The end taps must not be 0. And B divides Q just when the sums of Q over the
        residues modulo M are all equal. Over the box such a sum moves by a step for each unknown.
        """
        q, play = self.centre, len(self.unknowns)
        require(sum(q) > play, "the filter in the box does not sum to M")
        require(min(abs(q[0]), abs(q[-1])) > 1, "the box allows an end tap of 0")
        by_residue = [sum(q[residue :: self.bands]) for residue in range(self.bands)]
        require(max(by_residue) - min(by_residue) > play, "the box allows a further factor of B")

    def enclose(self, bits: int, rows: int) -> list[list[list[Ball]]]:
        """Steps 16 and 12."""
        zero = Ball.exactly(0, bits)
        scaling = (
            [zero] * self.zeros_before + self.enclose_scaling(bits) + [zero] * self.zeros_after
        )
        if rows == 1:
            return [[scaling]]
        pay_for_completion(self.bands, len(scaling) // self.bands, bits, self.budget)
        return [completed(scaling, enclose_haar(self.haar, self.bands, self.tower, bits))]


# Steps 18 to 20. Cosine modulation
#
# The data are a prototype p and a type, 1 or 2. With alpha = M - type, the bank is
#
#     a[i,n] = p(n) cos(pi (2i+1)(n - alpha/2) / 2M),    p(n) = sqrt(2) (x_n cos T + y_n sin T).
#
# The angle T is a multiple of pi/4M that depends only on n modulo M. So the x_n and y_n can be
# rational where p is not, and all the work is on the prototype and none on the M rows.
#
# The file may give every x_n and y_n, and its cosine, as a multiple of one number, the divisor. The
# solutions of a polynomial system are far shorter so. Each identity is then multiplied through.


class Phase(NamedTuple):
    """The taps at one residue modulo M: x_n and y_n, times a denominator and the divisor, and T."""

    denominator: int
    xs: list[Form]
    ys: list[Form]
    angle: int  # In units of pi/4M.


class ProvedModulation(ProvedBank):
    """A certificate of the kind "modulated"."""

    def __init__(self, record: Any, bands: int, tower: Tower) -> None:
        """Steps 18 to 20: establishes every claim from the prototype alone."""
        names = "kind", "type", "cosine", "angles", "prototype"
        record = {"divisor": {"1": "1"}} | record
        _, kind, cosine, angles, prototype, divisor = read_fields(record, *names, "divisor")
        self.bands, self.tower = bands, tower
        self.divisor = self.read_divisor(divisor)
        self.alpha = bands - read_bounded(kind, "type", 1, 2)
        pairs = [read_fields(tap, "x", "y") for tap in read_list(prototype, "prototype")]
        angles = read_list(angles, "angles")
        require(
            len(pairs) >= bands == len(angles), "a prototype needs M angles, and M taps or more"
        )
        self.length = len(pairs)
        self.phases = [self.read_phase(pairs[r::bands], angle) for r, angle in enumerate(angles)]
        self.read_cosines(cosine)

        for residue in range(bands):
            self.check_columns(residue)
        self.moments = [self.count_sum_rules()]
        self.supports = [[Support(0, self.length)] * bands]
        self.lost_bits = tower.least_bits + 2 * bands.bit_length()

    def read_divisor(self, record: Any) -> Form:
        """Step 18: establishes that it is not zero."""
        denominator, (divisor,) = self.tower.read_numbers([record], "the divisor")
        require(denominator == 1, "the divisor must have integer coefficients")
        require(not self.tower.is_zero(divisor), "the divisor is zero")
        return divisor

    def read_phase(self, pairs: list[list[Any]], text: Any) -> Phase:
        """Step 1. T has the parity that makes `tap` a sum of cosines of multiples of pi/2M."""
        angle = read_bounded(text, "an angle", -8 * self.bands, 8 * self.bands)
        require((angle + self.alpha + self.bands) % 2 == 0, "an angle needs the parity of the type")
        numbers = [number for pair in pairs for number in pair]
        denominator, forms = self.tower.read_numbers(numbers, "a phase")
        return Phase(denominator, forms[0::2], forms[1::2], angle)

    def read_cosines(self, record: Any) -> None:
        """Step 18: establishes that the given number c is 2 cos(pi/2M), and tabulates the rest.

        If c = 2 cos t, then C_(m+1) = c C_m - C_(m-1) gives C_m = 2 cos mt. So C_M is 0 just when t
        is an odd multiple of pi/2M, and of those only the first has c above 2 cos(pi/M).
        """
        tower, bands = self.tower, self.bands
        integer, (numerator,) = tower.read_numbers([record], "the cosine")
        denominator = combination([(integer, self.divisor)], tower)
        powers = [{tower.one: 1}]  # Of the denominator of c.
        for _ in range(bands):
            powers.append(reduced_product(powers[-1], denominator, tower))
        table = [{tower.one: 2}, numerator]  # Entry m is C_m times powers[m].
        for _ in range(bands - 1):
            last = form_product(numerator, table[-1], tower)
            before_last = form_product(powers[2], table[-2], tower)
            table.append(tower.reduce(combination([(1, last), (-1, before_last)], tower)))
        require(tower.is_zero(table[bands]), "the cosine is no root of Chebyshev's polynomial")

        for bits in doubling(tower.least_bits):
            next_root = enclose_cosines(bands, bits, tower.budget)[2].times(2)
            top, bottom = tower.enclose(numerator, bits), tower.enclose(denominator, bits)
            side = (top - next_root * bottom).side_of(0) * bottom.side_of(0)
            if side != 0:
                break
        require(side > 0, "the cosine is not that of pi/2M")

        # From here on, each entry is its cosine times the unit, which is 2 powers[M].
        self.quarter_turn = [
            reduced_product(form, powers[bands - m], tower) for m, form in enumerate(table)
        ]
        # The unit times the divisor: what 1 becomes in a sum of taps times cosines.
        self.scaled_unit = reduced_product(self.quarter_turn[0], self.divisor, tower)

    def cosine(self, angle: int) -> tuple[int, Form]:
        """Step 18: a sign and a form, whose product is the unit times cos(angle pi/4M).

        The angle is even.
        """
        m = (angle // 2) % (4 * self.bands)
        m = min(m, 4 * self.bands - m)
        if m <= self.bands:
            return 1, self.quarter_turn[m]
        return -1, self.quarter_turn[2 * self.bands - m]

    def check_columns(self, residue: int) -> None:
        """Step 19: establishes that the columns at this residue are orthogonal to all others.

        The polyphase matrix is square, so the rows are orthogonal if the columns are. The sum over
        i < M of cos((2i+1) m pi/2M) is M kappa(m), where kappa(m) is (-1)^(m/2M) if 2M divides m
        and is otherwise 0. So for each distance d >= 0 the columns ask that

            sum p(n) p(n+d) (kappa(d) + kappa(2n + d - alpha)) = 2 if d = 0, and otherwise 0,

        over all n at the residue. Only two sets of d, each 2M apart, have any terms.
        """
        bands, own = self.bands, self.phases[residue]
        mirror = (self.alpha - 2 * residue) % bands
        for distance in sorted({*range(0, self.length, bands), *range(mirror, self.length, bands)}):
            blocks_on, other_residue = divmod(residue + distance, bands)
            other = self.phases[other_residue]
            require(other.angle == own.angle, "residues that mirror each other need the same angle")
            weights = [
                self.kappa(distance) + self.kappa(2 * n + distance - self.alpha)
                for n in range(residue, self.length, bands)
            ]

            xx, xy, yx, yy = (
                self.weighted_products(weights, left, right[blocks_on:])
                for left in (own.xs, own.ys)
                for right in (other.xs, other.ys)
            )
            # p(n) p(n') = (xx' + yy') + (xx' - yy') cos 2T + (xy' + yx') sin 2T
            defect = self.trigonometric_sum(
                (combination([(1, xx), (1, yy)], self.tower), 0),
                (combination([(1, xx), (-1, yy)], self.tower), 2 * own.angle),
                (combination([(1, xy), (1, yx)], self.tower), 2 * own.angle - 2 * bands),
            )
            if distance == 0:
                one = form_product(self.scaled_unit, self.divisor, self.tower)
                defect = combination([(1, defect), (-2 * own.denominator**2, one)], self.tower)
            is_orthogonal = self.tower.is_zero(defect)
            require(is_orthogonal, f"the prototype fails at residue {residue}, distance {distance}")

    def weighted_products(self, weights: list[int], left: list[Form], right: list[Form]) -> Form:
        self.tower.budget.spend(len(weights) * OBJECT_OVERHEAD)
        terms = [(w, form_product(a, b, self.tower)) for w, a, b in zip(weights, left, right) if w]
        return self.tower.reduce(combination(terms, self.tower))

    def kappa(self, m: int) -> int:
        turns, rest = divmod(m, 2 * self.bands)
        return 0 if rest else 1 - 2 * (turns % 2)

    def trigonometric_sum(self, *terms: tuple[Form, int]) -> Form:
        """Step 18: the sum of each form times the cosine of its angle, times the unit."""
        products = []
        for form, angle in terms:
            sign, cosine = self.cosine(angle)
            products.append((sign, form_product(form, cosine, self.tower)))
        return combination(products, self.tower)

    def tap(self, row: int, n: int) -> Form:
        """Step 20: a[row,n], times 2 `scaled_unit` and its phase's denominator.

        With P the angle of the modulation, 2 cos T cos P = cos(T + P) + cos(T - P), and
        sqrt(2) cos t = cos(t - pi/4) + cos(t + pi/4). Also sin T = cos(T - pi/2).
        """
        bands, phase = self.bands, self.phases[n % self.bands]
        modulation = (2 * row + 1) * (2 * n - self.alpha)
        parts = (phase.xs[n // bands], phase.angle), (phase.ys[n // bands], phase.angle - 2 * bands)
        shifts = [p + eighth for p in (modulation, -modulation) for eighth in (bands, -bands)]
        return self.trigonometric_sum(*((form, t + s) for form, t in parts for s in shifts))

    def count_sum_rules(self) -> int:
        """Step 20: establishes that row 0 sums to M, and counts the vanishing moments.

        Row 0 has N zeros at each other M-th root of unity just when, for each order below N, its
        moment is the same at every residue. As for a spectral factor, the wavelets then have N.
        """
        tower, bands = self.tower, self.bands
        scaling = [tower.reduce(self.tap(0, n)) for n in range(self.length)]

        def phase_moment(residue: int, order: int) -> Form:
            places = range(residue, self.length, bands)
            return combination([(n**order, scaling[n]) for n in places], tower)

        for residue, phase in enumerate(self.phases):
            terms = [(1, phase_moment(residue, 0)), (-2 * phase.denominator, self.scaled_unit)]
            defect = combination(terms, tower)
            require(tower.is_zero(defect), f"row 0 does not sum to 1 at residue {residue}")
        for order in itertools.count(1):
            first = phase_moment(0, order)
            for residue, phase in enumerate(self.phases[1:], 1):
                own = phase_moment(residue, order)
                terms = [(phase.denominator, first), (-self.phases[0].denominator, own)]
                if not tower.is_zero(combination(terms, tower)):
                    return order
        raise AssertionError("a finite filter that is not 0 has only so many zeros")

    def enclose(self, bits: int, rows: int) -> list[list[list[Ball]]]:
        """Step 20: encloses the taps, from their definition."""
        tower, bands = self.tower, self.bands
        tower.budget.store(rows * self.length, bits)
        tower.budget.ball_products((rows + 4) * self.length, bits)
        cosines = enclose_cosines(2 * bands, bits, tower.budget)  # Of multiples of pi/4M.
        turn = len(cosines)
        root_two = Ball.exactly(2, bits).sqrt()
        divisor = tower.enclose(self.divisor, bits)
        tower.budget.quotients(self.length, bits)
        prototype = []
        for n in range(self.length):
            denominator, xs, ys, angle = self.phases[n % bands]
            x, y = (tower.enclose(part[n // bands], bits).over(denominator) for part in (xs, ys))
            mixed = x * cosines[angle % turn] + y * cosines[(angle - 2 * bands) % turn]
            prototype.append(root_two * mixed / divisor)
        return [
            [
                [
                    p * cosines[(2 * i + 1) * (2 * n - self.alpha) % turn]
                    for n, p in enumerate(prototype)
                ]
                for i in range(rows)
            ]
        ]

    def has_square(self, place: Place, square: Fraction) -> bool:
        """Step 5: decides it by the test for zero."""
        tap = self.tower.reduce(self.tap(place.row, place.offset))
        denominator = self.phases[place.offset % self.bands].denominator
        scale = combination([(2 * denominator, self.scaled_unit)], self.tower)
        return has_square(tap, scale, square, self.tower)


# Step 21. The claims

KINDS_OF_VERSION_1 = {"spectral": ProvedSpectralFactor, "coiflet": ProvedCoiflet}
FACTORED_KINDS: dict[str, dict[str, Any]] = {
    "1": KINDS_OF_VERSION_1,
    "2": KINDS_OF_VERSION_1 | {"box": ProvedBoxedFilter, "modulated": ProvedModulation},
}
COMMON_FIELDS = ("format", "version", "name", "bands", "generators", "claims")
Claim = dict[str, str]


def read_certificate(data: bytes) -> dict[str, Any]:
    """Step 1: a JSON object of this format and version."""
    document = read_json(data, Unreadable)
    if not isinstance(document, dict) or document.get("format") != "mwave-exact":
        raise Unreadable('it lacks "format": "mwave-exact"')
    version = document.get("version")
    if type(version) not in (int, str) or str(version) not in VERSIONS:
        known = " or ".join(VERSIONS)
        raise Unreadable(f"it is not format version {known}; a newer one needs a newer checker")
    return document


def prove_bank(document: dict[str, Any], bands: int, budget: Budget) -> ProvedBank:
    """Step 21: establishes the properties of the bank, by the steps for the form of its data."""
    if "factored" not in document:
        sides = ["filters", "dual"] if "dual" in document else ["filters"]
        read_fields(document, *COMMON_FIELDS, *sides)
        tower = Tower(document["generators"], budget)
        return ProvedTaps([document[side] for side in sides], bands, tower)
    read_fields(document, *COMMON_FIELDS, "factored")
    record = document["factored"]
    kind = record.get("kind") if isinstance(record, dict) else None
    kinds = FACTORED_KINDS[str(document["version"])]
    require(kind in tuple(kinds), f"the kind must be one of {', '.join(kinds)}")
    bank: ProvedBank = kinds[str(kind)](record, bands, Tower(document["generators"], budget))
    return bank


def check_claims(records: Any, bank: ProvedBank, bands: int) -> list[Claim]:
    """Step 21: establishes that the certificate claims what was proved, no more and no less."""
    if len(bank.moments) == 1:
        proved = {"orthogonality": bands, "sums": bands, "vanishing moments": bank.moments[0]}
    else:
        proved = {
            "biorthogonality": bands,
            "perfect reconstruction": bands,
            "sums": bands,
            "vanishing moments": bank.moments[0],
            "dual vanishing moments": bank.moments[1],
        }
    method = "expanded" if isinstance(bank, ProvedTaps) else "factored"
    claims = [read_fields(c, "name", "value", "method") for c in read_list(records, "claims")]
    require([name for name, _, _ in claims] == list(proved), f"it must claim {', '.join(proved)}")
    for name, value, stated_method in claims:
        claimed = read_integer(value)
        require(claimed == proved[name], f"{name}: {proved[name]}, not {value[:20]}")
        require(stated_method == method, f"{name}: the data are those of the {method} method")
    return [{"name": name, "value": str(value), "method": method} for name, value in proved.items()]


# Step 22. The digits
#
# A table is what `mwave export --format json` writes. Each printed number stands for the interval
# of the real numbers that round to it, to nearest with ties to even. A tap is right if its ball
# lies inside that interval. No ball settles a tap that is exactly an end of the interval: a tie,
# or 0, which only 0 rounds to in decimal. Step 5 decides those of listed and modulated taps.
# Otherwise they are shown to be very near the end, and the verdict says so and how near.
#
# A fixed-point table prints integers, each a tap times 2^B, and a bound on the error that they
# cause. That error is computed again here, from the integers alone.


class NumberFormat(NamedTuple):
    """The numbers m base^e with m of `digits` digits, or of fewer at the least exponent."""

    name: str
    base: int
    digits: int
    least_exponent: int | None = None
    most_exponent: int | None = None


BINARY_FORMATS = {
    "float16": NumberFormat("float16", 2, 11, -24, 5),
    "float32": NumberFormat("float32", 2, 24, -149, 104),
    "float64": NumberFormat("float64", 2, 53, -1074, 971),
}


class FixedPoint(NamedTuple):
    """The numbers m / 2^fraction_bits, where m is a signed integer of `width` bits."""

    width: int
    fraction_bits: int

    @property
    def name(self) -> str:
        return f"{self.width}-bit number with {self.fraction_bits} fraction bits"


INTEGER_WIDTHS = {"int16": 16, "int32": 32}
MAX_FRACTION_BITS = 64
FIXED_POINT_FIELDS = {"fraction_bits", "reconstruction_error", "orthogonality_error"}
# A printed tap is the bank's tap over the square root of M to this power.
NORMALIZATIONS = {"M": 0, "sqrtM": 1, "1": 2}
DECIMAL = re.compile(r"(-?[0-9]+)(?:\.([0-9]+))?(?:e([-+]?[0-9]{1,7}))?")


class End(NamedTuple):
    """An end of a rounding interval, and whether it belongs to the interval."""

    value: Fraction
    is_included: bool


def read_decimal(text: Any, budget: Budget) -> Fraction:
    """Step 1: the value of a string such as "-1.50e-7"."""
    parts = DECIMAL.fullmatch(text) if isinstance(text, str) else None
    if parts is None:
        raise UnreadableTable("a tap is not a decimal written as a string")
    whole, fraction, exponent = parts.groups(default="")
    power = int(exponent or "0") - len(fraction)
    budget.quotients(4, 4 * (abs(power) + len(text)))
    return read_integer(whole + fraction) * Fraction(10) ** power


def shows_more_digits(text: str, form: NumberFormat) -> bool:
    """Step 22: whether zeros after the point suggest more digits than the table has."""
    whole, point, fraction = text.partition("e")[0].partition(".")
    return bool(point) and len((whole + fraction).lstrip("-0")) > form.digits


def integer_of_entry(entry: Any, budget: Budget) -> Fraction:
    """Step 1: the value of an entry in fixed point, which may be a string too."""
    return Fraction(entry) if type(entry) is int else read_decimal(entry, budget)


def fixed_point_interval(integer: Fraction, form: FixedPoint) -> tuple[End, End] | None:
    """Step 22: the real numbers that round to an integer, or None if the format lacks it."""
    half_range = 1 << (form.width - 1)
    if integer.denominator != 1 or not -half_range <= integer < half_range:
        return None
    unit = Fraction(2) ** -form.fraction_bits
    is_even = integer % 2 == 0
    return End(integer * unit - unit / 2, is_even), End(integer * unit + unit / 2, is_even)


def interval_of_entry(
    text: Any, form: NumberFormat | FixedPoint, budget: Budget
) -> tuple[End, End] | None:
    """Step 22: the real numbers that a table prints as this text, or None if there are none."""
    if isinstance(form, FixedPoint):
        return fixed_point_interval(integer_of_entry(text, budget), form)
    value = read_decimal(text, budget)
    budget.quotients(4, 4 * form.digits)
    if form.base == 10:
        return None if shows_more_digits(text, form) else rounding_interval(value, form)
    # A binary number is printed as the shortest decimal that reads back as the same double.
    # This is the one use of floats: to learn which number the text names.
    double = float(text)
    if math.isinf(double) or read_decimal(repr(double), budget) != value:
        return None
    return rounding_interval(Fraction(double), form)


def rounding_interval(value: Fraction, form: NumberFormat) -> tuple[End, End] | None:
    """Step 22: the real numbers that round to a value, or None if the format does not have it."""
    if value < 0:
        mirrored = rounding_interval(-value, form)
        if mirrored is None:
            return None
        low, high = mirrored
        return End(-high.value, high.is_included), End(-low.value, low.is_included)
    if value == 0 and form.least_exponent is None:
        return End(value, True), End(value, True)

    exponent = last_place(value, form)
    unit = Fraction(form.base) ** exponent
    significand = value / unit
    is_too_large = form.most_exponent is not None and exponent > form.most_exponent
    if significand.denominator != 1 or is_too_large:
        return None
    is_even = significand.numerator % 2 == 0
    high = End(value + unit / 2, is_even)
    # Below a power of the base the numbers lie closer, and the next one is odd.
    if significand == form.base ** (form.digits - 1) and exponent != form.least_exponent:
        return End(value - unit / form.base / 2, True), high
    return End(value - unit / 2, is_even), high


def last_place(value: Fraction, form: NumberFormat) -> int:
    """Step 22: the exponent e at which a value >= 0 is written as m base^e."""
    if value == 0 and form.least_exponent is not None:
        return form.least_exponent
    first_place = value.numerator.bit_length() - value.denominator.bit_length()
    if form.base == 10:
        first_place = first_place * 30103 // 100_000  # About log10(2); the loops correct it.
    while Fraction(form.base) ** first_place > value:
        first_place -= 1
    while Fraction(form.base) ** (first_place + 1) <= value:
        first_place += 1
    exponent = first_place - form.digits + 1
    if form.least_exponent is not None:
        return max(exponent, form.least_exponent)
    return exponent


class PrintedTable:
    """An exported table: its rows as they were printed, and how they were scaled and rounded."""

    def __init__(self, data: bytes) -> None:
        """Step 1: establishes that the file has the shape of an export."""
        document = read_json(data, UnreadableTable)
        fields = set(document) - {"name", "dual"} if isinstance(document, dict) else set()
        if "dtype" in fields and document["dtype"] in tuple(INTEGER_WIDTHS):
            fields -= FIXED_POINT_FIELDS
        if fields - {"digits", "dtype"} != {"bands", "normalize", "filters"} or len(fields) != 4:
            raise UnreadableTable("it does not have the fields of a finite bank's JSON export")
        if document["normalize"] not in tuple(NORMALIZATIONS):
            raise UnreadableTable(f"normalize must be one of {', '.join(NORMALIZATIONS)}")
        self.bands, self.normalize = document["bands"], document["normalize"]
        self.form = self.read_format(document)
        self.sides = [self.read_side(document[k]) for k in ("filters", "dual") if k in document]
        errors = ("reconstruction_error", "orthogonality_error")
        self.bounds = {name: document[name] for name in errors if document.get(name) is not None}

    @staticmethod
    def read_format(document: dict[str, Any]) -> NumberFormat | FixedPoint:
        """Step 1: the digits or the dtype."""
        digits, dtype = document.get("digits"), document.get("dtype")
        if type(digits) is int and 1 <= digits <= MAX_DIGITS:
            return NumberFormat(f"{digits}-digit decimal", 10, digits)
        if dtype in tuple(BINARY_FORMATS):
            return BINARY_FORMATS[str(dtype)]
        if dtype in tuple(INTEGER_WIDTHS):
            bits = document.get("fraction_bits")
            if type(bits) is not int or abs(bits) > MAX_FRACTION_BITS:
                raise UnreadableTable(f"it needs fraction_bits, within {MAX_FRACTION_BITS} of 0")
            return FixedPoint(INTEGER_WIDTHS[str(dtype)], bits)
        dtypes = ", ".join([*BINARY_FORMATS, *INTEGER_WIDTHS])
        raise UnreadableTable(f"it needs its digits, or a dtype of {dtypes}")

    @staticmethod
    def read_side(records: Any) -> list[tuple[int, list[Any]]]:
        """Step 1: the start and the entries of each row."""

        def is_row(record: Any) -> bool:
            if not isinstance(record, dict) or set(record) != {"start", "taps"}:
                return False
            return type(record["start"]) is int and isinstance(record["taps"], list)

        if not (isinstance(records, list) and all(map(is_row, records))):
            raise UnreadableTable("each row needs an integer start and a list of taps")
        return [(record["start"], record["taps"]) for record in records]


class PrintedTap(NamedTuple):
    """An entry of a table, with its rounding interval."""

    place: Place
    label: str
    low: End
    high: End


def printed_taps(table: PrintedTable, bank: ProvedBank, budget: Budget) -> list[PrintedTap]:
    """Step 22: establishes that the table has an entry for each tap of the bank, or of row 0."""
    bands, rows = len(bank.supports[0]), len(table.sides[0])
    is_same_bands = type(table.bands) is int and table.bands == bands
    require(is_same_bands, f"the table is not for {bands} bands")
    require(len(table.sides) == len(bank.supports), "only one of the two files has dual filters")
    is_complete = rows in (1, bands) and len(table.sides[-1]) == rows
    require(is_complete, f"the table must have all {bands} rows, or row 0 alone")

    printed = []
    for side, row in itertools.product(range(len(table.sides)), range(rows)):
        start, entries = table.sides[side][row]
        support = bank.supports[side][row]
        row_name = f"dual row {row}" if side else f"row {row}"
        require(
            Support(start, len(entries)) == support,
            f"{row_name} of the bank has {support.length} taps from index {support.start}, "
            f"and the table has {len(entries)} from {start}",
        )
        for offset, text in enumerate(entries):
            interval = interval_of_entry(text, table.form, budget)
            label = f"tap {start + offset} of {row_name}"
            if interval is None:
                raise Rejected(f"{label} in the table is not a {table.form.name}")
            printed.append(PrintedTap(Place(side, row, offset), label, *interval))
    return printed


def error_of_integers(table: PrintedTable, form: FixedPoint, budget: Budget) -> Fraction:
    """Step 22: the largest error in an output, over all inputs that are at most 1 in size.

    With all rows, a signal is analysed and synthesised, and each phase of the output has its own
    weights. With row 0 alone, an approximation is synthesised and analysed.
    """
    bands, has_wavelets = table.bands, len(table.sides[0]) > 1
    # The weight of the input that lies `lag` after an output, by that output's phase.
    weights: list[Counter[int]] = [Counter() for _ in range(bands if has_wavelets else 1)]
    for (start, entries), (dual_start, dual_entries) in zip(table.sides[0], table.sides[-1]):
        budget.products(2 * len(entries) * len(dual_entries), form.width, form.width)
        dual = [int(integer_of_entry(entry, budget)) for entry in dual_entries]
        for n, entry in enumerate(entries, start):
            tap, of_phase = int(integer_of_entry(entry, budget)), weights[n % len(weights)]
            for lag, dual_tap in enumerate(dual, dual_start - n):
                if has_wavelets or lag % bands == 0:
                    of_phase[lag] += tap * dual_tap
    gain = Fraction(bands, bands ** NORMALIZATIONS[table.normalize])
    one = gain * Fraction(4) ** form.fraction_bits
    errors = [abs(w[0] - one) + sum(abs(w[lag]) for lag in w if lag) for w in weights]
    return max(errors) / one


def checked_bound(table: PrintedTable, form: FixedPoint, budget: Budget) -> str:
    """Step 22: establishes the bound that a fixed-point table states, and puts it in words."""
    name = "reconstruction_error" if len(table.sides[0]) > 1 else "orthogonality_error"
    stated = table.bounds.get(name)
    if set(table.bounds) != {name} or not isinstance(stated, str) or not DECIMAL.fullmatch(stated):
        raise UnreadableTable(f"it needs one bound, its {name}, as a decimal in a string")
    words = name.replace("_", " ")
    is_bound = error_of_integers(table, form, budget) <= read_decimal(stated, budget)
    require(is_bound, f"the {words} is larger than the bound in the table")
    return f"{words} at most {stated}"


def bits_of(form: NumberFormat | FixedPoint) -> int:
    """Step 22: about how many bits a printed number has."""
    if isinstance(form, FixedPoint):
        return max(form.width, form.fraction_bits)
    return form.digits * 10 // 3 if form.base == 10 else form.digits


class DigitCheck:
    """What a table's digits were shown to be."""

    def __init__(self, table: PrintedTable, bank: ProvedBank, budget: Budget) -> None:
        """Step 22: establishes that every printed number is the bank's tap, rounded."""
        self.table, self.bank = table, bank
        bands, rows = len(bank.supports[0]), len(table.sides[0])
        self.is_scaling_only = rows == 1
        self.square_of_divisor: int = bands ** NORMALIZATIONS[table.normalize]
        self.near_bits = bits_of(table.form) + bank.lost_bits + SPARE_BITS
        self.near_zeros = self.near_ties = 0

        unsettled = printed_taps(table, bank, budget)
        self.taps = len(unsettled)
        for bits in doubling(self.near_bits):
            budget.quotients(4, bits)
            budget.ball_products(8 * len(unsettled), bits)
            try:
                balls = bank.enclose(bits, rows)
            except TooCoarse:
                continue
            scale = Ball.exactly(1, bits) / Ball.exactly(self.square_of_divisor, bits).sqrt()
            waiting, unsettled = unsettled, []
            for tap in waiting:
                side, row, offset = tap.place
                if not self.settle(tap, balls[side][row][offset] * scale):
                    unsettled.append(tap)
            if not unsettled:
                break
        form = table.form
        self.bound = checked_bound(table, form, budget) if isinstance(form, FixedPoint) else None

    def settle(self, tap: PrintedTap, ball: Ball) -> bool:
        """Step 22: True if the tap is right, False if the ball is too wide to tell."""
        wrong = f"{tap.label} in the table is not the bank's tap, rounded"
        side_of_low, side_of_high = ball.side_of(tap.low.value), ball.side_of(tap.high.value)
        require(side_of_low >= 0 >= side_of_high, wrong)
        if side_of_low > 0 > side_of_high:
            return True

        end = tap.low if side_of_low == 0 else tap.high
        # The ball holds the end. It is narrow if it is within 2^-near_bits of it, relatively.
        yardstick = abs(end.value) or Fraction(1)
        width = (2 * ball.radius) << self.near_bits
        if width * yardstick.denominator >= yardstick.numerator << ball.bits:
            return False
        # A narrow ball has the sign of the end, so the tap is the end if their squares are equal.
        is_end = self.bank.has_square(tap.place, end.value**2 * self.square_of_divisor)
        if is_end is False:
            return False
        require(end.is_included, f"{tap.label} in the table does not round a tie to even")
        if is_end is None and end.value == 0:
            self.near_zeros += 1
        elif is_end is None:
            self.near_ties += 1
        return True

    @property
    def nearness(self) -> str:
        """A power of ten that is at least 2^-near_bits."""
        return f"1e-{self.near_bits * 3 // 10}"

    def lines(self) -> list[str]:
        """The part of the verdict that is about digits."""
        table = self.table
        rows = "the scaling filter's" if self.is_scaling_only else "the bank's"
        count = f"{self.taps:,}"
        if self.near_zeros or self.near_ties:
            count = f"{self.taps - self.near_zeros - self.near_ties:,} of {count}"
        lines = [
            f"verified {count} printed taps: each is {rows} own, with normalize "
            f"{table.normalize}, rounded to the nearest {table.form.name}"
        ]
        if self.bound:
            lines.append(f"verified from the printed integers: {self.bound}")
        if self.near_zeros:
            lines.append(
                f"{self.near_zeros:,} printed as 0: shown only to be below "
                f"{self.nearness} in size, not to be exactly 0"
            )
        if self.near_ties:
            lines.append(
                f"{self.near_ties:,} rounded as ties: shown only to be within a relative "
                f"{self.nearness} of the tie, not to be exactly on it"
            )
        return lines


# The verdict


class Verdict(NamedTuple):
    """What was verified."""

    claims: list[Claim]
    digits: DigitCheck | None

    def text(self) -> str:
        if self.digits is None:
            return f"{summary(self.claims)}\nno digits were checked, since no table was given"
        return "\n".join([summary(self.claims), *self.digits.lines()])


def summary(claims: list[Claim]) -> str:
    """The part of the verdict that is about the claims."""
    phrases = []
    for claim in claims:
        if claim["name"].endswith("moments"):
            noun = claim["name"].removesuffix("s") if claim["value"] == "1" else claim["name"]
            phrases.append(f"exactly {claim['value']} {noun}")
        else:
            phrases.append(claim["name"])
    return f"verified for {claims[0]['value']} bands: {', '.join(phrases)}"


def judge(certificate: bytes, export: bytes | None = None) -> Verdict:
    """Steps 1 to 22. Raises Rejected or Unreadable unless everything holds."""
    document = read_certificate(certificate)
    table = None if export is None else PrintedTable(export)
    budget = Budget(len(certificate) + len(export or b""))
    require(document.get("claims"), "it makes no claims; `mwave prove --certificate` adds them")
    bands = read_bounded(document.get("bands"), "bands", 2, MAX_BANDS)
    bank = prove_bank(document, bands, budget)
    claims = check_claims(document["claims"], bank, bands)
    return Verdict(claims, None if table is None else DigitCheck(table, bank, budget))


def verify(data: bytes) -> list[Claim]:
    """The claims of a certificate, if they hold. Raises Rejected or Unreadable."""
    return judge(data).claims


def read_file(path: str) -> bytes:
    with open(path, "rb") as stream:
        return stream.read(MAX_BYTES + 1)


def main(arguments: list[str]) -> int:
    """Prints the verdict on the files named, and returns the exit status."""
    if len(arguments) not in (1, 2):
        print("usage: python -I -S checker.py CERTIFICATE [TABLE]", file=sys.stderr)
        return 2
    try:
        verdict = judge(*map(read_file, arguments))
    except TooCostly as error:
        print(f"too costly to check: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print("too costly to check: this machine ran out of memory", file=sys.stderr)
        return 2
    except (OSError, Unreadable) as error:
        expected = "an exported table" if isinstance(error, UnreadableTable) else "a certificate"
        print(f"not {expected}: {error}", file=sys.stderr)
        return 2
    except Rejected as error:
        print(f"rejected: {error}")
        return 1
    print(verdict.text())
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
