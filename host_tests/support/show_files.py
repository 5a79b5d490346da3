"""Writes show files the way xLights and Glediator do."""

import random
import struct
import zlib

import zstandard

_PACKERS = {
    "zstd": (1, zstandard.ZstdCompressor(write_content_size=False).compress),
    "zlib": (2, zlib.compress),
}


def random_frames(count, channels, seed=1):
    generator = random.Random(seed)
    return [generator.randbytes(channels) for _ in range(count)]


def fseq_v1(frames, step_ms=25):
    fields = 28, 0, 1, 28, len(frames[0]), len(frames), step_ms
    return b"PSEQ" + struct.pack("<HBBHIIB5xBB2x", *fields, 1, 2) + b"".join(frames)


def fseq_v2(frames, compression=None, *, step_ms=25, block_frames=4, ranges=(), spare_blocks=2):
    """`frames` are as stored: with `ranges`, a list of (first, length), only those channels."""
    code, blocks = 0, [(0, b"".join(frames))]
    if compression:
        code, pack = _PACKERS[compression]
        firsts = range(0, len(frames), block_frames)
        blocks = [(at, pack(b"".join(frames[at : at + block_frames]))) for at in firsts]
        blocks += [(0, b"")] * spare_blocks
    return fseq_of_blocks(blocks, code, len(frames[0]), len(frames), step_ms, ranges)


def fseq_of_blocks(blocks, code, channels, frame_count, step_ms=25, ranges=()):
    entries = [struct.pack("<II", first, len(data)) for first, data in blocks if code]
    tables = b"".join(entries + [(at | size << 24).to_bytes(6, "little") for at, size in ranges])
    media = b"\x0c\x00mfa b.mp3\0"
    high, low = divmod(len(entries), 256)
    fields = 32 + len(tables) + len(media), 2, 2, 32 + len(tables), channels, frame_count, step_ms
    header = struct.pack("<HBBHIIBxBBB9x", *fields, high << 4 | code, low, len(ranges))
    return b"PSEQ" + header + tables + media + b"".join(data for _, data in blocks)


def glediator(frames):
    return b"".join(b"\x01" + frame.replace(b"\x01", b"\x02") for frame in frames)


def tpm2(frames):
    return b"".join(b"\xc9\xda" + struct.pack(">H", len(f)) + f + b"\x36" for f in frames)
