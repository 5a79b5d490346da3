# CircuitPython only. Its console takes a 03h in a frame for Ctrl-C, so frames get a second port.
import usb_cdc

usb_cdc.enable(console=True, data=True)
