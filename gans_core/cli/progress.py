"""The progress bar."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None] | None]:
    """Gives a function of the share done and a caption, or None if nobody is watching."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # no thread of its own: `bench` may fork
    layout = "{percentage:3.0f}%|{bar}| {elapsed}<{remaining} {desc}"
    with tqdm(total=1.0, bar_format=layout, leave=False, miniters=0, file=sys.stderr) as bar:

        def show(done: float, caption: str) -> None:
            bar.set_description_str(caption, refresh=False)
            bar.update(max(0.0, min(done, 0.9999) - bar.n))

        yield show
