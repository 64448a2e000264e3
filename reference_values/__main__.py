"""`python -m reference_values [FILE...]` writes the files again. If it is stopped, the same command resumes."""

from __future__ import annotations

from pathlib import Path

import click

from mpsunrise.cli import progress
from reference_values.generate import journal_of, write
from reference_values.points import catalogue


@click.command(help=__doc__)
@click.argument("names", nargs=-1, type=click.Choice(list(catalogue())), metavar="[FILE]...")
def main(names: tuple[str, ...]) -> None:
    files = {Path(__file__).parent / name: cases for name, cases in catalogue().items() if name in names or not names}
    with progress.bar() as update:
        failures = [failure for path, cases in files.items() for failure in write(path, cases, update)]
    if failures:
        raise click.ClickException("\n".join(["a file with a point that failed is left as it was:", *failures]))
    for path in files:
        journal_of(path).unlink()


if __name__ == "__main__":
    main()
