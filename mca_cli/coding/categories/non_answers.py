"""Which values of a column the spec takes for non-answers: don't know, refused and their like."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from mca_cli.blocks.value_sets import ValueSet, names_a_code
from mca_cli.coding.categories.category import has_fractions
from mca_cli.coding.categories.data_warnings import DataWarning
from mca_cli.coding.categories.measurements import are_measured
from mca_cli.coding.categories.tally import Tallies, Tally
from mca_cli.data.numbers import format_number
from mca_cli.data.source import ColumnInfo, Source, clean
from mca_cli.errors import listed, quoted
from mca_cli.spec.model import KNOWN, Range, Spec, VariableSpec
from mca_cli.spec.snippets import variable_options
from mca_cli.words import non_answers_among
from mca_cli.words.lexicon import plain

NO_ANSWER = "(no answer)"  # the third category of a yes/no option
_MOST_LABELS = 5_000  # more are no answer scale, and are not looked through
_NEAR_MATCH = 0.8  # difflib's similarity, from which a text counts as a misspelling
_MOST_CODES_CHECKED = 20  # a range may catch any number of values


def listed_for(options: VariableSpec, spec: Spec) -> tuple[str | Range, ...]:
    if options.non_answers is not None:
        return options.non_answers
    # A computed 9 is no code of the questionnaire.
    is_asked = not (options.compute or options.cross or options.columns)
    return spec.non_answers.values if spec.non_answers and is_asked else ()


def treatment(spec: Spec) -> str:
    return spec.non_answers.as_ if spec.non_answers else "exclude"


def as_values(
    wanted: Sequence[str | Range], info: ColumnInfo, words: Iterable[str] = ()
) -> tuple[str | Range, ...]:
    """The codes and texts that a list stands for, in a column with these labels and words."""
    if not wanted:
        return ()
    labels = {**{word: word for word in words}, **info.value_labels}
    found: list[str | Range] = []
    for value in wanted:
        if value == KNOWN:
            known = non_answers_among(labels.values()) if len(labels) <= _MOST_LABELS else []
            found += [code for code, label in labels.items() if label in known]
        elif isinstance(value, Range) or names_a_code(value, info):
            found.append(value)
        else:
            found += [value, *labelled_as(value, labels.items())]
    return tuple(dict.fromkeys(found))


def labelled_as(text: str, labels: Iterable[tuple[str, str]]) -> Iterator[str]:
    """Case, accents and the shape of an apostrophe vary within one questionnaire."""
    wanted = plain(text) or clean(text)
    return (code for code, label in labels if (plain(label) or label) == wanted)


def are_gaps(
    found: ValueSet, options: VariableSpec, spec: Spec, info: ColumnInfo, active: bool, tally: Tally
) -> bool:
    """Only a categorical variable has a slot for them, and only an active one can exclude them."""
    if treatment(spec) == "missing":
        return True
    if options.discretize:
        measured = options.discretize.method != "none"
    elif options.level == "numeric":
        measured = are_measured(tally.numbers(), found)
    else:
        only_numbers = all(map(found.covers, tally.words)) and not info.is_string
        measured = only_numbers and has_fractions(tally.numbers(), info)
    return measured or (treatment(spec) == "exclude" and (not active or bool(spec.rows)))


def unmet_non_answers(spec: Spec, source: Source, tallies: Tallies) -> Iterator[str]:
    """A code that nobody gave is no matter, but a text that is nowhere may be misspelt."""
    lists = [spec.non_answers.values if spec.non_answers else ()]
    lists += [variable.non_answers or () for variable in spec.variables]
    texts = {value for value in chain(*lists) if isinstance(value, str)} - {"", KNOWN}
    wanted = [text for text in sorted(texts) if not names_a_code(text, ColumnInfo())]
    if not wanted:
        return
    from difflib import get_close_matches

    met = {text for tally in tallies.variables.values() for text in (*tally.words, *tally.filtered)}
    met.update(label for info in source.info.values() for label in info.value_labels.values())
    by_plain = {plain(text): text for text in met}
    for text in wanted:
        if plain(text) in by_plain:
            continue
        for near in get_close_matches(plain(text), by_plain, n=1, cutoff=_NEAR_MATCH):
            yield (
                f"`non_answers` lists {quoted(text)}, which no variable has, so "
                f"{quoted(by_plain[near])} stays an answer. Correct the spelling if it is meant."
            )


def warnings_about_codes(name: str, found: ValueSet, tally: Tally) -> Iterator[DataWarning]:
    """A list for all variables may catch a real answer: the 8 and 9 of a scale up to 10."""
    values, _ = tally.numbers().table
    caught = found.holds_numbers(values)
    answers = values[~caught]
    inside = []
    for code in values[caught][:_MOST_CODES_CHECKED]:
        if all((abs(answers - neighbour) <= 1).any() for neighbour in (code - 1, code + 1)):
            inside.append(format_number(code))
    if inside:
        yield DataWarning(
            "non_answers",
            f"{quoted(name)} has answers on both sides of {listed(inside)}, which `non_answers` "
            "lists. If those are answers there, give the variable a list of its own.",
            variable_options({name: {"non_answers": []}}),
        )
