"""`python -m lumabus` is the `lumabus` command."""

from lumabus.cli import main

main(prog_name="lumabus")
