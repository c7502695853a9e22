"""Mends a proposal whose axes would tell of the questionnaire, and not of the answers."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from mca_cli.arrays import Mask
from mca_cli.starter.artefacts.duplicates import repeating
from mca_cli.starter.artefacts.rare import (
    is_lopsided,
    needed_rare,
    stricter_rare,
    with_usual_options,
)
from mca_cli.starter.artefacts.same_cases import counted_again
from mca_cli.starter.artefacts.skip_patterns import (
    broke_off,
    making_an_axis,
    screening_question,
    sent_to_the_end,
    who_skipped,
)
from mca_cli.starter.artefacts.trial import Trial
from mca_cli.starter.columns.batteries import kept_whole
from mca_cli.starter.columns.profile import Profile
from mca_cli.starter.columns.reasons import Reason
from mca_cli.starter.proposal import Proposal, is_banded
from mca_cli.starter.propose_variables import of_cases, profiled

_MOST_TRIALS = 6
_MOST_TRIED = 600  # variables


def screened(first: Proposal, taken: Collection[str]) -> Proposal:
    """Without the cases that broke off, or were sent past the questions."""
    if Reason.PARTIAL in first.left_out.values():
        questions = [p for p in first.profiles if p.name in first.usable and p.distinct > 1]
        if question := _asked_of_the_rest(first, broke_off(questions)):
            return _among_those_asked(question, first, taken)
    boxes = [profile for profile in first.active_profiles if profile.distinct == 1]
    others = [profile for profile in first.active_profiles if profile.distinct > 1]
    if len(boxes) > 1:
        # An empty tick box is a no only from those who saw it.
        blank = ~np.any([box.answered for box in boxes], axis=0)
        if question := _asked_of_the_rest(first, blank):
            if first.chosen.active or not _were_for_a_few(blank, boxes, others):
                return _among_those_asked(question, first, taken)
            first = first.without((box.name for box in boxes), Reason.PARTIAL)
    question = _asked_of_the_rest(first, sent_to_the_end(others))
    return _among_those_asked(question, first, taken) if question else first


def _were_for_a_few(blank: Mask, boxes: Sequence[Profile], others: Sequence[Profile]) -> bool:
    """Whether many never saw the boxes, and yet answered the larger part of the survey."""
    if len(others) <= len(boxes) or blank.mean() < 0.25:
        return False
    return bool(who_skipped(others, 0.4)[blank].mean() < 0.5)


def _asked_of_the_rest(proposal: Proposal, blank: Mask | None) -> Profile | None:
    if proposal.is_set("filter"):
        return None
    questions = [p for p in proposal.profiles if p.name in proposal.usable and p.distinct > 1]
    return screening_question(blank, questions)


def _among_those_asked(question: Profile, first: Proposal, taken: Collection[str]) -> Proposal:
    """Every column is judged again, for those who answered this question."""
    spec = replace(
        first.spec,
        filter={question.name: tuple(question.categories), **first.spec.filter},
        rare=None,
    )
    profiles = profiled(first.source, spec, first.chosen)
    again = Proposal(spec, first.source, profiles, first.chosen, unscreened=first.profiles)
    again = of_cases(again, taken)
    constant = (name for name, why in again.left_out.items() if why is Reason.CONSTANT)
    screening = {name: Reason.SCREENING for name in constant if name in first.usable}
    return replace(again, left_out=again.left_out | screening)


def without_artefacts(proposal: Proposal, taken: Collection[str]) -> Proposal:
    """Mends one cause at a time, because the next may show only then."""
    for _ in range(_MOST_TRIALS):
        trial = Trial(proposal.spec, proposal.source)
        mended = (
            _without_handfuls(proposal, trial)
            or _without_gaps(proposal, trial, taken)
            or _without_twins(proposal, trial)
            or _counted_once(proposal, trial)
        )
        if not mended:
            break
        proposal = mended
    return proposal


def _may_leave_out(proposal: Proposal) -> bool:
    """What the user has chosen stays, and a trial of very many variables would be slow."""
    variables = sum(len(variable.options) or 1 for variable in proposal.active)
    return not proposal.chosen.active and variables <= _MOST_TRIED


def _without_gaps(proposal: Proposal, trial: Trial, taken: Collection[str]) -> Proposal | None:
    """Leaves out a branch or, if it is most of the survey, those who did not reach it."""
    questions = [profile for profile in proposal.active_profiles if profile.distinct > 1]
    if not _may_leave_out(proposal) or not (gappy := making_an_axis(questions, trial)):
        return None
    is_most = 2 * len(gappy) > len(proposal.active) and not proposal.unscreened
    if is_most and (question := _asked_of_the_rest(proposal, who_skipped(gappy, 0.5))):
        return _among_those_asked(question, proposal, taken)
    leaving = kept_whole([profile.name for profile in gappy], proposal.batteries)
    names = [variable.name for variable in proposal.active if variable.name in leaving]
    if not names or len(proposal.active) - len(names) < 3:
        return None
    return proposal.without(names, Reason.PARTIAL)


def _without_twins(proposal: Proposal, trial: Trial) -> Proposal | None:
    columns = len(proposal.source.columns)
    if _may_leave_out(proposal) and (twins := repeating(proposal.active_profiles, columns, trial)):
        return proposal.without(
            (p.name for p in proposal.profiles if p.name in twins), Reason.RECODED
        )
    return None


def _counted_once(proposal: Proposal, trial: Trial) -> Proposal | None:
    """Of categories that hold the same cases, only the first shapes the axes."""
    if not (_may_leave_out(proposal) or proposal.chosen.themes):
        return None
    plain = [v for v in proposal.active if not (v.is_option or is_banded(v))]
    group = counted_again([proposal.by_name[variable.name] for variable in plain], trial)
    if not group:
        return None
    copies = dict(group[1:])
    variables = tuple(
        replace(v, exclude=(*v.exclude, copies[v.name])) if v.name in copies else v
        for v in proposal.spec.variables
    )
    spec = replace(proposal.spec, variables=variables)
    mended = replace(proposal, spec=spec, same_cases=[*proposal.same_cases, group])
    # Where there is only one other answer, that is a copy too.
    whole = [name for name in copies if len(proposal.by_name[name].answer_counts) == 2]
    return mended.without(whole, Reason.RECODED) if len(proposal.active) - len(whole) > 2 else None


def _without_handfuls(proposal: Proposal, trial: Trial) -> Proposal | None:
    if proposal.is_set("rare") or proposal.is_set("rare", "below"):
        return None
    grouped = (v.name for v in proposal.active if not (v.split or is_banded(v)))
    categorical = [proposal.by_name[name] for name in grouped]
    if proposal.spec.rare:
        rare = stricter_rare(categorical, proposal.spec.rare, trial)
    else:
        rare = needed_rare(categorical, len(proposal.spec.variables), trial)
    if not rare:
        return None
    lopsided = [profile.name for profile in categorical if is_lopsided(profile, rare)]
    if len(proposal.active) - len(lopsided) < 2:
        return None
    variables = tuple(
        with_usual_options(v, proposal.by_name[v.name], rare) if v.split else v
        for v in proposal.spec.variables
    )
    spec = replace(proposal.spec, variables=variables, rare=rare)
    return replace(proposal, spec=spec).without(lopsided, Reason.LOPSIDED)
