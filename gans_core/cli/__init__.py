"""The `gans` command."""

import errno
import gc
import io
import logging
import os
import sys
import traceback
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import suppress

from gans_core.base.errors import LOGGER, InputError
from gans_core.cli.arguments import build_parser
from gans_core.cli.commands import BAD_INPUT, INTERRUPTED, complain
from gans_core.formats.plan.findings import Refusal, flag, quoted

# As sysexits.h has it, and as a shell reports it. Python's own 1 would mean "infeasible".
BUG, BROKEN_PIPE = 70, 141


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        complain(record.getMessage())


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        _let_names_through(stream)
    notes = _Notes()
    LOGGER.addHandler(notes)
    try:
        return _run(argv)
    except Refusal as refusal:
        complain(str(refusal))
        _advise(refusal, sys.argv[1:] if argv is None else argv)
    except (InputError, ImportError) as error:
        complain(str(error))
    except (BrokenExecutor, CancelledError):
        complain("the workers were lost; with --output, the same command resumes")
    except MemoryError:
        complain("there is not enough memory for this project")
    except KeyboardInterrupt:
        complain("interrupted")
        return INTERRUPTED
    except OSError as error:
        if isinstance(error, BrokenPipeError) or error.errno == errno.EINVAL:  # as Windows has it
            return BROKEN_PIPE
        complain(f"the output could not be written: {error.strerror or error}")
    except Exception:
        complain(f"this is a bug in gans-core; please report it\n{traceback.format_exc()}")
        return BUG
    finally:
        LOGGER.removeHandler(notes)
        _drop_what_cannot_be_written()
    return BAD_INPUT


def run_as_program() -> int:
    """A large file is a million objects and no garbage, so the process collects only rarely."""
    gc.set_threshold(1_000_000)
    return main()


def _let_names_through(stream: object) -> None:
    """Windows gives redirected output a code page, which few names fit."""
    if isinstance(stream, io.TextIOWrapper):
        is_free = not (stream.isatty() or os.environ.get("PYTHONIOENCODING"))
        stream.reconfigure(encoding="utf-8" if is_free else None, errors="backslashreplace")


def _advise(refusal: Refusal, words: Sequence[str]) -> None:
    """Ends with one whole command, on a line of its own."""
    complain(refusal.next_step)
    flags = [flag(name, value) for name, value in refusal.advice]
    if sys.stderr is not None:
        with suppress(OSError):
            print("gans", *map(quoted, words), *flags, file=sys.stderr)


def _run(argv: Sequence[str] | None) -> int:
    try:
        arguments = build_parser().parse_args(argv)
        status: int = arguments.command(arguments)
        return status
    finally:
        if sys.stdout is not None:
            sys.stdout.flush()


def _drop_what_cannot_be_written() -> None:
    """Or Python would try again as it exits, complain, and change the exit status."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
