"""A user's own system of the paper's Eq. (1): read it, convert it for `ode`, and return its values."""

from mpsunrise.systems.equations import System
from mpsunrise.systems.solver import solve

__all__ = ["System", "solve"]
