"""The log likelihood of the stock model and its gradient, in native code.

Each step of `stock/pymc` stands in a module beside this one as a forward function and its adjoint
(`_back`). `d_x` is the derivative of the log likelihood by x.
"""

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import from_python, strict
from shrimpbayes.stock.kernel.catches import observe_catches
from shrimpbayes.stock.kernel.cohorts import new_cells
from shrimpbayes.stock.kernel.fishing import fishing, fishing_back
from shrimpbayes.stock.kernel.length_grid import at_samples
from shrimpbayes.stock.kernel.males import as_males_back, each_sex
from shrimpbayes.stock.kernel.population import populate, populate_back
from shrimpbayes.stock.kernel.sections import fleet_count, laplace_tolerance, number, section
from shrimpbayes.stock.kernel.sizes import observe_sizes
from shrimpbayes.stock.kernel.tags import observe_tags
from shrimpbayes.stock.kernel.year_classes import follow_spawners
from shrimpbayes.stock.spec.parts.catches import LOG_CATCHES
from shrimpbayes.stock.spec.parts.fishing import EFFORT, FISHING_FLEETS
from shrimpbayes.stock.spec.parts.lengths import CLUSTERING
from shrimpbayes.stock.spec.parts.males import MALE_F_RATIO
from shrimpbayes.stock.spec.parts.population import NODES
from shrimpbayes.stock.spec.parts.tags import TAG_ENDS
from shrimpbayes.stock.spec.parts.year_classes import SPAWNER_WEIGHTS


@strict
def _times(rates: Array, factor: float) -> Array:
    product = np.empty(rates.shape)
    for fleet in range(len(rates)):
        for j in range(rates.shape[1]):
            product[fleet, j] = rates[fleet, j] * factor
    return product


@from_python("f8[::1], f8[::1]")
def evaluate(parameters: Array, packed: Array) -> tuple[Array, Array, list[Array], Array, Array]:
    """The model at these parameters, which are each fleet's in turn. Returns five things.

    1. The log likelihoods, less their constants: each fleet's samples, then each fleet's catches,
       then each tagged animal, and last the link of the recruits to the spawners.
    2. The gradient of their sum.
    3. For each fleet with samples, the animals selected, or their weight by grade.
    4. F summed over each interval (fleet × interval).
    5. The stock that is selected (fleet × interval).
    """
    data = section(packed, 0)
    fleets = fleet_count(packed)
    p = parameters.reshape((fleets, -1))
    shape = fleets + 1, len(section(data, EFFORT))  # the last row is the spawners'
    samples = 0
    periods = 0
    tagged = len(section(data, TAG_ENDS))
    for fleet in range(fleets):
        samples += len(section(section(packed, fleet), CLUSTERING))
        periods += len(section(section(packed, fleet), LOG_CATCHES))
    log_likelihoods = np.zeros(samples + periods + tagged + 1)

    fished = np.zeros(shape)
    mean_shares = np.empty(shape)
    stock = np.zeros(shape)
    for fleet in range(int(number(data, FISHING_FLEETS))):
        fishing(p[fleet], section(packed, fleet), fished[fleet], mean_shares[fleet])
    by_sex = each_sex(p, data)
    cells = new_cells(data, len(by_sex), fleets + 1)
    sexes = [
        populate(
            of_sex, data, cells[sex, 0], _times(fished, p[0, MALE_F_RATIO] if sex else 1.0), stock
        )
        for sex, of_sex in enumerate(by_sex)
    ]
    density = [at_samples(data, cohorts) for cohorts in sexes]

    d = np.zeros((len(sexes), fleets, p.shape[1]))
    d_fished = np.zeros(shape)
    d_stock = np.zeros(shape)
    d_density = np.zeros((len(sexes), len(density[0]), NODES))
    compared = []
    done = 0
    for fleet in range(fleets):
        fleet_data = section(packed, fleet)
        if len(section(fleet_data, CLUSTERING)):
            compared.append(
                observe_sizes(
                    by_sex,
                    d,
                    fleet_data,
                    fleet,
                    density,
                    d_density,
                    log_likelihoods[done:],
                    laplace_tolerance(packed),
                )
            )
            done += len(section(fleet_data, CLUSTERING))
    if periods:
        observe_catches(
            p,
            d[0],
            packed,
            fished,
            stock,
            d_fished,
            d_stock,
            log_likelihoods[samples : samples + periods],
        )
    if tagged:
        observe_tags(p[0], d[0, 0], data, log_likelihoods[samples + periods : -1])
    if len(section(data, SPAWNER_WEIGHTS)):
        log_likelihoods[-1] = follow_spawners(p[0], d[0, 0], data, stock[-1], d_stock[-1])

    for sex, cohorts in enumerate(sexes):
        d_fished_of_sex = populate_back(
            by_sex[sex], d[sex], data, cohorts, cells[sex, 1], d_density[sex], d_stock
        )
        for fleet in range(fleets):
            for j in range(shape[1]):
                d_fished[fleet, j] += d_fished_of_sex[fleet, j] * (
                    p[0, MALE_F_RATIO] if sex else 1.0
                )
                if sex:
                    d[0, 0, MALE_F_RATIO] += d_fished_of_sex[fleet, j] * fished[fleet, j]
        if sex:
            as_males_back(d[0], d[sex])
    for fleet in range(int(number(data, FISHING_FLEETS))):
        fleet_data = section(packed, fleet)
        fishing_back(
            p[fleet], d[0, fleet], fleet_data, fished[fleet], mean_shares[fleet], d_fished[fleet]
        )
    return log_likelihoods, d[0].ravel(), compared, fished[:-1], stock[:-1]
