"""The quantities whose convergence decides when sampling stops."""

from shrimpbayes.biology.types import Array
from shrimpbayes.results.intervals import unwrap
from shrimpbayes.stock.projection import draws
from shrimpbayes.stock.projection.several_fleets import as_reported
from shrimpbayes.stock.spec.design import Design

#: The printed table, all of which must converge.
JUDGED = ("Linf", "K", "C", "WP", "Z", "M", "M_m", "F", "E", "L50")
#: These have one value for both sexes.
_SHARED = ("C", "WP", "M_m")


def monitored_values(design: Design, points: Array) -> list[Array]:
    """The values of `JUDGED` at these points, for the first sex and then for any males."""
    values = as_reported(design, draws.scalars(design, points))
    if values["C"].any():
        values["WP"] = unwrap(values["WP"])
    males = draws.of_sex(values, male=True) if design.two_sexes else {}
    of_first_sex = [values[name] for name in JUDGED if name in values]
    of_males = [males[name] for name in JUDGED if name in males and name not in _SHARED]
    return of_first_sex + of_males
