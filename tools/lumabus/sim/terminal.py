"""The live view: the lights, the latest replies, and a line to type on."""

import asyncio
import functools
import os
from collections import deque
from collections.abc import Sequence

from prompt_toolkit import Application
from prompt_toolkit.buffer import Buffer
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.key_binding import KeyBindings
from prompt_toolkit.layout import (
    AnyContainer,
    Dimension,
    FormattedTextControl,
    HSplit,
    Layout,
    Window,
)
from prompt_toolkit.output import ColorDepth
from prompt_toolkit.widgets import TextArea

from lumabus import script
from lumabus.errors import InputError
from lumabus.printable import printable
from lumabus.sim.board import SimulatedBoard
from lumabus.sim.lights import Group, Lights, columns_for
from lumabus.sim.player import Player, Step

_PANEL, _LABEL, _UNLIT = "bg:#0b0c11", "fg:#969cae", (44, 46, 56)
_LOG_STYLES = {">": "bold", "ok": "fg:ansigreen", "err": "fg:ansired", "!": "fg:ansiyellow"}
_LEAST_LOG_ROWS = 4


def draw(groups: Sequence[Group], width: int, height: int) -> StyleAndTextTuples:
    """Return the lamps as rows of dots, packed more tightly if they would not fit."""
    indent = max((len(group.label) for group in groups), default=0) + 3
    for dot, most in (("● ", 32), ("● ", width), ("●", width)):
        most = max(1, min(most, (width - indent) // len(dot)))
        if sum(-(-len(group.lamps) // most) for group in groups) <= height:
            break
    text: StyleAndTextTuples = []
    for group in groups:
        columns = columns_for(len(group.lamps), most)
        for start in range(0, len(group.lamps), columns):
            text.append((_LABEL, f" {'' if start else group.label}".ljust(indent)))
            for lamp in group.lamps[start : start + columns]:
                shown = lamp if max(lamp) > max(_UNLIT) else tuple(map(max, lamp, _UNLIT))
                text.append((f"fg:#{bytes(shown).hex()}", dot))
            text.append(("", "\n"))
    return text[:-1]


class View:
    def __init__(self, board: SimulatedBoard, port: str | None, seconds: float | None) -> None:
        self._board = board
        self._lights = Lights(board)
        self._log: deque[str] = deque(maxlen=200)
        self._typed: deque[Step] = deque()
        self._scrolled = 0  # rows of the log that lie below its window
        self._player = Player(board, self._log.append, seconds)

        where = f" on {port}" if port else ""
        title = (
            f" Simulated {board.config['name']}{where}   Type help   PgUp scrolls   Ctrl-D quits"
        )
        prompt = TextArea(prompt="> ", multiline=False, accept_handler=self._accept, height=1)
        self._log_window = Window(
            FormattedTextControl(self._log_text), height=Dimension(min=1, preferred=1)
        )
        rows: list[AnyContainer] = [
            Window(FormattedTextControl(title), height=1, style="reverse"),
            Window(FormattedTextControl(self._panel_text), style=_PANEL, dont_extend_height=True),
            self._log_window,
            prompt,
        ]
        keys = KeyBindings()
        if board.switches:
            rows.insert(2, Window(FormattedTextControl(self._switch_text), height=1, style=_PANEL))
        for number, name in enumerate(board.switches, 1):
            keys.add(f"f{number}")(functools.partial(self._toggle, name))
        for key in ("c-c", "c-d"):
            keys.add(key)(lambda event: self._quit())
        keys.add("pageup")(lambda event: self._scroll(_LEAST_LOG_ROWS))
        keys.add("pagedown")(lambda event: self._scroll(-_LEAST_LOG_ROWS))
        true_color = os.environ.get("COLORTERM") in ("truecolor", "24bit")
        self._app: Application[None] = Application(
            Layout(HSplit(rows), prompt),
            key_bindings=keys,
            full_screen=True,
            enable_page_navigation_bindings=False,
            color_depth=ColorDepth.from_env() or (ColorDepth.TRUE_COLOR if true_color else None),
            refresh_interval=0.04,
        )

    def run(self, steps: Sequence[Step]) -> None:
        """Play the steps, then stay for typed commands until the user or the time ends it."""

        def start() -> None:
            if steps:
                self._log.append("A script is playing. You can type meanwhile.")
            self._app.create_background_task(self._keep_running(steps))

        self._app.run(start)

    async def _keep_running(self, steps: Sequence[Step]) -> None:
        try:
            for _ in self._player.play(steps, stay=True):
                await asyncio.sleep(0)
                while self._typed:  # even in the middle of a script's wait
                    for _ in self._player.play([self._typed.popleft()]):
                        await asyncio.sleep(0)
        except Exception as error:
            self._app.exit(exception=error)
        else:
            self._quit()

    def _toggle(self, name: str, _: object) -> None:
        self._board.switch(name, not self._board.switches[name])

    def _switch_text(self) -> StyleAndTextTuples:
        return [
            ("fg:ansiyellow bold" if on else _LABEL, f" F{number} {name}={'on' if on else 'off'}  ")
            for number, (name, on) in enumerate(self._board.switches.items(), 1)
        ]

    def _scroll(self, rows: int) -> None:
        self._scrolled = max(0, self._scrolled + rows)

    def _quit(self) -> None:
        if not self._app.is_done:
            self._app.exit()

    def _accept(self, buffer: Buffer) -> bool:
        self._scrolled = 0
        if buffer.text.strip().lower() in ("quit", "exit"):
            self._quit()
            return False
        try:
            self._typed += (step for _, step in script.steps(buffer.text.splitlines(), "typed"))
        except InputError as error:
            self._log.append(str(error))
        return False

    def _panel_text(self) -> StyleAndTextTuples:
        rows, columns = self._app.output.get_size()
        return draw(
            self._lights.groups(), columns, rows - 2 - bool(self._board.switches) - _LEAST_LOG_ROWS
        )

    def _log_text(self) -> StyleAndTextTuples:
        """The newest lines that fit, wrapped here so that their height is known."""
        rendered = self._log_window.render_info
        rows, columns = (rendered.window_height, rendered.window_width) if rendered else (1, 80)
        text: StyleAndTextTuples = []
        for line in map(printable, list(self._log)[-rows - self._scrolled :]):
            style = _LOG_STYLES.get(line.partition(" ")[0], "")
            text += [(style, line[at : at + columns] + "\n") for at in range(0, len(line), columns)]
        self._scrolled = max(0, min(self._scrolled, len(text) - rows))
        return text[: len(text) - self._scrolled][-rows:]
