"""What a command says, and how it shows that it is still working."""

from __future__ import annotations

import json
import sys
import time
from typing import NamedTuple

from mwave_exact import progress
from mwave_exact.cli.characters import printable
from mwave_exact.errors import InputError

# Exit statuses.
DONE = 0
NO = 1  # The request was sound, and the answer is no.
REFUSED = 2  # Bad input, or a limit.

_PATIENCE_SECONDS = 1.0
_TICK_SECONDS = 0.2
_LONGEST_PROGRESS_LINE = 70


class Reply(NamedTuple):
    """A verb's whole answer. Nothing is printed until the work has succeeded."""

    output: str | bytes = ""
    status: int = DONE
    remark: str = ""  # For standard error.

    @classmethod
    def of_json(cls, record: object, status: int = DONE) -> Reply:
        return cls(json.dumps(record, indent=1), status)

    def noting(self, notes: list[str]) -> Reply:
        """The same reply, with these notes for standard error."""
        lines = [self.remark] if self.remark else []
        return self._replace(remark="\n".join(lines + [f"mwave: note: {note}" for note in notes]))

    def send(self) -> None:
        if self.output and sys.stdout is None:
            raise InputError("standard output is closed; leave it open, or write to a file")
        if isinstance(self.output, bytes):
            sys.stdout.flush()
            sys.stdout.buffer.write(self.output)
        elif self.output:
            print(printable(self.output))
        if self.remark:
            tell(self.remark)


def tell(message: str) -> None:
    """Print on standard error, unless that is closed."""
    if sys.stderr is not None:
        print(printable(message), file=sys.stderr)


def output_is_terminal() -> bool:
    return sys.stdout is not None and sys.stdout.isatty()


def width() -> int:
    """Of the terminal. Output for a file or a pipe is not wrapped."""
    from shutil import get_terminal_size

    return get_terminal_size().columns if output_is_terminal() else sys.maxsize


class Progress:
    """One line on a terminal's standard error that names the current step of slow work."""

    def __enter__(self) -> None:
        self._thread = None
        if sys.stderr is not None and sys.stderr.isatty():
            import threading

            self._done = threading.Event()
            self._thread = threading.Thread(target=self._tick, daemon=True)
            self._thread.start()

    def _tick(self) -> None:
        """Rewrite the line in place until the work is done, then blank it."""
        began = time.monotonic()
        widest = 0  # Each line must cover all that came before it.
        while not self._done.wait(_TICK_SECONDS):
            elapsed = time.monotonic() - began
            if elapsed >= _PATIENCE_SECONDS:
                line = f"{elapsed:4.0f} s  {printable(progress.current())}"[:_LONGEST_PROGRESS_LINE]
                print("\r" + line.ljust(widest), end="", file=sys.stderr, flush=True)
                widest = max(widest, len(line))
        if widest:
            print("\r" + " " * widest + "\r", end="", file=sys.stderr, flush=True)

    def __exit__(self, *exception: object) -> None:
        if self._thread:
            self._done.set()
            self._thread.join()
