"""Turns the runs of a stored show into a picture. docs/files.md has the format."""

from controller import const
from controller.kernels.pointers import ptr8

_CONTENT = const(252)  # as in platform.blocks; viper cannot import a number

# A run's first byte holds its kind and its length.
_KIND = const(0xC0)
_KEEP = const(0x00)
_LITERAL = const(0x40)
_REPEAT = const(0x80)
_MOVE = const(0xC0)
_LENGTH = const(0x3F)  # with all these bits set, the length is in the next two bytes
_UNMOVED = const(128)

_DAMAGED = const(-1)


def unpack(
    block: ptr8, cursor: ptr8, picture: ptr8, previous: ptr8, done: int, count: int, copy: object
) -> int:
    """Apply the runs from `cursor[0]` until the frame or the block ends. Return the channels done.

    Bytes move only through `copy`, which takes slices where there is no viper. Viper checks no
    index, so a run that reaches outside a buffer gives _DAMAGED.
    """
    at = cursor[0]
    while done < count and at < _CONTENT:
        if at and not block[at]:
            break  # the rest of the block is padding
        kind = block[at] & _KIND
        length = block[at] & _LENGTH
        at += 1
        if length == _LENGTH:
            length = block[at] | block[at + 1] << 8
            at += 2
        end = done + length
        if not length or end > count:
            return _DAMAGED
        if kind == _KEEP:
            done = end
            continue
        if kind == _LITERAL:
            source, first = block, at
            at += length
        else:
            if kind == _REPEAT:
                source, first = picture, done - 1 - block[at]
            else:
                source, first = previous, done - _UNMOVED + block[at]
            at += 1
        if at > _CONTENT or first < 0 or (kind == _MOVE and first + length > count):
            return _DAMAGED
        while done < end:
            length = end - done
            if kind == _REPEAT and length > done - first:
                length = done - first  # all that there is so far, so it doubles at each turn
            copy(picture, source, done, first, length)  # type: ignore[operator]
            done += length
    cursor[0] = at
    return done
