"""Many stocks at once, resumably, ending with their comparison."""

import hashlib
import json
import os
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from shrimpbayes import executors
from shrimpbayes.batches import BATCHED
from shrimpbayes.batches.manifests import read_manifest
from shrimpbayes.catalogue import tasks
from shrimpbayes.comparison.compare import compare
from shrimpbayes.comparison.result import Comparison
from shrimpbayes.errors import InputError, PresentationError, check_between
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.processes import available_cores
from shrimpbayes.progress import Progress, reporter
from shrimpbayes.reading.sources import source_name
from shrimpbayes.report.folders import OutputFolder, claimed
from shrimpbayes.report.names import file_name
from shrimpbayes.report.ownership import LISTING, listing_of
from shrimpbayes.report.table_formats import csv, write_table
from shrimpbayes.report.writing import write_folder, write_illustrations, write_results
from shrimpbayes.results.draft import versions
from shrimpbayes.results.fit import Fit, load
from shrimpbayes.results.intervals import check_prob
from shrimpbayes.results.storage import as_stored
from shrimpbayes.samples.lengths import LengthSamples, entries_of, sample_attributes, split_by_group
from shrimpbayes.settings_files import resolve_paths
from shrimpbayes.sources import SURVEYS
from shrimpbayes.stock.assess import FitSettings, read_job, run_assessment

_RECEIPT = "receipt.json"
_STATUS = "batch.csv"
Job = tuple[LengthSamples, FitSettings]


@dataclass(frozen=True, eq=False)
class Batch:
    """A batch's result. `status` has each stock's state (fitted, kept or failed), folder and
    message.
    """

    status: pd.DataFrame
    #: None if fewer than two stocks or sexes were fitted.
    comparison: Comparison | None


def assess_to_files(
    samples: LengthSamples,
    settings: FitSettings,
    prob: float,
    cores: int,
    expected: dict[str, str],
) -> tuple[dict[str, bytes], str]:
    """One stock's folder as bytes, and any trouble with its report. This runs on a worker."""
    here = versions()
    if other := [
        name for name in ("shrimpbayes", "nutpie", "numba") if here[name] != expected[name]
    ]:
        raise InputError(
            f"A worker has {other[0]} {here[other[0]]}, and this machine {expected[other[0]]}."
            " Install the same versions on all."
        )
    with tempfile.TemporaryDirectory() as scratch:
        trouble = ""
        try:
            write_results(run_assessment(samples, settings, cores, False), scratch, prob=prob)
        except PresentationError as error:
            trouble = f"The fit is saved, but its report could not be made ({error.__cause__!r})."
        written = listing_of(Path(scratch)).result
        return {name: Path(scratch, name).read_bytes() for name in written}, trouble


def _jobs(manifest: Path, shared: dict[str, Any]) -> tuple[dict[str, Job | InputError], list[Path]]:
    """Each stock's samples and settings, or why it has none; and the files that were read.

    A grouped file is many stocks.
    """
    jobs: dict[str, Job | InputError] = {}
    inputs = [manifest]
    for number, listed in enumerate(read_manifest(manifest, "group_by" in shared), start=1):
        options = shared | resolve_paths(tasks()[BATCHED], listed, manifest.parent)
        options["priors"] = shared.get("priors", {}) | listed.get("priors", {})
        inputs += [value for value in options.values() if isinstance(value, Path)]
        file = options.pop("file", None)
        can_stand_alone = ["catch", *(survey.lengths.option for survey in SURVEYS)]
        main = file or next(filter(None, map(options.get, can_stand_alone)), None)
        if main is None:
            raise InputError(
                f"Stock {number} of {manifest.name} needs the name of its data: file ="
                ' "lengths.csv".'
            )
        new_jobs: dict[str, Job | InputError]
        try:
            samples, settings = read_job(file, options)
            stocks = split_by_group(samples).values() if options.get("group_by") else [samples]
            new_jobs = {stock.name: (stock, settings) for stock in stocks}
        except InputError as error:
            new_jobs = {str(options.get("name", source_name(main))): error}
        if twice := new_jobs.keys() & jobs.keys():
            raise InputError(
                f'{manifest.name} has two stocks called "{twice.pop()}". Give each its own name.'
            )
        jobs |= new_jobs
    return jobs, inputs


