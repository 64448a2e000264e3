"""The certificate on equations with known solutions, and on wrong answers."""

import pytest
from balls import assert_overlap
from flint import acb, arb, arb_mat, arb_poly, fmpq, fmpz_poly
from hypothesis import given, settings
from hypothesis import strategies as st

import mpsunrise
from mpsunrise.graphs.starts import terms
from mpsunrise.ode.origin import Origin
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.roots import Roots
from mpsunrise.ode.series.block import Block
from mpsunrise.ode.series.guesses import recurrence
from mpsunrise.ode.series.trusted import accuracy
from mpsunrise.ode.series.trusted.accuracy import refine
from mpsunrise.ode.series.trusted.certificate import Certifier, reciprocal
from mpsunrise.ode.series.trusted.chart import Equations
from mpsunrise.ode.series.trusted.continuation import advance
from mpsunrise.ode.series.trusted.frobenius import Start, expand
from mpsunrise.ode.series.trusted.growth import TooLong, resolvent
from mpsunrise.ode.series.trusted.matching import match
from mpsunrise.ode.system import LinearSystem, Row

X = fmpz_poly([0, 1])
ONE = fmpz_poly([1])
# F0 = log(1 - x), and F1 = Li2(x).
DILOGARITHM = LinearSystem([Row(X - 1, {}, {0: ONE}), Row(X, {0: -ONE}, {})])


@pytest.fixture(autouse=True)
def precision():
    with working(120):
        yield


def at(re, im=0):
    return Point(fmpq(re), fmpq(im))


def geometric_bound(coefficients):
    """The bound for a polynomial that claims to be 1 / (1 - t/2), which solves (2 - t) theta z = t z."""
    block = Block([arb_poly([2, -1])], [{0: arb_poly([0, 1])}])
    return Certifier(1).error(block, [arb_poly()], [arb_poly(coefficients)], [arb()])[0]


def test_the_bound_covers_the_truncation_and_is_close_to_it():
    tail = arb(2) ** -39
    assert tail <= geometric_bound([arb(2) ** -k for k in range(40)]) < 10 * tail


@given(st.integers(1, 79), st.integers(5, 60))
def test_a_spoiled_coefficient_widens_the_bound_by_at_least_its_size(order, bits):
    coefficients = [arb(2) ** -k for k in range(80)]
    coefficients[order] += arb(2) ** -bits
    assert geometric_bound(coefficients) > arb(2) ** -bits * 0.99


def test_a_disc_that_holds_a_special_point_is_refused():
    with pytest.raises(TooLong):
        reciprocal(arb_poly([1, -1.01]))


def test_the_resolvent_exists_only_above_the_spectral_radius():
    C = arb_mat([[0, 2.0**70], [2.0**-68, 0]])  # the radius is 2, however unlike the entries are
    assert resolvent(1.99, C) is None
    assert resolvent(3, C)[1, 0].overlaps(arb(2) ** -68 / 5)
    assert resolvent(3, C)[1, 0].rel_accuracy_bits() > 100


@pytest.mark.parametrize("start", ["infinity", "zero", "threshold"])
def test_a_solver_that_spoils_its_series_gets_no_digits_certified(monkeypatch, start):
    honest = recurrence.Recurrence.extend

    def spoiled(*given):
        return [p + type(p)([0] * 9 + [2.0**-40]) for p in honest(*given)]

    arguments = {"masses2": (2, 3, 5), "s": 40, "start": start}
    good = mpsunrise.evaluate(**arguments)
    monkeypatch.setattr(recurrence.Recurrence, "extend", spoiled)
    monkeypatch.setattr("mpsunrise.ode.series.trusted.accuracy.MOST_ATTEMPTS", 2)
    with pytest.raises(mpsunrise.PrecisionError):
        mpsunrise.evaluate(**arguments, digits=20)
    monkeypatch.setattr(accuracy, "_is_settled", lambda *_: True)  # take the balls however wide they are
    wide = mpsunrise.evaluate(**arguments, digits=20)
    for name in ("F0", "F1"):
        assert wide[name].error > 1e-14
        assert_overlap(wide[name], good[name])


