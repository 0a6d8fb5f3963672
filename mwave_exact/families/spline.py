"""B-spline banks with M bands, after Smolentsev and Podkur, and their finite duals.

Symbols here have H_0(1) = 1, as in the paper. The taps are M times their coefficients.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from flint import fmpq

from mwave_exact import limits, pickling, progress
from mwave_exact.algebra.fields import elimination, field, linear
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers.number import from_exact, normal_form
from mwave_exact.algebra.polynomial import ONE, ZERO
from mwave_exact.analysis import smoothness
from mwave_exact.analysis.mask import Mask
from mwave_exact.banks import haar
from mwave_exact.banks.bank import Facts
from mwave_exact.banks.derivation import Step
from mwave_exact.errors import (
    DivisionByZeroError,
    InputError,
    LimitError,
    one_of,
    quoted,
    whole_number,
)
from mwave_exact.families.biorthogonal import BiorthogonalBank, filled_up
from mwave_exact.families.family import Family, Lookalike, Query, integer

GIVEN_A0 = " with a given A0"
_SECONDS_PER_PRODUCT = 1e-7
_MOST_MOMENTS_SOUGHT = 8


def symbol(bands: int, degree: int) -> Laurent:
    """Of the B-spline whose support begins at -floor((degree + 1)/2)."""
    return (Laurent.box(bands) ** (degree + 1)).shifted(-(bands - 1) * ((degree + 1) // 2))


def interpolator(bands: int, count: int) -> Laurent:
    """P: its phase i holds the Lagrange weights, over M, of `count` nodes around -i/M."""
    phases = []
    for i in range(bands):
        point = fmpq(-i, bands)
        nodes = nodes_around(point, count)
        phases.append(Laurent([_lagrange_weight(node, nodes, point) for node in nodes], nodes[0]))
    return Laurent.interleaved(phases).trimmed() / bands


def nodes_around(point: fmpq, count: int) -> range:
    first = int((point - fmpq(count, 2)).floor()) + 1
    return range(first, first + count)


def _lagrange_weight(node: int, nodes: range, point: fmpq) -> fmpq:
    factors = ((point - other) / (node - other) for other in nodes if other != node)
    return math.prod(factors, start=ONE)


def dual_symbol(bands: int, degree: int, moments: int, extra: int) -> Laurent:
    """G_0, divisible by S^moments. With extra taps at each end, the one whose Q has least norm."""
    box = Laurent.box(bands) ** moments
    known = symbol(bands, degree) * box
    cofactor = interpolator(bands, degree + 1 + moments) / known
    if extra:
        support = range(cofactor.start - extra, cofactor.stop + extra)
        cofactor = _least_cofactor(known, support, bands)
    return (cofactor * box).reflected()


def duality_conditions(
    known: Laurent, support: range, bands: int
) -> tuple[linear.Matrix, list[fmpq]]:
    """C and b such that phase 0 of known * Q is 1/M just when C q = b, for Q on that support."""
    least_power = known.start + support.start
    first_multiple = least_power + -least_power % bands
    powers = range(first_multiple, known.stop + support.stop - 1, bands)
    conditions = [[known[power - j] for j in support] for power in powers]
    return conditions, [ZERO if power else ONE / bands for power in powers]


def _least_cofactor(known: Laurent, support: range, bands: int) -> Laurent:
    """The Q of least norm that meets the `duality_conditions`: C^T (C C^T)^-1 b."""
    conditions, wanted = duality_conditions(known, support, bands)
    multipliers = elimination.solve(linear.inner_products(conditions, conditions), [wanted])
    (solution,) = linear.product(multipliers, conditions)
    return Laurent(solution, support.start)


def _is_square_integrable(symbol: Laurent, bands: int) -> bool:
    return smoothness.exceeds(Mask((symbol.trimmed() * bands).map(from_exact), bands, Facts()), 0)


def least_extra(bands: int, degree: int, moments: int, most_blocks: int) -> int | None:
    """The fewest extra taps, in whole blocks, that make the dual square-integrable."""
    for blocks in range(most_blocks + 1):
        progress.announce(f"testing a dual widened by {blocks} blocks")
        if _is_square_integrable(dual_symbol(bands, degree, moments, blocks * bands), bands):
            return blocks * bands
    return None


def _default_extra(bands: int, degree: int, moments: int) -> int:
    extra = least_extra(bands, degree, moments, limits.MAX_EXTRA_BLOCKS)
    if extra is None:
        raise LimitError(
            f"no square-integrable dual of spline:{bands},{degree} lies within "
            f"{limits.MAX_EXTRA_BLOCKS} extra blocks; choose moments= yourself"
        )
    return extra


class SplineBank(BiorthogonalBank):
    def __init__(self, name: str, bands: int, degree: int, completion: Lagrange | Oblique) -> None:
        self.degree, self.completion = degree, completion
        super().__init__(name, *completion.rows(bands, degree))

    def steps(self) -> list[Step]:
        from mwave_exact.families import spline_steps

        return spline_steps.steps(self)


@pickling.by_fields
class Lagrange(NamedTuple):
    """The completion whose dual comes from Lagrange interpolation. `spline_steps` derives it."""

    moments: int
    extra: int

    def rows(self, bands: int, degree: int) -> tuple[list[Laurent], list[Laurent]]:
        """The symbols of the rows and of their duals, times M."""
        own, dual = symbol(bands, degree), dual_symbol(bands, degree, *self)
        product, centre = own * dual.reflected() * bands, (degree + 1) // 2
        difference = Laurent([ONE, -ONE]) ** (degree + 1)
        rows, duals = [own * bands], [dual * bands]
        for i in range(1, bands):
            error = Laurent([ONE], -i) - product.phase(i, bands).stretched(bands)
            rows.append((error / difference).shifted(centre) * bands)
            duals.append(difference.reflected().shifted(centre - i))
        return rows, duals


@pickling.by_fields
class Oblique(NamedTuple):
    """A(w) = A0 B^-1 diag(w^e) B, where the rows of B are the blocks of the filter."""

    a0: list[list[Exact]]
    blocks: list[list[Exact]]
    exponents: list[int]

    @classmethod
    def of(cls, bands: int, degree: int, a0: list[list[Exact]]) -> Oblique:
        """B has the filter's blocks first, and then the last unit rows that keep it invertible."""
        taps = symbol(bands, degree) * bands**degree * bands
        exponents = list(range(taps.start // bands, (taps.stop - 1) // bands + 1))
        blocks = [taps.between(e * bands, (e + 1) * bands) for e in exponents]
        matrix = filled_up(blocks, bands)
        if matrix is None:
            raise InputError(
                f"the oblique completion needs the filter's blocks of {bands} taps to be "
                f"independent, which takes a degree below M, and degree {degree} has "
                f"{len(blocks)} dependent blocks; leave out a0 to get the Lagrange completion"
            )
        return cls(a0, matrix, exponents + [0] * (bands - len(blocks)))

    def rows(self, bands: int, degree: int) -> tuple[list[Laurent], list[Laurent]]:
        """The symbols of the rows and of their duals, which are M times the inverse transposed."""
        identity = linear.identity(bands)
        inverse_columns = elimination.solve(self.blocks, identity)
        try:
            a0_inverse_columns = elimination.solve(self.a0, identity)
        except DivisionByZeroError:
            raise InputError("A0 must be invertible, and this one is not; change a row") from None
        left = linear.inner_products(self.a0, inverse_columns)
        right = linear.inner_products(a0_inverse_columns, self.blocks)
        duals = self._combined(right, inverse_columns)
        return self._combined(left, self.blocks), [row * bands for row in duals]

    def _combined(self, weights: linear.Matrix, vectors: linear.Matrix) -> list[Laurent]:
        """For each row of weights, the sum of weight k times vector k, moved to block e_k."""
        placed = [Laurent(v, e * len(v)) for v, e in zip(vectors, self.exponents)]
        return [linear.dot(placed, row) for row in weights]


def _read_a0(given: Any, bands: int) -> list[list[Exact]]:
    """A0 by its name or its entries, scaled so that its first row is all ones."""
    rows: Sequence[Sequence[Exact]]
    if not isinstance(given, str):
        rows = [[*map(normal_form, row)] for row in haar.square_matrix(given, bands, "A0")]
    elif one_of(given, "a0", ("helmert", "unit")) == "unit":
        rows = [[ONE] * bands, *linear.identity(bands)[1:]]
    else:
        rows = [[*[ONE] * s, fmpq(-s), *[ZERO] * (bands - s - 1)] for s in range(1, bands)]
        rows = [[ONE] * bands, *rows]
    unit = rows[0][0]
    if field.is_zero(unit) or not all(field.is_zero(x - unit) for x in rows[0]):
        raise InputError(
            f"the first row of A0 must be one number other than 0, repeated, got "
            f"{quoted([*map(from_exact, rows[0])])}; make it all ones"
        )
    return [[x / unit for x in row] for row in rows]


def design(
    bands: object, degree: object, moments: object = None, extra: object = None, a0: Any = None
) -> SplineBank:
    """The bank for a user's arguments: the oblique completion if A0 is given, else Lagrange's."""
    bands = limits.check_bands(bands)
    degree = whole_number(degree, "the degree of a spline", 0, limits.MAX_SPLINE_DEGREE)
    if a0 is None:
        return _lagrange_bank(bands, degree, moments, extra)
    if moments is not None or extra is not None:
        raise InputError("a0 chooses the oblique completion, which takes no moments or extra")
    whole_number(bands, "M in the oblique completion", 2, limits.MAX_OBLIQUE_BANDS)
    completion = Oblique.of(bands, degree, _read_a0(a0, bands))
    option = f",a0={a0.strip().lower()}" if isinstance(a0, str) else GIVEN_A0
    return SplineBank(f"spline:{bands},{degree}{option}", bands, degree, completion)


def _lagrange_bank(bands: int, degree: int, moments: object, extra: object) -> SplineBank:
    """With neither option, the dual is widened until it is square-integrable."""
    name, count, width = f"spline:{bands},{degree}", degree + 1, 0
    if moments is not None:
        count = limits.check_moments(moments, limits.MAX_SPLINE_MOMENTS)
        name += f",moments={count}"
    if extra is not None:
        width = whole_number(extra, "the number of extra taps", 0, limits.MAX_EXTRA_BLOCKS * bands)
        name += f",extra={width}"
    blocks = 2 * degree + count + 2 * width // bands + 1
    limits.check_taps(name, bands * bands * blocks, "ask for fewer bands or a lower degree")
    products = bands * (bands + degree**2) * blocks**2
    limits.check_work(products * _SECONDS_PER_PRODUCT, "ask for a lower degree")
    if moments is None and extra is None:
        width = _default_extra(bands, degree, count)
    return SplineBank(name, bands, degree, Lagrange(count, width))


def split_matrix(text: str) -> list[list[str]]:
    """The entries of A0, as a name lists them."""
    return [row.split(":") for row in text.split("_")]


def _from_name(bands: str, degree: str, a0: str | None = None, **options: str) -> SplineBank:
    counts = {key: integer(text, key) for key, text in options.items()}
    matrix = split_matrix(a0) if a0 and ":" in a0 else a0
    bank = design(integer(bands, "M"), integer(degree, "DEGREE"), a0=matrix, **counts)
    return bank if matrix is a0 else bank.renamed(f"spline:{bank.bands},{bank.degree},a0={a0}")


def lookalikes(query: Query, thorough: bool) -> Iterator[Lookalike]:
    """The B-splines of the table's length, which is (M - 1)(degree + 1) + 1."""
    if thorough:
        return
    span = len(query.taps) - 1
    for degree in range(min(span, limits.MAX_SPLINE_DEGREE + 1)):
        bands = span // (degree + 1) + 1
        if span % (degree + 1) or not query.allows(bands):
            continue
        name = f"spline:{bands},{degree}"
        names = [name]
        if query.other_lengths:  # The other rows tell the completions apart.
            names += [f"{name},moments={n}" for n in range(1, _MOST_MOMENTS_SOUGHT + 1)]
            if degree < bands <= limits.MAX_OBLIQUE_BANDS:
                names += [f"{name},a0=helmert", f"{name},a0=unit"]
        taps = [from_exact(c) for c in symbol(bands, degree) * bands]
        yield Lookalike(taps, bands, names, orthogonal=False)


NAMES = (
    Family(
        "spline",
        ("M", "DEGREE"),
        {
            "moments": "the Lagrange completion with this many vanishing moments",
            "extra": "taps added at each end of its dual scaling filter",
            "a0": "the oblique completion: helmert, unit, or rows, as 1:1_1:-1",
        },
        "a B-spline bank with finite, square-integrable duals",
        ("spline:3,2", "spline:2,3", "spline:4,1,moments=2", "spline:3,2,a0=helmert"),
        _from_name,
    ),
)
