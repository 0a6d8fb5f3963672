"""Every guard of the checker has a file that makes it, and no earlier guard, fire."""

import ast
import json
import math
import traceback
from fractions import Fraction
from pathlib import Path

import pytest
from documents import bare, box_certificate, certificate, export, generator, judge, listed, number

import mwave_exact as mw
from mwave_exact import checker

REFUSALS = ("Rejected", "Unreadable", "UnreadableTable", "TooCostly", "unreadable")
HAAR = [[1, 1], [1, -1]]
SQRT_2 = generator([-2, 0, 1], 23, 4)
GONE = object()


def edited(document, path, value):
    """The document with the value at a path such as "filters/0/start" replaced, or removed."""
    *parents, last = [int(key) if key.isdigit() else key for key in path.split("/")]
    record = document
    for key in parents:
        record = record[key]
    if value is GONE:
        del record[last]
    else:
        record[last] = value(record[last]) if callable(value) else value
    return document


def plus(amount):
    return lambda text: str(int(text) + amount)


def haar(path, value):
    return lambda: [edited(listed(HAAR), path, value)]


def with_generators(*generators):
    return lambda: [listed(HAAR, generators)]


def with_tap(tap):
    return lambda: [listed([[tap, 1], [1, -1]], [SQRT_2, SQRT_2])]


def factored(name, path, value):
    return lambda: [edited(certificate(name, "factored"), path, value)]


def table(path, value):
    return lambda: [certificate("db2"), edited(export("db2", "--digits", 5), path, value)]


def integers(path, value):
    return lambda: [certificate("db2"), edited(export("db2", "--dtype", "int16"), path, value)]


def coarse_coiflet(bits):
    document = certificate("coif1", "factored")
    record = document["factored"]
    step = 2 ** (int(record["bits"]) - bits)
    record.update(bits=str(bits), centre=[str(round(int(x) / step)) for x in record["centre"]])
    return [document]


def boxed(path, value):
    return lambda: [edited(box_certificate(), path, value)]


def negated(texts):
    return [str(-int(text)) for text in texts]


def box_around(taps, moments, bits=60):
    """Four taps of two bands, with the last coefficient of Q fixed and the others unknown."""
    q = [taps[0], taps[1] - taps[0], taps[3]]
    document = box_certificate()
    centre = [str(math.floor(x * 2**bits + Fraction(1, 2))) for x in q]
    unknowns = ["0", "2"] if taps[3] == 0 else ["0", "1"]
    document["factored"].update(
        moments=str(moments), centre=centre, unknowns=unknowns, bits=str(bits)
    )
    return document


def repeated_root():
    document = certificate("db6", "factored")
    roots = document["factored"]["roots"]
    roots[2] = roots[1]
    return [document]


def wide_rows():
    """Each tap is another monomial, so the integer filters of the row are many and long."""
    count = 15
    taps = [
        {"*".join(f"t{k}" for k in range(count) if n >> k & 1): "1"} for n in range(1, 2**count)
    ]
    return [listed([taps, [1]], [SQRT_2] * count)]


def tall_tower(height):
    """t0^2 = 4 and t_k^2 = 2 + t_(k-1), so that every generator is 2."""
    below = [generator([{"1": "-2", f"t{k}": "-1"}, 0, 1], 2 << 8, 8) for k in range(height - 1)]
    return [generator([-4, 0, 1], 2 << 8, 8), *below]


def tie_rounded_to_odd():
    rounded = export("bior2.2", "--digits", 1)  # Tap 2 of the dual scaling filter is 3/2.
    return [certificate("bior2.2"), edited(rounded, "dual/0/taps/2", "1")]


