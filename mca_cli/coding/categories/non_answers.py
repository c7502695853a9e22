"""Which values of a column the spec takes for non-answers: don't know, refused and their like."""

from collections.abc import Iterable, Iterator, Sequence

from mca_cli.blocks.value_sets import ValueSet, names_a_code
from mca_cli.coding.categories.category import has_fractions
from mca_cli.coding.categories.data_warnings import DataWarning
from mca_cli.coding.categories.measurements import are_measured
from mca_cli.coding.categories.tally import Tallies, Tally
from mca_cli.data.numbers import format_number
from mca_cli.data.source import ColumnInfo, Source, clean
from mca_cli.errors import listed, quoted
from mca_cli.spec.model import KNOWN, Range, Spec, VariableSpec
from mca_cli.spec.writer import scalar
from mca_cli.words import non_answers_among
from mca_cli.words.lexicon import plain

NO_ANSWER = "(no answer)"  # the third category of a yes/no option
_MOST_LABELS = 5_000  # more are no answer scale, and are not looked through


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
    """Only a categorical variable has a place for them, and only an active one can exclude them."""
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
    texts = {v for values in lists for v in values if isinstance(v, str) and v not in ("", KNOWN)}
    if not (wanted := [text for text in sorted(texts) if not names_a_code(text, ColumnInfo())]):
        return
    from difflib import get_close_matches

    met = {text for tally in tallies.variables.values() for text in (*tally.words, *tally.filtered)}
    met.update(label for info in source.info.values() for label in info.value_labels.values())
    by_plain = {plain(text): text for text in met}
    for text in (text for text in wanted if plain(text) not in by_plain):
        for near in get_close_matches(plain(text), by_plain, n=1, cutoff=0.8):
            yield (
                f"`non_answers` lists {quoted(text)}, which no variable has, so "
                f"{quoted(by_plain[near])} stays an answer. Correct the spelling if it is meant."
            )


def doubts_about_codes(name: str, found: ValueSet, tally: Tally) -> Iterator[DataWarning]:
    """A list for all variables may catch a real answer: the 8 and 9 of a scale up to 10."""
    ((values, _),) = tally.numbers().parts
    caught = found.holds_numbers(values)
    answers = values[~caught]
    if inside := [
        format_number(code)
        for code in values[caught][:20]
        if all((abs(answers - (code + side)) <= 1).any() for side in (-1, 1))
    ]:
        yield DataWarning(
            "non_answers",
            f"{quoted(name)} has answers on both sides of {listed(inside)}, which `non_answers` "
            "lists. If those are answers there, give the variable a list of its own.",
            f"variables:\n  {scalar(name)}: {{non_answers: []}}",
        )
