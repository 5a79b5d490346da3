"""Playing stored cues and shows on layers, by the clock."""

from controller import const
from controller.errors import Refused
from controller.light.library import open_file
from controller.light.veil import Veil
from controller.platform.stopwatch import Stopwatch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from controller.light.lights import Lights
    from controller.platform import Runtime

DEEPEST = const(4)  # a playlist, and cues within cues below it
_LATEST_MS = const(60_000)  # time that is lost beyond this is not made up
_MOST_REMEMBERED = const(32)  # failed lines


class Play:
    """One cue or show that has been started."""

    def __init__(self, name: str, reader: "Any", layer: int, rounds: "int | None") -> None:
        self.name = name
        self.reader = reader
        self.layer = layer
        self.rounds = self.rounds_left = rounds  # None is for ever
        self.timed = False  # this round has taken time
        self.frame = 0  # of a show: the next one that is due
        self.begun = False  # of a show: a frame has been shown
        self.line = 0  # of a cue: the last one that it ran
        self.job: Any = None  # of a cue: a command that has not finished


class Chain:
    """A play, then the one that it is waiting for, and so on. They share one clock."""

    def __init__(self) -> None:
        self.plays: list[Play] = []
        self.late_ms = 0  # since the next step was due; negative until it is
        self._clock: Stopwatch | None = None
        self.resting = False  # in a cue that loops for ever but never waits
        self.failed: set[tuple[str, int]] = set()

    def keep_time(self, ticks_ms: "Any") -> None:
        """The clock starts at the first step, so that the time which `play` took is not lost."""
        self._clock = self._clock or Stopwatch(ticks_ms)
        self.late_ms = min(self.late_ms + self._clock.lap(), _LATEST_MS)

    def wait(self, ms: int) -> None:
        self.late_ms -= ms
        if ms:
            self._note_time()

    def carry_on(self) -> None:
        """What the last play was waiting for has been ended from outside, so its time is now."""
        self.late_ms, self.resting = 0, False
        self._note_time()

    def _note_time(self) -> None:
        for play in self.plays:
            play.timed = True


