"""Correctly rounded decimal text of a certified value.

The text is a function of the true value alone, not of the ball that encloses it. That is why a table does not depend on
how its points were divided among processes and runs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import mpmath
from flint import fmpq, fmpz

from mpsunrise.errors import PrecisionError
from mpsunrise.limits import MAX_DIGITS
from mpsunrise.result import Value
from mpsunrise.text.decimals import Printed, scaled_text

DEPTH = 200
"""A part this many decades below the other prints as 0: no ball can tell a part that is zero from a small one."""

GUARDS = (8, 55, 120, DEPTH + 40)
"""The extra digits of each attempt. After the last, a ball still on a rounding boundary is taken for an exact tie."""

_BEYOND = 3  # whatever the depth, a part that prints as 0 is so many places past the last digit, within the error
_LOG10_2 = 0.30103

Rounded = tuple[int, int]  # mantissa x 10^place


def rounded_by_attempts(
    values: Callable[[int], Mapping[str, Value]], digits: int, inputs: Iterable[fmpq], depth: int = DEPTH
) -> dict[str, Printed]:
    """`values` takes the guard digits. What the first do not decide is computed again with more."""
    texts: dict[str, Printed | None] = {}
    for guard in GUARDS:
        if is_last := guard == GUARDS[-1]:
            # Long inputs can put a rational pole that much closer to a tie without its being one.
            guard += sum(x.p.bit_length() + x.q.bit_length() for x in inputs) // 3
        if digits + guard > MAX_DIGITS["series"]:
            break
        found = values(guard)
        texts = {
            name: texts.get(name) or correctly_rounded(value, digits, is_last, depth) for name, value in found.items()
        }
        if all(texts.values()):
            return {name: text for name, text in texts.items() if text}
    raise PrecisionError(f"{', '.join(name for name in texts if not texts[name])} could not be rounded correctly")


def correctly_rounded(value: Value, digits: int, last_attempt: bool = False, depth: int = DEPTH) -> Printed | None:
    """Each part to digits + 1 significant digits, or None if the ball is too wide to decide them.

    The extra digit keeps the promise of `digits` for the text: its error is at most 10^-digits of the modulus. A value
    that is not certified gets no error, since a table states only proven ones.
    """
    text = _text(value, digits, last_attempt, max(depth, digits + _BEYOND))
    return text if text is None or value.certified else replace(text, error="")


def _text(value: Value, digits: int, last_attempt: bool, depth: int) -> Printed | None:
    number = value.value
    if not isinstance(number, mpmath.mpc):
        return Printed("inf", "0", "0")
    (re, im, radius), bits = _fixed_point(*number._mpc_, value.error._mpf_)
    larger = max(abs(re), abs(im))
    if not larger:  # `evaluate` gives 0 for a function that is zero, with an absolute error
        return Printed("0", "0", f"1.0e{-digits}") if radius * _power(digits) <= 1 << bits else None
    leading = _round(larger, radius, bits, digits, last_attempt)
    if leading is None:
        return None
    up, down = _scale(bits, leading[1] + digits - depth)  # a part x is below the depth if x up < down
    parts: list[Rounded] = []
    for middle, width in ((re, radius), (im, radius if im or not value.is_real else 0)):
        size = abs(middle)
        if size == larger:
            part: Rounded | None = leading
        elif (size - width) * up >= down:
            part = _round(size, width, bits, digits, last_attempt)
        else:
            part = (0, 0) if last_attempt or (size + width) * up < down else None
        if part is None:
            return None
        parts.append((part[0] if middle > 0 else -part[0], part[1]))
    # Half a unit in the last place, times sqrt(2) for two parts, with room for a tie that was only nearly one.
    error = f"{'7.1' if parts[0][0] and parts[1][0] else '5.1'}e{leading[1] - 1}"
    re_text, im_text = (scaled_text(fmpz(mantissa), place) for mantissa, place in parts)
    return Printed(re_text, im_text, error)


def _fixed_point(*numbers: Any) -> tuple[list[int], int]:
    """mpmath's raw numbers, exactly, as whole multiples of 2^-bits; and `bits`."""
    bits = int(max(0, *[-number[2] for number in numbers]))
    return [int(-mantissa if sign else mantissa) << exponent + bits for sign, mantissa, exponent, _ in numbers], bits


def _round(size: int, radius: int, bits: int, digits: int, may_tie: bool) -> Rounded | None:
    """What every number in the interval rounds to, if they agree. Rounding is monotonic, so the two ends decide."""
    if radius >= size:
        return None
    low = _nearest(size - radius, bits, digits)
    up, down = _scale(bits, low[1])
    if 2 * (size + radius) * up < (2 * low[0] + 1) * down:
        return low
    high = _nearest(size + radius, bits, digits)
    if low != high and not (may_tie and radius * up * _power(20) < down):
        return None
    return high if low[0] % 2 else low  # of two neighbours, the even one


def _nearest(size: int, bits: int, digits: int) -> Rounded:
    place = int((size.bit_length() - 1 - bits) * _LOG10_2 // 1) - digits  # a guess, which the loop corrects
    least, beyond = _power(digits), _power(digits + 1)
    while True:
        up, down = _scale(bits, place)
        mantissa, rest = divmod(size * up, down)
        if least <= mantissa < beyond:
            break
        place += 1 if mantissa >= beyond else -1
    if 2 * rest > down or (2 * rest == down and mantissa % 2):  # a tie goes to even
        mantissa += 1
    return (least, place + 1) if mantissa == beyond else (mantissa, place)


def _scale(bits: int, place: int) -> tuple[int, int]:
    """The numerator and denominator of 2^-bits / 10^place."""
    return (_power(-place), 1 << bits) if place < 0 else (1, _power(place) << bits)


@lru_cache(maxsize=256)
def _power(exponent: int) -> int:
    return int(10**exponent)
