"""The expansion at a special point of a solution that is known at a point beside it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import zip_longest

from flint import arb, fmpq, fmpq_poly

from mpsunrise.errors import PrecisionError
from mpsunrise.ode import progress
from mpsunrise.ode.balls import Ball, Matrix, TooWide, matrix, polynomial, rounded_up
from mpsunrise.ode.exact.exponents import Exponent, eigenvalues, jordan_bounds, lowest_of_each_class, split
from mpsunrise.ode.exact.gaussian import (
    IntegerPoly,
    Number,
    RationalPoly,
    by_parts,
    divided,
    inverse_modulo,
    rational_poly,
)
from mpsunrise.ode.origin import Irregular, Origin
from mpsunrise.ode.point import Point
from mpsunrise.ode.roots import Roots
from mpsunrise.ode.series.guesses import leaving
from mpsunrise.ode.series.trusted.chart import Equations
from mpsunrise.ode.series.trusted.continuation import advance
from mpsunrise.ode.series.trusted.frobenius import Branch, Expansion, FreeTerm, Logs, downwards
from mpsunrise.ode.series.trusted.growth import TooLong
from mpsunrise.ode.series.trusted.shear import shears
from mpsunrise.ode.system import LinearSystem

DRIVEN_COST = 2  # for the progress: a driven solution has about twice the logarithms of one of the basis

Solution = list[list[Logs]]  # of a block: by branch, and then by unknown
Exponents = dict[Exponent, tuple[int, int]]  # eigenvalue of A(0) -> (its multiplicity, a bound on its Jordan blocks)


def exponents_of(system: LinearSystem, origin: Origin, shear: Sequence[int], members: Sequence[int]) -> Exponents:
    """The exact eigenvalues of one block's A(0).

    At an irrational x0 the entries lie in Q(i, x0). Each is replaced by the matrix that multiplies by it in that
    field. The result is similar to the direct sum of A(0) and its conjugates, which have the same rational eigenvalues.
    Only those are taken there.
    """
    at_infinity = origin.factor is None
    step = -1 if at_infinity else 1  # theta is (x - x0) d/dx, or about -x d/dx
    centre = origin.centre
    field = rational_poly([-centre.number(), 1]) if isinstance(centre, Point) else by_parts(fmpq_poly, origin.factor)
    degree, size, slope = field.degree(), len(members), by_parts(lambda part: part.derivative(), field)

    def unit_part(p: IntegerPoly) -> tuple[int, RationalPoly]:
        """v and c of p = c (x - x0)^v + ..., or of p = c x^-v + ... at infinity."""
        power = origin.valuation(p)
        if at_infinity:
            return power, rational_poly([p[p.degree()]])
        return power, divided(divided(p, field**power)[0] * slope**power, field)[1]

    A: list[list[Number]] = [[fmpq(0)] * (size * degree) for _ in range(size * degree)]
    for n, i in enumerate(members):
        row = system.rows[i]
        left, lead = unit_part(row.K)
        inverse = 1 / lead[0] if degree == 1 else inverse_modulo(lead, field)
        for k, j in enumerate(members):
            entry = fmpq_poly([-shear[i] * (i == j)])
            if j in row.M:
                power, unit = unit_part(row.M[j])
                entry += unit * inverse * step if power + step + shear[j] - shear[i] == left else 0
            for column in range(degree if entry else 0):
                for line, c in enumerate(divided(entry.left_shift(column), field)[1].coeffs()):
                    A[n * degree + line][k * degree + column] = c
    counts, sizes = eigenvalues(A), jordan_bounds(A)
    if degree > 1 and not all(isinstance(root, fmpq) for root in counts):
        raise Irregular("the exponents at an irrational singular point are not rational")
    return {root: (count // degree, sizes[root]) for root, count in counts.items()}


def projector(C: Matrix, multiplicity: int) -> Matrix:
    """The projector on the generalised kernel of C, whose dimension is known.

    If x^multiplicity q(x) is the characteristic polynomial, it is g(C) q(C) with g q = 1 modulo x^multiplicity.
    """
    q = C.charpoly().right_shift(multiplicity)
    g = [1 / q[0]]
    for n in range(1, multiplicity):
        g.append(-sum(q[d] * g[n - d] for d in range(1, n + 1)) / q[0])
    identity, result = C**0, C * 0
    for c in reversed((polynomial(g) * q).coeffs()):
        result = result * C + identity * c
    return result


def _free_term(base: Exponent, exponents: Exponents, constants: Matrix) -> FreeTerm:
    """At each exponent, the part of z_0 in its generalised eigenspace is that of `constants`."""

    def free(k: int, C: Matrix, right: list[Matrix]) -> Matrix | None:
        if base + k not in exponents:
            return None
        P = projector(C, exponents[base + k][0])
        return P * constants + downwards(C + P, [r - P * r for r in right])[0]

    return free


def _spectra(system: LinearSystem, origin: Origin, shear: Sequence[int]) -> dict[tuple[int, ...], Exponents]:
    return {members: exponents_of(system, origin, shear, members) for members in system.blocks}


def _resonant_logs(exponents: Exponents, base: Exponent) -> int:
    """Each resonance raises the power of the logarithm by the size of its Jordan blocks at most."""
    return sum(size for e, (_, size) in exponents.items() if split(e)[0] == split(base)[0])


def series_count(system: LinearSystem, origin: Origin) -> int:
    """About how many series `match` keeps."""
    spectra, total = _spectra(system, origin, shears(system, origin)), 0
    for base in lowest_of_each_class(e for exponents in spectra.values() for e in exponents):
        logs: dict[int, int] = {}
        for members, exponents in spectra.items():
            driven = max((logs.get(j, 0) for i in members for j in system.rows[i].couplings()), default=0)
            logs |= dict.fromkeys(members, driven + _resonant_logs(exponents, base))
        total += sum(logs.values())
    return total


def match(equations: Equations, origin: Origin, radius: fmpq, side: int, x: Point, values: Sequence[Ball]) -> Expansion:
    """The expansion of the solution that has `values` at x.

    Block by block, the solutions are a particular one plus a basis times constants, and the values fix these.
    """
    expansion = Expansion(equations, origin, radius, side, reaches_constant=True)
    place = expansion.coordinates(x)
    if place is None:
        raise TooWide("the meeting point cannot be told to lie in the disc")
    spectra = _spectra(equations.system, origin, expansion.shear)
    for base in lowest_of_each_class([fmpq(0), *(e for exponents in spectra.values() for e in exponents)]):
        expansion.branches.append(Branch(expansion, base))

    def solve(members: tuple[int, ...], constants: Sequence[Ball], driven: bool) -> Solution:
        solution, column = [], matrix(len(members), 1, constants)
        for branch in expansion.branches:
            parts.next(len(members) * (DRIVEN_COST if driven else 1))
            forcing = branch.forcing(members) if driven else []
            count = len(forcing) + _resonant_logs(spectra[members], branch.base)
            solution.append(branch.solve(members, forcing, count, _free_term(branch.base, spectra[members], column)))
        return solution

    def at_x(members: tuple[int, ...], solution: Solution) -> list[Ball]:
        return expansion.sum_at(place, members, [dict(zip(members, logs, strict=True)) for logs in solution])

    # Blocks with the same polynomials and shears, as the orders in eps are, share one basis.
    keys = {
        members: (expansion.branches[0].blocks[members].key(), tuple(expansion.shear[i] for i in members))
        for members in expansion.blocks
    }
    for_bases = sum({key: len(members) ** 2 for members, key in keys.items()}.values())
    again = sum(len(members) for members in keys if len(members) > 1)
    parts = progress.Parts(len(expansion.branches) * (for_bases + DRIVEN_COST * len(values) + again))
    inverses: dict[object, Matrix] = {}
    singles: dict[object, Solution] = {}  # the basis of a block of one unknown; a larger one would fill the memory
    for members, key in keys.items():
        size = len(members)
        if key not in inverses:
            basis: list[Ball] = []
            for k in range(size):
                singles[key] = solve(members, [arb(int(n == k)) for n in range(size)], False)
                basis += at_x(members, singles[key] if size == 1 else singles.pop(key))
            try:
                inverses[key] = matrix(size, size, basis).transpose().inv()
            except ZeroDivisionError:
                raise TooWide("a basis of solutions cannot be told to be independent") from None
        particular = solve(members, [arb()] * size, True)
        rest = [values[i] - p for i, p in zip(members, at_x(members, particular), strict=True)]
        constants = (inverses[key] * matrix(size, 1, rest)).entries()
        free, factor = (singles[key], constants[0]) if size == 1 else (solve(members, constants, False), arb(1))
        for branch, given, added in zip(expansion.branches, particular, free, strict=True):
            branch.series.update(zip(members, map(partial(_plus_multiple, factor), given, added), strict=True))
    return expansion


def _plus_multiple(factor: Ball, given: Logs, added: Logs) -> Logs:
    """The series of one unknown in `given` + factor `added`. Their errors add up in the same way."""
    scale, size = polynomial([factor]), factor.abs_upper()
    pairs = zip_longest(given, added, fillvalue=(polynomial([]), arb()))
    return [(z + scale * y, (w + size * v).upper()) for (z, w), (y, v) in pairs]


def arrive(
    equations: Equations,
    roots: Roots,
    origin: Origin,
    x: Point,
    values: Sequence[Ball],
    side_at: Callable[[Point, Point], int],
) -> Expansion:
    """The same in as large a disc as can be proven. If that through x is too large, steps lead closer first.

    `side_at` is shown each such move, and the first as one of no length. It refuses it, or chooses the logarithm.
    """
    nearer = x
    for _ in range(leaving.MOST_HALVINGS):
        side = side_at(x, nearer)
        x, values = nearer, advance(equations, roots, [x, nearer], values) if nearer != x else values
        try:
            return match(equations, origin, rounded_up(abs(origin.local(x))), side, x, values)
        except TooLong:
            nearer = leaving.step_off(origin, x, abs(origin.local(x)) / 4)
    raise PrecisionError("the solution changes too fast beside a special point")
