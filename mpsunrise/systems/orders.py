"""Which powers of eps each unknown has, and the system of their coefficients."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from flint import fmpz_poly

from mpsunrise import limits
from mpsunrise.errors import InputError
from mpsunrise.ode.family import Flat, flatten
from mpsunrise.systems.equations import Family
from mpsunrise.systems.rational import first_power

Slack = Mapping[tuple[int, int], int]


def largest_below(ceilings: Sequence[int], slack: Slack) -> list[int] | None:
    """The largest v <= ceilings with v_i <= v_j + slack[i, j], or None if there is none. Bellman and Ford."""
    v = list(ceilings)
    for _ in range(len(v) + 1):
        before = list(v)
        for (i, j), room in slack.items():
            v[i] = min(v[i], v[j] + room)
        if v == before:
            return v
    return None


def lowest_K(family: Family) -> list[fmpz_poly]:
    """Each K at its lowest order in eps. The roots are the singular points of every order."""
    return [row.K[first_power(row.K)] for row in family.values()]


def _slack(family: Family) -> Slack:
    """The order in eps of M_ij / K_i."""
    return {(i, j): first_power(p) - first_power(row.K) for i, row in family.items() for j, p in row.terms.items()}


def _or_refuse(powers: list[int] | None) -> list[int]:
    if powers is None:
        raise InputError(
            "M/K has a pole in eps that no rescaling of the unknowns by powers of eps removes, so the solution need "
            "not have a Laurent series; change the unknowns"
        )
    return powers


def lowest_orders(family: Family, at_start: Sequence[int]) -> list[int]:
    """Powers v, none above `at_start`, such that the equations for F_i / eps^(v_i) have no pole in eps."""
    return _or_refuse(largest_below(at_start, _slack(family)))


def expanded(family: Family, lowest: Sequence[int], order: int) -> Flat[int]:
    """The system for the coefficients through eps^order, and the higher ones that a pole in M/K brings in."""
    backwards = {(j, i): room for (i, j), room in _slack(family).items()}
    negated = _or_refuse(largest_below([-order] * len(lowest), backwards))
    counts = [max(0, 1 - negated[i] - lowest[i]) for i in family]
    if sum(counts) > limits.MAX_EXPANDED_UNKNOWNS:
        raise InputError(
            f"order: the unknowns times their powers of eps are {sum(counts)}, past the limit of "
            f"{limits.MAX_EXPANDED_UNKNOWNS}; lower the order"
        )
    for i, K in enumerate(lowest_K(family)):
        if sum(map(bool, family[i].K)) > 1 and K.degree() * counts[i] > limits.MAX_EXPANDED_DEGREE:
            raise InputError(
                f"order: K[{i}] depends on eps, and its degree times the powers of eps is past the limit of "
                f"{limits.MAX_EXPANDED_DEGREE}; lower the order"
            )
    return flatten(family, [(i, k) for i in family for k in range(lowest[i], order + 1)], lowest.__getitem__)
