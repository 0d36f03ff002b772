"""`python -m gans_core` is the `gans` command."""

import sys

from gans_core.cli import run_as_program

if __name__ == "__main__":
    sys.exit(run_as_program())
