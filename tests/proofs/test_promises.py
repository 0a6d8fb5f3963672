"""Whatever a construction promises is checked: spoil its taps, and no answer stays as it was."""

from fractions import Fraction

import pytest
import pywt
from registry_examples import EVERY

import mwave_exact as mw
from mwave_exact import Filter
from mwave_exact.banks.infinite import RationalFilter
from mwave_exact.families import registry
from mwave_exact.proofs import promises
from mwave_exact.views import show

TINY = Fraction(1, 10**12)


def with_scaling(name, change):
    core = registry.build(name)
    core.scaling = change(core.scaling)
    return mw.FilterBank(core)


def shifted(row):
    return Filter(row.taps, row.start + 2, row._bands)


def nudged(row):
    """The sum stays as it was."""
    return Filter([row.taps[0] + TINY, row.taps[1] - TINY, *row.taps[2:]], row.start, row._bands)


def negated(row):
    return Filter([-tap for tap in row], row.start, row._bands)


def padded(row):
    return Filter([*row, 0, 0], row.start, row._bands)


def taken_from(name):
    return lambda row: Filter(mw.load(name).scaling.taps, row.start, row._bands)


def shown(bank):
    return show.text(bank._core, show.View())


ANSWERS = {
    "show": shown,
    "notebook": lambda bank: bank._repr_latex_(),
    "explain": lambda bank: bank.explain(),
    "values": mw.values,
    "quadrature": lambda bank: mw.quadrature(bank, 1),
    "trapezoid": mw.quadrature,
    "support": lambda bank: mw.analyze(bank).support,
    "order": lambda bank: mw.analyze(bank).order,
    "vanishing moments": lambda bank: mw.analyze(bank).vanishing_moments,
    "tight frame": lambda bank: mw.analyze(bank).tight_frame,
    "basis": lambda bank: mw.analyze(bank).orthonormal_basis,
    "riesz bounds": lambda bank: mw.analyze(bank).riesz_bounds,
    "sobolev": lambda bank: mw.analyze(bank).sobolev,
    "decay": lambda bank: mw.analyze(bank).decay_exponent(1),
    "moments": lambda bank: mw.analyze(bank).moments(3),
    "discrete moments": lambda bank: mw.analyze(bank).discrete_moments(3),
    "connection": lambda bank: mw.analyze(bank).connection_coefficients(1),
}


@pytest.mark.parametrize("answer", ANSWERS)
@pytest.mark.parametrize(
    ("name", "change", "promise"),
    [
        ("coif5", shifted, "zero moments"),
        ("coif1", taken_from("db2"), "zero moments"),
        ("coif1", taken_from("db3"), "order exactly 2"),
        ("db20", taken_from("db19"), "order exactly 20"),
        ("db20", nudged, "order exactly 20"),
        ("db20", negated, "sums to 2"),
        ("db20", padded, "end taps"),
        ("heller:3,12", taken_from("heller:3,11"), "order exactly 12"),
        ("db3", taken_from("spline:2,2"), "orthogonal to its shifts"),
    ],
)
def test_no_answer_survives_a_spoilt_scaling_filter(name, change, promise, answer):
    with pytest.raises(mw.MWaveError, match=promise):
        ANSWERS[answer](with_scaling(name, change))


@pytest.mark.parametrize("name", EVERY)
def test_every_example_keeps_its_promises(name):
    core = registry.build(name)
    assert promises.check(core) is None
    if core.dual is not core:
        assert "biorthogonal" in shown(mw.FilterBank(core)).splitlines()[0]


@pytest.mark.parametrize(
    "answer", ["show", "explain", "tight frame", "vanishing moments", "factor"]
)
@pytest.mark.parametrize("name", ["db20", "heller:5,3", "cosine:4,1"])
def test_no_answer_survives_a_spoilt_wavelet(name, answer):
    core = registry.build(name)
    core.filters = (*core.filters[:-1], nudged(core.filters[-1]))
    with pytest.raises(mw.MWaveError, match="orthogonal rows"):
        ANSWERS.get(answer, mw.FilterBank.factor)(mw.FilterBank(core))


def test_a_long_completion_is_checked_by_the_rows_asked_for(monkeypatch):
    monkeypatch.setattr(promises, "_QUICK_COMPLETION", 0)
    with pytest.raises(mw.MWaveError, match="orthogonal rows"):
        with_scaling("heller:3,4", nudged).factor()
    core = registry.build("heller:3,4")
    core.filters = (*core.filters[:2], nudged(core.filters[2]))
    with pytest.raises(mw.MWaveError, match="zero moments"):
        mw.analyze(mw.FilterBank(core)).moments(3, row=2)


