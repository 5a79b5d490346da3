"""Finds a stored cue or show in `files/`, and opens it with the reader of its kind."""

from controller.errors import Refused
from controller.platform.blocks import SHOW, Blocks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FOLDER = "files"
# In the order of their claim to a name. A `.new` file is whole, and a power cut kept it from
# taking the old one's place.
SUFFIXES = (".cue", ".show", ".new")

_NO_SUCH_FILE = 2  # ENOENT


def open_file(root: str, name: str, channels: int) -> "Any":
    """A CueReader or a ShowReader, for a board of so many channels. `name` is a valid name."""
    for suffix in SUFFIXES:
        try:
            return open_path("%s%s/%s%s" % (root, FOLDER, name, suffix), name, channels)
        except OSError as error:
            if error.args[0] != _NO_SUCH_FILE:
                raise Refused("storage", "file %s cannot be read (%s)" % (name, error))
    raise Refused("unknown", "file '%s' is not stored; see: files" % name)


def open_path(path: str, name: str, channels: int) -> "Any":
    file = open(path, "rb")  # noqa: SIM115 (the reader keeps it)
    try:
        blocks = Blocks(file, name)
        if blocks.mark == SHOW:
            from controller.light.show_reader import ShowReader

            return ShowReader(blocks, channels)
        from controller.light.cue_reader import CueReader

        return CueReader(blocks)
    except Exception as error:
        file.close()
        if isinstance(error, MemoryError):
            raise Refused("limit", "there is no memory to open file " + name)
        raise
