from decimal import Decimal

import numpy as np
import pytest
import pywt
from hypothesis import given, settings
from hypothesis import strategies as st
from printed import design, fixed, named, regular, spoilt

import mwave_exact as mw
from mwave_exact.auditing import one_table, uncatalogued
from mwave_exact.auditing.alignment import Purpose
from mwave_exact.formats.tables.cells import MISSING_CELL, read_cell
from mwave_exact.formats.tables.layout import Reading, TableRow, precise


def times(taps, factor, places):
    return fixed([Decimal(tap) * Decimal(factor) for tap in taps], places)


@pytest.mark.parametrize("factor", ["1.000000000007", "-0.9999999", "1.0003"])
@pytest.mark.parametrize(("name", "normalize"), [("db5", "sqrtM"), ("heller:3,3", "1")])
def test_near_a_usual_scale_the_correct_taps_are_the_designs_own(name, normalize, factor):
    found = mw.audit(times(design(name, 25, normalize), factor, 16))
    own = times(design(name, 40, normalize), round(Decimal(factor)), 16)
    assert (found.match, found.normalize) == (name, normalize)
    assert [Decimal(tap.correct) for tap in found.taps] == list(map(Decimal, own))
    assert "times the correct taps" in str(found)


def test_a_misprint_shows_through_a_later_normalisation():
    taps = spoilt(design("db6", 25), {3: "2e-11"})
    norm = sum(Decimal(tap) ** 2 for tap in taps).sqrt()
    assert named(mw.audit(times(taps, 1 / norm, 16))) == [(0, 3, design("db6", 16)[3])]


def test_fixed_point_is_judged_at_its_power_of_two():
    right = [round(tap * 2**15) for tap in pywt.Wavelet("db4").rec_lo]
    found = mw.audit([*right[:2], right[2] + 90, *right[3:]])
    assert "2^15" in str(found) and named(found) == [(0, 2, str(right[2]))]
    assert mw.audit([round(float(tap) * 2**15) for tap in regular(1.1, -0.6, 0.5)])


def test_any_other_scale_is_stated():
    found = mw.audit(times(design("db3", 20, "M"), "1.2345678", 12))
    assert found and found.normalize is None and "1.2345678" in str(found)


