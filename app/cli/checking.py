"""Making a refusal of curvecore one of argparse."""

import argparse
from collections.abc import Callable
from typing import TypeVar

from curvecore.errors import CurveError

T = TypeVar("T")


def argument_type(parse: Callable[[str], T]) -> Callable[[str], T]:
    def parsed(text: str) -> T:
        try:
            return parse(text)
        except CurveError as refusal:
            raise argparse.ArgumentTypeError(str(refusal)) from None

    return parsed
