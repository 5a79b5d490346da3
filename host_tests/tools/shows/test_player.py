"""The player's timekeeping, on a virtual clock."""

from contextlib import ExitStack
from itertools import islice

import pytest

from lumabus import InputError, PortError
from lumabus.shows import open_show
from lumabus.shows.player import Player
from support.show_files import fseq_v2

STEP = 1 / 32  # exact in binary, so that times can be compared with ==


class Rig:
    """A clock, and a one-pixel board behind a link with an endless buffer."""

    port, pixel_count, first_channel = "rig", 1, 1

    def __init__(self, wire_time=0, unplugged=(0, 0)):
        self.now = self.wire_free_at = 0
        self.wire_time = wire_time
        self.unplugged = unplugged
        self.shown = []  # (when it reached the lights, the frame)
        self.reports = []
        self.open_ports = 0
        self.player = Player(
            self.connect, report=self.reports.append, clock=lambda: self.now, sleep=self.sleep
        )

    def sleep(self, seconds):
        self.now += seconds

    def check_cable(self):
        if self.unplugged[0] <= self.now < self.unplugged[1]:
            raise PortError("lost rig")

    def connect(self):
        self.check_cable()
        self.open_ports += 1
        return self

    def show(self, frame):
        self.check_cable()
        self.wire_free_at = max(self.now, self.wire_free_at) + self.wire_time
        self.shown.append((self.wire_free_at, frame))

    def sync(self):
        self.now = max(self.now, self.wire_free_at)

    def events(self):
        return []

    def close(self):
        self.open_ports -= 1

    def delays(self):
        return [when - frame[0] * STEP for when, frame in self.shown]


@pytest.fixture
def show_of(tmp_path):
    """A show whose first channel holds the frame's number."""
    with ExitStack() as stack:

        def show_of(count, rest=b"gb", **options):
            frames = [bytes([number]) + rest for number in range(count)]
            (tmp_path / "show").write_bytes(fseq_v2(frames, "zstd", **options))
            return stack.enter_context(open_show(tmp_path / "show"))

        yield show_of


def test_every_frame_goes_out_on_time(show_of):
    rig = Rig()
    assert list(rig.player.play(show_of(100), STEP)) == list(range(1, 101))
    assert rig.delays() == [0] * 100
    assert (rig.now, rig.player.sent, rig.open_ports) == (100 * STEP, 100, 0)


@pytest.mark.parametrize("slowness", [1.25, 3.5])
def test_a_slow_link_skips_frames_and_builds_no_delay(show_of, slowness):
    rig = Rig(wire_time=slowness * STEP)
    list(rig.player.play(show_of(200), STEP))
    assert rig.player.sent == pytest.approx(200 / slowness, abs=2)
    assert rig.player.sent + rig.player.skipped == 200
    assert max(rig.delays()[:-1]) < (slowness + 1) * STEP
    assert rig.shown[-1][1][0] == 199


@pytest.mark.parametrize("count", [1, 3])
def test_a_loop_keeps_time_from_lap_to_lap(show_of, count):
    rig = Rig(wire_time=STEP / 2)
    list(islice(rig.player.play(show_of(count), STEP, loop=True), 50))
    assert [(when, frame[0]) for when, frame in rig.shown] == [
        ((n + 0.5) * STEP, n % count) for n in range(50)
    ]


def test_a_loop_jumps_over_the_laps_that_a_suspended_host_missed(show_of):
    rig = Rig()
    playing = rig.player.play(show_of(4), STEP, loop=True)
    next(playing)
    rig.sleep((4_000_000 + 2) * STEP)
    list(islice(playing, 6))
    assert rig.shown[1:] == [(4_000_002 * STEP, b"\x02gb")]


def test_a_board_that_comes_back_rejoins_the_show_where_it_is_now(show_of):
    rig = Rig(unplugged=(1, 2.25))
    list(rig.player.play(show_of(128), STEP))
    assert [frame[0] for _, frame in rig.shown] == [*range(32), *range(80, 128)]
    assert set(rig.delays()) == {0}
    assert [report.split()[0] for report in rig.reports] == ["lost", "reconnected"]
    assert rig.open_ports == 0


@pytest.mark.parametrize("pulled_at", [0, 1])
def test_a_board_that_is_missing_at_the_start_or_the_end_is_an_error(show_of, pulled_at):
    with pytest.raises(PortError):
        list(Rig(unplugged=(pulled_at, 99)).player.play(show_of(64), STEP))


@pytest.mark.parametrize(
    ("board_first", "option", "pixel"), [(1, 3, b"345"), (2, None, b"234"), (2, 6, b"6\0\0")]
)
def test_start_channel(show_of, board_first, option, pixel):
    rig = Rig()
    rig.first_channel = board_first
    list(rig.player.play(show_of(1, b"23456"), STEP, start_channel=option))
    assert rig.shown == [(0, pixel)]


def test_a_show_with_nothing_for_the_board_says_what_it_holds(show_of):
    with pytest.raises(InputError, match=r"channels 5001-5003, .* take 1-3; .*--start-channel"):
        list(Rig().player.play(show_of(1, ranges=[(5000, 3)]), STEP))
