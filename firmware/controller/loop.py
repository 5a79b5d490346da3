"""The main loop. Nothing in it waits: each pass gives every link and timer one short turn."""

from controller import const
from controller.console.session import Session
from controller.errors import Refused
from controller.light.canvas import Canvas
from controller.light.scenes import Scenes
from controller.light.stream import LIVE_MS, Stream
from controller.output.pipeline import Output
from controller.platform import storage
from controller.platform.memory import collect

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.platform import Runtime

# Only differences of the tick counter are used. 29 bits suit every runtime's wrap.
_TICKS = const(0x1FFFFFFF)
_FRAME_MS = const(8)
_CHORES_MS = const(20)
_FLOWING_MS = const(250)


class Controller:
    def __init__(self, runtime: "Runtime", open_links: "Any") -> None:
        self.runtime = runtime
        self.running = True
        self._drawn = False
        self.problem = ""  # why there is no configuration
        self.uptime_s = self.errors = 0
        self.sessions: list[Session] = []
        self._early: list[str] = []  # events from before there was a link to send them on
        self._uptime_ms = self._chores_ms = self._frames = 0
        self._error_s = -1
        self._handover = b""
        self._ticks = runtime.ticks_ms
        try:
            records = storage.load(runtime.root + "board.cfg", "board.cfg")
            if records is None:
                raise Refused("config", "board.cfg is missing")
            (config,) = records
            self._build(config)
            self.sessions = [Session(self, link) for link in self._open(open_links, config)]
            if config["watchdog_ms"]:
                runtime.start_watchdog(config["watchdog_ms"])
        except Exception as error:
            cause = error.args[1] if isinstance(error, Refused) else self.describe(error)
            self.problem = cause + "; flash the board again"
            self.sessions = []
            self.report("config " + self.problem)
            # A board with no chips, which leaves a console and nothing else.
            light = {"gamma": 1, "brightness": 100, "supply_ma": 0}
            stream = {"first_channel": 1}
            self._build(
                {"name": "none", "light": light, "stream": stream, "lv5239": (), "zones": {}}
            )
            self.sessions = [Session(self, link) for link in self._open(open_links, None)]
        self._eager = [session for session in self.sessions if session.decoder.burst > 1]
        while self._early:
            self.report(self._early.pop(0))
        self._now = self._ticks()
        self.heard()
        try:
            name = None if self.problem else self.scenes.boot_name()
            if name:
                self.scenes.load(name)
        except Exception as error:
            self.report("boot scene skipped: " + self.describe(error))

    def run(self) -> None:
        """Loop until `repl` or Ctrl-C, then leave the lights as they are and return to the REPL."""
        try:
            while self.running:
                if not (self.step() or self.stream.live_ms):
                    self.runtime.idle()
        finally:
            self.close()

    def step(self) -> bool:
        """One pass of the loop. False means that there was nothing to do."""
        now = self._ticks()
        elapsed_ms = now - self._now & _TICKS
        self._now = now
        busy = False
        try:
            drawn = self._drawn
            if elapsed_ms:
                self._advance(elapsed_ms)
            if drawn:
                self._drawn = False
                self.output.show(self.canvas.shown)
            for session in self._eager:  # an extra turn, so that a frame is followed from its start
                if session.poll(0):
                    busy = True
            for session in self.sessions:
                if session.poll(elapsed_ms):
                    busy = True
        except Exception as error:
            text = self.describe(error)
            if self._error_s != self.uptime_s:  # a lasting fault must not flood the links
                self._error_s = self.uptime_s
                self.report("error " + text)
        return busy or self._drawn

    def stop(self, handover: bytes = b"") -> None:
        """End `run`. The REPL will read `handover` first."""
        self.running = False
        self._handover = handover

    def close(self) -> None:
        try:
            for _ in range(64):  # the reply to `repl`, unless nobody reads
                for session in self.sessions:
                    if session.outbox.waiting:
                        session.outbox.flush(0)
                        self.runtime.idle()
            self.output.close()
        finally:
            self.runtime.close(self._handover)
            for link in self._links:
                link.close()

    def _open(self, open_links: "Any", config: "Any") -> "Any":
        self._links = open_links(config)
        return self._links

    def heard(self, uncounted_ms: int = 0) -> None:
        """The host has spoken: start its timeout again."""
        self._timing = self.timeout_ms > 0
        self._silent_ms = -self._chores_ms - uncounted_ms

    def render(self) -> None:
        if self.canvas.changed:
            self._drawn = False
            self.output.show(self.canvas.draw())

    def darken(self, fade_ms: int = 0) -> None:
        self.canvas.set([0, self.canvas.count], 0, fade_ms)
        self.output.set_full_on([])
        for chip in self.chips.values():
            chip.off()

    def report(self, text: str) -> None:
        """Send an event on every link."""
        if not self.sessions:
            self._early.append(text)
        for session in self.sessions:
            session.say("! " + text)

    def describe(self, error: Exception) -> str:
        """One line about an exception; an unexpected one is also counted."""
        if isinstance(error, Refused):
            return str(error.args[1])
        self.errors += 1
        return " ".join(("%s: %s" % (type(error).__name__, error)).split())

    def _build(self, config: "dict[str, Any]") -> None:
        self.name, self.zones = config["name"], config["zones"]
        collect()
        self.output = Output(self.runtime, config)
        collect()
        self.canvas = Canvas(8 * self.output.chips)
        self.stream = Stream(config["stream"]["first_channel"], self.canvas, self.output)
        self.timeout_ms = config["stream"].get("timeout_ms", 0)
        self.timeout_scene = config["stream"].get("timeout_scene")
        self.scenes = Scenes(self)
        self.render()
        self.chips: dict[str, Any] = {}
        if config.get("lp3933"):
            from controller.chips.lp3933 import Chip as LP3933

            self.chips["lp3933"] = LP3933(config["lp3933"], self.runtime, self.report)
        if config.get("lp8545"):
            from controller.chips.lp8545 import Chip as LP8545

            self.chips["lp8545"] = LP8545(config["lp8545"], self.runtime, self.report)
        self._polls = [chip.poll for chip in self.chips.values()]

    def _advance(self, elapsed_ms: int) -> None:
        canvas = self.canvas
        if canvas.moving:
            canvas.pending_ms += elapsed_ms
        # While frames flow, the chores wait for the gap just after one.
        frames = self.stream.frames
        flowing = self.stream.live_ms and frames == self._frames
        if frames != self._frames:
            self._frames = frames
            self.heard(elapsed_ms)
        self._chores_ms = chores_ms = self._chores_ms + elapsed_ms
        if self._drawn:  # a pass has one long job at most, so that a command never waits long
            return
        if chores_ms >= (3 * _CHORES_MS if flowing else _CHORES_MS):
            self._chores_ms = 0
            self._chores(chores_ms)
            if canvas.pending_ms < 2 * _CHORES_MS:  # on a slow board, chores are always due
                return
        if canvas.changed or (
            canvas.pending_ms >= _FRAME_MS and (canvas.fading or canvas.streamed < canvas.count)
        ):
            canvas.draw()
            self._drawn = True
        elif canvas.pending_ms >= 1000:
            canvas.draw()  # effects keep time under a stream, unseen

    def _chores(self, elapsed_ms: int) -> None:
        self.runtime.feed_watchdog()
        self._uptime_ms += elapsed_ms
        self.uptime_s += self._uptime_ms // 1000
        self._uptime_ms %= 1000
        self.stream.tick(elapsed_ms)
        # A newly started effect waits only long enough to see whether frames still flow.
        if self.stream.live_ms <= (LIVE_MS - _FLOWING_MS if self.canvas.claimed else 0):
            self.canvas.streamed = 0
        if self._timing:
            self._silent_ms += elapsed_ms
            if self._silent_ms >= self.timeout_ms:
                self._timing = False
                self._time_out()
        self.output.refresh(elapsed_ms)
        for poll in self._polls:
            poll(elapsed_ms)

    def _time_out(self) -> None:
        self.canvas.streamed = 0
        outcome = "dark"
        if self.timeout_scene:
            try:
                self.scenes.load(self.timeout_scene)
                outcome = "scene " + self.timeout_scene
            except Refused as error:
                outcome += ", as " + error.args[1]
        if outcome.startswith("dark"):
            self.darken()
        self.report("timeout host silent for %d ms: %s" % (self.timeout_ms, outcome))
