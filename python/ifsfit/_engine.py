"""Back ends that stay open, and work on them that Ctrl-C can end."""

import os
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Literal, TypeAlias, TypeVar

from . import _core

Backend: TypeAlias = Literal["auto", "cuda", "cpu", "reference"]
Value = TypeVar("Value")


@dataclass(frozen=True)
class Device:
    """`Engine(backend, index)` opens it, unless `problem` says why not."""

    backend: str
    index: int
    hardware: str
    problem: str


def devices() -> list[Device]:
    """Every back end and GPU, usable or not."""
    return [Device(*row) for row in _core.devices()]


class Engine:
    """A back end that is opened once for many fits. Any number of threads may share it.

    Every back end gives the same model. "auto" starts on the CPU, and uses GPU number `device` for
    what is quicker there. `threads` of 0 takes every core.
    """

    def __init__(self, backend: Backend = "auto", device: int = 0, threads: int = 0) -> None:
        if device < 0 or threads < 0:
            raise _core.InputError("device and threads must be 0 or more")
        self._backend, self._device = backend, device
        self._cores = threads or len(os.sched_getaffinity(0))
        # A native engine serves one thread at a time. Idle ones wait here, by their threads.
        self._idle: dict[int, SimpleQueue[_core.Engine]] = defaultdict(SimpleQueue)
        self._idle[self._cores].put(_core.Engine(backend, device, self._cores))

    def _run(self, jobs: Sequence[Callable[[_core.Engine, _core.Stop], Value]]) -> list[Value]:
        """Side by side in other threads, since only a main thread that waits can hear Ctrl-C."""
        workers = max(1, min(len(jobs), self._cores))
        threads = self._cores // workers
        idle, stop = self._idle[threads], _core.Stop()

        def work(job: Callable[[_core.Engine, _core.Stop], Value]) -> Value:
            try:
                engine = idle.get_nowait()
            except Empty:
                engine = _core.Engine(self._backend, self._device, threads)
            value = job(engine, stop)
            idle.put(engine)
            return value

        pool = ThreadPoolExecutor(workers)
        try:
            futures = [pool.submit(work, job) for job in jobs]
            for future in as_completed(futures):
                future.result()
            return [future.result() for future in futures]
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)

    def __repr__(self) -> str:
        return f"ifsfit.Engine({self._backend!r}, {self._device}, {self._cores})"


def opened(backend: Backend | Engine, device: int = 0, threads: int = 0) -> Engine:
    if not isinstance(backend, Engine):
        return Engine(backend, device, threads)
    if device or threads:
        raise TypeError("an open Engine has its own device and threads")
    return backend
