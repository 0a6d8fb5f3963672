"""Lifting steps: replayed against the transform, and spoilt under their check."""

import json
import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from registry_examples import FINITE

import mwave_exact as mw
from mwave_exact import strategies
from mwave_exact.banks.lifting import steps
from mwave_exact.proofs import lifting


def replayed(records, signal, bands):
    """As the manual defines the steps."""
    x = [signal[j::bands].copy() for j in range(bands)]
    for step in records:
        if step["op"] == "add":
            assert all(term["from"] != step["to"] for term in step["terms"])
            for term in step["terms"]:
                x[step["to"]] += float(term["weight"]) * np.roll(x[term["from"]], -term["offset"])
        elif step["op"] == "shift":
            x[step["channel"]] = np.roll(x[step["channel"]], -step["offset"])
        elif step["op"] == "scale":
            x[step["channel"]] *= float(step["weight"])
        else:
            x = [x[s] for s in step["order"]]
    return x


def gives_the_transform(records, bank):
    signal = np.random.default_rng(0).standard_normal(41 * bank.bands)
    expected = mw.decompose(signal, bank, normalize="sqrtM")
    return np.allclose(replayed(records, signal, bank.bands), expected, rtol=0, atol=1e-12)


def weights(bank):
    return [float(x) for x in steps.weights_of(lifting.factorisation(bank._core).steps)]


@pytest.mark.parametrize(
    "name",
    [
        *FINITE,
        "sym5",
        "bior3.1",
        "heller:8,8",
        "cosine:16,1",
        "cosine:6,1,type=2,angles=1pi/5_0:pi/3",
    ],
)
def test_the_json_steps_give_decompose(name, mwave):
    record = json.loads(mwave("lift", name, "--json").out)
    assert gives_the_transform(record["steps"], mw.load(name))


@given(strategies.paraunitary_banks())
def test_any_orthogonal_bank_is_lifted(bank):
    assert gives_the_transform(bank.lifting().steps, bank)


@pytest.mark.parametrize(
    "bank",
    [
        lambda: mw.spline(3, 1).dual,
        lambda: mw.complete([1, 0, 0, 1], 2),
        lambda: mw.from_taps([mw.Filter([1, 1], 3), mw.Filter([1, -1], -1)], 2),
        lambda: mw.repair("pywt:coif2", moments=4),
    ],
)
def test_banks_of_other_kinds_are_lifted(bank):
    found = pickle.loads(pickle.dumps(bank().lifting()))
    assert gives_the_transform(found.steps, bank())


def test_cdf_9_7_has_the_constants_of_jpeg_2000():
    found = mw.load("cdf9/7").lifting()
    printed = ["-1.586134342059924", "-0.052980118572961", "0.882911075530934", "0.443506852043971"]
    for step, constant in zip(found.steps, printed):
        first, second = (term["weight"] for term in step["terms"])
        assert first == second and len(first.minpoly()) == 4
        assert float(first) == pytest.approx(float(constant), abs=1e-15)
    low = next(s["weight"] for s in found.steps if s["op"] == "scale" and s["channel"] == 0)
    assert f"{mw.Algebraic('sqrt(2)') / low:.15f}" == "1.230174104914001"
    assert found.check == "exact" and found.operations == {"additions": 8, "multiplications": 6}


@pytest.mark.parametrize(
    "name",
    [f"db{n}" for n in range(2, 21)]
    + [f"sym{n}" for n in range(4, 11)]
    + [f"coif{n}" for n in range(1, 6)],
)
def test_the_weights_are_small(name):
    assert max(map(abs, weights(mw.load(name)))) < 1.5


@pytest.mark.parametrize(
    ("name", "is_exact"), [("db3", True), ("db12", False), ("heller:3,9", False)]
)
def test_a_spoilt_weight_fails_the_check(name, is_exact):
    bank = mw.load(name)._core
    found = lifting.factorisation(bank)
    assert found.is_exact == is_exact
    count = len(list(steps.weights_of(found.steps)))
    for spoilt in (0, count // 2, count - 1):
        changes = iter([mw.Algebraic("1/10^15") * (k == spoilt) for k in range(count)])
        changed = steps.reweighted(found.steps, lambda x, changes=changes: x + next(changes))
        with pytest.raises(mw.MWaveError, match="do not multiply back"):
            lifting.checked(bank, changed, is_exact)


def test_the_output_says_how_it_was_checked(mwave, tmp_path):
    assert "x1[n] <- x1[n] + c1 (x0[n] + x0[n+1])" in mwave("lift", "cdf5/3").out
    assert "proved" in mwave("lift", "db2").out and "proved" not in mwave("lift", "db12").out
    assert mwave("lift", "db2", "-o", tmp_path / "steps.tex").status == 0
    assert r"\sqrt{3}" in (tmp_path / "steps.tex").read_text()


@pytest.mark.parametrize(
    ("bank", "message"),
    [
        (lambda: mw.chui_wang(2), "only finite"),
        (lambda: mw.from_taps([[1, 1], [1, -2]], 2), "proved to reconstruct"),
        (lambda: mw.load("db1000"), "limited to 512"),
        (lambda: mw.heller(128, 1), "limited to 64"),
    ],
)
def test_refusals(bank, message):
    with pytest.raises(mw.MWaveError, match=message):
        bank().lifting()


@pytest.mark.parametrize("digits", [110, 180])
def test_a_tiny_remainder_is_not_taken_for_zero(digits):
    e = Fraction(1, 10**digits)
    taps = [1, 3 + e, 3 + 3 * e, 1 + 4 * e, 3 * e, e]
    bank = mw.complete([2 * tap / sum(taps) for tap in taps], 2, method="oblique")
    assert bank.lifting().steps  # It is refused unless the steps multiply back.


@pytest.mark.parametrize("digits", [80, 200])
def test_weights_too_large_for_floats_are_passed_over(digits):
    assert mw.load(f"cosine:2,1,angles=atan(2):atan(1/10^{digits})").lifting().steps
