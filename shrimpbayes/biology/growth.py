"""Seasonal von Bertalanffy growth (Somers 1988) and what follows from it.

Times are in years, and whole numbers are New Year.
"""

import numpy as np

from shrimpbayes.biology.types import Number

TWO_PI = 2 * np.pi
#: The cosine series of a burst of growth, (1 − cos θ)⁴ over its mean, after the constant 1.
BURST_WAVES = (-8 / 5, 4 / 5, -8 / 35, 1 / 35)


def growth_time(time: Number, c: Number, winter_point: Number, burst: Number = None) -> Number:
    """The "clock of growth": the time on which growth is plain von Bertalanffy.

    It is Somers' t + S(t) / K. It runs slowest at the winter point, where its rate is 1 − C. The
    share `burst` of the seasonal part is no sine, but a burst that lasts about a third of the year.
    """
    angle = TWO_PI * (time - winter_point)
    ahead = -np.sin(angle)
    if burst is not None:
        sharp = 0 * angle
        for order, size in enumerate(BURST_WAVES):
            sharp = sharp + size / (order + 1) * np.sin((order + 1) * angle)
        ahead = ahead + burst * (sharp - ahead)
    return time + c / TWO_PI * ahead


def share_to_grow(growth_years: Number, k: Number, start: Number = 0) -> Number:
    """Von Bertalanffy's 1 − L / L∞, after so many years on the clock of growth.

    The years count from when K × age was `start`. By default that is from length zero.
    """
    return np.exp(-k * growth_years - start)


def length_after(growth_years: Number, linf: Number, k: Number) -> Number:
    """The length reached from zero in so many years on the clock of growth."""
    return linf * (1 - share_to_grow(growth_years, k))


def length_at(
    time: Number,
    birth: Number,
    linf: Number,
    k: Number,
    c: Number = 0,
    winter_point: Number = 0,
    burst: Number = None,
) -> Number:
    """Length at `time` of an animal whose length was zero at `birth`."""
    grown = growth_time(time, c, winter_point, burst) - growth_time(birth, c, winter_point, burst)
    return length_after(grown, linf, k)


def relative_age(length: Number, linf: Number, k: Number) -> Number:
    """Growth time that it takes to reach `length` from zero."""
    return -np.log(1 - length / linf) / k


def birth_time(
    time: Number, length: Number, linf: float, k: float, c: float = 0, winter_point: float = 0
) -> Number:
    """When an animal of `length` at `time` was of length zero. For one curve, and arrays only."""
    years, phase = np.divmod(growth_time(time, c, winter_point) - relative_age(length, linf, k), 1)
    grid = np.linspace(-0.5, 1.5, 1461)
    return years + np.interp(phase, growth_time(grid, c, winter_point), grid)


def phi_prime(linf_mm: Number, k: Number) -> Number:
    """Growth performance Φ′ = log10 K + 2 log10 L∞, with L∞ in mm as in the shrimp studies."""
    return np.log10(k) + 2 * np.log10(linf_mm)


def length_spread(share: Number, linf_cv: Number, k_cv: Number) -> Number:
    """The SD of length / L∞ among animals of one age, whose mean length is `share` of L∞."""
    left = np.clip(1 - share, 1e-9, 1)
    return np.sqrt((linf_cv * share) ** 2 + (k_cv * left * np.log(left)) ** 2 + 1e-18)


def phi(winf_g: Number, k: Number) -> Number:
    """Growth performance Φ = log10 K + ⅔ log10 W∞, with W∞ in grams."""
    return np.log10(k) + 2 / 3 * np.log10(winf_g)


def longevity(k: Number) -> Number:
    """Years to reach 95% of L∞: 3 / K."""
    return 3 / k


def pauly_t0(total_length_cm: Number, k: Number) -> Number:
    """Pauly's empirical age at zero length, in years. Lengths alone cannot tell t0."""
    return -(10**-0.3922) * total_length_cm**-0.2752 * k**-1.038


#: The SD in log L∞ by which the curve that fits lengths best may miss the stock's, and the slope on
#: that of the miss in log K. Along this ridge the lengths at the usual ages hardly change.
LINF_MISFIT = 0.02
RIDGE_SLOPE = -2.4
