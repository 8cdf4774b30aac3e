import numpy as np
import pandas as pd
import pytest

import shrimpbayes as sb


def test_cohort_analysis_holds_the_printed_numbers(mating, published, holds, tmp_path):
    fit = sb.cohort_analysis(published / "bohai_cohort.csv", mating, harvest_rate=(0.16, 0.3))
    assert holds(fit, "N_start", 189.48, "M")
    assert holds(fit, "F", 0.299, "F")
    assert "900 animals" in fit.verdict()
    sb.write_results(fit, tmp_path)
    assert "Pope" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_cohort_analysis_recovers_a_known_cohort_and_refuses_too_large_a_catch(faked):
    draws = {
        "M_m_cumulative": np.tile([0, 0.2, 0.4, 0.6], (4, 1)),
        "M_m": np.full(4, 0.6),
        "female_share_before": np.full(4, 0.5),
    }
    mating = faked(
        "mating",
        {"time_unit": "month"},
        {"M_m_cumulative": ("period", range(4))},
        {"periods": [7, 8, 9, 10]},
        all=draws,
    )
    mating.record.tables["data"] = pd.DataFrame({"year": [2020]})
    periods = np.arange(3)  # 1,000 of each sex, with F = 0.3, by Baranov's equation
    table = pd.DataFrame(
        {
            "year": 2020,
            "month": periods + 9,
            "males": 600 * np.exp(-0.5 * periods) * (1 - np.exp(-0.5)),
            "females": 1000 * np.exp(-0.3 * periods) * (1 - np.exp(-0.3)),
        }
    )
    fit = sb.cohort_analysis(table, mating, final_males=1000 * np.exp(-1.5), draws=100)
    assert fit.draws("N_start", "M")[0] == pytest.approx(1000, rel=0.01)
    assert fit.draws("F_period", "F")[0] == pytest.approx([0.3] * 3, rel=0.02)
    with pytest.raises(sb.InputError, match="larger than the stock"):
        sb.cohort_analysis(table.assign(females=900), mating, final_males=220, draws=100)
