"""Prints the figures as Markdown tables, and fails if one misses its target."""

import sys
from concurrent.futures import ProcessPoolExecutor

from bench import drivers, light, streams
from bench.rig import Figure
from lumabus.emulator import firmware

_SECTIONS = {
    "Streams": streams.figures,
    "Light": light.figures,
    "Drivers": drivers.figures,
    "CircuitPython": streams.circuitpython_figures,
}


def _measure(section: str) -> list[Figure]:
    return list(_SECTIONS[section]())


def main(names: list[str]) -> int:
    if firmware.find() is None:
        sys.exit(firmware.missing())
    if unknown := set(names) - set(_SECTIONS):
        sys.exit(f"{', '.join(unknown)}: the sections are {', '.join(_SECTIONS)}")
    names = names or list(_SECTIONS)
    missed = 0
    with ProcessPoolExecutor() as pool:
        for name, figures in zip(names, pool.map(_measure, names), strict=True):
            print(f"\n## {name}\n\n| Work | Measured | Target | Limit |\n|---|---|---|---|")
            print(*figures, sep="\n", flush=True)
            missed += sum(not figure.met for figure in figures)
    print(f"\n{missed} targets missed." if missed else "\nEvery target is met.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
