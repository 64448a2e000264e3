"""The self-energies as the subject of a check: their points, our values there, and the words for both."""

from __future__ import annotations

import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from flint import acb, fmpq

from mpsunrise import limits
from mpsunrise.check.compare import Comparison, Found, Need, Values
from mpsunrise.errors import InputError, PrecisionError
from mpsunrise.evaluate import evaluate, scan
from mpsunrise.files.names import Function, find_function, names_for, order_for
from mpsunrise.files.rows import FilePoint
from mpsunrise.graphs.special_points import special_points
from mpsunrise.ode.exact.gaussian import Number, parts
from mpsunrise.ode.point import ZERO, Point
from mpsunrise.ode.precision import working
from mpsunrise.text.exact import brief, text


@dataclass
class SelfEnergies:
    """The fields fill in what a row leaves out."""

    masses: tuple[Number, ...] = ()
    squared: bool = False
    mu2: fmpq | None = None
    convention: str | None = None
    dimension: fmpq | None = None
    sheet: str | None = None

    headings = ("momentum", "nearest special point")

    def function(self, name: str) -> Function | None:
        return find_function(name)

    def completed(self, point: FilePoint, function: Function | None) -> FilePoint:
        if not point.masses:
            if not self.masses:
                raise InputError("the row has no masses; give columns m1 to m6 or m1sq to m6sq, or --masses")
            point = replace(point, masses=self.masses, squared=self.squared)
        return replace(
            point,
            mu2=self.mu2 if point.mu2 is None else point.mu2,
            # No name occurs in two conventions, so a name tells its own.
            convention=point.convention or self.convention or (function.convention if function else "paper"),
            dimension=self.dimension if point.dimension is None else point.dimension,
            sheet=point.sheet or self.sheet,
        )

    def values(self, needs: Mapping[FilePoint, Need]) -> Iterator[tuple[FilePoint, Found]]:
        """Points that differ only in the momentum, and need about the same digits, share a scan."""
        scans: dict[tuple[FilePoint, int | None, tuple[str, ...] | None, int], dict[FilePoint, int]] = {}
        for point, (digits, functions) in needs.items():
            common = point if point.momentum is None else replace(point, momentum=Point(ZERO))
            key = common, order_for(functions), names_at(point, functions), digits // 20
            scans.setdefault(key, {})[point] = digits
        for (_, order, names, _), group in scans.items():
            points, done = list(group), 0
            while done < len(points):
                try:
                    for result in _scan(points[done:], max(group.values()), order, names):
                        yield points[done], result
                        done += 1
                except (InputError, PrecisionError) as error:
                    yield points[done], error
                    done += 1

    def why_unknown(self, comparison: Comparison, values: Values) -> str:
        function, point = comparison.function, point_of(comparison)
        if function and function.convention != point.convention:
            return (
                f"{function.name} belongs to the convention {function.convention}, not {point.convention}; change one"
            )
        if function and not function.takes(len(point.masses)):
            needed = f"{function.lines} mass{'es' * (function.lines > 1)}"
            return f"{function.name} needs {needed}, and the row has {len(point.masses)}; mend the row"
        if function and (function.order or 0) > limits.MAX_ORDER:
            return f"{function.name} is past the limit of order {limits.MAX_ORDER}; leave it out with --order"
        if comparison.row.name.partition("[")[0] == "J":
            return "J is the integral of a family; name that with --family"
        known = ", ".join(dict.fromkeys(name.partition("[")[0] for name in values)) or "A, B, I, J1, J11, J111"
        return f"there is no function '{brief(comparison.row.name)}'; use one such as {brief(known, 120)}"

    def inputs(self, point: FilePoint) -> dict[str, Any]:
        if point.momentum is None:
            return {"inputs": _inputs(point), "nearest": None}
        name, distance = nearest_special_point(point)
        return {"inputs": _inputs(point), "nearest": {"name": name, "distance": distance}}

    def location(self, point: FilePoint) -> tuple[str, str]:
        if point.momentum is None:
            return "none", "-"
        name, distance = nearest_special_point(point)
        nearest = f"on {name}" if distance == "0" else f"{distance} from {name}"
        return f"{point.variable} = {brief(text(point.momentum), 30)}", nearest

    def command(self, comparison: Comparison, digits: int) -> str:
        point, functions = point_of(comparison), [comparison.function]
        options = _inputs(point) | {
            "names": names_at(point, functions),
            "order": order_for(functions),
            "digits": digits,
        }
        if not options["order"] and options["convention"] != "tsil":
            del options["order"]
        words = ["mpsunrise", "eval"]
        for name, value in options.items():
            if value is not None:
                words += [f"--{name}", *(value if isinstance(value, list | tuple) else [str(value)])]
        return shlex.join(words)


def point_of(comparison: Comparison) -> FilePoint:
    assert isinstance(comparison.row.point, FilePoint)
    return comparison.row.point


def names_at(point: FilePoint, functions: Iterable[Function | None]) -> tuple[str, ...] | None:
    return names_for(functions, point.convention or "paper", len(point.masses), point.momentum is not None)


def named_points(masses2: Sequence[Number]) -> dict[str, acb]:
    """The special points of any graph. A bubble has those of a sunrise whose third line is massless."""
    if len(masses2) != 2:
        return special_points(masses2) if masses2[2:] else {"zero": acb(0)}
    points = special_points((*masses2, ZERO))
    return {"zero": points["zero"], "threshold": points["threshold"], "pseudo": points["pseudo1"]}


@lru_cache(maxsize=1024)
def nearest_special_point(point: FilePoint) -> tuple[str, str]:
    """Its name, and the distance |s - s0| to three digits."""
    squares = point.masses2
    numbers = [*(fmpq(part) for square in squares for part in parts(square)), point.s.re, point.s.im]
    # A nonzero distance is an algebraic number of degree four at most, so its inputs' length bounds how small it is.
    with working(128 + 8 * sum(x.height_bits() for x in numbers)):
        distances = {name: abs(acb(point.s.ball()) - place) for name, place in named_points(squares).items()}
        least = min(distance.upper() for distance in distances.values())
        name = next(name for name, distance in distances.items() if distance.lower() <= least)
        return name, distances[name].str(3, radius=False) if distances[name] > 0 else "0"


def _inputs(point: FilePoint) -> dict[str, Any]:
    return {
        name: list(map(text, value)) if isinstance(value, tuple) else value if isinstance(value, str) else text(value)
        for name, value in sorted(point.arguments().items(), key=lambda item: not item[0].startswith("masses"))
        if (name, value) != ("dimension", 4)
    }


def _scan(
    points: Sequence[FilePoint], digits: int, order: int | None, names: tuple[str, ...] | None
) -> Iterable[Values]:
    first = points[0]
    arguments = first.arguments(digits=digits, order=order, names=names)
    if names is None and (len(first.masses) < 3 or first.momentum is None):  # no row names a function of this graph
        return [{}] * len(points)
    if len(points) == 1:
        return [evaluate(**arguments)]
    return scan(**{**arguments, first.variable: [point.momentum for point in points]})
