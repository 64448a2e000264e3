"""FLINT's working precision and length of series, which are global to the process. No digit may depend on either."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from flint import acb_series, arb_series, ctx

from mpsunrise.errors import InputError, PrecisionError

Series = TypeVar("Series", arb_series, acb_series)

MOST_REPEATS = 50
_ADVICE = "run threads that set it before or after mpsunrise, or use processes"

_lock = threading.RLock()


def _unlock_in_child() -> None:
    """A forked child has none of the threads that may have held the lock."""
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_unlock_in_child)


class working:
    """Compute with balls at `bits`, one thread at a time, and give the caller's settings back. Never yield inside."""

    __slots__ = ("_bits", "_held", "_saved")

    def __init__(self, bits: int) -> None:
        self._bits = bits

    def __enter__(self) -> None:
        self._held = _lock
        self._held.acquire()
        try:
            self._saved = ctx.prec, ctx.cap
            ctx.prec = self._bits
        except BaseException:
            self._held.release()
            raise

    def __exit__(self, *_: object) -> None:
        try:
            ctx.prec, ctx.cap = self._saved
        finally:
            self._held.release()


def power_series(compute: Callable[[], Series], terms: int) -> Series:
    """A series of FLINT with `terms` terms. Its own length is what counts: another thread may have lowered the cap."""
    with working(ctx.prec):
        for _ in range(MOST_REPEATS):
            ctx.cap = terms
            series = compute()
            if series.prec >= terms:
                return series
    raise PrecisionError(f"flint.ctx.cap keeps changing during the computation; {_ADVICE}")


@contextmanager
def shared_context() -> Iterator[None]:
    """Around a whole computation. If another thread drops the precision, the balls stay true, but one may become too
    wide for a step that expects a number. That ends in a refusal that names the likely cause.
    """
    try:
        yield
    except (InputError, PrecisionError):
        raise
    except (ArithmeticError, ValueError, LookupError) as error:
        if threading.active_count() == 1:
            raise
        raise PrecisionError(
            f"the computation failed ({type(error).__name__}: {error}), perhaps because another thread changed "
            f"flint.ctx meanwhile; {_ADVICE}"
        ) from error
