"""The proof and the certificate of a cosine-modulated bank, on its prototype alone."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from documents import certificate, export, judge
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

import mwave_exact as mw
from mwave_exact import checker
from mwave_exact.algebra.fields import field
from mwave_exact.api.filter_bank import core_of
from mwave_exact.families.modulated import witness
from mwave_exact.families.modulated.cosine import CosineBank
from mwave_exact.formats.saved import writing

NAMES = [
    *[
        "cosine:2,1",
        "cosine:2,1,type=2",
        "cosine:5,1,type=2",
        "cosine:3,2",
        "cosine:2,3,solution=3",
    ],
    *["cosine:5,1,angles=_-3pi/10", "cosine:6,1,type=2,angles=pi/5_0:pi/3"],
]
SAMPLES = Path(__file__).parents[1] / "samples" / "v2"


@pytest.mark.parametrize("name", NAMES)
def test_the_prototype_proves_what_the_taps_do(name, tmp_path):
    bank, document = mw.load(name), certificate(name, "factored")
    factored, expanded = bank.prove("factored"), bank.prove("expanded")
    assert factored and expanded and factored.vanishing_moments == expanded.vanishing_moments
    digits = judge(document, export(name, "--digits", 30)).digits
    assert (document["version"], digits.near_zeros, digits.near_ties) == (2, 0, 0)
    (tmp_path / "bank.json").write_text(json.dumps(document))
    assert mw.load(tmp_path / "bank.json") == bank
    assert mw.load(tmp_path / "bank.json").name == bank.name


@given(st.integers(2, 7), st.integers(1, 2), st.data())
def test_prover_and_checker_agree_with_the_taps_on_spoilt_prototypes(bands, kind, data):
    tangents = st.lists(st.fractions(-3, 3, max_denominator=3), max_size=2)
    count = (bands - kind + 1) // 2
    core = mw.cosine(bands, type=kind, tangents=[data.draw(tangents) for _ in range(count)])._core
    claims = json.loads(writing.certificate(core, mw.FilterBank(core).prove("factored")))["claims"]
    taps = list(core.taps)
    place = data.draw(st.sampled_from([n for n, tap in enumerate(taps) if tap.x or tap.y]))
    taps[place] = taps[place]._replace(x=taps[place].x + data.draw(st.integers(-2, 2)))
    spoilt = mw.FilterBank(CosineBank("spoilt", core.layout, taps))
    is_sound = bool(mw.from_taps(spoilt.filters, bands).prove()) and sum(spoilt.scaling) == bands
    assert bool(spoilt.prove("factored")) == is_sound
    try:
        accepted = bool(judge(writing.document(spoilt._core, "factored") | {"claims": claims}))
    except checker.Rejected:
        accepted = False
    assert accepted == is_sound


def test_a_large_bank_has_a_small_certificate():
    document = certificate("cosine:64,1")
    assert len(json.dumps(document)) < 10_000 and judge(document)


def negated(number):
    return {monomial: str(-Fraction(c)) for monomial, c in number.items()}


def test_a_solved_design_is_short_over_its_divisor(tmp_path):
    document = certificate("cosine:2,5")
    assert "divisor" in document["factored"] and len(json.dumps(document)) < 100_000
    table = export("cosine:2,5", "--digits", 40)
    assert judge(document, table).digits.taps == 40
    (tmp_path / "bank.json").write_text(json.dumps(document))
    assert mw.load(tmp_path / "bank.json").name == "cosine:2,5,solution=1"
    with pytest.raises(checker.Rejected, match="in the table"):
        judge(document, export("cosine:2,5,solution=2", "--digits", 40))


@pytest.mark.parametrize("other", ["0", "pi/256"])
def test_given_angles_bring_no_divisor(other):
    name = "cosine:64,1,angles=pi/256" + f"_{other}" * 31
    assert "divisor" not in certificate(name, "factored")["factored"]


def test_many_short_values_outweigh_one_long_one():
    taps = core_of(mw.load("cosine:2,4")).witness().taps
    longest = max((tap.x for tap in taps), key=field.height_bits)
    assert witness._shortening_factor([longest]) != 1
    assert witness._shortening_factor([longest, *[fmpq(1, 3)] * 200]) == 1


@pytest.mark.parametrize("name", ["cosine:4,1", "cosine:2,4"])
def test_a_file_with_another_cosine_does_not_load(name, tmp_path):
    document = certificate(name, "factored")
    document["factored"]["cosine"] = negated(document["factored"]["cosine"])
    (tmp_path / "bank.json").write_text(json.dumps(document))
    with pytest.raises(mw.InputError, match="the cosine of a prototype must be 2 cos"):
        mw.load(tmp_path / "bank.json")


def test_the_sign_of_the_divisor_counts(tmp_path):
    document, path = certificate("cosine:2,4", "factored"), tmp_path / "bank.json"
    record = document["factored"]

    def is_accepted():
        path.write_text(json.dumps(document))
        try:
            judge(document)
        except checker.Rejected:
            with pytest.raises(mw.InputError):
                mw.load(path)
            return False
        return mw.load(path) == mw.load("cosine:2,4")

    assert is_accepted()
    record["divisor"] = negated(record["divisor"])
    assert not is_accepted()  # The cosine is negative.
    record["cosine"] = negated(record["cosine"])
    assert not is_accepted()  # Row 0 sums to -2.
    record["prototype"] = [{k: negated(v) for k, v in tap.items()} for tap in record["prototype"]]
    assert is_accepted()
    record["divisor"] = {}
    assert not is_accepted()


def test_a_changed_digit_is_rejected():
    table = export("cosine:3,2", "--digits", 20)
    table["filters"][2]["taps"][3] = table["filters"][1]["taps"][3]
    with pytest.raises(checker.Rejected, match="tap 3 of row 2"):
        judge(certificate("cosine:3,2", "factored"), table)


@pytest.mark.parametrize(("kind", "moments"), [("box", 2), ("modulated", 1), ("divided", 4)])
def test_the_samples_of_version_2_open_and_verify(kind, moments, mwave):
    bank, proved = mw.load(SAMPLES / f"{kind}.json"), SAMPLES / f"{kind}-certificate.json"
    assert bank.prove().vanishing_moments == moments and mw.load(proved) == bank
    table = json.loads(mwave("export", SAMPLES / f"{kind}.json", "--json").out)
    assert judge(proved.read_bytes(), table).digits.taps
