"""A request as mathematics: one exact system, and the cut of its solution."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property, partial

from flint import acb, fmpq

from mpsunrise.graphs import counting, poles
from mpsunrise.graphs.assembly import balanced, eps_rows_of
from mpsunrise.graphs.bubble import has_closed_form
from mpsunrise.graphs.integrals import B, Integral, is_constant
from mpsunrise.graphs.masses import are_ordinary, as_integers, bit_length
from mpsunrise.graphs.selection import select
from mpsunrise.graphs.special_points import SIGNS, location, locations, quartic
from mpsunrise.graphs.squared_lines import without_squared_lines
from mpsunrise.ode.balls import magnitude, on_grid
from mpsunrise.ode.eps.orders import Product, expand_in_eps
from mpsunrise.ode.exact.gaussian import IntegerPoly, Number
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.roots import PLAN_BITS, Roots
from mpsunrise.ode.series.trusted.descent import SecondSheet
from mpsunrise.ode.series.trusted.sheet import Sheet
from mpsunrise.request import Request


class Model:
    """All that is exact. Squared masses and s are multiplied by `scale`, which makes the masses coprime integers."""

    def __init__(self, request: Request, only_at: Point | None = None) -> None:
        """A model that serves one momentum only may need fewer rows."""
        self.request, self.n = request, request.dimension
        self.e0 = 2 - self.n / 2
        self.scale, self.masses = as_integers(request.masses2)
        self.is_ordinary = are_ordinary(self.masses)
        mu2 = None if request.mu2 is None else request.mu2 * self.scale
        self.names, self.quantities, self.derived = select(request, self.masses, mu2)
        self.divisors: list[Number] = []  # of the reductions, each over its usual size
        if only_at and self._is_plain and self.is_ordinary and not self.derived:
            self.quantities, self.divisors = without_squared_lines(self.quantities, only_at * self.scale)
        # The last order in eps at two loops. One loop, with one pole less, may go one further.
        terms = [term for quantity in self.quantities for term in quantity.terms]
        self.order = max([0, *(k + counting.loops(integral) - 2 for _, integral, k in terms)])
        self.has_closed_bubbles = self.is_ordinary and request.sheet == "physical" and not self.derived  # in Tbar
        self._closed = self._closed_bubbles([(integral, k) for _, integral, k in terms])
        self.lowest = cache(partial(_lowest, self.n))
        self.known = cache(partial(_known, self.e0))
        self._products: dict[tuple[Integral, int], list[Product[Integral]]] = {}
        self.wanted = self._wanted()
        self.eps_rows = eps_rows_of((integral for integral, _ in self.wanted), self.e0)
        self.basis = balanced(self.eps_rows)
        unknowns = [(name, k) for integral, k in self.wanted for name in self.basis.integral(integral)]
        self.expanded = expand_in_eps(self.basis.eps_rows, unknowns, self.lowest, self.known, self.composed)
        self.labels = list(self.expanded.unknowns)
        self.system = self.expanded.system
        self.roots = Roots(self.system, self._sunrise_points, each_concerns_few_rows=len(self.masses) > 3)
        self._thresholds: dict[tuple[int, ...], counting.Threshold] = {}

    @property
    def _is_plain(self) -> bool:
        """Whether the series method is asked for about four dimensions, on the physical sheet and by no given route."""
        request = self.request
        is_usual = (request.start, request.method, request.sheet) == ("auto", "series", "physical")
        return is_usual and not (self.e0 or request.via)

    def _closed_bubbles(self, terms: Sequence[tuple[Integral, int]]) -> set[tuple[Integral, int]]:
        """The finite parts of bubbles, if their closed form spares every equation."""
        if not self._is_plain or self.derived:
            return set()
        varying = {(integral, k) for integral, k in terms if not is_constant(integral)}
        are_closed = (
            k <= 0 and name[0][0] == "B" and not name[1:] and has_closed_form(*name[0][1:]) for name, k in varying
        )
        return varying if all(are_closed) else set()

    def is_closed(self, integral: Integral, order: int) -> bool:
        return not order and (integral, order) in self._closed

    def _wanted(self) -> list[tuple[Integral, int]]:
        """The Laurent coefficients that the quantities are made of, and that need an equation."""
        wanted: list[tuple[Integral, int]] = []
        for integral, last in dict.fromkeys(term[1:] for quantity in self.quantities for term in quantity.terms):
            for order in range(self.lowest(integral), last + 1):
                wanted += [unknown for _, unknown in self.products(integral, order) if unknown]
        if not self.has_closed_bubbles:
            wanted += [(B(*quantity.bubble[1:]), 0) for quantity in self.quantities if quantity.bubble]
        return list(dict.fromkeys(wanted))

    def products(self, integral: Integral, order: int) -> list[Product[Integral]]:
        """A coefficient in terms of those that have a row. Empty if it is `known` or closed."""
        key = integral, order
        if key not in self._products:
            needs_none = self.known(*key) is not None or self.is_closed(*key)
            self._products[key] = [] if needs_none else self.composed(*key) or [(None, key)]
        return self._products[key]

    def _sunrise_points(self, factor: IntegerPoly) -> list[acb] | None:
        for kind, *masses in (integral[0] for integral in self.eps_rows):
            if kind == "S" and factor == quartic(*masses):
                return list(map(acb, locations(masses, SIGNS.values())))
        return None

    def composed(self, integral: Integral, order: int) -> list[Product[Integral]] | None:
        """A coefficient as a sum of products with a bubble's, which spares it a row of its own. Else None."""
        if len(integral) == 2 and integral[1][0] == "tau" and self.request.method == "series":
            bubble, tadpole = integral[:1], integral[1:]
            return [
                ((tadpole, order - k), None if self.known(bubble, k) else (bubble, k))  # the known pole of B is 1
                for k in range(self.lowest(bubble), order - self.lowest(tadpole) + 1)
            ]
        return None if self.e0 else poles.from_bubbles(integral, order)

    def thresholds(self, integrals: Sequence[Integral]) -> list[counting.Threshold]:
        """None unless the masses are ordinary."""
        if not (self.is_ordinary and integrals):
            return []
        cuts = {tuple(sorted(cut)) for integral in integrals for factor in integral for cut in counting.cuts(factor)}
        for cut in cuts - self._thresholds.keys():
            self._thresholds[cut] = counting.Threshold(cut)
        return [self._thresholds[cut] for cut in cuts]

    @cached_property
    def every_threshold(self) -> list[counting.Threshold]:
        return self.thresholds(list(self.eps_rows))

    @cached_property
    def sheet(self) -> Sheet:
        """The physical sheet: cut from the lowest threshold up, or for other masses the upper half plane."""
        if not self.is_ordinary:
            return Sheet(self.roots, lambda s: True)
        thresholds = self.every_threshold
        return Sheet(self.roots, lambda s: any(threshold.side(s) > 0 for threshold in thresholds), self._real_at)

    def _real_at(self, s: fmpq) -> set[int]:
        """The unknowns whose integrals have all their thresholds above s. The masses must be ordinary."""
        parts = (self.thresholds(list(self.basis.unknown(name))) for name, _ in self.labels)
        return {i for i, thresholds in enumerate(parts) if all(threshold.side(s) < 0 for threshold in thresholds)}

    @cached_property
    def edge(self) -> fmpq:
        """A short number up to which the cut does not reach. The masses must be ordinary, and some row must vary."""
        with working(PLAN_BITS):
            lowest = min(
                location(threshold.cut, [1] * len(threshold.cut)).lower() for threshold in self.every_threshold
            )
            return -on_grid(-lowest, magnitude(lowest) - 10) if lowest > 0 else fmpq(0)

    def input_bits(self, s: Point) -> int:
        """The length of the inputs, and so about how finely they can be tuned."""
        inputs = [s.re, s.im, self.scale, self.request.mu2 or self.scale, self.n]
        return int(sum(x.height_bits() for x in inputs) + max(map(bit_length, self.masses)))

    def descends_to(self, s: Point) -> bool:
        """Whether s lies on the second sheet, where that is not the physical one."""
        return bool(self.request.sheet == "second" and s.im < 0 and self.sheet.is_cut(s.re))

    def sheet_of(self, s: Point) -> Sheet:
        return self._second_sheet if self.descends_to(s) else self.sheet

    @cached_property
    def _second_sheet(self) -> Sheet:
        return SecondSheet(self.roots, self.sheet.is_cut)

    @cached_property
    def is_one_sunrise(self) -> bool:
        """Whether every row is that of the sunrise with the three masses. They must be ordinary."""
        own = sorted(self.masses)
        return all(name[0][0] in ("S", "T") and sorted(name[0][1:]) == own for name in self.eps_rows)


def _lowest(n: fmpq, integral: Integral) -> int:
    return -counting.poles(integral, n)


def _known(e0: fmpq, integral: Integral, order: int) -> int | None:
    """The number of powers of s in a coefficient that needs no equation, else None."""
    return 1 if is_constant(integral) else None if e0 else poles.length(integral, order)
