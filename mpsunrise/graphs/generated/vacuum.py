"""The two-loop vacuum graph.

Written by `python -m derivations`; never edit it. A function returns (K, j, terms), which says that
e^j K(s) d/ds integral = sum over (other, c) in terms of (c[0](s) + e c[1](s) + ...) other.
"""

# ruff: noqa: E501, I001, RUF100
# fmt: off
from flint import fmpz_poly

from mpsunrise.graphs.integrals import I, Integral, product, tau

Row = tuple[fmpz_poly, int, list[tuple[Integral, list[fmpz_poly]]]]


def row_I(x: int, y: int, z: int) -> Row:
    """d/ds I(x s, y s, z); in the terms too, x and y stand for x s and y s."""
    c0 = x*z
    c1 = 2*y
    c2 = x*(-c1 + x) + y**2
    c3 = x - y
    f0 = fmpz_poly([z**2, -2*c0 - c1*z, c2])
    f1 = fmpz_poly([-c0 - y*z, c2])
    f2 = fmpz_poly([0, 1])
    f3 = fmpz_poly([-z, c3])
    f4 = fmpz_poly([z, c3])
    return f0, 0, [
        (I(x, y, z), [f1, f1 * (-2)]),
        (product(tau(x), tau(y)), [f2 * (2 * x * y * z), f2 * (-2 * x * y * z)]),
        (product(tau(x), tau(z)), [f3 * (x * z), f3 * (-1 * x * z)]),
        (product(tau(y), tau(z)), [f4 * (-1 * y * z), f4 * (y * z)]),
    ]
