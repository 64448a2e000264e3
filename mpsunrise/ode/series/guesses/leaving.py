"""How large a disc to take at a special point, where to step off it, and how many steps will follow."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import arb, ctx, fmpq

from mpsunrise.ode.balls import magnitude, on_grid, rounded_up
from mpsunrise.ode.origin import Origin
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.roots import PLAN_BITS, Roots
from mpsunrise.ode.series.guesses import steps

MOST_HALVINGS = 60
LONG_BITS = 2000
DIRECT_ALLOWANCE = 1.24  # a slower series at the start is cheaper than Taylor steps after it


def convergence_radius(roots: Roots, origin: Origin) -> arb | None:
    """|u| at the nearest other special point, if there is one."""
    offsets = roots.offsets(origin)
    if origin.factor is not None:
        return steps.nearest_distance(offsets)
    furthest = max((offset.abs_upper() for offset in offsets), default=arb())
    return 1 / furthest if furthest > 0 else None


def step_off(origin: Origin, towards: Point, radius: arb) -> Point:
    """A point with |u| a little below `radius`, on the straight way from the origin to `towards`.

    From infinity that way is the ray from the centre through `towards`. From an irrational origin the point is
    beside the way, by a small part of its distance from the origin.
    """
    with working(PLAN_BITS):
        fraction = radius / abs(origin.local(towards)) * 0.999
        share = -on_grid(-fraction, magnitude(fraction) - 6) if origin.factor is not None else rounded_up(1 / fraction)
        grid = magnitude(radius) - 16
    if isinstance(origin.centre, Point):
        way: Point = (towards - origin.centre) * share
        return origin.centre + way
    with working(max(0, magnitude(origin.ball()) - grid) + PLAN_BITS):
        place = origin.ball() + origin.offset(towards) * share
        return Point(on_grid(place.real, grid), on_grid(place.imag, grid))


def _start_ratio() -> float:
    """A start holds a series for each logarithm too, so very long ones are cut shorter than those of a step."""
    return 0.07 if ctx.prec >= steps.VERY_LONG_BITS else steps.usual_ratio()


def discs(roots: Roots, origin: Origin, towards: Point, ratio: float | None = None) -> Iterator[tuple[fmpq, Point]]:
    """Smaller and smaller radii, each with a point inside: `towards`, or one on the way to it.

    With `ratio`, the first is that part of the disc of convergence, however near `towards` is.
    """
    limit, usual = convergence_radius(roots, origin), _start_ratio()
    distance = abs(origin.local(towards)).upper()
    if limit is None:
        radius = distance
    elif ratio is not None:
        radius = limit * ratio
    else:
        radius = distance if distance < limit * (usual * DIRECT_ALLOWANCE) else limit * usual
    for _ in range(MOST_HALVINGS):
        inner = step_off(origin, towards, radius) if distance > radius * (1 + 2.0**-24) else towards
        # A long series is cheapest to sum at t = 1.
        exact = origin.rational_local(inner) if ctx.prec > LONG_BITS and ratio is None else None
        on_rim = exact is not None and not exact.im and exact.re.height_bits() < 100
        yield abs(exact.re) if exact and on_rim else rounded_up(radius), inner
        radius = radius / 2


def count_steps(roots: Roots, origin: Origin, path: Sequence[Point]) -> tuple[float, int]:
    """How fast the terms of the series at the start fall, and about how many Taylor steps follow."""
    limit = convergence_radius(roots, origin)
    if limit is None or not path:
        return 0.0, 0
    ratio = float(abs(origin.local(path[0])) / limit)
    if ratio > _start_ratio() * DIRECT_ALLOWANCE:
        ratio = _start_ratio()
        path = [step_off(origin, path[0], limit * ratio), *path]
    return ratio, steps.count_along(roots, path)
