"""A loaded bank is the one that was saved, and nothing that a file merely states is believed."""

import copy
import itertools
import json
import math
import pickle
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from registry_examples import FINITE

import mwave_exact as mw

SAMPLES = Path(__file__).parents[1] / "samples" / "v1"


@pytest.fixture
def saved(tmp_path):
    """The document that `save` writes for a bank or a name."""

    def document_of(bank):
        bank = mw.load(bank) if isinstance(bank, str) else bank
        bank.save(tmp_path / "saved.json")
        return json.loads((tmp_path / "saved.json").read_text())

    return document_of


@pytest.fixture
def certified(mwave, tmp_path):
    def document_of(name, method="auto"):
        path = tmp_path / "certificate.json"
        assert mwave("prove", name, "--method", method, "--certificate", path).status == 0
        return json.loads(path.read_text())

    return document_of


@pytest.fixture
def written(tmp_path):
    def path_of(document):
        path = tmp_path / "edited.json"
        path.write_text(json.dumps(document))
        return path

    return path_of


def heading(mwave, path):
    run = mwave("show", path)
    assert run.status == 0, run.err
    return run.out.splitlines()[0]


@pytest.mark.parametrize(("name", "count"), [("haar", 1), ("heller:3,2", 2), ("bior3.5", 5)])
@pytest.mark.parametrize("stated", ["0", "7"])
@pytest.mark.parametrize("label", [None, "given taps"])
def test_a_stated_count_is_counted_again(name, count, stated, label, saved, written, mwave):
    document = saved(name)
    document["moments"][0] = stated
    document["name"] = label or name
    assert f", {count} vanishing moment" in heading(mwave, written(document))


def test_a_stated_count_of_0_excuses_nothing(written, tmp_path):
    bank = mw.with_duals(mw.from_taps([[1, 1], [1, -3]], 2))
    bank.save(tmp_path / "bank.json")
    document = json.loads((tmp_path / "bank.json").read_text()) | {"moments": ["0", "0"]}
    assert mw.load(written(document)).prove() == bank.prove() and not bank.prove()


@pytest.mark.parametrize("method", ["expanded", "factored"])
def test_a_claimed_count_is_counted_again(method, certified, written, mwave):
    document = certified("db3", method)
    document["claims"][-1]["value"] = "7"
    assert heading(mwave, written(document)) == "db3: 2 bands, 3 vanishing moments"


def test_a_spoilt_wavelet_loses_its_count_and_its_proof(saved, written, mwave):
    document = saved("haar")
    document["filters"][1]["taps"][1] = {"1": "-2"}
    assert "moment" not in heading(mwave, written(document))
    assert not any(mw.load(written(document)).prove().claims)


@pytest.mark.parametrize("verb", ["show", "prove", "audit"])
@pytest.mark.parametrize(
    ("once", "twice"),
    [
        ('"bands": "2"', '"bands": "3", "bands": "2"'),
        ('{"1": "-1"}', '{"1": "5", "1": "-1"}'),
        ('"version": 1', '"version": 1, "format": "other"'),
    ],
)
def test_a_repeated_key_is_refused(verb, once, twice, saved, written, mwave):
    path = written(saved("haar"))
    path.write_text(path.read_text().replace(once, twice))
    run = mwave(verb, path)
    assert run.status == 2 and "is repeated" in run.err


def rotation():
    return [["3/5", "4/5"], ["-4/5", "3/5"]]


def own_haar():
    return mw.complete([1, 1, 1], 3, theta=rotation()).factor().haar


