"""What a construction promises of a bank, checked against its taps before anyone relies on it.

A promise rests on a theorem about the construction, and serves where the field is too large to
multiply out. Enclosures cannot prove it, but they refute it if the taps are not those that the
theorem is about. Each check here finds every residual to be a tight ball around 0, or raises.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import arb, arb_poly, fmpq

from mwave_exact import limits, progress
from mwave_exact.algebra.fields import linear
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.precision import doubling, magnitude, working_precision
from mwave_exact.banks import counting
from mwave_exact.banks.bank import Bank, CompletedBank, Facts
from mwave_exact.banks.filter import Filter, aligned
from mwave_exact.banks.infinite import RationalFilter, numerators
from mwave_exact.errors import MWaveError, counted

_FIRST_BITS = 96
_TIGHT_BITS = 48
# Multiplications, in a completion that takes about a second.
_QUICK_COMPLETION = 200_000


class BrokenPromise(MWaveError):
    """The taps are not those that their construction describes."""

    def __init__(self, name: str, promise: str) -> None:
        super().__init__(name, promise)
        self.name, self.promise = name, promise

    def __str__(self) -> str:
        return (
            f"the construction of {self.name} promises {self.promise}, and its taps do not bear "
            "that out; do not use them, and report this as a fault in mwave-exact"
        )


def check(bank: Bank) -> None:
    """Everything that is promised of the finite sides of the bank."""
    for side in bank.sides:
        if side.is_finite:
            checked_facts(side)
            check_orthogonal_rows(side)
            _check_vanishing_moments(side)


def checked_facts(bank: Bank) -> Facts:
    """The bank's facts, once its scaling filter bears them out. No other row is computed."""
    facts, scaling, bands = bank.facts, bank.scaling, bank.bands
    if facts.order is not None:
        progress.announce("checking the taps against their construction")
        if not _has_order(scaling, bands, facts.order):
            raise BrokenPromise(bank.name, f"a scaling filter of order exactly {facts.order}")
        unpadded = Laurent(scaling.taps).trimmed(number.is_plain_zero).coefficients
        taps = unpadded if facts.padded else scaling.taps
        if not (taps[0] and taps[-1]):
            raise BrokenPromise(bank.name, "end taps that are not 0")
    if facts.orthogonal:
        if not _hold_zero(lambda bits: [sum(_balls(scaling.taps, bits), arb(-bands))]):
            raise BrokenPromise(bank.name, f"a scaling filter that sums to {bands}")
        if not _are_dual([scaling], [scaling], bands):
            raise BrokenPromise(bank.name, "a scaling filter orthogonal to its shifts")
    check_zero_moments(bank, Laurent(scaling.taps, scaling.start), range(1, facts.centred))
    return facts


def check_orthogonal_rows(bank: Bank) -> None:
    """If the rows are promised to be orthogonal.

    A long completion is not multiplied out for this: it is orthogonal if its scaling filter is.
    """
    if not bank.facts.orthogonal:
        return
    if _is_long_completion(bank):
        rows: Sequence[Filter] = [bank.scaling]
    else:
        bank.check_work(_FIRST_BITS)
        rows = bank.filters
    if not _are_dual(rows, rows, bank.bands):
        raise BrokenPromise(bank.name, "orthogonal rows")


def _is_long_completion(bank: Bank) -> bool:
    if not isinstance(bank, CompletedBank) or bank.bands == 2:
        return False
    return (bank.bands * bank.overlap) ** 2 > _QUICK_COMPLETION


def check_biorthogonal_rows(bank: Bank) -> None:
    """For a family's bank with duals, which may be rational."""
    denominator = Laurent([Algebraic(1)])
    sides = []
    for side in bank.sides:
        if isinstance(side.scaling, RationalFilter):
            denominator *= Laurent.symmetric(side.scaling.lags)
        sides.append(numerators(side.filters))
    if not _are_dual(sides[0], sides[-1], bank.bands, denominator):
        raise BrokenPromise(bank.name, "rows that are biorthogonal to their duals")


def check_zero_moments(bank: Bank, row: Laurent, orders: range) -> None:
    """That sum_k k^n row[k] = 0 for each of these n."""
    if not orders:
        return
    powers = [[fmpq(k**n) for k in range(row.start, row.stop)] for n in orders]

    def sums(bits: int) -> list[arb]:
        return linear.inner_products([_balls(row.coefficients, bits)], powers)[0]

    lost_bits = max(power.height_bits() for power in powers[-1])
    if not _hold_zero(sums, _FIRST_BITS + lost_bits):
        raise BrokenPromise(bank.name, f"zero moments of the orders {orders[0]} to {orders[-1]}")


def checked_spectrum(bank: Bank, order: int) -> Sequence[Algebraic] | None:
    """The bank's `q_spectrum`, once it gives the autocorrelation of taps of that order."""
    spectrum = bank.q_spectrum()
    if spectrum is None:
        return None
    bands = bank.bands

    def differences(bits: int) -> list[arb]:
        taps = Laurent(_balls(bank.scaling.taps, bits))
        box = Laurent((arb_poly([arb(1) / bands] * bands) ** order).coeffs())
        expected = box * box.reflected() * Laurent.symmetric(_balls(spectrum, bits)) * bands**2
        return (taps * taps.reflected() - expected).coefficients

    # The spectrum is large, and cancels against the box.
    lost_bits = max(magnitude(number.enclosure(spectrum[0], _FIRST_BITS)), 0)
    if not _hold_zero(differences, _FIRST_BITS + lost_bits):
        raise BrokenPromise(bank.name, "the autocorrelation of its factor Q")
    return spectrum


