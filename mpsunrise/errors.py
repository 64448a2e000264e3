"""The two ways in which a computation is refused."""


class InputError(ValueError):
    """The input is wrong or past a stated limit. The message names the argument and the mend."""


class PrecisionError(ArithmeticError):
    """The digits that were asked for cannot be reached. The message says why."""
