"""The search for the simplest point at which another code loses digits, crashes or hangs."""

from __future__ import annotations

import math
import shlex
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from mpsunrise.errors import InputError, PrecisionError
from mpsunrise.files.names import convention_of
from mpsunrise.hunt import losses
from mpsunrise.hunt.draws import MAX_DECADES
from mpsunrise.hunt.family_space import FamilySpace, every_name
from mpsunrise.hunt.judge import AnySpace, Failure, Judge
from mpsunrise.hunt.kinematics import Kinematics, Number
from mpsunrise.hunt.losses import Ours
from mpsunrise.hunt.parameters import Parameters, as_fraction, exactly
from mpsunrise.hunt.program import Answer, Fault, Function, Program, calling, read_program
from mpsunrise.hunt.space import read_space
from mpsunrise.hunt.worker import Died, OutOfTime, Worker
from mpsunrise.ode.progress import Watcher
from mpsunrise.request import read_request
from mpsunrise.selection import Selection, select
from mpsunrise.text import exact
from mpsunrise.text.arguments import read_list
from mpsunrise.text.wrapping import wrapped, wrapped_command

MAX_SECONDS = 1_000_000
SHRINK_SECONDS = 30  # the least time allowed for simplifying a failure
GRACE_SECONDS = 2  # how long a value of ours that is under way may go on when the time is up
SHARE_OF_A_POINT, TIMES_THE_FIRST = 20, 5  # a family's point may take 1/20 of the search, or 5 times the plainest
_SHOWN = 5


@dataclass(frozen=True)
class Report:
    """The outcome of a hunt. It prints as the command does."""

    failure: Failure | None
    tried: int
    skipped: int  # points at which we have no values ourselves
    seed: int
    is_simplest: bool = True  # False if time ran out while the failure was being simplified
    their_command: str | None = None
    our_command: str | None = None

    def __str__(self) -> str:
        return report_text(self, None)


def report_text(report: Report, width: int | None) -> str:
    skipped = f", and {report.skipped} skipped for lack of our own values" if report.skipped else ""
    effort = f"{report.tried} point{'s' * (report.tried != 1)} tried{skipped}; seed {report.seed}"
    if (failure := report.failure) is None:
        return wrapped("", f"no failure found ({effort})", width)
    numbers = point_text(failure.point)
    where = [f"{name} = {' '.join(x) if isinstance(x, list) else x}" for name, x in numbers.items() if x]
    lines = [wrapped("failure at ", f"{', '.join(where)}: {failure.cause}", width, 2)]
    lines += losses.loss_lines(failure.losses[:_SHOWN], width)
    if others := failure.losses[_SHOWN:]:
        lines.append(wrapped("and ", ", ".join(loss.name for loss in others), width))
    for label, command in (("their values: ", report.their_command), ("our values: ", report.our_command)):
        lines += [wrapped_command(label, command, width)] if command else []
    advice = "" if report.is_simplest else "; more time may give a simpler point"
    return "\n".join([*lines, wrapped("", effort + advice, width)])


def point_text(point: Kinematics | Parameters) -> dict[str, Any]:
    """Exact text, but for a double, which is written as Python does."""

    def text(number: Number) -> str:
        return repr(number) if isinstance(number, float) else exact.text(exact.to_real(number, "point"))

    if isinstance(point, Parameters):
        return {name: text(number) for name, number in point.items()} | {"mu2": text(point.mu2 or 1)}
    s_im, mu2 = (text(number) if number else None for number in (point.s_im, point.mu2))
    fields: dict[str, Any] = {"masses2": [text(x) for x in point.masses2]}
    fields |= {"masses2_im": [text(x) for x in point.masses2_im]} if point.masses2_im else {}
    fields |= {"s": None if point.s is None else text(point.s), "s_im": s_im, "mu2": mu2}
    return fields | ({"sheet": point.sheet} if point.sheet != "physical" else {})


