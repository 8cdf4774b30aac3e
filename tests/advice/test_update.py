"""An update reads and fits as the earlier fit did, or says why not."""

from pathlib import Path

import pandas as pd
import pytest

import shrimpbayes as sb
from shrimpbayes.report.preview import Preview
from shrimpbayes.samples.lengths import groups_of
from shrimpbayes.stock.assess import changed_records, run, updated_inputs
from shrimpbayes.stock.inputs.saved_fits import stored_samples
from shrimpbayes.stock.preview import preview

RELEASE = Path(__file__).parents[1] / "fixtures" / "release_0_5"
UNITS = {"measure": "carapace", "unit": "mm"}


@pytest.fixture(scope="module")
def pooled():
    """Two years of lengths and catches, with tags, which were fitted with --pool-sexes."""
    return sb.load(RELEASE / "update.nc")


def lengths_of(fit):
    return fit.tables["data"][["date", "sex", "length", "count"]]


def catches_of(fit, table="catches"):
    rows = fit.tables[table]
    columns = {"month": rows["start"].dt.strftime("%Y-%m"), "catch (kg)": rows["catch"]}
    return pd.DataFrame(columns).join(rows.filter(["effort", "fleet"]))


def written(table, path):
    table.to_csv(path, index=False)
    return path


@pytest.mark.parametrize("read_before", [False, True])
def test_the_sexes_stay_pooled(pooled, tmp_path, read_before):
    file = written(lengths_of(pooled), tmp_path / "a.csv")
    lengths = sb.read_lengths(file, **UNITS) if read_before else file
    assert list(groups_of(updated_inputs(pooled, lengths, {})[0])) == ["all"]
    assert list(groups_of(updated_inputs(pooled, lengths, {"share_unsexed": True})[0])) == [
        "F",
        "M",
    ]


def test_the_page_shows_the_update_as_it_will_be_read(pooled, tmp_path):
    file = written(lengths_of(pooled), tmp_path / "a.csv")
    preview(shown := Preview(), {"file": file, "update": RELEASE / "update.nc"})
    assert "So are these options for reading: Pool the sexes." in shown.notes


def test_every_option_for_reading_is_used_again(unsampled, long_records, long_settings, tmp_path):
    north = long_records.tidy().assign(area="north", length=lambda rows: rows["length"] - 0.5)
    file = written(pd.concat([north, north.assign(area="south")]), tmp_path / "a.csv")
    catch = written(long_records.catch[-24:], tmp_path / "b.csv")
    reading = {"where": {"area": ["north"]}, "classes": "lower-bounds", "heads_off": 1.6}
    with unsampled():
        fit = run(print, file, **UNITS, **reading, **long_settings | {"catch": catch})
    fit.save(tmp_path / "fit.nc")
    samples, settings, _ = updated_inputs(sb.load(tmp_path / "fit.nc"), file, {"catch": catch})
    assert samples.tidy().equals(long_records.tidy())
    landed = long_records.catch["catch (kg)"][-24:].sum()
    assert settings.catch.table["catch"].sum() == pytest.approx(1.6 * landed)


def test_earlier_rows_that_are_now_read_otherwise_are_named(pooled, tmp_path):
    file = written(lengths_of(pooled), tmp_path / "a.csv")
    options = {"classes": "lower-bounds", "catch": catches_of(pooled)}
    later = updated_inputs(pooled, file, options)[:2]
    (sentence,) = changed_records(stored_samples(pooled), later)
    assert sentence.startswith("The lengths up to December 2022 are not those of the earlier fit")


def test_fits_of_other_groups_are_not_compared(pooled, monkeypatch):
    by_sex = sb.load(RELEASE / "fishery.nc")
    monkeypatch.setattr("shrimpbayes.advice.update.run_assessment", lambda *a, **k: by_sex)
    fit = sb.update(pooled, catch=catches_of(pooled), pool_sexes=False)
    assert "changes" not in fit.tables
    assert "the two were not compared" in fit.verdict()


def test_several_fleets_need_only_their_new_catches(tmp_path):
    fleets = sb.load(RELEASE / "fleets.nc")
    catch = written(catches_of(fleets, "catch_parts"), tmp_path / "catch.csv")
    samples, settings, _ = updated_inputs(fleets, None, {"catch": catch})
    assert sorted(groups_of(samples)) == sorted(settings.catch.labels("fleet"))
    assert samples.tidy()["count"].sum() == fleets.tables["data"]["count"].sum()


@pytest.mark.parametrize("table", ["lengths", "catches", "tags"])
def test_only_the_new_rows_are_refused_at_once(pooled, monkeypatch, table):
    monkeypatch.setattr("shrimpbayes.advice.update.run_assessment", None)
    tags = {
        "release date": ["2022-03-01", "2022-04-01", "2022-05-01"],
        "release length": [15.0, 18.0, 20.0],
        "recapture date": ["2022-07-01", "2022-08-01", "2022-09-01"],
        "recapture length": [23.0, 25.0, 26.0],
    }
    new = {
        "lengths": {
            "samples": sb.read_lengths(lengths_of(pooled).query("date > '2022-01-01'"), **UNITS)
        },
        "catches": {"catch": catches_of(pooled)[12:]},
        "tags": {"tags": pd.DataFrame(tags)},
    }
    with pytest.raises(sb.InputError, match=rf"The {table} start in \w+ 2022.*add the new rows"):
        sb.update(pooled, **new[table])


def test_an_option_for_a_file_that_is_not_read_again_is_refused(pooled):
    with pytest.raises(sb.InputError, match="--where says how a file is read"):
        updated_inputs(pooled, None, {"catch": catches_of(pooled), "where": {"area": ["north"]}})


def test_with_catches_alone_the_options_for_reading_are_theirs():
    earlier = sb.load(RELEASE / "catches.nc")
    north = catches_of(earlier).assign(area="north")
    options = {"catch": pd.concat([north, north.assign(area="south")]), "where": {"area": "north"}}
    catch = updated_inputs(earlier, None, options)[1].catch
    assert catch.table["catch"].sum() == north["catch (kg)"].sum()


def test_new_priors_from_the_species_go_before_the_earlier_ones(monkeypatch):
    earlier = sb.load(RELEASE / "catches.nc")  # it has a prior for L50
    for module in ("updating", "job"):
        name = f"shrimpbayes.stock.inputs.{module}.priors_from"
        monkeypatch.setattr(name, lambda *given: {"L50": 19.0})
    options = {"catch": catches_of(earlier), "prior_from": "species.csv"}
    assert updated_inputs(earlier, None, options)[1].priors["L50"].a == 19
