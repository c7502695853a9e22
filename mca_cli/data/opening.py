"""Open the data that a spec names: a file, standard input, a glob or a folder."""

import codecs
import glob
import re
from collections.abc import Callable
from pathlib import Path

from mca_cli.data.files import STANDARD_INPUT, DataFile
from mca_cli.data.formats import format_of, is_data_file
from mca_cli.data.parts import Parts
from mca_cli.data.source import Source
from mca_cli.errors import DataError, SpecError, quoted, suggestion
from mca_cli.paths import distinct_parts
from mca_cli.spec.data import DataSpec

# Hidden files, Excel's ~$name.xlsx beside an open workbook, and Spark's _SUCCESS.
_BYPRODUCT = re.compile(r"(\.|~\$).*|_[^.]*")


def open_source(spec: DataSpec, place: str) -> Source:
    """`place` is where the data was named, for messages."""
    if spec.path is None:
        raise SpecError(f"{place}: no data is named. Add `data: FILE`, or pass --data FILE.")
    _check_dialect(spec, place)
    try:
        files = [DataFile(path) for path in find_files(spec.path, place)]
    except OSError as error:
        raise DataError(
            f"{place}: cannot read {error.filename or spec.path}: {error.strerror or error}. "
            "Check the name and the permissions."
        ) from error
    if len(files) == 1:
        return format_of(files[0]).open(files[0], spec)
    for file, parts in zip(files, distinct_parts([f.paths[0] for f in files]), strict=True):
        file.name = str(Path(*parts))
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


def find_files(
    path: Path, place: str, wanted: Callable[[Path], bool] = is_data_file, kind: str = "data file"
) -> list[Path]:
    """The file itself, the `wanted` files of a folder, or all that match a glob; in order."""
    if path == STANDARD_INPUT or (path.exists() and not path.is_dir()):
        return [path]
    if path.is_dir():
        found = [file for file in path.iterdir() if wanted(file)]
        problem = f"the folder {path} holds no {kind}. Name a file, or a glob with ** to go deeper."
    else:
        folder, pattern = _pattern(path)
        if not glob.has_magic(pattern):
            raise DataError(f"{place}: there is no file {path}. {_nearest(path, wanted)}")
        names = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
        found = [folder / name for name in names]
        problem = f"no file matches {path}. Check the folder and the pattern."
    found = [file for file in found if file.is_file() and not _BYPRODUCT.fullmatch(file.name)]
    if not found:
        raise DataError(f"{place}: {problem}")
    return sorted(found, key=_natural_order)


def _pattern(path: Path) -> tuple[Path, str]:
    """Split off the folders that exist, whose names may hold brackets that are no pattern."""
    folder = next((parent for parent in path.parents if parent.is_dir()), path.parent)
    return folder, str(path.relative_to(folder))


def _nearest(path: Path, wanted: Callable[[Path], bool]) -> str:
    if not path.parent.is_dir():
        return f"The folder {path.parent} does not exist."
    names = sorted(file.name for file in path.parent.iterdir() if wanted(file))
    return suggestion(path.name, names) if names else "Check the name and the folder."


def _natural_order(path: Path) -> tuple[list[str | int], str]:
    """part-2 before part-10."""
    pieces = re.split("([0-9]+)", str(path))
    return [int(piece) if n % 2 else piece for n, piece in enumerate(pieces)], str(path)
