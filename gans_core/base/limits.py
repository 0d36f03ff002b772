"""The stated limits. Within them no sum of times or demands overflows 64 bits."""

from gans_core.base.errors import InputError, shown

ACTIVITIES = 50_000
ARCS = 5_000_000
RESOURCES = 1_000
BUDGETS = 100
MODES, MODES_EACH = 500_000, 256
DEMANDS = ACTIVITIES * RESOURCES
VALUE = 2**40
START = 2**58
FILE_BYTES = 256 * 2**20
SHEET_ROWS = 2**20
SHEET_CELLS = 60_000_000
SPECIAL_DAYS = 200_000  # holidays and exceptions
FIXED_DEMANDS = 25_000_000


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"too many {what}: {shown(count)}; the limit is {limit:,}")
