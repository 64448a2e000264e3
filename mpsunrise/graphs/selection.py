"""From the names that are asked for to what must be computed, and no more."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from flint import fmpq

from mpsunrise import limits
from mpsunrise.errors import InputError
from mpsunrise.graphs import conventions, counting
from mpsunrise.graphs.conventions import Quantity
from mpsunrise.graphs.integrals import B, I, Integral, M, S, T, U, V, tau
from mpsunrise.graphs.masses import Mass
from mpsunrise.graphs.names import LETTERS, Name, parse_name
from mpsunrise.graphs.powers.amplitude import Amplitude
from mpsunrise.graphs.powers.formula import Derived, Formula, master_name
from mpsunrise.graphs.powers.reduction import formulas_of
from mpsunrise.request import Request
from mpsunrise.text.exact import brief

_INTEGRALS = {"A": tau, "B": B, "I": I, "S": S, "T": T, "U": U, "V": V, "M": M}
_EXAMPLES = {
    "paper": "F0, F1[-1], G, K, A(2,1,1;1,0) or dF0/ds",
    "standard": "J111, J221[1], J11021 or d2J111/ds2",
    "tsil": "S, T1, Tbar1, SS[1], Uzxyv, Aepsx or dS/ds",
}
_SIX_EXAMPLES = "Iuvx, Ewuxy, Fwuxy, FBARwuxy, Gwuzvy, Huvwxyz or GGwuzvy[1]"


def select(
    request: Request, masses: Sequence[Mass], mu2: fmpq | None
) -> tuple[dict[str, None], list[Quantity], list[Derived]]:
    """The names of the result in their order, the quantities, and the values that are derived from these.

    A quantity whose name is not in the result only serves a derived value. `mu2` is in the unit of the masses.
    """
    if request.names is None and request.has_momentum and len(masses) >= 3:
        usual = conventions.quantities(request.convention, masses, request.order, request.dimension, mu2)
        return dict.fromkeys(quantity.name for quantity in usual), usual, []
    names = [checked_name(text, request) for text in request.names or _usual_names(request)]
    amplitudes = {name: _amplitude(name, request, masses) for name in names if name.powers}
    unreduced = tuple(dict.fromkeys(a for a in amplitudes.values() if a.master() is None))
    formulas = dict(zip(unreduced, formulas_of(unreduced, request.dimension), strict=True))
    found: list[Quantity | Derived] = []
    for name in names:
        amplitude = amplitudes.get(name)
        if amplitude in formulas:
            found += _reduced(name, request, amplitude, formulas[amplitude])
        else:
            plain = _master(name, request, amplitude) if amplitude else _tsil(name, request, masses, mu2)
            found += [item for quantity in plain for item in _differentiated(quantity, name.derivative)]
    unique = {item.name: item for item in found}
    listed = dict.fromkeys(name for name in unique if not name.startswith("("))
    quantities = [item for item in unique.values() if isinstance(item, Quantity)]
    return listed, quantities, [item for item in unique.values() if isinstance(item, Derived)]


def _usual_names(request: Request) -> list[str]:
    lines = len(request.masses2)
    if request.convention == "standard":
        return ["J" + "1" * lines]
    letter = "ABI"[lines - 1]
    return [letter] if request.order is None else [letter, letter * 2]


def checked_name(text: str, request: Request) -> Name:
    name, role, count = parse_name(text), f"names: '{brief(text)}'", len(request.masses2)
    if name is None:
        examples = _SIX_EXAMPLES if count == 6 else _EXAMPLES[request.convention]
        raise InputError(f"{role} is no function; the convention {request.convention} has names such as {examples}")
    if name.convention != request.convention:
        raise InputError(f"{role} belongs to the convention {name.convention}, not {request.convention}")
    if count < name.lines or (count > name.lines and not name.letters):
        raise InputError(f"{role} needs {name.lines} {'mass' if name.lines == 1 else 'masses'}, not {count}")
    if name.needs_momentum and count == 6:
        raise InputError(f"{role} needs a momentum, and six masses have none; they give names such as {_SIX_EXAMPLES}")
    if name.needs_momentum and not request.has_momentum:
        raise InputError(f"{role} needs a momentum; give p2 (Euclidean) or s = -p2")
    lowest = limits.MIN_ORDER - (count == 6)  # three loops have one pole more
    if name.order is not None and not lowest <= name.order <= limits.MAX_ORDER:
        raise InputError(f"{role} has an order outside {lowest} to {limits.MAX_ORDER}")
    return name


def _amplitude(name: Name, request: Request, masses: Sequence[Mass]) -> Amplitude:
    amplitude = Amplitude(tuple(masses), request.has_momentum, name.powers, name.betas)
    for what, count, limit in (
        ("powers above 1 in all", amplitude.dots, limits.MAX_DOTS[amplitude.loops]),
        ("scalar products in its numerator", amplitude.rank, limits.MAX_RANK[amplitude.loops]),
    ):
        if count > limit:
            raise InputError(f"names: '{name.text}' has {count} {what}, past the limit of {limit}")
    if name.convention == "paper" and amplitude.master() is None and amplitude.has_soft_line():
        raise InputError(
            f"names: '{name.text}' has an infrared divergence from a massless line, and paper defines that as the "
            "limit of a small mass for F1 to F3 only; use the convention standard, where it is a pole in eps"
        )
    return amplitude


def coefficients(name: Name, request: Request, poles: int) -> Iterator[tuple[str, int]]:
    """The Laurent coefficients that a name stands for, each with its label in the result."""
    last = request.order or 0
    for k in range(min(-poles, last), last + 1) if name.order is None else [name.order]:
        if name.convention != "tsil":
            yield f"{name.stem}[{k}]" if k else name.stem, k
        elif name.order is not None:
            yield name.text, k
        else:
            yield f"{name.stem}{-k}" if name.letters and not name.derivative and k <= 0 else f"{name.stem}[{k}]", k


def _weight(name: Name, k: int) -> fmpq:
    """`paper` expands in n - 4 = -2 eps, and each Minkowski propagator of `standard` is minus a Euclidean one."""
    return fmpq(-2) ** -k if name.convention == "paper" else fmpq(-1) ** sum(name.powers)


def _master(name: Name, request: Request, amplitude: Amplitude) -> Iterator[Quantity]:
    integral, n = amplitude.master(), request.dimension
    assert integral is not None
    unit = integral[0][1] if integral[0][0] == "tau" else 1
    for label, k in coefficients(name, request, counting.poles(integral, n)):
        if name.convention == "paper":
            yield conventions.bold(label, integral, k, _weight(name, k))
        else:
            yield Quantity(label, ((_weight(name, k) * unit, integral, k),), counting.mass_dimension(integral, n))


def _tsil(name: Name, request: Request, masses: Sequence[Mass], mu2: fmpq | None) -> Iterator[Quantity]:
    if name.letters:
        masses = [masses[LETTERS.index(letter)] for letter in name.letters]
    elif name.line:
        masses = conventions.turns(masses)[name.line - 1]
    integral: Integral = _INTEGRALS[name.family[0]](*masses)  # type: ignore[operator]
    if name.is_series:
        poles = 0 if name.family == "MM" else counting.loops(integral)
        yield from (conventions.bold(label, integral, k) for label, k in coefficients(name, request, poles))
    elif name.family == "Tbar":
        yield conventions.tbar(name.text, *masses)
    elif name.family.endswith("eps"):
        yield conventions.bold(name.text, integral, 1)
    else:
        yield conventions.renormalised(name.text, integral, mu2)


def _differentiated(quantity: Quantity, times: int) -> list[Quantity | Derived]:
    """A squared line that is massless makes a derivative infinite too, but for T's simple pole, which is free of s."""
    if not times:
        return [quantity]
    if quantity.infinite != "nowhere":
        return [replace(quantity, terms=(), bubble=None, infinite="nowhere" if quantity.is_constant else "everywhere")]
    hidden = replace(quantity, name=f"({quantity.name})", dimension=fmpq(0))
    integrals = [integral for _, integral, _ in quantity.terms] + ([B(*quantity.bubble[1:])] if quantity.bubble else [])
    return [hidden, Derived(quantity.name, hidden.name, times, quantity.dimension - times, tuple(integrals))]


def _reduced(name: Name, request: Request, amplitude: Amplitude, formula: Formula) -> Iterator[Quantity | Derived]:
    n = request.dimension
    dimension = amplitude.mass_dimension(n) - name.derivative
    first = max(formula.first, -amplitude.poles(n, name.derivative))
    for label, k in coefficients(name, request, amplitude.poles(n)):
        if k < first:
            yield Quantity(label, (), dimension)
            continue
        for integral, order in formula.masters(k):
            yield Quantity(master_name(integral, order), ((1, integral, order),), fmpq(0))
        yield Derived(label, formula, name.derivative, dimension, amplitude.corner(), k, _weight(name, k), amplitude)
