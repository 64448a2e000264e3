"""Certified series with logarithms at a regular singular point.

F_i = sum over branches of u^base t^(shear_i) sum_j L^j z_i^(j)(t), with u = radius t and L = log u. The power
series z^(j) solve K theta z^(j) = M z^(j) + f^(j) - (j + 1) K z^(j+1): a further logarithm is a further block.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from flint import acb, arb, ctx, fmpq

from mpsunrise.ode import progress
from mpsunrise.ode.balls import Ball, Matrix, Poly, TooWide, at_fraction, matrix, polynomial, times, widened
from mpsunrise.ode.exact import exponents
from mpsunrise.ode.exact.exponents import Exponent, ceiling, lowest_of_each_class
from mpsunrise.ode.origin import Origin
from mpsunrise.ode.point import Point, as_integers
from mpsunrise.ode.series import sparse
from mpsunrise.ode.series.block import LARGE_FROM, Block, residual
from mpsunrise.ode.series.guesses.recurrence import Recurrences
from mpsunrise.ode.series.trusted.certificate import Certifier, head_length, of_the_solutions_kind
from mpsunrise.ode.series.trusted.chart import Equations, LocalRow, own_part
from mpsunrise.ode.series.trusted.shear import rows_for_exponent, sheared_rows, shears
from mpsunrise.ode.system import LinearSystem

LONGEST_HEAD = 2000
FRACTION_FROM_BITS = 5000
CONSTANT = fmpq(0), 0
_ZERO = arb()

Terms = dict[tuple[Exponent, int], Ball]  # by the power of u, and that of L
Logs = list[tuple[Poly, arb]]  # for each power of L: a polynomial z, and w with |true - z| <= w |t|^m
# Given k, C = k - A(0) and the right sides r_j of C z_j + (j + 1) z_(j+1) = r_j: z_0, or None if C is to be inverted.
FreeTerm = Callable[[int, Matrix, list[Matrix]], Matrix | None]


@dataclass(frozen=True)
class Start:
    """What singles out one solution at a special point. All of it is trusted.

    Unknown i is a sum of series in u that begin at the powers `exponents(i)` or later, with powers of log u up to
    `logs(i)`. `term(i, power)` is its coefficient of u^power log(u)^0, and is asked for only where the equations are
    not seen to fix it. It may be None for a power at which the equations are known to.
    """

    origin: Origin
    exponents: Callable[[int], Iterable[Exponent]]
    logs: Callable[[int], int]
    term: Callable[[int, Any], Ball | None]
    reaches_constant: bool = False  # as for Expansion


class Place(NamedTuple):
    """A point with |t| <= 1."""

    t: Ball
    L: Ball
    fraction: Sequence[Ball] | None  # t as a quotient of short numbers, if a series is summed more quickly so


class Branch:
    """The part of a solution whose exponents differ from `base` by whole numbers."""

    def __init__(self, expansion: Expansion, base: Exponent) -> None:
        self.base, self.shear = base, expansion.shear
        least_head = max(1, 1 - ceiling(base) - min(self.shear)) if expansion.reaches_constant else 1
        self.rows = rows_for_exponent(expansion.rows, expansion.radius, expansion.shear, base)
        self.blocks = {members: own_part(self.rows, members) for members in expansion.blocks}
        self.m = head_length(list({b.key(): b for b in self.blocks.values()}.values()), least_head, LONGEST_HEAD)
        self.certifier, self.recurrences = Certifier(self.m), Recurrences()
        self.series: dict[int, Logs] = {}
        for block in self.blocks.values():
            self.certifier.growth(block)  # refuses a disc that is too large before any work is spent on it

    def forcing(self, members: Sequence[int]) -> list[tuple[list[Poly], list[arb]]]:
        """For each power of L, what T and the earlier blocks add to each row, and the error that they bring."""
        own = set(members)
        others = [[j for j in self.rows[i].M if j not in own] for i in members]
        count = max([len(self.series[j]) for used in others for j in used] + [any(self.rows[i].T for i in members)])
        result = []
        for power in range(count):
            polys, errors = [], []
            for i, used in zip(members, others, strict=True):
                row, parts = self.rows[i], {j: self.series[j][power] for j in used if power < len(self.series[j])}
                total = row.T if power == 0 else polynomial([])
                polys.append(sum((times(row.M[j], z) for j, (z, _) in parts.items()), total))
                errors.append(self.certifier.inherited(row, {j: w for j, (_, w) in parts.items()}))
            result.append((polys, errors))
        return result

    def solve(
        self, members: tuple[int, ...], forcing: list[tuple[list[Poly], list[arb]]], count: int, free: FreeTerm
    ) -> list[Logs]:
        """The series of one block, which is known to have fewer than `count` powers of L."""
        block, size = self.blocks[members], len(members)
        if not all(p[k].contains(0) for polys, _ in forcing[count:] for p in polys for k in range(self.m)):
            raise ArithmeticError("the equations call for a higher power of the logarithm than the start allows")
        forcing = (forcing + [([polynomial([])] * size, [arb()] * size)] * count)[:count]
        head = _head(block, [polys for polys, _ in forcing], self.m, free)
        result: list[Logs] = [[] for _ in members]
        parts = progress.Parts(2 * count)  # for each power of L, its series and then its bound
        for power in reversed(range(count)):
            polys, inherited = forcing[power]
            if power + 1 < count:
                polys = _with_next_log(block, polys, power, [logs[0][0] for logs in result])
                inherited = [w + (power + 1) * logs[0][1] for w, logs in zip(inherited, result, strict=True)]
            parts.next(1)
            z = self.recurrences.extend(block, head[power], polys, ctx.prec - 4)
            z = of_the_solutions_kind(z, block, [*polys, *chain.from_iterable(head[power])])
            parts.next(1)
            # Only the later terms come from the untrusted solver.
            for n in range(size):
                z[n] = z[n].right_shift(self.m).left_shift(self.m)
                z[n] += polynomial([vector[n] for vector in head[power]])
            for logs, p, w in zip(result, z, self.certifier.error(block, polys, z, inherited), strict=True):
                logs.insert(0, (p, w))
        return result

    def values(self, series: Iterable[tuple[int, Logs]], place: Place) -> list[Ball]:
        """This branch's part of some unknowns, each given with its series."""
        t, L, fraction = place
        smallness, size = t.abs_upper() ** self.m, L.abs_upper()
        factor = (L * exponents.ball(self.base)).exp() if self.base else None
        found = []
        for i, logs in series:
            total, error = _ZERO, _ZERO
            for z, w in reversed(logs):
                total, error = total * L + (at_fraction(z, *fraction) if fraction else z(t)), error * size + w
            total = widened(total, error * smallness)
            total = total * t ** self.shear[i] if self.shear[i] else total
            found.append(total if factor is None else total * factor)
        return found


