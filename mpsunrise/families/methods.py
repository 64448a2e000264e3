"""The limits of a flow as values with their digits, by either method of `ode`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache

from flint import arb

from mpsunrise.families import counting
from mpsunrise.families.conventions import normalised
from mpsunrise.families.flow import Flow, Form
from mpsunrise.families.graph import Graph, Sum
from mpsunrise.families.input.request import Request
from mpsunrise.families.problem import Problem
from mpsunrise.families.start.vacuum import problem_for
from mpsunrise.ode.balls import Ball, TooWide, magnitude
from mpsunrise.ode.eps import laurent
from mpsunrise.ode.eps.laurent import Laurent
from mpsunrise.ode.exact.gaussian import Gaussian, Number, parts
from mpsunrise.ode.memory import advice_on_precision
from mpsunrise.ode.precision import working
from mpsunrise.ode.rk4 import solver
from mpsunrise.ode.series.trusted.accuracy import about_zero, bits_for, is_narrow, refine
from mpsunrise.reduction.denominators import Powers
from mpsunrise.value import Value

Label = tuple[int, int]  # the number of an integral, and a power of eps

KEPT = 8  # families whose exact work stays in memory
SPARE_BITS = 24  # the later coefficients are often smaller than the largest
END_BITS = 300  # beyond what the runs of rk4 can use, so that the ends are worked out once
ROUGH_STEPS = 50  # enough to tell the size of the largest coefficient


class Wanted:
    """Some sums of a graph's integrals, and the flow whose limits they are."""

    def __init__(self, graph: Graph, sums: Sequence[Sum], problem: Problem) -> None:
        self.graph, self.sums, self.flow = graph, sums, Flow(problem)

    def coefficients(self, limits: Sequence[Laurent], request: Request) -> dict[Label, Ball]:
        """All that are not proven to be zero, with the scale and the convention's factor put in."""
        found: dict[Label, Ball] = {}
        for n, (integrals, series) in enumerate(zip(self.sums, limits, strict=True)):
            first = series.first
            if self.flow.is_regular:  # then the integrals are as at any other x
                first = max(first, -max(counting.deepest_pole(self.graph, powers) for powers in integrals))
            if request.mu2 != 1:
                series *= laurent.exponential(arb(request.mu2).log() * self.graph.loops, series.end - series.first)
            series = normalised(series, request.convention, self.graph.loops)
            is_real = self.flow.problem.directions.are_positive and Gaussian not in map(type, integrals.values())
            is_real = is_real and not self.graph.is_complex
            found |= {(n, k): series[k].real if is_real else series[k] for k in range(first, request.order + 1)}
        return found

    def smallness(self) -> int:
        """In bits, how small the sizes of the inputs could make a value."""
        graph = self.graph
        numbers = [*(line.mass2 for line in graph.lines), *(c for row in graph.gram for c in row)]
        numbers += [c for integrals in self.sums for c in integrals.values()]
        sizes = [abs(c.p.bit_length() - c.q.bit_length()) for number in numbers for c in parts(number) if c]
        degree = max(sum(map(abs, powers)) for integrals in self.sums for powers in integrals)
        return int(max(sizes) * (1 + degree + graph.loops * abs(graph.dimension).ceil()))

    def by_integral(self, values: dict[Label, Value]) -> list[dict[int, Value]]:
        return [{k: value for (m, k), value in values.items() if m == n} for n in range(len(self.sums))]


@lru_cache(maxsize=KEPT)
def wanted_of(graph: Graph, integrals: tuple[tuple[tuple[Powers, Number], ...], ...]) -> Wanted:
    sums = list(map(dict, integrals))
    return Wanted(graph, sums, problem_for(graph, sums))


def by_series(wanted: Wanted, request: Request) -> list[dict[int, Value]]:
    """A coefficient whose ball holds zero is taken for zero once it is past the last digit of the largest."""
    balls: dict[Label, Ball] = {}
    bits = bits_for(request.digits)

    def compute() -> dict[Label, Ball | None]:
        balls.update(wanted.coefficients(wanted.flow.by_series(request.order), request))
        found: dict[Label, Ball | None] = {}
        short = []  # by how many bits each ball is too wide, where the size of its integral is known
        for label, ball in balls.items():
            largest = max(other.abs_lower() for (n, _), other in balls.items() if n == label[0])
            found[label] = None if ball.contains(0) and abs(ball) < largest * arb((1, -bits)) else ball
            if largest > 0 and ball.is_finite() and found[label] is not None and not is_narrow([ball], bits):
                short.append(bits + magnitude(ball.rad()) - magnitude(largest if ball.contains(0) else ball))
        if short:
            raise TooWide("the error bound stays too wide", max(short) + SPARE_BITS)
        return found

    task = f"series, {len(wanted.flow.problem.rows)} masters"
    found = refine(compute, request.digits, wanted.flow.guard_bits(request.order), wanted.smallness(), task=task)
    return wanted.by_integral(
        {label: Value.from_ball(about_zero(balls[label]) if ball is None else ball) for label, ball in found.items()}
    )


def by_rk4(wanted: Wanted, request: Request) -> list[dict[int, Value]]:
    """Runge-Kutta steps along the ray, between the expansions at its ends."""
    flow = wanted.flow
    orders, guard = flow.orders(request.order), flow.guard_bits(request.order)

    @cache
    def ends(bits: int) -> tuple[list[Ball], list[Form]]:
        with working(bits + guard):
            return flow.start_values(orders), flow.forms(orders)

    def outputs(values: Sequence[Ball]) -> dict[Label, Ball]:
        return wanted.coefficients(flow.applied(orders, ends(bits_for_ends)[1], values), request)

    bits_for_ends = 2 * max(request.precision or 0, bits_for(request.digits)) + END_BITS
    first = ends(bits_for_ends)[0]
    labels = list(outputs(first))
    if not labels:
        return wanted.by_integral({})
    problem = solver.Problem(
        orders.along.system,
        flow.ray,
        lambda bits: (ends(max(bits, bits_for_ends))[0], []),
        lambda y: list(outputs(y).values()),
    )
    with advice_on_precision():
        rough = [] if request.steps else solver.solve(problem, 1, ROUGH_STEPS)
        sizes = [
            max(abs(e.value) for (m, _), e in zip(labels, rough, strict=True) if m == n) for n, _ in labels if rough
        ]
        zero_below = min(sizes, default=arb(1)) / arb(10) ** request.digits
        estimates = solver.solve(problem, request.digits, request.steps, request.precision, zero_below=zero_below)
    return wanted.by_integral({label: _estimated(e, request) for label, e in zip(labels, estimates, strict=True)})


def _estimated(found: solver.Estimate, request: Request) -> Value:
    if request.steps or abs(found.value) > 2 * (found.truncation + found.rounding):
        return Value.estimated(found.value, found.truncation, found.rounding)
    return Value.estimated(arb(), found.truncation + abs(found.value), found.rounding)
