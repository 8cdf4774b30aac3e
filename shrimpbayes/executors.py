"""Running jobs in other processes, here or on a Dask cluster, and outliving a worker's death."""

import os
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from concurrent.futures.process import BrokenProcessPool
from typing import Any

import psutil
from loky import ProcessPoolExecutor

from shrimpbayes.errors import InputError
from shrimpbayes.native import cache_folders
from shrimpbayes.processes import follow_parent

#: Each job's name with its result, or with the exception that ended it.
Outcomes = Iterator[tuple[str, Any]]
#: What one fit may need, in bytes.
_MEMORY_A_FIT = 10**9


def room_for_workers() -> int:
    """How many fits the free memory holds."""
    return int(psutil.virtual_memory().available // _MEMORY_A_FIT)


def _start(parent: int) -> None:
    cache_folders.prepare()
    follow_parent(parent)


def run_here(
    function: Callable[..., Any], jobs: Mapping[str, tuple[Any, ...]], processes: int
) -> Outcomes:
    """Run the jobs in processes on this machine, and yield each outcome as it comes.

    Each process has a pool to itself, so that its death is blamed on its own job alone. The
    processes do not import the user's script, which so needs no `__main__` guard.
    """

    def new_pool() -> ProcessPoolExecutor:
        return ProcessPoolExecutor(
            1, initializer=_start, initargs=(os.getpid(),), env={"OPENBLAS_NUM_THREADS": "1"}
        )

    waiting = list(jobs)
    retried = set()
    idle = [new_pool() for _ in range(processes)]
    running: dict[Future[Any], tuple[str, ProcessPoolExecutor]] = {}
    try:
        while waiting or running:
            while waiting and idle:
                name = waiting.pop(0)
                pool = idle.pop()
                running[pool.submit(function, *jobs[name])] = name, pool
            for future in wait(running, timeout=0.2, return_when=FIRST_COMPLETED).done:
                name, pool = running.pop(future)
                error = future.exception()
                died = isinstance(error, BrokenProcessPool)
                idle.append(new_pool() if died else pool)
                if died and name not in retried:
                    retried.add(name)
                    waiting.append(name)
                else:
                    yield name, error or future.result()
    finally:
        for pool in idle + [pool for _, pool in running.values()]:
            pool.shutdown(kill_workers=bool(running))


def run_on_cluster(
    function: Callable[..., Any], jobs: Mapping[str, tuple[Any, ...]], address: str
) -> Outcomes:
    """Run the jobs on a Dask cluster, and yield each outcome as it comes.

    Inputs and results travel over the network, so the workers need no shared disk.
    """
    try:
        import distributed
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. Install shrimpbayes with its "cluster" extra, here and on the'
            " workers."
        ) from None
    try:
        client = distributed.Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot reach a Dask scheduler at {address} ({error}). Check the address."
        ) from None
    with client:
        futures = {
            client.submit(function, *arguments, pure=False): name
            for name, arguments in jobs.items()
        }
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                outcome = future.result()
            except Exception as error:  # whatever the job raised, or the loss of its workers
                outcome = error
            yield futures.pop(future), outcome
            future.release()
