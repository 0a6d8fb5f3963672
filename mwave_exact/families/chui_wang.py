"""Chui and Wang's semi-orthogonal spline wavelets: finite filters with infinite duals."""

from __future__ import annotations

from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.number import from_exact, normal_form
from mwave_exact.analysis import stability
from mwave_exact.analysis.mask import Mask
from mwave_exact.banks import polyphase
from mwave_exact.banks.bank import Facts, ListedBank
from mwave_exact.banks.filter import filter_of
from mwave_exact.errors import whole_number
from mwave_exact.families.family import Family, integer

MAX_ORDER = 60


class ChuiWangBank(ListedBank):
    """q(z) = -z E(-z) p(-1/z), where E is the autocorrelation of the B-spline with mask p."""

    def __init__(self, order: object) -> None:
        self.order = self.moments = whole_number(order, "the order of a spline", 1, MAX_ORDER)
        p = Laurent.box(2) ** self.order * 2
        lags = stability.autocorrelation(Mask(p.map(from_exact), 2, Facts()))
        self.euler_frobenius = Laurent.symmetric([*map(normal_form, lags)])
        q = (self.euler_frobenius * p.reflected()).shifted(1).alternated()
        rows = [filter_of(p, 2), filter_of(q, 2)]
        duals = polyphase.duals(rows)
        super().__init__(f"chui-wang:{self.order}", rows, None if duals == rows else duals)


NAMES = (
    Family(
        "chui-wang",
        ("ORDER",),
        {},
        "the semi-orthogonal spline wavelet, whose duals are infinite",
        ("chui-wang:2", "chui-wang:4"),
        lambda order: ChuiWangBank(integer(order, "ORDER")),
    ),
)
