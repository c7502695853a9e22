"""Who was asked what: questions for a part of the sample, and cases that were sent past them."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from mca_cli.arrays import Mask
from mca_cli.starter.artefacts.trial import Trial
from mca_cli.starter.columns.profile import Profile
from mca_cli.starter.columns.reasons import MOST_CATEGORIES

_FEW = 0.5  # of the sample: fewer answers than this are a part of it, whatever the cause
_MOST = 0.75  # up to here they are, if the same people skipped a neighbouring question
_MAIN = 0.6  # a branch for more than this, with most of the questions, is the survey itself
_ALIKE = 0.9
_SENT_PAST = 0.8  # of those who gave no answer or tick; the others saw the question
_NEIGHBOURS = 3
_GAPPY = 0.1  # of the sample: with fewer gaps than this a question does no harm
_MOST_SCREENING_VALUES = 12


class Routes:
    """The paths through a questionnaire, as the gaps in its questions show them."""

    def __init__(self, questions: Sequence[Profile]) -> None:
        self._questions = questions
        self._answered = [question.answered for question in questions]
        self._counts = [int(mask.sum()) for mask in self._answered]
        self._whole = _whole_sample(self._answered, self._counts) if questions else 0

    def partly_asked(self, lists: Collection[str]) -> Iterator[str]:
        """Each option of a list has its gaps, so they count as those of a whole battery."""
        for index, count in enumerate(self._counts):
            if count < _MOST * self._whole:
                near = self._answered[max(index - _NEIGHBOURS, 0) : index + _NEIGHBOURS + 1]
                alike = sum(_overlap(~self._answered[index], ~other) >= _ALIKE for other in near)
                is_routed = self.is_branch(self._answered[index], self._questions[:index])
                is_list = self._questions[index].name in lists
                if count < _FEW * self._whole or alike > 1 or is_routed or is_list:
                    yield self._questions[index].name

    def is_branch(self, reached: Mask, before: Sequence[Profile]) -> bool:
        """Whether only some answers to one of the last questions led to this one."""
        if reached.sum() >= _MOST * self._whole:
            return False
        for question in before[-_NEIGHBOURS:]:
            sent_past = [group for group in _groups(question) if reached[group].mean() <= 0.01]
            if sent_past and _overlap(np.any(sent_past, axis=0), ~reached) >= _SENT_PAST:
                return True
        return False


def _whole_sample(answered: Sequence[Mask], counts: Sequence[int]) -> int:
    """Those who answered the opening questions, or those who were let through to the main part."""
    whole = int(np.quantile(counts, 0.9, method="higher"))
    middle = int(np.argsort(counts, kind="stable")[len(counts) // 2])
    if not _MAIN * whole <= counts[middle] < _MOST * whole:
        return whole
    main = sum(_overlap(answered[middle], other) >= _ALIKE for other in answered)
    return counts[middle] if 2 * main > len(counts) else whole


def making_an_axis(questions: Sequence[Profile], trial: Trial) -> list[Profile]:
    """Those with many gaps, if a dimension tells only who answered."""
    gappy = [question for question in questions if question.answered.mean() < 1 - _GAPPY]
    return gappy if gappy and trial.finds("gaps") else []


def who_skipped(questions: Sequence[Profile], share: float) -> Mask:
    return np.asarray(np.mean([np.isnan(q.sample) for q in questions], axis=0) > share)


def screening_question(blank: Mask | None, questions: Sequence[Profile]) -> Profile | None:
    """One that was skipped by most of these cases, and by hardly anyone else."""
    if blank is None:
        return None
    best = None
    most = 0
    for question in questions:
        if question.gaps and question.distinct <= _MOST_SCREENING_VALUES:
            skipped = np.isnan(question.sample)
            hits = int((skipped & blank).sum())
            misses = int((skipped & ~blank).sum())
            if hits - 5 * misses > most and hits >= max(blank.sum() / 2, len(blank) / 50, 5):
                best = question
                most = hits - 5 * misses
    return best


def sent_to_the_end(questions: Sequence[Profile]) -> Mask | None:
    """The cases that skipped much of the survey, if one answer marks them, such as "I never fly".

    Gaps are passive, so that answer would be all that places them, and would make an axis.
    """
    if not any(question.gaps for question in questions):
        return None
    blank = who_skipped(questions, 0.4)
    if blank.sum() < 5:
        return None
    for question in questions:
        groups = _groups(question, with_gaps=False)
        if any(
            blank[group].mean() >= _ALIKE and 4 * group.sum() >= blank.sum() for group in groups
        ):
            return blank
    return None


def broke_off(questions: Sequence[Profile]) -> Mask | None:
    """The cases that stopped early, if they are many and stopped at various places.

    Those who were sent past the last section all stop at one place.
    """
    usual = [q for q in questions if q.answered.mean() > 1 - _MAIN]
    if len(usual) < 8:
        return None
    filled = ~np.isnan([question.sample for question in reversed(usual)])
    unseen = np.where(filled.any(axis=0), filled.argmax(axis=0), len(usual))
    early = np.asarray(unseen > len(usual) / 4)
    if early.mean() < 2 * _GAPPY:
        return None
    return early if np.bincount(unseen[early]).max() < _SENT_PAST * early.sum() else None


def _groups(question: Profile, with_gaps: bool = True) -> list[Mask]:
    """The sampled cases with each answer."""
    if question.distinct > MOST_CATEGORIES:
        return []
    groups = [question.has([value]) for value in question.categories]
    groups += [np.isnan(question.sample)] * with_gaps
    return [group for group in groups if group.sum() >= 5]


def _overlap(first: Mask, second: Mask) -> float:
    return float((first & second).sum() / max((first | second).sum(), 1))
