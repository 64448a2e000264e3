"""The figures of docs/speed.md.

python -m benchmarks.speed --tsil PATH/libtsil.so --plot docs/images/speed.png
"""

from __future__ import annotations

import resource
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import median, quantiles
from typing import Any

import click

import mpsunrise

from . import odefun
from .points import Sample, samples, threshold
from .tsil import Tsil

SEED = 2002
PARTS = ("points", "scan", "kite", "ratios", "odefun", "long", "startup")
Curves = dict[str, dict[int, float]]


def timed(work: Callable[[], object]) -> float:
    begin = time.process_time()
    work()
    return time.process_time() - begin


def one_point(sample: Sample, digits: int, convention: str = "tsil") -> float:
    """With every value turned into an mpmath number, as a caller would."""
    arguments: dict[str, Any] = {"masses2": sample[0], "s": sample[1], "digits": digits, "convention": convention}
    return timed(lambda: [value.value for value in mpsunrise.evaluate(**arguments).values()])


def report(work: str, ours: Sequence[float], theirs: Sequence[float]) -> None:
    line = f"{work}: {len(ours)} runs, median {median(ours) * 1e3:.3g} ms"
    if theirs:
        line += f", TSIL {median(theirs) * 1e3:.3g} ms, ratio {median(ours) / median(theirs):.3g}"
    if len(ours) >= 100:
        line += f"; the slowest in a hundred takes {quantiles(ours, n=100)[-1] / median(ours):.1f} times the median"
    click.echo(line)


def single_points(
    work: str, points: Sequence[Sample], digits: int, tsil: Tsil | None, convention: str = "tsil"
) -> float:
    ours, theirs = [], []
    for sample in points:  # in turn, so that a change in the machine's speed meets both alike
        ours.append(one_point(sample, digits, convention))
        theirs += [tsil.seconds(*sample)] if tsil else []
    report(f"{work}, {digits} digits", ours, theirs)
    return median(ours)


def scans(tsil: Tsil | None) -> None:
    ours, theirs = [], []
    for masses2, _ in samples(3, 3, SEED):
        momenta = [f"{threshold(masses2) * (5 * k / 1999 - 2):.3f}" for k in range(2000)]
        begin = time.process_time()
        for result in mpsunrise.scan(masses2=masses2, s=momenta, digits=16, convention="tsil"):
            assert all(value.value for value in result.values())
        ours.append(time.process_time() - begin)
        theirs += [sum(tsil.seconds(masses2, s) for s in momenta)] if tsil else []
    report("sunrise, scan of 2,000 momenta, 16 digits", ours, theirs)


def mass_ratios() -> None:
    for power in (2, 10, 20, 30):
        times = []
        for middle in (2, 10 ** (power // 2), 10**power // 2):
            masses2 = [str(x) for x in (1, middle, 10**power)]
            factors = (-1e30, -1, 1e-30, 0.5, 0.999, 1.001, 1 + 1e-9, 2, 1e30)
            times += [one_point((masses2, f"{factor * threshold(masses2):.15g}"), 30) for factor in factors]
        spread = f"median {median(times) * 1e3:.0f} ms, slowest {max(times) * 1e3:.0f} ms"
        click.echo(f"sunrise, squared masses in the ratio 1e{power}, 30 digits: {len(times)} runs, {spread}")


def _long_point(sample: Sample) -> tuple[float, float, float]:
    shorter = min(one_point(sample, 1000) for _ in range(2))
    return shorter, one_point(sample, 10_000), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def long_points() -> float:
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:  # a peak of its own for each
        runs = list(pool.map(_long_point, samples(3, 5, SEED)))
    shorter, longer, memory = zip(*runs, strict=True)
    growth = median(b / a for a, b in zip(shorter, longer, strict=True))
    click.echo(f"sunrise, 10,000 digits: {len(runs)} runs, median {median(longer):.1f} s, slowest {max(longer):.1f} s,")
    click.echo(f"  {growth:.0f} times the time for 1,000 digits, peak memory at most {max(memory):.0f} MiB")
    return float(median(longer))


def startup() -> None:
    def wall(*arguments: str) -> float:
        begin = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        return time.perf_counter() - begin

    command = ["-m", "mpsunrise", "eval", "--masses", "2.1", "2.7", "3.2", "--p2", "-70", "--digits", "30"]
    pairs = [
        (wall(*command), wall("-c", "import click, flint, gmpy2, mpmath, rich.console, rich.table")) for _ in range(15)
    ]
    ours, bare = map(median, zip(*pairs, strict=True))
    click.echo(
        f"mpsunrise eval: {ours * 1e3:.0f} ms, Python and its libraries {bare * 1e3:.0f} ms, ratio {ours / bare:.2f}"
    )


def draw(curves: Curves, path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.add_subplot(xlabel="digits", ylabel="median time for one sunrise point (s)")
    for label, curve in curves.items():
        if curve:
            axes.loglog(list(curve), list(curve.values()), "o-", label=label)
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


@click.command()
@click.option("--tsil", "library", type=click.Path(exists=True), help="A TSIL shared library, built with long double.")
@click.option("--only", "parts", type=click.Choice(PARTS), multiple=True, default=PARTS)
@click.option("--plot", type=click.Path(dir_okay=False), help="Where to draw time against digits.")
def main(library: str | None, parts: Sequence[str], plot: str | None) -> None:
    tsil = Tsil(library) if library else None
    ours: dict[int, float] = {}
    general: dict[int, float] = {}
    if "points" in parts:
        for digits, count in ((16, 1000), (30, 300), (100, 100), (1000, 21)):
            ours[digits] = single_points("sunrise", samples(3, count, SEED + digits), digits, tsil)
    if "scan" in parts:
        scans(tsil)
    if "kite" in parts:
        single_points("five masses, TSIL's full set", samples(5, 101, SEED), 16, tsil)
        single_points("five masses, K alone", samples(5, 101, SEED), 16, tsil, "paper")
    if "ratios" in parts:
        mass_ratios()
    for digits, count in ((16, 5), (30, 5), (100, 1)) if "odefun" in parts else ():
        times, reached = zip(*(odefun.seconds(*sample, digits) for sample in samples(3, count, SEED)), strict=True)
        report(f"mpmath.odefun, {digits} digits asked, {median(reached):.0f} reached", times, [])
        general[digits] = median(times)
    if "long" in parts:
        ours[10_000] = long_points()
    if "startup" in parts:
        startup()
    if plot:
        peer = {16: median(tsil.seconds(*sample) for sample in samples(3, 200, SEED + 16))} if tsil else {}
        draw({"mpsunrise, certified": ours, "mpmath.odefun": general, "TSIL, long double": peer}, plot)


if __name__ == "__main__":
    main()
