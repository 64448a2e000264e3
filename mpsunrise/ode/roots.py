"""Where the special points of a system lie. What lies on a point or a path is decided exactly."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise

from flint import acb, arb, ctx, fmpq, fmpq_poly

from mpsunrise.errors import InputError
from mpsunrise.ode.balls import Ball
from mpsunrise.ode.exact.gaussian import (
    Gaussian,
    IntegerPoly,
    ball,
    ball_poly,
    complex_factors,
    composed,
    conjugate,
    norm,
    parts,
    rational_poly,
)
from mpsunrise.ode.origin import Origin
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.system import LinearSystem

PLAN_BITS = 64


class Roots:
    """The roots of the K, refined as far as the points that they are compared with require.

    `closed_form` may give all roots of a factor at the working precision, which is far quicker where they cluster.
    `each_concerns_few_rows` is a hint for the choice of steps: most unknowns are regular at any one root.
    """

    def __init__(
        self,
        system: LinearSystem,
        closed_form: Callable[[IntegerPoly], list[acb] | None] = lambda factor: None,
        each_concerns_few_rows: bool = False,
    ) -> None:
        self.factors, self._system, self._closed_form = system.factors, system, closed_form
        self._complex_points = [_only_root(f) for f in self.factors if type(f) is Gaussian and f.degree() == 1]
        self.each_concerns_few_rows, self._bits = each_concerns_few_rows, 0
        self._roots: list[tuple[IntegerPoly, acb]] = []
        self._refine()
        self.are_real = all(root.imag.is_zero() for _, root in self._roots)

    def _refine(self) -> None:
        self._bits = 2 * self._bits + PLAN_BITS
        with working(self._bits):
            self._roots = [(factor, root) for factor in self.factors for root in self._roots_of(factor)]

    def offsets(self, base: Point | Origin) -> list[acb]:
        """root - base for each root but the base itself, to a few digits at least."""
        origin = base if isinstance(base, Origin) else Origin.at(base)
        own = self._is_special(origin)
        while True:
            with working(self._bits):
                centre = origin.ball()
                offsets = [root - centre for _, root in self._roots]
            if origin.factor is None:
                return offsets
            resolved = [offset for offset in offsets if offset.rel_accuracy_bits() > 20 and not offset.is_zero()]
            if len(resolved) + own == len(offsets):
                return resolved
            self._refine()

    def _is_special(self, origin: Origin) -> bool:
        x = origin.centre
        if origin.factor in self.factors or not isinstance(x, Point):  # no other irrational point is an origin
            return True
        return origin.factor is not None and x in self._complex_points

    def origin_at(self, x: Point, sign: int = 1) -> Origin | None:
        origin = Origin.at(x, sign)
        return origin if self._is_special(origin) else None

    def nearest(self, x: Point, sign: int = 1) -> Origin:
        """The special point nearest to x. There must be one."""
        exact = self.origin_at(x, sign)
        if exact is not None:
            return exact
        while True:
            distances = [offset.abs_upper() for offset in self.offsets(x)]
            factor, root = self._roots[distances.index(min(distances))]
            if sum(root.overlaps(other) for _, other in self._roots) == 1:
                break
            self._refine()

        def locate() -> Ball:
            found = same_root(lambda: self._roots_of(factor), root)
            return found.real if found.imag.is_zero() else found

        # Complex rows may tell the two halves of a real factor apart, and a rational point is to be exact.
        may_split = not isinstance(factor, Gaussian) and (factor.degree() == 2 or self._system.is_complex)
        least = vanishing_at(complex_factors(factor), locate) if may_split else factor
        return Origin.at(_only_root(least), sign) if least.degree() == 1 else Origin(least, locate, sign)

    def refuse_singular(self, a: Point, b: Point, may_end_on_one: bool = False) -> None:
        if self.origin_at(a) or (self.origin_at(b) and not may_end_on_one) or self.meets(a, b):
            raise InputError("via: the path meets a singular point of the equations; lead it round that point")

    def meets(self, a: Point, b: Point) -> bool:
        """Whether a special point lies strictly between a and b."""
        if self.are_real and (a.im or b.im) and a.im * b.im >= 0:
            return False
        segment = rational_poly([a.number(), (b - a).number()])
        for factor in self.factors if a != b else ():
            real, imaginary = parts(composed(factor, segment))
            if _has_root_in_unit_interval(real.gcd(imaginary)):
                return True
        return False

    def beside_ray_up(self, x: Point, most: arb) -> tuple[arb, arb]:
        """How far, at least, the special points that are no lower than x lie to its left and to its right, up to
        `most`. One that is exactly above x is on the right, at the distance 0. x is an ordinary point.
        """
        on_line = None
        while True:
            offsets = self.offsets(x)
            undecided = sum(offset.real.contains(0) for offset in offsets)
            if undecided and on_line is None:
                line = rational_poly([x.number(), Gaussian(fmpq(0), fmpq(1))])
                shared = [fmpq_poly.gcd(*parts(composed(factor, line))) for factor in self.factors]
                on_line = sum(root.imag.is_zero() for p in shared for root, _ in p.complex_roots())
            if undecided == (on_line or 0):
                break
            self._refine()
        places = [offset.real for offset in offsets if not offset.imag < 0]
        left = min([most, *(place.abs_lower() for place in places if place < 0)])
        return left, min([most, *(place.abs_lower() for place in places if not place < 0)])

    def _roots_of(self, factor: IntegerPoly) -> list[acb]:
        if factor.degree() == 1:
            return [acb(_only_root(factor).ball())]
        if factor.degree() == 2 and isinstance(factor, Gaussian):
            c, b, a = factor.coeffs()
            root = acb(ball(b * b - 4 * a * c)).sqrt()
            larger = max(-ball(b) + root, -ball(b) - root, key=acb.abs_upper) / 2
            return [larger / ball(a), ball(c) / larger]
        if factor.degree() == 2:
            c, b, a = factor.coeffs()
            root = acb(arb(b * b - 4 * a * c)).sqrt()
            larger = -(b + (root if b >= 0 else -root)) / 2  # the sum that does not cancel
            return [larger / a, c / larger]
        return self._closed_form(factor) or isolated_roots(factor)


def _only_root(factor: IntegerPoly) -> Point:
    return Point.of(factor[0] * fmpq(-1) / (factor[1] * fmpq(1)))


def vanishing_at(factors: Sequence[IntegerPoly], locate: Callable[[], Ball]) -> IntegerPoly:
    """The factor with the root that `locate` encloses at the working precision. Exactly one must have it."""
    bits = PLAN_BITS
    while len(factors) > 1:
        with working(bits):
            root = locate()
            factors = [factor for factor in factors if ball_poly(factor)(root).contains(0)]
        bits *= 2
    return factors[0]


def same_root(all_roots: Callable[[], list[acb]], known: acb) -> acb:
    """At the working precision, the root in a ball that holds just one: a new ball that is alone in meeting it."""
    bits = max(PLAN_BITS, ctx.prec)
    while True:
        with working(bits):
            found = [candidate for candidate in all_roots() if candidate.overlaps(known)]
        if len(found) == 1:
            return found[0]
        bits *= 2


def isolated_roots(factor: IntegerPoly) -> list[acb]:
    """Disjoint balls about the roots of one of the `distinct_factors`, at the working precision or better."""
    if not isinstance(factor, Gaussian):
        return [root for root, _ in factor.complex_roots()]
    # It shares no root with its conjugate, so its roots are those of their product that the conjugate lacks.
    bits = ctx.prec
    while True:
        with working(bits):
            other = ball_poly(conjugate(factor))
            found = [root for root, _ in norm(factor).complex_roots() if not other(root).contains(0)]
        if len(found) == factor.degree():
            return found
        bits *= 2


def _has_root_in_unit_interval(p: fmpq_poly) -> bool:
    """Whether a squarefree polynomial has a root strictly between 0 and 1, by Sturm's theorem."""
    if p.degree() < 1:
        return False
    chain = [p, p.derivative()]
    while chain[-1].degree() > 0:
        chain.append(-(chain[-2] % chain[-1]))

    def sign_changes(at: int) -> int:
        signs = [value > 0 for value in (q(at) for q in chain) if value]
        return sum(a != b for a, b in pairwise(signs))

    return bool(sign_changes(0) - sign_changes(1) - (p(1) == 0) > 0)
