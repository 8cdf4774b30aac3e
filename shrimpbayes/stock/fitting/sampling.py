"""Sampling the length model of each stock, on all the cores."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import TypeVar

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.progress import Tell
from shrimpbayes.sampling.convergence import Mixture
from shrimpbayes.sampling.search import Peak, start_search
from shrimpbayes.sampling.target import Target
from shrimpbayes.sampling.threads import Workers, workers
from shrimpbayes.stock.doubts.diagnosis import monitored
from shrimpbayes.stock.fitting.earlier_draws import EarlierDraws, coordinate_names
from shrimpbayes.stock.kernel.density import log_density
from shrimpbayes.stock.projection import draws
from shrimpbayes.stock.spec.coordinates import starting_points
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.grid import spans
from shrimpbayes.stock.spec.layout import layout_of
from shrimpbayes.streams import stream
from shrimpbayes.wording import group_name

Result = TypeVar("Result")
#: Large models get fewer, since each climb costs more and their data leave fewer peaks.
STARTS = 60


def target_of(design: Design) -> Target:
    def log_k(points: Array) -> Array:
        return np.log(draws.scalars(design, points)["K"])

    by_part = partial(draws.log_likelihood_by_part, design)
    ridge = layout_of(design).places["dome_gap"] if design.has("dome_gap", design.fleet) else None
    return Target(
        log_density.address,
        layout_of(design).packed,
        layout_of(design).size,
        draws.mode_coordinates(design),
        partial(monitored, design),
        log_k,
        by_part,
        ridge,
    )


def search(
    design: Design,
    rng: np.random.Generator,
    pool: Workers,
    earlier: EarlierDraws | None = None,
    tell: Tell = lambda stage: None,
) -> Callable[[], list[Peak]]:
    """A refit climbs from the earlier solutions, and from enough new starts to find another."""
    count = int(np.clip(STARTS * (60 / layout_of(design).size) ** 3, 12, STARTS))
    if earlier is None:
        starts = starting_points(design, rng, count)
    else:
        new = starting_points(design, rng, max(6, count // 4))
        starts = np.vstack([earlier.starts(design, 2), new])
    return start_search(target_of(design), starts, pool, tell)


def covering(design: Design, peaks: list[Peak]) -> Design:
    """With cohorts followed for as long as nearly all the stocks about the peaks need.

    That may be longer than the priors expected, or shorter and so quicker.
    """
    rng = np.random.default_rng(0)
    needs = []
    for peak in peaks:
        near = peak.point + 1.3 * rng.normal(size=(100, len(peak.point))) @ peak.axes
        values = draws.scalars(design, np.vstack([peak.point, near]))
        each = np.array(spans(values, design.smallest, design.median))
        needs.append((each[:, 0], np.nanquantile(each, 0.95, axis=1)))
    at_peaks, about = (np.max(each, axis=0) for each in zip(*needs, strict=True))
    expected = design.grid.youth, design.grid.old_age
    if not design.has_sizes:  # the posterior is then about as wide as the priors
        about = np.array(expected)
    youth, old_age = np.maximum(1.1 * at_peaks, np.minimum(about, expected))
    return replace(design, grid=design.grid.covering(youth, old_age))


def covered(design: Design, peaks: list[Peak], pool: Workers) -> tuple[Design, list[Peak]]:
    """The design that is sampled, with its peaks.

    Its intervals differ from the search's, and so may its effects of missing effort and its
    deviations of F. The peaks are then climbed again in the new coordinates.
    """
    final = covering(design, peaks)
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
        label: np.random.default_rng(stream(seed, label, layout_of(design).packed))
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
            design, peaks = covered(designs[group], searches[group](), pool)
            rng = generators[group]
            known = earlier.get(group)
            trial = known.about(design, peaks) if known else None
            mixture = sample_solutions(
                target_of(design), peaks, pool, rng, size, partial(say, group), rough, trial
            )
            return finish(group, design, mixture, rng)

        return dict(zip(designs, pool.side_by_side(run, list(designs), meanwhile), strict=True))
