"""Draws the lights as a PNG or an animated GIF."""

from collections.abc import Sequence
from pathlib import Path

from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageFont

from lumabus.sim.board import SimulatedBoard
from lumabus.sim.lights import Group, Lights, columns_for

GIF_FRAME_MS = 60
GIF_SECONDS = 60

_PITCH = 20
_MARGIN = 24
_GAP = 14
_MOST_COLUMNS = 32
_BACKGROUND, _UNLIT, _LABEL = (11, 12, 17), (33, 35, 44), (150, 156, 174)


class Painter:
    """Lays the groups out once, so that each frame costs only its glow."""

    def __init__(self, groups: Sequence[Group]) -> None:
        font = ImageFont.load_default(14)
        left = 2 * _MARGIN + round(max((font.getlength(g.label) for g in groups), default=0))
        self._cells: list[tuple[int, int]] = []
        labels, top = [], _MARGIN
        for group in groups:
            columns = columns_for(len(group.lamps), _MOST_COLUMNS)
            labels.append((top + _PITCH // 2, group.label))
            for row, column in (divmod(at, columns) for at in range(len(group.lamps))):
                self._cells.append((left + column * _PITCH, top + row * _PITCH))
            top = self._cells[-1][1] + _PITCH + _GAP
        right = max((x for x, _ in self._cells), default=left) + _PITCH
        self._size = (right + _MARGIN, top - _GAP + _MARGIN)

        self._lenses = self._discs(0.62, blur=0.02)
        self._dies = self._discs(0.26, blur=0.09)
        self._panel = Image.new("RGB", self._size, _BACKGROUND)
        self._panel.paste(_UNLIT, mask=self._lenses.convert("L"))
        for middle, label in labels:
            ImageDraw.Draw(self._panel).text((_MARGIN, middle), label, _LABEL, font, "lm")

    def paint(self, groups: Sequence[Group]) -> Image.Image:
        colors, whites = Image.new("RGB", self._size), Image.new("RGB", self._size)
        lamps = (lamp for group in groups for lamp in group.lamps)
        for (x, y), lamp in zip(self._cells, lamps, strict=True):
            cell = (x, y, x + _PITCH, y + _PITCH)
            colors.paste(lamp, cell)
            whites.paste((round(200 * (max(lamp) / 255) ** 3),) * 3, cell)  # a bright die burns out
        lenses = ImageChops.multiply(colors, self._lenses)
        picture = self._panel
        for layer in (
            lenses.filter(ImageFilter.GaussianBlur(_PITCH * 0.55)),
            lenses.filter(ImageFilter.GaussianBlur(_PITCH * 0.14)),
            lenses,
            ImageChops.multiply(whites, self._dies),
        ):
            picture = ImageChops.screen(picture, layer)
        return picture

    def _discs(self, diameter: float, *, blur: float) -> Image.Image:
        """A mask with a disc in each cell. Both sizes are shares of the pitch."""
        side = 8 * _PITCH
        large = Image.new("L", (side, side))
        near, far = side * (1 - diameter) / 2, side * (1 + diameter) / 2
        ImageDraw.Draw(large).ellipse((near, near, far, far), 255)
        disc = large.filter(ImageFilter.GaussianBlur(side * blur)).reduce(8)
        mask = Image.new("RGB", self._size)
        for cell in self._cells:
            mask.paste(disc, cell)
        return mask


def save_png(lights: Lights, path: Path) -> None:
    groups = lights.groups()
    Painter(groups).paint(groups).save(path, "PNG")


class Film:
    """Notes the lights as the board runs. Painting waits for `save`, so as not to slow it."""

    def __init__(self, board: SimulatedBoard, lights: Lights) -> None:
        self._lights = lights
        self._clock = board.clock
        self._start_ns = board.clock()
        self._frames: list[list[Group]] = []
        board.on_pass.append(self._note)

    @property
    def full(self) -> bool:
        return len(self._frames) >= GIF_SECONDS * 1000 // GIF_FRAME_MS

    def save(self, path: Path) -> None:
        frames = self._frames or [self._lights.groups()]
        painter = Painter(frames[0])
        # One palette and no dithering: a lamp that does not change then costs no bytes.
        palette = _palette([painter.paint(frame) for frame in frames[:: len(frames) // 16 + 1]])
        pictures = (
            painter.paint(frame).quantize(palette=palette, dither=Image.Dither.NONE)
            for frame in frames
        )
        next(pictures).save(
            path, "GIF", save_all=True, append_images=pictures, duration=GIF_FRAME_MS, loop=0
        )

    def _note(self) -> None:
        elapsed_ms = (self._clock() - self._start_ns) / 1_000_000
        while not self.full and elapsed_ms >= (len(self._frames) + 1) * GIF_FRAME_MS:
            self._frames.append(self._lights.groups())


def _palette(samples: Sequence[Image.Image]) -> Image.Image:
    width, height = samples[0].size
    sheet = Image.new("RGB", (width, height * len(samples)))
    for index, sample in enumerate(samples):
        sheet.paste(sample, (0, index * height))
    return sheet.quantize(255, Image.Quantize.FASTOCTREE)
