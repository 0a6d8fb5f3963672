"""The derivation of a Heller scaling filter, by the simplest route for its number of moments."""

from __future__ import annotations

from functools import partial

from flint import fmpq, fmpq_poly

from mwave_exact.algebra import polynomial as poly
from mwave_exact.algebra.fields import field
from mwave_exact.algebra.laurent import Laurent
from mwave_exact.algebra.polynomial import ONE, Scalar
from mwave_exact.analysis.mask import Mask
from mwave_exact.banks.bank import Bank
from mwave_exact.banks.derivation import (
    Combination,
    Numbers,
    Pencil,
    Polynomial,
    Remark,
    Shown,
    Step,
    check,
    first_few,
    value,
)
from mwave_exact.families.orthogonal import spectral

_EQUATIONS_SHOWN = 4
_SHOWN_BITS = 96
_U_IN_Z = Laurent([-ONE / 2, ONE, -ONE / 2], -1)


def scaling_steps(bank: Bank, moments: int, pattern: str) -> list[Step]:
    """From the box, through R and its factor Q, to the taps. With one moment Q is 1."""
    bands = bank.bands
    spectrum = spectral.Spectrum.of(bands, moments)
    steps = [_moments_step(bands, moments)]
    reduced = Mask.of(bank).reduced(moments).taps
    box = Laurent.box(bands) ** moments
    with Pencil(bank.scaling.taps, 4 * spectral.lost_bits(bands, moments)) as pencil:
        q = Laurent(pencil.read(reduced)) / bands
        if moments > 1:
            steps += [_haar_step(bands), _remainder_step(spectrum)]
            check("Q", q * q.reflected(), poly.evaluate(spectrum.remainder, _U_IN_Z))
            if moments == 2:
                steps.append(_two_coefficients(spectrum.remainder, q))
            elif moments == 3:
                steps.append(_three_coefficients(spectrum.remainder, q))
            else:
                steps += _by_roots(spectrum, q, pattern)
        check("the scaling filter", box * q * bands, pencil.symbol(bank.scaling))
    taps_step = Step(
        "The scaling filter",
        "Multiply out $a(z) = M S(z)^N Q(z)$. The taps are its coefficients.",
        [Polynomial("M S(z)^N", box * bands), Numbers("a_{0,#}", bank.scaling.taps)],
    )
    return [*steps, taps_step]


def _moments_step(bands: int, moments: int) -> Step:
    box = {2: "1 + z", 3: "1 + z + z^2"}.get(bands, rf"1 + z + \cdots + z^{{{bands - 1}}}")
    return Step(
        "The moments become a factor",
        r"Collect the scaling filter in its symbol $a(z) = \sum_k a_{0,k} z^k$. The wavelets of an "
        "orthogonal bank have $N$ vanishing moments just when $a(z)$ has the factor $S(z)^N$, "
        "where $S$ is the box below. In the shortest filter the other factor $Q$ has degree $N - 1 "
        f"= {moments - 1}$. The taps sum to $M$ if $Q(1) = 1$.",
        [rf"S(z) = ({box})/{bands}, \quad a(z) = M S(z)^N Q(z)"],
        "Rangel, Theorem 2.1",
    )


def _haar_step(bands: int) -> Step:
    """|S|^2, first in cosines of multiple angles and then in u."""
    in_u, box = spectral.haar_spectrum(bands), Laurent.box(bands)
    check("H", poly.evaluate(in_u, _U_IN_Z), box * box.reflected())
    constant, first, *others = box.lags()
    waves = [(constant, ""), (2 * first, r"\cos\omega")]
    waves += [(2 * lag, rf"\cos({j}\omega)") for j, lag in enumerate(others, 2)]
    return Step(
        "The box on the unit circle",
        r"Put $z = \exp(i\omega)$, and multiply out $H = |S|^2 = S(z) S(1/z)$. Each cosine is a "
        r"polynomial in $\cos\omega$, and so in $u = 1 - \cos\omega$.",
        [Combination("H", waves), Polynomial("H", Laurent(in_u), "u")],
        "Rangel, (3.6)",
    )


def _remainder_step(spectrum: spectral.Spectrum) -> Step:
    """The triangular equations for the coefficients of R, and their solution."""
    count, r = spectrum.moments, spectrum.remainder
    power = fmpq_poly(spectral.haar_spectrum(spectrum.bands, count)).pow_trunc(count, count)
    check("R", Laurent(power.mul_low(fmpq_poly(r), count).coeffs()), Laurent([ONE]))

    def equation(n: int) -> list[Shown]:
        terms = [(power[k], f"r_{{{n - k}}}" if k < n else "") for k in range(n + 1)]
        return [Combination("0", terms)]

    equations = [partial(equation, n) for n in range(1, count)]
    shown: list[Shown] = [
        Polynomial("T", Laurent(power.coeffs()), "u"),
        *first_few(equations, _EQUATIONS_SHOWN, "equations"),
        Polynomial("R", Laurent(r), "u"),
    ]
    return Step(
        "Orthogonality becomes a series",
        r"Write $R = |Q|^2 = 1 + r_1 u + \cdots$, of degree $N - 1$, so that $|a|^2 = M^2 H^N R$. "
        "The filter is orthogonal to its shifts when the values of $H^N R$ at the $M$ angles "
        r"$\omega + 2\pi j/M$ add up to 1. Near $\omega = 0$ all but the first are multiples of "
        "$u^N$, because $S$ is 0 there. So $H^N R$ must be 1 below the order $u^N$, and at this "
        "degree that is also enough. With $T$ for the terms of $H^N$ below that order, each power "
        "of $u$ in $T R$ gives one equation.",
        shown,
        "Rangel, Lemma 3.1 and Theorem 3.1",
    )


