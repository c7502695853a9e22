"""`mca completion`: the script that completes commands, options and table names."""

import click
from click.shell_completion import BashComplete, FishComplete, ZshComplete

from mca_cli.cli import console, options

_SHELLS = {"bash": BashComplete, "zsh": ZshComplete, "fish": FishComplete}
_EXAMPLES = """\b
Examples:
  mca completion bash >> ~/.bashrc
  mca completion zsh >> ~/.zshrc
  mca completion fish > ~/.config/fish/completions/mca.fish
"""


@click.command("completion", epilog=_EXAMPLES)
@click.argument("shell", type=options.Word(list(_SHELLS)))
@click.pass_context
def command(context: click.Context, shell: str) -> None:
    """Print a shell's completion script."""
    script = _SHELLS[shell](context.find_root().command, {}, "mca", "_MCA_COMPLETE").source()
    with console.standard_output() as stream:
        stream.write(script.encode() + b"\n")
