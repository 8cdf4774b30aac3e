"""Fit the priors for L∞ and K by species, and check them by leaving each study out.

usage: python data/fit_species.py TABLE.csv

TABLE has a row for each published estimate, with the columns of SeaLifeBase's growth table:
species, family, sex, Loo (cm), length_type, K, ref_no, data_ref_no and environment. The studies in
published/stocks.csv are added to it, and slips are screened out. Only fitted summaries are written.

Log L∞, and log K given L∞, are each a sum of normal effects of family, genus and species, which may
differ by sex and kind of length, and of Student t effects of the study and the single estimate.
"""

import argparse
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from shrimpbayes.biology.growth import phi_prime
from shrimpbayes.biology.types import Array
from shrimpbayes.priors.distributions import TAIL_DEGREES
from shrimpbayes.priors.species import SUMMARIES, broad_genus

TAXA = ("family", "genus", "species")
#: Each effect: the column whose values share it, and the covariate that it multiplies.
K_EFFECTS = (
    *((taxon, "one") for taxon in TAXA),
    ("family", "female"),
    ("species", "female"),
    ("study", "one"),
    ("row", "one"),
)
LINF_EFFECTS = (("family", "total"), ("genus", "total"), ("species", "total"), *K_EFFECTS)
HEAVY_TAILED = ("study", "row")
SEXES = {"F": 0.5, "M": -0.5, "all": 0.0}
MEASURES = {"carapace": -0.5, "total": 0.5}
#: The variance of the prior on each fixed effect, which only has to be wide.
FLAT = 100.0
#: Factors on K, by source and species. The table has 0.109 for Port Erin Bay's 1.09, and so on.
CORRECTIONS = {(96213, "Crangon crangon"): 10}
#: An estimate whose Φ′ lies this far from its relatives' is nearer a slipped decimal, which moves
#: it by one, than chance: within a genus Φ′ has an SD of about 0.23.
SLIP = 0.8
FEWEST_STUDIES = 3
#: Total length is 3 to 5 times the carapace's in the species that have both. Beyond these limits,
#: one of the two has the wrong label or a slipped decimal.
TOTAL_OVER_CARAPACE = (2.0, 6.5)


def estimates(table: pd.DataFrame, our_studies: pd.DataFrame) -> pd.DataFrame:
    """Wild animals' estimates in mm, each once. A study is one source on one species."""
    table = table[table["length_type"].isin(["CL", "TL"]) & (table["environment"] != "captivity")]
    # No shrimp has a carapace of over 10 cm: such rows are total lengths under the wrong label.
    table = table[(table["length_type"] == "TL") | (table["Loo"] < 10)]
    factors = [
        CORRECTIONS.get(key, 1) for key in zip(table["ref_no"], table["species"], strict=True)
    ]
    rows = table.assign(
        K=table["K"] * factors,
        sex=table["sex"].map({"female": "F", "male": "M"}).fillna("all"),
        measure=table["length_type"].map({"CL": "carapace", "TL": "total"}),
        Linf_mm=10 * table["Loo"],
        source=table["data_ref_no"].fillna(table["ref_no"]).astype(str),
    )
    families = rows.groupby(rows["species"].map(broad_genus))["family"].first()
    rows = pd.concat(
        [rows, our_studies.assign(family=our_studies["species"].map(broad_genus).map(families))]
    )
    rows = rows[
        ~rows.assign(near=rows["Linf_mm"].round()).duplicated(["species", "sex", "near", "K"])
    ]
    return described(rows).assign(
        log_linf=np.log(rows["Linf_mm"].to_numpy()),
        log_k=np.log(rows["K"].to_numpy()),
        study=(rows["source"] + rows["species"]).to_numpy(),
        row=np.arange(len(rows)).astype(str),
    )


def phi_prime_gaps(rows: pd.DataFrame) -> pd.Series:
    """Each estimate's Φ′ less the median of other studies of its genus, in the same kind of length.

    Where there are too few, its family stands in, and then all shrimp of about its size.
    """
    phi = phi_prime(rows["Linf_mm"], rows["K"])
    gaps = {}
    for label, row in rows.iterrows():
        others = (rows["measure"] == row["measure"]) & (rows["study"] != row["study"])
        of_its_size = (rows["log_linf"] - row["log_linf"]).abs() < np.log(1.5)
        for relatives in (
            rows["genus"] == row["genus"],
            rows["family"] == row["family"],
            of_its_size,
        ):
            if rows["study"][others & relatives].nunique() >= FEWEST_STUDIES:
                gaps[label] = phi[label] - phi[others & relatives].median()
                break
    return pd.Series(gaps, dtype=float)


