"""Choices for a series in the conformal variable of trusted/conformal.py."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from itertools import pairwise

from flint import arb, ctx, fmpq

from mpsunrise.ode.balls import Poly, magnitude, polynomial
from mpsunrise.ode.point import ZERO, Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.roots import PLAN_BITS, Roots

MOST_SQUARINGS = 7
FURTHEST = 0.66  # |w|, past which the circle would run too close to the cut
LEAST_TERMS, MOST_TERMS = 18, 250
START_BITS = 26  # that the bound at zero costs
SMALLEST = 1 / 16  # special points with a smaller |w| hardly matter on the circle
STOPS = 0.46, 0.33, 0.18, 0.06  # |w| where steps may take over
RIMS = fmpq(15, 16), fmpq(7, 8), fmpq(3, 4)  # parts of the way to the cut, one of which a scan's circle is to reach
SCAN_COST = 20  # that it may take
ON_AXIS = 0.5  # a stop whose w would have a smaller angle with the real axis is put on it
FAR_BITS = 500  # doubles hold no larger ratio


@dataclass(frozen=True)
class Circle:
    small: fmpq  # the radius in x of the disc at zero
    radius: fmpq  # in w
    terms: int
    lost_bits: int  # on the way from that disc to the point
    spare_bits: int  # for what cancels between the terms in x
    cost: float  # in real Taylor steps


def _variable(part: complex) -> complex:
    """w at x = part times the edge. On the cut it is that of the upper lip."""
    return part / (1 + cmath.sqrt(complex(1 - part.real, -part.imag))) ** 2


def _seen(edge: fmpq, x: Point) -> complex:
    with working(PLAN_BITS):
        part = x.ball() / edge
        size = magnitude(part)
        return _variable(complex(part * arb(2) ** min(0, FAR_BITS - size))) if size > -FAR_BITS else 2.0**-FAR_BITS


def plan(roots: Roots, edge: fmpq, x: Point, most_cost: float) -> Circle | None:
    """For the working precision at x. None if that costs more."""
    bits, w = ctx.prec, abs(_seen(edge, x))
    if not w < FURTHEST:
        return None
    with working(PLAN_BITS):
        places = [offset / edge for offset in roots.offsets(Point(ZERO))]
        shrink = max([6, *(4 - magnitude(place) for place in places)])
        moduli = [abs(_variable(complex(place))) for place in places if abs(magnitude(place)) < FAR_BITS]
    terms = max(LEAST_TERMS, math.ceil(bits / -math.log2(w)))
    small = fmpq(2) ** (edge.p.bit_length() - edge.q.bit_length() - shrink)
    each_term = shrink + math.log2(edge / (small * 2**shrink))
    lost = START_BITS + max(0, round(terms * (each_term + math.log2(4 * w))))
    length, slowness = (bits + lost) / each_term, 1 + ((bits + lost) / 900) ** 1.5
    cost = 1.5 + (length * slowness + terms**2 / 100) / (bits + 40)
    if terms > MOST_TERMS or cost > most_cost:
        return None
    # The middle of the widest gap between the special points, in the logarithm of |w|.
    gaps = pairwise(sorted([SMALLEST, 1, *(max(modulus, SMALLEST) for modulus in moduli)]))
    radius = max((b / (middle := max(math.sqrt(a * b), 1.02 * w)), middle) for a, b in gaps)[1]
    return Circle(small, fmpq(math.ceil(radius * 256), 256), terms, lost, 20 + round(3 * w * terms), cost)


def stops(edge: fmpq, x: Point) -> list[Point]:
    """Short points on the way to x where steps may take over from a circle, the furthest first."""
    goal = _seen(edge, x)
    angle = cmath.phase(goal)
    turn = 1 if abs(angle) < ON_AXIS else -1 if abs(angle) > math.pi - ON_AXIS else cmath.rect(1, angle)
    parts = [complex(4 * w / (1 + w) ** 2) for w in (size * turn for size in STOPS if size < abs(goal))]
    return [Point(fmpq(round(64 * part.real), 64), fmpq(round(64 * part.imag), 64)) * edge for part in parts]


def rims(edge: fmpq, x: Point) -> list[Point]:
    """Points whose circles would serve a scan at x too, the furthest first."""
    w = abs(_seen(edge, x))
    return [Point(edge * part) for part in RIMS if abs(_variable(complex(part))) > w]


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
