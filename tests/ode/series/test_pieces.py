"""A residual that is taken in pieces has the terms of the whole one, and the bound sees each of them."""

import random

import pytest
from flint import acb, acb_poly, arb, arb_poly

from mpsunrise.ode.precision import working
from mpsunrise.ode.series import block
from mpsunrise.ode.series.block import Block, residual, residual_in_pieces
from mpsunrise.ode.series.trusted.certificate import Certifier


@pytest.fixture(autouse=True)
def short_pieces(monkeypatch):
    monkeypatch.setattr(block, "PIECE_BITS", 1)
    with working(200):
        yield


@pytest.mark.parametrize("lengths", [(90, 90, 0), (64, 3, 20), (10, 70, 130), (0, 0, 50)])
def test_the_pieces_add_up_to_the_whole_exactly(lengths):
    draw = random.Random(sum(lengths))

    def poly(length):
        return acb_poly([acb(draw.randint(-99, 99), draw.randint(1, 99)) for _ in range(length)])

    rows = Block([poly(4), poly(2)], [{1: poly(5)}, {0: poly(3), 1: poly(1)}])
    z, forcing = [poly(lengths[0]), poly(lengths[1])], [poly(lengths[2]), arb_poly()]
    pieces = list(residual_in_pieces(rows, forcing, z))
    assert len(pieces) > 1
    for i, whole in enumerate(residual(rows, forcing, z)):
        joined = sum((own[i].left_shift(first) for first, own in pieces), acb_poly())
        assert all(c.is_zero() for c in (joined - whole).coeffs())


@pytest.mark.parametrize("order", [1, 7, 8, 9, 16, 79])
def test_a_spoiled_term_at_the_edge_of_a_piece_widens_the_bound_by_its_size(order):
    """1 / (1 - t/2) solves (2 - t) theta z = t z."""
    rows, coefficients = Block([arb_poly([2, -1])], [{0: arb_poly([0, 1])}]), [arb(2) ** -k for k in range(80)]
    assert Certifier(1).error(rows, [arb_poly()], [arb_poly(coefficients)], [arb()])[0] < arb(2) ** -75
    coefficients[order] += arb(2) ** -30
    assert Certifier(1).error(rows, [arb_poly()], [arb_poly(coefficients)], [arb()])[0] > arb(2) ** -30
