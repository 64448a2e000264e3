"""The three-loop vacuum functions against closed forms, quadratures, identities and numbers that 3VIL prints."""

from functools import cache

import pytest
from balls import assert_holds, assert_overlap, mp, number
from flint import fmpq

from benchmarks import vacuum_quadratures as quadratures
from benchmarks.vacuum_disputes import by_quadrature
from mpsunrise import evaluate

slow = pytest.mark.slow

CLAUSEN = mp.clsin(2, 2 * mp.pi / 3) ** 2
QUADRILOGARITHM = 16 * mp.polylog(4, mp.mpf(1) / 2) + 2 * mp.ln2**2 * (mp.ln2**2 - mp.pi**2) / 3
# Broadhurst's tetrahedra (hep-ph/9803091), in the constants of 3VIL: the factors of pi⁴ and of the two above.
ONE_SCALE = {
    "00000x": ("1/30", 0, 0),
    "0000xx": ("-1/18", 0, 0),
    "00xx00": ("-7/60", 0, 1),
    "000xxx": ("-11/180", -9, 0),
    "00x0xx": ("-1/10", 0, 0),
    "00xx0x": ("-1/24", -13.5, 0),
    "00xxxx": ("-77/1080", -13.5, 0),
    "0xxx0x": ("-11/45", 0, 2),
    "xxxxxx": ("-17/90", -9, 1),
}
QUICK = ("00000x", "00xx00", "000xxx", "xxxxxx")


def vacuum(masses2, names, digits=20, **options):
    return evaluate(masses2=masses2, names=names.split(), convention="tsil", digits=digits, **options)


def one_scale(pattern, log):
    zeta, clausen, quadrilogarithm = ONE_SCALE[pattern]
    return mp.mpf(zeta) * mp.pi**4 + clausen * CLAUSEN + quadrilogarithm * QUADRILOGARITHM + 6 * mp.zeta(3) * (1 - log)


def laurent(function, orders):
    """The coefficients of a function of eps, by Cauchy's formula."""
    circle = [mp.expjpi(mp.mpf(j) / 6) / 10**6 for j in range(12)]
    values = [function(eps) for eps in circle]
    return {k: mp.fsum(value / eps**k for value, eps in zip(values, circle, strict=True)) / 12 for k in orders}


@pytest.mark.parametrize("pattern", [pytest.param(p, marks=[slow] * (p not in QUICK)) for p in ONE_SCALE])
def test_a_tetrahedron_with_one_scale_is_broadhursts(pattern):
    H = vacuum([2 * (letter == "x") for letter in pattern], "H", 30, mu2=3)["H"]
    assert_holds(H, one_scale(pattern, mp.log(mp.mpf(2) / 3)), 30)
    assert H.is_real


@pytest.mark.parametrize(("square", "log"), [("2-1j", mp.log(mp.mpc(2, -1))), (-2, mp.mpc(mp.ln2, -mp.pi))])
def test_complex_and_negative_squares_continue_the_logarithm_from_below(square, log):
    found, x = vacuum([0, 0, 0, 0, 0, square], "H Fzuvy"), mp.exp(log)
    assert_holds(found["H"], one_scale("00000x", log), 20)
    assert_holds(found["Fzuvy"], x * (mp.mpf(47) / 12 + mp.zeta(2) - 11 * log / 4 + log**2 / 2), 20)


def test_the_bold_functions_with_one_massive_line_are_ratios_of_gammas_to_any_order():
    def bubble(a, b, eps):
        return mp.gammaprod([2 - eps - a, 2 - eps - b, a + b - 2 + eps], [a, b, 4 - 2 * eps - a - b])

    def closed(a, b, eps):
        """A line of squared mass 2 to the power a, beside a massless one to the power b, at Q² = 3."""
        loop = mp.gammaprod([2 - eps - b, a + b - 2 + eps], [2 - eps, a]) * 2 ** (2 - eps - a - b)
        return loop * (3 * mp.exp(mp.euler)) ** (3 * eps)

    forms = {
        "EEwuxy": lambda eps: bubble(1, 1, eps) * bubble(1, eps, eps) * closed(1, 2 * eps - 1, eps),
        "FFwuxy": lambda eps: bubble(1, 1, eps) * bubble(1, eps, eps) * closed(2, 2 * eps - 1, eps),
        "GGwuzvy": lambda eps: bubble(1, 1, eps) ** 2 * closed(1, 2 * eps, eps),
    }
    found = vacuum([0, 0, 2, 0, 0, 0], " ".join(forms), mu2=3, order=3)
    for name, form in forms.items():
        for k, expected in laurent(form, range(-3, 4)).items():
            assert_holds(found[f"{name}[{k}]"], expected, 20, slack=1e-40)


