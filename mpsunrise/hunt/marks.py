"""The special points of a graph as decimals, in integer arithmetic, which no global precision touches."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq

from mpsunrise.errors import InputError
from mpsunrise.graphs.special_points import CUTS
from mpsunrise.ode.point import Point
from mpsunrise.text import exact
from mpsunrise.text.decimals import leading_place

_CUTS: dict[int, list[tuple[int, ...]]] = {1: [], 2: [(0, 1)], **CUTS, 6: []}


def leading_power(number: Fraction) -> Fraction:
    """The power of ten of the first digit, or 1 for zero."""
    return Fraction(10) ** leading_place(fmpq(abs(number.numerator), number.denominator)) if number else Fraction(1)


def rounded(number: Fraction, digits: int) -> Fraction:
    unit = leading_power(number) / 10 ** (digits - 1)
    return Fraction(round(number / unit) * unit)


def root(square: Fraction, bits: int = 0) -> Fraction:
    """The square root, exactly if it is rational, and else rounded down to at least `bits` bits."""
    return Fraction(math.isqrt(square.numerator * square.denominator << 2 * bits), square.denominator << bits)


def complex_root(square: Point) -> Point:
    """The mass, in the fourth quadrant. It is exact if it is rational."""

    def real_root(number: fmpq) -> fmpq:
        return fmpq(math.isqrt(max(int(number.p * number.q), 0)), number.q)

    modulus = real_root(square.norm())
    return Point(real_root((modulus + square.re) / 2), -real_root((modulus - square.re) / 2))


def decimal_special_points(masses2: Sequence[Any], decades: int) -> dict[str, Fraction]:
    """The real special points but zero, by name. One that is no decimal is rounded, to more than `decades` digits.

    Widths are left out. Negative squared masses have real special points among themselves, at negative s.
    """
    rationals = [exact.to_point(mass2, "masses2").re for mass2 in masses2]
    if not 1 <= len(rationals) <= 6:
        raise InputError("masses2 must be one to six squared masses")
    if min(rationals) < 0:
        above, below = (decimal_special_points([max(sign * x, 0) for x in rationals], decades) for sign in (1, -1))
        return above | {f"{name}, negative": -point for name, point in below.items()}
    digits = 4 * decades + 20
    bits = 16 * digits + 8 * max(x.height_bits() for x in rationals)  # the terms may nearly cancel
    squares = [Fraction(int(x.p), int(x.q)) for x in rationals]
    found = {}
    for name, point in (_thresholds(squares, bits) | _flat_tetrahedra(squares, bits)).items():
        if point:
            decimal = rounded(point, digits)
            found[name] = decimal if decimal == rounded(point, 2 * digits) else rounded(point, decades + 3)
    return found


def _thresholds(masses2: Sequence[Fraction], bits: int) -> dict[str, Fraction]:
    """The thresholds and pseudo-thresholds, under the names that `graphs.special_points` gives them."""
    masses = [root(square, bits) for square in masses2]
    points = {}
    for cut in _CUTS[len(masses2)]:
        for flipped in (None, *(cut if len(cut) == 3 else cut[1:])):
            terms = "".join(f"{'-' if line == flipped else '+'}m{line + 1}" for line in cut).removeprefix("+")
            name = "threshold" if flipped is None else "pseudo"
            if len(masses2) > 3:
                name += f" ({terms})^2"
            elif flipped is not None and len(masses2) == 3:
                name += str(flipped + 1)
            total = sum((masses[line] for line in cut), Fraction(0))
            difference = total if flipped is None else total - 2 * masses[flipped]
            is_zero = abs(difference) * 2**bits <= total  # within the rounding of the roots
            points[name] = Fraction(0) if is_zero else difference**2
    return points


def _flat_tetrahedra(masses2: Sequence[Fraction], bits: int) -> dict[str, Fraction]:
    """Where the tetrahedron with squared edges x, y, z, u, v and s has no volume.

    The equation of the five-mass graph is singular there though the function is not, which trips codes that solve it.
    """
    if len(masses2) != 5:
        return {}
    x, y, z, u, v = masses2
    linear = (x - y) * (z - u) + v * (v - x - y - z - u)
    constant = (x * u - y * z) * (x + u - y - z) + v * (x - z) * (y - u)
    if not v:
        return {"flat-": -constant / linear} if linear else {}
    if (discriminant := linear**2 - 4 * v * constant) < 0:
        return {}
    distance = root(discriminant, bits)
    return {"flat-": (-linear - distance) / (2 * v), "flat+": (-linear + distance) / (2 * v)}
