"""The true values of a simulated stock."""

from dataclasses import dataclass, replace

from shrimpbayes.errors import InputError, check_between


@dataclass(frozen=True)
class Stock:
    """A stock to simulate. Rates are per year, and lengths are in the unit of `Linf`.

    Linf, K: von Bertalanffy's asymptotic length and growth rate.
    M, F: natural mortality, and the fishing mortality of fully selected animals.
    L50: the length at which half are selected.
    selection_range: the span of length over which selectivity rises from 25% to 75%.
    C, WP: the strength of seasonal growth, and the fraction of the year at which it is slowest.
    pulses: times of birth as (fraction of the year, SD in years, relative size). With none, births
        are even.
    recruitment_sd: the SD of the log size of each year's pulses, or of each two months' births
        where there are none.
    Linf_cv, K_cv: the variation in L∞ and in K between animals, as SDs of their logs.
    D50: makes the gear a dome, whose falling arm is at half at this length.
    emigration: in place of the dome, animals past `D50` leave the ground at this yearly rate.
    closed_season, monthly_effort: as in `assess`.
    timing_sd: the SD, in years, of each pulse's date from one year to the next.
    cohort_cv: the variation in K between pulses, or half-years where there are none.
    burst: the share of the season that is a short burst of growth.
    young_M: the extra natural mortality at length zero, which fades as (1 − L / L∞)⁴.
    mating_season, M_m: in that season, males past half of their L∞ meet a further mortality of
        `M_m` in all.

    These act only in a whole fishery:

    M_slope: M is proportional to length to the power −`M_slope`, and is `M` at 0.6 of L∞.
    steepness: if under one, births follow Beverton and Holt's curve of the spawners' depletion.
    creep: the yearly rise in log catchability, which the recorded effort hides.
    """

    Linf: float
    K: float
    M: float
    F: float
    L50: float
    selection_range: float
    C: float = 0.0
    WP: float = 0.0
    pulses: tuple[tuple[float, float, float], ...] = ((0.3, 0.08, 1.0),)
    recruitment_sd: float = 0.0
    Linf_cv: float = 0.06
    K_cv: float = 0.06
    D50: float | None = None
    emigration: float = 0.0
    closed_season: str | None = None
    monthly_effort: tuple[float, ...] | None = None
    timing_sd: float = 0.0
    cohort_cv: float = 0.0
    burst: float = 0.0
    young_M: float = 0.0
    mating_season: str | None = None
    M_m: float = 0.0
    M_slope: float = 0.0
    steepness: float = 1.0
    creep: float = 0.0

    def __post_init__(self) -> None:
        for name in ("Linf", "K", "M", "L50", "selection_range"):
            check_between(name, getattr(self, name), 1e-3, 1e4)
        for name, most in (
            ("F", 100),
            ("C", 1),
            ("WP", 1),
            ("burst", 1),
            ("young_M", 200),
            ("M_m", 20),
            ("M_slope", 2),
        ):
            check_between(name, getattr(self, name), 0, most)
        for name in ("Linf_cv", "K_cv", "cohort_cv", "timing_sd"):
            check_between(name, getattr(self, name), 0, 0.5)
        check_between("steepness", self.steepness, 0.21, 1)
        check_between("creep", self.creep, -0.5, 0.5)
        if self.Linf <= self.L50:
            raise InputError("L50 must be below Linf, or the gear would catch almost nothing.")
        if bool(self.M_m) != bool(self.mating_season):
            raise InputError("Give M_m and mating_season together.")
        if self.emigration and self.D50 is None:
            raise InputError("Emigration needs D50, the length at which animals start to leave.")

    @property
    def Z(self) -> float:
        return self.M + self.F + self.M_m

    @property
    def E(self) -> float:
        return self.F / self.Z


@dataclass(frozen=True)
class Gear:
    """A further fleet to simulate, or a survey's net. It selects both sexes alike.

    A fleet's `F` is the mean over the months sampled, and its `effort` by month is the main
    fleet's unless it is given. A survey takes nothing, and its index is `q` times the stock that
    it selects, with a log-normal error of `cv`.
    """

    L50: float
    selection_range: float
    D50: float | None = None
    F: float = 0.0
    effort: tuple[float, ...] | None = None
    q: float = 1.0
    cv: float = 0.2

    def __post_init__(self) -> None:
        for name in ("L50", "selection_range", "q"):
            check_between(name, getattr(self, name), 1e-6, 1e4)
        check_between("F", self.F, 0, 100)
        check_between("cv", self.cv, 0, 3)

    def on(self, stock: Stock) -> Stock:
        """The stock as if this were its only gear."""
        return replace(
            stock,
            F=self.F,
            L50=self.L50,
            selection_range=self.selection_range,
            D50=self.D50,
            emigration=0.0,
        )
