"""One command: its function, and the words that its usage allows."""

from controller.console.words import quoted
from controller.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Command:
    """With `verbatim`, the function gets its words in the case and the pieces that were typed."""

    def __init__(self, name: str, function: "Any", usage: str, verbatim: bool) -> None:
        self._function = function
        self._usage = ("%s %s" % (name, usage)).strip()
        self._verbatim = verbatim
        slots = [slot for slot in usage.split() if "=" not in slot]
        self._open_ended = usage.endswith("...")
        self._most = len(slots)
        self._least = len([slot for slot in slots if slot[0] != "[" and slot != "..."])

    def call(self, parts: "Any", words: "list[str]", line: str) -> "Any":
        """`words` are those after the name in `line`, in lower case."""
        words = self._tidy(line.split()[1:] if self._verbatim else words, line)
        options = self._take_options(words) if "=" in line else {}
        self._check_count(len(words))
        if self._open_ended:
            return self._function(parts, words, **options)
        return self._function(parts, *words, **options)

    def _tidy(self, words: "list[str]", line: str) -> "list[str]":
        if "#" in line:
            words = self._without_comment(words)
        return words if self._verbatim or not _has_marks(line) else _rejoin(words)

    def _check_count(self, count: int) -> None:
        if count < self._least or (count > self._most and not self._open_ended):
            raise Refused("syntax", "usage: " + self._usage)

    def _without_comment(self, words: "list[str]") -> "list[str]":
        """`#` starts a comment, unless it could be a colour or a word that is still needed."""
        for at, word in enumerate(words):
            if word.startswith("#"):
                spare = at >= self._least and not self._verbatim and not self._open_ended
                if word == "#" or (spare and word[1:].strip("0123456789abcdef")):
                    return words[:at]
        return words

    def _take_options(self, words: "list[str]") -> "dict[str, str]":
        options: dict[str, str] = {}
        if (self._open_ended or self._verbatim) and "=" not in self._usage:
            return options
        for word in [word for word in words if "=" in word]:
            key, value = word.split("=", 1)
            key = "color" if key == "colour" and not self._verbatim else key.lower()
            if "[%s=" % key not in self._usage.lower() or key in options:
                problem = "unexpected " + quoted(key + "=")
                raise Refused("syntax", "%s; usage: %s" % (problem, self._usage))
            options[key] = value
            words.remove(word)
        return options


def _has_marks(line: str) -> bool:
    return "," in line or "-" in line or "=" in line or "%" in line


def _rejoin(words: "list[str]") -> "list[str]":
    """Close the spaces left inside a value: `0 - 7`, `rgb( 1, 2, 3 )`, `fade = 2 s`."""
    joined = words[:1]
    for word in words[1:]:
        last = joined[-1]
        open_range = last[-1] == "-" and last.split(",")[-1].lstrip("ch")[:-1].isdigit()
        unit = word in ("ms", "s") and "=" in last
        if last[-1] in ",=(" or word[0] in ",=)%" or word == "-" or open_range or unit:
            joined[-1] = last + word
        else:
            joined.append(word)
    return joined
