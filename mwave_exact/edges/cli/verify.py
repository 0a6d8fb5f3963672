"""verify: the independent checker, behind the command line's conventions."""

from __future__ import annotations

from argparse import Namespace

from mwave_exact import checker, progress
from mwave_exact.edges import files
from mwave_exact.edges.cli.terminal import Reply
from mwave_exact.errors import InputError, quoted


def verify(options: Namespace) -> Reply:
    progress.announce("checking the certificate")
    try:
        claims = checker.verify(files.read(options.file, checker.MAX_BYTES))
    except checker.Unreadable as error:
        raise InputError(
            f"{quoted(options.file, 200)} is not a certificate: {error}; "
            "write one with `mwave prove NAME --certificate FILE`"
        ) from None
    except checker.Rejected as error:
        if options.json:
            return Reply.of_json({"verified": False, "reason": str(error), "claims": []}, 1)
        return Reply(f"rejected: {error}", 1)
    if options.json:
        return Reply.of_json({"verified": True, "reason": None, "claims": claims})
    return Reply(checker.summary(claims))
