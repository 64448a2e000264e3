"""E, F and G as integrals over P = -s of the product of two bubbles, closed as in closing.py.

Each bubble B is taken less its pole, as b = B - 1/eps, so that the integrand is finite in four dimensions.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import product

from flint import arb, fmpq, fmpq_poly, fmpz_poly

from mpsunrise.graphs.equations import equation
from mpsunrise.graphs.integrals import B, tau
from mpsunrise.graphs.masses import as_integers
from mpsunrise.graphs.starts import gammas
from mpsunrise.graphs.three_loops.closing import INFINITY, TERMS, Closed, S, over_line, regulated
from mpsunrise.graphs.three_loops.counterterms import Counterterms
from mpsunrise.graphs.three_loops.functions import Integral
from mpsunrise.ode.eps import laurent
from mpsunrise.ode.eps.laurent import Laurent
from mpsunrise.ode.exact.gaussian import without_common_factor
from mpsunrise.ode.series.trusted.frobenius import Start
from mpsunrise.ode.system import Row

Pair = tuple[fmpq, ...]  # the squared masses of a bubble
Expansion = dict[tuple[int, int], Laurent]  # at large P, the coefficients of P^(-k - r eps) by k and r, through k = 2

BOTH = 2  # the unknowns are the two b, and then their product
ONE = 4  # the constants are the logarithms of the four squared masses, and then 1
DIMENSIONS = {"E": 2, "F": 1, "G": 1}  # in squared masses, and so the power of P with which each integral grows
_POLE = laurent.constant(arb(1), -1)


def by_bubbles(integrals: Iterable[Integral], mu2: fmpq) -> list[ClosedBubbles]:
    """G fixes its two bubbles. E and F join any two that have their masses."""
    groups: dict[tuple[Pair, Pair], list[Integral]] = {}
    for integral in sorted(integrals, key=lambda integral: integral.kind != "G"):
        lines = integral.masses[-4:]
        same = (pairs for pairs in groups if integral.kind != "G" and Counter(sum(pairs, ())) == Counter(lines))
        groups.setdefault(next(same, (lines[:2], lines[2:])), []).append(integral)
    return [ClosedBubbles(pairs, own, mu2) for pairs, own in groups.items()]


class ClosedBubbles(Closed):
    def __init__(self, pairs: tuple[Pair, Pair], integrals: Sequence[Integral], mu2: fmpq) -> None:
        self.integrals, self._masses, self._mu2 = integrals, pairs[0] + pairs[1], mu2
        self._scale, self._whole = as_integers(self._masses)
        bubbles = [self._bubble_row(n) for n in range(2)]
        leads = [-DIMENSIONS[integral.kind] for integral in integrals]
        super().__init__([*bubbles, _product_row(*bubbles)], list(map(self._row, integrals)), leads)

    def _bubble_row(self, n: int) -> Row:
        """The order eps^0 of the bubble's equation, in which each tadpole comes with 1 - eps and leaves a logarithm."""
        pair = self._whole[2 * n : 2 * n + 2]
        found = equation(B(*pair))
        own, pole = found.terms[B(*pair)]
        logs = {2 * n + pair.index(x): found.terms[tau(x)][0] for x in pair if x}
        return Row(found.K, {n: own} if own else {}, {ONE: pole, **logs})

    def _squared_line(self, integral: Integral) -> tuple[int, int, int]:
        """Of an F: that line, the other line of its bubble, and the other bubble."""
        line = self._masses.index(integral.masses[0])
        return line, line ^ 1, 1 - line // 2

    def _row(self, integral: Integral) -> Row:
        if integral.kind == "E":
            return Row(fmpz_poly([1]), {BOTH: -S}, {})
        if integral.kind == "G":
            return over_line(integral.masses[0] * self._scale, BOTH)
        # With Källén's function, lambda db(u, z)/du = (u - z - s)(b - 2) + (u + z - s) ln u - 2 z ln z.
        line, beside, other = self._squared_line(integral)
        u, z = self._whole[line], self._whole[beside]
        logs = {line: S * (u + z - S)} | ({beside: -2 * z * S} if z else {})
        slope = S * (u - z - S)
        return Row((S - u - z) ** 2 - 4 * u * z, {BOTH: slope, other: -2 * slope}, {}, {other: logs})

    def series(self) -> dict[Integral, Laurent]:
        """The bold functions through eps^0 at the working precision; G without its two I over eps.

        A squared line that is massless counts as one with a small mass, whose logarithm is left out.
        """
        known = Counterterms(self._mu2, TERMS, {})
        log_mu2 = arb(self._mu2 * self._scale).log()
        firsts = [2 + log_mu2, 2 + log_mu2, (2 + log_mu2) * (2 + log_mu2)]  # b = 2 - ln(P / mu2) + ...
        start = Start(
            INFINITY,
            lambda i: [fmpq(0)],
            lambda i: 1 + (i == BOTH),
            lambda i, power: None if power > 0 else arb() if power else firsts[i],
        )
        constants = [*(known.log(x) if x else arb() for x in self._masses), arb(1)]
        hard = gammas.massless_bubble(fmpq(0), TERMS) * laurent.exponential(log_mu2, TERMS)
        found = {}
        for integral, finite in zip(self.integrals, self.at_zero(constants, start), strict=True):
            factors, poles = self._factors(integral, known, hard)
            unit = arb(self._scale) ** -DIMENSIONS[integral.kind]
            found[integral] = regulated(finite * unit, _tails(factors), log_mu2) + poles
        return found

    def _factors(self, integral: Integral, known: Counterterms, hard: Laurent) -> tuple[list[Expansion], Laurent]:
        """Those of the integrand over P, and what the poles of the bubbles add to the integral."""
        masses, A = self._masses, known.tadpoles
        bubbles = [_bubble(masses[n], masses[n + 1], known, hard) for n in (0, 2)]
        if integral.kind == "E":
            return bubbles, (A(masses[0]) * A(masses[1]) + A(masses[2]) * A(masses[3])) * _POLE
        if integral.kind == "G":
            w = integral.masses[0]
            return [*bubbles, {(1, 0): _exact(1), (2, 0): _exact(-w)}], -A(w) * _POLE * _POLE
        line, beside, other = self._squared_line(integral)
        u, z = masses[line], masses[beside]
        return [_squared_bubble(u, z, known, hard), bubbles[other]], known.squared(u) * A(z) * _POLE


