"""The functions that an expression may call."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mca_cli.arrays import Matrix, Vector
from mca_cli.errors import suggestion
from mca_cli.expressions import dates, numeric, strings
from mca_cli.expressions.tokens import Token
from mca_cli.expressions.values import Texts, Values, distinct, per_combination, texts_of
from mca_cli.limits import STRING_WIDTH
from mca_cli.phrases import counted


class Function(NamedTuple):
    # A pattern with a letter for each argument: n for a number, s for a string.
    arguments: str
    apply: Callable[..., Values]


def giving_text(function: Callable[..., str]) -> Callable[..., Values]:
    def apply(*columns: Values) -> Values:
        results, codes = per_combination(function, columns)
        return texts_of(codes, (text[:STRING_WIDTH] for text in results))

    return apply


def giving_number(function: Callable[..., float]) -> Callable[..., Values]:
    def apply(*columns: Values) -> Values:
        results, codes = per_combination(function, columns)
        return np.array(results, float)[codes]

    return apply


def ranked(columns: Sequence[Values]) -> list[Vector]:
    """Numbers as they are; strings as ranks in one order, in which final blanks do not count."""
    texts = [distinct(column.map(str.rstrip)) for column in columns if isinstance(column, Texts)]
    if not texts:
        return [np.asarray(column) for column in columns]
    ranks = {text: rank for rank, text in enumerate(sorted({t for ts, _ in texts for t in ts}))}
    return [np.array([ranks[text] for text in levels], float)[codes] for levels, codes in texts]


def _statistic(compute: Callable[[Matrix], Any], fewest: int) -> Function:
    def apply(*columns: Vector, least: int = 0) -> Values:
        rows = np.array(columns)
        return np.where(numeric.valid_count(rows) >= max(least, fewest), compute(rows), np.nan)

    return Function("n+", apply)


# These take a suffix with the fewest valid arguments, as in MEAN.2.
_STATISTICS = {
    "SUM": _statistic(numeric.total, 1),
    "MEAN": _statistic(numeric.mean, 1),
    "MEDIAN": _statistic(numeric.median, 1),
    "MIN": _statistic(np.fmin.reduce, 1),
    "MAX": _statistic(np.fmax.reduce, 1),
    "VARIANCE": _statistic(numeric.variance, 2),
    "SD": _statistic(lambda rows: np.sqrt(numeric.variance(rows)), 2),
    "CFVAR": _statistic(lambda rows: np.sqrt(numeric.variance(rows)) / numeric.mean(rows), 2),
}


def _chi_square(value: Vector, freedom: Vector, is_upper: bool = False) -> Vector:
    from scipy.special import chdtr, chdtrc

    share = (chdtrc if is_upper else chdtr)(freedom, value)
    return np.where((value >= 0) & (freedom > 0), share, np.nan)


FUNCTIONS = _STATISTICS | {
    **{name: Function("n" * count, apply) for name, (count, apply) in dates.FUNCTIONS.items()},
    "CDF.CHISQ": Function("nn", _chi_square),
    "SIG.CHISQ": Function("nn", partial(_chi_square, is_upper=True)),
    "ABS": Function("n", np.abs),
    "SQRT": Function("n", np.sqrt),
    "EXP": Function("n", np.exp),
    "LN": Function("n", np.log),
    "LG10": Function("n", np.log10),
    "SIN": Function("n", np.sin),
    "COS": Function("n", np.cos),
    "ARSIN": Function("n", np.arcsin),
    "ARTAN": Function("n", np.arctan),
    "MOD": Function("nn", numeric.modulo),
    "RND": Function("n{1,3}", numeric.rounder(0.5)),
    "TRUNCATE": Function("n{1,3}", numeric.rounder(0.0)),
    "ANY": Function("nn+|ss+", lambda *columns: numeric.any_of(*ranked(columns))),
    "RANGE": Function("n(nn)+|s(ss)+", lambda *columns: numeric.in_ranges(*ranked(columns))),
    "CONCAT": Function("s+", giving_text(lambda *texts: "".join(texts))),
    "LOWER": Function("s", giving_text(str.lower)),
    "UPCASE": Function("s", giving_text(str.upper)),
    "LTRIM": Function("ss?", giving_text(strings.trim_left)),
    "RTRIM": Function("ss?", giving_text(strings.trim_right)),
    "LPAD": Function("sns?", giving_text(strings.pad_left)),
    "RPAD": Function("sns?", giving_text(strings.pad_right)),
    "REPLACE": Function("sssn?", giving_text(strings.replace)),
    "SUBSTRING": Function("snn?", giving_text(strings.substring)),
    "INDEX": Function("ssn?", giving_number(strings.index)),
    "RINDEX": Function("ssn?", giving_number(strings.last_index)),
    "LENGTH": Function("s", giving_number(lambda text: len(text.rstrip()))),
}

# These need more of an argument than its value. With each, how many arguments it takes.
SPECIAL = {
    "MISSING": "n",
    "SYSMIS": "n",
    "VALUE": "n",
    "NMISS": "n+",
    "NVALID": "n+",
    "LAG": "nn?",
    "VALUELABEL": "n",
    "NUMBER": "nn",
    "STRING": "nn",
    "DATEDIFF": "nnn",
    "DATESUM": "nnnn?",
}


def identify(token: Token) -> tuple[str, int]:
    """A function's full name, and the number after its period or else 0."""
    stem, _, suffix = token.key.removeprefix("CHAR.").partition(".")
    known = [*FUNCTIONS, *SPECIAL]
    if token.key in known:
        return token.key, 0
    family = [name for name in known if name.startswith(f"{stem}.")]  # such as XDATE.MONTH
    if family and len(suffix) >= 3 and (found := [*filter(token.abbreviates, family)]):
        return found[0], 0
    plain = [name for name in known if "." not in name]
    found = [stem] if stem in plain else list(filter(token._replace(text=stem).abbreviates, plain))
    found = ["VALUE"] if found == ["VALUE", "VALUELABEL"] else found
    if len(found) == 1 and not suffix:
        return found[0], 0
    if len(found) == 1 and found[0] in _STATISTICS and re.fullmatch("[0-9]{1,9}", suffix):
        return found[0], int(suffix)
    if stem in ("RV", "UNIFORM", "NORMAL"):
        remedy = "SPSS's random numbers cannot be repeated here. SAVE them in SPSS, and GET that."
        raise token.unsupported(f"the function {token.key}", remedy)
    raise token.unsupported(f"the function {token.key}", suggestion(token.key, family or known))


def check_call(token: Token, count: int | None) -> None:
    """Refuse an unknown function and, if the count is known, the wrong number of arguments."""
    name, _ = identify(token)
    pattern = SPECIAL.get(name) or FUNCTIONS[name].arguments.replace("s", "n")
    if count is not None and not re.fullmatch(pattern, "n" * count):
        raise token.error(f"{name} cannot take {counted(count, 'argument')}.")
