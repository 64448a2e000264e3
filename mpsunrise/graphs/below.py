"""The unknowns off the cut from one series at zero, which passes the special points below the lowest threshold."""

from __future__ import annotations

from flint import ctx

from mpsunrise.graphs.model import Model
from mpsunrise.graphs.numeric import NumericModel, NumericModels
from mpsunrise.graphs.starts.terms import obstacle, origin_of, start_of
from mpsunrise.ode.balls import Ball
from mpsunrise.ode.point import Point
from mpsunrise.ode.precision import working
from mpsunrise.ode.series.guesses.circles import Circle
from mpsunrise.ode.series.trusted.conformal import widen
from mpsunrise.ode.series.trusted.frobenius import expand
from mpsunrise.ode.series.trusted.growth import TooLong


def applies(model: Model, s: Point) -> bool:
    """Whether the unknowns are analytic off a cut that begins above zero, and the start there fixes them."""
    is_physical = model.is_ordinary and not model.descends_to(s)
    return bool(model.labels) and is_physical and obstacle(model, "zero") is None


def unknowns_at(numerics: NumericModels, circle: Circle, s: Point) -> tuple[NumericModel, list[Ball]]:
    """With about the working precision, and the model that served. TooLong means that this circle does not."""
    with working(ctx.prec + circle.lost_bits):
        numeric = numerics.now()
        start = start_of(numeric, origin_of(numeric.model, "zero"))
        small = expand(numeric.equations, start, circle.small, 0)
    with working(ctx.prec + circle.spare_bits):
        values = widen(numeric.equations, small, numeric.model.edge, circle.radius, circle.terms).at(s)
    if values is None:
        raise TooLong("the point lies outside the circle")
    return numeric, values