class Players:
    """`run(line, layer)` is the console's, and `report(text, error)` sends an event."""

    def __init__(
        self, runtime: "Runtime", lights: "Lights", smooth: bool, run: "Any", report: "Any"
    ) -> None:
        self._root = runtime.root
        self._ticks_ms = runtime.ticks_ms
        self._lights = lights
        self._veil = Veil(lights)
        self._smooth = smooth
        self._run = run
        self._report = report
        self._chains: list[Chain] = []
        self._speaker: Chain | None = None  # the chain whose cue line is being run
        self._nesting = False  # that line is a `play`, and not an app's command

    def play(self, name: str, layer: int, rounds: "int | None") -> None:
        """Start a file. A cue waits for the end of its own `play`, and of any on its layer."""
        speaker = self._speaker if self._speaker in self._chains else None  # it may have ended
        chain = (
            speaker if speaker and (self._nesting or speaker.plays[-1].layer == layer) else Chain()
        )
        if any(play.name == name for play in chain.plays):
            raise Refused("limit", "%s would play itself" % name)
        if len(chain.plays) == DEEPEST:
            raise Refused("limit", "cues nest at most %d deep" % DEEPEST)
        reader = open_file(self._root, name, self._lights.places.channels)
        try:
            self._lights.prepare(
                layer, colors=reader.is_show, fades=self._smooth and reader.is_show
            )
            play = Play(name, reader, layer, rounds)
        except Exception:
            reader.close()
            raise
        self.end(layer)
        if not chain.plays:
            self._chains = self._chains + [chain]
        chain.plays.append(play)
        self._lights.deferred = True  # or what it replaces would be seen to go first
        if not (layer or speaker):
            self._lights.claimed = True

    def end(self, layer: "int | None", fade_ms: int = 0) -> None:
        """End what plays on a layer, or on all. A cue is not ended by a line of its own."""
        for chain in self._chains:
            ending = [play for play in chain.plays if layer in (None, play.layer)]
            if ending and chain is not self._speaker:
                self._leave(chain, ending[0], fade_ms)
                chain.carry_on()

    def playing(self) -> "dict[int, str]":
        """The outermost name on each layer."""
        return {play.layer: play.name for chain in self._chains for play in reversed(chain.plays)}

    def release(self, name: str) -> "Callable[[], None]":
        """End all that has a file open. The function that is returned starts it again."""
        chains = [c for c in self._chains if any(play.name == name for play in c.plays)]
        roots = [chain.plays[0] for chain in chains]
        for chain in chains:
            self._leave(chain, chain.plays[0])

        def resume() -> None:
            for chain in self._chains:
                if chain.resting and chain.failed:  # it may have lacked just this file
                    chain.carry_on()
            for root in roots:
                try:
                    self.play(root.name, root.layer, root.rounds)
                except Exception as error:
                    self._report("play %s ended" % root.name, error)

        return resume

    def poll(self, elapsed_ms: int) -> bool:
        """Take one step of each chain that is due, so that nothing else waits for long."""
        busy = self._lights.deferred = False
        for chain in self._chains:
            chain.keep_time(self._ticks_ms)
            if chain.plays and chain.late_ms >= 0 and not chain.resting:
                busy = True
                self._veiled_step(chain, chain.plays[-1])
        if not self._lights.deferred:
            self._lights.overdue = False
        return busy

    def _veiled_step(self, chain: Chain, play: Play) -> None:
        veiled = not play.layer and self._veil.keep_frame()
        self._step(chain, play)
        if veiled:
            self._veil.restore_frame()

    def _step(self, chain: Chain, play: Play) -> None:
        try:
            is_show = play.reader.is_show
            if not (self._next_frame(chain, play) if is_show else self._next_line(chain, play)):
                self._end_round(chain, play)
        except Exception as error:  # the file is damaged, or memory has run out
            self._fail(chain, play, error)

    def _next_frame(self, chain: Chain, play: Play) -> bool:
        """False at the end of the show. A late player skips frames, but never the last."""
        show = play.reader
        if play.frame == show.frames:
            return False
        if not show.seek(min(play.frame + chain.late_ms // show.step_ms, show.frames - 1)):
            self._lights.deferred = True  # it has got only part of the way
        if show.frame >= play.frame:
            self._show(play)
            chain.wait((show.frame + 1 - play.frame) * show.step_ms)
            play.frame = show.frame + 1
        return True

    def _show(self, play: Play) -> None:
        lights, show = self._lights, play.reader
        first, play.begun = not play.begun, True
        if first:  # take its channels, from effects too
            lights.set(play.layer, [(0, show.count, True)], 0)
        if self._smooth and not first:
            lights.glide_to_frame(play.layer, show.picture, show.count, show.step_ms)
        else:
            lights.take_frame(lights.prepare(play.layer), show.picture, show.count)

    def _next_line(self, chain: Chain, play: Play) -> bool:
        """False at the end of the cue."""
        step = None
        if not play.job:
            numbered = play.reader.next_step()
            if numbered is None:
                return False
            play.line, step = numbered
        if isinstance(step, int):
            chain.wait(step)
        else:
            self._command(chain, play, step)
        if chain.late_ms >= 0 and not play.job:  # lines with no wait between them are one picture
            self._lights.deferred = True
        return True

    def _command(self, chain: Chain, play: Play, text: "str | None") -> None:
        """Start a cue's line, or go on with a slow one."""
        self._speaker = chain
        try:
            if text is None:
                next(play.job)
            else:
                self._nesting = text.lower().startswith("play ")
                result = self._run(text, play.layer)
                play.job = None if isinstance(result, str) else result
        except StopIteration:
            play.job = None
        except Exception as error:
            play.job = None
            self._report_once(chain, play, error)
        finally:
            self._speaker = None

    def _end_round(self, chain: Chain, play: Play) -> None:
        forever = play.rounds_left is None
        if play.rounds_left:
            play.rounds_left -= 1
        if play.rounds_left or (forever and play.timed):
            play.timed, play.frame = False, 0
            if not play.reader.is_show:
                play.reader.rewind()
        elif forever:  # more rounds would only spin
            chain.resting = True
        else:
            self._leave(chain, play)
            self._report("done " + play.name)
        self._lights.deferred = True

    def _fail(self, chain: Chain, play: Play, error: Exception) -> None:
        if play in chain.plays:
            self._leave(chain, play)
        self._report_once(chain, play, error)

    def _leave(self, chain: Chain, first: Play, fade_ms: int = 0) -> None:
        """End a play and those that it waits for, and clear their layers."""
        depth = chain.plays.index(first)
        ended, chain.plays = chain.plays[depth:], chain.plays[:depth]
        self._chains = [other for other in self._chains if other.plays]
        for play in ended:
            play.reader.close()
            if play.layer:
                self._lights.clear(play.layer, self._lights.places.everything().spans, fade_ms)

    def _report_once(self, chain: Chain, play: Play, error: Exception) -> None:
        """A loop must not repeat its event."""
        place = play.name, play.line
        if place not in chain.failed and len(chain.failed) < _MOST_REMEMBERED:
            chain.failed.add(place)
            is_show = play.reader.is_show
            self._report("show " + play.name if is_show else "cue %s line %d" % place, error)
