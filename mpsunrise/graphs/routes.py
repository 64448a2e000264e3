"""Which start and path a request takes to a momentum. The guesses choose among starts that are known to apply."""

from __future__ import annotations

from mpsunrise.errors import InputError
from mpsunrise.graphs.guesses import starts
from mpsunrise.graphs.model import Model
from mpsunrise.graphs.starts.terms import obstacle, origin_of
from mpsunrise.ode.origin import Origin
from mpsunrise.ode.point import ZERO, Point
from mpsunrise.ode.series.trusted.sheet import Route


def route_to(model: Model, s: Point, start: str | None = None) -> Route:
    """The route to s, which is scaled, from `start` or else the request's."""
    name, via = start or model.request.start, [point * model.scale for point in model.request.via]
    reason = None if name == "auto" else obstacle(model, name)
    if reason is not None:
        raise InputError(f"start {name} does not apply: {reason}; start from infinity, or leave the choice to auto")
    if not model.labels:  # poles only, which are polynomials
        return Route(Origin(None, Point(ZERO), -1, "infinity" if name == "auto" else name), (), s)
    names = [name] if name != "auto" else starts.candidates(model, via[0] if via else s)
    names = [name for name in names if obstacle(model, name) is None] or ["infinity"]
    if via and len(names) > 1 and not via[0].im:  # only the way from infinity is sure to be clear
        names = ["infinity"]
    is_for_series = model.request.method == "series"
    sheet = model.sheet_of(s)
    return min((sheet.route(origin_of(model, name), s, via, is_for_series) for name in names), key=starts.cost)


def zero_bits(model: Model, s: Point) -> int:
    """How many bits below 1 the sizes and coincidences of the inputs could put a value that is not zero."""
    height = model.input_bits(s)
    if not model.is_ordinary or model.descends_to(s):  # each small number has entered the height many times
        return 2 * height
    return int(height * (5 + abs(model.n).ceil()))
