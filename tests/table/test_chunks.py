"""A worker goes on with one scan from chunk to chunk, and its text does not show what it computed before."""

import pickle
import subprocess
import sys
from itertools import islice

import pytest

import mpsunrise
from mpsunrise.errors import PrecisionError
from mpsunrise.files.writers.tableformat import Format
from mpsunrise.graphs.solver import SeriesSolver
from mpsunrise.table import chunks, tabulate
from mpsunrise.table.grid import read_grid

COUNT = 60


@pytest.fixture(autouse=True)
def _a_new_worker():
    chunks._kept.clear()
    yield
    chunks._kept.clear()


def planned(masses="2 3 5", option="masses2"):
    grid = read_grid(["60", "61.18", COUNT], "s", False)
    return tabulate.plan_range(grid, "s", {option: masses.split(), "digits": 8, "convention": "tsil"})


def chunk(plan, first, count):
    """Its arguments are copies, as in another process."""
    call = plan.layout, Format("json", plan.layout.columns), list(islice(plan.entries(first), count)), COUNT - first
    return chunks.compute(mpsunrise.__version__, *pickle.loads(pickle.dumps(call)))


def unbroken(plan):
    return list(
        chunks.texts(Format("json", plan.layout.columns), tabulate.tabulate(plan.layout, plan.entries(0)), COUNT)
    )


def test_chunks_with_gaps_between_them_take_no_more_full_solves_than_one_scan(monkeypatch):
    plan, solves, solve = planned(), [], SeriesSolver._from_start
    monkeypatch.setattr(SeriesSolver, "_from_start", lambda *call: solves.append(call) or solve(*call))
    whole, needed = unbroken(plan), len(solves)
    for first in range(5, COUNT, 10):
        assert chunk(plan, first, 5).text == b"".join(whole[first : first + 5])
    assert len(solves) - needed <= needed < 6


def test_a_worker_serves_several_tables_in_turns():
    plans = [planned(), planned("1 2 3"), planned("1 2 3", "masses"), planned("1 2")]
    wholes = list(map(unbroken, plans))
    for first in (0, COUNT - 2):
        for plan, whole in zip(plans, wholes, strict=True):
            assert chunk(plan, first, 2).text == b"".join(whole[first : first + 2])


def test_a_refusal_leaves_nothing_behind_for_the_next_chunk(monkeypatch):
    def refuse(*_):
        raise PrecisionError("too hard")

    plan = planned()
    chunk(plan, 0, 2)
    with monkeypatch.context() as patch:
        patch.setattr(tabulate, "rounded_values", refuse)
        refused = chunk(plan, 2, 3)
    assert refused.count == 0 and "s = 60.04" in str(refused.refusal)
    assert chunk(plan, 9, 2).text == b"".join(unbroken(plan)[9:11])


def test_a_worker_starts_without_the_readers_of_files():
    code = "import sys, mpsunrise.table.chunks; print('mpsunrise.files.rows' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"
