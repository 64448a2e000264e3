"""Neither a bad choice of the rehearsal nor an interrupted call may change a value."""

import pytest
from flint import fmpz_poly

from mpsunrise import Family, integrate
from mpsunrise.families.methods import wanted_of
from mpsunrise.families.problem import END, local_at
from mpsunrise.ode.eps.orders import EpsRow
from mpsunrise.ode.eps.particular import ONE, KnownSolution
from mpsunrise.ode.eps.rational import Rational
from mpsunrise.reduction.rehearsal import Rehearsal

TADPOLE = Family(["k"], ["p"], ["k^2 - 1"], {"p^2": 7})


@pytest.fixture(autouse=True)
def nothing_kept():
    wanted_of.cache_clear()
    yield
    wanted_of.cache_clear()


@pytest.mark.parametrize("number", [2, -1])
def test_the_mean_of_a_momentum_is_not_taken_beside_another_numerator(monkeypatch, number):
    """The mean of k.p is zero, and that of its square is not."""
    choose = Rehearsal.choose

    def lying(self, needed):
        honest = choose(self, [powers for powers in needed if min(powers) >= 0])
        return [*honest, (number, (1, -1))] if (1, -2) in needed else honest

    monkeypatch.setattr(Rehearsal, "choose", lying)
    with pytest.raises(ArithmeticError, match="does not hold"):
        integrate(TADPOLE, numerator="(k*p)^2")


@pytest.mark.parametrize("master", [(1, -2), (1, 1)])
def test_a_master_has_the_lines_of_its_sector_and_no_numerator(monkeypatch, master):
    find = Rehearsal._find_masters
    monkeypatch.setattr(Rehearsal, "_find_masters", lambda self: [*find(self), master])
    with pytest.raises(ArithmeticError, match="a master was chosen"):
        integrate(TADPOLE, numerator="(k*p)^2")


def test_first_terms_that_were_interrupted_are_worked_out_afresh():
    """x F' = (0, F0 - F1 + F2, F1 - F0 - F2, F1 - F0 - F2) has the constant solution (1, 3, 2, 5)."""
    entries = [{}, {0: 1, 1: -1, 2: 1}, {0: -1, 1: 1, 2: -1}, {0: -1, 1: 1, 2: -1}]
    rows = {
        i: EpsRow([fmpz_poly([0, 1])], {j: [fmpz_poly([c])] for j, c in row.items()}) for i, row in enumerate(entries)
    }
    terms, interruptions = [{ONE: Rational.of(c)} for c in (1, 3, 2, 5)], [KeyboardInterrupt]

    def given(i, power):
        if i == 3 and interruptions:
            raise interruptions.pop()
        return terms[i]

    solution = KnownSolution(local_at(rows, END), [0] * 4, given)
    with pytest.raises(KeyboardInterrupt):
        solution.head(0)
    assert [solution.head(i) for i in range(4)] == [{0: [term]} for term in terms]
