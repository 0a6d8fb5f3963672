"""`FilterBank`, the object that users hold."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from mwave_exact import limits, pickling
from mwave_exact.algebra.fields.linear import chunks, flat
from mwave_exact.algebra.numbers import rounding
from mwave_exact.algebra.numbers.number import Algebraic, all_to_sympy, values_of
from mwave_exact.banks.bank import Bank, require_finite
from mwave_exact.banks.filter import Filter, aligned, scaled
from mwave_exact.banks.infinite import cut
from mwave_exact.banks.lone import with_all_rows
from mwave_exact.errors import InputError, counted, quoted
from mwave_exact.formats import files

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

    from mwave_exact.api.lifting import Lifting
    from mwave_exact.banks.realisation import StateSpace
    from mwave_exact.proofs.claims import Proof
    from mwave_exact.views.explanation import Explanation

Matrix = tuple[tuple[Algebraic, ...], ...]


@pickling.by_fields
class Factors(NamedTuple):
    """A(z) = z^delay H0 (I - P_0 + z P_0) (I - P_1 + z P_1) ..."""

    haar: Matrix
    projectors: tuple[Matrix, ...]
    delay: int


class FilterBank:
    """M exact filters and their duals. Immutable, hashable and picklable.

    Get one from `heller`, `load`, `from_taps` and their like. Banks are equal when their filters
    and duals are, whatever their names.

    >>> import mwave_exact as mw
    >>> bank = mw.heller(3, 2)
    >>> bank
    <FilterBank heller:3,2: 3 bands>
    >>> bank.wavelets[1]
    <Filter from index 0: sqrt(2)/2, -sqrt(2), sqrt(2)/2, 0, 0, 0>
    """

    __slots__ = ("_core",)
    _core: Bank

    def __init__(self, core: Bank) -> None:
        if not isinstance(core, Bank):
            raise InputError("a FilterBank is not built directly; use from_taps, heller or load")
        object.__setattr__(self, "_core", core)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a FilterBank is immutable")

    @property
    def name(self) -> str:
        """The name that `load` takes, or a description if the bank has none."""
        return self._core.name

    @property
    def bands(self) -> int:
        """M, the number of filters and the dilation."""
        return self._core.bands

    @property
    def is_finite(self) -> bool:
        """Whether the filters and their duals have finitely many taps."""
        return self._core.has_finite_sides

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on what to know before relying on the bank. Usually there are none."""
        return tuple(self._core.notes())

    @property
    def filters(self) -> tuple[Filter, ...]:
        """The scaling filter, then the wavelet filters."""
        return self._core.filters

    @property
    def scaling(self) -> Filter:
        """Row 0. Asking for it computes no other row."""
        return self._core.scaling

    @property
    def wavelets(self) -> tuple[Filter, ...]:
        """Rows 1 to M-1."""
        return self._core.filters[1:]

    @property
    def dual(self) -> FilterBank:
        """The bank that analyses what this one synthesises: itself, if it is orthogonal."""
        dual = self._core.dual
        return self if dual is self._core else FilterBank(dual)

    def prove(self, method: str = "auto") -> Proof:
        """Check each claim exactly, by the "expanded" or "factored" method or the quicker one.

        >>> import mwave_exact as mw
        >>> mw.load("db20").prove().claims[0].method
        'factored'
        """
        from mwave_exact.proofs.prove import prove

        return prove(self._core, method)

    def explain(
        self, *, full: bool = False, lifting: bool = False, points: int | None = None
    ) -> Explanation:
        """The derivation of this very bank, step by step, with its actual values.

        With `lifting` it derives the lifting steps instead, and with `points` the quadrature rules
        on that many nodes. Long lists are abridged, unless it is asked for in `full`.

        >>> import mwave_exact as mw
        >>> print(mw.load("db2").explain())
        Derivation of db2
        ...
        """
        from mwave_exact.views.explanation import Explanation

        if not lifting and points is None:
            return Explanation(self._core, full)
        from mwave_exact.views import other_derivations

        if lifting and points is not None:
            raise InputError("a derivation is of the lifting steps or of a rule; ask for one")
        if lifting:
            steps = other_derivations.lifting_steps(self._core)
            return Explanation._of_steps(f"the lifting steps of {self.name}", steps, full)
        count = limits.check_points(points)
        steps = other_derivations.quadrature_steps(self._core, count, Fraction(1))
        subject = f"the rules of {counted(count, 'point')} for {self.name}"
        return Explanation._of_steps(subject, steps, full)

    def save(self, path: files.PathLike) -> None:
        """Write the exact bank as JSON, whole or not at all. `load` reads it back.

        >>> import mwave_exact as mw
        >>> mw.heller(3, 40).save("bank.json")
        >>> mw.load("bank.json") == mw.heller(3, 40)
        True
        """
        from mwave_exact.formats.saved import writing

        files.check_writable(path)
        files.write(path, writing.saved(with_all_rows(self._core)))

    def factor(self) -> Factors:
        """`haar`, `projectors` and `delay` of an orthogonal bank: A(z) = z^delay H0 prod V_k(z).

        Here V_k(z) = I - P_k + z P_k, and A(z)[s,j] = sum_l a[s,Ml+j] z^l.

        >>> import mwave_exact as mw
        >>> factors = mw.load("db2").factor()
        >>> factors.haar, factors.projectors[0][0]
        (((1, 1), (1, -1)), (3/4, -sqrt(3)/4))
        """
        from mwave_exact.proofs.prove import require_orthogonal

        require_orthogonal(self._core, "factor into projectors")
        haar, projectors, delay = self._core.factors()
        limits.check_output(len(projectors) * self.bands**2, 200)
        return Factors(haar, tuple(p.matrix() for p in projectors), delay)

    def state_space(self) -> StateSpace:
        """Gopinath's exact matrices `A`, `B`, `C`, `D`, `W`, `T` and `Y` of an orthogonal bank.

        With rows of unit energy, its blocks are D, CB, CAB, ... W is the Gramian, T is triangular
        with T W T^T = I, and Y = [[T A T^-1, T B], [C T^-1, D]] is orthogonal.

        >>> import mwave_exact as mw
        >>> mw.load("db2").state_space().W
        (((2 - sqrt(3))/4,),)
        """
        from mwave_exact.banks import realisation
        from mwave_exact.proofs.prove import require_orthogonal

        require_finite([self._core], "have a state space")
        realisation.check_size(self._core.scaling, self.bands)
        require_orthogonal(self._core, "have a state-space wavelet matrix")
        return realisation.state_space(self._core.filters)

    def lifting(self) -> Lifting:
        """The analysis as lifting steps with small exact weights, checked to multiply back.

        >>> import mwave_exact as mw
        >>> mw.load("cdf9/7").lifting().steps[0]["terms"][0]["weight"].to_decimal(16)
        Decimal('-1.586134342059924')
        """
        from mwave_exact.api.lifting import Lifting
        from mwave_exact.proofs.lifting import factorisation

        return Lifting(factorisation(self._core))

    def to_decimal(
        self, digits: int, normalize: str = "M", *, length: int | None = None
    ) -> list[list[Decimal]]:
        """One row per filter, padded with zeros to a common range, correctly rounded.

        Infinite filters, and only they, are cut to `length` taps.

        >>> import mwave_exact as mw
        >>> mw.load("haar").to_decimal(3, normalize="sqrtM")[1]
        [Decimal('0.707'), Decimal('-0.707')]
        """
        self._core.check_work(rounding.digits_to_bits(limits.check_digits(digits)))
        rows = self._padded(normalize, length)
        return chunks(rounding.to_decimals(values_of(flat(rows)), digits), len(rows[0]))

    def to_numpy(
        self, dtype: DTypeLike = "float64", normalize: str = "M", *, length: int | None = None
    ) -> NDArray[Any]:
        """One row per filter, correctly rounded. Column 0 is the least `start` of any row.

        >>> import mwave_exact as mw
        >>> mw.heller(3, 2).to_numpy("float32").shape
        (3, 6)
        """
        import numpy

        name = rounding.dtype_name(dtype)
        self._core.check_work(limits.FLOAT_BITS)
        floats = rounding.to_floats(values_of(flat(self._padded(normalize, length))), name)
        return numpy.array(floats, name).reshape(len(self.filters), -1)

    def to_sympy(self, normalize: str = "M") -> Any:
        """The exact taps as a SymPy matrix, with one row per filter, padded as in `to_numpy`.

        >>> import mwave_exact as mw
        >>> mw.load("db2").to_sympy()[:, 0].T
        Matrix([[1/4 + sqrt(3)/4, 1/4 - sqrt(3)/4]])
        """
        import sympy

        _, rows = self._sympy_rows(self._core, normalize)
        return sympy.Matrix(rows)

    def polyphase(self, z: Any = None) -> Any:
        """The SymPy matrix A(z), with A(z)[s,j] = sum_l a[s,Ml+j] z**l.

        >>> import mwave_exact as mw
        >>> mw.load("bior2.2").polyphase()[0, :]
        Matrix([[1, 1/2 + 1/(2*z)]])
        """
        from mwave_exact.banks import sympy_forms

        start, rows = self._sympy_rows(with_all_rows(self._core), "M")
        return sympy_forms.polyphase(rows, start, z)

    @staticmethod
    def _sympy_rows(bank: Bank, normalize: str) -> tuple[int, list[list[Any]]]:
        require_finite([bank], "go to SymPy")
        bank.check_work(limits.FLOAT_BITS)
        start, rows = aligned([scaled(row, normalize) for row in bank.filters])
        limits.check_sympy_size(len(rows) * len(rows[0]))
        return start, chunks(all_to_sympy(flat(rows)), len(rows[0]))

    def _padded(self, normalize: str, length: int | None) -> list[list[Algebraic]]:
        return aligned([scaled(cut(row, length), normalize) for row in self.filters])[1]

    def to_pywt(self) -> Any:
        """A two-band bank as a `pywt.Wavelet`, with unit energy and PyWavelets' padding.

        Its `orthogonal` and `biorthogonal` flags are true only where that is proved.

        >>> import mwave_exact as mw, pywt
        >>> mw.load("db4").to_pywt().filter_bank == pywt.Wavelet("db4").filter_bank
        True
        """
        from mwave_exact.formats import pywavelets

        return pywavelets.wavelet(self._core)

    def _repr_latex_(self) -> str:
        from mwave_exact.views import show

        return f"$${show.latex(self._core)}$$"

    def __repr__(self) -> str:
        return f"<FilterBank {self.name}: {self.bands} bands>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FilterBank):
            return NotImplemented
        a, b = self._core, other._core
        return a is b or (a.bands == b.bands and a.same_filters(b) and a.dual.same_filters(b.dual))

    def __hash__(self) -> int:
        return self._core.fingerprint

    def __reduce__(self) -> tuple[Any, ...]:
        return pickling.call(FilterBank, self._core)


def core_of(bank: object) -> Bank:
    if hasattr(bank, "subs") and hasattr(bank, "parameters"):
        raise InputError(
            f"a bank of numbers is needed, got {quoted(bank)}; give values with `subs`"
        )
    if not isinstance(bank, FilterBank):
        raise InputError(f"a FilterBank is needed, got {quoted(bank)}; get one from `load`")
    return bank._core
