"""The text that TSIL and 3VIL print, which is also that of their test files: lines such as `Svyz = -7.6 + 0.0 I;`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from flint import fmpq

from mpsunrise.errors import InputError
from mpsunrise.files.decoding import Text
from mpsunrise.files.names import MASS_LETTERS, SIX_MASS_LETTERS, as_own_graph, find_function
from mpsunrise.files.rows import FilePoint, Row
from mpsunrise.ode.point import ZERO, Point
from mpsunrise.text.exact import brief
from mpsunrise.text.numerals import Numeral, parse_numeral

PASS_DIGITS, PASS_DIGITS_V = 9, 6  # the tolerance of TSIL's own test
PASS_DIGITS_3VIL = 8

_INPUTS = (*SIX_MASS_LETTERS, "s", "qq")
_DOTTED = re.compile(r"FF?([u-z])[u-z]{3}")
_ASSIGNMENT = re.compile(r"\s*([A-Za-z][A-Za-z0-9]*|[EFGH][u-z]+\[[0-3]\])\s*=(.*)", re.DOTALL)


def read_values(text: str) -> dict[str, Numeral]:
    """The functions in the output of one run, under the names printed. Lines of other kinds are passed over."""
    entries = dict(filter(None, (_entry(line, f"line {n}") for n, line in enumerate(text.splitlines(), 1))))
    inputs = {name: entries.pop(name) for name in _INPUTS if name in entries}
    return {name: _as_meant(value, inputs) for name, value in entries.items()}


def is_undefined(name: str, value: Numeral, masses2: Sequence[object]) -> bool:
    """3VIL prints ComplexInfinity for every F with a massless first line, also where the limit is finite."""
    found = _DOTTED.match(name)
    return bool(found and value.kind == "infinite" and not masses2[SIX_MASS_LETTERS.index(found[1])])


def _as_meant(value: Numeral, inputs: dict[str, Numeral]) -> Numeral:
    """Without a negative squared mass, 3VIL's result is the real part: the rest is what its contour leaves over."""
    if not _is_3vil(inputs) or value.kind != "finite" or any(x.text.startswith("-") for x in inputs.values()):
        return value
    return replace(value, point=Point(value.point.re))


def _is_3vil(inputs: dict[str, Numeral]) -> bool:
    return "w" in inputs and "s" not in inputs


def is_tsil(text: Text) -> bool:
    """Whether the file sets the inputs and then one of the functions, as a title above a table does not."""
    names = [match[1] for line in islice(text.lines(), 200) if (match := _ASSIGNMENT.match(line))]
    return "x" in map(str.lower, names) and any(len(name) > 2 and _is_entry(name) for name in names)


def _is_entry(name: str) -> bool:
    function = find_function(name)
    return function is not None and not function.is_small


def claimed_digits(name: str) -> int:
    return PASS_DIGITS_V if name.upper().startswith("V") else PASS_DIGITS


def read_rows(text: Text, task: str = "") -> Iterator[Row]:
    """Every entry of one run, or of several runs one after another."""
    printed: dict[str, Numeral] = {}
    inputs: dict[str, fmpq] = {}
    kept_digits, after_values = 18, False
    for number, line in enumerate(text.lines(task), 1):
        place = text.place(number)
        if "Variable size" in line:
            kept_digits = 18 if "LONG" in line else 15
        if (entry := _entry(line, place)) is None:
            continue
        name, value = entry
        if name in _INPUTS:
            if after_values:
                printed, inputs, after_values = {}, {}, False
            if value.kind != "finite" or value.point.im:
                raise InputError(f"{place}: {name} must be a finite real number, not '{brief(value.text)}'")
            printed[name], inputs[name] = value, _as_typed(value, kept_digits)
            continue
        after_values = True
        if _is_3vil(printed):
            if name.startswith("Huvwxyz[") and "z" not in inputs:  # printed, though not computed, in a partial run
                continue
            point, digits = _vacuum_point(name, inputs, place), PASS_DIGITS_3VIL
            label = name if "[" in name else ""
        else:
            point, name = _locate(name, inputs, place)
            digits, label = claimed_digits(name), ""
        row = Row(point, text.name, number, name, _as_meant(value, printed), digits, slack=_slack(value), optional=True)
        yield replace(row, label=label, is_undefined=is_undefined(name, value, point.masses))


def _entry(line: str, place: str) -> tuple[str, Numeral] | None:
    match = _ASSIGNMENT.match(line)
    if match is None:
        return None
    name = match[1].lower() if match[1].lower() in _INPUTS else match[1]
    if name not in _INPUTS and not _is_entry(name):
        return None
    words = match[2].partition("(*")[0].strip().removesuffix(";")
    try:
        return name, parse_numeral(f"({words})" if "," in words else words)  # TSIL_PrintData writes `re, im`
    except InputError as error:
        raise InputError(f"{place}: {name}: {error}") from None


def _as_typed(number: Numeral, digits: int) -> fmpq:
    """An input without the noise below TSIL's precision. Its 445.20999999999999999223 is the threshold 445.21."""
    if number.digits is None or number.digits <= digits:
        return number.point.re
    unit = number.unit * 10 ** (number.digits - digits)
    return (number.point.re / unit).round() * unit


def _slack(value: Numeral) -> fmpq:
    """Both print at most 16 decimals whatever the size, so a tiny entry cannot show the digits that it has."""
    return value.unit if value.unit <= fmpq(1, 10**12) else ZERO


def _vacuum_point(name: str, inputs: dict[str, fmpq], place: str) -> FilePoint:
    """A run of 3VIL for E, F and G alone leaves out the masses that none of its entries has."""
    needed = [letter for letter in SIX_MASS_LETTERS if letter in name.lower()]
    if missing := [key for key in (*needed, "qq") if key not in inputs]:
        raise InputError(f"{place}: {name} needs a line `{missing[0]} = ...` above it")
    masses = tuple(inputs.get(letter, ZERO) for letter in SIX_MASS_LETTERS)
    return FilePoint(masses, True, "s", None, inputs["qq"], "tsil", fmpq(4))


def _locate(name: str, inputs: dict[str, fmpq], place: str) -> tuple[FilePoint, str]:
    """The point and our name. A run without all five masses has its entries on the smaller graphs."""
    letters = MASS_LETTERS
    function = find_function(name)
    assert function is not None
    if function.lines == 6:
        raise InputError(f"{place}: {name} is a function of 3VIL, and needs a line `w = ...` above it, and no s")
    if not all(letter in inputs for letter in letters) and (own := as_own_graph(function)):
        name, letters = own[0].name, own[1]
    if missing := [key for key in (*letters, "s", "qq") if key not in inputs]:
        raise InputError(f"{place}: {function.name} needs a line `{missing[0]} = ...` above it")
    masses = tuple(inputs[letter] for letter in letters)
    return FilePoint(masses, True, "s", Point(inputs["s"]), inputs["qq"], "tsil", fmpq(4)), name
