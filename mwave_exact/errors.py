"""The errors raised on purpose, and the checks of arguments that every layer shares."""

from __future__ import annotations

import operator
import re
from collections.abc import Collection, Iterable
from typing import Any

from mwave_exact import pickling


class MWaveError(Exception):
    """Base of every error this library raises on purpose.

    >>> import mwave_exact as mw
    >>> try:
    ...     mw.heller(1, 2)
    ... except mw.MWaveError as error:
    ...     print(error)
    the number of bands M must be at least 2, got 1; ask for 2 or more
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return pickling.by_state(self, {"args": self.args, **vars(self)})


class InputError(MWaveError, ValueError):
    """The request breaks a rule. The message names the rule, the value and a remedy.

    >>> import mwave_exact as mw
    >>> mw.load("dd4")
    Traceback (most recent call last):
    mwave_exact.errors.InputError: no bank or file is named 'dd4'; did you mean 'db4'? ...
    """


class LimitError(MWaveError):
    """The request is sound but past a stated limit, so it is left unanswered.

    >>> import mwave_exact as mw
    >>> mw.load("db40").scaling.taps[0].minpoly()
    Traceback (most recent call last):
    mwave_exact.errors.LimitError: ... degree up to 2^39, ...
    """


class DivisionByZeroError(InputError, ZeroDivisionError):
    """A divisor is exactly zero."""

    def __init__(self, message: str = "a divisor must not be zero, and this one is exactly 0"):
        super().__init__(message)


def quoted(value: object, width: int = 60) -> str:
    """A user's value as it may stand in a message: escaped, on one line and short."""
    try:
        text = repr(value).replace("\n", " ")
    except (ValueError, RecursionError):  # Python refuses to print very long integers.
        return f"a very large {type(value).__name__}"
    return text if len(text) <= width else text[: width - 3] + "..."


def plural(noun: str, count: object) -> str:
    """The noun as it follows that count: with an s, unless the count is 1."""
    return noun if count == 1 else f"{noun}s"


def counted(count: object, noun: str) -> str:
    """As in "1 tap" and "2 taps"."""
    return f"{count} {plural(noun, count)}"


def whole_number(value: Any, what: str, least: int, most: int, remedy: str = "") -> int:
    """`value` as an int in [least, most]. Above `most` is a limit; the rest is bad input."""
    if isinstance(value, bool) or not hasattr(type(value), "__index__"):
        raise InputError(f"{what} must be a whole number, got {quoted(value)}; pass an int")
    try:
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{what} must be one whole number, got {quoted(value)}") from None
    if number < least:
        raise InputError(
            f"{what} must be at least {least}, got {quoted(number)}; ask for {least} or more"
        )
    if number > most:
        remedy = remedy or f"ask for {most:,} or fewer"
        raise LimitError(f"{what} is limited to {most:,}, got {quoted(number)}; {remedy}")
    return number


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` most likely misspells."""
    from difflib import get_close_matches

    return next(iter(get_close_matches(word[:100], list(known), n=1, cutoff=0.5)), None)


def one_of(value: object, what: str, choices: Collection[str]) -> str:
    """The choice that `value` names, ignoring case."""
    word = str(value).strip().lower() if isinstance(value, str) else quoted(value)
    for choice in choices:
        if choice.lower() == word:
            return choice
    guess = nearest(word, choices)
    hint = f"; did you mean {guess!r}?" if guess else ""
    raise InputError(f"{what} must be one of {', '.join(choices)}, got {quoted(value)}{hint}")


def comment_safe(name: str) -> str:
    """A name may come from a file, so it loses whatever could end a comment or start code."""
    return re.sub(r"[^A-Za-z0-9 :,=./()+_-]", "_", name[:200])
