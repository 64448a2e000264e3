"""Certified continuation along a polyline, from an ordinary or a special point.

The guesses say how far each step goes. Its ends are worked out here, so they lie on the path and join up.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from itertools import groupby, pairwise

from flint import fmpq

from mpsunrise.errors import PrecisionError
from mpsunrise.ode import progress
from mpsunrise.ode.balls import Ball, TooWide
from mpsunrise.ode.origin import Origin
from mpsunrise.ode.point import Point, side_of
from mpsunrise.ode.precision import working
from mpsunrise.ode.roots import PLAN_BITS, Roots
from mpsunrise.ode.series.guesses import detours, leaving, steps
from mpsunrise.ode.series.trusted.chart import Equations
from mpsunrise.ode.series.trusted.frobenius import Expansion, Start, expand, series_count
from mpsunrise.ode.series.trusted.growth import TooLong
from mpsunrise.ode.series.trusted.taylor import Frames, Step, take


def planned_step(roots: Roots, a: Point, b: Point, left: fmpq, longest: fmpq | None = None) -> tuple[Step, fmpq]:
    """The next step on the segment from a to b, of which the part `left` remains, and the part that remains then."""
    after, bend = steps.next_step(roots, a, b, left, longest)
    if not 0 <= after < left:
        raise PrecisionError("a step was planned that does not lead along the path")
    return Step(b + (a - b) * left, b + (a - b) * after, bend), after


def advance(
    equations: Equations,
    roots: Roots,
    path: Sequence[Point],
    values: Sequence[Ball],
    real_at: Callable[[fmpq], Container[int]] = lambda x: (),
) -> list[Ball]:
    """The solution at the end of the path, given its values at the beginning.

    `real_at` gives the unknowns that are known to be real at a real point. Steps along the axis are cheaper so.
    """
    frames: Frames = {}

    def attempt(step: Step) -> None:
        nonlocal values, frames
        if step.start in path and not (step.start.im or step.end.im or frames):
            real = real_at(step.start.re)
            values = [value.real if i in real else value for i, value in enumerate(values)]
        disc = take(equations, step, values, frames)
        values, frames = disc.at_end(), disc.frames

    walk(roots, path, attempt)
    return list(values)


def walk(roots: Roots, path: Sequence[Point], attempt: Callable[[Step], None]) -> None:
    """Attempt steps that join up along the path. One that raises TooLong is replaced by shorter ones."""
    expected = steps.count_along(roots, path) if progress.is_watched() else 0
    parts, tried = progress.Parts(expected), 0
    for a, b in pairwise(path):
        roots.refuse_singular(a, b)
        left, longest = fmpq(int(a != b)), None
        while left:
            step, after = planned_step(roots, a, b, left, longest)
            tried += 1
            if tried > steps.MOST_STEPS:
                raise PrecisionError(f"the solution changes too fast along the path for {steps.MOST_STEPS} steps")
            parts.next(1, expected if longest is None else expected + float(min(left / longest, steps.MOST_STEPS)))
            try:
                attempt(step)
            except TooLong:
                longest = (left - after) / 3
                continue
            if longest is None:
                expected -= 1
            else:
                longest = longest * fmpq(5, 4) if longest < 4 * (left - after) else None
            left = after


def eased(roots: Roots, path: Sequence[Point]) -> list[Point]:
    """A path to the same values that keeps clear of the special points, if that saves steps, and else the path itself.

    Its first and last legs are parts of those of the path.
    """
    old = [path[0]]
    for a, b in pairwise(path):
        roots.refuse_singular(a, b)
        left = fmpq(int(a != b))
        while left:
            if len(old) > steps.MOST_STEPS:
                return list(path)
            step, left = planned_step(roots, a, b, left)
            old.append(step.end)
    new = [detours.pushed(roots, x, path) if 1 < n < len(old) - 2 else x for n, x in enumerate(old)]
    # Each piece moves to its new place within the convex hull of its four ends.
    if not all(was == now or _is_clear(roots, was, now) for was, now in zip(pairwise(old), pairwise(new), strict=True)):
        return list(path)
    new = [x for x, _ in groupby(new)]
    return new if steps.count_along(roots, new) < 0.8 * len(old) else list(path)


def _is_clear(roots: Roots, piece: Sequence[Point], moved: Sequence[Point]) -> bool:
    """Whether, seen from each special point, all four points lie in an open half plane. The first is ordinary."""
    offsets = roots.offsets(piece[0])
    with working(PLAN_BITS):
        for offset in offsets:
            seen = [offset + (piece[0] - x).ball() for x in (*piece, *moved)]
            normal = (seen[0].sgn() + seen[1].sgn()).mid().conjugate()
            if not all((way * normal).real > 0 for way in seen):
                return False
    return True


def leave(
    equations: Equations, roots: Roots, start: Start, towards: Point, principal: bool, ratio: float | None = None
) -> tuple[Expansion, Point]:
    """The expansion at a start, and a point in its disc from which to go on to `towards`.

    Its logarithm is the `principal` one, or else continuous in the half plane of that point.
    """
    for radius, inner in leaving.discs(roots, start.origin, towards, ratio):
        try:
            return expand(equations, start, radius, 0 if principal else side_of(inner)), inner
        except TooLong:
            continue
    raise PrecisionError("the solution changes too fast beside the start")


def from_start(equations: Equations, roots: Roots, start: Start, path: Sequence[Point]) -> list[Ball]:
    """The solution at the end of the path, with principal logarithms on the straight leg from the start to path[0]."""
    own, following = 0.0, 0
    if progress.is_watched():  # in steps, of which each makes one series an unknown
        own = series_count(equations.system, start) / len(equations.system.rows)
        following = leaving.count_steps(roots, start.origin, path)[1]
    parts = progress.Parts(own + following)
    parts.next(own)
    expansion, inner = leave(equations, roots, start, path[0], principal=True)
    refuse_detour(start.origin, inner, path[0])
    values = inside(expansion, inner)
    del expansion  # at thousands of digits it takes hundreds of megabytes
    parts.next(1, 1)
    return advance(equations, roots, [inner, *path], values)


def refuse_detour(origin: Origin, inner: Point, outer: Point) -> None:
    """A point that stands in for the beginning of the straight way from the origin to `outer` must lie on it."""
    if not origin.is_on_the_way(inner, outer):
        raise PrecisionError("a point beside a singular one was planned that does not lie on the path")


def inside(expansion: Expansion, x: Point) -> list[Ball]:
    values = expansion.at(x)
    if values is None:
        raise TooWide("a point cannot be told to lie in the disc of an expansion")
    return values
