"""The `lp8545` command."""

from controller.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.console.parts import Parts


def lp8545(parts: "Parts", words: "list[str]") -> "Any":
    if "lp8545" not in parts.chips:
        raise Refused("chip", "lp8545 is not in the board file")
    return parts.chips["lp8545"].command(words)


def lp8545_help(parts: "Parts") -> "Any":
    return parts.chips["lp8545"].help()
