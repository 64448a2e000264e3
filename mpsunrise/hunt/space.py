"""The points at which a code for the self-energies may be tried, by a hunt or by a strategy."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from mpsunrise.errors import InputError
from mpsunrise.hunt.draws import Choose, draw_masses, draw_point, pick, seeded
from mpsunrise.hunt.judge import binary_formats
from mpsunrise.hunt.kinematics import Kinematics, Number
from mpsunrise.hunt.marks import complex_root, decimal_special_points, root
from mpsunrise.hunt.parameters import as_fraction
from mpsunrise.hunt.simplify import simpler_points
from mpsunrise.request import SHEETS
from mpsunrise.text import exact
from mpsunrise.text.arguments import read_choice

_ZERO = Fraction(0)
_WIDE = 3  # decades, within which half of the widths lie


@dataclass(frozen=True)
class Space:
    """Until a point is made `concrete`, its `masses2_im` are relative to the masses, so that they follow those."""

    lines: int
    zeros: bool
    squares: bool
    complex_s: bool
    doubles: bool
    decades: int
    complex_lines: frozenset[int]  # counted from 0
    negative_masses: bool
    momentum: bool
    sheet: str
    draws_scale: bool = True
    scale: Fraction | None = None

    def points(self, seed: int) -> Iterator[Kinematics]:
        return (self.draw_point(choose, self.draw_masses(choose, False), False) for choose in seeded(seed))

    def draw_masses(self, choose: Choose, doubles: bool) -> tuple[Number, ...]:
        masses2 = draw_masses(choose, self.lines, doubles, self.zeros, self.squares, self.decades)
        if not self.negative_masses:
            return masses2
        signs = [pick(choose, (1, 1, -1)) for _ in masses2]
        return tuple(x and x * signs[masses2.index(x)] for x in masses2)  # equal masses stay equal

    def draw_point(self, choose: Choose, masses2: tuple[Number, ...], doubles: bool) -> Kinematics:
        point = draw_point(choose, masses2, doubles, self.complex_s, self.decades)
        if self.complex_lines:
            widths = [self._draw_width(choose) for _ in masses2]
            shared = (widths[masses2.index(x)] * (j in self.complex_lines) for j, x in enumerate(masses2))
            point = replace(point, masses2_im=tuple(shared))
        if not self.momentum:
            point = replace(point, s=_ZERO)
        elif self.sheet == "second" and point.s_im:
            point = replace(point, s_im=min(point.s_im, -point.s_im))
            point = replace(point, s=point.s - point.s_im) if self._is_on_cut(point) else point
        elif not _is_ordinary(point):
            point = replace(point, s_im=max(point.s_im, -point.s_im))
        return point if self.draws_scale else replace(point, mu2=None)

    def _draw_width(self, choose: Choose) -> Fraction:
        depth = choose(0, min(pick(choose, (_WIDE, self.decades)), self.decades))
        return -Fraction(pick(choose, (0, 1, 1)), 10**depth)

    def _is_on_cut(self, point: Kinematics) -> bool:
        """On the second sheet, right below a threshold. Which side a value there belongs to is only our choice."""
        if self.sheet != "second" or point.s_im >= 0:
            return False
        marks = decimal_special_points(point.masses2, self.decades).values()
        return point.s in (0, *(map(float, marks) if isinstance(point.s, float) else marks))

    def simpler(self, point: Kinematics) -> Iterator[Kinematics]:
        return simpler_points(point, self.decades)

    def holds(self, point: Kinematics) -> bool:
        if self.squares and any(root(Fraction(x)) ** 2 != x for x in point.masses2):
            return False
        if point.s_im < 0 and (self._is_on_cut(point) or not (self.sheet == "second" or _is_ordinary(point))):
            return False
        has_masses = self.zeros or all(point.masses2)
        return has_masses and (self.momentum or not point.s) and all(width >= -1 for width in point.masses2_im)

    def concrete(self, point: Kinematics) -> Kinematics:
        if point.masses2_im:
            pairs = [(Fraction(x), Fraction(width)) for x, width in zip(point.masses2, point.masses2_im, strict=True)]
            # A code that takes the masses gets m (1 + i width), so that both parts are decimals.
            parts = [(x * (1 - w * w), 2 * x * w) if self.squares else (x, abs(x) * w) for x, w in pairs]
            point = replace(point, masses2=tuple(re for re, _ in parts), masses2_im=tuple(im for _, im in parts))
        scale = point.mu2 if self.draws_scale else self.scale
        point = replace(point, s=point.s if self.momentum else None, mu2=scale, sheet=self.sheet)
        return _converted(point, float) if self.doubles else point

    def as_read(self, point: Kinematics, digits: int) -> Iterator[Kinematics]:
        for nearest in () if self.doubles else binary_formats(digits):
            read = _converted(point, nearest)
            if self.squares:
                masses = (complex_root(exact.to_point(x, "masses2")) for x in point.arguments["masses2"])
                parts = [(nearest(as_fraction(mass.re)), nearest(as_fraction(mass.im))) for mass in masses]
                imaginary = tuple(2 * re * im for re, im in parts) if point.masses2_im else ()
                read = replace(read, masses2=tuple(re * re - im * im for re, im in parts), masses2_im=imaginary)
            if read != point:
                yield read


def read_space(
    lines: Any,
    *,
    zeros: bool,
    decades: int,
    squares: bool = False,
    complex_s: bool = False,
    complex_masses: bool = False,
    negative_masses: bool = False,
    doubles: bool = False,
    momentum: bool = True,
    sheet: object = None,
) -> Space:
    if lines not in (1, 2, 3, 4, 5, 6):
        raise InputError(f"lines must be from 1 to 6, not {lines!r}")
    if not momentum and lines not in (1, 3, 6):
        raise InputError(
            f"without a momentum there are the tadpole and the vacuum graphs, with 1, 3 or 6 lines, not {lines}"
        )
    if squares and negative_masses:
        raise InputError("a negative squared mass has no real mass; the code must take the squared masses")
    sheet, momentum = read_choice(sheet, "sheet", SHEETS), momentum and 1 < lines < 6
    if not momentum and (complex_s or sheet == "second"):
        raise InputError("this graph has no momentum, so it has neither a complex one nor a second sheet")
    complex_lines = frozenset(range(lines) if complex_masses else ())
    complex_s = complex_s or sheet == "second"
    return Space(lines, zeros, squares, complex_s, doubles, decades, complex_lines, negative_masses, momentum, sheet)


def _is_ordinary(point: Kinematics) -> bool:
    return min(point.masses2) >= 0 and not any(point.masses2_im)


def _converted(point: Kinematics, convert: Callable[[Any], Number]) -> Kinematics:
    s, scale = (None if number is None else convert(number) for number in (point.s, point.mu2))
    masses2, imaginary = (tuple(map(convert, numbers)) for numbers in (point.masses2, point.masses2_im))
    return Kinematics(masses2, s, convert(point.s_im), scale, imaginary, point.sheet)
