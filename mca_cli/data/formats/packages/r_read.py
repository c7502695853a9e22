"""A data frame, or a table of counts, from an .rds or .RData file."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa

from mca_cli.data.arrow import from_codes, from_numpy, from_texts
from mca_cli.data.cells import durations, moments, plain
from mca_cli.data.files import DataFile
from mca_cli.data.formats.packages.r_objects import FAULTS, Value, pairs, parse, too_large
from mca_cli.data.formats.packages.stored_text import StoredText, known_encoding
from mca_cli.data.numbers import NumberStyle, format_number
from mca_cli.data.source import ColumnInfo, MemorySource, check_width, clean, name_key
from mca_cli.errors import DataError, listed, quoted, suggestion
from mca_cli.limits import R_CELLS
from mca_cli.spec.data import DataSpec
from mca_cli.spec.model import Range

_VECTORS = ("INT", "REAL", "LGL", "STR")  # the kinds of R object that can be a column
_DAY = 86_400  # in seconds


class RSource(MemorySource):
    def __init__(self, file: DataFile, spec: DataSpec) -> None:
        warnings: list[str] = []
        with file.reading("an R file", *FAULTS), np.errstate(invalid="ignore"):  # NA signals
            tree, declared = parse(file)
            text = StoredText(file.name, spec.encoding or known_encoding(declared), warnings.append)
            reader = _Reader(text)
            saved = {text.decode(name): Value.of(node) for name, node in pairs(tree)}
            if not saved:  # an .rds file holds one object, without a name
                saved = {"": Value.of(tree)}
            tables = {name: value for name, value in saved.items() if reader.is_table(value)}
            chosen = _choose(list(tables), spec.sheet, file.name)
            columns, left_out = reader.columns(tables[chosen], file)
            arrays = [reader.array(value) for _, value in columns]
            table = pa.Table.from_arrays(arrays, [name for name, _ in columns])
            infos = [reader.info(value) for _, value in columns]
            labels = reader.named_texts(tables[chosen].attributes.get("variable.labels"))
        super().__init__(file.name, table, file.paths)
        for name, info in zip(self.columns, infos, strict=True):
            self.info[name] = replace(info, label=info.label or labels.get(name) or None)
        self.warnings += warnings
        self.use_numbers_of(spec)
        self.note(f"R data {quoted(chosen)}" if chosen else "R data")
        if left_out:
            self.warn(f"{file.name}: columns of lists or tables are left out: {listed(left_out)}.")


def _choose(names: list[str], wanted: str | None, file: str) -> str:
    if not names:
        raise DataError(f"{file} holds no data frame. In R, save one with saveRDS(frame, FILE).")
    if wanted is None or names == [""]:
        if len(names) > 1:
            raise DataError(
                f"{file} holds several data frames: {listed(names)}. Name one with data.sheet, "
                f"as in --set data.sheet={names[0]}."
            )
        return names[0]
    if wanted in names:
        return wanted
    for name in names:
        if name_key(name) == name_key(wanted):
            return name
    raise DataError(f"no data frame {quoted(wanted)} in {file}. {suggestion(wanted, names)}")


class _Reader:
    def __init__(self, text: StoredText) -> None:
        self._text = text

    def is_table(self, value: Value) -> bool:
        if value.kind == "VEC":
            return "data.frame" in self._words(value, "class")
        shape = value.attributes.get("dim")
        names = value.attributes.get("dimnames")
        is_matrix = value.kind in _VECTORS and shape is not None and len(shape.cells) == 2
        return is_matrix and names is not None and names.items()[1].kind == "STR"

    def columns(self, table: Value, file: DataFile) -> tuple[list[tuple[str, Value]], list[str]]:
        """Named rows give a first column without a name. Also the columns that are no vectors."""
        if table.kind == "VEC":
            rows = table.attributes.get("row.names")
            values = table.items()
            names = self._words(table, "names")
        else:
            rows, heads = table.attributes["dimnames"].items()
            names = [name or "" for name in heads.texts(self._text)]
            height = len(table.cells) // len(names)
            spans = (slice(n * height, (n + 1) * height) for n in range(len(names)))
            values = [Value(table.kind, table.cells[span], None) for span in spans]
        check_width(file.name, len(names))
        named = list(zip(names, values, strict=True))
        columns = [(name, value) for name, value in named if _is_vector(value)]
        if sum(len(value.cells) for _, value in columns) > R_CELLS:
            raise too_large(file, f"{R_CELLS:,} cells")
        if not columns:
            raise DataError(f"the data frame in {file.name} has no columns. Save it again.")
        if rows and rows.kind == "STR" and len(rows.cells) <= R_CELLS:
            columns.insert(0, ("", rows))
        return columns, [name for name, value in named if not _is_vector(value)]

    def array(self, value: Value) -> pa.Array:
        if value.kind == "STR":
            return from_texts(value.texts(self._text))
        classes = self._words(value, "class")
        numbers = value.numbers()
        present = ~np.isnan(numbers)
        if "factor" in classes:
            codes = np.where(present, numbers - 1, 0)
            factor = from_codes(codes, self._levels(value) or [""], present)
            factor.validate(full=True)
            return factor
        if "integer64" in classes:
            whole = value.cells.view(np.int64)
            return from_numpy(whole, whole != np.iinfo(np.int64).min)
        if "Date" in classes or "POSIXct" in classes:
            seconds = numbers * _DAY if "Date" in classes else numbers
            return _moments(seconds, self._first_word(value, "tzone"))
        if "hms" in classes:
            return from_texts(durations(numbers))
        if value.kind == "REAL":
            return from_texts(_spelled(numbers)) if _tags(numbers).any() else from_numpy(numbers)
        return from_numpy(numbers).cast(pa.bool_() if value.kind == "LGL" else pa.int32())

    def info(self, value: Value) -> ColumnInfo:
        """What haven, foreign and R itself keep in attributes."""
        about = value.attributes
        labels = self.named_texts(about.get("labels") or about.get("value.labels"), by_value=True)
        missing: list[str | Range] = []
        if "na_values" in about:
            missing += self._codes(about["na_values"])
        if "na_range" in about:
            missing.append(Range(*about["na_range"].numbers().tolist()))
        if value.kind == "REAL" and "integer64" not in self._words(value, "class"):
            tags = (f".{chr(tag)}" for tag in np.unique(_tags(value.numbers())) if tag)
            missing += dict.fromkeys([*tags, *(code for code in labels if code.startswith("."))])
        levels = tuple(dict.fromkeys(filter(None, map(clean, self._levels(value)))))
        numbers = [number for number in map(NumberStyle().parse, levels) if not math.isnan(number)]
        return ColumnInfo(
            label=self._first_word(value, "label").strip() or None,
            value_labels={} if levels else labels,
            missing_values=tuple(missing),
            order=levels,
            ordinal="ordered" in self._words(value, "class"),
            format=self._first_word(value, "format.spss") or None,
            choices=len(set(numbers)) < len(numbers),  # such as the levels 10.1 and 10.10
        )

    def named_texts(self, value: Value | None, by_value: bool = False) -> dict[str, str]:
        """A named vector, from name to value or from value to name."""
        if value is None or value.kind not in _VECTORS:
            return {}
        named = zip(self._words(value, "names"), self._codes(value), strict=False)
        if by_value:
            return {code: name for name, code in named if code}
        return {name: code for name, code in named if code}

    def _levels(self, factor: Value) -> list[str]:
        """`addNA` makes a level of NA itself. R counts it as a category, and prints it so."""
        levels = factor.attributes.get("levels")
        if levels is None or levels.kind != "STR":
            return []
        return ["<NA>" if text is None else text for text in levels.texts(self._text)]

    def _codes(self, value: Value) -> list[str]:
        texts = value.texts(self._text) if value.kind == "STR" else _spelled(value.numbers())
        return [clean(text or "") for text in texts]

    def _first_word(self, value: Value, attribute: str) -> str:
        words = self._words(value, attribute)
        return words[0] if words else ""

    def _words(self, value: Value, attribute: str) -> list[str]:
        found = value.attributes.get(attribute)
        if found is None or found.kind != "STR":
            return []
        return [text or "" for text in found.texts(self._text)]


def _is_vector(value: Value) -> bool:
    shape = value.attributes.get("dim")  # scale() gives a matrix of one column
    return value.kind in _VECTORS and (shape is None or math.prod(shape.cells[1:]) == 1)


def _tags(numbers: np.ndarray) -> np.ndarray:
    """haven keeps the letter of a special missing value, such as .a, inside the NaN."""
    letters = (numbers.view(np.uint64) >> np.uint64(32)).astype(np.uint8)
    return np.where(np.isnan(numbers) & (letters >= ord("A")) & (letters <= ord("z")), letters, 0)


def _spelled(numbers: np.ndarray) -> list[str | None]:
    texts: list[str | None] = []
    for number, tag in zip(numbers.tolist(), _tags(numbers).tolist(), strict=True):
        if tag:
            texts.append(f".{chr(tag)}")
        elif math.isfinite(number):
            texts.append(format_number(number))
        else:
            texts.append(None)
    return texts


def _moments(seconds: np.ndarray, zone: str) -> pa.Array:
    """As the clock showed them in their time zone; in UTC if that is not known."""
    with suppress(pa.ArrowException):
        stamps = from_numpy(np.round(seconds * 1000)).cast(pa.int64())
        return plain(stamps.cast(pa.timestamp("ms", zone or None)))
    return from_texts(moments(seconds))
