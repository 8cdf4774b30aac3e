"""The cohorts: when they are followed, and the grid of lengths on which they are spread."""

import numpy as np

from shrimpbayes.stock.spec.declarations import packed

#: Cohorts are spread over this many nodes of length / L∞, from almost 0 to just above 1. It
#: is a multiple of the kernel's `lanes.WIDTH`.
NODES = 40
NODE_STEP = 1 / (NODES - 3)
NODE_SHARES = np.maximum(np.arange(NODES) - 1, 0.5) * NODE_STEP
#: The first nodes hold the cohorts that are not yet born, and are never sampled.
UNBORN_NODES = 2
#: The most of L∞ that is left to grow: what keeps a cohort wholly among the unborn.
MOST_TO_GROW = 1.5
#: The cap on the share of L∞ left to grow when a cohort is weighed, so that weights stay positive.
MOST_TO_GROW_WEIGHED = 0.99
#: The least spread of length in a cohort, as a share of L∞; spreading on nodes adds NODE_STEP / 2.
LEAST_SPREAD = 0.008
#: Half the width of the narrowest band of lengths that a cohort fills, in steps between nodes.
LEAST_BAND = 0.01
#: K times the age of the animals on each node.
NODE_AGES = -np.log(np.maximum(1 - NODE_SHARES, 0.05))
#: Lee's shift grows without bound as L50 nears L∞, so L50 / L∞ is capped for it.
LEE_CAP = 0.85

#: When each cohort reaches the anchor length, on the clock of growth.
ARRIVALS = packed(lambda design, _: design.time.arrivals)
#: The time between two cohorts.
COHORT_SPAN = packed(lambda design, _: 1 / design.grid.per_year)
#: The middles of the intervals, and then the times of the samples.
TIMES = packed(lambda design, _: design.time.evaluated)
#: The ends of the intervals.
BREAKS = packed(lambda design, _: design.time.breaks)
#: `Timeline.windows`, and the cells of all the intervals and of all times.
WINDOWS = packed(lambda design, _: design.time.windows)
INTERVAL_CELLS = packed(lambda design, _: np.diff(design.time.fished, axis=0).sum())
CELLS = packed(lambda design, _: design.time.windows[:, 2].sum())
#: For each time of sampling, the number of intervals before it.
INTERVALS_BEFORE = packed(lambda design, _: design.time.before)
#: The number of times of sampling.
SAMPLE_TIMES = packed(lambda design, _: len(design.time.samples))
