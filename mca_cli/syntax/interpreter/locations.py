"""Where the files that a script names are on this machine."""

import os
import re
from contextlib import suppress
from pathlib import Path

from mca_cli.errors import DataError, quoted
from mca_cli.expressions.tokens import Token

PATH_SHOWN = 200  # characters of a path that a message quotes
_ABSOLUTE = re.compile(r"[A-Za-z]:|/")


class Locations:
    def __init__(self, script: Path, warnings: list[str]) -> None:
        self._home = script.parent
        self._folder = script.parent  # until CD
        self._handles: dict[str, str] = {}
        self._warnings = warnings

    def define(self, handle: Token, file: Token) -> None:
        self._handles[handle.key] = self._expand(file)

    def change_folder(self, folder: Token) -> None:
        path = self.path(folder)
        if not _is_folder(path):
            path = self._home
            self.warn(folder, "is not on this machine, so the script's folder is used")
        self._folder = path

    def path(self, file: Token) -> Path:
        """The path as written, which may not exist."""
        text = self._expand(file)
        if text.startswith("~/"):
            return Path.home() / text[2:]
        return Path(text) if _ABSOLUTE.match(text) else self._folder / text

    def candidates(self, file: Token) -> list[Path]:
        """Where a file may be: as written, or beside the script."""
        path = _with_suffix(self.path(file))
        return [path, self._home / path.name]

    def find(self, file: Token) -> Path | None:
        path = self.path(file)
        if found := _in_any_case(path):
            return found
        if found := _in_any_case(self._home / path.name):
            self.warn(file, f"is not on this machine, so {found.name} beside the script is used")
        return found

    def to_read(self, file: Token) -> Path:
        if found := self.find(file):
            return found
        path = self.path(file)
        raise file.error(
            f"there is no file {quoted(file.text, PATH_SHOWN)}. Put {quoted(path.name)} beside "
            "the script, or give the data with --data FILE.",
            DataError,
        )

    def to_write(self, file: Token) -> Path:
        path = self.path(file)
        if _ABSOLUTE.match(self._expand(file)) and not _is_folder(path.parent):
            self.warn(file, "is in no folder of this machine, so it is written beside the script")
            path = self._home / path.name
        return _with_suffix(path)

    def _expand(self, file: Token) -> str:
        """With forward slashes, and a file handle at its start replaced."""
        first, slash, rest = file.text.replace("\\", "/").partition("/")
        return self._handles.get(first.upper(), first) + slash + rest

    def warn(self, file: Token, what: str) -> None:
        self._warnings.append(f"{file.place}: {quoted(file.text, PATH_SHOWN)} {what}.")


def _with_suffix(path: Path) -> Path:
    return path if path.suffix else Path(f"{path}.sav")


def _in_any_case(path: Path) -> Path | None:
    """The file of this name, whatever its letter case, as on Windows; .sav may be left out."""
    with suppress(OSError):
        if path.exists():
            return path
        wanted = (path.name.casefold(), f"{path.name.casefold()}.sav")
        return min((p for p in path.parent.iterdir() if p.name.casefold() in wanted), default=None)
    return None


def _is_folder(path: Path) -> bool:
    """False also for what only looks like a relative path here, such as C:."""
    foreign = bool(_ABSOLUTE.match(str(path))) and not path.is_absolute()
    return not foreign and os.path.isdir(path)  # noqa: PTH112 - Path.is_dir raises on a long name
