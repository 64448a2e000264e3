"""The points of a family that a code can take: how they are drawn, and made simpler."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import islice, pairwise

from flint import fmpq_mat

from mpsunrise.errors import InputError
from mpsunrise.hunt.anchors import Anchors
from mpsunrise.hunt.draws import DOUBLE_DIGITS, Choose, draw_masses, pick, plain, seeded
from mpsunrise.hunt.judge import binary_formats
from mpsunrise.hunt.marks import leading_power, root, rounded
from mpsunrise.hunt.parameters import Parameters, as_fraction, changed, converted, exactly
from mpsunrise.hunt.simplify import beside, cost, simpler_numbers
from mpsunrise.selection import FamilyPoint, Selection, gram_matrix
from mpsunrise.shape import is_free, shape_of
from mpsunrise.text.exact import to_real

_ZERO, _ONE = Fraction(0), Fraction(1)
_TRIES, _FIRST_TRIES = 5, 200
_CLOSE = Fraction(1, 100)  # a relative distance at which an invariant is taken to belong to an anchor

# A kind that is repeated is drawn more often. The first is what a failure shrinks to.
_INVARIANT_KINDS = ("plain",) * 4 + ("spread", "zero", "zero", "zero", "shell", "shell", "equal", "threshold")
_LAST_MOVES = ("none", "none", "gram", "gram", "gram", "cayley", "threshold", "threshold", "shell", "tiny", "huge")


@dataclass(frozen=True)
class FamilySpace:
    """Points are drawn and simplified as decimals, with the free parameters only, and then made `concrete`."""

    selection: Selection
    taken: Collection[str]  # by the code: parameters, and x_im for a complex x
    zeros: bool
    doubles: bool
    decades: int
    draws_scale: bool

    @cached_property
    def free(self) -> list[str]:
        """Those that the code takes, unless they are set, or are formulas in the others."""
        fixed = self.selection.given.get("parameters", ())
        names = (name for name in self.selection.parameters if name in self.taken and name not in fixed)
        return [name for name in names if is_free(self.selection, name)]

    @cached_property
    def masses(self) -> list[str]:
        shape = shape_of(self.selection)
        return [name for name in self.free if name in shape.squares + shape.masses]

    @cached_property
    def invariants(self) -> list[str]:
        return [name for name in self.free if name in shape_of(self.selection).slopes]

    @cached_property
    def _first_invariants(self) -> dict[str, Fraction]:
        """-1, unless real momenta cannot have that beside the fixed parameters, and can have other plain numbers."""
        euclidean = dict.fromkeys(self.invariants, -_ONE)

        def gram(numbers: dict[str, Fraction]) -> fmpq_mat | None:
            return self._gram(Parameters(tuple((dict.fromkeys(self.free, _ONE) | numbers).items()), None))

        if (first := gram(euclidean)) is None or _time_directions(first) == 1:
            return euclidean
        unit = leading_power(as_fraction(max(map(abs, first.entries()))))
        others = (
            {name: plain(choose) * pick(choose, (-unit, unit)) / 10 ** choose(0, 3) for name in self.invariants}
            for choose in islice(seeded(0), _FIRST_TRIES)
        )
        return min([euclidean, *others], key=lambda numbers: _time_directions(gram(numbers)))

    def points(self, seed: int) -> Iterator[Parameters]:
        return map(self.draw, seeded(seed))

    def draw(self, choose: Choose) -> Parameters:
        """Masses, then invariants that are often degenerate, and then one move to or beside a place of trouble."""
        numbers = {name: plain(choose) for name in self.free} | self._first_invariants
        numbers |= self._draw_masses(choose)
        point = Parameters(tuple(numbers.items()), plain(choose) if self.draws_scale else None)
        for name in self.invariants:
            point = self._moved(choose, point, [name], pick(choose, _INVARIANT_KINDS), may_miss=False)
        if self.invariants and (kind := pick(choose, _LAST_MOVES)) != "none":
            may_miss = kind not in ("tiny", "huge") and bool(choose(0, 2))
            point = self._moved(choose, point, self.invariants, kind, may_miss)
        return point

    def _moved(self, choose: Choose, point: Parameters, names: list[str], kind: str, may_miss: bool) -> Parameters:
        """With one invariant of that kind, or just beside it, if a few tries find one that real momenta can have."""
        gram, slopes = self._gram(point), shape_of(self.selection).slopes
        allowed, anchors = _time_directions(gram), cache(partial(self._anchors_of_kind, point, kind))
        for _ in range(_TRIES):
            name = pick(choose, names)
            number = self._draw_invariant(choose, point, kind, partial(anchors, name))
            if may_miss:
                depth = choose(1, min(self.decades, DOUBLE_DIGITS) if self.doubles else self.decades)
                number = rounded(number, depth + 2) + pick(choose, (1, -1)) * leading_power(number) / 10**depth
            step = to_real(number - Fraction(point[name]), name)
            if gram is None or _time_directions(gram + fmpq_mat(slopes[name]) * step) <= allowed:
                return changed(point, {name: number})
        return point

    def _gram(self, point: Parameters) -> fmpq_mat | None:
        try:
            rows = gram_matrix(self.selection.family_at(exactly(point).parameters))
        except InputError:
            return None
        return fmpq_mat([[entry.re for entry in row] for row in rows]) if rows else None

    def _draw_masses(self, choose: Choose) -> dict[str, Fraction]:
        """From a pool that is often short, so that lines share a mass, and then its width too."""
        if not self.masses:
            return {}
        roots, count = shape_of(self.selection).masses, len(self.masses)
        size = min(count, pick(choose, (1, 2, 2, count, count)))
        pool = [Fraction(x) for x in draw_masses(choose, size, False, self.zeros, bool(roots), self.decades)]
        squares = pool if size == count else [pick(choose, pool) for _ in self.masses]
        widths = {x: -pick(choose, (0, 1, 1)) * Fraction(1, 10 ** choose(0, self.decades)) for x in dict.fromkeys(pool)}
        numbers = {}
        for name, square in zip(self.masses, squares, strict=True):
            numbers[name] = root(square) if name in roots else square
            if f"{name}_im" in self.taken:
                numbers[f"{name}_im"] = numbers[name] * widths[square]
        return numbers

    def _draw_invariant(
        self, choose: Choose, point: Parameters, kind: str, anchors: Callable[[], list[Fraction]]
    ) -> Fraction:
        size, depth = plain(choose) * pick(choose, (-1, 1)), choose(1, self.decades)
        unit = leading_power(max((Fraction(point[mass]) for mass in self.masses), default=_ONE))
        scales = {"plain": 1, "zero": 0, "spread": unit, "tiny": unit / 10**depth, "huge": unit * 10**depth}
        if kind in scales:
            return Fraction(size * scales[kind])
        if kind == "equal":
            return Fraction(point[pick(choose, self.invariants)])
        return pick(choose, anchors() or [size])

    def _anchors_of_kind(self, point: Parameters, kind: str, name: str) -> list[Fraction]:
        own = Anchors(self.selection, point, name, self.decades)
        find = {"shell": own.shells, "threshold": own.thresholds, "gram": own.gram_zeros, "cayley": own.cayley_zeros}
        try:
            return sorted(set(find[kind]().values()), reverse=True)
        except InputError:  # the family has no meaning there, as when it divides by a parameter that is zero
            return []

    def holds(self, point: Parameters) -> bool:
        has_masses = all(point[name] > 0 or (self.zeros and not point[name]) for name in self.masses)
        return has_masses and all(point.get(f"{name}_im", 0) <= 0 for name in self.masses)

    def concrete(self, point: Parameters) -> Parameters:
        """With all that the code takes."""
        numbers: dict[str, Fraction] = {}
        for name, number in self.selection.numbers(exactly(point)).items():
            if name in self.taken and number.im and f"{name}_im" not in self.taken:
                raise InputError(f"{name} is complex, but the code does not take {name}_im")
            numbers |= {name: as_fraction(number.re), f"{name}_im": as_fraction(number.im)}
        mu2 = as_fraction(self.selection.request.mu2) if point.mu2 is None else point.mu2
        point = Parameters(tuple((name, x) for name, x in numbers.items() if name in self.taken), mu2)
        return converted(point, float) if self.doubles else point

    def as_read(self, point: Parameters, digits: int) -> Iterator[Parameters]:
        read = (converted(point, nearest) for nearest in binary_formats(digits) if not self.doubles)
        return (other for other in read if other != point)

    def simpler(self, point: Parameters) -> Iterator[Parameters]:
        bound, allowed = _complexity(point), _time_directions(self._gram(point))
        simpler = (other for other in self._neighbours(point) if _complexity(other) < bound - 1e-9)
        return (other for other in simpler if _time_directions(self._gram(other)) <= allowed)

    def _neighbours(self, point: Parameters) -> Iterator[Parameters]:
        """Boldest first. An invariant on or beside an anchor follows it when the others change."""
        if point.mu2 is not None:
            yield replace(point, mu2=_ONE)
        yield changed(point, {name: _ZERO for name in point if name not in self.free})
        name, label, offset = self._held(point)
        for other in _changes(point, self.masses):
            if label and other[name] == point[name] and _complexity(other) < _complexity(point):
                anchor = self._anchors(other, name).get(label)
                if anchor is not None:
                    yield changed(other, {name: beside(anchor, rounded(offset * leading_power(anchor), 1))})
            yield other
        if label:
            anchor = self._anchors(point, name)[label]
            for shift in (_ZERO, *simpler_numbers(offset)):
                yield changed(point, {name: beside(anchor, shift * leading_power(anchor))})
        if point.mu2 is not None:
            yield from (replace(point, mu2=scale) for scale in simpler_numbers(Fraction(point.mu2)))

    def _held(self, point: Parameters) -> tuple[str, tuple[object, ...], Fraction]:
        """The longest invariant that is close to an anchor, its label, and the distance in units of its first digit."""
        for name in sorted(self.invariants, key=lambda name: -cost(Fraction(point[name]))):
            anchors = self._anchors(point, name).items()
            offsets = {label: (Fraction(point[name]) - x) / leading_power(x) for label, x in anchors if x}
            label = min(offsets, key=lambda label: abs(offsets[label]), default=())
            if label and abs(offsets[label]) <= _CLOSE:
                return name, label, offsets[label]
        return "", (), _ZERO

    def _anchors(self, point: Parameters, name: str) -> dict[tuple[object, ...], Fraction]:
        try:
            return Anchors(self.selection, point, name, self.decades).all()
        except InputError:
            return {}


def every_name(selection: Selection, complex_masses: bool) -> frozenset[str]:
    """What a Python function takes: each parameter, the scale, and the imaginary parts that there may be."""
    shape, numbers = shape_of(selection), selection.numbers(FamilyPoint())
    may_be_complex = [name for name in numbers if numbers[name].im] + [*shape.squares, *shape.masses] * complex_masses
    return frozenset([*numbers, "mu2", *(f"{name}_im" for name in may_be_complex)])


def _time_directions(gram: fmpq_mat | None) -> int:
    """That the legs need, and at least 1. Codes are not meant for more, unless the fixed parameters ask for them.

    They are the positive eigenvalues of the Gram matrix. All its eigenvalues are real, so Descartes' rule is exact.
    """
    coefficients = [] if gram is None else gram.charpoly().coeffs()
    return max(1, sum(a * b < 0 for a, b in pairwise(filter(None, coefficients))))


def _changes(point: Parameters, masses: list[str]) -> Iterator[Parameters]:
    """All masses, then the parameters that are equal together, and then each alone; the longest number first."""
    numbers = {name: Fraction(number) for name, number in point.items()}
    heavy = {numbers[name] for name in masses} - {_ZERO}
    yield changed(point, dict.fromkeys(masses, _ONE))
    yield changed(point, {name: _ONE if x > 0 else -_ONE for name, x in numbers.items() if x})
    yield changed(point, {name: _ONE for name in numbers if numbers[name] in heavy})
    longest = sorted(set(numbers.values()), key=lambda x: (-cost(x), x))
    groups = [[name for name in numbers if numbers[name] == old] for old in longest]
    for group in groups:
        yield from (changed(point, dict.fromkeys(group, new)) for new in (_ONE, _ZERO, -_ONE))
    for group in groups:
        yield from (changed(point, dict.fromkeys(group, new)) for new in simpler_numbers(numbers[group[0]]))
    yield from (changed(point, {name: new}) for new in (_ONE, _ZERO) for name in numbers)


def _complexity(point: Parameters) -> float:
    """An imaginary part is simplest when it is zero."""
    parts = {f"{name}_im" for name in point}
    costs = (bool(x) * (1 + cost(Fraction(x))) if name in parts else cost(Fraction(x)) for name, x in point.items())
    return sum(costs) + cost(Fraction(point.mu2 or 1))
