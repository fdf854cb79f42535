"""The one exception that every refusal uses, and the way that messages list things."""

from collections.abc import Iterable
from typing import Self


class CurveError(ValueError):
    """A refusal whose text is one line, fit to show a user.

    Parameters
    ----------
    *args
        The message, as for any exception.
    hint : str, optional
        Advice on the command-line flag that would help. It follows the message in `str(error)`.

    Attributes
    ----------
    reason : str
        The message without the hint, for a program that has no such flags.
    hint : str
        The advice, or an empty string.

    Examples
    --------
    >>> import curvecore as cc
    >>> error = cc.CurveError("column 2 holds no numbers", hint="give another --y")
    >>> print(error)
    column 2 holds no numbers; give another --y
    >>> error.reason
    'column 2 holds no numbers'
    """

    def __init__(self, *args: object, hint: str = "") -> None:
        super().__init__(*args)
        self.reason, self.hint = str(self), hint
        if hint:
            self.args = (f"{self.reason}; {hint}",)

    def about(self, subject: str) -> Self:
        """A copy of the same class, on one line, with what it concerns (often a file) in front."""
        copy = type(self).__new__(type(self))
        vars(copy).update(vars(self))
        reason = " ".join(f"{subject}: {self.reason}".splitlines())
        CurveError.__init__(copy, reason, hint=self.hint)
        return copy


def listed(names: Iterable[object], most: int | None = None) -> str:
    """As in "A, B and C", or beyond `most` names "A, B and 7 more"."""
    words = list(map(str, names))
    if most is not None and len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)
