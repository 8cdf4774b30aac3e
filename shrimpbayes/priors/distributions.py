"""A prior as plain data, and the ways in which users may state one."""

import re
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from shrimpbayes.biology.growth import TWO_PI
from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError, check_choice

#: A range is the middle 90% of a soft prior; this is the normal quantile at its ends.
RANGE_Z = 1.6448536269514722
#: Each family and the meaning of its two numbers. The order is the native code's numbering.
FAMILIES = {
    "fixed": "value",
    "lognormal": "median, SD of the log",
    "normal": "mean, SD",
    "gamma": "mean, SD",
    "uniform": "lowest, highest",
    "beta": "alpha, beta",
    "vonmises": "centre, concentration",
    "logt": "median, scale of the log",
}
#: The degrees of freedom of a logt prior, whose log has Student's t distribution.
TAIL_DEGREES = 5
#: The parameters that lie between zero and one.
_SHARES = ("C", "steepness")


@dataclass(frozen=True)
class Prior:
    """A distribution over positive values. `source` says where it comes from."""

    family: str
    a: float
    b: float = 0.0
    source: str = "given by the user"

    def __post_init__(self) -> None:
        check_choice("distribution", self.family, FAMILIES)
        valid = {
            "fixed": self.a >= 0,
            "uniform": 0 <= self.a < self.b,
            "vonmises": 0 <= self.a <= 1 and self.b > 0,
        }.get(self.family, self.a > 0 and self.b > 0)
        if not (valid and np.isfinite([self.a, self.b]).all()):
            raise InputError(
                f"{self} is not a valid prior. Give {self.family}({FAMILIES[self.family]}) "
                "with positive numbers, the smaller first in a range."
            )

    def __str__(self) -> str:
        if self.family == "fixed":
            return f"fixed at {self.a:g}"
        return f"{self.family}({self.a:.4g}, {self.b:.4g})"

    @property
    def fixed(self) -> bool:
        return self.family == "fixed"

    @property
    def support(self) -> tuple[float, float]:
        if self.family in ("beta", "vonmises"):
            return 0.0, 1.0
        bounded = {"fixed": (self.a, self.a), "uniform": (self.a, self.b)}
        return bounded.get(self.family, (0.0, np.inf))

    def times(self, factor: float) -> "Prior":
        """The prior of a rate or a length that is this many times as large."""
        b = self.b if self.family in ("lognormal", "logt") else self.b * factor
        return replace(self, a=self.a * factor, b=b)

    def share_below(self, value: Array) -> Array:
        if self.fixed:
            return np.asarray(value > self.a, dtype=float)
        if self.family == "logt":
            from scipy.special import stdtr

            return np.asarray(stdtr(TAIL_DEGREES, np.log(value / self.a) / self.b))
        return np.asarray(self._scipy().cdf(value))

    def _scipy(self) -> Any:
        from scipy import stats  # slow to import, and reading data does not need it

        a, b = self.a, self.b
        family, arguments = {
            "lognormal": (stats.lognorm, (b, 0, a)),
            "normal": (stats.truncnorm, (-a / b, np.inf, a, b)),
            "gamma": (stats.gamma, ((a / b) ** 2, 0, b**2 / a if a else 1)),
            "uniform": (stats.uniform, (a, b - a)),
            "beta": (stats.beta, (a, b)),
            "vonmises": (stats.vonmises_line, (b, a, 1 / TWO_PI)),
        }[self.family]
        return family(*arguments)

    def quantile(self, share: Any) -> Any:
        """The value below which `share` of the prior lies."""
        if self.fixed:
            return np.full(np.shape(share), float(self.a))[()]
        from scipy import special

        a, b = self.a, self.b
        # The default priors' families have closed forms, which spares a fit loading scipy.stats.
        match self.family:
            case "lognormal":
                return a * np.exp(b * special.ndtri(share))
            case "logt":
                return a * np.exp(b * special.stdtrit(TAIL_DEGREES, share))
            case "uniform":
                return a + (b - a) * np.asarray(share)
            case "beta":
                return special.betaincinv(a, b, share)
            case "gamma":
                return b**2 / a * special.gammaincinv((a / b) ** 2, share)
        return self._scipy().ppf(share)

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        if self.family == "vonmises":
            return (self.a + rng.vonmises(0, self.b, size) / TWO_PI) % 1
        return np.asarray(self.quantile(rng.uniform(1e-12, 1, size)))

    def log_density(self, value: Array) -> Array:
        if self.fixed:
            return np.zeros_like(value)
        if self.family in ("lognormal", "logt"):
            from scipy.special import betaln

            squares = (np.log(value / self.a) / self.b) ** 2
            degrees = TAIL_DEGREES
            if self.family == "lognormal":
                height = -0.5 * (squares + np.log(TWO_PI))
            else:
                height = -(degrees + 1) / 2 * np.log1p(squares / degrees)
                height -= betaln(0.5, degrees / 2) + 0.5 * np.log(degrees)
            return np.asarray(height - np.log(value * self.b))
        if self.family == "vonmises":
            value = (value - self.a + 0.5) % 1 + self.a - 0.5
        return np.asarray(self._scipy().logpdf(value))


def soft_range(low: float, high: float, source: str = Prior.source) -> Prior:
    """The log-normal prior that has 90% of its weight between `low` and `high`."""
    if not 0 < low < high:
        raise InputError(
            f"The range {low:g}:{high:g} must run from a smaller to a larger number, both above "
            "zero. For hard limits write uniform(low, high)."
        )
    spread = float(np.log(high / low) / (2 * RANGE_Z))
    return Prior("lognormal", float(np.sqrt(low * high)), spread, source)


