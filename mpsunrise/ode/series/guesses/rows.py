"""The recurrence of a large block, row by row, so that it costs what its entries that are not zero cost."""

from __future__ import annotations

from collections.abc import Sequence

from flint import acb_mat, arb

from mpsunrise.ode.balls import Ball, Matrix, Poly, TooWide, matrix
from mpsunrise.ode.series import sparse
from mpsunrise.ode.series.block import Block

DENSE_FROM = 1 / 6  # FLINT multiplies by a whole matrix as fast as Python does by this part of its entries


class Rows:
    """Each row is divided by its K_0. Its columns are places in the window of the latest terms, newest first."""

    def __init__(self, block: Block, depth: int) -> None:
        self.size = size = len(block.K)
        self.depth = depth
        self.leads = [K[0].mid() for K in block.K]
        self.residue = [{j: a.mid() for j, a in row.items()} for row in block.residue()]
        self.fixed: list[dict[int, Ball]] = []
        self.moving: list[dict[int, Ball]] = []
        for i, (K, M) in enumerate(zip(block.K, block.M, strict=True)):
            fixed = {place: c for j, p in M.items() for place, c in self._entries(p, j, K[0]).items()}
            moving = self._entries(K, i, K[0])
            for place, c in moving.items():
                fixed[place] = fixed.get(place, 0) + (place // size + 1) * c
            self.fixed.append(fixed)
            self.moving.append(moving)
        self.dense, self.dense_residue = _if_dense(self.fixed, size * depth), _if_dense(self.residue, size)

    def _entries(self, p: Poly, column: int, lead: Ball) -> dict[int, Ball]:
        return {d * self.size + column: (c / lead).mid() for d, c in enumerate(p.coeffs()[1:]) if not c.is_zero()}

    def append(self, orders: range, forcing: Sequence[Sequence[Ball]], terms: list[Ball]) -> None:
        """Append the terms of these orders, with which each forcing begins."""
        forced = [(i, f) for i, f in enumerate(forcing) if f]
        starts = range(len(terms) - self.size, len(terms) - self.size * (self.depth + 1), -self.size)
        window = [c for start in starts for c in terms[start : start + self.size]]
        for n, k in enumerate(orders):
            if self.dense is None:
                sums = [sparse.dot(row, window) for row in self.fixed]
            else:
                sums = (self.dense * matrix(len(window), 1, window)).entries()
            at = arb(k)
            sums = [s - at * sparse.dot(row, window) if row else s for s, row in zip(sums, self.moving, strict=True)]
            for i, f in forced:
                sums[i] += f[n] / self.leads[i] if n < len(f) else 0
            new = [c.mid() for c in self._solved(k, sums)] if any(self.residue) else [(s / at).mid() for s in sums]
            terms += new
            window = new + window[: -self.size]

    def _solved(self, k: int, sums: list[Ball]) -> list[Ball]:
        if self.dense_residue is not None:
            return list(_approximate(self.dense_residue, k, sums).entries())
        pivots = sparse.eliminate(k, self.residue)
        if pivots is None:
            raise TooWide("a step of the recurrence cannot be told from a resonance")
        return sparse.solve(pivots, sums)


def _if_dense(rows: sparse.Sparse, width: int) -> Matrix | None:
    if sum(map(len, rows)) <= DENSE_FROM * len(rows) * width:
        return None
    return matrix(len(rows), width, [row.get(n, 0) for row in rows for n in range(width)])


def _approximate(residue: Matrix, k: int, sums: list[Ball]) -> Matrix:
    """(k - residue)^-1 sums."""
    right = matrix(len(sums), 1, sums)
    shifted = residue**0 * k - residue
    if type(shifted) is not type(right):
        shifted, right = acb_mat(shifted), acb_mat(right)
    return shifted.solve(right, algorithm="approx")
