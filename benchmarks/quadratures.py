"""Martin's B, Tbar, U and M (hep-ph/0307101) by quadrature in mpmath: no differential equation, nothing of the package.

The arguments are numbers of the context `mp`, in units of Q², and s is real, not zero, and means s + i0.
The results are estimates, not bounds.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import pairwise
from typing import Any

import mpmath

Number = Any  # mpf or mpc

mp = mpmath.MPContext()
mp.dps = 90  # nodes come within 1e-40 of a singular point, and reach out to where 30 digits cancel


def bubble(x: Number, y: Number, s: Number) -> Number:
    """B(x, y) = -∫ ln D dt, with D = t x + (1 - t) y - t (1 - t) s - i0."""
    return -mp.fdot(_feynman_logarithms(x, y, s))


def bubble_eps(x: Number, y: Number, s: Number) -> Number:
    """The coefficient of eps in the bold B, which is exp(gamma eps) Γ(eps) ∫ D^-eps dt."""
    return (mp.zeta(2) + mp.fsum(weight * log**2 for weight, log in _feynman_logarithms(x, y, s))) / 2


def t_bar(x: Number, y: Number, z: Number, s: Number) -> Number:
    """Tbar(x, y, z) for x > 0. The lines y and z make one of squared mass sigma, which closes a bubble with x.

    What diverges is subtracted at y = z = s = 0, where T = (ln x - 1)²/2 + zeta(2).
    """
    total = (mp.log(x) - 1) ** 2 / 2 + mp.zeta(2)
    for w, sigma, rho, weight in _cut(y, z):
        first, second = _roots(x, sigma, s)
        dotted = (first * mp.log(1 - 1 / first) - second * mp.log(1 - 1 / second)) / (s * (first - second))  # -dB/dx
        total += weight * (rho * dotted - (w * mp.log(w / x) / (w - x) - 1) / (w - x))
    return total + mp.log(x) * bubble(y, z, s)


def four_lines(x: Number, y: Number, z: Number, u: Number, s: Number) -> Number:
    """U(x, y, z, u) for y > 0, from the dispersion relation of B(z, u) subtracted at y.

    The integrand tends to (1 - ln sigma) / sigma whatever the masses and s, so removing that leaves one constant.
    It is fixed by U(0, 1, 0, 0) = 5/2 + zeta(2) at s = 0.
    """
    total = bubble(z, u, y) * bubble(x, y, s) + mp.mpf(1) / 2 - mp.zeta(2)
    for w, sigma, rho, weight in _cut(z, u):
        closed = 2 - mp.log(sigma) - sum((1 - t) * mp.log(1 - 1 / t) for t in _roots(x, sigma, s) if t != 1)
        total -= weight * (rho * closed / (sigma - y) - (1 - mp.log(1 + w)) / (1 + w))
    return total


def bold_four_lines(x: Number, y: Number, z: Number, u: Number, s: Number) -> Number:
    """The finite part of the bold U, which holds the counterterm's bold B(x, y) / eps."""
    return four_lines(x, y, z, u, s) + bubble_eps(x, y, s)


def kite(x: Number, y: Number, z: Number, u: Number, v: Number, s: Number, density: int = 12) -> Number:
    """M(x, y, z, u, v) for s > 0, as an integral over the loop energies k and q in the rest frame of p.

    At fixed energies a line is a propagator in three dimensions, exp(-E r) / (4 pi r) with E² = m² - energy² - i0.
    Partial fractions turn the lines x, z into one such difference and y, u into another, and the integral over r is
    a logarithm. The result is analytic wherever no E vanishes, so the plane is cut along those lines.
    `density` is the number of nodes in a unit of the tanh-sinh variable; 6 gives 7 to 12 digits, and 12 about 15.
    """
    p, mv = mp.sqrt(s), mp.sqrt(v)
    k_edges, q_edges = (
        [centre + sign * mp.sqrt(mass2) for centre, mass2 in ((0, first), (p, second)) for sign in (-1, 1)]
        for first, second in ((x, z), (y, u))
    )
    k_edges += [edge + shift for edge in q_edges for shift in (-mv, mv)]  # where the edges in q meet

    @cache
    def q_lines(q: Number) -> tuple[Number, Number]:
        return _decay(y, q), _decay(u, q - p)

    total = mp.zero
    for k, k_weight in _real_line(k_edges, p, density):
        ex, ez, inner = _decay(x, k), _decay(z, k - p), mp.zero
        for q, q_weight in _real_line([*q_edges, k - mv, k + mv], p + abs(k), density):
            (ey, eu), ev = q_lines(q), _decay(v, k - q)
            gap, product = (ex - ez) * (ey - eu), (ex + eu + ev) * (ez + ey + ev)
            ratio = gap / product
            # The poles of the partial fractions cancel; each E lies in one quadrant, so the principal branch is right.
            quotient = -mp.log(1 - ratio) / gap if mp.mag(ratio) > -mp.prec // 2 else 1 / product
            inner += q_weight * quotient / (ey + eu)
        total += k_weight * inner / (ex + ez)
    return -4 * total