@pytest.mark.parametrize("length", [62, 102])
@pytest.mark.parametrize("total", [1, 2**0.5])
def test_small_tails_make_no_match(length, total):
    taps = np.sinc((np.arange(length) - length // 2) / 2) * np.kaiser(length, 14)
    assert mw.audit(fixed(taps * total / taps.sum(), 15)).match is None


@pytest.mark.parametrize("taps", [[1, 5, 1], ["1/2", "3", "1/2"], [3, 7, 7, 3]])
def test_two_equal_taps_make_no_match(taps):
    assert mw.audit(taps).match is None


def test_an_error_is_no_noise_for_being_printed_short():
    drift = {k: f"{(-1) ** (k // 3) * (k % 5 + 3)}e-6" for k in range(18)}
    for places in (7, 9, 12, 16):
        assert len(mw.audit(spoilt(design("coif3", places), drift)).wrong_taps) == 18


def verdict(found):
    statuses = [(check.name, check.status) for check in found.checks]
    wrong = [Decimal(tap.printed) for tap in found.wrong_taps]
    return found.match, bool(found), statuses, wrong


@settings(max_examples=15)
@given(st.integers(0, 3), st.booleans(), st.integers(1, 8), st.integers(0, 20), st.integers(0, 20))
def test_trailing_zeros_and_padding_change_no_verdict(kind, is_spoilt, zeros, before, after):
    designs = [design("db4", 9), design("sym5", 12), design("coif2", 8)]
    taps = [*designs, fixed(regular(1.2, -0.7, 0.4), 11)][kind]
    taps = spoilt(taps, {2: "0.00036"}) if is_spoilt else taps
    padded = ["0.0"] * before + [tap + "0" * zeros for tap in taps] + ["0"] * after
    assert verdict(mw.audit(padded)) == verdict(mw.audit(taps))
    assert bool(mw.audit(taps)) != is_spoilt


def test_significant_digits_padded_to_fixed_places():
    for taps in (design("db8", 30), regular(1.2, -0.7, 0.4, -0.1)):
        assert mw.audit(fixed([f"{float(tap):.7g}" for tap in taps], 16))


@pytest.mark.parametrize("taps", [design("db4", 20), regular(1.2, -0.7, 0.4)])
def test_digits_say_how_far_to_trust_a_table(taps):
    noise = np.random.default_rng(1).uniform(-4e-8, 4e-8, len(taps))
    table = fixed(np.array(taps, dtype=float) + noise, 16)
    assert mw.audit(table, digits=7).orthogonality == "consistent" and mw.audit(table, digits=7)
    assert not mw.audit(table) and not mw.audit(table, digits=11)
    assert [tap.index for tap in mw.audit(spoilt(table, {1: "3e-4"}), digits=7).wrong_taps] == [1]
    with pytest.raises(mw.InputError, match="digits"):
        mw.audit(table, digits=0)


@pytest.mark.parametrize("name", ["db2", "db10", "sym6", "coif2", "heller:3,3", "rbio4.4"])
def test_a_dropped_tap_is_named_with_its_value(name):
    taps = design(name)
    for k in {0, 1, len(taps) // 2, len(taps) - 1}:
        found = mw.audit(taps[:k] + taps[k + 1 :])
        assert (found.match, named(found), bool(found)) == (name, [(0, k, taps[k])], False)
        assert found.wrong_taps[0].status == "missing"


@pytest.mark.parametrize("row", [0, 1])
@pytest.mark.parametrize("k", [0, 7])
def test_a_tap_missing_from_a_bank_is_named(row, k, tmp_path):
    rows = [design("db4", row=s) for s in (0, 1)]
    right, rows[row][k] = rows[row][k], ""
    lines = [f"{n},{h},{g}" for n, (h, g) in enumerate(zip(*rows))]
    (tmp_path / "bank.csv").write_text("\n".join(["n,h,g", *lines]))
    del rows[row][k]
    for table in (tmp_path / "bank.csv", rows):
        assert named(mw.audit(table)) == [(row, k, right)]


@pytest.mark.parametrize("taps", [design("db4"), fixed(regular(1.2, -0.7, 0.4), 12)])
def test_an_empty_cell_within_a_filter_is_named(taps):
    cells = [*map(read_cell, taps[:3]), MISSING_CELL, *map(read_cell, taps[4:])]
    reading = Reading(precise([TableRow(0, cells)]), "one filter")
    (tap,) = one_table.judged([reading], one_table.Request(), Purpose.LISTED).wrong_taps
    assert (tap.index, tap.printed, tap.status) == (3, "", "missing")
    assert float(tap.correct) == pytest.approx(float(taps[3]), abs=3e-12)


def test_residuals_are_those_of_the_printed_taps():
    detail = mw.audit(["0.125", "0.375", "0.375", "0.125"]).checks[0].detail
    assert detail.startswith("sum_k a[0,k] a[0,k] = 0.5 ") and detail.endswith("about -0.188")


def test_sound_fixed_point_is_not_searched_for_gaps(monkeypatch):
    """Each search for a misprint takes most of a second on a bank of 8 rows."""
    judged, judge = [], uncatalogued.judged
    monkeypatch.setattr(uncatalogued, "judged", lambda sheet: judged.append(sheet) or judge(sheet))
    bank = mw.cosine(4, tangents=[["1/3"], ["-2"]])
    assert mw.audit([[round(float(tap) * 2**14) for tap in row] for row in bank.filters])
    assert ["rounded to integers" in sheet.layout for sheet in judged] == [False, True]


@pytest.mark.parametrize("call", [mw.audit, mw.repair])
@pytest.mark.parametrize("entry", ["{}/10^400", "{}.0e-400", "{}/10^200", "{}.0e-322"])
def test_a_table_too_small_for_floats_is_refused_as_such(call, entry):
    with pytest.raises(mw.LimitError, match=r"at least 1e-150, got about 6.00e-\d+; rescale"):
        call([entry.format(n) for n in (3, 6, 2, -1)])


def test_only_the_largest_entry_must_not_be_tiny():
    assert mw.audit([f"{n}/10^150" for n in (3, 6, 2, -1)]).orthogonality == "proved"
    assert mw.audit(["1", "1", "1/10^400"]).match == "haar"


def test_a_tiny_table_stops_no_other():
    found = str(mw.audit({"first": ["1/10^400"] * 2, "second": design("db3")}))
    assert "at least 1e-150" in found and "db3" in found


@pytest.mark.parametrize(("call", "message"), [(mw.audit, "has none"), (mw.repair, "sum to 0")])
def test_a_table_of_zeros_is_refused(call, message):
    with pytest.raises(mw.InputError, match=message):
        call(["0.0"] * 4)
