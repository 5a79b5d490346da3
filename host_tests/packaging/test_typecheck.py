import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
STUBS = ROOT / ".venv/stubs/rp2"


@pytest.mark.skipif(not STUBS.is_dir(), reason="`make typecheck` installs the stubs")
def test_the_device_check_catches_what_a_board_lacks(tmp_path):
    source = tmp_path / "wrong.py"
    source.write_text(
        "import machine, time\n"
        "machine.WDT(timeout=4000).feed()\n"
        "machine.WDT(timeout_ms=4000)\n"
        "time.monotonic()\n"
    )
    errors = runpy.run_path(str(ROOT / "tools/typecheck_device.py"))["errors"]([source], STUBS)
    assert [error.split(":")[1] for error in errors] == ["3", "4"]
