"""`exactstoch convert`."""

from typing import Unpack

import click

from exactstoch.cli.common import Exit, tell, write_out
from exactstoch.cli.reading import Reading, reading_options
from exactstoch.formats.json_text import dump_json
from exactstoch.formats.output import require_destinations, write_atomically
from exactstoch.oracle.load import dump, load


@click.command("convert")
@click.argument("source", metavar="IN")
@click.argument("target", metavar="OUT")
@reading_options
def command(source: str, target: str, **reading: Unpack[Reading]) -> Exit:
    """Write the instance in the file IN as JSON to the file OUT. Either may be -."""
    require_destinations([None if target == "-" else target], sources=[source])
    text = dump_json(dump(load(source, notify=tell, **reading)))
    if target == "-":
        write_out(text)
    else:
        write_atomically(target, text)
    return Exit.ESTABLISHED
