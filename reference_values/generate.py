"""Computes each case by two routes, and writes it only if both give the same correctly rounded text."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial, reduce
from pathlib import Path
from typing import Any

from flint import fmpq

import mpsunrise
from mpsunrise.check.crosscheck import Trial, family_trials, trials
from mpsunrise.errors import InputError, PrecisionError
from mpsunrise.files.writers.tableformat import Cells, Format
from mpsunrise.graphs.masses import are_ordinary
from mpsunrise.hunt.marks import decimal_special_points
from mpsunrise.ode.point import Point
from mpsunrise.ode.progress import Watcher
from mpsunrise.request import STARTS
from mpsunrise.table.families import FamilyLayout
from mpsunrise.table.rounding import GUARDS, rounded_by_attempts
from mpsunrise.table.tabulate import AnyLayout, Layout, keywords, result_at, rounded_values
from mpsunrise.text import exact
from mpsunrise.text.decimals import Printed, leading_place
from mpsunrise.value import Value
from reference_values.one_loop_points import FamilyCase
from reference_values.points import AnyCase, Case

Route = tuple[str, dict[str, Printed]]  # its name, and the text that it gives


def confirmed_values(case: AnyCase) -> Route:
    """The two routes, and the text on which they agree."""
    if isinstance(case, Case) and len(case.request.masses2) < 6:
        (first, values), (second, again) = _by_starts(case)
    else:
        (first, values), (second, again) = _by_crosscheck(case)
    if different := [name for name in values | again if _nonzero(values, name) != _nonzero(again, name)]:
        raise PrecisionError(f"the routes {first} and {second} differ in {', '.join(different)}")
    return f"{first} & {second}", values


def _nonzero(values: dict[str, Printed], name: str) -> Printed | None:
    """A route need not list a pole that is zero."""
    text = values.get(name)
    return None if text is None or text.re == text.im == "0" else text


def _by_crosscheck(case: AnyCase) -> list[Route]:
    """A family, or six masses: the two routes solve different equations."""
    digits = (case.request if isinstance(case, Case) else case.selection.request).digits

    @cache
    def both(guard: int) -> list[Trial]:
        if isinstance(case, Case):
            return trials(keywords(case.request, guard))
        arguments = {"parameters": dict(case.point.parameters), "convention": case.convention, "digits": digits + guard}
        return family_trials(case.selection.request.family, arguments)

    def values(index: int, guard: int) -> Mapping[str, Value]:
        trial = both(guard)[index]
        if trial.result is None:
            raise PrecisionError(f"{trial}: {trial.skipped}")
        return trial.result

    names = [trial.start.removesuffix(", ...").replace(",", "") for trial in both(GUARDS[0])]
    return [(name, rounded_by_attempts(partial(values, i), digits, (), depth=0)) for i, name in enumerate(names)]


def _by_starts(case: Case) -> list[Route]:
    first, values = _by_route(case)
    try:
        if case.request.has_momentum:
            second, again = _by_route(case, start=_second_start(case, first))
        else:
            first, second, again = "evaluate", "integrate", _by_integrate(case, values)
    except InputError:
        if first != "infinity":
            raise
        # With no start at zero, as when a cut is massless, the second route is another path.
        size = sum(abs(part) for x in (*map(Point.of, case.request.masses2), case.s) for part in (x.re, x.im))
        reach = fmpq(10) ** (1 + leading_place(size or fmpq(1)))
        corner = Point(2 * reach, -3 * reach if case.s.im < 0 and case.request.sheet == "physical" else 3 * reach)
        second, again = f"via {exact.text(corner)}", _by_route(case, start=first, via=[corner])[1]
    return [(first, values), (second, again)]


def write(path: Path, cases: Sequence[AnyCase], watcher: Watcher) -> list[str]:
    """Write one file, unless a case fails; the failures are returned. A journal beside it keeps each finished case."""
    layout = layout_of(cases)
    form = Format("csv", ("kind", "routes", *layout.columns), layout.format if isinstance(layout, Layout) else 1)
    path.parent.mkdir(exist_ok=True)
    journal = journal_of(path)
    lines = journal.read_text().splitlines() if journal.exists() else []
    finished = dict(json.loads(line) for line in lines if line.endswith('"]'))  # a kill may have cut the last
    blocks, failures = [], []
    with journal.open("a") as file:
        for count, case in enumerate(cases):
            watcher(path.name, count, len(cases))
            cells = layout.cells(*case.entry)
            key = f"{case.kind}: {','.join(cells)}, {case.asked}"
            if key not in finished:
                try:
                    finished[key] = form.block(_rows(case, cells), is_last=False).decode()
                except (InputError, PrecisionError) as error:
                    failures.append(f"{path.name}: {key}: {error}")
                    continue
                print("\n" + json.dumps([key, finished[key]]), end="", file=file, flush=True)
            blocks.append(finished[key])
    if not failures:
        conventions = sorted({case.convention for case in cases})
        header = form.header(conventions, ["python", "-m", "reference_values"], str(len(cases)))
        path.write_bytes(header + "".join(blocks).encode())
    return failures


def layout_of(cases: Sequence[AnyCase]) -> AnyLayout:
    if isinstance(cases[0], FamilyCase):
        complex_parameters = (name for case in cases for name, number in case.entry[1].items() if number.im)
        return FamilyLayout(cases[0].selection, frozenset(complex_parameters))
    return reduce(lambda layout, case: layout.widened(*case.entry), cases, Layout(0, True, "s", True))


def journal_of(path: Path) -> Path:
    return path.with_suffix(".partial")


def _rows(case: AnyCase, cells: Cells) -> list[Cells]:
    routes, values = confirmed_values(case)
    return [(case.kind, routes, *cells, name, text.re, text.im, text.error) for name, text in values.items()]


def _second_start(case: Case, first: str) -> str:
    """Zero or infinity, unless special points crowd together: a walk into or out of a crowd crosses many decades."""
    masses2 = case.request.masses2
    usual = "zero" if first == "infinity" else "infinity"
    if not are_ordinary(masses2) or len(masses2) != 3:
        return usual
    if not all(masses2) or case.request.order or case.request.dimension != 4:
        return usual
    places = {"zero": Fraction(0), **decimal_special_points(masses2, 57)}
    here = places.get(first, Fraction(0))
    gaps = {name: abs(place - here) for name, place in places.items() if place != here}
    nearest = min(gaps, key=lambda name: gaps[name])
    if gaps[nearest] * 10**6 > places["threshold"]:
        return usual
    return "threshold" if first == "infinity" else nearest


def _by_route(case: Case, **route: Any) -> Route:
    result = result_at(case.request, case.s, GUARDS[0], **route)
    again = route | {"start": result.start} if result.start in STARTS else route  # a closed form has no start
    return result.start, rounded_values(case.request, case.s, result, **again)


def _by_integrate(case: Case, labels: Iterable[str]) -> dict[str, Printed]:
    """A graph without a momentum has no second start. As a family it shares no formula with `evaluate`."""
    request = case.request
    momenta = ["k"] if len(request.masses2) == 1 else ["k", "q", "(k+q)"]
    lines = [f"{k}^2 - ({exact.text(Point.of(x))})" for k, x in zip(momenta, request.masses2, strict=True)]
    family = mpsunrise.Family(loops=momenta[:2], propagators=lines)
    powers = {name: list(map(int, name[1:])) for name in request.names or ()}

    def values(guard: int) -> dict[str, Value]:
        found = mpsunrise.integrate(family, powers, digits=request.digits + guard, order=request.order, mu2=request.mu2)
        return {label: found[label] for label in labels}

    return rounded_by_attempts(values, request.digits, (), depth=0)