def _product_row(first: Row, second: Row) -> Row:
    """By Leibniz' rule."""
    factors, zero = without_common_factor([second.K, first.K]), fmpz_poly()
    own = first.M.get(0, zero) * factors[0] + second.M.get(1, zero) * factors[1]
    mixed = {1 - n: {c: p * factors[n] for c, p in row.T.items()} for n, row in enumerate((first, second))}
    return Row(first.K * factors[0], {BOTH: own} if own else {}, {}, mixed)


def _exact(*coefficients: fmpq | int) -> Laurent:
    return laurent.exact(fmpq_poly(list(coefficients)))


def _averaged(series: Laurent) -> Laurent:
    """Times 4/n - 1, from the mean of 4 (k.p)² / (k² p²) over directions."""
    return (series * _exact(0, 1)).over(fmpq_poly([2, -1]))


def _bubble(x: fmpq, y: fmpq, known: Counterterms, hard: Laurent) -> Expansion:
    """b(x, y). Either a line is soft and gives its tadpole, or the loop is hard and massless."""
    A, lowered = known.tadpoles, hard * _exact(1, -2)
    return {
        (0, 0): -_POLE,
        (1, 0): A(x, y),
        (2, 0): -A(x) * _exact(y) - A(y) * _exact(x) - _averaged(A(x) * _exact(x) + A(y) * _exact(y)),
        (0, 1): hard,
        (1, 1): lowered * _exact(x + y),
        (2, 1): -lowered * _exact(2 * x * y, (x + y) ** 2),
    }


def _squared_bubble(u: fmpq, z: fmpq, known: Counterterms, hard: Laurent) -> Expansion:
    """Minus the derivative of that in u."""
    A, squared, lowered = known.tadpoles, known.squared(u), hard * _exact(1, -2)
    return {
        (1, 0): squared,
        (2, 0): A(z) - squared * _exact(z) + _averaged(A(u) - squared * _exact(u)),
        (1, 1): -lowered,
        (2, 1): lowered * _exact(2 * z, 2 * (u + z)),
    }


def _tails(factors: Sequence[Expansion]) -> dict[int, Laurent]:
    """The coefficients of P^(-2 - r eps) in their product."""
    tails: dict[int, Laurent] = {}
    for terms in product(*(factor.items() for factor in factors)):
        if sum(k for (k, _), _ in terms) == 2:
            r, term = sum(r for (_, r), _ in terms), _exact(1)
            for _, coefficient in terms:
                term *= coefficient
            tails[r] = tails.get(r, laurent.ZERO) + term
    return tails
