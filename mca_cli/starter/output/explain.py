"""What the first look did, in a few sentences, each with the way to undo it."""

from collections import Counter
from collections.abc import Iterator, Sequence

from mca_cli.errors import AnalysisError, listed, quoted
from mca_cli.notes import Advice
from mca_cli.spec.model import KNOWN, Spec
from mca_cli.spec.writer import scalar
from mca_cli.starter.columns.layouts import holds_counts
from mca_cli.starter.columns.reasons import Reason
from mca_cli.starter.columns.shared_scales import stray_answer
from mca_cli.starter.output.commands import for_shell
from mca_cli.starter.output.yaml_entries import by_pattern
from mca_cli.starter.proposal import Proposal, is_banded

TABLE_GUESS = "Its first column names the rows and the others look like counts"
# Analysing these would not have been wrong, so leaving them out is no warning.
_BY_JUDGEMENT = (Reason.PARTIAL, Reason.RECODED, Reason.COMPUTED, Reason.LOPSIDED)
_USABLE = (Reason.DESIGN, Reason.BALLOT, Reason.FIELDWORK, Reason.MANY, *_BY_JUDGEMENT)


def warnings_on(proposal: Proposal, given: Spec) -> Iterator[str]:
    name = proposal.source.name
    layout = proposal.spec.data.layout
    reasons = [reason for reason in Reason if reason not in _harmless(proposal)]
    if proposal.spec.id in proposal.left_out:
        yield f"{quoted(proposal.spec.id)} is an identifier, so it only labels the cases."
    yield from _left_out(proposal, reasons, proposal.spec.id)
    if layout != given.data.layout:
        yield f"{name} was taken for a two-way table. {TABLE_GUESS}."
    elif layout == "cases" and not proposal.chosen.active and holds_counts(proposal.profiles):
        yield (
            f"Each row of {name} was taken for a case. If it is a table of counts, add "
            "`--set data.layout=table`."
        )
    measured = [v for v in proposal.spec.variables if v.missing_values and is_banded(v)]
    if values := list(dict.fromkeys(value for v in measured for value in v.missing_values)):
        holds = "holds" if len(measured) == 1 else "hold"
        yield (
            f"{listed([v.name for v in measured], 4)} {holds} measurements, so {listed(values)} "
            f"{'was' if len(values) == 1 else 'were'} taken for no answer."
        )


def advice_on(proposal: Proposal) -> Iterator[Advice]:
    for (first, value), *copies in proposal.same_cases:
        message = (
            f"{quoted(proposal.by_name[first].label_of(value))} of {quoted(first)} holds the same "
            f"cases as a category of {listed([name for name, _ in copies], 4)}. That is one fact, "
            "so the copies are kept out of the axes. To change that, start a spec with `mca init`."
        )
        yield Advice("duplicate", message)


def preface_to(proposal: Proposal) -> Iterator[str]:
    yield from decisions(proposal)
    yield from _left_out(proposal, _harmless(proposal))
    if proposal.chosen.active and (weight := proposal.unused_weight):
        yield f"The cases are not weighted. To weight them, add --weight {for_shell(weight.name)}"


def decisions(proposal: Proposal) -> Iterator[str]:
    spec = proposal.spec
    is_guessed = not (proposal.chosen.weight or proposal.is_set("weight"))
    if spec.weight and spec.weight.column and is_guessed:
        yield (
            f"Each row counts as many cases as {quoted(spec.weight.column)} says. "
            "To count it once, add --set weight=false"
        )
    if not (proposal.is_set("non_answers") or proposal.is_set("non_answers", "as")):
        yield from _non_answers(proposal)
        yield from _off_the_scale(proposal) if spec.data.layout == "cases" else ()
    if boxes := [v.name for v in spec.variables if v.ticks]:
        yield (
            f"Tick boxes are read as yes or no: {_named(proposal, boxes)}. "
            "To undo that for one, add --set variables.NAME.ticks=false"
        )
    if lists := [v.name for v in spec.variables if v.split]:
        yield (
            f"Lists of answers are split into a yes or no for each usual option: "
            f"{_named(proposal, lists)}. To change the options, start a spec with `mca init`."
        )
    yield from _found_orders(proposal)
    if proposal.screened_out:
        yield (
            f"{proposal.screened_out:,} cases never came to {quoted(next(iter(spec.filter)))} and "
            'other questions, and are left out. To keep them, add --set "filter={}"'
        )
    if spec.rare:
        yield (
            f"Categories with under {spec.rare.below:.0%} of the cases are kept out of the axes, "
            "which a handful of cases could otherwise make. To let them in, add --set rare=0"
        )


