"""The renormalised I, E, F, Fbar, G and H (arXiv:1610.07720) as one integral over a Euclidean squared momentum P.

All but H are products of bubbles in closed form, in mpmath alone. H closes the kite, which the caller supplies.
The squared masses are in units of Q², with real parts that are not negative. The results are estimates, not bounds,
with about 20 digits of the largest mass's power.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import product
from typing import Any

import mpmath

Number = Any  # mpf or mpc
Tail = dict[tuple[int, int], Number]  # the coefficients of P^(-n - k eps), by (n, k)

mp = mpmath.MPContext()
mp.dps = 130  # F is a difference quotient in a mass that may be TINY, of a finite part beside 1/eps³

TINY = mp.mpf(10) ** -30  # of the largest mass: stands for a zero one, and ends the integrals below
SPLIT, TERMS = 4000, 11  # beyond so many times the largest mass, so many terms of the expansion in 1/P serve
EPS_RADIUS, EPS_NODES = mp.mpf(10) ** -6, 8


def sunset(x: Number, y: Number, z: Number) -> Number:
    """I(x, y, z): the bubble of y and z, closed by x."""
    x, y, z = _massive(x, y, z)
    return _closed([(y, z)], x, _split(x, y, z), lambda eps: (_tadpole(y, eps) + _tadpole(z, eps)) / eps)


def basketball(u: Number, v: Number, y: Number, z: Number) -> Number:
    """E(u, v, y, z)."""
    return _basketball(_massive(u, v, y, z), _split(u, v, y, z))


def dotted(u: Number, v: Number, y: Number, z: Number) -> Number:
    """F(u, v, y, z) = -dE/du, for u that is not zero."""
    (u, *others), split = _massive(u, v, y, z), _split(u, v, y, z)
    step = u * mp.sqrt(TINY)
    return (_basketball([u - step, *others], split) - _basketball([u + step, *others], split)) / (2 * step)


def barred(u: Number, v: Number, y: Number, z: Number) -> Number:
    """Fbar(u, v, y, z) = F + ln u I(v, y, z)."""
    u, v, y, z = _massive(u, v, y, z)
    return dotted(u, v, y, z) + mp.log(u) * sunset(v, y, z)


def five_lines(w: Number, u: Number, z: Number, v: Number, y: Number) -> Number:
    """G(w, u, z, v, y). The poles of the two bubbles make the counterterms with I and A(w)."""
    w, u, z, v, y = _massive(w, u, z, v, y)

    def counterterm(eps: Number) -> Number:
        return mp.fsum(_tadpole(x, eps) for x in (u, z, v, y)) * (eps - 1) / (2 * eps**2)

    return _closed([(u, z), (v, y)], w, _split(w, u, z, v, y), counterterm)


def tetrahedron(masses: Sequence[Number], kite: Callable[[list[Number]], Iterable[Number]]) -> Number:
    """H(u, v, w, x, y, z). `kite` gives the M of `kite_lines` at each s of a list.

    M tends to 6 zeta(3) / P, so the difference from H(0, 0, 0, 0, 0, 1) = pi⁴/30 + 6 zeta(3) converges. The
    trapezoidal rule in ln P with the step h is off by about exp(-2 pi²/h), as the cuts lie on the negative axis.
    """
    sizes, step, depth = [1, *(abs(x) for x in masses if x)], mp.mpf(2) / 5, 50
    first, last = int((mp.log(min(sizes)) - depth) / step), int((mp.log(max(sizes)) + depth) / step)
    nodes = [mp.exp(index * step) for index in range(first, last)]
    pairs = zip(nodes, kite([-P for P in nodes]), strict=True)
    total = mp.fsum(P * (P * M / (P + masses[5]) - 6 * mp.zeta(3) / (P + 1)) for P, M in pairs)
    return step * total + mp.pi**4 / 30 + 6 * mp.zeta(3)


def kite_lines(masses: Sequence[Number]) -> list[Number]:
    """The arguments of the M that is left when the line z of H is cut. The line v shares no vertex with z."""
    u, v, w, x, y, _ = masses
    return [u, x, w, y, v]


def _basketball(masses: Sequence[Number], split: Number) -> Number:
    """The poles of the two bubbles make two of the six counterterms with a product of tadpoles."""

    def counterterm(eps: Number) -> Number:
        A, total = [_tadpole(x, eps) for x in masses], mp.fsum(masses)
        poles = [(total - x) * (1 - eps) / (2 * eps**2) + x / (4 * eps) for x in masses]
        return (A[0] + A[1]) * (A[2] + A[3]) / eps + mp.fdot(A, poles)

    return _closed([masses[:2], masses[2:]], None, split, counterterm)


def _closed(
    bubbles: Sequence[Sequence[Number]], line: Number | None, split: Number, counterterm: Callable[[Number], Number]
) -> Number:
    """The finite part of the loop through these bubbles less their poles and through `line`, less the counterterm.

    Up to P = `split` it converges in four dimensions. Beyond, each power of P is integrated in 4 - 2 eps, and the
    finite part is the mean over a small circle in eps.
    """
    total = mp.zero
    for node, weight in _nodes():
        P = split * node
        factors = [_bubble(x, y, P) for x, y in bubbles]
        total += weight * P**2 * mp.fprod(factors) / (1 if line is None else P + line)
    for index in range(EPS_NODES):
        eps = EPS_RADIUS * mp.expjpi(mp.mpf(2 * index) / EPS_NODES)
        tail: Tail = {(0, 0): 1} if line is None else {(n + 1, 0): (-line) ** n for n in range(TERMS)}
        for x, y in bubbles:
            tail = _times(tail, _bubble_tail(x, y, eps))
        powers = {key: 2 - key[0] - (key[1] + 1) * eps for key in tail}
        beyond = -mp.fsum(tail[key] * split**power / power for key, power in powers.items())
        total += (beyond * mp.exp(mp.euler * eps) / mp.gamma(2 - eps) - counterterm(eps)) / EPS_NODES
    return total


def _bubble(x: Number, y: Number, P: Number) -> Number:
    """-∫ ln(t x + (1 - t) y + t (1 - t) P) dt, by parts."""
    b = P + x - y
    root = mp.sqrt(b * b + 4 * P * y)
    larger = max(b + root, b - root, key=abs)
    return 2 - mp.log(x) + mp.fsum(t * mp.log(1 - 1 / t) for t in (larger / (2 * P), -2 * y / larger))


def _bubble_tail(x: Number, y: Number, eps: Number) -> Tail:
    """The bold bubble less 1/eps at large P: both lines are hard, or one of them is soft."""
    tail: Tail = {(n, k): mp.zero for n in range(TERMS) for k in (0, 1)}
    tail[0, 0] -= 1 / eps
    A_x, A_y = _tadpole(x, eps), _tadpole(y, eps)
    for (i, j), (hard, soft) in _expansion(eps).items():
        tail[i + j, 1] += hard * x**i * y**j
        if i + j + 1 < TERMS:
            tail[i + j + 1, 0] += soft * (A_x * x**i * y**j + A_y * y**i * x**j)
    return tail


@cache
def _expansion(eps: Number) -> dict[tuple[int, int], tuple[Number, Number]]:
    """The factors of x^i y^j: a massless bubble with powers 1 + i and 1 + j, and the mean over a soft x's direction."""
    half, found = 2 - eps, {}
    for i, j in product(range(TERMS), repeat=2):
        if i + j < TERMS:
            hard = mp.gammaprod([half - 1 - i, half - 1 - j, i + j + eps], [1 + i, 1 + j, 2 * half - 2 - i - j])
            soft = mp.binomial(i + j, i) * mp.rf(j + eps, i) / mp.rf(half, i)
            found[i, j] = (-1) ** (i + j) * hard * mp.exp(mp.euler * eps), (-1) ** (i + j) * soft
    return found


def _times(first: Tail, second: Tail) -> Tail:
    found: Tail = {}
    for ((n, k), a), ((m, l), b) in product(first.items(), second.items()):
        if n + m < TERMS:
            found[n + m, k + l] = found.get((n + m, k + l), 0) + a * b
    return found


def _tadpole(x: Number, eps: Number) -> Number:
    return _tadpole_factor(eps) * x ** (1 - eps)


@cache
def _tadpole_factor(eps: Number) -> Number:
    return mp.exp(mp.euler * eps) * mp.gamma(eps - 1)


@cache
def _nodes() -> list[tuple[Number, Number]]:
    """P / split, and the weights in ln P of Gauss's rule on panels of length 4."""
    rule = list(zip(*mp.gauss_quadrature(24, "legendre"), strict=True))
    panels = range(int(mp.log(SPLIT / TINY) / 4))
    return [(mp.exp(2 * node - 2 - 4 * panel), 2 * weight) for panel in panels for node, weight in rule]


def _split(*masses: Number) -> Number:
    return SPLIT * max(map(abs, masses))


def _massive(*masses: Number) -> list[Number]:
    return [mp.convert(x) or TINY * max(map(abs, masses)) for x in masses]
