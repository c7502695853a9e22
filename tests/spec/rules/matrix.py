"""The manual's matrix of what goes together. `python -m tests.spec.rules.matrix` rewrites it."""

import re

from mca_cli.spec.rules.relations import goes_with
from mca_cli.spec.rules.table import FEATURES
from tests.support import ROOT

PAGE = ROOT / "docs/methods.md"
TABLE = re.compile(r"^\| Feature \| Is refused with.*\n(\|.*\n)+", re.MULTILINE)


def matrix():
    shown = [name for name, feature in FEATURES.items() if feature.in_manual]
    lines = ["| Feature | Is refused with |", "|---|---|"]
    for name in shown:
        refused = [
            f"`{other}`"
            for other in shown
            if other != name and not goes_with(name, other) and not are_both_methods(name, other)
        ]
        if refused:
            lines.append(f"| `{name}` | {', '.join(refused)} |")
    return "\n".join(lines) + "\n"


def are_both_methods(*names):
    return all(name.startswith("method:") for name in names)


if __name__ == "__main__":
    PAGE.write_text(TABLE.sub(lambda _: matrix(), PAGE.read_text("utf-8")), "utf-8")
