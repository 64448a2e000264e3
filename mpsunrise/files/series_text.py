"""The Laurent series that pySecDec and AMFlow print. They state no point, so it is the family's own."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

from flint import fmpq

from mpsunrise import limits
from mpsunrise.errors import InputError
from mpsunrise.files.cells import combined
from mpsunrise.files.decoding import Text
from mpsunrise.files.records import Reading
from mpsunrise.files.rows import Row
from mpsunrise.ode.point import ZERO, Point
from mpsunrise.selection import FamilyPoint, Selection, name_by_powers
from mpsunrise.text.exact import brief
from mpsunrise.text.formulas.lists import Items, ListReader, Rule
from mpsunrise.text.numerals import Numeral, join_parts, parse_numeral

DEVIATIONS = 3  # pySecDec states one standard deviation, which a third of its right results exceed
ROUNDING = fmpq(1, 10**14)  # of the largest coefficient: it sums in doubles, and its error leaves that out

_EPS = r"(?:epsilon|eps|ep|ε|ϵ|\\\[Epsilon\])"
_POWER = r"(?:(?:\^|\*\*)\(?(?P<power>[+-]?[0-9]{1,3})\)?)?"
_BEFORE = re.compile(rf"{_EPS}{_POWER}\*(?P<number>.+)")
_AFTER = re.compile(rf"(?P<number>.+?)(?P<sign>[*/]){_EPS}{_POWER}")
_ORDER = re.compile(r"O(?:rder)?[(\[].*")
_SIGN_OR_BRACKET = re.compile(r"[][()]|(?<![eE^`*/])[+-]")

_NUMBER = r"\(?[-+0-9.,e]+\)?"
_AMFLOW = re.compile(r"\bj\[\s*[\w$]+\s*(?:,\s*-?[0-9]+\s*)+\]\s*->")
_DISTEVAL = re.compile(r"^[ \t]*\(\s*?\n((?:[^\n]*\n)*?)[ \t]*\),?[ \t]*$", re.MULTILINE)
_ONE_LINE = re.compile(r"(?:^|[:= ]) ?(\+ \([^\n]*\+/-[^\n]*)$", re.MULTILINE)
_LINE_A_POWER = re.compile(rf"^[ \t]*{_EPS}\^(-?[0-9]{{1,3}})[ \t]*:([^\n]+\+/-[^\n]+)$", re.MULTILINE)
_MARKS = re.compile(
    rf"\*plusminus|\+ \({_NUMBER} \+/- {_NUMBER}\)(?:\*{_EPS}| \+ |\s*$)"
    rf"|{_EPS}\^-?[0-9]+[ \t]*:[^\n]*\+/-|\"regulators\"\s*:"
)


@dataclass
class _Series:
    line: int
    name: str = ""
    values: dict[int, Numeral] = field(default_factory=dict)
    deviations: dict[int, fmpq] = field(default_factory=dict)

    def add(self, power: int, value: Numeral) -> None:
        """Mathematica writes the two parts of a constant term apart."""
        if other := self.values.get(power):
            if other.point.im or value.point.re or not value.point.im:
                raise InputError(f"the coefficient of eps^{power} is given twice")
            value = join_parts(other, replace(value, point=Point(value.point.im)), f"{other.text} {value.text}")
        self.values[power] = value

    def add_term(self, term: str) -> None:
        if _ORDER.fullmatch(term.lstrip("+")):
            return
        words, is_deviation = term.lstrip("+-").removesuffix("*plusminus"), term.endswith("*plusminus")
        power = 0
        if found := _BEFORE.fullmatch(words) or _AFTER.fullmatch(words):
            words, power = found["number"], int(found["power"] or 1) * (-1 if "/" in found.groups() else 1)
        if is_deviation:
            self.deviations[power] = _modulus(_number(words))
        else:
            self.add_coefficient(power, words, term.startswith("-"))

    def add_coefficient(self, power: int, words: str, is_negative: bool = False) -> None:
        middle, _, deviation = _unwrapped(words).partition("+/-")
        value = _number(middle)
        if is_negative:
            value = replace(value, point=-value.point, text=f"-{words}")
        self.add(power, value)
        if deviation:
            self.deviations[power] = _modulus(_number(deviation))


def is_series(text: Text, most: int | None = None) -> bool:
    """By its first `most` lines, or all: a long log may stand above the result. A comment says nothing."""
    lines = (line[:2000] for line in islice(text.lines(), most) if not line.lstrip().startswith("#"))
    return any(_MARKS.search(line) or _AMFLOW.search(line) for line in lines)


def read_rows(text: Text, selection: Selection, name: str | None, reading: Reading) -> Iterator[Row]:
    """A row a coefficient. Those that a series passes over are stated by it to be zero."""
    whole = "".join(line.rstrip("\r\n") + "\n" for line in text.lines())
    if len(whole) > limits.MAX_FILE_CHARACTERS:
        raise InputError(f"{text.name} is too long: the limit is {limits.MAX_FILE_CHARACTERS} characters")
    if _AMFLOW.search(whole):
        found = list(_amflow(whole, text))
    else:
        try:
            found = _pysecdec(whole)
        except InputError as error:
            raise InputError(f"{text.name}, read as a result of pySecDec: {error}") from None
        _name_in_order(found, [name] if name else list(selection.request.powers), text.name)
        reading.remark(f"a value of pySecDec may be off by {DEVIATIONS} times its error, and by its rounding")
    for series in found:
        yield from _rows(series, text.name, deepest=-2 * len(selection.request.inputs()["loops"]))


def series_rows(row: Row, formula: str, regulator: str, deepest: int) -> list[Row] | None:
    """The coefficients in a cell of Mathematica's, each as `row` is; None if the cell holds no regulator."""
    if regulator:
        formula = re.sub(rf"(?<![A-Za-z]){re.escape(regulator)}(?![A-Za-z])", "eps", formula)
    if not re.search(rf"(?<![A-Za-z]){_EPS}(?![A-Za-z])", formula):
        return None
    if "SeriesData" in formula:
        raise InputError("SeriesData is not read; apply Normal and N to the series")
    series = _Series(row.line, row.name)
    for term in _terms(formula):
        series.add_term(term)
    return [
        replace(row, name=r.name, value=r.value, digits=row.digits or r.digits, error=r.error, is_implied=r.is_implied)
        for r in _rows(series, row.file, deepest)
    ]


