"""One certified Taylor step from an ordinary point."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flint import arb, arb_poly, ctx, fmpq

from mpsunrise.errors import PrecisionError
from mpsunrise.ode import progress
from mpsunrise.ode.balls import Ball, Poly, TooWide, magnitude, times, widened
from mpsunrise.ode.point import Point, as_integers
from mpsunrise.ode.series.guesses.recurrence import Recurrences
from mpsunrise.ode.series.trusted.certificate import Certifier, of_the_solutions_kind, upper
from mpsunrise.ode.series.trusted.chart import Equations, own_part
from mpsunrise.ode.series.trusted.frames import Frame, Motion

BELOW_ERROR_BITS = 8  # terms whose bound is so far below the error of their start value are not worth computing

Frames = Mapping[tuple[int, ...], Frame]  # by the unknowns of a block


@dataclass(frozen=True)
class Step:
    """x = start + (end - start) (1 + bend) t / (1 + bend t). As t goes from 0 to 1, x goes straight to `end`.

    The bend moves the special points further away in t than they are in x, so that one series reaches further.
    """

    start: Point
    end: Point
    bend: fmpq

    def chart(self) -> list[Ball]:
        """a, b, c and d of x = (a t + b) / (c t + d), as exact Gaussian integers."""
        a = self.end * (1 + self.bend) - self.start
        parts = [a, self.start, Point(self.bend), Point(fmpq(1))]
        return as_integers(parts)


@dataclass(frozen=True)
class Disc:
    """The solution for |t| <= 1: unknown i is within errors[i] of series[i](t)."""

    step: Step
    chart: list[Ball]
    series: list[Poly]
    errors: list[arb]
    frames: Frames  # at the end

    def at_end(self) -> list[Ball]:
        one = arb(1)
        return [widened(z(one), w) for z, w in zip(self.series, self.errors, strict=True)]

    def at(self, x: Point) -> list[Ball] | None:
        """The solution at x, or None if x is not inside the disc."""
        a, b, c, d = self.chart
        ball = x.ball()
        t = (d * ball - b) / (a - c * ball)
        if not abs(t) <= 1:
            return self.at_end() if x == self.step.end else None
        return [widened(z(t), w) for z, w in zip(self.series, self.errors, strict=True)]


def take(equations: Equations, step: Step, values: Sequence[Ball], frames: Frames | None = None) -> Disc:
    """Expand the solution that has `values` at the start of the step.

    A caller that goes on from the end gives the `frames` of the step before, or an empty mapping at the first.
    """
    if not all(v.is_finite() for v in values):
        raise TooWide("a start value is not finite")
    if step.bend <= -1:
        raise PrecisionError("a step was planned that would pass through infinity")
    chart = step.chart()
    rows = equations.in_chart(*chart)
    certifier, recurrences = Certifier(1), Recurrences()
    blocks = {members: own_part(rows, members) for members in equations.system.blocks}
    framed = dict(frames or {})
    for members, block in reversed(blocks.items()):  # a disc that is too large is refused before any work is spent
        if certifier.growth(block).cancelled_bits and frames is not None and members not in frames:
            framed[members] = Frame.of([values[i] for i in members])
    # Bits that the values have already lost are not worth computing. A frame still holds those that its box has lost.
    kept, one = ctx.prec if framed else max(v.rel_accuracy_bits() for v in values), arb(1)
    series: dict[int, Poly] = {}
    errors: dict[int, arb_poly] = {}
    motions: dict[object, Motion] = {}
    parts = progress.Parts(2 * len(rows))  # for each unknown, its series and then its bound
    for members, block in blocks.items():
        parts.next(len(members))
        forcing, inherited, own = [], [], set(members)
        for i in members:
            others = [j for j in rows[i].M if j not in own]
            forcing.append(sum((times(rows[i].M[j], series[j]) for j in others), rows[i].T))
            inherited.append(certifier.inherited(rows[i], {j: errors[j] for j in others}))
        given, frame = [values[i] for i in members], framed.get(members)
        first = frame.centre if frame else given
        below = BELOW_ERROR_BITS + max(certifier.reciprocal(K).cancelled_bits for K in block.K)
        floors = [magnitude(value - value.mid()) - below for value in first]
        bits = max(30, min(ctx.prec - 4, kept + below))
        z = recurrences.extend(block, [[value.mid() for value in first]], forcing, bits, floors)
        z = of_the_solutions_kind(z, block, [*forcing, *given])
        parts.next(len(members))
        initial = [(value - p[0]).abs_upper() for value, p in zip(first, z, strict=True)]
        majorants = certifier.majorants(block, forcing, z, inherited, initial)
        if frame:
            if block.key() not in motions:
                motions[block.key()] = Motion(block, certifier)
            motion = motions[block.key()]
            ends = [widened(p(one), upper(W(one))) for p, W in zip(z, majorants, strict=True)]
            framed[members] = motion.moved(frame, ends)
            majorants = [W + w for W, w in zip(majorants, motion.spread(frame), strict=True)]
        series.update(zip(members, z, strict=True))
        errors.update(zip(members, majorants, strict=True))
    unknowns = range(len(rows))
    return Disc(step, chart, [series[i] for i in unknowns], [upper(errors[i](one)) for i in unknowns], framed)
