"""Runs jobs on several threads, and stays awake to Ctrl-C."""

from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

T = TypeVar("T")


def result_of_future(future: Future[T]) -> T:
    while not wait([future], timeout=0.02).done:
        pass  # an endless wait ignores Ctrl-C on some systems
    return future.result()


def run_on_threads(
    jobs: Iterable[Callable[[], T]], threads: int, cancel: Callable[[], object]
) -> list[T]:
    """Their results, in order. Only the main thread hears Ctrl-C, so on any error it calls
    `cancel`, which must make the running jobs end soon.
    """
    pool = ThreadPoolExecutor(threads, thread_name_prefix="gans")
    try:
        return list(map(result_of_future, [pool.submit(job) for job in jobs]))
    except BaseException:
        cancel()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
