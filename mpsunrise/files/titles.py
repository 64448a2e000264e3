"""How the title of a column is spelt: our own titles, the usual others, and units."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

from mpsunrise.files.names import MASS_LETTERS, SIX_MASS_LETTERS, Function, find_function
from mpsunrise.files.tarcer import find_integral, is_call

Found = TypeVar("Found")

MASSES = tuple(f"m{j}" for j in range(1, 7))
SQUARED_MASSES = tuple(f"m{j}sq" for j in range(1, 7))
MASS_TWINS = tuple(f"{mass}im" for mass in (*MASSES, *SQUARED_MASSES))  # their imaginary parts
NUMERIC_INPUTS = (*MASSES, *SQUARED_MASSES, *MASS_TWINS, "p2", "p2im", "s", "sim", "mu2", "dimension")
INPUTS = (*NUMERIC_INPUTS, "convention", "sheet")
OUTPUTS = ("name", "re", "im", "error", "digits")
ROOTS = {"mu": "mu2", "sqrts": "s"}  # the cells of these are squared

LONGEST = 80  # characters; what is longer is prose

_SPELLINGS = {"psq": "p2", "p2re": "p2", "rep2": "p2", "imp2": "p2im", "ims": "sim", "musq": "mu2", "qq": "mu2"}
_SPELLINGS |= {"sre": "s", "real": "re", "imag": "im", "dim": "dimension"}

# Titles that other people use. Each yields to our own title, and to those listed before it.
_USUAL = {
    "mu2": "mur2 mursq q2 qsq qr2 scale2 scalesq renscale2 scale renscale renormalizationscale renormalisationscale",
    "mu": "mu mur q",
    "dimension": "dimensions ndim dims spacetimedimension d",
    "s": "res sreal reals sr",
    "sim": "simag imags simaginary imaginarys si",
    "sqrts": "sqrts √s",
    "p2": "p2real realp2 psqre repsq psqreal",
    "p2im": "p2imag imagp2 p2imaginary psqim impsq psqimag p2i",
    "re": "realpart valuere revalue valuereal resultre reresult resultreal value val result",
    "im": "imaginary imaginarypart imagpart valueim imvalue valueimag resultim imresult resultimag",
    "name": "function func integral",
}
USUAL = {key: (meaning, rank) for meaning, keys in _USUAL.items() for rank, key in enumerate(keys.split(), 1)}

# Other ways to number the masses. One counts only if its first three titles are all there.
_SQUARED_SERIES = ("msq{}", "mass{}sq", "masssq{}", "masses2{}", "mm{}", "m{}2", "m2{}", "m{}s")
MASS_SERIES = {tuple(map(form.format, "123456")): SQUARED_MASSES for form in _SQUARED_SERIES}
MASS_SERIES |= {tuple(map("m{}sq".format, "abcdef")): SQUARED_MASSES, tuple(map("m{}".format, "abcdef")): MASSES}
MASS_SERIES |= {tuple(map(form.format, "123456")): MASSES for form in ("mass{}", "masses{}")}
MASS_SERIES |= {tuple(MASS_LETTERS): SQUARED_MASSES[:5]}
SIX_MASSES = dict(zip(SIX_MASS_LETTERS, SQUARED_MASSES, strict=True))  # if all are there, and no momentum is
_MASS_KEYS = {*MASSES, *SQUARED_MASSES, *SIX_MASSES, *(key for series in MASS_SERIES for key in series)}

_UNIT = re.compile(
    r"(?: in |[\[(/,_ ] ?)(?P<unit>[kmgt]?ev)(?:/c(?:\^?2)?)?(?P<squared>\^2|\*\*2|2)?(?:/c\^?4)? ?[\])]?$",
    re.IGNORECASE,
)
_PART = re.compile(
    r"(?P<base>.+?)[ _.-]?[(\[]?(?P<after>re|im|real|imag|imaginary)[)\]]?"
    r"|(?P<before>real|imaginary|imag|re|im)(?:[ _]*\((?P<round>.+)\)|[ _]*\[(?P<square>.+)\]|[ _.]*(?P<bare>.+))",
    re.IGNORECASE,
)


@lru_cache(maxsize=1024)
def column_key(title: str) -> str:
    """A title without its letter case, spacing, markup and unit: $m_1^2$ [GeV^2] is m1sq."""
    key = re.sub(r"[\s_.()\[\]{}$\\-]", "", _UNIT.sub("", _plain(title)).lower().replace("μ", "mu"))
    key = re.sub(r"\^2|\*\*2|squared", "sq", key)
    return _SPELLINGS.get(key, key)


def meaning(title: str) -> str:
    """What a title may mean, seen alone: Q and mu2 both give the scale, and x or m1 the masses."""
    key = column_key(title)
    if key in _MASS_KEYS or ((mass := mass_part(title)) and mass[0].lower() not in ("u", "v")):  # Im(U) is a value
        return "masses"
    key = USUAL.get(key, (key,))[0]
    return ROOTS.get(key, key)


@lru_cache(maxsize=1024)
def mass_part(title: str) -> tuple[str, str] | None:
    """The title of the mass in one such as m1sq, x_im or Re(m1), and "re" or "im"."""
    found = split_part(title, lambda bare: bare if column_key(bare) in _MASS_KEYS else None)
    return found and (found[0].strip(), found[1])


def is_input(title: str) -> bool:
    return meaning(title) in (*INPUTS, "masses")


def unit_of(title: str) -> tuple[str, bool] | None:
    """The unit of energy in a title, and whether it is squared."""
    found = _UNIT.search(_plain(title))
    return (found["unit"], bool(found["squared"])) if found else None


def _any_function(name: str) -> Function | None:
    return find_function(name) or find_integral(name)


def function_part(title: str, find: Callable[[str], Function | None] = _any_function) -> tuple[Function, str] | None:
    """The function of a column, and "re" or "im". F0[0] and F0 are one column."""
    if (found := split_part(title, find)) is None:
        return None
    return replace(found[0], order=found[0].order or None), found[1]


def split_part(title: str, find: Callable[[str], Found | None]) -> tuple[Found, str] | None:
    """What `find` makes of a title such as X, X_im or Re(X), and "re" or "im"."""
    if len(title) > LONGEST and not is_call(title):
        return None
    if (found := find(title.strip())) is not None:
        return found, "re"
    title = _UNIT.sub("", _plain(title)).strip()
    found, part = find(title), "re"
    if found is None and (match := _PART.fullmatch(title)):
        found = find(match["base"] or match["round"] or match["square"] or match["bare"])
        part = (match["after"] or match["before"])[:2].lower()
    return None if found is None else (found, part)


def _plain(title: str) -> str:
    return unicodedata.normalize("NFKC", title.replace("²", "^2")).strip()
