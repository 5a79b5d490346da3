"""Drive a board from a program: `python examples/host_client.py [PORT]`.

With no board, start `lumabus sim --link /tmp/lumabus` and give that port.
"""

import sys
import time

from lumabus import Lumabus, RangeError

with Lumabus(sys.argv[1] if len(sys.argv) > 1 else None) as lights:
    print(f"{lights.info()['board']} has {lights.pixel_count} pixels")

    # Commands, for what the board can animate by itself.
    lights.set(range(8), (255, 128, 0), fade_ms=200)
    lights.effect("blink", range(8, 16), color="gold", period_ms=200, duration_ms=600)
    time.sleep(0.6)

    try:
        lights.set(lights.pixel_count, "red")
    except RangeError as error:
        print("refused:", error.message)

    # Frames, for pictures that the host draws: a blue bar that grows.
    for step in range(1, 21):
        lit = lights.pixel_count * step // 20
        lights.show(bytes((0, 0, 255)) * lit + bytes(3 * (lights.pixel_count - lit)))
        time.sleep(0.025)

    for event in lights.events():
        print("event:", event)
