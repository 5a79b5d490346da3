"""`changes.pack_changes` in viper, a word at a time: frames split only at an unchanged word."""

import micropython


@micropython.viper
def pack_changes(new: ptr32, old: ptr32, packets: ptr8, first: int, end: int) -> int:
    # On Xtensa, the compiler of 1.25 stores the wrong value at any constant index but 0.
    one = 1
    two = 2
    three = 3
    out = packets
    new = ptr32(int(new) + 32 * first)
    old = ptr32(int(old) + 32 * first)
    while first < end:
        first += 1
        record = ptr8(new)
        left = 8
        if record[1]:  # make every register differ, but not the slave byte or the flag
            record[one] = 0
            old[0] = new[0] ^ -65536
            while left - 1:
                left -= 1
                old[left] = new[left] ^ -1
            left = 8
        while left:
            differ = new[0] ^ old[0]
            if not differ:
                new = ptr32(int(new) + 4)
                old = ptr32(int(old) + 4)
                left -= 1
                continue
            skip = 0
            while not differ >> skip * 8 & 255:
                skip += 1
            register = 30 - 4 * left + skip
            head = out
            # Whole words are copied: the head covers what is skipped, and 3 spare bytes the rest.
            out = ptr8(int(out) + 3 - skip)
            while differ:
                last = differ
                old[0] = new[0]
                out[0] = ptr8(new)[0]
                out[one] = ptr8(new)[1]
                out[two] = ptr8(new)[2]
                out[three] = ptr8(new)[3]
                out = ptr8(int(out) + 4)
                new = ptr32(int(new) + 4)
                old = ptr32(int(old) + 4)
                left -= 1
                differ = new[0] ^ old[0] if left else 0
            while not last >> 24:
                last <<= 8
                out = ptr8(int(out) - 1)
            head[0] = int(out) - int(head) - 2
            head[one] = record[0]
            head[two] = register
    return int(out) - int(packets)
