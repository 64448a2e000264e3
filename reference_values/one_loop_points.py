"""One-loop points that are hard for libraries in double precision, in the order of LoopTools' arguments."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from mpsunrise.selection import FamilyPoint, Selection, select
from mpsunrise.table.tabulate import Entry
from mpsunrise.text import exact

Points = Mapping[str, Sequence[str]]  # by kind

_SMALL = ("001", "000001", "000000001", "000000000001", "00000000000000000001")  # decimals of 1e-3 to 1e-20
_TOP, _W, _Z, _HIGGS, _ELECTRON = "29929", "6464.16", "8317.44", "15650.01", "0.000000261121"
_WIDE_TOP, _WIDE_W, _WIDE_Z = "29929-242.2j", "6464.16-168.84j", "8317.44-228j"  # m² - i m Gamma, in GeV²

BUBBLE: Points = {
    "small-momentum": [f"0.{tail} {masses}" for tail in _SMALL[1::2] for masses in ("2 2", "2 3", "0 3")],
    "zero-momentum": ["0 2 2", "0 2 3", "0 0 3", "0 2 2.000000000001"],
    "threshold": ["9 1 4", "9.000000000001 1 4", "8.999999999999 1 4", "1 1 4", "4 0 4", "4.000000000001 0 4"],
    "complex": ["9 1 4-1e-12j", "4 0 4-0.1j", f"{_HIGGS} {_WIDE_W} {_WIDE_W}"],
    "hierarchy": ["1e12 1 2", "1 1e-12 1e12", f"{_Z} {_ELECTRON} {_ELECTRON}"],
}
# The Gram determinant of the triangle vanishes where the roots of its invariants add up.
TRIANGLE: Points = {
    "generic": ["1.5 -2 40 2 3 5", "-2 -3 -7 1 1 1"],
    "zero-gram": ["1 4 9 2 3 5", "1 4 1 2 3 5", "-1 -4 -9 1 1 1", "0 1 1 1 1 1", "0 0 0 1 1 0", "0 0 0 2 3 5"],
    "small-gram": [
        *(f"1 4 9.{tail} 2 3 5" for tail in _SMALL),
        *(f"0 20 20.{tail} 1 1 1" for tail in _SMALL[1::2]),
        "2 3 0.10102051 2 3 5",
        "-2 -3 -0.101021 1 1 1",
    ],
    "threshold": ["0 0 4 1 1 1", "0 0 4.000000000001 1 1 1", "0 0 3.999999999999 1 1 1", "9 25 70 1 4 9"],
    "anomalous-threshold": ["3 3 3.000001 1 1 1", "3 3 2.999999 1 1 1", "3 3 3.5 1 1 1"],
    "complex": [
        "2 3 20 1 1 1-1j",
        "0 0 20 1 1 1-0.1j",
        "2 3 20 1-1j 1-1j 1-1j",
        "0 0 4 1-1e-12j 1-1e-12j 1-1e-12j",
        "1 4 9 2-1j 3 5-0.5j",
        f"0 {_Z} {_HIGGS} {_WIDE_W} {_WIDE_W} {_WIDE_W}",
        f"{_W} {_W} 40000 {_WIDE_W} 0 {_WIDE_W}",
    ],
    "infrared": [
        "0 0 7 0 0 0",
        "0 -3 7 0 0 0",
        "0 7 7.000000001 0 0 0",
        "0 2 7 0 0 3",
        "0 3 7 0 0 3",
        "0 3 3 0 0 3",
        "2 3 20 2 0 3",
        "1 1 4.000000001 1 0 1",
        "1 1 0 1 0 1",
    ],
    "hierarchy": [
        "0 0 9 1 1e-10 1e-10",
        "0 0 1e12 1 1 1",
        "1 2 7 1e12 3 5",
        "1e-12 1e-12 7 0 0 0",
        f"{_ELECTRON} {_ELECTRON} 1000000 {_ELECTRON} {_Z} {_ELECTRON}",
    ],
}
# With massless legs, that of the box is proportional to s t (s + t).
BOX: Points = {
    "generic": ["1.5 -2 7 11 40 -9 2 3 5 7", "0 0 0 0 20 -7 1 1 1 1"],
    "zero-gram": [
        "0 0 0 0 20 0 1 1 1 1",
        "0 0 0 0 20 -20 2 3 5 7",
        "1 1 0 0 0 1 1 1 1 1",
        "1 1 1 9 4 4 2 3 5 7",
        "0 0 0 0 0 0 2 3 5 7",
    ],
    "small-gram": [
        *(f"0 0 0 0 20 -0.{tail} 1 1 1 1" for tail in _SMALL),
        *(f"0 0 0 0 20.{tail} -20 2 3 5 7" for tail in _SMALL[1:4]),
        "0 0 1 1 4.000001 -1.0000005 2 3 5 7",
    ],
    "zero-cayley": ["0 0 2 3 20 -7 1 1 1 1", "0 0 0 0 2 -1 1 1 1 1"],  # an entry of Cayley's matrix is zero
    "accidental": ["0 0 0 0 20 -2.5 2 3 5 7"],  # nothing is singular, but QCDLoop gives NaN
    "threshold": [
        "0 0 0 0 4 -1 1 1 1 1",
        "0 0 0 0 4.000000000001 -1 1 1 1 1",
        "0 0 0 0 3.999999999999 -1 1 1 1 1",
        "0 0 4 4 20 -3 1 1 1 1",
    ],
    "complex": [
        "0 0 3 5 20 -7 1-1j 1-1j 1-1j 1-1j",
        "1.5 -2 7 11 40 -9 2-1j 3 5-0.5j 7",
        "0 0 0 0 4 -1 1-1e-12j 1-1e-12j 1-1e-12j 1-1e-12j",
        "0 0 0 0 20 -20 2-1j 3 5 7",
        f"0 0 0 0 40000 -10000 {_WIDE_Z} 0 {_WIDE_Z} 0",
        f"0 0 0 0 {_Z} -2000 0 0 {_WIDE_Z} 0",
        f"0 0 {_Z} {_HIGGS} 120000 -20000 {' '.join([_WIDE_TOP] * 4)}",
    ],
    "infrared": [
        "0 0 0 0 30 -7 0 0 0 0",
        "0 0 0 5 30 -7 0 0 0 0",
        "0 3 0 5 30 -7 0 0 0 0",
        "0 3 0 5 -3.000000001 -5 0 0 0 0",
        "0 0 3 5 30 -7 0 0 0 0",
        "0 2 3 5 30 -7 0 0 0 0",
        "0 0 4 4 30 -5 0 0 0 4",
        "1 1 1 1 30 -7 0 1 0 1",
        "1 2 3 5 30 -7 0 1 3 5",
    ],
    "hierarchy": [
        "0 0 3 5 21 1e11 2 3 5 7",
        "0 0 0 0 1e12 -3e11 1 1 1 1",
        "0 0 0 0 20 -7 1e12 1e12 1e12 1e12",
        "0 0 0 0 20 -7 1e-12 1 1e-12 1",
        f"0 0 {_HIGGS} {_HIGGS} 100000000 -1000 {' '.join([_TOP] * 4)}",
    ],
}
PENTAGON: Points = {
    "generic": ["0 0 0 0 0 20 -7 5 3 -4 1 1 1 1 1"],
    "zero-gram": ["1 1 1 1 16 4 4 4 9 9 2 3 5 7 11"],
    "complex": ["0 0 0 0 0 20 -7 5 3 -4 1-0.1j 2 1-0.1j 2 3"],
    "infrared": ["0 0 0 0 0 20 -7 5 3 -4 0 0 0 0 0"],
}
FAMILIES = {"bubble": BUBBLE, "triangle": TRIANGLE, "box": BOX, "pentagon": PENTAGON}


@dataclass(frozen=True)
class FamilyCase:
    kind: str
    selection: Selection
    point: FamilyPoint

    @property
    def entry(self) -> Entry:
        return self.point, dict(self.point.parameters)

    @property
    def convention(self) -> str:
        return self.selection.request.convention

    @property
    def asked(self) -> str:
        return f"{self.selection.request.digits} digits"


def family_cases(family: str) -> Iterator[FamilyCase]:
    selection = select(family, convention="looptools", digits=50)
    for kind, points in FAMILIES[family].items():
        for words in points:
            numbers = (exact.to_point(word, kind) for word in words.split())
            point = FamilyPoint(tuple(zip(selection.parameters, numbers, strict=True)))
            yield FamilyCase(kind, selection, selection.completed(point))
