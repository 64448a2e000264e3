"""Choices for a series in the conformal variable of trusted/conformal.py."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from itertools import pairwise

from flint import arb, ctx, fmpq

from mpsunrise.ode.balls import Poly, magnitude, polynomial, rounded_up
from mpsunrise.ode.point import ZERO, Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.roots import PLAN_BITS, Roots

MOST_SQUARINGS = 7
FURTHEST = 0.66  # |w|, past which the circle would run too close to the cut
LEAST_TERMS, MOST_TERMS = 18, 250
START_BITS = 26  # that the bound at zero costs
SMALLEST = 1 / 16  # special points with a smaller |w| hardly matter on the circle
STOP = fmpq(1, 9)  # as a part of the way to the cut
FAR_BITS = 500  # doubles hold no larger ratio


@dataclass(frozen=True)
class Circle:
    small: fmpq  # the radius in x of the disc at zero
    radius: fmpq  # in w
    terms: int
    lost_bits: int  # on the way from that disc to the point
    spare_bits: int  # for what cancels between the terms in x


def _modulus(part: complex) -> float:
    return abs(part / (1 + cmath.sqrt(1 - part)) ** 2)


def plan(roots: Roots, edge: fmpq, x: Point, most_cost: float) -> Circle | None:
    """For the working precision at x. None if that takes longer than so many real Taylor steps."""
    bits = ctx.prec
    with working(PLAN_BITS):
        goal = x.ball() / edge
        w = _modulus(complex(goal)) if magnitude(goal) > -FAR_BITS else 2.0**-FAR_BITS
        if not w < FURTHEST:
            return None
        places = [offset / edge for offset in roots.offsets(Point(ZERO))]
        shrink = max([6, *(4 - magnitude(place) for place in places)])
        moduli = [_modulus(complex(place)) for place in places if abs(magnitude(place)) < FAR_BITS]
    terms = max(LEAST_TERMS, math.ceil(bits / -math.log2(w)))
    lost = START_BITS + max(0, round(terms * (shrink + math.log2(4 * w))))
    length, slowness = (bits + lost) / shrink, 1 + ((bits + lost) / 900) ** 1.5
    if terms > MOST_TERMS or 1.5 + (length * slowness + terms**2 / 100) / (bits + 40) > most_cost:
        return None
    # The middle of the widest gap between the special points, in the logarithm of |w|.
    gaps = pairwise(sorted([SMALLEST, 1, *(max(modulus, SMALLEST) for modulus in moduli)]))
    radius = max((b / (middle := max(math.sqrt(a * b), 1.02 * w)), middle) for a, b in gaps)[1]
    small = fmpq(2) ** (edge.p.bit_length() - edge.q.bit_length() - shrink)
    return Circle(small, fmpq(math.ceil(radius * 256), 256), terms, lost, 20 + round(3 * w * terms))


def stop(edge: fmpq, corner: Point) -> Point:
    """Where the steps take over from the circle, on the straight way from zero to that corner."""
    with working(PLAN_BITS):
        share = rounded_up(STOP * edge / abs(corner.ball()), 10)
    point: Point = corner * min(share, fmpq(1, 2))
    return point


def inverse_on_circle(K: Poly, squarings: int = 0) -> tuple[Poly, int]:
    """J and n for which K J is close to t^n on |t| = 1.

    By Graeffe: K(t) K(-t) is a polynomial in t² whose roots lie further from the circle, until one term leads.
    """
    terms = [c.mid() for c in K.coeffs()]
    sizes = [abs(c) for c in terms]
    n = sizes.index(max(sizes, key=arb.mid))
    if 5 * sum(sizes) < 6 * sizes[n] or squarings == MOST_SQUARINGS:
        return polynomial([(1 / terms[n]).mid()]), n
    mirrored = polynomial([-c if k % 2 else c for k, c in enumerate(terms)])
    J, n = inverse_on_circle(polynomial((K * mirrored).coeffs()[::2]), squarings + 1)
    spread = [arb()] * (2 * len(J))
    spread[::2] = J.coeffs()
    return mirrored * polynomial(spread), 2 * n
