"""Reads value files and printed text: `read_points` for the inputs, `read_rows` for another code's values."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

from flint import fmpq

from mpsunrise.errors import InputError
from mpsunrise.families import conventions
from mpsunrise.files import series_text, tarcer, tsil_text
from mpsunrise.files.cells import NOT_STATED, Ball, combined, read_cell
from mpsunrise.files.columns import Columns, no_momentum
from mpsunrise.files.containers import Source, source_name
from mpsunrise.files.decoding import Text
from mpsunrise.files.forms.choice import open_form
from mpsunrise.files.names import Function, find_function
from mpsunrise.files.records import REPORT_EVERY, Reading, Record, Records, Stored
from mpsunrise.files.rows import NO_VALUE, AnyPoint, FilePoint, PointRow, Row
from mpsunrise.files.survey import Survey, survey
from mpsunrise.files.titles import MASSES, SQUARED_MASSES, column_key, split_part
from mpsunrise.files.usage import Usage
from mpsunrise.ode.exact.gaussian import Number
from mpsunrise.ode.point import Point
from mpsunrise.ode.progress import report
from mpsunrise.request import CONVENTIONS, SHEETS
from mpsunrise.selection import FamilyPoint
from mpsunrise.text.arguments import read_choice
from mpsunrise.text.exact import brief, text, to_point, to_real
from mpsunrise.text.numerals import join_parts

Item = TypeVar("Item")

_WITHOUT_MOMENTUM = (1, 3, 6)  # masses
_WITH_EPS = re.compile(r"([0-9./]+) ?[-−] ?2 ?\*? ?(?:ep|eps|epsilon|ε|ϵ)")


def list_files(sources: Iterable[Source]) -> list[Source]:
    """The sources, with each folder replaced by the files in it and below it, hidden ones left out."""
    files: list[Source] = []
    for source in sources:
        if source == "-" or not os.path.isdir(source):
            files.append(source)
            continue
        folder = Path(source)
        visible = (p for p in folder.rglob("*") if not any(part[0] == "." for part in p.relative_to(folder).parts))
        if not (inside := sorted(path for path in visible if path.is_file())):
            raise InputError(f"the folder {brief(str(folder), 500)} has no files")
        files += inside
    return files


def read_points(source: Source, reading: Reading | None = None) -> Iterator[PointRow]:
    """The point of each row, lazily and in order. The file need have no values."""
    reading = reading or Reading(source_name(source))
    with open_form(source, reading) as content:
        if not isinstance(content, Text):
            yield from _each_record(content, reading, lambda cells: [cells.point_row()])
            return
        if reading.selection:
            raise InputError(f"{reading.file} is a printed series, which states no point")
        last = None
        for row in tsil_text.read_rows(content, reading.task("reading")):
            if row.point != last:
                yield PointRow(row.point, row.file, row.line)
            last = row.point


def read_rows(source: Source, name: str | None = None, reading: Reading | None = None) -> Iterator[Row]:
    """Each value, lazily and in order. `name` is the function in a file with columns re and im but none for it."""
    reading = reading or Reading(source_name(source))
    with open_form(source, reading) as content:
        if isinstance(content, Text) and reading.selection:
            yield from series_text.read_rows(content, reading.selection, name, reading)
        elif isinstance(content, Text):
            yield from tsil_text.read_rows(content, reading.task("reading"))
        else:
            yield from _each_record(content, reading, lambda cells: cells.rows(name))


def _each_record(records: Records, reading: Reading, read: Callable[[_Cells], list[Item]]) -> Iterator[Item]:
    whole = survey(records(reading.task("scanning")), reading.vocabulary)
    usage = Usage(reading)
    for done, record in enumerate(records(""), 1):
        if not done % REPORT_EVERY:
            report(reading.task("reading"), done, whole.rows)
        try:
            cells = _Cells(reading, record, reading.vocabulary.read_columns(record.titles, whole.labels), whole)
            items = read(cells)
        except InputError as error:
            raise InputError(f"{reading.place(record.line, record.counted)}: {error}") from None
        usage.add(record, cells.columns, cells.used)
        yield from items
    usage.finish()


def _belongs(function: Function, point: FilePoint) -> bool:
    """Whether the function can be one of this row, whose masses may yet come from an option."""
    has_momentum = point.momentum is not None
    if point.convention not in (None, function.convention) or tarcer.is_call(function.base):
        return tarcer.is_call(function.base)
    return function.is_expected(len(point.masses) or function.lines, has_momentum) and (
        has_momentum or not function.needs_momentum
    )


@dataclass(frozen=True)
class _Cells:
    """One record, read by the meaning of its columns."""

    reading: Reading
    record: Record
    columns: Columns
    whole: Survey
    used: set[int] = field(default_factory=set)  # the positions that have been read

    def point_row(self) -> PointRow:
        inputs = self.columns.inputs
        pairs = enumerate(zip(self.record.titles, self.record.cells, strict=True))
        extra = {title: cell for position, (title, cell) in pairs if title and position not in inputs}
        point = self.point()
        if isinstance(point, FilePoint) and point.momentum is None:
            if len(point.masses) not in _WITHOUT_MOMENTUM:
                raise self.lacks_momentum()
            if len(point.masses) != 6:
                self.reading.remark("a row without a momentum is the tadpole or the vacuum graph")
        return PointRow(point, self.reading.file, self.record.line, extra, self.record.counted)

    def point(self) -> AnyPoint:
        if self.reading.selection is None:
            return self.self_energy()
        parameters = []
        for name in filter(self.columns.parameters.__contains__, self.reading.selection.parameters):
            parts = self.columns.parameters[name]
            if (number := self.exact(name, parts["re"], parts.get("im"))) is None:
                raise InputError(f"{name} is empty")
            parameters.append((name, number))
        convention = self.cell("convention") and read_choice(
            self.cell("convention"), "convention", conventions.CONVENTIONS
        )
        return FamilyPoint(tuple(parameters), self.real("mu2"), convention or None, self.real("dimension"))

    def self_energy(self) -> FilePoint:
        masses, squares = self.masses(MASSES), self.masses(SQUARED_MASSES)
        if masses and squares and tuple(mass * mass for mass in masses) != squares:
            raise InputError("the masses and the squared masses differ; keep one set of columns")
        p2, s = self.input("p2", "p2im"), self.input("s", "sim")
        momentum = p2 if s is None else s
        if p2 is not None and s is not None and s != -p2:
            raise InputError("s is not -p2; keep one of the two columns, or write S if that is the function")
        convention, sheet = self.cell("convention"), self.cell("sheet")
        return FilePoint(
            masses=masses or squares,
            squared=not masses,
            variable="p2" if s is None and p2 is not None else "s",
            momentum=momentum,
            mu2=self.real("mu2"),
            convention=read_choice(convention, "convention", CONVENTIONS) if convention else None,
            dimension=self.real("dimension"),
            sheet=None if sheet.lower() in NOT_STATED else read_choice(sheet, "sheet", SHEETS),
        )

    def lacks_momentum(self) -> InputError:
        has_column = self.columns.fixed.keys() & {"p2", "s"}
        return InputError("the momentum is empty") if has_column else no_momentum(self.record.titles)

    def rows(self, default_name: str | None) -> list[Row]:
        point, digits = self.point(), self.real("digits")
        if digits is not None and not 0 < digits < 10**6:
            raise InputError(f"digits must be a positive number of digits, not {brief(text(digits))}")
        claim = None if digits is None else float(digits)
        selection = self.reading.selection
        if selection and len(selection.request.powers) == 1 and "name" not in self.columns.fixed:
            default_name = default_name or next(iter(selection.request.powers))
        if "re" in self.columns.fixed:
            name = self.cell("name") or default_name or ""
            if not name and self.number(self.columns.fixed["re"]):
                raise InputError("the value has no name; give one in a column `name`, or give --name")
            return self.named(point, name, self.columns.values[0], claim) if name else []
        if not self.columns.functions:
            if not (selection or self.columns.fixed.keys() & {"p2", "s"}):
                raise self.lacks_momentum()
            own = next(iter(selection.request.powers)) if selection else "F0"
            raise InputError(
                f"no column holds values; name them name, re and im, or after functions: {own}, {own}_re, {own}_im. "
                f"The titles are {brief(', '.join(filter(None, self.record.titles)), 200)}"
            )
        rows = []
        for function, parts in self.columns.functions.items():
            if "re" not in parts:
                raise InputError(f"there is a column for the imaginary part of {function.name}, but not the real part")
            if isinstance(point, FamilyPoint):
                rows.append(self.row(point, function.name, parts, claim))
                continue
            # One file may hold several graphs or conventions, and a column k or A may be no function at all.
            is_blank = self.record.cells[parts["re"]].lower() in ("", "null", "nan")
            is_doubtful = function.is_small or re.fullmatch("[a-z]", self.record.titles[parts["re"]])
            is_certain = not is_blank and (not is_doubtful or tarcer.find_integral(function.base))
            if is_certain or _belongs(function, point):
                optional = is_blank or (function.is_small and not is_certain and not point.masses)
                rows += [replace(row, optional=optional) for row in self.named(point, function.name, parts, claim)]
        return rows

    def named(self, point: AnyPoint, name: str, parts: dict[str, int], claim: float | None) -> list[Row]:
        """One value, or for TARCER perhaps the coefficients of a series."""
        integral = None if isinstance(point, FamilyPoint) else tarcer.read_integral(name)
        rows = self.series(point, name, integral, parts, claim) if integral and integral.order is None else None
        if rows is None:
            rows = [self.row(point, name, parts, claim)]
            if "re" in self.columns.fixed and claim is None and (error := self.error()) is not None:
                rows = [replace(row, error=error) if row.error is None else row for row in rows]
        if integral:
            rows = [tarcer.as_standard(row, tarcer.read_integral(row.name) or integral, self.symbol) for row in rows]
        for row in rows:
            if isinstance(row.point, FilePoint) and row.point.momentum is None:
                function = find_function(row.name)
                is_vacuum = len(row.point.masses) in _WITHOUT_MOMENTUM and name != "J"
                if function.needs_momentum if function else not is_vacuum:
                    raise self.lacks_momentum()
                if function and function.convention == "standard" and function.lines == 3 and not integral:
                    self.reading.remark(f"without a momentum, {function.base} is the vacuum graph")
        return rows

    def series(
        self, point: AnyPoint, name: str, integral: tarcer.Integral, parts: dict[str, int], claim: float | None
    ) -> list[Row] | None:
        row = Row(point, self.reading.file, self.record.line, name, NO_VALUE, claim, counted=self.record.counted)
        deepest = -1 if len(integral.powers) < 3 else -2
        rows = series_text.series_rows(row, self.record.cells[parts["re"]], integral.regulator, deepest)
        self.used.add(parts["re"])
        return rows

    def symbol(self, word: str) -> Point | None:
        """What a symbol in a call of TARCER's stands for: the column of that title, with its twin."""
        if column_key(word) == "p2":
            raise InputError(f"our p2 is Euclidean, and TARCER's is not; write pp or s in place of '{brief(word)}'")
        found = (split_part(title, lambda bare: bare if bare == word else None) for title in self.record.titles)
        parts = {part[1]: position for position, part in enumerate(found) if part}
        return self.exact(word, parts.get("re"), parts.get("im"))

    def row(self, point: AnyPoint, name: str, parts: dict[str, int], claim: float | None) -> Row:
        value, error = self.number(parts["re"], parts.get("im")) or (NO_VALUE, None)
        row = Row(point, self.reading.file, self.record.line, name, value, claim, error, counted=self.record.counted)
        if "im" in parts and not self.record.cells[parts["im"]] and value.kind == "finite" and not value.point.im:
            row = replace(row, empty_im="nan" if self.whole.writes_zeros else "zero")
        return replace(row, is_double=True) if self.whole.has_doubles else row

    def cell(self, key: str) -> str:
        if key not in self.columns.fixed:
            return ""
        self.used.add(self.columns.fixed[key])
        return self.record.cells[self.columns.fixed[key]]

    def number(self, real: int | None, imaginary: int | None = None) -> Ball | None:
        """The number in one cell or two; None if the first is empty."""
        if real is None:
            return None
        self.used.update((real,) if imaginary is None else (real, imaginary))
        if not (cell := self.record.cells[real]):
            return None
        try:
            if real == self.columns.fixed.get("dimension") and (found := _WITH_EPS.fullmatch(cell)):
                cell = found[1]
            number, error = read_cell(cell, self.whole.marks)
        except InputError as refusal:
            raise InputError(f"column {brief(self.record.titles[real])}: {refusal}") from None
        other, other_error = self.number(imaginary) or (None, None)
        if other is not None and (other.kind != "finite" or other.point):
            number = join_parts(number, other)
        return number, combined(error, other_error)

    def input(self, key: str, imaginary_key: str = "") -> Point | None:
        point = self.exact(key, self.columns.fixed.get(key), self.columns.fixed.get(imaginary_key))
        if point is None or key not in self.columns.roots:
            return point
        if point.re < 0:
            title, cell = self.record.titles[self.columns.fixed[key]], self.cell(key)
            raise InputError(f"column {brief(title)}: '{brief(cell)}' is negative")
        return to_point(point * point, key)

    def exact(self, key: str, real: int | None, imaginary: int | None) -> Point | None:
        if real is None or (found := self.number(real, imaginary)) is None:
            return None
        number, error = found
        if number.kind != "finite":
            raise InputError(f"{key} must be a finite number, not '{brief(number.text)}'")
        if error:
            raise InputError(f"{key} must be exact, but '{brief(self.record.cells[real])}' has an error")
        point = number.point
        if isinstance(cell := self.record.cells[real], Stored):
            point = to_point(cell.number, key) if cell.number.imag else Point(to_real(cell.number, key), point.im)
        if imaginary is not None and isinstance(cell := self.record.cells[imaginary], Stored) and cell.number:
            point = Point(point.re, to_real(cell.number, key))
        return to_point(point, key)

    def real(self, key: str) -> fmpq | None:
        if self.cell(key).lower() in NOT_STATED:
            return None
        number = self.input(key)
        if number is not None and number.im:
            raise InputError(f"{key} must be real, not {brief(text(number))}")
        return None if number is None else number.re

    def masses(self, keys: tuple[str, ...]) -> tuple[Number, ...]:
        given = [self.mass(key) for key in keys]
        while given and given[-1] is None:
            given.pop()
        if None in given:
            raise InputError(f"{keys[given.index(None)]} is missing; a graph has its masses from the first on")
        return tuple(mass.number() for mass in given if mass is not None)

    def mass(self, key: str) -> Point | None:
        is_stated, has_twin = (self.cell(title).lower() not in NOT_STATED for title in (key, f"{key}im"))
        if not is_stated and has_twin and self.input(f"{key}im"):
            raise InputError(f"{key} is missing, although {key}_im is given")
        return self.input(key, f"{key}im" if self.cell(f"{key}im") else "") if is_stated else None

    def error(self) -> fmpq | None:
        number, _ = self.number(self.columns.fixed.get("error")) or (NO_VALUE, None)
        return combined(abs(number.point.re), abs(number.point.im)) if number.kind == "finite" else None
