"""What each column of a value file means."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import takewhile

from mpsunrise.errors import InputError
from mpsunrise.files.names import Function
from mpsunrise.files.tarcer import is_call
from mpsunrise.files.titles import (
    INPUTS,
    LONGEST,
    MASS_SERIES,
    MASS_TWINS,
    MASSES,
    NUMERIC_INPUTS,
    OUTPUTS,
    ROOTS,
    SIX_MASSES,
    SQUARED_MASSES,
    USUAL,
    column_key,
    function_part,
    mass_part,
    unit_of,
)
from mpsunrise.text.exact import brief

_LAST_RANK = 100  # a root yields to every title of the square


@dataclass(frozen=True)
class Columns:
    """Positions in a row."""

    fixed: dict[str, int] = field(default_factory=dict)  # by the keys in INPUTS and OUTPUTS
    functions: dict[Function, dict[str, int]] = field(default_factory=dict)  # a column a function: "re" and "im"
    parameters: dict[str, dict[str, int]] = field(default_factory=dict)  # of a family: "re" and "im"
    roots: set[str] = field(default_factory=set)  # keys whose column holds the square root, as mu does for mu2
    remarks: list[str] = field(default_factory=list)  # how the inputs under titles not our own are read

    @property
    def inputs(self) -> set[int]:
        fixed = {position for key, position in self.fixed.items() if key in INPUTS}
        return fixed | {position for parts in self.parameters.values() for position in parts.values()}

    @property
    def values(self) -> list[dict[str, int]]:
        """The parts of each value in a row."""
        if "re" in self.fixed:
            return [{part: self.fixed[part] for part in ("re", "im") if part in self.fixed}]
        return list(self.functions.values())


def count_known(titles: Sequence[str]) -> int:
    """How much a line looks like a header. It needs a momentum or a mass, unless TARCER's calls may state those."""
    titles = [title for title in titles if len(title) < LONGEST or is_call(title)]
    keys = {ROOTS.get(key, key) for key, _ in _meanings(titles, frozenset())}
    if not (keys & {"p2", "s", "m1", "m1sq"} or {"name", "re"} <= keys or any(map(is_call, titles))):
        return 0
    return len(keys & {*INPUTS, *OUTPUTS}) + sum(function_part(title) is not None for title in set(titles) - {"s"})


@lru_cache(maxsize=64)
def read_columns(titles: tuple[str, ...], labels: frozenset[str] = frozenset()) -> Columns:
    """`labels` are the titles of columns without a number, which only our own titles can make an input. A `sheet`
    among them is that of a workbook or the like.
    """
    meanings = _meanings(titles, labels)
    keys = [key for key, _ in meanings]
    symbols = {word for title in filter(is_call, titles) for word in re.findall(r"\w+", title.partition("[")[2])}
    functions = [None if title.removesuffix("_im") in symbols else function_part(title) for title in titles]
    not_momentum = _sunrise_columns(titles, keys)
    has_functions = bool(not_momentum) or any(
        f and not f[0].is_small and key not in INPUTS for f, key in zip(functions, keys, strict=True)
    )
    if has_functions:  # beside other values, i is an index and a or b a coefficient
        functions = [None if title in ("a", "b", "i") else f for title, f in zip(titles, functions, strict=True)]
    named = "name" in map(column_key, titles)
    one_value_a_row = ("re", 0) in meanings or ("re" in keys and (named or not has_functions))
    if one_value_a_row:
        not_momentum = set()
    columns = Columns()
    for position in sorted(range(len(titles)), key=lambda j: _rank(*meanings[j])):
        key, rank = meanings[position]
        if key in (*INPUTS, *OUTPUTS, *ROOTS) and position not in not_momentum:
            slots, slot = columns.fixed, ROOTS.get(key, key)
            if rank and (slot in slots or (slot == "re" and not one_value_a_row) or _is_second(slot, slots)):
                continue
            if key in ROOTS:
                columns.roots.add(slot)
            if rank and slot in INPUTS:
                spelt = _spelt(slot)
                columns.remarks.append(f"'{brief(titles[position])}' as {'the root of ' * (key in ROOTS)}{spelt}")
        elif not one_value_a_row and (found := functions[position]):
            slots, slot = columns.functions.setdefault(found[0], {}), found[1]
        else:
            continue
        if slots.setdefault(slot, position) != position:
            first, second = brief(titles[slots[slot]]), brief(titles[position])
            raise InputError(f"the columns '{first}' and '{second}' mean the same; keep one")
    if len(columns.functions) == 1 and "im" in columns.fixed:
        columns.values[0].setdefault("im", columns.fixed["im"])
    for function in sorted(columns.functions, key=lambda function: min(columns.functions[function].values())):
        columns.functions[function] = columns.functions.pop(function)  # into the order of the file
    _check_inputs(titles, keys, columns)
    _check_units(titles, columns)
    return columns


def _spelt(key: str) -> str:
    return f"{key.removesuffix('im')}_im" if key.endswith("im") else key


def _rank(key: str, rank: int) -> int:
    return rank + _LAST_RANK * (key in ROOTS)


def _is_second(slot: str, fixed: dict[str, int]) -> bool:
    """Whether this is s beside p2, or the reverse."""
    other = {"s": "p2", "sim": "p2", "p2": "s", "p2im": "s"}.get(slot)
    return other in fixed and slot.removesuffix("im") not in fixed


