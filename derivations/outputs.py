"""What each graph's derivation writes."""

from __future__ import annotations

from collections.abc import Callable

from derivations.emit import Function, module
from derivations.equations import row, vacuum_row

GENERATED = "mpsunrise/graphs/generated"


def _rows(title: str, **integrals: str) -> str:
    return module(title, [Function(f"row_{kind}", f"d/ds {text}.", row(kind)) for kind, text in integrals.items()])


def _sunrise() -> dict[str, str]:
    return {f"{GENERATED}/sunrise.py": _rows("The sunrise.", S="S(x, y, z)", T="T(x, y, z)")}


def _bubble() -> dict[str, str]:
    return {f"{GENERATED}/bubble.py": _rows("The one-loop bubble.", B="B(x, y)", dB="dB(x, y)")}


def _vacuum() -> dict[str, str]:
    scaled = Function("row_I", "d/ds I(x s, y s, z); in the terms too, x and y stand for x s and y s.", vacuum_row())
    return {f"{GENERATED}/vacuum.py": module("The two-loop vacuum graph.", [scaled])}


def _four_lines() -> dict[str, str]:
    code = _rows("The graph with four denominators.", U="U(x, y, z, u)", V="V(x, y, z, u)")
    return {f"{GENERATED}/four_lines.py": code}


def _kite() -> dict[str, str]:
    code = _rows(
        "The kite, with five denominators.",
        M="M(x, y, z, u, v), wherever this K is not identically zero",
        M_mirrored="M(x, x, z, z, 0)",
        M_massless="M(0, 0, z, u, 0), for z != u",
    )
    return {f"{GENERATED}/kite.py": code}


FILES: dict[str, Callable[[], dict[str, str]]] = {
    "sunrise": _sunrise,
    "bubble": _bubble,
    "vacuum": _vacuum,
    "four-lines": _four_lines,
    "kite": _kite,
}
"""For each graph, the text of its files by their paths in the checkout."""
