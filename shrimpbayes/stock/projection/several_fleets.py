"""F where several fleets fish: each has its own, and the stock's is the most that any size meets.

The sampler's Z − M is the sum of the fleets' Fs. That is more than any animal meets where one
fleet takes the small and another the large.
"""

import numpy as np

from shrimpbayes.biology.mortality import exploitation
from shrimpbayes.biology.selectivity import peak_selection, selection
from shrimpbayes.biology.types import Array
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet

Values = dict[str, Array]


def arms_of(values: Values, fleet: Fleet) -> tuple[Array, ...]:
    """L50, the range, and any falling arm's D50 and range."""
    l50 = values[fleet.prefix + "L50"]
    width = values[fleet.prefix + "selection_range"]
    if fleet.prefix + "dome_gap" not in values:
        return l50, width
    return l50, width, l50 + values[fleet.prefix + "dome_gap"], values[fleet.prefix + "dome_range"]


def height_of(values: Values, fleet: Fleet) -> Array:
    """The peak of a fleet's two arms multiplied together. It is one without a dome."""
    arms = arms_of(values, fleet)
    return np.asarray(peak_selection(*arms)) if len(arms) > 2 else np.ones_like(arms[0])


def fleet_fs(design: Design, values: Values) -> Array:
    """Each fleet's mean F at its own peak, along a last axis, from the sampler's Z."""
    ones = np.ones_like(values["Z"])
    relative = np.stack(
        [values.get(fleet.prefix + "relative_F", ones) for fleet in design.fishing_fleets], axis=-1
    )
    return np.asarray(
        (values["Z"] - values["M"])[..., None] * relative / relative.sum(axis=-1, keepdims=True)
    )


def combined_f(design: Design, values: Values, by_fleet: list[Array]) -> Array:
    """The peak over length of the fleets' summed F. Each F has a last axis of times."""
    if len(by_fleet) == 1:
        return by_fleet[0]
    most = np.max(by_fleet, axis=0)
    for share in np.linspace(0.2, 1.2, 26):
        total = np.zeros_like(most)
        for fleet, f in zip(design.fishing_fleets, by_fleet, strict=True):
            selected = selection(share * values["Linf"], *arms_of(values, fleet))
            total += f * (selected / height_of(values, fleet))[..., None]
        most = np.maximum(most, total)
    return np.asarray(most)


def as_reported(design: Design, values: Values) -> Values:
    """The scalars with the stock's F in Z, F and E."""
    if len(design.fishing_fleets) == 1:
        return values
    fs = np.split(fleet_fs(design, values), len(design.fishing_fleets), axis=-1)
    z = values["M"] + combined_f(design, values, fs)[..., 0]
    return values | {"Z": z, "F": z - values["M"], "E": exploitation(z, values["M"])}


def by_fleet(design: Design, values: Values) -> Values:
    """The first sex's F and selectivity along a last axis of fleets, from the sampler's scalars."""
    names = ("L50_fleet", "selection_range_fleet", "D50_fleet", "dome_range_fleet")
    missing = np.full_like(values["Z"], np.nan)
    arms = [arms_of(values, fleet) for fleet in design.fishing_fleets]
    results = {"F_fleet": fleet_fs(design, values)}
    for place, name in enumerate(names):
        columns = [of_fleet[place] if place < len(of_fleet) else missing for of_fleet in arms]
        results[name] = np.stack(columns, axis=-1)
    return results
