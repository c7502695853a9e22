"""One spec for every wave: `aliases`, `synonyms`, and the column of `compare: {by: file}`.

Each file is wrapped so that it shows the columns and the wordings of the spec. Nothing later knows
that it had others.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pyarrow as pa

from mca_cli.blocks.column import read_column
from mca_cli.coding.resolve.resolve_spec import resolve
from mca_cli.data.arrow import from_codes, from_numpy, from_texts
from mca_cli.data.open.open_source import open_source
from mca_cli.data.source import NA_VALUES, ColumnInfo, Source, clean, name_key
from mca_cli.errors import DataError, SpecError, quoted
from mca_cli.notes import Notes
from mca_cli.spec.compare import FILE
from mca_cli.spec.model import Spec

Synonyms = Mapping[str, Sequence[str]]  # from an answer to its other wordings


@dataclass(frozen=True)
class Wordings:
    """By the name of the column. A saved model keeps them."""

    aliases: Mapping[str, Sequence[str]] = field(default_factory=dict)
    synonyms: Mapping[str, Synonyms] = field(default_factory=dict)

    @staticmethod
    def of(spec: Spec) -> "Wordings":
        return Wordings(
            {each.name: each.aliases for each in spec.variables if each.aliases},
            {each.name: each.synonyms for each in spec.variables if each.synonyms},
        )

    def __bool__(self) -> bool:
        return bool(self.aliases or self.synonyms)


class Wave(Source):
    """A file under the spec's names. A column that it lacks is empty."""

    def __init__(
        self, file: Source, columns: Sequence[str], own: Mapping[str, list[str]], stem: str | None
    ) -> None:
        """`own` has, by `name_key`, the columns of the file that stand for each of ours."""
        vars(self).update(vars(file))
        vars(self).pop("_by_key", None)
        self.columns = (*columns, FILE) if stem else tuple(columns)
        self.file = file
        self.stem = stem
        self.lacking = [name for name in columns if name_key(name) not in own]
        self.info = {}
        self._own = own
        self._answers: dict[str, dict[str, str]] = {}
        for name in columns:
            for theirs in own.get(name_key(name), ())[:1]:
                self.info |= {name: file.info[theirs]} if theirs in file.info else {}

    def use_synonyms(self, synonyms: Mapping[str, Synonyms]) -> None:
        for name, answers in synonyms.items():
            self._answers[name_key(name)] = {
                clean(wording): answer for answer, others in answers.items() for wording in others
            }

    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        keys = [name_key(self.columns[position]) for position in self.positions(columns)]
        wanted = list(dict.fromkeys(theirs for key in keys for theirs in self._own.get(key, ())))
        coded = [theirs for name in categorical for theirs in self._own.get(name_key(name), ())]
        self.file.numbers = self.numbers
        for batch in self.file.batches(wanted or self.file.columns[:1], coded):
            arrays = [self._column(key, batch) for key in keys]
            yield pa.RecordBatch.from_arrays(arrays, list(columns))

    def locate(self, row: int) -> str:
        return self.file.locate(row)

    def _column(self, key: str, batch: pa.RecordBatch) -> pa.Array:
        sources = self._own.get(key)
        if not sources:
            text = self.stem if self.stem and key == FILE else ""
            return from_codes(np.zeros(batch.num_rows, np.int32), [text])
        if len(sources) == 1 and key not in self._answers:
            return batch[sources[0]]
        # Waves that were stacked in one file have the answer under one name or the other.
        answers = self._answers.get(key, {})
        texts = [""]
        codes = np.zeros(batch.num_rows, np.int32)
        for name in reversed(sources):
            column = read_column(batch[name], self.numbers)
            spellings = column.spellings()
            is_given = np.array([text not in NA_VALUES for text in spellings])[column.codes]
            codes = np.where(is_given, len(texts) + column.codes.astype(np.int32), codes)
            texts += [answers.get(text, text) for text in spellings]
        return from_texts(texts).take(from_numpy(codes))


