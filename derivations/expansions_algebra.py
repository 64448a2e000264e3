"""Generalised power series as `Combination`s: rational coefficients times monomials in transcendental factors.

Near a special point the ring's variable s stands for the local variable t, and the factors LN, POWER and
INVERSE_POWER for ln(t), t^(-e) and t^e. Near a threshold or pseudo-threshold its x, y, z stand for the masses
themselves, not their squares.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import reduce

import sympy
from flint import fmpz_mpoly

from derivations.algebra import (
    NAMES,
    NOTHING,
    ONE,
    RING,
    SYMBOLS,
    Combination,
    combination,
    e,
    from_sympy,
    s,
    single,
    to_sympy,
)
from derivations.equations import derivative
from mpsunrise.graphs.integrals import Factor, product

t = s
LN: Factor = ("ln_t",)
POWER: Factor = ("t_to_minus_e",)
INVERSE_POWER: Factor = ("t_to_e",)
UNITY = single(())


def from_expression(expression: sympy.Expr) -> Combination:
    """Any symbol that is not the ring's becomes a factor."""
    numerator, denominator = sympy.fraction(sympy.together(expression))
    others = sorted(numerator.free_symbols - set(SYMBOLS), key=str)
    pairs = []
    for powers, c in sympy.Poly(numerator, *others, sympy.Dummy()).terms():
        key = tuple((symbol.name,) for symbol, power in zip(others, powers, strict=False) for _ in range(power))
        pairs.append((key, from_sympy(c)))
    return combination(pairs, from_sympy(denominator))


def to_expression(value: Combination) -> sympy.Expr:
    monomials = {key: sympy.Mul(*(sympy.Symbol("".join(map(str, factor))) for factor in key)) for key in value.terms}
    return sympy.Add(*(to_sympy(c) * monomials[key] for key, c in value.terms.items())) / to_sympy(value.denominator)


def multiplied(a: Combination, b: Combination) -> Combination:
    pairs = ((product(k, l), c * d) for k, c in a.terms.items() for l, d in b.terms.items())
    return combination(pairs, a.denominator * b.denominator)


def replaced(value: Combination, factors: Mapping[Factor, Combination]) -> Combination:
    """With these factors put in, all at once."""
    kept = {key: c for key, c in value.terms.items() if factors.keys().isdisjoint(key)}
    total = combination(kept.items())
    for key, c in value.terms.items():
        if key not in kept:
            total += reduce(multiplied, (factors.get(factor, single((factor,))) for factor in key)).times(c)
    return total.times(ONE, value.denominator)


def mapped(value: Combination, change: Callable[[fmpz_mpoly], fmpz_mpoly]) -> Combination:
    return combination(((key, change(c)) for key, c in value.terms.items()), change(value.denominator))


def at(value: Combination, **variables: fmpz_mpoly) -> Combination:
    images = [variables.get(name, generator) for name, generator in zip(NAMES, RING.gens(), strict=True)]
    return mapped(value, lambda c: c.compose(*images))


def differentiated(value: Combination, variable: str, factors: Mapping[Factor, Combination]) -> Combination:
    """The derivative, given that of every factor that depends on the variable."""
    return derivative(value, variable, lambda factor: factors.get(factor, NOTHING))


def d_dt(value: Combination) -> Combination:
    powers = {factor: single((factor,)).times(a, t) for factor, a in ((POWER, -e), (INVERSE_POWER, e))}
    return differentiated(value, "s", {LN: UNITY.times(ONE, t), **powers})


def lowest_power(value: Combination, variable: str = "s") -> float:
    """The exponent of the leading term for a small variable, the factors aside; infinity for 0."""
    if not value:
        return float("inf")
    index = NAMES.index(variable)
    above = min(int(c.term_content().degrees()[index]) for c in value.terms.values())
    return above - int(value.denominator.term_content().degrees()[index])


def times_power(value: Combination, power: int) -> Combination:
    return value.times(t**power) if power >= 0 else value.times(ONE, t**-power)
