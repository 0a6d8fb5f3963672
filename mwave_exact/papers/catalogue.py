"""The four papers, and all their items by id."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from mwave_exact.errors import InputError, nearest, quoted
from mwave_exact.papers import (
    gopinath,
    gopinath_cosine,
    gopinath_state_space,
    ko,
    ko_formulas,
    rangel,
    rangel_remainder,
    smolentsev_podkur,
    smolentsev_podkur_frequencies,
    smolentsev_podkur_oblique,
)
from mwave_exact.papers.item import Item


class Paper(NamedTuple):
    citation: str
    subject: str
    items: Sequence[Item]


PAPERS = {
    "rangel": Paper(
        'Y. C. Rangel Oliveros, "Construction of M wavelet matrices"',
        "Heller's orthogonal banks with M bands and N vanishing moments.",
        (*rangel.ITEMS, *rangel_remainder.ITEMS),
    ),
    "gopinath": Paper(
        'R. A. Gopinath, "Wavelets and Filter Banks", PhD thesis, Rice University, 1993 '
        "(title and year unconfirmed)",
        "Scaling filters with M bands and K vanishing moments, and cosine-modulated banks.",
        (*gopinath.ITEMS, *gopinath_state_space.ITEMS, *gopinath_cosine.ITEMS),
    ),
    "smolentsev-podkur": Paper(
        'N. K. Smolentsev and P. N. Podkur, "Construction of some types wavelets with coefficient '
        'of scaling N"',
        "Haar, Shannon and B-spline banks. Here N counts the bands, and n is a spline's degree.",
        (
            *smolentsev_podkur.ITEMS,
            *smolentsev_podkur_frequencies.ITEMS,
            *smolentsev_podkur_oblique.ITEMS,
        ),
    ),
    "ko": Paper(
        'K. P. Ko, "A Lecture note on Wavelets", 2003',
        "Two-band scaling functions and quadrature. D4 is db2, D6 is db3, and N_m is a B-spline.",
        (*ko.ITEMS, *ko_formulas.ITEMS),
    ),
}
# Examples whose numbers the paper prints under another heading.
_ALIASES = {"gopinath/example-16": "gopinath/table-4.2"}


def paper_key(item: Item) -> str:
    return item.id.partition("/")[0]


def selected(prefix: str) -> list[Item]:
    """The items whose ids begin that way, with or without the paper's name in front."""
    items = [
        item._replace(id=f"{key}/{item.id}")
        for key, paper in PAPERS.items()
        for item in paper.items
    ]
    plain = prefix.strip().lower().replace("_", "-")
    for wanted in ([plain], [f"{key}/{plain}" for key in PAPERS]):
        beginnings = tuple(_ALIASES.get(name, name) for name in wanted)
        found = [item for item in items if item.id.lower().startswith(beginnings)]
        if found:
            return found
    guess = nearest(plain, [*PAPERS, *_ALIASES, *(item.id for item in items)]) or "rangel"
    raise InputError(
        f"no item's id begins with {quoted(prefix)}; try {guess}, or `mwave papers` for the index"
    )