OWN_BANKS = {
    "own H0": lambda: mw.heller(3, 2, haar=own_haar()),
    "own H0, factored": lambda: mw.heller(3, 8, phase="IOIO", haar=own_haar()),
    "a standard H0 by its entries": lambda: mw.heller(2, 2, haar=[[1, 1], [-1, 1]]),
    "own tangents": lambda: mw.cosine(4, tangents=[["1/2", 2], [3]]),
    "own irrational tangent": lambda: mw.cosine(2, tangents=[["sqrt(7)", None, 0]]),
    "own angles, type 2": lambda: mw.cosine(4, type=2, angles=[["pi/5", "pi/3"]], middle=0),
    "own A0": lambda: mw.spline(2, 1, a0=[[2, 2], ["sqrt(2)", -1]]),
    "completed": lambda: mw.complete(["3/5", "6/5", "2/5", "-1/5"], 2),
    "completed db2": lambda: mw.complete([str(x) for x in mw.load("db2").scaling], 2),
    "completed, shifted": lambda: mw.complete(mw.Filter([1, 1, 0, 0, 0, 1], -3, 3), 3, "helmert"),
    "completed by theta": lambda: mw.complete([1, 0, 1, 0, 1, 0], 3, theta=rotation()),
    "given taps": lambda: mw.from_taps([[1, 1], [1, -1]], 2),
    "a dual": lambda: mw.load("spline:3,1").dual,
    "the dual of a dual": lambda: mw.load("rbio2.4").dual,
    "the dual of given taps": lambda: mw.with_duals(mw.from_taps([[1, 1], [1, -3]], 2)).dual,
}
MORE_NAMES = [
    "db1",
    "sym2",
    "sym5",
    "heller:2,3,phase=max,haar=helmert",
    "heller:2,7,haar=hadamard",
    "heller:11,2",
    "coif2",
    "cosine:2,1",
    "cosine:2,1,type=2",
    "cosine:3,2,type=2",
    "cosine:2,2,stages=2",
    "cosine:3,1,angles=atan(1/2):3*pi/4,middle=0",
    "bior1.1",
    "rbio3.1",
    "rbio5.5",
    "cdf:4,4,side=dual",
    "spline:2,0",
    "spline:2,2,extra=1",
    "spline:3,1,moments=1,extra=2",
    "spline:3,1,a0=unit",
    "spline:2,1,a0=1:1_1/2:-1",
    "chui-wang:1",
]


def behaviour(bank):
    """What a user can see of a bank beyond its taps."""
    seen = {
        "names": (bank.name, bank.dual.name),
        "explanation": str(bank.explain()),
        "notebook": bank._repr_latex_(),
        "notes": bank.notes,
        "alternatives": list(itertools.islice(bank._core.alternatives(), 4)),
        "promises": (bank._core.facts, bank._core.moments, bank._core.dual.moments),
    }
    questions = {
        "prototype": lambda: mw.cosine_prototype(bank).to_decimal(30),
        "factored proof": lambda: str(bank.prove("factored")),
        "vanishing moments": lambda: mw.analyze(bank).vanishing_moments,
    }
    for question, ask in questions.items():
        try:
            seen[question] = ask()
        except mw.InputError as error:
            seen[question] = str(error)
    return seen


@pytest.mark.parametrize("name", [*FINITE, *MORE_NAMES, *OWN_BANKS])
def test_a_loaded_bank_behaves_as_the_one_saved(name, saved, written):
    bank = OWN_BANKS[name]() if name in OWN_BANKS else mw.load(name)
    document = saved(bank)
    again = mw.load(written(document))
    assert again == bank
    assert behaviour(again) == behaviour(bank)
    assert saved(again) == document


TANGENTS = st.lists(st.sampled_from([0, None, 1, -1, 3, "-2/7"]), max_size=3)


