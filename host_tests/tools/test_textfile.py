import pytest

from lumabus import script, textfile
from lumabus.errors import InputError

TEXT = "# 40 °C\nfill red\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_every_way_that_notepad_saves_reads_alike(tmp_path, encoding, mark, ending):
    path = tmp_path / "file.txt"
    path.write_bytes((mark + TEXT.replace("\n", ending)).encode(encoding))
    assert textfile.read(path) == TEXT


def test_a_legacy_code_page_spoils_only_its_own_characters():
    assert textfile.decode(TEXT.encode("cp1252")) == "# 40 \ufffdC\nfill red\n"


@pytest.mark.parametrize(
    ("data", "reason"),
    [(b"\x89PNG\r\n\x1a\n\0\0\0\r", "not a text file"), (b" " * (2**24 + 1), "16 MiB")],
    ids=["binary", "huge"],
)
def test_what_is_not_text_is_refused(data, reason):
    with pytest.raises(InputError, match=reason):
        textfile.decode(data)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"cannot read .*gone\.txt: No such file"):
        textfile.read(tmp_path / "gone.txt")


def test_a_script_gives_commands_and_waits_with_their_line_numbers():
    lines = ["# a comment", "", "  fill #ff0000 ", "WAIT  250", "waiter"]
    assert list(script.steps(lines, "f")) == [(3, "fill #ff0000"), (4, 250), (5, "waiter")]


@pytest.mark.parametrize("argument", ["", "-1", "1.5", "nan", "1 2", "3600001", "9" * 5000, "²"])
def test_a_bad_wait_names_its_line(argument):
    with pytest.raises(InputError, match=r"show\.txt:2: wait takes whole milliseconds from 0 to"):
        list(script.steps(["off", f"wait {argument}"], "show.txt"))
