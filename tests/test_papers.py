import json
import re
from pathlib import Path

import pytest

from mwave_exact.edges.papers import catalogue


@pytest.fixture
def items(mwave):
    return lambda prefix: {
        x["id"]: x for x in json.loads(mwave("papers", prefix, "--json").out)["items"]
    }


def wrong(item):
    return [(e["part"], e["position"]) for e in item["entries"] if e["status"] == "wrong"]


def test_rangels_tables(items):
    found = items("rangel")
    first, second, third = (found[f"rangel/example-6.{n}"] for n in (1, 2, 3))
    assert len(wrong(first)) == 36 and "sqrt(58) for sqrt(57)" in first["remark"]
    assert "(k - 3) a[1,k] = 0 fails by about -0.0314" in first["violates"][-1]
    assert second["verdict"] == "rounding" and not third["remark"]
    repeated = [("A", f"1,{k}") for k in range(4, 8)]
    assert wrong(third) == [("A1", "1,2"), ("A0", "2,0"), *repeated, ("A", "2,0")]


def test_gopinaths_table(items):
    found = {key[-5:]: x for key, x in items("gopinath/table-4.1").items()}
    assert [key for key, x in found.items() if x["verdict"] == "matches"] == [
        "M3-K2",
        "M3-K3",
        "M4-K2",
    ]
    assert (found["M3-K6"]["verdict"], found["M3-K6"]["correct_decimals"]) == ("rounding", 11)


@pytest.mark.parametrize("item", catalogue.selected(""), ids=lambda item: item.id)
def test_changing_a_printed_digit_is_noticed(item):
    before = item.judged()
    for k, part in enumerate(item.parts):
        digit = re.search(r"(?<=\.)[0-9]|[0-9](?![0-9.])", part.printed)
        text = (
            f"{part.printed[: digit.start()]}{int(digit[0]) % 7 + 2}{part.printed[digit.end() :]}"
        )
        after = item._replace(
            parts=[*item.parts[:k], part._replace(printed=text), *item.parts[k + 1 :]]
        ).judged()
        assert after.parts[part.label] != before.parts[part.label]
        assert after.verdict == "misprint" or before.verdict == "misprint"


def test_the_manual_page_is_current(mwave):
    page = Path(__file__).parent.parent / "docs" / "papers.md"
    assert mwave("papers", "--markdown").out == page.read_text(encoding="utf-8")


def test_an_unknown_id_is_refused(mwave):
    run = mwave("papers", "rangle")
    assert run.status == 2 and "try rangel" in run.err