def _fingerprint(job: Job, prob: float) -> str:
    samples, settings = job
    about = sample_attributes(samples) | {"account": None}
    text = json.dumps(
        as_stored(about | settings.stored() | {"prob": prob, "version": versions()["shrimpbayes"]}),
        sort_keys=True,
    )
    tables = (
        table.to_csv(index=False)
        for table in (entries_of(samples), *settings.stored_tables().values())
    )
    return hashlib.sha256((text + "".join(tables)).encode()).hexdigest()


def _is_whole(folder: Path, fingerprint: str) -> bool:
    """Whether a folder holds the result of these very inputs, with every file as it was written."""
    try:
        receipt = json.loads((folder / _RECEIPT).read_text(encoding="utf-8"))
        # Releases up to 0.4 had the listing in the receipt, though a new report changes it.
        files = [(name, digest) for name, digest in receipt["files"].items() if name != LISTING]
        return receipt["inputs"] == fingerprint and all(
            hashlib.sha256((folder / name).read_bytes()).hexdigest() == digest
            for name, digest in files
        )
    except (OSError, ValueError, KeyError):
        return False


def _store(folder: Path, files: dict[str, bytes], fingerprint: str, out: OutputFolder) -> None:
    """Write a stock's folder. Its earlier result is moved to `earlier`, and never deleted."""
    receipt = {
        "inputs": fingerprint,
        "files": {name: hashlib.sha256(content).hexdigest() for name, content in files.items()},
    }
    with (
        claimed(folder, True, out.inputs, moves_edits=True) as stock_folder,
        stock_folder.replacing(retire=out.path / "earlier" / folder.name) as new,
    ):
        for name, content in (files | {_RECEIPT: json.dumps(receipt, indent=1).encode()}).items():
            (new / name).parent.mkdir(exist_ok=True)
            (new / name).write_bytes(content)


def _folder(out: Path, name: str) -> Path:
    """A stock's folder.

    A name that had to be changed, or has capitals, gets a hash to keep it apart.
    """
    safe = file_name(name)
    if safe != name.casefold():
        safe += "-" + hashlib.sha256(name.encode()).hexdigest()[:6]
    return out / "stocks" / safe


def _slim(fit: Fit) -> Fit:
    """The fit without its predictions and results by month or year, so that memory stays flat."""
    posterior = fit.record.posterior
    scalars = posterior[[name for name in posterior if posterior[name].ndim == 3]]
    tables = {name: table for name, table in fit.record.tables.items() if name != "cells"}
    return Fit(replace(fit.record, arrays={"posterior": scalars}, tables=tables))


def _conclude(
    status: pd.DataFrame, out: OutputFolder, prob: float, comparing: dict[str, Any]
) -> Comparison | None:
    with out.replacing(beside=True) as new:
        write_table(status, new / _STATUS)
    done = status[status["state"] != "failed"]
    failed = status[status["state"] == "failed"]
    fits = {
        name: _slim(load(out.path / folder))
        for name, folder in zip(done["stock"], done["folder"], strict=True)
    }
    earlier = out.path / "earlier" / "comparison"
    if not fits:
        with out.replacing(retire=earlier):
            return None
    if sum(len(fit.groups) for fit in fits.values()) == 1:
        write_illustrations(load(out.path / done["folder"].iloc[0]), out, prob, retire=earlier)
        return None
    comparison = compare(fits, prob=prob, **comparing)
    left_out = [
        f"{row['stock']} failed, and is not compared: {row['message']}"
        for row in failed.to_dict("records")
    ]
    comparison = replace(comparison, warnings=(*left_out, *comparison.warnings))
    summary = out.path / "summary.csv"
    same = summary.exists() and summary.read_text(encoding="utf-8-sig") == csv(comparison.stocks)
    write_folder(comparison, out, prob, retire=None if same else earlier)
    return comparison


