"""The unknowns off the cut from one series at zero, which passes the special points below the lowest threshold."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from flint import ctx

from mpsunrise.graphs.guesses import guard, starts
from mpsunrise.graphs.model import Model
from mpsunrise.graphs.numeric import NumericModel, NumericModels
from mpsunrise.graphs.starts.terms import obstacle, origin_of, start_of
from mpsunrise.ode.balls import Ball
from mpsunrise.ode.origin import Origin
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.series.guesses import circles, steps
from mpsunrise.ode.series.trusted.conformal import CutDisc, widen
from mpsunrise.ode.series.trusted.frobenius import expand
from mpsunrise.ode.series.trusted.growth import TooLong
from mpsunrise.ode.series.trusted.sheet import Route


class Reached(NamedTuple):
    numeric: NumericModel  # the one that served
    disc: CutDisc
    values: list[Ball]  # the unknowns at the point


def applies(model: Model, s: Point) -> bool:
    """Whether the route is ours to choose, the cut begins above zero, and the start at zero fixes the unknowns."""
    is_free = model.request.start == "auto" and not model.request.via
    is_physical = model.is_ordinary and not model.descends_to(s)
    return is_free and is_physical and bool(model.labels) and obstacle(model, "zero") is None


def shortcut(model: Model, usual: Route, bits_along: Callable[[Route], int]) -> tuple[Route, float] | None:
    """The cheapest route whose first corner the series reaches, with its cost. None if the usual one is cheaper."""
    best, least = None, starts.cost(usual)
    for route in _routes(model, usual):
        onward = starts.cost_after_start(route)
        with working(bits_along(route)):
            circle = circles.plan(model.roots, model.edge, route.path[0], least - onward)
        if circle:
            best, least = route, circle.cost + onward
            if not onward:
                break
    return None if best is None else (best, least)


def _routes(model: Model, usual: Route) -> Iterator[Route]:
    """With no step, and where the usual route is dear, with steps or a landing after the series."""
    zero, s, roots = origin_of(model, "zero"), usual.end, model.roots
    if not (model.derived and roots.origin_at(s)):  # there the equations give no Taylor series for derived values
        yield Route(zero, (s,), s)
    if not usual.landing and usual.steps < guard.LONG_WAY:
        return
    for stop in (stop for stop in circles.stops(model.edge, s) if not roots.origin_at(stop)):
        rest = model.sheet.route(Origin.at(stop), s, is_for_series=True)
        path = stop, *rest.path
        yield Route(zero, path, s, rest.landing, steps=steps.count_along(roots, path))
        if rest.landing and len(rest.path) == 1:
            yield Route(zero, rest.path, s, rest.landing)


def reach(numerics: NumericModels, s: Point, most_cost: float) -> Reached:
    """With about the working precision. TooLong means that no circle serves at that cost."""
    model = numerics.model
    circle = circles.plan(model.roots, model.edge, s, most_cost)
    if circle is None:
        raise TooLong("the steps are cheaper")
    found = _by_circle(numerics, circle, s)
    lacking = guard.lacking(found.values)  # as where the equations divide by a tiny mass
    return _by_circle(numerics, replace(circle, lost_bits=circle.lost_bits + lacking), s) if lacking else found


def _by_circle(numerics: NumericModels, circle: circles.Circle, s: Point) -> Reached:
    model = numerics.model
    with working(ctx.prec + circle.lost_bits):
        numeric = numerics.now()
        small = expand(numeric.equations, start_of(numeric, origin_of(model, "zero")), circle.small, 0)
    with working(ctx.prec + circle.spare_bits):
        disc = widen(numeric.equations, small, model.edge, circle.radius, circle.terms)
        values = disc.at(s)
    if values is None:
        raise TooLong("the point lies outside the circle")
    return Reached(numeric, disc, values)
