"""Certified complex roots of a real squarefree polynomial, from good starting points.

Only one root of each conjugate pair is kept. A disc of radius n |f/f'| around any point holds a
root, so n disjoint discs isolate all n.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from flint import acb, acb_poly, arb, arb_poly, fmpz_poly

from mwave_exact import progress
from mwave_exact.algebra.precision import (
    doubling,
    magnitude,
    precision,
    scaled_floor,
    working_precision,
)

# A root counts as found once it has more correct bits than this.
_ISOLATING_BITS = 30
# No step aims at less than this.
_FIRST_BITS = 96
_MAX_NEWTON_STEPS = 12
# How often the seeds are tried, each time with wider margins, before FLINT is asked instead.
_SEEDED_ATTEMPTS = 3
# Newton's method converges from a point whose error is below the gap over this times the degree.
_BASIN_RATIO = 4


def _corrections(f: fmpz_poly, points: Sequence[acb]) -> list[acb]:
    """Newton's step f/f' at each point."""
    slope = f.derivative()
    return [f(z) / slope(z) for z in points]


def separation(degree: int, centres: Sequence[acb], corrections: Sequence[acb]) -> arb | None:
    """A lower bound on the distance between any two discs, their mirror images included.

    Each disc has the radius degree * |correction|. The result is None unless the discs are shown
    to be disjoint, and are as many as the degree.
    """
    discs = sum(1 if z.imag.is_zero() else 2 for z in centres)
    if discs != degree or not all(step.is_finite() for step in corrections):
        return None
    # Distances are measured in integers, on a grid this many bits finer than the largest root.
    grid_bits = precision()
    with working_precision(64):
        shift = grid_bits - max(magnitude(abs(z)) for z in centres)
        radius_bits = max(magnitude(abs(step) * degree) for step in corrections) + shift
    points = []
    for z in centres:
        x, y = scaled_floor(z.real, shift), scaled_floor(z.imag, shift)
        points.append((x, y))
        if not z.imag.is_zero():
            points.append((x, -y))
    # Each of two centres has moved by under a unit, and each has its radius around it.
    radius = 1 << max(radius_bits, 0)
    gap = _least_distance(points, grid_bits) - 2 * (1 + radius)
    if gap <= 0:
        return None
    with working_precision(64):
        return arb(gap) * arb(2) ** -shift


def _least_distance(points: list[tuple[int, int]], grid_bits: int) -> int:
    """The least max(|dx|, |dy|) between two points of the grid, by a sweep from left to right."""
    points = sorted(points)
    least = 1 << (grid_bits + 2)  # Wider than the grid.
    for i, (x, y) in enumerate(points):
        for other_x, other_y in itertools.islice(points, i + 1, None):
            if other_x - x >= least:
                break
            least = min(least, max(other_x - x, abs(other_y - y)))
    return least


def discs_isolate(f: fmpz_poly, centres: Sequence[acb], bits: int) -> bool:
    """Whether, at that precision, each centre or mirror image is shown to mark one root of f."""
    if not centres:
        return f.degree() == 0
    with working_precision(bits):
        return separation(f.degree(), centres, _corrections(f, centres)) is not None


def of_enclosed(f: arb_poly, bits: int) -> list[acb] | None:
    """Without starting points: disjoint balls around all roots, each within about 2^-bits.

    That of a real root is real. None if the working precision is too low to tell.
    """
    try:
        found = acb_poly(f).roots(tol=arb(2) ** -bits, maxprec=2 * precision())
    except ValueError:
        return None
    # The conjugate of a root is a root too. If no other ball can hold it, they are the same.
    for z in found:
        if z.imag.contains(0) and sum(z.conjugate().overlaps(other) for other in found) > 1:
            return None
    return [acb(z.real) if z.imag.contains(0) else z for z in found]


class Shortcuts(NamedTuple):
    """What a differential equation for f may give, from z and f(z), without another evaluation."""

    slope: Callable[[acb, acb], acb]  # f'(z)
    cubic_step: Callable[[acb, acb], acb]  # Like f/f', but it triples the correct bits.


class Roots:
    """The real roots and one of each conjugate pair, in the order of their seeds.

    `guard` is the number of bits that evaluating the polynomial near a root is expected to lose.
    Uncertified steps find half of the bits. One certified step doubles them, and proves them all.
    """

    def __init__(
        self, f: fmpz_poly, seeds: Sequence[complex], guard: int, shortcuts: Shortcuts | None = None
    ) -> None:
        self._f, self._derivative, self._shortcuts = f, f.derivative(), shortcuts
        self._seeds, self._guard = seeds, guard
        # A step multiplies the correct bits by its order, less about this many.
        self._step_loss = (f.degree() + 2).bit_length() + 2
        # Close roots lose more than that, so a step then aims this far past the bits wanted.
        self._surplus = 0
        self._balls: list[acb] = []
        self._accuracy = 0
        self.used_fallback = False

    def enclosures(self, bits: int) -> list[acb]:
        """Balls with at least `bits` correct bits. Real roots have imaginary part exactly 0."""
        with working_precision(64):
            if self._f.degree() > 0 and not self._balls:
                self._isolate(max(bits, _FIRST_BITS))
            while self._balls and self._accuracy < bits:
                progress.announce(f"refining {self._f.degree()} roots to {bits} bits")
                aim = bits + self._surplus
                points = [self._approach(z.mid(), self._accuracy, aim) for z in self._balls]
                if not self._step(points, aim + 8) or self._accuracy < bits:
                    self._widen_margins()
            return self._balls

    def _isolate(self, bits: int) -> None:
        """Find the first certified balls. If the seeds fail, FLINT's roots replace them."""
        progress.announce(f"isolating {self._f.degree()} roots")
        for _ in range(_SEEDED_ATTEMPTS):
            aim = bits + self._surplus
            points = [self._approach(acb(z.real, z.imag), 0, aim) for z in self._seeds]
            if points and self._step(points, aim + 8):
                return
            self._widen_margins()
        self.used_fallback = True
        for work in doubling(128):
            with working_precision(work):
                found: list[Any] = self._f.complex_roots()
            if self._step([z.mid() for z, _ in found if z.imag >= 0], work):
                return

    def _widen_margins(self) -> None:
        """A step fell short, through cancellation or close roots: allow more for both."""
        self._guard = 2 * self._guard + 64
        self._surplus = 2 * self._surplus + 64

    def _slope(self, z: acb, value: acb) -> acb:
        return self._shortcuts.slope(z, value) if self._shortcuts else self._derivative(z)

    def _approach(self, z: acb, known: int, bits: int) -> acb:
        """From a point with `known` correct bits, one from which `_step` should reach `bits`.

        Nothing is certified here.
        """
        order, loss = 3 if self._shortcuts else 2, self._step_loss
        goal = bits // 2 + loss
        for _ in range(_MAX_NEWTON_STEPS + goal.bit_length()):
            if known >= goal:
                break
            # Work no more precisely than the later steps need.
            aim = goal
            while aim > max(order * known - loss, _FIRST_BITS):
                aim = (aim + loss) // order + 1
            aim = max(aim, min(goal, _FIRST_BITS))
            with working_precision(aim + loss + self._guard):
                value = self._f(z)
                if self._shortcuts:
                    step = self._shortcuts.cubic_step(z, value)
                else:
                    step = value / self._derivative(z)
                z = (z - step).mid()
            relative_step = abs(step / z)
            if not relative_step.is_finite():
                break
            known = min(-order * magnitude(relative_step) - loss, aim)
        return _shortened(z, goal)

    def _step(self, points: list[acb], bits: int) -> bool:
        """One Newton step from exact points, aiming at `bits`, that also certifies its result.

        Returns whether it gave better balls than those held, which it then replaces.
        """
        degree = self._f.degree()
        with working_precision(bits + self._guard):
            values = [self._f(z) for z in points]
        # A step corrects only the second half of the bits, so a slope needs only half of them.
        with working_precision(bits // 2 + self._guard + 32):
            slopes = [*map(self._slope, points, values)]
        with working_precision(bits + self._guard):
            steps = [value / slope for value, slope in zip(values, slopes)]
            gap = separation(degree, points, steps)
            if gap is None:
                return False
            # f'/f = 1/(z - root) + the pull of the other roots, each at least `gap` away.
            bound = arb(0, (degree / gap).abs_upper())
            real_pull, complex_pull = acb(bound, 0), acb(bound, bound)
            balls = []
            for z, step in zip(points, steps):
                pull = real_pull if z.imag.is_zero() else complex_pull
                balls.append(z - step / (1 - step * pull))
        accuracy = min(ball.rel_accuracy_bits() for ball in balls)
        if accuracy <= max(self._accuracy, _ISOLATING_BITS):
            return False
        widest = gap / (_BASIN_RATIO * degree)
        if not all(ball.rad() < widest for ball in balls):
            return False
        # Old and new balls are far narrower than the gap, so those that overlap hold one root.
        if not all(old.overlaps(new) for old, new in zip(self._balls, balls)):
            return False
        self._balls, self._accuracy = balls, accuracy
        return True


def _shortened(ball: acb, bits: int) -> acb:
    """The centre, rounded to that many bits. A unary plus rounds to the working precision."""
    with working_precision(bits):
        return (+ball).mid()