def _check_place(out: OutputFolder) -> None:
    """Refuse a folder that holds any result but a batch's, which is replaced unasked."""
    listing = listing_of(out.path)
    if listing.result and _STATUS not in listing:
        raise InputError(
            f"{out.path} holds {listing.result[0]} from something other than a batch. Choose"
            " another --out."
        )
    out.check([_STATUS, "report.html", "summary.csv", "pairs.csv", "ranks.csv"])


def _needs_fit(folder: Path, fingerprint: str, out: OutputFolder) -> bool:
    with claimed(folder, True, out.inputs, moves_edits=True) as stock_folder:
        if _is_whole(folder, fingerprint):
            return False
        stock_folder.check([*tasks()[BATCHED].writes, _RECEIPT])
    return True


def _status_table(names: Iterable[str], states: Mapping[str, tuple[str, str]]) -> pd.DataFrame:
    rows = []
    for name in names:
        state, message = states[name]
        folder = "" if state == "failed" else _folder(Path(), name).as_posix()
        rows.append((name, state, folder, message))
    return pd.DataFrame(rows, columns=["stock", "state", "folder", "message"])


def batch(
    manifest: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    scheduler: str | None = None,
    cores: int | None = None,
    one_species: bool = False,
    spread: Mapping[str, Any] | None = None,
    shared_m: bool | None = None,
    prob: float = DEFAULT_PROB,
    progress: Progress = False,
    **settings: Any,
) -> Batch:
    """Assess every stock of a manifest into `out`, and compare them.

    `settings` hold for the stocks that do not state their own. With `scheduler`, the address of a
    Dask cluster, the fits run there. A rerun does only what is missing or has changed, and moves
    what it replaces to `out`/earlier. `one_species`, `spread` and `shared_m` are as in `compare`.
    """
    check_prob(prob)
    check_between("--cores", cores if cores is not None else 1, 1, 1024)
    tell = reporter(progress)
    jobs, inputs = _jobs(Path(manifest), settings)
    with claimed(out, True, inputs, moves_edits=True) as folder:
        _check_place(folder)
        states = {}
        todo = {}
        fingerprints = {}
        for name, job in jobs.items():
            if isinstance(job, InputError):
                states[name] = ("failed", str(job))
                continue
            fingerprints[name] = _fingerprint(job, prob)
            if _needs_fit(_folder(folder.path, name), fingerprints[name], folder):
                todo[name] = job
            else:
                states[name] = ("kept", "")
        total = cores or available_cores()
        processes = max(1, min(total, len(todo), executors.room_for_workers()))
        tell(f"{len(todo)} of {len(jobs)} stocks to fit")
        work = {
            name: (*job, prob, 1 if scheduler else -(-total // processes), versions())
            for name, job in todo.items()
        }
        outcomes = (
            executors.run_on_cluster(assess_to_files, work, scheduler)
            if scheduler and work
            else executors.run_here(assess_to_files, work, processes)
        )
        for name, outcome in outcomes:
            if isinstance(outcome, BaseException):
                states[name] = (
                    "failed",
                    str(outcome) if isinstance(outcome, InputError) else repr(outcome),
                )
            else:
                files, trouble = outcome
                _store(
                    _folder(folder.path, name), files, "" if trouble else fingerprints[name], folder
                )
                states[name] = ("fitted", trouble)
            tell(f"{name}: {states[name][0]} ({len(states)} of {len(jobs)})")
        status = _status_table(jobs, states)
        comparing = {"one_species": one_species, "spread": spread, "shared_m": shared_m}
        comparison = _conclude(status, folder, prob, comparing)
        for note in folder.notes:
            tell(note)
        return Batch(status, comparison)