@given(data=st.data(), bands=st.integers(2, 6), kind=st.sampled_from([1, 2]))
def test_any_lattices_are_found_again(data, bands, kind, saved, written):
    tangents = [data.draw(TANGENTS) for _ in range((bands - kind + 1) // 2)]
    bank = mw.cosine(bands, type=kind, tangents=tangents)
    again = mw.load(written(saved(bank)))
    assert again.name == bank.name
    assert mw.cosine_prototype(again) == mw.cosine_prototype(bank)


@pytest.mark.parametrize("method", ["expanded", "factored"])
@pytest.mark.parametrize("name", ["heller:3,2,phase=max,haar=helmert", "sym4", "coif1"])
def test_a_certificate_of_either_method_gives_the_other(name, method, certified, written):
    path = written(certified(name, method))
    assert behaviour(mw.load(path)) == behaviour(mw.load(name))
    for other in ("expanded", "factored"):
        assert certified(path, other) == certified(name, other)


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.json")), ids=lambda path: path.name)
def test_files_of_release_1_behave_as_their_banks(path):
    name = json.loads(path.read_text())["name"]
    assert behaviour(mw.load(path)) == behaviour(mw.load(name))


@pytest.mark.parametrize(
    "false_name",
    [
        "db8",
        "DB 8",
        "db8 as published",
        "dual of db8",
        "sym12",
        "sym60",
        "db2000",
        "coif60",
        "heller:2,2,phase=max",
        "heller:2,2 with a given H1",
        "cosine:2,6",
        "cosine:2,2,solution=2",
        "cosine:2,1,angles=pi/997",
        "cosine:2,1,angles=atan(9**9**9)",
        "spline:2,30",
        "spline:2,1,moments=60,extra=120",
        "spline:2,1,a0=1:1_9^9^9:1",
        "bior4.4",
        "shannon:2",
    ],
)
@pytest.mark.parametrize(
    ("name", "true_name"),
    [
        ("db2", "heller:2,2"),
        ("db12", "heller:2,12"),
        ("coif1", "coif1"),
        ("coif4", "coif4"),
        ("cosine:2,2", "cosine:2,2,solution=1"),
        ("bior2.4", "cdf:2,4"),
    ],
)
def test_a_false_name_gives_way_to_a_true_one(name, true_name, false_name, saved, written):
    bank = mw.load(written(saved(name) | {"name": false_name}))
    assert bank == mw.load(name)
    assert bank.name in (true_name, f"dual of {true_name},side=dual")


@pytest.mark.parametrize(
    ("name", "false_name", "search"),
    [
        ("db60", "sym60", "orthogonal.asymmetry.least_asymmetric"),
        ("db6", "cosine:2,6", "modulated.cosine_regular.designs"),
        ("cosine:2,1,angles=0:pi/3:pi/4:0:pi/6", "cosine:2,6", "modulated.cosine_regular.designs"),
        ("cosine:2,2", "cosine:2,1,angles=pi/997", "modulated.cosine.direction_of_angle"),
        ("spline:2,30,moments=31,extra=18", "spline:2,30", "spline.least_extra"),
    ],
)
def test_a_false_name_starts_no_search(name, false_name, search, saved, written, monkeypatch):
    path = written(saved(name) | {"name": false_name})
    monkeypatch.setattr(f"mwave_exact.families.{search}", lambda *_: pytest.fail("it searched"))
    assert mw.load(path).name != false_name


@pytest.mark.parametrize(("label", "kept"), [("mine.txt", "mine.txt"), ("a*/\nb", "a_/_b")])
def test_a_label_that_claims_nothing_is_kept(label, kept, saved, written):
    bank = mw.load(written(saved("cosine:3,1") | {"name": label}))
    assert bank.name == kept
    assert mw.cosine_prototype(bank) == mw.cosine_prototype(mw.cosine(3))


@pytest.mark.parametrize("row", [0, -1])
@pytest.mark.parametrize("name", ["heller:3,2", "coif1", "cosine:3,2", "bior4.4", "spline:3,2"])
def test_taps_that_are_only_close_get_no_construction(name, row, saved, written):
    document = saved(name)
    tap = document.get("dual", document["filters"])[row]["taps"][1]
    tap["1"] = str(Fraction(tap.get("1", 0)) + Fraction(1, 10**1500))
    bank = mw.load(written(document))
    assert bank.name == "given taps" and not bank._core.facts.orthogonal
    assert bank.prove().claims[0].status == "refuted"


def test_shifted_taps_get_no_construction(saved, written):
    document = saved("coif1")
    for row in document["filters"]:
        row["start"] = "0"
    bank = mw.load(written(document))
    assert bank.name != "coif1" and bank._core.facts.centred == 0


def opens_as_verified(document, written, mwave):
    path = written(document)
    assert mwave("verify", path).status == 0
    assert mwave("show", path).status == 0
    return mw.load(path)


def regridded(document, bits):
    """The same factored data, rounded to a coarser grid."""
    document = copy.deepcopy(document)
    data = document["factored"]

    def rounded(text):
        return str(round(Fraction(int(text), 2 ** (int(data["bits"]) - bits))))

    for root in data.get("roots", []):
        root.update(re=rounded(root["re"]), im=rounded(root["im"]))
    if "centre" in data:
        data["centre"] = [rounded(text) for text in data["centre"]]
    data["bits"] = str(bits)
    return document


@given(data=st.data(), bands=st.integers(2, 4), moments=st.integers(1, 9))
def test_signs_belong_to_their_roots(data, bands, moments, certified, written, mwave):
    phase = data.draw(st.sampled_from(list(mw.phases(moments)))) or "min"
    name = f"heller:{bands},{moments},phase={phase}"
    document = regridded(certified(name, "factored"), data.draw(st.integers(14, 40)))
    record = document["factored"]
    record["roots"] = data.draw(st.permutations(record["roots"]))
    record["remainder"][0] = "3/3"
    assert opens_as_verified(document, written, mwave) == mw.load(name)


def test_a_sign_moved_to_another_root_is_another_bank(certified, written, mwave):
    document = certified("heller:2,8,phase=OIII")
    first, *_, last = document["factored"]["roots"]
    first["sign"], last["sign"] = last["sign"], first["sign"]
    bank = opens_as_verified(document, written, mwave)
    assert bank == mw.heller(2, 8, phase="IIIO") and bank.name == "heller:2,8,phase=IIIO"


@pytest.mark.parametrize("name", ["db3", "heller:3,4", "coif1", "coif2"])
def test_load_and_verify_agree_on_coarse_grids(name, certified, written, mwave):
    document, bank = certified(name, "factored"), mw.load(name)
    statuses = set()
    for bits in range(30):
        path = written(regridded(document, bits))
        status = mwave("verify", path).status
        statuses.add(status)
        if status == 0 or mwave("show", path).status != 2:
            assert mw.load(path) == bank
    assert statuses == {0, 1}


def moved(text):
    return str(int(text) + 1)


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda data: data["remainder"].__setitem__(2, "1"), "M-band identity"),
        (lambda data: data["remainder"].pop(), "M-band identity"),
        (lambda data: data["roots"].pop(), "as many as"),
        (lambda data: data["roots"].__setitem__(1, data["roots"][2]), "do not isolate"),
        (lambda data: data["roots"][1].update(re=moved(data["roots"][1]["re"])), "no centre"),
        (lambda data: data["roots"][1].update(im="1000000"), "no centre"),
        (lambda data: data["roots"][1].update(sign="IO"), "I or O"),
        (lambda data: data.update(bits=moved(data["bits"])), "no centre"),
        (lambda data: data.update(bits="200000"), "too close to 0"),
        (lambda data: data["roots"][1].update(im="-1"), "0 <= im"),
        (lambda data: data["haar"][1].__setitem__(1, {"1": "-2"}), "Haar-type"),
    ],
)
def test_wrong_spectral_data_are_refused(spoil, reason, certified, written):
    document = certified("db8")
    spoil(document["factored"])
    with pytest.raises(mw.InputError, match=reason):
        mw.load(written(document))


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda data: data["centre"].__setitem__(1, moved(data["centre"][1])), "not next to"),
        (lambda data: data["centre"].pop(), "2K unknowns"),
        (lambda data: data.update(centre=["0"] * 60, bits="10000"), "not next to"),
        (lambda data: data.update(centre=["0", "0"], bits="0"), "not next to|Krawczyk"),
    ],
)
def test_wrong_coiflet_data_are_refused(spoil, reason, certified, written):
    document = certified("coif4")
    spoil(document["factored"])
    with pytest.raises(mw.InputError, match=reason):
        mw.load(written(document))


