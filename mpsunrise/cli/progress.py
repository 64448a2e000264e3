"""A progress bar on standard error, shown only on a terminal and only once a run has proved long."""

from __future__ import annotations

import importlib
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from mpsunrise.ode.progress import Watcher, watching

if TYPE_CHECKING:
    from rich.progress import Progress

DELAY = 0.5  # seconds


class _Bar:
    """Remembers the latest report, and draws it once `show` has been called."""

    def __init__(self) -> None:
        self.latest: tuple[str, int, int | None] = ("working", 0, None)
        self.display: Progress | None = None

    def show(self) -> None:
        from rich import console, progress  # slow to import, and needed on a terminal only

        display = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TimeElapsedColumn(),
            console=console.Console(stderr=True),
            transient=True,
            redirect_stdout=sys.stdout.isatty(),  # on the same screen, results must go above the bar
        )
        task, done, total = self.latest
        display.add_task(task, completed=done, total=total)
        self.display = display
        display.start()

    def update(self, task: str, done: int, total: int) -> None:
        self.latest = task, done, total
        if self.display is not None:
            self.display.update(self.display.task_ids[0], description=task, completed=done, total=total)


@contextmanager
def bar() -> Iterator[Watcher]:
    """Gives `update(task, done, total)`, for a command that counts its own work."""
    state = _Bar()
    if not sys.stderr.isatty():
        yield state.update
        return
    # In the timer's thread, each file of this import would wait for a call of FLINT to end: seconds in all.
    importlib.import_module("rich.progress")
    timer = threading.Timer(DELAY, state.show)
    timer.daemon = True
    timer.start()
    try:
        yield state.update
    finally:
        timer.cancel()
        timer.join()
        if state.display is not None:
            state.display.stop()


@contextmanager
def solver_progress() -> Iterator[None]:
    """Shows what the solvers report."""
    with bar() as update, watching(update):
        yield
