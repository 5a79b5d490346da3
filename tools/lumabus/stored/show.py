"""Packs the frames of a show for a board. docs/files.md has the format."""

import struct
from collections.abc import Iterable

from lumabus.errors import ShowFileError
from lumabus.paths import expose_firmware
from lumabus.stored.blocks import BLOCK, CONTENT, HEADER_SIZE, MAX_BYTES, SHOW, seal
from lumabus.stored.runs import LITERAL, Run, literal, runs

expose_firmware()
from controller.light.show_reader import ENTRY, FIELDS, INDEX_AT, KEY_EVERY  # noqa: E402

MAX_FRAMES = 1_000_000
MAX_HOURS = 24
# The shortest match that is worth a run. CircuitPython has no viper, and is slow at each.
SHORTEST_MATCH = {"micropython": 3, "circuitpython": 12}

_LONGEST_RUN_HEADER = 3


def pack_show(
    frames: Iterable[bytes],
    frame_count: int,
    step_ms: int,
    *,
    source: str = "the show",
    runtime: str = "micropython",
) -> bytes:
    """Return the stored file for `frame_count` frames of one size."""
    if frame_count > MAX_FRAMES or frame_count * step_ms > MAX_HOURS * 3_600_000:
        raise ShowFileError(
            f"{source} has {frame_count} frames of {step_ms} ms; "
            f"a stored show holds at most {MAX_FRAMES} frames and {MAX_HOURS} hours"
        )
    content = bytearray(INDEX_AT + ENTRY * len(range(0, frame_count, KEY_EVERY)))
    previous = b""
    for number, frame in enumerate(frames):
        key, since_key = divmod(number, KEY_EVERY)
        start = divmod(len(content), CONTENT)
        for run in runs(frame, previous if since_key else None, SHORTEST_MATCH[runtime]):
            _append(content, run)
        if len(content) > MAX_BYTES // BLOCK * CONTENT:
            raise ShowFileError(
                f"{source} needs more than {MAX_BYTES >> 20} MiB, the limit for a stored file, "
                f"by frame {number + 1} of {frame_count}"
            )
        if not since_key:
            struct.pack_into("<HB", content, INDEX_AT + ENTRY * key, *start)
        previous = frame
    struct.pack_into(FIELDS, content, HEADER_SIZE, frame_count, len(previous), step_ms)
    return seal(SHOW, bytes(content[HEADER_SIZE:]))


def _append(content: bytearray, run: Run) -> None:
    """No run crosses the end of a block: a literal is split there, and any other waits."""
    while len(run.encode()) > (room := -len(content) % CONTENT or CONTENT):
        if run.kind == LITERAL and room > _LONGEST_RUN_HEADER:
            cut = room - _LONGEST_RUN_HEADER
            content += literal(run.operand[:cut]).encode()
            run = literal(run.operand[cut:])
        else:
            content += bytes(room)
    content += run.encode()
