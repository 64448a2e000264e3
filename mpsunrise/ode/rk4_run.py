"""One Runge-Kutta run of N steps at one working precision, with its rounding bound."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from flint import acb, arb, arb_mat, fmpq

from mpsunrise.errors import PrecisionError
from mpsunrise.ode import progress, rk4, rk4_rounding
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.rk4_equations import Equations, Subtraction, equations, exact_ball
from mpsunrise.ode.rk4_mesh import Mesh
from mpsunrise.ode.rk4_rounding import Stretch, Work
from mpsunrise.ode.system import LinearSystem

SPARE_BITS = 48


@dataclass(frozen=True)
class Problem:
    """A system, a polyline that is clear of its singular points, and what is known at the first point.

    All three callables are called inside `working`.
    """

    system: LinearSystem
    path: Sequence[Point]
    start: Callable[[int], tuple[Sequence[arb | acb], Sequence[arb | acb]]]  # bits -> the unknowns, the constants
    outputs: Callable[[list[acb]], Sequence[arb | acb]] = list  # what is wanted: affine in the unknowns at the end
    subtraction: Subtraction | None = None


@dataclass(frozen=True)
class Run:
    """The unknowns at the end, and bounds on what rounding and the error of the start have done to them."""

    values: list[acb]
    rounding: list[arb]
    inherited: list[arb]


@dataclass(frozen=True)
class Runner:
    """What the runs at one working precision share."""

    problem: Problem
    mesh: Mesh
    equations: Equations
    first: list[acb]  # y at the start
    last: list[acb]  # what was subtracted, at the end
    surveys: dict[int, list[Stretch]] = field(default_factory=dict)

    def run(self, N: int) -> Run:
        if not self.mesh.panels:
            with working(self.equations.ball_bits):
                values = [y + S for y, S in zip(self.first, self.last, strict=True)]
                return Run([y.mid() for y in values], [arb(0) for _ in values], [y.rad() for y in values])
        count = rk4_rounding.stretch_count(self.mesh, N)
        if count not in self.surveys:
            self.surveys[count] = rk4_rounding.survey(self.equations, self.mesh, count)
        stretches = self.surveys[count]
        y, done = self._advance(N, count)
        with working(self.equations.ball_bits):
            return Run(
                [exact_ball(y_i) + S for y_i, S in zip(y, self.last, strict=True)],
                rk4_rounding.bound(stretches, done, self.equations.context.prec),
                rk4_rounding.carried(stretches, [y_i.rad() for y_i in self.first]),
            )

    def _advance(self, N: int, stretches: int) -> tuple[rk4.Vector, list[Work]]:
        at = self.equations.at
        x, y = self.mesh.knots[0], [self.equations.rounded(value) for value in self.first]
        f, task, done = at(x), f"Runge-Kutta, N = {N}", []
        for stretch in range(stretches):
            ends = range(stretch * N // stretches + 1, (stretch + 1) * N // stretches + 1)
            longest, largest = self.equations.context.zero, [abs(y_i) for y_i in y]
            for n in ends:
                x_next = self.mesh.point(n, N)
                delta, f_next = self.equations.difference(x, x_next), at(x_next)
                y = rk4.step(f, at((x + x_next) * fmpq(1, 2)), f_next, delta, y)
                x, f = x_next, f_next
                longest, largest = max(longest, abs(delta)), list(map(max, largest, map(abs, y)))
                progress.report(task, n, N)
            done.append(Work(len(ends), _size(longest), arb_mat([[_size(size)] for size in largest])))
        return y, done


def _size(modulus: Any) -> arb:
    return exact_ball(modulus).real


def runner(problem: Problem, mesh: Mesh, bits: int) -> Runner:
    ball_bits = bits + SPARE_BITS + mesh.bits_lost
    with working(ball_bits):
        values, constants = problem.start(ball_bits)
        first, last = [acb(value) for value in values], [acb(0) for _ in values]
        if not all(ball.is_finite() for ball in (*first, *constants)):
            raise PrecisionError("the values at the start of the Runge-Kutta path are not finite")
        if problem.subtraction:
            first = [F - S for F, S in zip(first, problem.subtraction(mesh.knots[0])[0], strict=True)]
            last = list(problem.subtraction(mesh.knots[-1])[0])
    return Runner(
        problem, mesh, equations(problem.system, constants, problem.subtraction, bits, ball_bits), first, last
    )