@pytest.mark.parametrize("bits", [20, 78, 3000])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_box_names_its_own_coiflet(sign, bits, certified, written, saved, mwave):
    """Daubechies' two solutions for K = 1 differ in the sign of sqrt(7)."""
    root = sign * mw.Algebraic("sqrt(7)")
    numerators = [1 - root, 5 + root, 14 + 2 * root, 14 - 2 * root, 1 - root, root - 3]
    taps = tuple(x / 16 for x in numerators)
    # In 2 c (1 + s f(z)), the end taps are -f_0/8 and -f_1/8.
    unknowns = [-8 * taps[0], -8 * taps[-1]]
    document = certified("coif1", "factored")
    centre = [math.floor(x * 2**bits + Fraction(1, 2)) for x in unknowns]
    document["factored"].update(centre=[str(n) for n in centre], bits=str(bits))
    bank = opens_as_verified(document, written, mwave)
    assert bank.scaling == mw.Filter(taps, -2)
    assert (bank.name == "coif1") == (sign == 1)
    assert bank.prove("factored") and pickle.loads(pickle.dumps(bank)) == bank
    again = certified(written(document), "factored")
    assert opens_as_verified(again, written, mwave) == bank


def generator(polynomial, centre, bits):
    numbers = [c if isinstance(c, dict) else {"1": str(c)} for c in polynomial]
    return {"polynomial": numbers, "centre": str(centre), "bits": str(bits)}


