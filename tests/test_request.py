"""Arguments are checked singly and in combination."""

import itertools
import pickle

import numpy
import pytest
from flint import fmpq

from mpsunrise.errors import InputError
from mpsunrise.ode.point import Point
from mpsunrise.request import choose_momentum, read_momentum, read_request


def test_defaults_are_those_of_the_interface():
    request = read_request(masses=("2.1", "2.7", "3.2"))
    assert request.masses2 == (fmpq(441, 100), fmpq(729, 100), fmpq(1024, 100))
    assert (request.mu2, request.digits, request.dimension, request.order) == (64, 30, 4, None)
    assert (request.convention, request.method, request.start, request.via) == ("paper", "series", "auto", ())
    assert read_request(masses=(1, 2, 3), convention="TSIL").mu2 == 1


@pytest.mark.parametrize(("masses2", "mu2"), [((2, 2, 8), 32), ((0, 0, 3), 3), ((1, 4, 2), None), ((2, 3, 6), None)])
def test_the_default_scale_is_filled_in_exactly_when_it_is_rational(masses2, mu2):
    assert read_request(masses2=masses2).mu2 == mu2


def test_momenta_and_paths_are_converted_to_s():
    assert read_momentum("70+9j", "p2") == read_momentum("-70-9j", "s") == Point(fmpq(-70), fmpq(-9))
    assert read_request(masses=(1, 2, 3), variable="p2", via=["1-2j"]).via == (Point(fmpq(-1), fmpq(2)),)
    assert read_request(masses=(1, 2, 3), variable="s", via="1-2j").via == (Point(fmpq(1), fmpq(-2)),)


def test_exactly_one_momentum_is_given():
    assert choose_momentum(0, None) == ("p2", 0)
    assert choose_momentum(None, 0) == ("s", 0)
    for both, cause in ((None, "missing"), (1, "not both")):
        with pytest.raises(InputError, match=cause):
            choose_momentum(both, both)


def test_equal_requests_hash_alike_and_pickle():
    request = read_request(masses=numpy.array([1.0, 2.0, 3.0]), via=[1j])
    other = read_request(masses2=(n * n for n in (1, 2, 3)), via=["1j"])
    assert len({request, other, pickle.loads(pickle.dumps(request))}) == 1


@pytest.mark.parametrize(
    "arguments",
    [
        {"digits": 10_000, "order": 12},
        {"digits": 1, "order": -2},
        {"method": "rk4", "digits": 40, "steps": 10, "precision": 24},
        {"convention": "standard", "dimension": 3.998},
        {"convention": "standard", "dimension": -20},
        {"convention": "tsil", "dimension": 4},
    ],
)
def test_the_limits_themselves_are_allowed(arguments):
    request = read_request(masses=(0, 1, 2, 3, 4), **arguments)
    for name, value in arguments.items():
        assert getattr(request, name) == (fmpq(*value.as_integer_ratio()) if isinstance(value, float) else value)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"masses": None}, "masses are missing"),
        ({"masses2": (1, 2, 3)}, "not both"),
        ({"masses": "123"}, "masses must be a list"),
        ({"masses": 1}, "masses must be a list"),
        ({"masses": {1, 2, 3}}, "order counts"),
        ({"masses": (1, 2)}, "three, four or five.*not 2"),
        ({"masses": itertools.count()}, "three, four or five"),
        ({"masses": (1, -2, 3)}, r"masses\[1\] is negative"),
        ({"masses": (1, 2, "3+1j")}, r"masses\[2\] must be real"),
        ({"masses": (0, 0, 0)}, "give mu2"),
        ({"mu2": 0}, "mu2 is zero"),
        ({"mu2": -1}, "mu2 is negative"),
        ({"digits": 0}, "digits must be"),
        ({"digits": 10_001}, "1 to 10000"),
        ({"digits": 41, "method": "rk4"}, "1 to 40 for method rk4"),
        ({"steps": 100}, "steps is for method rk4"),
        ({"precision": 100}, "precision is for method rk4"),
        ({"steps": 9, "method": "rk4"}, "steps must be"),
        ({"steps": 10**9, "method": "rk4"}, "steps must be"),
        ({"precision": 23, "method": "rk4"}, "precision must be"),
        ({"order": 13}, "order must be"),
        ({"order": -3}, "order must be"),
        ({"dimension": 3}, "needs the convention standard"),
        ({"dimension": 21, "convention": "standard"}, "-20 to 20"),
        ({"dimension": "1e-31", "convention": "standard"}, "denominator"),
        ({"convention": "msbar"}, "paper, tsil or standard"),
        ({"method": 4}, "series or rk4"),
        ({"start": "pseudo4"}, "start must be"),
        ({"via": itertools.count()}, "too many"),
        ({"via": [1, "nan"]}, r"via\[1\] is NaN"),
    ],
)
def test_a_bad_argument_is_refused_by_name(arguments, cause):
    with pytest.raises(InputError, match=cause):
        read_request(**{"masses": (1, 2, 3), **arguments})
