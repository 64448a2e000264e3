"""Hypothesis strategies that favour the points at which two-loop codes fail. `mpsunrise.testing` exports them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from hypothesis import reject
from hypothesis import strategies as st

from mpsunrise.errors import InputError
from mpsunrise.hunt.draws import MAX_DECADES, Choose, Item, anchors_of, draw_momentum
from mpsunrise.hunt.family_space import FamilySpace, every_name
from mpsunrise.hunt.kinematics import Kinematics, Number  # noqa: F401  # pickles look for Kinematics here too
from mpsunrise.hunt.parameters import Parameters
from mpsunrise.hunt.search import refuse_given
from mpsunrise.hunt.space import read_space
from mpsunrise.selection import select


def squared_masses(
    lines: int = 3,
    *,
    doubles: bool = False,
    zeros: bool = True,
    squares: bool = False,
    negative_masses: bool = False,
    decades: int = 30,
) -> st.SearchStrategy[tuple[Number, ...]]:
    """Tuples of one to six real squared masses: equal, nearly equal, zero, hierarchical, or with m3 = m1 + m2.

    `squares` keeps to squares of decimals, for codes that take the masses themselves. Ratios of squared masses reach
    about 10**decades, and nearly equal masses agree to at most that many digits.
    """
    _check_decades(decades)
    space = read_space(lines, zeros=zeros, squares=squares, negative_masses=negative_masses, decades=decades)
    return _drawn(lambda choose: space.draw_masses(choose, doubles))


def momenta(masses2: Sequence[Any], *, doubles: bool = False, decades: int = 30) -> st.SearchStrategy[Number]:
    """Real s = -p² for these squared masses: on and beside each special point, tiny, huge, or spread between."""
    _check_decades(decades)
    anchors = anchors_of(masses2, decades)
    return _drawn(lambda choose: draw_momentum(choose, anchors, doubles, False, decades)[0])


def points(
    lines: int = 3,
    *,
    family: Any = None,
    parameters: Mapping[str, Any] | None = None,
    doubles: bool = False,
    zeros: bool = True,
    squares: bool = False,
    complex_s: bool = False,
    complex_masses: bool = False,
    negative_masses: bool = False,
    momentum: bool = True,
    sheet: str | None = None,
    decades: int = 30,
) -> st.SearchStrategy[Any]:
    """Whole points: `squared_masses`, `momenta` for them (also off the real axis with `complex_s`) and a scale.

    `complex_masses` gives the masses widths, in `masses2_im`. With `sheet="second"` most momenta lie below the real
    axis. One line, six, or three with `momentum=False`, have no momentum.

    With a `family`, a point maps its parameters to numbers: with equal and zero masses, legs on shell, thresholds and
    vanishing Gram determinants. Those in `parameters` stay as given.
    """
    _check_decades(decades)
    kinds: dict[str, Any] = {
        "squares": squares,
        "complex_s": complex_s,
        "negative_masses": negative_masses,
        "sheet": sheet,
    }
    if family is not None:
        refuse_given(kinds | {"lines": lines != 3, "momentum": not momentum}, "does not go with a family")
        selection = select(family, parameters=parameters)
        space = FamilySpace(selection, every_name(selection, complex_masses), zeros, doubles, decades, True)
        return _drawn(lambda choose: _concrete(space, choose))
    refuse_given({"parameters": parameters}, "needs a family")
    own = read_space(
        lines, zeros=zeros, complex_masses=complex_masses, momentum=momentum, doubles=doubles, decades=decades, **kinds
    )
    masses = _drawn(lambda choose: own.draw_masses(choose, doubles))
    return masses.flatmap(lambda drawn: _drawn(lambda choose: own.concrete(own.draw_point(choose, drawn, doubles))))


def _concrete(space: FamilySpace, choose: Choose) -> Parameters:
    point = space.draw(choose)
    try:
        return space.concrete(point)
    except InputError:  # the family has no meaning there, as when it divides by a parameter that is zero
        reject()


def _check_decades(decades: int) -> None:
    if not isinstance(decades, int) or not 1 <= decades <= MAX_DECADES:
        raise InputError(f"decades must be a whole number from 1 to {MAX_DECADES}, not {decades!r}")


@st.composite
def _drawn(draw: st.DrawFn, make: Callable[[Choose], Item]) -> Item:
    return make(lambda low, high: draw(st.integers(low, high)))
