"""Write the equations as Python that evaluates them exactly for integer squared masses."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import sympy
from flint import fmpz_mpoly

from derivations.algebra import MASS_NAME, NAMES, RING, SYMBOLS, ZERO, Combination, e, require, to_sympy
from mpsunrise.graphs.integrals import Integral

HEADER = '''"""{title}

Written by `python -m derivations`; never edit it. A function returns (K, j, terms), which says that
e^j K(s) d/ds integral = sum over (other, c) in terms of (c[0](s) + e c[1](s) + ...) other.
"""

# ruff: noqa: E501, I001, RUF100
# fmt: off
from flint import fmpz_poly

from mpsunrise.graphs.integrals import {imports}

Row = tuple[fmpz_poly, int, list[tuple[Integral, list[fmpz_poly]]]]
'''


@dataclass(frozen=True)
class Function:
    name: str
    docstring: str
    row: Combination


def by_powers(polynomial: fmpz_mpoly, variable: str) -> list[fmpz_mpoly]:
    """The coefficients of 1, variable, variable², ..."""
    place = NAMES.index(variable)
    parts = [ZERO] * (polynomial.degrees()[place] + 1)
    for powers, c in polynomial.to_dict().items():
        parts[powers[place]] += RING.from_dict({(*powers[:place], 0, *powers[place + 1 :]): c})
    return parts


def factored(polynomial: fmpz_mpoly) -> tuple[int, list[tuple[fmpz_mpoly, int]]]:
    """In an order that does not depend on FLINT's version."""
    content, factors = polynomial.factor()
    return int(content), sorted(factors, key=lambda pair: (len(pair[0]), str(pair[0])))


def call(integral: Integral) -> str:
    factors = [f"{kind}({', '.join(MASS_NAME[m] for m in masses)})" for kind, *masses in integral]
    return factors[0] if len(factors) == 1 else f"product({', '.join(factors)})"


class _Body:
    """Collects the irreducible factors of a row's polynomials, so that each is evaluated once."""

    def __init__(self) -> None:
        self.factors: dict[str, tuple[str, fmpz_mpoly]] = {}
        self.products: dict[str, str] = {}

    def _name(self, factor: fmpz_mpoly) -> str:
        if len(factor) == 1 and not factor.degrees()[1]:
            return str(factor)
        return self.factors.setdefault(str(factor), (f"f{len(self.factors)}", factor))[0]

    def text(self, polynomial: fmpz_mpoly) -> str:
        content, factors = factored(polynomial)
        in_masses = [self._name(f) for f, times in factors for _ in range(times) if not f.degrees()[1]]
        in_s = [self._name(f) for f, times in factors for _ in range(times) if f.degrees()[1]]
        scalar = " * ".join([str(content)] * (content != 1) + in_masses)
        if not in_s:
            return f"fmpz_poly([{scalar or 1}])"
        shape = in_s[0] if len(in_s) == 1 else self.products.setdefault(" * ".join(in_s), f"g{len(self.products)}")
        return f"{shape} * ({scalar})" if scalar else shape

    def lines(self) -> list[str]:
        parts = [by_powers(factor, "s") for _, factor in self.factors.values()]
        nested = [sympy.horner(to_sympy(c), *SYMBOLS[2:]) for part in parts for c in part]
        shared, values = sympy.cse(nested, symbols=sympy.numbered_symbols("c"))
        lines = [f"{name} = {value}" for name, value in shared]
        remaining = map(str, values)
        for (name, _), part in zip(self.factors.values(), parts, strict=True):
            listed = ", ".join(next(remaining) for _ in part)
            lines.append(f"{name} = fmpz_poly([{listed}])" if len(part) > 1 else f"{name} = {listed}")
        return lines + [f"{name} = {product}" for product, name in self.products.items()]


def _function(function: Function) -> str:
    row = function.row
    *lower, K = by_powers(row.denominator, "e")
    require(K * e ** len(lower) == row.denominator, f"the K of {function.name} does not depend on n")
    body = _Body()
    result = [f"return {body.text(K)}, {len(lower)}, ["]
    for key in sorted(row.terms):
        result.append(f"    ({call(key)}, [{', '.join(map(body.text, by_powers(row.terms[key], 'e')))}]),")
    masses = sorted({m for key in row.terms for factor in key for m in factor[1:] if m})
    lines = [f'"""{function.docstring}"""', *body.lines(), *result, "]"]
    signature = f"def {function.name}({', '.join(f'{MASS_NAME[m]}: int' for m in masses)}) -> Row:\n"
    return signature + "".join(f"    {line}\n" for line in lines)


def module(title: str, functions: Sequence[Function]) -> str:
    keys = [key for function in functions for key in function.row.terms]
    names = {"Integral"} | {factor[0] for key in keys for factor in key} | {"product" for key in keys if len(key) > 1}
    header = HEADER.format(title=title, imports=", ".join(sorted(names, key=str.lower)))
    return "\n\n".join([header, *map(_function, functions)])