CASES = [
    # Step 1
    ("gives the key 'version' twice", lambda: [b'{"version": 1, "version": 1}']),
    ("a file is larger than", lambda: [bytes(checker.MAX_BYTES + 1)]),
    ("not complete JSON", lambda: [b'{"format": ']),
    ('lacks "format"', haar("format", "other")),
    ("not format version 1 or 2", haar("version", 3)),
    ("makes no claims", haar("claims", [])),
    ("expected an object with the fields", haar("remark", "")),
    ("the rows must be a list", haar("filters", {})),
    ("an integer written as a string", haar("bands", 2)),
    ("a number has 1,000,101 digits", haar("bands", "1" * (checker.MAX_DIGITS + 1))),
    ("bands must be from 2 to", haar("bands", "1")),
    ("a denominator must be positive", with_tap({"1": "-1/-1"})),
    ("must map monomials to rationals", haar("filters/0/taps/0", "1")),
    ("lists one monomial twice", with_tap({"t0*t1": "1", "t1*t0": "-1/2"})),
    ("'t2' is not a generator defined", with_tap({"t2": "1"})),
    ("a monomial repeats t0", with_tap({"t0*t0": "1/2"})),
    # Step 2
    ("seconds of work", factored("coif1", "factored/centre", ["0"] * 2000)),
    ("gigabytes of memory", wide_rows),
    ("257 generators", with_generators(*[SQRT_2] * 257)),
    ("the degree of t14 may be over", with_generators(*tall_tower(15))),
    # Step 4
    ("degree 2 or more", with_generators(generator([-1, 1], 16, 4))),
    ("integer coefficients", with_generators(generator([{"1": "-1/2"}, 0, 1], 11, 4))),
    ("must be monic", with_generators(generator([-1, 0, 2], 11, 4))),
    ("lies beyond every root", with_generators(generator([-2, 0, 1], 10**9, 4))),
    ("t0 does not isolate a root", with_generators(generator([-2, 0, 1], 24, 4))),
    # Steps 6 and 7
    ("2 bands need 2 rows, not 1", haar("filters/1", GONE)),
    ("a row has no taps", haar("filters/1/taps", [])),
    ("rows 1 and 1 fail orthogonality at shift 0", lambda: [listed([[1, 1], [3, -3]])]),
    ("rows 0 and 1 fail orthogonality at shift 0", lambda: [listed([[1, 1], [1, 1]])]),
    ("rows 0 and 1 fail orthogonality at shift 2", lambda: [listed([[1, 1], [0, 0, 1, 1]])]),
    ("row 0 does not sum to 2", lambda: [listed([[-1, -1], [1, -1]])]),
    # Steps 8 to 10
    ("the kind must be one of", factored("db4", "factored/kind", "other")),
    ("positive coefficients", factored("db4", "factored/remainder/1", "-2")),
    ("a sign must be I or O", factored("db4", "factored/roots/0/sign", "+")),
    ("a centre needs", factored("db4", "factored/roots/1/im", "-1")),
    ("fails the M-band identity", factored("db4", "factored/remainder/1", "3")),
    ("not as many as the roots", factored("db4", "factored/roots/0", GONE)),
    ("not next to a root", factored("db4", "factored/roots/0/re", plus(1))),
    ("two centres overlap", repeated_root),
    ("H0 must be one of", factored("db4", "factored/haar", "fourier")),
    ("power of two", factored("heller:3,2", "factored/haar", "hadamard")),
    ("H0 is not 2 by 2", factored("db4", "factored/haar/1", GONE)),
    ("not all ones", factored("db4", "factored/haar/0", [number(-1), number(-1)])),
    ("rows 0 and 1 fail", factored("db4", "factored/haar/1", [number(1), number(1)])),
    # Steps 13 and 14
    ("a coiflet has two bands", factored("coif1", "bands", "3")),
    ("2K unknowns", factored("coif1", "factored/centre/0", GONE)),
    ("no solution in the box", factored("coif1", "factored/centre/0", plus(10**6))),
    ("too wide for Krawczyk's test", lambda: coarse_coiflet(2)),
    ("not next to a solution", factored("coif1", "factored/centre/0", plus(1))),
    # Step 17
    ("one unknown for each shift", boxed("factored/unknowns/0", GONE)),
    ("the filter in the box does not sum to M", boxed("factored/centre", negated)),
    ("an end tap of 0", lambda: [box_around([1, 1, 0, 0], 1)]),
    ("a further factor of B", lambda: [box_around(mw.load("db2").scaling.taps, 1)]),
    # Steps 18 to 20
    ("the kind must be one of spectral, coiflet", factored("cosine:4,1", "version", 1)),
    ("needs M angles", factored("cosine:4,1", "factored/angles/0", GONE)),
    ("the parity of the type", factored("cosine:4,1", "factored/angles/0", plus(1))),
    ("must have integer coefficients", factored("cosine:4,1", "factored/divisor", {"1": "1/2"})),
    ("the divisor is zero", factored("cosine:4,1", "factored/divisor", {})),
    ("no root of Chebyshev's", factored("cosine:4,1", "factored/divisor", number(2))),
    ("no root of Chebyshev's", factored("cosine:4,1", "factored/cosine", number(2))),
    ("not that of pi/2M", factored("cosine:4,1", "factored/cosine", {"t0": "-1"})),
    ("need the same angle", factored("cosine:4,1", "factored/angles/0", plus(2))),
    ("fails at residue 1", factored("cosine:4,1", "factored/prototype/1/x", number(2))),
    ("does not sum to 1", factored("cosine:2,1", "factored/angles", ["1", "1"])),
    # Step 21
    ("it must claim", haar("claims/1", GONE)),
    ("vanishing moments: 1, not 2", haar("claims/2/value", "2")),
    ("those of the expanded method", haar("claims/0/method", "factored")),
    # Step 22
    ("fields of a finite bank's JSON export", table("digits", GONE)),
    ("normalize must be one of", table("normalize", "2")),
    ("needs its digits", table("digits", 0)),
    ("each row needs an integer start", table("filters/0/start", "0")),
    ("not a decimal written as a string", table("filters/0/taps/0", 0.68301)),
    ("not for 2 bands", table("bands", 3)),
    ("only one of the two files has dual", table("dual", [])),
    ("all 2 rows, or row 0 alone", table("filters", lambda rows: rows * 2)),
    ("4 taps from index 0, and the table has 4 from 2", table("filters/0/start", 2)),
    ("is not a 5-digit decimal", table("filters/0/taps/0", "0.683013")),
    ("is not a 5-digit decimal", table("filters/0/taps/0", "0.68301000")),
    ("tap 3 of row 1 in the table is not the bank's", table("filters/1/taps/3", "-0.68302")),
    ("needs fraction_bits", integers("fraction_bits", 65)),
    ("is not a 16-bit number with 14 fraction bits", integers("filters/0/taps/0", 32768)),
    ("needs one bound, its reconstruction_error", integers("reconstruction_error", None)),
    ("needs one bound, its reconstruction_error", integers("orthogonality_error", "0")),
    ("reconstruction error is larger", integers("reconstruction_error", "1e-9")),
    ("does not round a tie to even", tie_rounded_to_odd),
]


