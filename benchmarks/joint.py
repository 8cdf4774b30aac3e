"""`compare --one-species` against one PyMC model of two small stocks, sampled all at once.

Both stocks have catch and effort, so their data may inform the species' M, as here they must.
"""

from functools import partial
from typing import Any

import numpy as np
import nutpie
import pandas as pd
import pymc as pm
import pytensor.tensor as pt
from scipy.special import log_ndtr

import shrimpbayes as sb
from benchmarks import common
from shrimpbayes.biology.mortality import PAULY_SLOPES
from shrimpbayes.comparison.species.hierarchy import SPREADS, STRANGER
from shrimpbayes.priors.species import tie_slope
from shrimpbayes.stock.interface import earlier_draws, stored_designs
from shrimpbayes.stock.projection import draws
from shrimpbayes.stock.pymc.model import build_model

#: The medians of both stocks' priors for L∞, K and M, and the SDs of their logs.
MEDIANS = np.array([36, 1.5, 2.2])
SDS = np.array([0.15, 0.35, 0.45])
TRAITS = ("Linf", "K", "M")
_ON_LINF, _ON_K = PAULY_SLOPES
SHOWN = (*TRAITS, "Z", "E")
STOCKS = {
    "sharp": (sb.Stock(Linf=37, K=1.6, M=2.8, F=3.5, L50=15, selection_range=3), 3000, 0.08),
    "vague": (sb.Stock(Linf=35, K=1.5, M=2.5, F=2.0, L50=14, selection_range=3), 500, 0.3),
}


def assessed(name: str) -> sb.Fit:
    stock, animals, catch_sd = STOCKS[name]
    effort = [9, 6, 2, 1, 2, 6, 10, 16, 20, 18, 13, 11]
    units: dict[str, Any] = {"measure": "carapace", "unit": "mm"}
    fishery = sb.simulate(
        stock, animals=animals, effort=effort, catch_sd=catch_sd, class_width=2, **units
    )
    priors = {
        trait: f"lognormal({m}, {sd})" for trait, m, sd in zip(TRAITS, MEDIANS, SDS, strict=True)
    }
    simple: dict[str, Any] = {"gear": "logistic", "varying_growth": False, "seasonal": False}
    return sb.assess(fishery, catch=fishery.catch, priors=priors, broods=1, draws=2000, **simple)


def _log_normal(x: Any, mean: Any, sd: Any) -> Any:
    return pm.logp(pm.Normal.dist(mean, sd), x).sum()


def _untied(logs: Any) -> Any:
    linf = logs[0]
    k = logs[1]
    m = logs[2]
    return pt.stack([linf, k - tie_slope() * linf, m - _ON_LINF * linf - _ON_K * k])


def joint_model(fits: dict[str, sb.Fit]) -> pm.Model:
    """Each stock's own model, with the hierarchy in place of its priors for L∞, K and M."""
    with pm.Model() as model:
        species = pm.Normal("species", np.log(MEDIANS), SDS)
        means, sds = np.array([(SPREADS[trait].a, SPREADS[trait].b) for trait in TRAITS]).T
        spread = pm.Gamma("spread", mu=means, sigma=sds)
        for name, fit in fits.items():
            design = stored_designs(fit)["all"]
            earlier = earlier_draws(fit.record)["all"]
            with pm.Model(name):
                stock_model = build_model(design)[0]
                start = draws.free_values(design, earlier.points[0, 0])
                for variable in stock_model.free_RVs:
                    model.set_initval(variable, start[variable.name.split("::")[-1]])
                fitted = pt.log(pt.stack([stock_model[trait] for trait in TRAITS]))
                for trait, value in zip(
                    SHOWN, (*pt.exp(fitted), stock_model["Z"], stock_model["E"]), strict=True
                ):
                    pm.Deterministic(f"stock_{trait}", value)
                # Either prior is cut to M < Z, and is divided by the chance of that.
                z = design.priors["Z"]
                of_m = spread * np.array([_ON_LINF + _ON_K * tie_slope(), _ON_K, 1])
                room = (np.log(z.a) - species[2]) / pt.sqrt(z.b**2 + (of_m**2).sum())
                # Or by that chance given the stock's data, if it is greater.
                seen = np.log(
                    fit.draws("Z") / fit.draws("Linf") ** _ON_LINF / fit.draws("K") ** _ON_K
                )
                gap = seen.mean() - _untied(species)[2]
                room = pt.maximum(room, gap / pt.sqrt(seen.var() + spread[2] ** 2))
                member = _log_normal(_untied(fitted), _untied(species), spread)
                member -= pm.logcdf(pm.Normal.dist(), room)
                stranger = _log_normal(fitted, np.log(MEDIANS), SDS)
                stranger -= log_ndtr(np.log(z.a / MEDIANS[2]) / np.hypot(z.b, SDS[2]))
                either = pt.logaddexp(np.log1p(-STRANGER) + member, np.log(STRANGER) + stranger)
                pm.Potential("hierarchy", either - _log_normal(fitted, np.log(MEDIANS), SDS))
    return model


def main() -> None:
    out = common.arguments(__doc__).parse_args().out
    fits = {
        stock: common.kept_fit(out / "joint" / f"{stock}.nc", partial(assessed, stock))
        for stock in STOCKS
    }
    stored = [f"{stock}::stock_{name}" for stock in fits for name in SHOWN]
    compiled = nutpie.compile_pymc_model(joint_model(fits), var_names=stored, jitter_rvs=set())
    posterior = nutpie.sample(
        compiled, chains=2, tune=400, draws=600, seed=1, progress_bar=False
    ).posterior
    rows = {}
    for parameter in SHOWN:
        joined = sb.compare(fits, parameter=parameter, one_species=True).draws
        for stock, fit in fits.items():
            ways = {
                "alone": fit.draws(parameter),
                "joined": joined[stock],
                "in one model": posterior[f"{stock}::stock_{parameter}"].values,
            }
            rows[stock, parameter] = {
                way: "{:.3g} ({:.3g}–{:.3g})".format(*np.quantile(values, [0.5, 0.05, 0.95]))
                for way, values in ways.items()
            }
    print(pd.DataFrame(rows).T.sort_index().to_string())


if __name__ == "__main__":
    main()
