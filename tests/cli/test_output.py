"""Every verb with several formats chooses among them alike."""

import pytest

VERBS = ["explain", "lift", "export"]


@pytest.mark.parametrize(
    ("verb", "extension", "format"),
    [
        *((verb, "TEX", "latex") for verb in VERBS),
        *((verb, "json", "json") for verb in VERBS),
        *((verb, "txt", "text") for verb in VERBS),
        ("explain", "md", "markdown"),
        ("lift", "h", "c"),
        # The rest of release 1.
        ("export", "csv", "csv"),
        ("export", "h", "c"),
        ("export", "m", "matlab"),
        ("export", "octave", "matlab"),
        ("export", "py", "python"),
        ("export", "gp", "gp"),
    ],
)
def test_an_extension_stands_for_its_format(mwave, tmp_path, verb, extension, format):
    expected = mwave(verb, "db2", "--format", format)
    assert expected.status == 0 and mwave(verb, "db2", "--format", extension) == expected
    assert (expected == mwave(verb, "db2")) == (format == "text")
    path = tmp_path / f"a.{extension}"
    assert mwave(verb, "db2", "-o", path) == (0, "", "")
    assert path.read_text("utf-8") == expected.out


@pytest.mark.parametrize("verb", VERBS)
@pytest.mark.parametrize("name", ["a.dat", "a", "bior4.4"])
def test_a_name_that_promises_nothing_gets_text(mwave, tmp_path, verb, name):
    assert mwave(verb, "db2", "-o", tmp_path / name).status == 0
    assert (tmp_path / name).read_text("utf-8") == mwave(verb, "db2").out


@pytest.mark.parametrize(("verb", "name"), [("explain", "a.pdf"), ("lift", "a.py")])
def test_the_extension_of_another_format_is_refused(mwave, tmp_path, verb, name):
    refused = mwave(verb, "db2", "-o", tmp_path / name)
    assert refused.status == 2 and "--format" in refused.err and not list(tmp_path.iterdir())
    assert mwave(verb, "db2", "-o", tmp_path / name, "--format", "text").status == 0


@pytest.mark.parametrize("verb", VERBS)
def test_json_may_be_asked_for_twice_in_any_case(mwave, verb):
    assert mwave(verb, "db2", "--json", "--format", "JSON") == mwave(verb, "db2", "--json")
