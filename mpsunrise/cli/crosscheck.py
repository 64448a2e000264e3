"""`mpsunrise crosscheck`: the paper's self-consistency checks at one point."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

import click

from mpsunrise.check.crosscheck import DIGITS, LEAST_SHARE, Pair, Trial, family_trials, pairs, trials
from mpsunrise.cli import DISAGREEMENT, options, streams
from mpsunrise.cli.families import family_options, read_family
from mpsunrise.cli.progress import bar
from mpsunrise.display import for_output
from mpsunrise.errors import PrecisionError
from mpsunrise.text.wrapping import terminal_width, wrapped

_MOST_CONFLICTS_SHOWN = 15
_DIGITS_TITLE = "digits shared"
_FOR_FAMILIES = {"parameters", "powers", "numerator"}
_FOR_MASSES = {"masses", "masses2", "p2", "s", "via", "names"}


@options.command("crosscheck")
@click.option("--family", metavar="FILE", help="A family as for integrate, in place of masses and a momentum.")
@family_options
@options.masses
@options.momentum
@click.option("--digits", metavar="N", help=f"Digits asked of each route; rk4 stops at its limit.  [default: {DIGITS}]")
@options.definition
@options.names
@click.option("--via", cls=options.Variadic, repeatable=True, metavar="Z...", help="Points of the second path.")
@options.as_json
def command(as_json: bool, family: str | None, **arguments: Any) -> None:
    """Reach one point from every start, along two paths, by both methods.

    Prints the digits on which the results agree, and exits with status 1 if any two differ by more than their
    errors. A route that does not apply at the point is skipped, with the reason. Close to a start, where
    Runge-Kutta steps have little to do, a far detour is added. A family, or the graph with six masses, is solved
    twice, with different equations.

    \b
    mpsunrise crosscheck --masses 2.1 2.7 3.2 --p2 -70 --digits 11
    """
    given = options.given(arguments)
    for name in given.keys() & (_FOR_FAMILIES if family is None else _FOR_MASSES):
        option = "set" if name == "parameters" else name
        raise click.UsageError(f"--{option} {'needs' if family is None else 'does not go with'} --family")
    with bar() as update:
        done = trials(given, update) if family is None else family_trials(read_family(family), given, update)
    compared = pairs(done)
    click.echo(streams.json_text(_as_dict(done, compared)) if as_json else _report(done, compared))
    if not compared:
        raise PrecisionError("fewer than two routes reach this point, so nothing was compared")
    if any(pair.conflicts for pair in compared):
        sys.exit(DISAGREEMENT)


def _agreement(trial: Trial, compared: Sequence[Pair]) -> int | None:
    """The digits that a trial shares with at least half of the others, so that one bad trial does not taint all."""
    digits = sorted(pair.digits for pair in compared if any(trial is member for member in pair.trials))
    return digits[len(digits) // 2] if digits else None


def _outcome(trial: Trial, compared: Sequence[Pair]) -> str:
    if trial.skipped:
        return f"skipped: {trial.skipped}"
    digits = _agreement(trial, compared)
    share = "" if trial.share is None else f"{trial.share:.1g}" + ("" if trial.tests_steps else " (too small)")
    return f"{'-' if digits is None else digits:<{len(_DIGITS_TITLE)}}  {share}".rstrip()


def _report(done: Sequence[Trial], compared: Sequence[Pair]) -> str:
    results, columns = [trial.result for trial in done if trial.result], terminal_width()
    lines = [for_output(results[0]), ""] if results else []
    has_steps = any(trial.method == "rk4" for trial in done) and any(trial.method == "series" for trial in done)
    title = f"{_DIGITS_TITLE}  steps' share" if has_steps else _DIGITS_TITLE
    rows = [("route", title), *((str(trial), _outcome(trial, compared)) for trial in done)]
    width = max(len(name) for name, _ in rows)
    if columns:
        width = min(width, columns // 2)
    for name, outcome in rows:
        if len(name) > width:
            lines.append(wrapped("", name, columns, 2))
        lines.append(wrapped(f"{name if len(name) <= width else '':{width}}  ", outcome, columns))
    if not compared:
        return "\n".join(lines)
    conflicts = [pair for pair in compared if pair.conflicts]
    lines.append("")
    lines += [
        wrapped("", f"{pair.trials[0]} and {pair.trials[1]} differ in {', '.join(pair.conflicts)}", columns, 2)
        for pair in conflicts[:_MOST_CONFLICTS_SHOWN]
    ]
    digits = min(pair.digits for pair in compared)
    if conflicts:
        verdicts = [
            f"FAILED: {len(conflicts)} of {len(compared)} pairs of routes differ by more than their errors; "
            f"all agree to {digits} digits."
        ]
    else:
        verdicts = [f"All {len(results)} routes agree to {digits} digits, and within their errors."]
        if has_steps and not any(trial.tests_steps for trial in done):
            verdicts.append(
                f"Runge-Kutta was NOT tested: on no route do its steps make {LEAST_SHARE:.0%} of the values."
            )
    return "\n".join([*lines, *(wrapped("", verdict, columns) for verdict in verdicts)])


def _as_dict(done: Sequence[Trial], compared: Sequence[Pair]) -> dict[str, Any]:
    return {
        "consistent": bool(compared) and not any(pair.conflicts for pair in compared),
        "digits": min((pair.digits for pair in compared), default=None),
        "steps_tested": bool(compared) and any(trial.tests_steps for trial in done),
        "routes": [
            {
                "method": trial.method,
                "start": trial.start,
                "via": list(trial.via),
                "digits": _agreement(trial, compared),
                "steps_share": trial.share,
                "skipped": trial.skipped or None,
                "result": trial.result.as_dict() if trial.result else None,
            }
            for trial in done
        ],
        "conflicts": [
            {"routes": [str(trial) for trial in pair.trials], "names": list(pair.conflicts), "digits": pair.digits}
            for pair in compared
            if pair.conflicts
        ],
    }
