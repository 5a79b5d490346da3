"""Put the parts together and run them. This is the only place that knows them all."""

# ruff: noqa: E402
from controller.platform.memory import collect_often, is_tight, unload

_usual_threshold = collect_often()  # before the imports, which make most of start-up's garbage

import os
import sys

from controller import const
from controller.console.interpreter import Interpreter
from controller.console.journal import Journal
from controller.console.parts import Parts
from controller.loop import Loop

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.app import Board
    from controller.light.players import Players
    from controller.light.timeout import Timeout
    from controller.platform import Runtime

_RESCUE_MS = const(3000)
_APP_LOAD_MS = const(8000)  # the longest timeout that every watchdog has
_TIGHT_GARBAGE = const(8000)  # bytes; more would scatter what is kept over the little that is free
_LAST_FLUSHES = const(64)
_START_UP_ONLY = ("controller.builder", "controller.links.choice", "controller.platform.choice")


def run() -> None:
    """Run the firmware on this board, until `repl` or Ctrl-C."""
    Firmware().run()
    unload(*[name for name in sys.modules if name.startswith("controller.")])  # for the REPL's sake


class Firmware:
    """A board's parts, ready to run. The simulator brings a runtime and links of its own."""

    def __init__(self, runtime: "Runtime | None" = None, open_links: "Any" = None) -> None:
        self.running = True
        self._runtime = runtime = runtime or _this_runtime()
        self._handover = b""
        self._board: Board | None = None
        self._journal = journal = Journal()
        self._loop = Loop(runtime.ticks_ms, journal.fault)
        self._passes = self._loop.passes()
        self.parts = parts = Parts(runtime, journal)
        parts.stop = self.stop
        parts.need_players, parts.need_timeout = self._need_players, self._need_timeout
        self._interpreter = Interpreter(parts)
        config = self._build()
        self._give_turns(config["stream"])
        self._app, self._start_line = config.get("app"), config.get("start")
        self._watchdog_ms = config.get("watchdog_ms", 0)
        self._rescue_ms = 0
        if not self._app:
            self._light_up()  # first, since the links take a while to load
        self._connect(config, open_links)
        if self._app and runtime.reset_cause() == "watchdog":
            self._rescue_ms = _RESCUE_MS  # the app may hang again, so first let a host get in
            self._loop.chores.append(self._await_rescue)
        elif self._app:
            self._load_app()
        self._watch(self._watchdog_ms)
        collect_often(_TIGHT_GARBAGE if is_tight() else _usual_threshold)

    @property
    def errors(self) -> int:
        return self._journal.errors

    @property
    def board(self) -> "Board":
        """What an app's `setup` is handed."""
        if not self._board:
            from controller.app import Board

            self._board = board = Board(self.parts, self._interpreter)
            self._add_turn(board.poll)
            if self.parts.inputs:
                self.parts.inputs.on_change = board.input_changed
        return self._board

    def run(self) -> None:
        """Loop until `repl` or Ctrl-C, then leave the lights as they are and return."""
        try:
            while self.running:
                if not (self.step() or self.parts.stream.live_ms):
                    self._runtime.idle()
        finally:
            self.close()

    async def run_async(self) -> None:
        """The same as one asyncio task. The others have their turn after each pass."""
        import asyncio

        try:
            while self.running:
                busy = self.step() or self.parts.stream.live_ms
                await asyncio.sleep_ms(0 if busy else 1)
        finally:
            self.close()

    def step(self) -> bool:
        """One pass of the loop. False means that there was nothing to do."""
        self.parts.at_work = True
        busy = next(self._passes)
        self.parts.at_work = False
        return busy

    def stop(self, handover: bytes = b"") -> None:
        """End `run`. The REPL will read `handover` first."""
        self.running = False
        self._handover = handover

    def close(self) -> None:
        try:
            for _ in range(_LAST_FLUSHES):  # the reply to `repl`, unless nobody reads
                for session in self._journal.sessions:
                    if session.outbox.waiting:
                        session.outbox.flush(0)
                        self._runtime.idle()
            self.parts.output.close()
        finally:
            for link in self._links:
                link.close()
            self._runtime.close(self._handover)

    def _build(self) -> "Any":
        """Make the parts, and return the configuration that they were made from."""
        from controller import builder

        try:
            config = builder.read_config(self._runtime.root)
            builder.make_parts(config, self.parts, self._interpreter, self._effect_failed)
        except Exception as error:
            self._give_up(error)
            config = builder.NO_BOARD
            builder.make_parts(config, self.parts, self._interpreter, self._effect_failed)
        return config

    def _give_turns(self, stream_settings: "dict[str, Any]") -> None:
        parts, runtime, loop = self.parts, self._runtime, self._loop
        stream, output = parts.stream, parts.output
        loop.turns = [stream.time_gap] if stream.smooth else []
        loop.turns += [output.poll] if output.fractions is not None else []
        loop.turns.append(parts.lights.poll)
        loop.chores = [lambda _: runtime.feed_watchdog(), self._journal.tick]
        loop.chores += [stream.tick, output.refresh] + [chip.poll for chip in parts.chips.values()]
        ms, scene = stream_settings.get("timeout_ms", 0), stream_settings.get("timeout_scene")
        if ms or scene:
            timeout = self._need_timeout()
            timeout.ms, timeout.scene = ms, scene

    def _light_up(self) -> None:
        """What a board does by itself at power-on. Each of these may undo the one before."""
        parts = self.parts
        try:
            if not parts.problem and "scenes" in os.listdir(self._runtime.root):
                scenes = parts.open_scenes()
                name = scenes.boot_name()
                if name:
                    scenes.load(name)
        except Exception as error:
            parts.report("boot scene skipped", error)
        if self._start_line:
            self._interpreter.perform(self._start_line, "start failed")
        if parts.inputs:
            parts.inputs.begin()
            self._add_turn(parts.inputs.poll)
        parts.lights.render()

    def _connect(self, config: "dict[str, Any]", open_links: "Any") -> None:
        from controller.console import unloading
        from controller.links import choice

        unload(*_START_UP_ONLY + unloading.HELPERS)  # they are freed when this call ends
        from controller.console.session import Session

        parts, open_links = self.parts, open_links or choice.open_links
        try:
            self._links = open_links(None if parts.problem else config)
        except Exception as error:
            self._give_up(error)
            self._links = open_links(None)
        sessions = [Session(link, parts, self._interpreter) for link in self._links]
        for session in sessions:
            self._add_turn(session.poll)
        if is_tight():
            unloading.learn_names(keep_players=bool(parts.players))
        self._interpreter.find("info" if parts.problem else "set")  # so the first one is quick too
        self._journal.connect(sessions)

    def _give_up(self, error: Exception) -> None:
        self.parts.problem = self._journal.describe(error) + "; flash the board again"
        self.parts.report("config " + self.parts.problem)

    def _load_app(self) -> None:
        """Before the boot scene and the start line, which may use its effects and commands."""
        self._watch(_APP_LOAD_MS)
        self.board.load(self._runtime.root + "app/", self._app)
        self._runtime.feed_watchdog()
        self._light_up()

    def _await_rescue(self, elapsed_ms: int) -> None:
        if self._rescue_ms > 0:
            self._rescue_ms -= elapsed_ms
            if self._rescue_ms <= 0:
                self._load_app()
                self._watch(self._watchdog_ms)

    def _watch(self, timeout_ms: int) -> None:
        if self._watchdog_ms:
            self._runtime.start_watchdog(timeout_ms)

    def _add_turn(self, turn: "Any") -> None:
        """The lights stay last, to show what the others change. A pass may be in the old list."""
        self._loop.turns = self._loop.turns[:-1] + [turn, self.parts.lights.poll]

    def _effect_failed(self, name: str, error: Exception) -> None:
        self.parts.lights.changed = True  # to take back what it had drawn
        self._journal.report("effect stopped", self.board.effect_fault(name, error))

    def _need_players(self) -> "Players":
        parts = self.parts
        if not parts.players:
            from controller.light.players import Players

            run, smooth = self._interpreter.run_for_cue, parts.stream.smooth
            parts.players = Players(self._runtime, parts.lights, smooth, run, parts.report)
            self._add_turn(parts.players.poll)
        return parts.players

    def _need_timeout(self) -> "Timeout":
        parts = self.parts
        if not parts.timeout:
            from controller.light.timeout import Timeout

            parts.timeout = Timeout(parts.stream, parts.chips, parts.fall_back, parts.report)
            self._loop.chores.append(parts.timeout.tick)
        return parts.timeout


def _this_runtime() -> "Runtime":
    from controller.platform.choice import this_runtime

    return this_runtime()
