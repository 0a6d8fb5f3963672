"""The `mwave` command: its process, its exit status and its errors."""

from __future__ import annotations

import contextlib
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from mwave_exact.cli import arguments, characters
from mwave_exact.cli.terminal import REFUSED, Progress, Reply, tell
from mwave_exact.errors import MWaveError

# Python's own 700 makes it search long tables of numbers for cycles again and again.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return 0 (done), 1 (the answer is no) or 2 (bad input, or a limit)."""
    try:
        options = arguments.parse(sys.argv[1:] if argv is None else argv)
        with Progress():
            verb = import_module(f"mwave_exact.cli.{options.module}")
            reply: Reply = verb.run(options)
        reply.send()
    except SystemExit as stop:  # --help and --version
        return int(stop.code or 0)
    except MWaveError as error:
        tell(f"mwave: {error}")
        return REFUSED
    except MemoryError:
        tell("mwave: out of memory; ask for fewer digits or a smaller bank")
        return REFUSED
    return reply.status


def run() -> NoReturn:
    """`main` as a process, which ends without a traceback on Ctrl-C or a failed write."""
    # FLINT never looks at Python's signal handlers, so only the default ends it at once.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=characters.spelling_handler())
    try:
        status = main()
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            tell(f"mwave: cannot write the output: {error.strerror}")
        with contextlib.suppress(OSError):  # Or Python would try again, noisily, as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = REFUSED
    sys.exit(status)