def _with_next_log(block: Block, forcing: Sequence[Poly], power: int, above: Sequence[Poly]) -> list[Poly]:
    factor = polynomial([arb(power + 1)])
    return [f - times(K * factor, z) for f, K, z in zip(forcing, block.K, above, strict=True)]


def _head(block: Block, forcing: list[list[Poly]], m: int, free: FreeTerm) -> list[list[list[Ball]]]:
    """Enclosures of the first m coefficient vectors, for each power of L."""
    size, count = len(block.K), len(forcing)
    leads = [K[0] for K in block.K]
    residue = block.residue()
    head: list[list[list[Ball]]] = [[] for _ in range(count)]
    for k in range(m if count else 0):
        z = [[polynomial([vector[n] for vector in vectors]) for n in range(size)] for vectors in head]
        right = []
        for power, polys in enumerate(forcing):
            polys = [f.truncate(k + 1) for f in polys]
            if k and power + 1 < count:
                polys = _with_next_log(block, polys, power, z[power + 1])
            polys = list(residual(block, polys, z[power])) if k else polys
            right.append(matrix(size, 1, [r[k] / K0 for r, K0 in zip(polys, leads, strict=True)]))
        pivots = sparse.eliminate(k, residue) if block.is_large else None
        if pivots is not None:  # then k - A(0) is invertible, and no term is free
            vectors = _descend(partial(_solve_sparse, pivots), right)
        else:
            C = _shifted(k, residue)
            first = free(k, C, right)
            vectors = downwards(C, right) if first is None else _upwards(C, right, first)
        for power, vector in enumerate(vectors):
            head[power].append(vector.entries())
    return head


