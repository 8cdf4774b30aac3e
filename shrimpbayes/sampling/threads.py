"""The cores that native work shares."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

from shrimpbayes.processes import available_cores

Item = TypeVar("Item")
Result = TypeVar("Result")


class Stop(threading.Event):
    """An event that native loops can see too, as the one number in `flag`."""

    def __init__(self) -> None:
        super().__init__()
        self.flag = np.zeros(1, dtype=np.int64)

    def set(self) -> None:
        self.flag[0] = 1
        super().set()


@dataclass(frozen=True)
class Workers:
    """Threads for native work. `stop` tells running searches and chains to give up."""

    executor: ThreadPoolExecutor
    stop: Stop

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        return self.gather([self.executor.submit(function, item) for item in items])

    def side_by_side(
        self,
        function: Callable[[Item], Result],
        items: list[Item],
        meanwhile: Callable[[], None] = lambda: None,
    ) -> list[Result]:
        """Run jobs that themselves call `map`, so that none leaves a core idle.

        This thread does `meanwhile`: Python's work, which cannot use a second core by itself.
        """
        with ThreadPoolExecutor(min(len(items), available_cores()) + 1) as jobs:
            try:
                futures = [jobs.submit(function, item) for item in items]
                meanwhile()
                return self.gather(futures)
            except BaseException:
                self.stop.set()
                jobs.shutdown(cancel_futures=True)
                raise

    @contextmanager
    def sparing_a_core(self) -> Iterator[None]:
        """Keep one worker idle, so that this thread has a core to itself."""
        done = threading.Event()
        self.executor.submit(done.wait)
        try:
            yield
        finally:
            done.set()

    def gather(self, futures: list[Future[Result]]) -> list[Result]:
        """Wait for the jobs, and return their results in order."""
        for future in futures:
            while not wait([future], timeout=0.2).done:  # short waits let Ctrl-C through
                if self.stop.is_set():
                    raise CancelledError
            future.result()
        return [future.result() for future in futures]


@contextmanager
def workers(cores: int | None = None) -> Iterator[Workers]:
    """A pool of threads, whose work is stopped on leaving."""
    # The matrices are too small to gain from threaded BLAS, and its sums depend on the cores.
    with threadpool_limits(1), ThreadPoolExecutor(cores or available_cores()) as executor:
        pool = Workers(executor, Stop())
        try:
            yield pool
        finally:
            pool.stop.set()
            executor.shutdown(cancel_futures=True)