def open_waves(spec: Spec, place: str, given: Source | None = None) -> Source:
    """The data of a spec, or the `given` data, as the spec words it."""
    wordings = Wordings.of(spec)
    by_file = bool(spec.compare and FILE in (spec.compare.by, spec.compare.across))
    is_reworded = bool(wordings or by_file or spec.defaults.synonyms)

    def make_alike(files: Sequence[Source]) -> Sequence[Source]:
        differ = len({file.columns for file in files}) > 1
        if is_reworded or (spec.compare and differ):
            return alike(wordings, files, by_file, may_lack=bool(spec.compare))
        return files

    source = make_alike([given])[0] if given else open_source(spec.data, place, make_alike)
    if wordings.synonyms or spec.defaults.synonyms:
        resolved = resolve(spec, source, Notes())  # patterns and `defaults` may give them too
        _check_synonyms(resolved)
        for part in source.parts():
            assert isinstance(part, Wave)
            part.use_synonyms(Wordings.of(resolved).synonyms)
    return source


def alike(
    wordings: Wordings, files: Sequence[Source], by_file: bool = False, may_lack: bool = False
) -> Sequence[Source]:
    """With `may_lack`, each gets the columns of all, so that a lost question is only drift."""
    ours = {name_key(alias): name for name, own in wordings.aliases.items() for alias in own}
    spellings = [[ours.get(name_key(name), name) for name in file.columns] for file in files]
    by_file = by_file and FILE not in map(name_key, spellings[0])
    everywhere = _distinct([name for names in spellings for name in names])
    stems = _stems(files) if by_file else None
    waves = []
    for number, (file, names) in enumerate(zip(files, spellings, strict=True)):
        stem = stems[number] if stems else None
        own: dict[str, list[str]] = {}
        for name, theirs in zip(names, file.columns, strict=True):
            own.setdefault(name_key(name), []).append(theirs)
        wave = Wave(file, everywhere if may_lack else _distinct(names), own, stem)
        wave.use_synonyms(wordings.synonyms)
        if stems:
            wave.info[FILE] = ColumnInfo("File", order=tuple(sorted(stems, key=_natural)))
        waves.append(wave)
    return waves


def _distinct(names: Sequence[str]) -> list[str]:
    """In their first spelling."""
    found: dict[str, str] = {}
    for name in names:
        found.setdefault(name_key(name), name)
    return list(found.values())


def _stems(files: Sequence[Source]) -> list[str]:
    """Without .csv.gz and the like, but with the folder where the names alone are the same."""
    stems = [re.sub(r"\.[a-z]\w*(\.(gz|bz2|xz|zst))?$", "", f.name, flags=re.I) for f in files]
    short = [Path(stem).name for stem in stems]
    stems = short if len(set(short)) == len(short) else stems
    if twice := next((stem for stem in stems if stems.count(stem) > 1), None):
        raise DataError(f"two files are called {quoted(twice)}, so they are one wave. Remove one.")
    return stems


def _natural(text: str) -> list[str]:
    """
    >>> sorted(["w10", "w2"], key=_natural)
    ['w2', 'w10']
    """
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", text)]


def _check_synonyms(spec: Spec) -> None:
    for variable in spec.variables:
        if variable.is_new and variable.synonyms not in ({}, spec.defaults.synonyms):
            raise SpecError(
                f"{spec.origin.of('variables', variable.name, 'synonyms')}: `synonyms` reword the "
                f"cells of a column, and {quoted(variable.name)} is made from others. Use `merge`."
            )
        wordings = [wording for others in variable.synonyms.values() for wording in others]
        if twice := next((each for each in wordings if wordings.count(each) > 1), None):
            raise SpecError(
                f"{spec.origin.of('variables', variable.name, 'synonyms')}: {quoted(twice)} is "
                "listed for two answers. Keep it under one."
            )
