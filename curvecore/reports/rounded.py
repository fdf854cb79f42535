"""A number as it is shown, which is still copied with every digit."""

import re
from typing import Self

_LONG_FRACTION = re.compile(r"(?<![\w.])[0-9]+\.[0-9]{7,}(e[-+]?[0-9]+)?")


class Rounded(str):
    value: float

    def __new__(cls, text: str, value: float) -> Self:
        rounded = super().__new__(cls, text)
        rounded.value = float(value)
        return rounded


def with_fewer_digits(text: str) -> str:
    """Each number with a long fraction cut to seven digits; one's whole part always stays."""

    def shortened(found: re.Match[str]) -> str:
        whole_digits = len(found[0].partition(".")[0])
        return f"{float(found[0]):.{max(7, whole_digits + 3)}g}"

    return _LONG_FRACTION.sub(shortened, text)
