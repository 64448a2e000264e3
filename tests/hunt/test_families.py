"""Hunting a code for a family: the points are the hard ones, and a planted fault is found and made simple."""

import json
import math
import shlex
import sys
import time
from collections import Counter
from fractions import Fraction
from itertools import islice

import pytest
from commands import run
from hypothesis import given, settings

import mpsunrise
from mpsunrise.hunt import losses
from mpsunrise.hunt.anchors import Anchors
from mpsunrise.hunt.family_space import FamilySpace, every_name
from mpsunrise.hunt.parameters import Parameters
from mpsunrise.selection import select
from mpsunrise.shape import shape_of
from mpsunrise.testing import assert_agrees, hunt, points

# The mass is not squared, the invariant is a plain product, and one parameter follows another.
OWN = mpsunrise.Family(
    ["k"],
    ["p", "q"],
    ["k^2 - m^2", "(k+p)^2 - y", "(k-q)^2 - m^2"],
    {"p^2": 1, "q^2": 4, "p*q": "w"},
    {"m": 1, "y": "4*m^2", "w": 1, "c": 1},
)


def kallen(a, b, c):
    return a * a + b * b + c * c - 2 * (a * b + a * c + b * c)


def test_the_roles_and_anchors_of_any_parameters_are_found():
    selection = select(OWN)
    shape = shape_of(selection)
    assert (shape.masses, shape.squares, shape.invariants) == (("m",), ("y",), ("w",))
    anchors = Anchors(selection, Parameters((("m", Fraction(3)), ("w", Fraction(1)))), "w", 12)
    assert set(anchors.gram_zeros().values()) == {-2, 2}  # w² = p² q²
    assert set(anchors.thresholds().values()) == {38, 2}  # (p + q)² = 5 + 2 w = (6 ± 3)²
    assert FamilySpace(selection, every_name(selection, False), True, False, 12, True).free == ["m", "w", "c"]


def test_the_points_favour_what_is_degenerate():
    selection, seen = select("triangle"), Counter()
    space = FamilySpace(selection, every_name(selection, True), True, False, 12, True)
    for point in map(space.concrete, islice(space.points(0), 100)):
        legs, (x, y, z) = [point[name] for name in ("p1sq", "p2sq", "s")], (point[f"m{j}sq"] for j in "123")
        gram, size = kallen(*legs), max(map(abs, legs)) ** 2
        seen["equal"] += x == y == z
        seen["massless"] += 0 in (x, y, z)
        seen["on shell"] += bool(legs[0]) and legs[0] in (x, y)
        seen["threshold"] += bool(x * z) and not kallen(legs[2], x, z)
        seen["zero Gram"] += bool(size) and not gram
        seen["small Gram"] += 0 < abs(gram) < size / 10**4
        seen["width"] += point["m1sq_im"] < 0
        assert min(x, y, z) >= 0 >= point["m1sq_im"]
        assert gram >= 0 or max(legs) < 0  # as for real momenta
    assert min(seen.values()) >= 4, seen


def test_the_momenta_stay_real_where_invariants_of_minus_one_would_not_be():
    """Two massless legs make two of squared masses 3 and 5. Real momenta have t u >= 15, which t = -1 does not meet."""
    selection = select("box", parameters={"p1sq": 0, "p2sq": 0, "p3sq": 3, "p4sq": 5, "s": 21})
    space = FamilySpace(selection, every_name(selection, False), True, False, 12, False)
    drawn = {point["t"] for point in islice(space.points(0), 30)}
    assert len(drawn) > 5 and all(t * (3 + 5 - 21 - t) >= 15 for t in drawn)


@settings(max_examples=5)
@given(points(family="bubble", parameters={"m2sq": 0}, doubles=True, zeros=False, decades=3))
def test_a_strategy_gives_points_that_the_assertion_and_integrate_take(point):
    assert point["m2sq"] == 0 and isinstance(point["s"], float)
    pole = mpsunrise.integrate(mpsunrise.Family.read("bubble"), order=-1, digits=8, **point.arguments)["J[-1]"]
    assert_agrees({"J[-1]": pole, "J[-2]": 0}, point, family="bubble", digits=7)
    with pytest.raises(AssertionError, match=r"J\[-1\]: 3.0 digits agree(.|\n)*mpsunrise integrate bubble --set s="):
        assert_agrees({"J[-1]": 1.001}, point, family="bubble", digits=7)


