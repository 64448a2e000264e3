"""`integrate`: propagators -> equations -> start -> limit -> result."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import repeat
from typing import Any

from mpsunrise.families.family import Family, propagators_of, read_numerator
from mpsunrise.families.input.request import Request, read_request
from mpsunrise.families.integrals import Integrals
from mpsunrise.families.methods import by_rk4, by_series, wanted_of
from mpsunrise.ode.precision import shared_context, working
from mpsunrise.ode.roots import PLAN_BITS
from mpsunrise.value import Value


def integrate(
    family: Family,
    powers: Sequence[int] | Mapping[str, Sequence[int]] | None = None,
    *,
    numerator: Any = None,
    parameters: Mapping[str, Any] | None = None,
    digits: int | None = None,
    order: int | None = None,
    dimension: Any = None,
    mu2: Any = None,
    convention: str | None = None,
    method: str | None = None,
    steps: int | None = None,
    precision: int | None = None,
) -> Integrals:
    """The Laurent coefficients of a Feynman integral, with d^n k / (i pi^(n/2)) a loop and n = dimension - 2 eps.

    `powers` has a whole number for each propagator, 1 by default; a mapping from names to such lists gives several
    integrals. `numerator` is a polynomial in the scalar products, and `parameters` replace those of the family. There
    are 30 digits through eps^0 about four dimensions, unless other arguments say otherwise. docs/families.md has the
    details.

    >>> bubble = Family(loops=["k"], legs=["p"], propagators=["k^2", "(k+p)^2"], kinematics={"p^2": -1})
    >>> print(f"{integrate(bubble)['J']:.10f}")
    1.4227843351
    """
    request = read_request(
        family, parameters, powers=powers, numerator=numerator, digits=digits, order=order, dimension=dimension,
        mu2=mu2, convention=convention, method=method, steps=steps, precision=precision,
    )  # fmt: skip
    return computed(request, repeat(1))


@shared_context()
def computed(request: Request, weights: Iterable[int]) -> Integrals:
    """With the auxiliary mass times these weights on the lines in turn."""
    numerator = read_numerator(request.family, request.numerator)
    graph, sums = propagators_of(request.family).integrals(list(request.powers.values()), numerator, request.dimension)
    series: dict[str, Mapping[int, Value]] = {name: {} for name in request.powers}
    named = {name: tuple(total.items()) for name, total in zip(series, sums, strict=True) if total}
    if graph is not None and named:
        with working(PLAN_BITS):  # which also keeps other threads from the exact work that is shared
            wanted = wanted_of(graph.with_weights(weights), tuple(named.values()))
            found = (by_series if request.method == "series" else by_rk4)(wanted, request)
        series |= zip(named, found, strict=True)
    return Integrals(series, request.inputs())