def mislabelled(rows: pd.DataFrame) -> pd.Series:
    """The estimates whose L∞ cannot go with their species' in the other kind of length.

    The kind whose size lies further from other sources' for the genus is blamed, and with it all
    that its source gives of that kind for the genus.
    """
    low, high = np.log(TOTAL_OVER_CARAPACE)
    sizes = rows["log_linf"] - rows["total"] * (low + high) / 2  # on one scale for both kinds
    wrong = pd.Series(False, index=rows.index)
    for _, of_species in rows.groupby("species"):
        usual = of_species.groupby("measure")["log_linf"].median()
        if len(usual) < 2 or low < usual["total"] - usual["carapace"] < high:
            continue
        of_genus = rows["genus"] == of_species["genus"].iloc[0]
        others = sizes[of_genus & ~rows["source"].isin(of_species["source"])].median()
        blamed = (
            (sizes[of_species.index].groupby(of_species["measure"]).median() - others)
            .abs()
            .idxmax()
        )
        sources = of_species.loc[of_species["measure"] == blamed, "source"]
        wrong |= of_genus & (rows["measure"] == blamed) & rows["source"].isin(sources)
    return wrong


def screened(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The estimates that are kept, and the slips. The worst goes first, as it may mask others."""
    accepted = rows[~mislabelled(rows)]
    while (gaps := phi_prime_gaps(accepted).abs()).max() > SLIP:
        accepted = accepted.drop(index=gaps.idxmax())
    return accepted.reset_index(drop=True), rows.drop(index=accepted.index)


def described(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.reset_index(drop=True)
    return rows.assign(
        genus=rows["genus"] if "genus" in rows else rows["species"].map(broad_genus),
        one=1.0,
        female=rows["sex"].map(SEXES),
        total=rows["measure"].map(MEASURES),
    )


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """One response's model. `stretch` is each estimate's factor on the heavy-tailed variances."""

    rows: pd.DataFrame
    response: str
    fixed: tuple[str, ...]
    variances: dict[tuple[str, str], float]
    stretch: pd.DataFrame

    def sharing(self, effect: tuple[str, str], others: pd.DataFrame) -> Array:
        """The covariance of `others` with the estimates through one effect of variance one."""
        column, covariate = effect
        codes = pd.factorize(pd.concat([others[column], self.rows[column]]))[0]
        same = np.equal.outer(codes[: len(others)], codes[len(others) :])
        stretch = self.stretch[column].to_numpy() if column in HEAVY_TAILED else 1
        return np.asarray(same * np.outer(others[covariate], self.rows[covariate] * stretch))

    def covariance(self, others: pd.DataFrame) -> Array:
        total = (
            FLAT * others[list(self.fixed)].to_numpy() @ self.rows[list(self.fixed)].to_numpy().T
        )
        return np.asarray(
            total + sum(v * self.sharing(e, others) for e, v in self.variances.items())
        )

    def solved(self) -> tuple[Array, Array]:
        inverse = np.linalg.inv(self.covariance(self.rows))
        return inverse, inverse @ self.rows[self.response].to_numpy()

    def improved(self) -> "Hierarchy":
        """One step towards the restricted-likelihood variances, and of EM for the heavy tails."""
        inverse, pull = self.solved()
        variances = {}
        stretch = self.stretch.copy()
        for effect, variance in self.variances.items():
            shared = self.sharing(effect, self.rows)
            variances[effect] = max(
                variance * (pull @ shared @ pull) / np.sum(inverse * shared), 1e-5
            )
            if effect[0] in HEAVY_TAILED:
                covariance = variance * shared
                square = (
                    (covariance @ pull) ** 2
                    + np.diag(covariance)
                    - np.sum(covariance @ inverse * covariance, axis=1)
                )
                stretch[effect[0]] = (TAIL_DEGREES + square / variance) / (TAIL_DEGREES + 1)
        return replace(self, variances=variances, stretch=stretch)

    def slope(self, covariate: str) -> float:
        return float(FLAT * self.rows[covariate].to_numpy() @ self.solved()[1])

    def predict(self, new: pd.DataFrame) -> tuple[Array, Array]:
        """The centre and scale of the t distribution of a new study's estimate."""
        new = new.assign(study="new", row="new")
        inverse, pull = self.solved()
        cross = self.covariance(new)
        before = FLAT * (new[list(self.fixed)] ** 2).sum(axis=1)
        before += sum(v * new[covariate] ** 2 for (_, covariate), v in self.variances.items())
        return cross @ pull, np.sqrt(before.to_numpy() - np.sum(cross @ inverse * cross, axis=1))

    def without(self, left_out: pd.Series) -> "Hierarchy":
        return replace(self, rows=self.rows[~left_out], stretch=self.stretch[~left_out])


def fit_hierarchy(
    rows: pd.DataFrame, response: str, fixed: tuple[str, ...], effects: tuple[tuple[str, str], ...]
) -> Hierarchy:
    stretch = pd.DataFrame(1.0, index=rows.index, columns=list(HEAVY_TAILED))
    model = Hierarchy(rows, response, fixed, dict.fromkeys(effects, 0.03), stretch)
    for _ in range(40):
        model = model.improved()
    return model


def with_excess(linf: Hierarchy, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with `excess`: how far log L∞ lies above that of the species, sex and measure."""
    return rows.assign(excess=rows["log_linf"] - linf.predict(rows)[0])


def fit_growth(rows: pd.DataFrame) -> tuple[Hierarchy, Hierarchy]:
    linf = fit_hierarchy(rows, "log_linf", ("one", "female", "total"), LINF_EFFECTS)
    return linf, fit_hierarchy(
        with_excess(linf, rows), "log_k", ("one", "female", "excess"), K_EFFECTS
    )


def summaries(linf: Hierarchy, k: Hierarchy) -> pd.DataFrame:
    """The prior of each species, and of a new one in each genus and each family."""
    taxa = pd.concat(
        linf.rows.groupby(list(TAXA[: depth + 1]), as_index=False)
        .agg(studies=("study", "nunique"))
        .assign(taxon=lambda table, rank=rank: table[rank])
        for depth, rank in enumerate(TAXA)
    ).fillna("new")
    kinds = pd.DataFrame([(s, m) for s in SEXES for m in MEASURES], columns=["sex", "measure"])
    new = described(taxa.merge(kinds, how="cross")).assign(excess=0.0)
    table = new[["taxon", "family", "studies", "sex", "measure"]].copy()
    for name, model in (("Linf_mm", linf), ("K", k)):
        centre, scale = model.predict(new)
        table[name] = np.exp(centre)
        table[f"{name.partition('_')[0]}_scale"] = scale
    return table.assign(tie=k.slope("excess"))


def left_out(linf: Hierarchy, k: Hierarchy) -> pd.DataFrame:
    """Each estimate's place (0 to 1) in the prior made without its source. The variances stay."""
    places = []
    for _, of_source in linf.rows.groupby("source"):
        gone = linf.rows["source"] == of_source["source"].iloc[0]
        others = linf.without(gone)
        place = {}
        k_without = replace(k.without(gone), rows=with_excess(others, others.rows))
        for name, model in (("Linf", others), ("K", k_without)):
            centre, scale = model.predict(with_excess(others, of_source))
            place[name] = stats.t.cdf(of_source[model.response], TAIL_DEGREES, centre, scale)
        places.append(
            pd.DataFrame(place).assign(
                known=of_source["species"].isin(others.rows["species"]).to_numpy()
            )
        )
    return pd.concat(places)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    our_studies = pd.read_csv(Path(__file__).parent / "published" / "stocks.csv")
    rows, slips = screened(estimates(pd.read_csv(parser.parse_args().table), our_studies))
    print("Left out as slips:", slips[["species", "sex", "measure", "Linf_mm", "K"]], sep="\n")
    linf, k = fit_growth(rows)
    summaries(linf, k).to_csv(SUMMARIES, index=False, float_format="%.3g")
    print(
        f"{len(rows)} estimates, {rows['source'].nunique()} sources,"
        f" {rows['species'].nunique()} species"
    )
    for model in (linf, k):
        print(
            model.response,
            {" × ".join(e): round(float(v) ** 0.5, 3) for e, v in model.variances.items()},
        )
    print(f"Slope of log K on log L∞ within a species: {k.slope('excess'):.2f}")
    for has_others, places in left_out(linf, k).groupby("known"):
        gaps = (places[["Linf", "K"]] - 0.5).abs()
        held = {
            f"{share:.0%}": (gaps < share / 2).mean().round(3).to_dict()
            for share in (0.5, 0.9, 0.99)
        }
        print(
            f"{len(places)} of species {'with' if has_others else 'with no'} other sources, held:",
            held,
        )


if __name__ == "__main__":
    main()
