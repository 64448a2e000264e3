"""The points of each file: every kind of masses with every kind of momentum."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import cycle
from typing import Any

from mpsunrise.hunt.marks import decimal_special_points, leading_power, rounded
from mpsunrise.ode.point import Point
from mpsunrise.request import Request, read_request
from mpsunrise.table.tabulate import Entry
from mpsunrise.text import exact
from reference_values.one_loop_points import FAMILIES, FamilyCase, family_cases

Masses = tuple[str, str]  # a kind, and the masses; a leading ^ marks squared masses

CLOSE = Fraction(1, 10**40)
FAR = 10**30
_NEARLY_ONE = "1.0000000000000000001"  # differs in the 20th digit

SUNRISE: tuple[Masses, ...] = (
    ("generic", "2.1 2.7 3.2"),
    ("generic", "1 2 4"),
    ("generic", "9 4.5 1.3"),
    ("generic", "80.4 91.2 125.1"),
    ("generic", "0.106 1.78 0.494"),
    ("irrational", "^2 3 5"),
    ("irrational", "^71.3 1.09 18.5"),
    ("two-equal", "1 1 3"),
    ("two-equal", "2 1.5 2"),
    ("two-equal", "^7 2 2"),
    ("three-equal", "1 1 1"),
    ("three-equal", "^3 3 3"),
    ("sum", "1 2 3"),
    ("sum", "1 1 2"),
    ("sum", "5.9 2.7 3.2"),
    ("sum", "^2 18 8"),
    ("nearly-equal", f"1 {_NEARLY_ONE} 3"),
    ("nearly-equal", f"1 {_NEARLY_ONE} 1"),
    ("nearly-sum", "1 2 3.0000000000000000001"),
    ("hierarchy", "0.001 1 2"),
    ("hierarchy", "1 2 1000"),
    ("hierarchy", "1e-15 0.6 1"),
    ("hierarchy", "1 1e15 2"),
    ("hierarchy", "1 1e7 1e15"),
    ("one-zero", "0 1 2"),
    ("one-zero", "2.1 0 3.2"),
    ("one-zero", "1 1 0"),
    ("one-zero", "^0 2 3"),
    ("one-zero", "0 1e-15 1"),
    ("two-zeros", "0 0 1"),
    ("two-zeros", "2.1 0 0"),
    ("three-zeros", "0 0 0"),
)
EXPANDED: tuple[Masses, ...] = (
    ("generic", "1 2 4"),
    ("irrational", "^2 3 5"),
    ("three-equal", "1 1 1"),
    ("sum", "1 2 3"),
    ("hierarchy", "0.001 1 2"),
    ("one-zero", "0 1 2"),
    ("two-zeros", "0 0 1"),
)
FOUR: tuple[Masses, ...] = (
    ("generic", "1 2 4 8"),
    ("generic", "2.1 2.7 3.2 1.3"),
    ("irrational", "^2 3 5 7"),
    ("equal", "1 1 1 1"),
    ("sum", "1 3 1 2"),
    ("nearly-equal", "1 3 2 2.0000000000000000001"),
    ("hierarchy", "1 0.001 2 30"),
    ("one-zero", "0 1 2 4"),
    ("one-zero", "1 0 2 4"),
    ("two-zeros", "1 2 0 0"),
    ("massless-cut", "0 1 0 0"),
    ("all-zero", "0 0 0 0"),
)
FIVE: tuple[Masses, ...] = (
    ("generic", "1 2 4 7 2.5"),
    ("irrational", "^1 2 3 4 5"),
    ("equal", "1 1 1 1 1"),
    ("sum", "1 2 2 1 3"),
    ("hierarchy", "0.01 1 1 2 3"),
    ("one-zero", "1 1 1 1 0"),
    ("two-zeros", "0 1 1 0 1"),
    ("massless-cut", "0 1 0 1 1"),
    ("all-zero", "0 0 0 0 0"),
)


@dataclass(frozen=True)
class Case:
    kind: str
    request: Request
    s: Point

    @property
    def entry(self) -> Entry:
        return self.request, self.s

    @property
    def convention(self) -> str:
        return self.request.convention

    @property
    def asked(self) -> str:
        """What decides its rows, beside the point."""
        return ", ".join([f"order {self.request.order}", f"{self.request.digits} digits", *(self.request.names or ())])


AnyCase = Case | FamilyCase


def _named(kind: str, masses2: str, momenta: str, names: str = "", **options: Any) -> Iterator[Case]:
    """At each of the momenta, or with none if there are none."""
    options |= {"names": names.split() or None, "has_momentum": bool(momenta), "digits": 50, "any_masses": True}
    request = read_request(masses2=masses2.split(), **{"mu2": 1, "convention": "standard", **options})
    for s in momenta.split() or ["0"]:
        yield Case(kind, request, exact.to_point(s, "s"))


def _powers() -> Iterator[Case]:
    """With masses 2, 3, 4 the special points are 0, 1, 9, 25 and 81."""
    yield from _named("irrational powers", "2 3 5", "-1 60 20+5j", "J221 J411 J222", order=1)
    yield from _named("generic singular", "4 9 16", "0 9", "J321 dJ111/ds")
    yield from _named("three-equal singular", "1 1 1", "0 1", "J221 d2J111/ds2")
    yield from _named("one-zero powers", "0 1 4", "-2 20", "J211 J122")
    yield from _named("irrational two-dimensions", "2 3 5", "60", "J221 dJ111/ds", dimension=2)
    yield from _named("irrational numerators", "2 3 5", "-1 60", "A(2,1,1;1,0) A(1,1,1;1,1)", convention="paper")
    yield from _named("irrational derivatives", "2 3 5", "-1 60", "dS/ds d2S/ds2 dT1/ds", convention="tsil")
    yield from _named("irrational powers", "2 3 5 7", "4 60", "J2111 J1121 dJ1111/ds")
    yield from _named("irrational powers", "1 2 3 4 5", "30", "J21111 J11021 dJ11111/ds")


def _small_graphs() -> Iterator[Case]:
    for kind, square in (("real", "2"), ("complex", "2-1j"), ("negative", "-3")):
        yield from _named(f"{kind} tadpole", square, "", "J1 J2", order=2)
    for kind, squares in (("real", "1 4"), ("one-zero", "0 4"), ("complex", "1 4-0.5j"), ("negative", "-1 4")):
        yield from _named(f"{kind} bubble", squares, "-2 5 20", "B Beps dB/ds", convention="tsil", mu2=7)
    yield from _named("real bubble", "1 4", "0 1 20", "J11 J21", order=1)
    for kind, squares in (("real", "1 2 5"), ("sum", "1 4 9"), ("one-zero", "0 1 2"), ("complex", "2-1j 3 5")):
        yield from _named(f"{kind} vacuum", squares, "", "J111 J121", order=1)


def _complex_masses() -> Iterator[Case]:
    for kind, squares, convention in (
        ("wide", "2-1j 3 5-0.5j", "standard"),
        ("equal-widths", "1-1j 1-1j 1-1j", "paper"),
        ("narrow", "4-1e-30j 9 16", "tsil"),
        ("one-zero", "0 1 4-0.1j", "tsil"),
        ("negative", "-1 4 9", "tsil"),
        ("all-negative", "-1 -2 -4", "standard"),
    ):
        yield from _named(f"{kind} sunrise", squares, "-30 4 81 60+9j", convention=convention)
    yield from _named("wide powers", "2-1j 3 5", "60", "J221 dJ111/ds")
    yield from _named("wide four-lines", "2-1j 3 5 7-2j", "4 60", convention="tsil")
    yield from _named("wide five-lines", "2-1j 3 5 7-2j 11", "40", "M", convention="tsil")


def _second_sheet() -> Iterator[Case]:
    options: dict[str, Any] = {"convention": "tsil", "sheet": "second"}
    yield from _named("real bubble", "1 4", "20-2.5j 9.001-0.001j", "B dB/ds", **options)
    yield from _named("real sunrise", "2 3 5", "60-1j 60-1e-30j 30-40j", **options)
    yield from _named("one-zero sunrise", "0 1 4", "20-3j", **options)
    yield from _named("wide sunrise", "2-1j 3 5", "4-9j 60-9j", **options)
    yield from _named("real between-thresholds", "1 1 4 9", "20-1j", **options)
    yield from _named("real four-lines", "1 1 4 9", "60-1j", **options)
    yield from _named("real between-thresholds", "1 2 3 4 5", "10-1j", "M", **options)


def _three_loops() -> Iterator[Case]:
    """The Standard Model's squared masses are in GeV², at Q = 150 GeV."""
    particles = {"t": "29929", "b": "17.64", "h": "15650.01", "W": "6464.16", "Z": "8317.44", "0": "0"}
    for kind, squares, mu2 in (
        ("generic", "1 2 3 4 5 6", 7),
        ("generic", "5 17 2 7 9 11", 1),
        ("equal", "1 1 1 1 1 1", 1),
        ("equal", "3 3 4 4 5 5", 7),
        ("nearly-equal", "1 1 1 1 1 1.000000000001", 1),
        ("sum", "9 1 4 1 1 1", 1),
        ("sum", "4 4 25 0 49 49", 1),
        ("nearly-sum", "4 9 1.01 25 4 9", 1),
        ("one-zero", "0 2 3 4 5 6", 1),
        ("two-zeros", "0 2 3 4 0 6", 7),
        ("three-zeros", "0 0 0 4 5 6", 1),
        ("four-zeros", "0 0 1 2 0 0", 1),
        ("five-zeros", "0 0 0 0 0 2", 3),
        ("hierarchy", "3 30 300 3000 30000 300000", 1),
        ("hierarchy", "0.01 0.04 64 0.04 0.01 0.01", 1),
        ("hierarchy", "0.0001 0 1 0 0 4", 1),
        ("hierarchy", "1 1 1 1 1 1e12", 1),
        ("hierarchy", "1e-12 1 1 1 1 1", 1),
        ("complex", "1 1 1 1 1 2-1j", 1),
        ("negative", "1 1 1 -1 1 1", 1),
    ):
        yield from _named(f"{kind} vacuum", squares, "", convention="tsil", mu2=mu2)
    for lines in ("ttbhWW", "tthhtt", "ttZhtt", "tt0ZWW", "WWWZZh"):
        squares = " ".join(map(particles.__getitem__, lines))
        yield from _named(f"standard-model {lines}", squares, "", convention="tsil", mu2=22500)
    for kind, squares in (("equal", "1 1 1 1 1 1"), ("generic", "1 2 3 4 5 6")):
        yield from _named(
            f"{kind} bold", squares, "", "EEwuxy FFwuxy GGwuzvy HHuvwxyz", convention="tsil", mu2=3, order=1
        )


