"""A step's series is long enough not to add to the error of its start values."""

import pytest
from flint import arb, fmpq, fmpz_poly

from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.series.trusted.chart import Equations
from mpsunrise.ode.series.trusted.taylor import Step, take
from mpsunrise.ode.system import LinearSystem, Row


@pytest.mark.parametrize("multiplicity", [1, 8, 16])
def test_a_multiple_root_of_k_costs_no_bits(multiplicity):
    """F' = F / (3 - x), with both sides times a power of 3 - x. From 0 to 1, F grows by a half."""
    factor = fmpz_poly([3, -1])
    system = LinearSystem((Row(factor**multiplicity, {0: factor ** (multiplicity - 1)}, {}),))
    with working(300):
        start = arb(2, arb((1, -100)))
        (end,) = take(Equations(system, []), Step(Point(fmpq(0)), Point(fmpq(1)), fmpq(0)), [start]).at_end()
        assert end.contains(start * 1.5)
        assert end.rad() < 4 * start.rad()
