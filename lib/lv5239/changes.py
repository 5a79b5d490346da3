"""Work out which registers to send. `native` does the same in viper, for MicroPython."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

const = int  # CircuitPython's compiler folds const() by its name; elsewhere this stands in

# A record, as in `__init__`.
_SLAVE = const(0)
_STALE = const(1)
_REGISTERS = const(2)
_RECORD_BYTES = const(32)

# A packet. Its first byte counts the register byte and the data.
_PACKET_SLAVE = const(1)
_PACKET_REGISTER = const(2)
_PACKET_DATA = const(3)
_WHOLE_PACKET_BYTES = const(33)

# A new frame costs 28 bits and a register 9, so a gap of this many registers is sent through.
_LONGEST_GAP = const(3)


def pack_changes(
    records: bytearray, sent: bytearray, packets: bytearray, first: int, end: int
) -> int:
    """Pack what differs in chips `first` to `end` - 1, note it as sent, and return its length."""
    length = 0
    if records == sent:
        return length
    for record in range(_RECORD_BYTES * first, _RECORD_BYTES * end, _RECORD_BYTES):
        stale = records[record + _STALE]
        records[record + _STALE] = 0
        unsent = record - _RECORD_BYTES  # the byte after the last one packed; far off at first
        for at in range(record + _REGISTERS, record + _RECORD_BYTES):
            if stale or records[at] != sent[at]:
                if at - unsent > _LONGEST_GAP:
                    head, unsent = length, at
                    packets[head + _PACKET_SLAVE] = records[record + _SLAVE]
                    packets[head + _PACKET_REGISTER] = at - record - _REGISTERS
                    length += _PACKET_DATA
                while unsent <= at:
                    packets[length] = sent[unsent] = records[unsent]
                    unsent += 1
                    length += 1
                packets[head] = length - head - _PACKET_REGISTER
    return length


def whole_chip_packer(
    records: bytearray, sent: bytearray, packets: bytearray
) -> "Callable[[bytearray, bytearray, bytearray, int, int], int]":
    """A `pack_changes` for these buffers that packs every register of a chip that has changed.

    It compares and copies a record at a time, through views that are made here once. With its
    stale flag cleared, a record reads as a slave byte, register 00h and the data: a packet's body.
    """
    starts = range(0, len(records), _RECORD_BYTES)
    new = [memoryview(records)[at : at + _RECORD_BYTES] for at in starts]
    old = [memoryview(sent)[at : at + _RECORD_BYTES] for at in starts]
    bodies = []
    for head in range(0, _WHOLE_PACKET_BYTES * len(starts), _WHOLE_PACKET_BYTES):
        packets[head] = _WHOLE_PACKET_BYTES - _PACKET_REGISTER
        bodies.append(memoryview(packets)[head + _PACKET_SLAVE : head + _WHOLE_PACKET_BYTES])
    whole = slice(None)  # [:] would allocate one each time

    def pack(records: bytearray, sent: bytearray, packets: bytearray, first: int, end: int) -> int:
        count = 0
        if records == sent:
            return count
        for chip in range(first, end):
            record = new[chip]
            if record != old[chip]:
                record[_STALE] = 0
                bodies[count][whole] = old[chip][whole] = record
                count += 1
        return _WHOLE_PACKET_BYTES * count

    return pack
