"""Hunts, strategies and the assertion with any names, complex and negative squared masses, and the second sheet."""

import cmath
import shlex
import sys
from fractions import Fraction
from itertools import islice

import pytest
from balls import mp
from commands import run
from hypothesis import find, given, settings

import mpsunrise
from mpsunrise.hunt.program import read_program
from mpsunrise.hunt.space import read_space
from mpsunrise.testing import Kinematics, assert_agrees, hunt, momenta, points, squared_masses

QUICK = {"seconds": 100_000, "max_points": 25, "timeout": None, "decades": 3}
SEEDED = settings(deadline=None, max_examples=10, derandomize=True, database=None)


def exactly(re, im=0):
    return mp.mpc(*(mp.mpf(Fraction(part).numerator) / Fraction(part).denominator for part in (re, im)))


def tadpole(point, side=-1):
    """`side` is that of the negative axis."""
    x = exactly(point.masses2[0], *point.masses2_im)
    log = mp.log(-x) + side * 1j * mp.pi if x.real < 0 and not x.imag else mp.log(x or 1)
    return {"A": x * (log - 1) - x * mp.log(exactly(point.mu2))}


def bubble(point, continued):
    """B on the physical sheet, and if `continued` with the discontinuity across its cut added."""
    (x, y), s = map(exactly, point.masses2), exactly(point.s, point.s_im)
    if not point.s_im:
        return {"B": mpsunrise.evaluate(**point.arguments, convention="tsil")["B"]}
    value = mpsunrise.evaluate(**point.arguments | {"sheet": "physical"}, convention="tsil")["B"].value
    low, high = (mp.sqrt(x) - mp.sqrt(y)) ** 2, (mp.sqrt(x) + mp.sqrt(y)) ** 2
    jump = 2j * mp.pi * mp.sqrt(s - low) * mp.sqrt(s - high) / s
    return {"B": mp.mpc(value) + jump * (continued and s.real > high.real)}


def test_a_right_tadpole_passes_and_the_wrong_side_of_the_negative_axis_is_found():
    options = {"lines": 1, "convention": "tsil", "complex_masses": True, "negative_masses": True, **QUICK}
    assert hunt(tadpole, **options).failure is None
    report = hunt(lambda point: tadpole(point, side=1), **options)
    assert report.failure.point == Kinematics((-1,), mu2=1, masses2_im=(0,))


def test_a_code_that_drops_the_width_is_found_with_the_simplest_one():
    def real_masses(point):
        return mpsunrise.evaluate(masses2=point.masses2, s=point.s, mu2=point.mu2, convention="standard", names=["J21"])

    report = hunt(real_masses, lines=2, convention="standard", complex_masses=True, zeros=False, **QUICK)
    assert report.failure.point.masses2 == (1, 1) and sorted(report.failure.point.masses2_im) == [-1, 0]
    assert "--names J21" in report.our_command and run(*shlex.split(report.our_command)[1:]).exit_code == 0


def test_a_code_that_stays_on_the_physical_sheet_is_found():
    options = {"lines": 2, "names": ["B"], "sheet": "second", **QUICK}
    assert hunt(lambda point: bubble(point, True), **options).failure is None
    point = hunt(lambda point: bubble(point, False), **options).failure.point
    assert point.s_im < 0 and point.sheet == "second"


def test_a_program_for_the_vacuum_graph_gets_complex_masses(tmp_path):
    """The double pole of the vacuum graph is minus half the sum of the squared masses."""
    (tmp_path / "a.py").write_text(
        "import sys\nre, im, y, z = map(float, sys.argv[1:5])\nprint('A word, then')\n"
        "pole = -(complex(re, im * int(sys.argv[5])) ** 2 + y * y + z * z) / 2\nprint('II[-2]', pole.real, pole.imag)"
    )
    command = f"{shlex.join([sys.executable, '-S', str(tmp_path / 'a.py')])} {{m1}} {{m1_im}} {{m2}} {{m3}}"
    words = ["hunt", "--convention", "tsil", "--no-momentum", "--decades", 2, "--max-points", 12, "--command"]
    assert run(*words, f"{command} 1").exit_code == 0
    assert "masses2_im = " in run(*words, f"{command} -1").stdout


