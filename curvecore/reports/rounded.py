"""A number as it is shown, which is still copied with every digit."""

from typing import Self


class Rounded(str):
    value: float

    def __new__(cls, text: str, value: float) -> Self:
        rounded = super().__new__(cls, text)
        rounded.value = float(value)
        return rounded
