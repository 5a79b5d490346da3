"""Prints the figures as Markdown tables, and fails if one misses its target."""

import sys
import traceback
from concurrent.futures import ProcessPoolExecutor

from bench import color, drivers, light, machine, memory, streams
from bench.figure import HEADING, Figure
from lumabus.emulator import firmware

_PICO, _C3 = [firmware.DEFAULT], ["esp32c3", "esp32c3-rom"]
# Each section has its function, and the images that it needs.
_SECTIONS = {
    "Streams": (streams.default_board, _PICO),
    "Fast": (streams.fast_board, _PICO),
    "Buses": (streams.four_buses, _PICO),
    "CircuitPython": (streams.circuitpython, ["circuitpython"]),
    "Light": (light.figures, _PICO),
    "Start": (light.start_up, _PICO),
    "Layers": (machine.layers, _PICO),
    "App": (machine.own_effect, _PICO),
    "Shows": (machine.shows, _PICO),
    "Inputs": (machine.inputs, _PICO),
    "Dither": (color.dither, _PICO),
    "Smooth": (color.smooth, _PICO),
    "Memory": (memory.pico, _PICO),
    "ESP32-C3": (memory.esp32c3, _C3),
    "Drivers": (drivers.figures, _PICO),
}


def _measure(section: str) -> tuple[list[Figure], str]:
    """The figures, and what cut them short if anything did."""
    measure, images = _SECTIONS[section]
    figures = []
    try:
        for image in images:
            firmware.require(image)
        for figure in measure():
            figures.append(figure)
    except Exception as error:  # the other figures are still worth their minutes
        return figures, "".join(traceback.format_exception_only(error)).strip()
    return figures, ""


def main(words: list[str]) -> int:
    by_word = {name.lower(): name for name in _SECTIONS}
    if unknown := [word for word in words if word.lower() not in by_word]:
        sys.exit(f"{', '.join(unknown)}: the sections are {', '.join(_SECTIONS)}")
    names = [by_word[word.lower()] for word in words] or list(_SECTIONS)
    missed = unfinished = 0
    with ProcessPoolExecutor() as pool:
        for name, (figures, problem) in zip(names, pool.map(_measure, names), strict=True):
            print(f"\n## {name}\n", HEADING, *figures, sep="\n", flush=True)
            if problem:
                print(f"\nCut short by {problem}", flush=True)
            missed += sum(not figure.met for figure in figures)
            unfinished += bool(problem)
    if missed or unfinished:
        print(f"\nTargets missed: {missed}. Sections cut short: {unfinished}.")
        return 1
    print("\nEvery target is met.")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