def test_a_spoiled_start_value_that_breaks_the_equations_is_refused(monkeypatch):
    honest = terms.leading_terms

    def spoiled(masses, signs):
        values, slopes = honest(masses, signs)
        return [[values[0] + 1e-15, *values[1:]], slopes]

    monkeypatch.setattr(terms, "leading_terms", spoiled)
    with pytest.raises(ArithmeticError, match="do not solve"):
        mpsunrise.evaluate(masses2=(2, 3, 5), s=29, start="threshold")


@settings(max_examples=20)
@given(st.integers(-40, 40), st.integers(1, 40), st.sampled_from([1, -1]))
def test_steps_enclose_the_dilogarithm(re, im, side):
    half, end = acb(0.5), acb(re, side * im) / 8
    path = [at(fmpq(1, 2)), at(fmpq(re, 8), fmpq(side * im, 8))]
    values = advance(Equations(DILOGARITHM, [arb(1)]), Roots(DILOGARITHM), path, [half.log(), half.polylog(2)])
    assert values[1].overlaps(end.polylog(2))
    assert values[1].rel_accuracy_bits() > 70


def test_the_radius_of_a_start_value_is_carried_along():
    growth = LinearSystem([Row(ONE, {0: ONE}, {})])
    (value,) = advance(Equations(growth, []), Roots(growth), [at(0), at(30)], [arb(1, 1e-10)])
    assert value.contains(arb(1, 0.99e-10) * arb(30).exp())


def test_a_start_by_regularity_gives_the_dilogarithm():
    start = Start(Origin.at(at(0)), lambda i: [0], lambda i: 0, lambda i, power: arb())
    values = expand(Equations(DILOGARITHM, [arb(1)]), start, fmpq(1, 2), 0).at(at(fmpq(-1, 3)))
    assert values[1].overlaps((acb(-1) / 3).polylog(2).real)
    assert values[1].rel_accuracy_bits() > 100


def test_a_start_that_allows_too_few_logarithms_is_refused():
    system = LinearSystem([Row(X, {}, {0: ONE}), Row(ONE, {0: ONE}, {}), Row(X, {0: ONE}, {})])
    start = Start(Origin.at(at(0)), lambda i: [0], lambda i: int(i == 0), lambda i, power: arb())
    with pytest.raises(ArithmeticError, match="higher power of the logarithm"):
        expand(Equations(system, [arb(1)]), start, fmpq(1, 2), 0)


def test_matching_finds_the_value_and_the_logarithm_at_a_branch_point():
    x = acb(1, 0.25)
    values = [(1 - x).log(), x.polylog(2)]
    expansion = match(Equations(DILOGARITHM, [arb(1)]), Origin.at(at(1), -1), fmpq(9, 32), 1, at(1, fmpq(1, 4)), values)
    assert expansion.constant_term(1).overlaps(acb(arb.pi() ** 2 / 6))
    assert expansion.constant_term(1).rel_accuracy_bits() > 90
    assert [(power, log) for power, log, c in expansion.terms(0, 0) if not c.contains(0)] == [(0, 1)]


def test_a_path_through_a_special_point_is_refused():
    with pytest.raises(mpsunrise.InputError, match="singular point"):
        advance(Equations(DILOGARITHM, [arb(1)]), Roots(DILOGARITHM), [at(0, -1), at(2, 1)], [arb(), arb()])


def test_a_tiny_value_gets_its_digits_and_a_zero_gets_an_absolute_error():
    found = refine(lambda: {"tiny": (arb(10) ** -40).exp() - 1, "zero": arb.pi().sin()}, 20, 10)
    assert found["tiny"].rel_accuracy_bits() > 66
    assert found["zero"].mid() == 0
    assert 0 < found["zero"].rad() < 1e-40
