"""Statistical packages keep dates and times as plain numbers. A column's format says which."""

import re
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.data.cells import durations, moments

_DAY = 86_400  # in seconds
_YEAR_1582 = -141_428 * _DAY  # 14 October, in seconds since 1970
_YEAR_1960 = -3_653 * _DAY  # 1 January


class Calendar(NamedTuple):
    """How the numbers of some formats stand for dates or times.

    >>> calendar_of("%td", STATA).texts(np.array([0.0, 366.0]))
    ['1960-01-01', '1961-01-01']
    """

    formats: str  # a pattern
    unit: float  # in seconds
    epoch: int | None  # None for a time of day or a duration

    def texts(self, numbers: Vector) -> list[str | None]:
        seconds = numbers * self.unit
        return durations(seconds) if self.epoch is None else moments(seconds + self.epoch)

    def numbers(self, texts: list[str | None]) -> Vector:
        """The inverse of `texts`. Raises ValueError on any other text."""
        if self.epoch is None:
            return np.array([_seconds(text) / self.unit if text else np.nan for text in texts])
        stamps = np.array([text or "NaT" for text in texts], "datetime64[ms]")
        seconds: Vector = (stamps - np.datetime64(self.epoch, "s")) / np.timedelta64(1, "s")
        return seconds / self.unit


SPSS = (
    Calendar(r"([AEJS]?DATE|DATETIME|YMDHMS|QYR|MOYR|WKYR)[0-9.]*", 1, _YEAR_1582),
    Calendar(r"[DM]?TIME[0-9.]*", 1, None),
)
STATA = (
    Calendar(r"%-?t[cC]HH:MM.*", 1e-3, None),
    Calendar(r"%-?t[cC].*", 1e-3, _YEAR_1960),
    Calendar(r"%-?t?d.*", _DAY, _YEAR_1960),
)
SAS = (
    Calendar(r"(DATETIME|DATEAMPM|MDYAMPM|(E|B|IS)8601D[TN])[0-9.]*", 1, _YEAR_1960),
    Calendar(
        r"(DATE|WEEKDATE|WORDDATE|MONYY|(MMDDYY|DDMMYY|YYMMDD)[BCDNPS]?|(E|B|IS)8601DA)[0-9.]*",
        _DAY,
        _YEAR_1960,
    ),
    Calendar(r"(TIME|TIMEAMPM|HHMM|TOD|(E|B|IS)8601TM)[0-9.]*", 1, None),
)


def calendar_of(format: str | None, calendars: tuple[Calendar, ...]) -> Calendar | None:
    return next((known for known in calendars if re.fullmatch(known.formats, format or "")), None)


def _seconds(duration: str) -> float:
    hours, minutes, seconds = map(float, duration.removeprefix("-").split(":"))
    sign = -1 if duration.startswith("-") else 1
    return (hours * 3600 + minutes * 60 + seconds) * sign
