"""Write the docs page with the polynomials that the paper leaves out."""

from __future__ import annotations

import sympy

from derivations import paper
from derivations.equations import row

PAGE = """# The polynomials of the sunrise equations

The paper (Caffo, Czyż and Remiddi, *Numerical evaluation of master integrals from differential equations*) gives the
form of its equations but not P or Q. Here they are, as [derived](derivations.md) from integration-by-parts
identities. `python -m derivations` writes this page.

Notation: `p2` is the Euclidean p², `x1`, `x2`, `x3` are the squared masses, and `L1` is log(`x1`/μ²).

## Equations for general n

With T_j = T(n, m_j²), the paper's tadpole, and (l, j, k) a permutation of (1, 2, 3):

```text
  p2 dF0/dp2 = (n-3) F0 + x1 F1 + x2 F2 + x3 F3

D p2 dFl/dp2 = (n-4)/2 D Fl + (n-3)(3n-8)/2 P[l,0] F0
             + (n-3) (P[l,1] F1 + P[l,2] F2 + P[l,3] F3)
             + (n-2)^2 (Q[l,l] Tj Tk + Q[l,j] Tl Tk + Q[l,k] Tl Tj)
```

Their terms of order (n-4)^0 are the paper's two equations for the finite parts.

## D

```text
{D}
```

## P and Q

These are for l = 1. For l = 2 or 3, exchange 1 and l in the indices and in the masses.

```text
{PQ}
```

## Poles

`Fj[k]` is the coefficient of (n-4)^k in F_j / C(n)². The poles are the only solution of the equations that is linear
in `p2` for F0 and constant for the others.

```text
{poles}
```

## Differences from the printed paper

D, the poles and both equations for the finite parts hold as printed, with these two corrections to the text.

- Q[l,j] is not a polynomial in the masses for j ≠ l: it has the denominator m_l². The equation multiplies it by m_l²,
  so its right side has no such pole.
- log(m²) in the equation for F_l means log(m²/μ²), as it does in the poles.
"""


def _by_powers(name: str, polynomial: sympy.Expr) -> str:
    """One line for each power of p2."""
    lines = []
    for (power,), c in sympy.Poly(polynomial, paper.p2).terms():
        monomial = str(paper.p2**power)
        lines.append(f"({c})" if not power else monomial if c == 1 else f"{monomial}*({c})")
    return f"{name} =\n    " + "\n  + ".join(lines).replace("**", "^")


def polynomials_page() -> str:
    system = paper.equations(row)
    found, F = paper.polynomials(system), paper.poles(system)
    blocks = [_by_powers(f"P[1,{j}]", found.P[1, j]) for j in range(4)] + [_by_powers("Q[1,1]", found.Q[1, 1])]
    blocks += [_by_powers(f"4 x1 Q[1,{j}]", sympy.cancel(4 * paper.x[1] * found.Q[1, j])) for j in (2, 3)]
    poles = [f"F{j}[{k}] = {F[k][j]}" for j in range(4) for k in (-2, -1)]
    return PAGE.format(D=_by_powers("D", found.D), PQ="\n\n".join(blocks), poles="\n".join(poles))
