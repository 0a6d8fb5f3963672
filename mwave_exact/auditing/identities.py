"""The identities that a table satisfies, is consistent with, or violates."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import arb, fmpq

from mwave_exact import limits
from mwave_exact.algebra.fields import linear
from mwave_exact.algebra.fields.linear import Matrix
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.polynomial import ZERO
from mwave_exact.algebra.precision import midpoint, to_fmpq, to_fraction, working_precision
from mwave_exact.auditing.digits import working_digits
from mwave_exact.banks.filter import Filter, aligned
from mwave_exact.formats.tables.cells import TableCell
from mwave_exact.formats.tables.layout import TableRow
from mwave_exact.proofs import expanded, identities
from mwave_exact.proofs.identities import Identity
from mwave_exact.proofs.outcome import CONSISTENT, PROVED, REFUTED, Outcome

Equations = Callable[[Matrix], Iterable[Identity]]
_BITS_PER_DIGIT = 4  # log2(10), rounded up.


class PlacedRow(NamedTuple):
    """A row of the table on the bank's indices, with the factor that makes it sum to M."""

    row: TableRow
    factor: Algebraic
    blur: Fraction = Fraction(0)  # The factor's relative uncertainty, if it was fitted.
    position: int = 0  # Of the row in the table,
    is_reversed: bool = False  # which may print it the other way round.


def _ball(cell: TableCell, bits: int) -> arb:
    """All numbers that print this way, rounded or truncated."""
    centre = number.enclosure(cell.value, bits)
    if not cell.unit:
        return centre
    unit = to_fmpq(cell.unit)
    if cell.binary or not cell.value:
        return centre + arb(0, unit)
    # From half a unit towards zero, by rounding, to a whole unit away from it, by truncation.
    outward = unit if cell.value > 0 else -unit
    return centre + arb(0, unit * 3 / 4) + outward / 4


def _weight_text(order: int, middle: int) -> str:
    """(k - middle)^order, as it stands before a tap in the text of an identity."""
    if order == 0:
        return ""
    if order == 1:
        return f"(k - {middle}) "
    return f"(k - {middle})^{order} "


def orthogonality(count: int, bands: int) -> Equations:
    """Of the first `count` rows, to each other and to their shifts by multiples of M."""

    def equations(rows: Matrix) -> Iterator[Identity]:
        own = rows[:count]
        return identities.correlations(own, own, bands)

    return equations


def biorthogonality(count: int, bands: int) -> Equations:
    """Of the first `count` rows with the rest."""
    return lambda rows: identities.correlations(rows[:count], rows[count:], bands, "d")


def tightness(bands: int) -> Equations:
    """Analysis with decimation by M, then synthesis by the reversed rows, only scales a signal."""

    def equations(rows: Matrix) -> Iterator[Identity]:
        columns = linear.transposed(rows)
        products = linear.inner_products(columns, columns)
        total = "the sum of a[s,k] a[s,k{}] over s and k = {} mod M"
        gain = sum((products[k][k] for k in range(0, len(columns), bands)), ZERO)
        for phase, lag in itertools.product(range(bands), range(len(columns))):
            terms = (products[k][k + lag] for k in range(phase, len(columns) - lag, bands))
            if lag:
                yield Identity(sum(terms, ZERO), total + " = 0", (f"+{lag}", phase))
            elif phase:
                yield Identity(sum(terms, ZERO) - gain, total + " = that for k = 0", ("", phase))

    return equations


def _wanted(identity: Identity) -> int:
    """Its right-hand side, if that is a number."""
    last = identity.fields[-1]
    return last if identity.template.endswith("= {}") and isinstance(last, int) else 0


def _failure_text(identity: Identity, scale: arb, degree: int) -> str:
    """The identity and its residual, both taken from taps that sum to M to the table's scale."""
    residual = arb(identity.residual)
    text = identity.text
    wanted = _wanted(identity)
    if wanted and not scale.contains(1):
        text = identity.template.format(*identity.fields[:-1], f"{float(wanted * scale):.9g}")
        if degree > 1:
            text += f" ({wanted} at normalize M, where it is off by {_about(residual)})"
    return f"{text} fails by about {_about(residual * scale)}"


def _about(ball: arb) -> str:
    return str(ball.mid().str(3, radius=False))


