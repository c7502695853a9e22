"""Patterns such as Q37*, and ranges such as `Q1 to Q9`, in place of the names of variables."""

import fnmatch
import re
from collections import Counter
from collections.abc import Iterable, Sequence

from mca_cli import limits
from mca_cli.data.source import Source, clean, name_key
from mca_cli.errors import DataError, SpecError, quoted, suggestion

_TO = re.compile(r"\sto\s", re.IGNORECASE)
_MOST_TOS = 20  # a longer text is no range, and trying each cut of it would take long


class Names:
    """The columns of a source, and the variables that a spec makes from them."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._names = list(source.columns)
        self._keys = list(map(name_key, source.columns))
        self._column_keys = {*self._keys, *source.aliases}
        self._made: dict[str, str] = {}  # by their exact names, and by their keys
        self.not_columns: set[str] = set()
        self.options: dict[str, list[str]] = {}  # the variables that each split column gave
        self._twins = {name for name, count in Counter(source.columns).items() if count > 1}
        self.passed_over: dict[str, None] = {}  # matched, but the name of several columns
        self._tried = self._matched = 0

    def add(self, name: str, split_from: str | None = None) -> None:
        if self._made.get(name) == name:
            return
        self._made.setdefault(name_key(name), name)
        self._made[name] = name
        if not self.is_column(name):
            self.not_columns.add(name)
        self._names.append(name)
        self._keys.append(name_key(name))
        if split_from:
            self.options.setdefault(split_from, []).append(name)

    def is_column(self, text: str) -> bool:
        return name_key(text) in self._column_keys

    def knows(self, text: str) -> bool:
        return self.is_column(text) or name_key(text) in self._made

    def sure(self, text: str) -> str | None:
        try:
            return self.column(text, "") if self.knows(text) else None
        except DataError:
            return None

    def one(self, text: str, place: str) -> str:
        """The spelling of the file, or of the entry that made the variable."""
        if made := self._made.get(clean(text)) or self._made.get(name_key(text)):
            return made
        ends = text.replace(":", "-").split("-")
        if not self.is_column(text) and len(ends) == 2 and all(map(self.is_column, ends)):
            raise DataError(
                f"{place}: no column {quoted(text)} in {self._source.name}. Write a range of "
                f"columns as {quoted(' to '.join(map(clean, ends)))}."
            )
        if not self.is_column(text) and self._made:
            hint = suggestion(text, self._names)
            raise DataError(f"{place}: no column {quoted(text)} in {self._source.name}. {hint}")
        return self._source.resolve(text, place)

    def column(self, text: str, place: str) -> str:
        """A variable of an indicator table may have the name of a column, and is not meant."""
        return self._source.resolve(text, place) if self.is_column(text) else self.one(text, place)

    def matches(self, text: str, place: str) -> list[str] | None:
        """What a pattern or a range stands for. None for a name, which comes before either."""
        if self.knows(text):
            return None
        if (found := self._range(text, place)) is None:
            if "*" not in text and "?" not in text:
                return None
            found = self._pattern(text, place)
        self._matched += len(found)
        if self._tried > limits.PATTERN_TRIALS or self._matched > limits.PATTERN_MATCHES:
            raise SpecError(
                f"{place}: the patterns and ranges of a spec may be tried on "
                f"{limits.PATTERN_TRIALS:,} names, and match {limits.PATTERN_MATCHES:,}, in all. "
                "Use fewer."
            )
        if twins := [name for name in found if name in self._twins]:
            self.passed_over |= dict.fromkeys(twins)
        return [n for n in found if n not in self._twins and n not in self._source.unnamed]

    def with_options(self, names: Iterable[str]) -> list[str]:
        """Each name once, and a split column's options in its place."""
        return list(dict.fromkeys(o for name in names for o in self.options.get(name, [name])))

    def _pattern(self, text: str, place: str) -> list[str]:
        fits = re.compile(fnmatch.translate(name_key(text).replace("[", "[[]"))).match
        self._tried += len(self._names)
        found = [name for name, key in zip(self._names, self._keys, strict=True) if fits(key)]
        if not found:
            hint = suggestion(text.strip("*"), self._names)
            raise DataError(
                f"{place}: {quoted(text)} matches no column of {self._source.name}. {hint}"
            )
        return found

    def _range(self, text: str, place: str) -> list[str] | None:
        """Either name may itself have a "to" in it."""
        cuts = [(text[: to.start()], text[to.end() :]) for to in _tos(text)]
        whole = [ends for ends in cuts if all(map(self.knows, ends))]
        # With only one end known, the error should name the other.
        half = [ends for ends in cuts if any(map(self.knows, ends)) and "*" not in text]
        if not (whole or half):
            return None
        ends = [self.one(end, place) for end in (whole or half)[0]]
        first, last = map(self._names.index, ends)
        if first > last:
            raise DataError(
                f"{place}: in {self._source.name}, {quoted(ends[0])} comes after "
                f"{quoted(ends[1])}. Swap the ends of the range."
            )
        self._tried += last
        return self._names[first : last + 1]


def _tos(text: str) -> Sequence[re.Match[str]]:
    found = list(_TO.finditer(text))
    return found if len(found) <= _MOST_TOS else []


def columns_matching(text: str, source: Source, place: str) -> list[str]:
    """What one name, pattern or range stands for, whatever the roles of the columns."""
    names = Names(source)
    found = names.matches(text, place)
    return [names.one(text, place)] if found is None else found


def all_taken(text: str, found: Sequence[str], place: str) -> DataError:
    example = f", such as {quoted(found[0])}" if found else ", or no name of their own"
    return DataError(
        f"{place}: {quoted(text)} matches only columns that have another role{example}. "
        "Widen it, or name the column."
    )
