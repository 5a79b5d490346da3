"""Connects chip models to an emulated board's pins and buses."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from lumabus.circuit import Models, build_models
from lumabus.emulator.base import Edge, EmulatedBoard
from lumabus.emulator.buses import UNDRIVEN, I2cTarget
from lumabus.emulator.ports import UartLine
from lumabus.models import LP3933Model, LP8545Model, LV5239Bus

_FAULT_LOOK_NS = 500_000


@dataclass
class Board(Models):
    """The models on a board, and the host's end of its UART."""

    uart: UartLine | None = None


def attach_board(pico: EmulatedBoard, config: Mapping[str, Any]) -> Board:
    """Wire up a fresh model for everything in a compiled board configuration."""
    board = Board(**vars(build_models(config, lambda: pico.ns)))
    for model, bus in zip(board.buses, config["lv5239"], strict=True):
        spi = bus["spi"] if bus["framer"] == "spi" else None
        attach_lv5239(pico, model, bus["sclk"], bus["sdata"], bus["reset"], bus["sden"], spi=spi)
    if board.lp3933:
        pins = config["lp3933"]
        attach_lp3933(pico, board.lp3933, pins["spi"], pins["ss"], pins["nrst"])
    if board.lp8545:
        pins = config["lp8545"]
        attach_lp8545(
            pico, board.lp8545, pins["i2c"], pins["sda"], pins["sclk"], pins["en"], pins["fault"]
        )
    if uart := config["links"]["uart"]:
        board.uart = attach_uart(pico, uart["id"], uart["baudrate"])
    return board


def watch(pico: EmulatedBoard, pin: int, edge: Edge, idle: int = 0) -> None:
    """Call `edge(level, ns)` when the pin changes.

    A pin that is not driven drifts to `idle`, at no particular time: `ns` is None then.
    """
    pico.watch(pin, edge, idle)


def attach_lv5239(
    pico: EmulatedBoard,
    bus: LV5239Bus,
    sclk: int = 2,
    sdata: int = 3,
    reset: int | None = None,
    sden: int | None = None,
    *,
    spi: int | None = None,
) -> None:
    """Give `spi` if that SPI block drives SCLK and SDATA: in rp2040py it moves no pins."""

    def clock_out(byte: int, start: float, bit_ns: float) -> int:
        for bit in range(8):
            bus.sdata(byte >> 7 - bit & 1, round(start + bit * bit_ns))
            bus.sclk(1, round(start + (bit + 0.5) * bit_ns))
            bus.sclk(0, round(start + (bit + 1) * bit_ns))
        return UNDRIVEN

    for pin, edge in (sclk, bus.sclk), (sdata, bus.sdata), (reset, bus.reset), (sden, bus.sden):
        if pin is not None:
            watch(pico, pin, edge)
    if spi is not None:
        pico.attach_spi(spi, clock_out)


def attach_lp3933(
    pico: EmulatedBoard, model: LP3933Model, spi: int = 0, ss: int = 17, nrst: int | None = 20
) -> None:
    watch(pico, ss, lambda level, _: model.ss(level), idle=1)
    if nrst is not None:
        model.nrst(0)
        watch(pico, nrst, lambda level, _: model.nrst(level))
    pico.attach_spi(spi, lambda byte, *_: model.transfer(byte))


def attach_lp8545(
    pico: EmulatedBoard,
    model: LP8545Model,
    i2c: int = 0,
    sda: int = 8,
    sclk: int = 9,
    en: int | None = 10,
    fault: int | None = 11,
) -> None:
    target = I2cTarget(model)
    pico.attach_i2c(i2c, target, sda, sclk)
    pico.chip.on_reset.append(target.abandon)
    for pin in sda, sclk:
        pico.drive(pin, 1)  # the pull-ups, which busio looks for
    model.en(1 if en is None else 0)
    if en is not None:
        watch(pico, en, lambda level, _: model.en(level))
    if fault is not None:

        def look_at_fault() -> None:
            pico.drive(fault, model.fault_pin)
            alarm.schedule(_FAULT_LOOK_NS)

        alarm = pico.chip.clock.create_alarm(look_at_fault)
        target.after_stop = look_at_fault
        look_at_fault()


def attach_uart(pico: EmulatedBoard, index: int, baudrate: int) -> UartLine:
    return pico.attach_uart(index, baudrate)
