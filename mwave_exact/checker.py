"""Check an mwave-exact certificate, using only Python's standard library.

    python -I -S checker.py FILE

Exit status: 0 every claim holds, 1 rejected, 2 not a certificate. It shares no code with the
prover, uses no float, and ignores the bank's name. The manual's page on certificates gives the
format and the argument.
"""

from __future__ import annotations

import itertools
import json
import math
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

VERSION = 1
MAX_BYTES = 200_000_000
MAX_BITS = 1 << 18
# A polynomial in the generators. The key packs the exponents, 20 bits for each generator.
Form = dict[int, Any]
Interval = tuple[int, int]  # Bounds on a number times 2^bits.
SLOT = 20


class Rejected(Exception):
    """The file is a certificate, and it does not prove its claims."""


class Unreadable(Exception):
    """The file is not a certificate that this checker knows."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


def fields(record: Any, *names: str) -> list[Any]:
    require(isinstance(record, dict) and set(record) == set(names), f"expected {', '.join(names)}")
    return [record[name] for name in names]


def integer(text: Any, least: float = -math.inf, most: float = math.inf) -> int:
    require(isinstance(text, str) and re.fullmatch("-?[0-9]+", text), "expected an integer string")
    digits, value = text.lstrip("-"), 0
    for k in range(0, len(digits), 600):  # int() refuses long strings.
        value = value * 10 ** len(digits[k : k + 600]) + int(digits[k : k + 600])
    value *= -1 if text[0] == "-" else 1
    require(least <= value <= most, f"{text[:20]} is not between {least} and {most}")
    return value


def rational(text: Any) -> Fraction:
    top, slash, bottom = text.partition("/")
    return Fraction(integer(top), integer(bottom, 1) if slash else 1)


def dot(pairs: Iterable[tuple[Form, Form]]) -> Form:
    total: Form = defaultdict(int)
    for a, b in pairs:
        for i, x in a.items():
            for j, y in b.items():
                total[i + j] += x * y
    return total


def cleared(forms: Sequence[Form]) -> tuple[int, list[Form]]:
    """A common denominator, and the forms multiplied by it."""
    scale = math.lcm(*{c.denominator for form in forms for c in form.values()})
    return scale, [{k: c.numerator * (scale // c.denominator) for k, c in f.items()} for f in forms]


def exponent(key: int, index: int) -> int:
    return key >> SLOT * index & (1 << SLOT) - 1


def times(a: Interval, b: Interval, bits: int) -> Interval:
    corners = [x * y for x in a for y in b]
    return min(corners) >> bits, -(-max(corners) >> bits)


def horner(coefficients: Sequence[Interval], point: Interval, bits: int) -> Interval:
    low = high = 0
    for a, b in reversed(coefficients):
        low, high = times((low, high), point, bits)
        low, high = low + a, high + b
    return low, high


def side(interval: Interval) -> int:
    return (interval[0] > 0) - (interval[1] < 0)


class Tower:
    """Real algebraic integers t0, t1, ..., each a root of a monic polynomial over those before."""

    def __init__(self, records: Any) -> None:
        self.polynomials: list[list[Form]] = []
        self.cells: list[tuple[int, int]] = []  # The root is within 1/2 of centre, times 2^-bits.
        self.bounds: list[int] = []  # On every conjugate.
        for index, record in enumerate(records):
            listed, centre, bits = fields(record, "polynomial", "centre", "bits")
            scale, f = cleared([self.number(c) for c in listed])
            require(scale == 1 and 2 < len(f) < 5000 and f[-1] == {0: 1}, f"t{index} is not monic")
            self.polynomials.append(f)
            self.cells.append((integer(centre), integer(bits, 0, MAX_BITS)))
            sizes = [-(-self.bound(c).bit_length() // k) for k, c in enumerate(f[-2::-1], 1)]
            self.bounds.append(2 << max(sizes))  # Fujiwara's bound.
            require(self.isolates(index), f"the interval of t{index} does not isolate a root")

    def number(self, record: Any) -> Form:
        form: Form = defaultdict(int)
        for monomial, coefficient in record.items():
            powers = {}
            for factor in monomial.split("*") if monomial != "1" else []:
                name, _, power = factor.partition("^")
                index = integer(name.removeprefix("t"), 0, len(self.polynomials) - 1)
                require(index not in powers, "a monomial repeats a generator")
                powers[index] = integer(power or "1", 1, len(self.polynomials[index]) - 2)
            form[sum(k << SLOT * index for index, k in powers.items())] += rational(coefficient)
        return form

    def bound(self, form: Form) -> int:
        powers = (math.prod(b ** exponent(k, i) for i, b in enumerate(self.bounds)) for k in form)
        return sum(abs(c) * power for c, power in zip(form.values(), powers))

    def probe(self, index: int, point: Interval, scale: int) -> tuple[Interval, Interval, int]:
        """f and f' of a generator on point / 2^scale, and the bits at which they are given."""
        f = self.polynomials[index]
        bits = 2 * scale + 64 + len(f) * self.bounds[index].bit_length()
        x = point[0] << bits - scale, point[1] << bits - scale
        values = [self.enclose(c, bits) for c in f]
        slopes = [(k * low, k * high) for k, (low, high) in enumerate(values)][1:]
        return horner(values, x, bits), horner(slopes, x, bits), bits

    def isolates(self, index: int) -> bool:
        """f changes sign across the interval, and f' has no zero on it."""
        centre, bits = self.cells[index]
        ends = 2 * centre - 1, 2 * centre + 1
        left, right = (side(self.probe(index, (end, end), bits + 1)[0]) for end in ends)
        return left * right < 0 and side(self.probe(index, ends, bits + 1)[1]) != 0

    def root(self, index: int, bits: int) -> Interval:
        centre, known = self.cells[index]
        low, high, scale = 2 * centre - 1, 2 * centre + 1, known + 1
        if known >= bits:
            return low >> scale - bits, -(-high >> scale - bits)
        # An interval Newton step keeps the root: it is centre - f(centre)/f'(somewhere inside).
        value, _, work = self.probe(index, (2 * centre, 2 * centre), scale)
        slope = self.probe(index, (low, high), scale)[1]
        require(side(slope), f"t{index} cannot be refined")
        steps = [Fraction(centre, 1 << known) - Fraction(v, s) for v in value for s in slope]
        for finer in range(2 * known + 8, known, -1 - known // 8):
            nearest = {round(x * 2**finer) for x in steps}
            if len(nearest) == 1:
                self.cells[index] = nearest.pop(), finer
                return self.root(index, bits)
        raise Rejected(f"the interval of t{index} is too wide to refine at {work} bits")

    def enclose(self, form: Form, bits: int) -> Interval:
        if not any(form):
            return (form.get(0, 0) << bits,) * 2
        top = (max(form).bit_length() - 1) // SLOT
        parts: list[Form] = [{} for _ in range(exponent(max(form), top) + 1)]
        for key, c in form.items():
            parts[exponent(key, top)][key % (1 << SLOT * top)] = c
        return horner([self.enclose(part, bits) for part in parts], self.root(top, bits), bits)

    def reduced(self, form: Form) -> Form:
        for index, f in reversed(list(enumerate(self.polynomials))):
            degree, shift = len(f) - 1, SLOT * index
            tail = {k + (j - degree << shift): -c for j in range(degree) for k, c in f[j].items()}
            by_power: dict[int, Form] = defaultdict(lambda: defaultdict(int))
            for key, c in form.items():
                by_power[exponent(key, index)][key] = c
            for power in range(max(by_power, default=0), degree - 1, -1):
                for key, c in dot([(by_power.pop(power, {}), tail)]).items():
                    by_power[exponent(key, index)][key] += c
            form = {key: c for part in by_power.values() for key, c in part.items() if c}
        return {key: c for key, c in form.items() if c}

    def is_zero(self, form: Form) -> bool:
        """For integer forms. The norm of an algebraic integer is 0 or at least 1 in size."""
        form = self.reduced(form)
        used = list(form)
        degree, bits = 1, 64
        for index, f in reversed(list(enumerate(self.polynomials))):
            if any(exponent(key, index) for key in used):
                degree *= len(f) - 1
                used += [key for c in f for key in c]
        gap = (degree - 1) * self.bound(form).bit_length()
        while form and not side(interval := self.enclose(form, bits)):
            if max(map(abs, interval)).bit_length() < bits - gap:
                break
            bits *= 2
            require(bits <= MAX_BITS, "an identity is undecided at this checker's precision")
        return not form or not side(interval)


class Row:
    """A filter: taps[k] / scale is the tap of index k."""

    def __init__(self, start: int, taps: Sequence[Form]) -> None:
        require(taps, "a row has no taps")
        self.scale, forms = cleared(taps)
        self.taps = dict(enumerate(forms, start))

    def moment(self, order: int, minus: int = 0) -> Form:
        weighted = [(tap, {0: k**order}) for k, tap in self.taps.items()]
        return dot([*weighted, ({0: -minus}, {0: self.scale})])


def packed(form: Form, index: int, width: int) -> Form:
    """The form with 2^width for one generator, so that long integers do its multiplying."""
    terms = [(key, exponent(key, index), c) for key, c in form.items()]
    return dot(({key - (k << SLOT * index): c << k * width}, {0: 1}) for key, k, c in terms)


def unpacked(form: Form, index: int, width: int) -> Form:
    digits: Form = {}
    for key, rest in form.items():
        while rest:
            rest, digit = divmod(rest + (1 << width - 1), 1 << width)
            digits[key], key = digit - (1 << width - 1), key + (1 << SLOT * index)
    return digits


def check_orthogonal(tower: Tower, rows: list[Row], duals: list[Row], bands: int) -> None:
    index = max(range(len(tower.cells)), key=lambda i: len(tower.polynomials[i]), default=0)
    size = max(sum(abs(c) for x in r.taps.values() for c in x.values()) for r in rows + duals)
    width = 2 * size.bit_length() + 2  # No coefficient of a sum of products is above size^2.
    taps = {r: {k: packed(x, index, width) for k, x in r.taps.items()} for r in {*rows, *duals}}
    for (s, a), (t, d) in itertools.product(enumerate(rows), enumerate(duals)):
        if rows is duals and t < s:
            continue
        first, last = min(d.taps) - max(a.taps), max(d.taps) - min(a.taps)
        for shift in sorted({0, *range(-(-first // bands) * bands, last + 1, bands)}):
            pairs = ((x, taps[d][k + shift]) for k, x in taps[a].items() if k + shift in d.taps)
            total = unpacked(dot(pairs), index, width)
            total[0] = total.get(0, 0) - bands * a.scale * d.scale * (s == t and shift == 0)
            require(tower.is_zero(total), f"rows {s} and {t} fail orthogonality at shift {shift}")


def check_taps(tower: Tower, sides: list[Any], bands: int) -> list[int]:
    """Each form's check returns the exact number of vanishing moments of each side."""
    banks = []
    for records in sides:
        require(len(records) == bands, f"{bands} bands need {bands} rows, not {len(records)}")
        pairs = [fields(record, "start", "taps") for record in records]
        banks.append([Row(integer(k), [tower.number(x) for x in taps]) for k, taps in pairs])
    check_orthogonal(tower, banks[0], banks[-1], bands)
    counts = []
    for scaling, *wavelets in banks:
        require(tower.is_zero(scaling.moment(0, bands)), f"row 0 does not sum to {bands}")
        orders = itertools.count()  # It ends, because no row is zero.
        counts.append(
            next(n for n in orders if not all(tower.is_zero(w.moment(n)) for w in wavelets))
        )
    return counts


def check_haar(tower: Tower, haar: Any, bands: int) -> None:
    if isinstance(haar, str):
        known = haar in ("dct", "helmert") or (haar == "hadamard" and bands.bit_count() == 1)
        require(known, "H0 is not a known matrix of Haar type")
        return
    require([len(row) for row in haar] == [bands] * bands, f"H0 is not {bands} by {bands}")
    require(haar[0] == [{"1": "1"}] * bands, "the first row of H0 is not all ones")
    rows = [Row(0, [tower.number(x) for x in row]) for row in haar]
    check_orthogonal(tower, rows, rows, bands)


def boxed(coefficients: list[int], width: int, count: int) -> list[int]:
    """Multiply by (1 + z + ... + z^(width-1))^count."""
    for _ in range(count):
        sums = [0] * width + list(itertools.accumulate(coefficients + [0] * (width - 1)))
        coefficients = [b - a for a, b in zip(sums, sums[width:])]
    return coefficients


def check_spectral(tower: Tower, record: Any, bands: int) -> list[int]:
    _, listed, roots, bits, haar = fields(record, "kind", "remainder", "roots", "bits", "haar")
    scale, forms = cleared([{0: rational(c)} for c in listed])
    r, moments, shift = [form[0] for form in forms], len(listed), integer(bits, 0, 1000)
    require(0 < moments * bands <= 100_000 and min(r) > 0, "R must have positive coefficients")
    spread = [r[-1]]  # (2z)^(N-1) R(u), where u = -(1 - z)^2 / 2z.
    for k, c in enumerate(reversed(r[:-1]), 1):
        padded = [0, 0, *spread, 0, 0]
        spread = [2 * y - x - z for x, y, z in zip(padded, padded[1:], padded[2:])]
        spread[k] += c << k
    lags = boxed(spread, bands, 2 * moments)[moments * bands - 1 :: bands]
    unit = (scale << moments - 1) * bands ** (2 * moments - 1)
    require(lags == [unit] + [0] * (moments - 1), "H^N R fails the M-band identity")
    centres = []
    for root in roots:
        re_part, im_part, letter = fields(root, "re", "im", "sign")
        require(letter in ("I", "O"), "a sign must be I or O")
        x, y = integer(re_part, -(4 << shift), 4 << shift), integer(im_part, 0, 4 << shift)
        a = b = c = d = 0  # R is a + bi and R' is c + di, on the grid of 2^-bits.
        for k, coefficient in enumerate(reversed(r)):
            c, d = c * x - d * y + a, c * y + d * x + b
            a, b = a * x - b * y + (coefficient << shift * k), a * y + b * x
        step = max(abs(a * c + b * d), abs(b * c - a * d))
        require(step << 20 < (c * c + d * d) * (2**19 + 1), "a centre is not next to a root of R")
        centres += [(x, y), (x, -y)] if y else [(x, 0)]
    require(len(centres) == moments - 1, "the discs are not as many as the roots of R")
    for (x, y), (p, q) in itertools.combinations(centres, 2):
        require(max(abs(x - p), abs(y - q)) > 2 * moments, "the discs do not isolate the roots")
    check_haar(tower, haar, bands)
    return [moments]


def check_coiflet(tower: Tower, record: Any, bands: int) -> list[int]:
    _, listed, bits = fields(record, "kind", "centre", "bits")
    f, unit = dict(enumerate(map(integer, listed))), 1 << integer(bits, 0, 10_000)
    count, order = len(f), len(f) // 2
    require(bands == 2 and count == 2 * order in range(2, 201), "a coiflet has 2K unknowns")
    c, s = {-1: 1, 0: 2, 1: 1}, {-1: -1, 0: 2, 1: -1}  # Four times cos^2 and sin^2.
    h, bump = f, {0: 1}  # Both are scaled by 16^K/2, and h by the unit too.
    for k in reversed(range(order)):
        h = dot([(h, s), ({0: math.comb(order - 1 + k, k) * 4 ** (order - k)}, {0: unit})])
    for _ in range(order):
        h, bump = dot([(h, c)]), dot([(dot([(bump, c)]), s)])
    square, cross = dot([(h, {-k: x for k, x in h.items()})]), dot([(h, bump)])
    lags = range(count, 3 * count, 2)
    jacobian = [[cross[n + lag] + cross[n - lag] for n in f] for lag in lags]
    one = unit * unit * 16**count  # Y is an approximate inverse, in units of 1/one.
    rows = [[x * one for x in row + [int(i == j) for j in f]] for i, row in enumerate(jacobian)]
    for j in f:
        rows[j:] = sorted(rows[j:], key=lambda row: -abs(row[j]))
        pivot = [x * one // (rows[j][j] or 1) for x in rows[j]]
        rows = [[x - row[j] * y // one for x, y in zip(row, pivot)] for row in rows]
        rows[j] = pivot
    drift = 2 * count * sum(map(abs, bump.values())) ** 2  # Of a row of J, across the box.
    for i, y in enumerate(row[count:] for row in rows):
        step = abs(sum(a * square[lag] for a, lag in zip(y, lags)))
        products = (sum(a * b for a, b in zip(y, column)) for column in zip(*jacobian))
        slack = sum(abs(p - one * (i == j)) for j, p in enumerate(products))
        slack += drift * sum(map(abs, y))
        require(step << 20 < one * (2**19 + 1) and 4 * slack < one, "Krawczyk's test fails")
    at_pi = sum(x * (-1) ** n for n, x in f.items()) + unit * math.comb(count - 1, order)
    require(abs(at_pi) > count, "the box does not rule out a further vanishing moment")
    return [count]


FACTORED = {"spectral": check_spectral, "coiflet": check_coiflet}


def check(document: dict[str, Any]) -> list[dict[str, str]]:
    """The claims, if they all hold."""
    require(document.get("claims"), "it makes no claims; `mwave prove --certificate` adds them")
    form = (
        ["factored"] if "factored" in document else ["filters", "dual"][: 1 + ("dual" in document)]
    )
    header = "format", "version", "name", "bands", "generators", "claims"
    data = fields(document, *header, *form)[len(header) :]
    bands, tower = integer(document["bands"], 2, 4096), Tower(document["generators"])
    if form == ["factored"]:
        method, counts = "factored", FACTORED[data[0]["kind"]](tower, data[0], bands)
    else:
        method, counts = "expanded", check_taps(tower, data, bands)
    names = ["orthogonality"] if len(counts) == 1 else ["biorthogonality", "perfect reconstruction"]
    values = dict.fromkeys([*names, "sums"], bands)
    values |= dict(zip(["vanishing moments", "dual vanishing moments"], counts))
    claims = [fields(claim, "name", "value", "method") for claim in document["claims"]]
    require([claim[0] for claim in claims] == list(values), f"it must claim {', '.join(values)}")
    for name, value, stated in claims:
        require(integer(value) == values[name], f"{name}: {values[name]}, not {value[:20]}")
        require(stated == method, f"{name}: the data are those of the {method} method")
    return [{"name": name, "value": value, "method": method} for name, value, _ in claims]


def verify(data: bytes) -> list[dict[str, str]]:
    """The claims of the certificate. Raises Unreadable or Rejected."""
    try:
        document = json.loads(data) if len(data) <= MAX_BYTES else None
    except (ValueError, RecursionError):
        raise Unreadable("it is not complete JSON; it may be cut short") from None
    if not isinstance(document, dict) or document.get("format") != "mwave-exact":
        raise Unreadable('it lacks "format": "mwave-exact", or is too large')
    if str(document.get("version")) != str(VERSION):
        raise Unreadable(f"it is not format version {VERSION}; a newer one needs a newer checker")
    try:
        return check(document)
    except (AttributeError, LookupError, TypeError, ValueError, RecursionError):
        raise Rejected("a part of it is missing or has the wrong shape") from None


def summary(claims: list[dict[str, str]]) -> str:
    said = [f"exactly {c['value']} " * ("moments" in c["name"]) + c["name"] for c in claims]
    return f"verified for {claims[0]['value']} bands: {', '.join(said)}"


def main(arguments: list[str]) -> int:
    try:
        if len(arguments) != 1:
            raise Unreadable("give one file: python -I -S checker.py FILE")
        with open(arguments[0], "rb") as stream:
            claims = verify(stream.read(MAX_BYTES + 1))
    except (OSError, Unreadable) as error:
        print(f"not a certificate: {error}", file=sys.stderr)
        return 2
    except Rejected as error:
        print(f"rejected: {error}")
        return 1
    print(summary(claims))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
