"""Reads a stored show, a frame at a time, with no allocation. docs/files.md has the format."""

import struct

from controller import const
from controller.errors import Refused
from controller.kernels.unpack import unpack
from controller.platform.blocks import CONTENT, HEADER_SIZE, Blocks
from controller.platform.memory import copy

FIELDS = "<IHHx"  # frames, channels, and milliseconds a frame
INDEX_AT = const(27)  # the index follows them, and says where each key frame starts
ENTRY = const(3)  # a block's number, low byte first, and a place in that block
KEY_EVERY = const(32)

_FRAMES_A_TURN = const(4)


class ShowReader:
    """`picture` holds the frame `frame`, from 0. The next is built on it, so only read it."""

    is_show = True

    def __init__(self, blocks: Blocks, channels: int) -> None:
        self.frames, self.count, self.step_ms = struct.unpack_from(FIELDS, blocks.data, HEADER_SIZE)
        if not (self.frames and self.count and self.step_ms):
            raise blocks.damaged()
        if self.count > channels:
            message = "show %s has %d channels, and the board %d; put it again"
            raise Refused("limit", message % (blocks.name, self.count, channels))
        self.picture = bytearray(self.count)
        self._previous = bytearray(self.count)
        self._blocks = blocks
        self._cursor = bytearray(1)  # the place in the block, which the kernel moves on
        self.frame = -1
        self._jump(0)

    def seek(self, frame: int) -> bool:
        """Move towards a frame, by one large frame or a few small ones. True means it is there."""
        if frame < self.frame or frame - frame % KEY_EVERY > self.frame + 1:
            self._jump(frame // KEY_EVERY)
        stop = min(frame, self.frame + _FRAMES_A_TURN)
        last_block = self._blocks.number + 1
        while self.frame < stop and self._blocks.number <= last_block:
            self._advance()
        return self.frame == frame  # type: ignore[no-any-return]

    def close(self) -> None:
        self._blocks.close()

    def _jump(self, key: int) -> None:
        at = INDEX_AT + ENTRY * key
        blocks = self._blocks
        blocks.load(at // CONTENT)
        at %= CONTENT
        self._cursor[0] = blocks.data[at + 2]
        blocks.load(blocks.data[at] + 256 * blocks.data[at + 1])
        self.frame = key * KEY_EVERY - 1

    def _advance(self) -> None:
        copy(self._previous, self.picture, 0, 0, self.count)
        done = self._unpack(0)
        while done != self.count:
            if done < 0:
                raise self._blocks.damaged()
            self._blocks.load(self._blocks.number + 1)
            self._cursor[0] = 0
            done = self._unpack(done)
        self.frame += 1

    def _unpack(self, done: int) -> int:
        return unpack(
            self._blocks.data, self._cursor, self.picture, self._previous, done, self.count, copy
        )
