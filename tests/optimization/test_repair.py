"""`repair`, and the boxes that hold its results."""

import json
import pickle
import re
import shutil
import subprocess

import mpmath
import numpy as np
import pytest
import pywt
from documents import judge

import mwave_exact as mw
from mwave_exact import checker
from mwave_exact.auditing import named


def noisy(name, size, rows=None):
    taps = mw.load(name).to_numpy(normalize="sqrtM")[:rows]
    return taps + size * np.random.default_rng(1).standard_normal(taps.shape)


def stated_distance(bank):
    return float(bank.notes[0].split()[6])


@pytest.mark.parametrize(
    ("name", "size", "rows", "moments"),
    [
        ("db4", 1e-9, 1, 4),
        ("sym8", 1e-3, 1, 8),
        ("coif2", 1e-6, 2, 4),
        ("heller:4,3", 1e-7, 4, 3),
        ("heller:3,2", 1e-4, 3, 2),
        ("cosine:4,1", 1e-6, 1, 1),
        ("cosine:4,1", 1e-6, 4, 1),
        ("cosine:3,2", 1e-8, 3, 2),
    ],
)
def test_noise_is_removed_and_the_moments_kept(name, size, rows, moments, monkeypatch):
    monkeypatch.setattr(named, "banks_like", lambda *_: [])  # As if the banks had no names.
    table = noisy(name, size, rows)
    bank = mw.repair(table)
    proof = bank.prove()
    assert proof and proof.vanishing_moments == moments
    distance = np.linalg.norm(bank.to_numpy(normalize="sqrtM")[:rows] - table)
    assert stated_distance(bank) == pytest.approx(distance, rel=1e-4)
    # It is no further than the bank that the noise was added to, but for the rounding of factors.
    assert distance < 1.1 * np.linalg.norm(table - noisy(name, 0, rows))


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("heller:4,2", 4),
        ("heller:4,3,phase=max,haar=hadamard", 4),
        ("cosine:4,1", 4),
        ("cosine:5,1,type=2", 1),
        ("coif2", 2),
    ],
)
def test_a_noisy_copy_gives_the_named_bank(name, rows, mwave, tmp_path):
    table = noisy(name, 1e-7, rows)
    np.savetxt(tmp_path / "table.txt", table)
    done = mwave("repair", tmp_path / "table.txt", "-o", tmp_path / "bank.json", "--json")
    found, saved = json.loads(done.out), mw.load(tmp_path / "bank.json")
    assert found["name"] == saved.name == name and saved == mw.load(name)
    distance = np.linalg.norm(table - noisy(name, 0, rows))
    assert float(found["distance"]) == pytest.approx(distance, rel=1e-4)
    assert found["notes"] == (
        ["The table's index 0 is taken for this bank's index -4."] if name == "coif2" else []
    )


def with_turned_wavelets(table, angle=1e-4):
    turn = np.eye(4)
    turn[2:, 2:] = [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
    return turn @ table


@pytest.mark.parametrize(
    ("change", "moments"),
    [(lambda table: table[[0, 2, 1, 3]], None), (with_turned_wavelets, None), (np.array, 2)],
)
def test_other_wavelets_or_asked_moments_only_point_to_the_name(change, moments):
    table = change(noisy("heller:4,2", 1e-7, 4))
    bank = mw.repair(table, moments=moments)
    assert bank.name == "repaired table" and stated_distance(bank) < 1e-6
    pointer = re.search(r"filter is at a distance of (\S+) from that of heller:4,2;", bank.notes[1])
    distance = np.linalg.norm(table[0] - noisy("heller:4,2", 0, 1))
    assert float(pointer[1]) == pytest.approx(distance, rel=1e-4)


def test_a_reversed_copy_is_said_to_be_reversed():
    bank = mw.repair(noisy("coif2", 1e-7, 1)[:, ::-1])
    assert bank.name == "repaired table"
    assert "reversed in time" in bank.notes[1] and "coif2" in bank.notes[1]


def test_a_bank_without_a_name_is_given_none():
    bank = mw.repair(mw.cosine(4, tangents=[["1/3"], ["-2"]]).to_numpy().round(7))
    assert bank.name == "repaired table" and len(bank.notes) == 1


def test_the_discrete_meyer_filter_then_reconstructs_in_pywavelets(mwave, tmp_path):
    done = mwave("repair", "pywt:dmey", "-o", tmp_path / "bank.json", "--json")
    assert float(json.loads(done.out)["distance"]) < 2e-3
    signal = np.random.default_rng(0).standard_normal(128)
    for wavelet, is_exact in ((mw.load(tmp_path / "bank.json").to_pywt(), True), ("dmey", False)):
        error = abs(pywt.idwt(*pywt.dwt(signal, wavelet), wavelet) - signal).max()
        assert (error < 1e-14) == is_exact


@pytest.mark.parametrize(
    "table", [[0.6, 1.2, 0.4, -0.2], [0, 0, 0.3, 0.6, 0.2, -0.1], [[0.5, 0.5], [-0.5, 0.5]]]
)
def test_exact_decimals_move_by_nothing(table):
    assert stated_distance(mw.repair(table)) == 0 and mw.repair(table).prove()


def test_a_table_of_many_digits_keeps_them():
    table = [str(x) for x in mw.load("coif2").scaling.to_decimal(50)]
    for moments in (None, 4):
        assert 0 < stated_distance(mw.repair(table, moments=moments)) < 1e-49


def test_moments_can_be_asked_for():
    table = noisy("db5", 1e-3, 1)
    assert [mw.repair(table, moments=n).prove().vanishing_moments for n in (1, 3, 5)] == [1, 3, 5]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["pywt:bior4.4"], "biorthogonal pair"),
        (["pywt:db2", "--moments", 3], "ask for 2 or fewer"),
        (["pywt:db3", "--bands", 3], "all 3 rows"),
    ],
)
def test_a_refused_repair_writes_nothing(mwave, tmp_path, arguments, message):
    done = mwave("repair", *arguments, "-o", tmp_path / "bank.json")
    assert done.status == 2 and message in done.err and not list(tmp_path.iterdir())


