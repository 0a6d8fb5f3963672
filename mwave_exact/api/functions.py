"""`values`, `fourier`, `analyze`, `quadrature` and `plot`. For the dual side, pass `bank.dual`."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from mwave_exact import limits
from mwave_exact.algebra.numbers.certified import Certified
from mwave_exact.algebra.numbers.number import Algebraic, read_radians
from mwave_exact.analysis import fourier as transforms
from mwave_exact.analysis import merit, unbounded
from mwave_exact.analysis import quadrature as rules
from mwave_exact.analysis import values as sampling
from mwave_exact.analysis.mask import Mask
from mwave_exact.analysis.report import Analysis, wavelet_row
from mwave_exact.api.filter_bank import FilterBank, core_of
from mwave_exact.banks.bank import require_finite
from mwave_exact.errors import InputError
from mwave_exact.formats import files
from mwave_exact.views import plotting


def values(
    bank: FilterBank, level: int = 0, *, derivative: int = 0, row: int = 0, cascade: bool = False
) -> sampling.Values:
    """phi, or the wavelet of that row, or a derivative, at every multiple of M^-level.

    With `cascade`, the iterate of that number instead. Raises `InputError` where the refinement
    equation does not determine the values. Functions without compact support are given on a window.

    >>> import mwave_exact as mw
    >>> values(mw.load("db2")).values
    (0, (1 + sqrt(3))/2, (1 - sqrt(3))/2, 0)
    """
    core = core_of(bank)
    if not core.is_finite:
        if cascade:
            require_finite([core], "be cascaded")
        return unbounded.sampled(core, row, level, derivative)
    mask = Mask.of(core)
    taps = wavelet_row(core, row)
    if not cascade:
        return sampling.exact(mask, taps, level, derivative)
    if derivative != 0:
        raise InputError("a cascade iterate takes no derivative; ask for one or the other")
    return sampling.cascade(mask, taps, level)


def check_rounded_values(bank: FilterBank, level: int, digits: int) -> None:
    """Refuse, before computing any, values that would be too many to round to those digits."""
    core = core_of(bank)
    ends = Mask.of(core).support if core.is_finite else unbounded.window(core)
    sampling.check_output(ends, core.bands, level, digits)


def fourier(bank: FilterBank, omega: Any, row: int = 0) -> tuple[Certified, Certified]:
    """The real and imaginary parts of the integral of phi(x) exp(-i omega x), or of that wavelet's.

    omega is an exact number or a rational multiple of pi, such as "pi/3". A float stands for the
    rational that it holds. At a jump of Shannon's transforms, the value is the mean of both sides.

    >>> import mwave_exact as mw
    >>> real, imaginary = fourier(mw.load("haar"), "pi")
    >>> real, imaginary.to_decimal(10)
    (0, Decimal('-0.6366197724'))
    """
    core = core_of(bank)
    real, imaginary = transforms.transform(core, transforms.Frequency(*read_radians(omega)), row)
    function = f"psi_{row}" if row else "phi"
    return Certified(real, f"Re {function}^"), Certified(imaginary, f"Im {function}^")


def analyze(
    bank: FilterBank,
    *,
    rho: float | Fraction | str = 0.95,
    edge: float | Fraction | str | None = None,
) -> Analysis:
    """The bank's figures of merit, and the moments, stability and smoothness of its functions.

    The coding gain is for a source with the correlation `rho`. The stopband starts at `edge` * pi,
    by default 1.5 pi/M. A float stands for the decimal that it prints as.

    >>> import mwave_exact as mw
    >>> analyze(mw.load("db3")).sobolev.to_decimal(7)
    Decimal('1.415037')
    """
    return Analysis(core_of(bank), *merit.read_settings(rho, edge))


def quadrature(
    bank: FilterBank, points: int | None = None, *, spacing: Any = 1, shift: Any = None
) -> list[rules.Rule]:
    """Every rule against phi on that many nodes in its support whose shift gains a degree.

    With an exact `shift`, the one rule on the nodes k * spacing - shift. Without `points`, the
    trapezoidal rule. A spacing of 0, -1, ... stands for M^0, M^-1, ... If no rule exists, the
    `InputError` says why.

    >>> import mwave_exact as mw
    >>> [(f"{rule.shift:.10f}", rule.degree) for rule in quadrature(mw.load("db2"), 3)]
    [('-0.5651792333', 3)]
    """
    mask = Mask.of(core_of(bank))
    distance = rules.read_spacing(spacing, mask.bands)
    if points is None:
        if distance != 1 or shift is not None:
            raise InputError("a spacing or a shift needs a number of points; give one")
        return [rules.trapezoid(mask)]
    count = limits.check_points(points)
    if shift is None:
        return rules.admissible(mask, count, distance)
    return [rules.with_shift(mask, count, distance, Algebraic(shift))]


def plot(
    bank: FilterBank, path: files.PathLike | None = None, *, kind: str = "all", db: bool = False
) -> Any:
    """A matplotlib figure of the "functions", "responses" or "zeros", or of "all" three.

    The kind "fourier" shows the moduli of the functions' Fourier transforms. With `db`, the
    responses and transforms are drawn in decibels.

    With a path it is also written, as PNG, SVG or PDF. It needs the `plot` extra.

    >>> import mwave_exact as mw
    >>> len(plot(mw.heller(3, 2), "three.svg", kind="functions").axes)
    3
    """
    core = core_of(bank)
    plotting.import_matplotlib()
    from mwave_exact.views import figures

    return figures.written(lambda: figures.draw(core, kind, db), path)
