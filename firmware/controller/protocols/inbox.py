"""The bytes that a link has delivered and that are not yet dealt with."""

from controller import const
from controller.platform.memory import copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.links import Link

PEEK = const(8)  # enough of an item to tell its kind


class Inbox:
    """`data[start:end]` waits. An item is moved to the front of `data` before it is read."""

    def __init__(self, link: "Link", room: int) -> None:
        self.room = room  # for one item
        self.data = bytearray(room + PEEK)
        self.start = self.end = 0
        self.read = link.read
        self._follow = getattr(link, "follow", link.read)

    def fetch(self, limit: int) -> int:
        """Take up to `limit` waiting bytes from the link, and return how many."""
        if self.end + limit > len(self.data):
            limit = len(self.data) - self.end
        count = self.read(self.data, self.end, limit)
        self.end += count
        return count

    def follow(self, size: int) -> int:
        """The same, for the rest of an item of known size, which a link may wait for briefly."""
        if size > self.room:
            size = self.room
        if size <= self.end:
            return 0
        count = self._follow(self.data, self.end, size - self.end)
        self.end += count
        return count

    def drop(self, count: int) -> None:
        """Forget the first `count` bytes of `data`."""
        self.start = 0
        self.end -= count
        if count and self.end:
            copy(self.data, self.data, 0, count, self.end)

    def remove(self, first: int, end: int) -> None:
        """Forget `data[first:end]`."""
        count = self.end - end
        copy(self.data, self.data, first, end, count)
        self.end = first + count
