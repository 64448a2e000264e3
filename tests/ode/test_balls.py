"""The bounds on balls that the certificate builds on."""

import random

import pytest
from flint import acb, acb_poly, arb, arb_poly, fmpq, fmpz_poly

from mpsunrise.ode.balls import at_fraction, norm, rough_norm, times
from mpsunrise.ode.precision import working


@pytest.mark.parametrize("bits", [10, 53, 3000])
@pytest.mark.parametrize("length", [0, 1, 2, 7, 60, 900])
def test_the_norm_is_just_above_the_sum_of_the_largest_moduli(bits, length):
    draw = random.Random(length)
    pairs = [[fmpq(draw.randint(-999, 999), 2 ** draw.randint(0, 200)) for _ in "mr"] for _ in range(length)]
    with working(100):
        p = arb_poly([arb(middle, abs(radius)) for middle, radius in pairs])
    with working(bits):
        bound = norm(p)
    exact = sum((abs(middle) + abs(radius) for middle, radius in pairs), fmpq(0))
    with working(400):
        assert arb(exact) <= bound <= arb(exact * fmpq(101, 100))


def test_the_norm_of_a_polynomial_with_no_finite_coefficient_bounds_nothing():
    assert not norm(arb_poly([1, arb("nan")])) < 10**100


def test_the_rough_norm_lies_between_the_sum_of_the_moduli_and_that_of_both_parts():
    with working(60):
        p = acb_poly([acb(3, -4), acb(arb(-4, 1), 12), acb(0, -1)])
        assert 5 + 13 + 1 <= rough_norm(p) < 25.1


@pytest.mark.parametrize("length", [7, 8, 14, 23])
def test_a_product_in_parts_is_the_product(length):
    short, long = list(range(1, length + 1)), [(-3) ** k for k in range(40)]
    with working(4000):
        assert times(arb_poly(short), arb_poly(long)).unique_fmpz_poly() == fmpz_poly(short) * fmpz_poly(long)


def test_a_series_at_a_fraction_is_its_sum():
    with working(300):
        found = at_fraction(arb_poly([arb(4) ** -k for k in range(150)]), acb(2, -3), arb(7))
        assert abs(found - 1 / (1 - acb(2, -3) / 28)) < arb(2) ** -290


def test_a_complex_series_that_is_zero_has_a_complex_sum():
    assert type(at_fraction(acb_poly(), arb(1), arb(3))) is acb
