"""The inner loops, in the subset of Python that viper accepts.

They run as they are on every runtime, and `make image` compiles them with `-X emit=viper`. So that
both give the same answer, every value stays within 30 bits. Viper keeps a function's first two
arguments in CPU registers, and tests a number faster than it compares two.
"""
