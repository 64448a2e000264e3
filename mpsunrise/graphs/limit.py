"""The values exactly on a special point, from the expansion there: which integrals diverge, and the others' limits."""

from __future__ import annotations

from flint import arb, fmpq

from ..ode.balls import Ball, TooWide
from ..ode.frobenius import Expansion
from ..ode.point import Point
from .counting import threshold_power
from .integrals import Integral
from .model import Model


class Undecided(TooWide):
    """Power counting allows a divergence, and none shows at this precision."""


def divergent_integrals(model: Model, expansion: Expansion, s: Point) -> frozenset[Integral]:
    """An integral is infinite if a growing term is proven to be there, and finite if power counting excludes all."""
    growing: dict[Integral, bool] = {}
    for integral, order in model.wanted:
        terms: dict[tuple[fmpq, int], Ball] = {}
        for name, c in model.basis.integral(integral).items():
            for power, log, value in expansion.terms(model.flat.unknowns[name, order], 0):
                if power or log:
                    terms[power, log] = terms.get((power, log), arb()) + value * c
        growing[integral] = growing.get(integral, False) or not all(value.contains(0) for value in terms.values())
    for integral, grows in growing.items():
        power = None if s.im else threshold_power(integral[0], s.re, model.n)
        if grows and (power is None or power > 0):
            raise ArithmeticError(f"{integral[0]} diverges where power counting says that it is finite")
        if not grows and power is not None and power <= 0:
            raise Undecided(f"it cannot be proven whether {integral[0][0]} is finite exactly on this threshold")
    return frozenset(integral for integral, grows in growing.items() if grows)