GOLDEN = generator([0, -1, -1, 1], 414, 8)  # A root of x (x^2 - x - 1).
NESTED_ROOTS = [generator([-2, 0, 1], 362, 8)] + [
    generator([{"1": "-2", f"t{k}": "-1"}, 0, 1], round(512 * math.cos(math.pi / 2 ** (k + 3))), 8)
    for k in range(13)
]
# Generators, and the number 1 written over them.
WAYS_TO_WRITE_ONE = {
    "a rational root": ([generator([-4, 0, 1], 2, 0)], {"t0": "1/2"}),
    "the root 0": ([generator([0, -9, 1], 0, 0)], {"1": "1", "t0": "5"}),
    "the root 0 over a field": (
        [generator([-7, 0, 1], 3, 0), generator([0, {"t0": "1"}, 1], 0, 0)],
        {"1": "1", "t0*t1": "5"},
    ),
    "a cell around 0": (
        [generator([-1, 9, 1], 0, 0), generator([-1, 9, 1], 28, 8)],
        {"t0*t1": "1", "t0": "9"},
    ),
    "a wide cell": ([generator([-2, 0, 0, 0, 0, 0, 1], 18, 4)] * 2, {"t0^5*t1": "1/2"}),
    "one root twice": ([generator([-2, 0, 1], 3, 1)] * 2, {"t0*t1": "1/2"}),
    "overlapping fields": (
        [generator([-2, 0, 1], 362, 8), generator([-8, 0, 1], -724, 8)],
        {"t1*t0": "-1/4"},
    ),
    "over a reducible root": (
        [GOLDEN, generator([{"t0^2": "-1"}, 0, 1], 414, 8)],
        {"t0*t1": "1", "t1": "-1"},
    ),
    "a large field that is not used": (NESTED_ROOTS, {"1": "1"}),
}


@pytest.mark.parametrize("way", WAYS_TO_WRITE_ONE)
def test_any_generators_that_verify_also_load(way, certified, written, mwave):
    document = certified("haar")
    document["generators"], document["filters"][0]["taps"][0] = WAYS_TO_WRITE_ONE[way]
    bank = opens_as_verified(document, written, mwave)
    assert bank == mw.load("haar") and bank.name == "haar" and bank.prove("expanded")


@pytest.mark.parametrize(
    "wrong",
    [
        generator([-2, 0, 1], 5, 1),  # No root.
        generator([0, -1, 0, 16], 0, 0),  # Not monic.
        generator([1, -2, 1], 1, 4),  # A double root.
        generator([-1, 30, -200, 1], 0, 0),  # Two roots.
        generator([0, 0, 0, 1], 0, 4),  # A triple root.
    ],
)
def test_a_cell_that_isolates_no_root_is_refused(wrong, saved, written):
    with pytest.raises(mw.InputError, match=r"isolate|monic"):
        mw.load(written(saved("haar") | {"generators": [wrong]}))


def test_a_field_past_the_limit_is_a_limit_and_not_damage(saved, written):
    document = saved("haar") | {"generators": NESTED_ROOTS}
    document["filters"][0]["taps"][0] = {"t13": "1"}
    with pytest.raises(mw.LimitError, match="degree") as refusal:
        mw.load(written(document))
    assert "damaged" not in str(refusal.value)


def test_a_product_of_many_reducible_generators_is_refused_before_it_is_expanded(saved, written):
    # Each is a root of x (x^2 - x - n), so it is a sum with a square root of its own.
    sizes = range(100, 160)
    centres = [round(128 * (1 + math.sqrt(1 + 4 * n))) for n in sizes]
    document = saved("haar")
    document["generators"] = [generator([0, -n, -1, 1], c, 8) for n, c in zip(sizes, centres)]
    document["filters"][0]["taps"][0] = {"*".join(f"t{k}" for k in range(len(sizes))): "1"}
    with pytest.raises(mw.LimitError, match="a product of generators"):
        mw.load(written(document))


def test_claims_are_no_proof(certified, written, mwave):
    document = certified("haar")
    document["filters"][1]["taps"] = [{"1": "3"}, {"1": "-3"}]
    assert heading(mwave, written(document)) == "given taps: 2 bands, 1 vanishing moment"
    run = mwave("prove", written(document))
    assert run.status == 1 and "refuted    orthogonality" in run.out


def test_a_wide_cell_with_two_roots_at_its_end_loads(tmp_path):
    # The roots are 1/2 - e ± sqrt(3) e, and the cell is [1/2, 3/2].
    e = Fraction(1, 10**500)
    polynomial = [(Fraction(1, 2) - e) ** 2 - 3 * e * e, 2 * e - 1, 1]
    rows = [[{"t0": "1"}, {"1": "2", "t0": "-1"}], [{"1": "1"}, {"1": "-1"}]]
    document = {
        "format": "mwave-exact",
        "version": 1,
        "name": "close roots",
        "bands": "2",
        "generators": [
            {"polynomial": [{"1": str(c)} for c in polynomial], "centre": "1", "bits": "0"}
        ],
        "filters": [{"start": "0", "taps": taps} for taps in rows],
    }
    (tmp_path / "bank.json").write_text(json.dumps(document))
    tap = mw.load(tmp_path / "bank.json").scaling.taps[0]
    assert (tap - Fraction(1, 2)) / e == mw.Algebraic("sqrt(3) - 1")
