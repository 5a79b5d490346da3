from controller.start import run

run()
