"""The values of another code that lack digits at one point, and the words that report them."""

from __future__ import annotations

import math
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from mpsunrise.agreement import agreeing_digits, as_numeral, farthest, meets
from mpsunrise.errors import InputError
from mpsunrise.evaluate import evaluate
from mpsunrise.families.integrals import Integrals
from mpsunrise.files.names import find_function, names_for, order_for
from mpsunrise.files.tsil_text import is_undefined
from mpsunrise.hunt.kinematics import Kinematics
from mpsunrise.hunt.parameters import Parameters, exactly
from mpsunrise.limits import MAX_DIGITS
from mpsunrise.ode.point import ZERO
from mpsunrise.request import CONVENTIONS
from mpsunrise.result import Result, Value
from mpsunrise.selection import Selection, size_of_zero
from mpsunrise.text import exact
from mpsunrise.text.arguments import read_choice
from mpsunrise.text.decimals import printed
from mpsunrise.text.numerals import Numeral
from mpsunrise.text.wrapping import wrapped

Ours = Result | Integrals

GUARD_DIGITS = 6  # our values are this much better than the digits under test, so that their error decides nothing


@dataclass(frozen=True)
class Loss:
    """A value with fewer correct digits than were asked for."""

    name: str
    theirs: str
    ours: str
    digits: float


def read_digits(digits: object) -> int:
    return exact.to_integer(digits, "digits", 1, MAX_DIGITS["series"] - GUARD_DIGITS)


def read_values(values: Mapping[str, Any]) -> dict[str, Numeral]:
    """Numbers of any kind by name, or a result of ours."""
    if not isinstance(values, Mapping) or not all(isinstance(name, str) for name in values):
        raise InputError(f"the values must be a mapping by name, such as {{'F0': 0.25}}, not {type(values).__name__}")
    return {
        name: as_numeral(value.value if isinstance(value, Value) else value, f"the value of {exact.brief(name)}")
        for name, value in values.items()
    }


def options_for(point: Kinematics, names: Iterable[str], options: Mapping[str, Any]) -> dict[str, Any]:
    """With `names` and `order` added, if our values at the point would lack one of these functions without them."""
    functions = list(map(find_function, names))
    convention = read_choice(options.get("convention"), "convention", CONVENTIONS)
    needed = names_for(functions, convention, len(point.masses2), point.s is not None)
    if needed is None or options.get("names") is not None:
        return dict(options)
    order = order_for(functions) if options.get("order") is None else options["order"]
    return {**options, "names": needed, "order": order or None}


def reference(asked: tuple[Kinematics, Iterable[str]], digits: int, options: Mapping[str, Any]) -> Result:
    """At a point, with these names among others."""
    return evaluate(**asked[0].arguments | options_for(*asked, options), digits=digits + GUARD_DIGITS)


def family_reference(asked: tuple[Parameters, object], digits: int, selection: Selection) -> Integrals:
    return selection.values(exactly(asked[0]), digits + GUARD_DIGITS)


def our_name(name: str, ours: Ours) -> str | None:
    """The name under which `ours` has that function, whatever its letter case."""
    if name in ours:
        return name
    function = find_function(name)
    return function.name if function and function.name in ours else None


def find_losses(theirs: Mapping[str, Numeral], ours: Ours, digits: int, from_tsil: bool = False) -> list[Loss]:
    """Worst first. The text of TSIL and 3VIL is forgiven its last place, as it cannot show a tiny value's digits."""
    losses = []
    for name, numeral in theirs.items():
        if (key := our_name(name, ours)) is None:
            if isinstance(ours, Integrals):
                mend = f"the names are {exact.brief(', '.join(ours), 200)}, and order gives later coefficients"
                raise InputError(f"no integral is named '{exact.brief(name)}' here; {mend}")
            function = find_function(name)
            mend = f"the names are {', '.join(ours)}"
            if function and function.convention != ours.convention:
                mend = f"choose the convention {function.convention}"
            raise InputError(f"no function is named '{exact.brief(name)}' in {ours.convention} here; {mend}")
        if from_tsil and isinstance(ours, Result) and is_undefined(name, numeral, ours.masses2):
            continue
        value, size = ours[key], size_of_zero(ours, key)
        numeral = farthest(numeral, value)
        if not meets(numeral, value, digits, numeral.unit if from_tsil else ZERO, size):
            shown = printed(value.value, value.error, digits + GUARD_DIGITS - 2)
            losses.append(Loss(name, numeral.text, shown.number(" "), agreeing_digits(numeral, value, size)))
    return sorted(losses, key=lambda loss: loss.digits)


def loss_lines(losses: Iterable[Loss], width: int | None = None) -> list[str]:
    lines = []
    for loss in losses:
        lines += [f"{loss.name}: {math.floor(loss.digits * 10) / 10} digits agree"]
        lines += [wrapped("  theirs  ", loss.theirs, width), wrapped("  ours    ", loss.ours, width)]
    return lines


def eval_line(point: Kinematics, names: Iterable[str], digits: int, options: Mapping[str, Any]) -> str:
    """The command that prints our values. A double is written out in full, since the command reads exact decimals."""
    words = ["mpsunrise", "eval"]
    for name, given in {
        **point.arguments,
        **options_for(point, names, options),
        "digits": digits + GUARD_DIGITS,
    }.items():
        is_list = isinstance(given, Iterable) and not isinstance(given, str) and getattr(given, "shape", None) != ()
        items = list(given) if is_list else [] if given is None else [given]
        words += [f"--{name}"] if items else []
        words += [item if isinstance(item, str) else exact.text(exact.to_point(item, name)) for item in items]
    return shlex.join(words)
