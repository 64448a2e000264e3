"""The system in a local variable t, x = (a t + b) / (c t + d), written for theta = t d/dt."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flint import acb, acb_mat, acb_poly, arb, arb_mat, arb_poly, ctx

from mpsunrise.ode.balls import Ball, Matrix, Poly, matrix, polynomial
from mpsunrise.ode.exact.gaussian import Gaussian, IntegerPoly, ball_poly, parts
from mpsunrise.ode.precision import working
from mpsunrise.ode.series.block import Block
from mpsunrise.ode.system import LinearSystem, Row

_Table = tuple[bool, int, bool]  # whether its polynomials are K, their degree, and whether they are complex


@dataclass(frozen=True, slots=True)
class LocalRow:
    """K(t) theta z_i = sum_j M[j](t) z_j + T(t)."""

    K: Poly
    M: dict[int, Poly]
    T: Poly


def own_part(rows: Sequence[LocalRow], members: Sequence[int]) -> Block:
    place = {j: n for n, j in enumerate(members)}
    M = [{place[j]: rows[i].M[j] for j in sorted(rows[i].M) if j in place} for i in members]
    return Block([rows[i].K for i in members], M)


def homogeneous_degree(row: Row) -> int:
    """The least D for which (c t + d)^D clears the denominators of M and T, and (c t + d)^(D + 2) that of K."""
    mixed = [p for polys in row.mixed.values() for p in polys.values()]
    return int(max(0, row.K.degree() - 2, *[p.degree() for p in (*row.M.values(), *row.T.values(), *mixed)]))


class Equations:
    """A system with its constants put in at the working precision, ready to change variable many times."""

    def __init__(self, system: LinearSystem, constants: Sequence[Ball]) -> None:
        self.system = system
        self.degrees = [homogeneous_degree(row) for row in system.rows]
        self.height = int(max(row.K.height_bits() for row in system.rows))
        # Each distinct polynomial is a line of a table, so that a change of variable is a few matrix products.
        lines: dict[_Table, list[list[Ball]]] = {}
        places: dict[tuple[bool, int, int], tuple[_Table, int]] = {}

        def place(p: IntegerPoly | Poly, is_left: bool, degree: int) -> tuple[_Table, int]:
            if (is_left, degree, id(p)) not in places:
                key = is_left, degree, type(p) in (Gaussian, acb_poly)
                table = lines.setdefault(key, [])
                places[is_left, degree, id(p)] = key, len(table)
                coefficients = [acb(*parts(c)) for c in p.coeffs()] if type(p) is Gaussian else p.coeffs()
                table.append(coefficients + [0] * (degree - p.degree()))
            return places[is_left, degree, id(p)]

        factors = [polynomial([constant]) for constant in constants]
        sources = [_weighted(row.T, factors) for row in system.rows]
        couplings = [
            {**row.M, **{j: _weighted(polys, factors, row.M.get(j)) for j, polys in row.mixed.items()}}
            for row in system.rows
        ]
        self._layout = [
            (place(row.K, True, D + 2), {j: place(p, False, D) for j, p in M.items()}, place(T, False, D))
            for row, M, T, D in zip(system.rows, couplings, sources, self.degrees, strict=True)
        ]
        self._tables = {
            key: matrix(len(table), key[1] + 1, [c for line in table for c in line]) for key, table in lines.items()
        }

    def in_chart(self, a: Ball, b: Ball, c: Ball, d: Ball) -> list[LocalRow]:
        return self.in_variable(polynomial([b, a]), polynomial([d, c]))

    def in_variable(self, numerator: Poly, denominator: Poly) -> list[LocalRow]:
        """The rows in t for x = numerator / denominator, each times denominator^(D + 2)."""
        highest, numbers = max(self.degrees) + 2, numerator.coeffs() + denominator.coeffs()
        # With room for every bit, nothing cancels where special points lie close together.
        with working(ctx.prec + self.height + highest * (max(v.bits() for v in numbers) + 2)):
            top, bottom = [arb_poly([1])], [arb_poly([1])]
            for _ in range(highest):
                top.append(top[-1] * numerator)
                bottom.append(bottom[-1] * denominator)
            # t dx/dt, without its denominator. The highest terms cancel.
            slope = numerator.derivative() * denominator - numerator * denominator.derivative()
            jacobian = slope.truncate(2 * max(len(numerator), len(denominator)) - 3).left_shift(1)
            changed = {}
            for key, table in self._tables.items():
                is_left, D, _ = key
                basis = [top[k] * bottom[D - k] for k in range(D + 1)]
                changed[key] = _combine(table, basis if is_left else [jacobian * p for p in basis])
        return [
            LocalRow(changed[K[0]][K[1]], {j: changed[key][n] for j, (key, n) in M.items()}, changed[T[0]][T[1]])
            for K, M, T in self._layout
        ]


def _weighted(polys: Mapping[int, IntegerPoly], factors: Sequence[Poly], plain: IntegerPoly | None = None) -> Poly:
    return sum([factors[c] * ball_poly(p) for c, p in polys.items()], arb_poly() if plain is None else ball_poly(plain))


def _combine(table: Matrix, basis: list[Poly]) -> list[Poly]:
    """The polynomials sum_k table[n, k] basis[k]."""
    length = max(map(len, basis))
    entries = [c for p in basis for c in p.coeffs() + [arb()] * (length - len(p))]
    product = table * matrix(len(basis), length, entries)
    kind = {arb_mat: arb_poly, acb_mat: acb_poly}[type(product)]
    expanded = product.entries()
    return [kind(expanded[n : n + length]) for n in range(0, len(expanded), length)]
