"""Commands that list, put and remove stored cues and shows. docs/files.md has the protocol."""

from binascii import a2b_base64, b2a_base64, crc32

from controller.console import words as parse
from controller.errors import Refused
from controller.light.library import open_file
from controller.light.shelf import MOST_BYTES, MOST_FILES, Shelf
from controller.light.upload import Upload
from controller.platform import storage
from controller.platform.blocks import BLOCK
from controller.platform.stopwatch import TICKS_MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator
    from typing import Any

    from controller.console.parts import Parts

_ABANDONED_MS = 5000  # of silence, after which another upload may take the place of this one
_CONFIG_BYTES_A_LINE = 192


def files(parts: "Parts") -> "Generator[str, None, str]":
    shelf = _tidy_shelf(parts)
    names = shelf.names()
    for name in names:
        yield "%s bytes=%d %s" % (name, shelf.size(name), _describe(parts, name))
    return "files=%d free=%d" % (len(names), shelf.room())


def rm(parts: "Parts", name: str) -> None:
    if parse.name(name) not in Shelf(parts.runtime.root).names():
        raise Refused("unknown", "file '%s' is not stored; see: files" % name)
    parts.runtime.claim_drive()
    _change(parts, _tidy_shelf(parts).remove, name)


def put(parts: "Parts", words: "list[str]") -> "Any":
    step, usage = _STEPS.get(words[0].lower() if words else "", (None, ""))
    if not step or len(words) != 1 + len(usage.split()):
        raise Refused(
            "syntax", "to store a file, run `lumabus put FILE` on the host; see: help put"
        )
    try:
        return step(parts, *words[1:])
    except OSError as error:
        _drop_upload(parts)
        raise storage.refusal(error)


def put_help(parts: "Parts") -> "list[str]":
    return [("put %s %s" % (step, _STEPS[step][1])).strip() for step in sorted(_STEPS)]


def _begin(parts: "Parts", name: str, size_text: str) -> str:
    name = parse.name(name.lower())
    size = parse.whole(size_text, "size", BLOCK, MOST_BYTES)
    parts.runtime.claim_drive()
    shelf = _tidy_shelf(parts)
    if parts.upload:
        raise Refused("limit", "file %s is still being put; try again soon" % parts.upload.name)
    names = shelf.names()
    if name not in names and len(names) >= MOST_FILES:
        raise Refused("limit", "there are already %d files; remove one with rm" % MOST_FILES)
    room, old = shelf.room(), shelf.size(name)
    if size > room:
        advice = "; the old one stays until the new one is whole, so rm it first"
        message = "file %s needs %d bytes, and there is room for %d" % (name, size, room)
        raise Refused("storage", message + (advice if size <= room + old else ""))
    shelf.make()
    # Tickets come from the clock, so that one from before a reset is unlikely to be good after.
    now = parts.runtime.ticks_ms()
    parts.upload = Upload(shelf.draft, name, size, now & TICKS_MASK)
    parts.upload.heard_at = now
    return "ticket=%d" % parts.upload.ticket


def _data(parts: "Parts", ticket: str, offset: str, crc: str, text: str) -> None:
    upload = _upload(parts, ticket)
    try:
        data = a2b_base64((text + "=" * (-len(text) % 4)).encode())
    except ValueError:
        data = b""
    if not data or "%08x" % crc32(data) != crc.lower():
        raise Refused("syntax", "the data does not match its checksum; send the line again")
    upload.write(parse.whole(offset, "offset", 0, MOST_BYTES), data)


def _end(parts: "Parts", ticket: str) -> str:
    upload = _upload(parts, ticket)
    try:
        left = upload.check(parts.lights.places.channels)
        if not left:
            _change(parts, Shelf(parts.runtime.root).adopt_draft, upload.name)
            parts.upload = None
    except Refused as error:
        if error.args[0] != "range":  # which says only that more is to come
            _drop_upload(parts)
        raise
    return "unchecked=%d" % left


def _cancel(parts: "Parts", ticket: str) -> None:
    _upload(parts, ticket)
    _drop_upload(parts)


def _config(parts: "Parts") -> "Iterator[str]":
    """board.cfg, which the host needs to check a cue and to cut a show."""
    with open(parts.runtime.root + "board.cfg", "rb") as file:
        while data := file.read(_CONFIG_BYTES_A_LINE):
            yield b2a_base64(data).decode().strip()


_STEPS: "dict[str, tuple[Any, str]]" = {
    "begin": (_begin, "NAME SIZE"),
    "data": (_data, "TICKET OFFSET CRC BASE64"),
    "end": (_end, "TICKET"),
    "cancel": (_cancel, "TICKET"),
    "config": (_config, ""),
}


def _upload(parts: "Parts", ticket: str) -> Upload:
    upload: Upload | None = parts.upload
    if not upload or ticket != str(upload.ticket):
        raise Refused("unknown", "ticket %s is not open; put the file again" % parse.quoted(ticket))
    upload.heard_at = parts.runtime.ticks_ms()
    return upload


def _drop_upload(parts: "Parts") -> None:
    upload, parts.upload = parts.upload, None
    if upload:
        try:
            upload.cancel()
        except OSError:
            pass  # the next sweep tries again


def _tidy_shelf(parts: "Parts") -> Shelf:
    shelf, upload = Shelf(parts.runtime.root), parts.upload
    if not upload or parts.runtime.ticks_ms() - upload.heard_at & TICKS_MASK >= _ABANDONED_MS:
        _drop_upload(parts)
        try:
            shelf.sweep()
        except OSError:
            pass  # a host has CIRCUITPY, and the litter harms nothing
    return shelf


def _change(parts: "Parts", action: "Callable[[str], None]", name: str) -> None:
    """Replace or remove a file, while no player has it open."""
    resume = parts.players.release(name) if parts.players else None
    try:
        action(name)
    except OSError as error:
        raise storage.refusal(error)
    finally:
        if resume:
            resume()


def _describe(parts: "Parts", name: str) -> str:
    try:
        reader = open_file(parts.runtime.root, name, parts.lights.places.channels)
    except Refused as error:
        return "kind=unusable %s" % error.args[1]
    reader.close()
    if not reader.is_show:
        return "kind=cue"
    sizes = reader.frames, reader.step_ms, reader.count
    return "kind=show frames=%d step_ms=%d channels=%d" % sizes
