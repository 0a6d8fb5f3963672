"""Theorems for Coq. Those marked `coq_at_length` run only with `pytest -m coq_at_length`."""

import re
import shutil
import subprocess
from decimal import Context, Decimal
from fractions import Fraction

import pytest
import pywt
from hypothesis import given
from hypothesis import strategies as st
from registry_examples import FINITE

import mwave_exact as mw
from mwave_exact.formats.coq import by_fixed_point
from mwave_exact.formats.coq.balls import Ball
from mwave_exact.formats.coq.goal import Goal

DECIMAL = re.compile(r"-?\d+\.\d+(?=[;\]])")
# What the kernel says when a test that was promised to be true is false.
FALSE_TEST = re.compile(r'term\s+"eq_refl"\s+has\s+type\s+"true = true"')
AXIOMS_OF_THE_REALS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "FunctionalExtensionality.functional_extensionality_dep",
}
# One bank for each way to a theorem, with the lemma that shows that it went that way.
WAYS = {
    "heller:3,2": "expand_dual_banks",
    "bior4.4 --scaling-only --digits 5": "expand_dual_filters",
    "sym7 --digits 30": "flip_completes",
    "heller:3,5": "projectors_complete",
    "heller:3,7 --scaling-only": "scaling_exists",
}


@pytest.fixture
def export(mwave):
    def text(request):
        run = mwave("export", *str(request).split(), "--format", "coq")
        assert run.status == 0, run.err
        return run.out

    return text


@pytest.fixture
def coqc(tmp_path):
    """Compiles a text in an empty folder. Gives the exit status, and the output."""
    if shutil.which("coqc") is None:
        pytest.skip("coqc is not installed, so no theorem for Coq was checked")

    def compiled(text):
        (tmp_path / "bank.v").write_text(text, encoding="ascii")
        run = subprocess.run(["coqc", "bank.v"], cwd=tmp_path, capture_output=True, text=True)
        return run.returncode, run.stdout + run.stderr

    return compiled


def statement(text):
    """The tables, the theorem and its proof."""
    return text[text.index("Definition table_a") :]


def with_decimals_moved(text, step=1):
    """The file, then its theorem again for each decimal moved by 3 in its last place, up and down
    in turn. It compiles only if the theorem holds and the kernel rejects each of the others."""
    last, copies = statement(text), []
    for number, found in enumerate(list(DECIMAL.finditer(last))[::step]):
        value = Decimal(found[0])
        move = Decimal((-1) ** number * 3).scaleb(value.as_tuple().exponent)
        moved = f"{last[: found.start()]}{Context(300).add(value, move):f}{last[found.end() :]}"
        rejected = moved.replace("Qed.", "Fail Qed. Abort.")
        copies.append(f"Module Moved{number}.\n{rejected}End Moved{number}.\n")
    assert len(copies) >= 2
    return text + "".join(copies)


def with_one_more_moment(text):
    """It claims one more, in the theorem and in each step that leads there."""
    count = int(re.search(r"\(n < (\d+)\)%nat", statement(text))[1])
    before = r"\(n < |exact_[ad] (?:\d+ )?|scaling_filter \d+ \d+ |scaling_exists \d+ \d+ "
    return re.sub(rf"({before}){count}(?=\)%nat| _| a\.| guess)", rf"\g<1>{count + 1}", text)


@pytest.mark.parametrize(("request_", "lemma"), WAYS.items())
def test_coq_accepts_the_theorem_and_no_moved_decimal(request_, lemma, export, coqc):
    text = export(request_)
    assert f"({lemma} " in text[text.index("The data of this bank") :]
    step = 1 if request_ == "heller:3,2" else 7
    assert coqc(with_decimals_moved(text, step)) == (0, "")


@pytest.mark.parametrize("request_", ["heller:3,2", "sym7"])
def test_coq_rejects_one_more_moment(request_, export, coqc):
    status, said = coqc(with_one_more_moment(export(request_)))
    assert status == 1 and FALSE_TEST.search(said)


