"""One link's conversation: run its lines in order, answer them, and echo a person's typing."""

from controller import const
from controller.console.outbox import LONGEST_LINE, Outbox
from controller.protocols.decoder import Decoder
from controller.protocols.lines import MAX_LINE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.console.interpreter import Interpreter
    from controller.console.parts import Parts
    from controller.links import Link

_SPACE = const(0x20)
_DELETE = const(0x7F)
_OWN_WORDS = (b"ok", b"err", b"!", b"#")  # with which the board starts a line


class Session:
    def __init__(self, link: "Link", parts: "Parts", interpreter: "Interpreter") -> None:
        self._parts = parts
        self._interpreter = interpreter
        self.has_repl = link.has_repl
        self.outbox = Outbox(link)
        self._read = Decoder(link, self, parts.stream).poll
        self._greeter = None
        if parts.stream.greeting:
            from controller.console.greeting import Greeter

            self._greeter = Greeter(self._read, self.outbox)
            self._read = self._greeter.poll
        self._job: Any = None  # a command that has not finished
        self._unsent = b""  # a line of its reply that events have left no room for
        self._seen = 0  # the length of the unfinished line at its last pause
        self._echoed: bytes | None = None  # what a typist sees of it

    def poll(self, elapsed_ms: int) -> bool:
        if self.outbox.waiting and not self.outbox.flush(elapsed_ms):
            return False
        if self._unsent:
            self.outbox.put(self._unsent)
            self._unsent = b""
            return True
        if self._job:
            return self._work(None)
        return self._read(elapsed_ms)

    def say(self, text: str, is_reply: bool = False) -> None:
        self.outbox.retry()
        data = text[: LONGEST_LINE - 2].encode()
        while len(data) > LONGEST_LINE - 2:  # an app's text need not be ASCII
            text = text[: len(text) * (LONGEST_LINE - 2) // len(data)]
            data = text.encode()
        data += b"\r\n"
        if is_reply and not self.outbox.fits(data):
            self._unsent = data
        else:
            self.outbox.put(data)

    # The decoder calls the methods below.

    def line(self, raw: bytes) -> None:
        plain = not raw or (min(raw) >= _SPACE and max(raw) < _DELETE)
        line = raw if plain and self._echoed is None else self._edit(raw)
        self._end_typing()
        line = line and line.split(b" # ")[0].strip()  # a comment may be in any language
        self._parts.heard()
        if len(raw) > MAX_LINE:
            self.say("err limit a line holds at most %d bytes" % MAX_LINE)
        elif line and not line.startswith(b"#"):
            if max(line) > _DELETE:
                self.say("err syntax byte %02Xh is not ASCII" % max(line))
            else:
                self._work(line.decode())

    def paused(self, raw: bytes) -> None:
        """A line that grows by one byte between two pauses is being typed."""
        if self._echoed is None and len(raw) == self._seen + 1:
            self._echoed = b""
        self._seen = len(raw)
        if self._echoed is not None:
            self._edit(raw)

    def is_echo(self, raw: bytes) -> bool:
        """A tty may change the case of a line, and show its ending as ^M and ^J."""
        words = raw[:4].lower().replace(b"^", b" ").split()
        if not words or self._echoed is not None:  # a person gets an answer to any line
            return False
        return words[0] in _OWN_WORDS or (words[0] == b"ada" and self._greeter is not None)

    def noise(self) -> None:
        self._end_typing()
        self.say("err syntax binary data that is no frame; input was ignored until it paused")

    def interrupt(self, handover: bytes) -> None:
        self._seen, self._echoed = 0, None
        if self.has_repl:
            self._parts.stop(handover)

    def query(self, message: bytes) -> None:
        from controller.protocols import enttec

        parts = self._parts
        answer = enttec.answer(message, parts.name, parts.runtime.serial_number())
        if answer:
            self.outbox.retry()
            self.outbox.put(answer)
        else:
            parts.stream.reject("label")

    def _edit(self, raw: bytes) -> bytes:
        """Apply the editing keys, and show a typist the result."""
        from controller.console import editing

        line = editing.edit(raw)
        if self._echoed is not None:
            self.outbox.put(editing.redraw(self._echoed, line))
            self._echoed = line
            if self._greeter:
                self._greeter.hush()
        return line

    def _end_typing(self) -> None:
        if self._echoed is not None:
            self.outbox.put(b"\r\n")
        self._seen, self._echoed = 0, None

    def _work(self, text: "str | None") -> bool:
        """Start a command, or go on with a slow one.

        The reply follows the light, unless the picture is moving, which takes too long to draw, or
        a cue has only half made it.
        """
        lights = self._parts.lights
        try:
            result = (
                self._job if text is None else self._interpreter.run(text, has_repl=self.has_repl)
            )
            if result is not None and not isinstance(result, str):
                self._job = result
                try:
                    note = next(result)
                    if note is not None:
                        self.say("# " + note, True)
                    return note is not None or text is not None
                except StopIteration as done:
                    result = done.value
            if lights.changed and not (lights.moving or lights.is_half_made()):
                lights.render()
            reply = "ok " + result if result else "ok"
        except Exception as error:
            reply = "err %s %s" % self._parts.journal.refusal(error)
        self._job = None
        self._parts.heard()  # it may have been waiting for this reply
        self.say(reply, True)
        self.outbox.flush(0)
        return True
