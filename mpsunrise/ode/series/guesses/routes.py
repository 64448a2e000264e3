"""Paths for a solution that is analytic in each half plane, so that any path in one of them serves."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from flint import acb, arb, fmpq

from mpsunrise.ode.balls import magnitude, on_grid, rounded_up
from mpsunrise.ode.origin import Origin
from mpsunrise.ode.point import Point, side_of
from mpsunrise.ode.precision import working
from mpsunrise.ode.roots import PLAN_BITS, Roots
from mpsunrise.ode.series.guesses.steps import nearest_distance, usual_ratio

MOST_DETOURS = 1000  # each misses the special points that the others met
MOST_SWERVES = 8  # so many of them may be spent on a special point that is only grazed
GRAZING = fmpq(1, 1 << 10)  # the angle under which it is then seen from the goal
CLOSE = fmpq(1, 1 << 14)  # from this part of the way to the next special point, matching is cheaper than steps
CROWDED = 1 << 10  # special points are a crowd if all else is so many times as far away
MEETING = fmpq(1, 4)  # the disc of a matched expansion, as a part of the way to the next special point


@dataclass(frozen=True)
class Plan:
    """The corners after the start. With `lands`, the path ends beside the special point that is nearest to the target,
    or `far` out, and the target is in the disc of the expansion there.
    """

    path: tuple[Point, ...]
    lands: bool = False
    far: bool = False


def centre_for_infinity(roots: Roots) -> fmpq:
    """Amid the special points, where the series in u = 1 / (centre - x) converges best."""
    places = [offset.real for offset in roots.offsets(Origin(None, Point(fmpq(0))))]
    with working(PLAN_BITS):
        low, high = min((x.mid() for x in places), default=arb()), max((x.mid() for x in places), default=arb())
        return on_grid((low + high) / 2, magnitude(high - low) - 7) if high > low else fmpq(0)


def extent(roots: Roots, origin: Origin) -> arb:
    """How far the special points lie from the centre of the expansion at infinity."""
    with working(PLAN_BITS):
        return max((offset.abs_upper() for offset in roots.offsets(origin)), default=arb())


def plan(roots: Roots, origin: Origin, target: Point, via: Sequence[Point] = (), far: Origin | None = None) -> Plan:
    """Real points count as lying above the axis, unless the path comes from below.

    `far` is the origin at infinity, if the path may land there.
    """
    arriving = -1 if next((x.im for x in (target, *reversed(via)) if x.im), 0) < 0 else 1
    landing = _landing(roots, origin, target, exact_only=bool(via and via[-1].im * arriving < 0))
    goal = target if landing is None else _beside(roots, landing, arriving)
    if not via and arriving > 0:
        along = target if landing is None else _before(roots, landing, origin)
        if along is not None and not along.im and _axis_is_clear(roots, origin, along):
            goal = along
            if origin.factor is None:
                return Plan((goal,), landing is not None)
    if via:
        entry = _approach(roots, origin, via[0], side_of(via[0])) if origin.factor is None else [via[0]]
        return Plan((*entry, *via[1:], goal), lands=landing is not None)
    if far is not None and origin.factor is not None and landing is None:
        with working(PLAN_BITS):
            size = extent(roots, far)
            if 0 < size < abs(far.offset(target)) * CLOSE and isinstance(far.centre, Point):
                landing, goal = far, far.centre + Point(fmpq(0), arriving * rounded_up(size / MEETING))
    return Plan(
        tuple(_approach(roots, origin, goal, arriving)), landing is not None, far is not None and landing is far
    )


def through_gaps(roots: Roots, origin: Origin, target: Point, usual: Plan, is_cut: Callable[[fmpq], bool]) -> Plan:
    """In place of the usual plan, one that closes in on a crowd along the real axis, where the equations are real."""
    goal = usual.path[-1]
    offsets = roots.offsets(goal)
    with working(PLAN_BITS):
        start = None if origin.factor is None else origin.offset(goal)
        distances = sorted(offset.abs_upper().max(arb(abs(goal.im))).upper() for offset in offsets)
        if start is not None:
            distances = [*(distance for distance in distances if distance < abs(start)), start.abs_upper()]
        gaps = [(near, far) for near, far in pairwise(distances) if near * CROWDED < far]
        if not gaps:
            return usual
        near, far = gaps[-1]
        is_from_left = any(offset.real > far / 2 for offset in offsets) if start is None else start.real > 0
        outer, inner = (_aside(goal.re, -length if is_from_left else length) for length in (far / 4, near * 4))
    if target.im < 0 and (is_cut(outer.re) or is_cut(inner.re)):
        return usual
    entry = Origin.at(inner)
    rest = through_gaps(roots, entry, target, plan(roots, entry, target), is_cut)
    return replace(rest, path=(*plan(roots, origin, outer).path, inner, *rest.path))


def _aside(x: fmpq, length: arb) -> Point:
    """A short real point, about so far from x."""
    spacing = fmpq(2) ** (magnitude(length) - 5)
    return Point((x / spacing).floor() * spacing + on_grid(length, magnitude(length) - 5))


def _landing(roots: Roots, origin: Origin, target: Point, exact_only: bool) -> Origin | None:
    exact = roots.origin_at(target, -1)
    if exact is not None or exact_only:
        return exact
    with working(PLAN_BITS):
        distances = sorted(offset.abs_upper() for offset in roots.offsets(target))
        if len(distances) < 2 or not distances[0] < distances[1] * CLOSE:
            return None
        if origin.factor is not None and abs(origin.offset(target)) < distances[1] / 2:
            return None  # it is the start itself
    return roots.nearest(target, -1)


def _gap(roots: Roots, origin: Origin) -> arb:
    gap = nearest_distance(roots.offsets(origin))
    return arb(1) if gap is None else gap


def _close_to(roots: Roots, origin: Origin) -> Point:
    """A short point that is far closer to a special point than the next one is."""
    with working(PLAN_BITS):
        grid = magnitude(_gap(roots, origin)) - 10
    with working(max(0, magnitude(origin.ball()) - grid) + PLAN_BITS):
        place = origin.ball()
        return Point(on_grid(place.real, grid), on_grid(place.imag, grid))


def _beside(roots: Roots, landing: Origin, side: int) -> Point:
    with working(PLAN_BITS):
        return _close_to(roots, landing) + Point(fmpq(0), side * rounded_up(_gap(roots, landing) * MEETING))


def _before(roots: Roots, landing: Origin, origin: Origin) -> Point | None:
    """A real point beside a real landing, on the side from which the origin is seen."""
    place = _close_to(roots, landing)
    with working(PLAN_BITS):
        is_rightwards = origin.offset(place).real > 0
        side = -1 if is_rightwards != (origin.factor is None) else 1
        return None if place.im else place + Point(side * rounded_up(_gap(roots, landing) * MEETING))


def _axis_is_clear(roots: Roots, origin: Origin, goal: Point) -> bool:
    """Whether the real axis leads there. From infinity that is the ray from its centre, inwards."""
    from_goal = roots.offsets(goal)
    with working(PLAN_BITS):
        way = acb(origin.offset(goal))
        if origin.factor is not None:
            return _is_clear(roots.offsets(origin), from_goal, way)
        return all(3 * abs(seen.imag) > seen.real for seen in (offset / way for offset in from_goal))


def _approach(roots: Roots, origin: Origin, goal: Point, side: int) -> list[Point]:
    """Corners that lead from the origin to the goal well clear of the special points."""
    ratio = usual_ratio()
    with working(PLAN_BITS):
        offset = acb(origin.offset(goal))
        if origin.factor is None:
            size = extent(roots, origin)
            if abs(offset) > size * 1.0001:
                return [goal]
            height = rounded_up(((size / ratio * 1.001) ** 2 - offset.real * offset.real).sqrt())
            places = [goal.re]
        else:
            # On a long way, only legs along the axes have corners with few bits.
            is_short = not goal.im or abs(offset) < 100 * _gap(roots, origin)
            if is_short and _is_clear(roots.offsets(origin), roots.offsets(goal), offset):
                return [goal]
            height = rounded_up((abs(offset.real) / 2).max(abs(offset.imag)))
            places = [_close_to(roots, origin).re, goal.re]
    first = [origin.centre] if origin.factor is not None and isinstance(origin.centre, Point) else []
    for attempt in range(MOST_DETOURS):
        lift = Point(height * attempt / 16, side * height * (1 + fmpq(attempt, 16)))
        corners = [Point(place) + lift for place in places]
        legs = pairwise([*first, *corners, goal])
        if roots.are_real:
            break
        is_blocked = any(map(roots.origin_at, corners)) or any(roots.meets(a, b) for a, b in legs)
        if not is_blocked and (attempt >= MOST_SWERVES or not _grazes(roots, corners[-1], goal)):
            break
    return [*corners, goal]


def _grazes(roots: Roots, corner: Point, goal: Point) -> bool:
    """Whether the last leg passes a special point far more closely than it ends beside it."""
    offsets = roots.offsets(goal)
    with working(PLAN_BITS):
        leg = (corner - goal).ball()
        return any(0 < seen.real < 1 and abs(seen.imag) < seen.real * GRAZING for seen in (x / leg for x in offsets))


def _is_clear(from_start: Sequence[acb], from_goal: Sequence[acb], length: acb) -> bool:
    """Whether no special point lies within a narrow wedge of the segment, as seen from its nearer end."""
    half = abs(length) * 0.51
    for offsets, direction in ((from_start, length), (from_goal, -length)):
        for offset in offsets:
            seen = offset / direction
            if not abs(offset) > 1.5 * half and not 3 * abs(seen.imag) > seen.real:
                return False
    return True
