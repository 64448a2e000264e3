"""The sunrise from a one-dimensional dispersion integral in mpmath: no differential equation, nothing of the package.

Two lines make one of squared mass sigma, with the weight rho = sqrt(Källén(sigma, y, z)) / sigma, and the third closes
a bubble B(x, sigma; s). What diverges is subtracted at y = z = s = 0, where the sunrise is elementary.
The results are estimates, good to the digits asked wherever test_thresholds.py looks; one takes a fraction of a second.
"""

from fractions import Fraction

import mpmath


def sunrise(masses2, s, digits=20):
    """Martin's [S, T1, T2, T3] at Q² = 1 and s + i0, and their derivatives in s; the T of a zero mass is None.

    The arguments are integers, Fractions or mpmath numbers, which are taken as exact. Some mass must be positive.
    """
    mp = mpmath.MPContext()
    mp.dps = 10 * digits + 200
    x, s = [_number(mp, value) for value in masses2], _number(mp, s)
    if s.imag < 0:
        above = sunrise(x, s.conjugate(), digits)
        return tuple([None if value is None else value.conjugate() for value in part] for part in above)
    scales, gap = [value for value in x if value], abs(s - sum(map(mp.sqrt, x)) ** 2)
    if gap > min(scales) / mp.mpf(10) ** (3 * digits):  # else s is taken to be the threshold, rounded
        # The distance from the threshold as sigma sees it, which is least when the two lightest lines make sigma.
        scales += [gap, gap * (gap + mp.sqrt(sorted(x)[1] * max(x))) / max(x)]
    low, high = mp.log(min(scales)) - 3, mp.log(max(scales)) + 3
    s = s or -min(scales) / mp.mpf(10) ** (digits + 5)  # the roots below need s != 0
    # The closed forms for the bubble cancel by up to the square of sigma / s.
    mp.dps = int(4 * digits + 2 * (high - min(low, mp.log(abs(s)))) / mp.ln10 + 30)
    nodes = list(_nodes(mp, low, high, digits))
    values, derivatives = [None] * 4, [None] * 4
    for j in range(3):
        if x[j]:
            derivatives[0], values[j + 1], derivatives[j + 1] = _integrals(mp, x[j], x[j - 1], x[j - 2], s, nodes)
    scaling = sum(x[j] * (mp.log(x[j]) - 2 - values[j + 1]) for j in range(3) if x[j])
    values[0] = s * derivatives[0] + s / 2 + scaling
    return values, derivatives


def _number(mp, value):
    return mp.mpf(value.numerator) / value.denominator if isinstance(value, Fraction) else mp.convert(value)


def _nodes(mp, low, high, digits):
    """The trapezoidal rule in ln|sigma - sigma0|, down the imaginary axis, where no s + i0 puts a singularity."""
    step, tail = mp.mpf(3) / (digits + 2), mp.log(2.5 * (digits + 4))
    for index in range(int((low - tail - 0.7) / step), int((high + tail) / step) + 1):
        w = index * step
        above, below = mp.exp(w - high), mp.exp(low - w)
        offset = mp.mpc(0, -mp.exp(w + above - below))
        yield offset, offset * (1 + above + below) * step


def _integrals(mp, x, y, z, s, nodes):
    """dS/ds, T and dT/ds for the line of squared mass x."""
    log_x, start, width = mp.log(x), (mp.sqrt(y) + mp.sqrt(z)) ** 2, 4 * mp.sqrt(y * z)
    ds, t, dt = mp.mpf(3) / 8 - log_x / 2, (log_x - 1) ** 2 / 2 + mp.zeta(2), 0
    for offset, weight in nodes:
        sigma = start + offset
        rho = mp.sqrt(offset) * mp.sqrt(offset + width) / sigma
        bubble_s, bubble_x, bubble_xs = _bubble(mp, x, sigma, s)
        log_ratio, gap = mp.log(offset / x), offset - x
        ds += weight * (rho * bubble_s - (offset + x - 2 * x * offset * log_ratio / gap) / (2 * gap * gap))
        t += weight * (rho * bubble_x - (offset * log_ratio / gap - 1) / gap)
        dt += weight * rho * bubble_xs
    return ds, t, dt


def _bubble(mp, x, sigma, s):
    """dB/ds, -dB/dx and -d²B/dx ds, by partial fractions in the Feynman parameter."""
    b = sigma + s - x
    root = mp.sqrt(b * b - 4 * s * sigma)
    if abs(b - root) > abs(b + root):
        root = -root
    first, second = (b + root) / (2 * s), 2 * sigma / (b + root)
    f1, f2 = first * mp.log(1 - 1 / first), second * mp.log(1 - 1 / second)
    h1, h2 = (1 - first) * f1, (1 - second) * f2
    dotted = (f1 - f2) / root
    return (h1 - h2) / root - 1 / s, dotted, (h1 + h2 - b / s - dotted * (s - x - sigma)) / (root * root)
