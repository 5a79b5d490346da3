"""Checks console lines against a board file, by running them on a simulated board."""

import difflib
import itertools
import re
import sys
import tempfile
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from types import FrameType
from typing import TYPE_CHECKING, Any

from lumabus import boardfile
from lumabus.boardfile import Config
from lumabus.errors import InputError, LinesError
from lumabus.paths import expose_firmware
from lumabus.stored.cue import Step, pack_cue

if TYPE_CHECKING:
    from lumabus.sim import SimulatedBoard

MOST_FAULTS = 10
MOST_APP_STEPS = 10_000_000  # bytecodes: more than a Pico runs before its watchdog resets it

_ONLY_TYPED = ("put", "repl")
_MISSING = re.compile(r"err unknown (scene|file) '([\w-]+)' is not (saved|stored)")
_UNKNOWN = re.compile(r"err unknown (?:command|effect) '([^']+)'")
# What an app meets in the simulator, but not on a board: no `machine`, no `time.ticks_ms`.
_NEEDS_A_BOARD = re.compile(r"ModuleNotFoundError|ImportError|AttributeError: module")


class _Endless(BaseException):
    """It is no Exception, so that neither the app nor the firmware catches it."""


def check_app(config: Config) -> list[str]:
    """Return a warning if the app does not start. It may still do so on a board."""
    if not config.get("app"):
        return []
    with _trial_board(config) as board:
        return [
            f"{fault}; the simulator lacks that, so lines that use the app are not checked"
            if _NEEDS_A_BOARD.search(fault)
            else fault
            for fault in _app_faults(board)
        ]


def check_lines(
    config: Config,
    steps: Iterable[Step],
    source: str,
    *,
    present: Collection[str] = (),
    app_words: Collection[str] = (),
) -> list[str]:
    """Raise LinesError with `source:line:` for the lines that this board would refuse.

    A scene can be saved later, and a file put later, so those draw only the warnings that are
    returned. `present` names the ones that are known to be there, as `scene NAME` or `file NAME`.
    `app_words` are commands and effects to take on trust, for a board whose app is not at hand.
    A line numbered 0 is named by `source` alone.
    """
    present = {*present, *(f"file {name}" for name in boardfile.stored_names(config))}
    steps = list(steps)
    first_seen: dict[str, int] = {}
    for number, step in steps:
        if isinstance(step, str):
            first_seen.setdefault(step, number)
    faults, warnings = [], _unseen(steps, source)
    with _trial_board(config) as board:
        app_faults = _app_faults(board)
        app_is_unknown = any(map(_NEEDS_A_BOARD.search, app_faults))
        for line, number in first_seen.items():
            place = f"{source}:{number}" if number else source
            reply, missing = _try(board, line)
            warnings += [
                f"{place}: {what} must be on the board before this line runs{_hint(what, present)}"
                for what in missing
                if what not in present
            ]
            present.update(missing)  # one warning for each is enough
            unknown = _UNKNOWN.match(reply)
            trusted = unknown and (app_is_unknown or unknown[1] in app_words)
            if reply.startswith("err ") and not (trusted or _NEEDS_A_BOARD.search(reply)):
                faults.append(f"{place}: {reply}")
            if len(faults) == MOST_FAULTS:
                faults.append(f"{source}: the check stopped after {MOST_FAULTS} faults")
                break
    if faults:
        raise LinesError(*app_faults, *faults)
    return warnings


def check_nesting(cues: Mapping[str, tuple[str, Sequence[Step]]]) -> None:
    """Refuse a cue that plays itself or nests too deep. `cues` has each name's source and steps."""
    expose_firmware()
    from controller.light.players import DEEPEST

    cleared: set[tuple[str, int]] = set()  # names, each with a depth at which it fits

    def follow(chain: list[str]) -> None:
        source, steps = cues[chain[-1]]
        for number, step in steps:
            command, name, *_ = *str(step).split(), ""
            if command != "play":
                continue
            if name in chain:
                circle = " > ".join([*chain[chain.index(name) :], name])
                raise InputError(
                    f"{source}:{number}: a cue cannot play itself ({circle}); "
                    f"to repeat it, start it with `play {name} loop=forever`"
                )
            if len(chain) == DEEPEST:
                nest = " > ".join([*chain, name])
                raise InputError(f"{source}:{number}: cues nest at most {DEEPEST} deep ({nest})")
            if name in cues and (name, len(chain)) not in cleared:
                follow([*chain, name])
                cleared.add((name, len(chain)))

    for name in cues:
        follow([name])


