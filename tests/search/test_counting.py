"""The count of schedules, against one that is kept apart from the decoder's.

The test stands between the decoder and its profile, through which every start is found.
"""

from ctypes import CFUNCTYPE, Structure, addressof, c_int, c_int64, c_void_p

import projects
import pytest

import gans_core as gans
from _gans_kernels.decode import path_portable
from gans_core.search import justification

SPAN = (c_int, c_void_p, c_void_p, c_int, c_int)  # the result, profile, schedule, begin and end
FUNCTIONS = {  # `Path` in profile.pxd
    "allocate": CFUNCTYPE(None),
    "clear": CFUNCTYPE(None, c_void_p, c_int, c_int64),
    "earliest_fit": CFUNCTYPE(None),
    "book": CFUNCTYPE(None, c_void_p, c_void_p, c_int64),
    "serial_sgs": CFUNCTYPE(*SPAN, c_int64),
    "serial_with_mode_changes": CFUNCTYPE(*SPAN, c_int64, c_void_p),
    "look_ahead": CFUNCTYPE(*SPAN, c_int, c_int64, c_void_p),
    "parallel_sgs": CFUNCTYPE(*SPAN, c_void_p, c_void_p, c_void_p),
    "serial_interleaved": CFUNCTYPE(None, c_void_p, c_void_p, c_int),
}


class Table(Structure):
    _fields_ = tuple(FUNCTIONS.items())


@pytest.fixture
def placed(monkeypatch):
    """For each time that a profile was cleared and then used, how many activities it was given."""
    real, counts = Table.from_address(path_portable.ADDRESS), []
    spy = Table.from_buffer_copy(real)

    def watch(name, note):
        def call(*arguments):
            note(*arguments)
            return getattr(real, name)(*arguments)

        setattr(spy, name, FUNCTIONS[name](call))

    def add(count):
        counts[-1] += count

    def add_lanes(_profiles, _schedules, lanes, *_):
        counts[-lanes:] = [count + 1 for count in counts[-lanes:]]  # each is one whole list

    watch("clear", lambda *_: counts.append(0))
    watch("book", lambda *_: add(1))
    watch("serial_interleaved", add_lanes)
    watch("look_ahead", add_lanes)
    for name in ("serial_sgs", "serial_with_mode_changes", "parallel_sgs"):
        watch(name, lambda _profile, _schedule, begin, end, *_: add(end - begin))
    shorten = justification.shorten_by_paths  # the one pass that needs no profile
    monkeypatch.setattr(
        justification, "shorten_by_paths", lambda *a: shorten(*a) or counts.append(1)
    )
    monkeypatch.setenv("GANS_CPU_PATH", "portable")
    monkeypatch.setattr(path_portable, "ADDRESS", addressof(spy))
    yield counts  # noqa: PT022 - the spy must outlive the solve


@pytest.mark.parametrize("budget", [1, 2, 7, 100, 1001, 30_000])
@pytest.mark.parametrize("spec", [projects.spec_of(projects.hard()), projects.rich(4, 40)])
def test_every_pass_counts_as_one_schedule(placed, spec, budget, params):
    result = gans.solve(gans.Project(**spec), schedules=budget, params=params)

    assert len(placed) == result.schedules <= budget
    assert 0 < min(placed) <= max(placed) <= len(spec["durations"])


def test_passes_on_a_coarse_grid_count_whole(placed):
    days = projects.hard()
    hours = days.replace(durations=8 * days.durations + days.durations % 4)

    result = gans.solve(hours, schedules=3000)

    assert len(placed) == result.schedules > result.operators["coarse_grid"].schedules > 2000


def test_with_modes_a_pass_counts_at_least_one(placed):
    spec = projects.with_modes(projects.spec_of(projects.hard()), 0)

    result = gans.solve(projects.project_of(spec), schedules=2000)

    assert result.schedules / 2 < len(placed) < result.schedules
