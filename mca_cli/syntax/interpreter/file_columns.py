"""The columns of a data file, read when they are first needed and typed as SPSS types them."""

import math
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np
import pyarrow as pa

from mca_cli.arrays import Integers, Mask, Vector
from mca_cli.blocks.column import is_padded
from mca_cli.data.arrow import decoded, from_numpy, from_texts, to_numpy
from mca_cli.data.numbers import format_number
from mca_cli.data.open.open_source import open_source
from mca_cli.data.source import NA_VALUES, ColumnInfo, Source, clean, name_key
from mca_cli.errors import listed, quoted
from mca_cli.expressions.formats import InputFormat
from mca_cli.expressions.values import Values, texts_of
from mca_cli.spec.data import DataSpec

# Postcodes, phone numbers and long identifiers. A short code such as 01 is the number 1.
_CODE = r"^\s*(0[0-9]{3,}|\+[0-9]{7,}|[0-9]{16,})\s*$"
_MOST_CODES = 100  # a column with more distinct values is not searched for the likes of 1.1, 1.10


class FileColumns:
    def __init__(self, source: Source, spec: DataSpec | None, place: str) -> None:
        self.source = source
        self.spec = spec  # how YAML would read the same file; None if it cannot
        self.names: Sequence[str] = ()  # the script's own for the columns, if it gives any
        self.formats: dict[str, InputFormat] = {}
        self.likely: Collection[str] = ()  # the columns that the script seems to use
        self.dated: set[str] = set()  # those that hold dates or times
        self._place = place
        self._loaded: dict[str, Values] = {}

    def column(self, name: str) -> Values:
        if self.formats.get(name, InputFormat()).date:
            self.source.warn(
                f"the dates of {quoted(name)} are read as text, so they sort and compare by their "
                "spelling. For time order, write them as 2024-02-29."
            )
        return self._column(name)

    def _column(self, name: str) -> Values:
        if name not in self._loaded:
            self._load(self.source.resolve(name, self._place))
        return self._loaded[name]

    def count(self) -> int:
        """The number of rows, from a column that is read already or is likely to be."""
        candidates = self._loaded or self.likely or self.source.columns
        return len(self._column(next(iter(candidates))))

    def _load(self, needed: str) -> None:
        """Read the likely columns first and, if that was not enough, all the rest."""
        times = Counter(map(name_key, self.source.columns))
        wanted = {needed, *(self.source.columns if self._loaded else self.likely)}
        names = [
            name
            for name in self.source.columns
            if name in wanted and name not in self._loaded and times[name_key(name)] == 1
        ]
        batches = list(self.source.batches(names, categorical=names))
        for index, name in enumerate(names):
            self._loaded[name] = self._typed(name, [batch.column(index) for batch in batches])

    def _typed(self, name: str, chunks: list[pa.Array]) -> Values:
        if any(_is_text(chunk.type) for chunk in chunks):
            return self._from_texts(name, *_factorize([*map(self._as_text, chunks)]))
        if not chunks and self.formats.get(name, InputFormat()).kind == "A":
            return texts_of(np.empty(0, np.int32), [])
        return np.concatenate([np.empty(0), *map(_numbers, chunks)])

    def _as_text(self, chunk: pa.Array) -> pa.Array:
        if _is_text(chunk.type):
            return chunk
        texts = ("" if math.isnan(x) else format_number(x) for x in _numbers(chunk).tolist())
        return from_texts([text.replace(".", self.source.numbers.decimal) for text in texts])

    def _from_texts(self, name: str, codes: Integers, levels: pa.Array) -> Values:
        form = self.formats.get(name, InputFormat())
        if form.kind == "A":
            texts = (unicodedata.normalize("NFC", text) for text in levels.to_pylist())
            return texts_of(codes, (text[: form.width].rstrip() for text in texts))
        style = self.source.numbers
        if form.is_plain:
            numbers = style.parse_all(levels)
        else:
            numbers = np.array([form.parse(text, style) for text in levels.to_pylist()])
        wrong = np.isnan(numbers)  # for each level; the marks of a gap are taken out below
        others = levels.take(from_numpy(np.flatnonzero(wrong))).to_pylist()
        gaps = {*NA_VALUES, *self.source.info.get(name, ColumnInfo()).missing_values}
        wrong[wrong] = [clean(text) not in gaps for text in others]
        if form.kind == "AUTO" and self.source.info.get(name, ColumnInfo()).stored_as_text:
            return self._strings(name, codes, [*map(clean, levels.to_pylist())])
        if form.kind == "AUTO":
            counts = np.bincount(codes, minlength=len(levels))
            good = counts[~np.isnan(numbers)].sum()
            bad = counts[wrong].sum()
            if good < form.numeric_share * (good + bad) or _are_codes(levels, numbers):
                return self._strings(name, codes, [*map(clean, levels.to_pylist())])
        self._warn_of_text(name, wrong[codes], codes, levels)
        return numbers[codes]

    def _strings(self, name: str, codes: Integers, texts: list[str]) -> Values:
        marks = [text for text in texts if text and text in NA_VALUES]
        if marks and name in self.formats:  # read by GET DATA, which in SPSS would keep them
            self.source.warn(
                f"{quoted(name)} has {listed(marks)}, which is read as a blank. If it is an "
                "answer, spell it otherwise, or read it from a text file with a format such as A20."
            )
        return texts_of(codes, ("" if text in NA_VALUES else text for text in texts))

    def _warn_of_text(self, name: str, wrong: Mask, codes: Integers, levels: pa.Array) -> None:
        if wrong.any():
            first = int(wrong.argmax())
            more = int(wrong.sum()) - 1
            text = clean(levels[int(codes[first])].as_py())
            others = f", like {more:,} more" if more else ""
            self.source.warn(
                f"{self.source.locate(first + 1)}: {quoted(text)} in {quoted(name)} is not a "
                f"number, so it is system-missing{others}. "
                "To read text, give the variable a format such as A20."
            )


