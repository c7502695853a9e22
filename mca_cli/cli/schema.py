"""`mca schema`: the spec's JSON Schema."""

import json

import click

from mca_cli.cli import console

_EXAMPLES = """\b
Example:
  mca schema > mca.schema.json
Then start a spec with this line:
  # yaml-language-server: $schema=mca.schema.json
"""


@click.command("schema", epilog=_EXAMPLES)
def command() -> None:
    """Print the spec's JSON Schema, for editors."""
    from mca_cli.spec.writer import json_schema

    with console.standard_output() as stream:
        stream.write(json.dumps(json_schema(), indent=2).encode() + b"\n")
