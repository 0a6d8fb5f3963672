"""Rangel Oliveros's closed forms for R_N = sum_n r_n (1 - cos omega)^n, and Lemma 3.1."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement
from typing import Any

from flint import fmpq

from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import radicals
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.polynomial import ONE, ZERO
from mwave_exact.papers import taps
from mwave_exact.papers.item import Item, PrintedNumbers

_ORDERS_OF_EXAMPLES = (1, 2, 3, 4)
_SERIES_MOMENTS, _SERIES_TERMS = 2, 4
_LEMMA_BANKS = ((2, 3), (3, 3), (4, 3))


def _about_one(in_x: Sequence[Any]) -> list[Any]:
    """A polynomial in x, by powers of 1 - x."""
    shifted: Laurent = poly.evaluate(in_x, Laurent([ONE, -ONE]))
    return shifted.between(0, len(in_x))


def _remainder(bands: int, moments: int) -> list[Any]:
    cofactor = taps.cofactor(f"heller:{bands},{moments}", bands, moments)
    return _about_one(taps.squared_modulus(cofactor))


def _series_term(power: int, base: Any, k: int) -> Any:
    """The coefficient of t^k in (1 - t/base)^-power."""
    return math.comb(power + k - 1, power - 1) / poly.power(base, k)


def _by_the_closed_form(bands: int, moments: int, n: int) -> Any:
    """(3.16) for even M and (3.18) for odd M: a sum over the ways to share n among the factors."""
    factors = [(2 * moments, 1 - radicals.cos_pi(2 * m, bands)) for m in range(1, (bands + 1) // 2)]
    if bands % 2 == 0:
        factors.append((moments, fmpq(2)))
    total = ZERO
    for shares in combinations_with_replacement(range(len(factors)), n):
        total += math.prod(
            _series_term(*factor, shares.count(m)) for m, factor in enumerate(factors)
        )
    return total


def _by_example_4_1(bands: int, moments: int, n: int) -> Any:
    return math.comb(2 * moments + n - 1, 2 * moments - 1) * fmpq(2, 3) ** n


def _by_example_4_2(bands: int, moments: int, n: int) -> Any:
    return sum(
        math.comb(2 * moments + k - 1, 2 * moments - 1)
        * math.comb(moments + n - k - 1, moments - 1)
        * fmpq(2) ** (k - n)
        for k in range(n + 1)
    )


def _remainders(
    label: str, formula: str, r: Callable[[int, int, int], Any], sizes: Sequence[tuple[int, int]]
) -> PrintedNumbers:
    """r(M, N, n) for each (M, N), beside the R_N of the taps."""
    return PrintedNumbers(
        label,
        lambda: [[r(bands, moments, n) for n in range(moments)] for bands, moments in sizes],
        lambda: [_remainder(*size) for size in sizes],
        formula,
    )


def _taylor_series(bands: int, scale: fmpq, power: int, base: fmpq, formula: str) -> PrintedNumbers:
    """Of (x - 1 + base)^-power, which for these bands is (scale H)^-N."""

    def evaluated() -> list[list[Any]]:
        return [
            [
                math.comb(power + n - 1, power - 1) * (-1) ** n * base ** (-power - n)
                for n in range(_SERIES_TERMS)
            ]
        ]

    def derive() -> list[Any]:
        spectrum = taps.haar_spectrum(bands)
        denominator = (Laurent(_about_one(spectrum)).alternated() * scale) ** _SERIES_MOMENTS
        series = [ONE / denominator[0]]
        for n in range(1, _SERIES_TERMS):
            series.append(-(denominator * Laurent(series))[n] * series[0])
        return series

    return PrintedNumbers(f"M = {bands}, N = {_SERIES_MOMENTS}", evaluated, derive, formula)


def _periodised(bands: int, moments: int) -> list[Any]:
    """The coefficients of z^(Mk) in the sum of the M shifts of P = |m_0|^2, less 1."""
    symbol = taps.symbol(f"heller:{bands},{moments}")
    periodised: Laurent = (symbol * symbol.reflected()).phase(0, bands) / bands - ONE
    return periodised.between(0, moments)


ITEMS = (
    Item(
        "formula-3.13-3.14",
        "the series of the factors of H^-N, by powers of x - 1",
        [
            _taylor_series(
                3,
                fmpq(9, 4),
                2 * _SERIES_MOMENTS,
                fmpq(3, 2),
                "C(2N + n - 1, 2N - 1) (-1)^n (1 - c)^(-2N-n) for (x - c)^-2N; here c = -1/2",
            ),
            _taylor_series(
                2,
                fmpq(2),
                _SERIES_MOMENTS,
                fmpq(2),
                "C(N + n - 1, N - 1) (-1)^n 2^(-N-n) for (x + 1)^-N",
            ),
        ],
    ),
    Item(
        "formula-3.16-3.18",
        "the closed forms for r_n, with N = 3",
        [
            _remainders(
                "r_n, for M = 3, 5, 7",
                "the sum over k_1 + k_2 + ... = n of prod_(0<m<M/2) C(2N + k_m - 1, 2N - 1) "
                "(1 - cos(2 pi m/M))^-k_m",
                _by_the_closed_form,
                [(3, 3), (5, 3), (7, 3)],
            ),
            _remainders(
                "r_n, for M = 2, 4, 6",
                "the same with one more index k, and the factor C(N + k - 1, N - 1) 2^-k",
                _by_the_closed_form,
                [(2, 3), (4, 3), (6, 3)],
            ),
        ],
    ),
    Item(
        "lemma-3.1",
        "the M shifts of P = H^N R_N sum to 1",
        [
            PrintedNumbers(
                "c_k, for M = 2, 3, 4 and N = 3",
                lambda: [[0] * moments for _, moments in _LEMMA_BANKS],
                lambda: [_periodised(*size) for size in _LEMMA_BANKS],
                formula="c_k = 0, as the only solution of a Vandermonde system",
            )
        ],
    ),
    Item(
        "remainders",
        "Examples 4.1 and 4.2 for general N, at N = 1 to 4",
        [
            _remainders(
                "r_n, for M = 3",
                "C(2N + n - 1, 2N - 1) (2/3)^n",
                _by_example_4_1,
                [(3, moments) for moments in _ORDERS_OF_EXAMPLES],
            ),
            _remainders(
                "r_n, for M = 4",
                "sum_k C(2N + k - 1, 2N - 1) C(N + n - k - 1, N - 1) 2^(k-n)",
                _by_example_4_2,
                [(4, moments) for moments in _ORDERS_OF_EXAMPLES],
            ),
        ],
    ),
)
