"""Computations that share no code with the product."""

import mpmath
import sympy


def remainder(bands, moments):
    u = sympy.Symbol("u")
    haar = sympy.cancel((1 - sympy.chebyshevt(bands, 1 - u)) / (bands**2 * u))
    return sympy.Poly(sympy.invert(sympy.expand(haar**moments), u**moments, u), u)


def scaling_taps(bands, moments, pattern):
    """Rangel's route in mpmath, at the caller's precision."""
    coefficients = [mpmath.mpf(c.p) / c.q for c in remainder(bands, moments).all_coeffs()]
    found = mpmath.polyroots(coefficients, maxsteps=500, extraprec=400) if moments > 1 else []
    zeros = [
        min((1 - u + s * mpmath.sqrt((1 - u) ** 2 - 1) for s in (1, -1)), key=abs) for u in found
    ]
    upper = sorted((z for z in zeros if mpmath.im(z) >= 0), key=mpmath.arg)
    taps = [mpmath.mpf(bands)]
    factors = [[mpmath.mpf(1) / bands] * bands] * moments
    for z, letter in zip(upper, pattern, strict=True):
        z = z if letter == "I" else 1 / z
        factors += [[1 / (1 - y), -y / (1 - y)] for y in {z, mpmath.conj(z)}]
    for factor in factors:
        taps = [
            sum(c * taps[k - j] for j, c in enumerate(factor) if 0 <= k - j < len(taps))
            for k in range(len(taps) + len(factor) - 1)
        ]
    return [mpmath.re(tap) for tap in taps]
