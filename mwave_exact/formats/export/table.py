"""A bank's taps, rounded once, in the shape that every format writes from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from mwave_exact import limits
from mwave_exact.algebra.numbers import rounding
from mwave_exact.algebra.numbers.number import values_of
from mwave_exact.algebra.numbers.sources import Value
from mwave_exact.banks.bank import Bank
from mwave_exact.banks.filter import NORMALIZATIONS, Filter, normalization_name
from mwave_exact.banks.infinite import InfiniteFilter, cut
from mwave_exact.errors import InputError, comment_safe, counted, one_of
from mwave_exact.formats.export import fixed_point
from mwave_exact.formats.export.fixed_point import FixedPoint

SIDE_NAMES = ("filters", "dual")
_SIDE_LETTERS = ("a", "d")
_DTYPES = (*rounding.BINARY_FORMATS, *rounding.INTEGER_WIDTHS)


class Request(NamedTuple):
    normalize: str = "M"
    digits: int | None = None
    dtype: str = "float64"  # Used where no digits are asked for.
    scaling_only: bool = False
    length: int | None = None  # Of each infinite filter.
    fraction_bits: int | None = None  # Of an integer dtype. None asks for the most that fit.


class RoundedRow(NamedTuple):
    start: int
    taps: list[str]

    @property
    def stop(self) -> int:
        return self.start + len(self.taps)

    def padded(self, start: int, stop: int) -> list[str]:
        """The taps on a range of indices that holds the row's own, with zeros around them."""
        return ["0"] * (self.start - start) + self.taps + ["0"] * (stop - self.stop)


class RoundedBank(NamedTuple):
    name: str
    bands: int
    request: Request
    sides: list[list[RoundedRow]]  # The filters, then their duals if those differ.
    truncation_error: str | None  # A bound on the norm of the taps that each cut filter loses.
    fixed_point: FixedPoint | None = None  # If the taps are integers.

    @property
    def start(self) -> int:
        return min(row.start for side in self.sides for row in side)

    @property
    def stop(self) -> int:
        return max(row.stop for side in self.sides for row in side)

    def matrices(self) -> list[list[list[str]]]:
        """Each side padded with zeros to the one range of indices that begins at `start`."""
        start, stop = self.start, self.stop
        return [[row.padded(start, stop) for row in side] for side in self.sides]

    def column_labels(self) -> list[tuple[str, int]]:
        """The letter of the side and the number of the row, for each filter."""
        sides = zip(_SIDE_LETTERS, self.sides)
        return [(letter, s) for letter, side in sides for s in range(len(side))]

    def headings(self) -> list[str]:
        return ["k", *(f"{letter}{s}" for letter, s in self.column_labels())]

    def lines_by_index(self) -> list[list[str]]:
        """For each index k: k itself, then tap k of every filter."""
        filters = [row for matrix in self.matrices() for row in matrix]
        return [[str(k), *taps] for k, taps in enumerate(zip(*filters), self.start)]

    def truncation_notes(self) -> list[str]:
        """One line on what the infinite filters lost, or none if no filter was cut."""
        if self.truncation_error is None:
            return []
        return [
            f"infinite filters cut to {counted(self.request.length, 'tap')}; those left out have "
            f"a Euclidean norm of at most {self.truncation_error} in each"
        ]

    def header(self, indexing: str) -> list[str]:
        """Lines that are safe inside a comment of any format. `indexing` is the last."""
        request = self.request
        rows = "the scaling filter only" if request.scaling_only else "row 0 is the scaling filter"
        precision = (
            counted(request.digits, "significant digit") if request.digits else request.dtype
        )
        return [
            f"{comment_safe(self.name)}: {self.bands} bands, {rows}",
            f"normalize {request.normalize}: {NORMALIZATIONS[request.normalize]}",
            f"correctly rounded to {precision}",
            *(self.fixed_point.notes() if self.fixed_point else []),
            *self.truncation_notes(),
            indexing,
        ]

    def column_header(self) -> list[str]:
        """The header of the formats that have one line per index."""
        indexing = "one line per index k; column aS is row S"
        if len(self.sides) > 1:
            indexing += ", dS its dual"
        return self.header(indexing)


