"""The series in the conformal variable, on a function that is known, and on wrong first terms."""

import pytest
from flint import acb, arb, fmpq, fmpz_poly

from mpsunrise.ode.origin import Origin
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.series.trusted.chart import Equations
from mpsunrise.ode.series.trusted.conformal import variable, widen
from mpsunrise.ode.series.trusted.frobenius import Expansion, Start, expand
from mpsunrise.ode.series.trusted.growth import TooLong
from mpsunrise.ode.system import LinearSystem, Row

X, ONE = fmpz_poly([0, 1]), fmpz_poly([1])
EDGE, HALF = fmpq(1), fmpq(1, 2)
# F0 = log(1 - x), and F1 = (F0 - log(3/4)) / (4 x - 1), which is analytic at the singular point 1/4.
SYSTEM = LinearSystem([Row(X - 1, {}, {0: ONE}), Row((4 * X - 1) * (X - 1), {1: 4 - 4 * X}, {0: ONE})])


@pytest.fixture(autouse=True)
def precision():
    with working(400):
        yield


def disc(terms, radius=HALF):
    equations = Equations(SYSTEM, [arb(1)])
    first = [arb(), arb(fmpq(3, 4)).log()]
    start = Start(Origin.at(Point(fmpq(0)), -1), lambda i: [fmpq(0)], lambda i: 0, lambda i, power: first[i])
    return widen(equations, expand(equations, start, fmpq(1, 64), 0), EDGE, radius, terms)


def exact(x):
    log = (1 - acb(x.ball())).log()
    return [log, (log - arb(fmpq(3, 4)).log()) / (4 * x.ball() - 1)]


POINTS = [Point(fmpq(*re), fmpq(im)) for re, im in [((4, 5), 0), ((-7, 1), 0), ((1, 3), 0), ((1, 2), 1), ((0, 1), -2)]]


@pytest.mark.parametrize("terms", [8, 20, 40])
@pytest.mark.parametrize("x", POINTS, ids=str)
def test_the_balls_hold_the_solution_past_a_singular_point_and_are_close_to_it(terms, x):
    for ball, right in zip(disc(terms).at(x), exact(x), strict=True):
        assert acb(ball).contains(right)
        assert ball.rad() < 1000 * abs(variable(x, EDGE)) ** terms


def test_the_singular_point_itself_has_a_value():
    assert disc(20).at(Point(fmpq(1, 4)))[1].contains(arb(-1) / 3)


def test_the_bound_on_the_rest_is_not_below_the_sum_of_its_terms():
    short, long = disc(10), disc(45)
    for bound, series in zip(short.errors, long.series, strict=True):
        assert bound > sum(abs(c) for c in series.coeffs()[10:]) > bound / 100


@pytest.mark.parametrize("x", [Point(fmpq(99, 100)), Point(fmpq(1)), Point(fmpq(3)), Point(fmpq(-9))], ids=str)
def test_there_is_no_value_outside_the_circle_or_on_the_cut(x):
    assert disc(20).at(x) is None


@pytest.mark.parametrize("radius", [fmpq(1), fmpq(2), fmpq(0), fmpq(-1, 2), fmpq(718, 10_000)], ids=str)
def test_a_circle_that_meets_the_cut_or_a_singular_point_is_refused(radius):
    with pytest.raises(TooLong):
        disc(20, radius)


def test_first_terms_that_do_not_solve_the_equations_are_refused(monkeypatch):
    honest = Expansion.taylor_terms
    monkeypatch.setattr(
        Expansion, "taylor_terms", lambda *given: [c * (1 + (k == 5)) for k, c in enumerate(honest(*given))]
    )
    with pytest.raises(ArithmeticError, match="do not solve"):
        disc(20)
