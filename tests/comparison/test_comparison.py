import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import shrimpbayes as sb

SCORES = norm.ppf((np.arange(2000) + 0.5) / 2000)


def stock(mean):
    return {
        "E": mean - 0.1 * SCORES,
        "M_error": SCORES,
        "Linf": 30 + SCORES,
        "K": 1.5 + 0.1 * SCORES,
    }


def test_differences_and_ranks_of_independent_stocks(faked):
    result = sb.compare({"A": faked(all=stock(0.6)), "B": faked(all=stock(0.5))})
    expected = norm.cdf(0.1 / np.hypot(0.1, 0.1))
    assert result.pairs["p_greater"][0] == pytest.approx(expected, abs=0.02)
    assert result.ranks["rank_1"].tolist() == pytest.approx([expected, 1 - expected], abs=0.02)
    assert result.stocks["p_above"].tolist() == pytest.approx([norm.cdf(1), 0.5], abs=0.002)


def test_the_sexes_of_one_fit_share_the_error_in_m_unless_told(faked):
    fit = faked(F=stock(0.55), M=stock(0.5))
    shared = norm.cdf(0.05 / (0.1 * np.sqrt(0.2)))
    apart = norm.cdf(0.05 / (0.1 * np.sqrt(2)))
    assert sb.compare(fit).pairs["p_greater"][0] == pytest.approx(shared, abs=0.02)
    assert sb.compare(fit, shared_m=False).pairs["p_greater"][0] == pytest.approx(apart, abs=0.02)
    two = {"A": faked(all=stock(0.55)), "B": faked(all=stock(0.5))}
    assert sb.compare(two, shared_m=True).pairs["p_greater"][0] == pytest.approx(shared, abs=0.02)


def test_lengths_of_different_kinds_are_refused_and_units_converted(faked):
    first = faked(all=stock(0.5))
    with pytest.raises(sb.InputError, match="cannot be compared"):
        sb.compare(
            {"A": first, "B": faked(settings={"measure": "total"}, all=stock(0.5))},
            parameter="Linf",
        )
    result = sb.compare(
        {"A": first, "B": faked(settings={"unit": "cm"}, all=stock(0.5))}, parameter="Linf"
    )
    assert result.stocks["median"].tolist() == pytest.approx([30, 300], rel=1e-3)
    rates = {
        unit: faked(settings={"time_unit": unit}, all={"Z": np.ones(4)})
        for unit in ("month", "ten-days")
    }
    assert sb.compare(rates, parameter="Z").stocks["median"].tolist() == [12, 36]


def test_the_seven_published_stocks_in_one_command(cli, published, saved, tmp_path):
    code, out, _ = cli("compare", published / "stocks.csv", saved, "--out", tmp_path)
    assert code == 0
    assert "no raw data" in " ".join(out.split())
    stocks = pd.read_csv(tmp_path / "summary.csv", index_col="stock")
    assert len(stocks) == 9
    assert (
        stocks["median"].filter(regex="^[^a].*_[fm]$").idxmax() == "hardwickii_f"
    )  # of the penaeids
    assert len(pd.read_csv(tmp_path / "pairs.csv")) == 36


def test_fits_are_named_by_their_folders_and_their_settings_told_apart(cli, fit, renamed, tmp_path):
    fit.save(tmp_path / "usual" / "fit.nc")
    renamed(fit, fit.name, settings=fit.settings | {"gear": "dome"}).save(
        tmp_path / "dome" / "fit.nc"
    )
    code, out, _ = cli("compare", tmp_path / "usual", tmp_path / "dome", "--out", tmp_path / "out")
    assert code == 0
    assert "usual " in out and "– females" in out
    assert "The fits differ in gear: logistic for usual; dome for dome." in " ".join(out.split())
    assert "2 fits, by sex, compared by E" in (tmp_path / "out" / "report.html").read_text(
        encoding="utf-8"
    )


