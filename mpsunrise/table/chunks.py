"""What a worker does with a run of a table's points. It imports little, since the table waits while it starts."""

from __future__ import annotations

import os
import signal
import threading
import time
import warnings
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from mpsunrise.errors import InputError, PrecisionError
from mpsunrise.files.writers.tableformat import Cells, Format
from mpsunrise.table.tabulate import AnyLayout, Entry, tabulate
from mpsunrise.version import __version__


@dataclass(frozen=True)
class Chunk:
    """The finished points of a chunk, and the refusal that ended it early, if any."""

    count: int
    text: bytes
    seconds: float
    first_seconds: float  # the first point pays for the way from the worker's last chunk
    refusal: InputError | PrecisionError | None


class _Tabulation:
    """One that goes on from chunk to chunk, so that a scan keeps the discs that it has proven."""

    def __init__(self, layout: AnyLayout) -> None:
        self.layout = layout
        self._waiting: deque[Entry] = deque()
        self._rows = tabulate(layout, iter(self._waiting.popleft, None))

    def rows(self, entries: list[Entry]) -> Iterator[list[Cells]]:
        self._waiting.extend(entries)
        return islice(self._rows, len(entries))


_kept: deque[_Tabulation] = deque(maxlen=1)  # taken out while in use, since a Dask worker may have several threads


def compute(version: str, layout: AnyLayout, form: Format, entries: list[Entry], left: int) -> Chunk:
    if version != __version__:
        raise InputError(f"a worker has mpsunrise {__version__}, not {version}; install one version on all of them")
    began, first, blocks, refusal = time.perf_counter(), 0.0, [], None
    tabulation = _take(layout)
    try:
        for block in texts(form, tabulation.rows(entries), left):
            blocks.append(block)
            first = first or time.perf_counter() - began
    except (InputError, PrecisionError) as error:
        refusal = error
    else:
        _kept.append(tabulation)
    return Chunk(len(blocks), b"".join(blocks), time.perf_counter() - began, first, refusal)


def texts(form: Format, points: Iterable[list[Cells]], left: int) -> Iterator[bytes]:
    """`left` counts the table's points from the first of these on."""
    for count, rows in enumerate(points, 1):
        yield form.block(rows, is_last=count == left)


def follow_parent(lifeline: Any, show_warning: Any) -> None:
    """End this worker when the parent closes the pipe or is killed. Ctrl-C is for the parent to handle."""

    def wait() -> None:
        try:
            lifeline.poll(None)
        finally:
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.showwarning = show_warning
    threading.Thread(target=wait, daemon=True).start()


def _take(layout: AnyLayout) -> _Tabulation:
    try:
        kept = _kept.pop()
    except IndexError:
        return _Tabulation(layout)
    return kept if kept.layout == layout else _Tabulation(layout)
