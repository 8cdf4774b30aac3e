"""The kinds of data in many mixtures, each taken from its fit to all that follows from one."""

import re
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

import shrimpbayes as sb
from shrimpbayes.report.presenting import present

pytestmark = pytest.mark.once
KINDS = (
    *("lengths", "sexes", "catch", "effort", "survey", "survey_lengths"),
    *("grades", "fleets", "tags", "yearly"),
)
UNITS = {"measure": "carapace", "unit": "mm"}
WEIGHT = (0.0012, 2.9)
FEMALES = sb.Stock(Linf=36, K=1.5, M=2.4, F=2.6, L50=19, selection_range=3, recruitment_sd=0.2)
EFFORT = np.tile([9, 6, 3, 2, 3, 6, 10, 14, 16, 15, 13, 11], 2)


def can_be_fitted(has):
    sizes = has["lengths"] or has["survey_lengths"]
    return (
        (sizes or has["catch"])
        and (sizes or not has["sexes"])
        and (has["catch"] or not (has["grades"] or has["yearly"] or has["fleets"]))
        and (has["lengths"] or has["grades"] or not has["fleets"])
    )


def mixtures():
    """A few, chosen with a seed, in which every two kinds meet in every way that they can."""

    def pairs(has):
        return set(combinations(has.items(), 2))

    every = [dict(zip(KINDS, flags, strict=True)) for flags in product((False, True), repeat=10)]
    possible = list(np.random.default_rng(1).permutation(list(filter(can_be_fitted, every))))
    unmet = set().union(*map(pairs, possible))
    chosen = []
    while unmet:
        chosen.append(max(possible, key=lambda has: len(pairs(has) & unmet)))
        unmet -= pairs(chosen[-1])
    return [frozenset(kind for kind in KINDS if has[kind]) for has in chosen]


def recaptures():
    rng = np.random.default_rng(0)
    released = pd.Timestamp("2021-02-01")
    first = rng.uniform(14, 28, 30)
    days = rng.integers(40, 200, 30)
    second = first + (36 - first) * (1 - np.exp(-1.5 * days / 365)) + rng.normal(0, 0.4, 30)
    tags = pd.DataFrame({"release date": released, "release length": first})
    later = released + pd.to_timedelta(days, "D")
    return tags.assign(**{"recapture date": later, "recapture length": second})


def records(made, has):
    table = made.catch.drop(columns=[] if "effort" in has else ["effort"])
    date = table.columns[0]
    catch = next(name for name in table if name.startswith("catch"))
    if "catch" not in has:
        return sb.read_catch(table.drop(columns=catch)) if "effort" in has else None
    if "yearly" in has:
        labels = [name for name in table if name not in (date, catch, "effort")]
        years = pd.to_datetime(table.pop(date).astype(str)).dt.year.rename("year")
        table = table.groupby([years, *labels]).sum().reset_index()
    return table


def fitted(has):
    inshore = sb.Gear(L50=12, selection_range=2, D50=21, F=1, effort=tuple(np.roll(EFFORT, 6)))
    made = sb.simulate(
        {"F": FEMALES, "M": replace(FEMALES, Linf=30, K=1.7)} if "sexes" in has else FEMALES,
        effort=EFFORT,
        length_weight=WEIGHT,
        class_width=2,
        fleets={"inshore": inshore} if "fleets" in has else None,
        survey=sb.Gear(L50=9, selection_range=2, q=0.5, cv=0.1),
        grades=(40, 60, 90, 150) if "grades" in has else (),
        **UNITS,
    )
    return sb.assess(
        made if "lengths" in has else None,
        catch=records(made, has),
        survey=made.survey if "survey" in has else None,
        survey_lengths=made.survey_lengths if "survey_lengths" in has else None,
        tags=recaptures() if "tags" in has else None,
        length_weight=WEIGHT,
        priors={"Linf": (30, 42), "K": (1, 2.2)},
        seasonal=False,
        draws=100,
        **({} if "lengths" in has else UNITS),
    )


def text_of(result):
    """All that the report says, once its figures have been drawn."""
    shown = present(result, 0.95)
    captions = [picture.caption for picture in shown.pictures() if picture.draw().figure.axes]
    text = " ".join([shown.page([]), *captions])
    assert not re.search(r"\bnan\b|\bNone\b|about under|\d{20}|of 1 days|catches&#39; unit", text)
    return text


def narrowing(fit, name, group):
    """The posterior's SD over the prior's, on the scale of the prior's ranks."""
    prior = np.sort(fit.tree["prior"][name].sel(group=group).values.ravel())
    return np.std(np.searchsorted(prior, fit.draws(name, group)) / len(prior)) * np.sqrt(12)


def check_verdict(fit, has):
    verdict = fit.verdict()
    first = fit.groups[0]
    if "the data tell Z" in verdict or "mostly from the data" in verdict:
        assert narrowing(fit, "Z", first) < 0.9
    if "narrowed M's interval" in verdict:
        assert "effort" in has or {"catch", "survey"} <= has
    for group, line in zip(fit.groups, verdict.splitlines(), strict=False):
        if said := re.search(r"(very )?probably (not )?overexploited", line):
            side = {"below" if said[2] else "above": 0.5}
            assert fit.probability("E", group=group, **side) >= (0.95 if said[1] else 0.8)
            assert (np.median(fit.draws("F_over_F40", first)) < 1) == bool(said[2])
            assert has & {"lengths", "survey_lengths", "grades"}
    shares = fit.posterior["recruitment"].sum("month")
    assert shares.values == pytest.approx(1)
    assert sb.plots.recruitment(fit, first).lines[0].get_ydata().sum() == pytest.approx(100)


def check_advice(advice):
    yields = advice.choices.query("output == 'yield'")
    if advice.verdict().startswith("No advice"):
        assert not yields["advised"].any()
        return
    (advised,) = yields.query("advised").to_dict("records")
    assert advised["p_above_limit"] >= 0.8
    assert advised["median"] >= yields.query("p_above_limit >= 0.8")["median"].max() - 1e-4
    assert f"Of the {len(yields)} scenarios tried" in advice.verdict()


@pytest.mark.parametrize("has", mixtures(), ids=lambda has: "+".join(sorted(has)))
def test_nothing_crashes_and_every_claim_has_its_numbers(has, fit, renamed, monkeypatch, tmp_path):
    monkeypatch.setattr("shrimpbayes.sampling.solutions._MOST_ROUNDS", 1)
    monkeypatch.setattr("shrimpbayes.stock.fitting.sampling.STARTS", 12)
    fitted(has).save(tmp_path / "fit.nc")
    saved = sb.load(tmp_path / "fit.nc")
    check_verdict(saved, has)
    # Short chains get no verdict, so the claims are also made as if they had converged.
    trusted = renamed(saved, "sweep", details={"withheld": {}})
    check_verdict(trusted, has)
    assert "Verdict" in text_of(trusted)

    advice = sb.advise(trusted, l50=(1.2,), effort=(0.5,))
    check_advice(advice)
    assert "All scenarios" in text_of(advice)

    ahead = sb.forecast(trusted, months=3, target_length=22)
    assert np.isfinite(ahead.draws.to_numpy()).all()
    assert "By month" in text_of(ahead)

    comparison = sb.compare({"sweep": trusted, "other": fit})
    assert comparison.ranks.drop(columns="stock").sum().to_numpy() == pytest.approx(1)
    assert "compared by E" in text_of(comparison)