def test_stocks_are_ranked_and_their_sexes_stand_below(faked):
    together = {"together": [["F", "M"]]}
    fits = {
        name: faked(details=together, F=stock(mean - 0.02), M=stock(mean + 0.02))
        for name, mean in (("A", 0.7), ("B", 0.5))
    }
    result = sb.compare(fits)
    expected = norm.cdf(0.2 / np.hypot(0.1, 0.1))
    assert result.by_stock.ranks["rank_1"][0] == pytest.approx(expected, abs=0.015)
    assert result.verdict().startswith("A is the likeliest")
    assert list(result.draws) == ["A F", "A M", "B F", "B M"]


def test_a_stocks_mean_of_sexes_from_print_is_no_surer_than_they_are(published):
    result = sb.compare(sb.read_published(published / "stocks.csv"))
    assert list(result.by_stock.draws) == ["barbata", "hardwickii_f", "acetes", "merguiensis"]
    sexes = result.draws[["barbata_f", "barbata_m"]].std().mean()
    assert result.by_stock.draws["barbata"].std() == pytest.approx(sexes, rel=0.02)


def test_a_stock_with_no_verdict_is_marked_and_the_rest_are_ranked(faked, tmp_path):
    doubted = faked(details={"withheld": {"all": ["it is doubted"]}}, all=stock(0.9))
    result = sb.compare({"A": faked(all=stock(0.6)), "B": faked(all=stock(0.5)), "C": doubted})
    sb.write_results(result, tmp_path)
    ranks = pd.read_csv(tmp_path / "ranks.csv", index_col="stock")
    assert ranks["rank_1"].tolist() == pytest.approx([0.76, 0.24, np.nan], abs=0.02, nan_ok=True)
    assert ranks["no_verdict"]["C"] == "it is doubted"
    assert pd.read_csv(tmp_path / "pairs.csv")["no_verdict"].notna().tolist() == [False, True, True]
    assert "not ranked" in repr(result)


def test_a_rate_of_one_season_is_not_ranked_among_yearly_ones(published):
    autumn = sb.decline(published / "bohai_monthly_catch.csv", time_unit="ten-days", draws=200)
    papers = sb.read_published(published / "stocks.csv")
    result = sb.compare({"Bohai": autumn} | papers, parameter="Z")
    assert "Bohai is not ranked" in result.verdict()
    assert "only from September to December" in result.verdict()


def paper(name, z, m=(1.8, 2.2), **more):
    rate = (z, 0.98 * z, 1.02 * z)
    units = {"measure": "carapace", "unit": "mm"}
    return sb.published(Linf=40, K=1.5, Z=rate, priors=m and {"M": m}, name=name, **units, **more)


def test_sensitivity_says_which_orders_hold_at_any_plausible_m():
    result = sb.compare([paper("A", 9), paper("B", 4), paper("C", 3.1)], sensitivity=True)
    table = result.sensitivity.set_index(["stock", "change"])
    assert table.loc["B", "median"].tolist() == pytest.approx(
        1 - np.array([1.8, 1.91, 1.99, 2.07, 2.2]) / 4, abs=0.01
    )
    assert table.loc["C", "rank"].eq(3).all()
    assert "A above B, A above C, B above C. If one" in result.verdict()
    assert result.verdict().endswith("only A above B, A above C.")
    assert sb.sensitivity(result).attrs["verdict"] in result.verdict()


def test_published_stocks_join_one_species_and_their_shared_error_cancels():
    papers = [paper("A", 9, None), paper("B", 6, None)]
    apart, joined = (sb.compare(papers, one_species=one) for one in (False, True))
    assert joined.pairs["p_greater"][0] > apart.pairs["p_greater"][0] + 0.08
    other = paper("C", 5, None, species="Penaeus monodon")
    with pytest.raises(sb.InputError, match="not one species"):
        sb.compare([other, paper("D", 5, None, species="Penaeus indicus")], one_species=True)
