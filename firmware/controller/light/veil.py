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
        self._fresh = 0

    def lift(self) -> None:
        """A play has just begun on layer 0. It shows, until the next frame comes."""
        self._lights.claimed = self._lights.play_claimed = True

    def keep_frame(self) -> bool:
        """Call this before a step. False means that no frame hides it."""
        lights, effects = self._lights, self._lights.base_effects
        if lights.play_claimed or not effects.hidden:
            return False
        self._frame = self._frame or bytearray(lights.base.channels)
        copy(self._frame, lights.base.colors, 0, 0, effects.hidden)
        self._fresh = effects.fresh
        return True

    def restore_frame(self) -> None:
        lights, effects = self._lights, self._lights.base_effects
        lights.take_frame(lights.base, self._frame, effects.hidden)
        effects.fresh &= self._fresh  # an effect that the step began is hidden too
