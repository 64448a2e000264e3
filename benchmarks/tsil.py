"""Times a TSIL shared library, built with long double, through ctypes."""

from __future__ import annotations

import ctypes
import time
from collections.abc import Sequence
from fractions import Fraction

DATA_BYTES = 1 << 20  # far more than the struct TSIL_DATA needs
ANALYTIC = 1  # the status of a point that TSIL answers from a closed form


class Tsil:
    def __init__(self, path: str) -> None:
        self._library = ctypes.CDLL(path)
        self._data = ctypes.create_string_buffer(DATA_BYTES)
        self._library.TSIL_WarnsOff()

    def seconds(self, masses2: Sequence[str], s: str) -> float:
        """The processor time for one point: the sunrise alone for three masses, the full set for five."""
        set_up = self._library.TSIL_SetParametersST if len(masses2) == 3 else self._library.TSIL_SetParameters
        arguments = [ctypes.c_longdouble(float(Fraction(x))) for x in (*masses2, "1")]
        momentum = ctypes.c_longdouble(float(Fraction(s)))
        begin = time.process_time()
        set_up(self._data, *arguments)
        self._library.TSIL_Evaluate(self._data, momentum)
        return time.process_time() - begin

    @property
    def used_closed_form(self) -> bool:
        """At the last point."""
        return bool(self._library.TSIL_GetStatus(self._data) == ANALYTIC)
