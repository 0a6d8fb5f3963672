"""Normal forms as a person writes them, in plain text and in LaTeX."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import groupby

from flint import fmpq, fmpz

from mwave_exact.algebra.fields import field
from mwave_exact.algebra.fields.field import Exact, Generator
from mwave_exact.algebra.numbers import rounding
from mwave_exact.algebra.numbers.readable import Shape, readable_terms
from mwave_exact.algebra.numbers.sources import Value

# A named root is told from the other roots of its polynomial by this many digits.
_TELLING_DIGITS = 20
_Term = tuple[fmpq, list[str]]  # A rational, and the written factors that it multiplies.


def _is_nested_square_root(root: Generator) -> bool:
    return root.is_radical and root.degree == 2 and root.depth > 0


class Writer:
    """Writes numbers as text. Roots without a closed form get names, shared by all numbers."""

    times = "*"
    root_name = "theta{}"
    radical_name = "rho{}"

    def __init__(self, names_radicals: bool = False) -> None:
        """With `names_radicals`, a root of a sum gets a name too, since it is bound to recur."""
        self._names: dict[Generator, str] = {}
        self._names_radicals = names_radicals
        # For each square root of a sum, the integer that is taken under its sign.
        self._taken_in: dict[Generator, fmpz] = {}

    def number(self, value: Exact) -> str:
        """The value over one denominator, with common factors taken out.

        `definitions` explains any root that it names.
        """
        terms = self._merged_terms(value)
        common = reduce(fmpz.gcd, (shape.radicand for shape, _ in terms), fmpz(0))
        if len(terms) < 2 or common == 1:
            return self._quotient(self._grouped_terms(terms))
        rest = [(shape._replace(radicand=shape.radicand // common), c) for shape, c in terms]
        content, factors = self._bracketed(self._grouped_terms(rest))
        return self._quotient([(content, [self.radical(str(common), 2), *factors])])

    def summands(self, value: Exact) -> list[str]:
        """The value as terms that each have their own denominator, for a line that must break."""
        return [self._quotient([(c, self._factors(s))]) for s, c in self._merged_terms(value)]

    def _merged_terms(self, value: Exact) -> list[tuple[Shape, fmpq]]:
        """The terms, with sqrt(6) sqrt(15 + x) as sqrt(90 + 6x) where that root first appears."""
        terms = readable_terms(value)
        nested = {g for shape, _ in terms for g, _ in shape.others if _is_nested_square_root(g)}
        for root in sorted(nested, key=lambda g: g.order):
            has_root = [(root, 1) in shape.others for shape, _ in terms]
            beside = (shape.radicand for (shape, _), has in zip(terms, has_root) if has)
            taken = self._taken_in.setdefault(root, reduce(fmpz.gcd, beside, fmpz(0)))
            for k in (k for k, has in enumerate(has_root) if has):
                shape, coefficient = terms[k]
                shared = shape.radicand.gcd(taken)
                radicand = shape.radicand * taken // shared**2
                terms[k] = shape._replace(radicand=radicand), coefficient * shared / taken
        return sorted(terms, key=lambda term: term[0].rank())

    def _grouped_terms(self, terms: list[tuple[Shape, fmpq]]) -> list[_Term]:
        """Terms that differ only in their plain square roots become one, with those in brackets."""
        written: list[_Term] = []
        for rest, members in groupby(terms, lambda term: term[0]._replace(radicand=fmpz(1))):
            group = list(members)
            if len(group) == 1 or not (rest.angle or rest.others):
                written += [(c, self._factors(shape)) for shape, c in group]
                continue
            roots = [(c, self._factors(Shape(shape.radicand, fmpq(0), ()))) for shape, c in group]
            content, factors = self._bracketed(roots)
            written.append((content, [*factors, *self._factors(rest)]))
        return written

    def _bracketed(self, terms: list[_Term]) -> _Term:
        """A sum as a rational times a bracket of coprime integer multiples."""
        if len(terms) == 1:
            return terms[0]
        content = reduce(fmpq.gcd, (c for c, _ in terms), fmpq(0))
        if all(c < 0 for c, _ in terms):
            content = -content
        return content, [self.grouped(self._quotient([(c / content, f) for c, f in terms]))]

    def product(self, coefficient: Exact, factors: Sequence[str]) -> str:
        """A number times ready-written factors, over its denominator."""
        terms = [(c, self._factors(shape)) for shape, c in self._merged_terms(coefficient)]
        content, own = self._bracketed(terms)
        return self._quotient([(content, [*own, *factors])])

    def polynomial(self, coefficients: Sequence[Exact], variable: str, start: int = 0) -> str:
        """The sum of coefficients[k] * variable^(start + k), lowest power first."""
        return self.combination(
            [(c, self.power(variable, start + k)) for k, c in enumerate(coefficients)]
        )

    def combination(self, items: Sequence[tuple[Exact, str]]) -> str:
        """A sum of coefficients times ready-written factors. Zero terms are left out."""
        terms = [self._times(coefficient, factor) for coefficient, factor in items]
        return joined([term for term in terms if term])

    def _times(self, coefficient: Exact, factor: str) -> str:
        """coefficient * factor, or '' if that is 0. An empty factor stands for 1."""
        text = self.number(coefficient)
        if text == "0":
            return ""
        if not factor:
            return text
        if text == "1":
            return factor
        if text == "-1":
            return "-" + factor
        # A rational's sign goes outside the brackets, where it can join a sum.
        minus = "-" if isinstance(coefficient, fmpq) and coefficient < 0 else ""
        text = text.removeprefix(minus)
        if not self._binds(text):
            text = self.grouped(text)
        return minus + text + self.times + factor

    def _binds(self, text: str) -> bool:
        """Whether the text can stand before a factor without brackets."""
        return not any(mark in text for mark in "/+-")

    def definitions(self) -> list[str]:
        """One line for each root named so far, each before any that uses it."""
        lines: dict[Generator, str] = {}
        # Writing one root's polynomial may name further roots.
        while len(lines) < len(self._names):
            root, name = list(self._names.items())[len(lines)]
            if root.is_radical:
                lines[root] = f"{name} = {self._written_out(root)}".replace("_{}", "")
                continue
            powers = [(c, self.power("t", k)) for k, c in enumerate(root.polynomial)]
            polynomial = self.combination(powers[::-1])
            lines[root] = self._definition(name, polynomial, _telling_digits(root))
        return [lines[root] for root in sorted(lines, key=lambda g: g.depth)]

    def _definition(self, name: str, polynomial: str, near: str) -> str:
        return f"{name} is the root of {polynomial} near {near}"

    def _quotient(self, terms: list[tuple[fmpq, list[str]]]) -> str:
        """The sum of rationals times their written factors, over a common denominator."""
        denominator = field.denominator(*(c for c, _ in terms))
        # -(a + b)/2 reads better than (-a - b)/2, and b - a better than -a + b.
        minus_in_front = denominator > 1 and all(c < 0 for c, _ in terms)
        if len(terms) == 2:
            (first, _), (second, _) = terms
            if first < 0 < second:
                terms = terms[::-1]
        scale = -denominator if minus_in_front else denominator
        parts = [self._multiple((c * scale).p, factors) for c, factors in terms]
        if denominator == 1:
            return joined(parts)
        text = self.fraction(joined(parts), str(denominator), len(parts) > 1)
        return "-" + text if minus_in_front else text

    def _multiple(self, count: fmpz, factors: list[str]) -> str:
        """An integer times the factors. A 1 is written only where it stands alone."""
        if abs(count) != 1 or not factors:
            factors = [str(abs(count)), *factors]
        text = self.times.join(factors)
        return "-" + text if count < 0 else text

    def _factors(self, shape: Shape) -> list[str]:
        """The shape as written factors: its square root, its other roots, its cosine."""
        factors = [self.radical(str(shape.radicand), 2)] if shape.radicand > 1 else []
        for root, exponent in shape.others:
            factors.append(self.power(self._generator(root), exponent))
        if shape.angle:
            factors.append(self.cosine(shape.angle))
        return factors

    def _generator(self, root: Generator) -> str:
        """A radical or a cosine written out. Any other root by a name: theta, theta2, ..."""
        if root.is_radical and not (self._names_radicals and root.depth):
            return self._written_out(root)
        if root.cosine:
            return self.grouped(f"2{self.times}{self.cosine(fmpq(1, root.cosine))}")
        if root not in self._names:
            earlier = sum(named.is_radical == root.is_radical for named in self._names)
            pattern = self.radical_name if root.is_radical else self.root_name
            self._names[root] = pattern.format(earlier + 1 if earlier else "")
        return self._names[root]

    def _written_out(self, radical: Generator) -> str:
        radicand = -radical.polynomial[0] * fmpq(self._taken_in.get(radical, 1))
        return self.radical(self.number(radicand), radical.degree)

    def grouped(self, text: str) -> str:
        return f"({text})"

    def fraction(self, top: str, bottom: str, is_sum: bool) -> str:
        return f"({top})/{bottom}" if is_sum else f"{top}/{bottom}"

    def power(self, base: str, exponent: int) -> str:
        """base^exponent. The power 0 is the empty factor."""
        if exponent == 0:
            return ""
        if exponent == 1:
            return base
        return self._raised(base, exponent)

    def _raised(self, base: str, exponent: int) -> str:
        return f"{base}^{exponent}"

    def radical(self, radicand: str, order: int) -> str:
        if order == 2:
            return f"sqrt({radicand})"
        if order == 3:
            return f"cbrt({radicand})"
        return f"root({radicand}, {order})"

    def cosine(self, angle: fmpq, function: str = "cos") -> str:
        """cos(angle * pi), or another function of it."""
        multiple = "" if angle.p == 1 else f"{angle.p}*"
        return f"{function}({multiple}pi/{angle.q})"

    def decimal(self, text: str) -> str:
        """A decimal such as 1.5e-7, in this writer's notation."""
        return text


