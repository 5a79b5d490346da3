"""A user's source file: running it, and finding in it what a board's functions do not know."""

import builtins

from controller.platform.faults import where

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

_CAN_COMPILE = hasattr(builtins, "compile")  # CircuitPython 8 cannot, so it cannot name the code
_UNNAMED = "<string>"


class Source:
    def __init__(self, folder: str, name: str) -> None:
        self.name = name
        self._path = folder + name

    def execute(self, scope: "dict[str, Any]") -> None:
        with open(self._path, "rb") as file:
            text = file.read()
        exec(compile(text, self.name, "exec") if _CAN_COMPILE else text, scope)

    def place_of(self, error: BaseException) -> str:
        """`NAME line N`, or "" if the error was not raised in or below this file."""
        place = where(error, self.name)
        return (
            place if place or _CAN_COMPILE else where(error, _UNNAMED).replace(_UNNAMED, self.name)
        )

    def place_with(self, *texts: str) -> str:
        """`NAME line N` for the first of the texts that the file holds, or else just its name."""
        for text in texts:
            for number, line in self._lines():
                if text in line:
                    return "%s line %d" % (self.name, number)
        return self.name

    def decorated_with(self, method: str) -> "list[str]":
        """The names of the functions under `@anything.METHOD`, in order."""
        names, wanted = [], False
        for _, line in self._lines():
            if line.startswith("@") and line.split("#")[0].strip().endswith("." + method):
                wanted = True
            elif wanted and line.startswith("def "):
                names.append(line[len("def ") :].split("(")[0].strip())
                wanted = False
        return names

    def _lines(self) -> "Iterator[tuple[int, str]]":
        try:
            with open(self._path, "rb") as file:
                for number, line in enumerate(file, 1):
                    yield number, line.decode().strip()
        except OSError:
            pass
