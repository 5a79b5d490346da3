"""A main.py that runs the firmware as one asyncio task beside another.

Flash the board, then copy this over its main.py: `mpremote cp main.py :`
"""

import asyncio

from controller.start import Firmware


async def heartbeat(board):
    while True:
        board.run("set 0 red")
        await asyncio.sleep(0.1)
        board.run("set 0 off fade=400")
        await asyncio.sleep(0.9)


async def main():
    firmware = Firmware()
    beating = asyncio.create_task(heartbeat(firmware.board))
    await firmware.run_async()  # it ends at `repl` or Ctrl-C, so that mpremote can get in
    beating.cancel()


asyncio.run(main())
