"""The formats that are read and written, known by their suffixes and by their first bytes.

To add one, write a `Reader` or a `Writer`, a function that loads it, and an entry in `_BINARY` or
`WRITERS`. Each loader imports locally, so a run pays only for the formats that it uses.
"""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import pyarrow as pa

from mca_cli.data.files import R_SIGNATURE, DataFile
from mca_cli.data.source import ColumnInfo, Source
from mca_cli.errors import DataError
from mca_cli.spec.data import DataSpec


class Reader(Protocol):
    """Opens a file of one format. Usually a subclass of `Source`."""

    def __call__(self, file: DataFile, spec: DataSpec) -> Source: ...


class Writer(Protocol):
    """Writes the batches to a file. The first gives the columns, and may have no rows.

    A format with a dictionary keeps `info` and `weight`, and returns a sentence on each thing that
    did not fit. The others ignore both, and return no sentences.
    """

    def __call__(
        self,
        path: Path,
        batches: Iterable[pa.RecordBatch],
        info: Mapping[str, ColumnInfo],
        weight: str | None,
    ) -> list[str]: ...


@dataclass(frozen=True)
class Format:
    description: str  # for messages
    suffixes: tuple[str, ...]  # the usual one first
    signature: bytes  # a pattern for the first bytes
    load_reader: Callable[[], Reader]

    def open(self, file: DataFile, spec: DataSpec) -> Source:
        reader = self.load_reader()
        return reader(file, spec)


def _load_text_reader() -> Reader:
    from mca_cli.data.formats.text.csv_read import TextSource

    return TextSource


def _load_sav_reader() -> Reader:
    from mca_cli.data.formats.packages.sav_read import SavSource

    return SavSource


def _load_por_reader() -> Reader:
    from mca_cli.data.formats.packages.readstat import PorSource

    return PorSource


def _load_stata_reader() -> Reader:
    from mca_cli.data.formats.packages.dta_read import StataSource

    return StataSource


def _load_sas_reader() -> Reader:
    from mca_cli.data.formats.packages.readstat import SasSource

    return SasSource


def _load_xport_reader() -> Reader:
    from mca_cli.data.formats.packages.readstat import XportSource

    return XportSource


def _load_r_reader() -> Reader:
    from mca_cli.data.formats.packages.r_read import RSource

    return RSource


def _load_parquet_reader() -> Reader:
    from mca_cli.data.formats.parquet import ParquetSource

    return ParquetSource


def _load_feather_reader() -> Reader:
    from mca_cli.data.formats.parquet import FeatherSource

    return FeatherSource


def _load_workbook_reader() -> Reader:
    from mca_cli.data.formats.excel.workbook_read import WorkbookSource

    return WorkbookSource


def _load_csv_writer() -> Writer:
    from mca_cli.data.formats.text.csv_write import write_csv_file

    return write_csv_file


def _load_sav_writer() -> Writer:
    from mca_cli.data.formats.packages.sav_write import write_sav

    return write_sav


def _load_stata_writer() -> Writer:
    from mca_cli.data.formats.packages.dta_write import write_dta

    return write_dta


def _load_parquet_writer() -> Writer:
    from mca_cli.data.formats.parquet_write import write_parquet

    return write_parquet


def _load_xlsx_writer() -> Writer:
    from mca_cli.data.formats.excel.xlsx_write import write_xlsx

    return write_xlsx


