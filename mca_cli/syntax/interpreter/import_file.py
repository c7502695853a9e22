"""From a data file to a data set: its columns become variables with names that SPSS allows."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from mca_cli.data.source import ColumnInfo, name_key
from mca_cli.expressions.formats import InputFormat
from mca_cli.expressions.tokens import NAME, RESERVED, Command
from mca_cli.syntax.interpreter.dated_columns import codes_in_seconds, date_format
from mca_cli.syntax.interpreter.file_columns import FileColumns
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable


class Mentions:
    """The names in a script's commands: a guess at the columns to read together."""

    def __init__(self, commands: Iterable[Command]) -> None:
        self._names: set[str] = set()
        self._spans: set[tuple[str, str]] = set()
        for command in commands:
            keys = [name_key(token.text) for token in command.tokens if token.kind == "word"]
            self._names.update(keys)
            triples = zip(keys, keys[1:], keys[2:], strict=False)
            self._spans.update((first, last) for first, word, last in triples if word == "to")

    def among(self, variables: Sequence[ScriptVariable]) -> list[ScriptVariable]:
        positions = {name_key(variable.name): index for index, variable in enumerate(variables)}
        chosen = {positions[name] for name in self._names & positions.keys()}
        for first, last in self._spans:
            if first in positions and last in positions:
                chosen.update(range(positions[first], positions[last] + 1))
        return [variables[index] for index in sorted(chosen)]


def import_file(file: FileColumns, command: Command, mentions: Mentions) -> ScriptData:
    source = file.source
    names = file.names or _valid_names(source.columns)
    variables = []
    for name, column in zip(names, source.columns, strict=True):
        info = source.info.get(column, ColumnInfo())
        if info.string_width:
            file.formats[column] = InputFormat("A", info.string_width)
        form = file.formats.get(column, InputFormat())
        width = form.width if form.kind == "A" else None
        variable = ScriptVariable(name, info, width, column)
        if form.width and not width:
            variable.decimals = form.decimals
        variables.append(variable)
    dataset = ScriptData(variables, command, file)
    dataset.weight = next((v for v in variables if v.column == source.weight), None)
    likely = [*mentions.among(variables), *filter(None, [dataset.weight])]
    file.likely = [variable.column for variable in likely if variable.column]
    mentioned = set(likely)
    for variable in variables:
        _hold_dates_as_numbers(variable, file, variable in mentioned)
    return dataset


def _hold_dates_as_numbers(variable: ScriptVariable, file: FileColumns, mentioned: bool) -> None:
    """Without a format only the values tell, and a column that no command names is not read."""
    assert variable.column is not None
    is_unique = len(set(file.source.positions([variable.column] * 2))) == 1 if mentioned else False
    if is_unique and not variable.info.format:
        variable.info = replace(variable.info, format=date_format(file, variable.column))
    if variable.is_date:
        file.dated.add(variable.column)
        variable.info = codes_in_seconds(variable.info)


def _valid_names(columns: Sequence[str]) -> list[str]:
    """As SPSS's import makes them: no spaces or signs, and @ before a digit.

    >>> _valid_names(["Age group", "2nd job", "Agegroup"])
    ['Agegroup_1', '@2ndjob', 'Agegroup']
    """
    taken = {name_key(column) for column in columns}
    names = []
    for column in columns:
        name = stem = _valid_name(column)
        copies = 0
        while name != column and name_key(name) in taken:
            copies += 1
            name = f"{stem}_{copies}"
        taken.add(name_key(name))
        names.append(name)
    return names


def _valid_name(column: str) -> str:
    allowed = [character for character in column if NAME.fullmatch(f"a{character}")]
    name = "".join(allowed).rstrip(".") or "V"
    usable = NAME.fullmatch(name) and name[0] not in "#$" and name.upper() not in RESERVED
    return name if usable else f"@{name}"