def open_columns(spec: DataSpec, place: str) -> FileColumns:
    return FileColumns(open_source(spec, place), spec, place)


def _are_codes(levels: pa.Array, numbers: Vector) -> bool:
    """Whether as numbers the texts would lose digits, or fall together as 1.1 and 1.10 do."""
    import pyarrow.compute as pc

    if pc.match_substring_regex(levels, _CODE).true_count:
        return True
    if len(levels) > _MOST_CODES:
        return False
    spellings: dict[float, str] = {}
    for text, number in zip(map(clean, levels.to_pylist()), numbers.tolist(), strict=True):
        if math.isnan(number):
            continue
        spelling = text if number % 1 or is_padded(text) else ""  # 1 and 1.0 are the same code
        if spellings.setdefault(number, spelling) != spelling:
            return True
    return False


def _is_text(kind: pa.DataType) -> bool:
    kind = kind.value_type if pa.types.is_dictionary(kind) else kind
    return bool(pa.types.is_string(kind) or pa.types.is_large_string(kind))


def _numbers(chunk: pa.Array) -> Vector:
    chunk = decoded(chunk)
    if chunk.type != pa.float64():
        chunk = chunk.cast(pa.float64(), safe=False)
    numbers = to_numpy(chunk)
    return np.where(np.isinf(numbers), np.nan, numbers)


def _factorize(chunks: list[pa.Array]) -> tuple[Integers, pa.Array]:
    """Codes into the distinct strings of all chunks. Null is the empty string."""
    empty = from_texts([""])
    encoded = [
        chunk if pa.types.is_dictionary(chunk.type) else chunk.dictionary_encode()
        for chunk in chunks
    ]
    parts = [empty, *(chunk.dictionary.cast(pa.string()) for chunk in encoded)]
    merged = pa.concat_arrays(parts).dictionary_encode()
    positions = to_numpy(merged.indices, null=0)
    starts = np.cumsum([len(part) for part in parts])
    codes = []
    for chunk, start in zip(encoded, starts, strict=False):
        size = len(chunk.dictionary)
        # From the chunk's own codes to the merged ones. One more entry leads a null to code 0.
        translation = np.append(positions[start : start + size], np.int32(0))
        codes.append(translation[to_numpy(chunk.indices, null=size)])
    return np.concatenate(codes), merged.dictionary
