"""The inner step of `protocols.burst`."""

from controller.kernels.pointers import ptr8


def read_again(inbox: object, read: object, header_size: int) -> int:
    """The inbox holds just one frame. If the link's next bytes repeat its header, read the rest of
    that frame over it and return 1. If not, leave them behind it.
    """
    data = inbox.data  # type: ignore[attr-defined]
    size = int(inbox.end)  # type: ignore[attr-defined]
    count = int(read(data, size, header_size))  # type: ignore[operator]
    octets = ptr8(data)
    same = 0
    while same < count and octets[size + same] == octets[same]:
        same += 1
    if same < header_size:
        inbox.end = size + count  # type: ignore[attr-defined]
        return 0
    inbox.start = 0  # type: ignore[attr-defined]
    inbox.end = count + int(read(data, count, size - count))  # type: ignore[attr-defined, operator]
    return 1