def hunt(
    code: Function | str,
    *,
    lines: int | None = None,
    family: Any = None,
    parameters: Mapping[str, Any] | None = None,
    powers: Any = None,
    numerator: Any = None,
    digits: int = 10,
    seconds: float = 60,
    seed: int = 0,
    max_points: int | None = None,
    timeout: float | None = 10,
    names: Sequence[str] | None = None,
    zeros: bool = True,
    complex_s: bool = False,
    complex_masses: bool = False,
    negative_masses: bool = False,
    momentum: bool = True,
    sheet: str | None = None,
    doubles: bool = False,
    decades: int = 12,
    mu2: Any = None,
    convention: str | None = None,
    order: int | None = None,
    dimension: Any = None,
    watcher: Watcher = lambda *_: None,
) -> Report:
    """Search for a point at which `code` has fewer than `digits` digits, crashes or hangs, and simplify that point.

    `code` is a function from `Kinematics` to values by name, or a command line with placeholders. The search stops
    after `seconds` or `max_points`. A function runs in another process, so that it can be stopped; with `timeout=None`
    it runs in this one. With a `family`, its parameters are the placeholders, or the mapping that a function gets.
    """
    seconds, seed = _read_seconds(seconds, "seconds"), exact.to_integer(seed, "seed", 0, 2**64)
    timeout = None if timeout is None else _read_seconds(timeout, "timeout")
    most = exact.to_integer(10**9 if max_points is None else max_points, "max-points", 1, 10**9)
    digits, decades = losses.read_digits(digits), exact.to_integer(decades, "decades", 1, MAX_DECADES)
    options = {"mu2": mu2, "convention": convention, "order": order, "dimension": dimension}
    of_family = {"parameters": parameters, "powers": powers, "numerator": numerator}
    wanted = None if names is None else _read_names(names)
    kinds = {"lines": lines, "complex_s": complex_s, "negative_masses": negative_masses, "sheet": sheet}
    if family is None:
        refuse_given(of_family, "needs a family")
        options["convention"] = convention or convention_of(wanted or ())
        kinds |= {"zeros": zeros, "complex_masses": complex_masses, "doubles": doubles, "momentum": momentum}
        target = _self_energies(code, digits, kinds | {"decades": decades}, options)
    else:
        refuse_given(kinds | {"momentum": not momentum}, "does not go with a family")
        selection = family if isinstance(family, Selection) else select(family, **of_family, **options)
        target = _family(code, selection, digits, zeros, complex_masses, doubles, decades)
    program, space = target.program, target.space
    with ExitStack() as stack:
        run: Callable[[Any], Answer | Fault]
        if program:
            run = partial(program.run, timeout=timeout or MAX_SECONDS)
        elif callable(code):
            run = stack.enter_context(calling(code, timeout))
        else:
            raise InputError(f"code must be a function or a command line, not of type {type(code).__name__}")
        worker = stack.enter_context(closing(Worker(target.reference)))
        clock = _Clock(watcher)
        judge = Judge(run, space, digits, _Reference(worker, clock, target.is_quick), wanted)
        clock.start(seconds, "searching, seconds")
        found = _search(judge, clock, most, seed)
        if found is None:
            return Report(None, judge.tried, judge.skipped, seed)
        clock.start(max(seconds, SHRINK_SECONDS), "simplifying a failure, seconds")
        found, is_simplest = _shrink(judge, clock, found)
    point = space.concrete(found)
    theirs = shlex.join(program.arguments(point)) if program else None
    failure = judge.verdicts[found]
    lost = tuple(loss.name for loss in failure.losses) if failure else ()
    ours = target.command(point, lost or judge.asked)
    return Report(failure, judge.tried, judge.skipped, seed, is_simplest, theirs, ours)


@dataclass(frozen=True)
class _Target:
    """What is hunted: the self-energies, or a family."""

    program: Program | None
    space: AnySpace
    reference: Callable[[Any], Ours]
    command: Callable[[Any, tuple[str, ...]], str]  # that prints our values at a point, with these names
    is_quick: bool = False  # at every point, so that none need be skipped


def _read_names(names: object) -> tuple[str, ...]:
    items = [names] if isinstance(names, str) else read_list(names, "names", 1000)
    if not items or not all(isinstance(item, str) for item in items):
        raise InputError("names must be a list of the names of functions; leave it out for all that the code gives")
    return tuple(items)


