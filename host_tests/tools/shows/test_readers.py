import os
import random
import tracemalloc
import zlib

import pytest
import zstandard

from lumabus.errors import ShowFileError
from lumabus.shows import open_show
from support.show_files import fseq_of_blocks, fseq_v1, fseq_v2, glediator, random_frames, tpm2

FRAMES = [frame.replace(b"\x01", b"\x02") for frame in random_frames(10, 12)]
FILES = {
    "v1": fseq_v1(FRAMES),
    "old signature": b"F" + fseq_v1(FRAMES)[1:],
    "v2": fseq_v2(FRAMES),
    "zstd": fseq_v2(FRAMES, "zstd"),
    "zlib": fseq_v2(FRAMES, "zlib"),
    "glediator": glediator(FRAMES),
    "tpm2": tpm2(FRAMES),
}
COMPRESSIONS = [None, "zstd", "zlib"]


@pytest.fixture
def read(tmp_path):
    def read(content, window=None):
        path = tmp_path / "show.dat"
        path.write_bytes(content)
        with open_show(path) as show:
            frames = list(show.frames(window))
            assert len(frames) == show.frame_count
            return frames

    return read


def patched(content, offset, replacement):
    return content[:offset] + replacement + content[offset + len(replacement) :]


@pytest.mark.parametrize("kind", FILES)
def test_every_format_gives_its_frames(read, kind):
    assert read(FILES[kind]) == FRAMES
    assert read(FILES[kind], range(9, 15)) == [frame[9:] + bytes(3) for frame in FRAMES]


@pytest.mark.parametrize("compression", COMPRESSIONS)
def test_sparse_ranges_go_back_in_place(read, compression):
    content = fseq_v2(FRAMES, compression, ranges=[(70000, 8), (2, 4)]) + b"trailing data"
    assert read(content) == [bytes(2) + f[8:] + bytes(69994) + f[:8] for f in FRAMES]
    assert read(content, range(70003, 70006)) == [frame[3:6] for frame in FRAMES]


def test_more_than_255_blocks(read):
    frames = random_frames(300, 3)
    assert read(fseq_v2(frames, "zstd", block_frames=1)) == frames


@pytest.mark.parametrize("compression", ["zstd", "zlib"])
def test_frames_larger_than_a_read(read, compression):
    frames = random_frames(3, 200_000)
    assert read(fseq_v2(frames, compression)) == frames


def test_a_block_table_that_was_never_filled_in(read):
    assert read(patched(fseq_v2(FRAMES, "zstd", block_frames=10), 32, bytes(8))) == FRAMES


def test_tpm2_passes_over_commands_and_holds_what_a_short_frame_leaves_out(read):
    content = b"\xc9\xc0\x00\x01\x0a\x36" + tpm2([b"abc", b"ABCDEF", b"xyz"])
    assert read(content) == [b"abc\0\0\0", b"ABCDEF", b"xyzDEF"]


@pytest.mark.parametrize("kind", FILES)
def test_a_cut_file_is_refused_on_opening(tmp_path, kind):
    content, path = FILES[kind], tmp_path / "cut"
    # A recording that ends between frames is a shorter recording, and is not tried here.
    recording = kind in ("glediator", "tpm2")
    for size in range(len(content) - 12 if recording else 4, len(content)):
        path.write_bytes(content[:size])
        with pytest.raises(ShowFileError, match="cut short"), open_show(path):
            pass


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"<?xml version='1.0'?><xsequence>", "render and save"),
        (b"\x89PNG\r\n", "not a show"),
        (b"\x01\x00\x00\x00\x00\x01", "whole pixels"),
        (patched(FILES["v2"], 7, b"\x03"), "version 3"),
        (patched(FILES["v2"], 4, b"\x08\x00"), "inside its header"),
        (patched(FILES["v2"], 10, bytes(4)), "channels, not 0"),
        (patched(FILES["zstd"], 10, b"\xff" * 4), "channels, not 4294967295"),
        (patched(FILES["v2"], 14, bytes(4)), "0 frames"),
        (patched(FILES["v2"], 14, b"\xff" * 4), "cut short"),
        (patched(FILES["zlib"], 14, b"\xff" * 4), "frame 11 of 4294967295 is missing"),
        (patched(FILES["v2"], 18, b"\x00"), "0 ms"),
        (patched(FILES["v2"], 20, b"\x03"), "compression 3"),
        (patched(FILES["zstd"], 40, b"\x09"), "out of order"),
        (fseq_v2(FRAMES, ranges=[(0, 13)]), "sparse ranges"),
        (fseq_of_blocks([(0, b"not zstd")], 1, 3, 1), "does not unpack"),
        (FILES["zlib"][:-1] + b"?", "incorrect data check"),
        (glediator([*FRAMES, b"abc", *FRAMES]), "frame 11 is not as long"),
        (FILES["tpm2"][:-1] + b"?", "no end byte"),
        (FILES["tpm2"] + b"junk", "no TPM2 packet starts at byte 170"),
        (tpm2([b""]), "no pixels"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_explained(read, content, words):
    with pytest.raises(ShowFileError, match=f"show.dat .*{words}"):
        read(content)


def test_what_is_not_a_file_is_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for name in ("pipe", ".", "missing"):
        with pytest.raises(ShowFileError), open_show(tmp_path / name):
            pass


@pytest.mark.parametrize("kind", FILES)
def test_random_damage_raises_nothing_else(read, kind):
    generator = random.Random(kind)
    refused = 0
    for _ in range(150):
        damage = generator.randbytes(generator.randint(1, 3))
        try:
            read(patched(FILES[kind], generator.randrange(100), damage), range(12))
        except ShowFileError:
            refused += 1
    assert 0 < refused < 150


@pytest.mark.parametrize("code", [1, 2])
def test_a_compression_bomb_is_unpacked_a_frame_at_a_time(tmp_path, code):
    packer = zstandard.ZstdCompressor().compressobj() if code == 1 else zlib.compressobj(1)
    bomb = b"".join(packer.compress(bytes(1 << 20)) for _ in range(32)) + packer.flush()
    path = tmp_path / "bomb.fseq"
    path.write_bytes(fseq_of_blocks([(0, bomb)], code, 1 << 14, 1000))
    tracemalloc.start()
    try:
        with open_show(path) as show:
            count = sum(frame == bytes(768) for frame in show.frames(range(768)))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert count == 1000
    assert peak < 1 << 20
