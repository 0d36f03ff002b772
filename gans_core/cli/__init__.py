"""The `gans` command."""

import io
import os
import sys
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor, CancelledError

from gans_core.cli.arguments import build_parser
from gans_core.cli.commands import BAD_INPUT, INTERRUPTED, complain
from gans_core.model.errors import InputError

BROKEN_PIPE = 141  # as a shell reports it


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(
            errors="backslashreplace"
        )  # names may not fit the terminal's code page
    arguments = build_parser().parse_args(argv)
    try:
        status: int = arguments.command(arguments)
        sys.stdout.flush()
    except (InputError, ImportError) as error:
        complain(str(error))
        return BAD_INPUT
    except (BrokenExecutor, CancelledError):
        complain("the workers were lost; with --output, the same command resumes")
        return BAD_INPUT
    except MemoryError:
        complain("there is not enough memory for this project")
        return BAD_INPUT
    except KeyboardInterrupt:
        complain("interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exiting would complain
        return BROKEN_PIPE
    return status
