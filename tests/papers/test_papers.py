"""The verdicts of `mwave papers`, their residuals, and how they are shown."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from mwave_exact.papers import catalogue, judging, page, report

ITEMS = {item.id: item for item in catalogue.selected("")}

MATCHES = """
    rangel/formula-3.11-3.12 rangel/example-4.1 rangel/example-4.2 rangel/haar-dct3
    rangel/haar-dct4 rangel/haar-hadamard2 rangel/haar-hadamard4
    gopinath/table-4.1/M3-K2 gopinath/table-4.1/M3-K3 gopinath/table-4.1/M4-K2
    gopinath/k2-closed-form gopinath/example-12/lawton gopinath/example-13 gopinath/example-14
    gopinath/example-15 gopinath/table-4.2 gopinath/example-18
    smolentsev-podkur/haar-scaling smolentsev-podkur/example-1.3.1 smolentsev-podkur/example-1.3.2
    smolentsev-podkur/example-2.2.1 smolentsev-podkur/helmert smolentsev-podkur/theorem-1
    smolentsev-podkur/example-2.2.2 smolentsev-podkur/theorem-4 smolentsev-podkur/example-4.2.1
    smolentsev-podkur/example-4.2.2-orthogonal-A0
    ko/bspline-two-scale ko/d4-mask ko/d4-integer-values ko/cascade-support ko/haar-wavelet
    ko/m2-equals-m1-squared ko/coiflet-properties
    rangel/formula-3.13-3.14 rangel/formula-3.16-3.18 rangel/lemma-3.1 rangel/remainders
    gopinath/k2-every-M gopinath/theorem-31 gopinath/eq-4.72 smolentsev-podkur/multinomial
    smolentsev-podkur/formula-6 smolentsev-podkur/matrix-10 smolentsev-podkur/matrix-19
    ko/theorem-2.7 ko/cosine-forms ko/theorem-3.2 ko/gamma-star ko/recursion-3.10 ko/error-order
