"""M's default prior: the empirical formulas, with their error."""

from dataclasses import dataclass, replace

import numpy as np

from shrimpbayes.biology.allometry import total_length
from shrimpbayes.biology.mortality import (
    PAULY_SMALLEST_CM,
    empirical_mortality,
    pauly_mortality,
    srinath_mortality,
)
from shrimpbayes.biology.types import Array, Number
from shrimpbayes.biology.units import MILLIMETRES
from shrimpbayes.errors import InputError, check_between

#: Mean and SD of log (measured M / formula) in the fish stocks of Then et al. 2015: for the mean of
#: both formulas, and for Srinath's alone where K is as high as a shrimp's. See docs/priors.md.
BOTH_FORMULAS = (-0.58, 0.85)
K_ONLY = (-0.65, 0.88)
#: M a year of grown penaeids by tags, depletion, or catch and effort: one value for each study.
MEASURED_M = (1.6, 1.6, 2.4, 2.8, 3.6)


@dataclass(frozen=True)
class MortalityFormula:
    """M's prior, log-normal about the formulas. `line` takes lengths to total length in cm."""

    source: str
    temperature: float | None = None
    line: tuple[float, float] = (0.0, 1.0)
    #: The mean and SD of log M about the formulas.
    bias: float = K_ONLY[0]
    error: float = K_ONLY[1]
    #: The formulas' weight in the log of the centre. The measured penaeids have the rest.
    weight: float = 1.0
    #: Moves the centre, to see what that does.
    factor: float = 1.0
    #: Why Pauly's formula is not used, if it is not.
    without_pauly: str = ""

    def __str__(self) -> str:
        return f"lognormal(empirical formula, {self.error:g})"

    @property
    def _log_offset(self) -> float:
        measured = (1 - self.weight) * np.log(MEASURED_M).mean()
        return float(self.weight * self.bias + measured + np.log(self.factor))

    def empirical(self, linf: Number, k: Number) -> Number:
        """M by the formulas alone."""
        return empirical_mortality(k, total_length(linf, *self.line), self.temperature)

    def classical(self, linf: Number, k: Number) -> Number:
        """M as a paper gives it: Pauly's where that applies, and else Srinath's."""
        if self.temperature:
            return pauly_mortality(total_length(linf, *self.line), k, self.temperature)
        return srinath_mortality(k)

    @property
    def classical_source(self) -> str:
        if self.temperature:
            return f"Pauly's formula at {self.temperature:g} °C"
        return f"Srinath's formula, because {self.without_pauly}"

    def centre(self, linf: Number, k: Number) -> Number:
        return self.empirical(linf, k) ** self.weight * np.exp(self._log_offset)

    def numbers(self) -> list[float]:
        """The prior as the list of numbers that native code takes."""
        return [self.error, self.temperature or 0, *self.line, self.weight, self._log_offset]

    def for_penaeids(self) -> "MortalityFormula":
        """This prior drawn towards the measured penaeids, each source weighed by its precision.

        The variance is the same weighted mean of the two. It is not less than both, as for two
        measurements, since either may not apply: one is of fish, and one of large Penaeus.
        """
        count = len(MEASURED_M)
        # The variance of Student's t prediction of a further stock.
        measured = np.log(MEASURED_M).var(ddof=1) * (1 + 1 / count) * (count - 1) / (count - 3)
        weight = float(measured / (measured + self.error**2))
        variance = weight * self.error**2 + (1 - weight) * measured
        return replace(
            self,
            source=f"measured penaeid M and {self.source}",
            error=round(float(np.sqrt(variance)), 2),
            weight=weight,
        )


def check_conditions(measure: str | None, temperature: object, line: object) -> None:
    """Refuse a temperature or a carapace to total length line that cannot be right."""
    if temperature is not None:
        check_between("The water temperature in °C", temperature, -2, 40)
    if line is None:
        return
    if measure == "total":
        raise InputError("The lengths are total lengths already; leave out --total-length.")
    if not isinstance(line, tuple | list) or len(line) != 2:
        raise InputError("--total-length takes two numbers: the intercept in mm, and the slope.")
    check_between("The intercept of --total-length, in mm,", line[0], -50, 100)
    check_between("The slope of --total-length (total over carapace length)", line[1], 1, 12)


def total_length_line(
    measure: str, unit: str, line_mm: tuple[float, float] | None
) -> tuple[float, float] | None:
    """Intercept and slope from the data's lengths to total length in cm, if they are known."""
    line = (0.0, 1.0) if measure == "total" else line_mm
    return None if line is None else (line[0] / 10, line[1] * MILLIMETRES[unit] / 10)


def choose_formula(
    largest: float, line_cm: tuple[float, float] | None, temperature: float | None, preset: str = ""
) -> MortalityFormula:
    """Both formulas where Pauly's has what it needs; else Srinath's alone, with the reason."""
    reason = None
    if line_cm is not None and total_length(largest, *line_cm) < PAULY_SMALLEST_CM:
        reason = f"Pauly's runs far too high for animals under {PAULY_SMALLEST_CM:g} cm"
    elif temperature is None:
        reason = "Pauly's needs a water temperature (--temperature)"
    elif line_cm is None:
        reason = "Pauly's needs total length (--total-length)"
    elif temperature < 2:
        reason = "Pauly's does not hold in water near freezing"
    if reason or temperature is None or line_cm is None:
        formula = MortalityFormula(
            f"{np.exp(K_ONLY[0]):.2f} times Srinath's formula alone, because {reason}",
            without_pauly=str(reason),
        )
    else:
        source = (
            f"{np.exp(BOTH_FORMULAS[0]):.2f} times the geometric mean of Pauly's formula at"
            f" {temperature:g} °C and Srinath's"
        )
        formula = MortalityFormula(source, float(temperature), line_cm, *BOTH_FORMULAS)
    return formula.for_penaeids() if preset == "penaeid" else formula


def draw_below(rng: np.random.Generator, centre: Array, error: float, z: Array) -> Array:
    """Log-normal draws of M, each cut off at its own draw of Z."""
    from scipy.special import log_ndtr, ndtri_exp

    room = log_ndtr(np.log(z / centre) / error)
    share = np.log(rng.uniform(1e-12, 1, np.shape(room)))
    return np.asarray(centre * np.exp(error * ndtri_exp(room + share)))
