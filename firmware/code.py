from controller.runtimes import start

start()
