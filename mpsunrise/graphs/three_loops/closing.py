"""A vacuum graph as a self-energy with one more line closed over it, through the finite part, for ordinary masses.

With P = -s, the integral over P is done in four dimensions, by one more row of the self-energy's equations. The
regulator shows only in the terms P^(-1 - r eps) of the integrand at large P. docs/proof.md has the argument.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from flint import arb, fmpq, fmpz_poly

from mpsunrise.graphs.guesses import guard
from mpsunrise.graphs.integrals import M
from mpsunrise.graphs.masses import rank
from mpsunrise.graphs.model import Model
from mpsunrise.graphs.numeric import NumericModel
from mpsunrise.graphs.starts.constants import Constants
from mpsunrise.graphs.starts.terms import start_of
from mpsunrise.graphs.three_loops.functions import Integral
from mpsunrise.ode.balls import Ball, polynomial
from mpsunrise.ode.eps import laurent
from mpsunrise.ode.eps.laurent import Laurent
from mpsunrise.ode.exact.gaussian import without_common_factor
from mpsunrise.ode.origin import Origin
from mpsunrise.ode.point import Point
from mpsunrise.ode.roots import Roots
from mpsunrise.ode.series import size
from mpsunrise.ode.series.trusted.chart import Equations
from mpsunrise.ode.series.trusted.frobenius import Expansion, Start
from mpsunrise.ode.series.trusted.sheet import Route, Sheet
from mpsunrise.ode.system import LinearSystem, Row
from mpsunrise.request import Request
from mpsunrise.text.caution import announce

S = fmpz_poly([0, 1])
INFINITY = Origin(None, Point(fmpq(0)), -1, "infinity")  # in u = 1/P
TERMS = 5  # of a series in eps, which reach from a triple pole past the finite part
VERTICES = ({0, 1, 3}, {1, 2, 4}, {0, 2, 5}, {3, 4, 5})  # of the tetrahedron, by its lines u, v, w, x, y and z


class Closed:
    """The rows of a self-energy, followed by those of integrals W from P to infinity.

    Each W begins with a power of 1/P in `leads`, and has no constant term there. So at P = 0 it is the integral over
    all P, without the powers and logarithms of its upper end.
    """

    def __init__(self, rows: Sequence[Row], integrals: Sequence[Row], leads: Sequence[int]) -> None:
        self.system, self._own, self._leads = LinearSystem([*rows, *integrals]), len(rows), leads

    @cached_property
    def _sheet(self) -> Sheet:
        return Sheet(Roots(self.system), lambda s: s > 0)

    @cached_property
    def route(self) -> Route:
        return self._sheet.route(INFINITY, Point(fmpq(0)))

    @property
    def guard_bits(self) -> int:
        return guard.for_closing(self.route, len(self.system.rows))

    def at_zero(self, constants: Sequence[Ball], inner: Start) -> list[arb]:
        """Each W. `inner` is the self-energy's start."""
        own, route = self._own, self.route
        logs = 1 + max(map(inner.logs, range(own)))
        start = Start(
            INFINITY,
            lambda i: inner.exponents(i) if i < own else [fmpq(self._leads[i - own])],
            lambda i: inner.logs(i) if i < own else logs,
            lambda i, power: inner.term(i, power) if i < own else None if power else arb(),
        )
        announce(size.foresee(self.system, self._sheet.roots, start, route.path, route.landing))
        found = self._sheet.follow(Equations(self.system, constants), start, route)
        # Each integral converges at P = 0, so its limit there is its term without u or L.
        value: Callable[[int], Ball] = found.constant_term if isinstance(found, Expansion) else found.__getitem__
        return [value(i).real for i in range(own, len(self.system.rows))]


def over_line(mass: fmpq, integrand: int) -> Row:
    """That of the integral of P / (P + mass) times an unknown."""
    K, factor = without_common_factor([mass.p - mass.q * S, -mass.q * S])
    return Row(K, {integrand: factor}, {})


def regulated(finite: arb, tails: Mapping[int, Laurent], log_mu2: arb) -> Laurent:
    """The integral in n dimensions through eps^0. `tails` has the integrand's coefficient of P^(-1 - r eps) for each r.

    The measure P^-eps, and its factor, are added here.
    """
    measure = laurent.exponential(arb.const_euler() + log_mu2, TERMS) * laurent.gamma(fmpq(2), -1, TERMS, inverse=True)
    beyond = sum((c * laurent.constant(1 / arb(r + 1), -1) for r, c in tails.items()), laurent.ZERO)
    return Laurent(0, polynomial([finite]), 1) + measure * beyond


class ClosedKite(Closed):
    """H, with its heaviest line closed over the other five."""

    def __init__(self, integral: Integral, request: Request) -> None:
        self.integrals, masses = [integral], integral.masses
        line = masses.index(max(masses, key=rank))
        (x, z), right = (vertex - {line} for vertex in VERTICES if line in vertex)
        (v,) = set(range(6)) - {line, x, z} - right
        y, u = sorted(right, key=lambda n: {x, n, v} not in VERTICES)
        five = tuple(masses[n] for n in (x, y, z, u, v))
        self._model = model = Model(replace(request, masses2=five, names=("M",), order=None, has_momentum=True))
        self._kite = M(*model.masses)
        row = over_line(masses[line] * model.scale, model.expanded.unknowns[self._kite, 0])
        super().__init__(model.system.rows, [row], [0])

    def series(self) -> dict[Integral, Laurent]:
        """The bold H through eps^0, at the working precision."""
        numeric = NumericModel(self._model)
        (finite,) = self.at_zero(numeric.constants, start_of(numeric, INFINITY))

        def massless(constants: Constants) -> Laurent:
            """Only the region of two hard loops falls as slowly as 1/P."""
            term = constants.at_infinity(INFINITY)[2].ansatz.term(self._kite, 1)
            return Laurent(0, polynomial([term[0], term[1]]), 2)

        tail = numeric.with_enough_terms(massless) * laurent.exponential(2 * numeric.log_scale, TERMS)
        return {self.integrals[0]: regulated(finite, {2: tail}, numeric.log_scale)}
