"""From the sampler's coordinates to what users read: parameters, patterns and predictions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammaln

from shrimpbayes.biology.mortality import exploitation
from shrimpbayes.biology.types import Array
from shrimpbayes.priors.lengths import TIED
from shrimpbayes.stock.kernel.components import components
from shrimpbayes.stock.kernel.density import constrain
from shrimpbayes.stock.kernel.likelihood import evaluate
from shrimpbayes.stock.spec.declarations import SCALARS
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.layout import (
    full_name,
    layout_of,
    parameter_width,
)
from shrimpbayes.stock.spec.parts.growth import SEASON
from shrimpbayes.stock.spec.parts.lengths import (
    SHAPE_COUNT,
)
from shrimpbayes.stock.spec.parts.misfit import (
    GROWTH,
    STOCK_GROWTH,
)
from shrimpbayes.stock.spec.parts.recruitment import WAVES
from shrimpbayes.stock.spec.parts.sex_ratio import SEX_SHAPE_COUNT


def mode_coordinates(design: Design) -> Array:
    """The coordinates in which solutions differ: growth, Z, selectivity, season and pulses."""
    layout = layout_of(design)
    names = ("Linf", "K", "Z", "L50", "selection_range", "dome_gap", "Linf_cv")
    males = ("male_Linf", "male_K", "male_age_ratio", "male_ratio")
    places = [layout.places[name] for name in (*names, *males) if name in layout.places]
    waves = layout.span(WAVES, design.fleet).start
    return np.r_[places, layout.span(SEASON, design.fleet), waves : waves + 4]


def _check_width(values: Array, width: int) -> None:
    """Refuse a vector of the wrong length, whose end native code would read past."""
    if values.shape[-1] != width:
        raise ValueError(f"The model takes {width} values for each draw, not {values.shape[-1]}.")


def parameters(design: Design, points: Array) -> Array:
    """The kernel's parameters, along the last axis."""
    _check_width(points, layout_of(design).size)
    model_parameters = constrain(
        np.array(points.reshape(-1, layout_of(design).size), order="C"), layout_of(design).packed
    )
    return np.asarray(model_parameters.reshape(*points.shape[:-1], -1))


def scalars(design: Design, points: Array) -> dict[str, Array]:
    """The model's named scalars, with F and E, shaped like `points` without its last axis."""
    return scalars_of(design, parameters(design, points))


def scalars_of(
    design: Design, model_parameters: Array, of_cohorts: bool = False
) -> dict[str, Array]:
    """The named scalars among the kernel's parameters.

    Growth is the stock's. With `of_cohorts` it is the cohorts', which has the misfit in it.
    """
    places = list(range(len(SCALARS)))
    if not of_cohorts:
        for offset, scalar_number in enumerate(GROWTH):
            places[scalar_number] = STOCK_GROWTH + offset
    in_model = {*design.priors.named, "M"}
    by_fleet = np.split(model_parameters, len(design.fleets), axis=-1)
    values = {}
    for fleet, p in zip(design.fleets, by_fleet, strict=True):
        for scalar, place in zip(SCALARS, places, strict=True):
            name = full_name(scalar, fleet)
            if name in in_model and not scalar.derived:
                values[name] = p[..., place]
    return values | {"F": values["Z"] - values["M"], "E": exploitation(values["Z"], values["M"])}


def of_sex(values: dict[str, Array], male: bool) -> dict[str, Array]:
    """One sex's scalars, by their usual names. The males' Z holds their mating mortality."""
    of_this_sex = {name: v for name, v in values.items() if name not in ("male_Linf", "male_K")}
    if not male:
        hidden = ("male_", "M_m", "mating_share")
        return {name: value for name, value in of_this_sex.items() if not name.startswith(hidden)}
    for name in of_this_sex:
        if name.endswith(("L50", "selection_range", "dome_gap", "dome_range")):
            of_this_sex[name] = of_this_sex[name] * values["male_L50_ratio"]
    f = (values["Z"] - values["M"]) * values["male_F_ratio"]
    m = values["M"] * values["male_M_ratio"]
    z = f + m + values.get("M_m", 0)
    return of_this_sex | {
        "Linf": values["male_Linf"],
        "K": values["male_K"],
        "M": m,
        "Z": z,
        "F": f,
        "E": f / z,
    }


def free_values(design: Design, point: Array) -> dict[str, Array]:
    """A point by the names of the PyMC model's variables, with no random effects."""
    values = scalars(design, point)
    for name in TIED:
        if name in values:
            values[f"{name}_untied"] = values[name] / design.priors.factor(name, values)
    for fleet in design.fleets:
        values[fleet.prefix + "sample_effects"] = np.zeros((len(fleet.counts), SHAPE_COUNT))
        values[fleet.prefix + "sample_sex_effects"] = np.zeros((len(fleet.counts), SEX_SHAPE_COUNT))
    return values | {name: point[..., span] for name, span in layout_of(design).spans.items()}


class Components(NamedTuple):
    """What growth, mortality and recruitment gave, by draw and then by sex."""

    #: By cohort: the log of its numbers at the anchor length were none fished, and its K. The
    #: males' numbers are times their F over the females'.
    log_recruits: Array
    k: Array
    #: M at each of `LENGTH_SHARES`, over M at the reference length.
    m_factor: Array
    #: By cohort: the part of `log_recruits` that a user's own function added.
    added: Array


