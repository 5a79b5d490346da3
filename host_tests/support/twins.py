"""Source that checks, on a board, a module of kernels against its twin on seeded buses."""

_COMMON = """
import random
from array import array
from controller.kernels import {twin} as twin, {portable} as portable

def noise(count, top=256):
    return [random.choice((0, top - 1, random.randrange(top))) for _ in range(count)]

def same(name, target, *others, at=0):
    results = []
    for module in (portable, twin):
        arguments = list(others)
        arguments.insert(at, target[:])
        returned = getattr(module, name)(*arguments)
        results.append((bytes(arguments[at]), returned if name == "round_fine" else None))
    assert results[0] == results[1], name
    assert results[0][0] != bytes(target), name + " changed nothing"

random.seed(1)
for chips, wiring in ((1, (0, 1, 0, 1, 2)), (2, (24, 2, 1, 0, 2)), (9, (48, 9, 1, 2, 0))):
    records, colors = bytearray(noise(32 * chips)), bytearray(noise(wiring[0] + 24 * chips))
    percents = bytearray(noise(24 * chips, 101))
    scales = array("H", [77] + noise(chips - 1, 257))
"""

BULK = (
    _COMMON
    + """
    for levels in (noise(256), range(256)):
        same("write_duties", records, colors, bytearray(levels), array("H", wiring))
    same("balance_duties", records, percents, chips)
    weights = array("H", noise(6 * chips, 900))
    same("weigh", array("I", [1] * 2 * chips), records, weights, chips, at=2)
    for share in (256, 201):
        same("scale_duties", records, scales, share, chips)
print("same")
"""
)

FINE = (
    _COMMON
    + """
    fine = array("H", noise(24 * chips, 65281))
    table = array("H", list(wiring) + sorted(noise(257, 65281)))
    same("write_fine", fine, colors, bytearray(noise(len(colors))), table)
    same("balance_fine", fine, percents, chips)
    same("scale_fine", fine, scales, 201, chips)
    for levels in (fine, array("H", [level & 0xFF00 for level in fine])):
        same("round_fine", records, levels, bytearray(noise(40)), chips)
print("same")
"""
)
