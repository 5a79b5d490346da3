"""The `lp3933` command."""

from controller.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.console.parts import Parts


def lp3933(parts: "Parts", words: "list[str]") -> "Any":
    if "lp3933" not in parts.chips:
        raise Refused("chip", "lp3933 is not in the board file")
    return parts.chips["lp3933"].command(words)


def lp3933_help(parts: "Parts") -> "Any":
    return parts.chips["lp3933"].help()