def check_enough(proposal: Proposal) -> None:
    active = proposal.active
    source = proposal.source
    if proposal.spec.data.layout == "table" or len(active) > 1 or any(v.split for v in active):
        return
    found = f"only {quoted(active[0].name)}" if active else "none"
    holder = "--variables gives" if proposal.chosen.active else f"{source.name} has"
    sentences = [
        f"the analysis needs two categorical columns, and {holder} {found}.",
        *_left_out(proposal, list(Reason)),
        *([f"Detected: {'; '.join(source.notes)}."] if source.notes else []),
        "Check the file and its header row, or name the variables in a spec.",
    ]
    raise AnalysisError(" ".join(sentences))


def _harmless(proposal: Proposal) -> Sequence[Reason]:
    """A pattern may well take in questions that were not asked in this country or wave."""
    unasked = (Reason.EMPTY, Reason.UNANSWERED) if proposal.chosen.active else ()
    return (*_BY_JUDGEMENT, *unasked)


def _left_out(
    proposal: Proposal, reasons: Sequence[Reason], but: str | None = None
) -> Iterator[str]:
    for reason in reasons:
        if names := [
            name for name, why in proposal.left_out.items() if why is reason and name != but
        ]:
            yield f"Left out {_named(proposal, names)}: {reason.value}.{_undo(proposal, reason)}"


def _undo(proposal: Proposal, reason: Reason) -> str:
    if reason is Reason.WEIGHT:
        weight = proposal.unused_weight
        return f" To weight the cases, add --weight {for_shell(weight.name)}" if weight else ""
    is_offered = reason in _USABLE and not proposal.chosen.active
    return " To analyse one, name it with --variables." if is_offered else ""


def _named(proposal: Proposal, names: Sequence[str]) -> str:
    entries = by_pattern(proposal, names)
    shown = 6 if sum(map(len, entries[:6])) < 100 else 3
    if len(entries) <= shown:
        return listed(entries)
    return f"{len(names):,} columns, such as {listed(entries[:shown])}"


def _non_answers(proposal: Proposal) -> Iterator[str]:
    found: Counter[str] = Counter()
    for variable in proposal.spec.variables:
        if variable.columns or is_banded(variable):
            continue
        profile = proposal.by_name[variable.name]
        found.update(map(profile.label_of, profile.non_answers))
        found.update(str(code) for code in variable.non_answers or () if code != KNOWN)
    if found:
        labels = [label for label, _ in found.most_common()]
        yield (
            f"Non-answers are kept out of the axes: {listed(labels, 4)}. "
            "To let them in, add --set non_answers.as=category"
        )


def _found_orders(proposal: Proposal) -> Iterator[str]:
    orders = [variable.order for variable in proposal.spec.variables if variable.order]
    for order in dict.fromkeys(orders):
        if not any(set(order) < set(other) for other in orders):
            yield (
                f"The answers {listed(order, 12)} were put in this order by the first dimension "
                "of the questions that share them. To change it, edit `order` in a spec."
            )


def _off_the_scale(proposal: Proposal) -> Iterator[str]:
    """It may be a refusal in words that are not listed, or an answer: only the user can tell."""
    pairs = zip(proposal.active, proposal.active_profiles, strict=True)
    if stray := stray_answer([profile for variable, profile in pairs if not variable.ordinal]):
        label, questions = stray
        setting = for_shell(f"non_answers=[auto, {scalar(label)}]")
        yield (
            f"{quoted(label)} is no step of the answer scale in {questions} questions, and "
            f"counts as an answer. If it means none, add --set {setting}"
        )