def _rows(series: _Series, file: str, deepest: int) -> Iterator[Row]:
    values = series.values
    largest = max((_modulus(value) for value in values.values()), default=ZERO)
    claims = {k: value.digits for k, value in values.items() if "`" in value.text and value.digits}
    claims = {k: digits for k, digits in claims.items() if re.search("`[0-9]", values[k].text)}
    errors = {k: DEVIATIONS * deviation + ROUNDING * largest for k, deviation in series.deviations.items()}
    unseen = max(errors.values(), default=largest / fmpq(10) ** min(claims.values(), default=14))
    for k in range(min([deepest, *values]), max(values, default=0) + 1):
        row = Row(FamilyPoint(), file, series.line, f"{series.name}[{k}]", values.get(k) or parse_numeral("0"))
        if k in values:
            yield replace(row, digits=claims.get(k), error=errors.get(k))
        else:
            yield replace(row, error=unseen, is_implied=True)


def _name_in_order(found: list[_Series], names: list[str], file: str) -> None:
    if all(series.name in names for series in found):
        return
    if len(found) != len(names):
        raise InputError(
            f"{file} has {len(found)} series, which are taken in order, for {len(names)} of the family "
            f"({brief(', '.join(names), 100)}); list as many under `powers`, or give --name for a single one"
        )
    for series, name in zip(found, names, strict=True):
        series.name = name


