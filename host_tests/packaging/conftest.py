import os
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def wheel_environment(tmp_path_factory):
    """With it, `python -S` finds Lumabus in its wheel, and not through the checkout's .pth file."""
    folder = tmp_path_factory.mktemp("wheel")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(folder / "site")
    search_path = [str(folder / "site"), str(Path(pytest.__file__).parents[1])]
    return os.environ | {"PYTHONPATH": os.pathsep.join(search_path)}