def catalogue() -> dict[str, Sequence[AnyCase]]:
    """The cases of each file, by its name."""
    three = [{"convention": name} for name in ("tsil", "paper", "tsil", "standard", "tsil")]
    orders = [{"convention": name, "order": order} for name, order in (("standard", 4), ("paper", 2), ("tsil", 2))]
    plane = [{"convention": "standard", "dimension": 2, "order": order} for order in (0, 2)]
    larger: list[dict[str, Any]] = [*three[:4], {"convention": "standard", "order": 1}, three[0], plane[0]]
    return {
        "sunrise.csv": list(_cases(SUNRISE, three, 50)),
        "higher_orders.csv": list(_cases(EXPANDED, orders, 50, few=True)),
        "two_dimensions.csv": list(_cases(EXPANDED, plane, 50, few=True)),
        "four_masses.csv": list(_cases(FOUR, larger, 50, few=True)),
        "five_masses.csv": list(_cases(FIVE, larger, 50, few=True)),
        "thousand_digits.csv": list(_cases([*EXPANDED[::2], EXPANDED[5]], three[:2], 1000, few=True))[:20],
        "powers.csv": list(_powers()),
        "small_graphs.csv": list(_small_graphs()),
        "complex_masses.csv": list(_complex_masses()),
        "second_sheet.csv": list(_second_sheet()),
        "three_loops.csv": list(_three_loops()),
        **{f"one_loop/{family}.csv": list(family_cases(family)) for family in FAMILIES},
    }


