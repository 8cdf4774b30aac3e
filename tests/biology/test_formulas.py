"""The formulas against the five studies' printed values, and their misprints."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from shrimpbayes.biology import growth, mortality, selectivity, units
from shrimpbayes.biology.allometry import total_length, weight_at
from shrimpbayes.biology.per_recruit import beverton_holt_yield

approx = pytest.approx


@pytest.fixture(scope="module")
def stocks(published):
    return pd.read_csv(published / "stocks.csv", index_col="stock")


@pytest.mark.parametrize(
    ("name", "printed"), [("barbata_f", 2.69), ("barbata_m", 2.32), ("hardwickii_f", 2.06)]
)
def test_pauly_gives_the_printed_m(stocks, name, printed):
    # M. barbata's discussion misprints 2.68 and 2.23. P. hardwickii prints the exponent as -0.27,
    # which would give 2.12.
    row = stocks.loc[name]
    length_cm = total_length(row.Linf_mm, row.tl_intercept_mm, row.tl_slope) / 10
    assert length_cm == approx(row.TLinf_cm, abs=0.01)
    assert mortality.pauly_mortality(length_cm, row.K, row.temperature) == approx(printed, abs=0.01)


@pytest.mark.parametrize(
    ("name", "right_m", "right_e"), [("acetes_m", 5.35, 0.11), ("acetes_f", 4.16, 0.06)]
)
def test_the_printed_acetes_m_came_from_millimetres(stocks, name, right_m, right_e):
    row = stocks.loc[name]
    assert mortality.pauly_mortality(row.Linf_mm, row.K, row.temperature) == approx(row.M, abs=0.01)
    m = mortality.pauly_mortality(row.TLinf_cm, row.K, row.temperature)
    assert (m, mortality.exploitation(row.Z, m)) == approx((right_m, right_e), abs=0.01)


def test_male_barbata_e_is_as_in_the_results_and_not_the_discussion():
    assert mortality.exploitation(4.10, 2.32) == approx(0.43, abs=0.005)


def test_phi_prime(stocks):
    printed = stocks.dropna(subset="phi_prime")
    assert list(growth.phi_prime(printed.Linf_mm, printed.K)) == approx(
        list(printed.phi_prime), abs=0.01
    )


@pytest.mark.parametrize(
    ("name", "winf", "phi"), [("barbata_f", 15.14, 0.96), ("barbata_m", 9.92, 0.72)]
)
def test_asymptotic_weight_and_phi(stocks, name, winf, phi):
    row = stocks.loc[name]
    weight = weight_at(row.Linf_mm, row.weight_a, row.weight_b)
    assert (weight, growth.phi(weight, row.K)) == approx((winf, phi), abs=0.01)


def test_acetes_weights_are_milligrams(stocks):
    row = stocks.loc["acetes_f"]
    assert row.weight_unit == "mg"
    assert 0.02 < weight_at(row.Linf_mm, row.weight_a, row.weight_b) * units.GRAMS["mg"] < 0.2


def test_the_printed_hormoz_t0_came_from_carapace_millimetres():
    assert (growth.pauly_t0(39.5, 1.8), growth.pauly_t0(50, 1.5)) == approx(
        (-0.08, -0.09), abs=0.002
    )


def test_srinath():
    assert mortality.srinath_mortality(1.1) == approx(2.083, abs=0.001)


def test_the_bohai_cohort_analysis_needs_013_for_late_october(published):
    table = pd.read_csv(published / "bohai_cohort.csv")
    males = list(table.male_catch_millions)
    deaths = list(table.printed_mating_mortality)
    assert mortality.pope_numbers(19.64, males, deaths)[0] > 193
    deaths[2] = 0.13
    alive = [mortality.pope_numbers(19.64, males, deaths)[0]]
    assert alive[0] == approx(189.48, abs=0.05)
    for catch in table.female_catch_millions:
        alive.append(mortality.pope_survivors(alive[-1], catch, 0))
    fishing = -np.diff(np.log(alive))
    assert list(fishing) == approx(list(table.printed_female_F), abs=0.003)
    assert fishing.mean() == approx(0.299, abs=0.001)


@given(st.floats(0, 1), st.floats(0, 1), st.floats(0, 1), st.floats(0.01, 3))
def test_growth_is_somers_curve(c, winter_point, birth, age):
    def season(t):
        return c * 1.3 / (2 * np.pi) * np.sin(2 * np.pi * (t - (winter_point - 0.5)))

    expected = 30 * (1 - np.exp(-1.3 * age - season(birth + age) + season(birth)))
    assert growth.length_at(birth + age, birth, 30, 1.3, c, winter_point) == approx(
        expected, abs=1e-9
    )


@given(st.floats(0, 0.9), st.floats(0, 1), st.floats(0, 1), st.floats(0.01, 3))
def test_birth_time_undoes_growth(c, winter_point, birth, age):
    length = growth.length_at(birth + age, birth, 30, 1.3, c, winter_point)
    assert growth.birth_time(birth + age, length, 30, 1.3, c, winter_point) == approx(
        birth, abs=1e-3
    )


def test_the_gear_has_its_quartiles():
    assert selectivity.logistic(np.array([18, 20, 22]), 20, 4) == approx([0.25, 0.5, 0.75])
    assert selectivity.selection(40, 20, 1, 40, 5) == approx(0.5)


def test_beverton_holt_is_the_integral_of_the_catch():
    entry = -np.log(1 - 0.4) / 1.5
    catch = quad(
        lambda a: 3 * np.exp(-2 * a - 3 * (a - entry)) * (1 - np.exp(-1.5 * a)) ** 3, entry, 30
    )
    assert beverton_holt_yield(3, 2, 1.5, 0.4) == approx(catch[0])


@given(st.integers(-30_000, 30_000))
def test_dates_survive_decimal_years(day):
    date = np.datetime64(day, "D")
    assert units.calendar_dates(units.decimal_years(date)) == date
