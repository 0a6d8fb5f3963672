"""`SymbolicBank`, the object that users hold for a bank with symbols."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import sympy

from mwave_exact import limits, pickling
from mwave_exact.api.filter_bank import FilterBank
from mwave_exact.banks import given, sympy_forms
from mwave_exact.banks.bank import Bank
from mwave_exact.errors import InputError, one_of, quoted, whole_number
from mwave_exact.proofs.claims import EXPANDED, Proof
from mwave_exact.symbolic import any_bands, proving, solving
from mwave_exact.symbolic.any_bands import AnyBandsFilter
from mwave_exact.symbolic.parametric import ParametricBank
from mwave_exact.symbolic.reading import as_sympy

if TYPE_CHECKING:
    from mwave_exact.views.explanation import Explanation


@dataclass(frozen=True, repr=False)
class SymbolicFilter(pickling.ByState):
    """One row of a `SymbolicBank`: its `taps` in SymPy, from the index `start`.

    With a symbol for M, entry i of `taps` is the formula of tap M i + k, for 0 <= k < M.
    """

    taps: tuple[Any, ...]
    start: int
    _for_any_bands: AnyBandsFilter | None = None

    is_symbolic_filter = True  # For `holds_symbols`, which lies in a layer below.

    def __len__(self) -> int:
        return len(self.taps)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.taps)

    def symbol(self, z: Any = None) -> Any:
        """sum_k a[k] z**k."""
        if self._for_any_bands is not None:
            return self._for_any_bands.symbol(sympy_forms.variable(z, "z"))
        return sympy_forms.symbol(self.taps, self.start, z)

    def to_sympy(self) -> Any:
        """The taps as a matrix of one row."""
        return sympy.Matrix([self.taps])

    def __repr__(self) -> str:
        return f"<symbolic filter from index {self.start}: {quoted(self.taps, 600)}>"


class SymbolicBank:
    """A family of banks whose taps are formulas in real `parameters`. Immutable and picklable.

    Get one from `lattice`, or by giving SymPy symbols to `heller`, `from_taps`, `complete` or
    `cosine`.

    >>> import mwave_exact as mw
    >>> family = mw.lattice(2, overlap=2)
    >>> family.parameters, family.scaling.taps[0]
    ((t1,), (t1**2 - t1)/(t1**2 + 1))
    >>> bool(family.prove()), mw.load("db2") in family.solve(moments=2)
    (True, True)
    """

    __slots__ = ("_core",)
    _core: ParametricBank | AnyBandsFilter

    def __init__(self, core: ParametricBank | AnyBandsFilter) -> None:
        if not isinstance(core, (ParametricBank, AnyBandsFilter)):
            raise InputError("a SymbolicBank is not built directly; use lattice or from_taps")
        object.__setattr__(self, "_core", core)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a SymbolicBank is immutable")

    def _with_all_rows(self, wanted: str) -> ParametricBank:
        if isinstance(self._core, AnyBandsFilter):
            raise InputError(
                f"with a symbol for M there is only a scaling filter, so {self.name} has no "
                f"{wanted}; give M a value with `subs`"
            )
        return self._core

    @property
    def name(self) -> str:
        """A description of the family."""
        return self._core.name

    @property
    def bands(self) -> Any:
        """M: an int, or its symbol."""
        return self._core.bands

    @property
    def parameters(self) -> tuple[Any, ...]:
        """The SymPy symbols that `subs` gives values to."""
        return self._core.parameters

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on what to know, such as what the chart of a lattice misses."""
        return self._core.notes

    @property
    def scaling(self) -> SymbolicFilter:
        """Row 0. With a symbol for M, entry i of its `taps` is tap M i + k, for 0 <= k < M."""
        core = self._core
        if isinstance(core, AnyBandsFilter):
            return SymbolicFilter(tuple(map(core.spelt_out, core.blocks)), 0, core)
        return self.filters[0]

    @property
    def filters(self) -> tuple[SymbolicFilter, ...]:
        """The scaling filter, then the wavelet filters."""
        core = self._with_all_rows("wavelet rows")
        return tuple(SymbolicFilter(tuple(row), core.about.start) for row in core.expressions[0])

    @property
    def wavelets(self) -> tuple[SymbolicFilter, ...]:
        """Rows 1 to M-1."""
        return self.filters[1:]

    @property
    def dual(self) -> SymbolicBank:
        """The duals that were given, or else the family itself."""
        core = self._core
        if isinstance(core, AnyBandsFilter) or core.dual is core:
            return self
        return SymbolicBank(core.dual)

    def to_sympy(self, normalize: str = "M") -> Any:
        """A SymPy matrix with one row per filter. With a symbol for M it has row 0 alone."""
        rows = [self.scaling] if isinstance(self._core, AnyBandsFilter) else self.filters
        return sympy.Matrix([row.taps for row in rows]) / sympy_forms.divisor(normalize, self.bands)

    def polyphase(self, z: Any = None) -> Any:
        """The SymPy matrix A(z), with A(z)[s,j] = sum_l a[s,Ml+j] z**l."""
        core = self._with_all_rows("polyphase matrix")
        return sympy_forms.polyphase(core.expressions[0], core.about.start, z)

    def prove(self, method: str = "auto") -> Proof:
        """Check each claim for all values at once. A refuted claim's `residual` is a formula.

        >>> import mwave_exact as mw, sympy
        >>> t = sympy.Symbol("t")
        >>> mw.from_taps([[1, 1], [t, -t]], 2).prove().claims[0].residual
        2*t**2 - 2
        """
        one_of(method, "the method for a bank with symbols", ("auto", EXPANDED))
        if isinstance(self._core, AnyBandsFilter):
            return any_bands.prove(self._core)
        return proving.prove(self._core)

    def explain(self, *, full: bool = False) -> Explanation:
        """The derivation of the family, step by step."""
        from mwave_exact.views import symbolic

        return symbolic.explanation(self._core, self.prove(), full)

    def subs(self, values: Any, value: Any = None) -> Any:
        """Evaluate the formulas: a `FilterBank` once no symbol is left, else a `SymbolicBank`.

        `values` maps parameters, or their names, to exact numbers or to other formulas. As in
        SymPy, it may also be a list of pairs, or one parameter followed by its value.

        >>> import mwave_exact as mw, sympy
        >>> M = sympy.Symbol("M")
        >>> mw.heller(M, 2).subs({M: 3}) == mw.heller(3, 2)
        True
        """
        by_name = {str(symbol): symbol for symbol in self.parameters}
        chosen = {}
        for key, setting in _pairs(values, value):
            if str(key) not in by_name:
                raise InputError(
                    f"only a parameter takes a value, and {quoted(key)} is not among "
                    f"{quoted(self.parameters)}; take the symbols from `parameters`"
                )
            chosen[by_name[str(key)]] = setting
        if not chosen:
            return self
        found = self._core.substituted(chosen)
        return FilterBank(found) if isinstance(found, Bank) else SymbolicBank(found)

    def solve(
        self, moments: int = 1, *, scaling_moments: int = 0, equations: Any = ()
    ) -> list[FilterBank]:
        """Every real, sound bank in the family with at least that many vanishing moments.

        With `scaling_moments` = L, the moments of phi of orders 1 to L vanish too, as a coiflet's
        do; each bank is shifted to where they do. `equations` are SymPy equations in the
        parameters, or formulas to be 0. Without them, a whole lattice also gives the banks that its
        chart misses. If the solutions form a family, an `InputError` says so.

        >>> import mwave_exact as mw
        >>> [bank.scaling.taps[0] for bank in mw.lattice(2, overlap=2).solve(moments=2)]
        [(1 + sqrt(3))/4, (1 - sqrt(3))/4]
        """
        core = self._with_all_rows("parameter to solve for")
        most = limits.MAX_MOMENTS
        wishes = solving.Wishes(
            limits.check_moments(moments),
            whole_number(scaling_moments, "the number of moments of phi", 0, most),
            _residuals(equations),
        )
        return [FilterBank(bank) for bank in solving.solve(core, wishes)]

    def _repr_latex_(self) -> str:
        from mwave_exact.views import symbolic

        return f"$${symbolic.latex(self._core)}$$"

    def __repr__(self) -> str:
        return f"<SymbolicBank {self.name}, in {', '.join(map(str, self.parameters))}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return pickling.call(SymbolicBank, self._core)


