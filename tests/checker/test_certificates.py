import copy
import json
import re
import sys
from pathlib import Path

import pytest
from documents import bare
from registry_examples import FINITE

import mwave_exact as mw
from mwave_exact import checker

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.fixture
def certify(mwave, tmp_path):
    def write(name, *flags):
        path = tmp_path / "certificate.json"
        assert mwave("prove", name, *flags, "--certificate", path).status == 0
        return path

    return write


def numbers(item, path=()):
    if isinstance(item, dict | list):
        for key in item if isinstance(item, dict) else range(len(item)):
            yield from numbers(item[key], (*path, key))
    elif isinstance(item, str) and re.fullmatch(r"-?[0-9]+(/[0-9]+)?", item):
        yield path


def changed(document, path):
    document = parent = copy.deepcopy(document)
    for key in path[:-1]:
        parent = parent[key]
    top, slash, bottom = parent[path[-1]].partition("/")
    parent[path[-1]] = f"{int(top) + 1}{slash}{bottom}"
    return document


def is_rejected(document):
    try:
        checker.verify(json.dumps(document).encode())
    except checker.Rejected:
        return True
    return False


@pytest.mark.parametrize("name", FINITE)
def test_every_family_is_certified_and_refuted_when_corrupted(name, certify, mwave):
    path = certify(name)
    assert mwave("verify", path).status == 0
    assert mw.load(path) == mw.load(name)
    document = json.loads(path.read_text())
    places = list(numbers(document))
    for place in places[:: len(places) // 6 + 1] + places[-1:]:
        assert is_rejected(changed(document, place)), place


@pytest.mark.parametrize("name", FINITE)
def test_every_family_is_saved_and_loaded(name, tmp_path):
    bank = mw.load(name)
    bank.save(tmp_path / "bank.json")
    again = mw.load(tmp_path / "bank.json")
    assert again == bank and again.name == bank.name and again.prove()


@pytest.mark.parametrize("name", FINITE)
def test_pari_checks_every_family(name, mwave, pari):
    run_gp(mwave("export", name, "--format", "gp").out, pari)
    assert int(pari("vanishing_moments")) == (mw.load(name).prove().vanishing_moments or 0)


@pytest.mark.parametrize(
    ("name", "omitted"),
    [
        ("heller:3,2", ["digits"]),
        ("bior2.2", ["digits", "duals"]),
        ("coif4", ["digits", "wavelet rows", "centre of the box"]),
        ("heller:17,2", ["digits", "wavelet rows", "listed root", "floating point", "dct"]),
    ],
)
def test_the_script_says_what_it_leaves_out(name, omitted, mwave):
    lines = re.findall("Not checked here: .*", mwave("export", name, "--format", "gp").out)
    assert all(words in line for words, line in zip(omitted, lines, strict=True))


def run_gp(script, pari):
    for line in script.splitlines():
        if line and not line.startswith(("\\", "print")):
            pari(line)


@pytest.mark.parametrize(("name", "spoilt"), [("heller:3,2", "filters"), ("db12", "R")])
def test_pari_refutes_a_changed_script(name, spoilt, mwave, pari):
    script = mwave("export", name, "--format", "gp").out
    script = re.sub(rf"^({spoilt} = \[+)", r"\g<1>1/10^50 + ", script, count=1, flags=re.M)
    with pytest.raises(Exception, match="fails: "):
        run_gp(script, pari)


@pytest.mark.parametrize("name", ["heller:3,2", "heller:4,5,phase=max", "db10", "heller:3,40"])
def test_the_bare_checker_accepts(name, certify):
    run = bare(certify(name))
    assert run.returncode == 0 and run.stdout.startswith("verified")


@pytest.mark.parametrize("method", ["expanded", "factored"])
@pytest.mark.parametrize("name", ["heller:3,2", "db4"])
def test_every_single_number_matters(name, method, certify):
    document = json.loads(certify(name, "--method", method).read_text())
    places = list(numbers(document))
    assert len(places) > 15
    assert [place for place in places if not is_rejected(changed(document, place))] == []


def overstate(document):
    document["claims"][-1]["value"] = "3"


@pytest.mark.parametrize(
    "spoil",
    [
        overstate,
        lambda document: document.pop("claims"),
        lambda document: document["claims"].clear(),
        lambda document: document["claims"].pop(),
        lambda document: document["filters"].pop(),
        lambda document: document["filters"].clear(),
        lambda document: document.pop("filters"),
        lambda document: document["generators"][0].update(centre="0", bits="0"),
    ],
)
def test_both_checkers_reject_with_a_reason(spoil, certify, mwave):
    path = certify("heller:3,2")
    document = json.loads(path.read_text())
    spoil(document)
    path.write_text(json.dumps(document))
    ours, theirs = mwave("verify", path), bare(path)
    assert (ours.status, theirs.returncode) == (1, 1)
    assert ours.out == theirs.stdout and re.match(r"rejected: \w", ours.out)


def test_the_name_is_never_used(certify, mwave):
    path = certify("heller:3,2")
    path.write_text(path.read_text().replace("heller:3,2", "db7"))
    assert mwave("verify", path).status == 0 and mw.load(path) == mw.heller(3, 2)


@pytest.mark.parametrize("cut", [lambda t: t[:300], lambda t: "{}", lambda t: "", lambda t: "[1]"])
def test_truncated_and_foreign_files(cut, certify, mwave):
    path = certify("db2")
    path.write_text(cut(path.read_text()))
    assert (mwave("verify", path).status, bare(path).returncode) == (2, 2)


def test_a_newer_version_says_so(certify, mwave):
    path = certify("db2")
    path.write_text(path.read_text().replace('"version": 1', '"version": 3'))
    for verb in ("verify", "show"):
        run = mwave(verb, path)
        assert run.status == 2 and "newer" in run.err


@pytest.mark.parametrize(("nudge", "holds"), [("0", True), ("1/10^60", False)])
def test_overlapping_fields_are_decided(nudge, holds, tmp_path, mwave, pari):
    one = f"sqrt(2 + sqrt(2))/(2*cos(pi/8)) + {nudge}"
    bank = mw.from_taps([[one, 1], [1, -1]], 2)
    bank.save(tmp_path / "bank.json")
    document = json.loads((tmp_path / "bank.json").read_text())
    assert len(document["generators"]) > 1
    values = {"orthogonality": "2", "sums": "2", "vanishing moments": "1"}
    document["claims"] = [{"name": k, "value": v, "method": "expanded"} for k, v in values.items()]
    assert bool(bank.prove()) == holds != is_rejected(document)
    script = mwave("export", tmp_path / "bank.json", "--format", "gp").out
    if holds:
        run_gp(script, pari)
    else:
        with pytest.raises(Exception, match="fails: "):
            run_gp(script, pari)


def test_no_certificate_for_a_refuted_bank(tmp_path, mwave):
    mw.from_taps([[1, 1], [1, -2]], 2).save(tmp_path / "bad.json")
    assert mwave("prove", tmp_path / "bad.json", "--certificate", tmp_path / "c.json").status == 1
    assert not (tmp_path / "c.json").exists()


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("v1/*.json")), ids=lambda path: path.name)
def test_every_released_format_still_opens(path, mwave):
    document = json.loads(path.read_text())
    assert mw.load(path) == mw.load(document["name"])
    assert mwave("verify", path).status == (0 if "claims" in document else 1)


def test_the_checker_imports_only_the_standard_library():
    imported = re.findall(r"^\s*(?:from|import) (\w+)", Path(checker.__file__).read_text(), re.M)
    assert imported and set(imported) <= sys.stdlib_module_names


def test_one_moment_is_not_plural(certify, mwave):
    assert "exactly 1 vanishing moment\n" in mwave("verify", certify("haar")).out


def test_a_large_expanded_certificate_comes_with_a_remedy(tmp_path, mwave):
    path = tmp_path / "db8.json"
    large = mwave("prove", "db8", "--method", "expanded", "--certificate", path)
    assert large.status == 0 and "--method factored" in large.err
    small = mwave("prove", "db8", "--method", "factored", "--certificate", path)
    assert not small.err and path.stat().st_size < 10_000 and mwave("verify", path).status == 0
