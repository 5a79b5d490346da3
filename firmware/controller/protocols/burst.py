"""A frame reader for links on which frames can come faster than the loop's passes."""

from controller.kernels.burst import read_again
from controller.protocols.frames import FrameReader


class BurstReader(FrameReader):
    def read_more(self, most: int) -> bool:
        """Read up to `most` waiting frames that have the header of the one just shown."""
        inbox, size = self._inbox, self._inbox.start
        if self._history.hunting or self._removed:
            return True
        while most and inbox.start == size == inbox.end:
            if not read_again(inbox, inbox.read, self.header.protocol.header):
                break
            self.size = size
            if not self.read():
                return False
            most -= 1
        return True
