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

# A fault in one of these cannot change a figure.
HARMLESS = {
    *("VARIABLE LABELS", "VALUE LABELS", "ADD VALUE LABELS", "TITLE", "FORMATS", "PRINT FORMATS"),
    *command_names.SILENT,
    *command_names.LISTINGS,
}

_NAMES = [*PARSERS, "DO REPEAT", "END REPEAT", "INSERT", "INCLUDE", "FINISH"]  # these shape it
_BY_START: dict[str, list[tuple[str, list[str]]]] = {}
for _name in _NAMES:
    _words = _name.replace("-", " - ").split()
    _BY_START.setdefault(_words[0][:3], []).append((_name, _words))


def recognise(command: Command) -> Command:
    """The command with its full name, which stays empty if it has none that is known."""
    fitting = [
        replace(command, name=name, name_length=len(words))
        for name, words in _BY_START.get(command.start.key[:3], ())
        if _begins_with(command.tokens, words)
    ]
    # CORRES begins CORRESPONDENCE, which counts for more than being a plural of CORRE(LATIONS).
    start = command.start.key
    return max(fitting, key=lambda c: (c.name_length, c.name.startswith(start)), default=command)


def _begins_with(tokens: Sequence[Token], words: Sequence[str]) -> bool:
    return len(tokens) >= len(words) and all(map(Token.abbreviates, tokens, words))


def nearest(command: Command) -> str | None:
    """The name that an unknown command may be a slip for."""

    def likeness(name: str) -> float:
        typed = " ".join(token.key[:40] for token in command.tokens[: name.count(" ") + 1])
        return SequenceMatcher(None, typed, name).ratio()

    best = max(_NAMES, key=likeness)
    return best if likeness(best) >= 0.7 else None
