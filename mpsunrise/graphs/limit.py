"""The values exactly on a special point, from the expansion there: which are infinite, and the others' limits."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

from flint import arb, fmpq

from mpsunrise.graphs.counting import cuts, signed_square, threshold_power
from mpsunrise.graphs.integrals import Factor, Integral, is_constant
from mpsunrise.graphs.masses import bit_length
from mpsunrise.graphs.model import Model
from mpsunrise.graphs.numeric import NumericModel, Recipe
from mpsunrise.graphs.special_points import location
from mpsunrise.ode.balls import Ball
from mpsunrise.ode.eps.general import GeneralSolution
from mpsunrise.ode.eps.local import Local
from mpsunrise.ode.eps.orders import EpsRow
from mpsunrise.ode.exact.exponents import Exponent
from mpsunrise.ode.origin import Irregular, Origin
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.roots import PLAN_BITS
from mpsunrise.ode.series.trusted.accuracy import bits_for
from mpsunrise.ode.series.trusted.frobenius import Expansion, Terms
from mpsunrise.ode.series.trusted.limit import Limit, limit_of


class SpecialPoint:
    """What is known exactly of a model's integrals at one special point, whatever the precision."""

    def __init__(self, model: Model, s: Point) -> None:
        self.model, self.s, self.is_on_second_sheet = model, s, model.descends_to(s)
        names = [*model.eps_rows, *(name for row in model.eps_rows.values() for name in row.terms)]
        self._index = {name: n for n, name in enumerate(dict.fromkeys(names))}

    def is_analytic(self, integral: Integral) -> bool:
        """On the physical sheet a self-energy is singular at the thresholds of its cuts only."""
        if self.is_on_second_sheet:
            return all(map(self._is_inside_threshold, integral))
        return bool(self.s.im) or all(signed_square(cut) != self.s.re for factor in integral for cut in cuts(factor))

    def _is_inside_threshold(self, factor: Factor) -> bool:
        """A bubble or sunrise is analytic where |s| is below the modulus of its threshold, and so is the way down."""
        kind, *masses = factor
        if kind not in ("B", "dB", "S", "T"):
            return is_constant((factor,))
        with working(2 * max(map(bit_length, masses)) + PLAN_BITS):
            return bool(abs(self.s.ball()) < abs(location(masses, [1] * len(masses))))

    @cached_property
    def _general(self) -> GeneralSolution | None:
        index = self._index
        rows = {
            index[name]: EpsRow(row.K, {index[other]: polys for other, polys in row.terms.items()})
            for name, row in self.model.eps_rows.items()
        }
        analytic = [index[name] for name in self.model.eps_rows if self.is_analytic(name)]
        try:
            return GeneralSolution(Local(rows, Origin.at(self.s, -1), "s"), analytic)
        except Irregular:  # for general eps the poles are not simple in this basis, so nothing is proven
            return None

    def may_have(self, integral: Integral, power: Exponent, log: int) -> bool:
        if self.is_analytic(integral):
            return False
        return self._general is None or self._general.may_have(self._index[integral], power, log)

    def is_finite_by_counting(self, numeric: NumericModel, name: str) -> bool:
        recipe = numeric.recipes[name]
        assert recipe is not None
        powers = [threshold_power(integral[0], self.s.re, self.model.n) for integral, _, _ in recipe.weights]
        return not self.is_on_second_sheet and all(power is None or power > 0 for power in powers)

    def is_retest_likely(self) -> bool:
        """Whether the equations allow a pole or a logarithm in an integral that counting calls finite."""
        model, growing = self.model, ((fmpq(-1), 0), (fmpq(0), 1))
        powers = {name: threshold_power(name[0], self.s.re, model.n) for name, _ in model.wanted}
        counted = (name for name, power in powers.items() if power is not None and power > 0)
        return any(self.may_have(name, *term) for name in counted for term in growing)

    def not_yet_retested(self, limit: Limit) -> Terms:
        """Of the terms that counting excludes, those that are not yet seen to lie far below the value's last digit."""
        assert limit.value is not None
        bits = bits_for(self.model.request.digits) + self.model.input_bits(self.s)
        small, unit = limit.value.abs_lower() * arb((1, -bits)), arb(abs(self.s.re) or 1)
        return {key: c for key, c in limit.unproven.items() if not abs(c) * unit ** key[0] < small}

    def limits(self, numeric: NumericModel, expansion: Expansion) -> dict[str, Limit]:
        """Of the values that `NumericModel.named` gives."""
        terms = [expansion.first_terms(i) for i in range(len(self.model.labels))]
        values = numeric.named(self.s, [expansion.constant_term(i) for i in range(len(terms))])
        return {name: self._limit(numeric.recipes[name], terms, value) for name, value in values.items()}

    def _limit(self, recipe: Recipe | None, terms: list[Terms], value: Ball | None) -> Limit:
        if recipe is None or value is None:
            return Limit(None)
        total: Terms = defaultdict(arb)
        for _, index, weight in recipe.weights:
            for key, coefficient in terms[index].items():
                total[key] += weight * coefficient
        integrals = {integral for integral, _, _ in recipe.weights}
        found = limit_of(total, lambda power, log: any(self.may_have(name, power, log) for name in integrals))
        if found.oscillates:
            raise ArithmeticError("a self-energy has an imaginary exponent")
        return found if found.value is None else Limit(value, found.unproven)
