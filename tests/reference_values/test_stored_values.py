"""The stored reference values are complete, confirmed, and what the package computes today."""

import csv
import random
from fractions import Fraction
from itertools import groupby

import pytest
from commands import check
from flint import fmpq_mat
from places import ROOT

from mpsunrise.errors import PrecisionError
from mpsunrise.selection import gram_matrix
from mpsunrise.table.tabulate import tabulate
from reference_values import generate
from reference_values.points import catalogue

FOLDER = ROOT / "reference_values"
CATALOGUE = catalogue()
SAMPLE = {"sunrise.csv": 20, "higher_orders.csv": 2, "two_dimensions.csv": 2, "four_masses.csv": 2}
SAMPLE |= {"three_loops.csv": 2, "one_loop/bubble.csv": 5, "one_loop/triangle.csv": 5, "one_loop/box.csv": 5}


def stored(path):
    """The rows of each point."""
    rows = [tuple(row) for row in csv.reader(line for line in path.read_text().splitlines() if line[0] != "#")]
    return [list(group) for _, group in groupby(rows[1:], key=lambda row: row[:-4])]


def test_there_are_a_thousand_points_at_50_digits_and_twenty_at_1000_in_under_5_mb():
    assert sorted(path.relative_to(FOLDER).as_posix() for path in FOLDER.rglob("*.csv")) == sorted(CATALOGUE)
    assert sum(path.stat().st_size for path in FOLDER.rglob("*.csv")) < 5e6
    long = "thousand_digits.csv"
    for names, least, digits in ((CATALOGUE.keys() - {long}, 1000, 50), ([long], 20, 1000)):
        points = [rows for name in names for rows in stored(FOLDER / name)]
        assert len(points) >= least
        for *_, re, im, error in (row for rows in points for row in rows if row[-3] != "inf" and row[-1]):
            assert Fraction(error) * 10**digits <= (abs(Fraction(re)) + abs(Fraction(im)) or 1)


@pytest.mark.slow
@pytest.mark.parametrize("name", CATALOGUE)
def test_each_point_is_stored_with_two_routes_and_a_seeded_sample_is_recomputed(name):
    points, cases = stored(FOLDER / name), CATALOGUE[name]
    layout = generate.layout_of(cases)
    assert [rows[0][2:-4] for rows in points] == [layout.cells(*case.entry) for case in cases]
    assert all(len(set(rows[0][1].split(" & "))) == 2 for rows in points)
    for rows, case in random.Random(1).sample(list(zip(points, cases, strict=True)), SAMPLE.get(name, 1)):
        assert [[row[2:] for row in rows]] == list(tabulate(layout, [case.entry]))


def test_a_point_whose_routes_differ_is_reported_and_the_rest_are_not_computed_again(tmp_path, monkeypatch):
    cases, path, by_route, asked = CATALOGUE["sunrise.csv"][:2], tmp_path / "a.csv", generate._by_route, []

    def spoiled(case, **route):
        return by_route(cases[0] if route else case, **route)

    monkeypatch.setattr(generate, "_by_route", spoiled)
    with pytest.raises(PrecisionError, match="differ"):
        generate.confirmed_values(cases[1])
    assert len(generate.write(path, cases, lambda *_: None)) == 1
    assert not path.exists()
    monkeypatch.setattr(generate, "_by_route", lambda case, **route: asked.append(case) or by_route(case, **route))
    assert generate.write(path, cases, lambda *_: None) == []
    assert set(asked) == {cases[1]}
    assert [[row[2:] for row in rows] for rows in stored(path)] == [
        [row[2:] for row in rows] for rows in stored(FOLDER / "sunrise.csv")[:2]
    ]


def test_a_family_is_written_only_if_the_other_weights_give_the_same_text(monkeypatch):
    case, other = CATALOGUE["one_loop/bubble.csv"][:2]
    routes, values = generate.confirmed_values(case)
    assert (routes, list(values)) == ("equal weights & weights 2 1 2", ["J[-1]", "J"])
    both = generate.family_trials

    def spoiled(family, arguments):
        elsewhere = arguments | {"parameters": dict(other.point.parameters)}
        return [both(family, arguments)[0], both(family, elsewhere)[1]]

    monkeypatch.setattr(generate, "family_trials", spoiled)
    with pytest.raises(PrecisionError, match=r"differ in J$"):
        generate.confirmed_values(case)


@pytest.mark.parametrize("family", ["triangle", "box", "pentagon"])
def test_the_gram_determinant_is_zero_at_the_points_of_that_kind(family):
    cases = [case for case in CATALOGUE[f"one_loop/{family}.csv"] if case.kind == "zero-gram"]
    grams = (gram_matrix(case.selection.family_at(case.point.parameters)) for case in cases)
    assert cases and not any(fmpq_mat([[x.re for x in row] for row in gram]).det() for gram in grams)


@pytest.mark.parametrize(
    ("name", "options", "kind"),
    [("one_loop/box.csv", ("--family", "box"), "generic"), ("three_loops.csv", (), "five-zeros vacuum")],
)
def test_check_reads_the_files(name, options, kind):
    lines = [line for line in (FOLDER / name).read_text().splitlines() if line.startswith(("#", "kind,", f"{kind},"))]
    result = check("\n".join(lines), *options)
    assert result.exit_code == 0 and f"Passed: {len(lines) - 6} values" in result.stdout