def components_at(design: Design, model_parameters: Array) -> Components:
    rows = np.array(
        model_parameters.reshape(-1, model_parameters.shape[-1]), dtype=float, order="C"
    )
    log_recruits, k, m_factor = (
        values.reshape(*model_parameters.shape[:-1], *values.shape[1:])
        for values in components(rows, layout_of(design).packed)
    )
    return Components(log_recruits, k, m_factor, np.zeros_like(k))


@dataclass(frozen=True, eq=False)
class FleetStates:
    """The kernel's results for one fleet, each with the leading axes of the points."""

    fleet: Fleet
    parameters: Array
    #: The log likelihood of each sample, with its random effects integrated out.
    samples: Array
    #: By interval: the sum of F, and the stock that is selected.
    fished: Array
    stock: Array
    #: The animals selected, by kind (all, then any sexes), sample and class, if asked for.
    selected: Array

    def chains(self) -> list["FleetStates"]:
        """The states of each chain in turn, for work that would take too much memory on all at
        once.
        """
        arrays = self.parameters, self.samples, self.fished, self.stock, self.selected
        return [FleetStates(self.fleet, *chain) for chain in zip(*arrays, strict=True)]


@dataclass(frozen=True, eq=False)
class States:
    """All that a model gave for some draws. Everything after sampling reads these."""

    design: Design
    #: Each fleet's parameters in turn.
    parameters: Array
    #: By fleet and interval: F summed over the interval, and the stock that the fleet selects.
    fished: Array
    stock: Array
    components: Components
    #: For each fleet with samples, the animals selected (... × kind × class × sample), if any.
    selected: Sequence[Array] = ()
    #: The log likelihood of every sample, catch and tagged animal, less a constant, if known.
    by_part: Array | None = None

    @cached_property
    def scalars(self) -> dict[str, Array]:
        return scalars_of(self.design, self.parameters)

    def __getitem__(self, fleet: Fleet) -> FleetStates:
        index = self.design.fleets.index(fleet)
        before = self.design.fleets[:index]
        samples = animals = np.empty((*self.parameters.shape[:-1], 0))
        if self.by_part is not None:
            first = sum(len(other.counts) for other in before)
            samples = self.by_part[..., first : first + len(fleet.counts)] + _log_constants(fleet)
        if self.selected and fleet.has_sizes:
            animals = self.selected[sum(other.has_sizes for other in before)].swapaxes(-1, -2)
        parameters = np.split(self.parameters, len(self.design.fleets), axis=-1)[index]
        return FleetStates(
            fleet,
            parameters,
            samples,
            self.fished[..., index, :],
            self.stock[..., index, :],
            animals,
        )

    def mapped(self, change: Callable[[Array], Array]) -> "States":
        """The states with one change made to the leading axes of every array."""
        return States(
            self.design,
            change(self.parameters),
            change(self.fished),
            change(self.stock),
            components=Components(*map(change, self.components)),
            selected=list(map(change, self.selected)),
            by_part=None if self.by_part is None else change(self.by_part),
        )

    def in_one_row(self) -> "States":
        """The states with the chains joined, so that the first axis is the draws."""
        leading = self.parameters.ndim - 1
        return self.mapped(lambda values: values.reshape(-1, *values.shape[leading:]))


def _log_constants(fleet: Fleet) -> Array:
    """The factorials that the kernel leaves out of each sample's log likelihood."""
    constants = -gammaln(fleet.counts + 1).sum(axis=1)
    sexed = fleet.frequencies.sexed
    if sexed is not None:
        constants += (gammaln(sexed.sum(axis=0) + 1) - gammaln(sexed + 1).sum(axis=0)).sum(axis=1)
    return np.asarray(constants)


def states(design: Design, points: Array, with_sizes: bool = False, mapping: Any = map) -> States:
    """The model's states at these points of the sampler.

    `with_sizes` keeps the animals selected in each sample, which take much memory.
    """
    return states_at(design, parameters(design, points), with_sizes, mapping)


def states_at(
    design: Design, model_parameters: Array, with_sizes: bool, mapping: Any = map
) -> States:
    """The states at the kernel's parameters. `mapping` may be the `map` of a pool of threads."""
    _check_width(model_parameters, len(design.fleets) * parameter_width(design))
    data = layout_of(design).packed

    def row(p: Array) -> tuple[Array, ...]:
        logs, _, selected, fished, stock = evaluate(p, data)
        return logs, fished, stock, *(selected if with_sizes else ())

    rows = list(mapping(row, model_parameters.reshape(-1, model_parameters.shape[-1])))
    logs, fished, stock, *sized = (
        np.reshape(column, (*model_parameters.shape[:-1], *column[0].shape))
        for column in zip(*rows, strict=True)
    )
    return States(
        design,
        model_parameters,
        fished,
        stock,
        components_at(design, model_parameters),
        sized,
        logs[..., :-1],
    )


def log_likelihood(design: Design, points: Array) -> Array:
    """The log likelihood of each sample of `Design.sampled` (... × sample)."""
    return states(design, points)[design.sampled].samples


def log_likelihood_by_part(design: Design, points: Array) -> Array:
    """The log likelihood of every sample, catch and tagged animal."""
    return np.asarray(states(design, points).by_part)
