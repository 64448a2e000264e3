"""`mpsunrise hunt`: the simplest point at which another program fails."""

from __future__ import annotations

import math
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from typing import Any

import click

from mpsunrise.cli import DISAGREEMENT, families, options, progress, streams
from mpsunrise.hunt.search import Report, hunt, point_text, report_text
from mpsunrise.text.wrapping import terminal_width


@options.command("hunt")
@click.option("--command", "code", required=True, metavar="TEXT", help="The program, with placeholders.")
@click.option("--lines", metavar="N", help="The number of masses, 1 to 6.  [default: as in the command]")
@families.chosen_family
@click.option("--digits", metavar="N", help="The digits that the program must have.  [default: 10]")
@click.option("--seconds", metavar="T", help="How long to search.  [default: 60]")
@click.option("--max-points", metavar="N", help="Stop the search after this many points.")
@click.option("--seed", metavar="N", help="Another seed gives other points.  [default: 0]")
@click.option("--timeout", metavar="T", help="A run that takes more seconds is a hang.  [default: 10]")
@click.option("--names", cls=options.Variadic, metavar="NAME...", help="Compare only these functions.")
@options.sheet
@click.option("--negative-masses", is_flag=True, help="Try negative squared masses too.")
@click.option("--momentum/--no-momentum", default=True, help="Without one, three masses are the vacuum graph.")
@click.option("--zeros/--no-zeros", default=True, help="Whether masses may be zero.  [default: zeros]")
@click.option("--decades", metavar="N", help="Ratios up to 10^N, distances down to 10^-N.  [default: 12]")
@options.definition
@options.as_json
@click.pass_context
def command(ctx: click.Context, /, code: str, as_json: bool, **arguments: Any) -> None:
    """Find where another program loses digits, crashes or hangs.

    The command runs without a shell, with {m1} to {m6} or {m1sq} to {m6sq}, {s} or {p2}, and optionally {mu2} and
    imaginary parts such as {s_im} or {m1sq_im} filled in.
    It prints lines `name re im`, or the text of TSIL or 3VIL. The exit status is 1 if it failed.
    With --family, the placeholders are its parameters, with {x_im} for a complex mass x, and {mu2}.

    \b
    mpsunrise hunt --convention tsil --digits 10 --command './sunrise {m1sq} {m2sq} {m3sq} {s} {mu2}'
    mpsunrise hunt --digits 8 --command './3vil {m1sq} {m2sq} {m3sq} {m4sq} {m5sq} {m6sq} {mu2}'
    mpsunrise hunt --family bubble --convention looptools --command './b0 {s} {m1sq} {m2sq}'
    """
    selection = families.take_selection(
        arguments, ("lines", "sheet", "negative_masses"), ("mu2", "convention", "order", "dimension")
    )
    with _leaving_nothing_behind(), progress.bar() as update:
        report = hunt(code, family=selection, watcher=update, **options.given(arguments))
    click.echo(streams.json_text(_as_dict(report)) if as_json else report_text(report, terminal_width()))
    if report.failure:
        ctx.exit(DISAGREEMENT)


@contextmanager
def _leaving_nothing_behind() -> Iterator[None]:
    """No program is left running after we are told to end."""
    with ExitStack() as stack:
        if os.name == "posix" and threading.current_thread() is threading.main_thread():
            for number in (signal.SIGTERM, signal.SIGHUP):
                if signal.getsignal(number) == signal.SIG_DFL:
                    stack.callback(signal.signal, number, signal.signal(number, signal.default_int_handler))
        yield


def _as_dict(report: Report) -> dict[str, Any]:
    fields = asdict(report)
    if report.failure:
        fields["failure"]["point"] = point_text(report.failure.point)
        for loss in fields["failure"]["losses"]:
            loss["digits"] = math.floor(loss["digits"] * 10) / 10
    return fields