""".split()  # noqa: SIM905
# The decimals that are right in every entry.
ROUNDING = {
    "rangel/example-6.2": 3,
    "gopinath/table-4.1/M3-K4": 13,
    "gopinath/table-4.1/M3-K5": 13,
    "gopinath/table-4.1/M3-K6": 11,
    "gopinath/table-4.1/M4-K3": 13,
    "gopinath/table-4.1/M4-K4": 13,
    "gopinath/table-4.1/M4-K5": 12,
}
# The residuals of the equations that fail, in the order of their report.
MISPRINTS = {
    "rangel/example-6.1": ["about -0.0314", "about 0.0153"] * 2,
    "rangel/example-6.3": ["about -0.116", "about -0.00600", "about 1.00", "about -0.00600"],
    "gopinath/eq-4.53/M3-K3": ["-172/243", "227/729", "31/729"],
    "gopinath/example-12/filters": ["2 - sqrt(2)", "-1"],
    "gopinath/svd-completion": ["-2", "-1"],
    "gopinath/eq-4.70": ["1"],
    "gopinath/eq-4.71": ["1"],
    "gopinath/example-17": ["-sqrt(2)"],
    "smolentsev-podkur/formula-7": ["-1/27", "-1/16"],
    "smolentsev-podkur/example-4.2.2": ["1", "-1"],
    "smolentsev-podkur/theorem-3": ["2"],
    "ko/bspline-linear-phase": ["-1", "-1"],
    "ko/three-tap-uniqueness": ["-1/4", "1/4"],
    "ko/integer-matrix-index": ["-1/6"],
    "ko/trapezoid-degree": ["-1/2", "about 0.597"],
    "ko/quasi-interpolation-order": ["about 0.000417"],
    "ko/chebyshev-norms": ["3/2"],
}
RESTATED = [
    *(f"rangel/haar-{matrix}" for matrix in ("dct3", "dct4", "hadamard2", "hadamard4")),
    "smolentsev-podkur/example-2.2.1",
    "smolentsev-podkur/helmert",
    "smolentsev-podkur/theorem-1",
    "smolentsev-podkur/example-2.2.2",
    "ko/chebyshev-norms",
]
IN_WORDS = ["ko/bspline-linear-phase", "ko/three-tap-uniqueness", "ko/trapezoid-degree"]


@pytest.fixture(scope="module")
def records():
    judged = [judging.judge(item) for item in ITEMS.values()]
    return {record["id"]: record for record in report.as_json(judged)["items"]}


def wrong(record):
    return [(e["part"], e["position"]) for e in record["entries"] if e["status"] == "wrong"]


def corrections(record):
    return [e["exact"] for e in record["entries"] if e["status"] == "wrong"]


def with_printed(item, label, printed):
    parts = [part._replace(printed=printed) if part.label == label else part for part in item.parts]
    return item._replace(parts=parts)


def corrected(item):
    """The item as it would be if the paper had printed the exact values."""
    for part, entries in judging.judge(item).parts:
        rows = [[e.exact for e in entries if e.row == row] for row in range(entries[-1].row + 1)]
        item = with_printed(item, part.label, lambda rows=rows: rows)
    return item


def test_every_item_has_the_expected_verdict(records):
    expected = (
        dict.fromkeys(MATCHES, "matches")
        | dict.fromkeys(ROUNDING, "rounding")
        | dict.fromkeys(MISPRINTS, "misprint")
    )
    assert {id: record["verdict"] for id, record in records.items()} == expected
    assert {id: records[id]["correct_decimals"] for id in ROUNDING} == ROUNDING


@pytest.mark.parametrize("id", MISPRINTS)
def test_every_misprint_shows_the_residual_of_an_equation(records, id):
    record = records[id]
    refuted = [
        finding["text"]
        for evaluation in record["identities"] + record["statements"]
        for finding in evaluation["findings"]
        if finding["refuted"]
    ]
    assert [text.partition(" fails by ")[2] for text in refuted] == MISPRINTS[id]
    assert record["violates"] and all(" fails by " in fault for fault in record["violates"])


@pytest.mark.parametrize("id", [id for id, item in ITEMS.items() if item.identities])
def test_the_equations_are_evaluated_on_the_print_and_hold_once_it_is_corrected(id):
    judged = judging.judge(corrected(ITEMS[id]))
    assert judged.verdict == "matches"
    assert all(identity.findings and not identity.failures for identity in judged.identities)


def test_the_wrong_entries_of_rangels_tables(records):
    first, third = records["rangel/example-6.1"], records["rangel/example-6.3"]
    assert len(wrong(first)) == 36 and not third["remark"]
    # The largest gap lies between 4e-6 and 5e-6, so a bound must be rounded up.
    assert first["remark"] == (
        "Taking sqrt(58) for sqrt(57) in tap 4 gives the printed A1 to within 5e-06."
    )
    repeated = [("A", f"1,{k}") for k in range(4, 8)]
    assert wrong(third) == [("A1", "1,2"), ("A0", "2,0"), *repeated, ("A", "2,0")]


@pytest.mark.parametrize(
    ("id", "values"),
    [
        ("gopinath/example-17", [-1 / 8]),
        ("smolentsev-podkur/formula-7", [4, 6]),
        ("smolentsev-podkur/example-4.2.2", [3, 1]),
        ("smolentsev-podkur/theorem-3", [0, 0]),
        ("ko/integer-matrix-index", [1 / 8, 1 / 2]),
        ("ko/quasi-interpolation-order", [2]),
        ("ko/chebyshev-norms", [1, 1 / 2]),
    ],
)
def test_the_values_that_should_have_been_printed(records, id, values):
    assert [float(text) for text in corrections(records[id])] == values


@pytest.mark.parametrize("id", [id for id, item in ITEMS.items() if item.parts])
def test_changing_one_right_entry_makes_it_wrong(id):
    item = corrected(ITEMS[id])
    for part in item.parts:
        *rows, (*others, last) = part.printed()
        changed = [*rows, [*others, last + 1]]
        judged = judging.judge(with_printed(item, part.label, lambda rows=changed: rows))
        assert judged.verdict == "misprint"
        faulty = [(found.part.label, found.wrong) for found in judged.parts if found.wrong]
        assert [(label, len(entries)) for label, entries in faulty] == [(part.label, 1)]


def test_a_wrong_digit_with_no_equation_to_test_is_called_no_more_than_a_difference():
    item = ITEMS["gopinath/table-4.1/M3-K2"]
    printed = item.parts[0].printed.replace("0.53083", "0.53783")
    judged = judging.judge(with_printed(item, "h0", printed))
    assert judged.verdict == "misprint"
    assert judged.faults == ["h0: entry 1 is off the derived value by about 0.00700"]


def test_an_item_that_restates_a_formula_says_so(mwave, records):
    assert [id for id, record in records.items() if record["basis"] != "taps"] == RESTATED
    for id in RESTATED:
        assert records[id]["basis"] == "formula"
        heading = mwave("papers", id).out.splitlines()[0]
        assert heading == f"{id}: {records[id]['verdict']} (restates a formula)"


@pytest.mark.parametrize("id", IN_WORDS)
def test_prose_is_not_shown_as_a_printed_number(mwave, records, id):
    assert records[id]["entries"] == [] and records[id]["statements"]
    shown = mwave("papers", id).out
    assert "(a statement in words)" in shown and "printed" not in shown


def test_the_values_of_a_formula_are_not_called_printed(mwave, records):
    shown = mwave("papers", "ko/integer-matrix-index").out
    assert "the paper prints matrix[j,k] = p[2^j - k]" in shown and "printed" not in shown
    assert all(entry["formula"] for entry in records["ko/integer-matrix-index"]["entries"])


def test_stored_numbers_are_shown_as_they_were_printed(mwave, records):
    for id, item in ITEMS.items():
        for part in item.parts:
            if isinstance(part.printed, str):
                shown = [e["printed"] for e in records[id]["entries"] if e["part"] == part.label]
                assert shown == part.printed.replace(";", " ").split()
    shown = mwave("papers", "gopinath/table").out
    assert "-0.00000000000000" in shown and not re.search(r"[0-9]e-", shown)


def test_without_an_id_there_is_one_line_for_each_item(mwave, records):
    lines = mwave("papers").out.splitlines()
    listed = [line.split()[:2] for line in lines if re.match(r"  [a-z-]+/", line)]
    assert listed == [[id, record["verdict"]] for id, record in records.items()]
    assert len(lines) < 2 * len(ITEMS)
    for paper in catalogue.PAPERS.values():
        assert paper.subject in lines


def test_json_without_an_id_has_every_item(mwave, records):
    assert json.loads(mwave("papers", "--json").out)["items"] == list(records.values())


@pytest.mark.parametrize("id", ["gopinath/example-16", "example-16", "table-4.2"])
def test_example_16_is_table_4_2(mwave, id):
    assert mwave("papers", id).out.startswith("gopinath/table-4.2: matches\n  Example 16")


def test_an_unknown_id_is_refused(mwave):
    run = mwave("papers", "rangle")
    assert run.status == 2 and "try rangel" in run.err


def test_each_correction_that_names_an_item_names_a_misprint():
    named = {correction.item for correction in page.CORRECTIONS} - {""}
    assert named and named <= set(MISPRINTS)


def test_the_manual_page_is_current(mwave):
    manual = Path(__file__).parents[2] / "docs" / "papers.md"
    assert mwave("papers", "--markdown").out == manual.read_text(encoding="utf-8")


def test_the_identity_in_m_refutes_another_radicand():
    item = with_printed(ITEMS["gopinath/k2-every-M"], "s^2, by powers of M", "1/3 0 1/3 1/6")
    assert judging.judge(item).identities[0].failures


def test_the_command_does_not_import_sympy():
    script = "import sys; from mwave_exact.cli.main import main; main(['papers']); "
    script += "sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


@pytest.mark.parametrize("request_", ["", "gopinath/k2 --json", "gopinath/k2 --markdown"])
def test_the_thesis_is_never_cited_without_its_caveat(mwave, request_):
    words = " ".join(mwave("papers", *request_.split()).out.split())
    assert words.count("Wavelets and Filter Banks") == words.count("year unconfirmed") > 0
