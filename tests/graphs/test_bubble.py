"""The bubble's closed form, against its integral over the Feynman parameter."""

import mpmath
import pytest
from flint import acb, fmpq

from mpsunrise.graphs.bubble import Bubble
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working


@pytest.mark.parametrize("s", [-7, 1, 4, 5, 10, 11, 16, 17, 90, 3 + 2j, 20 - 1j])
def test_on_and_between_the_special_points_of_the_masses_1_and_3(s):
    mp = mpmath.MPContext()
    mp.dps = 50  # the argument of the logarithm may have a double zero
    roots = [((s + 8 + sign * mp.sqrt((s - 4) * (s - 16))) / (2 * s)).real for sign in (-1, 1)]
    corners = [0, *sorted(t for t in set(roots) if 0 < t < 1), 1]
    expected = -mp.quad(lambda t: mp.log(t + 9 * (1 - t) - t * (1 - t) * s - mp.mpc(0, "1e-70")), corners)
    with working(100):
        found = acb(Bubble(1, 9).at(Point(fmpq(int(s.real)), fmpq(int(s.imag)))))
        assert found.rel_accuracy_bits() > 90
        assert abs(found - acb(str(expected.real), str(expected.imag))) < 1e-20
