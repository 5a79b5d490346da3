"""`python -m lumabus.emulator [NAME...]`: download pinned firmware images."""

import click

from lumabus.emulator import firmware
from lumabus.errors import LumabusError


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(firmware.IMAGES)))
def main(names: tuple[str, ...]) -> None:
    """Download the named firmware images (by default all of them) and check their hashes."""
    for name in names or firmware.IMAGES:
        try:
            path = firmware.find(name) or firmware.download(firmware.IMAGES[name])
        except (LumabusError, OSError) as error:
            raise click.ClickException(str(error)) from error
        click.echo(f"{name}: {path}")


if __name__ == "__main__":
    main()
