"""From the command line's files, folders and globs to the runs, each with a name of its own."""

import os
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

from mca_cli.data.files import STANDARD_INPUT
from mca_cli.data.formats.registry import is_data_file
from mca_cli.data.open.find_files import find_files
from mca_cli.errors import DataError, SpecError
from mca_cli.paths import distinct_parts
from mca_cli.report.safe_text import distinct

SUMMARY = "summary.csv"
INDEX = "index.html"
_NAME_BYTES = 200


class Input(NamedTuple):
    path: Path
    # What names no file is a run that fails, so that it shows in the summary and stops no other.
    problem: str | None = None


class Entry(NamedTuple):
    name: str  # of its folder
    spec: Input
    data: Input | None  # None: the spec's own


def plan(specs: Sequence[Path], data: Sequence[Path]) -> list[Entry]:
    """A run for each spec or, with `data`, for each spec on each data file."""
    if data and any(not is_data_file(path) for path in specs):
        # The shell turns `--data *.csv` into one --data, and further arguments.
        data = [*data, *filter(is_data_file, specs)]
        specs = [path for path in specs if not is_data_file(path)]
    found = _inputs(specs, "batch", _is_spec, "spec")
    files = _inputs(data, "--data", is_data_file, "data file")
    if not files:
        names = _names(found)
    elif len(found) == 1:
        names = _names(files)
    else:
        names = ["-".join(pair) for pair in product(_names(found), _names(files))]
    names = distinct([SUMMARY, INDEX, *map(_as_folder, names)], "{}-{}")[2:]
    choices: Sequence[Input | None] = files or [None]
    pairs = product(found, choices)
    return [Entry(name, *pair) for name, pair in zip(names, pairs, strict=True)]


def _is_spec(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml", ".sps")


def _inputs(
    arguments: Sequence[Path], place: str, wanted: Callable[[Path], bool], kind: str
) -> list[Input]:
    """Each file once, however many arguments match it."""
    if STANDARD_INPUT in arguments:
        raise SpecError(f"{place}: a batch cannot read standard input. Give the name of a file.")
    inputs: dict[str, Input] = {}
    for argument in arguments:
        try:
            found = [Input(path) for path in find_files(argument, place, wanted, kind)]
        except DataError as error:
            found = [Input(argument, str(error))]
        except OSError as error:
            problem = f"{place}: cannot read {argument}: {error.strerror}. Check the permissions."
            found = [Input(argument, problem)]
        for each in found:
            inputs.setdefault(os.path.abspath(each.path), each)  # noqa: PTH100 - keeps links apart
    return list(inputs.values())


def _names(inputs: Sequence[Input]) -> list[str]:
    """Each file's stem, with as much of its path as tells it from others of that stem."""
    paths = [Path(os.path.abspath(each.path)) for each in inputs]  # noqa: PTH100
    namesakes: dict[str, list[Path]] = defaultdict(list)
    for path in paths:
        namesakes[path.stem.casefold()].append(path)
    names = {}
    for group in namesakes.values():
        folders = distinct_parts([path.parent for path in group])
        one_folder_each = len({path.parent for path in group}) == len(group)
        for path, parts in zip(group, folders, strict=True):
            suffix = [] if one_folder_each else [path.suffix.lstrip(".")]
            names[path] = "-".join([*parts, path.stem, *suffix])
    return [names[path] for path in paths]


def _as_folder(name: str) -> str:
    while len(os.fsencode(name)) > _NAME_BYTES:
        name = name[:-1]
    return name.lstrip(".") or "run"