def _share_range(low: float, high: float) -> Prior:
    """The beta prior with 90% of its weight in a range within 0 to 1."""
    from scipy import optimize, special

    if not 0 <= low < high <= 1:
        raise InputError(f"The range {low:g}:{high:g} must run upwards, within 0 to 1.")
    if (low, high) == (0, 1):
        return Prior("uniform", 0, 1)
    if low == 0:
        return Prior("beta", 1, float(np.log(0.1) / np.log(1 - high)))
    if high == 1:
        return Prior("beta", float(np.log(0.1) / np.log(low)), 1)
    mean = (low + high) / 2
    total = max(mean * (1 - mean) / ((high - low) / (2 * RANGE_Z)) ** 2 - 1, 1)
    solution = optimize.least_squares(
        lambda logs: special.betainc(*np.exp(logs), np.array([low, high])) - [0.05, 0.95],
        np.log([mean * total, (1 - mean) * total]),
    )
    return Prior("beta", float(np.exp(solution.x[0])), float(np.exp(solution.x[1])))


def _season_range(start: float, end: float) -> Prior:
    """The von Mises prior with 90% of its weight from `start` to `end`, which may pass New Year."""
    from scipy import optimize, stats

    if not (0 <= start <= 1 and 0 <= end <= 1) or start == end:
        raise InputError("A range for WP is two different fractions of the year, such as 0.9:0.2.")
    width = (end - start) % 1 or 1
    if width >= 0.9:
        return Prior("uniform", 0, 1)
    log_concentration = optimize.brentq(
        lambda log: stats.vonmises.cdf(np.pi * width, np.exp(log)) - 0.95, -15, 25
    )
    return Prior("vonmises", (start + width / 2) % 1, float(np.exp(log_concentration)))


def _from_scipy(frozen: Any) -> Prior:
    name = frozen.dist.name
    low, high = frozen.support()
    if name == "uniform":
        return Prior("uniform", float(low), float(high))
    mean, sd = float(frozen.mean()), float(frozen.std())
    if name == "norm":
        return Prior("normal", mean, sd)
    if name == "gamma" and low == 0:
        return Prior("gamma", mean, sd)
    if name == "lognorm" and low == 0:
        return soft_range(frozen.ppf(0.05), frozen.ppf(0.95))
    if name == "beta" and (low, high) == (0, 1):
        total = mean * (1 - mean) / sd**2 - 1
        return Prior("beta", mean * total, (1 - mean) * total)
    raise InputError(
        "Of SciPy's distributions use norm, uniform, or an unshifted lognorm, gamma or beta; not"
        f" {name}."
    )


def _from_text(text: str) -> Prior | float | tuple[float, ...]:
    call = re.fullmatch(r"\s*([A-Za-z]+)\s*\((.*),(.*)\)\s*", text)
    try:
        numbers = tuple(map(float, call.groups()[1:] if call else text.split(":")))
    except ValueError:
        return ()
    if call:
        return Prior(call[1].lower(), numbers[0], numbers[1])
    return numbers[0] if len(numbers) == 1 else numbers


def _parse(name: str, typed: Any) -> Prior:
    stated = _from_text(typed) if isinstance(typed, str) else typed
    if isinstance(stated, Prior):
        return stated
    if isinstance(stated, Real) and not isinstance(stated, bool):
        return Prior("fixed", float(stated))
    if hasattr(stated, "dist") and hasattr(stated, "ppf"):
        return _from_scipy(stated)
    if (
        isinstance(stated, tuple | list)
        and len(stated) == 2
        and all(isinstance(end, Real) for end in stated)
    ):
        low, high = map(float, stated)
        if name == "WP":
            return _season_range(low, high)
        return _share_range(low, high) if name in _SHARES else soft_range(low, high)
    raise InputError(
        f'cannot read "{typed}". Give a range (0.8:1.6), a fixed value (1.2) or a distribution '
        "such as lognormal(1.2, 0.3)."
    )


def parse_prior(name: str, typed: object, may_be_zero: bool = False) -> Prior:
    """The prior for `name` from a range, a fixed value, a distribution, or the text of one."""
    try:
        prior = _parse(name, typed)
    except InputError as error:
        raise InputError(f"The prior for {name}: {error}") from None
    if name == "WP":
        if prior.family == "normal":
            prior = Prior("vonmises", prior.a % 1, (TWO_PI * prior.b) ** -2)
        whole_year = (prior.family, prior.a, prior.b) == ("uniform", 0, 1)
        if not (whole_year or prior.family == "vonmises" or (prior.fixed and prior.a <= 1)):
            raise InputError(
                "WP is a fraction of the year, from 0 to 1, and lies on a circle. Give a range "
                "(0.9:0.2), a fixed value, or vonmises(centre, concentration)."
            )
    elif prior.family == "vonmises" or (prior.family == "beta" and name not in _SHARES):
        raise InputError(f"A {prior.family} prior does not suit {name}. Use a range or lognormal.")
    elif name == "C" and prior.quantile(0.5) > 1:
        raise InputError("C lies between 0 and 1; give a prior within that range.")
    elif not (may_be_zero or name in ("C", "misfit")) and prior.fixed and prior.a == 0:
        raise InputError(f"{name} cannot be fixed at zero; give a positive value.")
    return prior
