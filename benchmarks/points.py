"""The seeded points of the benchmarks."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from decimal import Decimal
from itertools import product

from mpsunrise.graphs.special_points import CUTS

from .hard_points import hard_point

Sample = tuple[list[str], str]

# In GeV. 0 stands for the photon, the gluon and the light fermions.
MASSES = {"t": "172.57", "h": "125.20", "Z": "91.1880", "W": "80.3692", "0": "0"}
VERTICES = {"hhh", "htt", "WWh", "ZZh", "WWZ", "0WW", "Ztt", "0tt", "0Wt", "00Z", "00W", "000"}  # each sorted


def threshold(masses2: Sequence[str]) -> float:
    """The highest one, so that the momenta range over all special points of a graph."""
    return max(sum(math.sqrt(float(masses2[line])) for line in cut) ** 2 for cut in CUTS[len(masses2)])


def samples(lines: int, count: int, seed: int) -> list[Sample]:
    """Squared masses from 1 to 100 in two decimals, new at each point, and s from -2 to 3 times the threshold."""
    generator = random.Random(seed)
    found = []
    for _ in range(count):
        masses2 = [f"{generator.uniform(1, 100):.2f}" for _ in range(lines)]
        found.append((masses2, f"{generator.uniform(-2, 3) * threshold(masses2):.2f}"))
    return found


def among_special_points(lines: int, count: int, seed: int) -> list[Sample]:
    """The same masses, with s from 0 to the threshold and a tenth: no series at zero or infinity is sure to reach."""
    generator = random.Random(seed)
    masses = [masses2 for masses2, _ in samples(lines, count, seed + 1)]
    return [(masses2, f"{generator.uniform(0, 1.1) * threshold(masses2):.2f}") for masses2 in masses]


def on_shell() -> dict[str, Sample]:
    """Every five-line self-energy of t, h, Z and W that the Standard Model's vertices allow, at s = m², once."""
    squares = {name: str(Decimal(mass) ** 2) for name, mass in MASSES.items()}
    found = {}
    for leg, (x, y, z, u, v) in product("thZW", product(MASSES, repeat=5)):
        is_allowed = all(
            "".join(sorted(three)) in VERTICES for three in (leg + x + z, leg + y + u, x + y + v, z + u + v)
        )
        if is_allowed and x + y + z + u == max(x + y + z + u, y + x + u + z, z + u + x + y, u + z + y + x):
            found[f"{leg}: {x}{y}{z}{u}{v}"] = [squares[line] for line in (x, y, z, u, v)], squares[leg]
    return found


def hard_samples(lines: int, count: int) -> dict[str, Sample]:
    """Those of the sweep's first points whose s is real, as TSIL needs it."""
    points = {f"seed {seed}": hard_point(lines, seed) for seed in range(count)}
    return {label: (list(map(str, point.masses2)), point.s) for label, point in points.items() if not point.im}


def vacuum_masses(decades: int, count: int, seed: int) -> list[list[str]]:
    """Six squared masses in four digits: 1, 10^decades, and four that are uniform in the logarithm between them."""
    generator = random.Random(seed + decades)
    powers = ([0, decades, *(generator.uniform(0, decades) for _ in range(4))] for _ in range(count))
    return [[f"{10**power:.4g}" for power in generator.sample(six, 6)] for six in powers]
