"""repair: make a table of decimals into an exactly orthogonal bank, and save it."""

from __future__ import annotations

from argparse import Namespace

from mwave_exact.auditing import repair
from mwave_exact.cli import output
from mwave_exact.cli.terminal import Reply
from mwave_exact.formats import files
from mwave_exact.formats.saved import writing


def run(options: Namespace) -> Reply:
    """The bank is written only once it is proved."""
    files.check_writable(options.output)
    found = repair.repaired(options.file, options.bands, options.moments, options.select)
    report = Reply.of_json(repair.as_json(found)) if options.json else Reply(repair.text(found))
    return output.with_saved_bank(report, writing.saved(found.bank), options.output)
