"""The values at six masses. The counterterms are subtracted in balls, so that what cancels raises the precision."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from flint import arb, fmpq

from mpsunrise.errors import InputError, PrecisionError
from mpsunrise.graphs.masses import are_ordinary
from mpsunrise.graphs.three_loops.counterterms import Counterterms, deepest_pole, two_loop_parts
from mpsunrise.graphs.three_loops.functions import POLES, Function, Integral, select
from mpsunrise.graphs.three_loops.tetrahedron import tetrahedra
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


@shared_context()
def three_loop_result(request: Request, weights: Sequence[int] = (1,)) -> Result:
    """Other `weights` of the auxiliary mass give other equations, another start and another path."""
    if request.via or request.start != "auto":
        raise InputError("start and via choose the way to a momentum, and six masses have none; leave them out")
    if request.method != "series":
        raise InputError(f"method {request.method} does not cover the three-loop vacuum functions; use series")
    named = select(request)
    with working(PLAN_BITS):  # which also keeps other threads from the exact work that is shared
        finite = [function for function in dict.fromkeys(named.values()) if not _is_infinite(function, request)]
        balls = _refined([function for function in finite if not function.needs_flow], request, request.digits)
        balls |= _refined([function for function in finite if function.needs_flow], request, request.digits, weights)
    values = {name: Value.from_ball(balls[f]) if f in balls else Value.divergent() for name, f in named.items()}
    return Result(request, Point(fmpq(0)), "none", values)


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
    functions: Collection[Function], request: Request, digits: int, weights: Sequence[int] = ()
) -> dict[Function, Ball]:
    assert request.mu2 is not None
    mu2, pending = request.mu2, list(functions)
    needed = dict.fromkeys(function.integral for function in functions if function.needs_flow)
    graphs = tetrahedra(needed, request.masses2, weights)
    order = max([0, *(function.order or 0 for function in functions)])

    def compute() -> dict[Function, Ball | None]:
        bold: dict[Integral, Laurent] = {}
        for graph in graphs:
            if any(function.integral in graph.integrals for function in pending):
                bold |= graph.bold(order, mu2)
        two_loops: dict[Integral, int] = {}
        for function in pending:
            two_loops |= {key: max(k, two_loops.get(key, k)) for key, k in two_loop_parts(function).items()}
        known = Counterterms(mu2, order + 4, two_loops)
        found = {function: _value(function, bold, known) for function in pending}
        return {f: value.real if are_ordinary(f.integral.masses) else value for f, value in found.items()}

    def focus(wide: list[Function]) -> None:
        pending[:] = wide

    guard = max((graph.flow.guard_bits(order) for graph in graphs), default=CLOSED_GUARD)
    task = f"series, {sum(len(graph.flow.problem.rows) for graph in graphs)} masters" if graphs else "closed forms"
    found = refine(compute, digits, guard, _smallness((*request.masses2, mu2)), focus, task) if functions else {}
    return {function: value for function, value in found.items() if value is not None}


def _value(function: Function, regulated: Mapping[Integral, Laurent], known: Counterterms) -> Ball:
    integral, order = function.integral, function.order
    kind, masses = integral
    if order is not None and order < -POLES[kind]:
        return arb()
    if order == -3:
        return ball(deepest_pole(integral))
    if order is not None and order < 0:
        return known.of(integral)[order]
    bold = known.bold(integral) if kind in "AI" else regulated[integral] if any(masses) else laurent.ZERO
    if order is not None:
        return bold[order]
    if kind == "F" and not masses[0]:  # the region in which the squared line is soft
        bold += known.squared(masses[0]) * known.bold(Integral.of("I", masses[1:]))
    finite = bold - known.of(integral)
    if not all(finite[k].contains(0) for k in range(finite.first, 0)):
        raise PrecisionError(f"the counterterms of {kind} leave a pole at these masses, so it has no value")
    if function.is_barred and masses[0]:
        return finite[0] + known.log(masses[0]) * _value(Function(Integral.of("I", masses[1:])), regulated, known)
    return finite[0]


def _smallness(numbers: Sequence[Number]) -> int:
    """In bits, how small the inputs could make a value."""
    return 4 * max(int(fmpq(part).height_bits()) for number in numbers for part in parts(number))
