"""Any file or Python object as the tables that it holds."""

from __future__ import annotations

import json
import re
from typing import Any

from mwave_exact import limits
from mwave_exact.algebra.numbers import number
from mwave_exact.errors import InputError, LimitError, quoted
from mwave_exact.formats.tables import binary, cleaning, layout, objects, plain
from mwave_exact.formats.tables.found import Contents, Findings, FoundTable
from mwave_exact.formats.tables.grid import check_size
from mwave_exact.formats.tables.layout import Reading
from mwave_exact.formats.tables.source import languages

__all__ = ["Contents", "FoundTable", "contents_of_bytes", "contents_of_object"]

# In these two, a string is matched only so that what is within it is kept.
_STRING = r'(?P<string>"(?:[^"\\\n]|\\.)*+"?)'
_COMMENT_OR_FENCE = re.compile(_STRING + r"|(?:#|//|```).*")
_TRAILING_COMMA = re.compile(_STRING + r"|,(?=\s*+[\]}])")
_OPENS_A_JSON_OBJECT = re.compile(r'[\s\[]*\{\s*"')
_RUN_OF_DIGITS = re.compile(r"[0-9]+")

# Generous allowances, by which a table that is far too large is refused before it is parsed.
_SEPARATORS_PER_ENTRY = 5
_DIGIT_RUNS_PER_ENTRY = 8


def contents_of_bytes(data: bytes, file_name: str) -> Contents:
    """The tables in a file. Its name may tell its language."""
    return _within_floats(_findings(data, file_name).contents())


def contents_of_object(item: Any) -> Contents:
    """The tables in nested lists, an array, or a dict of them."""
    return _within_floats(objects.findings_of(item).contents())


def _within_floats(contents: Contents) -> Contents:
    """Tables to be judged are first matched in floats. A decimal is small enough already."""
    bound = 10**limits.MAX_AUDITED_EXPONENT
    rows = [row for table in contents.tables for row in table.readings[0].rows]
    for cell in (cell for row in rows for cell in row.cells if not cell.unit):
        if abs(number.enclosure(cell.value, limits.FLOAT_BITS)) > bound:
            raise LimitError(
                f"an exact entry must be below 1e{limits.MAX_AUDITED_EXPONENT}, got "
                f"{quoted(cell.text.strip())}; rescale the table"
            )
    return contents


def of_bytes(data: bytes, file_name: str = "") -> list[Reading]:
    """The readings of a whole file as one bank, the likeliest first. No table may be unreadable."""
    findings = _findings(data, file_name)
    if findings.refusals:
        raise findings.refusals[0]
    tables = findings.contents().tables
    if len(tables) == 1:
        return tables[0].readings
    rows = [row for table in tables for row in table.readings[0].rows]
    return [Reading(layout.precise(rows), "one filter per row")]


def _findings(data: bytes, file_name: str) -> Findings:
    if len(data) > limits.MAX_TABLE_BYTES:
        raise LimitError(
            f"a table is limited to {limits.MAX_TABLE_BYTES // 10**6} MB; give a smaller one"
        )
    if (findings := binary.findings_of(data, file_name)) is not None:
        return findings

    content = cleaning.decoded(data).lstrip("\ufeff")
    separators = sum(content.count(separator) for separator in ",;\t\r\n")
    check_size(separators // _SEPARATORS_PER_ENTRY)
    check_size(len(_RUN_OF_DIGITS.findall(content)) // _DIGIT_RUNS_PER_ENTRY)
    if languages.by_extension(file_name) is None:
        content = cleaning.with_plain_line_ends(content)
        if (document := _json_document(content, data)) is not None:
            findings = objects.findings_of(document, may_be_several=True)
            findings.count("in comments", cleaning.commented_decimals(_without_strings(content)))
            return findings
    return plain.findings_of(content, file_name)


def _without_strings(content: str) -> str:
    return _COMMENT_OR_FENCE.sub(lambda match: "" if match["string"] else match[0], content)


def _bare_json(content: str) -> str:
    """Without what people add to JSON, and its parser refuses."""
    for addition in (_COMMENT_OR_FENCE, _TRAILING_COMMA):
        content = addition.sub(lambda match: match["string"] or "", content)
    return content


def _with_every_key(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A key that comes again is numbered, so that neither of its values is lost."""
    members: dict[str, Any] = {}
    for position, (key, value) in enumerate(pairs, 1):
        members[f"{key} (key {position})" if key in members else key] = value
    return members


def _parsed_json(bare: str) -> Any:
    return json.loads(
        bare,
        parse_float=str,
        parse_int=str,
        parse_constant=str,
        object_pairs_hook=_with_every_key,
        strict=False,
    )


def _json_document(content: str, data: bytes) -> Any:
    """The JSON list or object, with its numbers kept as text, or None if the text is no JSON.

    A broken list may be a program's array, but a broken object is refused.
    """
    bare = _bare_json(content)
    if not bare.lstrip().startswith(("[", "{")):
        return None
    try:
        return _parsed_json(bare)
    except (ValueError, RecursionError) as error:
        reason = str(error)
    # In East Asian encodings, half of a character may look like a backslash.
    for other in cleaning.east_asian_decodings(data):
        try:
            return _parsed_json(_bare_json(other))
        except (ValueError, RecursionError):
            continue
    if _OPENS_A_JSON_OBJECT.match(bare):
        raise InputError(f"it is not valid JSON ({reason}); save it again")
    return None