def _amflow(whole: str, text: Text) -> Iterator[_Series]:
    """Rules such as j[box, 1, 1, 1, 1] -> 1.5`20./eps + ..., in lists that may stand amid a log."""
    lines = iter(whole.splitlines(keepends=True))
    kept, depth = [], 0
    for line in lines:
        number_of_breaks = 1
        while line.endswith("\\\n") and (more := next(lines, "")):  # Put folds long numbers
            line, number_of_breaks = line[:-2] + more.lstrip(" "), number_of_breaks + 1
        line = line.rstrip("\n")
        if not depth:
            line = start[0] if (start := re.search(r"\{\s*(?:j\[.*|$)", line)) else ""
        depth = max(0, depth + line.count("{") - line.count("}"))
        kept.append(line + "\n" * number_of_breaks)
    documents = list(ListReader("".join(kept), text.place).documents())
    rules = [rule for document in documents if isinstance(document, Items) for rule in document]
    if len(rules) != len(_AMFLOW.findall(whole)):
        raise InputError(f"{text.name}: AMFlow's results must be a list of rules, {{j[...] -> ..., ...}}")
    for rule in rules:
        if not (isinstance(rule, Rule) and isinstance(rule.left, str) and _AMFLOW.fullmatch(f"{rule.left} ->")):
            raise InputError(f"{text.name}: AMFlow's list has an entry that is no rule j[...] -> ...")
        place = text.place(rule.line)
        if not isinstance(rule.right, str):
            raise InputError(f"{place}: this is a list of values at several eps; give the series of SolveIntegrals")
        series = _Series(rule.line, name_by_powers([int(n) for n in rule.left.rstrip("]").split(",")[1:]]))
        try:
            for term in _terms(rule.right):
                series.add_term(term)
        except InputError as error:
            raise InputError(f"{place}: {brief(rule.left)}: {error}") from None
        yield series


def _pysecdec(whole: str) -> list[_Series]:
    """The first of its forms that the text has: a script may print one result in several."""
    if '"regulators"' in whole:
        return _from_json(whole)
    found: list[_Series] = []
    blocks = (_DISTEVAL if "*plusminus" in whole else _ONE_LINE).finditer(whole)
    for block in blocks:
        found.append(_Series(1 + whole.count("\n", 0, block.start(1))))
        for term in _terms(block[1]):
            found[-1].add_term(term)
    for line in () if found else _LINE_A_POWER.finditer(whole):
        if not found or int(line[1]) <= max(found[-1].values):
            found.append(_Series(1 + whole.count("\n", 0, line.start())))
        found[-1].add_coefficient(int(line[1]), "".join(line[2].split()))
    if not found:
        raise InputError("no whole series in eps was found")
    return found


def _from_json(whole: str) -> list[_Series]:
    """What disteval prints with --format=json."""
    try:
        start = whole.rindex("{", 0, min(whole.index('"regulators"'), whole.index('"sums"')))
        result, _ = json.JSONDecoder(parse_float=str, parse_constant=str).raw_decode(whole, start)
        found = [_Series(1, name) for name in result["sums"]]
        for series in found:
            for (power,), (real, imaginary), (across, up) in result["sums"][series.name]:
                series.add_coefficient(int(power), f"({real},{imaginary})+/-({across},{up})")
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"its JSON is broken in line {error.lineno}: {error.msg.lower()}") from None
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError("its JSON must have `sums`, with a series in one regulator for each") from None
    if any(abs(power) > 999 for series in found for power in series.values):
        raise InputError("a power of eps has more than three digits")
    return found


def _terms(formula: str) -> Iterator[str]:
    """Each with its sign."""
    formula = "".join(formula.split())
    start = depth = 0
    for found in _SIGN_OR_BRACKET.finditer(formula):
        depth += (found[0] in "([") - (found[0] in ")]")
        if not depth and found[0] in "+-" and formula[start : found.start()].strip("+-"):
            yield formula[start : found.start()]
            start = found.start()
    yield formula[start:]


def _unwrapped(words: str) -> str:
    """Without the brackets around the whole, unless they hold the two parts of a complex number."""
    while words.startswith("(") and words.endswith(")") and not re.fullmatch(r"\([^()]*,[^()]*\)", words):
        depth = 0
        for sign in re.findall(r"[()]", words)[:-1]:
            depth += 1 if sign == "(" else -1
            if not depth:
                return words
        words = words[1:-1]
    return words


def _number(words: str) -> Numeral:
    return parse_numeral(_unwrapped(words))


def _modulus(number: Numeral) -> fmpq:
    return combined(abs(number.point.re), abs(number.point.im)) or ZERO
