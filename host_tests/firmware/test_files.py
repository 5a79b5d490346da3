"""`put`, `rm` and `files` on the simulated board, judged by what its filesystem then holds."""

import base64
import os
import zlib

import pytest

from lumabus.sim import SimulatedBoard
from support.show_files import random_frames
from support.stored_files import cue, show, store, upload_lines

OLD, NEW = cue("fill red"), cue("fill blue\n" * 100)
SHOW = show(random_frames(30, 768), 50)


@pytest.fixture
def board():
    with SimulatedBoard("pico", spare_links=1) as board:
        yield board


def begin(board, name, data, link=0):
    reply = board.command(f"put begin {name} {len(data)}", link)
    assert reply.startswith("ok ticket="), reply
    return reply.removeprefix("ok ticket=")


def send(board, ticket, data, link=0):
    for line in upload_lines(ticket, data):
        assert board.command(line, link) == "ok"


def end(board, ticket, link=0):
    while (reply := board.command(f"put end {ticket}", link)).startswith("ok"):
        if reply == "ok unchecked=0":
            break
    return reply


def put(board, name, data, link=0):
    ticket = begin(board, name, data, link)
    send(board, ticket, data, link)
    return end(board, ticket, link)


def held(board):
    return {path.name: path.read_bytes() for path in board.storage.glob("files/*")}


def with_room(monkeypatch, blocks):
    monkeypatch.setattr(os, "statvfs", lambda _: (4096, 4096, 352, blocks, blocks), raising=False)


def test_files_are_put_listed_and_removed(board, monkeypatch):
    with_room(monkeypatch, 100)
    assert board.command("files") == "ok files=0 free=376032"
    assert put(board, "Win", OLD) == put(board, "xmas", SHOW) == "ok unchecked=0"
    assert held(board) == {"win.cue": OLD, "xmas.show": SHOW}
    assert board.command("files") == "ok files=2 free=376032"
    assert board.notes == [
        "win bytes=256 kind=cue",
        f"xmas bytes={len(SHOW)} kind=show frames=30 step_ms=50 channels=768",
    ]
    assert board.command("rm WIN") == "ok"
    assert board.command("rm win") == "err unknown file 'win' is not stored; see: files"
    assert held(board) == {"xmas.show": SHOW}


def test_one_name_is_one_file_whatever_its_kind(board):
    for data, name in (OLD, "it.cue"), (SHOW, "it.show"), (NEW, "it.cue"), (OLD, "it.cue"):
        put(board, "it", data)
        assert held(board) == {name: data}


def test_a_damaged_file_is_listed_and_can_be_removed_and_strangers_are_left_alone(board):
    for name in "bad.cue", "._bad.cue", "notes.txt":
        store(board.storage, name, b"")
    assert board.command("files").startswith("ok files=1 ")
    assert board.notes == ["bad bytes=0 kind=unusable file bad is damaged; put it again"]
    assert board.command("rm bad") == "ok"
    assert set(held(board)) == {"._bad.cue", "notes.txt"}


@pytest.mark.parametrize(
    ("line", "reply"),
    [
        ("put win.txt", "err syntax to store a file, run `lumabus put FILE`"),
        ("put begin win", "err syntax"),
        ("put begin ../board 256", "err syntax name"),
        ("put begin win 0", "err range size 0 is outside"),
        ("put begin win 99999999", "err range"),
        ("put data 1 0 00000000 AAAA", "err unknown ticket '1'"),
        ("put end 1", "err unknown ticket"),
        ("rm ../board", "err syntax name"),
    ],
)
def test_a_wrong_line_changes_nothing(board, line, reply):
    assert board.command(line).startswith(reply)
    assert held(board) == {}


