"""Open the data that a spec names: a file, standard input, a glob or a folder."""

import codecs
from collections.abc import Callable, Sequence
from pathlib import Path

from mca_cli.data.files import DataFile
from mca_cli.data.formats.registry import format_of, may_be_archive
from mca_cli.data.open.find_files import find_files, fixed_folder
from mca_cli.data.open.many_files import Parts
from mca_cli.data.source import Source
from mca_cli.errors import DataError, SpecError, quoted
from mca_cli.paths import distinct_parts
from mca_cli.spec.data import DataSpec


def open_source(
    spec: DataSpec,
    place: str,
    make_alike: Callable[[Sequence[Source]], Sequence[Source]] | None = None,
) -> Source:
    """`place` is where the data was named. `make_alike` gives several files the same columns."""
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
    if len(files) > 1:
        telling_parts = distinct_parts([file.paths[0] for file in files])
        for file, names in zip(files, telling_parts, strict=True):
            file.name = str(Path(*names))
    members = [member for file in files for member in _unpacked(file, spec)]
    parts: Sequence[Source] = [format_of(file).open(file, spec) for file in members]
    if any("=" in str(path) for path in parts[0].paths) and not spec.path.is_file():
        from mca_cli.data.open.hive import with_partitions

        parts = with_partitions(parts, fixed_folder(spec.path), on_request=not spec.path.is_dir())
    if make_alike:
        parts = make_alike(parts)
    if len(parts) == 1:
        return parts[0]
    return Parts(spec.path.name or str(spec.path), parts)


def _unpacked(file: DataFile, spec: DataSpec) -> list[DataFile]:
    if not may_be_archive(file):
        return [file]
    from mca_cli.data.open.archive import members_of

    return members_of(file, spec.member) or [file]


def _check_dialect(spec: DataSpec, place: str) -> None:
    try:
        if spec.encoding:
            # Python also knows codecs that give no text, such as hex. Those fail here.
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
