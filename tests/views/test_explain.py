import json
import shutil
import subprocess

import pytest
from registry_examples import EVERY

import mwave_exact as mw
from mwave_exact.algebra.laurent import Laurent


@pytest.mark.parametrize("name", EVERY)
def test_every_family_explains_itself(name, mwave):
    record = json.loads(mwave("explain", name, "--json").out)
    assert len(record["steps"]) >= 3 and not set(record["text"]) & set("\\${}#")
    assert "Proved" in record["text"] or name.startswith("shannon")


def test_the_three_band_example_can_be_followed(mwave):
    text, place = mwave("explain", "heller:3,2").out, 0
    for shown in (
        "H = 1 - (4/3)*u + (4/9)*u^2",
        "R = 11/3 - (8/3)*cos(omega)",
        "q[0]^2 + q[1]^2 = 11/3",
        "2 q[0] q[1] = -8/3",
        "q[0] - q[1] = sqrt(57)/3",
        "a[0,0] = (3 + sqrt(57))/18",
        "(69 + sqrt(57))/108",
        "A[1] = H0 P[0]",
        "sum_k a[0,k] a[0,k+3] =",
        "= 0",
    ):
        place = text.index(shown, place)
    assert "abridged" not in text


def test_a_large_case_is_abridged_and_says_so(mwave):
    text = mwave("explain", "heller:3,100").out
    assert len(text.splitlines()) < 300 and "abridged" in text


def test_a_full_derivation_leaves_nothing_out(mwave):
    abridged, full = (mwave("explain", "heller:3,7", *flag).out for flag in ([], ["--full"]))
    assert (
        "abridged" in abridged and "abridged" not in full and "follow in the same way" not in full
    )
    assert all(f"a[2,{k}] " in full for k in range(21)) and "v[0] = b[1]" in full


@pytest.mark.parametrize("name", ["db3", "db4", "bior4.4", "heller:4,3", "coif2", "cosine:2,2"])
def test_taps_are_exact_as_in_show_and_names_are_defined_first(name, mwave):
    text = mwave("explain", name).out
    assert "a[0,0] = " in text
    for letter, definition in (("rho", "rho = "), ("theta", "theta is the root")):
        assert text.find(letter) == text.find(definition)


def test_lifting_and_quadrature_are_derived(mwave):
    assert "E[0,1] = 0" in mwave("explain", "db2", "--lifting").out
    assert "tau = (sqrt(3) - 3)/2" in mwave("explain", "db2", "--points", 2).out
    assert "Proved: orthogonality" in str(mw.repair("pywt:coif2", moments=4).explain())


@pytest.mark.parametrize(
    ("name", "target", "spoilt"),
    [
        ("db3", "families.orthogonal.heller_steps._U_IN_Z", Laurent([-1, 2, -1], -1)),
        ("db12", "families.orthogonal.heller_steps._U_IN_Z", Laurent([-1, 2, -1], -1)),
        ("bior4.4", "families.cdf_steps._Y", Laurent([-1, 2, -1], -1)),
        ("chui-wang:2", "families.chui_wang.factorial", lambda n: 5),
        ("spline:3,1", "families.spline_steps.ONE", 2),
        ("heller:3,2", "banks.completion_steps.ONE", 2),
        ("cosine:2,2", "families.modulated.cosine_steps.ONE", 2),
    ],
)
def test_a_rule_that_does_not_give_the_banks_numbers_is_not_printed(
    name, target, spoilt, monkeypatch
):
    bank = mw.load(name)
    assert bank.explain()
    monkeypatch.setattr(f"mwave_exact.{target}", spoilt)
    with pytest.raises(mw.MWaveError, match="does not give the bank's own numbers"):
        bank.explain()


@pytest.mark.parametrize("normalize", ["M", "sqrtM"])
@pytest.mark.parametrize(
    "name",
    ["heller:3,3", "heller:5,2", "cosine:4,1", "cosine:5,1,type=2", "cosine:4,1,angles=atan(2)_0"],
)
def test_closed_forms_read_back_as_the_taps(name, normalize, mwave):
    record = json.loads(mwave("show", name, "--json", "--normalize", normalize).out)
    for row, shown in zip(mw.load(name).filters[:2], record["filters"]):
        assert tuple(map(mw.Algebraic, shown["exact"])) == row.normalized(normalize)


def test_closed_forms_are_written_as_a_person_would(mwave):
    assert "rho = sqrt(90 + 6*sqrt(417))\n" in mwave("show", "heller:3,3").out
    assert "sqrt(2)*((11 - 2*sqrt(17))*cos(pi/10) - " in mwave("show", "heller:5,2").out
    assert "sqrt(2)*sin(5*pi/16)*cos(pi/16)" in mwave("show", "cosine:4,1").out


def test_a_faulty_bank_is_not_explained_away():
    assert "Refuted: orthogonality" in str(mw.from_taps([[1, 1], [1, -2]], 2).explain())


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize(
    "name",
    [
        "heller:3,2",
        "heller:8,9",
        "cosine:5,1,angles=_-3pi/10",
        "rbio4.4",
        "db4",
        "coif2",
        "heller:3,3",
        "spline:3,2",
        "heller:M,3",
        "cosine:2,2",
    ],
)
def test_the_latex_compiles_and_fits_the_page(name, tmp_path):
    (tmp_path / "a.tex").write_text(mw.load(name).explain().latex(), encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "a.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0 and "Overfull" not in run.stdout


def test_a_designed_bank_is_explained_as_a_lattice(monkeypatch):
    bank = mw.design("linear-phase", 4, 8)
    assert "A(z) = H0 V[0](z) V[1](z)" in str(bank.explain())
    haar, projectors, first = bank._core.factors()
    monkeypatch.setattr(type(bank._core), "factors", lambda _: (haar, projectors[:1] * 2, first))
    with pytest.raises(mw.MWaveError, match="the lattice"):
        bank.explain()


def test_a_box_with_few_unknowns_is_explained():
    assert "Proved: orthogonality" in str(mw.design("orthogonal", 2, 8, moments=2).explain())
