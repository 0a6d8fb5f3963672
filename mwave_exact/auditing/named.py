"""The named orthogonal banks that a table to repair may be a noisy copy of."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy
from flint import fmpq

from mwave_exact import limits
from mwave_exact.auditing import fitting, matching
from mwave_exact.auditing.fitting import FloatRow
from mwave_exact.banks.bank import Bank
from mwave_exact.optimization import repairing
from mwave_exact.optimization.repairing import Rows
from mwave_exact.proofs import promises


class Neighbour(NamedTuple):
    bank: Bank
    distance: fmpq  # Certified, as that of a repair is.
    shift: int  # The table's index k is the bank's index k + shift.
    is_reversed: bool = False


def banks_like(scaling: FloatRow, bands: int) -> list[Bank]:
    """Those whose scaling filter an audit would take this one for."""
    if len(scaling.cells) > limits.MAX_AUDITED_TAPS:
        return []
    banks = matching.orthogonal_banks(scaling, bands)
    for bank in banks:
        promises.checked_facts(bank)  # A distance is about to be stated under its name.
    return banks


def _laid_on(bank: Bank, rows: Rows) -> Neighbour:
    """At the shift where the two scaling filters overlap most."""
    given, own = fitting.floats(rows.taps[0]), fitting.floats(bank.scaling.taps)
    lag = int(numpy.correlate(own, given, "full").argmax()) - (len(given) - 1)
    start = bank.scaling.start + lag
    return Neighbour(bank, repairing.distance(bank, rows._replace(start=start)), start - rows.start)


def nearest(banks: Sequence[Bank], rows: Rows) -> Neighbour:
    """To all the rows, in their own order and with their own signs."""
    return min((_laid_on(bank, rows) for bank in banks), key=lambda found: found.distance)


def nearest_to_scaling_filter(banks: Sequence[Bank], rows: Rows) -> Neighbour:
    """To row 0 alone, in either direction of time."""
    forwards = nearest(banks, rows._replace(taps=rows.taps[:1]))
    backwards = nearest(banks, rows._replace(taps=[rows.taps[0][::-1]]))
    # The mirror image of a bank may have a name too, and is then as near but for rounding.
    is_reversed = 2 * backwards.distance < forwards.distance
    return backwards._replace(is_reversed=True) if is_reversed else forwards
