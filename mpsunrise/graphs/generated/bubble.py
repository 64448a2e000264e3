"""The one-loop bubble.

Written by `python -m derivations`; never edit it. A function returns (K, j, terms), which says that
e^j K(s) d/ds integral = sum over (other, c) in terms of (c[0](s) + e c[1](s) + ...) other.
"""

# ruff: noqa: E501, I001, RUF100
# fmt: off
from flint import fmpz_poly

from mpsunrise.graphs.integrals import B, dB, Integral, tau

Row = tuple[fmpz_poly, int, list[tuple[Integral, list[fmpz_poly]]]]


def row_B(x: int, y: int) -> Row:
    """d/ds B(x, y)."""
    c0 = y**2
    c1 = 2*y
    c2 = -c1 + x
    c3 = x - y
    f0 = fmpz_poly([0, 1])
    f1 = fmpz_poly([c0 + c2*x, -c1 - 2*x, 1])
    f2 = fmpz_poly([-c0 - c2*x, x + y])
    f3 = fmpz_poly([c3, 1])
    f4 = fmpz_poly([-c3, 1])
    g0 = f0 * f1
    g1 = f3 * f4
    return g0, 0, [
        (B(x, y), [f2, g1 * (-1)]),
        (tau(x), [f4 * (x), f4 * (-1 * x)]),
        (tau(y), [f3 * (y), f3 * (-1 * y)]),
    ]


def row_dB(x: int, y: int) -> Row:
    """d/ds dB(x, y)."""
    c0 = y**2
    c1 = 2*y
    c2 = -c1
    c3 = c2 + x
    c4 = c0 + c3*x
    c5 = 2*x
    c6 = -c1 - c5
    c7 = c2 + c5
    c8 = -c0 - c3*x
    c9 = x - y
    c10 = 4*c0
    c11 = 5*y
    f0 = fmpz_poly([0, 1])
    f1 = fmpz_poly([c4, c6, 1])
    f2 = fmpz_poly([c0 + x*(-c2 - 3*x), c7, 1])
    f3 = fmpz_poly([c8, x + y])
    f4 = fmpz_poly([c9, 1])
    f5 = fmpz_poly([-c9, 1])
    f6 = fmpz_poly([c8, c6, 3])
    f7 = fmpz_poly([c4*x, c0 + x*(-x + 4*y), -c1 - x, 1])
    f8 = fmpz_poly([x*(c10 + x*(-c11 + c5)) - y**3, c10 - c7*x, -c11 - c5, 2])
    g0 = f0 * f1 * f1
    g1 = f0 * f2
    g2 = f3 * f1
    g3 = f4 * f5 * f1
    g4 = f4 * f1
    return g0, 0, [
        (B(x, y), [g1 * (-1), g1 * (2)]),
        (dB(x, y), [g2, g3 * (-1)]),
        (tau(x), [f6 * (-1 * x), f6 * (x)]),
        (tau(y), [f7 * (-1), f8, g4 * (-1)]),
    ]


def reduced_dB(x: int, y: int) -> Row:
    """dB(x, y) itself, with no d/ds."""
    c0 = 2*y
    f0 = fmpz_poly([x*(-c0 + x) + y**2, -c0 - 2*x, 1])
    f1 = fmpz_poly([x - y, 1])
    f2 = fmpz_poly([-x - y, 1])
    return f0, 0, [
        (B(x, y), [f1, f1 * (-2)]),
        (tau(x), [fmpz_poly([2 * x]), fmpz_poly([-2 * x])]),
        (tau(y), [f2, f2 * (-1)]),
    ]