def _decay(mass2: Number, energy: Number) -> Number:
    return mp.sqrt(mass2 - energy * energy).conjugate()


def _roots(x: Number, y: Number, s: Number) -> tuple[Number, Number]:
    """The zeros of D in t, without cancellation."""
    b = y + s - x
    root = mp.sqrt(b * b - 4 * s * y)
    larger = max(b + root, b - root, key=abs)
    return larger / (2 * s), 2 * y / larger if larger else larger


def _feynman_logarithms(x: Number, y: Number, s: Number) -> Iterator[tuple[Number, Number]]:
    """Weights and values of ln D, with the interval cut at the zeros of D."""
    edges = _distinct([mp.zero, mp.one, *(t.real for t in _roots(x, y, s) if 0 < t.real < 1)])
    for t, weight in _between(edges, 32, 25):
        yield weight, mp.log(t * x + (1 - t) * y - t * (1 - t) * s).conjugate()


def _cut(y: Number, z: Number) -> Iterator[tuple[Number, Number, Number, Number]]:
    """w, sigma = threshold + w, rho = Im B(y, z; sigma) / pi, and the weight of the trapezoidal rule in ln|w|.

    w runs down the imaginary axis, where no s + i0 puts a singularity: the error of a step h is about exp(-pi²/h).
    """
    threshold, width, step = (mp.sqrt(y) + mp.sqrt(z)) ** 2, 4 * mp.sqrt(y * z), mp.mpf(1) / 5
    for index in range(-450, 350):
        w = mp.mpc(0, -mp.exp(index * step))
        yield w, threshold + w, mp.sqrt(w) * mp.sqrt(w + width) / (threshold + w), w * step


def _distinct(edges: Iterable[Number]) -> list[Number]:
    """In order, and without those that differ only by rounding."""
    ordered = sorted(edges)
    return ordered[:1] + [b for a, b in pairwise(ordered) if b - a > mp.sqrt(mp.eps) * (1 + abs(b))]


@cache
def _tanh_sinh(density: int, depth: int) -> list[tuple[Number, Number]]:
    """Nodes and weights on (0, 1) that come within about 10^-depth of its ends."""
    last = int(density * mp.asinh(depth * mp.ln10 / mp.pi))
    rule = []
    for index in range(-last, last + 1):
        t = mp.mpf(index) / density
        node = 1 / (1 + mp.exp(-mp.pi * mp.sinh(t)))
        rule.append((node, node * (1 - node) * mp.pi * mp.cosh(t) / density))
    return rule


def _between(edges: list[Number], density: int, depth: int) -> Iterator[tuple[Number, Number]]:
    for a, b in pairwise(edges):
        for node, weight in _tanh_sinh(density, depth):
            yield a + (b - a) * node, (b - a) * weight


def _real_line(edges: list[Number], scale: Number, density: int) -> Iterator[tuple[Number, Number]]:
    """A rule for all real numbers that allows an inverse square root at each edge, and a tail of 1/k³."""
    edges, depth = _distinct(edges), min(4 * density, 32)
    yield from _between(edges, density, depth)
    for node, weight in _tanh_sinh(density, depth):
        if (distance := node / (1 - node)) < 10 ** (depth // 3):
            for point in (edges[0] - scale * distance, edges[-1] + scale * distance):
                yield point, scale * weight / (1 - node) ** 2
