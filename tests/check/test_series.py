"""The printed results of pySecDec and AMFlow are read as they are, and held to the errors that they state."""

import json

import mpmath
import pytest
from commands import check

# The numbers are those in pySecDec's manual for its example box1L.
BOX = [
    "--family",
    "box",
    *(f"--set={x}" for x in ["p1sq=1.25", "s=4", "t=-0.75", "m1sq=0", "m2sq=1", "m3sq=0", "m4sq=0"]),
]
TERMS = [
    (-2, "-1.4285714285714279e-01", "+9.0159338621354360e-18", "+3.4562234592930473e-17", "+1.4290950719747641e-17"),
    (-1, "+6.3843370937935406e-01", "+2.5048341561937569e-10", "+4.4293092326873179e-10", "+4.6245608965315405e-10"),
    (0, "-4.2634981062934296e-01", "+1.8664974523210687e+00", "+5.5826851229628189e-06", "+4.8099553795389634e-06"),
]


def disteval(terms):
    lines = (f"    +eps^{k}*({a}{b}j)\n    +eps^{k}*({c}{d}j)*plusminus\n" for k, a, b, c, d in terms)
    return (
        f"0.1] Starting\nNumerical Result: [\n  (\n{''.join(lines)}  )\n]\nAnalytic Result: + (1.0)*eps^-1 + O(eps)\n"
    )


def mathematica(terms):
    text = disteval([(k, *(x.replace("e", "*10^") for x in parts)) for k, *parts in terms])
    return text.replace("j)", "*I)").replace("[", "{").replace("\n]", "\n}")


def one_line(terms):
    parts = (f" + (({a},{b}) +/- ({c},{d}))" + f"*eps^{k}" * bool(k) for k, a, b, c, d in terms)
    return f"Numerical Result:{''.join(parts)} + O(eps)\n"


def line_a_power(terms):
    return "".join(f"eps^{k:<2}: ({a}{b}j) +/- ( ({c}{d}j) )\n" for k, a, b, c, d in terms) + "eps^0 : 7\n"


def as_json(terms):
    rows = [[[k], [float(a), float(b)], [float(c), float(d)]] for k, a, b, c, d in terms]
    return json.dumps({"regulators": ["eps"], "sums": {"box1L": rows}}, indent=1)


def sums_first(terms):
    return json.dumps(dict(reversed(json.loads(as_json(terms)).items())))


def failures(content, *options):
    result = check(content, *options, "--json", "--no-mistakes")
    assert result.exit_code < 2, result.stderr
    found = json.loads(result.stdout)
    return found["summary"]["compared"], [row["name"] for row in found["rows"] if not row["passed"]]


@pytest.mark.parametrize("form", [disteval, mathematica, one_line, line_a_power, as_json, sums_first])
def test_pysecdec_passes_within_its_errors_and_fails_beyond(form):
    assert failures(form(TERMS), *BOX) == (3, [])
    assert failures(form([*TERMS[:2], (0, "-4.2638e-01", *TERMS[2][2:])]), *BOX) == (3, ["J"])


def test_a_pole_that_a_series_leaves_out_fails():
    assert failures(disteval(TERMS[1:]), *BOX) == (3, ["J[-2]"])


def amflow(wrong=0):
    """Massless bubbles at s = 1, as `Put` writes them: a closed form, an identity, and a scaleless integral."""
    with mpmath.workdps(40):
        gamma = mpmath.gamma
        series = mpmath.taylor(lambda e: gamma(1 + e) * gamma(1 - e) ** 2 / gamma(2 - 2 * e) * mpmath.expjpi(e), 0, 2)
        a, b, c = (mpmath.nstr(x, 30) + "`20." for x in (series[1].real + wrong, series[2].real, series[2].imag))
        pi, d = (mpmath.nstr(x, 30) + "`20." for x in (series[1].imag, 2 - series[1].real))
    assert series[2].real < 0 < series[2].imag
    return (
        f"{{j[b, 1, 1] -> ({a[:9]}\\\n{a[9:]} + \n   {pi}*I) + 1.`20./eps - ({b[1:]} - {c}*I)*eps, \n"
        f" j[b, 2, 1, 0] -> {d} - {pi}*I - 1.`20./eps, j[b, 1, 0] -> 0}}\n"
    )


MASSLESS = ("--family", "bubble", "--set", "s=1", "--set", "m1sq=0", "--set", "m2sq=0")


def test_amflow_names_its_own_powers_and_is_held_to_its_precision():
    assert failures(amflow(), *MASSLESS) == (6, [])
    assert failures("==RAW==\n" + amflow(wrong=1e-17) + "done\n", *MASSLESS) == (6, ["J(1,1)"])


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (disteval(TERMS), (), "give its propagators with --family"),
        (disteval(TERMS) * 2, BOX, "has 2 series"),
        (disteval(TERMS)[:300], BOX, "no whole series"),
        (disteval(TERMS).replace("eps^0", "eps^0*delta^1"), BOX, "is not a number"),
        ('{"regulators": ["eps"],\n"sums": {"a": [],}}', BOX, "its JSON is broken in line 2"),
        ("{j[b, 1, 1] -> {1.5, 2.5}}", MASSLESS, "values at several eps"),
        ("{j[b, 1, 1, -1] -> 1.5}", MASSLESS, "there is no integral 'J(1,1,-1)[-2]'"),
        ("{j[b, 1, 1] -> 1.5/eps + 2.5/eps}", MASSLESS, "given twice"),
        ("{j[b, 1, 1] -> Log[2]/eps}", MASSLESS, "apply N[]"),
        ("{j[b, 1, 1] -> 1.5/eps", MASSLESS, "lacks a comma or its '}'"),
    ],
)
def test_what_is_no_series_of_the_family_is_refused(content, options, words):
    result = check(content, *options)
    assert result.exit_code == 2 and words in result.stderr
