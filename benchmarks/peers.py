"""Our time over that of TSIL and of 3VIL, taken in turn on each point, so that a change of speed meets both alike."""

from __future__ import annotations

import re
import subprocess
import time
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from statistics import geometric_mean, median
from typing import Any

import click

import mpsunrise

from .points import Sample
from .tsil import Tsil

PATIENCE = 40  # seconds


def reading_seconds(results: Iterable[mpsunrise.Result]) -> float:
    """For making these lazy results, with every value turned into an mpmath number, as a caller would."""
    begin = time.process_time()
    for result in results:
        _ = [value.value for value in result.values()]
    return time.process_time() - begin


def our_seconds(**arguments: Any) -> float:
    return reading_seconds(mpsunrise.evaluate(**point) for point in [arguments])


def one_point(sample: Sample, digits: int, names: Sequence[str] | None = None) -> float:
    return our_seconds(masses2=sample[0], s=sample[1], digits=digits, convention="tsil", names=names)


def against_tsil(
    work: str, points: Mapping[Any, Sample], tsil: Tsil | None, digits: int = 16, names: Sequence[str] | None = None
) -> float:
    """Reports on the points that TSIL integrates, or on all without it, and returns our median."""
    ours, theirs, closed = {}, {}, 0
    for label, sample in points.items():
        if tsil:
            theirs[label] = tsil.seconds(*sample)
            if tsil.used_closed_form:
                closed += 1
                del theirs[label]
                continue
        ours[label] = one_point(sample, digits, names)
    report(f"{work}, {digits} digits", ours, theirs)
    if closed:
        click.echo(f"  {closed} more points are left out, since TSIL has a closed form there")
    return median(ours.values())


def against_3vil(work: str, points: Sequence[Sequence[str]], program: str | None) -> None:
    """`program` is 3VIL's own, which prints the processor time of its evaluation."""
    ours, theirs = {}, {}
    for masses2 in points:
        label = " ".join(masses2)
        ours[label] = our_seconds(masses2=masses2, mu2=1, digits=16, convention="tsil")
        if program:
            words = [program, *(f"{float(Fraction(x)):.15f}" for x in masses2), "1"]
            try:
                printed = subprocess.run(words, capture_output=True, text=True, check=True, timeout=PATIENCE).stdout
                theirs[label] = float(re.findall(r"calculation time \(s\): ([0-9.]+)", printed)[0])
            except subprocess.TimeoutExpired:
                click.echo(f"3VIL was stopped after {PATIENCE} s at {label}, where we take {ours[label]:.1f} s")
                del ours[label]
    report(f"{work}, 16 digits", ours, theirs)


def report(work: str, ours: Mapping[Any, float], theirs: Mapping[Any, float]) -> None:
    slowest = max(ours, key=ours.__getitem__)
    times = f"median {median(ours.values()) * 1e3:.0f} ms, slowest {ours[slowest] * 1e3:.0f} ms ({slowest})"
    click.echo(f"{work}: {len(ours)} points, {times}")
    if theirs:
        ratios = {label: seconds / theirs[label] for label, seconds in ours.items()}
        worst = max(ratios, key=ratios.__getitem__)
        mean = f"geometric mean {geometric_mean(ratios.values()):.3g}, worst {ratios[worst]:.3g} ({worst})"
        click.echo(f"  the peer's median {median(theirs.values()) * 1e3:.3g} ms; our time over its: {mean}")
