"""What is said of a typing tool: its questions, its hit rate and its confusions."""

from collections.abc import Iterator

import numpy as np

from mca_cli.engine.statistics import ratio
from mca_cli.errors import listed
from mca_cli.fitting.fit import Fit
from mca_cli.followups.clusters.typing_search import FOLDS, GOOD, Typing
from mca_cli.followups.findings import Findings
from mca_cli.notes import Advice
from mca_cli.phrases import counted
from mca_cli.report.analysis import Statement
from mca_cli.report.columns import Column, Columns, Declaration, Stub
from mca_cli.report.naming.variable_names import whole_question
from mca_cli.report.safe_text import harmless
from mca_cli.report.table import Grid, Heading, Row, Table, TableKind, table_of

_HONEST = (
    f"Cross-validated in {FOLDS} folds: each case is typed by questions and points that were "
    "chosen without it. The base is the cases that answer at least one of them."
)


def findings(fit: Fit, typing: Typing) -> Findings:
    fit.notes.advise(*_advice(fit, typing))
    asked = counted(len(typing.rule.questions), "question")
    method = (
        f"For the typing tool, {asked} were chosen one by one by Pillai's trace, and scored by "
        f"linear discriminant analysis. Its hit rate is cross-validated in {FOLDS} folds, with "
        "the choice of questions inside the folds."
    )
    return Findings(
        tables={
            "typing_questions": TableKind(lambda _: _questions(fit, typing), default=True),
            "typing_confusion": TableKind(lambda _: _confusion(typing), default=True),
        },
        columns=(typing.rule.column(fit.sample.coder),),
        statements=(Statement("Typing tool", _in_brief(typing)),),
        methods=(method.replace("1 question were", "1 question was"),),
        exhibits={"typing": typing},
    )


def _in_brief(typing: Typing) -> str:
    confusion = typing.confusions[-1]
    sizes = confusion.sum(axis=1)
    found = ratio(np.diag(confusion), sizes)
    worst = int(np.nanargmin(found))
    return (
        f"With {counted(len(typing.rule.questions), 'question')} it gives the right cluster to "
        f"{typing.hit_rates[-1]:.0%} of cases that it has not seen, where always naming the "
        f"largest would give {sizes.max() / sizes.sum():.0%}. It does worst for "
        f"“{harmless(typing.rule.titles[worst])}”, with {found[worst]:.0%}."
    )


def _advice(fit: Fit, typing: Typing) -> Iterator[Advice]:
    assert fit.spec.clusters
    if (rate := typing.hit_rates[-1]) < GOOD:
        is_auto = fit.spec.clusters.typing == "auto"
        remedy = "More questions do no better: try" if is_auto else "Try `typing: auto`, or"
        yield Advice(
            "typing",
            f"The typing tool is right for only {np.floor(100 * rate):.0f}% of new cases, and "
            f"{GOOD:.0%} is a usual goal. {remedy} fewer clusters.",
        )
    active = (variable for variable in fit.variables if variable.role == "active")
    if measured := [variable.name for variable in active if variable.codebook.fractional]:
        yield Advice(
            "typing",
            f"The typing tool cannot ask {listed(measured, 4)}, for lack of a list of answers. "
            "Discretize a measurement to let it in.",
        )


def _questions(fit: Fit, typing: Typing) -> Table:
    names = [question.name for question in typing.rule.questions]
    wording = {each.name: whole_question(each.name, each.label) for each in fit.variables}
    printed = [f"{rank}. {wording[name]}" for rank, name in enumerate(names, 1)]
    rates = typing.hit_rates
    note = f"With this question and those above it. {_HONEST}"
    columns: Columns = [
        Column("rank", np.arange(1, len(names) + 1)),
        Stub("variable", names, "Question", printed),
        Column("hit_rate", rates, "% Right", "tenths", note, printed=100 * rates),
    ]
    return Declaration("Questions of the Typing Tool", columns).table("typing_questions")


def _confusion(typing: Typing) -> Table:
    confusion = typing.confusions[-1]
    percents = 100 * ratio(confusion, confusion.sum(axis=1, keepdims=True))
    numbers = np.arange(1, len(percents) + 1)
    block = {
        "cluster": numbers.repeat(len(numbers)),
        "with": np.tile(numbers, len(numbers)),
        "percent": percents.ravel(),
    }
    title = "Where the Typing Tool Puts Each Cluster"
    headings = [Heading(("% Typed as", name), "tenths") for name in typing.rule.titles]
    rows = [Row((str(at + 1),), own, strong=[at]) for at, own in enumerate(percents.tolist())]
    grid = Grid(title, ("Cluster",), headings, rows, [_HONEST])
    return table_of("typing_confusion", title, block, lambda: [grid])
