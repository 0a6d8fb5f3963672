"""export: round the taps correctly and write them."""

from __future__ import annotations

from argparse import Namespace

from mwave_exact.api import names
from mwave_exact.cli import output
from mwave_exact.cli.terminal import Reply, output_is_terminal
from mwave_exact.errors import InputError
from mwave_exact.formats import files
from mwave_exact.formats.export import formats
from mwave_exact.formats.export.table import Request


def run(options: Namespace) -> Reply:
    """The path is checked before the work, and written only after it."""
    path = None if options.output == files.STANDARD_STREAM else options.output
    format = output.chosen_format(options, formats.EXTENSIONS)
    if path is not None:
        files.check_writable(path)
        if format == formats.THEOREM_FORMAT:
            from mwave_exact.formats.coq.source import check_file_name

            check_file_name(path)
    elif formats.is_binary(format) and output_is_terminal():
        raise InputError(
            f"the format {format} is binary, and the output is a terminal; add -o FILE"
        )
    request = Request(
        normalize=options.normalize,
        digits=options.digits,
        dtype="float64" if options.dtype is None else options.dtype,
        scaling_only=options.scaling_only,
        length=options.length,
        fraction_bits=options.fraction_bits,
    )
    data, notes = formats.export(names.resolve(options.name), format, request)
    if path is None:
        return Reply(data).noting(notes)
    files.write(path, data)
    return Reply().noting(notes)
