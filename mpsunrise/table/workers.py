"""Computes a table's text here or in other processes. The text is the same."""

from __future__ import annotations

import signal
import sys
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager
from itertools import islice
from typing import Any

from mpsunrise.errors import InputError, PrecisionError
from mpsunrise.files.writers.tableformat import Format
from mpsunrise.table.chunks import Chunk, compute, follow_parent, texts
from mpsunrise.table.tablefile import RESUME
from mpsunrise.table.tabulate import Plan, tabulate
from mpsunrise.version import __version__

MAX_JOBS = 1024
MAX_WINDOWS_JOBS = 61  # it waits on 63 handles at most, and the pool needs two of its own
CHUNK_SECONDS = 1.0
CHUNK_BYTES = 1 << 20

Pieces = Iterator[tuple[int, bytes]]  # so many points, and their text


def usable_jobs(jobs: int) -> int:
    if sys.platform == "win32" and jobs > MAX_WINDOWS_JOBS:
        warnings.warn(f"Windows allows {MAX_WINDOWS_JOBS} jobs, so that many are used, not {jobs}", stacklevel=1)
        return MAX_WINDOWS_JOBS
    return jobs


@contextmanager
def in_this_process(plan: Plan, form: Format, start: int) -> Iterator[Pieces]:
    yield ((1, text) for text in texts(form, tabulate(plan.layout, plan.entries(start)), plan.count - start))


@contextmanager
def in_processes(plan: Plan, form: Format, jobs: int, start: int) -> Iterator[Pieces]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    context = multiprocessing.get_context("spawn")  # a fork would copy the progress bar's threads and the file's lock
    lifeline, held = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, context, initializer=follow_parent, initargs=(lifeline, warnings.showwarning))

    def submit(*call: Any) -> Any:
        with _interrupt_held():  # this may start a worker, which then does not see Ctrl-C while it imports
            try:
                return pool.submit(*call)
            except OSError as error:
                raise InputError(f"{jobs} processes cannot be started ({error.strerror}); lower --jobs") from None

    try:
        yield in_order(plan, form, start, submit, lambda: jobs, Future.result)
    except BrokenExecutor:
        raise PrecisionError(f"a worker process died, perhaps for lack of memory; {RESUME}") from None
    finally:
        held.close()
        pool.shutdown(cancel_futures=True)
        lifeline.close()


def in_order(
    plan: Plan,
    form: Format,
    start: int,
    submit: Callable[..., Any],
    workers: Callable[[], int],
    result: Callable[[Any], Any],
) -> Pieces:
    """Hand out runs of neighbouring points, which share work, a few at a time, so that memory stays flat."""
    entries, left, size = plan.entries(start), plan.count - start, 1
    pending: deque[Any] = deque()
    while left or pending:
        hands = workers()
        while left and len(pending) < 3 * hands:
            # Chunks shrink toward the end, so that the workers finish together.
            chunk = list(islice(entries, min(size, max(1, size // 32, left // (3 * hands)))))
            pending.append(submit(compute, __version__, plan.layout, form, chunk, left))
            left -= len(chunk)
        done: Chunk = result(pending.popleft())
        if done.count:
            yield done.count, done.text
        if done.refusal:
            raise done.refusal
        growth = min(64, max(CHUNK_SECONDS, 20 * done.first_seconds) / done.seconds, CHUNK_BYTES / len(done.text))
        size = max(1, int(done.count * growth))


@contextmanager
def _interrupt_held() -> Iterator[None]:
    """Put off Ctrl-C until the block ends, where the system can. A process started in it inherits the mask."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