@pytest.mark.parametrize("answer", ["sobolev", "decay", "connection", "basis"])
def test_the_spectrum_is_checked_against_the_taps(answer):
    core = registry.build("db12")
    first, *others = core.q_spectrum()
    core.q_spectrum = lambda: [first + TINY, *others]
    with pytest.raises(mw.MWaveError, match="autocorrelation of its factor Q"):
        ANSWERS[answer](mw.FilterBank(core))


@pytest.mark.parametrize("error", [-1, 1])
@pytest.mark.parametrize("name", ["db20", "cosine:2,2", "spline:3,2", "bior4.4", "chui-wang:3"])
def test_a_wrong_count_of_moments_is_not_shown(name, error):
    core = registry.build(name)
    core.moments += error
    with pytest.raises(mw.MWaveError, match=f"exactly {core.moments} vanishing moment"):
        shown(mw.FilterBank(core))


def test_a_moment_too_small_for_enclosures_is_counted_exactly():
    tiny = Fraction(1, 10**3000)
    core = mw.from_taps([[1, 1], [1 + tiny, -2 - tiny, 1]], 2)._core
    core.moments = 1
    assert "1 vanishing moment\n" in shown(mw.FilterBank(core))


@pytest.mark.parametrize("name", ["bior4.4", "chui-wang:3"])
def test_a_family_is_not_called_biorthogonal_with_spoilt_duals(name):
    core = registry.build(name)
    first, second = core.dual.filters
    if isinstance(first, RationalFilter):
        core.dual.filters = (RationalFilter(nudged(first.numerator), first.lags), second)
    else:
        core.dual.filters = (nudged(first), second)
    with pytest.raises(mw.MWaveError, match="biorthogonal to their duals"):
        shown(mw.FilterBank(core))


@pytest.mark.parametrize(("error", "words"), [(0, "biorthogonal"), (TINY**9, "not biorthogonal")])
def test_given_duals_are_called_what_a_proof_calls_them(error, words):
    dual = [["3/2", "1/2"], ["1/2", Fraction(-1, 2) + error]]
    assert f"2 bands, {words}" in shown(mw.from_taps([[1, 1], [1, -3]], 2, dual))


@pytest.mark.parametrize(("name", "change"), [("coif5", shifted), ("db20", taken_from("db8"))])
def test_factored_data_prove_nothing_of_other_orthogonal_taps(name, change):
    proof = with_scaling(name, change).prove("factored")
    assert {claim.status for claim in proof.claims} == {"undecided"}


def test_symmetry_is_read_from_the_taps():
    assert mw.analyze(mw.load("bior4.4")).symmetry.kind == "symmetric"
    assert mw.analyze(with_scaling("bior4.4", nudged)).symmetry.kind == "none"


def test_an_audit_does_not_judge_by_spoilt_taps(monkeypatch):
    table, spoilt = pywt.Wavelet("coif2").rec_lo, with_scaling("coif2", shifted)._core
    assert mw.audit(table).match == "coif2"
    monkeypatch.setattr(registry, "build", lambda name: spoilt)
    with pytest.raises(mw.MWaveError, match="zero moments"):
        mw.audit(table)


@pytest.mark.parametrize(
    "call",
    [
        mw.values,
        mw.quadrature,
        lambda bank: mw.analyze(bank).sobolev,
        lambda bank: mw.analyze(bank).holder_bound(1),
        lambda bank: mw.analyze(bank).connection_coefficients(1),
    ],
)
def test_a_limit_is_met_before_any_promise_is_checked(call, monkeypatch):
    monkeypatch.setattr(promises, "checked_facts", None)
    with pytest.raises(mw.LimitError):
        call(mw.load("db2000"))


@pytest.mark.parametrize("name", ["haar", "db4", "db20", "sym8", "coif3", "bior1.1", "bior4.4"])
def test_pywavelets_flags_of_sound_banks(name):
    ours = mw.load(name).to_pywt()
    assert ours.biorthogonal and ours.orthogonal == (name != "bior4.4")


@pytest.mark.parametrize(
    ("rows", "dual", "flags"),
    [
        ([[1, 1], [3, -3]], None, (False, False)),
        ([[1, 1], [1, -1 + TINY**9]], None, (False, False)),
        ([[1, 1], [1, -1]], [[1, 1], [3, -3]], (False, False)),
        ([[1, 1], [3, -3]], [[1, 1], ["1/3", "-1/3"]], (False, True)),
        ([[1, 1], [1, -1]], [[1, 1], [1, -1]], (True, True)),
    ],
)
def test_pywavelets_flags_come_from_a_proof(rows, dual, flags):
    wavelet = mw.from_taps(rows, 2, dual).to_pywt()
    assert (wavelet.orthogonal, wavelet.biorthogonal) == flags


def test_pywavelets_flags_are_not_promised():
    assert not with_scaling("db20", nudged).to_pywt().orthogonal
