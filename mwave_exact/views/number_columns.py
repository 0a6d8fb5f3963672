"""Columns of exact numbers, as the tables of values, of rules and of an analysis print them."""

from __future__ import annotations

from collections.abc import Sequence

from mwave_exact.algebra.numbers import number, rounding
from mwave_exact.algebra.numbers.display import Writer
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.formats import columns
from mwave_exact.views import show

CONVENTION = "normalize M, phi has integral 1"
# Past any of these, a column of closed forms is left blank.
_MOST_FORMS = 200
_LONGEST_FORM = 100
_LARGEST_FIELD = 8


def decimals(numbers: Sequence[Algebraic], digits: int) -> list[str]:
    """Each number correctly rounded to that many significant digits."""
    rounded = rounding.to_decimals(number.values_of(numbers), digits)
    return [rounding.decimal_text(value) for value in rounded]


def closed_forms(numbers: Sequence[Algebraic]) -> list[str]:
    """Closed forms, where they are few and short and name no root. Otherwise empty texts."""
    blanks = [""] * len(numbers)
    if len(numbers) > _MOST_FORMS or number.field_degree(numbers) > _LARGEST_FIELD:
        return blanks
    writer = Writer()
    forms = [form or "" for form in show.exact_forms(numbers, writer)]
    if writer.definitions() or max(map(len, forms)) > _LONGEST_FORM:
        return blanks
    return forms


def side_by_side(*texts_by_column: Sequence[str]) -> list[str]:
    """The lines of a table with these columns, each with room for a sign."""
    filled = list(texts_by_column)
    while len(filled) > 1 and not any(filled[-1]):
        filled.pop()
    signed = [map(columns.with_room_for_sign, column) for column in filled]
    return columns.aligned(list(zip(*signed)), gap=" ")
