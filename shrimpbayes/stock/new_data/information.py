"""What a variant's data would tell: the curvature of its posterior, in several possible futures."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.sampling.search import maximise_along
from shrimpbayes.stock.fitting.earlier_draws import coordinate_names
from shrimpbayes.stock.fitting.sampling import target_of
from shrimpbayes.stock.new_data.variants import Variant
from shrimpbayes.stock.spec.coordinates import coordinates
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.layout import layout_of
from shrimpbayes.stock.spec.parts.growth import SEASON
from shrimpbayes.stock.spec.parts.misfit import MISFITS
from shrimpbayes.stock.spec.parts.recruitment import WAVES

#: The ends of the names of the parameters that say how noisy things are. They are held at their
#: medians, since a peak in them and in their random effects together is far from the posterior.
_NOISE = (
    *("_sd", "precision", "patchiness", "lumpiness", "lumpiness_ratio", "memory", "schooling"),
    *("cohort_cv", "tag_cv", "tag_animal_cv", "misfit"),
)
_STEPS = 40
#: From a design and points in it to the quantities of interest (point × quantity).
Quantities = Callable[[Design, Array], Array]


def _axes(design: Design, point: Array, free: Array) -> Array:
    """The axes of the normal approximation, as in `Peak`, along only the `free` coordinates."""
    steps = 1e-4 * np.eye(len(point))[free]
    slopes = target_of(design).evaluate(np.vstack([point, point + steps]))[1][:, free]
    hessian = np.nan_to_num(slopes[0] - slopes[1:]) / 1e-4
    curvatures, directions = np.linalg.eigh((hessian + hessian.T) / 2)
    axes = np.zeros((len(point), len(point)))
    axes[np.ix_(free, free)] = (directions / np.sqrt(np.maximum(curvatures, 0.5))).T
    return axes


def _lasting_coordinates(design: Design) -> Array:
    """Which coordinates keep their meaning when the data cover other years."""
    layout = layout_of(design)
    kept = np.zeros(layout_of(design).size, bool)
    kept[: len(layout.places)] = True
    for vector in (SEASON, WAVES, MISFITS):
        kept[layout.span(vector, design.fleet)] = True
    return kept


def prior_points(design: Design, values: dict[str, Array], seed: int) -> pd.DataFrame:
    """Points with these scalars, in columns named by coordinate."""
    points = coordinates(design, values, np.random.default_rng(seed))
    return pd.DataFrame(points, columns=coordinate_names(design))


def with_usual_noise(peak: pd.Series, points: pd.DataFrame) -> pd.Series:
    """The peak, with the parameters of noise at the medians of these points."""
    return peak.where(~peak.index.str.endswith(_NOISE), points.median())


@dataclass(frozen=True, eq=False)
class SimulatedFutures:
    """A variant, in the stocks that some draws describe. Draws are named by their coordinates."""

    variant: Variant
    truths: pd.DataFrame
    #: A point amid the posterior, with the noise at its medians.
    usual: pd.Series
    seed: int

    @cached_property
    def _names(self) -> pd.Index:
        return pd.Index(coordinate_names(self.variant))

    @cached_property
    def _free(self) -> Array:
        return ~np.asarray(self._names.str.endswith(_NOISE))

    @cached_property
    def _shared(self) -> Array:
        return np.asarray(_lasting_coordinates(self.variant) & self._names.isin(self.usual.index))

    @cached_property
    def _before(self) -> tuple[Array, Array]:
        """The peak and the axes of the variant's posterior, before its new data are known."""
        blank = self.variant.blank()
        rng = np.random.default_rng(0)
        drawn = blank.priors.draw(rng, 400)
        medians = {name: np.median(values, keepdims=True) for name, values in drawn.items()}
        point = coordinates(blank, medians, rng, effects=0)[0]
        point[self._shared] = self.usual[self._names[self._shared]]
        effects = ~_lasting_coordinates(blank)
        point = maximise_along(target_of(blank), point, 0.3 * np.diag(effects * 1.0), 3 * _STEPS)[0]
        return point, _axes(blank, point, self._free)

    def future(self, index: int) -> tuple[Variant, Array]:
        """The variant with its new data drawn, and the point that they were drawn from.

        That point has one truth's rates. Its year classes and the like fit the data so far.
        """
        peak, axes = self._before
        rng = np.random.default_rng([self.seed, index])
        point = peak + rng.normal(size=len(peak)) @ axes
        given = self._shared & self._free
        gap = self.truths.iloc[index][self._names[given]].to_numpy() - point[given]
        covariance = axes.T @ axes
        moved = covariance[:, given] @ np.linalg.solve(covariance[np.ix_(given, given)], gap)
        point = point + moved
        return self.variant.collected(point, rng), point

    def covariance(self, index: int, quantities: Quantities, collected: bool = True) -> Array:
        """The posterior covariance of the quantities in one future.

        Without `collected`, it is that of the same future before its new data are known.
        """
        design, point = self.future(index)
        if not collected:
            design = design.blank()
        point = maximise_along(target_of(design), point, self._before[1], _STEPS)[0]
        steps = 0.1 * _axes(design, point, self._free)[self._free]
        slopes = (quantities(design, point + steps) - quantities(design, point - steps)) / 0.2
        return np.asarray(slopes.T @ slopes)
