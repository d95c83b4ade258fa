"""`oilcert schema`: the JSON Schema of a format."""

import click

from conformance.cli import bilingual
from conformance.cli.listing import print_lines
from conformance.exports.schemas import SCHEMAS, schema_text
from conformance.text import Text

_HELP = Text(
    "Print the JSON Schema (draft 2020-12) of results.json, of a manifest, or of a line of the wire protocol.\n\n"
    "\b\noilcert schema manifest > manifest.schema.json",
    "Вывести схему (JSON Schema 2020-12) файла results.json, манифеста или строки протокола обмена.\n\n"
    "\b\noilcert schema manifest > manifest.schema.json",
)


@bilingual.command(_HELP)
@bilingual.argument("name", type=click.Choice(list(SCHEMAS), case_sensitive=False))
def command(name: str) -> None:
    print_lines(schema_text(name).splitlines())
