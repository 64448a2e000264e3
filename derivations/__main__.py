"""`python -m derivations [--check] [GRAPH]...`"""

from __future__ import annotations

from pathlib import Path

import click

from derivations.algebra import DerivationError
from derivations.outputs import GRAPHS

CHECKOUT = Path(__file__).resolve().parent.parent


@click.command()
@click.option("--check", is_flag=True, help="Write nothing; exit 1 if a file differs from what is derived.")
@click.argument("graphs", nargs=-1, type=click.Choice(list(GRAPHS)))
def main(check: bool, graphs: tuple[str, ...]) -> None:
    """Derive and verify the equations of these graphs (by default all), and write their generated files."""
    stale = []
    for graph in graphs or GRAPHS:
        try:
            files = GRAPHS[graph]()
        except DerivationError as error:
            raise click.ClickException(f"{graph}: {error}") from error
        click.echo(f"{graph}: derived and verified")
        for name, text in files.items():
            path = CHECKOUT / name
            if path.is_file() and path.read_text(encoding="utf-8") == text:
                click.echo(f"  {name} is up to date")
            elif check:
                stale.append(name)
            else:
                path.write_text(text, encoding="utf-8", newline="\n")
                click.echo(f"  {name} written")
    if stale:
        raise click.ClickException(f"not what the derivation gives: {', '.join(stale)}; run python -m derivations")


if __name__ == "__main__":
    main(prog_name="python -m derivations")
