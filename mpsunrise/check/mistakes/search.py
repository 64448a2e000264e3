"""Which of the usual mistakes explains values that are far off.

A mistake is named only if making it ourselves reproduces the other code's values, to far more digits than before.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from mpsunrise.agreement import diverges, meets, midpoint
from mpsunrise.check.compare import Comparison, Outcome, Subject, in_doubles
from mpsunrise.check.families import FamilySubject
from mpsunrise.check.mistakes import continuation, families, self_energies
from mpsunrise.check.mistakes.trials import Guess, Trials, proof
from mpsunrise.errors import InputError
from mpsunrise.files.names import Function, as_own_graph
from mpsunrise.files.rows import AnyPoint, FilePoint
from mpsunrise.ode.point import Point
from mpsunrise.ode.progress import Watcher

SAMPLE_POINTS = 6  # of a file, on which a mistake is tried
PROBES = 2  # points at which the search starts afresh
FILES = 8  # that are searched


@dataclass(frozen=True)
class Mistake:
    file: str
    kind: str  # sheet, width, conjugate, real-part, doubles, sign, squares, convention, scale, permutation or factor
    words: str
    explained: int  # failing values that it reproduces...
    tried: int  # ...of this many


def find_mistakes(outcome: Outcome, progress: Watcher = lambda *_: None) -> list[Mistake]:
    """The mistakes that fit, file by file."""
    files: dict[str, dict[AnyPoint, list[Comparison]]] = {}
    for comparison in outcome.comparisons:
        files.setdefault(comparison.row.file, {}).setdefault(comparison.row.point, []).append(comparison)
    failing = [file for file, points in files.items() if any(map(_suspects, points.values()))]
    return [mistake for file in failing[:FILES] for mistake in _search(file, files[file], outcome.subject, progress)]


def _suspects(comparisons: Sequence[Comparison]) -> list[Comparison]:
    """The cheapest to evaluate first, since the first that a guess does not explain ends its trial."""
    suspects = [c for c in comparisons if not c.passed and c.ours and c.function and c.row.value.kind == "finite"]
    return sorted(suspects, key=lambda c: _lines(c.function))


def _lines(function: Function | None) -> int:
    if function and (own := as_own_graph(function)):
        return own[0].lines
    return 6 if function and function.has_three_loops else 5


def _masses(point: AnyPoint) -> int:
    """They tell what a self-energy costs. A family's points all cost the same."""
    return len(point.masses) if isinstance(point, FilePoint) else 0


def _is_far(comparison: Comparison) -> bool:
    return comparison.digits < max(comparison.claim / 2, 2)


def _search(
    file: str, points: dict[AnyPoint, list[Comparison]], subject: Subject, progress: Watcher
) -> Iterator[Mistake]:
    failing = [point for point, comparisons in points.items() if _suspects(comparisons)]
    sample = {point: _suspects(points[point]) for point in failing[:: -(-len(failing) // SAMPLE_POINTS)]}
    tried = [comparison for suspects in sample.values() for comparison in suspects]
    functions = [comparison.function for comparison in tried]
    if isinstance(subject, FamilySubject):
        trials = Trials(partial(families.task, selection=subject.selection, tried=functions), progress)
    else:
        trials = Trials(partial(self_energies.task, tried=functions), progress)
    for _ in range(PROBES):
        if not sample:
            return
        point = min(sample, key=lambda point: (_masses(point), not any(map(_is_far, sample[point]))))
        left = [comparison for suspects in sample.values() for comparison in suspects]
        probe = [comparison for comparison in sample[point] if _is_far(comparison)]
        guesses = _guesses(point, probe, left, len(points[point]), subject, trials)
        probe = probe or sample[point]
        # At a symmetric point two mistakes can give the same values, so look on until one fits every point.
        best: tuple[list[Comparison], Guess] | None = None
        for guess in guesses:
            if all(map(guess.explains, probe)):
                explained = list(filter(guess.explains, left))
                if best is None or len(explained) > len(best[0]):
                    best = explained, guess
                if len(explained) >= max(sum(map(_is_far, left)), 1):
                    break
        del sample[point]
        if best:
            yield Mistake(file, best[1].kind, best[1].words, len(best[0]), len(tried))
            sample = {point: suspects for point, suspects in sample.items() if not all(c in best[0] for c in suspects)}
        elif _masses(point) > 3:  # too slow to try twice
            return


def _guesses(
    point: AnyPoint, far: list[Comparison], left: list[Comparison], rows: int, subject: Subject, trials: Trials
) -> Iterator[Guess]:
    """The cheap ones first, and the one with a free constant last. `far` are values at one point that has `rows`."""
    if isinstance(point, FilePoint):  # beside the real axis these look like the next
        yield from continuation.guesses(point, trials)
    yield Guess(
        "conjugate",
        "the values are the complex conjugates of ours; real s means s + i0",
        lambda c: c.ours is not None and _agrees(c, c.row.value.point.conjugate()),
    )
    yield Guess("real-part", "the values are our real parts; the imaginary parts are missing", _is_real_part)
    if far and isinstance(subject, FamilySubject):
        yield from families.far_guesses(far, left, subject.selection, trials)
    elif far:
        yield from self_energies.far_guesses(far, left, rows, trials)
    yield Guess(
        "doubles",
        "the values are ours for inputs rounded to doubles; give --doubles",
        lambda c: _reproduced_in_doubles(c, trials),
    )


def _agrees(comparison: Comparison, theirs: Point) -> bool:
    changed = replace(comparison.row.value, point=theirs)
    return comparison.ours is not None and meets(changed, comparison.ours, proof(comparison), comparison.row.slack)


def _is_real_part(comparison: Comparison) -> bool:
    ours, theirs = comparison.ours, comparison.row.value.point
    if ours is None or diverges(ours) or theirs.im:
        return False
    full = midpoint(ours)
    return _agrees(comparison, Point(theirs.re, full.im)) and abs(theirs.re - full.re) * 1000 <= abs(full.re)


def _reproduced_in_doubles(comparison: Comparison, trials: Trials) -> bool:
    try:
        return trials.reproduces(comparison, in_doubles(comparison.row.point), comparison.function)
    except InputError:
        return False