def test_the_parts_of_a_complex_mass_fill_their_placeholders_exactly():
    program = read_program("code {m1} {m1_im} {m2sq} {m2sq_im} {s}")
    assert program.arguments(Kinematics(("3-4j", "0.75-1j"), 1)) == ["code", "2", "-1", "0.75", "-1", "1"]


@pytest.mark.parametrize("sheet", ["physical", "second"])
def test_every_drawn_point_is_one_that_evaluate_takes(sheet):
    space = read_space(3, zeros=True, decades=9, complex_s=True, complex_masses=True, negative_masses=True, sheet=sheet)
    drawn = list(islice(space.points(1), 300))
    assert all(map(space.holds, drawn))
    found = list(map(space.concrete, drawn))
    assert all(-abs(x) <= im <= 0 for p in found for x, im in zip(p.masses2, p.masses2_im, strict=True))
    below = [p for p in found if p.s_im < 0 and (min(p.masses2) < 0 or any(p.masses2_im))]
    assert bool(below) == (sheet == "second")


@SEEDED
@given(points(1, complex_masses=True, negative_masses=True, doubles=True, decades=6))
def test_a_tadpole_agrees_at_the_points_of_the_strategy(point):
    assert_agrees(tadpole(point), point, digits=20)


def test_the_strategies_reach_the_new_kinds_of_point():
    options = {"settings": settings(SEEDED, max_examples=500, phases=["generate"])}
    assert find(points(2, sheet="second"), lambda point: point.s_im < 0, **options).arguments["sheet"] == "second"
    assert find(points(momentum=False), lambda point: True, **options).s is None
    assert find(squared_masses(2, negative_masses=True), lambda masses2: min(masses2) < 0, **options)
    assert find(momenta((-1, -4)), lambda s: s == -9, **options)
    assert find(momenta(("1-0.1j", 4)), lambda s: s == 9, **options)


def test_the_assertion_takes_any_name_and_point():
    """The values are those of tests/data/outside."""
    assert_agrees(
        {"j221": "-0.27608825728938", "dJ111/ds[1]": "-4.2560150566845"}, Kinematics((2, 3, 5), -1), digits=13
    )
    assert_agrees({"J211": -0.2594438107863 - 1.5526791598055j}, Kinematics((2 - 1j, 3, "5-0.5j"), 4), digits=12)
    second, values = Kinematics((2, 3, 5), 60 - 1j, sheet="second"), {"S": -32.33622548482 + 18.0875075403j}
    assert_agrees(values, second, digits=11)
    assert_agrees(values, Kinematics((2, 3, 5), 60 - 1j), digits=11, sheet="second")
    with pytest.raises(AssertionError, match="--masses2 2-1j --convention tsil --names A "):
        assert_agrees({"A": (2 + 1j) * (cmath.log(2 + 1j) - 1)}, Kinematics((2 - 1j,)), digits=10)
    point = Kinematics(("2-1j", 3), 1, sheet="second")
    assert eval(repr(point)) == point


@pytest.mark.parametrize(
    ("command", "words", "message"),
    [
        ("a {m1sq} {m2sq} {s}", ["--sheet", "second"], "needs {s_im}"),
        ("a {m1} {m2} {s}", ["--negative-masses"], "must take the squared masses"),
        ("a {m1sq} {m1_im} {m2sq} {s}", [], "has {m1_im} but no {m1}"),
        ("a {m1sq} {m2sq}", ["--no-momentum"], "with 1, 3 or 6 lines"),
        ("a {m1sq} {s}", [], "the tadpole has no momentum"),
    ],
)
def test_options_that_the_command_cannot_serve_are_refused(command, words, message):
    result = run("hunt", "--convention", "tsil", "--command", command, *words)
    assert result.exit_code == 2 and message in result.stderr