def _unseen(steps: Sequence[Step], source: str) -> list[str]:
    """A timed effect needs a `wait` after it, or the end of the cue clears it."""
    for number, step in reversed(steps):
        if isinstance(step, int) or step.startswith("play ") or not number:
            break
        if "duration=" in step and "layer=" not in step:
            return [f"{source}:{number}: the cue ends at once, and clears this; add a wait"]
    return []


def _hint(missing: str, present: Collection[str]) -> str:
    near = difflib.get_close_matches(missing, present, n=1, cutoff=0.9)
    return f"; did you mean {near[0].split()[1]}?" if near else ""


def _app_faults(board: "SimulatedBoard") -> list[str]:
    return [event for event in board.events if event.startswith("app failed")]


@contextmanager
def _patience(config: Config) -> Iterator[None]:
    """Stop an app that runs on and on. Its steps are counted, so the host's speed is no matter."""
    app, steps = Path(config.get("app") or "").name, itertools.count(1)

    def count(frame: FrameType, event: str, _: object) -> Any:
        frame.f_trace_opcodes = True  # a loop of one line gives no other event
        if next(steps) > MOST_APP_STEPS:
            raise _Endless(
                f"{app}:{frame.f_lineno}: this has run {MOST_APP_STEPS} steps with no end"
            )
        return count

    before = sys.gettrace()
    if app:
        sys.settrace(
            lambda frame, *rest: count(frame, *rest) if frame.f_code.co_filename == app else None
        )
    try:
        yield
    except _Endless as error:
        raise InputError(str(error)) from None
    finally:
        sys.settrace(before)


@contextmanager
def _trial_board(config: Config) -> Iterator["SimulatedBoard"]:
    """A board that plays nothing. Its files are stand-ins, since the app may ask for them."""
    from lumabus.sim import SimulatedBoard  # which itself installs stored files

    with tempfile.TemporaryDirectory() as folder, _patience(config):
        for name in boardfile.stored_names(config):
            _stand_in(Path(folder), name)
        with SimulatedBoard(config | {"files": [], "start": None}, storage=folder) as board:
            board.settle()
            yield board
            board.command("off")  # which closes the files, as Windows needs


def _stand_in(storage: Path, name: str) -> None:
    (storage / "files").mkdir(exist_ok=True)
    (storage / f"files/{name}.cue").write_bytes(pack_cue([(1, 0)]))


def _try(board: "SimulatedBoard", line: str) -> tuple[str, list[str]]:
    """Return the reply to a line, and the scenes and files that had to be made for it."""
    if line.split()[0].lower() in _ONLY_TYPED:
        return f"err syntax {line.split()[0]} works only when it comes over a link", []
    # This way draws no picture, which is most of the time. A refusal changes nothing, so such a
    # line can go to the console as well, for its reply.
    with suppress(Exception), board.clock.patch_sleep():
        board.controller.board.run(line)
        return "ok", []
    made: list[str] = []
    reply = board.command(line)
    while (missing := _MISSING.match(reply)) and f"{missing[1]} {missing[2]}" not in made:
        made.append(f"{missing[1]} {missing[2]}")
        if missing[1] == "scene":
            board.command(f"scene save {missing[2]}")
        else:
            _stand_in(board.storage, missing[2])
        reply = board.command(line)
    if reply.startswith("err limit"):  # the waits are skipped, so earlier effects have not ended
        board.command("off")
        reply = board.command(line)
    for what in made:
        if what.startswith("scene "):  # or they would reach the limit on scenes
            board.command(what.replace("scene", "scene delete", 1))
    return reply, made