def _phase_remark(difference: Scalar) -> Remark:
    if field.sign(difference) > 0:
        return Remark("The positive root puts the weight early: that is the minimum phase.")
    return Remark("The negative root puts the weight late: that is the maximum phase.")


def _two_coefficients(r: list[fmpq], q: Laurent) -> Step:
    """Q for N = 2, from two quadratic equations."""
    q0, q1 = q
    check("Q", [q0 * q0 + q1 * q1, 2 * q0 * q1], [1 + r[1], -r[1]])
    return Step(
        "The factor Q",
        r"For $Q = q_0 + q_1 z$ we have $|Q|^2 = q_0^2 + q_1^2 + 2 q_0 q_1 \cos\omega$. Comparing "
        "with $R$ gives two quadratic equations. Their sum is $(q_0 + q_1)^2 = 1$, and their "
        "difference is the square of $q_0 - q_1$.",
        [
            Polynomial("R", Laurent([1 + r[1], -r[1]]), r"\cos\omega"),
            value("q_0^2 + q_1^2", 1 + r[1]),
            value("2 q_0 q_1", -r[1]),
            value("(q_0 - q_1)^2", 1 + 2 * r[1]),
            value("q_0 - q_1", q0 - q1),
            _phase_remark(q0 - q1),
            "q_0 + q_1 = 1",
            Numbers("q_{#}", q.coefficients),
        ],
        "Rangel, Examples 4.1 and 4.2",
    )


def _three_coefficients(r: list[fmpq], q: Laurent) -> Step:
    """Q for N = 3, from the values of R at the frequencies 0, pi/2 and pi."""
    q0, q1, q2 = q
    at_minus_one, at_i = poly.evaluate(r, 2), poly.evaluate(r, 1)
    check(
        "Q",
        [(q0 - q1 + q2) * (q0 - q1 + q2), (q0 - q2) * (q0 - q2)],
        [at_minus_one, at_i - q1 * q1],
    )
    return Step(
        "The factor Q",
        "Three values settle $Q = q_0 + q_1 z + q_2 z^2$. At $z = 1$ it is 1. At $z = -1$, where "
        "$u = 2$, its square is $R(2)$, and we need the positive root for the rest to be real. "
        "Those two give $q_1$. At $z = i$, where $u = 1$, its squared size is $(q_0 - q_2)^2 + "
        "q_1^2 = R(1)$.",
        [
            "q_0 + q_1 + q_2 = 1",
            value("R(2)", at_minus_one),
            value("q_0 - q_1 + q_2", q0 - q1 + q2),
            value("q_1", q1),
            value("R(1)", at_i),
            value("(q_0 - q_2)^2", at_i - q1 * q1),
            value("q_0 - q_2", q0 - q2),
            _phase_remark(q0 - q2),
            value("q_0", q0),
            value("q_2", q2),
        ],
        "Rangel, section 3, by Fejer and Riesz's theorem",
    )


def _by_roots(spectrum: spectral.Spectrum, q: Laurent, pattern: str) -> list[Step]:
    """From R to Q through its roots, which have no short closed form."""
    return [
        Step(
            "The roots of R",
            "Since $R(0) = 1$, it is the product of the $1 - u/u_j$ over its roots $u_j$. They are "
            "found numerically, and listed with one line for a conjugate pair.",
            [Numbers("u_{#}", spectrum.roots(_SHOWN_BITS), 1)],
        ),
        Step(
            "The factor Q",
            "We seek a factor that is 1 at $z = 1$, so of the form $((1 + z) + w (1 - z))/2$. "
            r"Times its image under $z \to 1/z$ it is $1 - (1 - w^2) u/2$. That is $1 - u/u_j$ for "
            "$w_j^2 = 1 - 2/u_j$, with either sign. A positive real part (I) puts the weight early "
            "and a negative one (O) late, and conjugate roots must agree. $Q$ is the product of "
            "these factors.",
            [
                Remark(f"This bank's pattern of signs is {pattern}."),
                Numbers("w_{#}", spectrum.slopes(pattern, _SHOWN_BITS), 1),
                r"Q(z) = \sum_k q_k z^k",
                Numbers("q_{#}", q.coefficients),
            ],
            "Rangel, section 3, by Fejer and Riesz's theorem",
        ),
    ]
