"""What both console chips do: settings, raw registers, scenes, and coming and going."""

from controller.console.words import number, quoted
from controller.errors import Refused
from regfield import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_VERBS = ";off;register HEX [HEX]"
_SPIN_MS = const(3)  # the longest wait that is made in place


class ConsoleChip:
    """Keeps one driver's chip as it should be, and never holds up the loop.

    A subclass gives the constants below, `_connect(config)`, which makes the driver;
    `_tend(needed)`, which checks the chip and puts it right, or starts a job that will; and
    `_register(address, value)` for raw access.
    """

    if TYPE_CHECKING:
        NAME: str
        CHECK_MS: int  # not the same for both, so that the two checks seldom share a pass
        VERBS: str  # its own lines of help
        LEVELS: bytes  # the registers that a scene holds
        DARK: bytes  # the bits of each that `off` leaves alone
        _connect: Any
        _tend: Any
        _register: Any
        _job: Any

    def __init__(self, config: dict, runtime: "Any", report: "Any") -> None:
        self._runtime = runtime
        self._report = report
        self.present = True  # so that a chip that is missing at boot is reported
        self._job = None  # a generator of waits in ms; nothing else touches the chip meanwhile
        self._due = self._began = 0
        self._wait = -1
        self.driver = self._connect(config)
        self.driver.preset(config["settings"])
        self._changed = True  # `wanted` has levels that the chip has not
        for _ in self._ready():
            runtime.idle()

    def _since(self, start: int) -> int:
        return self._runtime.ticks_ms() - start & 0x1FFFFFFF

    def _sleep_ms(self, ms: int) -> None:
        """Make a short wait in place, and skip a long one."""
        start = self._since(0)
        while self._since(start) <= ms <= _SPIN_MS:
            self._runtime.idle()

    def _found(self, present: bool) -> None:
        if present != self.present:
            self._report(self.NAME + (" is back" if present else " does not answer"))
        self.present = present

    def poll(self, elapsed_ms: int) -> None:
        self._due -= elapsed_ms
        if self._due <= 0:
            self._service()

    def _service(self, needed: bool = False) -> None:
        """Check the chip, or take the next step of a job. `needed` starts a chip that is off."""
        start = self._since(0)
        try:
            if not self._job:
                self._wait = -1
                self._tend(needed)
            while self._job and self._since(self._began) > self._wait:
                self._wait = next(self._job)
                self._began = self._since(0)
                self._sleep_ms(self._wait)
        except StopIteration:
            self._job = None
        except OSError:
            self._job = None
            self._found(False)
        # A stuck bus takes its whole timeout to fail, so the slower the failure, the rarer the try.
        stuck_ms = 0 if self.present else min(20, self._since(start) & ~1)
        self._due = 0 if self._job else self.CHECK_MS + 250 * stuck_ms

    def _ready(self) -> "Any":
        """Check the chip, and yield until no job is left."""
        self._service(True)
        while self._job:
            yield
            self._service()

    def command(self, words: list) -> "Any":
        if self._job:
            yield from self._ready()
        yield from self._ready()
        saved = bytes(self.driver.wanted)
        try:
            if self.present:
                answer = self._verb(words or [""])
                if type(answer) is not list:
                    return answer
                yield from self._ready()  # a job is to put its answer in that list
                if answer and type(answer[0]) is not str:
                    raise answer[0]
                if answer:
                    return answer[0]
        except OSError:
            self.driver.wanted[:] = saved
            self._found(False)
        raise Refused("chip", self.NAME + " does not answer")

    def _verb(self, words: list) -> "Any":
        driver, name, count = self.driver, words[0], len(words)
        if words == ["off"]:
            return self.off()
        if name == "register" and 1 < count < 4:
            try:
                values = [int(word, 16) for word in words[1:]]
            except ValueError:
                pass
            else:
                return self._register(*values)
        try:
            field = driver.field(name)
        except AttributeError:
            for line in (self.VERBS + _VERBS).split(";"):
                if line.split()[0] == name:
                    raise Refused("syntax", "use %s %s" % (self.NAME, line))
            raise Refused("unknown", "setting %s; see: help %s" % (quoted(name), self.NAME))
        if count > 2:
            raise Refused("syntax", name + " takes one value")
        if count == 2:
            return driver.put(field, words[1] if words[1] >= "a" else number(words[1], name))
        value = driver.load(field)
        if type(value) in (int, float):
            return "%g" % value
        return {False: "off", True: "on", None: "unknown"}.get(value, value)

    def help(self) -> "Any":
        for line in (self.VERBS + _VERBS).split(";"):
            yield self.NAME + " " + line
        for name in self.driver.names():
            yield "%s %s [%s]" % (self.NAME, name, self.driver.field(name))

    def levels(self) -> list:
        return [self.driver.wanted[address] for address in self.LEVELS]

    def restore(self, levels: list) -> None:
        for address, value in zip(self.LEVELS, levels):
            self.driver.wanted[address] = value
        self._changed = True
        self._service()

    def off(self) -> None:
        self.restore([value & mask for value, mask in zip(self.levels(), self.DARK)])
