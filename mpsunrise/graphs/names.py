"""The names of the functions: what each means, and which graph and order it needs."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

LETTERS = "xyzuv"  # of up to five masses, as in TSIL
SIX_LETTERS = "uvwxyz"  # as in 3VIL

# In tsil, the number of masses of each kind of function. A doubled letter is the bold function.
_MASSES = {"A": 1, "B": 2, "I": 3, "S": 3, "T": 3, "U": 4, "V": 4, "M": 5, "E": 4, "F": 4, "G": 5, "H": 6}
_THREE_LOOPS = "EFGH"
_PAPER = {"F0": (1, 1, 1), "F1": (2, 1, 1), "F2": (1, 2, 1), "F3": (1, 1, 2), "G": (1,) * 4, "K": (1,) * 5}

_WHOLE = re.compile(r"(?:d2(?P<twice>.+)/ds2|d(?P<once>.+)/ds|(?P<plain>[^\[\]]+))(?:\[(?P<order>[+-]?[0-9]{1,3})\])?")
_STANDARD = re.compile(r"J([0-9]{1,5})")
_AMPLITUDE = re.compile(r"A\((-?[0-9]{1,2}),(-?[0-9]{1,2}),(-?[0-9]{1,2})(?:;([0-9]{1,2}),([0-9]{1,2}))?\)")
_TSIL = re.compile(r"([TF]BAR|[TF]bar|[AB]eps|([ABISTUVMEFGH])\2?)(?:([123])|([u-z]+)([0-3])?)?")


@dataclass(frozen=True)
class Name:
    text: str
    convention: str
    lines: int  # the number of masses that it takes: exactly so many, or with `letters` at least
    stem: str = ""  # the text without any order in square brackets
    derivative: int = 0
    order: int | None = None  # of the one Laurent coefficient that it names; None for the whole function
    powers: tuple[int, ...] = ()  # in `paper` and `standard`, of each line
    betas: tuple[int, int] = (0, 0)  # the powers of p.k1 and p.k2 in the paper's A
    family: str = ""  # in `tsil`: S, SS, Tbar, Beps and so on
    letters: str = ""  # its masses, if it names them
    line: int = 0  # the squared one in T1 to T3

    @property
    def is_series(self) -> bool:
        """Whether the function has Laurent coefficients."""
        return self.convention != "tsil" or self.family == self.family[0] * 2

    @property
    def needs_momentum(self) -> bool:
        """J111 and its powers do not: without one they are the vacuum graph's."""
        if self.derivative or self.convention == "paper":
            return True
        return self.family[0] not in "AI" + _THREE_LOOPS if self.family else self.lines not in (1, 3)

    @property
    def loops(self) -> int:
        """Of a function of `tsil`."""
        return 3 if self.family[0] in _THREE_LOOPS else 1 if self.family[0] in "AB" else 2


def parse_name(text: str) -> Name | None:
    """None for text that names no function. A name belongs to one convention only."""
    whole = _WHOLE.fullmatch(text)
    name = whole and _function(whole["once"] or whole["twice"] or whole["plain"])
    if whole and name and whole["plain"] and whole["order"] and (bold := as_3vil_prints(name, int(whole["order"]))):
        return replace(bold, text=text)
    if not whole or not name or (whole["order"] and (name.order is not None or not name.is_series)):
        return None
    order = int(whole["order"]) if whole["order"] else name.order
    derivative = 1 if whole["once"] else 2 if whole["twice"] else 0
    return replace(name, text=text, stem=text.partition("[")[0], derivative=derivative, order=order)


def as_3vil_prints(name: Name, index: int) -> Name | None:
    """3VIL's Ewuxy[1] is the coefficient of 1/eps in the bold function, which is EEwuxy[-1] here."""
    if name.family not in tuple(_THREE_LOOPS) or not 0 <= index <= 3:
        return None
    return replace(name, family=name.family * 2, stem=name.family * 2 + name.letters, order=-index)


def _function(text: str) -> Name | None:
    if text in _PAPER:
        return Name(text, "paper", len(_PAPER[text]), powers=_PAPER[text])
    if match := _AMPLITUDE.fullmatch(text):
        a1, a2, a3, b1, b2 = map(int, match.groups("0"))
        return Name(text, "paper", 3, powers=(a1, a2, a3), betas=(b1, b2))
    if match := _STANDARD.fullmatch(text):
        return Name(text, "standard", len(match[1]), powers=tuple(map(int, match[1])))
    if not (match := _TSIL.fullmatch(text)):
        return None
    family, _, line, letters, pole = match.groups("")
    count = _MASSES[family[0]]
    if len(letters) not in (0, count) or bool(line) != (family[0] == "T" and not letters):
        return None
    if family[0] in "EFG" and not letters:
        return None
    has_six = family[0] in _THREE_LOOPS or "w" in letters
    lines = 6 if has_six else 1 + max(map(LETTERS.index, letters)) if letters else count
    name = Name(text, "tsil", lines, family=family.replace("BAR", "bar"), letters=letters, line=int(line or 0))
    if has_six and name.needs_momentum:
        return None
    if pole:  # TSIL's digit is the power of 1/eps
        return replace(name, order=-int(pole)) if name.is_series and int(pole) <= max(name.loops, 2) else None
    return name
