"""Each guess is swapped for one that lies. The answer stays right, or there is none."""

import ast
import importlib
import operator
import re
from dataclasses import replace

import pytest
from balls import assert_overlap
from flint import acb_poly, arb, arb_poly, fmpq
from places import ROOT

from mpsunrise import InputError, PrecisionError, System, evaluate, scan, solve
from mpsunrise.ode.point import Point
from mpsunrise.ode.series.guesses import routes, steps
from mpsunrise.ode.series.trusted import accuracy

SERIES, GRAPHS = "mpsunrise.ode.series.guesses", "mpsunrise.graphs.guesses"
LINE = System(K=["1+x"], M=[["1"]])
LOGARITHM = System(K=["x"], M=[["0"]], T=["1"])
TURNING = System(K="x", M=[[0, 3, 0], [-3, 0, 1], [0, -1, 0]])
TANGLED = System(M=[["500*x", "500"], ["-1 - 500*x^2", "-500*x"]])
SHEARING = System(M=[["10^7*x", "10^7"], ["x - 1 - 10^7*x^2", "1 - 10^7*x"]])
LOG_X = [{"unknown": 0, "power": 0, "log": 1, "coefficient": 1}, {"unknown": 0, "power": 0, "coefficient": 0}]
SUNRISE = {"masses": (1, 2, 4), "digits": 6}

PROBLEMS = {
    "a long straight path": lambda: [solve(LINE, 0, [1], 100, digits=6)[0]],
    "a complex value on a real path": lambda: [solve(LINE, 0, ["1+1j"], 1, digits=6)[0]],
    "a logarithm below its cut": lambda: [solve(LOGARITHM, 0, leading=LOG_X, end="-1-0.1j", digits=6)[0]],
    "grazing a singular point": lambda: [solve(LOGARITHM, -1, [0], 1, via=["1e-4j"], digits=6)[0]],
    "inexact start values": lambda: solve(TURNING, 1, ["1+-2e-8"] * 3, 3, digits=6),
    "large entries that cancel": lambda: solve(TANGLED, 0, [1, 1], 1, digits=6),
    "the same in several steps": lambda: solve(SHEARING, 0, [1, 1], 1, via=["1/2+0.5j"], digits=6),
    "above the threshold": lambda: [evaluate(s=60, **SUNRISE)["F1"]],
    "from zero": lambda: [evaluate(s=60, start="zero", **SUNRISE)["F1"]],
    "beside the threshold": lambda: [evaluate(s="49.000001", start="infinity", **SUNRISE)["F1"]],
    "past pseudo-thresholds": lambda: [
        evaluate(masses2=(1, 4, 9, 25), s=4, convention="tsil", names="U", digits=6)["U"]
    ],
    "a scan below the threshold": lambda: [r["F1"] for r in scan(s=[1, 30, -200, "9-2j", 48], **SUNRISE)],
    "a scan round the threshold": lambda: [r["F1"] for r in scan(s=[45, 46, "47+3j", 52, "52-1j"], **SUNRISE)],
}

# For the guesses that only a longer computation asks for.
OWN_PROBLEMS = {
    f"{SERIES}.circles.stops": lambda: [evaluate(masses2=(1, 18, 25, 1, "1e-6"), s="25-0.7j", digits=6)["K"]],
    f"{SERIES}.routes.through_gaps": lambda: [
        evaluate(masses=(1, 2, "1e-5"), s=s, start="infinity", digits=6)["F1"] for s in (9, "9-1e-5j", "1-1e-5j")
    ],
    f"{SERIES}.steps.overshoot": lambda: [r["F1"] for r in scan(s=[60, 61, 63, "62+1j", "62-1j", 62], **SUNRISE)],
    f"{GRAPHS}.guard.for_closing": lambda: [evaluate(masses2=[1] * 6, convention="tsil", names="H", digits=6)["H"]],
}


def mirrored(plan):
    return replace(plan, path=(*(x.conjugate() for x in plan.path[:-1]), plan.path[-1]))


def real_part(p):
    return arb_poly([c.real for c in p.coeffs()]) if type(p) is acb_poly else p


