"""The argument `names`, and the graphs of one loop or without a momentum."""

import pickle

import pytest
from balls import assert_holds, assert_overlap, mp

from mpsunrise import InputError, evaluate
from mpsunrise.graphs.model import Model
from mpsunrise.graphs.names import parse_name
from mpsunrise.request import read_request


@pytest.mark.parametrize(
    ("masses2", "convention"),
    [((2, 0, 5), "paper"), ((2, 3, 5), "tsil"), ((2, 3, 5, 7), "standard"), ((2, 0, 5, 7, 1), "tsil")],
)
def test_every_usual_name_can_be_asked_for(masses2, convention):
    call = {"masses2": masses2, "s": -1, "convention": convention, "order": 0, "digits": 8}
    usual = evaluate(**call)
    names = [name if convention == "tsil" or "[" in name else f"{name}[0]" for name in usual]
    named = evaluate(**call, names=names[::-1])
    assert list(named) == list(usual)[::-1]
    for name, value in usual.items():
        assert_overlap(value, named[name])


def test_only_what_is_asked_for_has_equations():
    model = Model(read_request(masses2=(1, 2, 3, 4, 5), convention="tsil", names=["Bepsxz", "Ax"]))
    assert {integral[0][0] for integral, _ in model.labels} == {"B"}


def test_a_coefficient_that_was_not_asked_for_does_not_look_up_as_zero():
    call = {"masses2": (2, 3, 5), "s": 1, "convention": "standard", "digits": 5}
    with pytest.raises(KeyError):
        evaluate(**call, names=["J111[1]"])["J111"]
    whole = evaluate(**call, names=["J222", "dJ111/ds"], order=1)
    assert list(whole) == ["J222", "J222[1]", "dJ111/ds[-2]", "dJ111/ds[-1]", "dJ111/ds", "dJ111/ds[1]"]
    assert whole["J222[-1]"].value == whole["dJ111/ds[-3]"].value == 0


def test_the_derivative_of_a_pole_under_tsils_name_is_one_coefficient():
    call = {"masses2": (2, 3, 5), "s": 1, "convention": "tsil", "digits": 5}
    single, whole = (evaluate(**call, names=[name]) for name in ("dSSxyz1/ds", "dSSxyz/ds"))
    assert single["dSSxyz1/ds"].value == single["dSSxyz/ds[-1]"].value == whole["dSSxyz1/ds"].value == 0.25
    assert not any(name in single for name in ("dSSxyz1/ds[-1]", "dSSxyz1/ds[0]", "dSSxyz/ds[-2]", "dSSxyz/ds"))


@pytest.mark.parametrize("x", [3, -3, 2 - 1j])
def test_the_tadpole_is_its_closed_form(x):
    result = evaluate(masses2=[x], mu2=7, convention="tsil", names=["A", "Aeps", "AA"])
    L = mp.log(mp.conj(x) / 7).conjugate()
    assert_holds(result["A"], x * (L - 1), 30)
    assert_holds(result["Aeps"], x * (-1 - mp.zeta(2) / 2 + L - L**2 / 2), 30)
    assert result["AA[-1]"].value == -x
    assert_holds(
        evaluate(masses2=[x], convention="standard", dimension=3)["J1"],
        -mp.gamma(-0.5) * mp.sqrt(mp.conj(x)).conjugate(),
        30,
    )


def test_the_order_eps_of_the_bubble_is_its_integral_over_the_feynman_parameter():
    with mp.workdps(45):
        expected = mp.zeta(2) / 2 + mp.quad(lambda t: mp.log((2 * t + 3 * (1 - t) - t * (1 - t)) / 7) ** 2, [0, 1]) / 2
    result = evaluate(masses2=(2, 0, 3, 0, 0), s=1, mu2=7, convention="tsil", names=["Bepsxz"])
    assert_holds(result["Bepsxz"], expected, 30, 1e-40)


@pytest.mark.parametrize("s", [0, 1, 9, 30, "2-5j"])
@pytest.mark.parametrize("convention", ["tsil", "standard"])
def test_the_closed_bubble_is_the_solution_of_its_equation(s, convention):
    call = {"masses2": (1, 4), "s": s, "mu2": 3, "convention": convention}
    solved = evaluate(**call, start="infinity")
    for name, value in evaluate(**call).items():
        assert_overlap(value, solved[name])


@pytest.mark.parametrize("masses2", [(2, 3, 5), (0, 0, 5), (1, 1, 4), ("2-1j", 3, -5), (0, 0, 0)])
def test_the_vacuum_graph_is_the_sunrise_at_zero_momentum(masses2):
    vacuum = evaluate(masses2=masses2, mu2=3, convention="tsil", order=0)
    sunrise = evaluate(masses2=masses2, s=0, mu2=3, convention="tsil", names=["S", "SS"], start="infinity")
    assert list(vacuum) == ["I", "II[-2]", "II[-1]", "II[0]"]
    for name, value in vacuum.items():
        assert_overlap(value, sunrise[name.replace("I", "S")])


def test_a_result_without_a_momentum_prints_and_pickles():
    result = evaluate(masses2=("2-1j", 3, 5), convention="standard", names=["J211"], digits=8)
    copied = pickle.loads(pickle.dumps(result))
    assert str(copied) == str(result)
    assert "momentum" not in str(result)
    assert (copied.s, copied.as_dict()["s"], copied.masses2[0]) == (None, None, 2 - 1j)


def test_a_name_tells_its_graph_and_order():
    name = parse_name("d2J11021/ds2[-1]")
    assert (name.convention, name.lines, name.derivative, name.order, name.powers) == (
        "standard",
        5,
        2,
        -1,
        (1, 1, 0, 2, 1),
    )
    assert (parse_name("TTvyz2").order, parse_name("Ixyv").needs_momentum) == (-2, False)
    assert not any(map(parse_name, ["", "J", "S[1]", "Sxy", "T", "S1", "Svyz1", "SSvyz1[0]", "dS/ds2", "ddS/ds/ds"]))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"names": ["Q"]}, "is no function"),
        ({"names": ["J111"]}, "belongs to the convention standard"),
        ({"names": ["G"]}, "needs 4 masses, not 3"),
        ({"names": []}, "from 1 to"),
        ({"names": [1]}, "must be text"),
        ({"names": ["F0[13]"]}, "order outside"),
        ({"names": ["A(9,9,1;0,0)"]}, "past the limit of 8"),
        ({"names": ["A(2,2,1;0,0)"], "masses2": (0, 1, 2)}, "use the convention standard"),
        ({"names": ["dF0/ds"], "method": "rk4"}, "rk4 does not cover"),
        ({"names": ["S"], "convention": "tsil", "s": None}, "needs a momentum"),
        ({"masses2": (1, 2)}, "choose tsil or standard"),
        ({"masses2": (1,), "convention": "tsil"}, "has no momentum"),
        ({"masses2": (1, 2), "convention": "tsil", "s": None}, "momentum is missing"),
        ({"masses2": range(7), "convention": "tsil", "s": None}, "one to six"),
        ({"convention": "tsil", "s": None, "start": "zero"}, "none is given"),
    ],
)
def test_a_bad_name_or_graph_is_refused_with_its_cause(arguments, words):
    with pytest.raises(InputError, match=words):
        evaluate(**{"masses2": (2, 3, 5), "s": 1} | arguments)
