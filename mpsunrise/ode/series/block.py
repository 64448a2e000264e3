"""What the solver and the certificate both see: the unknowns that must be solved together, in a local variable t."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import acb, acb_poly, arb_poly, ctx

from mpsunrise.ode.balls import Ball, Poly, times

PIECE_BITS = 20_000_000  # terms times precision
LARGE_FROM = 17  # unknowns; below this, whole matrices in FLINT are quicker than their entries in Python


@dataclass(frozen=True, eq=False)
class Block:
    """The part of the rows of one block that acts on the block's own unknowns."""

    K: list[Poly]
    M: list[dict[int, Poly]]  # columns count from the block's first unknown

    @property
    def is_large(self) -> bool:
        return len(self.K) >= LARGE_FROM

    def residue(self) -> list[dict[int, Ball]]:
        """The entries of A(0) that may not be zero, where A = M / K."""
        pairs = zip(self.K, self.M, strict=True)
        return [{j: p[0] / K[0] for j, p in M.items() if not p[0].is_zero()} for K, M in pairs]

    def key(self) -> tuple[object, ...]:
        """Equal for the blocks of one chart that share their polynomials, as the orders in n - 4 do."""
        return self._key

    @cached_property
    def _key(self) -> tuple[object, ...]:
        return tuple((id(K), *((j, id(p)) for j, p in M.items())) for K, M in zip(self.K, self.M, strict=True))

    def is_complex(self, data: Iterable[Poly | Ball]) -> bool:
        """Whether the block, or any of the forcing terms and first coefficients in `data`, is of the complex kind."""
        parts = (*self.K, *data, *(p for M in self.M for p in M.values()))
        return not {acb, acb_poly}.isdisjoint(map(type, parts))


def residual(block: Block, forcing: Sequence[Poly], z: Sequence[Poly]) -> Iterator[Poly]:
    """f + M z - K theta z in ball arithmetic, a row at a time."""
    for K, M, total, own in zip(block.K, block.M, forcing, z, strict=True):
        for j, p in M.items():
            total = total + times(p, z[j])
        yield total - times(K, own.derivative()).left_shift(1)


def residual_in_pieces(block: Block, forcing: Sequence[Poly], z: Sequence[Poly]) -> Iterator[tuple[int, list[Poly]]]:
    """The same for all rows, as sums of t^a times polynomials, whose orders do not overlap. So little is held at once.

    The orders from a on need those of z from a - depth on only, and theta (t^n y) = t^n (theta y + n y).
    """
    depth = max(p.degree() for p in (*block.K, *(p for M in block.M for p in M.values())))
    end, length = max(*map(len, forcing), depth + max(map(len, z))), max(PIECE_BITS // ctx.prec, 8 * depth)
    if end <= length:
        yield 0, list(residual(block, forcing, z))
        return
    for a in range(0, end, length):
        n = max(a - depth, 0)
        own = [M.get(i, arb_poly()) - K * n for i, (K, M) in enumerate(zip(block.K, block.M, strict=True))]
        moved = Block(block.K, [{**M, i: own[i]} for i, M in enumerate(block.M)])
        f, y = ([type(p)([p[k] for k in range(n, min(a + length, len(p)))]) for p in polys] for polys in (forcing, z))
        yield a, [r.right_shift(a - n).truncate(length) for r in residual(moved, f, y)]
