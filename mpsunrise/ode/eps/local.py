"""The exact first terms of every solution at a regular singular point, for general eps. docs/proof.md has the argument.

With F_i = t^(shear_i) z_i the system reads t z' = A(t, eps) z, where A has no pole in t. A branch of a solution is
z = sum over k and l of c[k, l] t^(exponent + k) log(t)^l. Its terms come out as linear forms in those that are free.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, product

from flint import fmpq

from mpsunrise import limits
from mpsunrise.errors import InputError
from mpsunrise.ode.eps.elimination import Elimination, LinearForm, Variable
from mpsunrise.ode.eps.leading import LocalRows
from mpsunrise.ode.eps.orders import EpsRow
from mpsunrise.ode.eps.rational import NEVER, UNIT, ZERO, Rational, first_power
from mpsunrise.ode.exact.exponents import Exponent, eigenvalues, split
from mpsunrise.ode.exact.gaussian import RationalPoly, composed
from mpsunrise.ode.exact.powers import largest_below
from mpsunrise.ode.origin import Irregular, Origin
from mpsunrise.ode.system import triangular_blocks

LocalRow = tuple[dict[int, RationalPoly], dict[int, dict[int, RationalPoly]]]  # as LocalRows.row gives it


def constant(number: int) -> Variable:
    """The variable of a name without a row. It comes before all terms, so it is the last to be solved for."""
    return -NEVER, 0, number


class Local:
    """The rows in t, their shears, and the eigenvalues of A(0, eps).

    The rows are numbered from 0, and the names after them are constants. `role` names the point in a refusal.
    """

    def __init__(self, eps_rows: Mapping[int, EpsRow[int]], origin: Origin, role: str) -> None:
        self.size, self.origin, self.role = len(eps_rows), origin, role
        self.constants = max(0, *(j + 1 - self.size for row in eps_rows.values() for j in (0, *row.terms)))
        in_t = LocalRows(eps_rows, origin)
        self.rows: list[LocalRow] = [in_t.row(i) for i in range(self.size)]
        for i, (K, _) in enumerate(self.rows):
            if first_power(K[min(K)].coeffs()) > first_power(eps_rows[i].K):
                raise InputError(f"{role}: a root of K[{i}] runs into this point as eps goes to 0; {role} elsewhere")
        slack = {(i, j): min(terms) - min(K) for i, (K, M) in enumerate(self.rows) for j, terms in M.items()}
        shear = largest_below([0] * (self.size + self.constants), slack)
        if shear is None:
            raise Irregular(f"{role}: the point is irregular, or its poles stay multiple under any rescaling")
        self.shear = shear
        self.blocks = triangular_blocks([[j for j in M if j < self.size] for _, M in self.rows])
        self._residues = [[[self._residue(i, j) for j in members] for i in members] for members in self.blocks]
        self._entries = [a for A in self._residues for row in A for a in row if a]
        self.at_zero: Counter[Exponent] = Counter({fmpq(0): self.constants} if self.constants else {})
        for A in self._residues:
            self.at_zero.update(eigenvalues(_at_zero(A)))
        samples = (fmpq(1, n) for n in count(1009))
        self.sample = next(e for e in samples if all(a.below(e) and a.below(2 * e) for a in self._entries))
        self._sampled: dict[fmpq, Counter[Exponent]] = {}

    def _residue(self, i: int, j: int) -> Rational:
        K, M = self.rows[i]
        entry = Rational.of(M[j].get(min(K) + self.shear[i] - self.shear[j], 0), K[min(K)]) if j in M else ZERO
        return entry + Rational.of(-self.shear[i]) if i == j else entry

    def at(self, eps: fmpq) -> Counter[Exponent]:
        """The eigenvalues at `sample` or at twice that."""
        if all(a.above.degree() == a.below.degree() == 0 for a in self._entries):
            return self.at_zero
        if eps not in self._sampled:
            found: Counter[Exponent] = Counter({fmpq(0): self.constants})
            for A in self._residues:
                found.update(eigenvalues([[composed(a.above, eps) / a.below(eps) for a in row] for row in A]))
            self._sampled[eps] = found
        return self._sampled[eps]

    def resonances(self, exponent: RationalPoly) -> dict[int, int]:
        """Each k for which exponent + k is an eigenvalue at eps = 0, with a bound on its multiplicity for general eps.

        A multiplicity can only grow at a particular eps, so any sample gives such a bound.
        """
        sampled, shifts = composed(exponent, self.sample), self.in_class(exponent[0])
        return {k: min(times, self.at(self.sample)[sampled + k]) for k, times in shifts.items()}

    def in_class(self, exponent: Exponent) -> dict[int, int]:
        """Each k for which exponent + k is an eigenvalue at eps = 0, with its multiplicity there."""
        common, whole = split(exponent)
        return {split(root)[1] - whole: times for root, times in self.at_zero.items() if split(root)[0] == common}


def _at_zero(A: Sequence[Sequence[Rational]]) -> list[list[fmpq]]:
    """A matrix that is similar to A, at eps = 0."""
    slack = {(i, j): a.lowest() for i, row in enumerate(A) for j, a in enumerate(row) if a}
    v = largest_below([0] * len(A), slack)
    if v is None:
        raise InputError("an exponent at a singular point has a pole in eps")
    return [[a.coefficient(v[i] - v[j]) if a else fmpq(0) for j, a in enumerate(row)] for i, row in enumerate(A)]


class FormalBranch:
    """All solutions whose powers differ from `exponent` by whole numbers, through the term k = `last`.

    The variables are the terms (k, l, unknown). The real part of the exponent at eps = 0 lies in [0, 1).
    """

    def __init__(self, local: Local, exponent: RationalPoly, last: int, has_logs: bool = True) -> None:
        self.local, self.exponent = local, exponent
        resonances = {k: times for k, times in local.resonances(exponent).items() if k <= last}
        if any(abs(k) > limits.MAX_LOCAL_POWER for k in resonances):
            raise InputError(f"{local.role}: an exponent at this point is past the limit of {limits.MAX_LOCAL_POWER}")
        self.first = min((k for k, times in resonances.items() if times), default=NEVER)
        # There are at most so many solutions, and so fewer logarithms. Once all are found, no more are needed.
        most = sum(resonances.values())
        self.logs = 1
        while self._solve(last) < most and has_logs and self.logs < most:
            self.logs = min(most, self.logs + 1 + self.logs // 3)

    def _solve(self, last: int) -> int:
        self.equations, self._next = Elimination(self.local.size), self.first
        self.extend(last)
        constants = 0 if self.exponent else self.local.constants
        self.solutions = len(self.variables(last)) + constants - len(self.equations.solved)
        return self.solutions

    def variables(self, last: int) -> list[Variable]:
        return list(product(range(self.first, last + 1), range(self.logs), range(self.local.size)))

    def form(self, variable: Variable) -> LinearForm:
        """A term, by those that are free."""
        if not self.times(variable, UNIT):
            return {}
        self.extend(variable[0])
        return self.equations.form(variable)

    def times(self, variable: Variable, factor: Rational) -> list[tuple[Variable, Rational]]:
        """A part of an equation, which is empty for a term that is known to vanish."""
        k, l, i = variable
        if i >= self.local.size:
            return [] if k or l or self.exponent else [(constant(i - self.local.size), factor)]
        return [(variable, factor)] if factor and k >= self.first and l < self.logs else []

    def extend(self, last: int) -> None:
        while self._next <= last:
            for members in self.local.blocks:
                for l, i in product(reversed(range(self.logs)), members):
                    self.equations.add(self._equation(self._next, l, i))
            self._next += 1

    def _equation(self, k: int, l: int, i: int) -> Iterator[tuple[Variable, Rational]]:
        """The terms with log(t)^l in M F - K t dF/dt, at the power of t where c[k] first enters row i."""
        (K, M), shear = self.local.rows[i], self.local.shear
        order = min(K) + shear[i] + k
        for j, terms in M.items():
            for d, p in terms.items():
                if self._may_stay(variable := (order - d - shear[j], l, j)):
                    yield from self.times(variable, Rational.of(p))
        for d, p in K.items():
            if self._may_stay(variable := (order - d - shear[i], l, i)):
                yield from self.times(variable, Rational.of(-p * (self.exponent + (order - d))))
            if self._may_stay(variable := (order - d - shear[i], l + 1, i)):
                yield from self.times(variable, Rational.of(-p * (l + 1)))

    def _may_stay(self, variable: Variable) -> bool:
        """False for most terms, which are already known to vanish. That spares working out their factors."""
        return variable[0] >= self.first and variable[1] < self.logs and self.equations.solved.get(variable) != {}
