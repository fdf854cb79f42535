"""One curve of a shape, as a document stores it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any, Self

from curvecore.analysis.reading import OUTSIDE_RULES
from curvecore.errors import CurveError
from curvecore.schemes.registry import SCHEMES, find_scheme
from curvecore.schemes.scheme import Scheme

ROLES = ("suggestion", "formula", "spline", "through")


@dataclass(frozen=True)
class CurveSpec:
    """One curve of a shape: its scheme, its options, and how it is shown.

    Parameters
    ----------
    scheme : str
        An id from `SCHEMES`.
    options : mapping, optional
        Those options of `build` that differ from the scheme's defaults. Closure, tangents,
        weights and pins belong to the shape.
    name : str, optional
        Shown in place of the scheme's name.
    color : int, optional
        An index into the palette.
    visible : bool, optional
        Whether the curve is drawn and exported.
    outside : {"none", "hold", "linear", "continue"}, optional
        How a function goes on past its ends.
    role : {"", "suggestion", "formula", "spline", "through"}, optional
        Which of the Data workspace's choices the curve stands for.

    Raises
    ------
    CurveError
        If the scheme or an option is unknown, or a value is not one that it takes.

    Examples
    --------
    >>> import curvecore as cc
    >>> spec = cc.CurveSpec("bspline", {"degree": 2}, name="Hull")
    >>> (curve,) = cc.Shape.of([(0, 0), (1, 2), (2, 0), (3, 2)], [spec]).build()
    >>> spec.label, curve.degree
    ('Hull', 2)
    """

    scheme: str
    options: Mapping[str, Any] = field(default_factory=dict)
    name: str = ""
    color: int = 0
    visible: bool = True
    outside: str = "none"
    role: str = ""

    def __post_init__(self) -> None:
        options = find_scheme(self.scheme).check(self.options)
        for option in self.entry.options:
            if option.from_shape and option.name in options:
                raise CurveError(f"{option.name} belong to the shape, not to one of its curves")
        if self.outside not in OUTSIDE_RULES:
            raise CurveError(f"outside must be one of {', '.join(OUTSIDE_RULES)}")
        if self.role and self.role not in ROLES:
            raise CurveError(f"a curve's role must be one of {', '.join(ROLES)}, or empty")
        object.__setattr__(self, "options", MappingProxyType(options))

    @property
    def entry(self) -> Scheme:
        return SCHEMES[self.scheme]

    @property
    def label(self) -> str:
        return self.name or self.entry.label

    def uses(self, *kinds: str) -> bool:
        """Whether, as it is set now, the curve takes an option of such a kind, as "weights" is."""
        settings = self.entry.with_defaults(self.options)
        return any(o.kind in kinds and o.applies(settings) for o in self.entry.options)

    def with_options(self, **changes: Any) -> Self:
        """A copy with some options changed.

        Parameters
        ----------
        **changes
            New values by the options' names. None returns an option to its default.

        Returns
        -------
        CurveSpec

        Raises
        ------
        CurveError
            If an option is unknown, or a value is not one that it takes.

        Examples
        --------
        >>> import curvecore as cc
        >>> dict(cc.CurveSpec("bspline").with_options(degree=2).options)
        {'degree': 2}
        """
        return replace(self, options={**self.options, **changes})
