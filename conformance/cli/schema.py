"""`oilcert schema`: the JSON Schema of a format."""

import click

from conformance.cli.listing import print_lines
from conformance.exports.schemas import SCHEMAS, schema_text


@click.command("schema")
@click.argument("name", type=click.Choice(list(SCHEMAS), case_sensitive=False))
def command(name: str) -> None:
    """Print the JSON Schema (draft 2020-12) of results.json, of a manifest, or of a line of the wire protocol.

    \b
    oilcert schema manifest > manifest.schema.json
    """
    print_lines(schema_text(name).splitlines())
