"""The name of the step now running, for whoever wants to show it."""

from __future__ import annotations

_current = "working"


def announce(step: str) -> None:
    global _current
    _current = step


def current() -> str:
    return _current