def test_a_file_that_does_not_fit_is_refused_before_anything_is_written(board, monkeypatch):
    store(board.storage, "old.show", SHOW)
    with_room(monkeypatch, 10)
    refusal = f"needs {len(SHOW)} bytes, and there is room for 8112"
    assert board.command(f"put begin new {len(SHOW)}") == f"err storage file new {refusal}"
    assert board.command(f"put begin old {len(SHOW)}").endswith("so rm it first")
    assert held(board) == {"old.show": SHOW}


def test_the_65th_file_is_refused_but_one_can_be_replaced(board):
    for number in range(64):
        store(board.storage, f"n{number}.cue", OLD)
    assert board.command("put begin more 256").startswith("err limit there are already 64 files")
    assert put(board, "n5", NEW) == "ok unchecked=0"


def test_spoiled_repeated_and_skipped_lines_never_reach_the_file(board):
    ticket = begin(board, "win", NEW)
    first, second, third, *rest = upload_lines(ticket, NEW)
    assert board.command(first) == board.command(first) == "ok"
    for spoiled in second[:-1], second[:-2] + "!!", second.lower():
        assert board.command(spoiled).startswith("err syntax the data does not match")
    progress = f"err range 150 of the {len(NEW)} bytes of win have come"
    assert board.command(third) == board.command(f"put end {ticket}") == progress
    assert {board.command(line) for line in (second, third, *rest)} == {"ok"}
    extra = f"put data {ticket} {len(NEW)} {zlib.crc32(b'abc'):08x} YWJj"
    assert board.command(extra).startswith("err range")
    assert end(board, ticket) == "ok unchecked=0"
    assert held(board) == {"win.cue": NEW}


@pytest.mark.parametrize(
    ("data", "reply"),
    [
        (SHOW[:-9] + b"?" + SHOW[-8:], "err storage file win is damaged"),
        (b"fill red\n" * 40, "err storage file win is damaged"),
        (show([bytes(771)]), "err limit show win has 771 channels, and the board 768"),
    ],
    ids=["last block", "not packed", "too wide"],
)
def test_the_whole_file_is_checked_before_it_replaces_the_old(board, data, reply):
    store(board.storage, "win.cue", OLD)
    assert put(board, "win", data).startswith(reply)
    assert held(board) == {"win.cue": OLD}


def test_a_second_link_waits_its_turn_and_a_cut_cable_is_cleared_up(board):
    store(board.storage, "win.cue", OLD)
    first = begin(board, "win", NEW)
    send(board, first, NEW[:300])
    assert board.command("put begin win 256", 1).startswith("err limit file win is still being put")
    assert board.command("files", 1).startswith("ok files=1") and "draft.tmp" in held(board)
    board.run(5000)
    assert board.command("files", 1).startswith("ok files=1") and held(board) == {"win.cue": OLD}

    second = begin(board, "win", SHOW, 1)
    for line in next(upload_lines(first, NEW)), f"put end {first}", f"put cancel {first}":
        assert board.command(line).startswith("err unknown ticket")
    send(board, second, SHOW, 1)
    assert end(board, second, 1) == "ok unchecked=0"
    assert held(board) == {"win.show": SHOW}


def test_cancel_leaves_nothing(board):
    assert board.command(f"put cancel {begin(board, 'win', NEW)}") == "ok"
    assert held(board) == {}


def test_a_failing_filesystem_ends_the_upload_and_keeps_the_old_file(board, monkeypatch):
    def fail(*_):
        raise OSError(28, "")

    store(board.storage, "win.cue", OLD)
    monkeypatch.setattr(os, "rename", fail)
    assert put(board, "win", NEW) == "err storage the filesystem is full"
    assert held(board) == {"win.cue": OLD}


class PowerCut(BaseException):
    pass


