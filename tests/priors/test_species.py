import numpy as np
import pytest

import shrimpbayes as sb
from shrimpbayes.biology.units import MEASURES
from shrimpbayes.priors.species import find_taxon, known_species, tie_slope
from shrimpbayes.stock.inputs.designs import designs
from shrimpbayes.stock.inputs.settings import FitSettings


def test_white_shrimp_holds_its_published_range_in_either_unit_and_name():
    linf, k = find_taxon("Litopenaeus setiferus").growth(None, "total", "mm")
    assert 170 < linf.quantile(0.5) < 225
    assert k.quantile(0.05) < 1.4 < 2.6 < k.quantile(0.98)
    in_cm = find_taxon("penaeus setiferus (Linnaeus, 1767)").growth(None, "total", "cm")[0]
    assert in_cm.quantile(0.5) == pytest.approx(linf.quantile(0.5) / 10)


def test_female_penaeids_grow_larger_and_larger_means_slower():
    females, males = (
        find_taxon("Penaeus merguiensis").growth(s, "carapace", "mm")[0] for s in "FM"
    )
    assert females.quantile(0.5) > 1.05 * males.quantile(0.5)
    assert -2 < tie_slope() < 0


def test_a_misspelling_gets_a_suggestion_and_an_unknown_species_its_genus():
    with pytest.raises(sb.InputError, match=r"Did you mean .*merguiensis"):
        find_taxon("Penaeus mergiensis")
    unknown = find_taxon("Metapenaeus novus")
    known = find_taxon("Metapenaeus monoceros")
    assert "new species of Metapenaeus" in unknown.notes[0]
    assert unknown.growth("F", "total", "mm")[0].b > known.growth("F", "total", "mm")[0].b


def test_animals_of_any_size_can_be_fitted_with_three_priors(samples):
    table = samples.tidy().assign(length=lambda t: t["length"] * 3)
    fish = sb.read_lengths(table, measure="total", unit="cm")
    with pytest.raises(sb.InputError, match="gives Linf, K and Z"):
        designs(fish, FitSettings())
    priors = {"Linf": (90, 130), "K": (1, 2), "Z": (3, 8)}
    assert np.sum(designs(fish, FitSettings(priors=priors))[0]["all"].fleet.counts) == 4000


def test_a_slipped_decimal_reaches_no_prior():
    # Port Erin Bay's K is 0.90–1.09; the source table has 0.109.
    for name in ("Crangon crangon", "Crangon", "Crangonidae"):
        assert 0.6 < find_taxon(name).growth(None, "carapace", "mm")[1].quantile(0.5) < 1.5


@pytest.mark.parametrize("name", ["Palaemon longirostris", "Plesionika semilaevis"])
def test_a_species_whose_estimates_were_all_slips_gets_its_relatives(name):
    assert "no published" in find_taxon(name).notes[0].lower()


def test_every_species_is_a_few_times_as_long_as_its_carapace():
    for name in known_species():
        carapace, total = (find_taxon(name).growth(None, kind, "mm")[0].a for kind in MEASURES)
        assert 2 < total / carapace < 6.5, name
    # Tzeng & Yeh's own line takes their females' L∞ to 129 mm.
    linf = find_taxon("Metapenaeopsis barbata").growth("F", "total", "mm")[0]
    assert linf.quantile(0.25) < 129 < linf.quantile(0.75)


def test_a_slow_species_is_told_of_the_prior_for_z_that_it_gets():
    rose = "Parapenaeus longirostris"
    assert "cold-water preset's, 0.7 to 4" in FitSettings(species=rose).species_notes[0]
    assert not FitSettings(species=rose, preset="penaeid").species_notes
    assert not FitSettings(species=rose, priors={"Z": (2, 6)}).species_notes
