"""`verify --table`: an export passes against its certificate, and nothing else does."""

import copy
import json
import subprocess
import sys
from decimal import Context, Decimal

import numpy
import pytest
from documents import bare, certificate, export, judge
from registry_examples import FINITE

from mwave_exact import checker

LARGE = ["db100", "heller:3,40", "heller:32,4"]


def places(table):
    for side in ("filters", "dual"):
        for row, record in enumerate(table.get(side, [])):
            yield from ((side, row, k) for k in range(len(record["taps"])))


def neighbour(text, table, upwards):
    """The number one unit in the last place away."""
    if "dtype" in table:
        value = numpy.dtype(table["dtype"]).type(text)
        return repr(float(numpy.nextafter(value, type(value)("inf" if upwards else "-inf"))))
    if text == "0":
        return f"{'' if upwards else '-'}1e-{table['digits']}"
    context = Context(prec=table["digits"])
    moved = context.next_plus(Decimal(text)) if upwards else context.next_minus(Decimal(text))
    return f"{moved:e}"


def is_rejected(proof, table):
    try:
        judge(proof, table)
    except checker.Rejected as error:
        assert "in the table" in str(error) or "the table has" in str(error)
        return True
    return False


class RememberedBank:
    """A proved bank that encloses its taps once, so that every entry of a table can be spoilt."""

    def __init__(self, proof):
        self.bank = checker.prove_bank(proof, int(proof["bands"]), checker.Budget(10**7))
        self.known = {}

    def __getattr__(self, name):
        return getattr(self.bank, name)

    def enclose(self, bits, rows):
        if (bits, rows) not in self.known:
            self.known[bits, rows] = self.bank.enclose(bits, rows)
        return self.known[bits, rows]


def spoilt(table, place, upwards):
    table = copy.deepcopy(table)
    side, row, k = place
    taps = table[side][row]["taps"]
    taps[k] = neighbour(taps[k], table, upwards)
    return table


@pytest.mark.parametrize("name", FINITE + LARGE)
def test_the_export_passes_and_one_unit_fails(name):
    proof, table = certificate(name), export(name, "--digits", 100)
    everywhere = list(places(table))
    assert judge(proof, table).digits.taps == len(everywhere)
    for place, upwards in ((everywhere[0], True), (everywhere[-1], False)):
        assert is_rejected(proof, spoilt(table, place, upwards)), place


@pytest.mark.parametrize("name", FINITE + LARGE)
def test_one_unit_fails_in_every_place(name):
    """Each spoilt entry is judged by itself, against balls that were computed once."""
    table = export(name, "--digits", 100)
    bank, budget = RememberedBank(certificate(name)), checker.Budget(10**7)
    check = checker.DigitCheck(checker.PrintedTable(json.dumps(table).encode()), bank, budget)
    balls = max(bank.known.items())[1]
    for side, row, k in places(table):
        place = checker.Place(int(side == "dual"), row, k)
        for upwards in (True, False):
            text = neighbour(table[side][row]["taps"][k], table, upwards)
            interval = checker.interval_of_entry(text, check.table.form, budget)
            with pytest.raises(checker.Rejected, match="is not the bank's tap"):
                check.settle(checker.PrintedTap(place, "", *interval), balls[place.side][row][k])


@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("db4", "sym4"),
        ("db100", "heller:2,100,phase=max"),
        ("db100", "heller:2,100,phase=" + "I" * 49 + "O"),
        ("db20", "heller:2,20,haar=hadamard"),
        ("heller:3,2", "heller:3,2,haar=helmert"),
        ("heller:3,40", "heller:3,40,phase=max"),
        ("heller:3,40", "heller:3,40,haar=helmert"),
        ("heller:32,4", "heller:32,4,phase=IO"),
        ("heller:32,4", "heller:32,4,haar=hadamard"),
        ("coif2", "db6"),
        ("bior2.2", "rbio2.2"),
    ],
)
def test_another_phase_or_h0_fails(name, other):
    table = export(other, "--digits", 30)
    assert judge(certificate(other), table).digits and is_rejected(certificate(name), table)


@pytest.mark.parametrize("normalize", ["M", "sqrtM", "1"])
@pytest.mark.parametrize(
    "rounding",
    [("--digits", 1), ("--digits", 17), *(("--dtype", f"float{n}") for n in (16, 32, 64))],
)
@pytest.mark.parametrize("name", ["db20", "heller:4,7", "coif3", "bior4.4", "spline:3,2"])
def test_every_rounding_and_normalization(name, rounding, normalize):
    proof, flags = certificate(name), (*rounding, "--normalize", normalize)
    table, alone = export(name, *flags), export(name, *flags, "--scaling-only")
    assert not judge(proof, table).digits.is_scaling_only
    assert "the scaling filter's own" in judge(proof, alone).text()
    assert is_rejected(proof, spoilt(alone, ("filters", 0, 2), True))
    assert is_rejected(proof, table | {"normalize": "1" if normalize != "1" else "M"})


