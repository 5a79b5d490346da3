"""What a second install does to files that a user has edited or put."""

import pytest

from lumabus.install import Folder, NoRoomError, install
from lumabus.ownership import MANIFEST, with_manifest

FIRST = {
    "board.cfg": b"1",
    "main.py": b"run(1)",
    "controller/loop.mpy": b"1",
    "app/app.py": b"one = 1",
    "files/win.cue": b"cue 1",
}
SECOND = {path: data.replace(b"1", b"2") for path, data in FIRST.items()}

RELEASED_MAIN = b"""import micropython

micropython.kbd_intr(-1)  # first of all: a host may already be sending frames that hold 03h

from controller import start  # noqa: E402

start()
"""
RELEASED_CODE = b"from controller.runtimes import start\n\nstart()\n"


class Board(Folder):
    free = 10**6

    def room(self):
        return 4096, self.free

    def flash(self, files, **options):
        notes = []
        install(with_manifest(files), self, report=notes.append, **options)
        return "\n".join(notes)

    def tree(self):
        return {path: self.read(path) for path in self.sizes(["."]) if path != MANIFEST}


@pytest.fixture
def board(tmp_path):
    board = Board(tmp_path)
    board.flash(FIRST)
    return board


def test_files_that_nobody_touched_are_replaced_without_a_word(board):
    assert board.flash(SECOND) == ""
    assert board.tree() == SECOND


@pytest.mark.parametrize("starter", ["main.py", "code.py", "boot.py"])
def test_an_edited_starter_is_kept_and_named_at_every_flash(board, starter):
    board.flash(FIRST | {starter: b"ours"})
    mine = b"from controller import start\nasyncio.run(start.serve())"
    board.write(starter, mine)
    for _ in range(2):
        assert f"kept your own {starter}" in board.flash(SECOND | {starter: b"newer"})
        assert board.tree() == SECOND | {starter: mine}


def test_a_starter_is_replaced_on_request_and_no_earlier_copy_is_overwritten(board):
    for mine, copy in ((b"mine", "main.py.bak"), (b"mine too", "main.py.bak2")):
        board.write("main.py", mine)
        assert board.flash(FIRST, replace_starters=True).endswith(f"is now {copy}")
    assert board.tree() == FIRST | {"main.py.bak": b"mine", "main.py.bak2": b"mine too"}


@pytest.mark.parametrize("ending", [b"\n", b"\r\n"])
@pytest.mark.parametrize(
    ("starter", "text"),
    [
        ("main.py", RELEASED_MAIN),
        ("main.py", RELEASED_MAIN.replace(b"controller", b"controller.runtimes")),
        ("code.py", RELEASED_CODE),
        ("main.py", b""),
    ],
    ids=["linked", "plain", "circuitpython", "cut short"],
)
def test_a_starter_of_the_first_release_is_ours(board, starter, text, ending):
    board.remove(MANIFEST)
    board.write(starter, text.replace(b"\n", ending))
    assert board.flash(FIRST | {starter: b"new"}) == ""
    assert board.tree() == FIRST | {starter: b"new"}


def test_an_edited_starter_that_needs_the_first_release_is_set_aside(board):
    board.write("main.py", b"import wifi\n" + RELEASED_MAIN)
    assert "is now main.py.bak" in board.flash(SECOND)
    assert board.tree() == SECOND | {"main.py.bak": b"import wifi\n" + RELEASED_MAIN}


def test_an_app_that_was_edited_on_the_board_is_set_aside(board):
    board.write("app/app.py", b"edited")
    board.write("app/helper.py", b"mine")
    assert "is now app/app.py.bak" in board.flash(SECOND)
    assert board.tree() == SECOND | {"app/app.py.bak": b"edited", "app/helper.py": b"mine"}


@pytest.mark.parametrize("namesake", ["files/win.cue", "files/win.show"])
def test_what_was_put_is_kept_unless_the_board_file_lists_its_name(board, namesake):
    kept = {"files/xmas.show": b"put", "scenes/idle": b"saved"}
    board.remove("files/win.cue")
    for path, data in (kept | {namesake: b"put"}).items():
        board.write(path, data)
    board.write("files/draft.tmp", b"half a put")
    assert "win replaces the one that was put" in board.flash(SECOND)
    assert board.tree() == SECOND | kept


def test_a_file_that_is_no_longer_listed_goes_unless_it_was_changed(board):
    bare = {path: data for path, data in FIRST.items() if not path.startswith(("app", "files"))}
    board.write("app/app.py", b"edited")
    assert board.flash(bare) == "removed files/win.cue, which the board file no longer lists"
    assert board.tree() == bare | {"app/app.py": b"edited"}


@pytest.mark.parametrize("manifest", [b"\xff\0", b"lumabus image 1\n00000000 app/..\n"])
def test_a_damaged_manifest_costs_the_user_nothing(board, manifest):
    board.write(MANIFEST, manifest)
    board.write("notes.txt", b"")
    board.flash(FIRST)
    assert board.tree() == FIRST | {"notes.txt": b""}


def test_an_image_that_does_not_fit_changes_nothing_and_one_that_takes_anothers_place_fits(board):
    board.flash(FIRST | {"files/old.show": bytes(400_000)})
    board.free, before = 50_000, board.tree()
    with pytest.raises(NoRoomError, match=r"needs 56\d kB, and there is room for 47\d kB"):
        board.flash(SECOND | {"files/new.show": bytes(500_000)})
    assert board.tree() == before
    board.flash(SECOND | {"files/new.show": bytes(400_000)})
    assert set(board.tree()) == {*SECOND, "files/new.show"}


STACK = b"CIRCUITPY_PYSTACK_SIZE = 4096\n"


@pytest.mark.parametrize(
    ("theirs", "result"),
    [
        (b"", STACK),
        (b'WIFI = "caf\xe9"', b'WIFI = "caf\xe9"\n' + STACK),
        (b"A = 1\r\n[mine]\r\n" + STACK, b"A = 1\r\n" + STACK[:-1] + b"\r\n[mine]\r\n" + STACK),
        (b"# " + STACK, b"# " + STACK + STACK),
        (b"CIRCUITPY_PYSTACK_SIZE=2048 # deep\nA=1", b"CIRCUITPY_PYSTACK_SIZE=4096 # deep\nA=1"),
        (b"CIRCUITPY_PYSTACK_SIZE = 0x2000", b"CIRCUITPY_PYSTACK_SIZE = 0x2000"),
    ],
)
def test_circuitpythons_settings_keep_all_that_is_the_users(board, theirs, result):
    board.write("settings.toml", theirs)
    notes = board.flash(FIRST | {"settings.toml": STACK})
    assert ("your settings.toml" in notes) == (theirs not in (b"", result))
    for files in (SECOND | {"settings.toml": STACK}, FIRST):
        assert board.flash(files) == ""
        assert board.tree() == files | {"settings.toml": result}
