"""A count of 1 is followed by a singular."""

import re

import pytest

PLURAL_AFTER_ONE = re.compile(
    r"(?<![\d.,^/-])1 (?:[a-z]+ )?"
    r"(?:moment|point|node|tap|digit|bit|stage|term|letter|boxe|step|equation|coefficient)s\b"
)


@pytest.mark.parametrize(
    ("command", "phrase"),
    [
        ("show haar", "1 vanishing moment"),
        ("show heller:M,1", "1 vanishing moment"),
        ("explain haar", "N = 1 vanishing moment:"),
        ("explain spline:2,0", "p = 1 box of"),
        ("explain spline:2,1,extra=1", "1 more tap at"),
        ("explain db2 --points 1", "r = 1 node x"),
        ("quadrature haar --points 2", "at most 1 point,"),
        ("export db2 --digits 1", "1 significant digit"),
        ("export db2 --digits 1 --format npy", "1 decimal digit;"),
        ("export db2 --dtype int16 --fraction-bits 1", "1 fraction bit:"),
        ("export shannon:2 --length 1", "cut to 1 tap;"),
        ("audit pywt:db2 --digits 1", "1 significant digit of"),
        ("show cosine:2,2,stages=1", "with 1 stage;"),
        ("papers ko/quasi-interpolation-order", "1 of 2 entries differs."),
    ],
)
def test_one_takes_the_singular(mwave, command, phrase):
    _, output, errors = mwave(*command.split())
    words = " ".join((output + errors).split())
    assert phrase in words and not PLURAL_AFTER_ONE.search(words)
