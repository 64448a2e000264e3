"""A special point as the origin of an expansion."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from flint import acb, arb, ctx, fmpq

from mpsunrise.errors import InputError
from mpsunrise.ode.balls import Ball
from mpsunrise.ode.exact.gaussian import Gaussian, IntegerPoly, divided, rational_poly
from mpsunrise.ode.point import Point, as_integers
from mpsunrise.ode.precision import working


class Irregular(InputError):
    """No rescaling of the unknowns by powers leaves simple poles only."""


@dataclass(frozen=True)
class Origin:
    """The local variable is u = sign (x - x0), or u = 1 / (sign (x - centre)) at infinity.

    `factor` is an irreducible polynomial with the root x0, or None at infinity. `centre` is x0 if that is rational;
    if not, it is a function that encloses x0 at the working precision, and for complex equations `factor` must be
    irreducible over the complex rationals.
    """

    factor: IntegerPoly | None
    centre: Point | Callable[[], Ball]
    sign: int = 1
    name: str = field(default="", compare=False)  # for whoever reports where a route began

    @classmethod
    def at(cls, point: Point, sign: int = 1) -> Origin:
        return cls(point.minimal_polynomial(), point, sign)

    def ball(self) -> Ball:
        return self.centre.ball() if isinstance(self.centre, Point) else self.centre()

    def offset(self, x: Point) -> Ball:
        """x - centre, with at least a few correct bits however close the two are."""
        if isinstance(self.centre, Point):
            return (x - self.centre).ball()
        wanted = bits = ctx.prec
        while True:  # ends, since a rational point is not an irrational one
            bits += 64 + bits // 2
            with working(bits):
                difference = x.ball() - self.centre()
            if difference.rel_accuracy_bits() >= wanted:
                return difference

    def local(self, x: Point) -> Ball:
        """u at x."""
        difference = self.offset(x) * self.sign
        return difference if self.factor is not None else 1 / difference

    def rational_local(self, x: Point) -> Point | None:
        """u at x exactly, if it is rational, and neither zero nor infinite."""
        if not isinstance(self.centre, Point) or x == self.centre:
            return None
        difference = (x - self.centre) * self.sign
        if self.factor is not None:
            return difference
        return Point(fmpq(1)) / difference if difference.im else Point(1 / difference.re)

    def is_on_the_way(self, inner: Point, outer: Point) -> bool:
        """Whether u at `inner` is u at `outer` times a number above 0 and up to 1. The centre must be rational."""
        if not isinstance(self.centre, Point) or self.centre in (inner, outer):
            return False
        ratio = (inner - self.centre) / (outer - self.centre)
        return bool(not ratio.im and (0 < ratio.re <= 1 if self.factor is not None else ratio.re >= 1))

    def logarithm(self, u: Ball, side: int) -> Ball:
        """log u, continuous in the closed upper (side 1) or lower (side -1) half plane of x, or principal (side 0)."""
        if type(u) is arb and u > 0:
            return u.log()
        turn = side * self.sign * (1 if self.factor is not None else -1)
        return (u * acb(0, -turn)).log() + acb(0, turn * arb.pi() / 2) if turn else acb(u).log()

    def valuation(self, p: IntegerPoly) -> int:
        """The power of u with which a polynomial, which is not zero, begins."""
        if self.factor is None:
            return -int(p.degree())
        factor = self.factor
        divide: Callable[[Any, Any], tuple[Any, Any]] = divmod
        if Gaussian in (type(p), type(factor)):
            divide = divided
            if isinstance(self.centre, Point):  # its conjugate is a root of the real factor, but perhaps not of p
                factor = rational_poly([-self.centre.number(), 1])
        count = 0
        quotient, remainder = divide(p, factor)
        while not remainder:
            count += 1
            quotient, remainder = divide(quotient, factor)
        return count

    def chart(self, radius: fmpq, extra_bits: int) -> list[Ball]:
        """a, b, c and d of x = (a t + b) / (c t + d), where u = radius t."""
        zero, one, scale = Point(fmpq(0)), Point(fmpq(1)), Point(radius * self.sign)
        if not isinstance(self.centre, Point):
            a, d = as_integers([scale, one])
            with working(ctx.prec + extra_bits):
                return [a, self.centre() * d, arb(), d]
        if self.factor is None:
            return as_integers([self.centre * scale, one, scale, zero])
        return as_integers([scale, self.centre, zero, one])
