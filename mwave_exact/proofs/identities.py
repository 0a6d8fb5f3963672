"""The identities of a bank as residuals, over any scalar: all are 0 if the identity holds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from flint import fmpq

from mwave_exact import progress
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import linear
from mwave_exact.algebra.fields.field import Element
from mwave_exact.algebra.fields.linear import Matrix
from mwave_exact.algebra.polynomial import ZERO, Scalar
from mwave_exact.proofs.outcome import REFUTED, Outcome


class Identity(NamedTuple):
    """An equation, whose text is filled in only if someone reads it."""

    residual: Scalar
    template: str
    fields: tuple[object, ...]

    @property
    def text(self) -> str:
        return self.template.format(*self.fields)


def first_refuted(enclosed: Iterable[Identity]) -> Outcome | None:
    """Of identities whose residuals are balls, the first whose ball does not hold 0."""
    for identity in enclosed:
        if not identity.residual.contains(0):
            about = identity.residual.str(6, radius=False)
            return Outcome(REFUTED, f"{identity.text} fails by about {about}")
    return None


def correlations(rows: Matrix, duals: Matrix, bands: int, partner: str = "a") -> Iterator[Identity]:
    """sum_k a[s,k] d[t,k+Ml] = M delta delta, for rows of whole blocks on one range."""
    overlap = len(rows[0]) // bands
    lags = list(range(overlap))
    if duals is not rows:  # Otherwise a negative lag is a positive one with the rows exchanged.
        lags += range(-1, -overlap, -1)
    template = "sum_k a[{},k] " + partner + "[{},k{}] = {}"
    for lag, products in zip(lags, _lagged_products(rows, duals, bands, lags)):
        shift = f"{bands * lag:+}" if lag else ""
        for s, line in enumerate(products):
            for t, product in enumerate(line):
                wanted = bands if s == t and not lag else 0
                yield Identity(product - wanted, template, (s, t, shift, wanted))


def _lagged_products(rows: Matrix, duals: Matrix, bands: int, lags: list[int]) -> Iterator[Matrix]:
    """For each lag l in turn, the matrix of sum_k a[s,k] d[t,k+Ml]."""
    size = len(rows[0])
    in_field = any(isinstance(x, Element) for side in (rows, duals) for row in side for x in row)
    if len(rows) < size // bands and not in_field:
        # Few long rows: one product of polynomials gives every lag.
        full = [[poly.multiply(a[::-1], d) for d in duals] for a in rows]
        for lag in lags:
            yield [[entry[size - 1 + bands * lag] for entry in line] for line in full]
        return
    for count, lag in enumerate(lags, 1):
        progress.announce(f"multiplying out shift {count} of {len(lags)}")
        # The two rows overlap in all but this many taps at one end or the other.
        skip, cut = max(-lag, 0) * bands, max(lag, 0) * bands
        yield linear.inner_products(
            [a[skip : size - cut] for a in rows], [d[cut : size - skip] for d in duals]
        )


def sums(rows: Matrix, bands: int, symbol: str = "a") -> Iterator[Identity]:
    """Row 0 sums to M, and every other row to 0."""
    for s, row in enumerate(rows):
        wanted = 0 if s else bands
        yield Identity(sum(row, ZERO) - wanted, "sum_k {}[{},k] = {}", (symbol, s, wanted))


def moments(rows: Matrix, start: int, order: int, symbol: str = "a") -> Iterator[Identity]:
    """The moments of that order of rows 1 to M-1."""
    powers = [fmpq(k**order) for k in range(start, start + len(rows[0]))]
    for s, (moment,) in enumerate(linear.inner_products(rows[1:], [powers]), 1):
        yield Identity(moment, "sum_k k^{} {}[{},k] = 0", (order, symbol, s))


def correlation_slopes(
    taps: Sequence[Scalar], factor: Sequence[fmpq], count: int, lags: range
) -> list[list[Scalar]]:
    """The Jacobian of the taps' autocorrelation at these lags, along `count` unknowns.

    Unknown n adds the factor, moved by n places. The factor must be symmetric, so that its product
    with the taps is their cross-correlation.
    """
    cross = dict(enumerate(poly.multiply(taps, factor), 1 - len(factor)))
    return [
        [cross.get(n + lag, ZERO) + cross.get(n - lag, ZERO) for n in range(count)] for lag in lags
    ]
