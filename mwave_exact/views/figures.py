"""Figures for slides. Floats appear here only to be drawn."""

from __future__ import annotations

import io
import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy
from flint import acb_poly, arb_poly
from matplotlib import rc_context
from matplotlib.figure import Figure

from mwave_exact import limits
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.numbers import certified, number
from mwave_exact.algebra.numbers.number import Algebraic
from mwave_exact.algebra.precision import doubling, working_precision
from mwave_exact.analysis import unbounded, values
from mwave_exact.analysis.eigenvector import NoFixedVector
from mwave_exact.analysis.fourier import Product
from mwave_exact.analysis.mask import Mask
from mwave_exact.analysis.report import wavelet_row
from mwave_exact.banks.bank import Bank, require_finite
from mwave_exact.banks.infinite import IdealFilter, InfiniteFilter, RationalFilter
from mwave_exact.errors import InputError, comment_safe, one_of, quoted, whole_number
from mwave_exact.formats import files
from mwave_exact.views import curves

KINDS = ("all", "functions", "responses", "zeros", "fourier")
FORMATS = ("png", "svg", "pdf")
_MOST_PANELS = 8
_PANELS_IN_A_ROW = 4
_MOST_CURVES = 16
_CURVES_IN_A_LEGEND_COLUMN = 8
_BANKS_IN_A_LEGEND_COLUMN = 12
_LONGEST_LABEL = 32
# How finely things are drawn.
_POINTS_ACROSS = 1500
_POINTS_ON_THE_CIRCLE = 400
_FEWEST_FREQUENCIES = 4096
_FREQUENCIES_PER_TAP = 32
_LEAST_HALF_TURNS = 8  # A transform is drawn at least to this multiple of pi.
_NEGLIGIBLE_ANGLE = 1e-4  # Where a whole filter turns by less, a factor has the modulus 1.
_VALUE_ACCURACY = 1e-9
_ROOT_ACCURACY = 1e-6
_FILE_DPI = 130
_NOTEBOOK_DPI = 60
_WIDTH_INCHES = 12.8
_OVERLAY_INCHES, _PANEL_INCHES = 4.8, 3.0
# Without a date, the same figure gives the same file.
_UNDATED: dict[str, Any] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_STYLE: Any = {
    "font.size": 14,
    "axes.titlesize": 16,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "lines.linewidth": 2,
    "legend.frameon": False,
    "svg.hashsalt": "mwave",
}


