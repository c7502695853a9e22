"""The formats that are read, known by their suffixes and by their first bytes."""

import re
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
        source: Source = getattr(import_module(f"mca_cli.data.{module}"), name)(file, spec)
        return source


TEXT = Format("text", (".csv", ".tsv", ".tab"), b"", "text.reader.TextSource")
_BINARY = (
    Format("an SPSS file", (".sav", ".zsav"), rb"\$FL[23]", "statistical.SavSource"),
    Format("an SPSS portable file", (".por",), rb".{400,}SPSSPORT", "statistical.PorSource"),
    Format(
        "a Stata file",
        (".dta",),
        rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00",
        "statistical.StataSource",
    ),
    Format("a SAS file", (".sas7bdat",), rb"\0{12}\xc2\xea\x81\x60", "statistical.SasSource"),
    Format(
        "a Parquet file",
        (".parquet", ".pq"),
        rb"PAR1[\x00-\x08\x0e-\x1f]",
        "columnar.ParquetSource",
    ),
    Format("a Feather file", (".feather", ".arrow"), rb"ARROW1\0", "columnar.FeatherSource"),
    Format(
        "a workbook",
        (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
        rb"PK\x03\x04|\xd0\xcf\x11\xe0",
        "workbook.WorkbookSource",
    ),
)
_BY_SUFFIX = {suffix: known for known in (TEXT, *_BINARY) for suffix in known.suffixes}
_COMPRESSED = (".gz", ".bz2", ".xz")


def is_data_file(path: Path) -> bool:
    name = path.with_suffix("") if path.suffix.lower() in _COMPRESSED else path
    return name.suffix.lower() in _BY_SUFFIX


def format_of(file: DataFile) -> Format:
    """By the first bytes. A suffix that promises something else is an error."""
    if not file.size:
        raise DataError(f"{file.name} is empty. Export the data again.")
    found = next((f for f in _BINARY if re.match(f.signature, file.start, re.DOTALL)), TEXT)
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
