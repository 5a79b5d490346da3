"""`changes.pack_changes` in viper, a word at a time: frames split only at an unchanged word."""

import micropython
from micropython import const

# A record, as in `__init__`.
_SLAVE = const(0)
_STALE = const(1)
_REGISTERS = const(2)
_RECORD_BYTES = const(32)
_RECORD_WORDS = const(8)

# A packet. Its first byte counts the register byte and the data.
_PACKET_SLAVE = const(1)
_PACKET_REGISTER = const(2)
_PACKET_DATA = const(3)

# A word, which is little-endian.
_WORD_BYTES = const(4)
_BYTE_BITS = const(8)
_FIRST_BYTE = const(0xFF)
_LAST_BYTE_SHIFT = const(24)
_ALL_BYTES = const(-1)
_LAST_TWO_BYTES = const(-0x10000)  # of a record's first word, these are the registers


@micropython.viper
def pack_changes(new: ptr32, old: ptr32, packets: ptr8, first: int, end: int) -> int:
    """`new` and `old` walk through the records and the copy of what was sent."""
    # On Xtensa, the compiler of 1.25 stores the wrong value at any constant index but 0.
    stale_flag = _STALE
    packet_slave = _PACKET_SLAVE
    packet_register = _PACKET_REGISTER
    second = 1
    third = 2
    fourth = 3
    out = packets
    new = ptr32(int(new) + _RECORD_BYTES * first)
    old = ptr32(int(old) + _RECORD_BYTES * first)
    while first < end:
        first += 1
        record = ptr8(new)
        if record[_STALE]:  # make every register differ
            record[stale_flag] = 0
            old[0] = new[0] ^ _LAST_TWO_BYTES
            word = _RECORD_WORDS - 1
            while word:
                old[word] = new[word] ^ _ALL_BYTES
                word -= 1
        words_left = _RECORD_WORDS
        while words_left:
            differ = new[0] ^ old[0]
            if not differ:
                new = ptr32(int(new) + _WORD_BYTES)
                old = ptr32(int(old) + _WORD_BYTES)
                words_left -= 1
                continue

            # Start a packet at the first byte that differs. Whole words are copied, so the bytes
            # before that one land where the packet's head is written afterwards.
            same = 0
            while not differ >> same * _BYTE_BITS & _FIRST_BYTE:
                same += 1
            register = _RECORD_BYTES - _REGISTERS - _WORD_BYTES * words_left + same
            head = out
            out = ptr8(int(out) + _PACKET_DATA - same)
            while differ:
                last_differ = differ
                old[0] = new[0]
                out[0] = ptr8(new)[0]  # byte by byte, since `out` is not aligned
                out[second] = ptr8(new)[1]
                out[third] = ptr8(new)[2]
                out[fourth] = ptr8(new)[3]
                out = ptr8(int(out) + _WORD_BYTES)
                new = ptr32(int(new) + _WORD_BYTES)
                old = ptr32(int(old) + _WORD_BYTES)
                words_left -= 1
                differ = new[0] ^ old[0] if words_left else 0

            # End it at the last byte that differs.
            while not last_differ >> _LAST_BYTE_SHIFT:
                last_differ <<= _BYTE_BITS
                out = ptr8(int(out) - 1)
            head[0] = int(out) - int(head) - _PACKET_REGISTER
            head[packet_slave] = record[_SLAVE]
            head[packet_register] = register
    return int(out) - int(packets)
