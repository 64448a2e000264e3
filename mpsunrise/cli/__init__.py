"""The command line: options in, tables and plots out. Each command is the `command` of the module of its name."""

from __future__ import annotations

import importlib
import io
import os
import sys
from collections.abc import Sequence
from typing import Any

import click

from mpsunrise.errors import InputError, PrecisionError
from mpsunrise.version import __version__

COMMANDS = ("eval", "crosscheck", "check", "hunt", "table", "plot", "solve")

DISAGREEMENT, BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 1, 2, 130, 141


class _Commands(click.Group):
    """Imports a command only when it is run, and turns each expected failure into one line and an exit status."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            ctx.fail(f"no such command '{cmd_name}'; the commands are {', '.join(COMMANDS)}")
        command: click.Command = importlib.import_module(f"{__name__}.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> None:
        try:
            super().invoke(ctx)
            sys.stdout.flush()
        except BrokenPipeError:
            # The reader has gone. Python flushes once more on its way out, so give that somewhere to go.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(BROKEN_PIPE)

    def main(self, *args: Any, **settings: Any) -> Any:
        try:
            status = super().main(*args, **{**settings, "standalone_mode": False})
        except click.exceptions.NoArgsIsHelpError as error:
            error.show()
            status = BAD_INPUT
        except click.ClickException as error:
            status = _complain(error.format_message(), error.exit_code)
        except InputError as error:
            status = _complain(str(error), BAD_INPUT)
        except PrecisionError as error:
            status = _complain(str(error), DISAGREEMENT)
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            status = _complain(f"{place}{error.strerror or error}", BAD_INPUT)
        except (click.Abort, KeyboardInterrupt):
            click.echo("mpsunrise: interrupted", err=True)
            status = INTERRUPTED
        sys.exit(status or 0)


def _complain(message: str, status: int) -> int:
    click.echo("mpsunrise: error: " + " ".join(line.strip() for line in message.splitlines()), err=True)
    return status


@click.group("mpsunrise", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="mpsunrise", message="%(prog)s %(version)s")
def group() -> None:
    """Certified, arbitrary-precision two-loop self-energy integrals.

    Exit status: 0 for success, 1 for a disagreement or digits not reached, 2 for bad input or usage.
    """


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit with its status."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors in ("strict", "surrogateescape"):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal that lacks ² still gets its results
    group.main(arguments, prog_name="mpsunrise")
