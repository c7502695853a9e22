"""Dates as SPSS counts them: seconds since the start of 14 October 1582."""

import re
from collections.abc import Callable, Iterable
from datetime import datetime

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.data.formats.packages import calendars
from mca_cli.expressions.values import Texts, distinct, texts_of

_CALENDAR = calendars.SPSS[0]
_ORIGIN = datetime(1582, 10, 14)
_DAY = 86_400
_LAST_YEAR = 9999
_ISO = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d(\.\d+)?)?)?")
_DURATION = re.compile(r"-?\d{2,}:\d\d:\d\d(\.\d+)?")
_YEARS_BACK = 69  # SPSS's automatic century runs from so many years ago

ENDING_IN_A_YEAR = ("DATE.DMY", "DATE.MDY", "DATE.MOYR")

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": _DAY, "weeks": 7 * _DAY}
MONTHS = {"months": 1, "quarters": 3, "years": 12}


def now() -> float:
    return (datetime.now().replace(microsecond=0) - _ORIGIN).total_seconds()


def from_texts(texts: Texts) -> Vector | None:
    """Readers give dates and times as text, such as 2024-02-29. None if these are neither."""
    levels, codes = distinct(texts.map(str.strip))
    calendar = calendars.calendar_of(format_for(levels) or "DATE", calendars.SPSS)
    assert calendar is not None
    if calendar is _CALENDAR and not all(_ISO.fullmatch(text) for text in levels if text):
        return None
    try:
        return calendar.numbers([*levels])[codes]
    except ValueError:  # such as a 13th month
        return None


def format_for(texts: Iterable[str]) -> str | None:
    """SPSS's format for these values, if all are dates or all are times.

    >>> format_for(["2024-02-29", ""]), format_for(["09:30:00"]), format_for(["soon"])
    ('DATE11', 'TIME8', None)
    """
    filled = [text for text in texts if text]
    if filled and all(map(_DURATION.fullmatch, filled)):
        return "TIME8"
    if filled and all(map(_ISO.fullmatch, filled)):
        return "DATETIME20" if any(":" in text for text in filled) else "DATE11"
    return None


def as_texts(seconds: Vector, format: str | None) -> Texts:
    """As readers give the values of a variable with this format."""
    calendar = calendars.calendar_of(format, calendars.SPSS) or _CALENDAR
    levels, codes = np.unique(seconds, return_inverse=True)
    return texts_of(codes, (text or "" for text in calendar.texts(levels)))


def is_date_format(text: str | None) -> bool:
    return calendars.calendar_of(text, calendars.SPSS) is not None


def _month_start(months: Vector) -> Vector:
    """`months` counts from January of the year 0."""
    known = (months >= 1582 * 12) & (months < (_LAST_YEAR + 1) * 12)
    first = (np.where(known, months, 0).astype(np.int64) - 1970 * 12).astype("datetime64[M]")
    return np.where(known, (first - np.datetime64(_ORIGIN)) / np.timedelta64(1, "s"), np.nan)


def _month(date: Vector) -> Vector:
    known = (date >= 0) & (date < _LAST_YEAR * 366 * _DAY)
    moment = np.datetime64(_ORIGIN, "s") + np.where(known, date, 0).astype("timedelta64[s]")
    return np.where(known, moment.astype("datetime64[M]").astype(np.int64) + 1970 * 12, np.nan)


def _into_month(date: Vector) -> Vector:
    return date - _month_start(_month(date))


def from_parts(day: Vector, month: Vector, year: Vector) -> Vector:
    """Day 0 is the last of the month before, and month 13 the January after."""
    fits = (day >= 0) & (day <= 31) & (month >= 0) & (month <= 13)
    is_whole = (day % 1 == 0) & (month % 1 == 0) & (year % 1 == 0)
    date = _month_start(year * 12 + month - 1) + (day - 1) * _DAY
    return np.where(fits & is_whole & (date > 0), date, np.nan)


def _day_number(year: Vector, month: Vector, day: Vector) -> Vector:
    """Here a year of two digits is in the twentieth century, whatever the epoch."""
    return from_parts(day, month, in_century(year, 1900)) / _DAY


def in_century(year: Vector, epoch: int | None) -> Vector:
    """A year of two digits lies in the hundred years from the epoch, which SET EPOCH may give."""
    first = epoch or datetime.now().year - _YEARS_BACK
    return np.where((year >= 0) & (year < 100), first + (year - first) % 100, year)


def difference(later: Vector, earlier: Vector, unit: str) -> Vector:
    """In whole units."""
    if unit in SECONDS:
        return np.trunc((later - earlier) / SECONDS[unit]) + 0.0
    high = np.maximum(later, earlier)
    low = np.minimum(later, earlier)
    is_short = _into_month(high) // _DAY < _into_month(low) // _DAY
    return (
        np.sign(later - earlier) * ((_month(high) - _month(low) - is_short) // MONTHS[unit]) + 0.0
    )


def shifted(date: Vector, amount: Vector, unit: str, rolls_over: bool) -> Vector:
    """A day that the new month lacks becomes its last, or else rolls over into the next."""
    if unit in SECONDS:
        return date + amount * SECONDS[unit]
    month = _month(date) + np.trunc(amount) * MONTHS[unit]
    result = _month_start(month) + _into_month(date)
    return (
        result if rolls_over else np.minimum(result, _month_start(month + 1) - _DAY + date % _DAY)
    )


def _divided(unit: str) -> Callable[[Vector], Vector]:
    return lambda time: time / SECONDS[unit]


# With the number of arguments that each takes.
FUNCTIONS: dict[str, tuple[int, Callable[..., Vector]]] = {
    "DATE.DMY": (3, from_parts),
    "DATE.MDY": (3, lambda month, day, year: from_parts(day, month, year)),
    "DATE.MOYR": (2, lambda month, year: from_parts(np.ones(1), month, year)),
    "YRMODA": (3, _day_number),
    "XDATE.YEAR": (1, lambda date: _month(date) // 12),
    "XDATE.QUARTER": (1, lambda date: _month(date) % 12 // 3 + 1),
    "XDATE.MONTH": (1, lambda date: _month(date) % 12 + 1),
    "XDATE.MDAY": (1, lambda date: _into_month(date) // _DAY + 1),
    "XDATE.WKDAY": (1, lambda date: (date // _DAY + 4) % 7 + 1),
    "XDATE.DATE": (1, lambda date: date // _DAY * _DAY),
    "XDATE.TDAY": (1, lambda date: date // _DAY),
    "XDATE.HOUR": (1, lambda date: date // 3600 % 24),
    "TIME.DAYS": (1, lambda days: days * _DAY),
    **{f"CTIME.{u.upper()}": (1, _divided(u)) for u in ("days", "hours", "minutes", "seconds")},
}
