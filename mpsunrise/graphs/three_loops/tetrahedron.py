"""The bold E, F, G and H, regulated by the dimension, as integrals of the tetrahedron's family."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import NamedTuple

from flint import arb, fmpq

from mpsunrise.families.graph import Graph, Line
from mpsunrise.families.methods import wanted_of
from mpsunrise.graphs.three_loops.functions import Integral, place
from mpsunrise.ode.eps import laurent
from mpsunrise.ode.eps.laurent import Laurent
from mpsunrise.ode.exact.gaussian import Number

MOMENTA = ((1, 0, 0), (0, 1, 0), (0, 0, 1), (1, -1, 0), (0, 1, -1), (-1, 0, 1))  # of u, v, w, x, y and z


class Choice(NamedTuple):
    order: int  # the last in eps
    mu2: fmpq
    weights: Sequence[int]  # of the auxiliary mass, which the lines take in turn


class Tetrahedron:
    """Some integrals with one system in the auxiliary mass."""

    def __init__(self, powers: Mapping[Integral, Sequence[int]], masses: Sequence[Number], choice: Choice) -> None:
        self.integrals, (self._order, self._mu2, weights) = list(powers), choice
        every = [Line(tuple(map(fmpq, q)), x, fmpq(w)) for q, x, w in zip(MOMENTA, masses, cycle(weights))]
        used = [i for i in range(len(every)) if any(own[i] for own in powers.values())]
        graph = Graph(3, (), tuple(every[i] for i in used), fmpq(4))
        sums = (((graph.padded([own[i] for i in used]), fmpq(1)),) for own in powers.values())
        self.flow = wanted_of(graph, tuple(sums)).flow

    @property
    def guard_bits(self) -> int:
        return self.flow.guard_bits(self._order)

    def series(self) -> dict[Integral, Laurent]:
        """At the working precision."""
        rate = 3 * (arb.const_euler() + arb(self._mu2).log())
        limits = zip(self.integrals, self.flow.by_series(self._order), strict=True)
        return {key: found * laurent.exponential(rate, max(found.end - found.first, 1)) for key, found in limits}


def tetrahedra(integrals: Iterable[Integral], masses: tuple[Number, ...], choice: Choice) -> list[Tetrahedron]:
    """One for the subgraphs of that with `masses`, and more for names whose letters make another."""
    groups: dict[tuple[Number, ...], dict[Integral, Sequence[int]]] = {}
    for integral in integrals:
        placed = place(integral, masses)
        groups.setdefault(placed.masses, {})[integral] = placed.powers
    return [Tetrahedron(powers, own, choice) for own, powers in groups.items()]
