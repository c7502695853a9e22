"""Which files a path means: itself, those of a folder, or all that match a glob."""

import glob
import re
from collections.abc import Callable
from itertools import takewhile
from pathlib import Path

from mca_cli.data.files import STANDARD_INPUT
from mca_cli.data.formats.registry import is_data_file, is_usual_data_file
from mca_cli.errors import DataError, suggestion

# Hidden files, Excel's ~$name.xlsx beside an open workbook, and Spark's _SUCCESS.
_BYPRODUCT = re.compile(r"(\.|~\$).*|_[^.]*")
# What Spark, Delta Lake and macOS leave beside the data.
_WORK_FOLDERS = {"_temporary", "_delta_log", "_spark_metadata", "__MACOSX"}
PARTITION = re.compile(r"([^=]+)=(.*)")  # a folder's name, as in wave=3


def find_files(
    path: Path, place: str, wanted: Callable[[Path], bool] = is_data_file, kind: str = "data file"
) -> list[Path]:
    """The file itself, the `wanted` files of a folder, or all that match a glob; in order."""
    if path == STANDARD_INPUT or (path.exists() and not path.is_dir()):
        return [path]
    if wanted is is_data_file:
        _refuse_delta_table(fixed_folder(path), place)
    if path.is_dir():
        found = _in_folder(path, wanted)
        problem = f"the folder {path} holds no {kind}. Name a file, or a glob with ** to go deeper."
    else:
        folder = fixed_folder(path)
        pattern = str(path.relative_to(folder))
        if not glob.has_magic(pattern):
            raise DataError(f"{place}: there is no file {path}. {_nearest(path, wanted)}")
        names = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
        found = [folder / name for name in names if not is_byproduct(Path(name))]
        found = [file for file in found if file.is_file()]
        problem = f"no file matches {path}. Check the folder and the pattern."
    if not found:
        raise DataError(f"{place}: {problem}")
    return sorted(found, key=natural_order)


def _refuse_delta_table(folder: Path, place: str) -> None:
    """Only its log tells which files are current. All are, unless it has removed some."""
    for table in (folder, *takewhile(_holds_partition, folder.parents)):
        log = table / "_delta_log"
        if log.is_dir() and any(map(_may_remove_rows, log.iterdir())):
            raise DataError(
                f"{place}: {table} is a Delta table, whose files hold deleted rows too. Export its "
                "current rows as Parquet or CSV, and name that."
            )


def _holds_partition(folder: Path) -> bool:
    return bool(PARTITION.fullmatch(folder.name)) or (folder / "_delta_log").is_dir()


def _may_remove_rows(entry: Path) -> bool:
    """A checkpoint stands for commits that may be gone."""
    return "checkpoint" in entry.name or (
        entry.suffix == ".json" and b'"remove"' in entry.read_bytes()
    )


def fixed_folder(path: Path) -> Path:
    """As much of a glob as exists. Its names may hold brackets that are no pattern."""
    return next((folder for folder in (path, *path.parents) if folder.is_dir()), path.parent)


def is_byproduct(relative: Path) -> bool:
    return bool(_BYPRODUCT.fullmatch(relative.name) or _WORK_FOLDERS.intersection(relative.parts))


def likeliest(files: list[Path]) -> list[Path]:
    """Beside a .csv or a .sav, a .txt is a note and a .zip is a copy."""
    return list(filter(is_usual_data_file, files)) or files


def natural_order(path: Path | str) -> tuple[list[str | int], str]:
    """A key that sorts the numbers in names by their size.

    >>> sorted(["part-10", "part-2"], key=natural_order)
    ['part-2', 'part-10']
    """
    pieces = re.split("([0-9]+)", str(path))  # every second piece is a number
    key = [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)]
    return key, str(path)


def _in_folder(folder: Path, wanted: Callable[[Path], bool]) -> list[Path]:
    """Its own files or, unless those are surely data, the files of its partitions."""
    entries = [entry for entry in folder.iterdir() if not _BYPRODUCT.fullmatch(entry.name)]
    own = likeliest([entry for entry in entries if entry.is_file() and wanted(entry)])
    if any(map(is_usual_data_file, own)):
        return own
    below = [entry for entry in entries if PARTITION.fullmatch(entry.name) and entry.is_dir()]
    in_partitions = [file for partition in below for file in _in_folder(partition, wanted)]
    return in_partitions or own


def _nearest(path: Path, wanted: Callable[[Path], bool]) -> str:
    if not path.parent.is_dir():
        return f"The folder {path.parent} does not exist."
    names = sorted(file.name for file in path.parent.iterdir() if wanted(file))
    return suggestion(path.name, names) if names else "Check the name and the folder."
