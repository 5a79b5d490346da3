"""`changes.pack_changes` in viper: the same packets, a word at a time where it can."""

import micropython


@micropython.viper
def pack_changes(records: ptr8, sent: ptr8, packets: ptr8, first: int, end: int) -> int:
    out = uint(packets)
    while first < end:
        new = ptr32(uint(records) + first)
        old = ptr32(uint(sent) + first)
        first += 32
        # The first word holds the flag. Its slave byte is in `old` from the first send on.
        settings = new[0] ^ old[0] | new[1] ^ old[1]
        if settings or (
            new[2] ^ old[2] | new[3] ^ old[3] | new[4] ^ old[4]
            | new[5] ^ old[5] | new[6] ^ old[6] | new[7] ^ old[7]
        ):  # fmt: skip
            now = ptr8(new)
            was = ptr8(old)
            at = 2 if settings else 8
            while at < 32:
                if now[1]:
                    last = 31
                elif now[at] == was[at]:
                    at += 1
                    continue
                else:
                    # The run goes on while any of the next four registers has changed.
                    last = at
                    probe = at + 4
                    while probe > last:
                        if probe < 32 and now[probe] != was[probe]:
                            last = probe
                            probe += 4
                        else:
                            probe -= 1
                target = ptr8(out)
                target[0] = last - at + 2
                target[1] = now[0]
                target[2] = at - 2
                source = ptr8(uint(now) + at)
                out += uint(last - at + 4)
                while at <= last:  # up to three bytes too many: `packets` has the room
                    target[3] = source[0]
                    target[4] = source[1]
                    target[5] = source[2]
                    target[6] = source[3]
                    source = ptr8(uint(source) + 4)
                    target = ptr8(uint(target) + 4)
                    at += 4
                at = last + 5
            now[1] = 0
            old[0] = new[0]
            old[1] = new[1]
            old[2] = new[2]
            old[3] = new[3]
            old[4] = new[4]
            old[5] = new[5]
            old[6] = new[6]
            old[7] = new[7]
    return int(out) - int(packets)
