"""Haar-type matrices: a first row of ones, and H0 H0^T = M I."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, TypeAlias

from flint import fmpq, fmpz_poly

from mwave_exact.algebra.fields import field, linear, radicals
from mwave_exact.algebra.fields.field import Exact
from mwave_exact.algebra.numbers.number import Algebraic, from_exact, normal_form
from mwave_exact.algebra.polynomial import ONE, ZERO
from mwave_exact.errors import InputError, one_of, quoted

Rows: TypeAlias = tuple[tuple[Algebraic, ...], ...]
# A standard matrix by its name, which is built only when needed, or the user's own.
Haar: TypeAlias = str | Rows
KINDS = ("dct", "hadamard", "helmert")
_LARGEST_EXPANDED_DCT = 32


def kinds_of_order(bands: int) -> list[str]:
    """The standard matrices that exist at this order. Hadamard's needs a power of two."""
    return [kind for kind in KINDS if kind != "hadamard" or bands.bit_count() == 1]


def checked(haar: Any, bands: int) -> Haar:
    """The user's choice, refused unless it names or is a Haar-type matrix of this order."""
    if isinstance(haar, str):
        kind = one_of(haar, "haar", KINDS)
        if kind not in kinds_of_order(bands):
            raise InputError(
                f"haar=hadamard needs M to be a power of two, got M = {bands}; "
                "use haar=dct or haar=helmert"
            )
        return kind
    rows = square_matrix(haar, bands, "a Haar-type matrix")
    if fault := defect(rows):
        raise InputError(
            f"a Haar-type matrix has a first row of ones and H0 H0^T = M I, but {fault}; "
            f"correct it or use one of {', '.join(KINDS)}"
        )
    return rows


def square_matrix(given: Any, order: int, what: str) -> Rows:
    """A user's matrix of exact numbers, over one cosine. `what` names it in an error."""
    try:
        rows = [list(row) for row in (given.tolist() if hasattr(given, "tolist") else given)]
    except TypeError:
        rows = []
    if [len(row) for row in rows] != [order] * order:
        raise InputError(
            f"{what} must have {order} rows of {order} exact numbers, got {quoted(given)}"
        )
    forms = field.with_common_cosine([normal_form(Algebraic(x)) for x in linear.flat(rows)])
    return tuple(tuple(map(from_exact, row)) for row in linear.chunks(forms, order))


def matrix(haar: Haar, bands: int) -> Rows:
    return _standard(haar, bands) if isinstance(haar, str) else haar


def named(rows: Rows) -> Haar:
    """The name of the standard matrix that has these entries, or else the entries, unchecked."""
    bands = len(rows)
    for kind in kinds_of_order(bands):
        if rows == _standard(kind, bands):
            return kind
    return rows


@lru_cache(maxsize=4)
def _standard(kind: str, bands: int) -> Rows:
    row = {"dct": _dct_row, "hadamard": _hadamard_row, "helmert": _helmert_row}[kind]
    return ((Algebraic(1),) * bands, *(tuple(row(s, bands)) for s in range(1, bands)))


def _dct_row(s: int, bands: int) -> list[Algebraic]:
    """sqrt(2) cos(pi s (2k+1)/2M), with s/2M in lowest terms so that the field is the smallest."""
    angle = fmpq(s, 2 * bands)
    numerator, denominator = int(angle.p), int(angle.q)
    multiples = (numerator * (2 * k + 1) % (2 * denominator) for k in range(bands))
    return [_dct_entry(multiple, denominator) for multiple in multiples]


@lru_cache(maxsize=4096)
def _dct_entry(k: int, n: int) -> Algebraic:
    return from_exact(radicals.sqrt(2) * radicals.cos_pi(k, n))


def _hadamard_row(s: int, bands: int) -> list[Algebraic]:
    """Rangel's signs: H_2n = [[H, H], [-H, H]]."""
    signs = Algebraic(1), Algebraic(-1)
    return [signs[(s & ~k).bit_count() % 2] for k in range(bands)]


def _helmert_row(s: int, bands: int) -> list[Algebraic]:
    """sqrt(M/s(s+1)) times (1, ..., 1, -s, 0, ..., 0), with s ones."""
    unit = from_exact(radicals.sqrt(fmpq(bands, s * (s + 1))))
    return [unit] * s + [unit * -s] + [Algebraic(0)] * (bands - s - 1)


def defect(rows: Rows) -> str | None:
    """The first identity of a Haar-type matrix that fails, checked exactly."""
    bands = len(rows)
    for k, entry in enumerate(rows[0]):
        if entry != 1:
            return f"entry {k} of row 0 is {quoted(entry)}"
    if bands > _LARGEST_EXPANDED_DCT and rows == _standard("dct", bands):
        return _cosine_sum_defect(bands)
    forms: list[list[Exact]] = [[normal_form(x) for x in row] for row in rows]
    for s, products in enumerate(linear.inner_products(forms, forms)):
        for t, product in enumerate(products):
            if not field.is_zero(product - (ONE * bands if s == t else ZERO)):
                return f"rows {s} and {t} have the product {quoted(from_exact(product))}"
    return None


def _cosine_sum_defect(bands: int) -> str | None:
    """By 2 cos a cos b = cos(a - b) + cos(a + b), the DCT is orthogonal when every sum of
    cos(m (2k+1) pi/2M) over k < M vanishes for 0 < m < 2M. That is checked in Z[zeta_4M]."""
    order = 4 * bands
    cyclotomic = fmpz_poly.cyclotomic(order)
    for m in range(1, 2 * bands):
        powers = [0] * order
        for k in range(bands):
            powers[m * (2 * k + 1) % order] += 1
            powers[-m * (2 * k + 1) % order] += 1
        if fmpz_poly(powers) % cyclotomic:
            return f"the cosines of frequency {m} do not sum to 0"
    return None


def rotated(haar: Haar, theta: Any, bands: int) -> Rows:
    """diag(1, theta) H0, for an orthogonal matrix theta of order M-1."""
    turn, (ones, *rest) = square_matrix(theta, bands - 1, "theta"), matrix(haar, bands)
    rows = square_matrix([ones, *linear.product(turn, rest)], bands, "H0")
    if defect(rows):
        raise InputError(f"theta must be orthogonal, and {quoted(theta)} is not; check its entries")
    return rows