def refusal(files):
    with pytest.raises((checker.Rejected, checker.Unreadable)) as caught:
        judge(*files())
    return caught.value


def further_moment():
    """No coiflet has one, so no file gets this far: the box is moved after Krawczyk's test."""
    record = certificate("coif1", "factored")["factored"]
    bank = checker.ProvedCoiflet(record, 2, checker.Tower([], checker.Budget(0)))
    bank.centre = [0, 1 << bank.grid_bits]
    with pytest.raises(checker.Rejected, match="a further vanishing moment") as caught:
        bank.check_no_further_moment()
    return caught.value


def guard_lines():
    """The line of each `require(...)`, and of each `raise` of a refusal outside `require`."""
    tree = ast.parse(Path(checker.__file__).read_text())
    tree.body = [node for node in tree.body if getattr(node, "name", "") != "require"]
    calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call)]
    return {call.lineno for call in calls if getattr(call.func, "id", "") in ("require", *REFUSALS)}


def line_that_raised(error):
    frames = traceback.extract_tb(error.__traceback__)
    return [frame.lineno for frame in frames if frame.name != "require"][-1]


@pytest.mark.parametrize(("reason", "files"), CASES, ids=[reason for reason, _ in CASES])
def test_the_guard_fires(reason, files):
    assert reason in str(refusal(files))


