"""Questions with several answers: a column for each tick box, or a list of options in each cell."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from mca_cli.arrays import Mask
from mca_cli.starter.columns.profile import Profile
from mca_cli.words import is_non_answer, tick_state

Cells = list[tuple[list[str], int]]  # the pieces of each different cell, and its count

_SEPARATORS = ("\n", ";", "|", ", ", ",", " ")
_MOST_OPTIONS = 40
_LEAST_SHARE = 0.02  # of those who answered; anything rarer was written in under "Other"


class Options(NamedTuple):
    separator: str
    names: tuple[str, ...]


def tick_boxes(profiles: Sequence[Profile], chosen: Collection[str]) -> Iterator[str]:
    """Columns of the option's own text, or of a mark, where the box was ticked."""
    for is_marked, group in groupby(profiles, _is_marked_or_empty):
        run = list(group)
        # Questions on one page share their gaps, and so do the flags of one subsample.
        is_battery = is_marked and len({p.answers for p in run} - {0}) > 1
        for profile in run:
            is_box = profile.distinct == 1 and (
                is_battery or _names_its_option(profile) or profile.name in chosen
            )
            if (is_marked and is_box) or _has_word_for_off(profile):
                yield profile.name


def spelled_out(profiles: Sequence[Profile]) -> Iterator[str]:
    """KoboToolbox and ODK follow a list of options with a box for each: crops, crops/maize."""
    for index, profile in enumerate(profiles):
        if not profile.texts:
            continue
        start = len(profile.name) + 1
        options = set()
        for box in profiles[index + 1 : index + _MOST_OPTIONS]:
            if not box.name.startswith(profile.name) or box.distinct > 2:
                break
            options.add(box.name[start:])
        if len(options) > 1 and any(_opens_with(text, options) for text in profile.texts):
            yield profile.name


def ticked(profile: Profile) -> Mask | None:
    """For each sampled case, whether it has a tick; None unless every other case has a no."""
    if profile.distinct == 1 and profile.gaps:
        return profile.answered
    if profile.distinct > 2 or profile.gaps:
        return None
    on = [v for v in profile.categories if tick_state(profile.label_of(v)) is not False]
    return profile.has(on) if len(on) < profile.distinct else None


def _opens_with(text: str, options: set[str]) -> bool:
    return text in options or text.partition(" ")[0] in options


def _is_marked_or_empty(profile: Profile) -> bool:
    if profile.distinct != 1:
        return not profile.distinct
    (value,) = profile.categories
    is_on = tick_state(profile.label_of(value)) is not False
    return bool(profile.gaps) and is_on and not profile.non_answers


def _names_its_option(profile: Profile) -> bool:
    heading = f"{profile.name} {profile.info.label or ''}".casefold()
    return any(len(text) > 1 and text.casefold() in heading for text in profile.texts)


def _has_word_for_off(profile: Profile) -> bool:
    """Not selected, Unchecked and the like: a plain No beside a Yes needs no help."""
    off = [text for text in profile.texts if tick_state(text) is False and len(text) > 6]
    return len(off) == 1 and len(profile.texts) == profile.distinct == 2 and not profile.non_answers


def options_in(profile: Profile) -> Options | None:
    """If its cells are lists, such as "Bus;Car", and no phrases, such as "Yes, often"."""
    for separator in _SEPARATORS:
        if not any(separator in text for text in profile.texts):
            continue
        cells = _cells(profile, separator)
        mentions = _mentions(cells)
        least = max(_LEAST_SHARE * profile.counted, 2)
        options = [piece for piece, count in mentions.most_common(_MOST_OPTIONS) if count >= least]
        is_covered = sum(mentions[option] for option in options) >= 0.75 * mentions.total()
        lists = sum(count for pieces, count in cells if len(pieces) > 1)
        if not is_covered or lists < 0.05 * profile.counted:
            continue
        combinations = {tuple(pieces) for pieces, _ in cells if pieces}
        if separator == " ":
            is_list = _are_codes_in_a_row(combinations, options)
        else:
            is_in_prose = "," in separator and not profile.info.choices
            is_list = _combine_freely(combinations, options, is_in_prose)
        if is_list:
            varied = (option for option in options if mentions[option] < profile.counted)
            varied = (option for option in varied if not _is_silence(option))
            return Options(separator, tuple(sorted(varied, key=_natural)))
    return None


def _combine_freely(cells: set[tuple[str, ...]], options: Sequence[str], is_in_prose: bool) -> bool:
    """In a list, an option comes first in one cell and later in another.

    A phrase may do that once with a comma. So may a list whose first option nearly all chose, but
    that list also has an option that is added to several other answers, or two that stand alone.
    """
    later = {piece for cell in cells for piece in cell[1:]}
    mobile = later.intersection(options, (cell[0] for cell in cells))
    if len(mobile) > is_in_prose:
        return True
    added = Counter(
        piece
        for cell in cells
        for index, piece in enumerate(cell)
        if index and cell[:index] + cell[index + 1 :] in cells
    )
    is_long = any(len(cell) > 2 for cell in cells)
    are_alone = any(cell[1:] and all((piece,) in cells for piece in cell) for cell in cells)
    return (is_long and any(added[option] > 1 for option in options)) or bool(mobile and are_alone)


def _are_codes_in_a_row(cells: set[tuple[str, ...]], options: Sequence[str]) -> bool:
    """ODK parts its codes by spaces. Unlike the words of phrases, most of them also stand alone."""
    alone = sum((option,) in cells for option in options)
    is_long = any(len(cell) > 2 and set(cell) <= set(options) for cell in cells)
    return is_long and alone >= max(3, len(options) / 2) and len(cells) > len(options) + 1


def _is_silence(option: str) -> bool:
    return option == "NA" or is_non_answer(option)


def counts_of(profile: Profile, separator: str, options: Sequence[str]) -> dict[str, int]:
    mentions = _mentions(_cells(profile, separator))
    return {option: mentions[option] for option in options}


def _cells(profile: Profile, separator: str) -> Cells:
    cells = [(_pieces(text, separator), count) for text, count in profile.categories.items()]
    are_codes = all(piece.isdigit() for pieces, _ in cells for piece in pieces)
    return _rejoined(cells, separator) if "," in separator and not are_codes else cells


def _mentions(cells: Cells) -> Counter[str]:
    mentions: Counter[str] = Counter()
    for pieces, count in cells:
        mentions.update(dict.fromkeys(pieces, count))
    return mentions


def _pieces(text: str, separator: str) -> list[str]:
    return [piece for piece in map(str.strip, text.split(separator)) if piece]


def _rejoined(cells: Cells, separator: str) -> Cells:
    """An option may hold the separator. Its pieces then never occur without each other."""
    uses = Counter(piece for pieces, _ in cells for piece in pieces)
    pairs = Counter(pair for pieces, _ in cells for pair in pairwise(pieces))
    whole = {(a, b) for (a, b), count in pairs.items() if count >= 0.9 * max(uses[a], uses[b])}
    joined = []
    for pieces, count in cells:
        options = pieces[:1]
        for before, piece in pairwise(pieces):
            is_open = options[-1].count("(") > options[-1].count(")")
            if is_open or (before, piece) in whole:
                options[-1] += separator + piece
            else:
                options.append(piece)
        joined.append((options, count))
    return joined


def _natural(option: str) -> tuple[int, str]:
    """Code 2 before code 10."""
    return (int(option), "") if re.fullmatch("[0-9]{1,9}", option) else (-1, option.casefold())