def test_the_verdict_says_what_became_of_a_printed_zero():
    table = export("heller:3,2", "--digits", 20)
    assert table["filters"][2]["taps"][3:] == ["0"] * 3
    assert "only" not in judge(certificate("heller:3,2", "expanded"), table).text()
    text = judge(certificate("heller:3,2", "factored"), table).text()
    assert "verified 15 of 18" in text and "3 printed as 0: shown only to be below 1e-" in text


def test_the_verdict_says_what_became_of_a_tie():
    table = export("heller:4,1,haar=hadamard", "--digits", 1, "--normalize", 1)
    assert table["filters"][0]["taps"] == ["0.2"] * 4
    assert "only" not in judge(certificate("heller:4,1,haar=hadamard", "expanded"), table).text()
    text = judge(certificate("heller:4,1,haar=hadamard", "factored"), table).text()
    assert "verified 0 of 16" in text and "16 rounded as ties: shown only" in text


def test_both_commands_say_whether_digits_were_checked(tmp_path, mwave):
    proof, table = tmp_path / "proof.json", tmp_path / "table.json"
    proof.write_text(json.dumps(certificate("db8")))
    table.write_text(json.dumps(export("db8", "--digits", 40)))
    assert "no digits were checked" in bare(proof).stdout == mwave("verify", proof).out
    assert json.loads(mwave("verify", proof, "--json").out)["digits"] is None

    ours, theirs = mwave("verify", proof, "--table", table), bare(proof, table)
    assert (ours.status, theirs.returncode) == (0, 0)
    assert "verified 32 printed taps" in ours.out == theirs.stdout
    assert (
        json.loads(mwave("verify", proof, "--table", table, "--json").out)["digits"]["taps"] == 32
    )

    table.write_text(json.dumps(export("sym8", "--digits", 40)))
    assert (mwave("verify", proof, "--table", table).status, bare(proof, table).returncode) == (
        1,
        1,
    )
    assert (mwave("verify", proof, "--table", proof).status, bare(proof, proof).returncode) == (
        2,
        2,
    )


PLANTING = """
import sys
from mwave_exact.algebra.precision import working_precision
from mwave_exact.banks import completion, haar
from mwave_exact.banks.filter import Filter
from mwave_exact.cli.main import main
from mwave_exact.families.orthogonal import coiflet, spectral

def plant(owner, name, spoil):
    sound = getattr(owner, name)
    setattr(owner, name, lambda *arguments: spoil(sound, *arguments))

def cut(balls, bits):
    with working_precision(bits):
        return [(+ball.mid()).mid() for ball in balls]

plant({bug})
sys.exit(main(sys.argv[1:]))
"""
BUGS = {
    "the sign of w": (
        "db10",
        "spectral.Spectrum, 'slopes', lambda f, *a: [-w for w in f(*a)]",
    ),
    "the phase letters reversed": (
        "heller:2,10,phase=IIOIO",
        "spectral.Spectrum, 'slopes', lambda f, self, pattern, bits: f(self, pattern[::-1], bits)",
    ),
    "the mirror image not reversed": (
        "heller:2,10,phase=max",
        "spectral, 'scaling_taps', lambda f, m, n, pattern: f(m, n, spectral.mirrored(pattern))",
    ),
    "the rows of H0 reordered": (
        "heller:4,7",
        "haar, 'matrix', lambda f, *a: (f(*a)[0], *f(*a)[:0:-1])",
    ),
    "the two-band flip negated": (
        "db10",
        "completion, 'wavelet_rows', lambda f, *a: [[-x for x in row] for row in f(*a)]",
    ),
    "a coiflet's first index": (
        "coif4",
        "coiflet.CoifletBank, '_scaling', lambda f, self: Filter(f(self), f(self).start + 2)",
    ),
    "roots cut to 200 bits": (
        "db10",
        "spectral.Spectrum, 'roots', lambda f, *a: cut(f(*a), 200)",
    ),
    "the DCT's columns reversed above 16 bands": (
        "heller:17,2",
        "haar, '_dct_row', lambda f, s, bands: f(s, bands)[:: -1 if bands > 16 else 1]",
    ),
}


@pytest.mark.parametrize(("name", "bug"), BUGS.values(), ids=BUGS)
def test_a_bug_planted_in_the_library_is_caught(name, bug, tmp_path, mwave):
    proof, table = tmp_path / "proof.json", tmp_path / "table.json"
    proof.write_text(json.dumps(certificate(name)))
    arguments = ["export", name, "--format", "json", "--digits", "100", "-o", str(table)]
    subprocess.run([sys.executable, "-c", PLANTING.format(bug=bug), *arguments], check=True)
    run = mwave("verify", proof, "--table", table)
    assert run.status == 1 and "the table" in run.out
    assert mwave(*arguments).status == 0 == mwave("verify", proof, "--table", table).status
