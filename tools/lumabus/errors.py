"""What the host side raises. The command line prints the message and exits with the code."""


class LumabusError(Exception):
    """A failure whose message tells the user the cause."""

    exit_code = 1


class InputError(LumabusError, ValueError):
    """An argument or a file cannot be used. Nothing was sent to the board."""

    exit_code = 2


class LinesError(InputError):
    """A board would refuse some console lines. `faults` has a message for each."""

    def __init__(self, *faults: str) -> None:
        super().__init__("\n".join(faults))
        self.faults = faults


class BoardFileError(InputError):
    """A board file is missing or wrong."""


class ShowFileError(InputError):
    """A show file is missing, cut short, damaged or of another format."""


class PortError(LumabusError):
    """The serial port was not found, would not open, or went away."""

    exit_code = 3


class BoardTimeoutError(LumabusError, TimeoutError):
    """The board did not answer, or did not take what was sent, in time."""

    exit_code = 4


class ProtocolError(LumabusError):
    """The answer is not one that Lumabus firmware gives."""

    exit_code = 4


class CommandError(LumabusError):
    """The board answered `err CODE message`, and changed nothing."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    @property
    def line(self) -> str:
        """The reply as the board gave it."""
        return f"err {self.code} {self.message}"

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


class RangeError(CommandError):
    """`err range`: a value is outside what the board allows."""


class ChipError(CommandError):
    """`err chip`: a chip is absent or stopped answering."""


class StorageError(CommandError):
    """`err storage`: a scene could not be read or written."""
