"""Discs that a scan has already proven, and points from which it can go on, for a solution as in sheet.py."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence

from flint import fmpq

from mpsunrise.ode.balls import Ball, TooWide
from mpsunrise.ode.point import Point, side_of
from mpsunrise.ode.roots import Roots
from mpsunrise.ode.series.guesses import steps
from mpsunrise.ode.series.trusted.chart import Equations
from mpsunrise.ode.series.trusted.continuation import planned_step
from mpsunrise.ode.series.trusted.frobenius import Expansion
from mpsunrise.ode.series.trusted.growth import TooLong
from mpsunrise.ode.series.trusted.sheet import Route
from mpsunrise.ode.series.trusted.taylor import Disc, Step, take

KEPT = 32  # so that memory stays flat however long the scan
MOST_STEPS = 4  # beyond them a new start is cheaper


class Atlas:
    """Each disc serves the half plane that it was reached in: the part of it that lies there is connected.

    Each entry is kept with the route that led to it.
    """

    def __init__(self, equations: Equations, roots: Roots) -> None:
        self.equations, self.roots = equations, roots
        self._discs: deque[tuple[Disc | Expansion, int, Route]] = deque(maxlen=KEPT)
        self._points: deque[tuple[Point, Sequence[Ball], Route]] = deque(maxlen=KEPT)

    def add_disc(self, disc: Disc | Expansion, side: int, route: Route) -> None:
        self._discs.appendleft((disc, side, route))

    def add_point(self, x: Point, values: Sequence[Ball], route: Route) -> None:
        self._points.appendleft((x, values, route))

    def values(self, x: Point) -> Iterator[tuple[list[Ball], Route]]:
        """Enclosures of the solution at x, the cheapest first: from a stored disc, then from new steps."""
        side = side_of(x)
        for n, (disc, its_side, route) in enumerate(self._discs):
            values = disc.at(x) if its_side == side else None
            if values is not None:
                if n:
                    del self._discs[n]
                    self.add_disc(disc, side, route)
                self.add_point(x, values, route)
                yield values, route
                break
        known = [entry for entry in self._points if side_of(entry[0]) == side and entry[0] != x]
        if known:
            base, at_base, route = min(known, key=lambda entry: (entry[0] - x).norm())
            if (values := self._by_steps(base, at_base, route, x)) is not None:
                self.add_point(x, values, route)
                yield values, route

    def _by_steps(self, base: Point, values: Sequence[Ball], route: Route, x: Point) -> list[Ball] | None:
        """Along the straight way, if a few steps do. Each begins short of x, and so in its half plane."""
        times = max(1, steps.overshoot([entry[0] for entry in self._points], base, x))
        aim, left = base + (x - base) * times, fmpq(1)
        planned: list[Step] = []
        while left * times > times - 1:
            if len(planned) == MOST_STEPS:
                return None
            step, left = planned_step(self.roots, base, aim, left)
            planned.append(step)
        for step in planned:
            try:
                disc = take(self.equations, step, values)
            except (TooLong, TooWide):
                return None
            self.add_disc(disc, side_of(x), route)
            values = disc.at_end()
        return disc.at(x)
