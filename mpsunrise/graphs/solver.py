"""A model's values by the method `series`, at one momentum or, sharing the steps, at many."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from flint import arb, fmpq

from mpsunrise.graphs import below
from mpsunrise.graphs.guesses import guard, starts
from mpsunrise.graphs.limit import SpecialPoint
from mpsunrise.graphs.model import Model
from mpsunrise.graphs.numeric import NumericModel, NumericModels
from mpsunrise.graphs.powers import germs
from mpsunrise.graphs.powers.absence import Absence
from mpsunrise.graphs.powers.values import derived_values
from mpsunrise.graphs.routes import route_to, zero_bits
from mpsunrise.graphs.sharing import Shared
from mpsunrise.graphs.starts.terms import on_the_start, start_of
from mpsunrise.ode import progress
from mpsunrise.ode.balls import Ball, rounded_up
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.series import size
from mpsunrise.ode.series.guesses import leaving
from mpsunrise.ode.series.trusted.accuracy import bits_for, is_narrow, refine
from mpsunrise.ode.series.trusted.atlas import Atlas
from mpsunrise.ode.series.trusted.frobenius import Expansion
from mpsunrise.ode.series.trusted.growth import TooLong
from mpsunrise.ode.series.trusted.sheet import Route
from mpsunrise.text.caution import announce
from mpsunrise.value import Value

Balls = dict[str, Ball | None]


class SeriesSolver:
    def __init__(self, model: Model) -> None:
        self.model, self._numeric = model, NumericModels(model)
        self._wanted = bits_for(model.request.digits)
        self._calls = 0

    @cached_property
    def _shared(self) -> Shared:
        return Shared(self._numeric)

    def at(self, s: Point) -> tuple[dict[str, Value], Route]:
        """The values at s, which is scaled, and the route there."""
        self._calls += 1
        request = self.model.request
        shares = self._calls > 1 and not request.via and self._shared.has_room and not self.model.descends_to(s)
        found = self._from_shared(s) if shares and self.model.labels and not self._is_special(s) else None
        balls, doubtful, route = found or self._from_start(s, shares)
        return {name: _value(balls[name], name in doubtful) for name in self.model.names}, route

    def _is_special(self, s: Point) -> bool:
        """Whether the derived values need the expansion at s, since the equations give no Taylor series there."""
        return bool(self.model.derived) and self.model.roots.origin_at(s) is not None

    def _from_start(self, s: Point, shares: bool) -> tuple[Balls, set[str], Route]:
        model = self.model
        with working(self._wanted):
            route = route_to(model, s)
        absence = Absence(SpecialPoint(model, s)) if route.ends_on_landing or model.derived else None
        if not shares and (found_below := self._from_below(route, absence)):
            return found_below
        spare = guard.for_route(model, route)
        spare = max(spare + guard.in_hand(model), self._shared.guard) if shares else spare
        found = refine(
            lambda: self._compute(route, absence, self._shared.atlas if shares and model.labels else None),
            model.request.digits,
            spare + self._for_retest(route, absence),
            zero_bits(model, s),
        )
        return *_sorted_out(found), route

    def _for_retest(self, route: Route, absence: Absence | None) -> int:
        """One run with so many more bits is cheaper than two."""
        if absence and route.ends_on_landing and len(self.model.masses) > 3 and absence.point.is_retest_likely():
            return self.model.input_bits(route.end)
        return 0

    def _from_below(self, usual: Route, absence: Absence | None) -> tuple[Balls, set[str], Route] | None:
        """In place of that route, one that begins with the series in the conformal variable. None if that is dearer."""
        model, s = self.model, usual.end
        if not (usual.steps or usual.landing) or not below.applies(model, s):
            return None

        def spare(route: Route) -> int:
            if route.path[0] == s:
                return guard.for_circle(model, s)
            return guard.for_route(model, route) + self._for_retest(route, absence)

        with working(self._wanted):
            shortcut = below.shortcut(model, usual, lambda route: self._wanted + max(spare(route), 0))
        if shortcut is None:
            return None
        route, cost = shortcut
        model.sheet.refuse_crossing(route.path)
        stop, onward = route.path[0], starts.cost_after_start(route)

        def compute() -> Mapping[Any, Ball | None]:
            parts = progress.Parts(cost)
            parts.next(cost - onward)
            served, _, values = below.reach(self._numeric, stop, starts.PATIENCE * starts.cost(usual) - onward)
            if stop == s:
                return _at_ordinary_point(served, values, s)
            parts.next(onward)
            numeric, landing = self._numeric.now(), starts.LANDING_COST * bool(route.landing)
            found = model.sheet.go_on(numeric.equations, stop, values, route, costs=(onward - landing, landing))
            return self._at_end(numeric, route, absence, found)

        try:
            return *_sorted_out(refine(compute, model.request.digits, spare(route), zero_bits(model, s))), route
        except TooLong:
            return None

    def _from_shared(self, s: Point) -> tuple[Balls, set[str], Route] | None:
        with working(self._shared.bits):
            numeric = self._numeric.now()
            for values, route in self._shared.values(s):
                named = _at_ordinary_point(numeric, values, s)
                if is_narrow(named.values(), self._wanted) and all(isinstance(key, str) for key in named):
                    return named, set(), Route(route.origin, route.path, s)
        return None

    def _compute(self, route: Route, absence: Absence | None, atlas: Atlas | None) -> Mapping[Any, Ball | None]:
        """As `_at_end` gives them, at the working precision."""
        model, numeric, s = self.model, self._numeric.now(), route.end
        if not model.labels:
            return _at_ordinary_point(numeric, [], s, absence)
        start, sheet = start_of(numeric, route.origin), model.sheet_of(s)
        if not route.path:
            named: dict[Any, Ball | None] = {**numeric.named(s, on_the_start(numeric, route.origin))}
            if absence and model.derived:
                above = s + Point(
                    fmpq(0), rounded_up(leaving.convergence_radius(model.roots, route.origin) or arb(1)) / 8
                )
                expansion, _ = sheet.leave(numeric.equations, replace(start, reaches_constant=True), above)
                named |= derived_values(numeric, absence, germs.Expanded(expansion))
            return named
        announce(size.foresee(model.system, model.roots, start, route.path, route.landing))

        def keep(expansion: Expansion) -> None:
            if atlas and (model.is_ordinary or expansion.origin == route.origin):
                atlas.add_disc(expansion, expansion.side, route)

        found = sheet.follow(numeric.equations, start, route, guard.SHARED_RATIO if atlas else None, keep)
        if atlas and not isinstance(found, Expansion):
            atlas.add_point(s, found, route)
        return self._at_end(numeric, route, absence, found)

    @staticmethod
    def _at_end(
        numeric: NumericModel, route: Route, absence: Absence | None, found: Sequence[Ball] | Expansion
    ) -> dict[Any, Ball | None]:
        """The named values, from the unknowns or their expansion at the end of the route.

        On a special point, each growing term that is not proven to vanish is given too, under a tuple that begins with
        the value's name. So the precision is raised until it shows, or has passed its retest.
        """
        if not isinstance(found, Expansion):
            return _at_ordinary_point(numeric, found, route.end, absence)
        assert absence is not None
        point = absence.point
        balls: dict[Any, Ball | None] = {}
        for name, limit in point.limits(numeric, found).items():
            balls[name] = limit.value
            counted = bool(limit.unproven) and point.is_finite_by_counting(numeric, name)
            unproven = point.not_yet_retested(limit) if counted else limit.unproven
            balls |= {(name, counted, key): term for key, term in unproven.items()}
        return balls | (derived_values(numeric, absence, germs.Expanded(found)) if numeric.model.derived else {})


def _sorted_out(found: Mapping[Any, Ball | None]) -> tuple[Balls, set[str]]:
    """The named balls, and the names that keep a growing term which nothing excludes."""
    doubtful = {key[0] for key in found if isinstance(key, tuple) and not key[1]}
    return {name: ball for name, ball in found.items() if isinstance(name, str)}, doubtful


def _at_ordinary_point(
    numeric: NumericModel, values: Sequence[Ball], s: Point, absence: Absence | None = None
) -> dict[Any, Ball | None]:
    named: dict[Any, Ball | None] = {**numeric.named(s, values)}
    if numeric.model.derived:
        named |= derived_values(
            numeric, absence or Absence(SpecialPoint(numeric.model, s)), germs.Taylor(numeric, s, values)
        )
    return named


def _value(ball: Ball | None, is_doubtful: bool) -> Value:
    if ball is None:
        return Value.divergent()
    return Value.estimated(ball, arb(), arb()) if is_doubtful else Value.from_ball(ball)
