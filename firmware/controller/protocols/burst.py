"""A frame reader for links on which frames can come faster than the loop's passes."""

from controller.kernels.burst import repeats_start
from controller.protocols.frames import FrameReader


class BurstReader(FrameReader):
    def read_more(self, most: int) -> bool:
        """Read up to `most` waiting frames that have the header of the one just shown.

        Each goes over the last, which is all that the inbox holds.
        """
        inbox, size = self._inbox, self._inbox.start
        if self._history.hunting or self._removed:
            return True
        while most and inbox.start == size == inbox.end and self._header_repeats():
            self.size = size
            inbox.start, inbox.end = 0, self.header.protocol.header
            inbox.follow(size)
            if not self.read():
                return False
            most -= 1
        return True

    def _header_repeats(self) -> bool:
        inbox, count = self._inbox, self.header.protocol.header
        return inbox.fetch(count) == count and repeats_start(inbox.data, inbox.start, count) > 0
