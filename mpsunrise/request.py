"""The arguments of `evaluate` and `scan`, checked and made exact."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from mpsunrise import limits
from mpsunrise.errors import InputError
from mpsunrise.ode.exact.gaussian import Number
from mpsunrise.ode.point import Point
from mpsunrise.text.arguments import read_accuracy, read_choice, read_list, read_via
from mpsunrise.text.exact import brief, text, to_integer, to_point, to_real

CONVENTIONS = ("paper", "tsil", "standard")
SHEETS = ("physical", "second")
STARTS = ("auto", "zero", "infinity", "threshold", "pseudo1", "pseudo2", "pseudo3")
NO_MOMENTUM = "the momentum is missing; give p2 (Euclidean) or s = -p2"


@dataclass(frozen=True)
class Request:
    """Everything that defines a computation except the momentum."""

    masses2: tuple[Any, ...]  # each an fmpq, or a Gaussian of two
    mu2: fmpq | None  # None stands for the paper's (sum of the masses)², where that is irrational
    digits: int
    convention: str
    method: str
    start: str
    via: tuple[Point, ...]  # in s
    steps: int | None
    precision: int | None
    order: int | None  # None means 0, and in `tsil` leaves out the bold functions
    dimension: fmpq
    variable: str  # "p2" or "s", whichever the user gave
    # An old pickle lacks these, and takes the defaults.
    names: tuple[str, ...] | None = None
    sheet: str = "physical"
    has_momentum: bool = True


def read_request(
    *,
    variable: str = "s",
    masses: object = None,
    masses2: object = None,
    mu2: object = None,
    digits: object = 30,
    convention: object = "paper",
    method: object = "series",
    start: object = "auto",
    via: object = None,
    steps: object = None,
    precision: object = None,
    order: object = None,
    dimension: object = None,
    names: object = None,
    sheet: object = None,
    has_momentum: bool = True,
    any_masses: bool = False,
) -> Request:
    """Check each argument and their combination. None stands for an argument's default.

    Without `any_masses`, there must be three to five, real and not negative.
    """
    variable = read_choice(variable, "variable", ("s", "p2"))
    squares = _read_masses(masses, masses2, any_masses)
    convention = read_choice(convention, "convention", CONVENTIONS)
    method, digits, steps, precision = read_accuracy(method, digits, steps, precision)
    _refuse_graph(len(squares), has_momentum, convention, names is not None)
    return Request(
        masses2=squares,
        mu2=_read_scale(mu2, convention, squares),
        digits=digits,
        convention=convention,
        method=method,
        start=read_choice(start, "start", STARTS),
        via=tuple(-point if variable == "p2" else point for point in read_via(via)),
        steps=steps,
        precision=precision,
        order=None if order is None else to_integer(order, "order", limits.MIN_ORDER, limits.MAX_ORDER),
        dimension=read_dimension(dimension, convention),
        variable=variable,
        names=_read_names(names),
        sheet=read_choice(sheet, "sheet", SHEETS),
        has_momentum=has_momentum,
    )


def _refuse_graph(lines: int, has_momentum: bool, convention: str, has_names: bool) -> None:
    if lines == 6:
        if has_momentum:
            raise InputError("six masses are the three-loop vacuum graph, which has no momentum; leave that out")
        if convention != "tsil":
            raise InputError(
                f"six masses give the three-loop vacuum functions in the convention tsil, not {convention}; "
                "for any powers in standard, integrate the family vacuum3"
            )
        return
    if not has_momentum and (
        convention == "paper" or (lines not in (1, 3) and not (has_names and convention == "tsil"))
    ):
        vacuum = "; the graphs without one need the convention tsil or standard" if lines in (1, 3) else ""
        raise InputError(f"{NO_MOMENTUM}{vacuum}")
    if lines < 3 and convention == "paper":
        raise InputError(
            f"the convention paper has graphs with three, four or five masses, not {lines}; "
            "for one loop, choose tsil or standard"
        )
    if lines == 1 and has_momentum and not has_names:
        raise InputError("one mass is the tadpole, which has no momentum; leave that out, or give two masses")


def _read_names(names: object) -> tuple[str, ...] | None:
    """Without their spaces. graphs/names.py knows what they mean."""
    if names is None:
        return None
    items = [names] if isinstance(names, str) else read_list(names, "names", limits.MAX_NAMES)
    if not 1 <= len(items) <= limits.MAX_NAMES:
        raise InputError(f"names must list from 1 to {limits.MAX_NAMES} functions; leave it out for the usual ones")
    for i, item in enumerate(items):
        if not isinstance(item, str):
            raise InputError(f"names[{i}] must be text, not of type {type(item).__name__}")
    return tuple(dict.fromkeys("".join(item.split()) for item in items))


def choose_momentum(p2: object, s: object) -> tuple[str, Any]:
    """The name and the value of the one momentum argument that was given."""
    if p2 is None and s is None:
        raise InputError(NO_MOMENTUM)
    if p2 is not None and s is not None:
        raise InputError("give p2 or s, not both; s = -p2")
    return ("s", s) if p2 is None else ("p2", p2)


def read_momentum(value: object, variable: str) -> Point:
    """The point s, from a value of `variable`."""
    point = to_point(value, variable)
    return -point if variable == "p2" else point


def _read_masses(masses: object, masses2: object, any_masses: bool) -> tuple[Number, ...]:
    if masses is None and masses2 is None:
        raise InputError("the masses are missing; give masses, or their squares as masses2")
    if masses is not None and masses2 is not None:
        raise InputError("give masses or masses2, not both")
    name = "masses2" if masses is None else "masses"
    items = read_list(masses2 if masses is None else masses, name, 6)
    count = "more" if len(items) > 6 else len(items)
    if any_masses:
        if not 1 <= len(items) <= 6:
            raise InputError(f"{name} must be one to six separate numbers, which choose the graph, not {count}")
        return tuple(_read_square(item, f"{name}[{i}]", masses is None) for i, item in enumerate(items))
    if not 3 <= len(items) <= 5:
        raise InputError(f"{name} must be three, four or five separate numbers, which choose the graph, not {count}")
    values = [to_real(item, f"{name}[{i}]") for i, item in enumerate(items)]
    for i, value in enumerate(values):
        if value < 0:
            raise InputError(f"{name}[{i}] is negative ({brief(text(value))}); a mass must be zero or positive")
    return tuple(values if masses is None else (mass * mass for mass in values))


def _read_square(item: object, role: str, is_squared: bool) -> Number:
    given = to_point(item, role)
    if given.re < 0 and not is_squared:
        raise InputError(
            f"{role} is negative ({brief(text(given))}); a mass must be zero or positive, "
            "and a negative squared mass goes in masses2"
        )
    square = given if is_squared else given * given
    if square.im > 0:
        raise InputError(
            f"{role} has a positive imaginary part ({brief(text(given))}); a width has the other sign, m^2 - i m Gamma"
        )
    return square.number()


def read_scale(mu2: object) -> fmpq:
    scale = to_real(mu2, "mu2")
    if scale <= 0:
        raise InputError(f"mu2 is {'negative' if scale else 'zero'}; the squared scale must be positive")
    return scale


def _read_scale(mu2: object, convention: str, masses2: Sequence[Number]) -> fmpq | None:
    if mu2 is not None:
        return read_scale(mu2)
    if convention != "paper":
        return fmpq(1)
    if not any(masses2):
        raise InputError("the default scale mu2 = (sum of the masses)^2 is zero when all masses are; give mu2")
    # Real roots whose ratios are irrational are independent over the rationals, and no term is negative: so
    # (sum of the moduli of the masses)² is rational exactly when their squares and their ratios are.
    moduli = _rational_roots([Point.of(square).norm() for square in masses2])
    ratios = moduli and _rational_roots([modulus / max(moduli) for modulus in moduli])
    return max(moduli) * sum(ratios) ** 2 if moduli and ratios else None


def _rational_roots(numbers: Sequence[fmpq]) -> list[fmpq] | None:
    if not all(x.p.is_square() and x.q.is_square() for x in numbers):
        return None
    return [fmpq(x.p.isqrt(), x.q.isqrt()) for x in numbers]


def read_dimension(dimension: object, convention: str = "standard") -> fmpq:
    value = fmpq(4) if dimension is None else to_real(dimension, "dimension")
    if value != 4 and convention != "standard":
        raise InputError(f"a dimension other than 4 needs the convention standard; {convention} is defined at 4 only")
    if abs(value) > limits.MAX_DIMENSION:
        raise InputError(
            f"dimension must be from -{limits.MAX_DIMENSION} to {limits.MAX_DIMENSION}, not {brief(text(value))}"
        )
    if value.q > limits.MAX_DIMENSION_DENOMINATOR:
        raise InputError(f"dimension is too long: the limit on its denominator is {limits.MAX_DIMENSION_DENOMINATOR:g}")
    return value
