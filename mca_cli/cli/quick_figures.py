"""Make matplotlib quicker to import, in a process that has no reader for its docstrings."""

import sys


def skip_matplotlibs_help() -> None:
    """As it is imported, it lists every setter of every artist, which takes a third of the time."""
    if "matplotlib.axes" not in sys.modules:
        import matplotlib.artist

        matplotlib.artist.kwdoc = lambda artist: ""
