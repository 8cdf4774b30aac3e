"""From any result to its `Presentation`. Other kinds of result register with `present`."""

from functools import singledispatch

from shrimpbayes.errors import InputError
from shrimpbayes.report.fits import present_fit
from shrimpbayes.report.presentation import Presentation


@singledispatch
def present(result: object, prob: float) -> Presentation:
    """A result's presentation. `prob` is for a fit's intervals; other results have their own."""
    raise InputError(
        "write_results takes a fit, a comparison, advice, a forecast or a review, not a"
        f" {type(result).__name__}."
    )


present.register(present_fit)
