"""`check --family`: the columns are the parameters, and the normalisations of other programs are known."""

import json

import mpmath
import numpy
import pytest
from commands import check, run

# Printed by LoopTools 2.16. QCDLoop prints the same digits for the second point.
BOXES = """p1sq,p2sq,p3sq,p4sq,s,t,m1sq,m2sq,m3sq,m4sq,mu2,name,re,im
1.5,-2,7,11,40,-9,2,3,5,7,1,J,-5.1807646406651616e-03,1.4416132225114351e-02
1.5,-2,7,11,40,-9,2,3,5,7,1,J[-1],0,0
0,0,4,4,30,-5,0,0,0,4,2,J,-4.9420541902706911e-03,2.6936336703637053e-02
0,0,4,4,30,-5,0,0,0,4,2,J[-1],1.8603917829980787e-02,-1.1635528346628864e-02
0,0,4,4,30,-5,0,0,0,4,2,J[-2],-7.4074074074074077e-03,0
"""
B0 = "0.81646245556574204", "2.5672363534558378"  # at s = 30, m1sq = 2, m2sq = 3 and mu2 = 5
BUBBLE = ("--family", "bubble", "--convention", "looptools", "--digits", 14)


def report(content, *options):
    return json.loads(check(content, *options, "--json").stdout)


def bubble(s, x, y, mu2=1):
    """B0 below its threshold, by its Feynman parameter."""
    return complex(-mpmath.quad(lambda z: mpmath.log((z * x + (1 - z) * y - z * (1 - z) * s) / mu2), [0, 0.5, 1]))


def test_the_boxes_of_looptools_pass_in_its_convention_which_is_named_if_it_is_not_given():
    assert report(BOXES, "--family", "box", "--digits", 14, "--convention", "qcdloop")["summary"]["passed"] == 5
    found = report(BOXES, "--family", "box", "--digits", 14)
    assert found["summary"]["failed"] == 2
    assert [(m["kind"], m["explained"], m["words"].split()[-1]) for m in found["mistakes"]] == [
        ("convention", 2, "looptools")
    ]


def test_package_x_differs_from_looptools_by_a_double_pole():
    """The massless triangle is (-s)^-eps / (s eps²) in LoopTools, and r_Gamma exp(gamma eps) = 1 - pi² eps² / 12."""
    rows = f"s,J[-2],J[-1],J\n-1,-1,0,{mpmath.pi**2 / 12}\n"
    massless = ("--family", "triangle", "--digits", 13, "--set", "m1sq=0", "--set", "m2sq=0", "--set", "m3sq=0")
    assert check(rows, *massless, "--convention", "package-x").exit_code == 0
    printed = check(rows, *massless, "--convention", "looptools").stdout
    assert "the factor exp(EulerGamma eps) a loop; give --convention package-x" in printed


def test_a_file_of_a_family_without_the_option_is_refused_with_the_mend():
    result = check(BOXES)
    assert result.exit_code == 2 and "name that with --family" in result.stderr


@pytest.mark.parametrize(
    "content",
    [
        "s,m1sq,m2sq,mu2,re,im\n30,2,3,5,{},{}\n",
        "Im(J) $m_2^2$ S Re(J) m1^2 mu2\n{1} 3 30 {0} 2 5\n",
        "J_re J_im mu2 m2sq m1sq s\n{} {} 5 3 2 30\n",
        "s;m1sq;m2sq;scale;name;value\n30;2;3;5;J(1,1,0)[0];{}+{}j\n",
        '{{"mu2": 5, "parameters": {{"m1sq": 2}}, "m2sq": 3, "rows": [{{"s": 30, "J": [{}, {}]}}]}}',
        '{{"mu2": 5, "s": [30], "m1sq": [2], "m2sq": 3, "re": [{}], "im": [{}]}}',
        "{{{{s -> 30, m1sq -> 2, m2sq -> 3, mu2 -> 5, J -> {} + {}*I}}}}",
    ],
)
def test_a_family_is_read_in_any_form(content):
    result = check(content.format(*B0), *BUBBLE)
    assert (result.exit_code, "not used" in result.stderr) == (0, False), result.output
    assert check(content.format("0.8164", B0[1]), *BUBBLE, "--no-mistakes").exit_code == 1


