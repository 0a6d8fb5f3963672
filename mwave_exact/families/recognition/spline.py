"""B-spline banks, from a file's taps."""

from __future__ import annotations

import re
from collections.abc import Iterator

from mwave_exact import limits
from mwave_exact.algebra.fields import linear
from mwave_exact.algebra.numbers import number
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.precision import divided_up
from mwave_exact.analysis.mask import order_of
from mwave_exact.banks.bank import Bank
from mwave_exact.banks.filter import filter_of, symbol_of
from mwave_exact.banks.haar import Rows
from mwave_exact.errors import MWaveError
from mwave_exact.families import spline
from mwave_exact.families.family import is_quickly_read
from mwave_exact.families.recognition import comparing

# The name without options stands for a search, whose steps grow slow beyond this width.
_MOST_BLOCKS_SEARCHED = 8
# Multiplications of rationals, roughly, that inverting A0 may take.
_MOST_INVERSION_WORK = 5_000_000


def candidates(saved: Bank, label: str) -> Iterator[Bank]:
    """If the file's scaling filter is a B-spline's, the completions that its rows may be."""
    bands = saved.bands
    boxes, rest = divmod(len(saved.scaling) - 1, bands - 1)
    degree = boxes - 1
    if rest or not 0 <= degree <= limits.MAX_SPLINE_DEGREE:
        return
    if saved.scaling != filter_of(spline.symbol(bands, degree) * bands, bands):
        return
    if "a0=" not in label.lower() and not label.endswith(spline.GIVEN_A0):
        yield from _lagrange(saved, degree, label)
    yield from _oblique(saved, degree, label)


def _lagrange(saved: Bank, degree: int, label: str) -> Iterator[Bank]:
    """The Lagrange completions with the file's dual scaling filter, the label's first."""
    bands, dual = saved.bands, saved.dual.scaling
    longest_dual = bands * (
        limits.MAX_SPLINE_DEGREE + limits.MAX_SPLINE_MOMENTS + 2 * limits.MAX_EXTRA_BLOCKS + 2
    )
    if len(dual) > longest_dual or not any(dual) or not all(map(number.is_plain_rational, dual)):
        return
    order = min(order_of(symbol_of(dual), bands), limits.MAX_SPLINE_MOMENTS)
    stated = {key: int(n) for key, n in re.findall(r",(moments|extra)=([0-9]{1,6})", label)}
    stated_moments = stated.get("moments", degree + 1)
    # Symmetry can give the dual one more moment than was asked for.
    for moments in sorted([order, order - 1], key=lambda count: count != stated_moments):
        if moments < 1:
            continue
        narrowest = spline.dual_symbol(bands, degree, moments, 0).trimmed()
        least = max(narrowest.start - dual.start, dual.start + len(dual) - narrowest.stop)
        # The outermost extra taps may have come out as 0, but not a whole block of them.
        widths = range(max(least, 0), least + bands + 1)
        whole_blocks = divided_up(least, bands) * bands
        for extra in dict.fromkeys([stated.get("extra", 0), whole_blocks, least]):
            if extra not in widths or extra > limits.MAX_EXTRA_BLOCKS * bands:
                continue
            if filter_of(spline.dual_symbol(bands, degree, moments, extra) * bands, bands) == dual:
                bank = spline.design(bands, degree, moments, extra)
                is_named = _is_shorter_name(label, bands, degree, moments, extra)
                yield bank.renamed(label) if is_named else bank


def _is_shorter_name(label: str, bands: int, degree: int, moments: int, extra: int) -> bool:
    """Whether the label names that Lagrange completion, leaving out options at their defaults."""
    stem = f"spline:{bands},{degree}"
    if label == f"{stem},moments={moments}":
        return extra == 0
    if label == f"{stem},extra={extra}":
        return moments == degree + 1
    if label != stem or moments != degree + 1 or extra > _MOST_BLOCKS_SEARCHED * bands:
        return False
    return spline.least_extra(bands, degree, moments, extra // bands) == extra


def _oblique(saved: Bank, degree: int, label: str) -> Iterator[Bank]:
    """The oblique completion with the file's A0, which is the sum of its blocks."""
    bands, a0 = saved.bands, comparing.polyphase_at_one(saved)
    if bands**3 * number.field_degree(linear.flat(a0)) ** 2 > _MOST_INVERSION_WORK:
        return
    prefix = f"spline:{bands},{degree},a0="
    if label in (prefix + "helmert", prefix + "unit"):
        yield spline.design(bands, degree, a0=label.removeprefix(prefix))
    bank = spline.design(bands, degree, a0=a0)
    is_named = label.startswith(prefix) and _spells(label.removeprefix(prefix), a0)
    yield bank.renamed(label) if is_named else bank


def _spells(text: str, a0: Rows) -> bool:
    """Whether the text lists the entries of a multiple of the matrix, which begins with 1."""
    rows = spline.split_matrix(text)
    texts = linear.flat(rows)
    if [*map(len, rows)] != [*map(len, a0)] or not all(map(is_quickly_read, texts)):
        return False
    try:
        unit = Algebraic(texts[0])
        return bool(unit) and all(Algebraic(t) == unit * x for t, x in zip(texts, linear.flat(a0)))
    except MWaveError:
        return False
