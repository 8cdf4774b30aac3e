"""The model's discrepancy: the cohorts in the samples may follow a curve a little off the stock's.

No model has the true way in which animals vary and recruit, so however many are measured, the
curve that fits best misses theirs. The priors and the results are of the stock's growth, and the
cohorts have that times the misfit. With z standard normal:

    L∞ exp(0.02 z₁),   K exp(−2.4 · 0.02 z₁),   C ^ exp(0.25 z₂),   WP + 0.02 z₃
"""

from shrimpbayes.priors.distributions import Prior
from shrimpbayes.stock.spec.declarations import derived, effects, parameter
from shrimpbayes.stock.spec.parts.growth import LINF, WP, C, K
from shrimpbayes.stock.spec.parts.males import MALE_K, MALE_LINF

#: The SDs in the log of C's power, which moves a C of a half by 0.09; and in WP, which is a week.
C_MISFIT = 0.25
WP_MISFIT = 0.02

#: A factor on all the SDs. A prior of zero turns the term off.
MISFIT = parameter(
    "misfit", Prior("fixed", 1, source="the usual discrepancy"), needs="has_lengths", off=0.0
)
MISFITS = effects("misfit_scores", lambda design, _: 3 * ("misfit" in design.priors.named))

#: The misfit changes these parameters in place, to the cohorts' values. The stock's values are
#: copied first, in this order, to the places from `STOCK_GROWTH` on.
GROWTH = (LINF, K, MALE_LINF, MALE_K, C, WP)
STOCK_GROWTH = derived("stock_growth", len(GROWTH))