def _cases(
    mass_sets: Sequence[Masses], options: Sequence[dict[str, Any]], digits: int, few: bool = False
) -> Iterator[Case]:
    """The options are taken in turn, so that each meets every kind."""
    turns = cycle(options)
    for index, (mass_kind, words) in enumerate(mass_sets):
        masses: dict[str, Any] = {"masses2" if words[0] == "^" else "masses": words.lstrip("^").split()}
        seen = set()
        masses2 = read_request(**masses, mu2=1).masses2
        marks, is_steep = decimal_special_points(masses2, 57), any(0 < x * 10**15 < max(masses2) for x in masses2)
        is_slow = few or (is_steep and not all(masses2))
        for kind, re, im in _few_momenta(marks, index) if is_slow else _momenta(marks, index, is_steep):
            s = Point(exact.to_real(re, "s"), exact.to_real(im, "s"))
            if s not in seen:
                seen.add(s)
                request = read_request(**masses, mu2=(1, 1, 7)[len(seen) % 3], digits=digits, **next(turns))
                yield Case(f"{mass_kind} {kind}", request, s)


def _momenta(marks: dict[str, Fraction], index: int, is_steep: bool) -> Iterator[tuple[str, Fraction, Fraction | int]]:
    top = max(marks.values(), default=Fraction(1))
    size = rounded(top, 2)
    directions = cycle([(0, 1), (1, -1), (-1, 1), (0, -1), (1, 1), (-1, -1)][index % 3 :])
    for name, mark in {"zero": Fraction(0), **marks}.items():
        # An irrational special point cannot be met exactly; 60 digits of it are beside it.
        yield name if rounded(mark, 55) == mark else f"beside-{name}", mark, 0
        distance = CLOSE * leading_power(mark or top)
        centre = round(mark / distance * 100) * distance / 100
        around = [(1, 0), (-1, 0), next(directions), next(directions)]
        # The second route crosses every decade of a steep hierarchy, which is slow, so those get one side each.
        for along, across in around[index % 2 :: 2] if is_steep else around:
            yield f"beside-{name}", centre + along * distance, across * distance
    for kind, factor in (("tiny", Fraction(1, FAR)), ("huge", Fraction(FAR))):
        yield kind, size * factor, 0
        yield kind, -size * factor, 0
    for kind, re, im in (("euclidean", -7, 0), ("below", 6, 0), ("above", 13, 0), ("above", 90, 0)):
        yield kind, size * re / 10, im
    yield "complex", size * 12 / 10, size / 2
    yield "complex", -size / 5, -size * 2


def _few_momenta(marks: dict[str, Fraction], index: int) -> Iterator[tuple[str, Fraction, Fraction | int]]:
    """One of each broad kind, and on or beside the highest special point and one other."""
    size = rounded(max(marks.values(), default=Fraction(1)), 2)
    yield "euclidean", -size * 7 / 10, 0
    yield "above", size * 13 / 10, 0
    yield ("complex", size * 6 / 10, size / 2) if index % 2 else ("zero", Fraction(0), 0)
    ranked = sorted(set(marks.values()), reverse=True)
    for mark in [*ranked[:1], *ranked[1:][index % 2 :][:1]]:
        is_decimal = rounded(mark, 55) == mark
        yield "on-special-point" if is_decimal else "beside-special-point", mark if is_decimal else rounded(mark, 12), 0