def test_arrays_with_complex_masses_are_read(tmp_path):
    numpy.savez(tmp_path / "b.npz", s=[1, 2], m1sq=2 - 1j, m2sq=3, J=[bubble(s, 2 - 1j, 3) for s in (1, 2)])
    assert "Passed: 2 values at 2 points" in run("check", tmp_path / "b.npz", *BUBBLE).stdout


def test_a_parameter_without_a_column_is_named_unless_it_is_set():
    content = f"s,mass,m2sq,mu2,re,im\n30,7,3,5,{','.join(B0)}\n"
    assert "m1sq = 2 from the family" in check(content, *BUBBLE).stderr
    assert "from the family" not in check(content, *BUBBLE, "--set", "m1sq=2").stderr


def test_a_pole_that_is_zero_is_measured_by_the_size_of_its_integral():
    """The triangle is -1/(2 m²) here, so ten decimal places would excuse a pole as large as itself."""
    content = "s,m1sq,m2sq,m3sq,J,J[-1]\n0,1e14,1e14,1e14,-5e-15,{}\n"
    assert check(content.format("1e-26"), "--family", "triangle", "--digits", 10).exit_code == 0
    assert check(content.format("5e-15"), "--family", "triangle", "--digits", 10, "--no-mistakes").exit_code == 1


@pytest.mark.parametrize(
    ("kind", "theirs"),
    [
        ("sign", bubble(-1, 4, 9, 5)),
        ("squares", bubble(1, 2, 3, 5)),
        ("squares", bubble(1, 16, 81, 5)),
        ("scale", bubble(1, 4, 9, 25)),
        ("factor", bubble(1, 4, 9, 5) * 1j / (16 * float(mpmath.pi) ** 2)),
    ],
)
def test_the_usual_mistakes_are_named(kind, theirs):
    found = report(f"s,m1sq,m2sq,mu2,J\n1,4,9,5,{theirs}\n", *BUBBLE)
    assert [mistake["kind"] for mistake in found["mistakes"]] == [kind]


def test_the_command_in_the_report_prints_our_value():
    output = check("s,mu2,name,re\n30,5,J,1\n", *BUBBLE, "--no-mistakes").stdout
    words = output.partition("from    mpsunrise ")[2].partition("\n")[0].split()
    printed = run(*words, "--json").stdout
    assert json.loads(printed)["values"]["J"]["re"].startswith(B0[0][:15])
    assert check(printed, "--family", "bubble").exit_code == 0


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("s,m1sq,m1sq_im,J\n1,2,1,1\n", (), "line 2: propagators[0] has the squared mass 2+1j"),
        ("s,m1sq,J\n1,,1\n", (), "line 2: m1sq is empty"),
        ("s,m1sq_im,J\n1,-1,1\n", (), "no column m1sq"),
        ("s,S,J\n1,1,1\n", (), "mean the same"),
        ("s,name,re\n1,B0,1\n", (), "there is no integral 'B0'; use J"),
        ("s,name,re\n1,J[13],1\n", (), "past the limit of order"),
        ("s,convention,J\n1,tsil,1\n", (), "convention must be standard"),
        ("1,2,3,4\n", (), "a header such as s,m1sq,m2sq,name,re,im"),
        ("s,J\n1,1\n", ("--masses", 1, 2, 3), "--masses does not go with --family"),
        ("s,J\n1,1\n", ("--set", "x=1"), "'x' is not a parameter"),
    ],
)
def test_bad_input_is_refused_with_its_cause(content, options, words):
    result = check(content, "--family", "bubble", *options)
    assert result.exit_code == 2 and words in result.stderr
