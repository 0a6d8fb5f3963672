"""explain: the derivation, step by step."""

from __future__ import annotations

from argparse import Namespace

from mwave_exact.api.constructors import load
from mwave_exact.api.filter_bank import FilterBank
from mwave_exact.cli import output
from mwave_exact.cli.terminal import Reply
from mwave_exact.errors import InputError, quoted
from mwave_exact.formats import files
from mwave_exact.views import explanation

_FORMATS = {"text": ("txt",), "markdown": ("md",), "latex": ("tex",), "json": ("json",)}


def _derivation(options: Namespace) -> explanation.Explanation:
    bank = load(options.name)
    if not options.lifting and options.points is None:
        return bank.explain(full=options.full)
    if not isinstance(bank, FilterBank):
        flag = "--lifting" if options.lifting else "--points"
        raise InputError(
            f"{flag} needs one bank, and {quoted(options.name)} stands for one with every M; "
            f"give M as a number, as in heller:3,2, or leave out {flag}"
        )
    return bank.explain(full=options.full, lifting=options.lifting, points=options.points)


def run(options: Namespace) -> Reply:
    """JSON holds the whole derivation too: as text, or in the format that goes with --json."""
    format = output.format_name(options.format, options.output, _FORMATS)
    markup = "text" if format == "json" else format
    if options.output is not None:
        files.check_writable(options.output)
    derivation = _derivation(options)
    written = explanation.FORMATS[markup](derivation)
    reply = Reply(written.rstrip())
    if options.json or format == "json":
        reply = Reply.of_json(explanation.as_json(derivation) | {markup: written})
    return output.printed_or_written(reply, options.output)
