"""How the languages differ, and which one a text is in."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from mwave_exact.formats import files


class Language(NamedTuple):
    name: str
    lexer: str | None  # Pygments' name for it.
    blocks: Literal["braces", "keywords", "indentation"]
    lines_end_statements: bool = True
    divides_integers: bool = False  # Whether 1/2 is 0.
    first_index: int = 0
    has_caret_power: bool = False
    has_spaced_lists: bool = False  # Whether [1 -2] has two entries.
    joins_lists: bool = False  # Whether a list within a list is spliced into it.
    has_round_subscripts: bool = False  # As in h(1).


C = Language("C", "cpp", "braces", lines_end_statements=False, divides_integers=True)
JAVA = C._replace(name="Java")  # Its comments and strings are those of C++.
C_SHARP = C._replace(name="C#")
RUST = C._replace(name="Rust", lexer="rust")
GO = Language("Go", "go", "braces", divides_integers=True)
JAVASCRIPT = Language("JavaScript", "javascript", "braces")
PYTHON = Language("Python", "python", "indentation")
R = Language("R", "r", "braces", first_index=1, has_caret_power=True, joins_lists=True)
JULIA = Language(
    "Julia", "julia", "keywords", first_index=1, has_caret_power=True, has_spaced_lists=True
)
# Pygments' MATLAB lexer may take a row of a matrix for a command, and its Octave lexer does not.
MATLAB = JULIA._replace(name="MATLAB", lexer="octave", joins_lists=True, has_round_subscripts=True)
FORTRAN = MATLAB._replace(
    name="Fortran", lexer="fortran", divides_integers=True, has_spaced_lists=False
)
# Lists and assignments in no particular language, read as mathematics.
PASTED = MATLAB._replace(name="text", lexer=None, joins_lists=False)

_EXTENSIONS = {
    C: "c h cc cpp cxx c++ hh hpp hxx cu cuh cl ino",
    JAVA: "java",
    C_SHARP: "cs",
    RUST: "rs",
    GO: "go",
    JAVASCRIPT: "js mjs ts",
    PYTHON: "py pyx",
    R: "r",
    JULIA: "jl",
    MATLAB: "m",
    FORTRAN: "f for f77 f90 f95 f03 f08",
}
_FIXED_FORM_EXTENSIONS = ("f", "for", "f77")
_FIXED_FORM_CONTINUATION = re.compile(r"^ {5}[$+*#>&1-9](?![0-9]*\.[0-9])", re.M)

# Phrases that only one language has, the most telling first.
_SIGNS = {
    RUST: r"\bvec!\[|[\[: ]f(?:32|64) ?[;\]=]|\blet mut\b|\bf(?:32|64)::|[0-9]_?f(?:32|64)\b",
    GO: r"\]float(?:32|64) ?\{|^func \w",
    JAVA: r"\bnew (?:double|float|int) ?\[|\b(?:double|float|int) ?\[ ?\]|\bstatic final\b",
    C: r"^[ \t]*#[ \t]*(?:define|include|ifn?def|endif|pragma)\b"
    r"|\bstd::|\w << -?[0-9.]+,|\((?:float|double)\)"
    r"|\b(?:double|float|int|short|long|u?int[0-9]+_t)[ *]{1,9}\w+ ?(?:\[\w*\] ?)*=",
    FORTRAN: r"(?i:^[ \t]*(?:real|double precision|integer)\b.{0,80}::|\(/[ &]*[-+.0-9\n]"
    r"|^[ \t]*(?:subroutine \w|implicit none|parameter ?\(|data .{1,60}/))",
    R: r"[\w\]] ?<- |\bc\(\s*-?[0-9.]",
    JAVASCRIPT: r"^[ \t]*(?:export )?(?:const|let|var) \w+.{0,40}=.*;|\bMath\.[a-zA-Z]",
    PYTHON: r"^[ \t]*(?:import \w|from [\w.]+ import|def \w+\()|\b(?:np|numpy|math)\.[a-z]",
    JULIA: r"^using [A-Z]|\bFloat(?:32|64)[\[(}]|^const \w+ ?=",
    MATLAB: r"^[ \t]*function\b.{0,80}=|[0-9)] \.\.\..{0,80}\n.*\]'?;"
    r"|^[ \t]*(?:elseif|otherwise)\b",
}
_COMMENT = re.compile(r"(?:(?<!\S)%|//|#(?![ \t]*+(?:define|include|if|endif|pragma))).*")
# An initialiser as C has it, whatever the name of its type.
_INITIALISER = re.compile(r"\] ?= ?\{[^}]{0,400}\};")


def by_extension(file_name: str) -> Language | None:
    extension = files.extension(file_name)
    return next((key for key, known in _EXTENSIONS.items() if extension in known.split()), None)


def by_content(text: str) -> Language:
    """The first language that leaves its sign in the text, or else `PASTED`."""
    text = _COMMENT.sub("", text)
    for language, sign in _SIGNS.items():
        if re.search(sign, text, re.M):
            return language
    return C if _INITIALISER.search(text) else PASTED


def is_fixed_form(text: str, file_name: str) -> bool:
    """Of Fortran: whether column 1 marks comments and column 6 continuations."""
    if by_extension(file_name) is FORTRAN:
        return files.extension(file_name) in _FIXED_FORM_EXTENSIONS
    return bool(_FIXED_FORM_CONTINUATION.search(text))
