"""A fit is described by the model that made it, which may be an earlier one."""

from collections.abc import Callable, Sequence

from shrimpbayes.report.document import Block
from shrimpbayes.results.details import StockDetails
from shrimpbayes.results.fit import Fit


def as_fitted(fit: Fit, part: str, todays: Callable[[Fit], Sequence[Block]]) -> list[Block]:
    """The text on one part of the model: `todays`, unless the migration gave the fit its own."""
    earlier = StockDetails.of(fit.record).earlier_methods
    return list(earlier[part] if part in earlier else todays(fit))
