"""Prints the figures as Markdown tables, and fails if one misses its target."""

import sys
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
    "Shows": (machine.shows, _PICO),
    "Inputs": (machine.inputs, _PICO),
    "Dither": (color.dither, _PICO),
    "Smooth": (color.smooth, _PICO),
    "Memory": (memory.pico, _PICO),
    "ESP32-C3": (memory.esp32c3, _C3),
    "Drivers": (drivers.figures, _PICO),
}


def _measure(section: str) -> list[Figure] | str:
    """The figures, or why there are none."""
    measure, images = _SECTIONS[section]
    for image in images:
        if firmware.find(image) is None:
            return firmware.missing(image)
    return list(measure())


def main(words: list[str]) -> int:
    by_word = {name.lower(): name for name in _SECTIONS}
    if unknown := [word for word in words if word.lower() not in by_word]:
        sys.exit(f"{', '.join(unknown)}: the sections are {', '.join(_SECTIONS)}")
    names = [by_word[word.lower()] for word in words] or list(_SECTIONS)
    missed = unmeasured = 0
    with ProcessPoolExecutor() as pool:
        for name, job in [(name, pool.submit(_measure, name)) for name in names]:
            try:
                figures = job.result()
            except Exception as error:  # the other sections are still worth their minutes
                figures = f"{type(error).__name__}: {error}"
            print(f"\n## {name}\n")
            if isinstance(figures, str):
                print(f"Not measured: {figures}", flush=True)
                unmeasured += 1
            else:
                print(HEADING, *figures, sep="\n", flush=True)
                missed += sum(not figure.met for figure in figures)
    if missed or unmeasured:
        print(f"\nTargets missed: {missed}. Sections not measured: {unmeasured}.")
        return 1
    print("\nEvery target is met.")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
