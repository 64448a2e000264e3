"""The names of functions, in any letter case, and which of them stand for one graph in the three conventions."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from flint import fmpq

from mpsunrise import limits
from mpsunrise.graphs.conventions import quantities
from mpsunrise.graphs.names import LETTERS, SIX_LETTERS, Name, as_3vil_prints, parse_name

# A row is one integral. Its names belong to paper, standard and then tsil, whose last name is the bold function.
_INTEGRALS = (
    (1, (None, "J1", "A", "AA")),
    (2, (None, "J11", "B", "BB")),
    (3, ("F0", "J111", "S", "SS")),
    *((3, (f"F{j}", name, f"T{j}", f"Tbar{j}", f"TT{j}")) for j, name in enumerate(("J211", "J121", "J112"), 1)),
    (4, ("G", "J1111", "U", "UU")),
    (4, (None, None, "V", "VV")),
    (5, ("K", "J11111", "M")),
)
_CONVENTIONS = ("paper", "standard", "tsil", "tsil", "tsil")

MASS_LETTERS = LETTERS  # TSIL names a subgraph of the five-mass graph by the letters of its masses
SIX_MASS_LETTERS = SIX_LETTERS  # and 3VIL one of the six-mass graph

_WHOLE = re.compile(r"(?:(d2)(.+)/ds2|(d)(.+)/ds|([^\[\]]+))(?:\[([+-]?[0-9]{1,3})\])?")
_FAMILY = re.compile(r"([tf]bar|[ab]eps|([abistuvmefgh])\2?)([123]?|[u-z]+[0-3]?)")


@dataclass(frozen=True, slots=True)
class Function:
    """A function, or one of its Laurent coefficients."""

    base: str
    order: int | None  # None for a bare name
    convention: str
    lines: int  # the number of masses of its graph; with letters, the fewest that hold them

    @property
    def name(self) -> str:
        return f"{self.base}[{self.order}]" if self.order else self.base

    @property
    def is_bold(self) -> bool:
        return self.convention == "tsil" and self._parsed.is_series

    @property
    def needs_momentum(self) -> bool:
        return self._parsed.needs_momentum

    @property
    def is_small(self) -> bool:
        """Whether it is of one loop, or a vacuum graph. Names such as A, H, I and J1 often mean something else."""
        name = self._parsed
        return not name.letters and (self.lines < 3 or name.family.startswith(("I", "H")))

    @property
    def has_three_loops(self) -> bool:
        return bool(self._parsed.family) and self._parsed.loops == 3

    def takes(self, masses: int) -> bool:
        return masses == self.lines or (masses > self.lines and bool(self._parsed.letters))

    def is_expected(self, masses: int, has_momentum: bool) -> bool:
        """Whether a title or a printed word that spells it is likely to mean it, at a point of this graph."""
        return self.takes(masses) and not (self.is_small and masses == 3 and has_momentum)

    @property
    def _parsed(self) -> Name:
        return _parse(self.base) or Name(self.base, self.convention, self.lines)


_parse = lru_cache(maxsize=1024)(parse_name)


@lru_cache(maxsize=1024)
def find_function(name: str) -> Function | None:
    """The function of that name, or None. TSIL's SSvyz2 is the coefficient SSvyz[-2].

    3VIL's Ewuxy[2] is EEwuxy[-2].
    """
    whole = _WHOLE.fullmatch(name.lower().replace(" ", "").replace("_", "").replace("−", "-"))
    if whole is None:
        return None
    times, order = whole[1] or whole[3] or "", None if whole[6] is None else int(whole[6])
    found = next(filter(None, map(_parse, _spellings(whole[2] or whole[4] or whole[5]))), None)
    if found is None or found.derivative or (found.order is not None and order is not None):
        return None
    if order is not None and not times and (bold := as_3vil_prints(found, order)):
        return Function(bold.stem, bold.order, bold.convention, bold.lines)
    base = found.stem if found.order is None else found.stem[:-1]
    base = f"{times}{base}/ds{times[1:]}" if times else base
    return Function(base, order if found.order is None else found.order, found.convention, found.lines)


def _spellings(word: str) -> list[str]:
    """With our capitals. In uuyxv the second u is a mass, and in uuuyxv it is not."""
    if not (match := _FAMILY.fullmatch(word)):
        return [word.upper()]
    family, _, rest = match.groups()
    if family == "tbar":
        return [("Tbar" if rest.isdigit() else "TBAR") + rest]
    return [family.capitalize() + rest] if family.endswith("eps") else [family.upper() + rest, word.capitalize()]


def order_for(functions: Iterable[Function | None]) -> int | None:
    """The `order` at which a result has all of these. In `tsil`, any order adds the bold functions."""
    orders = [f.order or 0 for f in functions if f and (f.is_bold or f.convention != "tsil")]
    return min(max(0, *orders), limits.MAX_ORDER) if orders else None


def names_for(
    functions: Iterable[Function | None], convention: str, masses: int, has_momentum: bool
) -> tuple[str, ...] | None:
    """The `names` with which a result has those of the functions that it can have. None if it has them without."""
    fitting = [
        f.base
        for f in functions
        if f and f.convention == convention and f.takes(masses) and (has_momentum or not f.needs_momentum)
    ]
    is_usual = has_momentum and masses >= 3 and _usual(convention, masses).issuperset(fitting)
    return None if is_usual else tuple(sorted(set(fitting))) or None


def convention_of(names: Iterable[Any]) -> str | None:
    """That of the first which is a function. No name occurs in two conventions."""
    functions = (find_function(name) for name in names if isinstance(name, str))
    return next((function.convention for function in functions if function), None)


@lru_cache(maxsize=16)
def _usual(convention: str, masses: int) -> frozenset[str]:
    """The functions that a result holds without `names`, once it has an order."""
    listed = quantities(convention, range(1, masses + 1), 0, fmpq(4), fmpq(1))
    bases = {function.base for quantity in listed if (function := find_function(quantity.name))}
    return frozenset(bases | {"Mxyzuv"} if "M" in bases else bases)


def as_own_graph(function: Function) -> tuple[Function, str] | None:
    """With up to five masses, a subgraph's function under its own name, and its letters: Tvyz is T1 of v, y, z."""
    name = _parse(function.base)
    if name is None or not name.letters or name.derivative or name.family.startswith("M") or name.lines == 6:
        return None
    base = name.family + "1" * name.family.startswith("T")
    return Function(base, function.order, "tsil", len(name.letters)), name.letters


def counterparts(function: Function) -> list[Function]:
    """The same coefficient of the same integral, or of its derivative, under each of its other definitions."""
    derivative = re.fullmatch(r"(d2?)(.+)(/ds2?)", function.base)
    before, base, after = derivative.groups() if derivative else ("", function.base, "")
    base = "M" if base == "Mxyzuv" else base
    return [
        Function(before + name + after, function.order, convention, lines)
        for lines, row in _INTEGRALS
        if base in row
        for name, convention in zip(row, _CONVENTIONS, strict=False)
        if name and name != base
    ]
