"""Dates in a spreadsheet, which counts days and has no date before 1900."""

from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.document.dates import DAY, SPREADSHEET_EPOCH
from curvecore.formats.code.subject import Subject

# Excel takes 1900 for a leap year, so its days agree with the calendar only from 1 March.
_FIRST_SERIAL = 61
# The calendar repeats after 400 years. Five such periods bring any year within a sheet's reach.
_YEARS_AHEAD, _DAYS_AHEAD = 2000, 5 * 146_097


class TimeScale(NamedTuple):
    """A sheet's number is `epoch` at the start of 1970, and gains one in so many `seconds`."""

    epoch: int
    seconds: float

    def of(self, values: Array) -> Array:
        return values / self.seconds + self.epoch


PLAIN, DAYS, YEARS = TimeScale(0, 1), TimeScale(SPREADSHEET_EPOCH, DAY), TimeScale(1970, 31_556_952)


def x_scale(subject: Subject) -> TimeScale:
    return _from(subject.range[0]) if subject.shape.x_is_date else PLAIN


def y_scale(subject: Subject) -> TimeScale:
    return _from(subject.curve.bounds[0][1]) if subject.gives_dates else PLAIN


def _from(earliest: float) -> TimeScale:
    return YEARS if DAYS.of(np.array(earliest)) < _FIRST_SERIAL else DAYS


def days_of_text(cell: str) -> str:
    """The count of days for a date, or for text such as 1850-06-01 or 1850-06-01 12:30."""
    year, month, day = (f"VALUE(MID({cell},{place}))" for place in ("1,4", "6,2", "9,2"))
    date = f"DATE({year}+{_YEARS_AHEAD},{month},{day})"
    time = f"IF(LEN({cell})>10,TIMEVALUE(MID({cell},12,20)),0)"
    return f"IF(ISNUMBER({cell}),{cell},IFERROR({date}-{_DAYS_AHEAD}+{time},NA()))"


def seconds_of_days(days: str) -> str:
    # A date is a fraction of days, which is exact only to microseconds.
    return f"ROUND(({days}-{SPREADSHEET_EPOCH})*{DAY},5)"
