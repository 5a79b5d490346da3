"""Describes a frame as runs: kept, moved from the frame before, repeated, or literal."""

from collections.abc import Iterator
from typing import NamedTuple

KEEP, LITERAL, REPEAT, MOVE = 0x00, 0x40, 0x80, 0xC0

_LONG = 0x3F
_REACH = 256  # a run names its source in one byte
_UNMOVED = 128


class Run(NamedTuple):
    kind: int
    length: int
    operand: bytes = b""  # a literal's values, or the byte that names a source

    def encode(self) -> bytes:
        if self.length < _LONG:
            return bytes([self.kind | self.length]) + self.operand
        return bytes([self.kind | _LONG]) + self.length.to_bytes(2, "little") + self.operand


def runs(frame: bytes, previous: bytes | None, shortest: int) -> Iterator[Run]:
    """A key frame has no `previous`. Matches of fewer channels than `shortest` stay literal."""
    at = literal_at = 0
    while at < len(frame):
        run = _best(frame, previous, at, shortest)
        if run is None:
            at += 1
            continue
        if literal_at < at:
            yield literal(frame[literal_at:at])
        yield run
        at = literal_at = at + run.length
    if literal_at < at:
        yield literal(frame[literal_at:])


def literal(values: bytes) -> Run:
    return Run(LITERAL, len(values), values)


def _best(frame: bytes, previous: bytes | None, at: int, shortest: int) -> Run | None:
    best = None
    if previous is not None and previous.startswith(frame[at : at + shortest - 1], at):
        best = Run(KEEP, _common(previous[at:], frame[at:]))
        shortest = max(shortest, best.length + 2)  # the other kinds take a byte more
    first, length = _longest(frame[at:], frame, range(max(at - _REACH, 0), at), shortest)
    if length:
        best, shortest = Run(REPEAT, length, bytes([at - 1 - first])), length + 1
    if previous is not None:
        near = range(max(at - _UNMOVED, 0), at + _UNMOVED)
        first, length = _longest(frame[at:], previous, near, shortest)
        if length:
            best = Run(MOVE, length, bytes([first - at + _UNMOVED]))
    return best


def _longest(wanted: bytes, source: bytes, starts: range, shortest: int) -> tuple[int, int]:
    """Where in `starts` the source has most of the start of `wanted`, and how much; or 0, 0."""
    best = 0, 0
    first = starts.start
    while shortest <= len(wanted):
        first = source.find(wanted[:shortest], first, starts.stop - 1 + shortest)
        if first < 0:
            break
        best = first, _common(source[first:], wanted)
        shortest = best[1] + 1
    return best


def _common(one: bytes, other: bytes) -> int:
    """How many bytes the two start with alike. Large integers compare them faster than a loop."""
    size = min(len(one), len(other))
    difference = int.from_bytes(one[:size]) ^ int.from_bytes(other[:size])
    return size - (difference.bit_length() + 7) // 8
