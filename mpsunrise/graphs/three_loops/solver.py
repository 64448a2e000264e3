"""The values at six masses. The counterterms are subtracted in balls, so that what cancels raises the precision."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import partial
from typing import Protocol

from flint import arb, fmpq

from mpsunrise.errors import InputError, PrecisionError
from mpsunrise.graphs.masses import are_ordinary
from mpsunrise.graphs.three_loops.bubbles import by_bubbles
from mpsunrise.graphs.three_loops.closing import ClosedKite
from mpsunrise.graphs.three_loops.counterterms import Counterterms, deepest_pole, two_loop_parts
from mpsunrise.graphs.three_loops.functions import POLES, Function, Integral, select
from mpsunrise.ode.balls import Ball
from mpsunrise.ode.eps import laurent
from mpsunrise.ode.eps.laurent import Laurent
from mpsunrise.ode.exact.gaussian import Number, ball, parts
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import shared_context, working
from mpsunrise.ode.roots import PLAN_BITS
from mpsunrise.ode.series.trusted.accuracy import refine
from mpsunrise.request import Request
from mpsunrise.result import Result
from mpsunrise.value import Value

CLOSED_GUARD = 40  # bits, for the functions that need no tetrahedron


class Part(Protocol):
    """Some integrals that one system gives."""

    @property
    def integrals(self) -> Sequence[Integral]: ...
    @property
    def guard_bits(self) -> int: ...
    def series(self) -> dict[Integral, Laurent]: ...


@shared_context()
def three_loop_result(request: Request, weights: Sequence[int] = ()) -> Result:
    """With `weights`, by the tetrahedron's family with those weights of the auxiliary mass: a second route."""
    if request.via or request.start != "auto":
        raise InputError("start and via choose the way to a momentum, and six masses have none; leave them out")
    if request.method != "series":
        raise InputError(f"method {request.method} does not cover the three-loop vacuum functions; use series")
    named = select(request)
    with working(PLAN_BITS):  # which also keeps other threads from the exact work that is shared
        finite = [function for function in dict.fromkeys(named.values()) if not _is_infinite(function, request)]
        balls = _refined([function for function in finite if not function.needs_flow], request, request.digits)
        flowing = [function for function in finite if function.needs_flow]
        is_closed = not weights and can_be_closed(request)
        for part in _parts(flowing, request, () if is_closed else weights or (1,)):
            own = [function for function in flowing if function.integral in part.integrals]
            balls |= _refined(own, request, request.digits, part, is_closed)
    values = {name: Value.from_ball(balls[f]) if f in balls else Value.divergent() for name, f in named.items()}
    return Result(request, Point(fmpq(0)), "none", values)


def can_be_closed(request: Request) -> bool:
    """Whether closing.py covers all that is asked for."""
    orders = [function.order or 0 for function in select(request).values() if function.needs_flow]
    return are_ordinary(request.masses2) and max(orders, default=0) <= 0


def _parts(functions: Collection[Function], request: Request, weights: Sequence[int]) -> Sequence[Part]:
    assert request.mu2 is not None
    needed = dict.fromkeys(function.integral for function in functions)
    if weights:
        from mpsunrise.graphs.three_loops.tetrahedron import Choice, tetrahedra  # which loads all of families/

        order = max([0, *(function.order or 0 for function in functions)])
        return tetrahedra(needed, request.masses2, Choice(order, request.mu2, weights))
    kites = [ClosedKite(integral, request) for integral in needed if integral.kind == "H"]
    return [*by_bubbles((integral for integral in needed if integral.kind != "H"), request.mu2), *kites]


def _is_infinite(function: Function, request: Request) -> bool:
    """In the limit of a small mass. docs/3vil.md says why the coefficient of the logarithm is not zero."""
    kind, masses = function.integral
    if kind == "H":
        return not any(masses) and (function.order or 0) >= 0
    if kind != "F" or masses[0] or function.is_barred or not any(masses):
        return False
    if function.order is not None:
        return function.order >= (-2 if sum(masses, fmpq(0)) else -1)
    (coefficient,) = _refined([Function(Integral.of("I", masses[1:]))], request, 1).values()
    if coefficient.contains(0):
        raise PrecisionError("an F with a massless first line is finite only if its I is zero, which is not decided")
    return True


def _refined(
    functions: Collection[Function], request: Request, digits: int, part: Part | None = None, is_closed: bool = False
) -> dict[Function, Ball]:
    assert request.mu2 is not None
    mu2, pending = request.mu2, list(functions)
    order = max([0, *(function.order or 0 for function in functions)])

    def compute() -> dict[Function, Ball | None]:
        two_loops: dict[Integral, int] = {}
        for function in pending:
            needed = two_loop_parts(function, is_closed)
            two_loops |= {key: max(k, two_loops.get(key, k)) for key, k in needed.items()}
        value = partial(_value, Counterterms(mu2, order + 4, two_loops), part.series() if part else {}, is_closed)
        return {f: value(f).real if are_ordinary(f.integral.masses) else value(f) for f in pending}

    def focus(wide: list[Function]) -> None:
        pending[:] = wide

    guard, task = (part.guard_bits, f"series, {len(functions)} functions") if part else (CLOSED_GUARD, "closed forms")
    found = refine(compute, digits, guard, _smallness((*request.masses2, mu2)), focus, task) if functions else {}
    return {function: value for function, value in found.items() if value is not None}


def _value(known: Counterterms, solved: dict[Integral, Laurent], is_closed: bool, function: Function) -> Ball:
    """If the `solved` series are closed ones, G lacks its vertices, and a squared line has at least a small mass."""
    integral, order = function.integral, function.order
    kind, masses = integral
    if order is not None and order < -POLES[kind]:
        return arb()
    if order == -3:
        return ball(deepest_pole(integral))
    if order is not None and order < 0:
        return known.of(integral)[order]
    bold = known.bold(integral) if kind in "AI" else solved[integral] if any(masses) else laurent.ZERO
    if order is not None:
        return (bold + known.vertices(integral) if is_closed else bold)[order]
    if kind == "F" and not masses[0] and not is_closed:  # the region in which the squared line is soft
        bold += known.squared(masses[0]) * known.bold(Integral.of("I", masses[1:]))
    finite = bold - (known.without_vertices(integral) if is_closed else known.of(integral))
    if not all(finite[k].contains(0) for k in range(finite.first, 0)):
        raise PrecisionError(f"the counterterms of {kind} leave a pole at these masses, so it has no value")
    if function.is_barred and masses[0]:
        return finite[0] + known.log(masses[0]) * _value(known, {}, False, Function(Integral.of("I", masses[1:])))
    return finite[0]


def _smallness(numbers: Sequence[Number]) -> int:
    """In bits, how small the inputs could make a value."""
    return 4 * max(int(fmpq(part).height_bits()) for number in numbers for part in parts(number))
