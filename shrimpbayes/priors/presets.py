"""Default priors for each kind of shrimp, with their sources.

The published ranges are ranges of estimates, so each is only the middle 90% of a soft prior.
"""

from dataclasses import dataclass

from shrimpbayes.priors.distributions import Prior, soft_range


@dataclass(frozen=True)
class Preset:
    k: Prior
    z: Prior
    #: The range of M per year, for models that have no growth to put in the formulas.
    m: tuple[float, float]


PRESETS = {
    "penaeid": Preset(
        k=soft_range(
            0.65,
            3.2,
            "penaeid estimates: 0.39–1.6 (Pauly et al. 1984); later ones centre on 1.6 and"
            " reach 4.2",
        ),
        z=soft_range(
            2.4,
            12.0,
            "penaeid estimates: 2.46–7.07 (Pauly et al. 1984); later ones centre on 5.7 and"
            " reach 9.8",
        ),
        m=(0.77, 3.12),  # Pauly et al. 1984
    ),
    "sergestid": Preset(
        k=soft_range(0.7, 3.5, "around 1.3 and 1.8 for Acetes japonicus (Amani et al.)"),
        z=soft_range(2.4, 12.0, "around 4.44 and 5.98 for Acetes japonicus (Amani et al.)"),
        m=(0.3, 7.0),  # the default prior from K alone, over the range of K
    ),
    "cold-water": Preset(
        k=soft_range(
            0.2,
            1.1,
            "around 0.44 from mean lengths at age of Pandalus jordani (Oken et al.), "
            "up to 1.09 for Crangon crangon in the Irish Sea",
        ),
        z=soft_range(
            0.7,
            4.0,
            "from lives of four years and more in Pandalus borealis (Hopkins & Nilssen 1990) "
            "up to 3.96 for Crangon crangon in the Irish Sea",
        ),
        m=(0.13, 2.8),  # the default prior from K alone, over the range of K
    ),
}


#: SDs of the log where a paper gives no interval: the root mean square errors of ELEFAN and its
#: catch curve on simulated stocks (docs/benchmarks.md).
DEFAULT_ERRORS = {"Linf": 0.12, "K": 0.4, "Z": 0.9}


#: The season's mating mortality, as in the model of sex ratios alone.
MATING_TOTAL = Prior("gamma", 1.5, 1.5, "weak: from no deaths to 99% of the males")