def _shifted(k: int, residue: sparse.Sparse) -> Matrix:
    """k - A(0)."""
    size = len(residue)
    entries: list[Ball] = [arb()] * size**2
    entries[:: size + 1] = [arb(k)] * size
    for i, row in enumerate(residue):
        for j, a in row.items():
            entries[i * size + j] -= a
    return matrix(size, size, entries)


def _solve_sparse(pivots: Sequence[sparse.Pivot], right: Matrix) -> Matrix:
    return matrix(len(pivots), 1, sparse.solve(pivots, right.entries()))


def downwards(C: Matrix, right: list[Matrix]) -> list[Matrix]:
    """The solution of C z_j + (j + 1) z_(j+1) = r_j, from the highest logarithm down."""
    try:
        inverse = C.inv()
    except ZeroDivisionError:
        raise TooWide("a step of the recurrence cannot be told from a resonance") from None
    return _descend(lambda r: inverse * r, right)


def _descend(solved: Callable[[Matrix], Matrix], right: list[Matrix]) -> list[Matrix]:
    vectors = [solved(right[-1])]
    for power in reversed(range(len(right) - 1)):
        vectors.insert(0, solved(right[power] - vectors[0] * (power + 1)))
    return vectors


def _upwards(C: Matrix, right: list[Matrix], first: Matrix) -> list[Matrix]:
    """The same from a given z_0. The last equation is left over, and the certificate checks it."""
    vectors = [first]
    for power, r in enumerate(right[:-1]):
        vectors.append((r - C * vectors[-1]) / (power + 1))
    return vectors


