"""Limits on size and work. FLINT cannot be interrupted, so requests are checked beforehand."""

from __future__ import annotations

from mwave_exact.errors import LimitError, whole_number

MAX_BANDS = 512
MAX_MOMENTS = 2000
MAX_DIGITS = 1_000_000
MAX_FILTER_TAPS = 65_536
MAX_INDEX = 1_000_000
MAX_BANK_TAPS = 1_100_000
MAX_OUTPUT_DIGITS = 100_000_000
MAX_WORK_SECONDS = 600

# Degrees of number fields. Enclosures and factored proofs have no such limit.
MAX_FIELD_DEGREE = 1024
MAX_DIVISION_DEGREE = 128
MAX_MINPOLY_DEGREE = 512
# Up to here a normal form costs less than another round of enclosures.
CHEAP_DEGREE = 16
# How closely two numbers are compared before the lack of a normal form is reported.
MAX_SEPARATION_BITS = 4096


def check_bands(bands: object) -> int:
    return whole_number(bands, "the number of bands M", 2, MAX_BANDS)


def check_moments(moments: object, most: int = MAX_MOMENTS) -> int:
    return whole_number(moments, "the number of vanishing moments N", 1, most)


def check_digits(digits: object) -> int:
    return whole_number(digits, "the number of digits", 1, MAX_DIGITS)


def check_taps(name: str, taps: int) -> None:
    if taps > MAX_BANK_TAPS:
        raise LimitError(
            f"a whole bank is limited to {MAX_BANK_TAPS:,} taps, and {name} has "
            f"{taps:,}; ask for the scaling filter only, or for smaller M or N"
        )


def check_output(count: int, bits: int) -> None:
    digits = count * bits * 3 // 10
    if digits > MAX_OUTPUT_DIGITS:
        raise LimitError(
            f"one result is limited to {MAX_OUTPUT_DIGITS:,} digits in all, and {count:,} numbers "
            f"would have {digits:,}; ask for fewer digits or fewer numbers"
        )


def estimated_seconds(operations: float, bits: int) -> float:
    """A fixed model of the time that multiplications take, the same on every machine."""
    words = bits / 64
    return float(operations * (4e-7 + min(4e-9 * words**1.6, 1.5e-7 * words)))


def check_work(seconds: float, remedy: str) -> None:
    if seconds > MAX_WORK_SECONDS:
        raise LimitError(
            f"one request is limited to about {MAX_WORK_SECONDS // 60} minutes of work, and this "
            f"one is estimated at {seconds / 60 + 1:,.0f}; {remedy}"
        )


def degree_text(degree: int) -> str:
    return str(degree) if degree < 100_000 else f"2^{(degree - 1).bit_length()}"


def check_degree(degree: int, most: int, what: str) -> None:
    if degree > most:
        raise LimitError(
            f"{what} needs a number field of degree up to {degree_text(degree)}, and the limit "
            f"is {most}; ask for digits instead, which work at every order, or for a lower order"
        )
