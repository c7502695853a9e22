"""Every command that is recognised, by its full name, and how a shortened name is matched."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from mca_cli.expressions.tokens import Command, Token
from mca_cli.syntax import command_names
from mca_cli.syntax.commands import (
    aggregate,
    alter_type,
    apply_dictionary,
    autorecode,
    cases,
    combining,
    compute,
    data_list,
    datasets,
    dictionary,
    files,
    get_data,
    loops,
    rank,
    recode,
    settings,
    skipped,
    varstocases,
    z_scores,
)
from mca_cli.syntax.interpreter.session import Parser
from mca_cli.syntax.procedures import catpca, correspondence, homals, multiple

ANALYSES: dict[str, Parser] = {
    "MULTIPLE CORRESPONDENCE": multiple.parse,
    "CORRESPONDENCE": correspondence.parse,
    "HOMALS": homals.parse,
    "CATPCA": catpca.parse,
}

TRANSFORMATIONS: dict[str, Parser] = {
    "COMPUTE": compute.compute,
    "IF": compute.compute_if,
    "DO IF": compute.do_if,
    "ELSE IF": compute.else_if,
    "ELSE": compute.otherwise,
    "END IF": compute.end_if,
    "LOOP": loops.loop,
    "END LOOP": loops.end_loop,
    "BREAK": loops.break_loop,
    "RECODE": recode.recode,
    "COUNT": recode.count,
    "SELECT IF": cases.select_if,
}

DECLARATIONS: dict[str, Parser] = {
    "STRING": compute.declare,
    "NUMERIC": compute.declare,
    "VECTOR": loops.vector,
    "LEAVE": compute.leave,
    "FORMATS": alter_type.formats,
    "PRINT FORMATS": alter_type.formats,
    "APPLY DICTIONARY": apply_dictionary.apply_dictionary,
    "VARIABLE LABELS": dictionary.variable_labels,
    "VALUE LABELS": dictionary.value_labels,
    "ADD VALUE LABELS": dictionary.value_labels,
    "MISSING VALUES": dictionary.missing_values,
    **dict.fromkeys(command_names.SILENT, skipped.silent),
    **dict.fromkeys(command_names.LISTINGS, skipped.listing),
}

ON_CASES: dict[str, Parser] = {
    "WEIGHT": cases.weight_or_filter,
    "FILTER": cases.weight_or_filter,
    "SORT": cases.sort_cases,
    "AUTORECODE": autorecode.autorecode,
    "AGGREGATE": aggregate.aggregate,
    "MATCH FILES": combining.combine,
    "ADD FILES": combining.combine,
    "RANK": rank.rank,
    "DESCRIPTIVES": z_scores.descriptives,
    "VARSTOCASES": varstocases.varstocases,
    "ALTER TYPE": alter_type.alter_type,
}

# Where a short name fits several commands, as COMP and CORR do, the first one here is meant.
PARSERS: dict[str, Parser] = {
    **TRANSFORMATIONS,
    **DECLARATIONS,
    **ON_CASES,
    "EXECUTE": cases.execute,
    "BEGIN DATA": cases.execute,
    "TEMPORARY": cases.temporary,
    "USE": cases.use,
    "N OF CASES": cases.first_cases,
    "N": cases.first_cases,
    "SPLIT FILE": cases.split_file,
    "RENAME VARIABLES": dictionary.rename_variables,
    "DELETE VARIABLES": dictionary.delete_variables,
    **dict.fromkeys(("GET", "GET STATA", "GET SAS", "IMPORT"), files.get),
    "SAVE": files.save,
    "GET DATA": get_data.get_data,
    "DATA LIST": data_list.data_list,
    "DATASET NAME": datasets.name,
    "DATASET ACTIVATE": datasets.activate,
    "DATASET COPY": datasets.copy,
    "DATASET DECLARE": datasets.declare,
    "DATASET CLOSE": datasets.close,
    "NEW FILE": datasets.new_file,
    "TITLE": settings.title,
    "CD": settings.change_folder,
    "FILE HANDLE": settings.file_handle,
    "SET": settings.set_options,
    "PRESERVE": settings.preserve,
    "RESTORE": settings.restore,
    **dict.fromkeys(command_names.PROCEDURES, skipped.procedure),
    **ANALYSES,
    **dict.fromkeys(command_names.UNSUPPORTED, skipped.unsupported),
    **dict.fromkeys(command_names.NEVER_RUN, skipped.never_run),
}

# A fault in one of these cannot change a result.
HARMLESS = {
    *("VARIABLE LABELS", "VALUE LABELS", "ADD VALUE LABELS", "TITLE", "FORMATS", "PRINT FORMATS"),
    *command_names.SILENT,
    *command_names.LISTINGS,
}

# These shape the script itself, so parse/ deals with them and they have no parser.
_STRUCTURAL = ("DO REPEAT", "END REPEAT", "INSERT", "INCLUDE", "FINISH")
_NAMES = [*PARSERS, *_STRUCTURAL]

_SHORTEST_WORD = 3  # letters to which SPSS lets a word be shortened
_LETTERS_COMPARED = 40  # of each word, so that a very long one cannot slow the search for a slip
_LEAST_LIKENESS = 0.7  # from 0 to 1; a name that is less alike is not suggested


def _index_names() -> dict[str, list[tuple[str, list[str]]]]:
    """Each name with its words, under its first letters."""
    index: dict[str, list[tuple[str, list[str]]]] = {}
    for name in _NAMES:
        words = name.replace("-", " - ").split()
        index.setdefault(words[0][:_SHORTEST_WORD], []).append((name, words))
    return index


_BY_START = _index_names()


def recognise(command: Command) -> Command:
    """The command with its full name, which stays empty if it has none that is known.

    >>> from mca_cli.expressions.tokens import Line, tokenize
    >>> tokens, _ = tokenize(Line("study.sps", 1, "var lab age 'Age'."))
    >>> recognise(Command(tokens)).name
    'VARIABLE LABELS'
    """
    start = command.start.key
    fitting = [
        replace(command, name=name, name_length=len(words))
        for name, words in _BY_START.get(start[:_SHORTEST_WORD], ())
        if _begins_with(command.tokens, words)
    ]

    def preference(candidate: Command) -> tuple[int, bool]:
        # CORRES begins CORRESPONDENCE, which counts for more than being a plural of CORRE(LATIONS).
        return candidate.name_length, candidate.name.startswith(start)

    return max(fitting, key=preference, default=command)


def _begins_with(tokens: Sequence[Token], words: Sequence[str]) -> bool:
    return len(tokens) >= len(words) and all(map(Token.abbreviates, tokens, words))


def nearest(command: Command) -> str | None:
    """The name that an unknown command may be a slip for."""

    def likeness(name: str) -> float:
        words = command.tokens[: name.count(" ") + 1]
        typed = " ".join(token.key[:_LETTERS_COMPARED] for token in words)
        return SequenceMatcher(None, typed, name).ratio()

    best = max(_NAMES, key=likeness)
    return best if likeness(best) >= _LEAST_LIKENESS else None
