"""Viper's pointer types, as the buffers that they stand for. A cast gives the buffer back."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    ptr8 = bytearray
    ptr16 = array[int]
    ptr32 = array[int]
else:

    def ptr8(buffer: object) -> object:
        return buffer

    ptr16 = ptr32 = ptr8
