"""Finds the coefficients of a series in floating point. The certificate judges the result."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, cycle, repeat, zip_longest

from flint import acb, acb_mat, acb_poly, acb_series, arb, arb_mat, arb_poly, arb_series, ctx

from mpsunrise.ode import progress
from mpsunrise.ode.balls import Ball, Matrix, Poly, magnitude
from mpsunrise.ode.precision import power_series, working
from mpsunrise.ode.series.block import Block
from mpsunrise.ode.series.guesses.rows import Rows

Weights = dict[tuple[int, int, int], Ball]  # by row, by unknown, and by how many orders back its term lies

GUARD_BITS = 12
LONGEST_STRIDE = 100  # terms between two looks at their size
KEPT_INVERSE_BITS = 8_000_000  # inverses times precision: all those of a series of 1,000 digits or so
REPORT_FROM_BITS = 3000
TAPER_FROM_BITS = 400  # above this it pays to give the later, smaller terms fewer bits


class Recurrence:
    """(k K_0 - M_0) z_k = f_k + sum_{d >= 1} (M_d - (k - d) K_d) z_{k-d}, for one block."""

    def __init__(self, block: Block, is_complex: bool) -> None:
        self.block, self._precision = block, ctx.prec
        self.size = len(block.K)
        self.depth = max(1, *(p.degree() for p in (*block.K, *(p for M in block.M for p in M.values()))))
        self.number, self.poly, self.mat = (acb, acb_poly, acb_mat) if is_complex else (arb, arb_poly, arb_mat)
        self._rows = Rows(block, self.depth) if block.is_large else None
        if self._rows is None:
            self._make_matrices()

    def _make_matrices(self) -> None:
        block, size, depth = self.block, self.size, self.depth
        fixed: Weights = {}
        moving: Weights = {}
        self.lead, self.residue = self.mat(size, size), self.mat(size, size)
        self.is_ordinary = all(p[0].is_zero() for M in block.M for p in M.values())
        for i, (K, M) in enumerate(zip(block.K, block.M, strict=True)):
            self.lead[i, i] = K[0]
            for j, p in M.items():
                self.residue[i, j] = p[0]
                fixed |= {(i, j, d): c.mid() for d, c in enumerate(p.coeffs()[1:], 1)}
            for d, c in enumerate(K.coeffs()[1:], 1):
                moving[i, i, d] = c.mid()
                fixed[i, i, d] = (fixed.get((i, i, d), 0) + d * c).mid()
        # The latest terms stay in their places in `_past`, in a ring. So the weights turn instead.
        self.fixed, self.moving = self._turned(fixed), self._turned(moving)
        self._past, self._push = self.mat(size * depth, 1), self.mat(size, 1)
        self._places = [[(d * size + i, 0) for i in range(size)] for d in range(depth)]
        self._adjugate, self._determinant = _inverse_in_k(self.lead.mid(), self.residue.mid(), self.is_ordinary)
        self._kept: dict[int, tuple[Matrix, Ball]] = {}

    def _turned(self, weights: Weights) -> list[Matrix]:
        """For each turn of the ring."""
        size, depth = self.size, self.depth
        turns = [self.mat(size, size * depth) for _ in range(depth)]
        for (i, j, d), c in weights.items():
            for n, turn in enumerate(turns):
                turn[i, (n - d) % depth * size + j] = c
        return turns

    def _inverses(self, orders: range) -> list[tuple[Matrix, Ball]]:
        """Each (k K_0 - M_0)^-1 as a matrix over a number. Both stay short if the coefficients are."""
        (first, *rest), determinant, kept = self._adjugate, self._determinant, self._kept
        if self.is_ordinary:
            return [(first, determinant * k) for k in orders]
        if len(kept) * self._precision > KEPT_INVERSE_BITS:
            kept.clear()
        tapered, ctx.prec = ctx.prec, self._precision  # other series use them, whose terms may be larger
        for k in orders:
            if k not in kept:
                at, adjugate = arb(k), first
                for term in rest:
                    adjugate = adjugate * at + term
                kept[k] = adjugate, determinant(at)
        ctx.prec = tapered
        return [kept[k] for k in orders]

    def extend(
        self, head: Sequence[Sequence[Ball]], forcing: Sequence[Poly], bits: int, floors: Sequence[int] = ()
    ) -> list[Poly]:
        """Polynomials that begin with the vectors in `head` and go on until their terms are 2^bits times as small as
        the largest, or below 2^floors.
        """
        size, width = self.size, self.size * self.depth
        terms = [self.number()] * width + [c.mid() for vector in head for c in vector]
        largest = [max(map(magnitude, terms[width + i :: size])) for i in range(size)]
        k, stride, full = len(head), 4, min(self._precision, bits + GUARD_BITS)
        left, append = bits, self._rows.append if self._rows else self._vectors if size > 1 else self._scalars
        if floors:
            largest = [max(top, floor + bits) for top, floor in zip(largest, floors, strict=True)]
        before = None
        with working(full):
            while k < 6 * bits + 600 + size:
                append(range(k, k + stride), [_terms(f, k, k + stride) for f in forcing], terms)
                k += stride
                if bits > REPORT_FROM_BITS:
                    progress.reach(1 - (min(max(left, 0), bits) / bits) ** 2)  # the later terms have fewer bits
                recent = [max(map(magnitude, terms[i - 2 * size :: size])) for i in range(size)]
                largest = list(map(max, largest, recent))
                left = bits + max((a - b if a > -(1 << 39) else -bits for a, b in zip(recent, largest, strict=True)))
                if left <= 0 and self._is_spent(terms[-width:], forcing, k, largest, bits):
                    break
                before = before or (k, left)  # how fast the terms fall is judged from there
                needed = left * (k - before[0]) // (before[1] - left) if before[1] > left else left // 2
                stride = max(2, min(LONGEST_STRIDE, 4 * k, needed * 7 // 8))
                if full > TAPER_FROM_BITS:  # the largest term that is still in use sets the precision
                    falls = [largest[n % size] - magnitude(c) for n, c in enumerate(terms[-width:]) if not c.is_zero()]
                    fall = min(falls, default=0)
                    ctx.prec = full if k <= 2 * self.depth else max(64, min(full, full - fall + 32))
        columns = [terms[width + i :: size] for i in reversed(range(size))]
        terms.clear()  # so that a long series is not held twice
        return [self.poly(columns.pop()) for _ in range(size)]

    def _begin(self, terms: list[Ball]) -> Iterator[int]:
        """Fill the ring with the latest terms, and count its turns. The newest term of turn n is in place n - 1."""
        for place, c in zip(chain.from_iterable(self._places), terms[-self.size * self.depth :], strict=True):
            self._past[place] = c
        return cycle(range(self.depth))

    def _vectors(self, orders: range, forcing: Sequence[Sequence[Ball]], terms: list[Ball]) -> None:
        """Append the terms of these orders, with which each forcing begins."""
        fixed, moving, places, past, push = self.fixed, self.moving, self._places, self._past, self._push
        pushes = zip_longest(*forcing, fillvalue=0)
        for k, (adjugate, determinant), n in zip(orders, self._inverses(orders), self._begin(terms), strict=False):
            total = fixed[n] * past - (moving[n] * past) * k
            if vector := next(pushes, None):
                for place, c in zip(places[0], vector, strict=True):
                    push[place] = c
                total += push
            new = (adjugate * total / determinant).mid().entries()
            for place, c in zip(places[n], new, strict=True):
                past[place] = c
            terms += new

    def _scalars(self, orders: range, forcing: Sequence[Sequence[Ball]], terms: list[Ball]) -> None:
        """The same for a block of one unknown, where single numbers are cheaper than matrices."""
        past, lead, append, first = self._past, self.lead[0, 0].mid(), terms.append, orders.start
        weights = [fixed - self.moving[n] * (first + n) for n, fixed in enumerate(self.fixed)]
        divisor, places = (lead * first - self.residue[0, 0]).mid(), [place for (place,) in self._places]
        pushes, changes = chain(forcing[0], repeat(self.number())), self._each_round
        for _, push, n in zip(orders, pushes, self._begin(terms), strict=False):
            past[places[n]] = new = (((weights[n] * past)[0, 0] + push) / divisor).mid()
            append(new)
            weights[n] -= changes[n]
            divisor += lead

    @cached_property
    def _each_round(self) -> list[Matrix]:
        return [moving * self.depth for moving in self.moving]

    def _is_spent(self, latest: list[Ball], forcing: Sequence[Poly], k: int, largest: list[int], bits: int) -> bool:
        """Whether nothing is left that could make later terms large again."""
        for i, size in enumerate(largest):
            limit = arb((1, size - bits + 2 * self.depth)) if size > -(1 << 39) else arb()
            if any(abs(c) > limit for c in latest[i :: self.size]):
                return False
            limit *= abs(self.block.K[i][0]) * bits
            if any(abs(c) > limit for c in _terms(forcing[i], k, len(forcing[i]))):
                return False
        return True


def _terms(p: Poly, first: int, end: int) -> list[Ball]:
    return list(map(p.__getitem__, range(first, min(end, len(p)))))


def _inverse_in_k(lead: Matrix, residue: Matrix, is_ordinary: bool) -> tuple[list[Matrix], Ball | Poly]:
    """The adjugate of k K_0 - M_0 by falling powers of k, and its determinant, up to a common factor.

    By Faddeev and LeVerrier. At an ordinary point these are K_0^-1 alone, as a matrix over a real number.
    """
    size = lead.nrows()
    diagonal = [lead[i, i] for i in range(size)]
    moduli = [(c * c.conjugate()).real if type(c) is acb else c for c in diagonal]
    common = arb(1)
    for n, modulus in enumerate(moduli):
        if modulus not in moduli[:n]:
            common *= modulus
    scaled, identity = type(lead)(size, size), type(lead)(size, size)
    for i, (c, modulus) in enumerate(zip(diagonal, moduli, strict=True)):
        scaled[i, i] = common / modulus * (c.conjugate() if type(c) is acb else 1)
        identity[i, i] = 1
    if is_ordinary:
        return [scaled.mid()], common.mid()
    A = scaled * residue  # common A(0)
    adjugate, coefficients, term = [], [arb(1)], identity
    for n in range(1, size + 1):
        adjugate.append((term * scaled * common ** (size - n)).mid())
        coefficients.append(-(A * term).trace() / n)
        term = A * term + identity * coefficients[-1]
    kind = acb_poly if type(lead) is acb_mat else arb_poly
    return adjugate, kind([(c * common**n).mid() for n, c in enumerate(reversed(coefficients))])


class Recurrences:
    """The recurrences of one chart. Blocks that share their polynomials share one."""

    def __init__(self) -> None:
        self._made: dict[object, Recurrence] = {}

    def extend(
        self,
        block: Block,
        head: Sequence[Sequence[Ball]],
        forcing: Sequence[Poly],
        bits: int,
        floors: Sequence[int] = (),
    ) -> list[Poly]:
        is_complex = block.is_complex([*forcing, *chain.from_iterable(head)])
        key = is_complex, block.key()
        if key not in self._made:
            self._made[key] = Recurrence(block, is_complex)
        return self._made[key].extend(head, forcing, bits, floors)


def unit_solutions(block: Block, firsts: Sequence[Ball]) -> list[list[Poly]]:
    """At an ordinary point, the solutions that begin with one of these numbers each, and zero elsewhere."""
    solver, size = Recurrence(block, block.is_complex([])), len(firsts)
    heads = [[first if i == n else arb() for i in range(size)] for n, first in enumerate(firsts)]
    return [solver.extend([head], [arb_poly()] * size, ctx.prec - GUARD_BITS) for head in heads]


def approximate_inverse(K: Poly, terms: int) -> Poly:
    """The first terms of 1/K."""
    series, kind = (acb_series, acb_poly) if type(K) is acb_poly else (arb_series, arb_poly)
    midpoints = [c.mid() for c in K.coeffs()]
    return kind([c.mid() for c in power_series(lambda: 1 / series(midpoints), terms).coeffs()])
