"""The objects of the theory in SymPy, from rows of taps that are SymPy's already."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy

from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.banks.filter import normalization_name
from mwave_exact.errors import InputError, quoted


def variable(given: Any, default: str) -> Any:
    """A user's symbol, formula or exact number. None stands for a symbol of the default name."""
    if given is None:
        return sympy.Symbol(default)
    if isinstance(given, sympy.Expr):
        return given
    if isinstance(given, str):
        raise InputError(
            f"{default} must be a SymPy symbol or an exact number, got the text {quoted(given)}; "
            f"pass sympy.Symbol('{default}')"
        )
    return Algebraic(given).to_sympy()


def divisor(normalize: str, bands: Any) -> Any:
    """What taps that sum to M are divided by. M may be a symbol."""
    return {"M": 1, "sqrtM": sympy.sqrt(bands), "1": bands}[normalization_name(normalize)]


def symbol(taps: Sequence[Any], start: int, z: Any) -> Any:
    """sum_k a[k] z^k."""
    z = variable(z, "z")
    return sympy.Add(*(tap * z**k for k, tap in enumerate(taps, start) if tap != 0))


def polyphase(rows: Sequence[Sequence[Any]], start: int, z: Any) -> Any:
    """A(z)[s,j] = sum_l a[s,Ml+j] z^l, for M rows that all begin at `start`."""
    bands = len(rows)

    def entry(s: int, j: int) -> Any:
        first = (j - start) % bands  # The place in the row of the first index that is j modulo M.
        return symbol(rows[s][first::bands], (start + first) // bands, z)

    return sympy.Matrix(bands, bands, lambda s, j: entry(int(s), int(j)))
