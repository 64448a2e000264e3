"""What Martin and Robertson subtract from each bold function. docs/3vil.md has the formulas."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations

from flint import arb, fmpq, fmpq_poly

from mpsunrise.graphs.integrals import I
from mpsunrise.graphs.masses import as_integers, log
from mpsunrise.graphs.starts import gammas
from mpsunrise.graphs.starts.constants import Constants
from mpsunrise.graphs.three_loops.functions import Function, Integral
from mpsunrise.ode.balls import Ball
from mpsunrise.ode.eps import laurent
from mpsunrise.ode.eps.laurent import Laurent
from mpsunrise.ode.exact.gaussian import Number, ball

_NONE = fmpq(0)


def two_loop_parts(function: Function, is_closed: bool) -> dict[Integral, int]:
    """The bold I that a function is made with, each through a power of eps. A closed G comes without its `vertices`."""
    kind, masses = function.integral
    order = function.order or 0
    if kind == "I":
        return {function.integral: order}
    if kind == "G" and (order < 0 or is_closed != (function.order is None)):
        return dict.fromkeys(_vertices(masses), order + 1)
    if kind == "F" and function.is_barred and (masses[0] or not is_closed):
        return {Integral.of("I", masses[1:]): int(not masses[0])}
    return {}


def deepest_pole(integral: Integral) -> Number:
    """The coefficient of 1/eps³ in E, F or G."""
    kind, (first, *others) = integral
    if kind == "E":
        return _pairs(integral.masses) * fmpq(1, 3)
    return sum(others, _NONE) * fmpq(-1, 3) if kind == "F" else sum(others, 2 * first) * fmpq(-1, 6)


class Counterterms:
    """At the working precision. A has `terms` coefficients, and each I goes through its power in `two_loops`."""

    def __init__(self, mu2: fmpq, terms: int, two_loops: Mapping[Integral, int]) -> None:
        self._mu2, self._terms, self._two_loops = mu2, terms, two_loops
        self._gamma = gammas.tau(1, _NONE, terms + 2) * laurent.exact(fmpq_poly([-1, 1]))  # exp(gamma eps) Gamma(eps)
        self._known: dict[Integral, Laurent] = {}

    def log(self, x: Number) -> Ball:
        return log(x * (1 / self._mu2))

    def squared(self, x: Number) -> Laurent:
        """-dA/dx. For x = 0 it is that of a small mass, without the powers of its logarithm."""
        return self._gamma * laurent.exponential(-self.log(x), self._terms) if x else self._gamma

    def tadpoles(self, *masses: Number) -> Laurent:
        """The sum of their bold A."""
        return sum((self.bold(Integral("A", (x,))) for x in masses), laurent.ZERO)

    def bold(self, integral: Integral) -> Laurent:
        """A or I."""
        if not any(integral.masses):
            return laurent.ZERO
        if integral not in self._known:
            self._known[integral] = self._vacuum(integral) if integral.kind == "I" else self._tadpole(*integral.masses)
        return self._known[integral]

    def _tadpole(self, x: Number) -> Laurent:
        return (self.squared(x) * laurent.constant(ball(x))).over(fmpq_poly([-1, 1]))

    def _vacuum(self, integral: Integral) -> Laurent:
        last, (scale, masses) = max(self._two_loops[integral], 0), as_integers(integral.masses)
        unit = laurent.constant(arb(1 / scale)) * laurent.exponential(2 * arb(self._mu2 * scale).log(), last + 3)
        return Constants({}, _NONE, last).series(I(*masses)) * unit

    def of(self, integral: Integral) -> Laurent:
        """The bold function less this has no pole, and its value at eps = 0 is the renormalised function."""
        return self.vertices(integral) + self.without_vertices(integral)

    def vertices(self, integral: Integral) -> Laurent:
        """The part of G's counterterms that its two bubbles bring, and nothing for other functions."""
        vertices = _vertices(integral.masses) if integral.kind == "G" else []
        return sum(map(self.bold, vertices), laurent.ZERO) * _over_eps(1, "1")

    def without_vertices(self, integral: Integral) -> Laurent:
        kind, masses = integral
        total, A = sum(masses, _NONE), self.tadpoles
        if kind == "A":
            return _over_eps(total, "-1")
        if kind == "I":
            return A(*masses) * _over_eps(1, "1") + _over_eps(total, "-1/2", "1/2")
        if kind == "H":
            return laurent.constant(2 * arb(3).zeta(), -1)
        if kind == "E":
            terms = [A(x) * A(y) * _over_eps(1, "1") for x, y in combinations(masses, 2)]
            terms += [A(x) * _sunrise_poles(x, total - x) for x in masses]
            terms += [_over_eps(_pairs(masses), "1/3", "-2/3", "1/3")]
            terms += [_over_eps(sum((x * x for x in masses), _NONE), "-3/8", "1/6")]
        elif kind == "F":  # minus the derivative of those of E
            u, others = masses[0], A(*masses[1:])
            terms = [self.squared(u) * (others * _over_eps(1, "1") + _sunrise_poles(u, total - u))]
            terms += [others * _over_eps(1, "1/2", "-1/2"), A(u) * _over_eps(1, "-1/4")]
            terms += [_over_eps(total - u, "-1/3", "2/3", "-1/3"), _over_eps(u, "3/4", "-1/3")]
        else:
            w = masses[0]
            terms = [A(*masses[1:]) * _over_eps(1, "1/2", "-1/2"), A(w) * _over_eps(1, "0", "-1")]
            terms += [_over_eps(total - w, "-2/3", "1/2", "-1/6"), _over_eps(w, "1/3", "1/3", "-1/3")]
        return sum(terms, laurent.ZERO)


def _sunrise_poles(own: Number, others: Number) -> Laurent:
    """The overall divergence of the sunrise that the other three lines make, on the mass shell of this one."""
    return _over_eps(others, "-1/2", "1/2") + _over_eps(own, "1/4")


def _over_eps(factor: Number, *coefficients: str) -> Laurent:
    """The factor times the coefficients of 1/eps, 1/eps² and so on."""
    terms = (laurent.constant(ball(factor * fmpq(c)), -n) for n, c in enumerate(coefficients, 1))
    return sum(terms, laurent.ZERO) if factor else laurent.ZERO


def _pairs(masses: tuple[Number, ...]) -> Number:
    return sum((x * y for x, y in combinations(masses, 2)), _NONE)


def _vertices(masses: tuple[Number, ...]) -> list[Integral]:
    return [Integral.of("I", (masses[0], *pair)) for pair in (masses[1:3], masses[3:])]
