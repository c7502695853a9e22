"""The data inside a zip file."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from fnmatch import fnmatchcase
from functools import cached_property, lru_cache
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from mca_cli.data.files import DataFile, Spool
from mca_cli.data.formats.registry import has_data_suffix
from mca_cli.data.open.find_files import is_byproduct, likeliest, natural_order
from mca_cli.errors import DataError, listed, quoted, suggestion
from mca_cli.limits import ARCHIVE_UNPACKED_BYTES

_DOCUMENT = re.compile(
    # As words of their own, and a licence only alone: licensed_drivers.csv is data.
    r"(?<![a-z])(read[ _-]?me|codebook|(data)?dictionary)(?![a-z])|^licen[cs]e\.",
    re.IGNORECASE,
)
_ENCRYPTED = 1  # a bit among the flags of a zip entry


def members_of(archive: DataFile, wanted: str | None) -> list[DataFile]:
    """Those that match `wanted` or else the only data file; none if this is a workbook."""
    with _opened(archive) as zipped:
        entries = {entry.filename: entry for entry in zipped.infolist() if not entry.is_dir()}
    if any(name.startswith("xl/") or name == "content.xml" for name in entries):
        return []
    names = sorted((name for name in entries if not is_byproduct(Path(name))), key=natural_order)
    chosen = _matching(names, wanted, archive.name) if wanted else _only_one(names, archive.name)
    _check_can_unpack([entries[name] for name in chosen], archive.name)
    return [_Member(archive, name, is_alone=len(chosen) == 1) for name in chosen]


class _Member(DataFile):
    """Unpacked to a temporary file without a name, so its own name never becomes a path."""

    def __init__(self, archive: DataFile, member: str, is_alone: bool) -> None:
        self._is_alone = is_alone
        self._archive = archive
        self._member = member
        self.name = f"{archive.name}/{member}"
        self.paths = archive.paths
        self._read_start()

    @property
    def on_disk(self) -> None:
        return None

    def open(self) -> BinaryIO:
        # Hundreds of members would each hold a file open, so of several only the latest are kept.
        return (self._unpacked if self._is_alone else _recently_unpacked(self)).open()

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_unpacked"}

    @cached_property
    def _unpacked(self) -> Spool:
        return self.unpack()

    def unpack(self) -> Spool:
        with _opened(self._archive) as zipped, zipped.open(self._member) as stream:
            return Spool(stream)


@lru_cache(maxsize=16)
def _recently_unpacked(member: _Member) -> Spool:
    return member.unpack()


@contextmanager
def _opened(archive: DataFile) -> Iterator[zipfile.ZipFile]:
    kind = "a zip file" if archive.name.lower().endswith(".zip") else "a workbook"
    faults = zipfile.BadZipFile, zlib.error, ValueError, KeyError, RuntimeError
    with archive.reading(kind, *faults), archive.open() as file, zipfile.ZipFile(file) as zipped:
        yield zipped


def _matching(names: list[str], wanted: str, archive: str) -> list[str]:
    if wanted in names:
        return [wanted]
    pattern = wanted.casefold()
    found = [
        name
        for name in names
        if fnmatchcase(name.casefold(), pattern)
        or fnmatchcase(PurePosixPath(name).name.casefold(), pattern)
    ]
    if not found:
        raise DataError(f"no file {quoted(wanted)} in {archive}. {suggestion(wanted, names)}")
    return found


def _only_one(names: list[str], archive: str) -> list[str]:
    """Several are not pooled unasked: they are as often one survey in two formats."""
    data = [name for name in names if has_data_suffix(Path(name))]
    data = [name for name in data if not name.lower().endswith(".zip")]
    if without_documents := [name for name in data if not _DOCUMENT.search(Path(name).name)]:
        data = without_documents
    surest = likeliest(list(map(Path, data)))
    data = [name for name in data if Path(name) in surest]
    if len(data) == 1:
        return data
    if data:
        raise DataError(
            f"{archive} holds several data files: {listed(data)}. Name one with data.member, "
            f'as in --set "data.member={data[0]}".'
        )
    among = f" among {listed(names)}. If one is, name it with data.member" if names else ""
    raise DataError(f"{archive} is a zip file, but no workbook, and has no data file{among}.")


def _check_can_unpack(entries: list[zipfile.ZipInfo], archive: str) -> None:
    if any(entry.flag_bits & _ENCRYPTED for entry in entries):
        raise DataError(f"{archive} has a password. Unpack it, and name the data.")
    # Only in these does Python stop unpacking at the size that the archive declares.
    bounded = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    if any(entry.compress_type not in bounded for entry in entries):
        raise DataError(f"{archive} is packed in an unusual way. Unpack it, and name the data.")
    size = sum(entry.file_size for entry in entries)
    if size > ARCHIVE_UNPACKED_BYTES:
        raise DataError(
            f"the data in {archive} unpacks to {size >> 20:,} MB, and the limit is "
            f"{ARCHIVE_UNPACKED_BYTES >> 20:,} MB. Unpack it, and name the data."
        )
