"""ELEFAN's and the catch curve's point estimates, which stand beside the posterior."""

import numpy as np

from shrimpbayes.biology.growth import phi_prime
from shrimpbayes.biology.units import MILLIMETRES
from shrimpbayes.results.draft import Draft
from shrimpbayes.samples.lengths import LengthSamples, is_measured
from shrimpbayes.stock.inputs.fleet_choice import lengths_by_fleet
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.spec.design import Design


def add_classical(
    draft: Draft, designs: dict[str, Design], samples: LengthSamples, settings: FitSettings
) -> None:
    """Add the table "classical", where one fishery has lengths by month."""
    if not is_measured(samples) or samples.only_years or lengths_by_fleet(samples, settings.catch):
        return
    from shrimpbayes.methods.elefan.elefan import point_estimates  # slow to load

    for design in designs.values():
        k_range = design.priors["K"].quantile(np.array([0.05, 0.95]))
        for group in design.groups:
            estimates, notes = point_estimates(
                design.lengths_of(group),
                k_range,
                settings.seasonal,
                settings.seed,
                design.priors.empirical,
            )
            linf_mm = estimates["Linf"] * MILLIMETRES[draft.settings["unit"]]
            estimates["phi_prime"] = phi_prime(linf_mm, estimates["K"])
            draft.note(group, notes)
            rows = {"parameter": list(estimates), "estimate": list(estimates.values())}
            draft.add_rows("classical", {"group": group} | rows)
