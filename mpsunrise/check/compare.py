"""Holds each value of another code against ours. A point is evaluated once, however many rows it has."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

from flint import fmpq

from mpsunrise import limits
from mpsunrise.agreement import agreeing_digits, diverges, log10, meets, midpoint
from mpsunrise.errors import InputError, PrecisionError
from mpsunrise.files.names import Function
from mpsunrise.files.records import Reading
from mpsunrise.files.rows import NO_VALUE, AnyPoint, Row
from mpsunrise.files.survey import DOUBLE_DIGITS
from mpsunrise.ode.point import ZERO, Point
from mpsunrise.ode.progress import Watcher
from mpsunrise.result import Value
from mpsunrise.selection import FamilyPoint, size_of_zero
from mpsunrise.text.decimals import rational

GUARD_DIGITS = 4  # ours has this many more than it judges
EXTRA_DIGITS = 30  # printed digits beyond the claim are counted up to here
EXACT_CLAIM = 30  # for a fraction, which prints no digits

_MOST_DIGITS = limits.MAX_DIGITS["series"]

Values = Mapping[str, Value]
Found = Values | InputError | PrecisionError


class Need(NamedTuple):
    """What the rows of one point ask of our values."""

    digits: int
    functions: list[Function | None]


class Subject(Protocol):
    """Whatever gives our values at a point: the self-energies, or a family. Each has its own kind of point."""

    headings: tuple[str, str]  # of what `location` gives

    def function(self, name: str) -> Function | None: ...

    def completed(self, point: Any, function: Function | None) -> AnyPoint:
        """With the options in place of what the row leaves out."""

    def values(self, needs: Mapping[Any, Need]) -> Iterator[tuple[AnyPoint, Found]]:
        """For every point, in any order."""

    def why_unknown(self, comparison: Comparison, values: Any) -> str: ...

    def inputs(self, point: Any) -> dict[str, Any]:
        """The fields that state a point in JSON."""

    def location(self, point: Any) -> tuple[str, str]:
        """The point in short, and what may make it hard."""

    def command(self, comparison: Comparison, digits: int) -> str:
        """The one that prints our value."""


@dataclass(frozen=True)
class Settings:
    """The options of a check."""

    subject: Subject
    digits: float | None = None  # replaces every row's own claim
    order: int | None = None  # leaves out higher coefficients
    doubles: bool = False
    skip_unknown: bool = False
    allow_empty: bool = False


@dataclass(frozen=True, slots=True)
class Comparison:
    row: Row  # its point is the one evaluated, with the settings filled in
    function: Function | None
    ours: Value | None  # None if our digits could not be reached
    claim: float
    basis: str  # where the claim comes from: "option", "row", "error" or "printed"
    digits: float
    passed: bool
    problem: str = ""  # why `ours` is None
    size_of_zero: fmpq = field(default_factory=lambda: fmpq(1))  # what a difference is measured in if ours is zero

    @property
    def name(self) -> str:
        return self.function.name if self.function else self.row.name

    @property
    def label(self) -> str:
        """What a report calls it."""
        return self.row.label or self.name

    @property
    def tests_no_digit(self) -> bool:
        """Whether it passed although its first digit may be wrong."""
        if not self.passed or self.ours is None or diverges(self.ours):
            return False
        if self.basis != "error" or not self.row.error:
            return min(self.claim, self.digits) < 1
        size = midpoint(self.ours).norm()
        is_zero = size <= rational(self.ours.error) ** 2  # where digits are decimal places
        return bool((10 * self.row.error) ** 2 > (self.size_of_zero**2 if is_zero else size))


@dataclass(frozen=True, slots=True)
class Skipped:
    row: Row
    reason: str


@dataclass(frozen=True)
class Outcome:
    subject: Subject
    comparisons: list[Comparison]  # in the order of the files
    skipped: list[Skipped]
    readings: list[Reading] = field(default_factory=list)  # of each file

    @property
    def passed(self) -> bool:
        return all(comparison.passed for comparison in self.comparisons)


def compare(rows: Iterable[Row], settings: Settings, progress: Watcher = lambda *_: None) -> Outcome:
    """Every row is read, and so checked for its form, before the first point is evaluated."""
    outcomes: list[Comparison | Skipped] = []
    waiting: dict[AnyPoint, dict[int, Comparison]] = {}
    for row in rows:
        outcome = _prepare(row, settings)
        if isinstance(outcome, Comparison):
            waiting.setdefault(outcome.row.point, {})[len(outcomes)] = outcome
        outcomes.append(outcome)
    needs = {
        point: Need(_digits_for(group.values()), [comparison.function for comparison in group.values()])
        for point, group in waiting.items()
    }
    for done, (point, result) in enumerate(settings.subject.values(needs), 1):
        for position, comparison in waiting[point].items():
            outcomes[position] = _judge(comparison, result, settings)
        progress("checking points", done, len(waiting))
    return Outcome(
        settings.subject,
        [c for c in outcomes if isinstance(c, Comparison) and not (c.row.is_implied and c.passed)],
        [outcome for outcome in outcomes if isinstance(outcome, Skipped)],
    )


def look_up(values: Values, name: str) -> Value | None:
    return values.get(name) or next((values[key] for key in values if key.lower() == name.lower()), None)


def in_doubles(point: AnyPoint) -> AnyPoint:
    """The point that a double-precision code had, once it had read its inputs."""

    def nearest(number: Point) -> Point:
        return Point(_nearest_double(number.re), _nearest_double(number.im))

    mu2 = None if point.mu2 is None else _nearest_double(point.mu2)
    if isinstance(point, FamilyPoint):
        return replace(point, parameters=tuple((name, nearest(number)) for name, number in point.parameters), mu2=mu2)
    masses = tuple(nearest(Point.of(mass)).number() for mass in point.masses)
    return replace(point, masses=masses, momentum=point.momentum and nearest(point.momentum), mu2=mu2)


def _nearest_double(number: fmpq) -> fmpq:
    try:
        return fmpq(*float(Fraction(int(number.p), int(number.q))).as_integer_ratio())
    except OverflowError:
        raise InputError("an input is too large for a double") from None


def _prepare(row: Row, settings: Settings) -> Comparison | Skipped:
    """The row with its point and claim settled, and no value of ours yet."""
    function = settings.subject.function(row.name)
    if settings.allow_empty and row.is_empty:
        return Skipped(row, "the cell is empty")
    if row.empty_im == "nan" and not settings.allow_empty:
        row = replace(row, value=replace(NO_VALUE, text=f"({row.value.text}, {NO_VALUE.text})"))
    if function and settings.order is not None and (function.order or 0) > settings.order:
        return Skipped(row, f"beyond order {settings.order}")
    try:
        point = settings.subject.completed(row.point, function)
        row = replace(row, point=in_doubles(point) if settings.doubles else point)
        claim, basis = _claim(row, settings)
    except InputError as error:
        raise InputError(f"{row.place}: {error}") from None
    if function and row.optional and not isinstance(point, FamilyPoint) and not function.takes(len(point.masses)):
        return Skipped(row, "not a function of this graph")
    return Comparison(row, function, None, claim, basis, 0.0, False)


def _claim(row: Row, settings: Settings) -> tuple[float, str]:
    for claim, basis in ((settings.digits, "option"), (row.digits, "row")):
        if claim is not None:
            if claim > _MOST_DIGITS:
                raise InputError(f"{claim:g} digits are claimed, and the limit is {_MOST_DIGITS}")
            return claim, basis
    printed = EXACT_CLAIM if row.value.digits is None else row.value.digits
    if row.error is None:  # the last places of a printed number are seldom meant
        most = DOUBLE_DIGITS if row.is_double else _MOST_DIGITS
        return min(max(printed - 2, min(printed, 3), 1), most), "printed"
    if not row.error:
        return min(max(printed, EXACT_CLAIM), _MOST_DIGITS), "error"
    size = log10(row.value.point.norm()) / 2 if row.value.point else 0.0
    return min(max(size - log10(row.error), 0.0), _MOST_DIGITS), "error"


def _digits_for(comparisons: Iterable[Comparison]) -> int:
    most = max(max(c.claim, min(c.row.value.digits or 0, c.claim + EXTRA_DIGITS)) for c in comparisons)
    return min(math.ceil(most) + GUARD_DIGITS, _MOST_DIGITS)


def _judge(comparison: Comparison, result: Found, settings: Settings) -> Comparison | Skipped:
    row = comparison.row
    if isinstance(result, InputError):
        raise InputError(f"{row.place}: {result}")
    if isinstance(result, PrecisionError):
        return replace(comparison, problem=str(result))
    ours = look_up(result, comparison.name)
    if ours is None:
        if row.optional or settings.skip_unknown:
            return Skipped(row, "no such function")
        raise InputError(f"{row.place}: {settings.subject.why_unknown(comparison, result)}, or give --skip-unknown")
    if row.is_undefined and not diverges(ours):
        return Skipped(row, "3VIL defines no F with a massless first line, and ours is a finite limit")
    size = size_of_zero(result, comparison.name)
    if comparison.basis == "error" or row.is_implied:
        passed = meets(row.value, ours, math.inf, row.error or ZERO)
    else:
        # Fixed decimals excuse a small value, but not a claim to more digits than there are decimals.
        slack = row.slack if comparison.claim <= -log10(row.slack) else ZERO
        passed = meets(row.value, ours, comparison.claim, slack, size)
    return replace(
        comparison, ours=ours, digits=agreeing_digits(row.value, ours, size), passed=passed, size_of_zero=size
    )
