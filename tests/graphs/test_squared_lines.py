"""V and dB from their reductions are what their own equations give, which a chosen start keeps."""

import pytest
from balls import assert_overlap

from mpsunrise import evaluate
from mpsunrise.graphs.model import Model
from mpsunrise.request import read_momentum, read_request


def kinds_with_rows(masses2, s, **options):
    model = Model(read_request(masses2=masses2, convention="tsil", any_masses=True, **options), read_momentum(s, "s"))
    return {name[0][0] for name, _ in model.labels}


@pytest.mark.parametrize(
    ("masses2", "s", "order"),
    [
        ((2, 3, 5, 7), 30, 2),
        ((2, 3, 5, 7), "4-9j", 0),
        ((1, 2, 4, 9), 36, 1),  # the threshold of three lines
        ((1, 2, 0, 0), 1, 0),  # the same, with two of them massless
        ((0, 2, 0, 5), -3, 0),
        pytest.param((1, 2, 3, 4, 5), 10, None, marks=pytest.mark.slow),
    ],
)
def test_the_reduction_agrees_with_the_equations(masses2, s, order):
    assert not kinds_with_rows(masses2, s, order=order) & {"V", "dB"}
    assert "V" in kinds_with_rows(masses2, s, order=order, start="infinity")
    arguments = {"masses2": masses2, "s": s, "mu2": 7, "order": order, "convention": "tsil", "digits": 14}
    found = evaluate(**arguments)
    for name, value in evaluate(start="infinity", **arguments).items():
        assert found[name].certified == value.certified
        assert_overlap(found[name], value)


@pytest.mark.parametrize(
    ("masses2", "s", "options"),
    [
        ((1, 4, 2, 3), 9, {}),  # the bubble's threshold
        ((1, 4, 2, 3), "1.00000000000000000001", {}),  # beside its pseudo-threshold
        ((2, 9, 1, 4), 5, {}),  # a line on the shell of the two that it meets
        ((2, 3, 5, 7), 0, {}),
        ((2, "3-1j", 5, 7), 1, {}),
        ((2, 3, 5, 7), "30-1j", {"sheet": "second"}),
        ((2, 3, 5, 7), 1, {"names": ["dV/ds"]}),
    ],
)
def test_v_keeps_its_row_where_weights_at_one_point_do_not_serve(masses2, s, options):
    assert "V" in kinds_with_rows(masses2, s, **options)


def test_the_double_pole_that_v_lacks_stays_exactly_zero():
    pole = evaluate(masses2=(2, 3, 5, 7), s=1, convention="tsil", order=0, digits=8)["VV[-2]"]
    assert pole.value == pole.error == 0
