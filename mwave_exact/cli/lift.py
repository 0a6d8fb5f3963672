"""lift: a bank's lifting steps."""

from __future__ import annotations

from argparse import Namespace

from mwave_exact import limits
from mwave_exact.api import names
from mwave_exact.banks.bank import Bank
from mwave_exact.cli import output
from mwave_exact.cli.terminal import Reply
from mwave_exact.formats import files
from mwave_exact.proofs.lifting import factorisation
from mwave_exact.views import lifting, show

_FORMATS = {"text": ("txt",), "latex": ("tex",), "json": ("json",), "c": ("c", "h")}


def _reply(bank: Bank, format: str, digits: int) -> Reply:
    if format == "c":
        from mwave_exact.transform.integers import c_source  # It brings NumPy in.

        return Reply(c_source.source(bank))
    found = factorisation(bank)
    if format == "json":
        return Reply.of_json(lifting.as_json(found, digits))
    if format == "latex":
        return Reply(show.displayed(lifting.latex(found, digits)))
    return Reply(lifting.text(found, digits))


def run(options: Namespace) -> Reply:
    """The arguments are checked before the steps are sought."""
    format, digits = output.chosen_format(options, _FORMATS), limits.check_digits(options.digits)
    if options.output is not None:
        files.check_writable(options.output)
    reply = _reply(names.resolve(options.name), format, digits)
    return output.printed_or_written(reply, options.output)
