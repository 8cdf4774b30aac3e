"""Published point estimates made uncertain."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from shrimpbayes.biology import growth
from shrimpbayes.biology.mortality import critical_m, exploitation
from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import MEASURES, MILLIMETRES
from shrimpbayes.convergence_limits import CHAINS
from shrimpbayes.errors import InputError, check_between, check_choice
from shrimpbayes.methods.published import words
from shrimpbayes.methods.published.table import read_rows
from shrimpbayes.options import check_sampling
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.lengths import draw_ordered, parse_priors
from shrimpbayes.priors.natural_mortality import (
    MortalityFormula,
    check_conditions,
    choose_formula,
    draw_below,
    total_length_line,
)
from shrimpbayes.priors.presets import DEFAULT_ERRORS, PRESETS
from shrimpbayes.priors.species import find_taxon
from shrimpbayes.progress import Tell
from shrimpbayes.reading.sources import Source
from shrimpbayes.results import doubts
from shrimpbayes.results import small as small_models
from shrimpbayes.results.details import PublishedDetails
from shrimpbayes.results.draft import Draft, by_group
from shrimpbayes.results.fit import Fit
from shrimpbayes.samples.adequacy import check_size
from shrimpbayes.streams import stream

Values = dict[str, Array]

#: The source of a prior that was made from a printed interval.
_WITH_INTERVAL = "printed value and 95% interval"


def point_prior(name: str, value: Any) -> Prior:
    """A log-normal about a printed number, or about (estimate, lower, upper) of a 95% interval."""
    if not isinstance(value, tuple | list):
        check_between(name, value, 1e-3, 1e4)
        return Prior(
            "lognormal", float(value), DEFAULT_ERRORS[name], "printed value, with the default error"
        )
    if len(value) != 3 or not 0 < value[1] <= value[0] <= value[2] or value[1] == value[2]:
        raise InputError(
            f"Give {name} as one number, or as its estimate and the lower and upper ends of its 95%"
            " interval."
        )
    return Prior(
        "lognormal",
        float(value[0]),
        float(np.log(value[2] / value[1]) / 3.92),
        _WITH_INTERVAL,
    )


def _preset(species: str | None, linf: Prior, k: Prior, measure: str, unit: str) -> str:
    """The preset for M: the species', or else "penaeid" if the size and K could be a penaeid's."""
    if species:
        return find_taxon(species).preset
    small = linf.a * MILLIMETRES[unit] < {"carapace": 15, "total": 60}[measure]
    return "" if small or k.a < 0.65 else "penaeid"


def _usual_growth(draft: Draft, linf: Prior, preset: str) -> dict[str, Prior]:
    """The priors for growth that would hold without the paper, for a comparison of one species."""
    settings = draft.settings
    if not settings["species"]:
        wide = Prior("lognormal", linf.a, 0.5, "weak")
        return {"Linf": wide, "K": PRESETS[preset or "penaeid"].k}
    taxon = find_taxon(settings["species"])
    usual = taxon.growth(settings["sex"], settings["measure"], settings["unit"])
    low, high = usual[0].quantile(np.array([0.01, 0.99]))
    if not low < linf.a < high:
        draft.warnings.append(words.unusual_linf(linf.a, settings["unit"], taxon.name, low, high))
    return dict(zip(("Linf", "K"), usual, strict=True))


def _mortality(
    draft: Draft, values: Values, formula: MortalityFormula, z: Prior, m: Prior | None
) -> tuple[Values, Values]:
    """Z and M before M is cut off at Z; and after, with what follows from them."""
    centre = formula.centre(values["Linf"], values["K"])
    rng = np.random.default_rng(stream(draft.settings["seed"], centre, str(z), str(m)))
    before = {"Z": z.draw(rng, centre.size)}
    if m:
        before["M"] = m.draw(rng, centre.size)
        rates = dict(zip("ZM", draw_ordered(rng, z, m, centre.size), strict=True))
        draft.notes.append(f"M's prior is the user's, {m}.")
        draft.doubt("all", doubts.formula_conflict(before["M"], before["Z"]))
        if m.fixed:
            draft.warnings.append(words.FIXED_M)
    else:
        before["M"] = centre * rng.lognormal(0, formula.error, centre.size)
        rates = {"Z": before["Z"], "M": draw_below(rng, centre, formula.error, before["Z"])}
        rates["M_error"] = np.log(rates["M"] / centre)
        draft.add_formula(formula)
        draft.doubt("all", doubts.formula_conflict(centre, rates["Z"]))
    if z.source == _WITH_INTERVAL:
        draft.notes.append(words.NARROW_INTERVAL)
    return before, rates | {
        "F": rates["Z"] - rates["M"],
        "E": exploitation(rates["Z"], rates["M"]),
        "M_critical": critical_m(rates["Z"]),
        "E_classical": exploitation(rates["Z"], formula.classical(values["Linf"], values["K"])),
    }


def _add_printed(draft: Draft, printed: Mapping[str, float], z: Prior | None) -> None:
    for name, value in printed.items():
        check_choice("printed result", name, ("M", "F", "E"))
        check_between(f"The printed {name}", value, -100, 1 if name == "E" else 100)
    estimates = dict(printed)
    if z and "M" in estimates:
        estimates.setdefault("E", 1 - estimates["M"] / z.a)
    rows = {
        "group": "all",
        "parameter": list(estimates),
        "estimate": list(map(float, estimates.values())),
    }
    draft.add_rows("classical", rows)


def _add_draws(
    draft: Draft, points: dict[str, Prior], formula: MortalityFormula, user_priors: dict[str, Prior]
) -> None:
    """Add draws about the printed `points`; and if Z is among them, draws of M, F and E."""
    settings = draft.settings
    draws = settings["draws"]
    rng = np.random.default_rng(stream(settings["seed"], draft.name, *map(str, points.values())))
    values = {key: points[key].draw(rng, CHAINS * draws) for key in ("Linf", "K")}
    prior_values = dict(values)
    linf_mm = values["Linf"] * MILLIMETRES[settings["unit"]]
    values["phi_prime"] = growth.phi_prime(linf_mm, values["K"])
    if "Z" in points:
        uncut, rates = _mortality(draft, values, formula, points["Z"], user_priors.get("M"))
        prior_values |= uncut
        values |= rates
        draft.leaning = ["M", "F", "E"]
        draft.findings.append(words.WITH_Z)
        small_models.add_priors(draft, "all", points | user_priors, values, judge=False)
    else:
        draft.findings.append(words.WITHOUT_Z)
        small_models.add_priors(draft, "all", points, values, judge=False)
    by_chain = {key: drawn.reshape(CHAINS, draws) for key, drawn in values.items()}
    small_models.add_posterior(draft, {"all": by_chain}, {}, ())
    one_chain = {key: drawn[None] for key, drawn in prior_values.items()}
    draft.arrays["prior"] = by_group({"all": one_chain})


def _add_species_priors(
    draft: Draft, linf: Prior, preset: str, formula: MortalityFormula, user_priors: dict[str, Prior]
) -> None:
    """Store the priors that would hold without the paper, for a comparison of one species."""
    usual = _usual_growth(draft, linf, preset) | {"Z": PRESETS[preset or "penaeid"].z}
    PublishedDetails.of(draft).growth_priors = {
        "all": {
            "named": small_models.stored_priors(usual | user_priors),
            "empirical": asdict(formula),
            "tie": (0.0, 1.0),
        }
    }


def published(
    *,
    Linf: Any,
    K: Any,
    Z: Any = None,
    measure: str,
    unit: str,
    temperature: float | None = None,
    total_length: tuple[float, float] | None = None,
    species: str | None = None,
    priors: Mapping[str, Any] | None = None,
    printed: Mapping[str, float] | None = None,
    sex: str | None = None,
    stock: str | None = None,
    name: str = "published",
    draws: int = small_models.DRAWS,
    seed: int = 1,
) -> Fit:
    """Draws of M, F and E from a paper's L∞, K and Z per year. Without Z, only of its growth.

    Each is a number, which gets a default error, or (estimate, lower, upper) of a 95% interval.
    priors: for M. species: a scientific name, which sets M's default prior and checks L∞.
    printed: the paper's own M, F or E, which are shown beside ours and not used.
    sex, stock: "F" or "M", and a name that both sexes share, so that `compare` keeps them together.
    """
    check_sampling(seed, draws)
    check_choice("measure", measure, MEASURES)
    check_choice("unit", unit, MILLIMETRES)
    check_choice("sex", sex or "F", ("F", "M"))
    check_conditions(measure, temperature, total_length)
    user_priors = parse_priors(priors or {}, ("M",))
    points = {"Linf": point_prior("Linf", Linf), "K": point_prior("K", K)}
    if Z is not None:
        points["Z"] = point_prior("Z", Z)
    check_size(name, points["Linf"].a, measure, unit)
    preset = _preset(species, points["Linf"], points["K"], measure, unit)
    line = total_length_line(measure, unit, total_length)
    formula = choose_formula(points["Linf"].a, line, temperature, preset)
    settings = {
        "Linf": Linf,
        "K": K,
        "Z": Z,
        "measure": measure,
        "unit": unit,
        "temperature": temperature,
        "total_length": total_length,
        "species": species,
        "priors": small_models.stored_priors(user_priors),
        "sex": sex,
        "stock": stock,
        "time_unit": "year",
        "draws": draws,
        "seed": seed,
    }
    draft = Draft("published", name, settings)
    _add_draws(draft, points, formula, user_priors)
    draft.notes += words.default_errors(points)
    _add_printed(draft, printed or {}, points.get("Z"))
    _add_species_priors(draft, points["Linf"], preset, formula, user_priors)
    return draft.finish()


def read_published(
    source: Source, *, measure: str | None = None, seed: int = 1, **options: Any
) -> dict[str, Fit]:
    """One `published` fit for each row of a table, as docs/models.md lays it out.

    `measure` is for a table that has no such column.
    """
    fits = {}
    for row in read_rows(source, measure, options):
        try:
            fits[row.arguments["name"]] = fit = published(**row.arguments, seed=seed)
        except InputError as error:
            raise InputError(f"{row.place}: {error}") from None
        fit.record.about["notes"] += row.notes
    return fits


def run(tell: Tell, **options: Any) -> Fit:
    for name in (name for name in DEFAULT_ERRORS if isinstance(options.get(name), str)):
        try:
            numbers = tuple(map(float, options[name].split(":")))
        except ValueError:
            raise InputError(
                f"Give --{name.lower()} as a number, or as ESTIMATE:LOWER:UPPER for its 95%"
                " interval."
            ) from None
        options[name] = numbers[0] if len(numbers) == 1 else numbers
    return published(**options)
