"""What a command is handed."""

from controller.console.words import selection

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from controller.console.journal import Journal
    from controller.light.lights import Lights
    from controller.light.players import Players
    from controller.light.scenes import Scenes
    from controller.light.stream import Stream
    from controller.light.timeout import Timeout
    from controller.output.pipeline import Output
    from controller.platform import Runtime


class Parts:
    """`start` fills this in. An optional part is None until its `need_` function has made it."""

    if TYPE_CHECKING:
        name: str  # of the board
        output: Output
        lights: Lights
        stream: Stream
        stop: Callable[[bytes], None]  # go to the REPL, which reads these bytes first
        need_players: Callable[[], Players]
        need_timeout: Callable[[], Timeout]

    def __init__(self, runtime: "Runtime", journal: "Journal") -> None:
        self.runtime = runtime
        self.journal = journal
        self.report = journal.report
        self.problem = ""  # why there is no configuration
        self.chips: dict[str, Any] = {}
        self.players: Players | None = None
        self.timeout: Timeout | None = None
        self.upload: Any = None  # the file that `put` has open
        self.inputs: Any = None  # if the board file has any
        self.app_help: dict[str, tuple[str, str]] = {}  # the usage and help of the app's commands
        self.at_work = False  # the firmware is in mid-step, where a callback must not change it
        self.cue_layer: int | None = None  # of the cue whose line is running

    def switches(self) -> "dict[str, bool]":
        """Whether each input is on."""
        return self.inputs.states() if self.inputs else {}

    def heard(self) -> None:
        """The host has spoken."""
        if self.timeout:
            self.timeout.heard()

    def chosen(self) -> None:
        """A command has set the light of both LP chips."""
        if self.timeout:
            self.timeout.forget()

    def open_scenes(self) -> "Scenes":
        """They hold no state, so they are not kept."""
        from controller.light.scenes import Scenes

        places = self.lights.places
        lamps = [span for name in places.lamps for span in selection(name, places).spans]
        return Scenes(self.runtime.root, self.lights, self.output, self.chips, lamps)

    def darken(self, fade_ms: int = 0) -> None:
        """End all that plays, empty every layer, and turn every chip off."""
        self.lights.clear_all(fade_ms)
        if self.players:
            self.players.end(None)
        self.output.set_full_on([])
        for chip in self.chips.values():
            chip.off()

    def fall_back(self, scene: "str | None") -> None:
        """End all that plays, and show a scene or nothing. A switch that is on still counts."""
        if scene:
            scenes = self.open_scenes()
            scenes.read(scene)
            if self.players:
                self.players.end(None)
            self.lights.clear_all()
            scenes.load(scene)
        else:
            self.darken()
        if self.inputs:
            self.inputs.repeat()
