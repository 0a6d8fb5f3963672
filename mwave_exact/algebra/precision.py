"""Working precision, and conversions between balls and rationals."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import TypeAlias

from flint import arb, ctx, fmpq, fmpz

Locator: TypeAlias = Callable[[int], arb]  # It encloses one number to that many bits.

# FLINT's precision belongs to the whole process, so one thread at a time may hold it.
LOCK = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=LOCK.acquire, after_in_parent=LOCK.release, after_in_child=LOCK.release
    )

# Stands for log2(0): below any magnitude that can be computed.
_MAGNITUDE_OF_ZERO = -(1 << 40)


class working_precision:
    """Run a block at `bits` bits, then give the caller's precision back."""

    __slots__ = ("_bits", "_saved")

    def __init__(self, bits: int) -> None:
        self._bits = bits

    def __enter__(self) -> None:
        LOCK.acquire()
        self._saved = ctx.prec
        ctx.prec = self._bits

    def __exit__(self, *exception: object) -> None:
        ctx.prec = self._saved
        LOCK.release()


def precision() -> int:
    """The bits of the `working_precision` block that is running."""
    return ctx.prec


def doubling(bits: int = 64, most: int | None = None) -> Iterator[int]:
    """bits, 2 bits, 4 bits, ... up to `most`, or for ever: the precisions to try in turn."""
    while most is None or bits <= most:
        yield bits
        bits *= 2


def divided_up(numerator: int, denominator: int) -> int:
    """The ceiling of numerator/denominator."""
    return -(-numerator // denominator)


def dyadic(mantissa: int | fmpz, exponent: int) -> fmpq:
    """mantissa * 2^exponent"""
    if exponent >= 0:
        return fmpq(fmpz(mantissa) << exponent)
    return fmpq(mantissa, fmpz(1) << -exponent)


def midpoint(ball: arb) -> fmpq:
    """The centre of a finite ball, exactly."""
    mantissa, exponent = ball.mid().man_exp()
    return dyadic(mantissa, int(exponent))


def endpoints(ball: arb) -> tuple[fmpq, fmpq]:
    """The least and the greatest point of a finite ball, exactly."""
    centre, radius = midpoint(ball), midpoint(ball.rad())
    return centre - radius, centre + radius


def scaled_floor(point: arb, shift: int) -> int:
    """floor(midpoint * 2^shift), exactly."""
    mantissa, exponent = point.mid().man_exp()
    move = int(exponent) + shift
    return int(mantissa) << move if move >= 0 else int(mantissa) >> -move


def magnitude(ball: arb) -> int:
    """An e with |x| < 2^e for all x in the finite ball; very negative for zero."""
    mantissa, exponent = ball.abs_upper().man_exp()
    return int(exponent) + mantissa.bit_length() if mantissa else _MAGNITUDE_OF_ZERO


def ball_sign(ball: arb) -> int | None:
    """The sign that all points of the ball share, if they share one."""
    if ball > 0:
        return 1
    if ball < 0:
        return -1
    return 0 if ball.is_zero() else None


def to_fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def to_fmpq(value: int | Fraction) -> fmpq:
    return fmpq(int(value.numerator), int(value.denominator))
