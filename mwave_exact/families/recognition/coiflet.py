"""Coiflets, from a file's box or from its taps."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from flint import arb, fmpz

from mwave_exact.algebra.precision import dyadic, working_precision
from mwave_exact.algebra.solvers import krawczyk
from mwave_exact.banks.bank import Bank
from mwave_exact.errors import InputError
from mwave_exact.families.orthogonal import coiflet
from mwave_exact.families.orthogonal.coiflet import BoxedCoiflet, CoifletBank
from mwave_exact.proofs import encoding
from mwave_exact.proofs.coiflet import Ansatz, CoifletWitness, grid_bits


def restore(record: Any, bands: int, decoder: encoding.Decoder, label: str) -> Bank:
    """The solution that the box isolates, which need not be the one that `coifK` names."""
    box = CoifletWitness.read(record, bands)
    standard, usual_bits = CoifletBank(box.order), grid_bits(box.order)
    if not _is_centred(box, usual_bits):
        raise InputError("the centre of the box is not next to a solution of a coiflet's equations")
    # A needlessly fine box is slow to test, and a wider one around it names the same solution.
    for tried in dict.fromkeys([box.widened(usual_bits), box]):
        fault = tried.fault()
        if fault is None:
            return standard if standard.lies_in(tried) else BoxedCoiflet(tried)
    assert fault is not None
    raise InputError(fault.detail)


def _is_centred(box: CoifletWitness, spare_bits: int) -> bool:
    """Whether Newton's step from the centre is at most half a grid step in each unknown."""
    ansatz = Ansatz.of_order(box.order)
    with working_precision(box.bits + 2 * spare_bits):
        point = [arb(dyadic(n, -box.bits)) for n in box.centre]
        residuals = [x * (fmpz(1) << box.bits) for x in ansatz.residuals(point)]
    with working_precision(2 * spare_bits):
        steps = krawczyk.newton_step(ansatz.equations(point)[1], residuals)
        return all(abs(step) < encoding.LONGEST_STEP for step in steps)


def candidates(saved: Bank, label: str) -> Iterator[Bank]:
    order, rest = divmod(len(saved.scaling), 6)
    if saved.bands == 2 and not rest and order <= coiflet.LAST_SOLVED_ORDER:
        yield CoifletBank(order)
