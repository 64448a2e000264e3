"""The sunrise's equations as the expansions need them: for general n, and for Martin's MS-bar functions at n = 4.

A system is the four derivatives of [S, T1, T2, T3], each linear in those. L_j = ln x_j, and Q² = 1.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import sympy
from flint import fmpz_mpoly

from derivations.algebra import MASS, MASS_NAME, ONE, RING, SYMBOLS, ZERO, Combination, X, Y, Z, e, require, single
from derivations.equations import d_dmass, d_ds
from derivations.expansions_algebra import (
    INVERSE_POWER,
    LN,
    UNITY,
    at,
    d_dt,
    differentiated,
    from_expression,
    lowest_power,
    mapped,
    replaced,
    t,
)
from mpsunrise.graphs import integrals
from mpsunrise.graphs.integrals import Factor

Vector = tuple[Combination, ...]

LINES = (X, Y, Z)
UNKNOWNS = (*integrals.S(X, Y, Z), *integrals.T(X, Y, Z), *integrals.T(Y, X, Z), *integrals.T(Z, X, Y))
LOGS = sympy.symbols("L1:4")

# The massless sunrise and bubble at p² = 1, which lead the expansion at infinity.
HARD_SUNRISE, HARD_BUBBLE = ("C3",), ("C2",)


@cache
def _bold_minus_finite() -> Vector:
    """Martin's unrenormalised S and T_j less the MS-bar ones, through e^0 and in units of Gamma(1 + e)²."""
    eps, s, *x = SYMBOLS[:5]
    sunrise = s / (4 * eps) - sum(
        x_j * (1 / eps**2 + (3 - 2 * L) / eps + 1 + (L - 1) ** 2) / 2 for x_j, L in zip(x, LOGS, strict=False)
    )
    dotted = [(1 / eps**2 + (1 - 2 * L) / eps + L**2) / 2 for L in LOGS]
    return tuple(map(from_expression, [sunrise, *dotted]))


@cache
def _series_in_e() -> dict[Factor, Combination]:
    """The first three orders of every factor that depends on e, with Gamma(1 + e) taken out of each loop."""
    eps, zeta2 = SYMBOLS[0], sympy.Symbol("zeta2")

    def power(logarithm: sympy.Expr) -> sympy.Expr:
        return 1 - eps * logarithm + (eps * logarithm) ** 2 / 2

    # ln Gamma(1 + a e) = -a gamma e + a² zeta(2) e²/2 + ..., and Euler's constant cancels.
    known: dict[Factor, sympy.Expr] = {
        INVERSE_POWER: power(-sympy.Symbol(LN[0])),
        HARD_BUBBLE: (1 - zeta2 * eps**2) / (eps * (1 - 2 * eps)),
        HARD_SUNRISE: (1 - 2 * zeta2 * eps**2) / (2 * eps * (2 * eps - 1) * (2 - 3 * eps) * (1 - 3 * eps)),
        **{("tau", j): power(L) / (eps * (eps - 1)) for j, L in zip(LINES, LOGS, strict=True)},
    }
    series = {factor: from_expression(value) for factor, value in known.items()}
    series |= {name: single((name,)) + rest for name, rest in zip(UNKNOWNS, _bold_minus_finite(), strict=True)}
    (vacuum,) = integrals.I(X, Y, Z)
    return series | {vacuum: single((vacuum,)) + at(_bold_minus_finite()[0], s=ZERO)}


def finite_part(value: Combination, poles: Combination) -> Combination:
    """The limit e -> 0 of value - poles, where from now on S, T and I name the MS-bar functions."""
    total = poles.times(-ONE)
    for key, c in value.terms.items():
        term = replaced(Combination({key: c}, value.denominator), _series_in_e())
        require(lowest_power(term, "e") >= -2, "three orders in e of each factor give the finite part")
        total += term
    require(lowest_power(total, "e") >= 0, "the poles in n - 4 are Martin's")
    return at(total, e=ZERO)


def renormalised(bold: Sequence[Combination]) -> Vector:
    """The MS-bar functions from those for general n, both in t = 1/p²."""
    return tuple(finite_part(value, _inverted(rest)) for value, rest in zip(bold, _bold_minus_finite(), strict=True))


def d_dx(value: Combination, line: int) -> Combination:
    """The derivative by a squared mass of an expression in tadpoles and logarithms."""
    tadpole, logarithm = ("tau", line), (f"L{line}",)
    rules = {tadpole: single((tadpole,)).times(-e, MASS[line]), logarithm: UNITY.times(ONE, MASS[line])}
    return differentiated(value, MASS_NAME[line], rules)


@cache
def system_in_s(msbar: bool) -> Vector:
    if not msbar:
        return tuple(d_ds(single((name,))) for name in UNKNOWNS)
    pairs = zip(system_in_s(False), _bold_minus_finite(), strict=True)
    return tuple(finite_part(row, d_dt(rest)) for row, rest in pairs)


@cache
def system_in_mass(line: int) -> Vector:
    """d/dx_j of the MS-bar functions."""
    pairs = zip(UNKNOWNS, _bold_minus_finite(), strict=True)
    return tuple(finite_part(d_dmass(single((name,)), line), d_dx(rest, line)) for name, rest in pairs)


def vacuum_in_mass(line: int) -> Combination:
    """d/dx_j of the MS-bar vacuum graph."""
    rest = at(_bold_minus_finite()[0], s=ZERO)
    return finite_part(d_dmass(single(integrals.I(X, Y, Z)), line), d_dx(rest, line))


def near_threshold(value: Combination, total: fmpz_mpoly) -> Combination:
    """In t = total² - s, with x, y, z now standing for the masses."""
    return at(value, s=total**2 - t, **{MASS_NAME[j]: MASS[j] ** 2 for j in LINES})


def system_at_infinity(msbar: bool) -> Vector:
    """In t = 1/p²."""
    return tuple(_inverted(row).times(ONE, t**2) for row in system_in_s(msbar))


def _inverted(value: Combination) -> Combination:
    """With s = -1/t."""
    degree = max(c.degrees()[1] for c in (value.denominator, *value.terms.values()))
    return mapped(
        value, lambda c: RING.from_dict({(i, degree - k, *rest): a * (-1) ** k for (i, k, *rest), a in c.terms()})
    )


def right_side(system: Vector, functions: Vector) -> Vector:
    values = dict(zip(UNKNOWNS, functions, strict=True))
    return tuple(replaced(row, values) for row in system)


def residual(system: Vector, functions: Vector) -> Vector:
    """A F + b - dF/dt."""
    return tuple(row - d_dt(value) for row, value in zip(right_side(system, functions), functions, strict=True))
