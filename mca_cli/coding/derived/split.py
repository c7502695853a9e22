"""`split`: a cell such as "Bus;Car" is a yes to two options, and a no to the others."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Integers
from mca_cli.blocks.block import Block
from mca_cli.blocks.column import Column, read_column
from mca_cli.blocks.step import Cache, RulesChange
from mca_cli.blocks.value_sets import VALID, GapRules, ValueSet, column_of, typed_number
from mca_cli.coding.categories.data_warnings import DataWarning, alike
from mca_cli.coding.categories.gap_rules import ColumnRules
from mca_cli.coding.derived.yes_no import GAP, NO, UNANSWERED, YES, yes_or_no
from mca_cli.data.source import Source, clean
from mca_cli.errors import DataError, listed, quoted
from mca_cli.process.progress import step

Tokens = dict[tuple[str, str], Counter[str]]  # by column and separator

# A list as JSON and Python print it, and as a list column of a Parquet file is read.
_ITEM = r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|-?[\d.]++"""
_PRINTED_LIST = re.compile(rf"\[(?:\s*+(?:{_ITEM})\s*+,?)*+\]")


@dataclass(frozen=True)
class Lists:
    """A column whose cells are lists of options."""

    name: str
    separator: str
    rules: GapRules
    non_answers: ValueSet
    fold_case: bool
    compounds: tuple[str, ...] = ()  # options that have the separator in them
    chosen: bool = False  # the spec lists the options, so any other is meant to be passed over

    @staticmethod
    def of(name: str, column: ColumnRules) -> "Lists":
        separator = column.options.split or ""
        fold_case = column.spec.data.fold_case
        options = column.options.options
        return Lists(
            name=name,
            separator=separator,
            rules=column.keeping_non_answers(),
            non_answers=column.non_answers(),
            fold_case=fold_case,
            compounds=tuple(clean(text) for text in options if separator in text),
            chosen=bool(options),
        )

    def options(self, tokens: Counter[str]) -> list[str]:
        """Numbers by size, then text. Of spellings that are one option, the commonest."""
        texts = sorted(tokens, key=lambda text: (-tokens[text], text))
        states = self._states(column_of(texts))
        by_key: dict[str, str] = {}
        for index in np.flatnonzero(states == NO):
            by_key.setdefault(self.key(texts[index]), texts[index])
        return sorted(
            by_key.values(), key=lambda text: (np.nan_to_num(typed_number(text), nan=np.inf), text)
        )

    def key(self, option: str) -> str:
        return option.casefold() if self.fold_case else option

    def read(self, column: Column) -> tuple[Integers, dict[str, list[int]]]:
        """Each entry's state in an option that it lacks, and the entries that have each option."""
        holders: dict[str, list[int]] = defaultdict(list)
        whole = self._states(column)
        for entry, text in enumerate(column.spellings()):
            if whole[entry] == NO:
                for token in self._tokens(text):
                    holders[token].append(entry)
        by_state = dict(zip(holders, self._states(column_of(list(holders))), strict=True))
        states = np.where(whole == NO, GAP, whole)
        options: dict[str, list[int]] = defaultdict(list)
        for state in (UNANSWERED, NO):  # one real option makes a cell an answer
            for token, entries in holders.items():
                if by_state[token] == state:
                    states[entries] = state
                    options[self.key(token)] += entries if state == NO else []
        return states, options

    def counts(self, block: Block) -> Counter[str]:
        """How many cases have each option."""
        column = block.columns[self.name]
        cases = np.bincount(column.codes, minlength=len(column.numbers))
        _, holders = self.read(column)
        counts = {
            option: int(cases[entries].sum()) for option, entries in holders.items() if entries
        }
        return Counter({option: count for option, count in counts.items() if count})

    def _tokens(self, cell: str) -> list[str]:
        """The options in a cell. The pieces of a compound option are put together again."""
        parts = parts_of(cell, self.separator)
        found = []
        for option, run in self._runs:
            starts = (index for index, part in enumerate(parts) if self.key(part) == run[0])
            for start in starts:
                if list(map(self.key, parts[start : start + len(run)])) == run:
                    parts = parts[:start] + parts[start + len(run) :]
                    found.append(option)
                    break
        return found + parts

    @cached_property
    def _runs(self) -> list[tuple[str, list[str]]]:
        """The pieces of each compound option, the longest first."""
        runs = [(text, parts_of(self.key(text), self.separator)) for text in self.compounds]
        return sorted(runs, key=lambda item: -len(item[1]))

    def _states(self, column: Column) -> Integers:
        states = np.where(self.non_answers.holds(column), UNANSWERED, NO)
        return np.where(self.rules.kinds(column) == VALID, states, GAP)


