"""Zips the drivers as a circup bundle, for a release: `python tools/circup_bundle.py FOLDER`.

circup looks for `REPOSITORY-py-TAG.zip` among the files of a repository's latest GitHub release.
"""

import re
import sys
import tomllib
import zipfile
from pathlib import Path

from lumabus.install import DRIVERS

ROOT = Path(__file__).resolve().parents[1]
LIB = ROOT / "lib"

_IMPORT = re.compile(r"^\s*(?:from|import) (\w+)", re.MULTILINE)


def build(folder: Path) -> Path:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    name = f"{project['name']}-py-{project['version']}"
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(folder / f"{name}.zip", "w", zipfile.ZIP_DEFLATED) as bundle:
        for driver in DRIVERS:
            imported = set()
            for path in sorted([*LIB.glob(f"{driver}.py"), *LIB.glob(f"{driver}/*.py")]):
                source = path.read_text(encoding="utf-8")
                imported |= set(_IMPORT.findall(source))
                if path.stem in (driver, "__init__"):  # `circup update` goes by this
                    source += f'\n\n__version__ = "{project["version"]}"\n'
                bundle.writestr(f"{name}/lib/{path.relative_to(LIB).as_posix()}", source)
            needed = sorted(imported & {*DRIVERS, "adafruit_bus_device"} - {driver})
            bundle.writestr(f"{name}/requirements/{driver}/requirements.txt", "\n".join(needed))
    return folder / f"{name}.zip"


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("Usage: python tools/circup_bundle.py FOLDER")
    print(build(Path(sys.argv[1])))
