"""Where runs take place: here, in local processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial
from multiprocessing.connection import wait
from threading import Thread
from typing import Any

from gans_core.base.errors import InputError, shown
from gans_core.version import VERSION

MOST_PENDING = 500  # runs: enough for a cluster, and bounded in memory
CONNECT_SECONDS = 10
WORKER_SECONDS = 5
MOST_ON_WINDOWS = 61  # processes that one can wait for
# Evaluated on each worker, which may have none of our code.
ASK_VERSION = (
    "__import__('importlib.util').util.find_spec('gans_core')"
    " and __import__('gans_core').__version__"
)


class InlineExecutor(Executor):
    """Does each task at once, in the caller's thread."""

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        try:
            future.set_result(function(*args, **kwargs))
        except Exception as error:
            future.set_exception(error)
        return future


class ProcessPool(Executor):
    """A pool that is replaced when one of its processes dies."""

    def __init__(self, jobs: int, listener: Any) -> None:
        self.jobs = jobs
        self._open = partial(ProcessPoolExecutor, jobs, initializer=_heed, initargs=(listener,))
        self._pool = self._open()

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        try:
            return self._pool.submit(function, *args, **kwargs)
        except BrokenProcessPool:
            self._pool.shutdown()
            self._pool = self._open()
            return self._pool.submit(function, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._pool.shutdown(wait, cancel_futures=cancel_futures)


def most_pending(executor: Executor) -> int:
    """A local pool gets few runs ahead, because all of them are lost if one process dies."""
    return 2 * executor.jobs if isinstance(executor, ProcessPool) else MOST_PENDING


def is_lost(error: Exception) -> bool:
    """Whether a run ended because a worker died. The second is Dask's, which may be absent."""
    return isinstance(error, BrokenProcessPool) or type(error).__name__ == "KilledWorker"


@contextmanager
def local_workers(jobs: int) -> Iterator[Executor]:
    if jobs == 1:
        yield InlineExecutor()
        return
    if sys.platform == "win32":
        jobs = min(jobs, MOST_ON_WINDOWS)
    listener, alarm = multiprocessing.Pipe(duplex=False)
    with listener, alarm, ProcessPool(jobs, listener) as pool:
        try:
            yield pool
        except BaseException:
            alarm.send(None)  # or leaving would wait for every run in hand
            raise


def _heed(listener: Any) -> None:
    """Makes a worker end when told to, or when its parent is killed."""
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        wait([listener, parent.sentinel])
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=watch, daemon=True).start()


@contextmanager
def cluster_workers(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError as error:
        raise ImportError("a scheduler needs Dask: install gans-core's extra `cluster`") from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"no Dask scheduler answers at {shown(address)}: {error}") from None
    with client:
        _check_workers(client, address)
        # Dask hands the tasks of a worker that dies to the others.
        yield client.get_executor(pure=False)


def _check_workers(client: Any, address: str) -> None:
    """Dask would wait for ever for a worker, or fail in one far from the cause."""
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError:
        raise InputError(
            f"the Dask scheduler at {shown(address)} has no workers; start one with `dask worker`"
        ) from None
    for worker, version in client.run(eval, ASK_VERSION, {}, on_error="return").items():
        if version != VERSION:
            has = f"gans-core {version}" if isinstance(version, str) else "no working gans-core"
            raise InputError(f"the Dask worker {shown(worker)} has {has}; install {VERSION} there")
