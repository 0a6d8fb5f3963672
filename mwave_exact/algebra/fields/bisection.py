"""The real roots of an irreducible integer polynomial, by Descartes' rule of signs.

The time grows with the digits that part two roots. That of FLINT's finder of complex roots grows
far faster, and it cannot be interrupted.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from flint import arb, fmpq, fmpz_poly

from mwave_exact.algebra.precision import (
    LOCK,
    Locator,
    divided_up,
    doubling,
    dyadic,
    scaled_floor,
    working_precision,
)

_SPARE_BITS = 32
_X_PLUS_ONE = fmpz_poly([1, 1])


def real_root_locators(irreducible: fmpz_poly) -> list[Locator]:
    """One for each real root, in increasing order."""
    if irreducible.degree() == 1:
        return [_rational_locator(fmpq(-irreducible[0], irreducible[1]))]
    mirrored = _positive_cells(irreducible(fmpz_poly([0, -1])))
    negative = [(-index - 1, exponent) for index, exponent in mirrored]
    cells = [*reversed(negative), *_positive_cells(irreducible)]
    return [_Cell(irreducible, index, exponent).enclosure for index, exponent in cells]


def _rational_locator(root: fmpq) -> Locator:
    def locate(bits: int) -> arb:
        with working_precision(bits):
            return arb(root)

    return locate


def _positive_cells(f: fmpz_poly) -> Iterator[tuple[int, int]]:
    """For each positive root in turn, k and e such that it alone is between k 2^e and (k+1) 2^e.

    No root is rational, so none is at the end of a cell.
    """
    exponent = _root_bound_bits(f)
    # Each cell comes with a polynomial that has the cell's roots between 0 and 1.
    waiting = [(0, exponent, _stretched(f, exponent))]
    while waiting:
        index, exponent, g = waiting.pop()
        most_roots = _sign_changes(fmpz_poly(g.coeffs()[::-1])(_X_PLUS_ONE))
        if most_roots == 1:
            yield index, exponent
        elif most_roots > 1:
            left = _stretched(g, -1)
            waiting.append((2 * index + 1, exponent - 1, left(_X_PLUS_ONE)))
            waiting.append((2 * index, exponent - 1, left))


def _root_bound_bits(f: fmpz_poly) -> int:
    """An e with all roots below 2^e in size, by Fujiwara's bound 2 max |c_(n-k)/c_n|^(1/k)."""
    leading, *rest = (c.bit_length() for c in reversed(f.coeffs()))
    return 1 + max(divided_up(bits - leading + 1, k) for k, bits in enumerate(rest, 1) if bits)


def _stretched(f: fmpz_poly, exponent: int) -> fmpz_poly:
    """f(2^exponent x), times a power of 2 that keeps it integral."""
    lowest = min(0, exponent * f.degree())
    return fmpz_poly([c << (exponent * k - lowest) for k, c in enumerate(f.coeffs())])


def _sign_changes(f: fmpz_poly) -> int:
    """At least the number of positive roots, and of the same parity."""
    signs = [c > 0 for c in f.coeffs() if c]
    return sum(a != b for a, b in itertools.pairwise(signs))


class _Cell:
    """From index 2^exponent to (index + 1) 2^exponent, with one root of f inside."""

    def __init__(self, f: fmpz_poly, index: int, exponent: int) -> None:
        self._f, self._index, self._exponent = f, index, exponent
        self._stride = 1  # The bits that the next step tries to gain.

    def enclosure(self, bits: int) -> arb:
        """By Abbott's quadratic refinement: the stride doubles while the secant is right."""
        with LOCK:
            while (missing := bits + 2 - self._index.bit_length()) > 0:
                stride = min(self._stride, missing)
                if self._narrow(stride):
                    self._stride = max(self._stride, 2 * stride)
                else:
                    self._stride = stride // 2
            with working_precision(self._index.bit_length() + _SPARE_BITS):
                half_width = dyadic(1, self._exponent - 1)
                return arb((2 * self._index + 1) * half_width) + arb(0, arb(half_width))

    def _narrow(self, stride: int) -> bool:
        """Become the one of 2^stride parts that the secant picks, if the root is there.

        With a stride of 1 it becomes the half that has the root, which never fails.
        """
        first, exponent = self._index << stride, self._exponent - stride

        def value(part: int) -> arb:
            return _value(self._f, first + part, exponent, stride + _SPARE_BITS)

        low = value(0)
        if stride == 1:
            part = 1 if (value(1) > 0) == (low > 0) else 0
        else:
            with working_precision(stride + _SPARE_BITS):
                part = scaled_floor(low / (low - value(1 << stride)), stride)
            part = min(part, (1 << stride) - 1)
            if (value(part) > 0) == (value(part + 1) > 0):
                return False
        self._index, self._exponent = first + part, exponent
        return True


def _value(f: fmpz_poly, mantissa: int, exponent: int, bits: int) -> arb:
    """f at mantissa 2^exponent, which is no root, with that many correct bits."""
    point = dyadic(mantissa, exponent)
    for work in doubling(mantissa.bit_length() + bits + _SPARE_BITS):
        with working_precision(work):
            value: arb = f(arb(point))
        if value.rel_accuracy_bits() >= bits:
            return value
    raise AssertionError("unreachable")
