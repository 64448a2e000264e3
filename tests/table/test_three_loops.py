"""Tables of the three-loop vacuum functions."""

import csv

from balls import mp
from commands import check, run

POINTS = "u,v,w,x,y,z,qq\n0,0,0,0,0,2,2\n0,0,0,0,0,2-1j,1\n"
WORDS = ("table", "--points", "-", "--names", "H", "Fuvyz", "--digits", 20)


def test_the_digits_are_those_of_the_closed_form_and_the_table_passes_check():
    text = run(*WORDS, stdin=POINTS).stdout
    rows = list(csv.DictReader(line for line in text.splitlines() if line[0] != "#"))
    assert text.startswith("# mpsunrise table format 2\n")
    assert [(row["m6sq"], row["m6sq_im"], row["s"], row["name"]) for row in rows] == [
        ("2", part, "", name) for part in ("0", "-1") for name in ("H", "Fuvyz")
    ]
    for row, log in ((rows[0], 0), (rows[2], mp.log(mp.mpc(2, -1)))):
        H = mp.pi**4 / 30 + 6 * mp.zeta(3) * (1 - log)
        assert abs(mp.mpc(row["re"], row["im"]) - H) <= mp.mpf(row["error"]) < 1e-19
    assert rows[1]["re"] == rows[3]["re"] == "inf"
    assert "Passed: 4 values at 2 points" in check(text).stdout


def test_a_cut_table_resumes_to_the_same_bytes(tmp_path):
    whole, path = run(*WORDS, stdin=POINTS).stdout, tmp_path / "gold.csv"
    path.write_text(whole.rpartition("\n0,0,0,0,0,2,-1,,1,tsil,4,H")[0])
    assert "1 of them from an earlier run" in run(*WORDS, "--output", path, stdin=POINTS).stderr
    assert path.read_text() == whole


def test_a_run_of_3vil_serves_as_a_file_of_points():
    text = "".join(f"{name} = {x};\n" for name, x in zip([*"uvwxyz", "qq"], range(1, 8), strict=True)) + "Iuvx = 1;\n"
    table = run("table", "--points", "-", "--names", "GGwuzvy3", "--digits", 5, stdin=text).stdout
    assert table.endswith("\n1,2,3,4,5,6,,7,tsil,4,GGwuzvy3,-3.33333,0,5.1e-6\n")


def test_a_range_of_momenta_is_refused():
    result = run("table", "--masses2", *range(1, 7), "--convention", "tsil", "--s-range", 1, 2, 2)
    assert result.exit_code == 2 and "has no momentum" in result.stderr
