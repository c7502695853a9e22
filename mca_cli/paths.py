"""Paths that may lie on different drives, between which Windows has no relative path."""

import os
from collections.abc import Sequence
from pathlib import Path


def relative(path: Path, start: Path) -> Path:
    """The way from the folder `start` to `path` or, if there is none, the whole path."""
    try:
        return Path(os.path.relpath(path, start))
    except ValueError:
        return Path(os.path.abspath(path))  # noqa: PTH100 - `resolve` would follow links


def distinct_parts(paths: Sequence[Path]) -> list[tuple[str, ...]]:
    """Of each absolute path, what follows the folders that all share. A drive is its letter."""
    for folder in (paths[0], *paths[0].parents):
        if all(path.is_relative_to(folder) for path in paths):
            return [path.relative_to(folder).parts for path in paths]
    return [("".join(filter(str.isalnum, path.anchor)), *path.parts[1:]) for path in paths]
