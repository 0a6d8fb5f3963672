"""Gopinath's thesis, section 4.4.5: the state-space wavelet matrix Y and its two parts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from mwave_exact.algebra.fields import linear
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.banks import realisation
from mwave_exact.papers import taps
from mwave_exact.papers.findings import equation
from mwave_exact.papers.item import Item, PrintedNumbers, Statement
from mwave_exact.proofs.outcome import Outcome

_EXAMPLES = {"heller:3,2": 1, "db3": 2}  # With their numbers of states.


def _halves(name: str) -> tuple[Sequence[Sequence[Algebraic]], Sequence[Sequence[Algebraic]]]:
    """Y_1, the rows of the states and of the scaling filter, and Y_2, those of the wavelets."""
    matrices = realisation.state_space(taps.filters(name))
    rows = len(matrices.A) + 1
    return matrices.Y[:rows], matrices.Y[rows:]


def _gram(rows: Sequence[Sequence[Algebraic]]) -> list[list[Any]]:
    return linear.inner_products(rows, rows)


def _balanced(name: str, states: int) -> PrintedNumbers:
    return PrintedNumbers(
        f"Y_1 Y_1^T for {name}",
        lambda: linear.identity(states + 1),
        lambda: _gram(_halves(name)[0]),
        formula="the unit matrix",
    )


def _traces() -> Iterator[Outcome]:
    """The trace of Y_2 Y_2^T is that of Y_2^T Y_2, so this does not hang on which is meant."""
    for name in _EXAMPLES:
        upper, lower = _halves(name)
        complement = sum(1 - linear.dot(row, row) for row in upper)
        trace = sum(linear.dot(row, row) for row in lower)
        yield equation(f"{name}: trace(I - Y_1 Y_1^T) = trace(Y_2 Y_2^T)", complement, trace)


ITEMS = (
    Item(
        "theorem-31",
        "Lemma 27 and (4.58): the balanced realisation",
        [_balanced(name, states) for name, states in _EXAMPLES.items()],
        note="Our T is triangular. It differs from W^(-1/2) by an orthogonal factor, which keeps "
        "this identity.",
    ),
    Item(
        "svd-completion",
        "after (4.62): the matrix whose SVD gives the wavelets",
        statements=[Statement("X = Y_2 Y_2^T is I - Y_1 Y_1^T", _traces)],
    ),
)
