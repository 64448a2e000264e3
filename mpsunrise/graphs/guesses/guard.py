"""How many bits the bounds are likely to cost. Too few cost a second run."""

from __future__ import annotations

from collections.abc import Sequence

from flint import ctx

from mpsunrise.graphs.masses import bit_length
from mpsunrise.graphs.model import Model
from mpsunrise.ode.balls import Ball, magnitude
from mpsunrise.ode.exact.gaussian import ball
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.roots import PLAN_BITS
from mpsunrise.ode.series.trusted.sheet import Route

LANDING_BITS = 14
LONG_WAY = 8  # steps, from which on a path mostly closes in on a crowd of special points
CIRCLE_BITS = 20
BITS_A_POWER = 5  # that cancel even where all scales are alike
SHARED_STEPS = 4  # a scan keeps bits in hand to go on from stored values for so many steps
SHARED_RATIO = 0.55  # a scan makes its expansions this part of their disc of convergence, for the points to come


def for_route(model: Model, route: Route) -> int:
    landing = LANDING_BITS + 3 * model.order + _beside_a_pole(model, route) if route.landing else 0
    logs = 4 * (route.origin.name == "threshold")
    return _lost(model, route.ratio, route.steps) + logs + landing + _cancelled(model, route.end)


def for_circle(model: Model, s: Point | None = None) -> int:
    return CIRCLE_BITS + 3 * model.order + _cancelled(model, s)


def lacking(values: Sequence[Ball]) -> int:
    """The bits that values from a circle lack, if they are more than the guards allow for. Else 0."""
    bits = ctx.prec - min((value.rel_accuracy_bits() for value in values if not value.is_zero()), default=ctx.prec)
    return min(bits, ctx.prec) if bits > 2 * CIRCLE_BITS else 0


def for_closing(route: Route, rows: int) -> int:
    return 44 + rows + 4 * route.steps


def for_scan(model: Model) -> int:
    return _lost(model, SHARED_RATIO, 0) + in_hand(model) + _cancelled(model)


def in_hand(model: Model) -> int:
    """What a scan needs to go on from stored values. Its steps pass close to the special points."""
    return int(SHARED_STEPS * (_each_step(model) + 6 * _has_double_poles(model)))


def _cancelled(model: Model, s: Point | None = None) -> int:
    """Each derivative or further power divides by a squared mass, or by the distance to a special point."""
    depth = max((derived.depth for derived in model.derived), default=0)
    if not depth:
        small = max((BITS_A_POWER - magnitude(ball(divisor)) for divisor in model.divisors), default=0)
        return max(small // 2, small - 12)  # an ordinary divisor is far below its estimate, and so is the numerator
    sizes = [bit_length(x) for x in model.masses if x] or [0]
    with working(PLAN_BITS):
        distances = [] if s is None else [magnitude(offset) for offset in model.roots.offsets(s)]
    return depth * (BITS_A_POWER + max(sizes) - min([*sizes, *distances]))


def _beside_a_pole(model: Model, route: Route) -> int:
    """Errors follow the solutions that have a pole at the landing, although the integrals have none."""
    if route.ends_on_landing or not _has_double_poles(model):
        return 0
    with working(PLAN_BITS):
        distances = sorted(map(magnitude, model.roots.offsets(route.end)))
    return distances[1] - distances[0] if distances[1:] else 0


def _lost(model: Model, ratio: float, steps: int) -> int:
    """The numbers are fitted to the bits that were lost at the points of benchmarks/speed.py."""
    levels = model.order + 2 * (model.e0 != 0)  # blocks that feed one another, each of which passes on its growth
    at_start = 18 + 2.5 * levels + (16 + 5 * levels) * ratio / (1 - ratio)
    in_a_crowd = max(steps - LONG_WAY, 0) * _more_in_a_crowd(model)
    return max(int(at_start + _each_step(model) * steps + in_a_crowd), 6 * len(model.masses))


def _each_step(model: Model) -> float:
    return 4.5 + 2.5 * float(abs(model.e0))


def _more_in_a_crowd(model: Model) -> float:
    """Errors follow the strongest pole of any solution, and a massless line adds to its order."""
    if not _has_double_poles(model):
        return -0.7
    return 1.0 if all(model.masses) else 2.5


def _has_double_poles(model: Model) -> bool:
    return any(name[0][0] in ("V", "dB") for name, _ in model.labels)
