"""The graph with four denominators.

Written by `python -m derivations`; never edit it. A function returns (K, j, terms), which says that
e^j K(s) d/ds integral = sum over (other, c) in terms of (c[0](s) + e c[1](s) + ...) other.
"""

# ruff: noqa: E501, I001, RUF100
# fmt: off
from flint import fmpz_poly

from mpsunrise.graphs.integrals import B, dI, I, Integral, product, S, T, tau, U, V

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


def reduced_V(x: int, y: int, z: int, u: int) -> Row:
    """V(x, y, z, u) itself, with no d/ds."""
    c0 = -y
    c1 = 2*u
    c2 = 2*z
    c3 = c1 + c2
    c4 = u**2
    c5 = -z
    c6 = c1 + c5
    c7 = c4 - c6*z
    c8 = y**2
    c9 = 2*y
    c10 = c5 + u + y
    c11 = -u + y + z
    c12 = -c4 + c6*z
    c13 = 3*y
    c14 = 4*z
    c15 = -c2
    c16 = 4*u
    c17 = -c13 + c16
    c18 = u + z
    c19 = c12 + c8
    c20 = c19*y
    c21 = -c18*y + c7
    c22 = 2*c4
    c23 = c15 + c16
    c24 = c8*(c14 + c16 - 4*y)
    f0 = c7 + y*(-c0 - c3)
    f1 = fmpz_poly([c8 + x*(-c9 + x), -c9 - 2*x, 1])
    f2 = c10
    f3 = c11
    f4 = fmpz_poly([-x - y, 1])
    f5 = fmpz_poly([-x, 1])
    f6 = fmpz_poly([x*(c10*x + c12 + y*(-c13 + c14)) + y*(c12 + y*(3*u + z)), c7 + x*(-c1 - c15 - c9) + y*(-c16 - y), c10])
    f7 = fmpz_poly([x*(c11*x + c12 + c17*y) + y*(c12 + y*(u + 3*z)), c7 + x*(c1 - c2 - c9) + y*(-c14 - y), c11])
    f8 = fmpz_poly([x*(c20 + c21*x) + y**3*(c0 + c18), c20 + x*(-c22 + c23*z + c3*y), c21])
    f9 = fmpz_poly([c8*(c7 + y*(-c14 - c17)) + x*(c19*x + c24), c24 + x*(c22 - c23*z - 2*c8), c19])
    return f1 * (y * f0), 0, [
        (product(B(x, y), tau(z)), [f1 * (-1 * z * f2), f1 * (z * f2)]),
        (product(B(x, y), tau(u)), [f1 * (-1 * u * f3), f1 * (u * f3)]),
        (I(y, z, u), [f4 * (f0), f4 * (-1 * f0)]),
        (S(x, z, u), [f4 * (-2 * f0), f4 * (3 * f0)]),
        (T(x, z, u), [f5 * (-2 * x * f0)]),
        (T(z, x, u), [f6 * (-1 * z)]),
        (T(u, x, z), [f7 * (-1 * u)]),
        (U(x, y, z, u), [f8, f9]),
    ]
