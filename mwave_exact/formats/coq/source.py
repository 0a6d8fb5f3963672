"""Coq source: the fixed files in `library`, literals, and the name that a file may have."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TypeAlias

from mwave_exact.errors import InputError
from mwave_exact.formats import files

# An integer, or a list of such. A polynomial over a tower is nested once for each generator.
Nested: TypeAlias = "int | Sequence[Nested]"

VOCABULARY = "Vocabulary"
_FOLDER = Path(__file__).parent / "library"
_REQUIREMENT = re.compile(r"^From MWave Require Export ([A-Za-z ]+)\.\n", re.MULTILINE)
# Coq reads long integers far more quickly in hexadecimal.
_LARGEST_DECIMAL = 10**9


def _file(part: str) -> str:
    return (_FOLDER / f"{part}.v").read_text("utf-8")


def text_of(part: str) -> str:
    """A file of the library, without the line that names the files it needs."""
    return _REQUIREMENT.sub("", _file(part)).strip()


def with_requirements(parts: Iterable[str]) -> list[str]:
    """Those files of the library and all that they need, each once and after its own needs."""
    ordered: list[str] = []
    for part in parts:
        needs = " ".join(_REQUIREMENT.findall(_file(part))).split()
        ordered += [*with_requirements(needs), part]
    return list(dict.fromkeys(ordered))


def literal(item: Nested) -> str:
    if not isinstance(item, int):
        return f"[{'; '.join(map(literal, item))}]"
    return str(item) if abs(item) <= _LARGEST_DECIMAL else hex(item)


def column(items: Iterable[str], indent: int = 2) -> str:
    """A list with one item to a line, for a place that is `indent` characters from the margin."""
    return "[" + (";\n" + " " * (indent + 1)).join(items) + "]"


def check_file_name(path: str) -> None:
    """coqc names a module after its file, so what comes before .v must be an identifier."""
    if files.extension(path) != "v":  # A stream, or a file that is yet to get its name.
        return
    given = Path(path)
    word = "".join(c if c.isalpha() or c in "0123456789'" else "_" for c in given.stem)
    if not (word[0].isalpha() or word[0] == "_"):
        word = f"bank_{word}"
    accepted = given.with_name(f"{word}.v")
    if given.name != accepted.name:
        raise InputError(
            "coqc takes only a file whose name is one word and then .v, got "
            f"{files.shown_path(path)}; name it {files.shown_path(str(accepted))}"
        )
