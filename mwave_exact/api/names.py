"""One name, or one path, selects a bank everywhere."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from mwave_exact import limits
from mwave_exact.banks.bank import Bank
from mwave_exact.errors import InputError, MWaveError, comment_safe, quoted
from mwave_exact.families import registry
from mwave_exact.families.family import integer
from mwave_exact.formats import files

if TYPE_CHECKING:
    from mwave_exact.symbolic.any_bands import AnyBandsFilter


def symbolic(name: object) -> AnyBandsFilter | None:
    """The formulas that a name such as heller:M,2 stands for, or None for any other name."""
    if not isinstance(name, str) or not registry.has_letter_for_bands(name):
        return None
    from mwave_exact.symbolic import any_bands

    (_, moments), options = registry.arguments_of(name)
    phase, haar = options.get("phase", "min"), options.get("haar", "dct")
    return any_bands.heller(any_bands.BANDS, integer(moments, "N"), phase, haar)


def _built(text: str) -> Bank:
    """The bank of that name. Text that fails because it is several names is told so."""
    try:
        return registry.build(text)
    except InputError:
        words = text.split()
        if len(words) > 1 and all(registry.is_name(w) or os.path.isfile(w) for w in words):
            raise InputError(
                f"one bank is needed, got {len(words)} in {quoted(text)}; give them one at a time, "
                "or to `compare`"
            ) from None
        raise


def resolve(name: files.PathLike) -> Bank:
    """A name wins over a file that bears it; ./db4 is the file."""
    text = files.path_text(name)
    is_piped = text == files.STANDARD_STREAM
    is_file = is_piped or os.path.exists(text)
    if isinstance(name, str) and (registry.is_name(text) or not is_file):
        if registry.has_letter_for_bands(text):
            raise InputError(
                f"only show, prove and explain take the letter M, got {quoted(text)}; give M as "
                "a number, as in heller:3,2"
            )
        return _built(text)
    from mwave_exact.formats.saved import reading

    data = files.read(text, limits.MAX_SAVED_BYTES)
    try:
        if (document := reading.parsed(data)) is None:
            from mwave_exact.formats.tables import exact
            from mwave_exact.formats.tables import reading as tables

            label = "standard input" if is_piped else comment_safe(os.path.basename(text))
            return exact.bank_of(label, tables.of_bytes(data, text)[0])
        return reading.bank_of(document)
    except MWaveError as error:
        raise type(error)(f"cannot load {files.shown_path(text)}: {error}") from None
