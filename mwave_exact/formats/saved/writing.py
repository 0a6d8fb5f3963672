"""A bank, or a bank with its claims, as a document."""

from __future__ import annotations

import json
from itertools import islice
from typing import Any

from mwave_exact import limits
from mwave_exact.banks.bank import Bank, require_finite
from mwave_exact.proofs import claims
from mwave_exact.proofs.encoding import Encoder
from mwave_exact.proofs.factored import WitnessedBank
from mwave_exact.proofs.prove import chosen_method

FORMAT = "mwave-exact"
NEWEST_VERSION = 2


def document(bank: Bank, method: str) -> dict[str, Any]:
    """The bank as JSON data: its taps for the expanded method, or else its witness.

    It has the oldest format version that can hold it, so that older releases open what they can.
    """
    require_finite(bank.sides, "be written exactly")
    encoder = Encoder()
    body: dict[str, Any]
    version = 1
    if method == claims.FACTORED:
        assert isinstance(bank, WitnessedBank)
        witness = bank.witness()
        version, body = witness.version, {"factored": witness.record(encoder)}
    else:
        bank.check_work(limits.FLOAT_BITS)
        taps = iter(encoder.rows(row for side in bank.sides for row in side.filters))
        body = {
            key: [
                {"start": str(row.start), "taps": numbers}
                for row, numbers in zip(side.filters, islice(taps, bank.bands))
            ]
            for key, side in zip(("filters", "dual"), bank.sides)
        }
    header = {"format": FORMAT, "version": version, "name": bank.name, "bands": str(bank.bands)}
    return header | {"generators": encoder.generators} | body


def saved(bank: Bank) -> bytes:
    """The file of `FilterBank.save`."""
    record = document(bank, chosen_method(bank, "auto"))
    if "filters" in record and all(side.moments is not None for side in bank.sides):
        record["moments"] = [str(side.moments) for side in bank.sides]
    return _bytes(record)


def certificate(bank: Bank, proof: claims.Proof) -> bytes:
    """The saved bank with its claims. The proof must have succeeded."""
    listed = [
        {
            "name": c.name,
            "value": str(bank.bands if c.value is None else c.value),
            "method": c.method,
        }
        for c in proof.claims
    ]
    return _bytes(document(bank, proof.claims[0].method) | {"claims": listed})


def _bytes(record: dict[str, Any]) -> bytes:
    return (_laid_out(record, "") + "\n").encode()


def _laid_out(item: Any, indent: str) -> str:
    """JSON with each number, root or claim on a line of its own."""
    if isinstance(item, dict):
        keys, parts = [f"{json.dumps(key)}: " for key in item], list(item.values())
    elif isinstance(item, list):
        keys, parts = [""] * len(item), item
    else:
        keys, parts = [], []
    if not any(isinstance(part, (dict, list)) for part in parts):
        return json.dumps(item)
    lines = [f"{indent} {key}{_laid_out(part, indent + ' ')}" for key, part in zip(keys, parts)]
    opening, closing = "{}" if isinstance(item, dict) else "[]"
    return f"{opening}\n" + ",\n".join(lines) + f"\n{indent}{closing}"