class Expansion:
    """A solution in the disc |u| <= radius about a special point. `side` chooses the logarithm: see Origin.

    If it `reaches_constant`, its terms are enclosed up to u^0 at least.
    """

    def __init__(self, equations: Equations, origin: Origin, radius: fmpq, side: int, reaches_constant: bool) -> None:
        self.origin, self.radius, self.side, self.reaches_constant = origin, radius, side, reaches_constant
        self.blocks = equations.system.blocks
        self.shear = shears(equations.system, origin)
        self.rows: list[LocalRow] = sheared_rows(equations, origin, radius, self.shear)
        self.branches: list[Branch] = []

    def coordinates(self, x: Point) -> Place | None:
        """None if x is the origin or not inside the disc."""
        exact = self.origin.rational_local(x)
        u = self.origin.local(x) if exact is None else exact.ball()
        exact = None if exact is None else exact * (1 / self.radius)
        t = u / self.radius if exact is None else exact.ball()
        if not abs(t) <= 1 or u.contains(0):
            return None
        is_dear = exact is not None and ctx.prec > FRACTION_FROM_BITS and not t.is_exact()
        fraction = as_integers([exact, Point(fmpq(1))]) if exact is not None and is_dear else None
        return Place(t, self.origin.logarithm(u, self.side), fraction)

    def at(self, x: Point) -> list[Ball] | None:
        """The solution at x, or None if x is the origin or not inside the disc."""
        place = self.coordinates(x)
        if place is None:
            return None
        return self.sum_at(place, range(len(self.rows)), [branch.series for branch in self.branches])

    def sum_at(self, place: Place, unknowns: Sequence[int], series: Sequence[Mapping[int, Logs]]) -> list[Ball]:
        """Some unknowns at these coordinates, if they have these series in each branch."""
        pairs = zip(self.branches, series, strict=True)
        parts = [branch.values([(i, own[i]) for i in unknowns], place) for branch, own in pairs]
        return parts[0] if len(parts) == 1 else list(map(sum, zip(*parts, strict=True)))

    def terms(self, i: int, through: int) -> Iterator[tuple[Any, int, Ball]]:
        """The terms (power of u, power of L, coefficient) of unknown i whose power has a real part up to `through`.

        They enclose the true ones up to each branch's m-th term, and are close approximations after it.
        """
        for branch in self.branches:
            shifts = range(self.shear[i], through - ceiling(branch.base) + 1)
            for power, (z, _) in enumerate(branch.series[i]):
                for k, shift in enumerate(shifts):
                    yield branch.base + shift, power, z[k] / self.radius**shift

    def taylor_terms(self, i: int, count: int) -> list[Ball]:
        """Enclosures of the first terms in t of an unknown that is known to be analytic, by Cauchy's estimate."""
        (branch,), skipped = self.branches, -self.shear[i]
        ((z, w),) = branch.series[i]
        if branch.base:
            raise ArithmeticError("an analytic solution has an exponent other than zero")
        slack = widened(z[0] * 0, w)
        return [z[k] if k < branch.m else z[k] + slack for k in range(skipped, skipped + count)]

    def first_terms(self, i: int) -> Terms:
        """Enclosures of all the terms of unknown i that do not vanish at the origin."""
        if not self.reaches_constant:
            raise ArithmeticError("the terms of this expansion are not enclosed that far")
        return {(power, log): c for power, log, c in self.terms(i, 0)}

    def constant_term(self, i: int) -> Ball:
        """The term of unknown i that has neither u nor L."""
        return self.first_terms(i).get(CONSTANT, arb())


def _branches_and_logs(
    system: LinearSystem, start: Start, shear: list[int]
) -> tuple[list[Exponent], dict[tuple[int, ...], int]]:
    """The exponent of each branch, and the number of powers of L in each block. 0 is counted in, since T drives it."""
    bases = lowest_of_each_class([fmpq(0), *(e - fmpq(s) for i, s in enumerate(shear) for e in start.exponents(i))])
    return bases, {members: 1 + max(start.logs(i) for i in members) for members in system.blocks}


def series_count(system: LinearSystem, start: Start) -> int:
    """How many series `expand` makes."""
    bases, counts = _branches_and_logs(system, start, shears(system, start.origin))
    return len(bases) * sum(len(members) * count for members, count in counts.items())


def expand(equations: Equations, start: Start, radius: fmpq, side: int) -> Expansion:
    """The solution that `start` singles out."""
    expansion = Expansion(equations, start.origin, radius, side, start.reaches_constant)
    shear = expansion.shear
    bases, counts = _branches_and_logs(equations.system, start, shear)
    parts = progress.Parts(len(bases) * sum(len(members) * count for members, count in counts.items()))
    for base in bases:
        branch = Branch(expansion, base)
        for members, count in counts.items():
            parts.next(len(members) * count)
            free = _given_terms(start, members, base, shear, radius)
            branch.series.update(zip(members, branch.solve(members, branch.forcing(members), count, free), strict=True))
        expansion.branches.append(branch)
    return expansion


def _given_terms(start: Start, members: Sequence[int], base: Exponent, shear: list[int], radius: fmpq) -> FreeTerm:
    def free(k: int, C: Matrix, right: list[Matrix]) -> Matrix | None:
        if len(members) < LARGE_FROM and not C.det().contains(0):  # a large block has tried elimination
            return None
        terms: list[arb | acb] = []
        for i in members:
            term = start.term(i, base + shear[i] + k)
            if term is None:
                return None
            terms.append(term * arb(radius ** (shear[i] + k)))
        return matrix(len(members), 1, terms)

    return free