def test_the_decimals_are_the_taps(export):
    wavelet = pywt.Wavelet("db12")
    printed = [float(x) / 2**0.5 for x in DECIMAL.findall(statement(export("db12")))]
    assert printed == pytest.approx(wavelet.rec_lo + wavelet.rec_hi, abs=1e-14)
    assert DECIMAL.findall(statement(export("db2 --scaling-only --digits 3"))) == [
        *["0.683", "1.183", "0.317", "-0.183"]
    ]


@pytest.mark.parametrize("name", FINITE)
def test_each_finite_example_has_a_theorem_with_its_moments(name, export, mwave):
    bank = mw.load(name)
    if bank.dual.is_finite:
        text = export(name)
        assert f"(n < {bank.prove().vanishing_moments})%nat" in statement(text)
        assert not re.search(r"Admitted|admit|Axiom|Parameter|Abort|MWave", text)
    else:
        assert "only finite filters" in mwave("export", name, "--format", "coq").err


def test_a_file_holds_only_the_parts_of_the_library_that_it_needs(export):
    exact, digits = export("db2"), export("db12 --scaling-only")
    assert "Theorem adjoin_real" in exact and "Theorem adjoin_real" not in digits
    assert "Theorem fixed_point" in digits and "Theorem fixed_point" not in exact
    assert "Theorem flip_completes" not in digits


def test_the_extension_chooses_the_format(export, mwave, tmp_path):
    assert mwave("export", "db2", "-o", tmp_path / "x.v").status == 0
    assert (tmp_path / "x.v").read_text() == export("db2")


@pytest.mark.parametrize(
    ("name", "remedy"),
    [
        ("bior4.4.v", "bior4_4.v"),
        ("my bank-2.v", "my_bank_2.v"),
        ("97.v", "bank_97.v"),
        ("'a².v", "bank_'a_.v"),
        ("φ.V", "φ.v"),
    ],
)
def test_a_name_that_coqc_rejects_is_refused_first(mwave, tmp_path, name, remedy):
    refused = mwave("export", "no-such-bank", "-o", tmp_path / name)
    assert refused.status == 2 and f"name it {str(tmp_path / remedy)!r}" in refused.err
    assert not list(tmp_path.iterdir())
    assert mwave("export", "haar", "-o", tmp_path / remedy).status == 0
    assert mwave("export", "haar", "-o", tmp_path / name, "--format", "text").status == 0


@pytest.mark.usefixtures("coqc")
def test_coqc_takes_the_name_that_is_offered(mwave, tmp_path):
    offered = mwave("export", "haar", "-o", tmp_path / "9-7.é.v").err.split("'")[-2]
    assert mwave("export", "haar", "-o", offered).status == 0
    assert subprocess.run(["coqc", offered], capture_output=True).returncode == 0


def test_a_name_stays_in_its_comment(export, tmp_path):
    path = tmp_path / 'x*)"Axiom.txt'
    path.write_text("1 1\n1 -1\n")
    header = export(path).partition("(* All that")[0]
    assert header.count("*") == 2 and '"' not in header


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ("db2 --digits 0", "at least 1"),
        ("db2 --digits 201", "limited to 200"),
        ("db2 --normalize sqrtM", "with normalize M"),
        ("db2 --dtype float32", "leave out --dtype"),
        ("shannon:2", "only finite filters"),
        ("db2000", "taps in a row is limited to 512, got 4000; write a certificate"),
        ("db100", "blocks of M taps in Coq is limited to 64, got 100; write a certificate"),
        ("heller:16,10 --digits 200", "ask for 20 digits"),
        ("db64", "limited to about 5 minutes"),
        ("cosine:64,1", "limited to 4,096, got 8192; add --scaling-only"),
        ("heller:64,1", "field in Coq is limited to 64, got 128; add --scaling-only"),
    ],
)
def test_refusals(request_, message, mwave, tmp_path):
    run = mwave("export", *request_.split(), "-o", tmp_path / "x.v")
    assert run.status == 2 and message in run.err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("flags", [[], ["--scaling-only"]])