class _Figure(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        return encoded(self, "png", _NOTEBOOK_DPI)


def format_of(path: files.PathLike) -> str:
    """The format that the path's extension names. A path that cannot be written is refused."""
    extension = files.extension(files.path_text(path))
    if extension not in FORMATS:
        raise InputError(f"a plot's file ends in .png, .svg or .pdf, got {quoted(path)}; rename it")
    files.check_writable(path)
    return extension


def encoded(figure: Figure, format: str, dpi: int = _FILE_DPI) -> bytes:
    """The figure as the bytes of a file."""
    stream = io.BytesIO()
    with rc_context(_STYLE):
        figure.savefig(stream, format=format, dpi=dpi, metadata=_UNDATED[format])
    return stream.getvalue()


def _floats(numbers: Sequence[Algebraic]) -> Any:
    """An array accurate enough to draw. That is cheaper than correct rounding."""
    for bits in doubling():
        balls = [number.enclosure(x, bits) for x in numbers]
        with working_precision(bits):
            if all(ball.rad() < _VALUE_ACCURACY * (1 + abs(ball.mid())) for ball in balls):
                break
    return numpy.array([float(ball) for ball in balls])


def _symbol(row: int) -> str:
    return rf"$\psi_{{{row}}}$" if row else r"$\varphi$"


def _level(ends: tuple[Fraction, Fraction], bands: int) -> int:
    """The first with enough points between these ends."""
    width = max(float(ends[1] - ends[0]), 1.0)
    return max(math.ceil(math.log(_POINTS_ACROSS / width, bands)), 1)


def _sampled(bank: Bank, mask: Mask | None, row: int, level: int) -> values.Values:
    """That row's exact values, or a cascade iterate if those are ambiguous."""
    if mask is None:
        return unbounded.sampled(bank, row, level, derivative=0)
    taps = wavelet_row(bank, row)
    try:
        return values.exact(mask, taps, level, derivative=0)
    except NoFixedVector:
        return values.cascade(mask, taps, level)


def _draw_function(axes: Any, bank: Bank, mask: Mask | None, row: int) -> None:
    level = _level(mask.support if mask else unbounded.window(bank), bank.bands)
    found = _sampled(bank, mask, row, level)
    title = _symbol(row)
    if found.approximate:
        title += f", cascade {level}"
    if found.formal:
        title += ", formal"
    if found.windowed:
        title += ", on a window"
    x = [float(point) for point in found.x]
    y = _floats(certified.plain(found.values))
    axes.axhline(0, color="0.8", linewidth=1)
    if not found.windowed:
        # The curve starts and ends on the axis, so that a jump at an end of the support shows.
        x, y = [x[0], *x, x[-1]], [0, *y, 0]
    axes.plot(x, y, color=curves.colour(row), linewidth=1.6)
    axes.set_title(title)


def _panels(area: Any, bank: Bank) -> Any:
    """A panel for phi and one for each of the first wavelets, in one or two rows."""
    count = min(len(bank.filters), _MOST_PANELS)
    rows = 1 if count <= _PANELS_IN_A_ROW else 2
    panels = area.subplots(rows, math.ceil(count / rows), squeeze=False, sharex=True).ravel()
    for axes in panels[count:]:
        axes.remove()
    if count < len(bank.filters):
        area.suptitle(f"the first {count} of {bank.bands} functions")
    return panels[:count]


def _functions(area: Any, bank: Bank) -> None:
    mask = Mask.of(bank) if bank.is_finite else None
    for row, axes in enumerate(_panels(area, bank)):
        _draw_function(axes, bank, mask, row)


def _gain(bank: Bank, row: int) -> Callable[[Any], Any]:
    """The modulus of that row's response over M, as a function of an array of frequencies."""
    chosen, bands = bank.filters[row] if row else bank.scaling, bank.bands
    if isinstance(chosen, IdealFilter):
        # The frequency is first folded into [0, pi].
        return lambda t: 1.0 * (abs(numpy.angle(numpy.exp(1j * t))) * bands // numpy.pi == row)
    if isinstance(chosen, RationalFilter):
        above = _floats(chosen.numerator.taps)
        below = _floats(Laurent.symmetric(chosen.lags).coefficients)
    else:
        above, below = _floats(chosen.taps), numpy.ones(1)

    def modulus(taps: Any, t: Any) -> Any:
        return abs(numpy.polyval(taps, numpy.exp(1j * t)))

    return lambda t: modulus(above, t) / modulus(below, bands * t) / bands


def _transforms(area: Any, bank: Bank, db: bool) -> None:
    """The modulus of each function's transform, as the product of its factors that are not 1."""
    panels, bands = _panels(area, bank), bank.bands
    half_turns = numpy.linspace(0, max(_LEAST_HALF_TURNS, 2 * len(panels)), _POINTS_ACROSS)
    first_angles = half_turns * numpy.pi / bands
    length = 1 if isinstance(bank.scaling, IdealFilter) else len(Product.of(bank, 0).mask.taps)
    low_pass, rest, angles = _gain(bank, 0), numpy.ones(_POINTS_ACROSS), first_angles / bands
    while angles[-1] * length > _NEGLIGIBLE_ANGLE:
        rest, angles = rest * low_pass(angles), angles / bands
    for row, axes in enumerate(panels):
        (heights,), lowest = curves.scaled([_gain(bank, row)(first_angles) * rest], db)
        axes.plot(half_turns, heights, color=curves.colour(row))
        title = rf"$|\hat\psi_{{{row}}}|$" if row else r"$|\hat\varphi|$"
        axes.set(xlim=(0, half_turns[-1]), ylim=(lowest, None), xlabel="ω / π", title=title)
        axes.set_ylabel("dB" if db else "")
        axes.tick_params(labelbottom=True)


def _response_curves(banks_and_rows: Sequence[tuple[Bank, int]]) -> list[Any]:
    """The gain of each row over its bank's M, at the same equal steps from frequency 0 to pi."""
    rows = [bank.filters[row] if row else bank.scaling for bank, row in banks_and_rows]
    longest = max((len(row) for row in rows if not isinstance(row, InfiniteFilter)), default=0)
    size = max(_FEWEST_FREQUENCIES, 1 << (_FREQUENCIES_PER_TAP * longest).bit_length())
    # An ideal filter jumps at pi, so the last step stops just short.
    frequencies = numpy.linspace(0, numpy.pi * (1 - 1e-9), size // 2 + 1)
    gains = []
    for (bank, index), row in zip(banks_and_rows, rows):
        if isinstance(row, InfiniteFilter):
            gains.append(_gain(bank, index)(frequencies))
        else:
            gains.append(abs(numpy.fft.rfft(_floats(row.taps), size)) / bank.bands)
    return gains


def _draw_responses(axes: Any, bank: Bank, db: bool) -> int:
    """The first rows' responses. Gives how many those are."""
    count = min(len(bank.filters), _MOST_CURVES)
    curves.draw(axes, _response_curves([(bank, row) for row in range(count)]), db)
    return count


def _responses(area: Any, bank: Bank, db: bool) -> None:
    """The gain of each of the first rows over M, from frequency 0 to pi."""
    axes = area.subplots()
    count = _draw_responses(axes, bank, db)
    title = "Frequency responses"
    if count < len(bank.filters):
        title += f", first {count} rows"
    axes.set_title(title)
    curves.add_legend(axes, [_symbol(row) for row in range(count)], _CURVES_IN_A_LEGEND_COLUMN)


def _roots(taps: Sequence[Algebraic]) -> Any:
    """Of sum_k a_k z^-k. Long filters need more than a double; repeated roots defeat isolation."""
    bits = 128 + 6 * len(taps)
    with working_precision(bits):
        reversed_taps = acb_poly(arb_poly([number.enclosure(x, bits) for x in taps[::-1]]))
        try:
            roots = reversed_taps.roots(tol=_ROOT_ACCURACY, maxprec=bits)
        except ValueError:
            return numpy.roots(_floats(taps))
        return numpy.array([complex(z) for z in roots])


def _mark(axes: Any, points: Any, label: str, marker: str, edge: Any, face: Any) -> None:
    """Complex points with one entry in the legend, if there are any."""
    if len(points):
        axes.plot(points.real, points.imag, marker, label=label, mec=edge, mfc=face, ms=8)


def _zeros(area: Any, bank: Bank) -> None:
    """The scaling filter's zeros: those at the M-th roots of unity, and those of its factor Q.

    An orthogonal filter chose each zero of Q over its mirror image, so those are drawn too.
    """
    axes, mask = area.subplots(), Mask.of(bank)
    order = mask.order
    circle = numpy.exp(1j * numpy.linspace(0, 2 * numpy.pi, _POINTS_ON_THE_CIRCLE))
    axes.plot(circle.real, circle.imag, color="0.75", linewidth=1)
    if order:
        roots_of_unity = numpy.exp(2j * numpy.pi * numpy.arange(1, bank.bands) / bank.bands)
        multiplicity = f"{order}-fold" if order > 1 else "simple"
        _mark(axes, roots_of_unity, multiplicity, "s", edge="0.2", face="0.2")
    zeros_of_q = _roots(mask.reduced(order).taps)
    red = curves.colour(3)
    if mask.facts.orthogonal:
        _mark(axes, zeros_of_q, "chosen", "o", edge=red, face=red)
        _mark(axes, 1 / zeros_of_q, "mirror images", "o", edge="0.45", face="none")
    else:
        _mark(axes, zeros_of_q, "others", "o", edge=red, face=red)
    axes.set(aspect="equal", adjustable="datalim", xlabel="Re z", ylabel="Im z")
    axes.set_title(r"Zeros of $\Sigma\, a_{0,k}\, z^{-k}$")
    if order or len(zeros_of_q):
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1)


def _height_inches(kind: str, has_two_rows: bool) -> float:
    """Of the figure, which is taller if the functions take two rows of panels."""
    if kind == "all":
        return 9.0 if has_two_rows else 7.2
    if kind in ("functions", "fourier") and not has_two_rows:
        return 4.5
    return 6.5


def draw(bank: Bank, kind: str, db: bool = False) -> Any:
    """A figure of that kind. With "all", the functions stand above the responses and the zeros.

    Infinite filters have no zeros to show.
    """
    kind = one_of(kind, "the kind of plot", KINDS)
    if db and kind in ("functions", "zeros"):
        raise InputError(
            f"only responses and transforms are drawn in dB, got the kind {kind}; ask for the "
            "kind responses"
        )
    if kind == "zeros":
        require_finite([bank], "have their zeros drawn")
    mask = Mask.of(bank) if bank.is_finite else None
    if mask and kind in ("all", "zeros"):
        remedy = "plot only the functions or the responses"
        count = len(mask.taps) - 1 - mask.expected_order * (bank.bands - 1)
        whole_number(count, "the number of zeros to find", 0, limits.MAX_PLOTTED_ZEROS, remedy)
    bank.check_work(limits.FLOAT_BITS)
    has_two_rows = bank.bands > _PANELS_IN_A_ROW
    with rc_context(_STYLE):
        size = (_WIDTH_INCHES, _height_inches(kind, has_two_rows))
        figure: Any = _Figure(size, layout="constrained")
        figure.suptitle(comment_safe(bank.name), fontsize=20)
        if kind == "all":
            top_to_bottom = 4 / 3 if has_two_rows else 1
            top, bottom = figure.subfigures(2, 1, height_ratios=[top_to_bottom, 1])
            _functions(top, bank)
            if bank.is_finite:
                left, right = bottom.subfigures(1, 2)
                _responses(left, bank, db)
                _zeros(right, bank)
            else:
                _responses(bottom, bank, db)
        else:
            painters: dict[str, Callable[[Any, Bank], None]] = {
                "functions": _functions,
                "responses": partial(_responses, db=db),
                "zeros": _zeros,
                "fourier": partial(_transforms, db=db),
            }
            painters[kind](figure.subfigures(1, 1), bank)
    return figure


def compared(banks: Sequence[Bank], edges: Sequence[Fraction]) -> Any:
    """In dB: all scaling filters over each other, and below them the rows of each first bank.

    A dotted line marks each edge of a stopband.
    """
    names = [comment_safe(bank.name)[:_LONGEST_LABEL] for bank in banks]
    shown = banks[:_MOST_PANELS]
    for bank in shown:
        bank.check_work(limits.FLOAT_BITS)
    rows = math.ceil(len(shown) / _PANELS_IN_A_ROW)
    with rc_context(_STYLE):
        height = _OVERLAY_INCHES + rows * _PANEL_INCHES
        figure: Any = _Figure((_WIDTH_INCHES, height), layout="constrained")
        top, bottom = figure.subfigures(2, 1, height_ratios=[_OVERLAY_INCHES, rows * _PANEL_INCHES])
        overlay = top.subplots()
        curves.draw(overlay, _response_curves([(bank, 0) for bank in banks]), db=True)
        for edge in sorted(set(edges)):
            overlay.axvline(float(edge), color="0.6", linewidth=1, linestyle=":")
        overlay.set_title("Scaling filters")
        curves.add_legend(overlay, names, _BANKS_IN_A_LEGEND_COLUMN)
        grid = bottom.add_gridspec(rows, math.ceil(len(shown) / rows))
        for position, bank in enumerate(shown):
            axes = bottom.add_subplot(grid[position])
            count = _draw_responses(axes, bank, db=True)
            left_out = f", first {count} rows" if count < len(bank.filters) else ""
            axes.set_title(names[position] + left_out, fontsize="medium")
    return figure


def written(make_figure: Callable[[], Any], path: files.PathLike | None) -> Any:
    """The figure, also written if there is a path. A bad one is refused before it is drawn."""
    if path is None:
        return make_figure()
    format = format_of(path)
    figure = make_figure()
    files.write(path, encoded(figure, format))
    return figure