def _check_vanishing_moments(bank: Bank) -> None:
    promised, facts = bank.moments, bank.facts
    if promised is None:
        return
    # The wavelets of an orthogonal bank have as many moments as its scaling filter has order.
    if facts.orthogonal and facts.order is not None:
        holds = promised == facts.order
    elif facts.orthogonal:
        holds = _has_order(bank.scaling, bank.bands, promised)
    else:
        # A last moment may be too small for the enclosures, and then the algebra has its turn.
        holds = _have_moments(bank.filters[1:], bank.bands, promised) or (
            counting.vanishing_moments(bank) == promised
        )
    if not holds:
        raise BrokenPromise(bank.name, f"exactly {counted(promised, 'vanishing moment')}")


def _balls(numbers: Sequence[Algebraic], bits: int) -> list[arb]:
    return [number.enclosure(x, bits) for x in numbers]


def _hold_zero(residuals: Callable[[int], Sequence[arb]], first_bits: int = _FIRST_BITS) -> bool:
    """Whether they all hold 0, at a precision that leaves them tight."""
    for bits in doubling(first_bits):
        with working_precision(bits):
            balls = [arb(x) for x in residuals(bits)]
        if not all(x.contains(0) for x in balls):
            return False
        if all(x.is_finite() and magnitude(x) <= -_TIGHT_BITS for x in balls):
            return True
    raise AssertionError("unreachable")


def _weights(count: int, denominator: int) -> list[arb]:
    """exp(s/denominator). By Lindemann's theorem no algebraic combination of them is 0.

    So one identity for the weighted sum of the rows is as strong as the identities of all rows.
    """
    return [arb(fmpq(s, denominator)).exp() for s in range(count)]


def _weighted_sum(rows: Sequence[Filter], weights: Sequence[arb], bits: int) -> Laurent:
    start, padded = aligned(rows)
    # Last row first: it needs the shared sources at the highest precision.
    terms = [arb_poly(_balls(row, bits)) * w for row, w in zip(padded[::-1], weights[::-1])]
    total = sum(terms, arb_poly([]))
    return Laurent([total[k] for k in range(len(padded[0]))], start)


def _are_dual(
    rows: Sequence[Filter], duals: Sequence[Filter], bands: int, denominator: Laurent | None = None
) -> bool:
    """Whether sum_k a[s,k] d[t,k+Ml] = M delta(s,t) E_l, where E is the denominator or else 1."""
    lags = denominator or Laurent([Algebraic(1)])

    def residuals(bits: int) -> list[arb]:
        # Each pair of rows gets an exponent s/M + t/M^2 of its own.
        coarse, fine = _weights(len(rows), bands), _weights(len(rows), bands**2)
        left, right = _weighted_sum(rows, coarse, bits), _weighted_sum(duals, fine, bits)
        expected = Laurent(_balls(lags.coefficients, bits), lags.start) * bands
        products = (left.reflected() * right).phase(0, bands)
        return list(products - expected * linear.dot(coarse, fine))

    return _hold_zero(residuals)


def _expansions(taps: Sequence[arb], bands: int, count: int) -> list[list[arb]]:
    """For each phase r, the first Taylor coefficients of sum_l a[Ml+r] z^(Ml+r) in z^M - 1."""
    found = []
    for residue in range(bands):
        binomials = [arb(1)]
        for n in range(1, count):
            binomials.append(binomials[-1] * (fmpq(residue, bands) - n + 1) / n)
        series = arb_poly(list(taps[residue::bands]))(arb_poly([1, 1])) * arb_poly(binomials)
        found.append([series[n] for n in range(count)])
    return found


def _has_order(scaling: Filter, bands: int, order: int) -> bool:
    """Whether 1 + z + ... + z^(M-1) divides the filter just that often.

    It does if the expansions of all phases agree below that order, and not at it.
    """

    def differences(bits: int) -> list[list[arb]]:
        first, *others = _expansions(_balls(scaling.taps, bits), bands, order + 1)
        return [[other[n] - first[n] for other in others] for n in range(order + 1)]

    return _only_last_is_nonzero(differences, len(scaling) // bands)


def _have_moments(wavelets: Sequence[Filter], bands: int, count: int) -> bool:
    """Whether z - 1 divides every row that often, and some row no more often."""

    def terms(bits: int) -> list[list[arb]]:
        row = _weighted_sum(wavelets, _weights(len(wavelets), bands), bits)
        phases = _expansions(row.coefficients, bands, count + 1)
        return [[sum(column, arb(0))] for column in zip(*phases)]

    return _only_last_is_nonzero(terms, max(map(len, wavelets)) // bands)


def _only_last_is_nonzero(terms: Callable[[int], list[list[arb]]], blocks: int) -> bool:
    """Whether the last group of Taylor terms is plainly not 0, while the others still hold 0."""
    # The expansion of each block loses a bit to the binomials, and the terms shrink by another.
    first_bits = _FIRST_BITS + 2 * blocks
    for bits in doubling(first_bits, limits.MAX_SEPARATION_BITS + 8 * first_bits):
        with working_precision(bits):
            *earlier, last = terms(bits)
        if not all(x.contains(0) for group in earlier for x in group):
            return False
        if any(x != 0 and x.rel_accuracy_bits() >= _TIGHT_BITS for x in last):
            return True
    return False
