"""The sunrise at large p² for general n, term by term from position space.

With rho = r²/4 and nu = 1 - e, a propagator is the sum of a hard and a soft series,

    Gamma(nu) rho^(-nu) sum_k (x rho)^k / (k! (e)_k)  +  x tau(x) sum_k (x rho)^k / (k! (2 - e)_k),

and rho^(-a) is the Fourier transform of (p²)^(a - n/2) Gamma(n/2 - a) / Gamma(a). So the terms with h hard lines carry
Gamma(nu)^h Gamma(n/2 - h nu) / Gamma(h nu), which is C3, C2, 1 and 0 for h = 3, 2, 1, 0.
"""

from __future__ import annotations

from itertools import combinations, product
from math import factorial, prod

from flint import fmpz_mpoly

from derivations.algebra import MASS, NOTHING, ONE, Combination, combination, e
from derivations.expansions_algebra import INVERSE_POWER, times_power
from derivations.expansions_equations import HARD_BUBBLE, HARD_SUNRISE, LINES, Vector, d_dx

# For h hard lines: the constant and (p²)^(h nu - n/2), as factors and as a whole power of t = 1/p².
REGIONS = {3: ((HARD_SUNRISE, INVERSE_POWER, INVERSE_POWER), -1), 2: ((HARD_BUBBLE, INVERSE_POWER), 0), 1: ((), 1)}


def at_infinity(order: int) -> Vector:
    """[S, T1, T2, T3] through t^order."""
    sunrise = sum((_region(hard, order) for h in REGIONS for hard in combinations(LINES, h)), NOTHING)
    return (sunrise, *(d_dx(sunrise, line).times(-ONE) for line in LINES))


def _region(hard: tuple[int, ...], order: int) -> Combination:
    factors, first = REGIONS[len(hard)]
    soft = [line for line in LINES if line not in hard]
    key = tuple(sorted([*factors, *(("tau", line) for line in soft)]))
    a = len(hard) * (1 - e)
    total = NOTHING
    for powers in product(range(order - first + 1), repeat=3):
        if (count := sum(powers)) <= order - first:
            above = (-1) ** count * _rising(2 - e - a, count) * _rising(1 - a, count)
            below = ONE
            for line, k in zip(LINES, powers, strict=True):
                above *= MASS[line] ** (k + (line in soft))
                below *= factorial(k) * _rising(2 - e if line in soft else e, k)
            total += times_power(combination([(key, above)], below), first + count)
    return total


def _rising(a: fmpz_mpoly, count: int) -> fmpz_mpoly:
    return prod((a + i for i in range(count)), start=ONE)
