"""Proofs for finite rows whose duals are numerators over one denominator E(z^M)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from mwave_exact.algebra.fields import field, linear
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.polynomial import ONE, ZERO
from mwave_exact.algebra.solvers import circle
from mwave_exact.banks.bank import Bank
from mwave_exact.banks.filter import symbol_of
from mwave_exact.banks.infinite import RationalFilter, numerators
from mwave_exact.banks.polyphase import phases
from mwave_exact.proofs import claims, expanded
from mwave_exact.proofs.expanded import ExactRows
from mwave_exact.proofs.outcome import PROVED, REFUTED, Outcome


def applies(bank: Bank) -> bool:
    return any(isinstance(side.scaling, RationalFilter) for side in bank.sides)


def _parts(side: Bank) -> tuple[list[Laurent], Laurent]:
    """The numerators and their denominator, which is 1 for finite rows."""
    first = side.scaling
    bottom = first.denominator if isinstance(first, RationalFilter) else Laurent([ONE])
    return [*map(symbol_of, numerators(side.filters))], bottom


def _products(left: linear.Matrix, right: linear.Matrix, wanted: Laurent) -> Iterator[Outcome]:
    """A refutation for each term by which left(1/w) right(w)^T differs from wanted(w) I."""
    mirrored = [[entry.reflected() for entry in row] for row in left]
    for s, line in enumerate(linear.inner_products(mirrored, right)):
        for t, product in enumerate(line):
            for power, residual in (product - (wanted if s == t else ZERO)).items():
                if not field.is_zero(residual):
                    text = f"times E, the term w^{power} of entry ({s}, {t})"
                    yield expanded.failure(text, number.from_exact(residual))


def _first(failures: Iterator[Outcome]) -> Outcome:
    return next(failures, Outcome(PROVED))


def _sums(sides: Sequence[tuple[list[Laurent], Laurent]], bands: int) -> Iterator[Outcome]:
    """A refutation for each row that does not sum to M or to 0, as it should."""
    for (rows, bottom), letter in zip(sides, "ad"):
        for s, row in enumerate(rows):
            wanted = 0 if s else bands
            if not field.is_zero(residual := row.total() / bottom.total() - wanted):
                text = f"sum_k {letter}[{s},k] = {wanted}"
                yield expanded.failure(text, number.from_exact(residual))


def prove(bank: Bank) -> claims.Proof:
    """The claims of a bank with duals, each multiplied through by E."""
    bands, sides = bank.bands, [_parts(side) for side in bank.sides]
    (own_rows, own_denominator), (dual_rows, dual_denominator) = sides
    denominator = own_denominator * dual_denominator
    own = [phases(row, bands) for row in own_rows]
    dual = [phases(row, bands) for row in dual_rows]
    wanted = denominator * bands
    across_rows = _first(_products(own, dual, wanted))
    across_phases = _first(_products(linear.transposed(own), linear.transposed(dual), wanted))
    lags = [number.from_exact(c) for c in denominator.between(0, denominator.stop)]
    least, greatest = circle.sign_range(lags)
    if least <= 0 <= greatest:
        across_rows = across_phases = Outcome(REFUTED, "E has a zero on the unit circle")
    duality = expanded.duality_claims(bands, across_rows, across_phases)

    statement = claims.sums_statement(bands) + ", on both sides"
    sums = expanded.claim(claims.SUMS, statement, _first(_sums(sides, bands)))
    # E(1) is not 0, so a numerator vanishes at 1 to the same order as its filter.
    counts = [
        expanded.moments_claim(ExactRows(numerators(side.filters), bands), side, 0, is_dual=k > 0)
        for k, side in enumerate(bank.sides)
    ]
    moments = counts[0].value if counts[0] else None
    return claims.Proof(bank.name, (*duality, sums, *counts), moments, orthogonal=False)
