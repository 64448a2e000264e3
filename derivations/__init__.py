"""Identities -> equations -> expansions, each verified. `python -m derivations` writes mpsunrise/graphs/generated/."""

import os

# sympy picks its integers by what is installed. Pin them before it is imported, so that the output is stable.
os.environ["SYMPY_GROUND_TYPES"] = "flint"
