"""The loop of a per-recruit analysis over the steps of age, in native code."""

import numpy as np

from shrimpbayes.biology.mortality import mean_alive
from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import fast, from_python
from shrimpbayes.native.vector_math import exp

_mean_alive = fast(mean_alive)


@from_python("f8[::1], f8[:, ::1], " + "f4[:, :, ::1], " * 6 + "f8[:, ::1], i8")
def lifetime_sums(
    f: Array,
    years_fished: Array,
    selectivity: Array,
    landed: Array,
    natural_deaths: Array,
    weight: Array,
    price: Array,
    mature: Array,
    recruits: Array,
    steps_a_year: int,
) -> Array:
    """Yield, value, selected biomass and spawners (result × draw), summed over steps and months.

    Arrays run by step, birth month and draw, or as many of those as they need. Older animals hardly
    grow, so the last year repeats for ever with fewer each time.
    """
    steps, months, draws = weight.shape
    sums = np.zeros((4, draws))
    alive = np.empty(draws)
    biomass = np.empty(draws)
    for month in range(months):
        for i in range(draws):
            alive[i] = recruits[month, i]
        for step in range(steps):
            if step == steps - steps_a_year:
                for i in range(draws):
                    biomass[i] = 0.0  # for now, the deaths of the last year
                for later in range(step, steps):
                    for i in range(draws):
                        fishing = years_fished[later, month] * f[i] * selectivity[later, month, i]
                        biomass[i] += fishing + natural_deaths[later, month, i]
                for i in range(draws):
                    alive[i] /= 1 - exp(-biomass[i])
            time = years_fished[step, month]
            selected = selectivity[step, month]
            for i in range(draws):
                deaths = time * f[i] * selected[i] + natural_deaths[step, month, i]
                surviving = exp(-deaths)
                biomass[i] = _mean_alive(alive[i], deaths, surviving) * weight[step, month, i]
                alive[i] = alive[i] * surviving if alive[i] > 1e-100 else 0.0
            for i in range(draws):
                caught = biomass[i] * time * f[i] * landed[step, month, i]
                sums[0, i] += caught
                sums[1, i] += caught * price[step, month, i]
            for i in range(draws):
                sums[2, i] += biomass[i] * selected[i] / steps_a_year
                sums[3, i] += biomass[i] * mature[step, month, i] / steps_a_year
    return sums
