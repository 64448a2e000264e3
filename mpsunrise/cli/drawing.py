"""The three pictures of `mpsunrise plot`, as matplotlib figures. No window opens, and no global setting changes."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

BLUE, ORANGE, GREY = "#0072b2", "#d55e00", "#666666"  # distinct to colour-blind readers too

_LABEL_GAP = 0.04  # of the width of a panel


@dataclass(frozen=True)
class Mark:
    """One checked value."""

    position: int
    digits: float  # infinite if the values are equal
    claim: float
    passed: bool


def draw_values(
    momenta: Sequence[float],
    curves: Mapping[str, Sequence[complex]],
    special: Mapping[str, float],
    label: str,
    title: str,
    logarithmic: bool,
) -> Figure:
    """A panel a function. NaN leaves a gap."""
    columns = 1 if len(curves) == 1 else 2
    rows = math.ceil(len(curves) / columns)
    figure = Figure(figsize=(8 + 2 * (columns - 1), 2.2 + 2.2 * rows + (rows == 1)), layout="constrained")
    panels = list(figure.subplots(rows, columns, squeeze=False).flat)
    for unused in panels[len(curves) :]:
        unused.remove()
    low, high = min(momenta), max(momenta)
    inside = {name: place for name, place in special.items() if low <= place <= high}
    for index, (axes, (name, values)) in enumerate(zip(panels, curves.items(), strict=False)):
        axes.plot(momenta, [value.real for value in values], color=BLUE, label="real part")
        axes.plot(momenta, [value.imag for value in values], color=ORANGE, linestyle="--", label="imaginary part")
        if logarithmic and low > 0:
            axes.set_xscale("log")
        elif logarithmic:
            axes.set_xscale("symlog", linthresh=-high)
        axes.set(xlim=(low, high), ylabel=name, xlabel=label if index + columns >= len(curves) else "")
        for place in inside.values():
            axes.axvline(place, color=GREY, linewidth=0.7, linestyle=":")
        if index < columns:
            _label_above(axes, inside)
        if all(math.isnan(value.real) for value in values):
            axes.text(0.5, 0.5, "divergent", transform=axes.transAxes, ha="center", va="center")
            axes.set_yticks([])
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    figure.suptitle(title)
    return figure


def draw_path(
    origin: complex | None,
    corners: Sequence[complex],
    special: Mapping[str, complex],
    cut_from: float | None,
    label: str,
    title: str,
) -> Figure:
    """The path with its direction, from `origin` or else from infinity. The cut runs to the left from `cut_from`."""
    corners = corners if origin is None else [origin, *corners]
    figure = Figure(figsize=(8, 5), layout="constrained")
    axes = figure.subplots()
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.plot(*_parts(corners), color=BLUE, marker=".", label="path")
    axes.plot(*_parts(list(special.values())), "x", color="black", label="special points")
    if origin is not None:
        axes.plot(*_parts([origin]), "o", color=BLUE, fillstyle="none", markersize=11, label="start")
    axes.plot(*_parts(corners[-1:]), "*", color=ORANGE, markersize=13, label="end")
    axes.margins(0.08, 0.2)
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    if not any(point.imag for point in (*corners, *special.values())):
        bottom, top = (left - right) / 8, (right - left) / 8
    axes.set(xlim=(left, right), ylim=(bottom, top), xlabel=f"Re {label}", ylabel=f"Im {label}")
    if origin is None:  # the series at infinity reaches the first corner in one step
        outside = corners[0] + 2 * (right - left + top - bottom) * (corners[0] / abs(corners[0]) if corners[0] else 1)
        axes.plot(*_parts([outside, corners[0]]), color=BLUE, linestyle="--", label="from infinity")
    for start, end in pairwise(corners):
        step = end - start
        if abs(step.real) > (right - left) / 20 or abs(step.imag) > (top - bottom) / 20:
            tail, head = start + 0.5 * step, start + 0.55 * step
            style = {"arrowstyle": "-|>", "color": BLUE, "mutation_scale": 15, "shrinkA": 0, "shrinkB": 0}
            axes.annotate("", (head.real, head.imag), (tail.real, tail.imag), arrowprops=style)
    if cut_from is not None:
        axes.plot([left, cut_from], [0, 0], color=GREY, linewidth=5, alpha=0.4, solid_capstyle="butt", label="cut")
    for place in special.values():
        axes.plot([place.real] * 2, [place.imag, top], color=GREY, linewidth=0.7, linestyle=":")
    _label_above(axes, {name: place.real for name, place in special.items()})
    figure.legend(loc="outside lower center", ncols=5, frameon=False)
    figure.suptitle(title)
    return figure


def draw_digits(marks: Sequence[Mark], label: str, title: str) -> Figure:
    """Values that agree on all digits stand in a row of their own at the top."""
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    axes = figure.subplots()
    top = 1.08 * max(1, *(x for mark in marks for x in (mark.digits, mark.claim) if math.isfinite(x)))
    size = 5 if len(marks) < 500 else 2
    claims = sorted({(mark.position, mark.claim) for mark in marks})
    if len({claim for _, claim in claims}) == 1:
        axes.axhline(claims[0][1], color=GREY, linewidth=1, label="claimed")
    else:
        axes.plot(*zip(*claims, strict=True), "_", color=GREY, markersize=size + 3, label="claimed")
    kinds = {
        "pass": ([m for m in marks if m.passed and math.isfinite(m.digits)], "o", BLUE, size),
        "equal, or both divergent": ([m for m in marks if math.isinf(m.digits)], "^", BLUE, size),
        "fail": ([m for m in marks if not m.passed], "x", ORANGE, 7),
    }
    for name, (group, marker, color, marker_size) in kinds.items():
        if group:
            x, y = [mark.position for mark in group], [min(mark.digits, top) for mark in group]
            axes.plot(x, y, marker, color=color, markersize=marker_size, label=f"{name} ({len(group)})")
    axes.set(xlabel=label, ylabel="digits that agree", ylim=(-0.04 * top, 1.04 * top))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(axis="y", linewidth=0.3)
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    figure.suptitle(title, parse_math=False)  # a file's name may hold $
    return figure


def _parts(points: Sequence[complex]) -> tuple[list[float], list[float]]:
    return [point.real for point in points], [point.imag for point in points]


def _label_above(axes: Axes, places: Mapping[str, float]) -> None:
    """Upright labels over the panel, pushed apart where they would overlap, each tied to its place."""
    to_width = axes.transScale + axes.transLimits
    wanted = sorted((float(to_width.transform((place, 0))[0]), name) for name, place in places.items())
    gap = min(_LABEL_GAP, 1 / max(len(wanted), 1))
    spots: list[float] = []
    for fraction, _ in wanted:
        spots.append(max(fraction, spots[-1] + gap) if spots else fraction)
    for index, (fraction, name) in enumerate(wanted):
        axes.annotate(
            name,
            (fraction, 1),
            (min(spots[index], 1 - gap * (len(wanted) - 1 - index)), 1.05),
            xycoords="axes fraction",
            arrowprops={"arrowstyle": "-", "color": GREY, "linewidth": 0.7, "relpos": (0.5, 0), "shrinkB": 0},
            rotation=90,
            ha="center",
            va="bottom",
            fontsize=8,
            color=GREY,
        )
