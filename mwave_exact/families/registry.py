"""The one table of families, and the reading of names."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from mwave_exact.banks.bank import Bank
from mwave_exact.errors import InputError, nearest, one_of, quoted
from mwave_exact.families import cdf, chui_wang, coiflet, cosine, heller, shannon, spline
from mwave_exact.families.family import Alias, Family, Lookalike, Query
from mwave_exact.proofs.records import Decoder, member

_ENTRIES: tuple[Family | Alias, ...] = tuple(
    entry
    for module in (heller, coiflet, cosine, spline, cdf, chui_wang, shannon)
    for entry in module.NAMES
)
FAMILIES = {entry.key: entry for entry in _ENTRIES if isinstance(entry, Family)}
ALIASES = [entry for entry in _ENTRIES if isinstance(entry, Alias)]
_RESTORERS = {"spectral": heller.restore, "coiflet": coiflet.restore}
MAX_NAME_LENGTH = 5000


def entries() -> tuple[Family | Alias, ...]:
    return _ENTRIES


def lookalikes(query: Query, thorough: bool) -> Iterator[Lookalike]:
    """The designs that a table may be meant for: the quick ones, or those that take a search."""
    for module in (heller, coiflet, cosine, cdf, spline):
        yield from module.lookalikes(query, thorough)


def _plain(name: str) -> str:
    return "".join(name[: MAX_NAME_LENGTH + 1].lower().split())


def is_name(name: str) -> bool:
    """Whether the text sets out to name a derived bank, rightly or not."""
    plain = _plain(name)
    return len(name) <= MAX_NAME_LENGTH and (
        (":" in plain and plain.partition(":")[0] in FAMILIES)
        or any(re.fullmatch(alias.pattern, plain) for alias in ALIASES)
    )


def build(name: str) -> Bank:
    if not is_name(name):
        raise unknown(name)
    plain = _plain(name)
    for alias in ALIASES:
        if match := re.fullmatch(alias.pattern, plain):
            return alias.build(*match.groups())
    key, _, rest = plain.partition(":")
    family = FAMILIES[key]
    parts = rest.split(",")
    arguments = [part for part in parts if "=" not in part]
    if len(arguments) != len(family.arguments) or parts[: len(arguments)] != arguments:
        raise InputError(
            f"a {key} name has the form {family.syntax}, then any option=value, got "
            f"{quoted(name)}; try {family.examples[0]}"
        )
    options: dict[str, str] = {}
    for part in parts[len(arguments) :]:
        option, _, value = part.partition("=")
        if not family.options:
            raise InputError(f"{family.syntax} takes no options, got {quoted(part)}; leave it out")
        if one_of(option, f"an option of {key}", family.options) in options:
            raise InputError(f"an option is given once, got {option} twice; leave one out")
        options[option] = value
    return family.build(*arguments, **options)


def restore(record: Any, bands: int, decoder: Decoder) -> Bank:
    """The bank that a file's factored data define."""
    kind = one_of(member(record, "kind"), "the kind of factored data", _RESTORERS)
    return _RESTORERS[kind](record, bands, decoder)


def unknown(name: str) -> InputError:
    guess = _suggestion(_plain(name))
    hint = f" did you mean {guess!r}?" if guess else ""
    return InputError(
        f"no bank or file is named {quoted(name)};{hint} `mwave list` shows the families"
    )


def _suggestion(plain: str) -> str | None:
    match = re.fullmatch(r"([a-z-]*?[a-z])[-_:]?([0-9][-+a-z0-9.,=/]{0,60})?", plain)
    if match is None:
        return None
    word, rest = match[1], match[2] or ""
    stems = {
        re.split(r"[0-9:]", example)[0]: example for e in _ENTRIES for example in e.examples[::-1]
    }
    spelt_out = {"daubechies": "db", "symlet": "sym", "coiflet": "coif"}
    stem = nearest(word, [*stems, *spelt_out])
    stem = spelt_out.get(stem or "", stem)
    if stem is None or stem not in stems:
        return None
    guess = f"{stem}:{rest}" if stem in FAMILIES else stem + rest
    return guess if rest and is_name(guess) else stems[stem]
