"""Dates in a spreadsheet, which counts days and has no date before 1900."""

from curvecore.document.dates import DAY, SPREADSHEET_EPOCH

# Excel takes 1900 for a leap year, so its days agree with the calendar only from 1 March.
_FIRST_SERIAL = 61
# The calendar repeats after 400 years. Five such periods bring any year within a sheet's reach.
_YEARS_AHEAD, _DAYS_AHEAD = 2000, 5 * 146_097


def too_early(seconds: float) -> bool:
    """Whether a sheet can hold this time only as text."""
    return seconds / DAY + SPREADSHEET_EPOCH < _FIRST_SERIAL


def days_of_text(cell: str) -> str:
    """The count of days for a date, or for text such as 1850-06-01 or 1850-06-01 12:30."""
    year, month, day = (f"VALUE(MID({cell},{place}))" for place in ("1,4", "6,2", "9,2"))
    date = f"DATE({year}+{_YEARS_AHEAD},{month},{day})"
    time = f"IF(LEN({cell})>10,TIMEVALUE(MID({cell},12,20)),0)"
    return f"IF(ISNUMBER({cell}),{cell},IFERROR({date}-{_DAYS_AHEAD}+{time},NA()))"


def seconds_of_days(days: str) -> str:
    # A date is a fraction of days, which is exact only to microseconds.
    return f"ROUND(({days}-{SPREADSHEET_EPOCH})*{DAY},5)"
