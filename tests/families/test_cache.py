import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from mpsunrise import Family, integrate
from mpsunrise.families import cache, equations
from mpsunrise.families.methods import wanted_of

BUBBLE = Family(["k"], ["p"], ["k^2 - x", "(k+p)^2 - 3"], {"p^2": 17}, {"x": "2-1j"})


@pytest.fixture
def derived(tmp_path, monkeypatch):
    """Grows by one for each reduction that is made."""
    monkeypatch.setenv(cache.VARIABLE, str(tmp_path))
    monkeypatch.setattr(cache, "WORTH_SECONDS", 0)
    made, reduce = [], equations._reduce
    monkeypatch.setattr(equations, "_reduce", lambda *arguments: made.append(1) or reduce(*arguments))
    return made


def afresh(**options):
    wanted_of.cache_clear()
    return integrate(BUBBLE, **options).as_dict()["values"]


def test_equations_are_reused_within_a_process_and_from_the_disk(derived, tmp_path):
    first = afresh()
    assert afresh() == first
    for path in tmp_path.iterdir():
        path.unlink()
    integrate(BUBBLE, order=2, digits=50)
    assert len(derived) == 1
    assert afresh() == first
    assert len(derived) == 2


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: data[:50] + bytes([data[50] ^ 1]) + data[51:]]
)
def test_a_damaged_file_is_derived_again(derived, tmp_path, damage):
    first = afresh()
    (path,) = tmp_path.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert afresh() == afresh() == first
    assert len(derived) == 2


def test_the_file_of_another_question_is_not_used(derived, tmp_path):
    first = afresh()
    (path,) = tmp_path.iterdir()
    afresh(parameters={"x": "2-2j"})
    (other,) = set(tmp_path.iterdir()) - {path}
    other.replace(path)
    assert afresh() == first
    assert len(derived) == 3


def test_a_file_of_other_code_is_not_used(derived, monkeypatch):
    afresh()
    monkeypatch.setattr(cache, "_sources", lambda: "another release")
    afresh()
    assert len(derived) == 2


def test_writers_at_once_leave_one_whole_file(tmp_path):
    contents = [bytes([n]) * 300_000 for n in range(8)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda content: cache._store(tmp_path / "a.equations", content), contents))
    (path,) = tmp_path.iterdir()
    assert path.read_bytes() in contents


def test_the_files_used_longest_ago_make_room(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 25)
    for age, name in enumerate("abc"):
        cache._store(tmp_path / f"{name}.equations", bytes(10))
        os.utime(tmp_path / f"{name}.equations", (age, age))
    assert sorted(path.stem for path in tmp_path.iterdir()) == ["b", "c"]


def test_a_folder_that_cannot_be_written_costs_a_warning(derived, tmp_path, monkeypatch):
    first = afresh()
    monkeypatch.setenv(cache.VARIABLE, str(next(tmp_path.iterdir()) / "below a file"))
    with pytest.warns(UserWarning, match="cannot be kept"):
        assert afresh() == first
