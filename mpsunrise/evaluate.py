"""`evaluate` and `scan`: exact inputs -> graph -> method -> convention -> result."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from typing import Any

from mpsunrise.errors import InputError
from mpsunrise.graphs.model import Model
from mpsunrise.graphs.solver import SeriesSolver
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import shared_context
from mpsunrise.ode.series.trusted.sheet import Route
from mpsunrise.request import Request, choose_momentum, read_momentum, read_request
from mpsunrise.result import Result, Value


def evaluate(
    *,
    masses: Iterable[Any] | None = None,
    masses2: Iterable[Any] | None = None,
    p2: Any = None,
    s: Any = None,
    mu2: Any = None,
    digits: int = 30,
    convention: str = "paper",
    method: str = "series",
    start: str = "auto",
    via: Any = None,
    steps: int | None = None,
    precision: int | None = None,
    order: int | None = None,
    dimension: Any = 4,
    names: Iterable[str] | None = None,
    sheet: str = "physical",
) -> Result:
    """The self-energy integrals of one and two loops at one momentum, or with none the tadpole and the vacuum graphs.

    Give `masses` or their squares `masses2`, and the Euclidean `p2` or `s` = -p2, where a real s means s + i0.
    `names` chooses the functions, with any powers and derivatives. All numbers are taken exactly.
    Every value has error <= 10^-digits |value|; if that cannot be reached,
    PrecisionError is raised. Bad input raises InputError. docs/reference.md describes every argument.

    >>> print(evaluate(masses2=(2, 3, 5), s=-1, digits=10, convention="tsil")["S"].value.real)
    2.79999249342003
    """
    has_momentum = p2 is not None or s is not None
    variable, momentum = choose_momentum(p2, s) if has_momentum else ("s", 0)
    if _is_sequence(momentum):
        raise InputError(f"{variable} must be one number, not of type {type(momentum).__name__}; for many, use scan")
    request = read_request(
        variable=variable, masses=masses, masses2=masses2, mu2=mu2, digits=digits, convention=convention,
        method=method, start=start, via=via, steps=steps, precision=precision, order=order, dimension=dimension,
        names=names, sheet=sheet, has_momentum=has_momentum, any_masses=True,
    )  # fmt: skip
    if len(request.masses2) == 6:
        from mpsunrise.graphs.three_loops.solver import three_loop_result

        return three_loop_result(request)
    point = read_momentum(momentum, variable)
    return _evaluator(request, point)(point)


def scan(
    *,
    masses: Iterable[Any] | None = None,
    masses2: Iterable[Any] | None = None,
    p2: Iterable[Any] | None = None,
    s: Iterable[Any] | None = None,
    mu2: Any = None,
    digits: int = 30,
    convention: str = "paper",
    method: str = "series",
    start: str = "auto",
    via: Any = None,
    steps: int | None = None,
    precision: int | None = None,
    order: int | None = None,
    dimension: Any = 4,
    names: Iterable[str] | None = None,
    sheet: str = "physical",
) -> Iterator[Result]:
    """`evaluate` at many momenta: lazily, in order, and with the work shared between neighbouring points.

    The other arguments are those of `evaluate`. They are checked at once, and each momentum when its turn comes.
    """
    variable, momenta = choose_momentum(p2, s)
    if not _is_sequence(momenta):
        raise InputError(f"{variable} must be a list, range or other sequence of momenta; for one, use evaluate")
    request = read_request(
        variable=variable, masses=masses, masses2=masses2, mu2=mu2, digits=digits, convention=convention,
        method=method, start=start, via=via, steps=steps, precision=precision, order=order, dimension=dimension,
        names=names, sheet=sheet, any_masses=True,
    )  # fmt: skip
    at = _evaluator(request)
    return (at(read_momentum(momentum, variable)) for momentum in momenta)


def _is_sequence(value: object) -> bool:
    """Whether it holds numbers in an order. A numpy array with no axes is a single number."""
    is_single = isinstance(value, str | bytes) or getattr(value, "shape", None) == ()
    return isinstance(value, Iterable) and not is_single and not isinstance(value, Set | Mapping)


def _refuse_route(model: Model) -> None:
    request = model.request
    if not request.has_momentum and (request.via or request.start != "auto"):
        raise InputError("start and via choose the way to a momentum, and none is given; leave them out")
    if request.method == "rk4":
        for is_met, what in (
            (not model.is_ordinary, "complex or negative squared masses"),
            (request.sheet == "second", "the second sheet"),
            (bool(model.derived), "further powers, numerators or derivatives"),
        ):
            if is_met:
                raise InputError(f"method rk4 does not cover {what}; use the method series")


def _evaluator(request: Request, only_at: Point | None = None) -> Callable[[Point], Result]:
    with shared_context():
        model = Model(request, only_at)
    _refuse_route(model)
    solve: Callable[[Point], tuple[dict[str, Value], Route]]
    if request.method == "rk4":
        from mpsunrise.graphs.rk4.solver import Rk4Solver

        solve = Rk4Solver(model).at
    else:
        solve = SeriesSolver(model).at
    unit = 1 / model.scale

    def at(s: Point) -> Result:
        if s.im < 0 and not model.is_ordinary and request.sheet != "second":
            raise InputError(
                "with complex or negative squared masses the physical sheet is Im s >= 0, which is Im p2 <= 0; "
                "for a point below it, choose the sheet second"
            )
        with shared_context():
            values, route = solve(s * model.scale)
        if not request.has_momentum:
            return Result(request, s, "none", values)
        return Result(request, s, route.origin.name, values, tuple(corner * unit for corner in route.corners()))

    return at
