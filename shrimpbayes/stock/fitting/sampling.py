"""Sampling the length model of each stock, on all the cores."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import TypeVar

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.progress import Tell
from shrimpbayes.sampling.mixture import Mixture
from shrimpbayes.sampling.search import Peak, start_search
from shrimpbayes.sampling.target import Target
from shrimpbayes.sampling.threads import Workers, workers
from shrimpbayes.stock.fitting.earlier_draws import EarlierDraws, coordinate_names
from shrimpbayes.stock.fitting.monitoring import monitored_values
from shrimpbayes.stock.kernel.density import log_density
from shrimpbayes.stock.projection import draws
from shrimpbayes.stock.spec.coordinates import starting_points
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.grid import spans
from shrimpbayes.stock.spec.layout import layout_of
from shrimpbayes.streams import stream
from shrimpbayes.wording import group_name

Result = TypeVar("Result")
#: The most starting points of a search. Large models get fewer, since each start costs more and
#: their data leave fewer peaks.
STARTS = 60


def target_of(design: Design) -> Target:
    """The design's posterior, as the search and the sampler take it."""

    def log_k(points: Array) -> Array:
        return np.log(draws.scalars(design, points)["K"])

    layout = layout_of(design)
    return Target(
        address=log_density.address,
        data=layout.packed,
        size=layout.size,
        mode_coordinates=draws.mode_coordinates(design),
        monitor=partial(monitored_values, design),
        log_k=log_k,
        by_part=partial(draws.log_likelihood_by_part, design),
        ridge=layout.places["dome_gap"] if design.has("dome_gap", design.fleet) else None,
    )


def search(
    design: Design,
    rng: np.random.Generator,
    pool: Workers,
    earlier: EarlierDraws | None = None,
    tell: Tell = lambda stage: None,
) -> Callable[[], list[Peak]]:
    """Start the search for peaks. The function returned waits, and gives them.

    A refit starts from the earlier solutions, and from enough new points to find another.
    """
    count = int(np.clip(STARTS * (60 / layout_of(design).size) ** 3, 12, STARTS))
    if earlier is None:
        starts = starting_points(design, rng, count)
    else:
        new = starting_points(design, rng, max(6, count // 4))
        starts = np.vstack([earlier.starts(design, 2), new])
    return start_search(target_of(design), starts, pool, tell)


def design_covering_peaks(design: Design, peaks: list[Peak]) -> Design:
    """The design with its cohorts followed for as long as nearly all draws near the peaks need.

    That may be longer than the priors expected, or shorter and so quicker.
    """
    rng = np.random.default_rng(0)
    at_peaks = []
    near_peaks = []
    for peak in peaks:
        near = peak.point + 1.3 * rng.normal(size=(100, len(peak.point))) @ peak.axes
        values = draws.scalars(design, np.vstack([peak.point, near]))
        needed = np.array(spans(values, design.smallest, design.median))
        at_peaks.append(needed[:, 0])
        near_peaks.append(np.nanquantile(needed, 0.95, axis=1))
    spans_needed = np.array([design.grid.youth, design.grid.old_age])
    if design.has_sizes:  # without them the posterior is about as wide as the priors
        spans_needed = np.minimum(np.max(near_peaks, axis=0), spans_needed)
    youth, old_age = np.maximum(1.1 * np.max(at_peaks, axis=0), spans_needed)
    return replace(design, grid=design.grid.covering(youth, old_age))


def design_and_peaks(design: Design, peaks: list[Peak], pool: Workers) -> tuple[Design, list[Peak]]:
    """The design that is sampled, with its peaks.

    Its intervals differ from the search's, and so may its effects of missing effort and its
    deviations of F. The peaks are then searched for again in the new coordinates.
    """
    final = design_covering_peaks(design, peaks)
    names = coordinate_names(design)
    if coordinate_names(final) == names:
        return final, peaks
    points = np.array([peak.point for peak in peaks])
    starts = EarlierDraws(points[None], points, names).starts(final, 0)
    return final, start_search(target_of(final), starts, pool)()


def sample_stocks(
    designs: dict[str, Design],
    finish: Callable[[str, Design, Mixture, np.random.Generator], Result],
    *,
    seed: int,
    size: int,
    cores: int | None = None,
    tell: Callable[[str], None] = lambda text: None,
    earlier: Mapping[str, EarlierDraws | None] | None = None,
    rough: bool = False,
    modules: Sequence[str] = (),
    meanwhile: Callable[[], None] = lambda: None,
) -> dict[str, Result]:
    """Search and sample each design, and pass its `size` draws a chain to `finish`.

    `earlier` has the draws of fits of nearly the same data. With `rough`, chains do not run on.
    `modules` are loaded during the search, and `meanwhile` is done during the sampling.
    """
    earlier = earlier or {}
    generators = {
        label: np.random.default_rng(stream(seed, label, layout_of(design).data))
        for label, design in designs.items()
    }

    def say(group: str, text: str) -> None:
        tell(f"{group_name(group)}: {text}")

    with workers(cores) as pool:
        tell("Searching for growth curves")
        # Only the search runs wholly in native code. Python in another thread could meet a module
        # that is half loaded.
        with pool.sparing_a_core():
            searches = {
                group: search(designs[group], rng, pool, earlier.get(group), partial(say, group))
                for group, rng in generators.items()
            }
            from shrimpbayes.sampling.solutions import sample_solutions

            for module in modules:
                import_module(module)

        def run(group: str) -> Result:
            design, peaks = design_and_peaks(designs[group], searches[group](), pool)
            rng = generators[group]
            earlier_draws = earlier.get(group)
            trial = earlier_draws.as_trial_run(design, peaks) if earlier_draws else None
            mixture = sample_solutions(
                target_of(design), peaks, pool, rng, size, partial(say, group), rough, trial
            )
            return finish(group, design, mixture, rng)

        return dict(zip(designs, pool.side_by_side(run, list(designs), meanwhile), strict=True))
