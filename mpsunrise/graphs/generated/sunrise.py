"""The sunrise.

Written by `python -m derivations`; never edit it. A function returns (K, j, terms), which says that
e^j K(s) d/ds integral = sum over (other, c) in terms of (c[0](s) + e c[1](s) + ...) other.
"""

# ruff: noqa: E501, I001, RUF100
# fmt: off
from flint import fmpz_poly

from mpsunrise.graphs.integrals import Integral, product, S, T, tau

Row = tuple[fmpz_poly, int, list[tuple[Integral, list[fmpz_poly]]]]


def row_S(x: int, y: int, z: int) -> Row:
    """d/ds S(x, y, z)."""
    f0 = fmpz_poly([0, 1])
    return f0, 0, [
        (S(x, y, z), [fmpz_poly([1]), fmpz_poly([-2])]),
        (T(x, y, z), [fmpz_poly([x])]),
        (T(y, x, z), [fmpz_poly([y])]),
        (T(z, x, y), [fmpz_poly([z])]),
    ]


def row_T(x: int, y: int, z: int) -> Row:
    """d/ds T(x, y, z)."""
    c0 = z**4
    c1 = z**3
    c2 = 4*c1
    c3 = -c2
    c4 = z**2
    c5 = 6*c4
    c6 = 4*z
    c7 = -c6
    c8 = c7 + y
    c9 = -x
    c10 = 4*y
    c11 = c10 + c6
    c12 = 6*y
    c13 = c5 + y*(c12 + c6)
    c14 = 4*c4
    c15 = c3 + y*(c14 + y*(-c10 - c7))
    c16 = c10 - 40*z
    c17 = 4*x
    c18 = 6*x
    c19 = -c4
    c20 = 3*y
    c21 = 3*z
    c22 = c20 + c21
    c23 = 3*c4
    c24 = -c23
    c25 = 2*z
    c26 = c24 + y*(-c20 - c25)
    c27 = c1 + x*(c26 + x*(c22 + c9)) + y*(c19 + y*(y - z))
    c28 = -10*z
    c29 = 3*x
    c30 = -c29
    c31 = 2*y
    c32 = c25 + c31
    c33 = y + z
    c34 = 5*y
    c35 = 5*z
    c36 = 6*z
    c37 = 2*x
    c38 = 7*y
    c39 = -c5
    c40 = -c0 + y*(c2 + y*(c39 - c8*y))
    c41 = -c21
    c42 = -c14 - c16*y
    c43 = -c36
    c44 = -c25
    c45 = 5*x
    c46 = 7*x
    c47 = c41 + y
    c48 = c20 + z
    c49 = c19 + y*(c20 + c44)
    c50 = c21 + y
    c51 = c23 + y*(-c25 - y)
    f0 = fmpz_poly([0, 1])
    f1 = fmpz_poly([c0 + x*(c15 + x*(c13 + x*(-c11 - c9))) + y*(c3 + y*(c5 + c8*y)), c15 + x*(c14 + c16*y + x*(c11 - c17)), c13 + x*(c11 + c18), -c11 - c17, 1])
    f2 = fmpz_poly([c27, c19 + x*(-c30 - c32) + y*(-c28 - y), -c29 - c33, 1])
    f3 = fmpz_poly([c40 + x*(5*c1 + x*(-9*c4 + x*(-c37 + c38 + 7*z) + y*(-c36 - 9*y)) + y*(-5*c4 + y*(c34 - c35))), 3*c1 + x*(c42 + x*(c18 - c34 - c35)) + y*(c24 + y*(c20 + c41)), c26 + x*(-c18 - c22), c33 + c37])
    f4 = fmpz_poly([c40 + x*(6*c1 + x*(-12*c4 + x*(c30 + 10*y + 10*z) + y*(-12*y - 8*z)) + y*(c39 + y*(c12 + c43))), 2*c1 + x*(c42 + x*(-c12 - c36 + 8*x)) + y*(-2*c4 + y*(c31 + c44)), x*(-c18 - c32), -c32, 1])
    f5 = fmpz_poly([c27, -7*c4 + x*(-c12 + c25 + c45) + y*(y + 14*z), -c34 - c41 - c46, 3])
    f6 = fmpz_poly([c27, c4 + x*(c31 + c43 + c45) + y*(-c38 + 14*z), c20 - c35 - c46, 3])
    f7 = fmpz_poly([c1 + x*(c49 + x*(-c48 - c9)) + y*(c24 - c47*y), c49 + x*(-c28 - c31 - x), -c48 - x, 1])
    f8 = fmpz_poly([-c1 + x*(c51 + x*(-c50 - c9)) + y*(c23 + c47*y), c51 + x*(-c25 - x + 10*y), -c50 - x, 1])
    f9 = fmpz_poly([c19 + x*(c32 + c9) + y*(-c44 - y), -c32 - c37, 3])
    g0 = f0 * f1
    return g0, 0, [
        (S(x, y, z), [f2 * (2), f2 * (-7), f2 * (6)]),
        (T(x, y, z), [f3, f4 * (-1)]),
        (T(y, x, z), [f5 * (y), f5 * (-2 * y)]),
        (T(z, x, y), [f6 * (z), f6 * (-2 * z)]),
        (product(tau(x), tau(y)), [f7 * (-1 * y), f7 * (2 * y), f7 * (-1 * y)]),
        (product(tau(x), tau(z)), [f8 * (-1 * z), f8 * (2 * z), f8 * (-1 * z)]),
        (product(tau(y), tau(z)), [f9 * (-2 * y * z), f9 * (4 * y * z), f9 * (-2 * y * z)]),
    ]
