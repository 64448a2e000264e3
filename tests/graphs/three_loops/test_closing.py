"""The closed self-energies against the tetrahedron's family, with which they share no equation and no start."""

import pytest
from balls import assert_overlap

from mpsunrise import PrecisionError, evaluate
from mpsunrise.graphs.three_loops import bubbles, tetrahedron
from mpsunrise.graphs.three_loops.solver import three_loop_result
from mpsunrise.request import read_request

slow = pytest.mark.slow


@pytest.mark.parametrize(
    "masses2",
    [
        (0, 0, 0, "1/3", 0, 0),
        (0, 2, 0, 0, 2, "1/3"),
        pytest.param((1, 4, 9, 1, 4, 0), marks=slow),
        pytest.param(("1/2", 3, 5, 7, 200, 11), marks=slow),
    ],
)
def test_every_plain_and_bold_function_agrees(monkeypatch, masses2):
    arguments = {"masses2": masses2, "mu2": "2.5", "order": 0, "convention": "tsil", "digits": 12}
    expected = three_loop_result(read_request(**arguments, has_momentum=False, any_masses=True), (1,))
    monkeypatch.delattr(tetrahedron, "tetrahedra")
    found = evaluate(**arguments)
    assert list(found) == list(expected)
    for name, value in expected.items():
        assert_overlap(found[name], value)


def test_a_wrong_term_at_large_momentum_leaves_a_pole_and_is_refused(monkeypatch):
    honest = bubbles._bubble
    monkeypatch.setattr(bubbles, "_bubble", lambda *given: {**honest(*given), (2, 1): honest(*given)[1, 1]})
    with pytest.raises(PrecisionError, match="leave a pole"):
        evaluate(masses2=(1, 2, 3, 4, 5, 6), convention="tsil", names=["Ewuxy"], digits=8)


def test_a_higher_order_of_a_tadpole_does_not_call_for_the_tetrahedron(monkeypatch):
    monkeypatch.delattr(tetrahedron, "tetrahedra")
    assert evaluate(masses2=(1, 2, 3, 4, 5, 6), convention="tsil", names=["Gwuzvy", "Aepsu"])["Gwuzvy"].certified
