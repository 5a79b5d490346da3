"""Stored files on the host's MicroPython: the viper kernel, and real littlefs and FAT."""

import random
import struct
import subprocess
import zlib
from pathlib import Path

import pytest

from lumabus import image
from lumabus.stored.blocks import SHOW, seal
from support.bridge import MICROPYTHON
from support.show_files import random_frames
from support.stored_files import cue, lively_frames, show, store


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("image")
    image.build("pico", folder, arch="host")
    return folder


def run(folder, *words):
    script = Path(__file__).with_name("stored_files.py")
    command = [MICROPYTHON, "-X", "heapsize=32m", script, folder, *map(str, words)]
    result = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.mark.parametrize("channels", [24, 768, 3072])
def test_a_show_plays_skips_and_rewinds_with_the_heap_locked(folder, channels):
    frames = lively_frames(100, channels)
    store(folder, "lively.show", show(frames))
    order = [*range(100), *random.Random(1).choices(range(100), k=40)]
    crcs = run(folder, "frames", "lively", *order).split()
    assert crcs == [str(zlib.crc32(frames[number])) for number in order]


def test_viper_judges_random_runs_as_python_does(folder):
    from controller.errors import Refused
    from controller.light.library import open_file

    generator, expected = random.Random(3), []
    codes = [0, 1, 1, 2, 3, 0x3F, 0x41, 0x42, 0x7F, 0x80, 0x81, 0x82, 0xC1, 0xC2]
    for number in range(300):
        runs = b"\x44abcd" + bytes(generator.choices(codes, k=30))
        store(folder, f"r{number}.show", seal(SHOW, struct.pack("<IHHxHB", 1, 9, 9, 0, 30) + runs))
        reader = open_file(f"{folder}/", f"r{number}", 9)
        try:
            reader.seek(0)
            expected.append(str(zlib.crc32(reader.picture)))
        except Refused:
            expected.append("storage")
        reader.close()
    assert 10 < expected.count("storage") < 290
    assert run(folder, "first_frames", *(f"r{number}" for number in range(300))).split() == expected


@pytest.mark.parametrize("filesystem", ["littlefs", "fat"])
def test_a_power_cut_at_each_write_to_flash_leaves_the_old_file_or_the_new(folder, filesystem):
    store(folder, "old.cue", cue("off"))
    store(folder, "new.show", show(random_frames(7, 768)))
    lines = run(folder, "power_cuts", filesystem, "old.cue", "new.show").splitlines()
    outcomes, free = zip(*(line.rsplit(" ", 1) for line in lines), strict=True)
    assert len(outcomes) > 10
    assert list(dict.fromkeys(outcomes)) == ["off off it.cue", "show7 show7 it.show"]
    for outcome in set(outcomes):  # the room comes back; FAT can lose a block between two writes
        blocks = [int(count) for each, count in zip(outcomes, free, strict=True) if each == outcome]
        assert max(blocks) - min(blocks) <= (filesystem == "fat")
