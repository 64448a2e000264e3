"""The differential equations of the master integrals, in s and in the squared masses, for general n."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from derivations.algebra import (
    MASS,
    MASS_NAME,
    NOTHING,
    ONE,
    Combination,
    W,
    X,
    Y,
    Z,
    combination,
    e,
    require,
    s,
    single,
    with_masses,
)
from derivations.families import KITE, KITE_MOMENTA, MASTERS, reduced
from derivations.identities import Family
from mpsunrise.graphs import integrals
from mpsunrise.graphs.integrals import Factor, product
from mpsunrise.reduction.elimination import solved

Rows = Callable[[str], Combination]
"""d/ds of each kind of integral, at the masses x, y, z, ... in order."""

# The kite's own equation reads 0 = 0 for these masses, and for their mirror images.
DEGENERATE = {"M_mirrored": (X, X, Z, Z, 0), "M_massless": (0, 0, Z, W, 0)}

# Kinds that are defined as -d/dy of another.
SQUARED = {"dB": "B", "V": "U"}


@cache
def row(kind: str) -> Combination:
    """d/ds of an integral of this kind."""
    if kind in SQUARED:
        return derivative(row(SQUARED[kind]), "y", _by_definition).times(-ONE)
    if kind in DEGENERATE:
        return d_ds(degenerate_kite(kind))
    graph, powers = MASTERS[kind]
    return reduced(graph, graph.family.d_ds(powers))


@cache
def mass_row(kind: str, mass: int) -> Combination:
    """The derivative of an integral of this kind by one of its squared masses, in terms of the same masters."""
    if kind == "tau":
        return combination([(integrals.tau(X), -e)], MASS[X])
    graph, powers = MASTERS[kind]
    return reduced(graph, graph.family.d_dmass(powers, mass))


def reduction(kind: str) -> Combination:
    """A kind with a squared line in terms of the other masters, with polynomials in the masses below."""
    return mass_row(SQUARED[kind], Y).times(-ONE)


def derivative(value: Combination, variable: str, of_factor: Callable[[Factor], Combination]) -> Combination:
    """Leibniz' rule, given the derivative of each factor."""
    total = combination((key, c.derivative(variable)) for key, c in value.terms.items())
    for key, c in value.terms.items():
        for i, factor in enumerate(key):
            inner, rest = of_factor(factor), key[:i] + key[i + 1 :]
            total += combination([(product(k, rest), c * d) for k, d in inner.terms.items()], inner.denominator)
    return (total - value.times(value.denominator.derivative(variable))).times(ONE, value.denominator)


def d_ds(value: Combination, rows: Rows = row) -> Combination:
    def of_factor(factor: Factor) -> Combination:
        return NOTHING if integrals.is_constant((factor,)) else with_masses(rows(factor[0]), factor[1:])

    return derivative(value, "s", of_factor)


def d_dmass(value: Combination, mass: int) -> Combination:
    def of_factor(factor: Factor) -> Combination:
        kind, *masses = factor
        return sum((with_masses(mass_row(kind, i), masses) for i, m in enumerate(masses, 1) if m == mass), NOTHING)

    return derivative(value, MASS_NAME[mass], of_factor)


def _by_definition(factor: Factor) -> Combination:
    """d/dy with the squared line kept, since reducing it would divide by polynomials in the masses alone."""
    if Y not in factor[1:]:
        return NOTHING
    if factor[0] == "tau":
        return with_masses(mass_row("tau", X), [Y])
    squared = {
        integrals.B(X, Y): integrals.dB(X, Y),
        integrals.U(X, Y, Z, W): integrals.V(X, Y, Z, W),
        integrals.I(Y, Z, W): integrals.dI(Y, Z, W),
    }
    return single(squared[factor,]).times(-ONE)


@cache
def degenerate_kite(kind: str) -> Combination:
    """The kite in terms of its subgraphs, where its six lowest identities are enough to remove a line.

    The subgraphs are reduced with general masses, which are specialised afterwards. That keeps the general masters,
    and with them the validity of the result for further equal or zero masses.
    """
    masses = DEGENERATE[kind]
    identities = Family(2, KITE_MOMENTA, masses).identities(KITE.top)
    rules = solved([dict(row.terms) for row in identities], [KITE.top], lambda powers: min(powers) <= 0)
    require(rules, f"{kind} reduces to its subgraphs")
    lower = rules[KITE.top]
    parts = (with_masses(reduced(KITE, single(powers)), masses).times(c) for powers, c in lower.terms.items())
    return sum(parts, NOTHING).times(ONE, lower.denominator)


@cache
def vacuum_row() -> Combination:
    """d/dt I(x t, y t, z), with s standing for t, and with x t and y t inside every integral too."""
    euler = mass_row("I", X).times(MASS[X]) + mass_row("I", Y).times(MASS[Y])
    scaled = [e, s, MASS[X] * s, MASS[Y] * s, *MASS[Z:]]
    terms = [(key, c.compose(*scaled)) for key, c in euler.terms.items()]
    return combination(terms, s * euler.denominator.compose(*scaled))