TEXT = Format("text", (".csv", ".tsv", ".tab"), b"", _load_text_reader)
_R = Format("an R file", (".rds", ".rdata", ".rda"), R_SIGNATURE, _load_r_reader)
_XPORT = Format("a SAS transport file", (".xpt",), rb"HEADER RECORD\*{7}LIB", _load_xport_reader)
_BINARY = (
    Format("an SPSS file", (".sav", ".zsav"), rb"\$FL[23]", _load_sav_reader),
    Format("an SPSS portable file", (".por",), rb".{400,}SPSSPORT", _load_por_reader),
    Format(
        "a Stata file", (".dta",), rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00", _load_stata_reader
    ),
    Format("a SAS file", (".sas7bdat",), rb"\0{12}\xc2\xea\x81\x60", _load_sas_reader),
    _XPORT,
    _R,
    Format(
        "a Parquet file", (".parquet", ".pq"), rb"PAR1[\x00-\x08\x0e-\x1f]", _load_parquet_reader
    ),
    Format("a Feather file", (".feather", ".arrow"), rb"ARROW1\0", _load_feather_reader),
    Format(
        "a workbook",
        (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
        rb"PK\x03\x04|\xd0\xcf\x11\xe0",
        _load_workbook_reader,
    ),
)
WRITERS: dict[str, Callable[[], Writer]] = {
    ".csv": _load_csv_writer,
    ".sav": _load_sav_writer,
    ".zsav": _load_sav_writer,
    ".dta": _load_stata_writer,
    ".parquet": _load_parquet_writer,
    ".xlsx": _load_xlsx_writer,
}

_BY_SUFFIX = {suffix: known for known in (TEXT, *_BINARY) for suffix in known.suffixes}
_COMPRESSED = (".gz", ".bz2", ".xz")
_MAY_BE_TEXT = (".txt", ".dat")  # or anything else, so they promise no format
# In a folder, these are taken for the data only if there is nothing likelier.
_SELDOM = (*_MAY_BE_TEXT, ".zip", *_R.suffixes, *_XPORT.suffixes)
_KEY_OF_A_SPEC = re.compile(rb"""^[\s{]*["']?(data|variables|method)["']?:\s""", re.MULTILINE)
_SPEC_BYTES = 2**16  # how much of a file is searched for such a key
_BYTE_ORDER_MARKS = b"\xef\xbb\xbf\xff\xfe"  # the bytes of those of UTF-8 and UTF-16
_ZIP_SIGNATURES = (b"PK\3\4", b"PK\5\6")  # the second is that of an empty archive


def writer_for(path: Path) -> Writer:
    load = WRITERS.get(path.suffix.lower(), _load_sav_writer)
    return load()


def has_data_suffix(path: Path) -> bool:
    return _suffix(path) in (*_BY_SUFFIX, *_SELDOM)


def is_data_file(path: Path) -> bool:
    """By its suffix. But Notepad saves a spec as .txt."""
    if path.suffix.lower() in _MAY_BE_TEXT and os.path.isfile(path):  # noqa: PTH113 - never raises
        with suppress(OSError), path.open("rb") as file:
            start = file.read(_SPEC_BYTES).replace(b"\0", b"").lstrip(_BYTE_ORDER_MARKS)
            return not _KEY_OF_A_SPEC.search(start)
    return has_data_suffix(path)


def is_usual_data_file(path: Path) -> bool:
    return has_data_suffix(path) and _suffix(path) not in _SELDOM


def may_be_archive(file: DataFile) -> bool:
    """Whether it is a zip file whose name promises no format of its own, as .xlsx would."""
    return file.start.startswith(_ZIP_SIGNATURES) and _suffix(Path(file.name)) not in _BY_SUFFIX


def _suffix(path: Path) -> str:
    """The suffix that tells the format.

    >>> _suffix(Path("wave1.CSV.gz"))
    '.csv'
    """
    if path.suffix.lower() in _COMPRESSED:
        path = path.with_suffix("")
    return path.suffix.lower()


def format_of(file: DataFile) -> Format:
    """By the first bytes. A suffix that promises something else is an error."""
    if not file.size:
        raise DataError(f"{file.name} is empty. Export the data again.")
    matching = (known for known in _BINARY if re.match(known.signature, file.start, re.DOTALL))
    found = next(matching, TEXT)
    if file.compression and re.match(R_SIGNATURE, next(file.unpacked_blocks(32), b"")):
        found = _R
    promised = _BY_SUFFIX.get(Path(file.name).suffix.lower(), found)
    if promised is found:
        return found
    if found is not TEXT:
        raise DataError(
            f"{file.name} is not {promised.description} but {found.description}. "
            f"Rename it to end in {found.suffixes[0]}."
        )
    raise DataError(
        f"{file.name} is not {promised.description}, or it is damaged or encrypted. "
        "Export it again or, if it is plain text, rename it to end in .csv."
    )
