"""`exactstoch schema`."""

import json
from typing import get_args

import click

from exactstoch.cli.common import say
from exactstoch.cli.exits import Exit
from exactstoch.formats.schemas import Document, schema


@click.command("schema")
@click.argument("document", type=click.Choice(get_args(Document)))
def command(document: Document) -> Exit:
    """Print the JSON Schema of one of our documents.

    It uses only the keywords of JSON Schema 2020-12, so a strict validator such as Ajv takes it.
    """
    say(json.dumps(schema(document), indent=2))
    return Exit.ESTABLISHED
