"""Where each thing lies in the arrays that Python shares with the native code."""

import numpy as np

# The sections of the packed data. Its head holds the offset of each, and then its own size.
(
    TIMES,  # births of cohorts, then middles of fishing intervals, then dates of samples
    SINES,
    COSINES,
    EFFORT,  # for each fishing interval
    FISHED,  # for each fishing interval, the first cohort that it touches and the one after
    SAMPLED,  # for each sample, the same, and the number of intervals before it
    LOG_EDGES,
    GEAR_POINTS,
    LEAN,  # for each class, its place between small and large animals
    COUNTS,
    DOME,
    PRIORS,
    FORMULA,
    WAVES,  # the prior SD of each harmonic
    RECRUITS,  # the anchor length, then the knots' first time and their number a year
    PACES,  # for each cohort, the first of its two knots of K, and their weights; or empty
    INFORMATION,
) = range(17)

# The scalars of the likelihood. There follow log recruitment by cohort, each cohort's K over the
# stock's less one (only if growth varies), and each sample's tilt.
(
    LINF,
    K,
    SEASON_SIN,
    SEASON_COS,
    M,
    F,
    L50,
    RANGE,
    D50,
    DOME_RANGE,
    LINF_CV,
    K_CV,
    PRECISION,
    N_SCALARS,
) = range(14)

#: The sampler's first coordinates; the season's two, waves, paces, deviations and tilts follow.
SCALAR_NAMES = (
    "Linf",
    "K",
    "Z",
    "M",
    "L50",
    "selection_range",
    "dome_gap",
    "dome_range",
    "Linf_cv",
    "K_cv",
    "precision",
    "patchiness",
    "recruitment_sd",
    "cohort_cv",
)
SEASON = len(SCALAR_NAMES)

#: Cohorts are spread over this many nodes of length / L∞, from almost 0 to just above 1.
NODES = 40
NODE_STEP = 1 / (NODES - 3)
NODE_SHARES = np.maximum(np.arange(NODES) - 1, 0.5) * NODE_STEP
#: The least spread of length in a cohort, as a share of L∞; spreading on nodes adds NODE_STEP / 2.
LEAST_SPREAD = 0.008
#: The share of each sample that may be of any length: strays and slips.
STRAYS = 3e-4
#: Lee's shift grows without bound as L50 nears L∞, so L50 / L∞ is capped for it.
LEE_CAP = 0.85
#: The correlation between neighbouring deviations of recruitment.
PERSISTENCE = 0.5
#: Roughly what the data say about each deviation of recruitment. It only shapes the coordinates.
KNOT_INFORMATION = 4.0
#: The same for each knot of the cohorts' log K.
PACE_INFORMATION = 100.0
#: How much K's variation adds to the spread of lengths, against L∞'s, at the usual sizes.
K_CV_WEIGHT = 0.3
#: Terms of the series for 1 / (1 − anchor / L∞), which stays finite when L∞ is below the anchor.
ANCHOR_TERMS = 10
