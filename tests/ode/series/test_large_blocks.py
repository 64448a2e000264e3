"""Large blocks and long chains: the right values, at a cost that follows the entries that are not zero."""

import pytest
from flint import acb, acb_mat, arb, arb_mat, arb_poly, fmpq, fmpz_poly
from hypothesis import given, settings
from hypothesis import strategies as st

from mpsunrise.ode.origin import Origin
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.roots import Roots
from mpsunrise.ode.series import sparse
from mpsunrise.ode.series.guesses.rows import Rows
from mpsunrise.ode.series.trusted.chart import Equations
from mpsunrise.ode.series.trusted.continuation import advance
from mpsunrise.ode.series.trusted.frobenius import Start, expand
from mpsunrise.ode.series.trusted.growth import LargeGrowth, TooLong, positive_pivots
from mpsunrise.ode.system import LinearSystem, Row

X = fmpz_poly([0, 1])
ONE = fmpz_poly([1])
SIZE = 7
ENTRIES = st.lists(st.dictionaries(st.integers(0, SIZE - 1), st.integers(0, 2)), min_size=SIZE, max_size=SIZE)


@pytest.fixture(autouse=True)
def precision():
    with working(100):
        yield


def as_balls(rows):
    return [{j: arb(c) for j, c in row.items()} for row in rows]


def dense(rows):
    return arb_mat([[row.get(j, 0) for j in range(len(rows))] for row in rows])


def ring(size):
    return [{(i - 1) % size: 1, i: -2 - i % 3, (i + 1) % size: 1} for i in range(size)]


def carried(rows, K, end, values):
    """The solution of K F' = rows F from x = 1."""
    system = LinearSystem([Row(K, {j: c * ONE for j, c in row.items()}, {}) for row in rows])
    return advance(Equations(system, []), Roots(system), [Point(fmpq(1)), end], values)


@settings(max_examples=40)
@given(ENTRIES, ENTRIES, st.booleans(), st.lists(st.integers(0, 3), min_size=SIZE, max_size=SIZE))
def test_the_sparse_bound_lies_just_above_the_exponential(C, B, is_ordinary, vector):
    m, C = (1, [{}] * SIZE) if is_ordinary else (40, as_balls(C))
    G = (dense([{i: m} for i in range(SIZE)]) - dense(C)).inv()
    exact = (G * dense(B) * m).exp() * G * arb_mat(SIZE, 1, vector)
    try:
        bounds = LargeGrowth(m, C, as_balls(B)).driven(list(map(arb, vector)))
    except TooLong:
        assert max(sum(row.values()) for row in B) > 8
        return
    for bound, value in zip(bounds, exact.entries(), strict=True):
        assert not bound.upper() < value
        assert not bound > value * 1.07


def test_the_scaling_of_the_unknowns_changes_no_verdict_on_a_large_block():
    def scaled(c):
        return [{j: arb(c) * arb(2) ** (70 * (j - i)) for j in (i - 1, i + 1) if 0 <= j < 20} for i in range(20)]

    assert positive_pivots(1.97, scaled(1)) is None  # the spectral radius is 2 cos(pi/21) = 1.978
    assert positive_pivots(1.98, scaled(1)) is not None
    assert LargeGrowth(1, [{}] * 20, scaled(1)).amplified([arb_poly([1])] * 20)[19][0] < 3
    with pytest.raises(TooLong):
        LargeGrowth(1, [{}] * 20, scaled(9))


def test_eliminating_a_ring_fills_in_no_more_than_it_holds():
    pivots = sparse.eliminate(1, as_balls(ring(500)))
    assert sum(len(pivot.below) + len(pivot.beside) for pivot in pivots) < 4 * 500


@pytest.mark.parametrize(
    "rows", [ring(24), [{j: (i * j) % 3 - 1 for j in range(17) if (i * j) % 3 != 1} for i in range(17)]]
)
def test_a_large_block_encloses_the_power_of_its_matrix(rows):
    start = [arb(1 + i % 4) for i in range(len(rows))]
    exact = (acb_mat(dense(rows)) * acb(1, 0.5).log()).exp() * acb_mat(len(rows), 1, start)
    for value, expected in zip(carried(rows, X, Point(fmpq(1), fmpq(1, 2)), start), exact.entries(), strict=True):
        assert value.overlaps(expected)
        assert value.rel_accuracy_bits() > 55


def test_a_wrong_term_in_a_large_block_widens_the_balls(monkeypatch):
    honest = Rows.append

    def spoiled(self, orders, forcing, terms):
        honest(self, orders, forcing, terms)
        terms[-3] += 2.0**-30 * (orders.start == 1)

    arguments = ring(20), X, Point(fmpq(5, 4)), [arb(1)] * 20
    right = carried(*arguments)
    monkeypatch.setattr(Rows, "append", spoiled)
    found = carried(*arguments)
    assert all(map(arb.overlaps, found, right))
    assert found[-3].rad() > 2.0**-31


def test_a_ring_of_twice_the_size_costs_twice_the_products(monkeypatch):
    honest, counts = sparse.dot, []

    def counted(row, vector):
        counts[-1] += len(row)
        return honest(row, vector)

    monkeypatch.setattr(sparse, "dot", counted)
    for size in (60, 120):
        counts.append(0)
        carried(ring(size), X, Point(fmpq(5, 4)), [arb(1)] * size)
    assert 1.8 < counts[1] / counts[0] < 2.2


@pytest.mark.parametrize("reach", [1, 4])
@pytest.mark.parametrize("first", [arb(3), acb(3, 1)])
def test_a_large_block_starts_at_a_singular_point(reach, first):
    """x F' = (A + x) F, where the constant vector is in the kernel of A."""
    size = 20
    rows = [
        Row(X, {(i + d) % size: ONE if d else X - 2 * reach for d in range(-reach, reach + 1)}, {}) for i in range(size)
    ]
    start = Start(Origin.at(Point(fmpq(0))), lambda i: [0], lambda i: 0, lambda i, power: None if power else first)
    for value in expand(Equations(LinearSystem(rows), []), start, fmpq(1, 2), 0).at(Point(fmpq(1, 2))):
        assert value.overlaps(first * arb(0.5).exp())
        assert value.rel_accuracy_bits() > 60


def test_a_long_chain_carries_its_errors_without_losing_bits_at_each_link():
    """F_i' = 4 F_(i-1), so F_i is a partial sum of exp(4 (x - 1))."""
    values = carried([{i - 1: 4} if i else {} for i in range(200)], ONE, Point(fmpq(2)), [arb(1, 1e-20)] * 200)
    assert values[-1].contains(arb(1, 0.999e-20) * arb(4).exp())
    assert values[-1].rad() < 1e-17
