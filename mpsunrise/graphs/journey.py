"""Which start and path a request takes to a momentum."""

from __future__ import annotations

from dataclasses import dataclass

from ..errors import InputError
from ..ode import halfplane
from ..ode.halfplane import Route
from ..ode.origin import Origin
from ..ode.point import Point
from .model import Model
from .starts import check_sheet, choose, obstacle, origin_of


@dataclass(frozen=True)
class Journey:
    start: str
    origin: Origin
    route: Route
    end: Point

    def onwards(self, s: Point) -> Journey:
        """The same way, continued to a point close to its end."""
        return Journey(self.start, self.origin, self.route, s)

    def corners(self) -> tuple[Point, ...]:
        """The corners after the start."""
        path = self.route.path
        return path if path and path[-1] == self.end else (*path, self.end)


def journey(model: Model, s: Point, start: str | None = None) -> Journey:
    """The way to s, which is scaled, from `start` or else the request's."""
    name, via = start or model.request.start, [point * model.scale for point in model.request.via]
    if name == "auto":
        name = choose(model, via[0] if via else s) if model.labels else "infinity"
    reason = obstacle(model, name)
    if reason is not None:
        raise InputError(f"start {name} does not apply: {reason}; start from infinity, or leave the choice to auto")
    if not model.labels:  # poles only, which are polynomials
        return Journey(name, model.infinity, Route((), 1, 1), s)
    check_sheet(model, [*via, s])
    if any(map(model.roots.origin_at, via)) or (via and model.roots.meets(via[-1], s)):
        raise InputError("via: the path meets a singular point of the equations; lead it round that point")
    origin = origin_of(model, name)
    return Journey(name, origin, halfplane.plan(model.roots, origin, s, via), s)


def zero_bits(model: Model, s: Point) -> int:
    """How many bits below 1 the sizes and coincidences of the inputs could put a value that is not zero."""
    inputs = [s.re, s.im, model.scale, model.request.mu2 or model.scale, model.n]
    height = sum(x.height_bits() for x in inputs) + max(model.masses).bit_length()
    return int(height * (3 + abs(model.n).ceil()))
