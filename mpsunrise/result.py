"""What `evaluate` returns: named values, and the inputs that produced them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from flint import arb, fmpq
from mpmath import libmp

from mpsunrise import display
from mpsunrise.ode.exact.gaussian import parts
from mpsunrise.ode.point import Point
from mpsunrise.request import Request
from mpsunrise.text.decimals import printed
from mpsunrise.text.exact import text
from mpsunrise.text.lossless import complex_number, real_number
from mpsunrise.value import Value

__all__ = ["Result", "Value"]

_BRACKETED = re.compile(r"([^\[\]]+)\[([+-]?[0-9]{1,9})\]")
_BOLD = re.compile(r"(?:d2?)?(?:AA|BB|II|SS|TT|UU|VV|MM|EE|FF|GG|HH)")
_TSIL_POLE = re.compile(rf"({_BOLD.pattern}[a-z]+)([0-3])((?:/ds2?)?)")  # the digit is the power of 1/eps
_3VIL_POLE = re.compile(r"(([EFGH])[u-z]+)\[([0-3])\]")  # and so is this index
_LETTERED = re.compile(r"(FBAR|[IEFGH]{1,2})([u-z]*)(.*)")

_CONVENTIONS = {
    "paper": "C(n)^2 taken out; [k] is the coefficient of (n - 4)^k",
    "tsil": "Martin's MS-bar functions, with Q^2 = mu2",
    "standard": display.STANDARD,
}


class Result(display.Shown, Mapping[str, Value]):
    """A read-only mapping from names to values. Real inputs come back as exact Fractions."""

    __slots__ = ("_path", "_request", "_s", "_start", "_values")

    def __init__(
        self, request: Request, s: Point, start: str, values: dict[str, Value], path: tuple[Point, ...] = ()
    ) -> None:
        self._request, self._s, self._start, self._values, self._path = request, s, start, values, path

    def __getitem__(self, name: str) -> Value:
        value = self._values.get(name)
        if value is None and isinstance(name, str):
            value = self._under_another_name(name)
        if value is None:
            raise KeyError(f"{name!r} is not in this result, which has {', '.join(self._values)}")
        return value

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __reduce__(self) -> tuple[Any, ...]:
        return Result, (self._request, self._s, self._start, self._values, tuple(self._path))

    def _page(self) -> display.Page:
        request, variable = self._request, self._request.variable
        inputs = self._inputs()
        scale = inputs["mu2"] + (" = (sum of the masses)^2" if request.mu2 is None else "")
        route = [f"start {self._start}"] if request.has_momentum else []
        if request.via:
            route.append(f"via {variable} = {', '.join(inputs['via'])}")
        route += [f"{name} {inputs[name]}" for name in ("steps", "precision") if inputs[name]]
        if not (request.steps or request.precision):
            route.append(f"{request.digits} digits")
        side = " + i0" if not self._s.im else ", on the second sheet" * (self._s.im < 0 and request.sheet == "second")
        lines = {
            "masses2": ", ".join(inputs["masses2"]),
            "momentum": f"p2 = {inputs['p2']}, s = {inputs['s']}" + side,
            "convention": f"{request.convention}: {_CONVENTIONS[request.convention].format(**inputs)}",
            "scale": f"mu2 = {scale}",
            "method": ", ".join([request.method, *route]),
        }
        if not request.has_momentum:
            del lines["momentum"]
        return display.Page(lines, self._fields(), indent=12)

    def as_dict(self) -> dict[str, Any]:
        """The inputs and the values with every number as text: the object that `mpsunrise eval --json` prints."""
        return {**self._inputs(), "values": self._fields()}

    @property
    def masses2(self) -> tuple[Any, ...]:
        """Each a Fraction if real, else as for `s`."""
        return tuple(self._number(Point.of(square)) for square in self._request.masses2)

    @property
    def s(self) -> Any:
        """A Fraction if real; else an mpmath.mpc, good to 20 digits more than the values. None if none was given."""
        return self._number(self._s) if self._request.has_momentum else None

    @property
    def p2(self) -> Any:
        return self._number(-self._s) if self._request.has_momentum else None

    @property
    def mu2(self) -> Any:
        """A Fraction, or an mpmath.mpf where the default (sum of the masses)² is irrational."""
        if self._request.mu2 is not None:
            return _fraction(self._request.mu2)
        return self._default_scale()

    @property
    def convention(self) -> str:
        return self._request.convention

    @property
    def sheet(self) -> str:
        return self._request.sheet

    @property
    def method(self) -> str:
        return self._request.method

    @property
    def start(self) -> str:
        """The start that was used, also where the choice was left to `auto`."""
        return self._start

    @property
    def digits(self) -> int:
        return self._request.digits

    @property
    def order(self) -> int:
        return self._request.order or 0

    @property
    def dimension(self) -> Fraction:
        return _fraction(self._request.dimension)

    @property
    def path(self) -> tuple[Any, ...]:
        """The corners of the path, in s."""
        return tuple(self._number(corner) for corner in self._path)

    def _inputs(self) -> dict[str, Any]:
        request = self._request
        if request.mu2 is None:
            scale = printed(self._default_scale(), real_number(libmp.fzero), request.digits + 5).re
        else:
            scale = text(request.mu2)
        return {
            "masses2": [text(Point.of(square)) for square in request.masses2],
            "p2": text(-self._s) if request.has_momentum else None,
            "s": text(self._s) if request.has_momentum else None,
            "mu2": scale,
            "convention": request.convention,
            "dimension": text(request.dimension),
            "order": self.order,
            "digits": request.digits,
            "method": request.method,
            "start": self._start,
            "via": [text(-point if request.variable == "p2" else point) for point in request.via],
            "steps": request.steps,
            "precision": request.precision,
        } | ({"sheet": request.sheet} if request.sheet != "physical" else {})

    def _fields(self) -> dict[str, dict[str, str | bool]]:
        fixed_effort = bool(self._request.steps or self._request.precision)
        return {name: display.fields(value, self.digits, fixed_effort) for name, value in self._values.items()}

    def _bits(self) -> int:
        return 4 * (self.digits + 20)

    def _default_scale(self) -> Any:
        """(sum of the masses)². Nothing cancels, and each operation is told its precision."""
        moduli = [libmp.mpc_abs(tuple(map(self._rounded, parts(x))), self._bits(), "n") for x in self._request.masses2]
        roots = [libmp.mpf_sqrt(modulus, self._bits(), "n") for modulus in moduli]
        total = libmp.mpf_sum(roots, self._bits(), "n")
        return real_number(libmp.mpf_mul(total, total, self._bits(), "n"))

    def _number(self, point: Point) -> Any:
        return complex_number(self._rounded(point.re), self._rounded(point.im)) if point.im else _fraction(point.re)

    def _rounded(self, number: fmpq) -> Any:
        return libmp.from_rational(int(number.p), int(number.q), self._bits(), "n")

    def _coefficient(self, name: str) -> tuple[str, int] | None:
        """The function and the power that a name stands for, if it is a Laurent coefficient."""
        if self.convention == "tsil":
            if match := _3VIL_POLE.fullmatch(name):
                return match[2] + match[1], -int(match[3])
            if not _BOLD.match(name):
                return None
            if match := _TSIL_POLE.fullmatch(name):
                return match[1] + match[3], -int(match[2])
        match = _BRACKETED.fullmatch(name)
        return (match[1], int(match[2])) if match else (name, 0)

    def _under_another_name(self, name: str) -> Value | None:
        if name == "Mxyzuv":
            return self._values.get("M")
        spelt = _in_one_order if len(self._request.masses2) == 6 else str
        wanted = self._coefficient(spelt(name))
        if wanted is None:
            return next((value for key, value in self._values.items() if spelt(key) == spelt(name)), None)
        listed = ((self._coefficient(spelt(key)), value) for key, value in self._values.items())
        series = {found[1]: value for found, value in listed if found and found[0] == wanted[0]}
        names = self._request.names
        is_whole = names is None or wanted[0] in map(spelt, names)  # not single coefficients
        if series and is_whole and wanted[1] < min(series):  # below the leading pole
            return Value.from_ball(arb(0))
        return series.get(wanted[1])


def _in_one_order(name: str) -> str:
    """One spelling for the names at six masses that a symmetry of their integral makes equal."""
    if not (match := _LETTERED.fullmatch(name)):
        return name
    family, letters, rest = match.groups()
    if family[0] == "G":
        letters = letters[:1] + "".join(sorted("".join(sorted(pair)) for pair in (letters[1:3], letters[3:])))
    elif family[0] == "H":
        letters = letters or "uvwxyz"
    else:
        fixed = int(family[0] == "F")
        letters = letters[:fixed] + "".join(sorted(letters[fixed:]))
    return family + letters + rest


def _fraction(number: fmpq) -> Fraction:
    return Fraction(int(number.p), int(number.q))
