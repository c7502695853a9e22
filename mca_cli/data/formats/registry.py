"""The formats that are read, known by their suffixes and by their first bytes."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from mca_cli.data.files import DataFile
from mca_cli.data.source import Source
from mca_cli.errors import DataError
from mca_cli.spec.data import DataSpec


@dataclass(frozen=True)
class Format:
    description: str
    suffixes: tuple[str, ...]
    signature: bytes
    reader: str  # module and class, imported only when needed

    def open(self, file: DataFile, spec: DataSpec) -> Source:
        module, _, name = self.reader.rpartition(".")
        source: Source = getattr(import_module(f"mca_cli.data.formats.{module}"), name)(file, spec)
        return source


R_SIGNATURE = rb"RD[XAB][23]\r?\n|X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n[0-9]{6}\r?\n"
_R = Format("an R file", (".rds", ".rdata", ".rda"), R_SIGNATURE, "packages.r_read.RSource")
_XPORT = Format(
    "a SAS transport file", (".xpt",), rb"HEADER RECORD\*{7}LIB", "packages.readstat.XportSource"
)
TEXT = Format("text", (".csv", ".tsv", ".tab"), b"", "text.csv_read.TextSource")
_BINARY = (
    Format("an SPSS file", (".sav", ".zsav"), rb"\$FL[23]", "packages.sav_read.SavSource"),
    Format("an SPSS portable file", (".por",), rb".{400,}SPSSPORT", "packages.readstat.PorSource"),
    Format(
        "a Stata file",
        (".dta",),
        rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00",
        "packages.dta_read.StataSource",
    ),
    Format("a SAS file", (".sas7bdat",), rb"\0{12}\xc2\xea\x81\x60", "packages.readstat.SasSource"),
    _XPORT,
    _R,
    Format(
        "a Parquet file",
        (".parquet", ".pq"),
        rb"PAR1[\x00-\x08\x0e-\x1f]",
        "parquet.ParquetSource",
    ),
    Format("a Feather file", (".feather", ".arrow"), rb"ARROW1\0", "parquet.FeatherSource"),
    Format(
        "a workbook",
        (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
        rb"PK\x03\x04|\xd0\xcf\x11\xe0",
        "excel.workbook_read.WorkbookSource",
    ),
)
_BY_SUFFIX = {suffix: known for known in (TEXT, *_BINARY) for suffix in known.suffixes}
_COMPRESSED = (".gz", ".bz2", ".xz")


_MAY_BE_TEXT = (".txt", ".dat")  # or anything else, so they promise no format
_SELDOM = (*_MAY_BE_TEXT, ".zip", *_R.suffixes, *_XPORT.suffixes)
_KEY_OF_A_SPEC = re.compile(rb"""^[\s{]*["']?(data|variables|method)["']?:\s""", re.MULTILINE)


def has_data_suffix(path: Path) -> bool:
    return _suffix(path) in (*_BY_SUFFIX, *_SELDOM)


def is_data_file(path: Path) -> bool:
    """By its suffix. But Notepad saves a spec as .txt."""
    if path.suffix.lower() in _MAY_BE_TEXT and os.path.isfile(path):  # noqa: PTH113 - never raises
        with suppress(OSError), path.open("rb") as file:
            start = file.read(2**16).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
            return not _KEY_OF_A_SPEC.search(start)
    return has_data_suffix(path)


def is_usual_data_file(path: Path) -> bool:
    return has_data_suffix(path) and _suffix(path) not in _SELDOM


def may_be_archive(file: DataFile) -> bool:
    return (
        file.start.startswith((b"PK\3\4", b"PK\5\6")) and _suffix(Path(file.name)) not in _BY_SUFFIX
    )


def _suffix(path: Path) -> str:
    return (path.with_suffix("") if path.suffix.lower() in _COMPRESSED else path).suffix.lower()


def format_of(file: DataFile) -> Format:
    """By the first bytes. A suffix that promises something else is an error."""
    if not file.size:
        raise DataError(f"{file.name} is empty. Export the data again.")
    found = next((f for f in _BINARY if re.match(f.signature, file.start, re.DOTALL)), TEXT)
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
