"""The factored method: check the data that an orthogonal bank's taps are computed from.

A family vouches for its scaling filter with a `Witness`. The completion is the same for all:
H0 is of Haar type, and each I - P + zP is paraunitary identically once u u^T is not zero.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any

from flint import arb

from mwave_exact import progress
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.precision import doubling, magnitude, working_precision
from mwave_exact.banks import completion
from mwave_exact.banks.bank import Bank, CompletedBank
from mwave_exact.banks.filter import Filter, aligned
from mwave_exact.proofs import claims, identities, promises
from mwave_exact.proofs.claims import FACTORED, Claim
from mwave_exact.proofs.encoding import Encoder
from mwave_exact.proofs.outcome import PROVED, REFUTED, UNDECIDED, Outcome

_GUARDED_MOMENTS = 4
_FIRST_BITS = 96
_TIGHT_BITS = 40


class Witness(ABC):
    """Exact data that define an orthogonal bank: what the prover checks and a file stores."""

    version = 1  # The first format version that has its kind.

    @property
    @abstractmethod
    def moments(self) -> int:
        """The exact number of vanishing moments, if the data have no fault."""

    @abstractmethod
    def fault(self) -> Outcome | None:
        """The first check of the data that fails."""

    @abstractmethod
    def record(self, encoder: Encoder) -> dict[str, Any]:
        """The data as a file holds them, under their "kind"."""


class WitnessedBank(Bank):
    """An orthogonal bank whose taps are computed from a witness."""

    @abstractmethod
    def witness(self) -> Witness: ...

    @property
    @abstractmethod
    def expands_quickly(self) -> bool:
        """Whether the expanded method is the default."""

    def guarded_rows(self) -> Sequence[Filter]:
        """Row 0, and the wavelet rows whose enclosures guard the proof."""
        return self.filters


def prove(bank: WitnessedBank) -> claims.Proof:
    """The three claims of an orthogonal bank, from its witness, with the taps as a guard."""
    progress.announce("checking the factored data")
    witness = bank.witness()
    fault = witness.fault() or _completion_fault(bank) or _taps_fault(bank, witness.moments)
    count = bank.moments
    if fault is None:
        orthogonality = sums = moments = Outcome(PROVED)
        count = witness.moments if count is None else count
        if witness.moments != count:
            moments = Outcome(REFUTED, f"the factored data give exactly {witness.moments}")
    else:
        # The other claims rest on orthogonality, so they are open, not false, if it fails.
        orthogonality = fault
        sums = moments = Outcome(UNDECIDED, "it rests on orthogonality")

    def claim(name: str, statement: str, outcome: Outcome, value: int | None = None) -> Claim:
        return Claim(name, statement, outcome.status, FACTORED, outcome.detail, value=value)

    found = (
        claim(claims.ORTHOGONALITY, claims.orthogonality_statement(bank.bands), orthogonality),
        claim(claims.SUMS, claims.sums_statement(bank.bands), sums),
        claim(claims.MOMENTS, claims.moments_statement(count), moments, count),
    )
    proved_moments = count if moments.status == PROVED else None
    return claims.Proof(bank.name, found, proved_moments, orthogonality.truth)


def _completion_fault(bank: Bank) -> Outcome | None:
    """Each projector divides by the square of its vector. Two bands need none: they flip."""
    if not isinstance(bank, CompletedBank) or bank.bands == 2:
        return None
    # The rows need the projectors at a higher precision, and so they are found only once.
    number.enclosure(bank.filters[-1].taps[0], _FIRST_BITS)
    for k, projector in enumerate(completion.projectors(bank.scaling.taps, bank.bands)):
        is_plainly_nonzero = any(number.enclosure(x, 64) != 0 for x in projector.vector)
        if not is_plainly_nonzero and not any(projector.vector):
            return Outcome(REFUTED, f"u_{k} is zero, so P_{k} is not defined")
    return None


def _taps_fault(bank: WitnessedBank, moments: int) -> Outcome | None:
    """A refutation if there is one, or else a broken promise."""
    broken = _promise_fault(bank)  # First, since it needs the taps at the higher precision.
    return _evaluation_fault(bank, moments) or broken


def _promise_fault(bank: Bank) -> Outcome | None:
    """Orthogonal taps of another order, or in another place, are not those of the data either."""
    try:
        promises.checked_facts(bank)
    except promises.BrokenPromise as broken:
        return Outcome(UNDECIDED, f"the data give {broken.promise}, and the taps do not")
    return None


def _evaluation_fault(bank: WitnessedBank, moments: int) -> Outcome | None:
    """A guard against taps that are not what the data define. It can only refute."""
    progress.announce("enclosing the residuals of the taps")
    start, rows = aligned(bank.guarded_rows(), bank.bands)
    for bits in doubling(_FIRST_BITS):
        with working_precision(bits):
            # Last row first: it needs the shared sources at the highest precision.
            balls = [[+number.enclosure(tap, bits) for tap in row] for row in reversed(rows)]
            balls.reverse()
            if all(_is_tight(ball) for row in balls for ball in row):
                return identities.first_refuted(_guarded(balls, bank.bands, start, moments))
    raise AssertionError("unreachable")


def _is_tight(ball: arb) -> bool:
    return ball.is_finite() and magnitude(ball.rad()) <= -_TIGHT_BITS


def _guarded(
    rows: list[list[arb]], bands: int, start: int, moments: int
) -> Iterator[identities.Identity]:
    yield from identities.correlations(rows, rows, bands)
    yield from identities.sums(rows, bands)
    for order in range(1, min(moments, _GUARDED_MOMENTS)):
        yield from identities.moments(rows, start, order)
