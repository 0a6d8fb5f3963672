"""Whether a table of no known design satisfies the identities that define its kind."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from mwave_exact.auditing import digits, trust
from mwave_exact.auditing.report import Check
from mwave_exact.errors import counted
from mwave_exact.formats.tables.layout import TableRow
from mwave_exact.proofs.outcome import CONSISTENT, PROVED, REFUTED, Outcome

# A relative residual of this size leaves nothing of an identity.
FAR_OFF = Fraction(1, 100)


class Soundness(NamedTuple):
    outcome: Outcome  # At the printed precision.
    is_sound: bool  # Whether the identities hold at that precision, or else at a double's.
    residual: Fraction  # The largest, relative to the energy.
    places: int  # The decimals that the table can show, relative to its largest entry.

    @property
    def is_far_off(self) -> bool:
        return not self.is_sound and self.residual >= FAR_OFF

    @property
    def decimals(self) -> int:
        """Those to which the identities hold, as far as the table shows."""
        if not self.residual:
            return self.places
        return max(min(self.places, digits.exponent(1 / self.residual)), 0)

    def as_check(self, name: str) -> Check:
        """At the precision to which the identities hold, if they do."""
        if self.is_sound and self.outcome.status == REFUTED:
            return Check(
                name,
                CONSISTENT,
                f"to {trust.DOUBLE_DIGITS} digits; past them, {self.outcome.detail}",
            )
        return Check(name, self.outcome.status, self.outcome.detail)

    def phrase(self, quality: str) -> str:
        """Such as "orthogonal to 15 decimals"."""
        if self.outcome.status == PROVED:
            return f"exactly {quality}"
        if self.is_far_off:
            return f"not {quality}"
        if self.residual >= FAR_OFF:
            return f"too few digits to tell whether it is {quality}"
        extent = counted(self.decimals, "decimal")
        if not self.is_sound:
            return f"{quality} to only {extent}"
        if self.outcome.status == REFUTED:
            return f"{quality} to {extent} (double precision)"
        return f"{quality} to {extent}"


def of(
    rows: Sequence[TableRow], check: Callable[[Sequence[TableRow]], Outcome], residual: Fraction
) -> Soundness:
    """By `check` on the rows as they are, and if that refutes them, on their first 14 digits."""
    outcome = check(rows)
    is_sound = (
        outcome.status != REFUTED
        or check(trust.limited(rows, trust.DOUBLE_DIGITS)).status != REFUTED
    )
    rounded = [cell for cell in trust.cells_of(rows) if cell.unit and cell.value]
    places = digits.EXACT_DECIMALS
    if rounded:
        peak = max(abs(cell.value.to_fraction()) for cell in rounded)
        places = digits.exponent(peak) + 1 - digits.exponent(digits.coarse_unit(rounded))
    return Soundness(outcome, is_sound, residual, places)
