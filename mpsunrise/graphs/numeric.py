"""A model at the working precision: its constants, and the map from its unknowns to the named values."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeVar

from flint import arb, ctx

from mpsunrise.graphs import counting, poles
from mpsunrise.graphs.bubble import Bubble, ComplexBubble, closed_bubble
from mpsunrise.graphs.conventions import Quantity, loop_factor
from mpsunrise.graphs.integrals import B, Integral, is_constant
from mpsunrise.graphs.masses import log, root
from mpsunrise.graphs.model import Model
from mpsunrise.graphs.starts.constants import Constants
from mpsunrise.ode.balls import Ball, Poly, polynomial
from mpsunrise.ode.eps.laurent import TooShort
from mpsunrise.ode.exact.gaussian import ball
from mpsunrise.ode.point import Point
from mpsunrise.ode.series.trusted.chart import Equations

Found = TypeVar("Found")

KEPT_PRECISIONS = 4


@dataclass(frozen=True)
class Recipe:
    """A named value as sum of weight * unknown, plus a polynomial in s, plus a multiple of a bubble."""

    weights: list[tuple[Integral, int, Ball]]  # an integral, its index as an unknown, and the weight
    known: Poly
    bubble: tuple[Ball, Bubble | ComplexBubble] | None
    thresholds: list[counting.Threshold]  # below all of them the value is real
    is_finite_at_zero_only: bool


class NumericModel:
    """A model at the working precision."""

    def __init__(self, model: Model) -> None:
        self.model = model
        orders = [k for name, k, _ in model.expanded.constants if name[0][0] in ("I", "dI")]
        self.series = Constants(model.eps_rows, model.e0, max([model.order, *orders]))
        self._known: dict[tuple[Integral, int, int], Ball] = {}
        self._plain: list[tuple[object, Recipe]] = []  # no mapping: rationals are slow to hash
        self._factors: dict[int, list[arb]] = {}

    def with_enough_terms(self, read: Callable[[Constants], Found]) -> Found:
        """Read from the series in eps, making them longer while divisions by eps leave them too short."""
        while True:
            try:
                return read(self.series)
            except TooShort:
                self.series = Constants(self.model.eps_rows, self.model.e0, max(self.series.last, 0) + 2)

    def known(self, integral: Integral, order: int, power: int) -> Ball:
        key = integral, order, power
        if key not in self._known:
            if is_constant(integral):
                self._known[key] = self.with_enough_terms(lambda constants: constants.series(integral)[order])
            else:
                self._known[key] = poles.coefficient(*key)
        return self._known[key]

    @cached_property
    def constants(self) -> list[arb]:
        """The constants of the model's system."""
        model = self.model
        return [
            sum(self.known(integral, order, power) * ball(c) for integral, c in model.basis.unknown(name).items())
            if model.basis.mixtures
            else self.known(name, order, power)
            for name, order, power in model.expanded.constants
        ]

    @cached_property
    def equations(self) -> Equations:
        return Equations(self.model.system, self.constants)

    @cached_property
    def log_scale(self) -> arb:
        model, mu2 = self.model, self.model.request.mu2
        return (
            2 * sum((abs(root(x)) for x in model.masses), arb()).log() if mu2 is None else arb(mu2 * model.scale).log()
        )

    def _factor(self, loops: int) -> list[arb]:
        if loops not in self._factors:
            terms = self.model.order + 3
            one = loop_factor(self.model.request.convention, self.log_scale, terms)
            both = one * one if loops == 2 else one
            self._factors[loops] = [both[k] for k in range(terms)]
        return self._factors[loops]

    def _plain_recipe(self, quantity: Quantity) -> Recipe:
        """That of its terms alone."""
        model = self.model
        unit = arb(model.scale) ** -quantity.dimension if quantity.dimension else arb(1)
        multiples: dict[tuple[Integral, int], Ball] = defaultdict(arb)
        for weight, integral, order in quantity.terms:
            factor, scaled = self._factor(counting.loops(integral)), ball(weight) * unit
            for k in range(model.lowest(integral), order + 1):
                multiples[integral, k] += factor[order - k] * scaled
        weights, known, varying, bubble = [], [arb(), arb()], [], None
        for (integral, k), multiple in multiples.items():
            if model.is_closed(integral, k):
                bubble = multiple, closed_bubble(*integral[0][1:])
            for power in range(model.known(integral, k) or 0):
                known[power] += multiple * self.known(integral, k, power)
            for constant, unknown in model.products(integral, k):
                product = multiple * self.known(*constant, 0) if constant else multiple
                if unknown is None:
                    known[0] += product
                    continue
                varying.append(unknown[0])
                for name, c in model.basis.integral(unknown[0]).items():
                    weights.append((unknown[0], model.expanded.unknowns[name, unknown[1]], product * ball(c)))
        return Recipe(weights, polynomial(known), bubble, model.thresholds(varying), False)

    def _recipe(self, quantity: Quantity) -> Recipe:
        model, key = self.model, (quantity.terms, quantity.dimension)  # T and Tbar have the same
        plain = next((recipe for other, recipe in self._plain if other == key), None)
        if plain is None:
            self._plain.append((key, plain := self._plain_recipe(quantity)))
        weights, known, bubble, thresholds = plain.weights, plain.known, plain.bubble, plain.thresholds
        if quantity.bubble and quantity.bubble[0] != (model.request.mu2 or 0) * model.scale:
            x, y, z = quantity.bubble
            multiple = log(x) - self.log_scale
            known = known + polynomial([multiple * self.log_scale])
            if model.has_closed_bubbles:
                bubble = multiple, Bubble(y, z)
            else:
                weights = [*weights, (B(y, z), model.expanded.unknowns[B(y, z), 0], multiple)]
                thresholds = thresholds + model.thresholds([B(y, z)])
        return Recipe(weights, known, bubble, thresholds, quantity.infinite == "except at zero")

    @cached_property
    def recipes(self) -> dict[str, Recipe | None]:
        return {q.name: None if q.infinite == "everywhere" else self._recipe(q) for q in self.model.quantities}

    def named(self, s: Point, values: Sequence[Ball]) -> dict[str, Ball | None]:
        """The result's values that are not derived, from the unknowns at s, which is scaled. None is infinity."""
        at, names = s.ball(), self.model.names
        found: dict[str, Ball | None] = {}
        is_real = not s.im and self.model.is_ordinary
        passed = {id(t) for t in self.model.every_threshold if is_real and t.side(s.re) > 0}
        for name, recipe in self.recipes.items():
            if name not in names:
                continue
            if recipe is None or (recipe.is_finite_at_zero_only and s):
                found[name] = None
                continue
            total = recipe.known(at)
            for _, index, weight in recipe.weights:
                total += weight * values[index]
            if is_real and passed.isdisjoint(map(id, recipe.thresholds)):
                total = total.real
            if recipe.bubble:
                bubble = recipe.bubble[1].at(s)
                total = None if bubble is None else total + recipe.bubble[0] * bubble
            found[name] = total
        return found


class NumericModels:
    """A model at the few precisions that were used last."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._at_precision = lru_cache(KEPT_PRECISIONS)(lambda bits: NumericModel(model))

    def now(self) -> NumericModel:
        return self._at_precision(ctx.prec)
