"""One solution of a square real system, isolated in a box by Krawczyk's test.

With m in the box X and any matrix Y, every solution in X lies in
K = m - Y F(m) + (I - Y J(X)) (X - m). If K is inside X, there is exactly one.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from flint import arb, arb_mat

from mwave_exact.algebra.fields.linear import Matrix
from mwave_exact.algebra.precision import magnitude, precision, working_precision
from mwave_exact.errors import LimitError

# From a point to the residuals and the Jacobian there.
Equations: TypeAlias = Callable[[Sequence[arb]], tuple[Sequence[arb], Matrix]]
_MAX_NEWTON_STEPS = 40
_MOST_CUTS = 8
# The least that a step with a rough Jacobian gains.
_STEP_BITS = 256


def _column(values: Sequence[arb]) -> Any:
    return arb_mat([[x] for x in values])


def _rounded(matrix: Matrix) -> Any:
    """To the working precision, as a product does. FLINT is slower on longer entries."""
    return arb_mat([list(row) for row in matrix]) * 1


def _approximately(matrix: Matrix, right: Any) -> Any:
    """A guess at matrix^-1 right, with no error bound. A singular matrix gives NaN."""
    return _rounded(matrix).solve(right, nonstop=True, algorithm="approx")


def newton_step(slopes: Matrix, residuals: Sequence[arb]) -> list[arb]:
    """J^-1 F, approximately: Krawczyk's test, and not this, shows that there is a solution."""
    return list(_approximately(slopes, _column(residuals)).entries())


class _Operator:
    """Y, an approximate inverse of J(m), and I - Y J(X). Both serve every box inside X too.

    They are worked at `bits` bits. Too few make the test fail; they never make it wrong.
    """

    def __init__(self, equations: Equations, box: Sequence[arb], bits: int) -> None:
        self._equations, size = equations, len(box)
        _, slopes_at_centre = equations([x.mid() for x in box])
        _, slopes_in_box = equations(box)
        identity = arb_mat([[int(i == j) for j in range(size)] for i in range(size)])
        with working_precision(bits):
            self._inverse = _approximately(slopes_at_centre, identity).mid()
            self._contraction = identity - self._inverse * _rounded(slopes_in_box)

    def image(self, box: Sequence[arb]) -> list[arb]:
        """The box K, for m the centre of this box."""
        centre = [x.mid() for x in box]
        residuals, _ = self._equations(centre)
        offsets = _column([x - m for x, m in zip(box, centre)])
        moved = self._contraction * offsets - self._inverse * _column(residuals)
        return [m + step for m, step in zip(centre, moved.entries())]

    def isolates(self, box: Sequence[arb]) -> bool:
        return all(x.contains_interior(k) for x, k in zip(box, self.image(box)))


def isolates(equations: Equations, box: Sequence[arb]) -> bool:
    """True proves that the box holds exactly one solution. False proves nothing."""
    return _Operator(equations, box, precision()).isolates(box)


class Solution:
    """The solution that Newton's method reaches from `start`. A step loses under `guard` bits.

    Most of that is lost in the residuals. If solving with the Jacobian is known to lose only
    `condition` bits, it is done at a lower precision, and it is most of the work.
    """

    def __init__(
        self, equations: Equations, start: Sequence[int], guard: int, condition: int | None = None
    ) -> None:
        """Ends with a box that passes Krawczyk's test, or raises a `LimitError`."""
        self._equations, self._guard = equations, guard
        accuracy = guard + 32
        full_bits = accuracy + guard + 32
        rough_bits = full_bits if condition is None else min(condition + _STEP_BITS, full_bits)
        # After so short a step the point has the full accuracy. A step doubles the correct bits,
        # unless the rough Jacobian allows less.
        last_step_bits = accuracy // 2
        if rough_bits < full_bits:
            last_step_bits = max(last_step_bits, accuracy - _STEP_BITS)
        with working_precision(full_bits):
            point = [arb(x) for x in start]
            for _ in range(_MAX_NEWTON_STEPS):
                residuals, slopes = equations(point)
                with working_precision(rough_bits):
                    steps = newton_step(slopes, residuals)
                point = [(x - step).mid() for x, step in zip(point, steps)]
                if all(s.is_finite() and magnitude(s) < -last_step_bits for s in steps):
                    self._box = [x + arb(0, arb(2) ** -accuracy) for x in point]
                    self._operator = _Operator(equations, self._box, rough_bits)
                    if self._operator.isolates(self._box):
                        return
        raise LimitError("Newton's method reached no certified solution; ask for a lower order")

    def _known_bits(self) -> int:
        return -max(magnitude(x.rad()) for x in self._box)

    def enclosures(self, bits: int) -> list[arb]:
        """Balls of radius below 2^-bits.

        Each cut of the box by K gains about as many bits as the operator's box had. A new operator
        costs an inverse, so it is made only if the old one would need many more cuts.
        """
        with working_precision(64):
            while (known := self._known_bits()) < bits:
                with working_precision(min(2 * known, bits + 8) + self._guard + 32):
                    image = self._operator.image(self._box)
                    self._box = [x.intersection(k) for x, k in zip(self._box, image)]
                    now = self._known_bits()
                    if bits - now > _MOST_CUTS * (now - known):
                        self._operator = _Operator(self._equations, self._box, precision())
            return self._box

    def lies_in(self, box: Sequence[arb], grid_bits: int) -> bool:
        """Whether it is shown to lie in the box, whose radius is 2^-grid_bits."""
        return all(side.contains(x) for side, x in zip(box, self.enclosures(grid_bits + 32)))
