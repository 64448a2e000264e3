"""A table as CSV, tab-separated text or JSON. A row is one line, so that a table can be continued."""

from __future__ import annotations

import json
import re
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from urllib.parse import quote

from mpsunrise.version import __version__

VALUE_COLUMNS = ("name", "re", "im", "error")

Cells = tuple[str, ...]

# In a `#` line these would begin a new cell or row of a spreadsheet, or a formula.
_UNSAFE = re.compile(r'[^ -~]|[,;"=@|%]|(?<=[\s\'])\+')
_SETTING = re.compile(r"[A-Za-z]\w*=[-+*/.\w]+", re.ASCII)  # its = begins no cell


@dataclass(frozen=True)
class Format:
    kind: str  # "csv", "tsv" or "json"
    columns: Cells  # those that state the point
    number: int = 1  # 2 if a reader of format 1 would take the columns for another point

    def header(
        self, conventions: Sequence[str], command: Sequence[str], points: str, unused: Sequence[str] = ()
    ) -> bytes:
        """`unused` are columns of the file of points. Only JSON lists them: no text of a user gets into a CSV file."""
        if self.kind == "json":
            fields = {"format": self.number, **_fields(conventions, command, points)}
            fields |= {"unused_columns": unused} if unused else {}
            return json.dumps(fields).removesuffix("}").encode() + b', "rows": [\n'
        lines = [f"# {remark}" for remark in remarks(self.number, conventions, command, points)]
        return "\n".join([*lines, self._line(self.columns + VALUE_COLUMNS), ""]).encode()

    def block(self, rows: Iterable[Cells], is_last: bool) -> bytes:
        """The lines of one point. The last point's also close the table."""
        if self.kind != "json":
            return "".join(self._line(row) + "\n" for row in rows).encode()
        lines = (json.dumps(dict(zip(self.columns + VALUE_COLUMNS, row, strict=True))) for row in rows)
        return (",\n".join(lines) + ("\n]}\n" if is_last else ",\n")).encode()

    def beginning(self, point: Cells) -> bytes:
        """What every line of that point begins with."""
        if self.kind != "json":
            return self._line((*point, "")).encode()
        return (json.dumps(dict(zip(self.columns, point, strict=True))).removesuffix("}") + ", ").encode()

    def value_cells(self, line: bytes) -> Cells:
        """The name, parts and error in a line of `block`."""
        if self.kind != "json":
            return tuple(line.decode().rstrip("\n").split(self._delimiter)[len(self.columns) :])
        row = json.loads(line.rstrip(b",\n"))
        return tuple(str(row[title]) for title in VALUE_COLUMNS)

    @property
    def _delimiter(self) -> str:
        return "\t" if self.kind == "tsv" else ","

    def _line(self, cells: Cells) -> str:
        """A spreadsheet would take -1/3 for a formula, but not with a blank before it."""
        line = self._delimiter.join(cells)
        if "/" not in line and line.count(self._delimiter) < len(cells):
            return line
        safe = (" " + cell if cell.startswith("-") and "/" in cell else cell for cell in cells)
        return self._delimiter.join(f'"{cell}"' if self._delimiter in cell else cell for cell in safe)


def remarks(number: int, conventions: Sequence[str], command: Sequence[str], points: str) -> list[str]:
    """The comments at the top of a table."""
    fields = _fields(conventions, command, points)
    return [f"mpsunrise table format {number}", *(f"{key}: {text}" for key, text in fields.items())]


def _fields(conventions: Sequence[str], command: Sequence[str], points: str) -> dict[str, str]:
    return {
        "version": __version__,
        "convention": " ".join(conventions),
        "command": _command_line(command),
        "points": points,
    }


def _command_line(words: Sequence[str]) -> str:
    """Unsafe characters, which only a file's name or a formula can bring, are written as in a URL."""
    return shlex.join(
        word
        if before == "--set" and _SETTING.fullmatch(word)
        else _UNSAFE.sub(lambda found: quote(found[0], errors="surrogateescape"), word)
        for before, word in pairwise(["", *words])
    )
