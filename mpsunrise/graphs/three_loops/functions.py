"""Which number each name stands for at six masses, and which lines of the tetrahedron its integral has."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mpsunrise.graphs.masses import rank
from mpsunrise.graphs.names import SIX_LETTERS, Name
from mpsunrise.graphs.selection import checked_name, coefficients
from mpsunrise.ode.exact.gaussian import Number
from mpsunrise.request import Request

_SQUARED = "wuxy wvxz xuwy xvwz uvyz uwxy yuvz yuwx vuyz vwxz zuvy zvwx"
_LISTED = {  # as 3VIL prints them
    "I": "uvx xyz uxy vxz uwz vwy uwy vwz vyz wxy uvz uwx uyz wxz uvy vwx",
    "E": "wuxy vwxz uvyz",
    "F": _SQUARED,
    "FBAR": _SQUARED,
    "G": "wuzvy xuvyz uvxwz yvwxz vuxwy zuwxy",
    "H": SIX_LETTERS,
}
POLES = {"A": 1, "I": 2, "E": 3, "F": 3, "G": 3, "H": 1}


class Integral(NamedTuple):
    """A, I, E, F, G or H, with squared masses in the order that `of` gives them."""

    kind: str
    masses: tuple[Number, ...]

    @staticmethod
    def of(kind: str, masses: Sequence[Number]) -> Integral:
        """The same one for all orders of the masses that a symmetry relates. That of H is not looked for."""
        if kind == "G":
            pairs = sorted((sorted(pair, key=rank) for pair in (masses[1:3], masses[3:])), key=_ranks)
            return Integral(kind, (masses[0], *pairs[0], *pairs[1]))
        fixed = {"F": 1, "H": 6}.get(kind, 0)
        return Integral(kind, (*masses[:fixed], *sorted(masses[fixed:], key=rank)))


@dataclass(frozen=True)
class Function:
    """A renormalised function, or with an `order` that coefficient of the bold one."""

    integral: Integral
    order: int | None = None
    is_barred: bool = False

    @property
    def needs_flow(self) -> bool:
        """Poles, and the graphs with fewer loops or no scale, are known without the tetrahedron's equations."""
        return self.integral.kind in "EFGH" and any(self.integral.masses) and (self.order or 0) >= 0


class Placed(NamedTuple):
    """An integral of the tetrahedron whose lines u, v, w, x, y and z have these squared masses."""

    masses: tuple[Number, ...]
    powers: tuple[int, ...]


def usual_names(with_bold: bool) -> list[str]:
    names = [family + letters for family, listed in _LISTED.items() for letters in listed.split()]
    return names + [name[0] + name for name in names if with_bold and not name.startswith("FBAR")]


def select(request: Request) -> dict[str, Function]:
    """By their names in the result, in its order."""
    names = (checked_name(text, request) for text in request.names or usual_names(request.order is not None))
    return {label: function for name in names for label, function in _functions(name, request)}


def _functions(name: Name, request: Request) -> Iterator[tuple[str, Function]]:
    kind = name.family[0]
    integral = Integral.of(kind, _masses(name.letters or SIX_LETTERS, request.masses2))
    if name.is_series:
        yield from ((label, Function(integral, k)) for label, k in coefficients(name, request, POLES[kind]))
    else:
        yield name.text, Function(integral, 1 if name.family == "Aeps" else None, name.family == "Fbar")


def place(integral: Integral, masses: tuple[Number, ...]) -> Placed:
    """On the tetrahedron with `masses` if it is one of its subgraphs, so that all these share one system."""
    kind, listed = integral.kind, _LISTED[integral.kind].split()
    letters = next((letters for letters in listed if Integral.of(kind, _masses(letters, masses)) == integral), None)
    if letters is None:
        letters = listed[0]
        own = dict(zip(letters, integral.masses, strict=True))
        masses = tuple(own.get(letter, other) for letter, other in zip(SIX_LETTERS, masses, strict=True))
    lines = letters + letters[0] * (kind == "F")
    return Placed(masses, tuple(map(lines.count, SIX_LETTERS)))


def _masses(letters: str, masses: Sequence[Number]) -> list[Number]:
    return [masses[SIX_LETTERS.index(letter)] for letter in letters]


def _ranks(masses: Sequence[Number]) -> list[tuple[int, int, int]]:
    return list(map(rank, masses))
