"""One computed number with its error."""

from __future__ import annotations

import math
from typing import Any, NoReturn

import mpmath
from flint import acb, arb
from mpmath import libmp

from mpsunrise.errors import InputError, PrecisionError
from mpsunrise.ode.point import Point
from mpsunrise.text.decimals import leading_place, printed, rational
from mpsunrise.text.kinds import Box, read_box
from mpsunrise.text.lossless import Raw, Stored, from_raw_parts, real_number, restored, stored
from mpsunrise.text.specifiers import formatted

_ERROR_BITS = 53


class Value:
    """A value with |value - exact| <= error. The error is proven if `certified`, else partly an estimate.

    A scan makes thousands of these and may read few, so the mpmath numbers are made on first use.
    """

    __slots__ = ("_balls", "_numbers")

    _balls: tuple[Any, ...]
    # re, im (None if divergent), error, truncation, rounding, and a proven bound on the error of im alone
    _numbers: tuple[Raw | None, ...] | None

    @classmethod
    def from_ball(cls, ball: arb | acb) -> Value:
        """A certified value: the ball contains the exact one."""
        if not ball.is_finite():
            raise PrecisionError("the error of a value could not be bounded")
        value = cls()
        value._balls, value._numbers = (ball,), None
        return value

    @classmethod
    def estimated(cls, midpoint: arb | acb, truncation: arb, rounding: arb) -> Value:
        """A value of method rk4. Any radius that `midpoint` has counts as further rounding."""
        if not (midpoint.is_finite() and truncation.is_finite() and rounding.is_finite()):
            raise PrecisionError("the error of a value could not be estimated")
        value = cls()
        value._balls, value._numbers = (midpoint, truncation, rounding), None
        return value

    @classmethod
    def divergent(cls, certified: bool = True) -> Value:
        estimate = None if certified else libmp.fzero
        return _restore((libmp.finf, None, libmp.fzero, estimate, estimate, None))

    @property
    def value(self) -> Any:
        """An mpmath.mpc that holds all its digits, or mpmath.inf for a function that diverges."""
        if self._numbers is None:  # the error takes longer to convert, and is seldom read
            ball = self._balls[0].mid()
            return from_raw_parts(_exact(ball.real), _exact(ball.imag))
        re, im = self._numbers[:2]
        return mpmath.inf if re is None or im is None else from_raw_parts(re, im)

    @property
    def error(self) -> Any:
        """An mpmath.mpf: the distance in the complex plane from `value` to the exact value is at most this."""
        return self._mpf(2)

    @property
    def truncation(self) -> Any:
        """The estimated part of an rk4 error; None for a certified value."""
        return self._mpf(3)

    @property
    def rounding(self) -> Any:
        """The part of an rk4 error that is due to the working precision; None for a certified value."""
        return self._mpf(4)

    @property
    def certified(self) -> bool:
        return self._raw()[3] is None

    @property
    def is_real(self) -> bool:
        """Whether the imaginary part is proven to be exactly zero."""
        return bool(self._raw()[1] == self._raw()[5] == libmp.fzero)

    @property
    def real(self) -> Any:
        """An mpmath.mpf that holds all its digits."""
        return self.value.real

    @property
    def imag(self) -> Any:
        return self.value.imag

    def ball(self) -> acb:
        """A flint.acb that contains the exact value. Its imaginary part is exactly zero if `is_real`."""
        re, im, error, truncation, _, im_error = self._raw()
        if truncation is not None:
            raise PrecisionError(
                "this value's error is an estimate, so no ball is sure to hold it; use .value and .error"
            )
        if im is None:
            return acb(arb.pos_inf())
        return acb(arb(_arb(re), _arb(error)), arb(_arb(im), _arb(im_error)))

    def __complex__(self) -> complex:
        return complex(_double(self.real), _double(self.imag))

    def __float__(self) -> float:
        if not self._may_be_real():
            raise TypeError("this value is complex; use complex(value), or its .real")
        return _double(self.real)

    def __abs__(self) -> Any:
        """An mpmath.mpf, rounded far below the error."""
        re, im = self.real._mpf_, self.imag._mpf_
        return real_number(libmp.mpf_hypot(re, im, 4 * self._digits() + max(re[3], im[3], 64), libmp.round_nearest))

    def __format__(self, specifier: str) -> str:
        if not specifier:
            return repr(self)
        if self.value == mpmath.inf:
            return format(math.inf, specifier)
        parts = [self.real] if self._may_be_real() else [self.real, self.imag]
        return formatted([rational(part) for part in parts], rational(self.error), self._digits(), specifier)

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        """numpy.isclose and allclose take a value as a complex double. To the rest of numpy it is an object."""
        if function.__name__ in ("isclose", "allclose"):
            arguments = [_as_complex(item) for item in arguments]
            return function(*arguments, **{name: _as_complex(item) for name, item in keywords.items()})
        return function._implementation(*arguments, **keywords)

    def _refuse(self, *_: object) -> NoReturn:
        raise TypeError(
            "a value with an error takes no part in arithmetic or ordering; use its .value (mpmath, which rounds to "
            "mp.dps), its .ball() (flint) or complex(value)"
        )

    __add__ = __sub__ = __mul__ = __truediv__ = __pow__ = __lt__ = __le__ = __gt__ = __ge__ = _refuse
    __radd__ = __rsub__ = __rmul__ = __rtruediv__ = __rpow__ = _refuse
    __neg__ = __pos__ = __round__ = _refuse

    def __eq__(self, other: object) -> Any:
        """Another value must have the same error too. Anything else is compared with `value`, a number exactly."""
        if isinstance(other, Value):
            return self._raw() == other._raw()
        try:
            box = read_box(other, "other")
        except InputError:
            return other == self.value if hasattr(other, "expected") else NotImplemented  # pytest.approx
        if self.value == mpmath.inf:
            return box.kind == "infinite" and bool(other == math.inf)
        return box == Box(centre=Point(rational(self.real), rational(self.imag)))

    def __hash__(self) -> int:
        """That of the equal int, float, Fraction or complex."""
        if not self.imag:
            return hash(self.real)
        nearest = complex(*(libmp.to_float(part) for part in self.value._mpc_))
        return hash(nearest if nearest == self.value else self.value)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (tuple(raw and stored(raw) for raw in self._raw()),)

    def __repr__(self) -> str:
        shown = printed(self.value, self.error, self._digits())
        return f"Value({shown.number()}, error={shown.error}, certified={self.certified})"

    def _digits(self) -> int:
        """About as many as the error leaves."""
        if self.value == mpmath.inf:
            return 1
        if not self.error:
            return max(int(part._mpf_[3]) // 3 + 17 for part in (self.real, self.imag))
        size = max(abs(rational(self.real)), abs(rational(self.imag)))
        return max(1, leading_place(size / rational(self.error)) + 1) if size else 1

    def _may_be_real(self) -> bool:
        return bool(libmp.mpf_le(libmp.mpf_abs(self.imag._mpf_), self.error._mpf_))

    def _mpf(self, index: int) -> Any:
        raw = self._raw()[index]
        return None if raw is None else real_number(raw)

    def _raw(self) -> tuple[Raw | None, ...]:
        if self._numbers is None:
            self._numbers = _convert(*self._balls)
        return self._numbers


def with_further_error(value: Value, error: arb, proven: bool) -> Value:
    """The value with `error` added to its own. In a value that ends up uncertified, it counts as truncation."""
    re, im, own, cut, rounded, _ = value._raw()
    total = _add_up(own, _upper(error))
    if cut is not None:
        cut = _add_up(cut, _upper(error))
        return _restore((re, im, _add_up(cut, rounded), cut, rounded, None))
    return _restore((re, im, total, None, None, total) if proven else (re, im, total, total, libmp.fzero, None))


def _restore(parts: tuple[Stored | None, ...]) -> Value:
    value = Value()
    value._numbers = tuple(raw and restored(raw) for raw in parts)
    return value


def _as_complex(item: Any) -> Any:
    if isinstance(item, list | tuple):
        return [_as_complex(entry) for entry in item]
    return complex(item) if isinstance(item, Value) else item


def _double(number: Any) -> float:
    nearest: float = libmp.to_float(number._mpf_, rnd=libmp.round_nearest)
    if math.isinf(nearest) and number != mpmath.inf:  # inf would mean a divergent function
        raise OverflowError("this value is too large for a float; use its .value")
    return nearest


def _arb(raw: Any) -> arb:
    sign, mantissa, exponent, _ = raw
    return arb((-int(mantissa) if sign else int(mantissa), int(exponent)))


def _convert(ball: arb | acb, truncation: arb | None = None, rounding: arb | None = None) -> tuple[Raw | None, ...]:
    """Only `mid`, `rad`, `real` and `imag` are asked of FLINT: they are exact at any working precision."""
    re, im = ball.real, ball.imag
    radius, other = _exact(re.rad()), _exact(im.rad())
    if other != libmp.fzero:  # the ball is a rectangle, whose corners are furthest
        squares = _add_up(libmp.mpf_mul(radius, radius), libmp.mpf_mul(other, other))
        radius = libmp.mpf_sqrt(squares, _ERROR_BITS, libmp.round_up)
    if truncation is None or rounding is None:
        return _exact(re.mid()), _exact(im.mid()), radius, None, None, other
    cut, rounded = _upper(truncation), _add_up(_upper(rounding), radius)
    return _exact(re.mid()), _exact(im.mid()), _add_up(cut, rounded), cut, rounded, None


def _exact(number: arb) -> Any:
    if number.is_zero():
        return libmp.fzero
    mantissa, exponent = map(int, number.man_exp())
    if not mantissa & 1:  # FLINT keeps it odd, as mpmath does
        return libmp.from_man_exp(mantissa, exponent)
    return int(mantissa < 0), libmp.MPZ(abs(mantissa)), exponent, mantissa.bit_length()


def _upper(bound: arb) -> Any:
    return _add_up(libmp.mpf_abs(_exact(bound.mid())), _exact(bound.rad()))


def _add_up(a: Any, b: Any) -> Any:
    return libmp.mpf_add(a, b, _ERROR_BITS, libmp.round_up)
