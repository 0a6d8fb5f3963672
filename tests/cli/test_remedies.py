"""Past a limit the exit status is 2, and following the remedy works."""

import numpy as np
import pytest

import mwave_exact as mw
from mwave_exact.transform import calls

# A request, the remedy that its refusal names, and the request that follows it.
CASES = [
    ("prove db12 --method expanded", "--method factored", "prove db12 --method factored"),
    ("export spline:512,3 --scaling-only", "fewer bands", "export spline:16,3 --scaling-only"),
    ("export heller:512,8", "scaling filter only", "export heller:512,8 --scaling-only"),
    ("values db301", "lower order", "values db30"),
    ("values db2 --level 20", "lower level", "values db2 --level 4"),
    ("show cosine:6,2", "fewer moments or bands", "show cosine:5,2"),
    ("lift db300", "lower order", "lift db10"),
    ("explain heller:M,2 --lifting", "as in heller:3,2", "explain heller:3,2 --lifting"),
    ("explain heller:M,2 --lifting", "leave out --lifting", "explain heller:M,2"),
    ("explain heller:M,2 --points 2", "leave out --points", "explain heller:M,2"),
]


@pytest.mark.parametrize(("refused", "remedy", "followed"), CASES)
def test_the_remedy_works(mwave, refused, remedy, followed):
    status, _, errors = mwave(*refused.split())
    assert status == 2 and remedy in errors
    assert mwave(*followed.split())[0] == 0


def test_a_long_exact_signal_is_refused_before_it_is_converted(monkeypatch):
    signal, bank = list(range(10**5)), mw.load("db20")
    with monkeypatch.context() as patch, pytest.raises(mw.LimitError, match="array of floats"):
        patch.delattr(calls, "_converted")
        mw.decompose(signal, bank)
    assert len(mw.decompose(np.array(signal, float), bank)) == 2


def test_five_bands_have_eight_cosine_banks_with_two_moments():
    banks = [mw.load(f"cosine:5,2,solution={k}") for k in range(1, 9)]
    assert len({tuple(bank.to_numpy()[0]) for bank in banks}) == 8
    assert banks[-1].prove().vanishing_moments == 2
    with pytest.raises(mw.InputError, match="1 to 8"):
        mw.load("cosine:5,2,solution=9")


def test_a_part_past_a_limit_leaves_the_rest_of_an_analysis(mwave):
    status, output, _ = mwave("analyze", "cosine:5,2")
    assert status == 0 and "roots that repeat" in " ".join(output.split())
    assert "sobolev" in output


@pytest.mark.parametrize("bands", [4, 6])
def test_a_noisy_bank_is_not_taken_for_a_frame_of_fewer_bands(mwave, tmp_path, bands):
    random = np.random.default_rng(0)
    columns, _ = np.linalg.qr(np.c_[np.ones(bands), random.standard_normal((bands, bands - 1))])
    rows = columns.T * np.sign(columns[0, 0])
    delayed = rows @ np.diag(np.arange(bands) < 2)
    taps = np.hstack([rows - delayed, delayed]) + 1e-7 * random.standard_normal((bands, 2 * bands))
    np.savetxt(tmp_path / "a.txt", taps, "%.8f")
    report = mwave("audit", tmp_path / "a.txt").out
    assert f"{bands} bands" in report and "frame" not in report
