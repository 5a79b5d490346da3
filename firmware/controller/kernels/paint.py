"""Per-pixel work for the canvas. Ranges run from `pixel` up to, but not including, `end`."""

from controller.kernels.pointers import ptr8, ptr16, ptr32


def fill(colors: ptr8, pixel: int, end: int, color: int) -> int:
    at = pixel * 3
    while at < end * 3:
        colors[at] = color >> 16
        colors[at + 1] = color >> 8 & 255
        colors[at + 2] = color & 255
        at += 3
    return 0


def start_fades(fades: ptr32, pixel: int, end: int, left_ms: int, fade_ms: int) -> int:
    while pixel < end:
        fades[2 * pixel] = left_ms
        fades[2 * pixel + 1] = fade_ms
        pixel += 1
    return 0


def blend(shown: ptr8, at: int, origins: ptr8, fades: ptr32, count: int, elapsed_ms: int) -> int:
    """Advance every fade, and pull `shown` back towards its origin. Returns 0 when all are over."""
    running = 0
    for pixel in range(count):
        left = fades[2 * pixel]
        if left > elapsed_ms:
            left -= elapsed_ms
            fades[2 * pixel] = left
            weight = left * 256 // fades[2 * pixel + 1]
            at = pixel * 3
            shown[at] = shown[at] + ((origins[at] - shown[at]) * weight + 128 >> 8)
            at += 1
            shown[at] = shown[at] + ((origins[at] - shown[at]) * weight + 128 >> 8)
            at += 1
            shown[at] = shown[at] + ((origins[at] - shown[at]) * weight + 128 >> 8)
            running = 1
        else:
            fades[2 * pixel] = 0
    return running


def mark(cover: ptr16, pixel: int, end: int, keep: int, add: int) -> int:
    """Keep and add bits in each pixel's set of effects. Returns every bit that is left."""
    found = 0
    while pixel < end:
        cover[pixel] = cover[pixel] & keep | add
        found |= cover[pixel]
        pixel += 1
    return found


def find_edge(cover: ptr16, pixel: int, end: int, bit: int, inside: int) -> int:
    """Where a run of pixels that have `bit` ends if `inside`, or else begins; or `end`."""
    while pixel < end and cover[pixel] & bit == bit * inside:
        pixel += 1
    return pixel


def paint(
    shown: ptr8,
    cover: ptr16,
    spans: ptr16,
    count: int,
    bit: int,
    above: int,
    streamed: int,
    effect: object,
    phase: int,
    color: int,
) -> int:
    """Draw an effect on those of its `count` pixels that no later effect or stream has."""
    position = 0
    span = 0
    while position < count:
        for pixel in range(spans[span], spans[span + 1]):
            if pixel >= streamed and cover[pixel] & (bit | above) == bit:
                rgb = int(effect(position, count, phase))  # type: ignore[operator]
                shown[pixel * 3] = ((rgb >> 16 & 255) + 1) * (color >> 16) >> 8
                shown[pixel * 3 + 1] = ((rgb >> 8 & 255) + 1) * (color >> 8 & 255) >> 8
                shown[pixel * 3 + 2] = ((rgb & 255) + 1) * (color & 255) >> 8
            position += 1
        span += 2
    return 0
