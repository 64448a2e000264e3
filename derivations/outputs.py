"""For each graph, what is verified and which files are written."""

from __future__ import annotations

from collections.abc import Callable

from derivations import checks, expansions, paper
from derivations.emit import Function, module
from derivations.equations import SQUARED, reduction, row, vacuum_row
from derivations.page import polynomials_page

GENERATED = "mpsunrise/graphs/generated"

Files = dict[str, str]
"""The text of each file, by its path in the checkout."""


def _verified_module(title: str, **integrals: str) -> str:
    for kind in integrals:
        checks.verify_kind(kind, row)
    functions = [Function(f"row_{kind}", f"d/ds {text}.", row(kind)) for kind, text in integrals.items()]
    for kind in SQUARED.keys() & integrals.keys():
        functions.append(Function(f"reduced_{kind}", f"{integrals[kind]} itself, with no d/ds.", reduction(kind)))
    return module(title, functions)


def _sunrise() -> Files:
    code = _verified_module("The sunrise.", S="S(x, y, z)", T="T(x, y, z)")
    checks.dotted_sunrise_is_mass_derivative(row)
    paper.has_printed_form(row)
    expansions.verify()
    return {f"{GENERATED}/sunrise.py": code, "docs/polynomials.md": polynomials_page()}


def _bubble() -> Files:
    return {f"{GENERATED}/bubble.py": _verified_module("The one-loop bubble.", B="B(x, y)", dB="dB(x, y)")}


def _vacuum() -> Files:
    checks.vacuum_is_consistent(vacuum_row())
    scaled = Function("row_I", "d/ds I(x s, y s, z); in the terms too, x and y stand for x s and y s.", vacuum_row())
    return {f"{GENERATED}/vacuum.py": module("The two-loop vacuum graph.", [scaled])}


def _four_lines() -> Files:
    code = _verified_module("The graph with four denominators.", U="U(x, y, z, u)", V="V(x, y, z, u)")
    return {f"{GENERATED}/four_lines.py": code}


def _kite() -> Files:
    code = _verified_module(
        "The kite, with five denominators.",
        M="M(x, y, z, u, v), wherever this K is not identically zero",
        M_mirrored="M(x, x, z, z, 0)",
        M_massless="M(0, 0, z, u, 0), for z != u",
    )
    return {f"{GENERATED}/kite.py": code}


GRAPHS: dict[str, Callable[[], Files]] = {
    "sunrise": _sunrise,
    "bubble": _bubble,
    "vacuum": _vacuum,
    "four-lines": _four_lines,
    "kite": _kite,
}
