"""What the host packs, the firmware's readers give back; what is damaged, they refuse."""

import random
import struct
import zlib

import pytest

from lumabus.errors import InputError
from lumabus.paths import expose_firmware
from lumabus.stored import pack_show, parse_cue
from lumabus.stored.blocks import CUE, SHOW, seal
from support.show_files import random_frames
from support.stored_files import cue, lively_frames, show, store

expose_firmware()
from controller.errors import Refused  # noqa: E402
from controller.light.library import open_file  # noqa: E402


@pytest.fixture
def opened(tmp_path):
    readers = []

    def open_data(data, channels=3072):
        store(tmp_path, "it.show" if data.startswith(SHOW) else "it.cue", data)
        readers.append(open_file(f"{tmp_path}/", "it", channels))
        return readers[-1]

    yield open_data
    for reader in readers:
        reader.close()


def picture(reader, frame):
    for _ in range(32):
        if reader.seek(frame):
            return bytes(reader.picture)
    pytest.fail(f"frame {frame} is more than 32 turns away")


def everything(reader):
    if reader.is_show:
        return [picture(reader, frame) for frame in range(reader.frames)]
    return list(iter(reader.next_step, None))


def raw_show(runs, frames=1, channels=8):
    """A show written from docs/files.md, and not by the packer."""
    return seal(SHOW, struct.pack("<IHHxHB", frames, channels, 25, 0, 30) + runs)


def test_a_cue_keeps_its_line_numbers_and_rewinds(opened):
    reader = opened(cue("# win\nFill  RED\n\nwait 500\nwaiter 5\nwait 0\n"))
    steps = [(2, "fill red"), (4, 500), (5, "waiter 5"), (6, 0)]
    assert not reader.is_show
    assert everything(reader) == steps
    assert reader.next_step() is None
    reader.rewind()
    assert everything(reader) == steps


def test_a_cue_of_the_most_steps_and_lines_of_every_length(opened):
    lines = ["x" * (1 + number % 512 if number < 1100 else 3) for number in range(20_000)]
    assert everything(opened(cue("\n".join(lines)))) == list(enumerate(lines, 1))
    with pytest.raises(InputError, match=r"big:20001: a cue holds at most 20000 steps"):
        parse_cue("off\n" * 20_001, "big")


@pytest.mark.parametrize("size", range(226, 236))
def test_a_cue_may_end_anywhere_in_a_block(opened, size):
    assert everything(opened(cue("x" * size))) == [(1, "x" * size)]


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
@pytest.mark.parametrize("channels", [1, 3, 24, 252, 768, 3072])
def test_frames_come_back_in_order_and_at_random(opened, channels, runtime):
    frames = lively_frames(100, channels, seed=channels)
    reader = opened(show(frames, 50, runtime=runtime))
    assert reader.is_show
    assert (reader.frames, reader.count, reader.step_ms) == (100, channels, 50)
    assert everything(reader) == frames
    for number in random.Random(1).choices(range(100), k=40):
        assert picture(reader, number) == frames[number]


def test_a_late_player_skips_by_the_index_and_each_turn_gives_a_whole_frame(opened):
    frames = random_frames(6000, 6)  # the index fills several blocks
    reader = opened(show(frames))
    assert reader.seek(5984) and reader.picture == frames[5984]
    assert not reader.seek(3000)
    assert 2976 <= reader.frame < 3000 and reader.picture == frames[reader.frame]


def test_a_turn_unpacks_only_one_large_frame(opened):
    reader = opened(show(random_frames(10, 768)))
    assert [(reader.seek(3), reader.frame) for _ in range(4)] == [(n == 3, n) for n in range(4)]


def test_each_kind_of_run_means_what_the_manual_says(opened):
    first = b"\x43abc" + b"\x85\x02"  # literal, then repeat from 3 back
    second = b"\x02" + b"\xc3\x7e" + b"\x7f\x03\x00xyz"  # keep, move from 2 back, long literal
    assert everything(opened(raw_show(first + second, frames=2))) == [b"abcabcab", b"ababcxyz"]


