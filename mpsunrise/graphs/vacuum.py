"""The two-loop vacuum graph to any order in eps, from its equation in the masses.

I(x t, y t, z), with z the largest, is advanced from t = 0, where it is a sum of Gamma functions, to t = 1.
"""

from __future__ import annotations

from flint import fmpq, fmpq_poly, fmpz_poly

from ..ode import halfplane
from ..ode.balls import polynomial
from ..ode.chart import Equations
from ..ode.family import FamilyRow, flatten
from ..ode.frobenius import Start
from ..ode.laurent import Laurent
from ..ode.leading import Ansatz, LocalFamily
from ..ode.origin import Origin
from ..ode.point import Point
from ..ode.regions import Region, expanded_term
from ..ode.roots import Roots
from ..ode.series import from_start, inside
from . import gammas
from .assembly import about
from .counting import most_poles
from .equations import vacuum_equation
from .integrals import I

SOFT_LOOPS = {"I": 0, "xz": 1, "yz": 1, "xy": 2}  # an unknown's first term goes as t^(-e) for each


def vacuum(x: int, y: int, z: int, e0: fmpq, last: int) -> Laurent:
    """I(x, y, z) through eps^last, for x <= y <= z and z > 0."""
    lowest = -most_poles(I(x, y, z), 4 - 2 * e0)
    terms = last + 7  # the Gamma functions' poles and the resonances cost fewer orders than this adds
    if not y:
        return gammas.one_mass_vacuum(z, e0, terms)
    tau = {name: gammas.tau(square, e0, terms) for name, square in (("x", x), ("y", y), ("z", z))}
    leading = {"I": gammas.one_mass_vacuum(z, e0, terms)}
    leading |= {name: product for name in ("xz", "yz", "xy") if (product := tau[name[0]] * tau[name[1]])}
    family = _family(x, y, z, e0, list(leading))
    origin = Origin.at(Point(fmpq(0)))
    local = LocalFamily(family, origin)

    def region(soft: int) -> Region[str]:
        """Each soft loop brings a tadpole, t^(1 - e), to I."""

        def first(name: str) -> int | None:
            return soft if name == "I" else 0 if SOFT_LOOPS[name] == soft else None

        def given(name: str, k: int) -> Laurent | None:
            return leading[name] if k == 0 else None

        return Region(-soft * e0, Ansatz(local, fmpq_poly([-soft * e0, -soft]), first, given))

    regions = [region(soft) for soft in range(3)]
    orders = range(lowest, max(last, lowest) + 1)
    depth = {name: lowest if name == "I" else series.first for name, series in leading.items()}
    flat = flatten(family, [("I", order) for order in orders], depth.__getitem__)
    labels = list(flat.unknowns)
    start = Start(
        origin,
        lambda i: [r.power + first for r in regions if (first := r.ansatz.first(labels[i][0])) is not None],
        lambda i: max(0, labels[i][1] - lowest),
        lambda i, power: expanded_term(regions, labels[i][0], power)[labels[i][1]],
    )
    equations, roots, one = Equations(flat.system, []), Roots(flat.system), Point(fmpq(1))
    route = halfplane.plan(roots, origin, one)
    values = from_start(equations, roots, start, route.path, route.leaving)
    if route.landing is not None:
        expansion = halfplane.land(equations, roots, route, values)
        # I is analytic for positive masses, so on a root of K its value is its term without u or log u.
        on_it = route.landing.centre == one
        values = [expansion.constant_term(i) for i in range(len(labels))] if on_it else inside(expansion, one)
    return Laurent(lowest, polynomial([values[flat.unknowns["I", order]].real for order in orders]), orders.stop)


def _family(x: int, y: int, z: int, e0: fmpq, names: list[str]) -> dict[str, FamilyRow[str]]:
    found = vacuum_equation(x, y, z)
    terms = {"I": found.own, "xz": found.with_xz, "yz": found.with_yz, "xy": found.with_xy}
    degree = max(map(len, terms.values())) - 1
    family = {"I": FamilyRow(about(e0, [found.K], degree), {n: about(e0, terms[n], degree) for n in names if terms[n]})}
    for name in names[1:]:
        rate = [fmpz_poly(), fmpz_poly([-SOFT_LOOPS[name]])]
        family[name] = FamilyRow(about(e0, [fmpz_poly([0, 1])], 1), {name: about(e0, rate, 1)})
    return family
