"""Wording that the readers and writers of drawings share."""

from collections.abc import Sequence

from curvecore.disk import one_line

_MOST_NAMED = 3


def quoted_names(names: Sequence[str]) -> str:
    """Such as `“a”, “b”, “c” and 4 more`."""
    shown = ", ".join(f"“{one_line(name):.40}”" for name in names[:_MOST_NAMED])
    return shown if len(names) <= _MOST_NAMED else f"{shown} and {len(names) - _MOST_NAMED:,} more"
