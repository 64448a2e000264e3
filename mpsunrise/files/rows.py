"""What the readers of files give: points, and values at points."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

from flint import fmpq

from mpsunrise.ode.exact.gaussian import Gaussian, Number
from mpsunrise.ode.point import ZERO, Point
from mpsunrise.selection import FamilyPoint
from mpsunrise.text.numerals import Numeral

NO_VALUE = Numeral("an empty cell", "nan", Point(ZERO))
ONE = Point(fmpq(1))


@dataclass(frozen=True, slots=True)
class FilePoint:
    """The exact inputs that a row states. What it leaves out is None, or no masses."""

    masses: tuple[Any, ...]  # each an fmpq, or a Gaussian of two
    squared: bool
    variable: str  # "p2" or "s"
    momentum: Point | None  # the value of that variable; the tadpole and the vacuum graph have none
    mu2: fmpq | None = None
    convention: str | None = None
    dimension: fmpq | None = None
    sheet: str | None = None
    lines: tuple[int, ...] = ()  # which of the masses each line of our graph has, if they are in another order

    @property
    def s(self) -> Point:
        momentum = self.momentum or Point(ZERO)
        return -momentum if self.variable == "p2" else momentum

    @property
    def masses2(self) -> tuple[Number, ...]:
        """In the order of our graph."""
        return tuple(mass if self.squared else mass * mass for mass in self._ordered())

    def _ordered(self) -> tuple[Number, ...]:
        return tuple(self.masses[j] for j in self.lines) if len(self.lines) == len(self.masses) else self.masses

    def arguments(self, **defaults: Any) -> dict[str, Any]:
        """The keywords for `evaluate`: the row's own, over `defaults`."""
        own: dict[str, Any] = {self.variable: self.momentum}
        own |= {"mu2": self.mu2, "convention": self.convention, "dimension": self.dimension, "sheet": self.sheet}
        if self.masses:
            defaults |= {"masses": None, "masses2": None}
            masses = tuple(Point.of(mass) if isinstance(mass, Gaussian) else mass for mass in self._ordered())
            own["masses2" if self.squared else "masses"] = masses
        if self.dimension not in (None, 4) and defaults.get("convention") is None:
            defaults["convention"] = "standard"  # no other is defined there
        return {name: value for given in (defaults, own) for name, value in given.items() if value is not None}


AnyPoint = FilePoint | FamilyPoint


@dataclass(frozen=True, slots=True)
class PointRow:
    point: AnyPoint
    file: str
    line: int
    extra: dict[str, str] = field(default_factory=dict)  # every column that is not an input, by its title
    counted: str = "line"  # what `line` counts

    @property
    def place(self) -> str:
        return f"{self.file}, {self.counted} {self.line}"


@dataclass(frozen=True, slots=True)
class Row:
    """One value of another code."""

    point: AnyPoint
    file: str
    line: int
    name: str
    value: Numeral
    digits: float | None = None  # the digits that the row claims
    error: fmpq | None = None  # the absolute error that it claims
    slack: fmpq = ZERO  # a difference that the file's fixed number of decimals cannot show
    optional: bool = False  # left out if we have no such function at this point
    counted: str = "line"  # what `line` counts
    is_double: bool = False  # printed with more digits than it has
    empty_im: Literal["", "zero", "nan"] = ""  # what an empty cell for the imaginary part stands for in this file
    is_implied: bool = False  # a zero that a series leaves out, which counts only if it is wrong
    is_undefined: bool = False  # infinite by its code's definition, which says nothing against a finite limit
    label: str = ""  # the file's name for the function, if it is in another normalisation
    factor: Point = ONE  # what the file's number was divided by to give `value`

    @property
    def is_empty(self) -> bool:
        return self.value is NO_VALUE or self.value.text == "null"

    @property
    def place(self) -> str:
        return f"{self.file}, {self.counted} {self.line}"