@pytest.mark.slow
def test_a_fault_at_a_small_gram_determinant_is_found_and_stays_there_while_it_is_simplified(monkeypatch):
    ours = mpsunrise.integrate(mpsunrise.Family.read("tadpole"))
    monkeypatch.setattr(losses, "family_reference", lambda *_, **__: ours)  # only the points matter here

    def code(point):
        legs = [point[name] for name in ("p1sq", "p2sq", "s")]
        if (
            all(legs)
            and 0 < abs(kallen(*legs)) < max(map(abs, legs)) ** 2 / 1000
            and 99 * min(map(abs, legs)) > max(map(abs, legs))
        ):
            raise ZeroDivisionError
        return {"J[-2]": 0}

    masses = dict.fromkeys(("m1sq", "m2sq", "m3sq"), 1)
    failure = hunt(code, family="triangle", parameters=masses, decades=4, digits=3, seconds=600).failure
    assert failure.kind == "crash"
    assert sorted(abs(round(failure.point[name])) for name in ("p1sq", "p2sq", "s")) == [1, 1, 4], failure.point


def test_a_program_gets_its_placeholders_and_a_lost_width_is_found(tmp_path):
    """A0 = x (1 - log(x/mu2)), but this program takes the real part of x under the logarithm."""
    (tmp_path / "a0.py").write_text(
        "import math, sys\nre, im, mu2 = map(float, sys.argv[1:])\nprint('m1sq =', re)\n"
        "a0 = complex(re, im) * (1 - math.log(re / mu2))\nprint('J', a0.real, a0.imag)\n"
    )
    program = shlex.join([sys.executable, "-S", str(tmp_path / "a0.py")])
    words = ("hunt", "--family", "tadpole", "--convention", "looptools", "--no-zeros", "--max-points", 6, "--json")
    assert run(*words, "--command", f"{program} {{m1sq}} 0 {{mu2}}").exit_code == 0
    report = json.loads(run(*words, "--command", f"{program} {{m1sq}} {{m1sq_im}} {{mu2}}").stdout)
    assert report["failure"]["point"] == {"m1sq": "1", "m1sq_im": "-1", "mu2": "1"}
    ours = json.loads(run(*report["our_command"].split()[1:], "--json").stdout)["values"]["J"]
    assert float(ours["re"]) == pytest.approx(1 - math.log(2) / 2 + math.pi / 4)


@pytest.mark.slow
def test_a_point_at_which_our_value_never_comes_does_not_end_the_search(monkeypatch):
    real, selection = losses.family_reference, select("tadpole")
    second = list(islice(FamilySpace(selection, ("m1sq", "mu2"), True, False, 12, True).points(0), 2))[1]

    def reference(asked, **others):
        return time.sleep(9999) if asked[0] == second else real(asked, **others)

    monkeypatch.setattr(losses, "family_reference", reference)
    report = hunt(lambda point: {"J[-1]": point["m1sq"]}, family="tadpole", max_points=3, seconds=60, timeout=None)
    assert (report.failure, report.tried, report.skipped) == (None, 3, 1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--command", "code {s} {m1}"), "unknown placeholder {m1}; there are {s}, {m1sq}"),
        (("--command", "code {s} {m1sq_im}"), "has {m1sq_im} but no {m1sq}"),
        (("--command", "code {s}", "--set", "s=1"), "nothing can vary"),
        (("--command", "code {s} {m1sq}", "--set", "m1sq=1-1j"), "does not take m1sq_im"),
        (("--command", "code {s}", "--lines", 3), "--lines does not go with --family"),
    ],
)
def test_a_command_that_does_not_fit_the_family_is_refused(options, words):
    result = run("hunt", "--family", "bubble", *options)
    assert result.exit_code == 2 and words in result.stderr
