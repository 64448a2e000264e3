"""The series that a scan has proven for earlier momenta, and that serve later ones."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from mpsunrise.graphs import below
from mpsunrise.graphs.guesses import guard
from mpsunrise.graphs.numeric import NumericModels
from mpsunrise.graphs.starts.terms import origin_of
from mpsunrise.ode import memory
from mpsunrise.ode.balls import Ball, TooWide
from mpsunrise.ode.point import ZERO, Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.series import size
from mpsunrise.ode.series.guesses import circles
from mpsunrise.ode.series.trusted.accuracy import bits_for
from mpsunrise.ode.series.trusted.atlas import KEPT, Atlas
from mpsunrise.ode.series.trusted.conformal import CutDisc
from mpsunrise.ode.series.trusted.growth import TooLong
from mpsunrise.ode.series.trusted.sheet import Route

MOST_DIGITS = 1200  # beyond this the stored discs would take gigabytes
SMALL_BYTES = 10**8


class Shared:
    """An atlas of discs, and one series in the conformal variable. Both are for the physical sheet."""

    def __init__(self, numerics: NumericModels) -> None:
        self._numerics, self._model = numerics, numerics.model
        self._wanted = bits_for(self._model.request.digits)
        self.guard = max(guard.for_scan(self._model), 0)
        self.bits = self._wanted + self.guard
        self._circle: CutDisc | None = None
        self._may_make_circle = True
        self._from_zero = Route(origin_of(self._model, "zero"), (), Point(ZERO))

    @cached_property
    def has_room(self) -> bool:
        """The discs may take up to half of the memory."""
        kept = size.Stage(KEPT * len(self._model.labels), guard.SHARED_RATIO, True).bytes(self.bits)
        return self._model.request.digits <= MOST_DIGITS and (kept < SMALL_BYTES or 2 * kept < memory.free_bytes())

    @cached_property
    def atlas(self) -> Atlas:
        with working(self.bits):
            return Atlas(self._numerics.now().equations, self._model.roots)

    def values(self, s: Point) -> Iterator[tuple[list[Ball], Route]]:
        """Enclosures of the unknowns at s, the cheapest first, each with the route that led to its series."""
        yield from self._in_circle(s)
        yield from self.atlas.values(s)
        if self._may_make_circle and below.applies(self._model, s) and (rims := circles.rims(self._model.edge, s)):
            self._may_make_circle, self._circle = False, self._circle_through(rims)
            yield from self._in_circle(s)

    def _in_circle(self, s: Point) -> list[tuple[list[Ball], Route]]:
        values = self._circle and self._circle.at(s)
        return [(values, self._from_zero)] if values else []

    def _circle_through(self, rims: list[Point]) -> CutDisc | None:
        """For the first of these points that one reaches. No step goes on from it, so it needs no bits in hand."""
        for rim in rims:
            with suppress(TooLong, TooWide), working(self._wanted + max(guard.for_circle(self._model), 0)):
                return below.reach(self._numerics, rim, circles.SCAN_COST).disc
        return None
