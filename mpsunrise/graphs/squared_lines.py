"""V and dB at one momentum from the other masters, which spares their rows where the reduction is regular.

The weights are taken at that momentum. That serves on a threshold too, where those masters are finite: with
ordinary masses, in four dimensions and on the physical sheet, they diverge only where a reduction divides by zero.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from flint import fmpq, fmpz_poly

from mpsunrise.graphs.conventions import Quantity
from mpsunrise.graphs.counting import has_massless_dot, poles
from mpsunrise.graphs.generated.bubble import reduced_dB
from mpsunrise.graphs.generated.four_lines import Row, reduced_V
from mpsunrise.graphs.integrals import Integral, is_scaleless
from mpsunrise.ode.exact.gaussian import Number
from mpsunrise.ode.point import Point

Term = tuple[Number, Integral, int]  # a weight, an integral, and a power of eps

SMALLEST_DIVISOR = fmpq(1, 2**50)  # below it, the bits that cancel cost more than the rows
# With the degree of the divisor in the squared masses.
_REDUCTIONS: dict[str, tuple[Callable[..., Row], int]] = {"dB": (reduced_dB, 2), "V": (reduced_V, 5)}
_FOUR = fmpq(4)


def without_squared_lines(quantities: Sequence[Quantity], s: Point) -> tuple[list[Quantity], list[Number]]:
    """The same numbers at s, which is scaled and not zero, and each divisor over its usual size."""
    sums: dict[Integral, list[Term]] = {}
    divisors = []
    for integral in {integral for quantity in quantities for _, integral, _ in quantity.terms}:
        kind, *masses = integral[0]
        if kind in _REDUCTIONS and len(integral) == 1 and not has_massless_dot(integral[0]):
            reduction, degree = _REDUCTIONS[kind]
            K, pole, terms = reduction(*masses)
            divisor = _value(K, s)
            relative = divisor / max(abs(s.re), abs(s.im), *map(fmpq, masses)) ** degree
            if Point.of(relative).norm() > SMALLEST_DIVISOR**2:
                found = ((_value(p, s) / divisor, other, k) for other, c in terms for k, p in enumerate(c, -pole))
                sums[integral] = [term for term in found if term[0] and not is_scaleless(term[1])]
                divisors.append(relative)
    return [_substituted(quantity, sums) for quantity in quantities], divisors


def _substituted(quantity: Quantity, sums: dict[Integral, list[Term]]) -> Quantity:
    if not any(integral in sums for _, integral, _ in quantity.terms):
        return quantity
    terms: list[Term] = []
    for weight, integral, order in quantity.terms:
        if integral not in sums:
            terms.append((weight, integral, order))
        elif order >= -poles(integral, _FOUR):  # a deeper pole stays exactly zero
            terms += [(weight * c, other, order - k) for c, other, k in sums[integral]]
    return replace(quantity, terms=tuple(terms))


def _value(p: fmpz_poly, s: Point) -> Number:
    at, total = s.number(), fmpq(0)
    for c in reversed(p.coeffs()):
        total = total * at + c
    return total
