"""The variables that a skipped procedure would have saved.

Their values are unknown, and so is whatever is computed from them. That does no harm until an
analysis depends on it.
"""

import re
from dataclasses import dataclass

from mca_cli.errors import McaError
from mca_cli.expressions.tokens import Command, UnsupportedError

# The names that SPSS gives by itself, such as FAC1_1, PRE_2 and QCL_1.
_DEFAULT_NAME = re.compile(
    r"(FAC\d+|CLU\d+|DIS\d*|PRE\d*|[ZSDLW]?RES?|ZPR|SDR|QCL|TSC|PGR|COO|LEV|MAH|[ES]?ST\d+|SUR)_\d+"
)


@dataclass(frozen=True, eq=False)
class SkippedSave:
    command: Command
    names: frozenset[str]  # those on /SAVE, in capitals: whole names, or roots before a number

    def surely_makes(self, key: str) -> bool:
        root = key.rstrip("0123456789")
        bare_root = key.rstrip("0123456789_")
        named = not self.names.isdisjoint([key, root, bare_root])
        return named or bool(_DEFAULT_NAME.fullmatch(key))

    def perhaps_makes(self, key: str) -> bool:
        return self.surely_makes(key) or bool(re.search(r"_\d+$", key))

    def refusal(self, user: Command, through: str) -> McaError:
        return self.command.start.error(
            f"{self.command.name} is not run here, and the {user.name} at {user.start.place} "
            f"depends on what it saves, through {through}. Run it in SPSS or PSPP, SAVE the "
            "result, and GET that file here.",
            UnsupportedError,
        )
