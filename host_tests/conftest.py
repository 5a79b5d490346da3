from lumabus.paths import expose_firmware

expose_firmware()
