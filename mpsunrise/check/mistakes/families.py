"""The mistakes that codes for a family make: mostly another normalisation."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from flint import fmpq

from mpsunrise.check.compare import Comparison, Need, Values
from mpsunrise.check.families import FamilySubject, point_of
from mpsunrise.check.mistakes import fitting
from mpsunrise.check.mistakes.trials import Guess, Trials, proof
from mpsunrise.families.conventions import FACTORS
from mpsunrise.files.names import Function
from mpsunrise.ode.point import Point
from mpsunrise.selection import FamilyPoint, Selection
from mpsunrise.shape import shape_of

_CONVENTIONS = {"standard": "pySecDec and AMFlow", "looptools": "LoopTools and QCDLoop", "package-x": "Package-X"}


@dataclass(frozen=True)
class Task:
    selection: Selection
    point: FamilyPoint
    functions: tuple[Function | None, ...]

    def __call__(self, digits: int) -> Values:
        return FamilySubject(self.selection).at(self.point, Need(digits, list(self.functions)))


def task(
    point: FamilyPoint, function: Function, selection: Selection, tried: list[Function | None]
) -> tuple[Task, str]:
    return Task(selection, point, tuple(dict.fromkeys(tried))), function.name


def far_guesses(far: list[Comparison], left: list[Comparison], selection: Selection, trials: Trials) -> Iterator[Guess]:
    point = point_of(far[0])
    for convention, programs in _CONVENTIONS.items():
        if FACTORS[convention] != FACTORS[point.convention or "standard"]:
            factor_words = f"the factor {FACTORS[convention]} a loop" if FACTORS[convention] else "no factor"
            words = f"another convention: that of {programs}, with {factor_words}; give --convention {convention}"
            yield trials.moved("convention", words, partial(replace, convention=convention))
    factor = fitting.fit_factor(far, left, proof)
    if factor and factor.is_familiar:
        yield Guess("factor", factor.words, factor.explains)
    for words, rule in _SCALES.items():
        yield trials.moved("scale", f"another scale: the values are ours for mu2 = {words}", partial(_scaled, rule))
    shape = shape_of(selection)
    for kind, words, names, change in (
        ("sign", "the signs of the invariants are reversed; ours are Minkowskian", shape.invariants, Point.__neg__),
        ("squares", "the numbers for squared masses were taken as masses", shape.squares, lambda x: x * x),
        ("squares", "masses were used in place of squared masses", shape.squares, _root),
    ):
        yield trials.moved(kind, words, partial(_changed, selection, names, change))
    if factor:
        yield Guess("factor", factor.words, factor.explains)


_SCALES: dict[str, Callable[[fmpq], fmpq]] = {
    "1": lambda _: fmpq(1),
    "the square of the file's mu2": lambda mu2: mu2**2,
    "the root of the file's mu2": fitting.square_root,
}


def _scaled(rule: Callable[[fmpq], fmpq], point: FamilyPoint) -> FamilyPoint:
    return replace(point, mu2=rule(point.mu2))


def _changed(
    selection: Selection, names: tuple[str, ...], change: Callable[[Point], Point], point: FamilyPoint
) -> FamilyPoint:
    numbers = selection.numbers(point)
    return replace(point, parameters=tuple((dict(point.parameters) | {n: change(numbers[n]) for n in names}).items()))


def _root(square: Point) -> Point:
    return square if square.im or square.re < 0 else Point(fitting.square_root(square.re))