class IdentityJudge:
    """Checks identities on rows: exactly if every entry is exact, else on intervals.

    The scaling filter comes first, then its wavelets, then any duals. Where a method takes
    `count`, that is the number of rows before the duals.
    """

    def __init__(self, rows: Sequence[PlacedRow], bands: int) -> None:
        """Holds the rescaled rows as intervals, as printed, and if they are exact, exactly."""
        self.bands = bands
        cells = [cell for placed in rows for cell in placed.row.cells]
        printed = [Filter([cell.value for cell in row.cells], row.start) for row, *_ in rows]
        first_index, padded = aligned(printed, bands)
        self.width = len(padded[0])
        self._blur = max(placed.blur for placed in rows)
        self._exact = None
        if not any(cell.unit for cell in cells):
            scaled = [
                Filter([tap * placed.factor for tap in row], row.start)
                for row, placed in zip(printed, rows)
            ]
            self._exact = expanded.ExactRows(scaled, bands)
        self._bits = _BITS_PER_DIGIT * working_digits(cells) + 2 * min(
            self.width, limits.MAX_AUDITED_TAPS
        )
        with working_precision(self._bits):
            self._balls = [self._padded_balls(placed, first_index) for placed in rows]
            factors = [number.enclosure(placed.factor, self._bits) for placed in rows]
            self._scales = [abs(1 / factor) for factor in factors]
            self._printed = [
                [number.enclosure(tap, self._bits) * factor for tap in row]
                for row, factor in zip(padded, factors)
            ]

    def _padded_balls(self, placed: PlacedRow, first_index: int) -> list[arb]:
        """What each entry may stand for, rescaled, on the range of indices that all rows share."""
        scale = number.enclosure(placed.factor, self._bits)
        balls = [arb(0)] * (placed.row.start - first_index)
        balls += [_ball(cell, self._bits) * scale for cell in placed.row.cells]
        return balls + [arb(0)] * (self.width - len(balls))

    def check(self, equations: Equations, factors: Sequence[int] = (0,)) -> Outcome:
        """Refuted, by the largest residual whose interval excludes 0, if there is one.

        Otherwise exact rows are proved or refuted exactly. Rounded rows, and exact ones that are
        too costly to decide, are consistent. Each term has one tap at the scale of each row in
        `factors`, and the residual shown is that of the entries as they are printed.
        """
        with working_precision(self._bits):
            # A fitted scale is uncertain, but that cannot make up for a sum that should be 0.
            doubt = arb(0, to_fmpq((1 + self._blur) ** len(factors) - 1))
            fails = [
                not (identity.residual + _wanted(identity) * doubt).contains(0)
                for identity in equations(self._balls)
            ]
            if any(fails):
                failing = itertools.compress(equations(self._printed), fails)
                worst = max(failing, key=lambda identity: abs(arb(identity.residual)).mid())
                scale = math.prod((self._scales[row] for row in factors), start=arb(1))
                return Outcome(REFUTED, _failure_text(worst, scale, len(factors)))
        if self._exact is not None:
            outcome = self._exact.judge(equations)
            if outcome.status in (PROVED, REFUTED):
                return outcome
        return Outcome(CONSISTENT)

    def measure(self, size: Callable[[Matrix], arb]) -> Fraction:
        """That size of the rescaled entries as printed. It is 0 if no enclosure shows otherwise."""
        with working_precision(self._bits):
            ball = size(self._printed)
            return Fraction(0) if ball.contains(0) else to_fraction(midpoint(ball))

    def largest_residual(self, equations: Equations) -> Fraction:
        def size(rows: Matrix) -> arb:
            sizes = (abs(arb(identity.residual)) for identity in equations(rows))
            return max(sizes, key=arb.mid, default=arb(0))

        return self.measure(size)

    def orthogonality(self, count: int) -> Outcome:
        return self.check(orthogonality(count, self.bands), (0, 0))

    def biorthogonality(self, count: int) -> Outcome:
        return self.check(biorthogonality(count, self.bands), (0, count))

    def total(self) -> Outcome:
        """Whether the scaling filter sums to M."""
        return self.check(lambda rows: identities.sums(rows[:1], self.bands))

    def moment(self, order: int, count: int) -> Outcome:
        """Whether that moment vanishes for each wavelet among the first `count` rows.

        A lone scaling filter has the sum rule instead: that moment is the same over each residue
        class of k modulo M. Moments are taken about the middle, which keeps the intervals narrow.
        """
        middle = self.width // 2
        powers = [fmpq((k - middle) ** order) for k in range(self.width)]
        weight = _weight_text(order, middle)

        def wavelet_moments(rows: Matrix) -> Iterator[Identity]:
            for s in range(1, count):
                yield Identity(linear.dot(rows[s], powers), "sum_k {}a[{},k] = 0", (weight, s))

        def sum_rule(rows: Matrix) -> Iterator[Identity]:
            terms = [tap * power for tap, power in zip(rows[0], powers)]
            by_residue = [sum(terms[j :: self.bands], ZERO) for j in range(self.bands)]
            text = "the same sum of {}a[0,k] over k = 0 and k = {} mod M"
            for j in range(1, self.bands):
                yield Identity(by_residue[j] - by_residue[0], text, (weight, j))

        return self.check(sum_rule if count == 1 else wavelet_moments)

    def moments(self, count: int, most: int) -> list[Outcome]:
        """From order 0 up to the first that is refuted, and no more than `most` of them."""
        outcomes = []
        for order in range(most):
            outcomes.append(self.moment(order, count))
            if outcomes[-1].status == REFUTED:
                break
        return outcomes
