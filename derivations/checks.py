"""Exact checks of the equations that do not repeat their derivation. Each raises DerivationError if it fails.

The derivatives in s come from p . d/dp and those in the masses from squaring a line, through separate reductions.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations

from derivations.algebra import (
    LABELS,
    MASS,
    MASS_NAME,
    NOTHING,
    ONE,
    Combination,
    W,
    X,
    Y,
    Z,
    e,
    relabelled,
    require,
    s,
    single,
    substituted,
    with_masses,
)
from derivations.equations import DEGENERATE, SQUARED, Rows, d_dmass, d_ds, mass_row, reduction
from derivations.families import KITE, KITE_MOMENTA, MASTERS, masters_of, named
from derivations.identities import Family
from mpsunrise.graphs import integrals
from mpsunrise.graphs.integrals import Integral

# Every further coincidence of the masses of a degenerate kite, as values for x, y, z, u.
SPECIAL_CASES = {
    "M_mirrored": ((X, Y, Z, W), (X, Y, X, W), (0, Y, Z, W), (0, Y, 0, W)),
    "M_massless": ((X, Y, Z, W), (X, Y, 0, W)),
}


def _masses(kind: str) -> Sequence[int]:
    graph, _ = MASTERS[SQUARED.get(kind, kind)]
    return LABELS[: max(graph.family.masses)]


def _integral(kind: str) -> Integral:
    return ((kind, *_masses(kind)),)


def _symmetries(kind: str) -> list[tuple[int, ...]]:
    return [labels for labels in permutations(_masses(kind)) if relabelled(_integral(kind), labels) == _integral(kind)]


def symmetric(kind: str, rows: Rows) -> None:
    """Every permutation of the masses that leaves the integral alone leaves its equation alone."""
    for labels in _symmetries(kind):
        require(with_masses(rows(kind), labels) == rows(kind), f"the equation of {kind} is symmetric")


def homogeneous(kind: str, rows: Rows) -> None:
    """Euler's relation: s d/ds + sum of m² d/dm² gives the integral's dimension."""
    graph, powers = MASTERS[kind]
    total = sum((mass_row(kind, m).times(MASS[m]) for m in _masses(kind)), NOTHING)
    total += d_ds(single(_integral(kind)), rows).times(s)
    dimension = graph.family.loops * (2 - e) - sum(powers)
    require(total == single(_integral(kind)).times(dimension), f"the equation of {kind} is homogeneous")


def integrable(kind: str, rows: Rows) -> None:
    """The derivatives in s and in each squared mass commute. Of masses that `symmetric` exchanges, one is enough."""
    for m in sorted({min(images) for images in zip(*_symmetries(kind), strict=True)}):
        commute = d_dmass(rows(kind), m) == d_ds(mass_row(kind, m), rows)
        require(commute, f"d/ds and d/d{MASS_NAME[m]} commute on {kind}")


def dotted_sunrise_is_mass_derivative(rows: Rows) -> None:
    """The paper's F_j = -dF0/dm_j²: differentiating the equation of F0 gives the equation of F_j."""
    for labels in ((X, Y, Z), (Y, X, Z), (Z, X, Y)):
        differentiated = d_dmass(rows("S"), labels[0]).times(-ONE)
        require(differentiated == with_masses(rows("T"), labels), "the equations are compatible with F_j = -dF0/dm_j²")


def squared_line_agrees_with_its_reduction(kind: str, rows: Rows) -> None:
    """dB and V also reduce to the other masters, with denominators in the masses. That must solve their row."""
    value = reduction(kind)
    vacuum = with_masses(mass_row("I", X), (Y, Z, W)).times(-ONE)
    claimed = substituted(substituted(rows(kind), _integral(kind), value), integrals.dI(Y, Z, W), vacuum)
    require(claimed == d_ds(value, rows), f"the equation of {kind} agrees with its reduction")


def vacuum_is_consistent(row: Combination) -> None:
    """The derivatives in two masses commute, and the row is Euler's relation solved for x d/dx + y d/dy."""
    for a, b in permutations((X, Y, Z), 2):
        require(d_dmass(mass_row("I", a), b) == d_dmass(mass_row("I", b), a), "mass derivatives commute on I")
    euler = single(integrals.I(X, Y, Z)).times(1 - 2 * e) - mass_row("I", Z).times(MASS[Z])
    scaled = [e, s, MASS[X] * s, MASS[Y] * s, *MASS[Z:]]
    expected = Combination({k: c.compose(*scaled) for k, c in euler.terms.items()}, euler.denominator.compose(*scaled))
    require(not row.times(s) - expected, "the equation of I follows from Euler's relation")


def follows_from_identities(masses: tuple[int, ...], row: Combination) -> None:
    """A row of the kite holds in a fresh reduction of p . d/dp that has these masses from the start."""
    family = Family(2, KITE_MOMENTA, masses)
    integrals_named = ((powers, named(family, powers)) for powers in masters_of(family))
    first = {name: single(powers).times(ONE, c) for powers, own in integrals_named for name, c in own.terms.items()}
    claimed = sum((first[name].times(c) for name, c in row.terms.items()), NOTHING).times(ONE, row.denominator)
    rest = family.reduce(family.d_ds(KITE.top) - claimed)
    require(not rest, f"the equation of M({', '.join(MASS_NAME[m] for m in masses)}) follows from the identities")


def degenerate_kite_holds(kind: str, rows: Rows) -> None:
    for labels in SPECIAL_CASES[kind]:
        masses = tuple((0, *labels)[m] for m in DEGENERATE[kind])
        follows_from_identities(masses, with_masses(rows(kind), labels))


def verify_kind(kind: str, rows: Rows) -> None:
    """Every check above that applies to the row of this kind."""
    if kind in DEGENERATE:
        degenerate_kite_holds(kind, rows)
        return
    symmetric(kind, rows)
    if kind in SQUARED:
        squared_line_agrees_with_its_reduction(kind, rows)
        return
    homogeneous(kind, rows)
    integrable(kind, rows)
