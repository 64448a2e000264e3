"""Below the lowest threshold one series takes the place of the steps, and gives their values."""

import pytest
from balls import assert_overlap

from mpsunrise import PrecisionError, evaluate, scan
from mpsunrise.graphs import below
from mpsunrise.graphs.solver import SeriesSolver
from mpsunrise.ode.series.guesses import circles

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


def spied(monkeypatch, owner, name):
    honest, calls = getattr(owner, name), []
    monkeypatch.setattr(owner, name, lambda *given: calls.append(given) or honest(*given))
    return calls


def assert_same(found, expected):
    assert list(found) == list(expected)
    for name, value in expected.items():
        assert found[name].certified
        assert_overlap(found[name], value)


@pytest.mark.parametrize(
    "case",
    [
        {"masses2": (4, 0, 9, 16), "s": 4},
        {"masses2": (4, 0, 9, 16), "s": "4.00000001"},
        {"masses2": (4, 0, 9, 16), "s": "4-1e-8j"},
        {"masses2": (1, 4, 9, 16), "s": 9, "order": 1, "convention": "standard"},
        pytest.param({"masses2": (9, 9, 0, 0, 4), "s": 9}, marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_it_leads_to_the_lowest_threshold(monkeypatch, case):
    reached = spied(monkeypatch, below, "reach")
    arguments = {"convention": "tsil", "digits": 10} | case
    found = evaluate(**arguments)
    assert reached
    assert found.start == "zero"
    assert_same(found, evaluate(start="infinity", **arguments))


@pytest.mark.parametrize("masses2", [(1, 1, 1, 1, 1), (10, 10, 10, 10, 5), (2, 3, 5, 7)], ids=str)
def test_an_ordinary_point_takes_one_run(monkeypatch, masses2):
    reached = spied(monkeypatch, below, "reach")
    evaluate(masses2=masses2, s="1.7", convention="tsil", digits=16)
    assert len(reached) <= 1


def test_a_scan_takes_one_such_series_for_all_its_points_off_the_cut(monkeypatch):
    """The special points at 1, 4 and 9 are pseudo-thresholds, and the cut begins at 25."""
    arguments = {"masses2": (4, 9, 1, 16), "convention": "tsil", "digits": 10}
    momenta = [0, 2, 1, 9, "12-3j", -60, "4+1e-9j", 23, "25+90j", 0]
    expected = [evaluate(s=s, start="infinity", **arguments) for s in momenta]
    reached, started = spied(monkeypatch, below, "reach"), spied(monkeypatch, SeriesSolver, "_from_start")
    for found, right in zip(scan(s=momenta, **arguments), expected, strict=True):
        assert_same(found, right)
    assert len(reached) == 1
    assert len(started) <= 3


def test_a_scan_keeps_to_the_start_that_is_asked_for(monkeypatch):
    reached = spied(monkeypatch, below, "reach")
    results = scan(masses2=(4, 9, 1, 16), s=[2, 3, 12], start="infinity", digits=6)
    assert [result.start for result in results] == ["infinity"] * 3
    assert not reached


@pytest.mark.parametrize("s", [6, "7-0.1j"])
def test_steps_from_a_stop_beyond_the_cut_are_refused(monkeypatch, s):
    honest = circles.stops
    monkeypatch.setattr(circles, "stops", lambda *given: [x.conjugate() for x in honest(*given)])
    with pytest.raises(PrecisionError, match="crosses the branch cut"):
        evaluate(masses2=(1, 18, 25, 1, "1e-6"), s=s, digits=8)
