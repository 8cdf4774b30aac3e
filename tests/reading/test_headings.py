import pytest

from shrimpbayes.reading.grades import read_grade
from shrimpbayes.reading.quantities import quantity_of


@pytest.mark.parametrize(
    ("header", "kind", "unit", "factor", "per"),
    [
        ("catch_kg", "catch", "kg", 1, None),
        ("Landings ('000 t)", "catch", "t", 1e3, None),
        ("catch (x1000 kg)", "catch", "kg", 1e3, None),
        ("Catch (×10³ kg)", "catch", "kg", 1e3, None),
        ("catch (10^6 lb)", "catch", "lb", 1e6, None),
        ("catch (1,000 lbs)", "catch", "lb", 1e3, None),
        ("captura (miles de kg)", "catch", "kg", 1e3, None),
        ("产量(万吨)", "catch", "t", 1e4, None),
        ("Catch 2020 (t)", "catch", "t", 1, None),
        ("catch (kg/month)", "catch", "kg", 1, None),
        ("t per year", "catch", "t", 1, None),
        ("landings/catch (kg)", "catch", "kg", 1, None),
        ("Landings (GSA 10) (t)", "catch", "t", 1, None),
        ("Landings in Area 10 in tonnes", "catch", "t", 1, None),
        ("Landings (lakh kg)", "catch", "kg", 1e5, None),
        ("Landings (short tons)", "catch", "t", pytest.approx(0.90718474), None),
        ("catch_millions", "catch", None, 1e6, None),
        ("Zone G catch", "catch", None, 1, None),
        ("Trawl hours 3K", "effort", "hour", 1, None),
        ("Zone 10 fishing days", "effort", "day", 1, None),
        ("kg/h", "rate", "kg", 1, "hour"),
        ("kg h-1", "rate", "kg", 1, "hour"),
        ("kg_per_trip", "rate", "kg", 1, "trip"),
        ("catch per day (kg)", "rate", "kg", 1, "day"),
        ("CPUE (kg/100 h)", "rate", "kg", 0.01, "hour"),
        ("captura por lance", "rate", None, 1, "tow"),
        ("number per tow", "rate", "numbers", 1, "tow"),
        ("mean catch (kg)", "rate", "kg", 1, None),
        ("density (n/km2)", "index", "numbers", 1, "area"),
        ("biomass (t)", "index", "t", 1, None),
        ("effort (1000 hours)", "effort", "hour", 1e3, None),
        ("effort_boat_days", "effort", "day", 1, None),
        ("No. of boats", "effort", "boat", 1, None),
        ("days per boat", "effort", "day", 1, "boat"),
        ("hours/trip", "effort", "hour", 1, "trip"),
        ("count per lb", "grade", "numbers", 1, "lb"),
        ("pcs/kg", "grade", "numbers", 1, "kg"),
    ],
)
def test_a_heading_is_a_quantity_with_a_unit(header, kind, unit, factor, per):
    quantity = quantity_of(header)
    times = quantity.unit.multiplier / quantity.unit.per_multiplier
    assert (quantity.kind, quantity.unit.name, times, quantity.per) == (kind, unit, factor, per)
    assert not quantity.unclear


@pytest.mark.parametrize(
    "header",
    [
        "Catch (25 kg crates)",
        "Catch (quintals)",
        "Catch (M lb)",
        "Catch (mil lbs)",
        "Catch (kg/1000)",
        "Catch (t) (kg)",
        "Catch (lakhs of boxes) (kg)",
        "Catch x1000 (kg)",
        "Catch in boxes",
        "Boxes landed (number)",
        "Catch (kg) (x25)",
        "Landings GSA 10 t",
    ],
)
def test_a_unit_is_understood_whole_or_not_at_all(header):
    assert quantity_of(header).unclear


@pytest.mark.parametrize(
    "header",
    ["landed value (USD)", "price per kg", "by-catch (kg)", "mean weight (g)", "vessel", "haul"],
)
def test_what_is_not_the_catch(header):
    assert quantity_of(header).kind in ("other", None)


def test_grades():
    grades = [
        read_grade(text)
        for text in ("U/15", "U120", "16/20", "21-25", "70+", "71/up", "2020", "large")
    ]
    assert grades == [
        (0, 15),
        (0, 120),
        (16, 20),
        (21, 25),
        (70, float("inf")),
        (71, float("inf")),
        None,
        None,
    ]
