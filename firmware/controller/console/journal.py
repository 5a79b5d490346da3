"""Events for every link, the count of unexpected errors, and the time since the last reset."""

from controller.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Journal:
    def __init__(self) -> None:
        self.sessions: list[Any] = []
        self.errors = self.uptime_s = self._uptime_ms = 0
        self._early: list[str] = []  # events from before there was a link to send them on
        self._fault_s = -1

    def connect(self, sessions: "list[Any]") -> None:
        self.sessions = sessions
        while self._early:
            self.report(self._early.pop(0))

    def tick(self, elapsed_ms: int) -> None:
        self._uptime_ms += elapsed_ms
        self.uptime_s += self._uptime_ms // 1000
        self._uptime_ms %= 1000

    def report(self, text: str, error: "Exception | None" = None) -> None:
        """Send an event, with its cause if it has one."""
        if error is not None:
            text += ": " + self.refusal(error)[1]
        if not self.sessions:
            self._early.append(text)
        for session in self.sessions:
            session.say("! " + text)

    def fault(self, error: Exception) -> None:
        """Report what nobody expected. A lasting fault must not flood the links."""
        if self._fault_s == self.uptime_s:
            self.errors += 1
            return
        self._fault_s = self.uptime_s
        try:
            self.report("error " + self.describe(error))
        except Exception:  # no memory to say it with, or a broken link: the loop must still go on
            pass

    def refusal(self, error: Exception) -> "tuple[str, str]":
        """The code and the message of the `err` line for what a command raised."""
        if isinstance(error, Refused):
            return error.args[0], error.args[1]
        if isinstance(error, ValueError):  # a driver's
            return "range", str(error)
        if isinstance(error, MemoryError):
            return "limit", "there is not enough memory for that"
        return "internal", self.describe(error)

    def describe(self, error: Exception) -> str:
        """One line about an exception. An unexpected one is counted, and given its place."""
        if isinstance(error, Refused):
            return str(error.args[1])
        self.errors += 1
        try:
            from controller.platform.faults import summary, where

            return "%s (%s)" % (summary(error), where(error))
        except MemoryError:
            return type(error).__name__
