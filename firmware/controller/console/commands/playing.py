"""Commands for stored cues and shows."""

from controller.console import words
from controller.console.commands.light import layer_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.console.parts import Parts


def play(parts: "Parts", name: str, layer: "str | None" = None, loop: str = "1") -> None:
    number = layer_number(parts, layer, default=1)
    rounds = None if loop == "forever" else words.whole(loop, "loop", 1, 1_000_000)
    parts.need_players().play(words.name(name), number, rounds)


def playing(parts: "Parts") -> str:
    names = parts.players.playing() if parts.players else {}
    return " ".join("%d=%s" % entry for entry in sorted(names.items())) or "none"
