"""Runs under MicroPython, for test_stored_files.py: FOLDER, a job, and the job's words."""

import os
import sys
from binascii import crc32

import micropython
import vfs

folder = sys.argv[1] + "/"
sys.path[:0] = [folder, folder + "lib"]

from controller.errors import Refused  # noqa: E402
from controller.light.library import open_file  # noqa: E402
from controller.light.shelf import Shelf  # noqa: E402
from controller.light.upload import Upload  # noqa: E402

COUNT, SIZE, ERASE = 4, 5, 6  # what a block device is asked


def reach(reader, frame):
    micropython.heap_lock()
    try:
        while not reader.seek(frame):
            pass
    finally:
        micropython.heap_unlock()
    return crc32(reader.picture)


def frames(name, *numbers):
    reader = open_file(folder, name, 3072)
    print(*[reach(reader, int(number)) for number in numbers])


def first_frames(*names):
    for name in names:
        reader = open_file(folder, name, 3072)
        try:
            reader.seek(0)
            print(crc32(reader.picture))
        except Refused as error:
            print(error.args[0])
        reader.close()


class Flash:
    """A block device that notes what a power cut would leave, in and after each write."""

    def __init__(self, block, memory, tears=False):
        self.block, self.memory, self.tears = block, bytearray(memory), tears
        self.remains = []

    def readblocks(self, number, buffer, offset=0):
        at = number * self.block + offset
        buffer[:] = self.memory[at : at + len(buffer)]

    def writeblocks(self, number, data, offset=0):
        at = number * self.block + offset
        for size in [len(data) // 2, len(data)] if self.tears else [len(data)]:
            self.memory[at : at + size] = data[:size]
            self.remains.append(bytes(self.memory))

    def ioctl(self, request, number):
        if request == ERASE:
            self.writeblocks(number, b"\xff" * self.block)
        return {COUNT: len(self.memory) // self.block, SIZE: self.block}.get(request, 0)


def put(source):
    with open(folder + "files/" + source, "rb") as file:
        data = file.read()
    shelf = Shelf("/flash/")
    shelf.make()
    upload = Upload(shelf.draft, "it", len(data), 1)
    for at in range(0, len(data), 156):
        upload.write(at, data[at : at + 156])
    while upload.check(768):
        pass
    shelf.adopt_draft("it")


def what_plays():
    reader = open_file("/flash/", "it", 768)
    if reader.is_show:
        found = f"show{sum(reader.seek(frame) for frame in range(reader.frames))}"
    else:
        found = reader.next_step()[1]
    reader.close()
    return found


def power_cuts(kind, old, new):
    """For a cut at each write: what the name plays around a sweep, the files, the free blocks."""
    filesystem, block = (vfs.VfsLfs2, 4096) if kind == "littlefs" else (vfs.VfsFat, 512)
    flash = Flash(block, b"\xff" * 49152, tears=kind == "littlefs")  # FAT needs whole sectors
    filesystem.mkfs(flash)
    vfs.mount(filesystem(flash), "/flash")
    put(old)
    flash.remains.clear()
    put(new)
    for memory in flash.remains:
        vfs.umount("/flash")
        vfs.mount(filesystem(Flash(block, memory)), "/flash")
        found = what_plays()
        Shelf("/flash/").sweep()
        print(found, what_plays(), *os.listdir("/flash/files"), os.statvfs("/flash")[3])


globals()[sys.argv[2]](*sys.argv[3:])
