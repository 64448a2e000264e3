"""What a table holds: its points, its columns, and the correctly rounded rows of each point."""

from __future__ import annotations

import hashlib
import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby, tee
from typing import TYPE_CHECKING, Any, Protocol, cast

from flint import fmpq

import mpsunrise
from mpsunrise.errors import InputError, PrecisionError
from mpsunrise.files.writers.replacing import scratch_file
from mpsunrise.files.writers.tableformat import Cells
from mpsunrise.graphs.masses import are_ordinary
from mpsunrise.graphs.names import parse_name
from mpsunrise.limits import MAX_DIGITS
from mpsunrise.ode.exact.gaussian import Gaussian, parts
from mpsunrise.ode.point import Point
from mpsunrise.request import Request, read_request
from mpsunrise.result import Result
from mpsunrise.table.grid import Grid
from mpsunrise.table.rounding import DEPTH, GUARDS, rounded_by_attempts
from mpsunrise.text import exact
from mpsunrise.text.decimals import Printed

if TYPE_CHECKING:  # a worker reads no file, and starts sooner without the readers
    from mpsunrise.files.rows import FilePoint, PointRow

MAX_TABLE_DIGITS = MAX_DIGITS["series"] - GUARDS[-1]

Entry = tuple[Any, Any]  # a point, as its layout takes it


class AnyLayout(Protocol):
    """The columns that state a point, and the values there. It is sent to other processes."""

    @property
    def columns(self) -> Cells: ...

    def cells(self, first: Any, second: Any, /) -> Cells: ...

    def rounded(self, entries: Iterable[Entry]) -> Iterator[dict[str, Printed]]:
        """The values of each entry by name. No entry is taken before its values are asked for."""


@dataclass(frozen=True)
class Layout:
    """That of the self-energies, whose entry is a request and s."""

    lines: int
    squared: bool
    variable: str
    is_complex: bool
    # These make it format 2.
    complex_lines: frozenset[int] = frozenset()  # counted from 0
    has_sheet: bool = False
    has_vacuum: bool = False  # a point without a momentum

    @property
    def format(self) -> int:
        return 2 if self.complex_lines or self.has_sheet or self.has_vacuum else 1

    @property
    def columns(self) -> Cells:
        masses = [f"m{j + 1}{'sq' * self.squared}{'_im' * part}" for j, part in self.mass_parts]
        momentum = [self.variable, f"{self.variable}_im"] if self.is_complex else [self.variable]
        return (*masses, *momentum, "mu2", "convention", "dimension", *["sheet"] * self.has_sheet)

    @property
    def mass_parts(self) -> list[tuple[int, int]]:
        """Of each column of the masses: the line, and 1 for an imaginary part."""
        return [(j, part) for j in range(self.lines) for part in range(1 + (j in self.complex_lines))]

    def widened(self, request: Request, s: Point) -> Layout:
        """With the columns that this point needs. The root of a complex or negative square is not written."""
        return Layout(
            max(self.lines, len(request.masses2)),
            self.squared or not are_ordinary(request.masses2),
            self.variable or request.variable,
            self.is_complex or bool(s.im),
            self.complex_lines | {j for j, square in enumerate(request.masses2) if parts(square)[1]},
            self.has_sheet or request.sheet != "physical",
            self.has_vacuum or not request.has_momentum,
        )

    def cells(self, request: Request, s: Point) -> Cells:
        """Written afresh from the exact numbers, so that no text of a user's file gets into a table."""
        before, after = _fixed_cells(self, request)
        momentum = -s if self.variable == "p2" else s
        numbers = (momentum.re, momentum.im)[: 1 + self.is_complex]
        return (*before, *(exact.text(part) if request.has_momentum else "" for part in numbers), *after)

    def rounded(self, entries: Iterable[Entry]) -> Iterator[dict[str, Printed]]:
        """Neighbours with the same masses share one scan."""
        for request, run in groupby(entries, key=lambda entry: entry[0]):
            momenta, again = tee(s for _, s in run)
            if request.has_momentum:
                results = mpsunrise.scan(s=again, **keywords(request, GUARDS[0]))
            else:
                results = (result_at(request, s, GUARDS[0]) for s in again)
            for s, result in zip(momenta, results, strict=True):
                yield rounded_values(request, s, result)


@dataclass(frozen=True)
class Plan:
    """The points of a table. `entries(k)` starts at the k-th; `digest` tells files and families apart."""

    layout: AnyLayout
    count: int
    conventions: tuple[str, ...]
    entries: Callable[[int], Iterator[Entry]]
    digest: str | None = None
    format: int = 1


def read_table_request(variable: str, arguments: Mapping[str, Any], s: Point | None) -> Request:
    """`s` is the lowest momentum, or None for the graph without one."""
    if arguments.get("digits") is not None:
        exact.to_integer(arguments["digits"], "digits", 1, MAX_TABLE_DIGITS, " in a table")
    request = read_request(variable=variable, **arguments, has_momentum=s is not None, any_masses=True)
    for name in filter(None, map(parse_name, request.names or ())):  # a file of points may hold several graphs
        if len(request.masses2) < name.lines or (len(request.masses2) > name.lines and not name.letters):
            raise InputError(f"names: '{name.text}' is no function of the graph with {len(request.masses2)} masses")
    if s and s.im < 0 and request.sheet != "second" and not are_ordinary(request.masses2):
        raise InputError("with complex or negative squared masses, a point with Im s < 0 needs the sheet second")
    return request


