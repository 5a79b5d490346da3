"""Stored cues and shows for tests, and frames that use every kind of run."""

import base64
import random
import zlib

from lumabus.stored import pack_cue, pack_show, parse_cue


def cue(text):
    return pack_cue(parse_cue(text))


def show(frames, step_ms=25, **options):
    return pack_show(frames, len(frames), step_ms, **options)


def store(root, name, data):
    """Write a file, such as `win.cue`, where a board whose filesystem is `root` looks for it."""
    (root / "files").mkdir(exist_ok=True)
    (root / "files" / name).write_bytes(data)


def upload_lines(ticket, data):
    """The `put data` lines for a file, written from docs/files.md."""
    for at in range(0, len(data), 150):
        piece = data[at : at + 150]
        text = base64.b64encode(piece).decode().rstrip("=")
        yield f"put data {ticket} {at} {zlib.crc32(piece):08x} {text}"


def lively_frames(count, channels, seed=1):
    """Each is the one before, with stretches that are filled, patterned, shifted or noise."""
    generator = random.Random(seed)
    frames, frame = [], bytearray(channels)
    for _ in range(count):
        before = bytes(frame)
        for _ in range(generator.choice([0, 1, 3, 40])):
            first = generator.randrange(channels)
            size = min(generator.choice([1, 3, 5, 62, 63, 64, 300, channels]), channels - first)
            moved = min(max(first + generator.randint(-130, 130), 0), channels - size)
            pattern = generator.randbytes(generator.choice([1, 3, 12, 256, 257, size]))
            frame[first : first + size] = generator.choice(
                [before[moved : moved + size], (pattern * size)[:size]]
            )
        frames.append(bytes(frame))
    return frames
