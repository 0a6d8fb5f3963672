"""Wavelets and finite duals for a scaling filter that need not be orthogonal.

Rows are symbols in z, and w = z^M. Smolentsev and Podkur's Theorem 5 serves if the filter's blocks
are independent, and Euclid's algorithm if not. Ko's Theorem 2.7 fits the wavelets to a given dual.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from mwave_exact import limits, progress
from mwave_exact.algebra.fields import elimination, field, linear
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.polynomial import ONE
from mwave_exact.banks import haar as haar_matrices
from mwave_exact.banks import polyphase
from mwave_exact.banks.bank import COMPLETED_FILTER, ListedBank
from mwave_exact.banks.derivation import Matrix, Numbers, Polynomial, Step
from mwave_exact.banks.filter import Filter, filter_of, symbol_of
from mwave_exact.banks.haar import Haar
from mwave_exact.banks.symmetry import require_dual
from mwave_exact.errors import InputError, LimitError, quoted, whole_number
from mwave_exact.families.biorthogonal import BiorthogonalBank, filled_up, flipped

_BLOCKS = Step(
    "The oblique projections",
    "The filter's blocks of $M$ taps are independent. Unit rows fill them up to an invertible "
    "matrix $B$, and each row is delayed by the power of $w = z^M$ that it has in the filter.",
    [r"V(w) = \mathrm{diag}(w^e) B"],
)
_EUCLID = Step(
    "Euclid's algorithm",
    "The filter's $M$ phases, in $w = z^M$, share no zero, so subtracting multiples of one from "
    "another leaves a single term. Undoing those steps gives a matrix $V(w)$ with the phases as a "
    "row and a monomial as its determinant.",
)
_FLIP = Step(
    "The alternating flip",
    "With two bands, each wavelet is the other side's scaling filter, reversed and with "
    "alternating signs. With $w = z^2$, the polyphase matrix is $V(w)$.",
    ["a_{1,k} = (-1)^k d_{0,1-k}", "d_{1,k} = (-1)^k a_{0,1-k}"],
)
_FIRST_STEPS = {"blocks": _BLOCKS, "euclid": _EUCLID, "flip": _FLIP}


class Basis(NamedTuple):
    """M rows and M duals, for which `_pairing` is 1 on each pair and 0 across pairs."""

    rows: list[Laurent]
    duals: list[Laurent]


def _pairing(row: Laurent, dual: Laurent, bands: int) -> Laurent:
    """The inner products of the row with the dual's shifts by M, as a polynomial in w."""
    return (row * dual.reflected()).phase(0, bands).trimmed(field.is_zero)


