"""Work out which registers to send. `native` does the same in viper, for MicroPython."""


def pack_changes(
    records: bytearray, sent: bytearray, packets: bytearray, first: int, end: int
) -> int:
    """Pack what differs in chips `first` to `end` - 1, note it as sent, and return its length.

    A new frame costs 28 bits and a register 9, so a gap of up to three registers is sent through.
    """
    length = 0
    for record in range(32 * first, 32 * end, 32):
        everything = records[record + 1]
        records[record + 1] = 0
        last = record - 4
        for at in range(record + 2, record + 32):
            if everything or records[at] != sent[at]:
                if at - last > 4:
                    head = length
                    packets[head + 1] = records[record]
                    packets[head + 2] = at - record - 2
                    length += 3
                    last = at - 1
                while last < at:
                    last += 1
                    packets[length] = sent[last] = records[last]
                    length += 1
                packets[head] = length - head - 2
    return length