class LatexWriter(Writer):
    """The same in LaTeX, without dollar signs."""

    times = " "
    root_name = r"\theta_{{{}}}"
    radical_name = r"\rho_{{{}}}"

    def _binds(self, text: str) -> bool:
        return text.startswith(r"\frac") or super()._binds(text)

    def _generator(self, root: Generator) -> str:
        # The first named root has an empty subscript, which is dropped.
        return super()._generator(root).replace("_{}", "")

    def _definition(self, name: str, polynomial: str, near: str) -> str:
        name = name.replace("_{}", "")
        return rf"{name} \approx {self.decimal(near)} \text{{ is a root of }} {polynomial}"

    def grouped(self, text: str) -> str:
        return rf"\left({text}\right)"

    def fraction(self, top: str, bottom: str, is_sum: bool) -> str:
        return rf"\frac{{{top}}}{{{bottom}}}"

    def _raised(self, base: str, exponent: int) -> str:
        return f"{base}^{{{exponent}}}"

    def radical(self, radicand: str, order: int) -> str:
        index = "" if order == 2 else f"[{order}]"
        return rf"\sqrt{index}{{{radicand}}}"

    def cosine(self, angle: fmpq, function: str = "cos") -> str:
        multiple = "" if angle.p == 1 else str(angle.p)
        return rf"\{function}\frac{{{multiple}\pi}}{{{angle.q}}}"

    def decimal(self, text: str) -> str:
        significand, _, exponent = text.partition("e")
        return rf"{significand} \cdot 10^{{{int(exponent)}}}" if exponent else text


def joined(parts: list[str]) -> str:
    """The sum of written terms, with 'a - b' for 'a + -b', and '0' for no terms."""
    if not parts:
        return "0"
    pieces = [parts[0]]
    for part in parts[1:]:
        if part.startswith("-"):
            pieces.append(f"- {part[1:]}")
        else:
            pieces.append(f"+ {part}")
    return " ".join(pieces)


def _telling_digits(root: Generator) -> str:
    (rounded,) = rounding.to_decimals([Value(root.element())], _TELLING_DIGITS)
    return rounding.decimal_text(rounded)
