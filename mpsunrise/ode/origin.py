"""A special point as the origin of an expansion, and the system there with simple poles only."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from flint import acb, arb, ctx, fmpq, fmpz_poly

from ..errors import InputError
from .balls import Ball, Poly, polynomial
from .chart import Equations, LocalRow
from .point import Point
from .precision import working
from .system import LinearSystem
from .taylor import as_integers


class Irregular(InputError):
    """No rescaling of the unknowns by powers leaves simple poles only."""


@dataclass(frozen=True)
class Origin:
    """The local variable is u = sign (x - x0), or u = 1 / (sign (x - centre)) at infinity.

    `factor` is the minimal polynomial of x0, or None at infinity. `centre` is x0 if that is rational; if not, it is
    a function that encloses x0 at the working precision.
    """

    factor: fmpz_poly | None
    centre: Point | Callable[[], Ball]
    sign: int = 1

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

    def rational_local(self, x: Point) -> fmpq | None:
        """u at x exactly, if it is real, rational, and neither zero nor infinite."""
        if not isinstance(self.centre, Point) or x.im != self.centre.im or x.re == self.centre.re:
            return None
        difference = (x.re - self.centre.re) * self.sign
        return difference if self.factor is not None else 1 / difference

    def logarithm(self, u: Ball, side: int) -> Ball:
        """log u, continuous in the closed upper (side 1) or lower (side -1) half plane of x, or principal (side 0)."""
        if type(u) is arb and u > 0:
            return u.log()
        turn = side * self.sign * (1 if self.factor is not None else -1)
        return (u * acb(0, -turn)).log() + acb(0, turn * arb.pi() / 2) if turn else acb(u).log()

    def valuation(self, p: fmpz_poly) -> int:
        """The power of u with which a polynomial, which is not zero, begins."""
        if self.factor is None:
            return -int(p.degree())
        count = 0
        quotient, remainder = divmod(p, self.factor)
        while not remainder:
            count += 1
            quotient, remainder = divmod(quotient, self.factor)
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


def shears(system: LinearSystem, origin: Origin) -> list[int]:
    """The largest s_i <= 0 for which theta z = A z + f has no pole, where F_i = t^(s_i) z_i."""
    result = [0] * len(system.rows)
    step = 1 if origin.factor is not None else -1  # the valuation of u dx/du
    for members in system.blocks:
        slack = {}
        for i in members:
            row = system.rows[i]
            left = origin.valuation(row.K) - step
            result[i] = min([0, *(origin.valuation(p) - left for p in row.T.values() if left > 0 or step < 0)])
            slack[i] = {j: min(map(origin.valuation, polys)) - left for j, polys in row.couplings().items()}
        for _ in range(len(members) + 1):  # Bellman and Ford, for s_i <= s_j + slack[i][j]
            before = [result[i] for i in members]
            for i in members:
                result[i] = min([result[i], *(result[j] + room for j, room in slack[i].items())])
            if before == [result[i] for i in members]:
                break
        else:
            raise Irregular(
                "start: the point is an irregular singular point, or a regular one whose poles stay multiple however "
                "the unknowns are rescaled; start elsewhere, or change the unknowns so that the poles are simple"
            )
    return result


def sheared_rows(equations: Equations, origin: Origin, radius: fmpq, shear: list[int]) -> list[LocalRow]:
    """The rows for z, with K(0) not zero. The coefficients that are cut off vanish, by the exact valuations."""
    made: dict[tuple[int, int], Poly] = {}

    def lowered(p: Poly, by: int) -> Poly:
        if (id(p), by) not in made:
            made[id(p), by] = p.right_shift(by) if by >= 0 else p.left_shift(-by)
        return made[id(p), by]

    rows = equations.in_chart(*origin.chart(radius, 2 * equations.height + 32))
    result = []
    for row, exact, degree, own in zip(rows, equations.system.rows, equations.degrees, shear, strict=True):
        zeros = origin.valuation(exact.K) + (degree + 2 if origin.factor is None else 0)
        M = {j: lowered(p, zeros + own - shear[j]) for j, p in row.M.items()}
        result.append(LocalRow(lowered(row.K, zeros), M, lowered(row.T, zeros + own)))
    return result


def rows_for_exponent(rows: list[LocalRow], radius: fmpq, shear: list[int], base: fmpq) -> list[LocalRow]:
    """The rows for z, where F_i = u^base t^(shear_i) z_i. T drives the whole exponents only, which need base <= 0."""
    made: dict[tuple[object, ...], Poly] = {}
    scale, nothing = polynomial([arb(base.q)]), polynomial([])

    def scaled(p: Poly) -> Poly:
        if base.q == 1:
            return p
        if (id(p),) not in made:
            made[id(p),] = p * scale
        return made[id(p),]

    result = []
    for i, (row, own) in enumerate(zip(rows, shear, strict=True)):
        M = {j: scaled(p) for j, p in row.M.items()}
        if base + own:
            key = id(row.K), id(row.M.get(i)), own
            if key not in made:
                made[key] = M.get(i, nothing) - row.K * polynomial([arb((base + own).p)])
            M[i] = made[key]
        T = nothing
        if base.q == 1:
            T = row.T.left_shift(-int(base.p)) * polynomial([arb(radius ** -int(base.p))]) if base else row.T
        result.append(LocalRow(scaled(row.K), M, T))
    return result
