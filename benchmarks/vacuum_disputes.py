"""Compares 3VIL's test files with us, and settles by two more routes each entry outside 3VIL's tolerance.

Run as `python -m benchmarks.vacuum_disputes FOLDER`. docs/3vil.md has the results.
"""

from __future__ import annotations

import statistics
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import click
from flint import fmpq

from benchmarks import vacuum_quadratures as quadratures
from benchmarks.vacuum_quadratures import Number, mp
from mpsunrise.check.compare import Comparison, Settings, compare
from mpsunrise.check.crosscheck import pairs, trials
from mpsunrise.check.self_energies import SelfEnergies, point_of
from mpsunrise.errors import InputError, PrecisionError
from mpsunrise.evaluate import scan
from mpsunrise.files.tsil_text import PASS_DIGITS_3VIL
from mpsunrise.files.valuefile import read_rows
from mpsunrise.graphs.names import SIX_LETTERS

DIGITS = 20  # of both of our routes
CONFIRMED = 16  # the digits on which the quadrature must agree with us

# Each function, and its dimension in units of a squared mass.
ROUTES: dict[str, tuple[Callable[..., Number], int]] = {
    "I": (quadratures.sunset, 1),
    "E": (quadratures.basketball, 2),
    "F": (quadratures.dotted, 1),
    "FBAR": (quadratures.barred, 1),
    "G": (quadratures.five_lines, 1),
}


@dataclass(frozen=True)
class Verdict:
    name: str
    theirs: Number
    quadrature: Number
    with_file: float  # the digits that the quadrature shares with the file
    with_us: float
    by_routes: int  # the digits on which our two routes agree in all the file's disputed entries; 0 if they conflict

    @property
    def is_settled(self) -> bool:
        return self.with_us >= CONFIRMED and self.with_file < PASS_DIGITS_3VIL and self.by_routes >= DIGITS


def by_quadrature(name: str, masses2: Sequence[fmpq], mu2: fmpq) -> Number:
    """The function that 3VIL prints under this name."""
    function = name.rstrip(SIX_LETTERS)
    lines = [masses2[SIX_LETTERS.index(letter)] / mu2 for letter in name.removeprefix(function)]
    if function != "H":
        route, dimension = ROUTES[function]
        return route(*map(_number, lines)) * _number(mu2) ** dimension

    def kite(momenta: list[Number]) -> Iterator[Number]:
        """From the package, so only the route by the auxiliary mass confirms its equations."""
        s = [mp.nstr(momentum, 25) for momentum in momenta]
        results = scan(masses2=quadratures.kite_lines(lines), s=s, convention="tsil", names=["M"], digits=DIGITS)
        return (mp.convert(result["M"].value) for result in results)

    return quadratures.tetrahedron(list(map(_number, lines)), kite)


def verdicts(failed: Sequence[Comparison]) -> Iterator[Verdict]:
    """On the entries of one file."""
    point = point_of(failed[0])
    done = trials(point.arguments(digits=DIGITS, names=[entry.name for entry in failed]))
    if skipped := next((trial for trial in done if trial.result is None), None):
        raise PrecisionError(f"{skipped}: {skipped.skipped}")
    (pair,), ours = pairs(done), done[0].result
    assert ours is not None
    for entry in failed:
        value = by_quadrature(entry.name, point.masses2, point.mu2)
        theirs = mp.mpc(_number(entry.row.value.point.re), _number(entry.row.value.point.im))
        with_file, with_us = (_agreement(other, value) for other in (theirs, mp.convert(ours[entry.name].value)))
        yield Verdict(entry.name, theirs, value, with_file, with_us, 0 if pair.conflicts else pair.digits)


def _number(x: fmpq) -> Number:
    return mp.mpf(int(x.p)) / int(x.q)


def _agreement(value: Number, reference: Number) -> float:
    return float(-mp.log10(abs(value / reference - 1)))


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("patterns", nargs=-1, metavar="[PATTERN]...")
def main(folder: Path, patterns: Sequence[str]) -> None:
    """Compare the files below FOLDER, or those that match a PATTERN such as 'difficult/*'.

    Each entry outside the tolerance is computed again by an auxiliary mass, and by quadrature.
    The status is 1 unless both confirm our value and refute the file's, for every such entry.
    """
    files = sorted({path for pattern in patterns or ["**/*"] for path in folder.glob(pattern) if path.is_file()})
    if not files:
        raise click.UsageError(f"{folder} has no such files")
    digits: list[float] = []
    left_out: list[str] = []
    found: list[Verdict] = []
    click.echo(f"{'file':44}{'entry':10}{'in the file':>20}{'by quadrature':>20}  with file  with us   routes")
    for file in files:
        try:
            outcome = compare(read_rows(file), Settings(SelfEnergies()))
            failed = [entry for entry in outcome.comparisons if not entry.passed]
            own = list(verdicts(failed)) if failed else []
        except (InputError, PrecisionError) as error:
            raise click.ClickException(f"{file}: {error}") from None
        digits += [entry.digits for entry in outcome.comparisons]
        left_out += [skip.reason for skip in outcome.skipped]
        found += own
        for v in own:
            values = "".join(f"{mp.nstr(x.real, 12):>20}" for x in (v.theirs, v.quadrature))
            counts = f"{v.with_file:11.1f}{v.with_us:9.1f}{v.by_routes:9}{'' if v.is_settled else '  OPEN'}"
            click.echo(f"{file.relative_to(folder).as_posix():44}{v.name:10}{values}{counts}")
    settled = sum(verdict.is_settled for verdict in found)
    click.echo(f"{len(digits)} entries in {len(files)} files, with a median of {statistics.median(digits):.1f} digits.")
    for reason, count in Counter(left_out).items():
        click.echo(f"{count} more are not compared: {reason}.")
    click.echo(f"{len(found)} are outside the tolerance, and both routes side with us on {settled} of them.")
    sys.exit(0 if settled == len(found) else 1)


if __name__ == "__main__":
    main()
