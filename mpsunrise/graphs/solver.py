"""A model's values by the method `series`, at one momentum or, sharing the steps, at many."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from flint import arb, ctx, fmpq

from mpsunrise.graphs import below
from mpsunrise.graphs.guesses import guard, starts
from mpsunrise.graphs.limit import SpecialPoint
from mpsunrise.graphs.model import Model
from mpsunrise.graphs.numeric import NumericModel, NumericModels
from mpsunrise.graphs.powers import germs
from mpsunrise.graphs.powers.absence import Absence
from mpsunrise.graphs.powers.values import derived_values
from mpsunrise.graphs.routes import route_to, zero_bits
from mpsunrise.graphs.starts.terms import on_the_start, origin_of, start_of
from mpsunrise.ode import memory
from mpsunrise.ode.balls import Ball, rounded_up
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.series import size
from mpsunrise.ode.series.guesses import circles, leaving, steps
from mpsunrise.ode.series.trusted.accuracy import bits_for, is_narrow, refine
from mpsunrise.ode.series.trusted.atlas import KEPT, Atlas
from mpsunrise.ode.series.trusted.frobenius import Expansion
from mpsunrise.ode.series.trusted.growth import TooLong
from mpsunrise.ode.series.trusted.sheet import Route
from mpsunrise.text.caution import announce
from mpsunrise.value import Value

MOST_SHARED_DIGITS = 1200  # beyond this the stored discs would take gigabytes
SMALL_BYTES = 10**8

Balls = dict[str, Ball | None]


class SeriesSolver:
    def __init__(self, model: Model) -> None:
        self.model, self._numeric = model, NumericModels(model)
        self._wanted = bits_for(model.request.digits)
        self._shared_guard = max(guard.for_scan(model), 0)
        self._atlas: Atlas | None = None
        self._calls = 0

    def at(self, s: Point) -> tuple[dict[str, Value], Route]:
        """The values at s, which is scaled, and the route there."""
        self._calls += 1
        request = self.model.request
        shares = self._calls > 1 and not request.via and self._has_room_to_share and not self.model.descends_to(s)
        found = self._from_atlas(s) if shares and self.model.labels and not self._is_special(s) else None
        balls, doubtful, route = found or self._from_start(s, shares)
        return {name: _value(balls[name], name in doubtful) for name in self.model.names}, route

    def _is_special(self, s: Point) -> bool:
        """Whether the derived values need the expansion at s, since the equations give no Taylor series there."""
        return bool(self.model.derived) and self.model.roots.origin_at(s) is not None

    @cached_property
    def _has_room_to_share(self) -> bool:
        """The discs that a scan keeps may take up to half of the memory."""
        kept = size.Stage(KEPT * len(self.model.labels), guard.SHARED_RATIO, True).bytes(
            self._wanted + self._shared_guard
        )
        return self.model.request.digits <= MOST_SHARED_DIGITS and (
            kept < SMALL_BYTES or 2 * kept < memory.free_bytes()
        )

    def _from_start(self, s: Point, shares: bool) -> tuple[Balls, set[str], Route]:
        model = self.model
        with working(self._wanted):
            route = route_to(model, s)
        if not shares and (found_below := self._from_below(route)):
            return found_below
        absence = Absence(SpecialPoint(model, s)) if route.ends_on_landing or model.derived else None
        if not shares and (found_later := self._past_a_crowd(route, absence)):
            return found_later
        spare = max(guard.for_route(model, route), self._shared_guard if shares else 0)
        if absence and route.ends_on_landing and len(model.masses) > 3 and absence.point.is_retest_likely():
            spare += model.input_bits(s)  # one run at that precision is cheaper than two
        found = refine(
            lambda: self._compute(route, absence, self._atlas if shares else None),
            model.request.digits,
            spare,
            zero_bits(model, s),
        )
        return *_sorted_out(found), route

    def _may_take_a_circle(self, route: Route) -> bool:
        request = self.model.request
        is_free = request.start == "auto" and not request.via
        return is_free and bool(route.steps or route.landing) and below.applies(self.model, route.end)

    def _from_below(self, route: Route) -> tuple[Balls, set[str], Route] | None:
        """In place of that route, one series in the conformal variable. None if it does not apply or costs more."""
        model, s = self.model, route.end
        if not self._may_take_a_circle(route) or self._is_special(s):
            return None

        def compute() -> Mapping[Any, Ball | None]:
            circle = circles.plan(model.roots, model.edge, s, starts.cost(route))
            if circle is None:
                raise TooLong("the steps are cheaper")
            return _at_ordinary_point(*below.unknowns_at(self._numeric, circle, s), s)

        try:
            found = refine(compute, model.request.digits, guard.for_circle(model, s), zero_bits(model, s))
        except TooLong:
            return None
        return *_sorted_out(found), Route(origin_of(model, "zero"), (s,), s)

    def _past_a_crowd(self, route: Route, absence: Absence | None) -> tuple[Balls, set[str], Route] | None:
        """In place of a long route, that series past the special points beside zero, and steps from there. Or None."""
        model = self.model
        if route.steps < guard.LONG_WAY or not self._may_take_a_circle(route):
            return None
        with working(self._wanted):
            whole = route_to(model, route.end, "zero")
            stop = circles.stop(model.edge, whole.path[0])
            rest = replace(whole, ratio=0.0, steps=steps.count_along(model.roots, [stop, *whole.path]))

        def compute() -> Mapping[Any, Ball | None]:
            with working(ctx.prec + guard.CIRCLE_BITS):
                circle = circles.plan(model.roots, model.edge, stop, starts.cost(route) - starts.cost(rest))
                if circle is None:
                    raise TooLong("the steps are cheaper")
                _, values = below.unknowns_at(self._numeric, circle, stop)
            numeric = self._numeric.now()
            return self._at_end(numeric, rest, absence, model.sheet.go_on(numeric.equations, stop, values, rest))

        try:
            found = refine(compute, model.request.digits, guard.for_route(model, rest), zero_bits(model, route.end))
        except TooLong:
            return None
        return *_sorted_out(found), rest

    def _from_atlas(self, s: Point) -> tuple[Balls, set[str], Route] | None:
        with working(self._wanted + self._shared_guard):
            numeric = self._numeric.now()
            if self._atlas is None:
                self._atlas = Atlas(numeric.equations, self.model.roots)
            for values, route in self._atlas.values(s):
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