def _self_energies(code: object, digits: int, kinds: dict[str, Any], options: dict[str, Any]) -> _Target:
    """`kinds` are the arguments of `read_space`, but for what a program's placeholders decide."""
    program = read_program(code, kinds["lines"], momentum=kinds["momentum"]) if isinstance(code, str) else None
    if program:
        if kinds["complex_masses"] and not program.complex_lines:
            raise InputError("for complex masses the command needs a placeholder such as {m1sq_im}")
        kinds |= {"lines": program.lines, "squares": program.takes_masses, "complex_s": program.takes_complex}
        kinds |= {"complex_masses": False, "doubles": False}
    kinds["lines"] = exact.to_integer(3 if kinds["lines"] is None else kinds["lines"], "lines", 1, 6)
    if kinds["lines"] == 6:
        options["convention"] = options["convention"] or "tsil"  # the only one that has them
    space = read_space(**kinds)
    if program and space.sheet == "second" and not program.takes_complex:
        raise InputError("the second sheet lies at Im s < 0, so the command needs {s_im} or {p2_im}")
    request = read_request(masses2=[1] * space.lines, **options, has_momentum=space.momentum, any_masses=True)
    mu2 = options.pop("mu2")
    if options["dimension"] is not None:
        options["dimension"] = exact.text(request.dimension)  # which pickles, whatever was given
    space = replace(
        space,
        complex_lines=program.complex_lines if program else space.complex_lines,
        draws_scale=mu2 is None and (not program or "mu2" in program.placeholders),
        scale=None if mu2 is None or request.mu2 is None else as_fraction(request.mu2),
    )
    reference = partial(losses.reference, digits=digits, options=options)
    command = partial(losses.eval_line, digits=digits, options=options)
    return _Target(program, space, reference, command, is_quick=space.lines < 6)


def _family(
    code: object, selection: Selection, digits: int, zeros: bool, complex_masses: bool, doubles: bool, decades: int
) -> _Target:
    program = read_program(code, selection=selection) if isinstance(code, str) else None
    taken = program.placeholders if program else every_name(selection, complex_masses)
    draws_scale = "mu2" in taken and "mu2" not in selection.given
    space = FamilySpace(selection, taken, zeros, doubles and not program, decades, draws_scale)
    if not space.free:
        raise InputError("nothing can vary: the code must take a parameter of the family that is not set")
    reference = partial(losses.family_reference, digits=digits, selection=selection)
    return _Target(
        program, space, reference, lambda point, _: selection.command(exactly(point), digits + losses.GUARD_DIGITS)
    )


def refuse_given(arguments: Mapping[str, Any], reason: str) -> None:
    for name, value in arguments.items():
        if value is not None and value is not False:
            raise InputError(f"{name} {reason}")


class _Clock:
    """The time allowed for the search, and then for simplifying."""

    def __init__(self, watcher: Watcher) -> None:
        self.watcher = watcher

    def start(self, seconds: float, task: str) -> None:
        self.began, self.seconds, self.task = time.monotonic(), seconds, task

    def left(self) -> float:
        """The seconds that remain. The watcher hears of each look."""
        spent = min(time.monotonic() - self.began, self.seconds)
        self.watcher(self.task, int(spent), math.ceil(self.seconds))
        return self.seconds - spent


@dataclass
class _Reference:
    """Our values, from another process. An impatient search skips a point that would take much of its time."""

    worker: Worker[Ours]
    clock: _Clock
    is_patient: bool
    patience: float = math.inf  # in seconds, once the first point has shown the pace

    def __call__(self, asked: Any) -> Ours:
        began, left = time.monotonic(), self.clock.left() + GRACE_SECONDS
        try:
            ours = self.worker.call(asked, min(left, self.patience), self.clock.left)
        except Died as error:
            raise PrecisionError(f"the process that computes our own values failed: {error}") from None
        except OutOfTime as error:
            raise (error if left <= self.patience else PrecisionError(str(error))) from None
        if not self.is_patient and self.patience == math.inf:
            self.patience = max(self.clock.seconds / SHARE_OF_A_POINT, TIMES_THE_FIRST * (time.monotonic() - began), 2)
        return ours


def _search(judge: Judge, clock: _Clock, most: int, seed: int) -> Any:
    for point in judge.space.points(seed):
        try:
            if judge.fails(point):
                return point
        except OutOfTime:
            if not judge.tried:
                raise PrecisionError(
                    f"our own values at the first point take more than the {clock.seconds:g} s of the search, so "
                    "nothing was compared; raise seconds, or lower digits or order"
                ) from None
            judge.verdicts[point] = None
            judge.skipped += 1
        if not clock.left() or judge.tried >= most:
            break
    return None


def _shrink(judge: Judge, clock: _Clock, point: Any) -> tuple[Any, bool]:
    """The simplest failing point, and whether every simpler neighbour of it was tried."""
    with suppress(OutOfTime):
        while True:
            for other in filter(judge.space.holds, judge.space.simpler(point)):
                if not clock.left():
                    return point, False
                if judge.fails(other):
                    point = other
                    break
            else:
                return point, True
    return point, False


def _read_seconds(given: object, name: str) -> float:
    seconds = exact.to_real(given, name)
    if not 0 < seconds <= MAX_SECONDS:
        raise InputError(
            f"{name} must be more than 0 and at most {MAX_SECONDS}, not {exact.brief(exact.text(seconds))}"
        )
    return float(seconds)
