"""Steps along the real axis: into a crowd of special points, and from one point of a scan to the next."""

from itertools import pairwise

import pytest
from balls import assert_overlap
from flint import arb

from mpsunrise import evaluate, scan
from mpsunrise.graphs.solver import SeriesSolver
from mpsunrise.ode.series.trusted import continuation
from mpsunrise.ode.series.trusted.atlas import Atlas

# The two-line threshold is at 9, and the three-line one is at 25. Each special point of three lines has a close twin.
CROWDED = {"masses2": (1, 4, 16, "1e-10"), "convention": "tsil", "digits": 10, "start": "infinity"}


@pytest.mark.parametrize(
    ("s", "detour", "follows_axis"),
    [
        (25, "25+9j", True),
        ("25+1e-5j", "25+9j", True),
        ("25-1e-5j", "25-9j", False),  # the axis is the upper lip of the cut there
        ("8.9999", "9+9j", True),
        ("9.0001", "9+9j", True),
        ("9-1e-4j", "9-9j", True),
    ],
)
def test_the_axis_and_a_path_off_it_give_the_same_values(s, detour, follows_axis):
    found = evaluate(s=s, **CROWDED)
    assert any(not (a.imag or b.imag) for a, b in pairwise(found.path)) == follows_axis
    for name, value in evaluate(s=s, via=[detour], **CROWDED).items():
        assert found[name].certified
        assert_overlap(found[name], value)


def test_only_the_unknowns_below_their_thresholds_become_real(monkeypatch):
    honest, kinds = continuation.take, []

    def watched(equations, step, values, frames):
        if not (step.start.im or step.end.im):
            kinds.append({type(value) is arb for value in values})
        return honest(equations, step, values, frames)

    monkeypatch.setattr(continuation, "take", watched)
    for s, via, expected in (
        (5, ["6+2j", 6], {True}),
        (15, ["16+2j", 16], {True, False}),
        (30, ["32+2j", 32], {False}),
    ):
        kinds.clear()
        found = evaluate(s=s, via=via, **CROWDED)
        assert kinds[-1] == expected
        for name, value in evaluate(s=s, via=via[:1], **CROWDED).items():
            assert_overlap(found[name], value)


def test_a_scan_starts_afresh_only_to_pass_a_special_point(monkeypatch):
    """Between 26 and 100 these are at 36, 49 and 81 at most."""
    arguments, momenta = (
        {"masses2": (4, 9, 9, 16), "convention": "tsil", "digits": 10},
        [n + 0.5 for n in range(26, 100)],
    )
    honest, started = SeriesSolver._from_start, []
    monkeypatch.setattr(SeriesSolver, "_from_start", lambda *call: started.append(call) or honest(*call))
    results = list(scan(s=momenta, **arguments))
    assert len(started) <= 5
    for s, found in list(zip(momenta, results, strict=True))[5::17]:
        for name, value in evaluate(s=s, **arguments).items():
            assert_overlap(found[name], value)


def test_a_jump_in_a_fine_scan_does_not_lengthen_the_series_that_its_points_sum(monkeypatch):
    discs, add = [], Atlas.add_disc
    monkeypatch.setattr(Atlas, "add_disc", lambda self, disc, *rest: discs.append(disc) or add(self, disc, *rest))
    momenta = [f"{start}00{k}" for start in ("40.0", "40.5") for k in range(4)]
    *_, last = scan(masses2=(2, 3, 5), s=momenta, digits=30)
    assert 40 < discs[-1].step.end.re < 42
    assert_overlap(last["F0"], evaluate(masses2=(2, 3, 5), s=momenta[-1], digits=30)["F0"])
