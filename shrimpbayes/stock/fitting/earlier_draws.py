"""A fit's draws in the sampler's coordinates, kept so that refits and forecasts start from them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from shrimpbayes.biology.types import Array
from shrimpbayes.results.details import StockDetails
from shrimpbayes.results.draft import Draft
from shrimpbayes.results.record import Record
from shrimpbayes.sampling.mixture import Mixture
from shrimpbayes.sampling.search import Peak
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.layout import layout_of


@dataclass(frozen=True, eq=False)
class EarlierDraws:
    #: By chain, draw and coordinate.
    points: Array
    #: The peaks of the earlier search, whether they were kept or not.
    peaks: Array
    #: The coordinates' names, such as "K" and "waves 3".
    names: list[str]
    #: Whether the refit's data are so nearly the same that these draws show its posterior's shape.
    alike: bool = True

    def _for_design(self, design: Design, points: Array) -> Array:
        """These points in the coordinates of another design. A new coordinate is zero."""
        table = pd.DataFrame(points.reshape(-1, len(self.names)), columns=self.names)
        return table.reindex(columns=coordinate_names(design), fill_value=0).to_numpy(float)

    def starts(self, design: Design, count: int) -> Array:
        """The peaks and some draws, from which a search may start."""
        draws = self.points.reshape(-1, len(self.names))
        some = draws[np.linspace(0, len(draws) - 1, count).astype(int)]
        return self._for_design(design, np.vstack([self.peaks, some]))

    def as_trial_run(self, design: Design, peaks: list[Peak]) -> Array | None:
        """The draws, moved with their peak, if they can stand in for a refit's trial run."""
        if not self.alike or len(self.peaks) > 1 or len(peaks) > 1:
            return None
        if not set(coordinate_names(design)) <= set(self.names):
            return None
        return np.asarray(self._for_design(design, self.points - self.peaks[0]) + peaks[0].point)


def coordinate_names(design: Design) -> list[str]:
    layout = layout_of(design)
    names = list(layout.places)
    for name, span in layout.spans.items():
        names += [f"{name} {index}" for index in range(span.stop - span.start)]
    return names


def keep_draws(draft: Draft, label: str, design: Design, mixture: Mixture) -> None:
    """Store a stock's draws and peaks. Each name ends in the stock's number among the fit's."""
    kept = StockDetails.of(draft).coordinates
    number = len(kept)
    kept[label] = coordinate_names(design)
    variables = {
        f"points_{number}": (
            ("chain", "draw", f"coordinate_{number}"),
            mixture.mix(mixture.points).astype(np.float32),
        ),
        f"peaks_{number}": ((f"peak_{number}", f"coordinate_{number}"), mixture.peaks),
    }
    draft.arrays["sampler"] = draft.arrays.get("sampler", xr.Dataset()).assign(variables)


def earlier_draws(record: Record) -> dict[str, EarlierDraws]:
    """By stock, the draws that a fit kept, if it kept any."""
    by_stock = {}
    for number, (label, names) in enumerate(StockDetails.of(record).coordinates.items()):
        kept = record.arrays["sampler"]
        by_stock[label] = EarlierDraws(
            kept[f"points_{number}"].values.astype(float), kept[f"peaks_{number}"].values, names
        )
    return by_stock
