"""design: search for a good bank, make it exact, prove it and save it."""

from __future__ import annotations

from argparse import Namespace

from mwave_exact.cli import output
from mwave_exact.cli.terminal import Reply
from mwave_exact.formats import files
from mwave_exact.formats.saved import writing
from mwave_exact.optimization import kinds
from mwave_exact.views import design_report


def run(options: Namespace) -> Reply:
    request = kinds.read_request(
        options.kind,
        options.bands,
        options.length,
        options.moments,
        options.objective,
        options.edge,
        options.rho,
    )
    files.check_writable(options.output)
    design = kinds.designed(request)
    record = design_report.as_json(design, options.output)
    report = Reply.of_json(record) if options.json else Reply(design_report.text(design, record))
    reply = output.with_saved_bank(report, writing.saved(design.bank), options.output)
    return reply.noting(design.bank.notes())
