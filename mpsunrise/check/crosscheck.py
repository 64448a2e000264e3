"""The paper's self-consistency checks: one point reached from every start, along two paths, by both methods."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, cycle
from typing import Any

import mpmath
from flint import acb, arb, fmpq

from mpsunrise import limits
from mpsunrise.errors import InputError, PrecisionError
from mpsunrise.evaluate import evaluate
from mpsunrise.families.family import Family, defaults_of
from mpsunrise.families.input.request import read_request as read_integrals
from mpsunrise.families.integrals import Integrals
from mpsunrise.families.integrate import computed
from mpsunrise.graphs.model import Model
from mpsunrise.graphs.rk4.solver import Rk4Solver
from mpsunrise.graphs.special_points import special_points
from mpsunrise.graphs.three_loops.solver import can_be_closed, three_loop_result
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import shared_context, working
from mpsunrise.request import STARTS, Request, choose_momentum, read_momentum, read_request
from mpsunrise.result import Result, Value
from mpsunrise.text.arguments import METHODS
from mpsunrise.text.decimals import leading_place, rational
from mpsunrise.text.exact import text

DIGITS = 11  # the most that the paper reports
LEAST_SHARE = 0.01  # steps that make less of the values are tested to two digits fewer than agree, or fewer still
WEIGHTS = {"equal weights": (1,), "weights 2, 1, 2, ...": (2, 1)}  # of the auxiliary mass, on the lines of a family


@dataclass(frozen=True)
class Trial:
    """A method on one route to the point, with its result or the reason that it has none."""

    method: str
    start: str
    via: tuple[str, ...] = ()  # in the variable of the momentum
    result: Result | Integrals | None = None
    skipped: str = ""
    share: float | None = None  # of the values that is the work of Runge-Kutta steps

    def __str__(self) -> str:
        return f"{self.method} from {self.start}" + (f" via {' '.join(self.via)}" if self.via else "")

    @property
    def tests_steps(self) -> bool:
        return self.share is not None and self.share >= LEAST_SHARE


@dataclass(frozen=True)
class Pair:
    """How the results of two trials compare."""

    trials: tuple[Trial, Trial]
    digits: int  # on which all their values agree
    conflicts: tuple[str, ...]  # the values that differ by more than their errors


def trials(arguments: Mapping[str, Any], begun: Callable[[str, int, int], None] = lambda *_: None) -> list[Trial]:
    """Try every route. `arguments` are those of `evaluate` without a method or start; `via` is the second path."""
    common = {"digits": DIGITS, **arguments}
    if len(common.get("masses") or common.get("masses2") or ()) == 6:
        return _three_loop_trials(common, begun)
    variable, momentum = choose_momentum(common.get("p2"), common.get("s"))
    inputs = {name: common[name] for name in common if name not in ("p2", "s")}
    request, s = read_request(variable=variable, **inputs), read_momentum(momentum, variable)

    def as_via(points: Sequence[Point]) -> tuple[str, ...]:
        return tuple(text(-point if variable == "p2" else point) for point in points)

    second = as_via(request.via or [_detour(request.masses2, s)])
    planned = [
        Trial(method, start, via)
        for method in METHODS
        for start, via in [*((start, ()) for start in STARTS[1:]), ("auto", ()), ("auto", second)]
    ]
    done: dict[str, Trial] = {}  # `auto` mostly repeats a named start, and agreeing with oneself checks nothing

    def attempt(trial: Trial, number: int) -> Trial:
        begun(str(trial), number, len(planned) + 1)
        digits = min(request.digits, limits.MAX_DIGITS[trial.method])
        how = {"digits": digits, "method": trial.method, "start": trial.start, "via": trial.via}
        try:
            result = evaluate(**{**common, **how})
            trial = replace(trial, start=result.start, result=result)
            if trial.method == "rk4" and str(trial) not in done:
                trial = replace(trial, share=_share(read_request(variable=variable, **{**inputs, **how}), s, result))
        except (InputError, PrecisionError) as error:
            is_users = (trial.method, trial.start) == ("series", "auto") and (request.via or not trial.via)
            if is_users and isinstance(error, InputError):
                raise  # the fault is in the input, not in a route of ours
            trial = replace(trial, result=None, skipped=str(error).partition("; ")[0])  # the cause, without the mend
        return done.setdefault(str(trial), trial)

    outcomes = {trial: attempt(trial, number) for number, trial in enumerate(planned)}
    usual = outcomes[Trial("rk4", "auto")]
    if not (usual.tests_steps if usual.result else any(trial.tests_steps for trial in done.values())):
        attempt(Trial("rk4", usual.start, as_via([_far_detour(request.masses2, s)])), len(planned))
    return list(done.values())


def family_trials(
    family: Family, arguments: Mapping[str, Any], begun: Callable[[str, int, int], None] = lambda *_: None
) -> list[Trial]:
    """The auxiliary mass on all lines alike, and then with other weights, which give other equations and another start.

    `arguments` are those of `integrate`.
    """
    request = read_integrals(family, **{"digits": defaults_of(family).get("digits", DIGITS), **arguments})
    return _by_weights(request.method, WEIGHTS, lambda weights: computed(request, cycle(weights)), begun)


def _three_loop_trials(arguments: dict[str, Any], begun: Callable[[str, int, int], None]) -> list[Trial]:
    momenta = [arguments.pop(name, None) for name in ("p2", "s")]
    request = read_request(**arguments, has_momentum=momenta != [None, None], any_masses=True)
    routes = {"closed self-energies": (), **dict([*WEIGHTS.items()][1:])} if can_be_closed(request) else WEIGHTS
    return _by_weights(request.method, routes, partial(three_loop_result, request), begun)


def _by_weights(
    method: str,
    routes: Mapping[str, Sequence[int]],
    solve: Callable[[Sequence[int]], Result | Integrals],
    begun: Callable[[str, int, int], None],
) -> list[Trial]:
    done = []
    for number, (start, weights) in enumerate(routes.items()):
        trial = Trial(method, start)
        begun(str(trial), number, len(routes))
        try:
            done.append(replace(trial, result=solve(weights)))
        except (InputError, PrecisionError) as error:
            if not number and isinstance(error, InputError):
                raise
            done.append(replace(trial, skipped=str(error).partition("; ")[0]))
    return done


@shared_context()
def _share(request: Request, s: Point, result: Result) -> float:
    model = Model(request)
    return Rk4Solver(model).share_of_steps(s * model.scale, result)


def _far_detour(masses2: Sequence[fmpq], s: Point) -> Point:
    """A point among the special points and clear of them all, where no start's expansion gives the values."""
    size = max(masses2) * 10 or (abs(s.re) + abs(s.im)) / 10 or fmpq(1)
    unit = fmpq(10) ** leading_place(size)
    return Point(-unit, -unit if s.im < 0 else unit)


