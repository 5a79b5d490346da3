"""Commands about the board itself."""

import sys

from controller import VERSION

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.console.parts import Parts


def info(parts: "Parts") -> str:
    fields = [
        ("name", "lumabus"),
        ("version", VERSION),
        ("board", parts.name),
        ("pixels", parts.lights.places.pixels),
        ("first_channel", parts.stream.skip + 1),
        ("max_channels", parts.stream.max_channels),
        ("runtime", parts.runtime.name),
        ("uptime_s", parts.journal.uptime_s),
        ("reset", parts.runtime.reset_cause()),
        ("config", "bad" if parts.problem else "ok"),
    ]
    for kind in sorted(parts.chips):
        fields.append((kind, "ok" if parts.chips[kind].present else "absent"))
    fields.append(("runtime_version", ".".join(map(str, sys.implementation.version[:3]))))
    return " ".join("%s=%s" % field for field in fields)


def repl(parts: "Parts") -> None:
    parts.stop(b"")
