"""How many bits the bounds are likely to cost. Too few cost a second run."""

from __future__ import annotations

from mpsunrise.graphs.masses import bit_length
from mpsunrise.graphs.model import Model
from mpsunrise.ode.balls import magnitude
from mpsunrise.ode.exact.gaussian import ball
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.roots import PLAN_BITS
from mpsunrise.ode.series.trusted.sheet import Route

LANDING_RATIO = 0.6  # matching loses about as many bits as a start whose terms fall this slowly
CIRCLE_BITS = 14
BITS_A_POWER = 5  # that cancel even where all scales are alike
SHARED_STEPS = 4  # a scan keeps bits in hand to go on from stored values for so many steps
SHARED_RATIO = 0.55  # a scan makes its expansions this part of their disc of convergence, for the points to come


def for_route(model: Model, route: Route) -> int:
    landing = _lost(model, LANDING_RATIO, 0) if route.landing else 0
    return _lost(model, route.ratio, route.steps) + landing + _cancelled(model, route.end)


def for_circle(model: Model, s: Point) -> int:
    return CIRCLE_BITS + 3 * model.order + _cancelled(model, s)


def for_closing(route: Route, rows: int) -> int:
    return 60 + rows + 4 * route.steps


def for_scan(model: Model) -> int:
    return _lost(model, SHARED_RATIO, SHARED_STEPS) + _cancelled(model)


def _cancelled(model: Model, s: Point | None = None) -> int:
    """Each derivative or further power divides by a squared mass, or by the distance to a special point."""
    depth = max((derived.depth for derived in model.derived), default=0)
    if not depth:
        return max((BITS_A_POWER - magnitude(ball(divisor)) for divisor in model.divisors), default=0)
    sizes = [bit_length(x) for x in model.masses if x] or [0]
    with working(PLAN_BITS):
        distances = [] if s is None else [magnitude(offset) for offset in model.roots.offsets(s)]
    return depth * (BITS_A_POWER + max(sizes) - min([*sizes, *distances]))


def _lost(model: Model, ratio: float, steps: int) -> int:
    """The numbers are fitted to the bits that were lost at the points of benchmarks/speed.py."""
    # Blocks that feed one another, each of which passes on its growth: orders in eps, and subgraphs.
    levels = model.order + (len(model.masses) > 3) + 2 * (model.e0 != 0) + 1.6
    at_start = 22 + 2 * levels + (11 * levels - 6) * ratio / (1 - ratio)
    each_step = 4.5 + 2.5 * float(abs(model.e0))
    return int(at_start + each_step * steps)
