"""What is said, and offered, once a file is open."""

from collections.abc import Callable
from functools import partial

from curvecore.document import choices, edits
from curvecore.document.additions import looks_unsorted
from curvecore.document.series_edits import with_each
from curvecore.document.shape import Shape
from curvecore.formats.opening import Opened

from ..session import NOTHING, Session
from ..widgets.notices import Notices


def _awaits_order(shape: Shape) -> bool:
    return bool(shape.choice) and looks_unsorted(shape)


class Offers:
    def __init__(self, session: Session, notices: Notices) -> None:
        self.session, self.notices = session, notices
        self._unsorted: Shape | None = None
        session.changed.connect(self._withdraw)

    def tell(self, opened: Opened, reread: Callable[[], None] | None) -> None:
        table, offers = opened.table, {}
        words = " ".join(opened.plain_notes)
        if table is not None and reread is not None:
            offers["Read differently…"] = ("Choose another table, columns or separators", reread)
        if table is None and words:
            self.notices.post("reading", words)
        elif words:
            self.notices.post_line("reading", words, offers)
        else:
            self.notices.dismiss("reading")
        shown = (shape for shape in self.session.document.shapes if shape.visible)
        if table is not None and (unsorted := next(filter(_awaits_order, shown), None)):
            self._offer_order(unsorted)

    def _offer_order(self, shape: Shape) -> None:
        self._unsorted = shape
        fit = partial(self._as_function, "Sort by x", edits.sort_by_x)
        offers = {"Fit y(x)": ("Sort the points by x, keep them all, and suggest a curve", fit)}
        if repeats := edits.has_repeated_x(shape):
            average = partial(self._as_function, "Average repeats", edits.average_repeats)
            offers["Average repeats"] = ("Keep only the mean point of each x", average)
        cause = "repeats" if repeats else "is out of order"
        self.notices.post("order", f"x {cause}, so the points are taken as a path.", offers)

    def _as_function(self, label: str, change: Callable[[Shape], Shape]) -> None:
        def as_function(shape: Shape) -> Shape:
            return choices.choose(edits.set_function_mode(change(shape), True), choices.SUGGESTION)

        # The other series of the table have the same x.
        document = self.session.document
        alike = [at for at, shape in enumerate(document.shapes) if _awaits_order(shape)]
        changed = with_each(document, alike, as_function)
        self.session.edit(label, changed, NOTHING)
        self.session.fit_wanted.emit()

    def _withdraw(self) -> None:
        """The offer is about those very points."""
        shape, shapes = self._unsorted, self.session.document.shapes
        if shape is not None and not any(s.rows is shape.rows and not s.function for s in shapes):
            self._unsorted = None
            self.notices.dismiss("order")
