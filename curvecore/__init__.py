"""Curves through, near and steered by points, with exact crossing counts. No Qt.

Start with `build`, or with `advise` to have a curve chosen for a table. Only the names in `__all__`
are public, and `help()` on each is its manual.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from curvecore.public import *  # noqa: F403
else:
    # They load when the first is asked for, so that the window starts with only what it needs.

    def __getattr__(name: str) -> Any:
        # `from curvecore import progress` asks here first, while other modules are still loading.
        if name == "__all__" or not (name.startswith("_") or name == "progress"):
            public = import_module("curvecore.public")
            globals().update({each: getattr(public, each) for each in public.__all__})
            globals()["__all__"] = public.__all__
        if name not in globals():
            raise AttributeError(f"module 'curvecore' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*__getattr__("__all__"), *globals()})