def _meanings(titles: Sequence[str], labels: frozenset[str]) -> list[tuple[str, int]]:
    """Each title's key, with rank 0 if the title is our own."""
    meanings = []
    for title in titles:
        key, rank = USUAL.get(column_key(title), (column_key(title), 0))
        if title in labels and (key == "sheet" or (rank and key in (*NUMERIC_INPUTS, *ROOTS))):
            key = ""
        elif rank and key == "mu2" and column_key(title).endswith("scale") and (unit := unit_of(title)):
            key = "mu2" if unit[1] else "mu"
        meanings.append((key, rank))
    has_momentum = any(key in ("p2", "s", "sqrts") for key, _ in meanings)
    for j, mass, rank in _masses(titles, labels, has_momentum):
        meanings[j] = mass, rank
    return meanings


def _masses(titles: Sequence[str], labels: frozenset[str], has_momentum: bool) -> Iterator[tuple[int, str, int]]:
    """The position, key and rank of each mass, and of each imaginary part of one."""
    parts = [(j, *found) for j, title in enumerate(titles) if (found := mass_part(title))]
    ours = {key: key for key in (*MASSES, *SQUARED_MASSES)}
    reals = {column_key(mass): mass for j, mass, part in reversed(parts) if part == "re" and titles[j] not in labels}
    others, capital = dict[str, str](), False
    if not any(column_key(mass) in ("m1", "m1sq") for _, mass, _ in parts):
        for series, masses in MASS_SERIES.items():
            if reals.keys() >= set(series[:3]):
                others, capital = dict(zip(series, masses, strict=True)), reals[series[0]][0].isupper()
                break
        if not has_momentum and reals.keys() >= SIX_MASSES.keys():
            others, capital = SIX_MASSES, reals["x"].isupper()
    # Beside x, y and z, u is a mass and U a function.
    parts = [part for part in parts if part[1].lower() not in ("u", "v") or part[1].isupper() == capital]
    present = {column_key(mass) for _, mass, _ in parts}
    others = {key: others[key] for key in takewhile(present.__contains__, others)}
    seen = set()
    for j, mass, part in parts:
        key, suffix = column_key(mass), "im" * (part == "im")
        if key in ours:
            yield j, key + suffix, 0
        elif key in others and (key, part) not in seen:
            seen.add((key, part))
            yield j, others[key] + suffix, 1


def no_momentum(titles: Sequence[str]) -> InputError:
    return InputError(
        "there is no column for the momentum; name it p2 (Euclidean) or s = -p2, in the file or with --columns. "
        f"The titles are {brief(', '.join(filter(None, titles)), 200)}. A family's file needs --family"
    )


def _check_inputs(titles: Sequence[str], keys: Sequence[str], columns: Columns) -> None:
    fixed = columns.fixed
    if "m7" in keys or "m7sq" in keys:
        raise InputError("there is a column for a seventh mass; a graph has six at most")
    may_need_none = fixed.keys() & {"m1", "m1sq", "name"} or any(map(is_call, titles))  # each row decides
    if "p2" not in fixed and "s" not in fixed and not may_need_none:
        raise no_momentum(titles)
    for twin in ("p2im", "sim", *MASS_TWINS):
        real = twin.removesuffix("im")
        if twin in fixed and (real not in fixed or real in columns.roots):
            raise InputError(f"there is a column {real}_im but no column {real}")


def check_one_unit(titles: Sequence[str], columns: Columns) -> dict[int, tuple[str, bool]]:
    """Numbers are taken as they stand. Nothing says in which unit the values and the default scale would be."""
    others = (*columns.functions.values(), *columns.parameters.values())
    positions = [*columns.fixed.values(), *(j for parts in others for j in parts.values())]
    units = {j: unit for j in sorted(positions) if (unit := unit_of(titles[j]))}
    kinds = {unit.lower(): titles[j] for j, (unit, _) in units.items()}
    if len(kinds) > 1:
        first, second, *_ = map(brief, kinds.values())
        raise InputError(f"the columns '{first}' and '{second}' have different units; convert all columns to one unit")
    return units


def _check_units(titles: Sequence[str], columns: Columns) -> None:
    units = check_one_unit(titles, columns)
    for key, position in columns.fixed.items():
        if position not in units:
            continue
        title, is_squared = brief(titles[position]), units[position][1]
        if is_squared and (key in MASSES or key in columns.roots):
            square = f"{key}sq" if key in MASSES else key
            raise InputError(f"the column '{title}' has a squared unit; call it {square} if it holds the square")
        if not is_squared and key in (*SQUARED_MASSES, "s", "p2", "mu2") and key not in columns.roots:
            columns.remarks.append(f"'{title}' as {key}, a square, although its unit is not one")


def _sunrise_columns(titles: Sequence[str], keys: Sequence[str]) -> set[int]:
    """Which columns hold the function S and not the momentum s. Letter case decides, then spelling, then order."""
    reals = [j for j, key in enumerate(keys) if key == "s"]
    imaginaries = [j for j, key in enumerate(keys) if key == "sim"]
    capitals = {j for j in reals + imaginaries if "S" in titles[j]}
    if ("p2" in keys and len(reals) < 2) or ("sqrts" in keys and capitals):
        return {*reals, *imaginaries} if any(j in capitals or "re" in titles[j].lower() for j in reals) else set()
    if len(reals) != 2:
        return set()
    if len(capitals.intersection(reals)) == 1:
        return capitals
    usual = [j for j in reals + imaginaries if column_key(titles[j]) in USUAL]
    if len(set(usual).intersection(reals)) == 1:  # Re(s) beside s: the plain title is the momentum
        return {*usual, *sorted(imaginaries, key=lambda j: (j not in usual, abs(j - usual[0])))[:1]}
    return {j for j in reals + imaginaries if j >= reals[1]}
