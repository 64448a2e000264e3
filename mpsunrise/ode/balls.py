"""Names for FLINT's ball types, which come in a real and a slower complex kind."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import TypeAlias

from flint import acb, acb_mat, acb_poly, arb, arb_mat, arb_poly, ctx, fmpq

Ball: TypeAlias = arb | acb
Poly: TypeAlias = arb_poly | acb_poly
Matrix: TypeAlias = arb_mat | acb_mat

PLAIN_TERMS = 7  # up to which FLINT multiplies term by term
SPLIT_FROM_BITS = 3000

_ONE, _EITHER_SIGN = arb(1), arb_poly([arb(0, 1)])


class TooWide(ArithmeticError):
    """A ball is too wide to go on with. More working precision may cure it: about `more_bits`, if that is known."""

    def __init__(self, reason: str, more_bits: int | None = None) -> None:
        super().__init__(reason)
        self.more_bits = more_bits


def polynomial(coefficients: list[Ball]) -> Poly:
    return acb_poly(coefficients) if acb in map(type, coefficients) else arb_poly(coefficients)


def matrix(rows: int, columns: int, entries: Sequence[Ball]) -> Matrix:
    filled = (acb_mat if acb in map(type, entries) else arb_mat)(rows, columns)
    for place, entry in zip(product(range(rows), range(columns)), entries, strict=True):
        filled[place] = entry  # quicker than through the constructor
    return filled


def times(short: Poly, long: Poly) -> Poly:
    """Their product. At thousands of digits FLINT's method for longer factors takes eight times as long as this."""
    if len(short) <= PLAIN_TERMS or ctx.prec < SPLIT_FROM_BITS:
        return short * long
    return short.truncate(PLAIN_TERMS) * long + times(short.right_shift(PLAIN_TERMS), long).left_shift(PLAIN_TERMS)


def at_fraction(p: Poly, above: Ball, below: Ball) -> Ball:
    """p(above / below), with no product of two long numbers if these are short."""
    total = p[0] * 0  # of its kind, even if it is zero: an error is added to a real ball on the real axis only
    for k in reversed(range(len(p))):
        total = total * above / below + p[k]
    return total


def norm(p: Poly) -> arb:
    """A bound on |p(t)| for |t| <= 1: the sum of the moduli of the coefficients."""
    if type(p) is arb_poly:  # each coefficient of the product holds that modulus, so its value at 1 holds their sum
        return (p * _EITHER_SIGN)(_ONE).upper()
    return sum(map(abs, p.coeffs()), arb()).upper()


def rough_norm(p: Poly) -> arb:
    """The same several times as quickly, and larger by up to the root of 2: the moduli of both parts are added."""
    if type(p) is arb_poly:
        return norm(p)
    total = (p * _EITHER_SIGN)(_ONE)
    return (abs(total.real) + abs(total.imag)).upper()


def widened(value: Ball, error: arb) -> Ball:
    """A ball that holds all numbers within `error` of `value`: all real ones, if `value` is of the real kind."""
    slack = arb(0, error)
    return value + (acb(slack, slack) if type(value) is acb else slack)


def magnitude(value: Ball) -> int:
    """The least k with |value| < 2^k, or a little more. Very negative for zero."""
    mantissa, exponent = value.abs_upper().man_exp()
    return int(exponent + mantissa.bit_length()) if mantissa else -(1 << 40)


def on_grid(value: arb, exponent: int) -> fmpq:
    """The first multiple of 2^exponent that is not below the midpoint of `value`."""
    mantissa, power = value.mid().man_exp()
    spacing = fmpq(2) ** exponent
    return (mantissa * fmpq(2) ** int(power) / spacing).ceil() * spacing


def rounded_up(value: arb, bits: int = 6) -> fmpq:
    """A short number just above a positive one. Short numbers keep the recurrences cheap at high precision."""
    return on_grid(value.upper() * (1 + 2.0**-20), magnitude(value) - bits)