def test_still_solid_and_moving_pictures_shrink_and_noise_barely_grows():
    noise = random_frames(64, 768)
    moving = [noise[0][-3 * at :] + noise[0][: -3 * at] for at in range(1, 65)]
    assert len(show([noise[0]] * 64)) <= 2048
    assert len(show([bytes([at, 0, 9]) * 256 for at in range(64)])) <= 768
    assert len(show(moving)) <= 2560
    assert len(show(noise)) <= 1.04 * 64 * 768


@pytest.mark.parametrize(
    "runs",
    [
        b"\x49abcdefghi",  # past the end of the picture
        b"\x88\x00",  # a repeat of nothing
        b"\x41a\x87\x01",  # from before the start
        b"\xc8\x7f",  # moved from before the start
        b"\xc8\x81",  # and from past the end
        b"\x40",  # no length
        b"\x41a",  # the file ends first
        b"\x41a" + bytes(600),  # blocks of nothing but padding
    ],
)
def test_runs_that_reach_outside_are_damage_though_their_checksum_is_right(opened, runs):
    with pytest.raises(Refused, match="file it is damaged"):
        opened(raw_show(runs)).seek(0)


def test_a_literal_cannot_reach_past_its_block(opened):
    with pytest.raises(Refused, match="damaged"):
        opened(raw_show(b"\x7f\x2c\x01" + b"x" * 300, channels=300)).seek(0)


@pytest.mark.parametrize("body", [b"fill\n\n", b"x fill\n\n", b"1 wait x\n\n", b"1 " + b"x" * 2000])
def test_a_step_that_makes_no_sense_is_damage(opened, body):
    with pytest.raises(Refused, match="damaged"):
        opened(seal(CUE, body)).next_step()


@pytest.mark.parametrize(
    "data", [cue("fill red\nwait 5\n" * 50), show(lively_frames(40, 96))], ids=["cue", "show"]
)
def test_any_flipped_bit_cut_or_misplaced_block_is_refused(opened, data):
    generator = random.Random(2)
    spoiled = [data[:size] for size in (0, 5, 255, 256, len(data) - 256, len(data) - 1)]
    spoiled += [data + bytes(256), data[:256] + data[512:768] + data[256:512] + data[768:]]
    for at in [*range(32), *generator.sample(range(len(data)), 100)]:
        spoiled.append(data[:at] + bytes([data[at] ^ 1 << generator.randrange(8)]) + data[at + 1 :])
    for each in spoiled:
        with pytest.raises(Refused) as refusal:
            everything(opened(each))
        assert refusal.value.args[0] == "storage"


def test_a_block_of_another_file_is_refused(opened):
    one, other = (show(random_frames(3, 300, seed)) for seed in (1, 2))
    with pytest.raises(Refused, match="damaged"):
        everything(opened(one[:512] + other[512:]))


def test_files_of_one_size_differ_in_the_crc_that_flashing_compares():
    assert len({zlib.crc32(cue(f"set {pixel} red")) for pixel in range(100)}) == 100


def test_a_newer_format_a_wider_show_and_a_missing_file_are_named(opened, tmp_path):
    with pytest.raises(Refused, match="'unknown', \"file 'it' is not stored"):
        open_file(f"{tmp_path}/", "it", 3)
    with pytest.raises(Refused, match="'limit', 'show it has 6 channels, and the board 3"):
        opened(show([bytes(6)]), channels=3)
    data = cue("off")
    with pytest.raises(Refused, match="file it has format 2; update the firmware"):
        opened(data[:8] + b"\x02" + data[9:])


@pytest.mark.parametrize(("count", "step_ms"), [(1_000_001, 1), (10_000, 10_000)])
def test_a_show_that_is_too_long_is_refused_before_a_frame_is_read(count, step_ms):
    with pytest.raises(InputError, match="at most 1000000 frames and 24 hours"):
        pack_show(iter(pytest.fail, None), count, step_ms)