@pytest.mark.parametrize("data", [NEW, show([bytes(3)])], ids=["cue", "show"])
@pytest.mark.parametrize(
    "before",
    [{}, {"it.cue": OLD}, {"it.new": OLD}, {"it.cue": OLD, "it.new": cue("off")}],
    ids=["first", "old", "cut late before", "cut early before"],
)
def test_a_power_cut_at_any_step_leaves_the_old_file_or_the_new(board, monkeypatch, before, data):
    from controller.errors import Refused
    from controller.light.library import open_file

    def playable():
        try:
            reader = open_file(f"{board.storage}/", "it", 768)
        except Refused as error:
            return error.args[0]
        found = "show" if reader.is_show else reader.next_step()[1]
        reader.close()
        return found

    def cutting(action):
        def act(*paths):
            nonlocal steps_left
            assert not (paths[1:] and os.path.exists(paths[1])), "FAT cannot rename over a file"
            if steps_left <= 0:
                raise PowerCut
            steps_left -= 1
            action(*paths)

        return act

    outcomes = []
    for steps in range(6):
        for path in board.storage.glob("files/*"):
            path.unlink()
        for name, old in before.items():
            store(board.storage, name, old)
        steps_left = steps
        with monkeypatch.context() as patch:
            patch.setattr(os, "rename", cutting(os.rename))
            patch.setattr(os, "remove", cutting(os.remove))
            try:
                put(board, "it", data)
            except PowerCut:
                board.reboot()
        outcomes.append(playable())
        board.command("files")
        assert playable() == outcomes[-1]
        assert len(held(board)) <= 1 and set(held(board)) <= {"it.cue", "it.show"}
    old, new = "fill red" if before else "unknown", "fill blue" if data is NEW else "show"
    assert (outcomes[0], outcomes[-1], set(outcomes)) == (old, new, {old, new})


def test_the_drive_is_claimed_before_any_change(board):
    from controller.errors import Refused

    def claim_drive():
        raise Refused("storage", "eject")

    store(board.storage, "win.cue", OLD)
    board.runtime.claim_drive = claim_drive
    assert board.command("put begin win 256") == board.command("rm win") == "err storage eject"
    assert board.command("files").startswith("ok files=1")
    assert held(board) == {"win.cue": OLD}


def test_the_board_tells_its_settings(board):
    assert board.command("put config") == "ok"
    assert base64.b64decode("".join(board.notes)) == (board.storage / "board.cfg").read_bytes()


def test_a_file_that_is_playing_is_replaced_or_removed_at_once(board):
    store(board.storage, "it.cue", cue("fill red\nwait 1000"))
    board.command("play it loop=forever")
    ticket = begin(board, "it", SHOW)
    send(board, ticket, SHOW)
    assert board.pixel(0) == (255, 0, 0)
    end(board, ticket)
    board.run(20)
    assert board.duties() == random_frames(1, 768)[0]
    assert board.command("rm it") == "ok"
    board.run(20)
    assert (board.command("playing"), board.pixel(0)) == ("ok none", (0, 0, 0))


def test_a_playlist_that_lacked_its_only_file_goes_on_once_that_is_put(board):
    store(board.storage, "list.cue", cue("play it"))
    board.command("play list loop=forever")
    board.run(50)
    assert board.events == ["cue list line 1: file 'it' is not stored; see: files"]
    put(board, "it", cue("fill red\nwait 1000"))
    board.run(20)
    assert board.pixel(0) == (255, 0, 0)


def test_data_that_spells_a_frame_header_is_still_text(board):
    ticket, text = begin(board, "win", NEW), "AdaAAwaAAwAAAWaA"
    line = f"put data {ticket} 0 {zlib.crc32(base64.b64decode(text)):08x} {text}"
    for piece in line.partition("Ada")[0], text[:4], text[4:8]:  # as a slow UART brings it
        board.send(piece.encode())
        board.run(3)
    board.send(text[8:].encode() + b"\n")
    board.settle()
    assert board.links[0].lines[-1] == "ok"


def test_a_cue_may_remove_itself(board):
    store(board.storage, "once.cue", cue("wait 5\nrm once\nwait 5\nfill red"))
    board.command("play once loop=forever")
    board.run(100)
    assert (board.command("playing"), held(board), board.controller.errors) == ("ok none", {}, 0)