def plan_range(grid: Grid, variable: str, arguments: Mapping[str, Any]) -> Plan:
    ends = [end * (-1 if variable == "p2" else 1) for end in (grid.first, grid.last)]
    request = read_table_request(variable, arguments, min(ends, key=lambda s: s.im))
    layout = Layout(0, "masses2" in arguments, variable, False).widened(request, ends[0]).widened(request, ends[1])

    def entries(start: int) -> Iterator[Entry]:
        for index in range(start, grid.count):
            yield request, grid.point(index) * (-1 if variable == "p2" else 1)

    return Plan(layout, grid.count, (request.convention,), entries, format=layout.format)


@contextmanager
def plan_points(rows: Iterable[PointRow], defaults: Mapping[str, Any]) -> Iterator[Plan]:
    """Checks every row before any work is done."""
    digest, conventions, layout = hashlib.sha256(), set(), Layout(0, False, "", False)

    def distinct() -> Iterator[Entry]:
        nonlocal layout
        previous = None
        for row in rows:
            point = cast("FilePoint", row.point)
            arguments = point.arguments(**defaults)
            s = None if arguments.pop(point.variable, None) is None else point.s
            try:
                request = read_table_request(point.variable, arguments, s)
            except InputError as error:
                raise InputError(f"{row.place}: {error}") from None
            entry = request, point.s
            stated = Layout(5, True, "s", True).widened(*entry).cells(*entry)
            stated += tuple(f"m{j + 1}" for j, square in enumerate(request.masses2) if parts(square)[1])
            if stated == previous:  # a value file repeats a point for each of its functions
                continue
            previous = stated
            layout = replace(layout, squared=layout.squared or "masses2" in arguments).widened(*entry)
            conventions.add(request.convention)
            digest.update(",".join(stated).encode() + b"\n")
            yield entry

    with spooled(distinct()) as (count, entries):
        yield Plan(layout, count, tuple(sorted(conventions)), entries, digest.hexdigest()[:16], layout.format)


@contextmanager
def spooled(found: Iterable[Entry]) -> Iterator[tuple[int, Callable[[int], Iterator[Entry]]]]:
    """Their number, and those from the k-th on. They are kept on disk, so that memory stays flat."""
    count = 0
    with scratch_file() as spool:
        for entry in found:
            pickle.dump(entry, spool)
            count += 1
        if not count:
            raise InputError("the file of points has no rows")
        spool.flush()  # a disk that is full says so here, and not amid the rows of another file

        def entries(start: int) -> Iterator[Entry]:
            position = 0  # of this reader: two may be at work in turns
            for index in range(count):
                spool.seek(position)
                entry: Entry = pickle.load(spool)
                position = spool.tell()
                if index >= start:
                    yield entry

        yield count, entries


def tabulate(layout: AnyLayout, entries: Iterable[Entry]) -> Iterator[list[Cells]]:
    """The rows of each point, lazily."""
    entries, again = tee(entries)
    rounded = layout.rounded(again)
    for entry in entries:
        point = layout.cells(*entry)
        try:
            texts = next(rounded)
        except (InputError, PrecisionError) as error:
            pairs = zip(layout.columns, point, strict=True)
            stated = ", ".join(f"{title} = {exact.brief(cell)}" for title, cell in pairs if cell)
            raise type(error)(f"at {stated}: {error}") from None
        yield [(*point, name, text.re, text.im, text.error) for name, text in texts.items()]


def rounded_values(request: Request, s: Point, result: Result, **route: Any) -> dict[str, Printed]:
    """From a result with the first guard digits."""

    def values(guard: int) -> Result:
        return result if guard == GUARDS[0] else result_at(request, s, guard, **route)

    masses = (part for square in request.masses2 for part in parts(square)[: 1 + isinstance(square, Gaussian)])
    inputs = (*masses, s.re, s.im, request.mu2 or fmpq(1), request.dimension)
    # With these masses, or on that sheet, a part that is zero is common and not known to be: do not chase it.
    depth = DEPTH if are_ordinary(request.masses2) and request.sheet == "physical" else 0
    return rounded_by_attempts(values, request.digits, inputs, depth)


def result_at(request: Request, s: Point, guard: int, **route: Any) -> Result:
    return mpsunrise.evaluate(s=s if request.has_momentum else None, **keywords(request, guard), **route)


def keywords(request: Request, guard: int) -> dict[str, Any]:
    """The request as arguments of `evaluate`, with `guard` digits more."""
    own = {name: getattr(request, name) for name in ("mu2", "convention", "order", "dimension", "names", "sheet")}
    return own | {"masses2": tuple(map(Point.of, request.masses2)), "digits": request.digits + guard}


@lru_cache(maxsize=1)
def _fixed_cells(layout: Layout, request: Request) -> tuple[Sequence[str], Sequence[str]]:
    masses = [x if layout.squared else fmpq(x.p.isqrt(), x.q.isqrt()) for x in request.masses2]
    scale = "" if request.mu2 is None else exact.text(request.mu2)
    before = [exact.text(parts(masses[j])[part]) if j < len(masses) else "" for j, part in layout.mass_parts]
    return before, (scale, request.convention, exact.text(request.dimension), *[request.sheet] * layout.has_sheet)
