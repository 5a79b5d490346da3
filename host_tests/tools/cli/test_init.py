import re

import pytest

from lumabus import boardfile
from lumabus.sim import SimulatedBoard


@pytest.mark.parametrize("board", boardfile.shipped())
@pytest.mark.parametrize("chips", [1, 33, 96])
def test_the_board_file_loads_with_no_warning_even_with_its_examples_in_use(
    lumabus, tmp_path, board, chips
):
    path = tmp_path / "Joe's Café" / "board.toml"
    assert lumabus("init", path.parent, "--board", board, "--chips", chips).exit_code == 0
    path.write_text(re.sub(r"(?m)^# (?=\[|\w+ =)", "", path.read_text()))
    config, model = boardfile.load(path), boardfile.load(board)
    assert (config["name"], boardfile.pixel_count(config)) == ("Joe_s_Caf", 8 * chips)
    assert (config["mcu"], config["runtime"]) == (model["mcu"], model["runtime"])
    assert config["lamps"] and config["inputs"] and not boardfile.warnings(config)


def test_the_first_cue_passes_the_check_and_lights_the_chips_at_power_on(lumabus, tmp_path):
    lumabus("init", tmp_path, "--chips", 2)
    result = lumabus("check", "--board", tmp_path / "board.toml", "--budget-only")
    assert (result.exit_code, result.stderr) == (0, "")
    with SimulatedBoard(tmp_path / "board.toml") as board:
        board.run(500)
        assert all(any(board.pixel(pixel)) for pixel in range(16))


def test_nothing_is_written_if_a_file_is_in_the_way_or_the_chips_do_not_fit(lumabus, tmp_path):
    (tmp_path / "attract.txt").write_text("mine")
    assert "attract.txt already exists" in lumabus("init", tmp_path).stderr
    for chips in (0, 129):
        assert "takes 1 to 128 chips" in lumabus("init", tmp_path / "a", "--chips", chips).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
