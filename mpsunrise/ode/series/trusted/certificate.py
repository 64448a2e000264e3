"""Proves how far a polynomial is from a true solution, on the whole disc |t| <= 1. docs/proof.md has the argument.

A block solves K theta z = M z + f, row by row. Nothing here trusts how the polynomial was found.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import add
from typing import TypeVar

from flint import acb_poly, arb, arb_mat, arb_poly

from mpsunrise.ode.balls import Ball, Poly, TooWide, magnitude, norm, polynomial, rough_norm
from mpsunrise.ode.precision import working
from mpsunrise.ode.series.block import Block, residual_in_pieces
from mpsunrise.ode.series.guesses import circles, recurrence
from mpsunrise.ode.series.sparse import Sparse
from mpsunrise.ode.series.trusted import fundamental
from mpsunrise.ode.series.trusted.chart import LocalRow
from mpsunrise.ode.series.trusted.growth import MOST_GROWTH, LargeGrowth, SmallGrowth, TooLong, positive_pivots

Error = TypeVar("Error", arb, arb_poly)

BOUND_BITS = 60  # bounds are upper ends of balls, so they need few bits
KEPT_BITS = 30
MOST_INVERSE_TERMS = 400
MAJORANT_DEGREE = 48
MOST_SCALE = 400


@dataclass(frozen=True)
class Reciprocal:
    """1/K = J / (K J), where |1 / (K J)| <= excess in the disc. That it exists proves that K has no zero there."""

    J: Poly
    excess: arb
    bound: arb  # on |1/K|
    bits: int  # at which a product with J keeps a few digits, though its terms cancel
    cancelled_bits: int = 0  # by which the bound on a residual may exceed the terms that were left out


def reciprocal(K: Poly) -> Reciprocal:
    if K[0].contains(0):
        raise TooWide("a leading coefficient cannot be told from zero")
    terms, size, bits = 12, norm(K), BOUND_BITS
    while terms <= MOST_INVERSE_TERMS:
        with working(bits):
            J = recurrence.approximate_inverse(K, terms)
            gap = 1 - norm(K * J - 1)  # |K J| >= 1 - |K J - 1|
        largest = norm(J)
        cancelling = min(magnitude(size * largest), 2 * K.degree())
        if gap > 0.75:
            bits = max(BOUND_BITS, cancelling + KEPT_BITS)
            return Reciprocal(J, (1 / gap).upper(), (largest / gap).upper(), bits, cancelling)
        bits = max(bits, 2 * cancelling + KEPT_BITS)
        terms += terms // 2
    if not 16 * sum(c.rad() for c in K.coeffs()) < abs(K[0]):
        raise TooWide("the coefficients are too wide")
    raise TooLong("a special point lies in the disc or close to it")


def reciprocal_on_circle(K: Poly) -> Reciprocal:
    """The same on |t| = 1, where K J is close to a power of t. The norms are those of Laurent series."""
    bits = BOUND_BITS + 4 * K.degree()
    with working(bits):
        J, n = circles.inverse_on_circle(K)
        gap = 1 - norm(K * J - arb_poly([1]).left_shift(n))
        if not gap > 0.5:
            raise TooLong("a special point lies on the circle or close to it")
        return Reciprocal(J, (1 / gap).upper(), (norm(J) / gap).upper(), bits)


def residue_moduli(block: Block) -> list[dict[int, arb]]:
    """Bounds on the entries of A(0), where A = M / K."""
    return [{j: a.abs_upper() for j, a in row.items()} for row in block.residue()]


def head_length(blocks: Sequence[Block], least: int, most: int) -> int:
    """An order m that is clear of the spectral radius of every |A(0)|, and so of every exponent."""
    m = least
    with working(BOUND_BITS):
        for block in blocks:
            if any(K[0].contains(0) for K in block.K):
                raise TooWide("a leading coefficient cannot be told from zero")
            moduli = residue_moduli(block)
            while positive_pivots(m - 0.4, moduli) is None:
                m += 1 + m // 8
                if m > most:
                    raise TooWide(f"the exponents at a special point cannot be bounded by {most}")
    return m


def of_the_solutions_kind(z: Sequence[Poly], block: Block, data: Iterable[Poly | Ball]) -> list[Poly]:
    """The solver's polynomials, as complex ones unless the equations and all their `data` are real.

    A real ball claims that the imaginary part is zero. That follows from the problem, never from the solver's answer.
    """
    return [acb_poly(p) if type(p) is not acb_poly else p for p in z] if block.is_complex(data) else list(z)


class Certifier:
    """The bounds of one chart, for polynomials whose first `m` coefficients are those of the solution.

    `on_circle`, K may vanish inside the disc. Then only `quotient` and `inherited` apply, and on |t| = 1 alone.
    """

    def __init__(self, m: int, on_circle: bool = False) -> None:
        self.m, self._invert = m, reciprocal_on_circle if on_circle else reciprocal
        # Keyed by identity. Each entry keeps its polynomial alive, so no key is used twice.
        self._reciprocals: dict[int, tuple[Poly, Reciprocal]] = {}
        self._quotients: dict[tuple[int, int], tuple[Poly, arb]] = {}
        self._growths: dict[object, tuple[Block, SmallGrowth | LargeGrowth]] = {}

    def reciprocal(self, K: Poly) -> Reciprocal:
        if id(K) not in self._reciprocals:
            self._reciprocals[id(K)] = K, self._invert(K)
        return self._reciprocals[id(K)][1]

    def quotient(self, p: Poly, K: Poly) -> arb:
        """A bound on |p / K| in the disc, and so on |p / (t K)| if p(0) = 0. Call it at BOUND_BITS."""
        key = id(p), id(K)
        if key not in self._quotients:
            inverse = self.reciprocal(K)
            with working(inverse.bits):
                product = p * inverse.J
            self._quotients[key] = p, (norm(product) * inverse.excess).upper()
        return self._quotients[key][1]

    def growth(self, block: Block) -> SmallGrowth | LargeGrowth:
        """For C = |A(0)|, and a B that bounds |(A(t) - A(0)) / t| entry by entry."""
        key = block.key()
        if key not in self._growths:
            for K in block.K:
                self.reciprocal(K)  # K has no zero in the disc, even if its row has no entries
            with working(BOUND_BITS):
                pairs = zip(block.K, block.M, strict=True)
                B = [{j: self.quotient(_change(p, K), K) for j, p in M.items()} for K, M in pairs]
                self._growths[key] = block, self._growth(block, residue_moduli(block), B)
        return self._growths[key][1]

    def _growth(self, block: Block, C: Sparse, B: Sparse) -> SmallGrowth | LargeGrowth:
        if block.is_large:
            return LargeGrowth(self.m, C, B)
        try:
            return SmallGrowth.of(self.m, C, B)
        except TooLong:
            is_ordinary = self.m == 1 and all(p[0].is_zero() for row in block.M for p in row.values())
            if not is_ordinary or len(B) == 1:
                raise
        # The spectral radius of B is about 2^scale.
        scale = next((n for n in range(4, MOST_SCALE) if positive_pivots(1 << n, B) is not None), 0)
        with working(max(self.reciprocal(K).bits for K in block.K) + len(B) * scale):
            power = fundamental.amplification(block)
        if not power.trace() < max(MOST_GROWTH, 1 << 3 * scale):  # the solutions themselves grow
            raise TooLong("errors may grow too fast in this disc")
        return SmallGrowth(arb_mat(len(B), len(B)) ** 0, power)

    def inherited(self, row: LocalRow, errors: Mapping[int, Error]) -> Error | arb:
        """A bound on sum_j |A_ij| errors[j]: what the errors of other blocks add to a row."""
        with working(BOUND_BITS):
            return sum((error * self.quotient(row.M[j], row.K) for j, error in errors.items()), arb())

    def _drive(self, block: Block, forcing: Sequence[Poly], z: Sequence[Poly]) -> list[arb]:
        """Bounds on sum_k (m / k) |r_k / K|, for the residual r."""
        m, sums = self.m, [arb()] * len(z)
        for first, rows in residual_in_pieces(block, forcing, z):
            skipped = max(m - first, 0)
            if not all(r[k].contains(0) for r in rows for k in range(skipped)):
                raise ArithmeticError("the first terms of a series do not solve its equations")
            with working(BOUND_BITS):
                if skipped:
                    sizes = [rough_norm(r.right_shift(skipped).left_shift(m - 1).integral()) for r in rows]
                else:
                    sizes = [rough_norm(r) / first for r in rows]
                sums = list(map(add, sums, sizes))
        with working(BOUND_BITS):
            return [m * total * self.reciprocal(K).bound for K, total in zip(block.K, sums, strict=True)]

    def error(self, block: Block, forcing: Sequence[Poly], z: Sequence[Poly], inherited: Sequence[arb]) -> list[arb]:
        """Bounds w with |solution - z| <= w |t|^m in the disc.

        The true forcing is within K inherited |t|^m of `forcing`.
        """
        growth, drive = self.growth(block), self._drive(block, forcing, z)
        with working(BOUND_BITS):
            return [upper(w) for w in growth.driven([d + w for d, w in zip(drive, inherited, strict=True)])]

    def majorants(
        self,
        block: Block,
        forcing: Sequence[Poly],
        z: Sequence[Poly],
        inherited: Sequence[arb_poly | arb],
        initial: Sequence[arb],
    ) -> list[arb_poly]:
        """At an ordinary point, where m = 1 and A(0) = 0: polynomials W with |solution - z| <= W(|t|) in the disc.

        z(0) may be off by `initial`, and the true forcing is within K |t| inherited(|t|) of `forcing`. Each block of a
        chain integrates what it inherits, so an error that has passed through n of them is divided by n!.
        """
        growth, drive = self.growth(block), self._drive(block, forcing, z)
        with working(BOUND_BITS):
            rates = [arb_poly([d]) + w for d, w in zip(drive, inherited, strict=True)]
            return growth.amplified([_folded(rate.integral() + e) for rate, e in zip(rates, initial, strict=True)])


def upper(bound: arb) -> arb:
    if not bound.is_finite():
        raise TooWide("an error bound is not finite")
    return bound.upper()


def _change(p: Poly, K: Poly) -> Poly:
    """p - A(0) K, which has no constant term, and over K is A - A(0). Perhaps over t, which changes no norm."""
    return p if p[0].is_zero() else (p - K * polynomial([p[0] / K[0]])).right_shift(1)


def _folded(W: arb_poly) -> arb_poly:
    """A majorant of bounded degree that is no smaller from 0 to 1, where higher powers are below lower ones."""
    if W.degree() <= MAJORANT_DEGREE:
        return W
    return W.truncate(MAJORANT_DEGREE) + arb_poly([W.right_shift(MAJORANT_DEGREE)(arb(1))]).left_shift(MAJORANT_DEGREE)
