"""One name, or one path, selects a bank everywhere."""

from __future__ import annotations

from mwave_exact.banks.bank import Bank
from mwave_exact.edges import files
from mwave_exact.families import registry


def resolve(name: files.PathLike) -> Bank:
    return registry.build(files.path_text(name))
