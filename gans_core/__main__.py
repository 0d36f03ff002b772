"""`python -m gans_core` is the `gans` command."""

import sys

from gans_core.cli import main

if __name__ == "__main__":
    sys.exit(main())
