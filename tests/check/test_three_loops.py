"""`check` reads what 3VIL prints, and its test files agree with us but for the entries in docs/3vil.md."""

import json
import re

import pytest
from click.testing import CliRunner
from commands import check, run
from places import ROOT, SHARED, needs_shared

from benchmarks import vacuum_disputes

# The numbers are those of 3VIL 2.02, by S. P. Martin and D. G. Robertson.
RUN = """u  = 0.000000000000;
v  = 0.000000000000;
w  = 0.000000000000;
x  = 0.000000000000;
y  = 0.000000000000;
z  = 2.000000000000;
qq = 3.000000000000;

(* Bold Functions: *)
Euvyz[1]  = -2.9054651081081642 +  0.0000000000000000 I;

(* Basis Functions: *)
Ixyz     = -10.076130520022275 +  0.000000000000000 I;
Fuvyz    =  ComplexInfinity;
Fzuvy    =  13.517661515517856 + -0.000000000000000 I;
Gzuwxy   = -26.042503400423911 +  0.000000000000000 I;
Huvwxyz  =  13.383663913241602 + -0.000000000000000 I;
"""


def report(content, *options):
    result = check(content, "--json", "--no-mistakes", *options)
    assert result.exit_code < 2, result.stderr
    return json.loads(result.stdout)


def failures(content, *options):
    found = report(content, *options)
    return found["summary"]["compared"], [row["name"] for row in found["rows"] if not row["passed"]]


def plain(text):
    return re.sub(r" \+ (.*) I", r", \1", text).replace(";", "")


@pytest.mark.parametrize("style", [str, plain])
def test_a_run_passes_in_both_styles_and_fails_past_the_tolerance_of_3vil(style):
    assert failures(style(RUN)) == (6, [])
    assert failures(style(RUN.replace("13.38366391", "13.38366399"))) == (6, [])
    assert failures(style(RUN.replace("13.38366391", "13.38366411"))) == (6, ["Huvwxyz"])


def test_an_imaginary_part_is_passed_over_unless_a_squared_mass_is_negative():
    noisy = RUN.replace("0.0000000000000000 I", "-0.0001000000000000 I")
    assert noisy != RUN and failures(noisy) == (6, [])
    negative = RUN.partition("\n\n")[0].replace("z  = 2", "z  = -2") + "\nEvwxz[1] = -2.9054651081081642 + {} I;\n"
    assert failures(negative.format("-3.1415926535897931")) == (1, [])
    assert failures(negative.format("3.1415926535897931")) == (1, ["Evwxz[1]"])


def test_only_an_f_with_a_massless_first_line_may_be_undefined_where_we_have_a_limit():
    found = report(RUN + "Fuwxy = ComplexInfinity;\nFuvyz[3] = ComplexInfinity;\n")
    assert found["passed"] and [skip["name"] for skip in found["skipped"]] == ["Fuwxy", "Fuvyz[3]"]
    wrong = ["FBARuwxy", "Fzvwx", "Ewuxy"]
    assert failures(RUN + "".join(f"{name} = ComplexInfinity;\n" for name in wrong)) == (9, wrong)


def test_a_partial_run_leaves_out_the_masses_that_it_does_not_use():
    partial = "u = 2;\nw = 0;\nx = 0;\ny = 0;\nqq = 3;\nHuvwxyz[0] = 0 + 0 I;\nFuwxy = 13.517661515517856;\n"
    assert failures(partial) == (1, [])
    result = check(partial + "Fuvyz = 1.5;\n")
    assert result.exit_code == 2 and "line 8: Fuvyz needs a line `v = ...`" in result.stderr


@pytest.mark.parametrize("titles", ["m1sq,m2sq,m3sq,m4sq,m5sq,m6sq,mu2", "u,v,w,x,y,z,qq"])
def test_a_table_has_six_masses_and_no_momentum(titles):
    assert failures(f"{titles},Fzuvy\n0,0,0,0,0,2,3,13.517661515517856\n") == (1, [])
    assert failures(f"{titles},Fzuvy\n0,0,0,0,2,0,3,13.517661515517856\n") == (1, ["Fzuvy"])


def test_the_command_in_the_report_prints_our_bold_coefficient():
    output = check(RUN + "Gzuwxy[2] = 1.5;\n", "--no-mistakes").stdout
    words = output.partition("from    mpsunrise ")[2].partition("\n")[0].split()
    assert "as      GGzuwxy[-2]" in output and "GGzuwxy2" in run(*words).stdout


def documented():
    page = (ROOT / "docs" / "3vil.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\S+__\S+)` \| (.*?) \|", page, re.MULTILINE)
    return {(file, name) for file, names in rows for name in re.findall(r"`(\w+)`", names)}


@needs_shared
@pytest.mark.slow
def test_exactly_the_documented_entries_of_a_sample_are_outside_the_tolerance_and_are_settled():
    files = ["difficult/1_4_9_1_4_1__1", "difficult/9_16_0_49_16_9__1", "1scale/0_0_2_0_0_0__3"]
    outcome = CliRunner().invoke(vacuum_disputes.main, [str(SHARED / "3vil"), *files])
    found = set(re.findall(r"^\w+/(\S+) +(\w+)", outcome.stdout, re.MULTILINE))
    assert outcome.exit_code == 0
    assert found and found == {entry for entry in documented() if f"difficult/{entry[0]}" in files}


def test_a_dispute_stays_open_unless_the_quadrature_confirms_us(tmp_path, monkeypatch):
    (tmp_path / "run").write_text(RUN.partition("\n\n")[0] + "\nIxyz = -10.0;\n")
    assert CliRunner().invoke(vacuum_disputes.main, [str(tmp_path)]).exit_code == 0
    right = vacuum_disputes.by_quadrature
    monkeypatch.setattr(vacuum_disputes, "by_quadrature", lambda *arguments: right(*arguments) * (1 + 1e-12))
    outcome = CliRunner().invoke(vacuum_disputes.main, [str(tmp_path)])
    assert outcome.exit_code == 1 and "OPEN" in outcome.stdout
