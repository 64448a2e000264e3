"""Routes for a solution that is analytic except on a cut along the real axis, as a self-energy is.

Every path that does not cross the cut gives the same values, so all that is checked of a planned one is that it does
not cross, and where it ends. A point on the cut lies on its upper lip.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from flint import ctx, fmpq

from mpsunrise.errors import InputError, PrecisionError
from mpsunrise.ode import progress
from mpsunrise.ode.balls import Ball
from mpsunrise.ode.origin import Origin
from mpsunrise.ode.point import Point, side_of
from mpsunrise.ode.roots import Roots
from mpsunrise.ode.series import size
from mpsunrise.ode.series.guesses import leaving, routes
from mpsunrise.ode.series.trusted.chart import Equations
from mpsunrise.ode.series.trusted.continuation import advance, inside, leave
from mpsunrise.ode.series.trusted.frobenius import Expansion, Start
from mpsunrise.ode.series.trusted.matching import arrive


@dataclass(frozen=True)
class Route:
    """From a start along a path to `end`. The path is empty if that is the start itself.

    With a `landing`, the end is on or close to that special point, and the path stops beside it.
    """

    origin: Origin
    path: tuple[Point, ...]
    end: Point
    landing: Origin | None = None
    ratio: float = 0.0  # by which the terms of the series at the start are expected to fall
    steps: int = 0  # expected

    @property
    def ends_on_landing(self) -> bool:
        return self.landing is not None and self.landing.factor is not None and self.landing.centre == self.end

    def corners(self) -> tuple[Point, ...]:
        """The corners after the start."""
        return self.path if self.path and self.path[-1] == self.end else (*self.path, self.end)


class Sheet:
    """`is_cut` tells the real points of the cut. A start lies on the real axis, with u > 0 clear of the cut.

    `real_at` gives the unknowns that are known to be real at a real point.
    """

    def __init__(
        self, roots: Roots, is_cut: Callable[[fmpq], bool], real_at: Callable[[fmpq], Container[int]] = lambda x: ()
    ) -> None:
        self.roots, self.is_cut, self._real_at = roots, is_cut, real_at

    @cached_property
    def infinity(self) -> Origin:
        return Origin(None, Point(routes.centre_for_infinity(self.roots)), -1)

    def _is_left_by(self, path: Sequence[Point]) -> bool:
        crossings = (a.re + (b.re - a.re) * a.im / (a.im - b.im) for a, b in pairwise(path) if side_of(a) != side_of(b))
        return any(map(self.is_cut, crossings))

    def route(self, origin: Origin, end: Point, via: Sequence[Point] = (), is_for_series: bool = False) -> Route:
        if origin.factor is not None and origin.centre == end and not via:
            return Route(origin, (), end)
        self.refuse_crossing([*via, end], is_users=True)
        for leg, (a, b) in enumerate(pairwise([*via, end]), 1):
            self.roots.refuse_singular(a, b, may_end_on_one=leg == len(via))
        plan = routes.plan(self.roots, origin, end, via, self.infinity if is_for_series else None)
        if is_for_series and plan.path and not (via or plan.far):
            plan = routes.through_gaps(self.roots, origin, end, plan, self.is_cut)
        if not plan.path or not (plan.lands or plan.path[-1] == end):
            raise PrecisionError("a path was planned that does not reach the point")
        self.refuse_crossing([*plan.path, end], is_users=bool(via))
        landing = None if not plan.lands else self.infinity if plan.far else self.roots.nearest(end, -1)
        return Route(origin, plan.path, end, landing, *leaving.count_steps(self.roots, origin, plan.path))

    def leave(
        self, equations: Equations, start: Start, towards: Point, ratio: float | None = None
    ) -> tuple[Expansion, Point]:
        """The expansion at a start, and a point in its disc from which the straight way to `towards` is allowed."""
        expansion, inner = leave(equations, self.roots, start, towards, principal=False, ratio=ratio)
        self.refuse_crossing([inner, towards])
        return expansion, inner

    def follow(
        self,
        equations: Equations,
        start: Start,
        route: Route,
        ratio: float | None = None,
        keep: Callable[[Expansion], None] = lambda expansion: None,
    ) -> list[Ball] | Expansion:
        """The solution at the end of a route with a path, or its expansion there if the route ends on its landing.

        `keep` is shown each expansion on the way. `ratio` is as for `leaving.discs`.
        """
        costs = [0.0] * 3
        if progress.is_watched():
            stages = size.stages(equations.system, self.roots, start, route.path, route.landing)
            costs = [stage.seconds(ctx.prec) for stage in stages]
        parts = progress.Parts(sum(costs))
        parts.next(costs[0])
        expansion, inner = self.leave(equations, start, route.path[0], ratio)
        keep(expansion)
        values = inside(expansion, inner)
        del expansion  # at thousands of digits it takes hundreds of megabytes
        parts.next(sum(costs[1:]))
        return self.go_on(equations, inner, values, route, keep, costs[1:])

    def go_on(
        self,
        equations: Equations,
        x: Point,
        values: Sequence[Ball],
        route: Route,
        keep: Callable[[Expansion], None] = lambda expansion: None,
        costs: Sequence[float] = (1, 1),
    ) -> list[Ball] | Expansion:
        """As `follow`, from the `values` at a point x of the sheet in place of the route's start."""
        self.refuse_crossing([x, route.path[0]])
        parts = progress.Parts(sum(costs))
        parts.next(costs[0])
        found = advance(equations, self.roots, [x, *route.path], values, self._real_at)
        if route.landing is None:
            return found
        parts.next(costs[1])
        expansion = self.land(equations, route, found)
        keep(expansion)
        return expansion if route.ends_on_landing else inside(expansion, route.end)

    def land(self, equations: Equations, route: Route, values: Sequence[Ball]) -> Expansion:
        """The expansion at the route's landing, from the values at the end of its path. It holds at the route's end."""

        def side_at(x: Point, nearer: Point) -> int:
            self.refuse_crossing([x, nearer, route.end])
            if route.end.im * side_of(nearer) < 0:  # the logarithm is continuous in one half plane only
                raise PrecisionError("a path was planned that ends in the wrong half plane")
            return side_of(nearer)

        assert route.landing is not None
        return arrive(equations, self.roots, route.landing, route.path[-1], values, side_at)

    def refuse_crossing(self, path: Sequence[Point], is_users: bool = False) -> None:
        if not self._is_left_by(path):
            return
        if not is_users:
            raise PrecisionError("a path was planned that crosses the branch cut")
        raise InputError(
            "via: the path crosses the real axis above a threshold, and would leave the physical sheet; "
            "a real point there is reached from positive Im s, which is negative Im p2"
        )
