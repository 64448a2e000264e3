"""The second sheet: a point below the real axis is reached from the upper half plane, straight down.

A special point that lies exactly on that line is passed on its left. So the sheet is the plane with a cut straight down
from each special point, and a point on such a cut lies on its left lip.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import arb, fmpq

from mpsunrise.errors import PrecisionError
from mpsunrise.ode.balls import Ball, magnitude, on_grid, rounded_up
from mpsunrise.ode.origin import Origin
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.roots import PLAN_BITS
from mpsunrise.ode.series.guesses import leaving
from mpsunrise.ode.series.guesses.routes import CLOSE, MEETING
from mpsunrise.ode.series.trusted.chart import Equations
from mpsunrise.ode.series.trusted.frobenius import Expansion
from mpsunrise.ode.series.trusted.matching import arrive
from mpsunrise.ode.series.trusted.sheet import Route, Sheet

MOST_LIFTS = 200


class SecondSheet(Sheet):
    """For ends with a negative imaginary part. The start and any `via` lie on the first sheet."""

    def route(self, origin: Origin, end: Point, via: Sequence[Point] = (), is_for_series: bool = False) -> Route:
        with working(PLAN_BITS):
            landing, goal = self._landing(end)
            column = self._column(goal) if goal.im < 0 else goal.re
            height = rounded_up(arb(abs(goal.im) or abs(end.im)), 2) if goal.im < 0 else goal.im
        for _ in range(MOST_LIFTS):
            above = super().route(origin, Point(column, height), via)
            if above.path and above.landing is None:
                break
            height = 16 * height or -end.im
        else:
            raise PrecisionError("no way down to the second sheet was found")
        path = list(above.path)
        for corner in (Point(column, goal.im), goal):
            path += [corner] * (corner != path[-1])
        return Route(origin, tuple(path), end, landing, *leaving.count_steps(self.roots, origin, path))

    def _landing(self, end: Point) -> tuple[Origin | None, Point]:
        """The special point that the end is on or very near, and a point straight above the end. Or None and the end.

        A disc about the special point holds both and no other special point, and the way down does not cross its cut.
        """
        landing = self.roots.origin_at(end, -1)
        if landing is None:
            offsets = sorted(self.roots.offsets(end), key=lambda offset: offset.abs_upper())
            if len(offsets) < 2 or not abs(offsets[0]) < abs(offsets[1]) * CLOSE:
                return None, end
            landing = self.roots.nearest(end, -1)
            may_be_on_cut = offsets[0].real.contains(0) and not offsets[0].imag < 0
            if may_be_on_cut and not isinstance(landing.centre, Point):  # no ball would tell the lip
                return None, end
        gap = min((offset.abs_lower() for offset in self.roots.offsets(landing)), default=arb(1))
        lift = rounded_up(gap * MEETING)
        if not 2 * abs(landing.offset(end)) < lift:
            raise PrecisionError("a point cannot be told to lie beside a special one")
        return landing, end + Point(fmpq(0), lift)

    def _column(self, goal: Point) -> fmpq:
        """A real part at which to come down. Of the special points that are no lower than the goal, it parts those to
        the left of the goal from the others. So the way down and then across can slide to the straight one.
        """
        left, right = self.roots.beside_ray_up(goal, arb(-4 * goal.im).upper())
        room = (left + right).lower() / 4
        if right > room and left > room:
            return goal.re
        column = on_grid(2 * room - left if left < right else right - 2 * room, magnitude(room) - 3)
        if not -left < column < right:
            raise PrecisionError("no way down to the second sheet was found")
        return goal.re + column

    def land(self, equations: Equations, route: Route, values: Sequence[Ball]) -> Expansion:
        """The logarithm of side 1 has its cut straight down from the landing, as this sheet has, and on it the value
        of the left lip.
        """
        landing = route.landing
        assert landing is not None

        def side_at(x: Point, nearer: Point) -> int:
            offset = landing.offset(nearer)
            if not (offset.imag > 0 and (x == nearer or abs(offset) < abs(landing.offset(x)))):
                raise PrecisionError("a path was planned that does not come to a special point from above")
            return 1

        return arrive(equations, self.roots, landing, route.path[-1], values, side_at)
