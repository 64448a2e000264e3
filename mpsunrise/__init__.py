"""Certified, arbitrary-precision two-loop self-energy integrals.

The public interface is the names below, `mpsunrise.testing` and the command line. All other modules are internal.
"""

from .errors import InputError, PrecisionError
from .evaluate import evaluate, scan
from .result import Result
from .value import Value
from .version import __version__

__all__ = ["InputError", "PrecisionError", "Result", "Value", "__version__", "evaluate", "scan"]
