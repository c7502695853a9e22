"""Make matplotlib quicker to import, in a process that has no reader for its docstrings."""

import sys
from importlib import import_module


def skip_matplotlibs_help() -> None:
    """As it is imported, it lists every setter of every artist, which takes a third of the time."""
    if "matplotlib.axes" not in sys.modules:
        import_module("mca_cli.report.figures")  # first, since it keeps matplotlib's log quiet
        vars(import_module("matplotlib.artist"))["kwdoc"] = lambda artist: ""
