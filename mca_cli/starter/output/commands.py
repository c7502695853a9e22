"""Commands that a report offers, written so that they can be pasted into a shell."""

import os
import re
import shlex
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mca_cli.starter.cli_choice import Choice


class Commands(NamedTuple):
    data: str
    settings: Sequence[str] = ()  # of --set: those that say which cases there are

    def run(self, choice: Choice) -> str:
        return self._line(
            "run",
            [
                *(("--set", setting) for setting in self.settings),
                *(("--theme", str(number)) for number in choice.themes),
                *(("--variables", text) for text in choice.variables),
                *(("--supplementary", text) for text in choice.supplementary),
                *([("--weight", choice.weight)] if choice.weight else []),
            ],
        )

    def describe(self) -> str:
        reading = (setting for setting in self.settings if setting.startswith("data."))
        return self._line("describe", [("--set", setting) for setting in reading])

    def _line(self, command: str, options: Iterable[tuple[str, str]]) -> str:
        words = (f"{option} {for_shell(value)}" for option, value in options)
        return " ".join(["  mca", command, for_shell(self.data), *words])


def for_shell(text: str) -> str:
    """In double quotes where they are safe, because Windows knows no others."""
    if re.fullmatch(r"[\w./:=\\-]+" if os.name == "nt" else r"[\w./:=-]+", text):
        return text
    return f'"{text}"' if os.name == "nt" or not re.search(r'["$`!\\]', text) else shlex.quote(text)
