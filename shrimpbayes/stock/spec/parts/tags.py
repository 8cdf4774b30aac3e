"""Tagged animals' increments: Student t about the growth curve, correlated within an animal."""

from typing import NamedTuple

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import decimal_years
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.stock.spec.declarations import (
    Known,
    derived,
    lognormal,
    packed,
    parameter,
)
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.parts.growth import season_waves

#: The degrees of freedom of an animal's errors, which allow for slips and shrinking.
TAG_DEGREES = 5


class Increments(NamedTuple):
    """One value for each recapture. An animal's stand together."""

    animal: Array
    #: The lengths at release and at recapture.
    first: Array
    second: Array
    #: The probability that the animal is male.
    male: Array
    #: The times of release and recapture, and one where their season is known.
    start: Array
    end: Array
    dated: Array


def increments(design: Design) -> Increments:
    if not design.tags:
        return Increments(*np.empty((len(Increments._fields), 0)))
    rows = design.tags.table
    origin = design.time.origin
    male = rows["sex"].map({"F": 0.0, "M": 1.0}).fillna(0.5).to_numpy(float)
    return Increments(
        animal=rows["animal"].to_numpy(float),
        first=rows["first"].to_numpy(float),
        second=rows["second"].to_numpy(float),
        male=male if design.two_sexes else np.zeros(len(rows)),
        start=decimal_years(rows["released"].to_numpy()) - origin,
        end=decimal_years(rows["recaptured"].to_numpy()) - origin,
        dated=rows["dated"].to_numpy(float) if "dated" in rows else np.ones(len(rows)),
    )


def _waves(design: Design, fleet: Fleet) -> Array:
    tagged = increments(design)
    return np.asarray((season_waves(tagged.end) - season_waves(tagged.start)) * tagged.dated)


def _ends(design: Design, fleet: Fleet) -> Array:
    return np.flatnonzero(np.diff(increments(design).animal, append=-1)) + 1


def _tag_sd(known: Known) -> Prior:
    return lognormal(0.012 * known.largest, 0.8, "weak, scaled to the largest animals")


TAG_SD = parameter("tag_sd", _tag_sd, needs="has_tags")
TAG_CV = parameter(
    "tag_cv",
    lognormal(0.08, 0.7, "weak: variation between an animal's increments"),
    needs="has_tags",
)
TAG_ANIMAL_CV = parameter(
    "tag_animal_cv",
    lognormal(0.08, 0.7, "weak: variation between tagged animals"),
    needs="has_tags",
)
TAG_EFFECT = parameter(
    "tag_effect", lognormal(1, 0.05, "tagged animals grow about as the rest do"), needs="has_tags"
)

#: The slope of an animal's own L∞ on its length at release.
TAG_SLOPE = derived("tag_slope")

RELEASE_LENGTHS = packed(lambda design, _: increments(design).first)
TAG_GROWTH = packed(lambda design, _: increments(design).second - increments(design).first)
TAG_MALE = packed(lambda design, _: increments(design).male)
YEARS_AT_LIBERTY = packed(lambda design, _: increments(design).end - increments(design).start)
#: The change in `season_waves` over that time (harmonic × recapture).
TAG_WAVES = packed(_waves)
#: The number of recaptures up to each animal's last.
TAG_ENDS = packed(_ends)
#: The mean and the variance of the lengths at release.
TAG_LENGTH = packed(lambda design, _: increments(design).first.mean() if design.tags else 0)
TAG_VARIANCE = packed(lambda design, _: increments(design).first.var() if design.tags else 0)