def _detour(masses2: Sequence[fmpq], s: Point) -> Point:
    """A point well off the usual path, on the same side of the real axis, and about as far as a special point is."""
    with working(256):
        gaps = [abs(point - acb(s.re, s.im)) for point in special_points(masses2).values()]
        nearest = min((gap.mid() for gap in gaps if gap > 0), default=arb(1))
        unit = fmpq(10) ** int((nearest.log_base(10).mid() + fmpq(1, 2)).mid().floor().unique_fmpz())
    re, height = ((s.re / unit).floor() - 1) * unit, ((abs(s.im) / unit).ceil() + 2) * unit
    return Point(re, -height if s.im < 0 else height)


def pairs(done: Sequence[Trial]) -> list[Pair]:
    """Compare every two trials that gave a result."""
    found = []
    for (first, a), (second, b) in combinations([(trial, trial.result) for trial in done if trial.result], 2):
        # No more digits are claimed than a few beyond those asked for, even of values that are identical.
        compared = {name: _compare(a[name], b[name], max(a.digits, b.digits) + 10) for name in {**a, **b}}
        conflicts = tuple(name for name, (_, consistent) in compared.items() if not consistent)
        found.append(Pair((first, second), min(digits for digits, _ in compared.values()), conflicts))
    return found


def _compare(a: Value, b: Value, most: int) -> tuple[int, bool]:
    """The digits on which two values agree, and whether their errors cover the difference. Exact throughout."""
    if mpmath.inf in (a.value, b.value):
        return (most, True) if a.value == b.value else (0, False)
    x, y = (Point(rational(value.value.real), rational(value.value.imag)) for value in (a, b))
    gap, size, errors = (x - y).norm(), max(x.norm(), y.norm()), (rational(a.error) + rational(b.error)) ** 2
    if not gap or max(size, gap) <= errors:  # equal, or both zero within their errors
        return most, True
    return max(0, min(most, leading_place(size / gap) // 2)), bool(gap <= errors)
