"""The graph with four denominators.

Written by `python -m derivations`; never edit it. A function returns (K, j, terms), which says that
e^j K(s) d/ds integral = sum over (other, c) in terms of (c[0](s) + e c[1](s) + ...) other.
"""

# ruff: noqa: E501, I001, RUF100
# fmt: off
from flint import fmpz_poly

from mpsunrise.graphs.integrals import dI, I, Integral, S, T, U, V

Row = tuple[fmpz_poly, int, list[tuple[Integral, list[fmpz_poly]]]]


def row_U(x: int, y: int, z: int, u: int) -> Row:
    """d/ds U(x, y, z, u)."""
    c0 = y**2
    c1 = 2*y
    c2 = -c1 + x
    c3 = x - y
    f0 = fmpz_poly([0, 1])
    f1 = fmpz_poly([c0 + c2*x, -c1 - 2*x, 1])
    f2 = fmpz_poly([c3, 1])
    f3 = fmpz_poly([c3, 3])
    f4 = fmpz_poly([-c0 - c2*x, x + y])
    f5 = fmpz_poly([-c3, 1])
    g0 = f0 * f1
    g1 = f2 * f5
    return g0, 0, [
        (I(y, z, u), [f2, f2 * (-1)]),
        (S(x, z, u), [f2 * (-2), f2 * (3)]),
        (T(x, z, u), [f3 * (-1 * x)]),
        (T(z, x, u), [f2 * (-1 * z)]),
        (T(u, x, z), [f2 * (-1 * u)]),
        (U(x, y, z, u), [f4, g1 * (-1)]),
    ]


def row_V(x: int, y: int, z: int, u: int) -> Row:
    """d/ds V(x, y, z, u)."""
    c0 = y**2
    c1 = 2*y
    c2 = -c1
    c3 = c2 + x
    c4 = c0 + c3*x
    c5 = 2*x
    c6 = x - y
    f0 = fmpz_poly([0, 1])
    f1 = fmpz_poly([c4, -c1 - c5, 1])
    f2 = fmpz_poly([c4, c2 + 6*x, 1])
    f3 = fmpz_poly([c4, 10*x - 6*y, 5])
    f4 = fmpz_poly([c0 + x*(-c2 - 3*x), c2 + c5, 1])
    f5 = fmpz_poly([-c0 - c3*x, x + y])
    f6 = fmpz_poly([c6, 1])
    f7 = fmpz_poly([-c6, 1])
    g0 = f0 * f1 * f1
    g1 = f0 * f4
    g2 = f5 * f1
    g3 = f6 * f7 * f1
    g4 = f6 * f1
    return g0, 0, [
        (I(y, z, u), [f2 * (-1), f2]),
        (S(x, z, u), [f2 * (2), f2 * (-3)]),
        (T(x, z, u), [f3 * (x)]),
        (T(z, x, u), [f2 * (z)]),
        (T(u, x, z), [f2 * (u)]),
        (U(x, y, z, u), [g1 * (-1), g1 * (2)]),
        (V(x, y, z, u), [g2, g3 * (-1)]),
        (dI(y, z, u), [g4, g4 * (-1)]),
    ]
