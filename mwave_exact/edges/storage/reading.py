"""A saved bank or a certificate back to a bank, from its data and never from its name."""

from __future__ import annotations

import json
from typing import Any

from mwave_exact import limits
from mwave_exact.banks import given
from mwave_exact.banks.bank import Bank, ListedBank
from mwave_exact.banks.filter import Filter
from mwave_exact.edges.storage.writing import FORMAT, VERSION
from mwave_exact.errors import InputError, MWaveError, comment_safe, quoted
from mwave_exact.families import registry
from mwave_exact.proofs import claims
from mwave_exact.proofs.records import Decoder, integer, member

MAX_BYTES = 200_000_000


def parsed(data: bytes) -> dict[str, Any] | None:
    """The document, or None if the data are some other kind of file."""
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        if f'"{FORMAT}"'.encode() in data[:200]:
            raise InputError(
                "it is not complete JSON; it may be cut short, so save it again"
            ) from None
        return None
    return document if isinstance(document, dict) and document.get("format") == FORMAT else None


def bank_of(document: dict[str, Any]) -> Bank:
    version = str(document.get("version"))
    if version != str(VERSION):
        if version.isascii() and version.isdigit() and version.strip("0"):
            raise InputError(
                f"it has format version {version[:20]}, newer than the {VERSION} that this "
                "release reads; upgrade mwave-exact"
            )
        raise InputError(f"its format version {quoted(version)} is unknown; save it again")
    try:
        return _version_1(document)
    except MWaveError as error:
        raise type(error)(f"{error}; the file is damaged, so save it again") from None


def _version_1(document: dict[str, Any]) -> Bank:
    name = comment_safe(member(document, "name", str))
    bands = integer(document, "bands", 2, limits.MAX_BANDS)
    decoder = Decoder(member(document, "generators", list))
    if "factored" in document:
        if "filters" in document or "dual" in document:
            raise InputError("a bank has taps or factored data, not both")
        bank = registry.restore(document["factored"], bands, decoder)
        bank.name = name
    else:
        keys = ["filters", "dual"][: 1 + ("dual" in document)]
        sides = [_side(member(document, key, list), bands, decoder) for key in keys]
        given.check_extent([row for side in sides for row in side])
        bank = ListedBank(name, *sides)
    for side, count in zip(bank.sides, _promised_moments(document)):
        side.moments = integer({"moments": count}, "moments", 0, limits.MAX_FILTER_TAPS)
    return bank


def _side(records: list[Any], bands: int, decoder: Decoder) -> list[Filter]:
    if len(records) != bands:
        raise InputError(f"{bands} bands need {bands} rows, got {len(records)}")
    far = limits.MAX_INDEX
    return [
        Filter(decoder.row(member(r, "taps")), integer(r, "start", -far, far), bands)
        for r in records
    ]


def _promised_moments(document: dict[str, Any]) -> list[Any]:
    if "moments" in document:
        return list(member(document, "moments", list))
    listed = member(document, "claims", list) if "claims" in document else []
    return [member(c, "value") for c in listed if member(c, "name", str).endswith(claims.MOMENTS)]
