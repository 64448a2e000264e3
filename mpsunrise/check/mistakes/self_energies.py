"""The mistakes that codes for the self-energies make."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import permutations

from mpsunrise.check.compare import Comparison, Values
from mpsunrise.check.mistakes import fitting
from mpsunrise.check.mistakes.trials import Guess, Trials, proof
from mpsunrise.check.self_energies import names_at, point_of
from mpsunrise.evaluate import evaluate
from mpsunrise.files.names import MASS_LETTERS, Function, as_own_graph, counterparts, order_for
from mpsunrise.files.rows import FilePoint

_SYMMETRIES = {4: ((0, 1, 3, 2),), 5: ((1, 0, 3, 2, 4), (2, 3, 0, 1, 4), (3, 2, 1, 0, 4))}


def task(point: FilePoint, function: Function, tried: list[Function | None]) -> tuple[Task, str]:
    """What to evaluate, and the name to look up in it."""
    if function.has_three_loops:  # all cost little more than one
        together = [other for other in tried if other and other.has_three_loops]
        return Task(point, order_for([function, *together]), names_at(point, [function, *together])), function.name
    if len(point.masses) < 6 and (own := as_own_graph(function)):  # a smaller graph is far cheaper
        function, letters = own
        point = replace(point, masses=tuple(point.masses[MASS_LETTERS.index(letter)] for letter in letters))
    order = None if order_for([function]) is None else order_for(tried) or 0
    return Task(point, order, names_at(point, [function])), function.name


@dataclass(frozen=True)
class Task:
    point: FilePoint
    order: int | None
    names: tuple[str, ...] | None

    def __call__(self, digits: int) -> Values:
        return evaluate(**self.point.arguments(digits=digits, order=self.order, names=self.names))


def far_guesses(far: list[Comparison], left: list[Comparison], rows: int, trials: Trials) -> Iterator[Guess]:
    point = point_of(far[0])
    yield trials.moved(
        "sign",
        "the sign of the momentum is reversed: p2 is Euclidean, and s = -p2",
        lambda point: replace(point, momentum=point.momentum and -point.momentum),
    )
    yield from _squares(point, trials)
    yield from _conventions(far[0], trials)
    factor = fitting.fit_factor(far, left, proof)
    guess = factor and Guess("factor", factor.words, factor.explains)
    if factor and guess and factor.is_familiar:
        yield guess
    if 10 * len(far) >= rows:  # else one entry among many is wrong, which no change of the inputs would do
        for words, rule, is_familiar in fitting.fit_scale(far, trials.value, proof):
            scaled = trials.moved("scale", f"another scale: the values are ours for {words}", rule)
            if is_familiar or (
                all(map(scaled.explains, far)) and fitting.are_two_numbers([*filter(scaled.explains, left)])
            ):
                yield scaled
        if not (far[0].function and far[0].function.has_three_loops):  # 719 orders would take half an hour
            yield from _permutations(far, trials)
    if guess:
        yield guess


def _squares(point: FilePoint, trials: Trials) -> Iterator[Guess]:
    """Their code took the numbers for the other kind, or squared them once more, or took their roots."""
    given, other = ("squared masses", "masses") if point.squared else ("masses", "squared masses")
    yield trials.moved(
        "squares",
        f"masses and squared masses are confused: the file's {given} were used as {other}",
        lambda point: replace(point, squared=not point.squared),
    )
    if point.squared:
        words = "masses were used in place of squared masses"
        yield trials.moved("squares", words, lambda p: replace(p, masses=tuple(map(fitting.principal_root, p.masses))))
    else:
        words = "squared masses were used in place of masses"
        yield trials.moved("squares", words, lambda p: replace(p, masses=tuple(mass * mass for mass in p.masses)))


def _conventions(probe: Comparison, trials: Trials) -> Iterator[Guess]:
    """Another convention has another default scale, and their code may have used either."""
    assert probe.function is not None
    for example in counterparts(probe.function):
        for own_default in (False, True)[: 1 + (point_of(probe).mu2 is None)]:

            def explains(c: Comparison, example: Function = example, own_default: bool = own_default) -> bool:
                assert c.function is not None
                point = point_of(c)
                same = [f for f in counterparts(c.function) if _family(f) == _family(example)]
                plain = [f for f in counterparts(c.function) if _family(f) == (example.convention, False, False)]
                mu2 = point.mu2 if own_default else fitting.scale_of(point)
                other = replace(point, convention=example.convention, mu2=mu2)
                return any(trials.reproduces(c, other, function) for function in same or plain)

            scale = ", with its default mu2" * own_default
            words = f"another convention: {probe.function.base} holds {example.base} of `{example.convention}`{scale}"
            yield Guess("convention", words, explains)


def _family(function: Function) -> tuple[str, bool, bool]:
    return function.convention, function.is_bold, "Tbar" in function.base


def _permutations(far: list[Comparison], trials: Trials) -> Iterator[Guess]:
    """Those that move the fewest masses first, and one of each set that the graph's symmetry makes equal."""
    count = len(point_of(far[0]).masses)
    is_whole_graph = all(c.function and counterparts(c.function) for c in far)  # and none of TSIL's subgraphs
    symmetries = _SYMMETRIES.get(count, ()) if is_whole_graph else ()
    orders: list[tuple[int, ...]] = []
    for order in sorted(permutations(range(count)), key=lambda order: sum(i != j for i, j in enumerate(order))):
        if not any(tuple(order[j] for j in symmetry) in orders for symmetry in symmetries):
            orders.append(order)
    for order in orders[1:]:

        def move(point: FilePoint, order: tuple[int, ...] = order) -> FilePoint:
            masses = point.masses
            return replace(point, masses=tuple(masses[j] for j in order)) if len(masses) == count else point

        listed = ", ".join(f"m{j + 1}" for j in order)
        yield trials.moved("permutation", f"permuted masses: the values are ours for the masses ({listed})", move)