# A guess, and what liars make of its honest answer.
LIES = {
    f"{SERIES}.axes.orthonormal": [lambda axes: axes * 0, lambda axes: axes.transpose() * 1000],
    f"{SERIES}.circles.inverse_on_circle": [lambda found: (found[0] * 1000, found[1]), lambda found: (found[0], 0)],
    f"{SERIES}.circles.plan": [
        lambda circle: circle and replace(circle, radius=fmpq(3, 2)),
        lambda circle: circle and replace(circle, radius=circle.radius / 8),
        lambda circle: circle and replace(circle, terms=circle.terms // 3),
        lambda circle: circle and replace(circle, small=circle.small * 1000),
        lambda circle: circle and replace(circle, small=-circle.small),
        lambda circle: circle and replace(circle, lost_bits=-20, spare_bits=0),
    ],
    f"{SERIES}.circles.rims": [lambda rims: [x * 100 for x in rims], lambda rims: [Point(fmpq(1, 1000))]],
    f"{SERIES}.circles.stops": [
        lambda stops: [x.conjugate() for x in stops],
        lambda stops: [-x for x in stops],
        lambda stops: [x * 100 for x in stops],
        lambda stops: [Point(fmpq(0))],
    ],
    f"{SERIES}.detours.grazed": [lambda points: [Point(fmpq(1)), Point(fmpq(1, 2))]],
    f"{SERIES}.detours.pushed": [Point.conjugate, lambda x: Point(fmpq(0)), lambda x: Point(x.re, -x.im - 1)],
    f"{SERIES}.doubles.cancels": [operator.not_],
    f"{SERIES}.doubles.grows": [lambda grows: False],
    f"{SERIES}.doubles.is_spent": [operator.not_],
    f"{SERIES}.doubles.loose_terms": [operator.invert],
    f"{SERIES}.effort.guard_bits": [lambda bits: -100],
    f"{SERIES}.effort.next_precision": [lambda bits: 0],
    f"{SERIES}.leaving.convergence_radius": [lambda radius: None, lambda radius: radius and radius * 5],
    f"{SERIES}.leaving.count_steps": [lambda found: (0.0, 0)],
    f"{SERIES}.leaving.discs": [
        lambda discs: ((radius, x.conjugate()) for radius, x in discs),
        lambda discs: ((radius * 3, x) for radius, x in discs),
        lambda discs: ((radius / 2, x) for radius, x in discs),
    ],
    f"{SERIES}.leaving.step_off": [Point.conjugate, Point.__neg__],
    f"{SERIES}.recurrence.Recurrences.extend": [
        lambda z: list(map(real_part, z)),
        lambda z: [p.truncate(5) for p in z],
        lambda z: [p * 2 for p in z],
    ],
    f"{SERIES}.recurrence.approximate_inverse": [lambda J: J * 0, lambda J: J.truncate(1)],
    f"{SERIES}.recurrence.unit_solutions": [
        lambda found: [[p.truncate(1) for p in z] for z in found],
        lambda found: [[p * 0 for p in z] for z in found],
    ],
    f"{SERIES}.routes.centre_for_infinity": [lambda centre: centre + 20],
    f"{SERIES}.routes.extent": [lambda size: size / 100],
    f"{SERIES}.routes.plan": [
        mirrored,
        lambda plan: routes.Plan(plan.path[:-1]),
        lambda plan: routes.Plan(tuple(x.conjugate() for x in plan.path), lands=True),
        lambda plan: routes.Plan(plan.path, lands=True, far=True),
    ],
    f"{SERIES}.routes.through_gaps": [
        mirrored,
        lambda plan: replace(plan, path=(*(Point(x.re) for x in plan.path[:-1]), plan.path[-1])),
        lambda plan: replace(plan, path=(plan.path[0], Point(plan.path[-1].re * 2), plan.path[-1])),
    ],
    f"{SERIES}.steps.count": [lambda count: 0],
    f"{SERIES}.steps.count_along": [lambda count: 0, lambda count: 100 - count],
    f"{SERIES}.steps.nearest_distance": [lambda distance: arb(1000)],
    f"{SERIES}.steps.next_step": [
        lambda step: (fmpq(0), step[1]),  # it claims to have arrived
        lambda step: (step[0] - 1, step[1]),
        lambda step: (step[0], fmpq(-3)),
    ],
    f"{SERIES}.steps.overshoot": [lambda times: 0, lambda times: -times, lambda times: 1],
    f"{SERIES}.steps.usual_ratio": [lambda ratio: 0.99],
    f"{GRAPHS}.guard.for_circle": [lambda bits: -100],
    f"{GRAPHS}.guard.for_closing": [lambda bits: -100],
    f"{GRAPHS}.guard.for_route": [lambda bits: -100],
    f"{GRAPHS}.guard.for_scan": [lambda bits: -100],
    f"{GRAPHS}.guard.in_hand": [lambda bits: -100],
    f"{GRAPHS}.guard.lacking": [lambda bits: -100],
    f"{GRAPHS}.starts.candidates": [lambda names: ["pseudo1"], lambda names: []],
    f"{GRAPHS}.starts.cost": [lambda cost: -cost],
    f"{GRAPHS}.starts.cost_after_start": [lambda cost: -cost],
}


@pytest.fixture(scope="module")
def honest():
    return {name: problem() for name, problem in PROBLEMS.items()}


def test_the_honest_answer_on_the_long_path_is_101(honest):
    (value,) = honest["a long straight path"]
    assert abs(value.value - 101) <= value.error < 1e-3


def test_large_entries_that_cancel_need_no_short_steps(monkeypatch):
    """With G = F1 + x F0, the system is F0' = 500 G and G' = 0."""
    monkeypatch.setattr(steps, "MOST_STEPS", 2)
    first, second = solve(TANGLED, 0, [1, 1], 1)
    assert abs(first.value - 501) <= first.error < 1e-14
    assert abs(second.value + 500) <= second.error < 1e-14


@pytest.mark.slow
@pytest.mark.parametrize(("name", "n"), [(name, n) for name, lies in LIES.items() for n in range(len(lies))])
def test_a_lie_ends_in_the_right_answer_or_in_a_refusal(monkeypatch, honest, name, n):
    own = OWN_PROBLEMS.get(name)
    problems = [(own, own())] if own else list(zip(PROBLEMS.values(), honest.values(), strict=True))
    package, _, rest = name.partition(".guesses.")
    module, *path = rest.split(".")
    owner = importlib.import_module(f"{package}.guesses.{module}")
    for part in path[:-1]:
        owner = getattr(owner, part)
    guess, told = getattr(owner, path[-1]), []

    def liar(*arguments, **options):
        told.append(name)
        return LIES[name][n](guess(*arguments, **options))

    monkeypatch.setattr(owner, path[-1], liar)
    monkeypatch.setattr(accuracy, "MOST_ATTEMPTS", 2)  # so that giving up is quick
    monkeypatch.setattr(steps, "MOST_STEPS", 60)
    if path[-1] == "next_precision":
        monkeypatch.setattr(f"{GRAPHS}.guard.for_route", lambda *_: 0)
    for problem, expected in problems:
        try:
            found = problem()
        except (PrecisionError, InputError):
            continue
        for value, right in zip(found, expected, strict=True):
            assert_overlap(value, right)
            assert value.error <= 1e-6 * abs(value.value)
    assert told


def test_every_guess_that_trusted_code_can_call_has_a_liar():
    sources = {path: path.read_text(encoding="utf-8") for path in ROOT.glob("mpsunrise/**/*.py")}
    imports = [
        line
        for path, source in sources.items()
        if not {"guesses", "rk4"} & set(path.parts)
        for line in re.findall(r"from \S+\.guesses\S* import .*", source)
    ]
    used = [path for path in sources if path.parent.name == "guesses" and re.search(rf"\b{path.stem}\b", str(imports))]
    assert len(used) > 5
    for path in used:
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        tree = ast.parse(sources[path])
        public = [node.name for node in tree.body if isinstance(node, ast.FunctionDef) and node.name[0] != "_"]
        assert [name for name in public if f"{module}.{name}" not in LIES] == []
        assert any(name.startswith(module) for name in LIES)
