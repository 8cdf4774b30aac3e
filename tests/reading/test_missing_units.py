"""A catch with no unit must not take the unit of the catches that it is added to."""

import pytest

import shrimpbayes as sb
from shrimpbayes.errors import InputError

BOTH = "north catch (t) + south catch"


def written(tmp_path, text):
    path = tmp_path / "catch.csv"
    path.write_text(text, encoding="utf-8")
    return path


def two_columns(tmp_path, south=(500, 300, 800), title=""):
    rows = [f"2021-0{month},{month},{catch}" for month, catch in enumerate(south, start=1)]
    return written(tmp_path, title + "\n".join(["month,north catch (t),south catch", *rows]))


def with_units(tmp_path, units, catches=(5, 3, 8, 2), heading="catch"):
    cells = enumerate(zip(catches, units, strict=True), start=1)
    rows = [f"2021-0{month},{catch},{unit}" for month, (catch, unit) in cells]
    return written(tmp_path, "\n".join([f"month,{heading},unit", *rows]))


def test_an_added_column_with_no_unit_is_asked_about(tmp_path):
    with pytest.raises(InputError, match=r'"south catch" has no unit.*--catch-unit'):
        sb.read_catch(two_columns(tmp_path), catch_column=BOTH)


def test_the_answer_is_for_that_column_alone(tmp_path):
    catches = sb.read_catch(two_columns(tmp_path), catch_column=BOTH, catch_unit="kg")
    assert catches.unit == "kg"
    assert list(catches.table["catch"]) == [1500, 2300, 3800]


def test_a_title_may_give_the_unit(tmp_path):
    path = two_columns(tmp_path, title="Landings in tonnes,,\n")
    assert list(sb.read_catch(path, catch_column=BOTH).table["catch"]) == [501, 302, 803]


def test_a_column_of_zeros_needs_no_unit(tmp_path):
    assert sb.read_catch(two_columns(tmp_path, (0, 0, 0)), catch_column=BOTH).unit == "t"


@pytest.mark.parametrize(
    ("units", "rows"),
    [
        (("t", "t", "", "t"), "row 4"),
        (("t", "kg", "", "t"), "row 4"),
        (("", "", "t", ""), "rows 2, 3, 5"),
    ],
)
def test_a_blank_unit_beside_a_catch_is_asked_about(tmp_path, units, rows):
    with pytest.raises(InputError, match=f'"unit" gives "catch" no unit in {rows}.*--catch-unit'):
        sb.read_catch(with_units(tmp_path, units))


def test_the_answer_is_for_the_blank_rows_alone(tmp_path):
    catches = sb.read_catch(with_units(tmp_path, ("t", "t", "", "t")), catch_unit="kg")
    assert list(catches.table["catch"]) == [5000, 3000, 8, 2000]


def test_a_blank_among_multipliers_is_asked_about(tmp_path):
    path = with_units(tmp_path, ("1000 t", "1000 t", "", "1000 t"), heading="catch (t)")
    with pytest.raises(InputError, match="no unit in row 4"):
        sb.read_catch(path)


@pytest.mark.parametrize(
    ("units", "catches", "heading", "total"),
    [
        (("t", "", "", ""), (5, 3, 8, 2), "catch", 18),
        (("", "t", "", ""), (0, 3, 8, 2), "catch", 13),
        (("t", "", "", "t"), (5, 0, "", 2), "catch", 7),
        (("t", "", "kg", "t"), (5, "closed", 8000, 2), "catch", 15),
        (("t", "t", "", "t"), (5, 3, 8, 2), "catch (t)", 18),
    ],
)
def test_no_needless_question(tmp_path, units, catches, heading, total):
    records = sb.read_catch(with_units(tmp_path, units, catches, heading))
    assert (records.unit, records.table["catch"].sum()) == ("t", total)
