"""A model's values by the method `series`, at one momentum or, sharing the steps, at many."""

from __future__ import annotations

from flint import ctx, fmpq

from ..errors import PrecisionError
from ..ode import halfplane
from ..ode.accuracy import bits_for, is_narrow, refine
from ..ode.atlas import Atlas
from ..ode.balls import Ball
from ..ode.point import Point
from ..ode.precision import working
from ..ode.series import inside
from ..value import Value
from .journey import Journey, journey, zero_bits
from .limit import Undecided, divergent_integrals
from .model import Model, Numbers
from .starts import start_of

SHARED_GUARD_BITS = 24  # a scan goes on from stored values, and each step costs some bits
SHARED_RATIO = 0.6  # a scan makes its expansions this part of their disc of convergence, for the points to come


class SeriesSolver:
    def __init__(self, model: Model) -> None:
        self.model = model
        self._wanted = bits_for(model.request.digits)
        self._guard = 24 + 4 * len({order for _, order in model.labels}) + len(model.labels) // 3
        self._numbers: dict[int, Numbers] = {}
        self._atlas: Atlas[Journey] | None = None
        self._calls = 0

    def at(self, s: Point) -> tuple[dict[str, Value], Journey]:
        """The values at s, which is scaled, and the way there."""
        self._calls += 1
        shares = self._calls > 1 and not self.model.request.via and bool(self.model.labels)
        guard = self._guard + SHARED_GUARD_BITS * shares
        found = self._from_atlas(s, self._wanted + guard) if shares else None
        if found is None:
            with working(self._wanted + guard):
                way = journey(self.model, s)
            balls = refine(
                lambda: self._compute(s, way, shares), self.model.request.digits, guard, zero_bits(self.model, s)
            )
            found = balls, way
        return {name: Value.divergent() if b is None else Value.from_ball(b) for name, b in found[0].items()}, found[1]

    def _numbers_now(self) -> Numbers:
        if ctx.prec not in self._numbers:
            if len(self._numbers) > 3:
                self._numbers.popitem()
            self._numbers[ctx.prec] = Numbers(self.model)
        return self._numbers[ctx.prec]

    def _from_atlas(self, s: Point, bits: int) -> tuple[dict[str, Ball | None], Journey] | None:
        with working(bits):
            numbers = self._numbers_now()
            if self._atlas is None:
                self._atlas = Atlas(numbers.equations, self.model.roots)
            for values, way in self._atlas.values(s):
                named = numbers.named(s, values)
                if is_narrow(named.values(), self._wanted):
                    return named, way.onwards(s)
        return None

    def _compute(self, s: Point, way: Journey, shares: bool) -> dict[str, Ball | None]:
        model, numbers, route = self.model, self._numbers_now(), way.route
        if not model.labels:
            return numbers.named(s, [])
        start = start_of(numbers, way.start, way.origin)
        if not route.path:
            return numbers.named(s, [start.term(i, fmpq(0)) for i in range(len(model.labels))])
        equations, atlas = numbers.equations, self._atlas if shares else None
        expansion, values = halfplane.follow(equations, model.roots, start, route, SHARED_RATIO if shares else None)
        if atlas:
            atlas.add_disc(expansion, route.leaving, way)
        if route.landing is None:
            if atlas:
                atlas.add_point(s, values, way)
            return numbers.named(s, values)
        expansion = halfplane.land(equations, model.roots, route, values)
        if route.landing.centre != s:
            if atlas:
                atlas.add_disc(expansion, route.arriving, way)
            return numbers.named(s, inside(expansion, s))
        try:
            divergent = divergent_integrals(model, expansion, s)
        except Undecided as error:
            if ctx.prec > 3 * (self._wanted + self._guard) + zero_bits(model, s):
                raise PrecisionError(f"{error}; ask for a point beside it, or for a higher order") from None
            raise
        return numbers.named(s, [expansion.constant_term(i) for i in range(len(model.labels))], divergent)
