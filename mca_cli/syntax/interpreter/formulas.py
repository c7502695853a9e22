"""What COMPUTE and SELECT IF say, written out in the columns of the file, for `mca convert`."""

from collections.abc import Sequence

from mca_cli.expressions.tokens import NAME, RESERVED, Token
from mca_cli.expressions.tree import Name, NameSpan, Node, walk
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable

_LONGEST = 2_000  # characters; one that uses an earlier one twice can double with each command


def written_in_columns(tree: Node, tokens: Sequence[Token], dataset: ScriptData) -> str | None:
    """The text of an expression, or None if it uses a variable that has no such text."""
    texts = {token: _spelled(token) for token in tokens}
    for node in walk(tree):
        if isinstance(node, NameSpan):
            parts = [formula_of(variable) for variable in dataset.spanned(node)]
            if None in parts:
                return None
            first = tokens.index(node.first)
            texts[node.first] = ", ".join(filter(None, parts))
            texts |= dict.fromkeys(tokens[first + 1 : first + 3], "")  # TO and the last name
        elif isinstance(node, Name) and (variable := dataset.get(node.token.text)):
            if (formula := formula_of(variable)) is None:
                return None
            texts[node.token] = formula
    text = ""
    for before, token in zip([None, *tokens], tokens, strict=False):
        is_call = token.key == "(" and before is not None and before.is_name
        is_tight = is_call or token.key in (")", ",") or text.endswith("(") or not texts[token]
        if not is_tight:
            text += " "
        text += texts[token]
    return text.strip() if len(text) <= _LONGEST else None


def formula_of(variable: ScriptVariable) -> str | None:
    """As it stands inside a longer expression."""
    if variable.formula:
        return f"({variable.formula})"
    column = variable.column
    if variable.changed_by or column is None or "`" in column:
        return None
    is_plain = NAME.fullmatch(column) and column.upper() not in RESERVED and column[0] not in "$#"
    return column if is_plain else f"`{column}`"


def _spelled(token: Token) -> str:
    return "'" + token.text.replace("'", "''") + "'" if token.kind == "string" else token.text
