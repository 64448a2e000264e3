"""Chooses the Taylor steps along a straight segment. Each step proves for itself that its disc is clear."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from flint import acb, arb, ctx, fmpq

from mpsunrise.ode.balls import magnitude, on_grid
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.roots import PLAN_BITS, Roots

MOST_STEPS = 20_000
VERY_LONG_BITS = 20_000
ALONE = 2.0**-8  # special points are alone if no other is within so many times their distance
STRAIGHT_RATIO = 0.62  # only few series are long then, so they may fall more slowly
LAST_STEP_ALLOWANCE = 1.2  # a slower series is cheaper than one more step
SERVED = 1024  # so many of a scan's points to come should lie in a new disc


def usual_ratio() -> float:
    """By how much the terms of a series should fall each. Long series take shorter steps, to save memory."""
    return 0.5 if ctx.prec < VERY_LONG_BITS else 0.19


def next_step(roots: Roots, a: Point, b: Point, left: fmpq, longest: fmpq | None = None) -> tuple[fmpq, fmpq]:
    """For the step from b + left (a - b) towards b: the part of the segment that is left after it, and its bend.

    In q = 1 / (x - start) the disc |t| <= 1 is the outside of a circle. Its centre is chosen so that the special
    points, and infinity at q = 0, lie well within it and the step ends as far on as can be. Where errors grow too
    fast for that, `longest` limits the step, which is then not bent.
    """
    ratio, start, is_usual = usual_ratio(), b + (a - b) * left, ctx.prec < VERY_LONG_BITS
    offsets = roots.offsets(start)
    with working(PLAN_BITS):
        rest = (b - start).ball()
        inverses = [rest / offset for offset in offsets]
        unit = max([0, *map(magnitude, inverses)])
        places = [0j, *(complex(q * arb((1, -unit))) for q in inverses)]
        goal = 2.0**-unit if unit < 1000 else 0.0
        is_alone = longest is None and is_usual and _heads_for_a_few(roots, places)
        ratio = STRAIGHT_RATIO if is_alone else ratio
        circles = _circles(places) if longest is None and not is_alone else [(0.0, max(map(abs, places)))]
        reach, centre = min((radius / (goal - c) if goal > c else 9.0, c) for c, radius in circles)
        if reach <= ratio * LAST_STEP_ALLOWANCE and -centre <= 8 * goal:
            end, length = goal, left
        else:
            end, centre = min((c + radius / ratio, c) for c, radius in circles)
            end = max(end, -centre / 8, 1.25 * goal)
            estimate = arb(left) * arb((1, -unit)) / end
            length = on_grid(estimate, magnitude(estimate) - 8)
        length = length if longest is None else min(length, longest)
    after = _on_coarse_grid(a, b, left - length, length) if length < left else fmpq(0)
    return after, fmpq(round(64 * centre / (end - centre)), 64)


def _heads_for_a_few(roots: Roots, places: Sequence[complex]) -> bool:
    """Whether the only special points nearby lie ahead, and are not those of every row.

    The other rows then have very short series in a step that is not bent. A bend would give them a pole.
    """
    size = max(map(abs, places))
    near = [q for q in places if abs(q) > size * ALONE]
    return roots.each_concerns_few_rows and len(near) < len(places) - 1 and all(q.real > 0.9 * size for q in near)


def overshoot(recent: Sequence[Point], base: Point, x: Point) -> int:
    """How many times as far as x a scan's step from `base` should aim, going by the spacing of the recent points.

    After a jump, as from one chunk of a table to another, a wider disc would give each point a long series to sum.
    """
    if len(recent) < 2:
        return SERVED
    span, stride = max((point - base).norm() for point in recent), (x - base).norm()
    return min(SERVED, 2 + int((SERVED**2 * span / stride).floor().isqrt()) // (len(recent) - 1))


def count(roots: Roots, a: Point, b: Point) -> int:
    """The steps from a to b, if none has to be shortened."""
    roots.refuse_singular(a, b)
    taken, left = 0, fmpq(int(a != b))
    while left and taken < MOST_STEPS:
        taken, left = taken + 1, next_step(roots, a, b, left)[0]
    return taken


def count_along(roots: Roots, path: Sequence[Point]) -> int:
    return sum(count(roots, a, b) for a, b in pairwise(path))


def _on_coarse_grid(a: Point, b: Point, left: fmpq, length: fmpq) -> fmpq:
    """A little more than `left`, such that the faster coordinate of the corner has few bits."""
    begin, end = (a.re, b.re) if abs(a.re - b.re) > abs(a.im - b.im) else (a.im, b.im)
    stride = length * (begin - end)
    spacing = fmpq(2) ** (stride.p.bit_length() - stride.q.bit_length() - 6) * (1 if stride > 0 else -1)
    return (((end + left * (begin - end)) / spacing).ceil() * spacing - end) / (begin - end)


def _circles(places: Sequence[complex]) -> list[tuple[float, float]]:
    """Circles with real centres that hold all the places."""
    size = max(map(abs, places))
    centres = [size * n / 8 for n in range(-8, 7)]
    return [(c, max([abs(q - c) for q in places])) for c in centres]


def nearest_distance(offsets: Sequence[acb]) -> arb | None:
    return min((offset.abs_upper() for offset in offsets), default=None)
