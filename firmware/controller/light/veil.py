"""Streamed frames hide what plays on layer 0, which goes on keeping its time beneath them."""

from controller.platform.memory import copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.light.lights import Lights


class Veil:
    """Frames and plays share the layer's colours, so the frame is put back after each step."""

    def __init__(self, lights: "Lights") -> None:
        self._lights = lights
        self._frame = bytearray()

    def keep_frame(self) -> bool:
        """Call this before a step. False means that no frame hides it."""
        lights, hidden = self._lights, self._lights.base_effects.hidden
        if lights.claimed or not hidden:
            return False
        self._frame = self._frame or bytearray(lights.base.channels)
        copy(self._frame, lights.base.colors, 0, 0, hidden)
        return True

    def restore_frame(self) -> None:
        lights = self._lights
        lights.take_frame(lights.base, self._frame, lights.base_effects.hidden)
        lights.claimed = False  # an effect that the step began is hidden too