@dataclass(frozen=True)
class SplitOption:
    name: str
    lists: Lists
    option: str

    @property
    def inputs(self) -> tuple[str, ...]:
        return (self.lists.name,)

    as_text = inputs  # "1,10" is no number

    def column(self, columns: Mapping[str, Column], cache: Cache) -> Column:
        column = columns[self.lists.name]
        if self.lists not in cache:
            cache[self.lists] = self.lists.read(column)
        states, holders = cache[self.lists]
        states = states.copy()
        states[holders.get(self.lists.key(self.option), [])] = YES
        return yes_or_no(states, column)

    def with_rules(self, change: RulesChange) -> "SplitOption":
        rules = change(self.lists.name, self.lists.rules)
        return replace(self, lists=replace(self.lists, rules=rules))


def parts_of(cell: str, separator: str) -> list[str]:
    """A separator within brackets is part of its option.

    >>> parts_of("Meat (beef, pork), Fish", ",")
    ['Meat (beef, pork)', 'Fish']
    """
    if cell.startswith("[") and _PRINTED_LIST.fullmatch(cell):
        return [_unquoted(item) for item in re.findall(_ITEM, cell)]
    parts = cell.split(separator)
    if "(" in cell:
        whole = []
        start = 0
        depth = 0
        for end, part in enumerate(parts, 1):
            depth = max(depth + part.count("(") - part.count(")"), 0)
            if not depth:
                whole.append(separator.join(parts[start:end]))
                start = end
        parts = whole + parts[start:]  # a bracket that never closes holds nothing together
    return [part.strip() for part in parts]


def _unquoted(item: str) -> str:
    if item[0] not in "'\"":
        return item
    with suppress(ValueError):
        return clean(json.loads(item))
    return clean(re.sub(r"\\(.)", r"\1", item[1:-1]))


def tokens_in(source: Source, wanted: Mapping[tuple[str, str], str]) -> Tokens:
    """One pass over the columns to split, each with its separator and its place in the spec."""
    found: Tokens = {key: Counter() for key in wanted}
    names = list(dict.fromkeys(name for name, _ in wanted))
    if not names:
        return found
    with step(f"Finding the options in {source.name}", source.row_estimate) as advance:
        for batch in source.batches(names, names):
            for (name, separator), tokens in found.items():
                _count(read_column(batch[name], source.numbers, is_string=True), separator, tokens)
                _check_count(tokens, name, wanted[name, separator])
            advance(batch.num_rows)
    return found


def _count(column: Column, separator: str, tokens: Counter[str]) -> None:
    counts = np.bincount(column.codes, minlength=len(column.numbers)).tolist()
    for text, count in zip(column.spellings(), counts, strict=True):
        if count and text:
            for token in parts_of(text, separator):
                tokens[token] += count


def _check_count(tokens: Collection[str], name: str, place: str) -> None:
    count = len(tokens) - 1 if "" in tokens else len(tokens)
    if count > limits.SPLIT_OPTIONS:
        raise DataError(
            f"{place}: {quoted(name)} has more than {limits.SPLIT_OPTIONS:,} options, which is "
            "the limit, so it looks like free text. Check the separator, or leave it out."
        )


def doubts_about_options(name: str, options: list[str]) -> Iterator[DataWarning]:
    if twins := alike(options, map(str.casefold, options)):
        yield DataWarning(
            "case",
            f"{quoted(name)} has options that differ only in letter case: {listed(twins)}. "
            "They stay apart; `data: {fold_case: true}` merges them.",
        )
    # An option that is itself a list of the others shows that the wrong sign was given.
    for sign in ";,|":
        for option in options:
            if sign not in option:
                continue
            parts = parts_of(option, sign)
            if len(parts) > 1 and set(parts) <= set(options):
                yield DataWarning(
                    "separator",
                    f"{quoted(name)} has the option {quoted(option)}, which lists others. If that "
                    f'is no option, set `split: "{sign}"`.',
                )
