"""Foretells the memory and the time of a route, and refuses one that cannot fit. It decides no digit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from flint import ctx

from mpsunrise.ode import memory
from mpsunrise.ode.exact.gaussian import Gaussian
from mpsunrise.ode.origin import Origin
from mpsunrise.ode.point import Point
from mpsunrise.ode.roots import Roots
from mpsunrise.ode.series.guesses import leaving, routes, steps
from mpsunrise.ode.series.trusted import frobenius, matching
from mpsunrise.ode.series.trusted.frobenius import Start
from mpsunrise.ode.system import LinearSystem

ALWAYS_SMALL = 4 * 10**7  # unknowns times the square of the bits
SPARE_BITS = 300  # of a working precision over the digits, at most

# Fitted to the points of benchmarks/memory.py.
BALL_BYTES = 64  # of a real ball, beside its digits
USED_BITS = 0.6  # of the working precision, by the average term: the later ones are given fewer
MARGIN = 1.35
WORKING_COPIES = 10  # series that the residual of one row holds
TERM_SECONDS = 12e-6, 1.7e-9  # for a real term, and more for each bit


@dataclass(frozen=True)
class Stage:
    """So many series, held at once, whose terms fall by `ratio` each. They are made `times` times."""

    count: int
    ratio: float
    is_complex: bool
    times: int = 1

    def _balls(self, bits: int) -> float:
        return bits / -math.log2(min(max(self.ratio, 2.0**-100), 0.9)) * (2 if self.is_complex else 1)

    def bytes(self, bits: int) -> float:
        held = self.count + WORKING_COPIES if self.times else 0
        return MARGIN * held * self._balls(bits) * (BALL_BYTES + USED_BITS * bits / 8)

    def seconds(self, bits: int) -> float:
        return self.times * self.count * self._balls(bits) * (TERM_SECONDS[0] + TERM_SECONDS[1] * bits)


def stages(
    system: LinearSystem, roots: Roots, start: Start | None, path: Sequence[Point], landing: Origin | None
) -> tuple[Stage, Stage, Stage]:
    """The start, the steps and the landing. After a singular start, the path holds the corners that follow it."""
    is_complex = any(Gaussian in map(type, (row.K, *row.M.values())) for row in system.rows)
    first = last = Stage(0, 0, False, 0)
    if start is None:
        count = steps.count_along(roots, path)
    else:
        ratio, count = leaving.count_steps(roots, start.origin, path)
        first = Stage(frobenius.series_count(system, start), ratio, is_complex)
    is_complex |= any(x.im for x in path)
    if landing is not None:
        # A block's particular and free solutions are held beside their sum. On a cut they are complex on a real path.
        last = Stage(2 * matching.series_count(system, landing), float(routes.MEETING), True)
    # With no singular point to limit them, the terms fall as a factorial.
    ratio = steps.usual_ratio() if roots.factors else 32 / (ctx.prec + 32)
    return first, Stage(len(system.rows), ratio, is_complex, count), last


def foresee(
    system: LinearSystem, roots: Roots, start: Start | None, path: Sequence[Point], landing: Origin | None = None
) -> float:
    """About how many seconds the route takes at the working precision, or 0 if it is surely small."""
    bits = ctx.prec
    if len(system.rows) * bits**2 < ALWAYS_SMALL:
        return 0
    found = stages(system, roots, start, path, landing)
    needed, free = max(stage.bytes(bits) for stage in found), memory.free_bytes()
    seconds = sum(stage.seconds(bits) for stage in found)
    if needed > free:
        # Below VERY_LONG_BITS the steps are longer, and their series too.
        share = math.sqrt(free / needed) * (0.9 if bits < steps.VERY_LONG_BITS else 0.7)
        raise memory.TooLarge(
            f"this needs about {_rounded(needed / 1e9)} GB of memory and {duration(seconds)}, "
            f"and {_rounded(free / 1e9)} GB is free",
            int(bits * share) - SPARE_BITS,
        )
    return seconds


def duration(seconds: float) -> str:
    unit, length = ("hours", 3600) if seconds > 7200 else ("minutes", 60) if seconds > 120 else ("seconds", 1)
    return f"{_rounded(max(2, round(seconds / length)))} {unit}"


def _rounded(number: float) -> str:
    return f"{float(f'{number:.2g}'):g}"
