"""Which start is cheapest."""

from __future__ import annotations

from itertools import pairwise

from flint import ctx

from mpsunrise.graphs.guesses.guard import LONG_WAY
from mpsunrise.graphs.model import Model
from mpsunrise.graphs.special_points import SIGNS
from mpsunrise.graphs.starts.terms import obstacle, origin_of
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.roots import PLAN_BITS
from mpsunrise.ode.series.guesses import routes
from mpsunrise.ode.series.guesses.steps import nearest_distance
from mpsunrise.ode.series.trusted.sheet import Route

LANDING_COST = 10  # matching takes about as long as so many steps along the real axis
PATIENCE = 1.5  # at a raised precision, a circle is given up when it costs so many times as much as the usual route
LONG_BITS = 8000
IRRATIONAL_COST = 10  # of a start where every coefficient has all of so many bits
FAR = 0.6  # where the series at infinity falls by this much a term, no other start is cheaper


def candidates(model: Model, s: Point) -> list[str]:
    """The starts from which s may be cheapest to reach: the nearest special point that applies, and infinity."""
    infinity = model.sheet.infinity
    with working(PLAN_BITS):
        if routes.extent(model.roots, infinity) < FAR * abs(infinity.offset(s)):
            return ["infinity"]
        places = {name: origin_of(model, name) for name in ("zero", *SIGNS) if obstacle(model, name) is None}
        distances = {name: origin.offset(s) for name, origin in places.items()}
        if not places:
            return ["infinity"]
        name = min(places, key=lambda name: distances[name].abs_upper())
        gap = nearest_distance(model.roots.offsets(places[name]))
        # Beyond its closed form the vacuum graph costs more than all the rest, and from infinity a sunrise needs none.
        is_dear = name == "zero" and len(model.masses) == 3 and (model.order > 0 or model.e0 != 0)
        if (
            is_dear
            and model.request.method == "series"
            and gap is not None
            and abs(distances[name]) > gap * routes.CLOSE
        ):
            return ["infinity"]
        return [name] if gap is None or abs(distances[name]) < FAR * gap else [name, "infinity"]


def cost(route: Route) -> float:
    """About how long a route takes, in steps along the real axis."""
    has_logs = route.origin.name in ("infinity", "threshold")
    is_dear = ctx.prec > LONG_BITS and not isinstance(route.origin.centre, Point)
    return (3 if has_logs else 1) + IRRATIONAL_COST * is_dear + cost_after_start(route)


def cost_after_start(route: Route) -> float:
    """A step off the real axis takes twice as long. Where a leg follows the axis, it has most of a long way."""
    follows_axis = any(not (a.im or b.im) for a, b in pairwise(route.path))
    off_axis = min(route.steps, LONG_WAY) if follows_axis else route.steps
    return route.steps + off_axis * any(corner.im for corner in route.path) + (LANDING_COST if route.landing else 0)
