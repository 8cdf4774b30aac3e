"""A fleet's length samples: negative binomial counts, with random effects for each sample."""

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.stock.spec.declarations import lognormal, packed, parameter
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet

#: A sample's random effects are a level, a tilt and smooth lumps: this many shapes in all.
SHAPE_COUNT = 10
LUMP_COUNT = SHAPE_COUNT - 2
#: The prior SD of the level, which only has to be wide.
LEVEL_SD = 3.0
#: The length over which a sample's lumps are alike, as a share of the largest animal's.
LUMP_WIDTH = 0.1
#: The part of the variance of a one-haul sample's effects that more hauls would average away.
HAUL_SHARE = 2 / 3
#: The share of each sample that may be of any length: strays and slips.
STRAYS = 3e-4


def usual_shares(fleet: Fleet) -> Array:
    """Each class's share of a usual sample."""
    animals = fleet.counts.sum(axis=1, keepdims=True)
    total = (fleet.counts / (animals + 30)).sum(axis=0) + 1e-9
    return np.asarray(total / total.sum())


def class_share(design: Design, fleet: Fleet) -> float:
    """The share of a sample in a typical class."""
    return float(np.sum(usual_shares(fleet) ** 2))


def _lumps(design: Design, fleet: Fleet) -> tuple[Array, Array]:
    """The main shapes of a smooth random curve of SD one, broadest first (class × shape); and the
    white noise, by class, that is smoothed into each.

    The curve is a Gaussian process. Its mean over the animals does not show in a sample's shares.
    """
    lengths = fleet.frequencies.middles
    shares = usual_shares(fleet)
    gaps = np.subtract.outer(lengths, lengths) / (LUMP_WIDTH * design.largest)
    values, vectors = np.linalg.eigh(np.exp(-0.5 * gaps**2))
    smoothing = (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
    smoothing -= shares @ smoothing
    weights = np.sqrt(shares + 0.02 / len(shares))
    noise = np.linalg.svd(weights[:, None] * smoothing)[2].T[:, :LUMP_COUNT]
    noise = np.pad(noise, ((0, 0), (0, LUMP_COUNT - noise.shape[1])))
    return smoothing @ noise, noise


def _lump_centres(design: Design, fleet: Fleet) -> tuple[Array, Array]:
    """The rotation of the lumps that makes each a bump about one length; and those lengths."""
    noise = _lumps(design, fleet)[1]
    centres, rotation = np.linalg.eigh(noise.T @ (fleet.frequencies.middles[:, None] * noise))
    return rotation, centres


def broad_shapes(design: Design, fleet: Fleet) -> Array:
    """A level, a tilt, and lumps from the broadest to the finest (class × shape)."""
    middles = fleet.frequencies.middles
    tilt = (middles - design.median) / (0.15 * design.largest)
    return np.column_stack([np.ones(len(middles)), tilt, _lumps(design, fleet)[0]])


def effect_shapes(design: Design, fleet: Fleet) -> Array:
    """What each random effect adds to a sample's log expected counts (class × shape).

    The lumps are rotated into bumps, so that their SD can depend on length. With one SD for all,
    that leaves their covariance as it is.
    """
    shapes = broad_shapes(design, fleet)
    return np.column_stack([shapes[:, :2], shapes[:, 2:] @ _lump_centres(design, fleet)[0]])


def lump_places(design: Design, fleet: Fleet) -> Array:
    """Where each bump lies, from −½ among the smallest animals to ½ among the largest."""
    shares = usual_shares(fleet)
    below = np.cumsum(shares) - shares / 2
    return np.interp(_lump_centres(design, fleet)[1], fleet.frequencies.middles, below) - 0.5


def shape_pairs(shapes: Array) -> Array:
    """The shapes' products, two at a time (class × pair)."""
    rows, columns = np.tril_indices(shapes.shape[1])
    return np.asarray(shapes[:, rows] * shapes[:, columns])


def clustering(design: Design, fleet: Fleet) -> Array:
    """The variance of each sample's effects, over that of a sample of one haul."""
    return 1 - HAUL_SHARE + HAUL_SHARE / fleet.frequencies.effective_hauls


def log_edges(design: Design, fleet: Fleet) -> Array:
    logs = np.log(np.maximum(fleet.class_edges, 1e-6))
    if fleet.frequencies.plus_group or fleet.grades:
        logs[-1] += 10
    return np.asarray(logs)


def pooling(design: Design, fleet: Fleet) -> Array:
    sample, times, weights = fleet.sampling
    places = np.searchsorted(design.time.samples, times - design.time.origin)
    return np.column_stack([sample, places, weights])


PRECISION = parameter(
    "precision",
    lognormal(1000, 1.5, "weak: the most animals that one sample can be worth"),
    needs="has_sizes",
    root_scale=3000.0,
    of_fleet=True,
)
#: The SDs of the tilt and of the lumps.
PATCHINESS = parameter(
    "patchiness",
    lognormal(0.12, 0.9, "weak: how far samples lean to small or large animals"),
    needs="has_sizes",
    root_scale=0.04,
    of_fleet=True,
)
LUMPINESS = parameter(
    "lumpiness",
    lognormal(0.12, 1.0, "weak: how far samples favour bands of sizes"),
    needs="has_sizes",
    root_scale=0.04,
    of_fleet=True,
)
#: The lumps' SD among the largest animals over that among the smallest.
LUMPINESS_RATIO = parameter(
    "lumpiness_ratio",
    lognormal(1, 0.7, "about one: samples may differ more in their small or their large animals"),
    needs="has_sizes",
    of_fleet=True,
)

LOG_EDGES = packed(log_edges)
#: A row for each time that a sample is drawn from: the sample, the time's number, and its weight.
POOLING = packed(pooling)
#: By class and sample.
COUNTS = packed(lambda _, fleet: fleet.counts.T)
ANIMALS = packed(lambda _, fleet: fleet.animals)
SHAPES = packed(effect_shapes)
SHAPE_PAIRS = packed(lambda design, fleet: shape_pairs(effect_shapes(design, fleet)))
LUMP_PLACES = packed(lump_places)
CLUSTERING = packed(clustering)
CLASS_SHARE = packed(class_share)
