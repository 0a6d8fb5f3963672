"""`Analysis`: what is known of one bank's functions, each part computed on first use."""

from __future__ import annotations

from fractions import Fraction

from mwave_exact import limits, pickling
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers.certified import Certified
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.solvers import circle
from mwave_exact.analysis import merit, moments, quadrature, smoothness, stability, values
from mwave_exact.analysis.eigenvector import NoFixedVector
from mwave_exact.analysis.mask import Mask, trimmed
from mwave_exact.banks import symmetry
from mwave_exact.banks.bank import Bank
from mwave_exact.banks.filter import Filter
from mwave_exact.banks.lone import LoneFilter, require_wavelets
from mwave_exact.caching import cached_property
from mwave_exact.errors import InputError, LimitError, whole_number
from mwave_exact.proofs import expanded, promises
from mwave_exact.proofs.outcome import PROVED, UNDECIDED

_FAR_PAST_ANY_ROW = 10**9
# A report gives the decay bounds of these levels too, if their polynomials are this small.
_FURTHER_DECAY_LEVELS = (2, 3)
_QUICK_DECAY_DEGREE = 60


def checked_row(bank: Bank, row: object) -> int:
    index = whole_number(row, "the row", 0, _FAR_PAST_ANY_ROW)
    if index >= bank.bands:
        raise InputError(
            f"{bank.name} has the rows 0 to {bank.bands - 1}, got {index}; ask for one"
        )
    return index


def wavelet_row(bank: Bank, row: object) -> Laurent | None:
    """That wavelet's taps without the zeros at their ends, or None for row 0, which is phi."""
    index = checked_row(bank, row)
    if not index:
        return None
    require_wavelets(bank, f"give row {index}")
    bank.check_work(limits.FLOAT_BITS)
    taps = trimmed(bank.filters[index])
    return taps if taps.coefficients else Laurent([Algebraic(0)])


