"""`mca check`: see that a spec and its data fit, without solving."""

from typing import Any

import click

from mca_cli.cli import console, options

_EXAMPLES = """\b
Examples:
  mca check survey.yaml
  mca check survey.yaml --data wave2.csv --strict -q
"""


@click.command("check", cls=options.SpecCommand, epilog=_EXAMPLES)
@click.argument("spec", type=options.PATH)
@options.together(options.data, options.choice)
@options.together(options.overrides, options.strict, options.messages)
def command(**asked: Any) -> None:
    """Check a spec against its data, without solving.

    It reads every row, says how each variable is coded, and writes no file.
    """
    from mca_cli import execution

    request = execution.RunRequest(**asked)
    lines, warnings = execution.check(request)
    if request.strict:
        execution.refuse_warnings(warnings)
    with console.standard_output() as stream:
        text = "\n".join([f"{request.spec} fits its data.", *lines, ""])
        stream.write(console.printable(text).encode())
    for warning in dict.fromkeys(warnings):
        console.warn(warning)