@pytest.mark.parametrize(
    "masses2",
    [
        (2, 0, 5, 0, 3, 0),
        (0, 1, 4, 1, 1, 9),  # I(w, v, y) and others have masses that add up
        pytest.param((3, 1, 1e-6, 1e6, 7, 2), marks=slow),
        pytest.param((2 - 1j, 3, 5, 2 - 1j, 7 - 2j, 0), marks=slow),
    ],
)
def test_the_smaller_graphs_are_integrals_over_products_of_bubbles(masses2):
    routes = {
        "Iuxy": quadratures.sunset,
        "Ewuxy": quadratures.basketball,
        "Fwuxy": quadratures.dotted,
        "FBARuwxy": quadratures.barred,
        "FBARxuwy": quadratures.barred,
        "Gvuxwy": quadratures.five_lines,
    }
    found = vacuum(masses2, " ".join(routes), 16)
    for name, route in routes.items():
        expected = number(route(*(masses2["uvwxyz".index(letter)] for letter in name.lstrip("IEFBARG"))))
        assert_holds(found[name], expected, 16, slack=1e-18 * abs(expected))


@slow
def test_a_difference_of_f_in_all_four_masses_is_a_bessel_integral_in_position_space():
    """A line is m K1(m r) / (4 pi² r), and a squared one K0(m r) / (8 pi²). No counterterm has three masses."""
    context = mp.clone()
    context.dps = 25

    def integrand(r):
        squared = context.besselk(0, context.sqrt(2) * r) - context.besselk(0, 2 * r)
        return 16 * r**3 * squared * (context.besselk(1, r) / r - 1 / r**2) ** 3

    others = {"vvv": 1, "vvw": -3, "vww": 3, "www": -1}
    weights = {f"F{first}{rest}": sign * n for first, sign in (("u", 1), ("x", -1)) for rest, n in others.items()}
    found = vacuum([2, 1, 0, 4, 0, 0], " ".join(weights))
    total = mp.fsum(weight * number(found[name].value) for name, weight in weights.items())
    assert abs(total / context.quad(integrand, [1e-6, 0.01, 1, 5, 30]) - 1) < 1e-15


@cache
def generic():
    return evaluate(masses2=(1, 2, 3, 4, 5, 6), mu2=1, convention="tsil", digits=12, order=0)


@pytest.mark.parametrize(
    ("name", "printed"),
    {  # by 3VIL 2.02, of S. P. Martin and D. G. Robertson
        "Iuvx": -2.1162080064157616,
        "Ewuxy": -48.335424530882889,
        "Fwuxy": 9.8099742740836167,
        "FBARwuxy": 9.5121430456382967,
        "Gwuzvy": 15.574171210956408,
        "Huvwxyz": -18.738552464044211,
        "Ewuxy[0]": -46.524933102732248,
        "Ewuxy[1]": 78.580947345267944,
        "Ewuxy[2]": 0.7954255878049826,
        "Fwuxy[0]": 29.186583305756066,
        "Fwuxy[1]": -13.244159639677205,
        "Fwuxy[2]": 4.4559116133322476,
        "Gwuzvy[0]": -46.964069241761152,
        "Gwuzvy[1]": -19.840637979283827,
        "Gwuzvy[2]": -5.6121427646663093,
        "Gwuzvy[3]": -3.3333333333333335,
        "Huvwxyz[1]": 2.4041138063191885,
    }.items(),
)
def test_six_different_masses_give_what_3vil_prints(name, printed):
    assert_holds(generic()[name], printed, 12, slack=1e-10 * abs(printed))


def test_the_bold_e_and_f_obey_eulers_identity_at_each_order():
    """E has the dimension 2 - 3 eps in the squared masses, and F is minus its derivative."""
    masses2 = {"u": 1, "w": 3, "x": 3, "y": 5}
    dotted = {"u": "FFuwxy", "w": "FFwuxy", "x": "FFxuwy", "y": "FFyuwx"}
    found = vacuum([1, 0, 3, 3, 5, 0], " ".join(["EEwuxy", *dotted.values()]), mu2=7, order=2)
    for k in range(-3, 3):
        terms = [(2, f"EEwuxy[{k}]"), (-3, f"EEwuxy[{k - 1}]"), *((masses2[x], f"{dotted[x]}[{k}]") for x in masses2)]
        total = mp.fsum(factor * number(found[name].value) for factor, name in terms)
        assert abs(total) <= mp.fsum(abs(factor) * number(found[name].error) for factor, name in terms)


def test_h_has_the_symmetry_of_the_tetrahedron_and_no_more():
    """Its vertices are uvx, uwz, vwy and xyz, so u faces y and v faces z."""
    found = vacuum([1, 0, 0, 0, 2, 0], "H Hvuwxzy Huywxvz", 10)
    assert_overlap(found["H"], found["Hvuwxzy"])
    assert abs(found["H"].value - found["Huywxvz"].value) > 0.01


@slow
def test_h_with_six_different_masses_closes_the_kite():
    masses2 = [3, 30, 300, 3000, 30000, 300000]
    expected = number(by_quadrature("Huvwxyz", list(map(fmpq, masses2)), fmpq(7)))
    assert_holds(vacuum(masses2, "H", 16, mu2=7)["H"], expected, 16, slack=1e-17)