def test_a_table_too_long_for_a_box_is_sent_to_the_audit():
    table = noisy("coif22", 1e-6, 1)
    with pytest.raises(mw.LimitError, match="limited to 128, got 132; run `mwave audit` on the"):
        mw.repair(table)
    assert "coif22" in str(mw.audit(table))


def test_what_is_no_filter_is_not_repaired():
    with pytest.raises(mw.InputError, match="their size away"):
        mw.repair(np.random.default_rng(0).random(12))


def test_what_refuses_decimals_points_to_repair(mwave, tmp_path):
    (tmp_path / "taps.txt").write_text("0.48296 0.83652 0.22414 -0.12941")
    assert "repair" in mwave("analyze", tmp_path / "taps.txt").err
    with pytest.raises(mw.InputError, match="repair"):
        mw.complete([0.5, 0.5], 2)


@pytest.fixture(params=["coif2", "cosine:3,2"])
def boxed(request, mwave, tmp_path):
    """The path of a saved filter in a box, with its certificate and its table of 40 digits."""
    table, moments = noisy(request.param, 1e-7, 1), mw.load(request.param).prove().vanishing_moments
    mw.repair(table, moments=moments).save(path := tmp_path / "bank.json")
    certificate = json.loads(mwave("prove", path, "--certificate", "-").out)
    assert (certificate["version"], certificate["factored"]["kind"]) == (2, "box")
    return path, certificate, json.loads(mwave("export", path, "--json", "--digits", 40).out)


def test_a_box_is_an_ordinary_bank(boxed, mwave, tmp_path):
    path, _, table = boxed
    for command in (
        ["show"],
        ["explain"],
        ["analyze"],
        ["values"],
        ["plot", "-o", tmp_path / "a.png"],
    ):
        assert mwave(command[0], path, *command[1:]).status == 0
    bank = mw.load(path)
    assert pickle.loads(pickle.dumps(bank)) == bank
    with mpmath.workdps(50):
        rows = [[mpmath.mpf(x) for x in row["taps"]] for row in table["filters"]]
        assert abs(mpmath.fdot(rows[0], rows[-1][bank.bands :])) < 1e-38
        assert abs(mpmath.fdot(rows[-1], range(len(rows[0])))) < 1e-37


def test_the_checker_verifies_a_box_and_no_changed_one(boxed, tmp_path):
    _, certificate, table = boxed
    assert judge(certificate, table).digits.taps == sum(len(r["taps"]) for r in table["filters"])
    table["filters"][-1]["taps"][1] = str(-mpmath.mpf(1))
    with pytest.raises(checker.Rejected):
        judge(certificate, table)
    centre = certificate["factored"]["centre"]
    for place, text in enumerate(list(centre)):
        centre[place] = str(int(text) + 2**40)
        with pytest.raises(checker.Rejected):
            judge(certificate)
        (tmp_path / "spoilt.json").write_text(json.dumps(certificate))
        with pytest.raises(mw.InputError, match="damaged"):
            mw.load(tmp_path / "spoilt.json")
        centre[place] = text


@pytest.mark.skipif(not shutil.which("gp"), reason="gp is not installed")
def test_pari_accepts_a_box_and_no_moved_one(boxed, mwave):
    path, certificate, _ = boxed
    script, first = (
        mwave("export", path, "--format", "gp").out,
        certificate["factored"]["centre"][0],
    )
    for text, status in ((script, 0), (script.replace(first, str(int(first) + 2**40)), 1)):
        done = subprocess.run(
            ["gp", "-q", "-f", "-D", "recover=0"], input=text.encode(), capture_output=True
        )
        assert done.returncode == status