class Analysis(pickling.ByState):
    """A bank's figures of merit, moments, stability and smoothness. Get one from `analyze`.

    Each part is exact or certified. One that is past a limit raises `LimitError`, and the others
    go on working. phi has integral 1, and the filters sum to M.

    >>> import mwave_exact as mw
    >>> report = mw.analyze(mw.load("db2"))
    >>> report.orthonormal_basis, report.sobolev, report.moments(2)
    (True, 1, [1, (3 - sqrt(3))/2])
    """

    # The pickles of release 1 have neither.
    _rho = merit.DEFAULT_RHO
    _edge: Fraction | None = None

    def __init__(
        self, bank: Bank, rho: Fraction = merit.DEFAULT_RHO, edge: Fraction | None = None
    ) -> None:
        self._bank, self._rho, self._edge = bank, rho, edge
        self._mask = Mask.of(bank)

    @property
    def support(self) -> tuple[Fraction, Fraction]:
        """Of phi."""
        self._mask.check_promises()
        return self._mask.support

    @property
    def order(self) -> int:
        """The translates of phi reproduce the polynomials below this degree."""
        return self._mask.order

    @cached_property
    def vanishing_moments(self) -> int:
        """The least number that any wavelet has, and 0 if there are no wavelets."""
        if isinstance(self._bank, LoneFilter):
            return 0
        if self._mask.facts.orthogonal and self.tight_frame:
            return self.order
        rows = [trimmed(row) for row in self._bank.filters[1:]]
        nonzero_rows = [row for row in rows if row.coefficients]
        # A row of L taps that is not 0 has a moment below order L that is not 0.
        longest = max(row.stop - row.start for row in rows)
        for n in range(longest):
            for row in nonzero_rows:
                if moments.discrete(row, n + 1, zeros=range(n))[n]:
                    return n
        return longest

    @cached_property
    def coding_gain(self) -> Certified | None:
        """In dB, for one level and an AR(1) source, weighted by the norms of the synthesis rows.

        None if the bank has no wavelets, has infinite duals, or does not reconstruct.

        >>> import mwave_exact as mw
        >>> mw.analyze(mw.heller(8, 1)).coding_gain.to_decimal(5)  # The DCT.
        Decimal('8.8259')
        """
        try:
            return merit.checked_coding_gain(self._bank, self._rho)
        except InputError:
            return None

    @cached_property
    def stopband(self) -> Certified:
        """The scaling filter's least attenuation from edge * pi to pi, in dB relative to DC.

        >>> import mwave_exact as mw
        >>> mw.analyze(mw.load("db4"), edge=0.8).stopband.to_decimal(4)
        Decimal('26.39')
        """
        return merit.stopband(self._bank, self._edge)

    @cached_property
    def symmetry(self) -> symmetry.Symmetry:
        """Of the scaling filter, as `symmetry` gives it."""
        return symmetry.symmetry(self._bank.scaling)

    @cached_property
    def tight_frame(self) -> bool:
        """Whether the filters are orthogonal, which makes the wavelets a tight frame."""
        bank = self._bank
        if self._mask.facts.orthogonal:
            promises.check_orthogonal_rows(bank)
            return True
        verdict = expanded.orthogonality(expanded.ExactRows(bank.filters, bank.bands), bank.bands)
        if verdict.status == UNDECIDED:
            raise LimitError(f"orthogonality is undecided: {verdict.detail}")
        return verdict.status == PROVED

    @cached_property
    def orthonormal_basis(self) -> bool:
        """Lawton's test: the tight frame is a basis if 1 is a simple eigenvalue of his matrix."""
        return self.tight_frame and stability.passes_lawtons_test(self._mask)

    @property
    def lawton_matrix(self) -> tuple[tuple[Algebraic, ...], ...]:
        """L[i,0] = r(Mi) and L[i,j] = r(Mi - j) + r(Mi + j), with r the lags of the taps over M.

        It fixes e_0, e_1, ... of `autocorrelation`.

        >>> import mwave_exact as mw
        >>> mw.analyze(mw.load("db2")).lawton_matrix
        ((1, 9/8, 0), (0, 1/2, 1), (0, -1/16, 0))
        """
        return stability.lawton_matrix(self._mask)

    @cached_property
    def _formal_lags(self) -> tuple[Algebraic, ...] | None:
        """e_0, e_1, ... as the refinement equation gives them, or None if it does not.

        They are integrals only if phi is square-integrable.
        """
        if self._mask.facts.orthogonal:
            return (Algebraic(1),) if self.orthonormal_basis else None
        try:
            lags = trimmed(Filter(stability.autocorrelation(self._mask)))
        except NoFixedVector:
            return None
        return tuple(map(Algebraic, lags.between(0, lags.stop)))

    @cached_property
    def _extremes(self) -> tuple[Algebraic, Algebraic] | None:
        """The least and the greatest value of the formal sum_k e_k z^k on the unit circle."""
        return None if self._formal_lags is None else circle.extremes(self._formal_lags)

    @cached_property
    def square_integrable(self) -> bool | None:
        """Of phi. None is undecided."""
        if self._extremes is not None:
            return self._extremes[0] >= 0
        # Each of these suffices, and neither is necessary.
        if self.tight_frame or smoothness.exceeds(self._mask, halves=0):
            return True
        return None

    @property
    def stable(self) -> bool:
        """Whether the translates of phi are a Riesz basis of their span."""
        return self._extremes is not None and self._extremes[0] > 0

    @property
    def riesz_bounds(self) -> tuple[Algebraic, Algebraic] | None:
        """The extremes of sum_k e_k z^k on the unit circle, or None as for `autocorrelation`."""
        return self._extremes if self.square_integrable else None

    def wavelet_riesz_bounds(self, row: int = 1) -> tuple[Algebraic, Algebraic] | None:
        """The best A and B with A <= sum_k |psi^(omega + 2 pi k)|^2 <= B, for that row's wavelet.

        None as for `autocorrelation`.

        >>> import mwave_exact as mw
        >>> mw.analyze(mw.chui_wang(2)).wavelet_riesz_bounds()
        (4/27, 1/3)
        """
        taps = wavelet_row(self._bank, row)
        if taps is None or self._formal_lags is None or not self.square_integrable:
            return self.riesz_bounds
        if self._mask.facts.orthogonal:  # Having lags, it is an orthonormal basis.
            return Algebraic(1), Algebraic(1)
        return circle.extremes(stability.of_wavelet(taps, self._formal_lags, self._bank.bands))

    @property
    def autocorrelation(self) -> Filter | None:
        """e_k, the integral of phi(x + k) phi(x). Its taps are the coefficients of the
        Euler-Frobenius polynomial. None if phi is not square-integrable or they are ambiguous."""
        if self._formal_lags is None or not self.square_integrable:
            return None
        both = Laurent.symmetric(self._formal_lags)
        return Filter(both, both.start, self._bank.bands)

    @cached_property
    def sobolev(self) -> Certified:
        """The L2 Sobolev exponent of phi if it is `stable`, and otherwise a lower bound."""
        return smoothness.sobolev(self._mask)

    def decay_exponent(self, level: int) -> Certified:
        """Ko's b_j: the transform of phi is O(|omega|^(b_j - order))."""
        return Certified(smoothness.decay_exponent(self._mask, level), f"b_{level}")

    def holder_bound(self, level: int) -> Certified:
        """Gopinath's alpha_l: phi has m continuous derivatives for every m below it."""
        exponent = smoothness.decay_exponent(self._mask, level)
        return Certified(self.order - 1 - exponent, f"alpha_{level}")

    def discrete_moments(self, count: int, row: int = 0) -> list[Algebraic]:
        """sum_k k^n a[row,k] for n below the count."""
        count = moments.check_count(count)
        taps = wavelet_row(self._bank, row)
        if taps is not None:
            zeros = range(min(self.vanishing_moments, count))
            promises.check_zero_moments(self._bank, taps, zeros)
            return moments.discrete(taps, count, zeros)
        mask = self._mask
        found = moments.discrete(mask.symbol, count, zeros=range(1, mask.facts.centred))
        return [Algebraic(mask.bands), *found[1:]]

    def moments(self, count: int, row: int = 0) -> list[Algebraic]:
        """The integrals of x^n times phi, or times that row's wavelet, for n below the count."""
        if wavelet_row(self._bank, row) is None:
            return moments.continuous(self._mask, moments.check_count(count))
        return moments.of_wavelet(self._mask, self.discrete_moments(count, row))

    def chebyshev_moments(self, count: int) -> list[Algebraic]:
        """The integrals of T_n(y) phi(x), where y runs from -1 to 1 over the support."""
        if len(self._mask.taps) == 1:
            raise InputError("Chebyshev moments need a support longer than a point; use `moments`")
        return moments.chebyshev(self._mask, moments.check_count(count))

    def quadrature_polynomial(self, points: int, spacing: object = 1) -> list[Algebraic]:
        """Ko's Gamma(tau), constant term first: the integral of phi(x) prod_k (x - x_k).

        The nodes are x_k = k * spacing - tau, for k below `points`. `quadrature` shifts by a root.

        >>> import mwave_exact as mw
        >>> mw.analyze(mw.load("haar")).quadrature_polynomial(2, spacing="1/2")
        [1/12, 1/2, 1]
        """
        count = limits.check_points(points)
        distance = quadrature.read_spacing(spacing, self._mask.bands)
        return quadrature.polynomial(self._mask, count, distance)

    def connection_coefficients(self, derivative: int) -> values.Values:
        """The integral of phi(x - l) times that derivative of phi(x), as a function of l."""
        return values.connection(self._mask, derivative)

    def __repr__(self) -> str:
        return f"<Analysis of {self._bank.name}>"


def quick_decay_levels(analysis: Analysis) -> list[int]:
    """The levels whose decay bounds a report gives unasked: 1, and the next ones that are quick."""
    levels = [1]
    for level in _FURTHER_DECAY_LEVELS:
        if smoothness.decay_degree(analysis._mask, level) <= _QUICK_DECAY_DEGREE:
            levels.append(level)
    return levels
