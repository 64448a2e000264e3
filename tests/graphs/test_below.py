"""Below the lowest threshold one series takes the place of the steps, and gives their values."""

import pytest
from balls import assert_overlap

from mpsunrise import evaluate
from mpsunrise.graphs import below

CASES = [
    {"masses2": (1, 2, 3, 4, 5), "s": 1},
    {"masses2": (1, 2, 3, 4, 5), "s": "2-3j", "convention": "paper"},
    {"masses2": (4, 9, 4, 9, 0), "s": 7},
    {"masses2": (1, 4, 9, 25), "s": 4, "order": 1},
    {"masses2": (1, 4, 9, 25), "s": 5, "convention": "standard", "dimension": 3},
]


@pytest.mark.parametrize("case", CASES, ids=str)
def test_it_agrees_with_the_steps_from_infinity(monkeypatch, case):
    honest, used = below.reach, []
    monkeypatch.setattr(below, "reach", lambda *given: used.append(honest(*given)) or used[-1])
    arguments = {"convention": "tsil", "digits": 14} | case
    found = evaluate(**arguments)
    assert used
    used.clear()
    for name, value in evaluate(start="infinity", **arguments).items():
        assert found[name].certified
        assert_overlap(found[name], value)
    assert not used


@pytest.mark.parametrize("s", ["25-0.7j", pytest.param(36, marks=pytest.mark.slow)])
def test_steps_go_on_from_it_past_a_crowd_beside_zero(monkeypatch, s):
    """A light middle line puts one special point of the kite far out, and with equal masses another beside zero."""
    honest, stops = below.reach, []
    monkeypatch.setattr(below, "reach", lambda *given: stops.append(given[1]) or honest(*given))
    arguments = {"masses2": (1, 18, 25, 1, "1e-6"), "s": s, "convention": "standard", "digits": 10}
    found = evaluate(**arguments)["J11111"]
    assert stops
    assert found.certified
    assert_overlap(found, evaluate(start="infinity", **arguments)["J11111"])