def test_a_bank_that_is_nearly_orthogonal_has_no_theorem(flags, mwave, tmp_path):
    tiny = Fraction(1, 10**40)
    mw.from_taps([[1, 1, tiny, -tiny], [1, -1, 0, 0]], 2).save(tmp_path / "near.json")
    run = mwave("export", tmp_path / "near.json", "--format", "coq", *flags)
    assert run.status == 2 and "only a bank whose claims hold" in run.err


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("start", [-2, 0, 4])
def test_any_two_band_wavelet_is_a_flip_on_the_common_range(sign, start):
    scaling, wavelet = mw.load("db2").filters
    moved = mw.Filter([sign * x for x in wavelet], start)
    goal = Goal(mw.from_taps([scaling, moved], 2)._core, 20, scaling_only=False)
    assert by_fixed_point.applies(goal)
    assert by_fixed_point.route(goal, 2).moments == [(2, 1)]


@given(*[st.integers(-999, 999), st.integers(0, 99), st.fractions(-1, 1)] * 2)
def test_balls_hold_their_results(m, r, along_r, n, s, along_s):
    def holds(ball, value):
        return abs(16 * value - ball.centre) <= ball.radius

    a, x = Ball(m, r, 4), (m + along_r * r) / 16
    b, y = Ball(n, s, 4), (n + along_s * s) / 16
    assert holds(a - b, x - y) and holds(a * b, x * y) and holds(a.over(7), x / 7)
    assert a.sign <= 0 or holds(a.inverse(), 1 / x)


@pytest.mark.coq_at_length
@pytest.mark.parametrize(
    "request_",
    [
        *["heller:3,2", "heller:4,3", "db4", "bior4.4", "coif2", "cosine:4,1", "spline:3,2"],
        *["db20", "sym8", "coif5", "heller:3,12", "haar", "heller:4,5,haar=hadamard"],
        *["db8 --digits 1", "db3 --digits 200", "heller:2,7,haar=hadamard"],
        *["cosine:67,1 --scaling-only", "cosine:2,5"],
    ],
)
def test_named_banks_rest_only_on_the_axioms_of_the_reals(request_, export, coqc):
    status, said = coqc(export(request_) + "Print Assumptions bank.\n")
    assert status == 0, said
    heading, *axioms = re.findall(r"^\S+", said, re.M)
    assert heading == "Axioms:" and set(axioms) <= AXIOMS_OF_THE_REALS


@pytest.mark.coq_at_length
@pytest.mark.parametrize("request_", [*list(WAYS)[1:], "coif5"])
def test_coq_rejects_one_more_moment_on_every_way(request_, export, coqc):
    status, said = coqc(with_one_more_moment(export(request_)))
    assert status == 1 and FALSE_TEST.search(said)


@pytest.mark.coq_at_length
@pytest.mark.parametrize("request_", ["bior4.4", "sym7", "heller:3,7 --scaling-only"])
def test_coq_rejects_every_moved_decimal(request_, export, coqc):
    assert coqc(with_decimals_moved(export(request_))) == (0, "")


@pytest.mark.coq_at_length
@pytest.mark.parametrize(
    "commands",
    [
        ["design cosine --bands 4 --length 16"],
        ["design linear-phase --bands 4 --length 16"],
        ["design orthogonal --bands 3 --length 18 --moments 2"],
        ["design orthogonal --bands 2 --length 24 --moments 3"],
        ["export coif3 --digits 6 --scaling-only -o table.csv", "repair table.csv --moments 3"],
        ["export heller:3,4 --digits 6 -o table.csv", "repair table.csv --moments 4"],
    ],
    ids=" then ".join,
)
def test_designed_and_repaired_banks(commands, mwave, export, coqc, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for command in [*commands[:-1], commands[-1] + " -o made.json"]:
        assert mwave(*command.split()).status == 0
    assert coqc(export("made.json")) == (0, "")
