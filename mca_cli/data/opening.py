"""Open the data that a spec names: a file, standard input, a glob or a folder."""

import codecs
import glob
import os
import re
from pathlib import Path

from mca_cli.data.files import STANDARD_INPUT, DataFile
from mca_cli.data.formats import format_of, is_data_file
from mca_cli.data.parts import Parts
from mca_cli.data.source import Source
from mca_cli.errors import DataError, SpecError, quoted, suggestion
from mca_cli.spec.model import DataSpec


def open_source(spec: DataSpec, place: str) -> Source:
    """`place` is where the data was named, for messages."""
    if spec.path is None:
        raise SpecError(f"{place}: no data is named. Add `data: FILE`, or pass --data FILE.")
    _check_dialect(spec, place)
    try:
        files = [DataFile(path) for path in _paths(spec.path, place)]
    except OSError as error:
        raise DataError(
            f"{place}: cannot read {error.filename or spec.path}: {error.strerror or error}. "
            "Check the name and the permissions."
        ) from error
    if len(files) == 1:
        return format_of(files[0]).open(files[0], spec)
    folder = os.path.commonpath([file.paths[0] for file in files])
    for file in files:
        file.name = str(file.paths[0].relative_to(folder))
    return Parts(spec.path.name or str(spec.path), [format_of(f).open(f, spec) for f in files])


def _check_dialect(spec: DataSpec, place: str) -> None:
    try:
        if spec.encoding:
            b"\0\0\0\0".decode(codecs.lookup(spec.encoding).name, "replace")
    except (LookupError, ValueError):
        raise SpecError(
            f"{place}: unknown encoding {quoted(spec.encoding)}. "
            "Common ones are utf-8, utf-16, cp1252 and latin-1."
        ) from None
    if spec.delimiter and (len(spec.delimiter.encode()) != 1 or spec.delimiter in '"\r\n\0'):
        raise SpecError(
            f"{place}: {quoted(spec.delimiter)} cannot be the delimiter. "
            'Give one ASCII character, such as ";" or "\\t".'
        )
    if spec.decimal and spec.decimal == spec.thousands:
        raise SpecError(f"{place}: decimal and thousands are the same character. Change one.")


def _paths(path: Path, place: str) -> list[Path]:
    if path == STANDARD_INPUT or (path.exists() and not path.is_dir()):
        return [path]
    if path.is_dir():
        found = [file for file in path.iterdir() if is_data_file(file)]
        problem = f"the folder {path} holds no data file. Name a file, or a glob such as **/*.csv."
    elif glob.has_magic(_pattern(path)[1]):
        folder, pattern = _pattern(path)
        names = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
        found = [folder / name for name in names]
        problem = f"no file matches {path}. Check the folder and the pattern."
    else:
        found, problem = [], f"there is no file {path}. {_nearest(path)}"
    # Spark leaves _SUCCESS beside its parts, and Excel ~$name.xlsx beside an open workbook.
    found = [
        file for file in found if file.is_file() and not file.name.startswith(("_", ".", "~$"))
    ]
    if not found:
        raise DataError(f"{place}: {problem}")
    return sorted(found, key=_natural_order)


def _pattern(path: Path) -> tuple[Path, str]:
    """Split off the folders that exist, whose names may hold brackets that are no pattern."""
    folder = next(parent for parent in path.parents if parent.is_dir())
    return folder, str(path.relative_to(folder))


def _nearest(path: Path) -> str:
    if not path.parent.is_dir():
        return f"The folder {path.parent} does not exist."
    names = sorted(file.name for file in path.parent.iterdir() if is_data_file(file))
    return suggestion(path.name, names) if names else "Check the name and the folder."


def _natural_order(path: Path) -> tuple[list[str | int], str]:
    """part-2 before part-10."""
    pieces = re.split("([0-9]+)", str(path))
    return [int(piece) if n % 2 else piece for n, piece in enumerate(pieces)], str(path)
