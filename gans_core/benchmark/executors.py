"""Where runs take place: here, in local processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.connection import wait
from threading import Thread
from typing import Any

from gans_core.model.errors import InputError, shown

CONNECT_SECONDS = 10


class InlineExecutor(Executor):
    """Does each task at once, in the caller's thread."""

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        try:
            future.set_result(function(*args, **kwargs))
        except Exception as error:
            future.set_exception(error)
        return future


@contextmanager
def local_workers(jobs: int) -> Iterator[Executor]:
    if jobs == 1:
        yield InlineExecutor()
        return
    listener, alarm = multiprocessing.Pipe(duplex=False)
    with (
        listener,
        alarm,
        ProcessPoolExecutor(jobs, initializer=_heed, initargs=(listener,)) as pool,
    ):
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
        # Dask hands the tasks of a worker that dies to the others.
        yield client.get_executor(pure=False)
