"""Make the parts that board.cfg lists. Only `start` needs this, and does not keep it in RAM."""

from controller.errors import Refused
from controller.light.effects import Shapes
from controller.light.lights import Lights
from controller.light.places import Places
from controller.light.stream import Stream
from controller.output.pipeline import Output
from controller.platform.memory import collect

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from controller.console.interpreter import Interpreter
    from controller.console.parts import Parts

# With no configuration there are no chips, which leaves a console and nothing else.
NO_BOARD = {
    "name": "none",
    "light": {"gamma": 1, "brightness": 100, "supply_ma": 0},
    "stream": {"first_channel": 1},
    "lv5239": (),
    "zones": {},
}


def read_config(root: str) -> "Any":
    from controller.platform import storage

    records = storage.load(root + "board.cfg", "board.cfg")
    if records is None:
        raise Refused("config", "board.cfg is missing")
    (config,) = records
    return config


def make_parts(
    config: "dict[str, Any]",
    parts: "Parts",
    interpreter: "Interpreter",
    on_effect_fault: "Callable[[str, Any], None]",
) -> None:
    runtime = parts.runtime
    parts.name = config["name"]
    collect()
    parts.output = output = Output(runtime, config)
    collect()
    shapes = Shapes(on_effect_fault)
    parts.lights = lights = Lights(Places(config), output, shapes, runtime.ticks_ms)
    parts.stream = Stream(config["stream"], lights, output)
    lights.render()
    parts.chips = {
        kind: _keeper_of(kind)(config[kind], runtime, parts.report)
        for kind in ("lp3933", "lp8545")
        if config.get(kind)
    }
    if config.get("inputs"):
        from controller.console.inputs import Inputs

        parts.inputs = Inputs(config["inputs"], parts, interpreter)


def _keeper_of(kind: str) -> "Any":
    return __import__("controller.chips." + kind, None, None, ("Chip",)).Chip
