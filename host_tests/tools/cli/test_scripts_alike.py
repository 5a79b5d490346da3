import pytest


@pytest.mark.parametrize(
    ("text", "exit_code", "named"),
    [
        ("fill\xa0red # attract\nwait 10ms\nget 0", 0, None),
        ("fill red\n\nset 300 red", 1, "3: err range pixel 300 is outside 0-255"),
        ("fill red\nfill \x1b[Ablue", 2, "2: a command is one line of plain ASCII"),
    ],
)
def test_the_simulator_reads_a_script_as_run_does(board, lumabus, tmp_path, text, exit_code, named):
    path = tmp_path / "win.txt"
    path.write_text(text, "utf-8")
    results = lumabus("run", path), lumabus("sim", "--script", path)
    for result in results:
        assert result.exit_code == exit_code
        assert f"{path}:{named}" in result.stderr if named else "ok #ff0000" in result.stdout
