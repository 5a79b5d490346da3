"""Search for headers among bytes that may be payload."""

from controller.protocols.formats import FRAMES
from controller.protocols.header import Header

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.protocols.formats import Protocol


class Search(Header):
    """The header that was last found. An unfinished one, or none, has no size."""

    def find(self, at: int, stop: int, protocols: "tuple[Protocol, ...]" = FRAMES) -> int:
        """Where a header first starts before `stop`, else `stop`."""
        while at < stop:
            at = self._find_magic(at, stop, protocols)
            if at < stop and self.may_start(at):
                return at
            at += 1
        self.size = 0
        return stop

    def find_again(self, header: Header, stop: int) -> int:
        """Where `header`, which is at the front, first comes again before `stop`; else `stop`."""
        protocols = (header.protocol,)
        at = self.find(header.protocol.header, stop, protocols)
        while at < stop and not self.matches(header):
            at = self.find(at + 1, stop, protocols)
        return at

    def _find_magic(self, at: int, stop: int, protocols: "tuple[Protocol, ...]") -> int:
        """The built-in search is as quick as a kernel, on CircuitPython too."""
        data, end = self._inbox.data, self._inbox.end
        for protocol in protocols:
            magic = protocol.magic
            found = data.find(magic, at, min(stop + len(magic) - 1, end))
            if found >= 0:
                stop = found
            for unfinished in range(max(at, end - len(magic) + 1), stop):
                if data[unfinished] == magic[0]:
                    stop = unfinished
                    break
        return stop
