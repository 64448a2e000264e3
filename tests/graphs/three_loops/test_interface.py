"""Six masses: which names a result holds, which of them are infinite, and what is refused."""

import json
import pickle

import mpmath
import pytest
from balls import assert_holds, mp
from commands import run

from mpsunrise import InputError, evaluate, scan

SIX = {"masses2": (1, 2, 3, 4, 5, 6), "convention": "tsil"}


def vacuum(masses2, names=None, **options):
    return evaluate(masses2=masses2, names=names and names.split(), convention="tsil", digits=15, **options)


def test_a_result_holds_the_fifty_functions_of_3vil_and_with_an_order_the_bold_ones():
    plain, bold = vacuum([0] * 6), vacuum([0] * 6, order=1)
    kinds = [name.rstrip("uvwxyz") for name in plain]
    assert kinds == ["I"] * 16 + ["E"] * 3 + ["F"] * 12 + ["FBAR"] * 12 + ["G"] * 6 + ["H"]
    assert [name for name in bold if name.startswith("HH")] == ["HHuvwxyz1", "HHuvwxyz0", "HHuvwxyz[1]"]
    assert len(bold) == 50 + 16 * 4 + 21 * 5 + 3
    assert (plain.s, pickle.loads(pickle.dumps(bold))) == (None, bold)


def test_a_pole_has_three_spellings():
    found = vacuum(SIX["masses2"], "GGwuzvy", order=-2)
    assert found["GGwuzvy3"] == found["GGwuzvy[-3]"] == found["Gwuzvy[3]"]
    assert_holds(found["Gwuzvy[3]"], -mp.mpf(2 * 3 + 1 + 6 + 2 + 5) / 6, 15)


def test_without_any_mass_h_is_infinite_but_for_its_pole_and_the_rest_is_zero():
    found = vacuum([0] * 6, order=1)
    assert_holds(found["HHuvwxyz1"], 2 * mp.zeta(3), 15)
    others = {name: value.value for name, value in found.items() if value.value and name != "HHuvwxyz1"}
    assert others == dict.fromkeys(["Huvwxyz", "HHuvwxyz0", "HHuvwxyz[1]"], mpmath.inf)


def test_an_f_with_a_massless_first_line_is_infinite_and_fbar_is_its_finite_part():
    found = vacuum([0, 0, 0, 0, 0, 1], "Fuvyz FBARuvyz FFuvyz Fuwxy", order=1)
    assert [name for name, value in found.items() if value.value != mpmath.inf] == ["FBARuvyz", "FFuvyz3", "Fuwxy"]
    assert_holds(found["FBARuvyz"], mp.mpf(1) / 6 + mp.zeta(2) - 2 * mp.zeta(3) / 3, 15)  # as in 3VIL
    assert_holds(found["FFuvyz3"], -mp.mpf(1) / 3, 15)
    assert found["Fuwxy"].value == 0


def test_its_double_pole_is_finite_where_the_other_squared_masses_add_up_to_zero():
    """That pole is half the sum of their A, and of their squared masses times ln u + 1/3 - 1."""
    found = vacuum([0, -2, 0, 0, 1, 1], "FFuvyz2 FFuvyz1")
    assert_holds(found["FFuvyz2"], -mp.mpc(mp.ln2, -mp.pi), 15)
    assert found["FFuvyz1"].value == mpmath.inf


def test_crosscheck_takes_closed_self_energies_and_the_auxiliary_mass():
    words = "crosscheck --masses2 0 0 0 0 0 2 --convention tsil --names Fzuvy --digits 12"
    result = run(*words.split())
    assert result.exit_code == 0 and "closed self-energies" in result.stdout and "weights 2, 1, 2" in result.stdout


def test_the_command_line_takes_the_masses_themselves_too():
    words = "eval --masses 0 0 0 0 0 3 --mu2 9 --convention tsil --names H --digits 20 --json"
    printed = json.loads(run(*words.split()).stdout)
    assert abs(mp.mpf(printed["values"]["H"]["re"]) - mp.pi**4 / 30 - 6 * mp.zeta(3)) < 1e-19
    assert printed["s"] is None


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"s": 1}, "has no momentum"),
        ({"convention": "standard"}, "integrate the family vacuum3"),
        ({"convention": None}, "in the convention tsil, not paper"),
        ({"dimension": 3}, "dimension"),
        ({"method": "rk4"}, "use series"),
        ({"start": "zero"}, "six masses have none"),
        ({"via": ["1j"]}, "six masses have none"),
        ({"masses2": (1, 2, 3, 4, 5, "6+1j")}, "masses2"),
        ({"masses2": (1, 2, 3, 4, 5, 6, 7)}, "one to six"),
        ({"masses2": (1, 2, 3, 4, 5), "s": 1, "names": ["H"]}, "needs 6 masses"),
        ({"names": ["Guvw"]}, "is no function"),
        ({"names": ["Bxz"]}, "needs a momentum"),
        ({"names": ["dHuvwxyz/ds"]}, "momentum"),
        ({"names": ["EEwuxy[13]"]}, "order outside -3 to 12"),
    ],
)
def test_bad_input_is_refused_with_its_cause(changed, words):
    with pytest.raises(InputError, match=words):
        evaluate(**SIX | changed)


def test_there_is_nothing_to_scan():
    with pytest.raises(InputError, match="no momentum"):
        list(scan(**SIX, s=[1, 2]))
