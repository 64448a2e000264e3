"""`mpsunrise eval`: the functions of one graph at one point."""

from __future__ import annotations

from typing import Any

import click

from mpsunrise.cli import options, streams
from mpsunrise.cli.progress import solver_progress
from mpsunrise.display import for_output
from mpsunrise.evaluate import evaluate


@options.command("eval")
@click.option("--masses", cls=options.Variadic, metavar="M...", help="One to six masses; they choose the graph.")
@click.option(
    "--masses2", cls=options.Variadic, metavar="M2...", help="Squared masses, which may be negative or complex."
)
@options.momentum
@options.sheet
@options.names
@options.digits
@options.definition
@options.route
@options.as_json
def command(as_json: bool, **arguments: Any) -> None:
    """Evaluate the functions of a graph at one point.

    Numbers are taken exactly: 2.1, 1/3, 1e-7, 70+9j.

    \b
    mpsunrise eval --masses 2.1 2.7 3.2 --p2 -70 --digits 50
    mpsunrise eval --masses2 2 3 5 --s 60 --convention tsil --json
    mpsunrise eval --masses2 2-1j 3 5 --s 60 --convention standard --names J221 dJ111/ds
    mpsunrise eval --masses2 1 2 3 4 5 6 --mu2 7 --convention tsil --names Huvwxyz Gwuzvy
    """
    with solver_progress():
        result = evaluate(**options.given(arguments))
    click.echo(streams.json_text(result.as_dict()) if as_json else for_output(result))
