"""The figures of docs/speed.md.

python -m benchmarks.speed --tsil PATH/libtsil.so --3vil PATH/3vil --plot docs/images/speed.png
"""

from __future__ import annotations

import resource
import subprocess
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import islice
from multiprocessing import get_context
from statistics import median

import click

import mpsunrise

from . import odefun
from .peers import against_3vil, against_tsil, one_point, our_seconds, reading_seconds, report
from .points import Sample, among_special_points, hard_samples, on_shell, samples, threshold, vacuum_masses
from .tsil import Tsil

SEED = 2002
PARTS = ("shell", "among", "hard", "points", "scan", "orders", "vacuum", "ratios", "odefun", "long", "startup")
TURN = 50  # momenta of a scan, after which TSIL takes the same ones
Curves = dict[str, dict[int, float]]


def five_masses(work: str, points: dict[str, Sample], tsil: Tsil | None) -> None:
    against_tsil(f"five masses {work}, TSIL's full set", points, tsil)
    against_tsil(f"five masses {work}, M alone", points, tsil, names=["M"])


def numbered(points: Sequence[Sample]) -> dict[str, Sample]:
    return {f"point {n}": sample for n, sample in enumerate(points)}


def scans(lines: int, count: int, span: tuple[float, float], tsil: Tsil | None) -> None:
    """Five scans of `count` momenta, evenly spaced between these multiples of the highest threshold."""
    ours, theirs = dict.fromkeys(range(5), 0.0), dict.fromkeys(range(5) if tsil else (), 0.0)
    low, high = span
    for n, (masses2, _) in enumerate(samples(lines, len(ours), SEED)):
        momenta = [f"{threshold(masses2) * (low + (high - low) * k / (count - 1)):.3f}" for k in range(count)]
        results = mpsunrise.scan(masses2=masses2, s=momenta, digits=16, convention="tsil")
        for first in range(0, len(momenta), TURN):
            ours[n] += reading_seconds(islice(results, TURN))
            if tsil:
                theirs[n] += sum(tsil.seconds(masses2, s) for s in momenta[first : first + TURN])
    report(f"{lines} masses, scans of {count:,} momenta, 16 digits", ours, theirs)


def orders() -> None:
    """Only the first run makes the Gamma functions."""
    runs = [our_seconds(masses2=(2, 3, 5, 7, 11), s=20, digits=30, order=4, convention="standard") for _ in range(5)]
    click.echo(f"kite through eps^4, squared masses 2 3 5 7 11, s = 20, 30 digits: median {median(runs):.2f} s")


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
@click.option("--3vil", "program", type=click.Path(exists=True), help="The program of 3VIL.")
@click.option("--only", "parts", type=click.Choice(PARTS), multiple=True, default=PARTS)
@click.option("--plot", type=click.Path(dir_okay=False), help="Where to draw time against digits.")
def main(library: str | None, program: str | None, parts: Sequence[str], plot: str | None) -> None:
    tsil = Tsil(library) if library else None
    ours: dict[int, float] = {}
    general: dict[int, float] = {}
    one_point((["1", "2", "3", "4", "5"], "1"), 16)  # the first call loads the package
    if "shell" in parts:
        five_masses("on shell", on_shell(), tsil)
    if "among" in parts:
        five_masses("among the special points", numbered(among_special_points(5, 100, SEED)), tsil)
        against_tsil("sunrise among the special points", numbered(among_special_points(3, 300, SEED)), tsil)
    if "hard" in parts:
        against_tsil("five masses at the hard points, TSIL's full set", hard_samples(5, 1000), tsil)
    if "points" in parts:
        for digits, count in ((16, 1000), (30, 300), (100, 100), (1000, 21)):
            ours[digits] = against_tsil("sunrise", numbered(samples(3, count, SEED + digits)), tsil, digits)
    if "scan" in parts:
        scans(3, 2000, (-2, 3), tsil)
        scans(5, 400, (0.003, 1.2), tsil)
    if "orders" in parts:
        orders()
    for decades, count in ((1, 20), (6, 6), (9, 4)) if "vacuum" in parts else ():
        against_3vil(f"six masses with squares in the ratio 1e{decades}", vacuum_masses(decades, count, SEED), program)
    if "ratios" in parts:
        mass_ratios()
    for digits, count in ((16, 5), (30, 5), (100, 1)) if "odefun" in parts else ():
        times, reached = zip(*(odefun.seconds(*sample, digits) for sample in samples(3, count, SEED)), strict=True)
        report(f"mpmath.odefun, {digits} digits asked, {median(reached):.0f} reached", dict(enumerate(times)), {})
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