def test_every_guard_has_a_case():
    errors = [refusal(files) for _, files in CASES] + [further_moment()]
    assert {line_that_raised(error) for error in errors} == guard_lines()


def test_the_files_that_the_cases_spoil_are_sound():
    assert judge(listed(HAAR, [SQRT_2, *tall_tower(1)])).claims
    assert judge(listed([[{"t0*t1": "1/2"}, 1], [1, -1]], [SQRT_2, SQRT_2])).claims
    assert judge(*coarse_coiflet(20)).claims
    assert judge(certificate("db2"), export("db2", "--digits", 5)).digits.taps == 8
    assert judge(certificate("bior2.2"), export("bior2.2", "--digits", 1)).digits


def test_an_interval_with_three_roots_is_not_isolating():
    small = generator([1, -64, 1], 1, 6)  # About 1/64.
    cubic = generator([0, {"t0": "-1"}, 0, 1], 0, 0)  # It changes sign across [-1/2, 1/2].
    with pytest.raises(checker.Rejected, match="t1 does not isolate a root"):
        judge(listed(HAAR, [small, cubic]))


def false_by_large_exponents():
    """[[1, 1], [3, -3]], where squaring a monomial brings in a power of t0 above 2^20."""

    def one(degree, multiplier):
        """The root 1 of x^(degree-1) (x - multiplier)."""
        return generator([0] * (degree - 1) + [{multiplier: "-1"}, 1], 1 << 64, 64)

    tower = [one(33, "1"), generator([-1, 0, 1], -16, 4), one(33, "t0^32"), one(2, "t2^32")]
    tower += [one(6, "t3")] * 205
    minus_one = "*".join(["t1", *(f"t{k}^5" for k in range(4, len(tower)))])
    wavelet = [{"1": "1", minus_one: "-2"}, {"1": "-1", minus_one: "2"}]
    return listed([[1, 1], wavelet], tower)


def in_a_tall_tower():
    return listed([[{"t19": "1/2"}, 1], [1, -1]], tall_tower(20))


def large_coiflet():
    document = edited(certificate("coif1", "factored"), "factored/centre", ["0"] * 200)
    return edited(document, "factored/bits", "10000")


@pytest.mark.parametrize("document", [false_by_large_exponents, in_a_tall_tower, large_coiflet])
def test_files_that_release_1_accepted_or_never_finished(document, tmp_path, mwave):
    path = tmp_path / "certificate.json"
    path.write_text(json.dumps(document()))
    ours, theirs = mwave("verify", path), bare(path)
    assert (ours.status, theirs.returncode) == (2, 2)
    assert "too costly" in ours.err and "too costly" in theirs.stderr


def test_long_division_pays_for_the_powers_that_it_passes():
    degree = 1024
    root = generator([-2, *[0] * (degree - 1), 1], round(2 ** (1 / degree + 40)), 40)
    budget = checker.Budget(0)
    tower = checker.Tower([root], budget)
    before = budget.spent
    assert tower.reduce({(degree,): 1}) == {(0,): 2}
    assert budget.spent - before > degree * checker.OBJECT_OVERHEAD


def test_tables_of_numbers_share_one_limit_on_memory():
    budget = checker.Budget(10**6)
    budget.store(1, checker.MAX_STORED_BITS // 2)
    with pytest.raises(checker.TooCostly, match="memory"):
        budget.store(1, checker.MAX_STORED_BITS // 2)


def test_running_out_of_memory_is_no_rejection(monkeypatch):
    def exhausted(*files):
        raise MemoryError

    monkeypatch.setattr(checker, "judge", exhausted)
    assert checker.main([__file__]) == 2


def test_a_repeated_key_is_not_a_certificate(tmp_path, mwave):
    path = tmp_path / "certificate.json"
    path.write_text(json.dumps(listed(HAAR)).replace('"bands"', '"bands": "3", "bands"'))
    assert (mwave("verify", path).status, bare(path).returncode) == (2, 2)