def _of_blocks(symbol: Laurent, bands: int) -> Basis | None:
    """The filter's blocks where they stand, and then the last unit rows that are independent.

    None if the blocks that are not 0 are dependent.
    """
    powers = range(symbol.start // bands, (symbol.stop - 1) // bands + 1)
    blocks = {e: symbol.between(e * bands, (e + 1) * bands) for e in powers}
    blocks = {e: block for e, block in blocks.items() if not all(map(field.is_zero, block))}
    matrix = filled_up([*blocks.values()], bands)
    if matrix is None:
        return None
    nearest_to_zero = min(powers, key=abs)
    starts = [e * bands for e in [*blocks, *[nearest_to_zero] * (bands - len(blocks))]]
    inverse_columns = elimination.solve(matrix, linear.identity(bands))
    return Basis([*map(Laurent, matrix, starts)], [*map(Laurent, inverse_columns, starts)])


def _divided(dividend: Laurent, divisor: Laurent) -> tuple[Laurent, Laurent]:
    """A quotient, and a remainder shorter than the divisor.

    Terms are cancelled from whichever end sticks out further, which keeps the duals central.
    """
    quotient = Laurent([])
    while len(dividend.coefficients) >= len(divisor.coefficients):
        low, high = dividend.start - divisor.start, dividend.stop - divisor.stop
        end, power = (-1, high) if high >= -low else (0, low)
        term = Laurent([dividend.coefficients[end] / divisor.coefficients[end]], power)
        quotient += term
        dividend = (dividend - term * divisor).trimmed(field.is_zero)
    return quotient, dividend


def _starting_with(symbol: Laurent, basis: Basis) -> Basis:
    """A basis whose first row is the symbol, by Euclid's algorithm on its coordinates."""
    bands = len(basis.rows)
    rows, duals = list(basis.rows), list(basis.duals)
    # Throughout, the symbol is the sum of coordinates[j](z^M) rows[j].
    coordinates = [_pairing(symbol, dual, bands) for dual in duals]
    while True:
        lengths = {j: len(c.coefficients) for j, c in enumerate(coordinates) if c.coefficients}
        pivot, *others = sorted(lengths, key=lengths.__getitem__)
        progress.announce(f"dividing phases of up to {max(lengths.values())} taps")
        # A monic divisor keeps the numbers short.
        leading = coordinates[pivot].coefficients[-1]
        coordinates[pivot] /= leading
        rows[pivot], duals[pivot] = rows[pivot] * leading, duals[pivot] / leading
        if not others:
            break
        for j in others:
            quotient, coordinates[j] = _divided(coordinates[j], coordinates[pivot])
            in_z = quotient.stretched(bands)
            rows[pivot] += in_z * rows[j]
            duals[j] -= in_z.reflected() * duals[pivot]

    common = coordinates[pivot]
    if len(common.coefficients) > 1:
        factor = quoted([*map(number.from_exact, common)])
        raise InputError(
            f"finite duals need a filter whose {bands} polyphase components share no zero, and "
            f"these share the factor with the coefficients {factor}; remove it with "
            "`minimal_support`"
        )
    del rows[pivot]
    first_dual = duals.pop(pivot).shifted(common.start * bands)
    return Basis([symbol, *rows], [first_dual, *duals])


def _at_one(symbols: Sequence[Laurent]) -> list[list[Exact]]:
    """The polyphase matrix at w = 1."""
    return [[part.total() for part in polyphase.phases(row, len(symbols))] for row in symbols]


def _mixed(symbols: list[Laurent], partners: list[Laurent], wanted: linear.Matrix) -> list[Laurent]:
    """The combinations of one side of a basis whose polyphase matrix at w = 1 is `wanted`."""
    weights = linear.inner_products(wanted, _at_one(partners))
    return [linear.dot(symbols, row).trimmed(field.is_zero) for row in weights]


def _with_haar_rows(basis: Basis, haar: Haar) -> Basis:
    """The same first row, and wavelets whose phases sum to the rows of H0. They have zero mean."""
    bands = len(basis.rows)
    first = _at_one(basis.rows)[0]
    others = [[*map(number.normal_form, row)] for row in haar_matrices.matrix(haar, bands)[1:]]
    # The inverse transposed, given that H0 H0^T = M I and that the first row sums to M.
    inverse = [[ONE / bands] * bands]
    for row in others:
        overlap = linear.dot(row, first) / bands
        inverse.append([(x - overlap) / bands for x in row])
    rows = _mixed(basis.rows, basis.duals, [first, *others])
    return Basis(rows, _mixed(basis.duals, basis.rows, inverse))


def _fitted(basis: Basis, dual: Laurent) -> Basis:
    """The basis with that first dual. Each wavelet loses its component along the first row."""
    bands = len(basis.rows)
    first, *wavelets = basis.rows
    rows = [first]
    for row in wavelets:
        component = _pairing(row, dual, bands)
        rows.append(row - component.stretched(bands) * first if component.coefficients else row)
    return Basis(rows, [dual, *basis.duals[1:]])


def _check_size(filters: Sequence[Filter], bands: int) -> None:
    whole_number(bands, "M for a filter that is not orthogonal", 2, limits.MAX_OWN_OBLIQUE_BANDS)
    farthest = max(abs(row.start) for row in filters)
    what = "the size of a first index in the oblique completion"
    whole_number(farthest, what, 0, limits.MAX_OWN_OBLIQUE_INDEX, "start the filter nearer to 0")
    taps = [tap for row in filters for tap in row]
    degree, length = number.field_degree(taps), max(map(len, filters))
    limits.check_degree(degree, limits.MAX_OWN_OBLIQUE_DEGREE, "the oblique completion")
    bits = sum(field.height_bits(number.normal_form(tap)) for tap in taps)
    if length * degree > limits.MAX_OWN_OBLIQUE_TAPS or bits > limits.MAX_OWN_OBLIQUE_BITS:
        raise LimitError(
            f"the oblique completion is limited to {limits.MAX_OWN_OBLIQUE_TAPS} taps, divided by "
            f"the degree of their field, and {limits.MAX_OWN_OBLIQUE_BITS:,} bits in all; got "
            f"{length} taps of degree {degree} and {bits} bits; give a shorter or simpler filter"
        )


def _scaling_symbol(row: Filter, bands: int, label: str) -> Laurent:
    symbol = symbol_of(row)
    if not field.is_zero(symbol.total() - bands):
        raise InputError(
            f"{label} must sum to M = {bands}, sqrt(M) or 1, and this one sums to "
            f"{quoted(number.from_exact(symbol.total()))}; check the taps and the number of bands"
        )
    return symbol


class ObliqueBank(BiorthogonalBank):
    """The completion of any scaling filter that has a finite dual, or of a given dual pair."""

    def __init__(self, scaling: Filter, bands: int, haar: Haar, dual: Filter | None = None) -> None:
        _check_size([scaling] if dual is None else [scaling, dual], bands)
        own = _scaling_symbol(scaling, bands, "a filter to be completed")
        other = None if dual is None else _scaling_symbol(dual, bands, "a dual scaling filter")
        if other is not None:
            require_dual(own, other, bands)

        if other is not None and bands == 2:
            self.route, basis = "flip", Basis([own, flipped(other)], [other / 2, flipped(own) / 2])
        elif blocks := _of_blocks(own, bands):
            self.route, basis = "blocks", _starting_with(own, blocks)
        else:
            first_block = (own.start + own.stop) // 2 // bands * bands
            units = [Laurent([ONE], first_block + j) for j in range(bands)]
            self.route, basis = "euclid", _starting_with(own, Basis(units, units))
        basis = _with_haar_rows(basis, haar)
        if other is not None:
            basis = _fitted(basis, other / bands)
        self.haar, self.has_given_dual = haar, dual is not None
        super().__init__(COMPLETED_FILTER, basis.rows, [row * bands for row in basis.duals])

    def steps(self) -> list[Step]:
        scaling, dual = self.scaling, self.dual.scaling
        taps = Numbers("a_{0,#}", scaling.taps, scaling.start)
        at_one = Step(
            "The matrix at 1",
            "Let $A_0$ be the Haar-type matrix $H_0$ with the sums of the filter's phases as its "
            "first row. The wavelets of $A(w)$ then have zero mean, and its inverse is finite.",
            [
                Matrix("H_0", haar_matrices.matrix(self.haar, self.bands)),
                "A(w) = A_0 V(1)^{-1} V(w)",
            ],
        )
        fitted = Step(
            "The given dual",
            "Subtracting shifts of the scaling filter from each wavelet makes it orthogonal to the "
            "shifts of the given dual, and leaves the dual wavelets as they are.",
            [Numbers("d_{0,#}", dual.taps, dual.start)],
        )
        given = Step("The taps", "The scaling filter was given. It sums to $M$.", [taps])
        return [given, _FIRST_STEPS[self.route], at_one, *([fitted] if self.has_given_dual else [])]


class MultipliedBank(ListedBank):
    """A completion with each wavelet times K(z^M). The duals are finite only if K is one term."""

    def __init__(self, base: ObliqueBank, multiplier: Filter) -> None:
        bands = base.bands
        _check_size([base.scaling, multiplier], bands)
        factor = symbol_of(multiplier)
        if not factor.coefficients or polyphase.vanishes_on_the_circle(factor):
            raise InputError(
                "a multiplier must have no zero on the unit circle, and "
                f"{quoted(list(multiplier))} has one; change its taps"
            )
        self.base, self.multiplier = base, multiplier
        wavelets = (symbol_of(row) * factor.stretched(bands) for row in base.filters[1:])
        rows = [base.scaling, *(filter_of(row, bands) for row in wavelets)]
        moments = [side.moments for side in base.sides]
        super().__init__(COMPLETED_FILTER, rows, polyphase.duals(rows), moments=moments)

    def notes(self) -> list[str]:
        return self.base.notes()

    def steps(self) -> list[Step]:
        last = Step(
            "The multiplier",
            "Each wavelet is multiplied by $K(z^M)$, and each dual wavelet divided by $K(z^{-M})$.",
            [Polynomial("K", symbol_of(self.multiplier), "w")],
        )
        return [*self.base.steps(), last]
