"""One series for a solution that is analytic off a cut from x = `edge` up, whatever special points lie before that.

x = 4 edge w / (1 + w)² maps |w| < 1 onto the cut plane. The first terms in w follow from those in x, which a small
disc at zero encloses. The equations on a circle in w bound the rest. docs/proof.md has the argument.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import comb

from flint import acb, arb, arb_mat, arb_poly, fmpq

from mpsunrise.ode.balls import Ball, Poly, matrix, polynomial, widened
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.series import sparse
from mpsunrise.ode.series.block import residual
from mpsunrise.ode.series.trusted.certificate import BOUND_BITS, Certifier, upper
from mpsunrise.ode.series.trusted.chart import Equations, LocalRow, own_part
from mpsunrise.ode.series.trusted.frobenius import Expansion
from mpsunrise.ode.series.trusted.growth import TooLong, positive_pivots


@dataclass(frozen=True)
class CutDisc:
    """The solution for w = radius t with |t| <= 1: unknown i is within errors[i] |t|^terms of series[i](t)."""

    edge: fmpq
    radius: fmpq
    terms: int
    series: list[Poly]
    errors: list[arb]

    def at(self, x: Point) -> list[Ball] | None:
        """The solution at x, or None if x is not inside the disc."""
        t = variable(x, self.edge) / self.radius
        if not abs(t) <= 1:
            return None
        smallness = t.abs_upper() ** self.terms
        return [widened(z(t), w * smallness) for z, w in zip(self.series, self.errors, strict=True)]


def variable(x: Point, edge: fmpq) -> Ball:
    """w at x. On the cut its modulus is 1."""
    part = (x * (1 / edge)).ball()
    root = (acb(1 - part) if x.re >= edge else 1 - part).sqrt()
    return part / ((1 + root) * (1 + root))


def widen(equations: Equations, small: Expansion, edge: fmpq, radius: fmpq, terms: int) -> CutDisc:
    """From the expansion in u = -x at zero of a solution that is known to be analytic off the cut."""
    if not (0 < radius < 1 and edge > 0 and terms > 0):
        raise TooLong("the circle does not lie in the cut plane")
    count = len(equations.system.rows)
    in_x = matrix(count, terms, [c for i in range(count) for c in small.taylor_terms(i, terms)])
    unit = -4 * edge / small.radius
    scaled = arb_mat(terms, terms), arb_mat(terms, terms)
    for k in range(terms):
        scaled[0][k, k], scaled[1][k, k] = arb(unit) ** k, arb(radius) ** k
    series = [polynomial(row) for row in (in_x * scaled[0] * _composition(terms) * scaled[1]).tolist()]
    above, below = arb_poly([radius.q, radius.p]), 4 * edge * radius.p * radius.q
    rows = equations.in_variable(arb_poly([0, below.p]), above * above * arb_poly([below.q]))
    return CutDisc(edge, radius, terms, series, _tails(rows, equations.system.blocks, series, terms))


@lru_cache(maxsize=8)
def _composition(terms: int) -> arb_mat:
    """Row k holds the first terms of (w / (1 + w)²)^k, exactly."""
    found = arb_mat(terms, terms)
    found[0, 0] = 1
    for k in range(1, terms):
        for n in range(k, terms):
            found[k, n] = (-1) ** (n - k) * comb(n + k - 1, n - k)
    return found


def _tails(rows: Sequence[LocalRow], blocks: Sequence[tuple[int, ...]], series: Sequence[Poly], m: int) -> list[arb]:
    """Bounds on the sum of the moduli of each unknown's terms from t^m on. `series` encloses those before."""
    certifier = Certifier(m, on_circle=True)
    errors: dict[int, arb] = {}
    for members in blocks:
        block = own_part(rows, members)
        others = [[j for j in rows[i].M if j not in members] for i in members]
        forcing = [
            sum((rows[i].M[j] * series[j] for j in used), rows[i].T) for i, used in zip(members, others, strict=True)
        ]
        rests = list(residual(block, forcing, [series[i] for i in members]))
        if not all(c.contains(0) for r in rests for c in r.truncate(m).coeffs()):
            raise ArithmeticError("the first terms of a series do not solve its equations")
        with working(BOUND_BITS):
            A = [{j: certifier.quotient(p, K) for j, p in M.items()} for K, M in zip(block.K, block.M, strict=True)]
            pivots = positive_pivots(m, A)
            if pivots is None:
                raise TooLong("the series is too short for this circle")
            drive = [
                certifier.quotient(r.right_shift(m), rows[i].K)
                + certifier.inherited(rows[i], {j: errors[j] for j in used})
                for i, used, r in zip(members, others, rests, strict=True)
            ]
            errors.update(zip(members, map(upper, sparse.solve(pivots, drive)), strict=True))
    return [errors[i] for i in range(len(rows))]
