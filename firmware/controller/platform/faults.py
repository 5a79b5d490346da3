"""What an exception was and where it was raised, from each runtime's own traceback."""

import io
import sys


def summary(error: BaseException) -> str:
    return " ".join(("%s: %s" % (type(error).__name__, error)).split())


def where(error: BaseException, file: str = "") -> str:
    """`FILE line N` for the innermost call, or the innermost one in `file`. Else ""."""
    for line in reversed(_traceback(error).split("\n")):
        pieces = line.strip().split('"')  # File "app.py", line 3, in setup
        if pieces[0] == "File " and len(pieces) == 3 and file in ("", pieces[1]):
            path = pieces[1].replace("\\", "/").split("firmware/")[-1]  # as a board has it
            return path + "".join(pieces[2].split(",")[1:2])
    return ""


def _traceback(error: BaseException) -> str:
    if sys.implementation.name == "micropython":
        text = io.StringIO()
        sys.print_exception(error, text)  # type: ignore[arg-type]
        return text.getvalue()
    import traceback  # type: ignore[import-not-found]

    return "".join(traceback.format_exception(type(error), error, error.__traceback__))
