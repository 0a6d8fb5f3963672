"""Laurent polynomials over any scalar with + - * /."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from mwave_exact import pickling
from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.polynomial import ONE, ZERO, Scalar


class Laurent(pickling.ByState):
    """The sum of coefficients[k] z^(start + k). Zeros at the ends stay until it is trimmed."""

    __slots__ = ("coefficients", "start")

    def __init__(self, coefficients: Sequence[Scalar], start: int = 0) -> None:
        self.coefficients, self.start = list(coefficients), start

    @classmethod
    def symmetric(cls, lags: Sequence[Scalar]) -> Laurent:
        """The sum of lags[|k|] z^k, over positive and negative k."""
        return cls([*lags[:0:-1], *lags], 1 - len(lags))

    @classmethod
    def box(cls, width: int) -> Laurent:
        """(1 + z + ... + z^(width-1))/width"""
        return cls([ONE / width] * width)

    @classmethod
    def interleaved(cls, phases: Sequence[Laurent]) -> Laurent:
        """The sum of z^r phases[r](z^M), for M phases. It undoes `phase`."""
        parts = (part.stretched(len(phases)).shifted(r) for r, part in enumerate(phases))
        return sum(parts, cls([]))

    @property
    def stop(self) -> int:
        """One more than the highest power that is stored."""
        return self.start + len(self.coefficients)

    def __getitem__(self, power: int) -> Scalar:
        return self.coefficients[power - self.start] if self.start <= power < self.stop else ZERO

    def __iter__(self) -> Iterator[Scalar]:
        return iter(self.coefficients)

    def items(self) -> Iterator[tuple[int, Scalar]]:
        """Each stored power with its coefficient, from the lowest."""
        return enumerate(self.coefficients, self.start)

    def between(self, start: int, stop: int) -> list[Scalar]:
        """The coefficients of z^start to z^(stop - 1), with zeros where none is stored."""
        before = min(max(self.start, start), stop) - start
        stored = self.coefficients[max(start - self.start, 0) : max(stop - self.start, 0)]
        return [*[ZERO] * before, *stored, *[ZERO] * (stop - start - before - len(stored))]

    def __add__(self, other: Laurent | Scalar) -> Laurent:
        if not isinstance(other, Laurent):
            other = Laurent([] if poly.is_plain_zero(other) else [other])
        if not self.coefficients:
            return other
        if not other.coefficients:
            return self
        first, second = (self, other) if self.start <= other.start else (other, self)
        padded = [ZERO] * (second.start - first.start) + second.coefficients
        return Laurent(poly.add(first.coefficients, padded), first.start)

    def __mul__(self, other: Laurent | Scalar) -> Laurent:
        if not isinstance(other, Laurent):
            return Laurent([c * other for c in self], self.start)
        product = poly.multiply(self.coefficients, other.coefficients)
        return Laurent(product, self.start + other.start)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Laurent:
        return self * -1

    def __sub__(self, other: Laurent | Scalar) -> Laurent:
        return self + -other

    def __pow__(self, exponent: int) -> Laurent:
        # The factor makes a polynomial of the power 0, which comes back as the number 1.
        result: Laurent = Laurent([ONE]) * poly.power(self, exponent)
        return result

    def __truediv__(self, other: Laurent | Scalar) -> Laurent:
        """A Laurent divisor must divide exactly, and its last coefficient must not be zero."""
        if not isinstance(other, Laurent):
            result: Laurent = self * (ONE / other)
            return result
        quotient = poly.quotient(self.coefficients, other.coefficients)
        return Laurent(quotient, self.start - other.start)

    def map(self, function: Callable[[Scalar], Scalar]) -> Laurent:
        return Laurent([function(c) for c in self], self.start)

    def shifted(self, power: int) -> Laurent:
        """z^power f(z)"""
        return Laurent(self.coefficients, self.start + power)

    def reflected(self) -> Laurent:
        """f(1/z)"""
        return Laurent(self.coefficients[::-1], 1 - self.stop)

    def alternated(self) -> Laurent:
        """f(-z)"""
        return Laurent([-c if k % 2 else c for k, c in self.items()], self.start)

    def stretched(self, factor: int) -> Laurent:
        """f(z^factor)"""
        spaced = [ZERO] * (factor * (len(self.coefficients) - 1) + 1)
        spaced[::factor] = self.coefficients
        return Laurent(spaced, self.start * factor)

    def phase(self, residue: int, modulus: int) -> Laurent:
        """The sum of f[modulus * n + residue] z^n."""
        skipped = (residue - self.start) % modulus
        first_n = (self.start + skipped - residue) // modulus
        return Laurent(self.coefficients[skipped::modulus], first_n)

    def lags(self) -> list[Scalar]:
        """The coefficients of f(z) f(1/z), from the constant one."""
        return (self * self.reflected()).between(0, len(self.coefficients))

    def total(self) -> Scalar:
        """f(1)"""
        return sum(self, ZERO)

    def trimmed(self, is_zero: Callable[[Scalar], bool] = poly.is_plain_zero) -> Laurent:
        """The same polynomial, without the zeros at either end."""
        without_top = poly.trimmed(self.coefficients, is_zero)
        kept = poly.trimmed(without_top[::-1], is_zero)[::-1]
        low_zeros = len(without_top) - len(kept)
        return Laurent(kept, self.start + low_zeros)


def packed(parts: Sequence[Laurent]) -> tuple[list[Scalar], tuple[range, ...]]:
    """All their coefficients in one list, as `derive` takes them, and the powers of each."""
    return [c for part in parts for c in part], tuple(range(p.start, p.stop) for p in parts)


def unpacked(coefficients: Sequence[Scalar], shapes: Sequence[range]) -> list[Laurent]:
    """Undoes `packed`."""
    remaining = iter(coefficients)
    return [Laurent([next(remaining) for _ in powers], powers.start) for powers in shapes]
