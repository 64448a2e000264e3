"""Integration-by-parts identities, for general n = 4 - 2e, of any family of self-mass integrals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, combinations_with_replacement

import sympy
from flint import fmpz_mpoly

from derivations.algebra import MASS_NAME, ONE, SYMBOLS, ZERO, Combination, combination, e, from_sympy, s

Powers = tuple[int, ...]
"""The integral of prod_i D_i^(-powers[i]); a negative power is a numerator."""

Operator = tuple[tuple[int, int | None, fmpz_mpoly], ...]
"""Twice w . d/dk on the integrand: (i, j, c) says that 2 w . dD_i/dk has a term c D_j, or c alone if j is None."""


@dataclass(frozen=True)
class Family:
    """The denominators D_i = (momenta[i] . (k_1, .., k_loops, p))² + masses[i], which span the scalar products."""

    loops: int
    momenta: tuple[tuple[int, ...], ...]
    masses: tuple[int, ...]

    @cached_property
    def _gram(self) -> tuple[sympy.Matrix, Sequence[sympy.Symbol]]:
        """The scalar products of k_1, .., k_loops, p in terms of the denominators, and the symbols for those."""
        size = self.loops + 1
        D = sympy.symbols(f"D:{len(self.momenta)}")
        gram = sympy.Matrix(size, size, lambda i, j: sympy.Symbol(f"k{min(i, j)}k{max(i, j)}"))
        gram[-1, -1] = -SYMBOLS[1]
        definitions = [
            sympy.Matrix(q).dot(gram * sympy.Matrix(q)) + (sympy.Symbol(MASS_NAME[m]) if m else 0) - symbol
            for q, m, symbol in zip(self.momenta, self.masses, D, strict=True)
        ]
        (solution,) = sympy.solve(definitions, sorted(gram.free_symbols - {SYMBOLS[1]}, key=str), dict=True)
        return gram.subs(solution), D

    def _operator(self, k: int, w: int) -> Operator:
        gram, D = self._gram
        parts: list[tuple[int, int | None, fmpz_mpoly]] = []
        for i, q in enumerate(self.momenta):
            image = sympy.expand(4 * q[k] * gram[w, :].dot(sympy.Matrix(q)))
            parts += [(i, j, from_sympy(image.coeff(symbol))) for j, symbol in enumerate(D)]
            parts.append((i, None, from_sympy(image.subs(dict.fromkeys(D, 0)))))
        return tuple(part for part in parts if not part[2].is_zero())

    @cached_property
    def _operators(self) -> dict[tuple[int, int], Operator]:
        vectors = range(self.loops + 1)
        return {(k, w): self._operator(k, w) for k in vectors for w in vectors}

    def _applied(self, k: int, w: int, powers: Powers) -> list[tuple[Powers, fmpz_mpoly]]:
        terms = []
        for i, j, c in self._operators[k, w]:
            if powers[i]:
                shifted = tuple(a + (l == i) - (l == j) for l, a in enumerate(powers))
                if not self.vanishes(shifted):
                    terms.append((shifted, -powers[i] * c))
        return terms

    @cached_property
    def _spanning(self) -> list[tuple[int, ...]]:
        """The sets of lines whose momenta can serve as the loop momenta."""
        choices = combinations(range(len(self.momenta)), self.loops)
        return [lines for lines in choices if sympy.Matrix([self.momenta[i][:-1] for i in lines]).det()]

    def vanishes(self, powers: Powers) -> bool:
        """Whether some loop has no denominator: the integral of a polynomial is zero."""
        return not any(all(powers[i] > 0 for i in lines) for lines in self._spanning)

    def identities(self, seed: Powers) -> list[Combination]:
        """The integrals of d/dk . (w * integrand), each zero, for every loop momentum k and every momentum w."""
        return [
            combination([(seed, 2 * (4 - 2 * e) if k == w else ZERO), *self._applied(k, w, seed)])
            for k in range(self.loops)
            for w in range(self.loops + 1)
        ]

    def d_ds(self, powers: Powers) -> Combination:
        """From p . d/dp = 2 s d/ds."""
        return combination(self._applied(self.loops, self.loops, powers), 4 * s)

    def d_dmass(self, powers: Powers, mass: int) -> Combination:
        lines = [i for i, m in enumerate(self.masses) if m == mass]
        return combination((tuple(a + (l == i) for l, a in enumerate(powers)), -powers[i] * ONE) for i in lines)

    def seeds(self, top: Powers, dots: int, numerators: int) -> list[Powers]:
        """The integrals on the lines of `top`, or fewer, with at most so many extra powers below and above."""
        everything = range(len(top))
        allowed = [i for i in everything if top[i] > 0]
        found = []
        for lines in (c for size in range(1, len(allowed) + 1) for c in combinations(allowed, size)):
            for raised in _multisets(lines, dots):
                for lowered in _multisets([i for i in everything if i not in lines], numerators):
                    found.append(tuple((i in lines) + raised.count(i) - lowered.count(i) for i in everything))
        return [seed for seed in found if not self.vanishes(seed)]


def _multisets(items: Sequence[int], most: int) -> list[tuple[int, ...]]:
    return [chosen for size in range(most + 1) for chosen in combinations_with_replacement(items, size)]
