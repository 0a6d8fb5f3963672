"""All the items, by their ids."""

from __future__ import annotations

from mwave_exact.edges.papers import gopinath, ko, rangel, smolentsev_podkur
from mwave_exact.edges.papers.item import Item
from mwave_exact.errors import InputError, nearest, quoted

PAPERS = {"rangel": rangel, "gopinath": gopinath, "smolentsev-podkur": smolentsev_podkur, "ko": ko}


def selected(prefix: str) -> list[Item]:
    items = [
        item._replace(id=f"{key}/{item.id}")
        for key, paper in PAPERS.items()
        for item in paper.ITEMS
    ]
    plain = prefix.strip().lower().replace("_", "-")
    found = [item for item in items if item.id.lower().startswith(plain)]
    if not found:
        guess = nearest(plain, [*PAPERS, *(item.id for item in items)]) or "rangel"
        raise InputError(f"no item's id begins with {quoted(prefix)}; try {guess}")
    return found
