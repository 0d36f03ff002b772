"""What a project's ticks mean to people."""

from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple

from gans_core.model import limits
from gans_core.model.errors import InputError, listed, shown

UNITS = ("seconds", "minutes", "hours", "days", "weeks", "months", "years")


class Timescale(NamedTuple):
    unit: str | None = None
    tick: Fraction = Fraction(1)  # of the unit

    def value(self, ticks: Any) -> int | Fraction:
        whole, rest = divmod(int(ticks), self.tick.denominator)
        return int(ticks) * self.tick if rest else whole

    def text(self, ticks: Any) -> str:
        return number_text(self.value(ticks))

    def with_unit(self, ticks: Any) -> str:
        unit = self.unit and (self.unit[:-1] if self.value(ticks) == 1 else self.unit)
        return f"{self.text(ticks)} {unit}" if unit else self.text(ticks)


def read_timescale(unit: Any, tick: Any) -> Timescale:
    if unit is not None and (not isinstance(unit, str) or unit not in UNITS):
        raise InputError(f"unit must be None or one of {listed(UNITS)}, not {shown(unit)}")
    is_number = isinstance(tick, Real) and not isinstance(tick, bool)
    parts = round(1 / tick) if is_number and 1 / limits.VALUE < tick <= 1 else 0
    # A float stands for the fraction that it is nearest to.
    if not parts or tick not in (Fraction(1, parts), 1 / parts):
        raise InputError(f"tick must be 1 over a whole number, such as 1 or 0.5, not {shown(tick)}")
    return Timescale(unit, Fraction(1, parts))


def number_text(value: int | Fraction) -> str:
    """Exact: a decimal where there is one, else as spreadsheets write fractions: 2 1/3."""
    if value.denominator == 1:
        return str(value)
    sign, (whole, rest) = "-" * (value < 0), divmod(abs(Fraction(value)), 1)
    places = next((p for p in range(1, 13) if 10**p % value.denominator == 0), None)
    if places is None:
        return f"{sign}{whole} {rest}"
    return f"{sign}{whole}.{int(rest * 10**places):0{places}}"
