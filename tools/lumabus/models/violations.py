"""What a model raises when a chip is driven outside its datasheet."""


class DatasheetViolation(Exception):
    """The chip was asked for something that its datasheet forbids or leaves undefined.

    Neither an OSError nor a ValueError, so that no driver mistakes it for a failure it handles.
    """


class TimingViolation(DatasheetViolation):
    """A time or a rate was outside the datasheet's limit. `parameter` names which."""

    def __init__(self, message: str, parameter: str = "") -> None:
        super().__init__(message)
        self.parameter = parameter
