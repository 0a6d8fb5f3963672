"""The export formats, with the extensions that stand for them."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from mwave_exact.banks.bank import Bank
from mwave_exact.banks.lone import require_wavelets
from mwave_exact.errors import InputError, counted, whole_number
from mwave_exact.formats.export import binary, plain, programs
from mwave_exact.formats.export.table import Request, RoundedBank, rounded


class ExportFormat(NamedTuple):
    extensions: tuple[str, ...]
    write: Callable[[RoundedBank], str | bytes]


FORMATS = {
    "text": ExportFormat(("txt",), plain.text),
    "json": ExportFormat(("json",), plain.json_record),
    "csv": ExportFormat(("csv",), plain.csv),
    "tsv": ExportFormat(("tsv",), plain.tsv),
    "xlsx": ExportFormat(("xlsx",), binary.xlsx),
    "npy": ExportFormat(("npy", "numpy"), binary.npy),
    "npz": ExportFormat(("npz",), binary.npz),
    "mat": ExportFormat(("mat",), binary.mat),
    "c": ExportFormat(("h", "hh", "hpp"), programs.c_header),
    "c-source": ExportFormat(("c",), programs.c_source),
    "matlab": ExportFormat(("m", "matlab", "octave"), programs.matlab),
    "python": ExportFormat(("py", "python"), programs.python),
    "latex": ExportFormat(("tex", "latex"), plain.latex),
}
EXACT_FORMAT = "gp"
THEOREM_FORMAT = "coq"
_OF_BINARY_FLOATS = ("npy", "npz", "mat")
EXTENSIONS = {name: format.extensions for name, format in FORMATS.items()} | {
    EXACT_FORMAT: ("gp",),
    THEOREM_FORMAT: ("v",),
}


def is_binary(format: str) -> bool:
    return format in _OF_BINARY_FLOATS or format == "xlsx"


def _exact_script(bank: Bank, request: Request) -> bytes:
    """The bank for PARI/GP. Nothing is rounded, so no option of rounding applies."""
    from mwave_exact.formats.saved import gp

    require_wavelets(bank, "be written as a gp script")
    if request._replace(normalize=request.normalize.upper()) != Request():
        raise InputError(
            "a gp script holds the whole exact bank with normalize M; leave out --digits, "
            "--dtype, --fraction-bits, --length, --normalize and --scaling-only"
        )
    return gp.script(bank).encode()


def _theorem(bank: Bank, request: Request) -> bytes:
    """The bank for Coq. Its digits are places after the point."""
    from mwave_exact.formats.coq.theorem import theorem

    allowed = Request(digits=request.digits, scaling_only=request.scaling_only)
    if request._replace(normalize=request.normalize.upper()) != allowed:
        raise InputError(
            "a theorem for Coq shows finite filters as decimals, with normalize M; leave out "
            "--dtype, --fraction-bits, --length and --normalize"
        )
    return theorem(bank, request.digits, request.scaling_only).encode()


def _check_digits_fit(format: str, digits: int) -> None:
    if format in _OF_BINARY_FLOATS:
        raise InputError(
            f"the format {format} holds binary floats, not {counted(digits, 'decimal digit')}; "
            "use --dtype, or a text format"
        )
    if format == "xlsx":
        most = binary.MOST_DIGITS_IN_A_CELL
        whole_number(digits, "the number of digits in a workbook", 1, most, "write CSV instead")


def export(bank: Bank, format: str, request: Request) -> tuple[bytes, list[str]]:
    """The file, and what a user should know that it has no room for."""
    if format == EXACT_FORMAT:
        return _exact_script(bank, request), bank.notes()
    if format == THEOREM_FORMAT:
        return _theorem(bank, request), bank.notes()
    if request.digits is not None:
        _check_digits_fit(format, request.digits)
    table = rounded(bank, request)
    written = FORMATS[format].write(table)
    if isinstance(written, str):
        return written.encode(), bank.notes()
    notes = bank.notes() + table.truncation_notes()  # An array has no header.
    if table.fixed_point and format == "npy":
        notes += table.fixed_point.notes()
    return written, notes
