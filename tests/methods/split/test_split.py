import numpy as np
import pytest

import shrimpbayes as sb


@pytest.mark.parametrize("base", ["catches", "fit"])
def test_mating_deaths_come_out_of_the_males_f(mating, base, request, tmp_path):
    split = sb.split_mortality(request.getfixturevalue(base), mating)
    z, f, m, rate = (split.draws(name, "M") for name in ("Z", "F", "M", "M_m_rate"))
    assert z == pytest.approx(f + m + rate)
    assert (f > 0).all()
    assert split.draws("Z", "F") == pytest.approx(split.draws("F", "F") + split.draws("M", "F"))
    # About 1.0 over the season's nine periods, or once a year.
    assert np.median(rate) == pytest.approx(0.11 if base == "catches" else 1.0, rel=0.15)
    sb.write_results(split, tmp_path)
    assert sb.load(tmp_path).summary().equals(split.summary())


def test_the_sexes_have_one_m_and_the_parts_of_z_add_up(catches, mating, written, tmp_path):
    split = sb.split_mortality(catches, mating)
    assert (split.draws("M", "F") == split.draws("M", "M")).all()
    shares = sum(split.draws(name, "M") for name in ("E", "share_of_M", "share_of_M_m"))
    assert shares == pytest.approx(1)
    assert np.corrcoef(split.draws("Z", "F"), split.draws("Z", "M"))[0, 1] > 0.4
    for assumed in ("900 animals", "1973–1975", "1970–1979"):
        assert assumed in split.verdict()
    assert not split.warnings
    assert "mortality_parts" in written(split, tmp_path)


def test_the_mating_fit_of_another_stock_is_flagged(catches, published):
    split = sb.split_mortality(catches, sb.mating(published / "hormoz_sex_counts.csv"))
    assert "Males: no verdict on exploitation, because the sexes' F differ" in split.verdict()


@pytest.mark.parametrize("m", [0, 1e-6])
def test_an_m_of_zero_gives_the_parts_and_no_verdict(catches, mating, m):
    split = sb.split_mortality(catches, mating, natural_mortality=m)
    assert np.median(split.draws("F", "F")) == pytest.approx(0.25, abs=0.01)
    assert "no verdict on exploitation, because M was taken as zero" in split.verdict()
    assert "0.9999" not in repr(split)


def test_sensitivity_of_a_split_is_what_splitting_again_gives(catches, mating):
    split = sb.split_mortality(catches, mating, natural_mortality=(0.03, 0.06))
    table = sb.sensitivity(split).set_index(["group", "change"])
    again = sb.split_mortality(catches, mating, natural_mortality=(0.042, 0.084))
    for group in "FM":
        expected = np.quantile(again.draws("E", group), [0.025, 0.5, 0.975])
        in_table = table.loc[(group, "M's prior × 1.4"), ["lower", "median", "upper"]]
        assert list(in_table) == pytest.approx(expected, abs=0.03)


def test_fewer_animals_widen_the_mating_mortality(mating):
    table = sb.sensitivity(mating).set_index("change")
    widths = table["upper"] - table["lower"]
    assert widths["a tenth of the animals"] > 1.2 * widths["as fitted"]
    assert table["median"].tolist() == pytest.approx([1.0] * 5, abs=0.08)
