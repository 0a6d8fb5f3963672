"""verify: the independent checker, behind the command line's conventions."""

from __future__ import annotations

from argparse import Namespace

from mwave_exact import checker, progress
from mwave_exact.cli.terminal import NO, Reply
from mwave_exact.errors import InputError, LimitError
from mwave_exact.formats import files
from mwave_exact.views import verification


def run(options: Namespace) -> Reply:
    try:
        verdict = _judge(options.file, options.table)
    except checker.Rejected as reason:
        if options.json:
            return Reply.of_json(verification.rejection_as_json(reason), NO)
        return Reply(f"rejected: {reason}", NO)
    return Reply.of_json(verification.as_json(verdict)) if options.json else Reply(verdict.text())


def _judge(certificate_path: str, table_path: str | None) -> checker.Verdict:
    """The checker's verdict. Where it gives none, an error that names the file and a remedy."""
    if certificate_path == table_path == files.STANDARD_STREAM:
        raise InputError("only one file can come from standard input; give the other by its path")
    certificate = files.read(certificate_path, checker.MAX_BYTES)
    table = None if table_path is None else files.read(table_path, checker.MAX_BYTES)
    shown_certificate = files.shown_path(certificate_path)
    progress.announce("checking the certificate")
    try:
        return checker.judge(certificate, table)
    except checker.TooCostly as error:
        remedy = "write it again with `mwave prove NAME --certificate FILE`"
        if table is not None:
            remedy = "export fewer digits or the scaling filter only, or leave out --table"
        raise LimitError(f"{shown_certificate} is too costly to check: {error}; {remedy}") from None
    except checker.UnreadableTable as error:
        raise InputError(
            f"{files.shown_path(table_path)} is not an exported table: {error}; "
            "write one with `mwave export NAME --format json -o FILE`"
        ) from None
    except checker.Unreadable as error:
        raise InputError(
            f"{shown_certificate} is not a certificate: {error}; "
            "write one with `mwave prove NAME --certificate FILE`"
        ) from None
