"""The outcome of testing one equation, with its residual."""

from __future__ import annotations

from typing import Any

from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.errors import MWaveError
from mwave_exact.proofs.outcome import CONSISTENT, PROVED, REFUTED, Outcome

# Writing out a closed form takes long in a field of higher degree.
_LARGEST_WRITTEN_DEGREE = 16
_LONGEST_ENTRY = 60
_LONGEST_RESIDUAL = 30


class DerivationError(MWaveError):
    """A bank lacks a property that an item relies on, so the item has no verdict."""


def closed_form(value: Algebraic, longest: int) -> str | None:
    """The exact value as text, if that has at most `longest` characters."""
    if number.field_degree([value]) > _LARGEST_WRITTEN_DEGREE:
        return None
    form = str(value)
    return form if len(form) <= longest else None


def as_entry(value: Algebraic) -> str:
    """An exact value for a table: in closed form if that fits, else to 15 digits."""
    return closed_form(value, _LONGEST_ENTRY) or f"{value:.15g}"


def brief(value: Any) -> str:
    """An exact value in closed form if that is short, else to three digits."""
    exact = Algebraic(value)
    return closed_form(exact, _LONGEST_RESIDUAL) or f"about {exact:.3g}"


def equation(text: str, left: Any, right: Any) -> Outcome:
    """Whether two exact values are equal. The residual is left minus right."""
    residual = Algebraic(left) - Algebraic(right)
    if residual == 0:
        return Outcome(PROVED, f"{text} holds: both sides are {brief(left)}")
    return Outcome(REFUTED, f"{text} fails by {brief(residual)}", residual)


def enclosed_equation(text: str, residual: Algebraic, radius: Algebraic) -> Outcome:
    """Whether an equation is refuted by a residual that is known to within `radius`."""
    if abs(residual) > radius:
        return Outcome(REFUTED, f"{text} fails by about {residual:.3g}")
    return Outcome(CONSISTENT, f"{text} is not refuted by the digits known")
