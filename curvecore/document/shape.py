"""A shape: one list of points and the curves laid over it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from curvecore.analysis.basis import build_alike
from curvecore.analysis.source import Source
from curvecore.arrays import Array, Indices, Mask, as_floats, as_points, frozen
from curvecore.curve import Curve
from curvecore.document.dates import round_start, time_unit
from curvecore.document.origin import Origin
from curvecore.document.rows import Rows
from curvecore.document.spec import ROLES, CurveSpec
from curvecore.errors import CurveError
from curvecore.schemes.build import build
from curvecore.schemes.timeline import ORIGIN, UNIT
from curvecore.surfaces.lattice import Lattice

PER_POINT = ("tangents", "weights", "excluded", "pinned", "node_kinds", "extras", "sigma", "locked")
FLAGS = ("excluded", "pinned", "locked")


@dataclass(frozen=True, eq=False)
class Shape:
    """One list of points and the curves laid over it. Make one with `Shape.of`.

    A shape never changes; `dataclasses.replace` gives one that differs.

    Attributes
    ----------
    points : ndarray, shape (n, d)
        Read-only.
    curves : tuple of CurveSpec
    name : str
    mode : {"parametric", "function"}
        A function is an open y(x) in the plane, whose t is x.
    closed, visible : bool
    tangents : ndarray, shape (n, d), or None
        dP/dt at each point; NaN where it is automatic.
    weights : ndarray, shape (n,), or None
        For rational curves and fits.
    excluded, pinned : ndarray of bool, shape (n,), or None
        The points that fits leave out, and those that they must pass through.
    extras : ndarray, shape (n, k), or None
        Further columns that ride along the curves, named by `extra_labels`.
    labels : tuple of str
        A name for each coordinate, or none.
    x_is_date : bool
        Whether x is in seconds since 1970, UTC.
    source : Source or None
        The formula that the points were sampled from.
    lattice : Lattice or None
        A deformation of the plane, which is applied before the curves are built.
    node_kinds : ndarray, shape (n,), or None
        At an outline's nodes: 1 corner, 2 smooth, 3 symmetric, 0 as the handles lie.
    reference : bool
        Whether it is drawn faintly while another shape is edited, and left out of drawings.
    origin : Origin or None
        The element of an SVG drawing that it came from.
    sigma : ndarray, shape (n,), or None
        The known standard error of each y. Fits use it, and their errors are then absolute.
    locked : ndarray of bool, shape (n, d), or None
        The coordinates that dragging and typing leave as they are.
    fit_range : (float, float) or None
        Fits of a function leave out the points whose x is outside it.
    value : float or None
        The number that places a series in its family, such as 1450 for "1450 rpm".
    column : str
        The name of a series in the file that it was read from, by which a reload finds it.
    choice : str
        The `role` of the curve that the Data workspace shows, or empty.
    color : int
        A series' index into the palette, for its points and the curve that is chosen for it.

    Raises
    ------
    CurveError
        If the attributes do not fit the points or each other.

    Examples
    --------
    >>> import curvecore as cc
    >>> square = cc.Shape.of([(0, 0), (2, 0), (2, 2), (0, 2)], ["linear"], closed=True)
    >>> round(cc.length(square.build()[0]), 9)
    8.0
    """

    # The list of a document that holds items of this kind.
    key: ClassVar[str] = "shapes"

    rows: Rows
    curves: tuple[CurveSpec, ...] = ()
    name: str = "Shape"
    mode: Literal["parametric", "function"] = "parametric"
    closed: bool = False
    visible: bool = True
    tangents: Array | None = None
    weights: Array | None = None
    excluded: Mask | None = None
    extras: Array | None = None
    labels: tuple[str, ...] = ()
    extra_labels: tuple[str, ...] = ()
    x_is_date: bool = False
    source: Source | None = None
    lattice: Lattice | None = None
    pinned: Mask | None = None
    node_kinds: Array | None = None
    reference: bool = False
    origin: Origin | None = None
    sigma: Array | None = None
    locked: Mask | None = None
    fit_range: tuple[float, float] | None = None
    value: float | None = None
    column: str = ""
    choice: str = ""
    color: int = 0

    @classmethod
    def of(
        cls, points: ArrayLike, curves: Iterable[str | CurveSpec] = (), **attributes: Any
    ) -> Self:
        """A shape from points and the curves to lay over them.

        Parameters
        ----------
        points : array_like, shape (n, d)
            There may be none.
        curves : iterable of str or CurveSpec, optional
            A scheme id stands for that scheme with its defaults, in the next colour.
        **attributes
            Any other attributes of `Shape`. Those with an entry for each point may be lists.

        Returns
        -------
        Shape

        Raises
        ------
        CurveError
            If a point is not finite, a scheme is unknown, or the attributes do not fit the points.

        Examples
        --------
        >>> import curvecore as cc
        >>> shape = cc.Shape.of([(0, 0), (1, 2), (2, 0)], ["bezier"], weights=[1, 3, 1])
        >>> len(shape), shape.dimension, shape.weights
        (3, 2, array([1., 3., 1.]))
        """
        specs = tuple(
            CurveSpec(spec, color=color) if isinstance(spec, str) else spec
            for color, spec in enumerate(curves)
        )
        for name in PER_POINT:
            if attributes.get(name) is not None:
                array = as_floats(attributes[name], name, gaps=name == "tangents")
                attributes[name] = frozen(array != 0) if name in FLAGS else array
        if attributes.get("sigma") is not None and (attributes["sigma"] <= 0).any():
            raise CurveError("sigma must be above zero at every point")
        return cls(Rows(as_points(points)), specs, **attributes)

    def __post_init__(self) -> None:
        if self.mode not in ("parametric", "function"):
            raise CurveError("a shape's mode must be parametric or function")
        if self.function and (self.closed or self.dimension != 2):
            raise CurveError("function mode needs an open shape in the plane")
        if (self.source or self.lattice) and self.dimension != 2:
            raise CurveError("a source curve or a lattice needs a shape in the plane")
        vector = (self.dimension,)
        widths = {"tangents": vector, "locked": vector, "extras": (len(self.extra_labels),)}
        for name in PER_POINT:
            array, width = getattr(self, name), widths.get(name, ())
            if array is None:
                continue
            if array.shape != (len(self), *width):
                raise CurveError(f"{name} must have shape {(len(self), *width)}, not {array.shape}")
            if array.flags.writeable:
                object.__setattr__(self, name, frozen(array.copy()))
        if len(self.labels) not in (0, self.dimension):
            raise CurveError("a shape needs one label per coordinate, or none")
        if self.fit_range is not None:
            ends = as_floats(self.fit_range, "fit_range")
            if ends.shape != (2,) or ends[0] > ends[1]:
                raise CurveError("fit_range must be a least and a greatest x")
            object.__setattr__(self, "fit_range", tuple(ends.tolist()))
        if self.choice and self.choice not in ROLES:
            raise CurveError(f"a shape's choice must be one of {', '.join(ROLES)}, or empty")
        if self.value is not None:
            object.__setattr__(self, "value", float(as_floats(self.value, "value")))

    def __len__(self) -> int:
        return len(self.rows)

    def __bool__(self) -> bool:
        return True

    @property
    def points(self) -> Array:
        return self.rows.array

    @property
    def dimension(self) -> int:
        return self.rows.width

    @property
    def function(self) -> bool:
        return self.mode == "function"

    @property
    def coordinate_names(self) -> tuple[str, ...]:
        return tuple("xyz"[k] if k < 3 else f"x{k + 1}" for k in range(self.dimension))

    @property
    def axis_names(self) -> tuple[str, ...]:
        names = self.coordinate_names
        return tuple(label or name for label, name in zip(self.labels or names, names))

    @property
    def bent(self) -> "Shape":
        """The shape as its lattice deforms it, which is how it is shown and exported."""
        return self if self.lattice is None else self._bent

    @cached_property
    def _bent(self) -> "Shape":
        assert self.lattice is not None
        tangents = None if self.tangents is None else self.lattice.push(self.points, self.tangents)
        points = as_points(self.lattice(self.points))
        return replace(self, rows=Rows(points), tangents=tangents, lattice=None)

    def subset(self, index: Indices) -> Self:
        """A shape of these points, with what belongs to each; the curves stay as they are."""
        kept: dict[str, Any] = {
            name: array[index] for name in PER_POINT if (array := getattr(self, name)) is not None
        }
        return replace(self, rows=Rows(frozen(self.rows.take(index))), **kept)

    def build(self) -> list[Curve]:
        """Every curve of the shape, with any lattice's deformation applied.

        Returns
        -------
        list of Curve
            One for each entry of `curves`, hidden ones too, in order.

        Raises
        ------
        CurveError
            If a scheme cannot be built on these points.

        Examples
        --------
        >>> import curvecore as cc
        >>> line, arch = cc.Shape.of([(0, 0), (1, 2), (2, 0)], ["linear", "bezier"]).build()
        >>> line.piece_count, arch(0.5)
        (2, array([1., 1.]))
        """
        return [self.build_curve(spec) for spec in self.curves]

    def build_curve(self, spec: CurveSpec) -> Curve:
        """One curve, which need not be the shape's own, on its points as any lattice bends them."""
        shape = self.bent.seen_by(spec)
        return build(spec.scheme, shape.points, closed=shape.closed, **shape.options_for(spec))

    def seen_by(self, spec: CurveSpec) -> "Shape":
        """What a curve is built on: a series' curve through its points skips the excluded ones."""
        return self.without_excluded if spec.role == "through" and self.function else self

    @property
    def without_excluded(self) -> "Shape":
        return self if self.excluded is None else self._without_excluded

    @cached_property
    def _without_excluded(self) -> "Shape":
        assert self.excluded is not None
        return replace(self.subset(np.flatnonzero(~self.excluded)), excluded=None)

    def options_for(self, spec: CurveSpec) -> dict[str, Any]:
        """Keywords for `build`: a curve's options that apply now, and those the shape supplies."""
        scheme, settings = spec.entry, spec.entry.with_defaults(spec.options)
        options = self.timeline_options(spec)
        for option in scheme.options:
            if not option.applies(settings) or (option.function_only and not self.function):
                continue
            if option.dates_only:
                continue
            if option.name in spec.options:
                options[option.name] = spec.options[option.name]
            elif option.kind == "tangents" and not spec.options.get("derivatives"):
                options[option.name] = self.tangents
            elif option.kind == "end_tangents" and self.tangents is not None and len(self):
                options[option.name] = None if self.closed else self.tangents[[0, -1]]
            elif option.kind == "weights":
                options[option.name] = self.fit_weights if scheme.family == "fit" else self.weights
            elif option.kind == "pins":
                options[option.name] = self.fit_pins
            elif option.name == "sigma":
                options[option.name] = self.sigma
        if scheme.spacing is not None and self.function:
            options.update(spacing="x", params=None)
        elif "params" in options:
            options["spacing"] = None
        return options

    def timeline_options(self, spec: CurveSpec) -> dict[str, Any]:
        """The `origin` and `unit` of time in which a curve's formula counts the shape's dates.

        They are the curve's own, or else suit the points. There are none if x holds no dates, or
        the curve takes no such options.
        """
        scheme = spec.entry
        if not (self.x_is_date and self.function and len(self) and ORIGIN in scheme.options):
            return {}
        if not ORIGIN.applies(scheme.with_defaults(spec.options)):
            return {}
        first, last = self.points[:, 0].min(), self.points[:, 0].max()
        return {
            ORIGIN.name: spec.options.get(ORIGIN.name, round_start(first, last)),
            UNIT.name: spec.options.get(UNIT.name, time_unit(last - first).name),
        }

    @property
    def left_out(self) -> Mask | None:
        """The points that fits do not see: those that are excluded, or outside `fit_range`."""
        if self.fit_range is None or not self.function:
            return self.excluded
        low, high = self.fit_range
        outside = self.rows.flags(lambda points: (points[:, 0] < low) | (points[:, 0] > high))
        return outside if self.excluded is None else outside | self.excluded

    @property
    def fit_weights(self) -> Array | None:
        left_out = self.left_out
        if left_out is None:
            return self.weights
        return np.where(left_out, 0.0, 1.0 if self.weights is None else self.weights)

    @property
    def fit_pins(self) -> Mask | None:
        """A point that is left out does not hold the fit either."""
        if self.pinned is None:
            return None
        left_out = self.left_out
        return self.pinned if left_out is None else self.pinned & ~left_out

    def riders(self, curve: Curve) -> Curve | None:
        """The further columns, `extras`, over the same t as a curve of this shape; or None."""
        extras = (self if len(curve.points) == len(self) else self.without_excluded).extras
        return None if extras is None else build_alike(curve, extras)
