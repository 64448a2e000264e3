"""Hunts with six masses, also of a program that prints as 3VIL does."""

import math
import shlex
import sys
from itertools import islice

import pytest
from commands import run

from mpsunrise.hunt.space import read_space
from mpsunrise.testing import hunt

# The deepest poles of two bold functions, which need no differential equation.
PROGRAM = """import sys
u, v, w, x, y, z, qq = map(float, sys.argv[1:])
for name in ("u", "v", "w", "x", "y", "z", "qq"):
    print(f"{name} = {globals()[name]:.12f};")
print(f"Gwuzvy[3] = {-(2 * w + u + z + v + y) / 6 * (FAULT):.16f} + 0.001 I;")
print("Fwuxy[3] =", f"{-(u + x + y) / 3:.16f} + 0.0 I;" if w else "ComplexInfinity;")
"""
MASSES = "{m1sq} {m2sq} {m3sq} {m4sq} {m5sq} {m6sq}"


def hunted(folder, fault):
    program = folder / "program.py"
    program.write_text(PROGRAM.replace("FAULT", fault))
    command = f"{shlex.join([sys.executable, '-S', str(program)])} {MASSES} {{mu2}}"
    options = ("--digits", 8, "--order", -2, "--decades", 3, "--max-points", 25, "--seconds", 1000)
    return run("hunt", "--command", command, *options, "--names", "Gwuzvy[3]", "Fwuxy[3]")


def test_what_3vil_leaves_undefined_or_imaginary_is_no_failure(tmp_path):
    assert any(not point.masses2[2] for point in islice(read_space(6, zeros=True, decades=3).points(0), 25))
    result = hunted(tmp_path, "1")
    assert result.exit_code == 0 and "25 points tried" in result.stdout


def test_a_fault_at_a_zero_mass_is_found_at_the_simplest_point(tmp_path):
    result = hunted(tmp_path, "1 if w else 1.00009")
    assert result.exit_code == 1 and "failure at masses2 = 1 1 0 1 1 1, mu2 = 1" in result.stdout
    assert "Gwuzvy[3]: 4.0 digits" in result.stdout
    assert "GGwuzvy" in result.stdout.partition("our values:")[2]


def test_a_function_that_forgets_the_scale_is_found():
    def double_pole(point):
        """Half the sum of A(x) - x over the outer lines, and A(w) - 2 w / 3."""
        u, v, w, _, y, z = point.masses2
        pole = sum(x * (math.log(x) - 2) / 2 for x in (u, v, y, z)) + w * (math.log(w) - 5 / 3)
        return {"GGwuzvy2": pole}

    options = {"lines": 6, "names": ["GGwuzvy2"], "zeros": False, "doubles": True, "timeout": None, "order": -2}
    assert hunt(double_pole, mu2=1, max_points=10, seconds=1000, decades=3, **options).failure is None
    failure = hunt(double_pole, max_points=10, seconds=1000, decades=3, **options).failure
    assert failure.point.masses2 == (1,) * 6 and failure.point.mu2 != 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--command", f"./3vil {MASSES} {{s}}"], "the vacuum graph has no momentum"),
        (["--command", f"./3vil {MASSES}", "--convention", "standard"], "in the convention tsil"),
        (["--command", f"./3vil {MASSES}", "--sheet", "second"], "no momentum"),
    ],
)
def test_bad_input_is_refused_with_its_cause(words, cause):
    result = run("hunt", *words)
    assert result.exit_code == 2 and cause in result.stderr
