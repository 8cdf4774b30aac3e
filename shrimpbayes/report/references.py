"""Every work that a report may cite, under the words by which it is cited."""

import re
import unicodedata
from typing import NamedTuple

from shrimpbayes.report.document import gap, unmarked


class Reference(NamedTuple):
    """A cited work.

    One with no title could not be checked, and the author is asked to complete it.
    """

    #: As BibTeX has them: "Pauly, D. and David, N."
    authors: str
    year: str = ""
    title: str = ""
    #: The journal, or with no volume the publisher.
    source: str = ""
    volume: str = ""
    pages: str = ""
    doi: str = ""

    def __str__(self) -> str:
        *others, last = self.authors.removesuffix(" and others").split(" and ")
        names = f"{', '.join(others)} & {last}" if others else last
        if self.authors.endswith(" and others"):
            names += " et al."
        where = " ".join(
            filter(None, [self.source, ": ".join(filter(None, [self.volume, self.pages]))])
        )
        parts = [self.title, where, f"doi:{self.doi}" if self.doi else ""]
        text = " ".join(
            [
                f"{names} ({self.year})." if self.year else f"{names}.",
                *(f"{p}." for p in parts if p),
            ]
        )
        return text if self.title else f"{text} {gap('complete this reference')}"


REFERENCES = {
    "Amani et al.": Reference("Amani and Amin and Arshad and Rahman"),
    "Beverton & Holt 1957": Reference(
        "Beverton, R. J. H. and Holt, S. J.",
        "1957",
        "On the dynamics of exploited fish populations",
        "Fishery Investigations, Series II, 19. HMSO, London",
    ),
    "Carvalho et al. (2021)": Reference(
        "Carvalho, F. and others", "2021", doi="10.1016/j.fishres.2021.105959"
    ),
    "Hoffman & Gelman 2014": Reference(
        "Hoffman, M. D. and Gelman, A.",
        "2014",
        "The No-U-Turn Sampler: adaptively setting path lengths in Hamiltonian Monte Carlo",
        "Journal of Machine Learning Research",
        "15",
        "1593–1623",
    ),
    "Hopkins & Nilssen 1990": Reference("Hopkins and Nilssen", "1990"),
    "Huggins & Miller 2023": Reference(
        "Huggins, J. H. and Miller, J. W.",
        "2023",
        "Reproducible model selection using bagged posteriors",
        "Bayesian Analysis",
        "18",
        "79–104",
    ),
    "Hurtado-Ferro et al. 2015": Reference(
        "Hurtado-Ferro, F. and others", "2015", doi="10.1093/icesjms/fsu198"
    ),
    "Lorenzen 2022": Reference(
        "Lorenzen, K.",
        "2022",
        "Size- and age-dependent natural mortality in fish populations: biology, models,"
        " implications, and a generalized length-inverse mortality paradigm",
        "Fisheries Research",
        "255",
        "106454",
        "10.1016/j.fishres.2022.106454",
    ),
    "Meng & Wong 1996": Reference(
        "Meng, X.-L. and Wong, W. H.",
        "1996",
        "Simulating ratios of normalizing constants via a simple identity: a"
        " theoretical exploration",
        "Statistica Sinica",
        "6",
        "831–860",
    ),
    "Oken et al.": Reference("Oken and Groth and Holland and Punt and Ward"),
    "Pauly 1980": Reference(
        "Pauly, D.",
        "1980",
        "On the interrelationships between natural mortality, growth parameters, and mean"
        " environmental temperature in 175 fish stocks",
        "Journal du Conseil",
        "39",
        "175–192",
    ),
    "Pauly 1990": Reference(
        "Pauly, D.",
        "1990",
        "Length-converted catch curves and the seasonal growth of fishes",
        "Fishbyte",
        "8(3)",
        "33–38",
    ),
    "Pauly & David 1981": Reference(
        "Pauly, D. and David, N.",
        "1981",
        "ELEFAN I, a BASIC program for the objective extraction of growth parameters from"
        " length-frequency data",
        "Meeresforschung",
        "28",
        "205–211",
    ),
    "Pauly & Munro 1984": Reference(
        "Pauly, D. and Munro, J. L.",
        "1984",
        "Once more on the comparison of growth in fish and invertebrates",
        "Fishbyte",
        "2(1)",
    ),
    "Pauly et al. 1984": Reference("Pauly, D. and others", "1984"),
    "Pope 1972": Reference(
        "Pope, J. G.",
        "1972",
        "An investigation of the accuracy of virtual population analysis using cohort analysis",
        "ICNAF Research Bulletin",
        "9",
        "65–74",
    ),
    "Rubin 1981": Reference(
        "Rubin, D. B.", "1981", "The Bayesian bootstrap", "Annals of Statistics", "9", "130–134"
    ),
    "SeaLifeBase": Reference(
        "Palomares, M. L. D. and Pauly, D.",
        "2021",
        "SeaLifeBase",
        "World Wide Web electronic publication, www.sealifebase.org",
    ),
    "Somers 1988": Reference(
        "Somers, I. F.",
        "1988",
        "On a seasonally oscillating growth function",
        "Fishbyte",
        "6(1)",
        "8–11",
    ),
    "Sparre & Venema 1998": Reference(
        "Sparre, P. and Venema, S. C.",
        "1998",
        "Introduction to tropical fish stock assessment. Part 1. Manual",
        "FAO Fisheries Technical Paper 306.1, Rev. 2",
    ),
    "Srinath": Reference("Srinath", source="The formula M = 0.4603 + 1.4753 K"),
    "Then et al. 2015": Reference(
        "Then and Hoenig and Hall and Hewitt",
        "2015",
        source="ICES Journal of Marine Science",
        doi="10.1093/icesjms/fsu136",
    ),
    "Vehtari et al. 2021": Reference(
        "Vehtari, A. and Gelman, A. and Simpson, D. and Carpenter, B. and Bürkner, P.-C.",
        "2021",
        "Rank-normalization, folding, and localization: an improved R-hat for assessing convergence"
        " of MCMC",
        "Bayesian Analysis",
        "16",
        "667–718",
    ),
}


def cited_in(text: str) -> dict[str, Reference]:
    cited = {key: reference for key, reference in REFERENCES.items() if key in text}
    return dict(sorted(cited.items(), key=lambda pair: unmarked(str(pair[1]))))


def bibtex(references: dict[str, Reference]) -> str:
    entries = []
    for cited, reference in references.items():
        key = re.sub(r"[^A-Za-z0-9]", "", unicodedata.normalize("NFKD", cited.replace("et al", "")))
        fields = {
            "author": reference.authors,
            "year": reference.year,
            "title": f"{{{reference.title}}}" if reference.title else "",
            "journal" if reference.volume else "howpublished": reference.source,
            "volume": reference.volume,
            "pages": reference.pages.replace("–", "--"),
            "doi": reference.doi,
            "note": "" if reference.title else "To be completed by the author",
        }
        lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
        entries.append(f"@{'article' if reference.volume else 'misc'}{{{key},\n{lines}}}\n")
    return "\n".join(entries)
