"""The symmetric two-band banks of Cohen, Daubechies and Feauveau.

With y = sin^2(omega/2), the two scaling filters share out the factors of cos^2N(omega/2) P_N(y),
where P_N is the first N terms of (1 - y)^-N. A spline bank gives all of P_N to the dual.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

from flint import acb, acb_poly, fmpz_poly

from mwave_exact import limits
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import conjugates
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.polynomial import ONE
from mwave_exact.banks.bank import Bank
from mwave_exact.banks.derivation import Step
from mwave_exact.banks.filter import filter_of
from mwave_exact.errors import InputError, one_of, whole_number
from mwave_exact.families.biorthogonal import BiorthogonalBank, flipped
from mwave_exact.families.family import Alias, Family, Lookalike, Query, integer

_HIGHEST_ORDER_SOUGHT = 30
_LONGEST_SHARED_FILTER = 17
# PyWavelets' three banks that are not splines: the zeros at -1 of each side, and which real root
# or conjugate pair of P_N, by increasing real part, leaves the dual.
_SHARED = {(4, 4): (4, 4, 0), (5, 5): (6, 4, 0), (6, 8): (6, 8, 1)}


class CdfBank(BiorthogonalBank):
    def __init__(self, name: str, orders: tuple[int, int], taken: Sequence[Exact]) -> None:
        """The sides have these numbers of zeros at -1, and ours has the factor `taken` of P_N."""
        whole = [ONE * c for c in _bezout(sum(orders) // 2)]
        left = poly.quotient(whole, taken)
        self.orders, self.factors_in_y = orders, (taken, left)
        scaling, dual = _scaling(orders[0], taken), _scaling(orders[1], left)
        # PyWavelets alternates signs from the first tap of the longer filter.
        first_index = min(scaling.trimmed().start, dual.trimmed().start)
        sign = -1 if first_index % 2 else 1
        super().__init__(name, [scaling, flipped(dual) * sign], [dual, flipped(scaling) * sign])

    def steps(self) -> list[Step]:
        from mwave_exact.families import cdf_steps

        return cdf_steps.steps(self, self.orders, self.factors_in_y)

    def synonyms(self) -> list[str]:
        lengths = sorted((len(side.scaling) for side in self.sides), reverse=True)
        return [f"CDF {lengths[0]}/{lengths[-1]}"]


def _bezout(count: int) -> list[int]:
    """The coefficients of P_N."""
    return [math.comb(count - 1 + k, k) for k in range(count)]


def _real_factor(coefficients: list[int], index: int) -> list[Exact]:
    """The product of 1 - y/root over one real root or pair, counted by increasing real part.

    Its conjugates are the products over the other sets of as many roots. Each 1/root is an
    algebraic integer.
    """

    def conjugate_vectors(bits: int) -> list[list[acb]]:
        found: list[Any] = fmpz_poly(coefficients).complex_roots()
        roots = sorted((y for y, _ in found), key=lambda y: (float(y.real), float(y.imag)))
        positions = range(len(roots))
        by_real_part = itertools.groupby(positions, lambda k: float(roots[k].real))
        chosen = [tuple(group) for _, group in by_real_part][index]
        others = [s for s in itertools.combinations(positions, len(chosen)) if s != chosen]
        vectors = []
        for subset in (chosen, *others):
            # Reversed, the monic polynomial with the roots 1/root is the product that we want.
            *lower, _ = acb_poly.from_roots([1 / roots[k] for k in subset]).coeffs()
            vectors.append(lower[::-1])
        return vectors

    return [ONE, *conjugates.field_elements(conjugate_vectors)]


def _scaling(zeros: int, factor: Sequence[Exact]) -> Laurent:
    """2 ((1 + z)/2)^zeros factor(y), centred."""
    y = Laurent([-ONE / 4, ONE / 2, -ONE / 4], -1)
    spline = (Laurent.box(2) ** zeros).shifted(-(zeros // 2))
    result: Laurent = spline * poly.evaluate(factor, y)
    return result * 2


def design(name: str, own: object, dual: object, shared: int | None = None) -> CdfBank:
    """The bank of these orders. `shared` counts the root or pair of P_N that leaves the dual."""
    own, dual = (
        whole_number(n, "an order of a CDF bank", 1, limits.MAX_CDF_ORDER) for n in (own, dual)
    )
    if (own + dual) % 2:
        raise InputError(
            f"the two orders of a CDF bank are both even or both odd, got {own} and {dual}; "
            f"try {own} and {dual + 1}"
        )
    taken = [ONE] if shared is None else _real_factor(_bezout((own + dual) // 2), shared)
    return CdfBank(name, (own, dual), taken)


def _spline(own: str, dual: str, side: str = "spline") -> Bank:
    orders = integer(own, "A"), integer(dual, "B")
    bank = design(f"cdf:{orders[0]},{orders[1]}", *orders)
    is_dual = one_of(side, "side", ("spline", "dual")) == "dual"
    return bank.dual.renamed(f"{bank.name},side=dual") if is_dual else bank


def _bior(own: str, dual: str) -> CdfBank:
    orders = integer(own, "A"), integer(dual, "B")
    return design(f"bior{orders[0]}.{orders[1]}", *_SHARED.get(orders, orders))


def _rbio(own: str, dual: str) -> Bank:
    bank = _bior(own, dual)
    return bank.dual.renamed(bank.name.replace("bior", "rbio"))


def _by_lengths(long: str | None) -> CdfBank:
    """cdf9/7 if the name has its 9, and otherwise cdf5/3."""
    return design("cdf9/7", *_SHARED[4, 4]) if long else design("cdf5/3", 2, 2)


def lookalikes(query: Query, thorough: bool) -> Iterator[Lookalike]:
    """The scaling filters of the table's length: splines, their duals, and the shared kind."""
    length = len(query.taps)
    if thorough or not query.allows(2):
        return
    # A spline of order A has A + 1 taps, and its dual A + 2B - 1.
    for dual_length in sorted(query.other_lengths):
        own, dual = length - 1, (dual_length - length + 2) // 2
        if _is_sought(own, dual):
            name = f"cdf:{own},{dual}" if (own, dual) in _SHARED else f"bior{own}.{dual}"
            yield _lookalike(_scaling(own, [ONE]), name)
    for own in range(1 + length % 2, length, 2):
        dual = (length - own + 1) // 2
        if _is_sought(own, dual):
            name = f"cdf:{own},{dual},side=dual" if (own, dual) in _SHARED else f"rbio{own}.{dual}"
            whole = [ONE * c for c in _bezout((own + dual) // 2)]
            yield _lookalike(_scaling(dual, whole), name)
    if length <= _LONGEST_SHARED_FILTER:
        for (own, dual), build in itertools.product(_SHARED, (_bior, _rbio)):
            side = build(str(own), str(dual))
            if len(side.scaling) == length:
                yield Lookalike(side.scaling.taps, 2, [side.name], orthogonal=False)


def _is_sought(own: int, dual: int) -> bool:
    return (own + dual) % 2 == 0 and all(0 < n <= _HIGHEST_ORDER_SOUGHT for n in (own, dual))


def _lookalike(symbol: Laurent, name: str) -> Lookalike:
    return Lookalike(filter_of(symbol, 2).taps, 2, [name], orthogonal=False)


_ORDERS = r"([0-9]+)\.([0-9]+)"
NAMES = (
    Family(
        "cdf",
        ("A", "B"),
        {"side": "spline (default), or dual to exchange the two sides"},
        "the CDF spline bank of order A, with B vanishing moments",
        ("cdf:4,6",),
        _spline,
    ),
    Alias(
        "biorA.B",
        f"bior{_ORDERS}",
        "cdf:A,B, except that 4.4, 5.5 and 6.8 are not splines",
        ("bior2.2", "bior3.5", "bior5.5", "bior6.8"),
        _bior,
    ),
    Alias("rbioA.B", f"rbio{_ORDERS}", "the dual of biorA.B", ("rbio1.3",), _rbio),
    Alias(
        "cdf5/3, cdf9/7",
        "cdf[-:]?(?:5[-/.]?3|(9)[-/.]?7)",
        "bior2.2 and bior4.4",
        ("cdf9/7", "cdf5/3"),
        _by_lengths,
    ),
)