def commented(marker: str, header: Iterable[str], body: Iterable[str]) -> str:
    """A whole file: the header as comments behind that marker, then the body."""
    comments = [f"{marker} {line}" for line in header]
    return "\n".join([*comments, *body, ""])


def rounded(bank: Bank, request: Request) -> RoundedBank:
    """The rows asked for, cut if infinite, normalised, and then correctly rounded."""
    request = request._replace(
        normalize=normalization_name(request.normalize),
        dtype=one_of(request.dtype, "dtype", _DTYPES),
    )
    is_fixed_point = request.dtype in rounding.INTEGER_WIDTHS
    if request.fraction_bits is not None and not is_fixed_point:
        raise InputError(
            f"fraction bits belong to integer taps, got {request.fraction_bits} without them; "
            "use --dtype int16 or --dtype int32"
        )
    bits = limits.FLOAT_BITS
    if request.digits is not None:
        bits = rounding.digits_to_bits(limits.check_digits(request.digits))
    if not request.scaling_only:
        bank.check_work(bits)
    sides = [[side.scaling] if request.scaling_only else side.filters for side in bank.sides]
    infinite = [row for side in sides for row in side if isinstance(row, InfiniteFilter)]
    error = _truncation_error(bank.name, infinite, request)
    finite_sides = [[cut(row, request.length) for row in side] for side in sides]
    # All taps are rounded in one call, so that what they share is computed once.
    rows = [row for side in finite_sides for row in side]
    values = values_of(tap for row in rows for tap in row.normalized(request.normalize))
    texts, fraction_bits = _texts(values, request)
    table = RoundedBank(bank.name, bank.bands, request, _dealt(texts, finite_sides), error)
    return table if fraction_bits is None else _with_fixed_point(table, fraction_bits)


def _truncation_error(name: str, infinite: list[InfiniteFilter], request: Request) -> str | None:
    """The largest bound on what a cut takes from these rows. A bad length is refused."""
    if not infinite:
        if request.length is not None:
            raise InputError(f"a length cuts infinite filters, and {name} has none; leave it out")
        return None
    limits.check_taps(name, len(infinite) * len(infinite[0].window(request.length)))
    bounds = [row.truncation_error(request.length, request.normalize) for row in infinite]
    return rounding.decimal_text(max(bounds))


def _texts(values: Sequence[Value], request: Request) -> tuple[Iterator[str], int | None]:
    """The values, correctly rounded, and their fraction bits if they are integers."""
    if request.digits is not None:
        return map(rounding.decimal_text, rounding.to_decimals(values, request.digits)), None
    if request.dtype in rounding.BINARY_FORMATS:
        return map(rounding.float_text, rounding.to_floats(values, request.dtype)), None
    integers, fraction_bits = fixed_point.to_integers(values, request.dtype, request.fraction_bits)
    return map(str, integers), fraction_bits


def _with_fixed_point(table: RoundedBank, fraction_bits: int) -> RoundedBank:
    """The table, with the scale and the error of the very integers that it prints."""
    length = table.stop - table.start
    limits.check_taps(table.name, length * len(table.sides[0]))
    sides = [[list(map(int, row)) for row in matrix] for matrix in table.matrices()]
    normalize = table.request.normalize
    found = fixed_point.described(sides[0], sides[-1], table.bands, normalize, fraction_bits)
    return table._replace(fixed_point=found)


def _dealt(texts: Iterator[str], sides: list[list[Filter]]) -> list[list[RoundedRow]]:
    def with_next_texts(row: Filter) -> RoundedRow:
        return RoundedRow(row.start, list(islice(texts, len(row))))

    return [[with_next_texts(row) for row in side] for side in sides]
