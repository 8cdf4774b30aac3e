import os
import shutil
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import pytest
from hypothesis import settings

import shrimpbayes as sb
from shrimpbayes.cli.main import run
from shrimpbayes.results.draft import Draft, by_group

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def published():
    return ROOT / "data" / "published"


@pytest.fixture(scope="session")
def saved():
    """A two-sex fit that release 0.1.0 saved. Never replace it: later releases must open it."""
    return ROOT / "tests" / "fixtures" / "format1_lengths.nc"


@pytest.fixture(scope="session")
def fit(saved):
    return sb.load(saved)


@pytest.fixture(scope="session")
def stock():
    return sb.Stock(Linf=36, K=1.5, M=2.4, F=2.6, L50=15, selection_range=3, C=0.6, WP=0.1)


@pytest.fixture(scope="session")
def samples(stock):
    return sb.simulate(stock, measure="carapace", unit="mm", animals=4000, patchiness=0.1)


@pytest.fixture(scope="session")
def renamed():
    def rename(fit, name, details=None, **more):
        about = fit.record.about | {"name": name} | more
        details = replace(fit.record.details, **details or {})
        return sb.Fit(replace(fit.record, about=about, details=details))

    return rename


@pytest.fixture(scope="session")
def faked():
    """A fit with the draws given, for testing all that comes after sampling."""

    def make(kind="lengths", settings=None, axes=None, details=None, **groups):
        defaults = {
            "measure": "carapace",
            "unit": "mm",
            "time_unit": "year",
            "closed_season": None,
            "monthly_effort": None,
        }
        draft = Draft(kind, "faked", defaults | (settings or {}))
        draft.details = replace(draft.details, **details or {})
        shaped = {
            group: {
                name: np.reshape(v, (4, -1, *np.shape(v)[1:])).astype(float)
                for name, v in values.items()
            }
            for group, values in groups.items()
        }
        draft.arrays["posterior"] = by_group(shaped, axes or {"recruitment": ("month", range(12))})
        return draft.finish()

    return make


@pytest.fixture
def brief(monkeypatch):
    """Chains run on only once, for tests that are not about convergence."""
    monkeypatch.setattr("shrimpbayes.sampling.solutions._MOST_ROUNDS", 2)


@pytest.fixture
def cli(capsys):
    """Run a command in this process: its exit code, output and errors."""

    def call(*arguments):
        code = run([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return call


@pytest.fixture
def written():
    """Write a fit's folder, and give the names of its figures."""

    def write(fit, folder):
        sb.write_results(fit, folder)
        return {path.stem for path in (folder / "figures").iterdir()}

    return write


@pytest.fixture(scope="session")
def holds():
    """Whether an interval of a fit holds a value."""

    def check(fit, parameter, value, group="all", prob=0.95):
        row = fit.summary(prob).set_index(["group", "parameter"]).loc[group, parameter]
        return row["lower"] <= value <= row["upper"]

    return check


@pytest.fixture(scope="module")
def playwright():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="module")
def browser(playwright):
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None and not os.environ.get("CI"):
        pytest.skip("needs Chromium or Chrome on the PATH")
    quiet = ["--disable-background-networking"]
    return playwright.chromium.launch(executable_path=program, args=quiet)


LONG = sb.Stock(Linf=36, K=1.5, M=2.4, F=2.0, L50=15, selection_range=3, pulses=())
WEIGHT = (0.0012, 2.9)


@pytest.fixture(scope="session")
def unsampled():
    """A context in which a stock's fit is not sampled: its draws lie about the values given."""
    from shrimpbayes.sampling.mixture import Mixture
    from shrimpbayes.stock.spec.coordinates import coordinates
    from shrimpbayes.stock.spec.layout import layout_of

    @contextmanager
    def about(spread=0.02, **changes):
        true = vars(LONG) | {"Z": 4.4, "M_size_ratio": 1, "age_ratio": 1, "catch_sd": 0.1} | changes

        def sample(designs, finish, **options):
            (design,) = designs.values()
            rng = np.random.default_rng(0)
            values = {
                name: true.get(name, np.median(drawn)) * rng.lognormal(0, spread, 48)
                for name, drawn in design.priors.draw(rng, 99).items()
            }
            points = coordinates(design, values, rng, effects=0)
            points[:, layout_of(design).spans["waves"]] = 0
            zeros = np.zeros((4, 12), dtype=int)
            stats = np.zeros((1, 4, 12, 3))
            run = Mixture(
                points.reshape(1, 4, 12, -1), np.ones(1), zeros, stats, zeros[0, :1], points[:1]
            )
            return {"all": finish("all", design, run, rng)}

        def no_doubts(draft, parts):
            judge(draft, parts)
            draft.warnings.clear()
            draft.details.withheld.clear()

        from shrimpbayes.stock.doubts.diagnosis import judge_stocks as judge

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("shrimpbayes.stock.fitting.sampling.sample_stocks", sample)
            patch.setattr("shrimpbayes.stock.doubts.diagnosis.judge_stocks", no_doubts)
            patch.setattr("shrimpbayes.stock.assess.add_classical", lambda *given: None)
            yield

    return about


@pytest.fixture(scope="session")
def long_records():
    """Seven steady years to the end of 2021, with lengths in the last."""
    effort = np.tile([9, 6, 3, 0, 3, 6, 10, 14, 16, 15, 13, 11.0], 7)
    units = {"measure": "carapace", "unit": "mm"}
    return sb.simulate(LONG, effort=effort, length_weight=WEIGHT, catch_sd=0.02, **units)


@pytest.fixture(scope="session")
def long_settings(long_records):
    known = {"seasonal": False, "gear": "logistic", "maturity": 22, "priors": {"misfit": 0}}
    return known | {"catch": long_records.catch, "length_weight": WEIGHT}


@pytest.fixture(scope="session")
def long_fishery(unsampled, long_records, long_settings):
    with unsampled():
        return sb.assess(long_records, **long_settings)
