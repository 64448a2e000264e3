"""`mpsunrise check`: another code's values against ours."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import click

from mpsunrise import limits
from mpsunrise.check import report
from mpsunrise.check.compare import Outcome, Settings, Subject, compare
from mpsunrise.check.families import FamilySubject
from mpsunrise.check.mistakes.search import find_mistakes
from mpsunrise.check.self_energies import SelfEnergies
from mpsunrise.cli import options, streams
from mpsunrise.cli.families import chosen_family, take_selection
from mpsunrise.cli.progress import bar
from mpsunrise.cli.streams import warn
from mpsunrise.errors import InputError
from mpsunrise.files.containers import source_name
from mpsunrise.files.records import Reading, read_titles
from mpsunrise.files.rows import Row
from mpsunrise.files.valuefile import list_files, read_rows
from mpsunrise.files.vocabulary import is_known
from mpsunrise.ode.progress import Watcher
from mpsunrise.request import CONVENTIONS, SHEETS, read_request
from mpsunrise.text.arguments import read_choice
from mpsunrise.text.exact import brief, to_integer, to_point, to_real
from mpsunrise.text.wrapping import terminal_width

_OWN = ("masses", "masses2", "sheet")  # of the self-energies
_DEFINITION = ("mu2", "convention", "dimension")

reading = options.together(
    click.option(
        "--columns", multiple=True, metavar="TITLE...", help="Titles for a file with no header, or in its place."
    ),
    click.option("--allow-empty", is_flag=True, help="Leave out empty cells, which otherwise fail as NaN does."),
    click.option("--name", metavar="NAME", help="The function, for a file with columns re and im but no name."),
    click.option("--doubles", is_flag=True, help="Round the inputs to doubles first, as the code under test did."),
    click.option("--skip-unknown", is_flag=True, help="Leave out values whose names are not ours."),
)


class ReadingCommand(options.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """The words after --columns or --names end at the next option, or at a file."""
        spread, option, count = [], "", 0
        for word in args:
            is_file = os.path.exists(word) and not is_known(word)
            if option and not word.startswith("-") and not (count and is_file):
                spread += [option, word] if count else [word]
                count += 1
            else:
                spread.append(word)
                option, count = word if word in ("--columns", "--names") else "", 0
        return super().parse_args(ctx, spread)


@click.command("check", cls=ReadingCommand)
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--digits", metavar="N", help="Digits that every value claims.  [default: what each row claims]")
@options.masses
@chosen_family
@options.mu2
@click.option(
    "--convention",
    metavar="NAME",
    help="paper, tsil or standard; with --family, as for integrate.  [default: that of each name]",
)
@click.option("--order", metavar="N", help="Leave out Laurent coefficients beyond this one.")
@options.dimension
@options.sheet
@reading
@click.option("--worst", metavar="N", default="10", help="Rows to list.  [default: 10]")
@click.option("--no-mistakes", is_flag=True, help="Do not search for the mistake behind values that fail.")
@options.as_json
@click.pass_context
def command(
    ctx: click.Context, /, files: Sequence[str], worst: str, no_mistakes: bool, as_json: bool, **arguments: Any
) -> None:
    """Compare another code's values with ours.

    A FILE is a table (CSV or other text, JSON, Mathematica lists, .xlsx, .npy, .npz), the output of TSIL or 3VIL, a
    folder of these, or - for standard input. A table has the columns m1... or m1sq..., p2 or s, and name, re, im or
    one column a function. Names may be TARCER's. The masses, scale, convention, dimension and sheet given here hold
    for rows that do not state their own.

    With --family, the columns are the family's parameters, and the printed results of pySecDec and AMFlow are read too.

    Exits with 1 if a value has fewer digits than claimed.

    \b
    mpsunrise check theirs.csv --digits 12
    mpsunrise check d0.csv --family box --convention looptools --digits 12
    """
    shown = to_integer(worst, "worst", 0, 10**9)
    with bar() as update:
        outcome = check_files(files, update, **arguments)
    if not as_json:
        click.echo(report.worst_rows(outcome, shown, terminal_width()), nl=False)
    with bar() as update:
        mistakes = [] if no_mistakes else find_mistakes(outcome, update)
    if as_json:
        click.echo(streams.json_text(report.as_json(outcome, mistakes)))
    else:
        click.echo(report.conclusion(outcome, mistakes, terminal_width()))
    ctx.exit(0 if outcome.passed else 1)


def check_files(
    files: Sequence[str], progress: Watcher, name: str | None, columns: Sequence[str] | None = None, **arguments: Any
) -> Outcome:
    """Compare, with the options as text. Each file must give something to compare."""
    selection = take_selection(arguments, _OWN, _DEFINITION)
    if selection:
        subject: Subject = FamilySubject(selection)
    else:
        subject = _self_energies(**{key: arguments.pop(key) for key in (*_OWN, *_DEFINITION)})
    settings = _settings(subject, **arguments)
    sources = list(dict.fromkeys(list_files(files)))
    readings = [Reading(source_name(source), read_titles(columns), selection) for source in sources]

    def rows() -> Iterator[Row]:
        for done, (source, notes) in enumerate(zip(sources, readings, strict=True)):
            if len(sources) > 1:
                progress("reading files", done, len(sources))
            yield from read_rows(source, name, notes)
            for warning in notes.warnings():
                warn(warning)

    outcome = replace(compare(rows(), settings, progress), readings=readings)
    compared = {comparison.row.file for comparison in outcome.comparisons}
    for file in map(source_name, sources):
        if file not in compared:
            skipped = Outcome(subject, [], [skip for skip in outcome.skipped if skip.row.file == file])
            reason = " ".join(report.skipped_lines(skipped)) or "It has no values."
            raise InputError(f"{file}: nothing was compared. {reason}")
    return outcome


def _self_energies(
    masses: Sequence[str] | None,
    masses2: Sequence[str] | None,
    sheet: str | None,
    mu2: str | None,
    convention: str | None,
    dimension: str | None,
) -> SelfEnergies:
    if masses or masses2:
        read_request(masses=masses, masses2=masses2, convention="tsil", names="A", has_momentum=False, any_masses=True)
    if mu2 is not None or dimension is not None:  # refused here as `eval` would, even if every row states its own
        read_request(masses=(1, 1, 1), mu2=mu2, dimension=dimension, convention=convention or "standard")
    return SelfEnergies(
        masses=tuple(to_point(mass, "masses").number() for mass in masses or masses2 or ()),
        squared=not masses,
        mu2=None if mu2 is None else to_real(mu2, "mu2"),
        convention=None if convention is None else read_choice(convention, "convention", CONVENTIONS),
        dimension=None if dimension is None else to_real(dimension, "dimension"),
        sheet=None if sheet is None else read_choice(sheet, "sheet", SHEETS),
    )


def _settings(
    subject: Subject,
    digits: str | None,
    order: str | None,
    doubles: bool,
    skip_unknown: bool,
    allow_empty: bool = False,
) -> Settings:
    lowest = -limits.MAX_ORDER if isinstance(subject, FamilySubject) else limits.MIN_ORDER
    claim = None if digits is None else to_real(digits, "digits")
    if claim is not None and not 0 < claim <= limits.MAX_DIGITS["series"]:
        raise InputError(f"digits must be above 0 and at most {limits.MAX_DIGITS['series']}, not {brief(str(digits))}")
    return Settings(
        subject,
        digits=None if claim is None else float(claim),
        order=None if order is None else to_integer(order, "order", lowest, limits.MAX_ORDER),
        doubles=doubles,
        skip_unknown=skip_unknown,
        allow_empty=allow_empty,
    )
