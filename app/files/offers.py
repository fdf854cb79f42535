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
        if table is not None and self.session.has_shape and looks_unsorted(self.session.shape):
            self._offer_order()

    def _offer_order(self) -> None:
        self._unsorted = shape = self.session.shape
        if repeats := edits.has_repeated_x(shape):
            title, help, change = (
                "Sort and average",
                "Keep the mean point of each x",
                edits.average_repeats,
            )
        else:
            title, help, change = "Sort by x", "Sort the points and show y(x)", edits.sort_by_x
        fit_help = "Keep every point, and fit y(x) to them"
        offers = {
            title: (help, partial(self._as_function, title, change)),
            "Fit y(x)": (fit_help, partial(self._as_function, "Fit", edits.sort_by_x)),
        }
        cause = "repeats" if repeats else "is out of order"
        self.notices.post(
            "order", f"x {cause}, so the points are shown as a path. Is it y(x)?", offers
        )

    def _as_function(self, label: str, change: Callable[[Shape], Shape]) -> None:
        def as_function(shape: Shape) -> Shape:
            return choices.choose(edits.set_function_mode(change(shape), True), choices.SUGGESTION)

        # The other series of the table have the same x.
        document = self.session.document
        alike = [
            at for at, shape in enumerate(document.shapes) if shape.choice and looks_unsorted(shape)
        ]
        changed = with_each(document, sorted({self.session.focus.item, *alike}), as_function)
        self.session.edit(label, changed, NOTHING)
        self.session.fit_wanted.emit()

    def _withdraw(self) -> None:
        """The offer is about those very points."""
        session, shape = self.session, self._unsorted
        if shape is not None and not (session.has_shape and session.shape.rows is shape.rows):
            self._unsorted = None
            self.notices.dismiss("order")