def _pairs(values: Any, value: Any) -> list[Any]:
    """The arguments of `subs`, as pairs of a parameter and its value."""
    if value is not None:
        return [(values, value)]
    if isinstance(values, Mapping):
        return list(values.items())
    pairs = given.listed(values, "the values", limits.MAX_SYMBOLS, least=0)
    if not all(isinstance(pair, (tuple, list)) and len(pair) == 2 for pair in pairs):
        raise InputError(f"values go with their parameters, got {quoted(values)}; pass a dict")
    return pairs


def _residuals(equations: Any) -> list[Any]:
    """Each of a user's equations as a formula that is to be 0."""
    is_single = isinstance(equations, sympy.Basic) and not getattr(equations, "is_Matrix", False)
    if getattr(equations, "is_Matrix", False):
        equations = list(equations)
    listed = given.listed(
        [equations] if is_single else equations, "equations", limits.MAX_SYMBOLS, 0
    )
    residuals = []
    for equation in listed:
        if isinstance(equation, bool):
            raise InputError("`==` compares two formulas and makes no equation; use sympy.Eq")
        if equation in (sympy.true, sympy.false):  # SymPy has settled it already.
            residuals.append(sympy.Integer(0 if equation else 1))
        elif isinstance(equation, sympy.Eq):
            residuals.append(equation.lhs - equation.rhs)
        else:
            residuals.append(as_sympy(equation))
    return residuals
